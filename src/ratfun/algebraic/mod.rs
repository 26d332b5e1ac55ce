//! Simple algebraic extensions of the field of rational functions.

mod extension;
mod gauss_jordan;
mod primitive_element;
mod residues;
mod tower;
mod trager;

pub(crate) use extension::Extension;
pub(crate) use gauss_jordan::echelon;
pub(crate) use primitive_element::MAX_FIELD_DEGREE;
pub(crate) use residues::{Residues, Specialisation};
pub(crate) use tower::Tower;
