//! Generating functions with named variables: series, Riordan arrays, umbral calculus and holonomic functions.

mod constants;
mod expansion;
mod functions;
pub(crate) mod holonomic;
mod puiseux;
mod riordan;
mod roots;
mod series;
mod umbral;

pub(crate) use constants::vanishes;
pub(crate) use expansion::with_enough_terms;
pub use riordan::Riordan;
pub use series::Series;
pub(crate) use series::read_constant;
pub(crate) use umbral::{Calculus, Lowering};
