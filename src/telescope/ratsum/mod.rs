//! Rational summation: `f(x) = S(x+1) - S(x) + R(x)` with a proper `R` whose denominator has the least degree.

mod decomposition;
mod direct;
mod polygamma;
mod polynomial;
#[cfg(test)]
mod tests;

pub(crate) use decomposition::{Decomposition, decompose};
pub(crate) use polygamma::polygamma_sum;

use crate::ratfun::PartialFraction;

/// The decomposition of the fractions of one shift class.
struct Parts {
    summable: Vec<PartialFraction>,
    remainder: Vec<PartialFraction>,
}
