//! The names by which a caller forces a method of rational summation.

use crate::context::{Error, Result};

/// A method of rational summation. All give a least remainder; they differ in where they put it within each shift
/// class, and so in the summable part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RatsumMethod {
    /// From the partial fractions. It is the fastest, and alone always gives the least summable part.
    #[default]
    Direct,
    /// Moenck's steps on the saturated denominator; the remainder is at the last position.
    Moenck,
    /// Abramov's steps from the last position to the first.
    Abramov,
    /// Abramov's steps from whichever end has the lower degree.
    ModifiedAbramov,
    /// Paule's ansatz from the saturated denominator; the remainder is at the last position.
    Paule,
    /// Malm and Subramaniam's ansatz from running maxima; the remainder is at the last position.
    MalmSubramaniam,
    /// Pirastu and Strehl's ansatz, the least that serves for every numerator.
    PirastuStrehl,
}

impl RatsumMethod {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Direct,
        Self::Moenck,
        Self::Abramov,
        Self::ModifiedAbramov,
        Self::Paule,
        Self::MalmSubramaniam,
        Self::PirastuStrehl,
    ];

    /// The name that options use.
    pub fn name(self) -> &'static str {
        ["direct", "moenck", "abramov", "modified_abramov", "paule", "malm_subramaniam", "pirastu_strehl"]
            [self as usize]
    }

    /// The method with this name; `auto` is the default.
    pub fn from_name(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().copied().find(|method| method.name() == name);
        found.or((name == "auto").then(Self::default)).ok_or_else(|| {
            let names = Self::ALL.iter().map(|own| own.name()).collect::<Vec<_>>().join(", ");
            Error::InvalidArgument(format!("no summation method is called `{name}`; there are auto, {names}"))
        })
    }
}
