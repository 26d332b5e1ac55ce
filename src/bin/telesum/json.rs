//! Answers and errors as JSON.

use serde_json::{Value as Json, json};
use telesum::{Answer, Error, Record, Value};

pub fn answer(answer: &Answer, timing: bool) -> Json {
    let mut object = record(&answer.fields);
    if timing {
        object["seconds"] = answer.elapsed.as_secs_f64().into();
    }
    object
}

pub fn error(error: &Error) -> Json {
    let mut details = json!({"code": error.code(), "message": error.to_string()});
    match error {
        Error::Unknown(reason) => return json!({"status": "unknown", "reason": reason}),
        Error::Parse { column, .. } => details["column"] = (*column).into(),
        Error::Limit { limit, .. } => details["limit"] = limit.name().into(),
        _ => {}
    }
    json!({"status": "error", "error": details})
}

fn record(record: &Record) -> Json {
    record.iter().map(|(name, field)| (name, value(field))).collect()
}

fn value(field: &Value) -> Json {
    match field {
        Value::Expr(expr) => expr.to_string().into(),
        Value::Text(text) => text.as_str().into(),
        Value::Integer(number) => (*number).into(),
        Value::Boolean(truth) => (*truth).into(),
        Value::List(items) => items.iter().map(value).collect(),
        Value::Record(fields) => record(fields),
    }
}
