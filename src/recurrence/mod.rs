//! Solutions of linear recurrences with polynomial coefficients.
//!
//! A recurrence is its coefficients `c_0, ..., c_r` in `sum of c_i * y(n+i)`. All variables but `n` are parameters.

mod abramov;
mod equation;
mod newton_polygon;
mod singularity;
#[cfg(test)]
mod tests;
mod valuation_growth;
mod van_hoeij;

pub(crate) use abramov::{Solutions, polynomial_solutions, rational_solutions};
pub(crate) use van_hoeij::hypergeometric_solutions;
