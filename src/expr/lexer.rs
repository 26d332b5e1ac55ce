//! The tokens of the plain syntax.

use super::{Function, Relation};
use crate::arith::Integer;
use crate::context::{Error, Limit, Result, check_limit};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Integer(Integer),
    Name(&'a str),
    Relation(Relation),
    /// One of `+ - * / ^ ( ) [ ] ,`.
    Sign(char),
    End,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    /// Where the last token began, and where the next one is looked for, in bytes.
    start: usize,
    next: usize,
}

fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_'
}

fn continues_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Whether the text reads as one name that is not a constant's.
pub(super) fn is_free_name(text: &str) -> bool {
    text.starts_with(starts_name)
        && text.chars().all(continues_name)
        && Function::from_name(text).is_none_or(|function| *function.arity().end() > 0)
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, start: 0, next: 0 }
    }

    /// Where the last token began.
    pub(super) fn position(&self) -> usize {
        self.start
    }

    /// The text of the last token, for messages.
    pub(super) fn found(&self) -> String {
        match &self.text[self.start..self.next] {
            "" => "the end".into(),
            token => format!("`{}`", token.chars().take(30).collect::<String>()),
        }
    }

    pub(super) fn error(&self, position: usize, message: String) -> Error {
        Error::Parse { message, column: self.text[..position].chars().count() + 1 }
    }

    /// Takes the sign if it comes next.
    pub(super) fn take(&mut self, sign: char) -> bool {
        let rest = self.text[self.next..].trim_start().strip_prefix(sign);
        rest.inspect(|rest| self.next = self.text.len() - rest.len()).is_some()
    }

    pub(super) fn token(&mut self) -> Result<Token<'a>> {
        let rest = self.text[self.next..].trim_start();
        self.start = self.text.len() - rest.len();
        let run = |continues: fn(char) -> bool| &rest[..rest.find(|c| !continues(c)).unwrap_or(rest.len())];
        let (length, token) = match rest.chars().next() {
            None => (0, Token::End),
            Some('0'..='9') => {
                let digits = run(|c| c.is_ascii_digit());
                check_limit(Limit::IntegerBits, 3 * (digits.len() as u64 - 1))?;
                (digits.len(), Token::Integer(digits.parse()?))
            }
            Some(c) if starts_name(c) => (run(continues_name).len(), Token::Name(run(continues_name))),
            Some(c) if "+-*/^()[],".contains(c) => (1, Token::Sign(c)),
            Some(c) => match Relation::ALL.into_iter().rfind(|relation| rest.starts_with(relation.sign())) {
                Some(relation) => (relation.sign().len(), Token::Relation(relation)),
                None => return Err(self.error(self.start, format!("unexpected character `{}`", c.escape_debug()))),
            },
        };
        self.next = self.start + length;
        Ok(token)
    }
}
