//! The points at which other systems give sums and binomials other values.

use super::{Error, Result};

/// One value of a rule on which systems differ. It holds for the sums and identities that are asked, and for the
/// answers to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Convention {
    /// `binomial(x, k) = 0` for every integer `k < 0`, as in SymPy. The default.
    BinomialZero,
    /// `binomial(x, k) = binomial(x, x-k)` for integers `k <= x < 0`, as in Mathematica and Maple.
    BinomialSymmetric,
    /// `binomial(x, k) = binomial(x, x-k)` for integers `k < x < 0`, and 0 for `k = x < 0`, as in Maxima.
    BinomialOffDiagonal,
    /// A range with `hi < lo` is empty, as in Mathematica and Maxima. The default.
    ReversedRangeEmpty,
    /// A sum with `hi < lo` is minus that from `hi+1` to `lo-1`, and a product the reciprocal (Karr 1981), as in
    /// SymPy and Maple.
    ReversedRangeNegated,
}

impl Convention {
    /// Every convention. The first of each name is the default.
    pub const ALL: &[Self] = &[
        Self::BinomialZero,
        Self::BinomialSymmetric,
        Self::BinomialOffDiagonal,
        Self::ReversedRangeEmpty,
        Self::ReversedRangeNegated,
    ];

    /// The name of the rule that it settles.
    pub fn name(self) -> &'static str {
        match self {
            Self::BinomialZero | Self::BinomialSymmetric | Self::BinomialOffDiagonal => "binomial",
            Self::ReversedRangeEmpty | Self::ReversedRangeNegated => "reversed_range",
        }
    }

    /// The name of the value that it gives that rule.
    pub fn value(self) -> &'static str {
        ["zero", "symmetric", "off_diagonal", "empty", "negated"][self as usize]
    }

    /// The convention with this name and value.
    pub fn from_names(name: &str, value: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|own| (own.name(), own.value()) == (name, value)).ok_or_else(|| {
            let all: Vec<_> = Self::ALL.iter().map(|own| format!("{}={}", own.name(), own.value())).collect();
            Error::InvalidArgument(format!("there is no convention `{name}={value}`; there are {}", all.join(", ")))
        })
    }
}

/// The convention in force for each rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Conventions {
    pub(crate) binomial: Convention,
    pub(crate) reversed_range: Convention,
}

impl Default for Conventions {
    fn default() -> Self {
        Self { binomial: Convention::BinomialZero, reversed_range: Convention::ReversedRangeEmpty }
    }
}

impl super::Context {
    /// Puts a convention in force, in place of the one with the same name.
    pub fn set_convention(&mut self, convention: Convention) {
        let Conventions { binomial, reversed_range } = &mut self.conventions;
        *if convention.name() == binomial.name() { binomial } else { reversed_range } = convention;
    }

    pub(crate) fn conventions(&self) -> Conventions {
        self.conventions
    }
}
