//! The tokens that begin with a backslash: LaTeX's commands and Mathematica's named characters.

use super::token::{Bracket, Link, Token};
use super::{calls, refuse};
use crate::context::Result;
use crate::expr::Relation;

#[rustfmt::skip]
pub(super) const GREEK: [(char, &str); 31] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ε', "epsilon"), ('ζ', "zeta"), ('η', "eta"),
    ('θ', "theta"), ('ι', "iota"), ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"), ('ν', "nu"), ('ξ', "xi"),
    ('π', "pi"), ('ρ', "rho"), ('σ', "sigma"), ('τ', "tau"), ('υ', "upsilon"), ('φ', "phi"), ('χ', "chi"),
    ('ψ', "psi"), ('ω', "omega"), ('Γ', "Gamma"), ('Δ', "Delta"), ('Θ', "Theta"), ('Λ', "Lambda"), ('Ξ', "Xi"),
    ('Φ', "Phi"), ('Ψ', "Psi"), ('Ω', "Omega"),
];

pub(super) fn is_greek(name: &str) -> bool {
    GREEK.iter().any(|(_, own)| *own == name)
}

pub(super) fn letters(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len())]
}

/// What a command stands for.
pub(super) enum Meaning<'a> {
    Token(Token<'a>),
    Space,
    /// It changes only how the formula looks.
    Nothing,
}

/// The meaning of the command after a backslash, and the text that follows it.
pub(super) fn command(text: &str) -> Result<(Meaning<'_>, &str)> {
    if let Some((name, rest)) = text.strip_prefix('[').and_then(|inner| inner.split_once(']')) {
        return Ok((Meaning::Token(named_character(name)?), rest));
    }
    let length = letters(text).len().max(text.chars().next().map_or(0, char::len_utf8));
    let (name, rest) = text.split_at(length);
    // As in TeX, the spaces after a word only end it.
    let rest = if letters(name).is_empty() { rest } else { rest.trim_start() };
    let relation = |relation| Token::Link(Link::Relation(relation));
    let token = match name {
        "," | ";" | ":" | " " | "quad" | "qquad" => return Ok((Meaning::Space, rest)),
        "left" | "bigl" | "Bigl" if rest.starts_with('|') => {
            return Ok((Meaning::Token(Token::Open(Bracket::Bars)), &rest[1..]));
        }
        "!" | "left" | "right" | "big" | "Big" | "bigg" | "Bigg" | "bigl" | "bigr" | "Bigl" | "Bigr" | "biggl"
        | "biggr" | "Biggl" | "Biggr" | "limits" | "nolimits" | "displaystyle" | "textstyle" => {
            return Ok((Meaning::Nothing, rest));
        }
        "mathit" | "mathrm" | "operatorname" | "text" => return word(name, rest),
        "gamma" if rest.starts_with(EULER) => {
            return Ok((Meaning::Token(Token::Name("euler_gamma")), &rest[EULER.len()..]));
        }
        "cdot" | "times" | "ast" => Token::Sign('*'),
        "div" => Token::Sign('/'),
        "vert" => Token::Sign('|'),
        "le" | "leq" | "leqslant" => relation(Relation::LessEqual),
        "ge" | "geq" | "geqslant" => relation(Relation::GreaterEqual),
        "ne" | "neq" => relation(Relation::NotEqual),
        "lt" => relation(Relation::Less),
        "gt" => relation(Relation::Greater),
        "{" => Token::Open(Bracket::Curly),
        "}" => Token::Close(Bracket::Curly),
        "lvert" => Token::Open(Bracket::Bars),
        "rvert" => Token::Close(Bracket::Bars),
        "lfloor" => Token::Open(Bracket::Floor),
        "rfloor" => Token::Close(Bracket::Floor),
        "lceil" => Token::Open(Bracket::Ceiling),
        "rceil" => Token::Close(Bracket::Ceiling),
        "frac" | "dfrac" | "tfrac" | "cfrac" => Token::Command("frac"),
        "binom" | "dbinom" | "tbinom" => Token::Command("binom"),
        "bmod" => Token::Name("mod"),
        "infty" => Token::Name("inf"),
        "ell" => Token::Symbol("l".into()),
        "varepsilon" | "varphi" | "vartheta" => Token::Symbol(name[3..].into()),
        _ => match ["sum", "prod", "sqrt", "surd", "choose", "over", "brace", "brack"].iter().find(|own| **own == name)
        {
            Some(own) => Token::Command(own),
            None if is_greek(name) => greek(name),
            None if calls::is_known(name) => Token::Name(name),
            None => return refuse(format!("unknown command `\\{name}`{}", calls::similar(name, "\\", &COMMON))),
        },
    };
    Ok((Meaning::Token(token), rest))
}

const EULER: &str = "_{\\mathrm{E}}";
const COMMON: [&str; 12] =
    ["sum", "prod", "frac", "binom", "choose", "sqrt", "cdot", "times", "infty", "left", "right", "Gamma"];

fn greek(name: &str) -> Token<'_> {
    if ["pi", "Gamma", "zeta", "psi"].contains(&name) { Token::Name(name) } else { Token::Symbol(name.into()) }
}

fn named_character(name: &str) -> Result<Token<'static>> {
    match (name, GREEK.iter().find(|(_, own)| own.eq_ignore_ascii_case(name))) {
        ("Infinity", _) => Ok(Token::Name("inf")),
        ("Pi", _) => Ok(Token::Name("pi")),
        ("ExponentialE", _) => Ok(Token::Name("%e")),
        ("ImaginaryI", _) => Ok(Token::Name("%i")),
        (_, Some(_)) => Ok(Token::Symbol(name.to_ascii_lowercase())),
        _ => refuse(format!("unknown character `\\[{}]`; write a name in ASCII", letters(name))),
    }
}

/// The name in braces after a command that sets its font.
fn word<'a>(font: &str, text: &'a str) -> Result<(Meaning<'a>, &'a str)> {
    let Some((word, rest)) = text.strip_prefix('{').and_then(|inner| inner.split_once('}')) else {
        return refuse(format!("`\\{font}` needs a name in braces"));
    };
    let token = match (font, word.trim()) {
        ("mathit", word) => Token::Symbol(word.replace("\\_", "_")),
        (_, "e") => Token::Name("%e"),
        (_, "i") => Token::Name("%i"),
        (_, word) if calls::is_known(word) || font == "operatorname" => Token::Name(word),
        _ => return refuse(format!("this is no known function; for a symbol write `\\mathit` and not `\\{font}`")),
    };
    Ok((Meaning::Token(token), rest))
}
