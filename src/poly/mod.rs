//! Dense univariate and sparse multivariate polynomials.

mod sparse;

pub(crate) use sparse::{MPoly, Terms, exponent};
