//! Definite sums: the front door.
//!
//! A certificate is an identity of rational functions, and says nothing of values. So the values of the integer
//! symbols are split into regions, and the range of summation into spans, on which the term as typed equals a regular
//! hypergeometric term. Each region is solved with all its boundary terms, and the results are merged into cases.

mod answer;
mod antidifference;
mod boundary;
mod cases;
mod conventions;
mod dalembert;
mod egorychev;
mod evaluator;
mod explanation;
mod harmonic;
mod holonomic;
mod hypergeometric;
mod infinite;
mod nested;
mod nonzero;
mod outcome;
mod pieces;
mod piecewise;
mod problem;
mod prove;
mod quotients;
mod recurrence_form;
mod region;
mod relations;
mod safety_net;
mod solve;
mod special;
mod strategy;
#[cfg(test)]
mod tests;
mod values;
mod walk;

pub use answer::{Case, Sum, SumForm, SumOptions, SumRecurrence};
pub use explanation::Explanation;
pub(crate) use holonomic::sum_equation;
pub use infinite::decimal;
pub use prove::{Verdict, prove};
pub(crate) use values::question_at;
