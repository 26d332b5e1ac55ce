//! What the lexer hands to the parser, and what a closed bracket leaves behind.

use super::error;
use crate::context::Result;
use crate::expr::{Expr, Relation};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
    Bars,
    Floor,
    Ceiling,
}

impl Bracket {
    pub(super) fn closing_sign(self) -> &'static str {
        [")", "]", "}", "|", "\\rfloor", "\\rceil"][self as usize]
    }
}

pub(super) enum Token<'a> {
    /// Digits, perhaps with a decimal point and an exponent.
    Number(&'a str),
    /// A name, which may be a function's or a constant's.
    Name(&'a str),
    /// A name that is marked as the user's own.
    Symbol(String),
    /// A LaTeX command that takes operands, without its backslash.
    Command(&'static str),
    Link(Link),
    /// One of `+ - * / ^ _ ! , |`.
    Sign(char),
    Open(Bracket),
    Close(Bracket),
    Group(Box<Group>),
    End,
}

/// A token with its place, in bytes.
pub(super) struct Item<'a> {
    pub(super) token: Token<'a>,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Whether a space stands before it.
    pub(super) is_spaced: bool,
}

impl Item<'_> {
    pub(super) fn name(&self) -> Option<&str> {
        match &self.token {
            Token::Name(name) => Some(name),
            Token::Symbol(name) => Some(name),
            _ => None,
        }
    }

    pub(super) fn is_sign(&self, signs: &str) -> bool {
        matches!(self.token, Token::Sign(sign) if signs.contains(sign))
    }

    pub(super) fn is_word(&self, words: &[&str]) -> bool {
        matches!(self.token, Token::Name(name) if words.iter().any(|word| word.eq_ignore_ascii_case(name)))
    }

    pub(super) fn group(&self, bracket: Bracket) -> Option<&Group> {
        if let Token::Group(group) = &self.token { Some(&**group).filter(|g| g.bracket == bracket) } else { None }
    }

    pub(super) fn is_braced(&self) -> bool {
        matches!(&self.token, Token::Group(group) if group.is_braced)
    }

    pub(super) fn ends_operand(&self) -> bool {
        matches!(self.token, Token::Number(_) | Token::Name(_) | Token::Symbol(_) | Token::Group(_) | Token::Sign('!'))
    }
}

/// What joins the parts of a clause.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Link {
    Relation(Relation),
    /// `..` or `to`.
    Through,
    Colon,
}

pub(super) const EQUALS: Link = Link::Relation(Relation::Equal);

/// What stands between two commas: an expression, a relation, or a range such as `k = 0..n` or `0 <= k < n`.
#[derive(Clone)]
pub(super) struct Clause {
    pub(super) first: Expr,
    /// Each link, the part after it, and the place of the link.
    pub(super) rest: Vec<(Link, Expr, usize)>,
}

impl Clause {
    pub(super) fn value(&self) -> Result<Expr> {
        match &self.rest[..] {
            [] => Ok(self.first.clone()),
            [(Link::Relation(relation), right, _)] => Ok(Expr::relation(self.first.clone(), *relation, right.clone())),
            [.., (Link::Relation(_), _, position)] => error(*position, "write a chain of relations as a list of them"),
            [.., (Link::Through, _, position)] => error(*position, "a range is read only within a sum or a product"),
            [.., (Link::Colon, _, position)] => error(*position, "expected an operator but found `:`"),
        }
    }
}

/// A pair of brackets and their parsed content.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) bracket: Bracket,
    /// Whether the outermost pair is curly; `{(r)}` counts as round and braced.
    pub(super) is_braced: bool,
    pub(super) clauses: Vec<Clause>,
}

impl Group {
    pub(super) fn values(&self) -> Result<Vec<Expr>> {
        self.clauses.iter().map(Clause::value).collect()
    }
}
