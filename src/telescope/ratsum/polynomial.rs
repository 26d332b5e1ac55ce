//! The antidifference of a polynomial.

use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::poly::MPoly;
use crate::ratfun::RatFun;

/// The antidifference without a constant term of a polynomial in `x`. In the basis of falling factorials, it takes
/// the one of length `k` to the next, divided by `k + 1`.
pub(super) fn antidifference(f: &RatFun, x: usize) -> Result<RatFun> {
    let degree = f.numerator().degree(x) as usize;
    check_limit(Limit::ResultBytes, (degree as u64).pow(2).saturating_mul((degree + 1).ilog2().into()) / 8)?;
    let mut c = f.numerator().coefficients_in(x);
    for node in 1..degree {
        checkpoint();
        (node..degree).rev().for_each(|i| c[i] = &c[i] + &c[i + 1].scale(&node.into()));
    }
    let denominator = (1..=degree + 1).fold(Integer::ONE, |multiple, k| multiple.lcm(&k.into()));
    c.iter_mut().enumerate().for_each(|(k, c)| *c = c.scale(&(&denominator / &Integer::from(k + 1))));
    c.insert(0, MPoly::zero());
    for node in (1..=degree).rev() {
        checkpoint();
        (node..=degree).for_each(|i| c[i] = &c[i] - &c[i + 1].scale(&node.into()));
    }
    RatFun::new(&MPoly::from_coefficients_in(x, &c), &f.denominator().scale(&denominator))
}
