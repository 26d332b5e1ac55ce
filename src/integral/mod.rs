//! Integrals and residues of hyperexponential terms, and the counting problems that come to them.

mod almkvist_zeilberger;
mod boundary;
mod hidden_dice;
mod integrand;
mod lattice_paths;
mod money_changing;
mod multinomials;
mod sequence;
mod walks;

pub(crate) use almkvist_zeilberger::Identity;
pub(crate) use boundary::{Boundary, Face};
pub(crate) use hidden_dice::HiddenDice;
pub(crate) use lattice_paths::lattice_paths;
pub(crate) use money_changing::money_changing;
pub(crate) use sequence::Sequence;
pub(crate) use walks::walks;
