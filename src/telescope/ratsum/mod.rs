//! Rational summation: `f(x) = S(x+1) - S(x) + R(x)` with a proper `R` whose denominator has the least degree.

mod abramov;
mod ansatz;
mod by_classes;
mod decomposition;
mod direct;
mod disguise;
mod malm_subramaniam;
mod method;
mod moenck;
mod paule;
mod pirastu_strehl;
mod polygamma;
mod polynomial;
mod rational_sum;
#[cfg(test)]
mod tests;

pub(crate) use decomposition::{Decomposition, decompose};
pub use method::RatsumMethod;
pub(crate) use polygamma::polygamma_sum;
pub use rational_sum::{RationalSum, RatsumOptions, ratsum};

use crate::ratfun::PartialFraction;

/// The decomposition of the fractions of one shift class.
struct Parts {
    summable: Vec<PartialFraction>,
    remainder: Vec<PartialFraction>,
}
