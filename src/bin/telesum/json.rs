//! Answers and errors as JSON.

use serde_json::{Value as Json, json};
use telesum::{Answer, Context, Error, Expr, Record, Result, Syntax, Value};

/// The arguments that were not written in the plain syntax, as they were read.
pub type Echo = Vec<(&'static str, Expr)>;

pub fn answer(context: &Context, answer: &Answer, syntax: Syntax, timing: bool) -> Result<Json> {
    let mut object = record(context, &answer.fields, syntax)?;
    if timing {
        object["seconds"] = answer.elapsed.as_secs_f64().into();
    }
    Ok(object)
}

/// Adds to an answer or an error how the arguments that were not in the plain syntax were read.
pub fn with_echo(mut object: Json, read: &Echo) -> Json {
    if !read.is_empty() {
        object["read"] = read.iter().map(|(name, expr)| (*name, expr.to_string())).collect();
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

fn record(context: &Context, record: &Record, syntax: Syntax) -> Result<Json> {
    record.iter().map(|(name, field)| Ok((name, value(context, field, syntax)?))).collect()
}

fn value(context: &Context, field: &Value, syntax: Syntax) -> Result<Json> {
    Ok(match field {
        Value::Text(text) => text.as_str().into(),
        Value::Integer(number) => (*number).into(),
        Value::Boolean(truth) => (*truth).into(),
        Value::List(items) => items.iter().map(|item| value(context, item, syntax)).collect::<Result<_>>()?,
        Value::Record(fields) => record(context, fields, syntax)?,
        _ => field.to_expr().to_text(context, syntax)?.into(),
    })
}
