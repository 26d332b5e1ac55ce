//! The fields of an answer.

use crate::context::{Error, Result};
use crate::expr::{Expr, Head, Relation, Syntax};

/// One field of an answer. The variants are those of JSON, and the expression.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A mathematical expression.
    Expr(Expr),
    /// A word or a sentence.
    Text(String),
    /// A count or an index.
    Integer(i64),
    /// True or false.
    Boolean(bool),
    /// A list.
    List(Vec<Value>),
    /// Named fields.
    Record(Record),
}

/// Named fields in a fixed order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record(Vec<(String, Value)>);

impl Record {
    pub(crate) fn with_status(status: &str) -> Self {
        Self::default().with("status", status)
    }

    pub(crate) fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.push((name.into(), value.into()));
        self
    }

    pub(crate) fn with_optional(self, name: &str, value: Option<impl Into<Value>>) -> Self {
        value.into_iter().fold(self, |record, value| record.with(name, value))
    }

    /// The names and values.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The field with this name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.iter().find(|(own, _)| *own == name).map(|(_, value)| value)
    }

    /// The field `status`, which every answer has.
    pub fn status(&self) -> &str {
        if let Some(Value::Text(status)) = self.get("status") { status } else { "" }
    }

    /// A field as an expression.
    pub(crate) fn expr(&self, name: &str) -> Result<Expr> {
        self.get(name)
            .map(Value::to_expr)
            .ok_or_else(|| Error::InvalidArgument(format!("the answer has no field `{name}`")))
    }

    /// The lines `name: value`.
    pub(super) fn lines(&self, syntax: Syntax) -> Vec<String> {
        let line = |(name, value): (&str, &Value)| match value {
            Value::Text(text) => format!("{name}: {text}"),
            Value::Record(record) => format!("{name}:\n  {}", record.lines(syntax).join("\n  ")),
            Value::List(items) if matches!(items.first(), Some(Value::Record(_))) => {
                let row = |item: &Value| match item {
                    Value::Record(record) => record.lines(syntax).join("; "),
                    other => other.to_expr().render(syntax),
                };
                format!("{name}:\n  {}", items.iter().map(row).collect::<Vec<_>>().join("\n  "))
            }
            other => format!("{name}: {}", other.to_expr().render(syntax)),
        };
        self.iter().map(line).collect()
    }

    /// The list of the relations `"name" = value`.
    pub fn to_expr(&self) -> Expr {
        let field = |(name, value): (&str, &Value)| {
            Expr::relation(Value::from(name).to_expr(), Relation::Equal, value.to_expr())
        };
        Expr::list(self.iter().map(field))
    }
}

impl Value {
    pub(super) fn holds_expr(&self) -> bool {
        match self {
            Self::Expr(_) => true,
            Self::List(items) => items.iter().any(Self::holds_expr),
            Self::Record(record) => record.iter().any(|(_, value)| value.holds_expr()),
            _ => false,
        }
    }

    /// The value as an expression tree.
    pub fn to_expr(&self) -> Expr {
        match self {
            Self::Expr(expr) => expr.clone(),
            Self::Text(text) => Expr::node(Head::Text(text.as_str().into()), Vec::new()),
            Self::Integer(value) => Expr::integer(*value),
            Self::Boolean(value) => Expr::node(Head::Boolean(*value), Vec::new()),
            Self::List(items) => Expr::list(items.iter().map(Self::to_expr)),
            Self::Record(record) => record.to_expr(),
        }
    }
}

macro_rules! value_from {
    ($($type:ty => $convert:expr,)*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                $convert(value)
            }
        }
    )*};
}

value_from! {
    Expr => Value::Expr,
    Record => Value::Record,
    bool => Value::Boolean,
    i64 => Value::Integer,
    usize => |count| Value::Integer(count as i64),
    &str => |text: &str| Value::Text(text.into()),
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
