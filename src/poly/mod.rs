//! Dense univariate and sparse multivariate polynomials.
//!
//! [`Poly`] is written once over a [`Ring`]; `modular`, `integral` and `rational` give it fast algorithms modulo a
//! word, over Z and over Q. [`MPoly`] is sparse, over Z. Its gcd and factors are built from dense images by `zippel`.
//! [`Domain`] offers every operation on sparse polynomials over a field that is chosen at run time.

mod dense;
mod domain;
mod factor;
mod gcd;
mod integral;
mod method;
mod modular;
mod multivariate;
mod rational;
mod ring;
mod sparse;
mod sturm;
#[cfg(test)]
mod tests;
mod zippel;

pub(crate) use dense::Poly;
pub(crate) use domain::Domain;
pub(crate) use integral::Integers;
pub use method::PolynomialMethod;
pub(crate) use method::{DivMethod, MulMethod, PowMethod, SparseMethod};
pub(crate) use multivariate::{Multivariate, MultivariateQ, MultivariateZp, QPoly};
pub(crate) use rational::Rationals;
pub(crate) use ring::{Field, Ring};
pub(crate) use sparse::{MPoly, Terms, exponent};
