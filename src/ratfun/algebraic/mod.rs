//! Simple algebraic extensions of the field of rational functions.

mod extension;
mod gauss_jordan;
mod residues;

pub(crate) use extension::Extension;
pub(crate) use gauss_jordan::echelon;
pub(crate) use residues::{Residues, Specialisation};
