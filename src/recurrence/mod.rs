//! Solutions of linear recurrences with polynomial coefficients.
//!
//! A recurrence is its coefficients `c_0, ..., c_r` in `sum of c_i * y(n+i)`. All variables but `n` are parameters.
//! `abramov`, `van_hoeij` and `cluzeau_van_hoeij` find spaces of solutions; `closed_form` finds the formula for one
//! sequence in them; `named` is what users see.

mod abramov;
mod algebraic;
mod asymptotics;
mod bases;
mod closed_form;
mod cluzeau_van_hoeij;
mod conditions;
mod dalembertian;
mod equation;
mod eventual;
mod formula;
mod holes;
mod interlacing;
mod minimize;
mod named;
mod newton_polygon;
mod problem;
mod product_term;
mod reader;
mod sequence;
mod singularity;
#[cfg(test)]
mod tests;
mod valuation_growth;
mod values;
mod van_hoeij;

pub(crate) use abramov::rational_solutions;
pub(crate) use asymptotics::{Asymptotics, Expansion, FormalSolution, standard_coefficient};
pub(crate) use bases::Bases;
pub use bases::SolutionBases;
pub(crate) use closed_form::{ClosedForm, closed_form};
pub(crate) use eventual::eventual;
pub(crate) use minimize::minimize;
pub use named::{Recurrence, RecurrenceSolution, SolutionKind};
pub(crate) use values::value_at;
pub(crate) use van_hoeij::hypergeometric_solutions;
