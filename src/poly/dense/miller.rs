//! Powers by J. C. P. Miller's recurrence (Knuth, The Art of Computer Programming 2, 4.7; Caruso 2002, 5.9).
//!
//! From `f g' = n f' g` for `g = f^n` follows `k f_0 g_k = sum over i >= 1 of ((n + 1) i - k) f_i g_(k-i)`.

use crate::arith::Integer;
use crate::context::{Limit, checkpoint, enforce_limit};
use crate::poly::{Poly, Ring};

/// `f(0)^exponent`, if it lies in the ring.
pub(crate) fn first_coefficient<R: Ring>(ring: &R, f: &Poly<R::Element>, exponent: i64) -> Option<R::Element> {
    let constant = f.coefficients().first()?;
    Some(ring.pow(&if exponent < 0 { ring.inv(constant)? } else { constant.clone() }, exponent.unsigned_abs()))
}

/// `(n + 1) i - k`.
#[inline]
pub(crate) fn weight(exponent: i64, i: usize, k: usize) -> Integer {
    ((i128::from(exponent) + 1) * i as i128 - k as i128).into()
}

/// The positive powers of `x` that occur in `f`.
pub(crate) fn support<R: Ring>(ring: &R, f: &Poly<R::Element>) -> Vec<usize> {
    (1..f.len()).filter(|&i| !ring.is_zero(&f.coefficients()[i])).collect()
}

/// As [`Ring::poly_power`]; also none if the characteristic is too small for the divisions.
pub(crate) fn power<R: Ring>(ring: &R, f: &Poly<R::Element>, exponent: i64, length: usize) -> Option<Poly<R::Element>> {
    if (1..length as u64).contains(&ring.characteristic()) {
        return None;
    }
    let (mut g, support, f) = (vec![first_coefficient(ring, f, exponent)?], support(ring, f), f.coefficients());
    let mut bytes = 0;
    for k in 1..length {
        checkpoint();
        let mut sum = ring.zero();
        for &i in support.iter().take_while(|&&i| i <= k) {
            ring.add_mul(&mut sum, &ring.mul(&f[i], &ring.integer(&weight(exponent, i, k))), &g[k - i]);
        }
        g.push(ring.checked_div(&sum, &ring.mul(&f[0], &ring.integer(&k.into())))?);
        bytes += ring.bytes(&g[k]);
        enforce_limit(Limit::ResultBytes, bytes);
    }
    Some(Poly::new(g, ring))
}
