//! The notations that are read and printed.

use crate::context::{Error, Result};

/// A notation for expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// ASCII with every `*` written, as in `(-1)^k*binomial(n, k)`.
    #[default]
    Plain,
    /// The Wolfram Language, as in `Sum[Binomial[n, k], {k, 0, n}]`.
    Mathematica,
    /// Maple, as in `Sum(binomial(n, k), k = 0..n)`.
    Maple,
    /// Maxima, as in `'sum(binomial(n, k), k, 0, n)`.
    Maxima,
    /// Python with SymPy, as in `Sum(binomial(n, k), (k, 0, n))`.
    Sympy,
    /// LaTeX's math mode with amsmath, as in `\sum_{k=0}^{n} \binom{n}{k}`.
    Latex,
}

impl Syntax {
    /// Every syntax.
    pub const ALL: &[Self] = &[Self::Plain, Self::Mathematica, Self::Maple, Self::Maxima, Self::Sympy, Self::Latex];

    /// The name that messages and options use.
    pub fn name(self) -> &'static str {
        ["plain", "mathematica", "maple", "maxima", "sympy", "latex"][self as usize]
    }

    /// The syntax with this name, in any letter case.
    pub fn from_name(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|syntax| syntax.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = Self::ALL.iter().map(|own| own.name()).collect::<Vec<_>>().join(", ");
            Error::InvalidArgument(format!("no syntax is called `{name}`; there are {names}"))
        })
    }
}
