//! Exact dense division over Z.

use super::{Integers, Remainders, enforce_dense_size};
use crate::arith::{Accumulator, Integer, LongSum, QuadWord, TripleWord, prime};
use crate::context::checkpoint;
use crate::poly::Poly;

/// Modular division wins once the quotient and the divisor both have this length.
const MODULAR_LENGTH: usize = 150;
/// From this length of the quotient, one modular image is a cheap way to refuse.
const SCREEN_LENGTH: usize = 64;

/// As [`crate::poly::Ring::poly_checked_div`].
pub(super) fn checked_div(a: &Poly<Integer>, b: &Poly<Integer>) -> Option<Poly<Integer>> {
    let (f, g, length) = (a.coefficients(), b.coefficients(), a.len() - b.degree());
    if let [divisor] = g {
        return f.iter().map(|c| c.checked_div(divisor)).collect::<Option<_>>().map(|q| Poly::new(q, &Integers));
    }
    if !f[0].is_zero() {
        f[0].checked_div(&g[0])?;
    }
    if length.min(g.len()) >= MODULAR_LENGTH {
        return modular(a, b);
    }
    if length >= SCREEN_LENGTH {
        let field = prime(0);
        if a.reduce(&field).div_rem(&b.reduce(&field), &field).is_some_and(|(_, rest)| !rest.is_zero()) {
            return None;
        }
    }
    let quotient = school::<TripleWord>(f, g).or_else(|| school::<QuadWord>(f, g)).or_else(|| school::<LongSum>(f, g));
    Some(Poly::new(quotient.expect("a long sum holds any product")?, &Integers))
}

/// The quotient if there is one; the outer none says that the accumulator is too small.
fn school<A: Accumulator>(a: &[Integer], b: &[Integer]) -> Option<Option<Vec<Integer>>> {
    let (leading, lower) = b.split_last()?;
    let (lower, length, mut sum) = (A::factors(lower)?, a.len() - lower.len(), A::default());
    // Both descend from the leading coefficient.
    let (mut quotient, mut factors) = (Vec::with_capacity(length), Vec::with_capacity(length));
    for (k, coefficient) in a.iter().rev().enumerate() {
        checkpoint();
        let first = k.saturating_sub(lower.len());
        let partners = &lower[lower.len() - (k - first)..];
        factors[first..].iter().zip(partners).for_each(|(x, y)| sum.add_product(x, y));
        let rest = coefficient - sum.take();
        if k < length {
            let Some(next) = rest.checked_div(leading) else { return Some(None) };
            factors.push(A::factor(&next)?);
            quotient.push(next);
        } else if !rest.is_zero() {
            return Some(None);
        }
    }
    quotient.reverse();
    Some(Some(quotient))
}

/// Rebuilds the quotient from its images. A bound or a product proves it.
fn modular(a: &Poly<Integer>, b: &Poly<Integer>) -> Option<Poly<Integer>> {
    let mut quotient = Remainders::new();
    for field in (0..).map(prime) {
        enforce_dense_size(a.len() as u64, quotient.modulus.bits());
        let divisor = b.reduce(&field);
        if divisor.len() < b.len() {
            continue;
        }
        quotient.push(&field, a.reduce(&field).checked_div(&divisor, &field)?.coefficients());
        if quotient.look_settled() {
            let candidate = Poly::new(quotient.values.clone(), &Integers);
            let product_bits = candidate.height_bits() + b.height_bits() + u64::from(b.len().ilog2()) + 1;
            if product_bits.max(a.height_bits()) + 1 < quotient.modulus.bits() || candidate.mul(b, &Integers) == *a {
                return Some(candidate);
            }
        }
    }
    None
}
