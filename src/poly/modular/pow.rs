//! Powers over a prime field.

use crate::arith::Zp;
use crate::context::checkpoint;
use crate::poly::dense::miller;
use crate::poly::{Poly, PowMethod};

/// The recurrence wins up to this many terms in the base, for each squaring that runs at the full length.
const RECURRENCE_TERMS: usize = 1;

/// As [`crate::poly::Ring::poly_power`].
pub(super) fn power(field: &Zp, f: &Poly<u64>, exponent: i64, length: usize, method: PowMethod) -> Option<Poly<u64>> {
    let support = miller::support(field, f);
    let whole = if exponent < 0 { length } else { f.degree() }.saturating_mul(exponent.unsigned_abs() as usize);
    let full_squarings = (whole / length).max(1).ilog2() as usize + 1 + usize::from(exponent < 0);
    let wanted = match method {
        PowMethod::Auto => support.len() <= RECURRENCE_TERMS * full_squarings,
        forced => forced == PowMethod::Recurrence,
    };
    let by_recurrence = wanted && length as u64 <= field.modulus();
    by_recurrence
        .then(|| recurrence(field, f, &support, exponent, length))
        .flatten()
        .or_else(|| f.power_by_squaring(exponent, length, field))
}

/// Miller's recurrence with all its inversions done at once.
fn recurrence(field: &Zp, f: &Poly<u64>, support: &[usize], exponent: i64, length: usize) -> Option<Poly<u64>> {
    let mut g: Vec<u64> = (0..length as u64).map(|k| field.mul(k.max(1), f.coefficients()[0])).collect();
    field.invert_all(&mut g)?;
    g[0] = miller::first_coefficient(field, f, exponent)?;
    let f = f.coefficients();
    // The weight times f_i, which falls by f_i with each k.
    let mut weighted: Vec<u64> =
        support.iter().map(|&i| field.mul(field.reduce(&miller::weight(exponent, i, i)), f[i])).collect();
    for k in 1..length {
        checkpoint();
        let mut sum = 0;
        for (&i, weighted) in support.iter().zip(&mut weighted).take_while(|&(&i, _)| i <= k) {
            (sum, *weighted) = (field.mul_add(*weighted, g[k - i], sum), field.sub(*weighted, f[i]));
        }
        g[k] = field.mul(g[k], sum);
    }
    Some(Poly::new(g, field))
}
