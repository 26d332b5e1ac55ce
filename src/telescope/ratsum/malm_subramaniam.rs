//! Malm and Subramaniam's ansatz (1995; Pirastu 1996, section 1.6.5).

use super::by_classes::check_square_table;
use super::{Decomposition, ansatz};
use crate::context::Result;
use crate::ratfun::{Class, Factored, Quotient, running};

/// Each position gets the greatest order up to there. The last is the remainder's, and the others the summable part's.
pub(super) fn decompose(f: &Quotient, class: &Class, x: usize) -> Result<Decomposition<Vec<Quotient>>> {
    check_square_table(class)?;
    let v = Factored::prime_power(class.member(class.dispersion()), class.height());
    let u = class.fill(&running(&class.spectrum, i64::max))?.div(&v)?;
    ansatz::solve(f, u, v, x)
}
