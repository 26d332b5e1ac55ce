//! Division modulo a word.

use crate::arith::Zp;
use crate::arith::lanes::slices;
use crate::context::{Kernel, checkpoint};
use crate::poly::Poly;
use crate::poly::dense::newton;
use crate::poly::ring::Pair;

/// Newton's method wins once the quotient and the divisor both have this length: with AVX-512, and without.
const NEWTON_LENGTHS: [usize; 2] = [64, 400];

pub(super) fn div_rem(ring: &Zp, a: &Poly<u64>, b: &Poly<u64>) -> Option<Pair<u64>> {
    if b.len().min(a.len() - b.degree()) >= NEWTON_LENGTHS[usize::from(ring.kernel() != Kernel::Avx512)] {
        return newton::div_rem(ring, a, b);
    }
    let mut rest = a.coefficients().to_vec();
    divide_in_place(ring, &mut rest, b.coefficients())?;
    let quotient = rest.split_off(b.degree());
    Some((Poly::new(quotient, ring), Poly::new(rest, ring)))
}

/// School division that leaves the remainder in the first `b.len() - 1` places of `a`, and the quotient after it.
pub(super) fn divide_in_place(ring: &Zp, a: &mut [u64], b: &[u64]) -> Option<()> {
    let (&leading, lower) = b.split_last()?;
    let inverse = ring.inv(leading)?;
    for top in (lower.len()..a.len()).rev() {
        if top % 1024 == 0 {
            checkpoint();
        }
        let factor = ring.mul(a[top], inverse);
        a[top] = factor;
        if factor != 0 {
            slices::add_multiple(ring, &mut a[top - lower.len()..top], ring.neg(factor), lower);
        }
    }
    Some(())
}
