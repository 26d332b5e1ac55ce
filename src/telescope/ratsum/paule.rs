//! Paule's ansatz (1993), the analogue of Horowitz's method (Pirastu 1996, section 1.6.3).

use super::by_classes::check_square_table;
use super::{Decomposition, ansatz};
use crate::context::Result;
use crate::ratfun::{Class, Factored, Quotient, saturation};

/// With `t` the saturated denominator, the summable part is over `gcd(t(x), t(x-1))`, and the remainder over the rest.
pub(super) fn decompose(f: &Quotient, class: &Class, x: usize) -> Result<Decomposition<Vec<Quotient>>> {
    check_square_table(class)?;
    let t = saturation(&f.denominator, x)?;
    let u = Factored::common_factor([&t, &t.shift(x, -1)]);
    let v = t.div(&u)?;
    ansatz::solve(f, u, v, x)
}
