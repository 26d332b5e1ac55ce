//! The optimal ansatz (Pirastu and Strehl, Rational summation and Gosper-Petkovsek representation, 1995).

use super::by_classes::check_square_table;
use super::{Decomposition, ansatz};
use crate::context::Result;
use crate::ratfun::{Class, GosperForm, Quotient, plus};

/// For the denominator `t` and the Gosper-Petkovsek form `a, b, c` of `t(x) / t(x+1)`, the summable part is over
/// `c(x) t(x) / b(x-1)`, and the remainder over `plus(a)`.
pub(super) fn decompose(f: &Quotient, class: &Class, x: usize) -> Result<Decomposition<Vec<Quotient>>> {
    check_square_table(class)?;
    let t = &f.denominator;
    let GosperForm { a, b, c, .. } = GosperForm::new(&t.div(&t.shift(x, 1))?, x)?;
    ansatz::solve(f, (c * t).div(&b.shift(x, -1))?, plus(&a, x), x)
}
