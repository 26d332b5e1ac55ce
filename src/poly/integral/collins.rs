//! Resultants and modular inverses over Z from images modulo primes (Collins, The calculation of multivariate
//! polynomial resultants, 1971).

use super::{Integers, Remainders, enforce_dense_size};
use crate::arith::{Integer, Zp, prime};
use crate::context::checkpoint;
use crate::poly::Poly;
use crate::poly::dense::subresultant;

/// Up to this degree of the shorter polynomial, the subresultant sequence is faster.
const SUBRESULTANT_DEGREE: usize = 10;

/// The images for the primes that keep both degrees.
fn images<'a>(a: &'a Poly<Integer>, b: &'a Poly<Integer>) -> impl Iterator<Item = (Zp, Poly<u64>, Poly<u64>)> + 'a {
    let all = (0..).map(prime).inspect(|_| checkpoint()).map(|field| (field, a.reduce(&field), b.reduce(&field)));
    all.filter(|(_, f, g)| f.len() == a.len() && g.len() == b.len())
}

/// The bits of any minor of the Sylvester matrix, by Hadamard's inequality.
fn hadamard_bits(a: &Poly<Integer>, b: &Poly<Integer>) -> u64 {
    let square_bits = |f: &Poly<Integer>| f.coefficients().iter().fold(Integer::ZERO, |sum, c| sum + c * c).bits();
    (square_bits(a) * b.degree() as u64 + square_bits(b) * a.degree() as u64).div_ceil(2)
}

/// As [`crate::poly::Ring::poly_resultant`].
pub(super) fn resultant(a: &Poly<Integer>, b: &Poly<Integer>) -> Integer {
    let (bits, mut resultant) = (hadamard_bits(a, b), Remainders::new());
    enforce_dense_size(1, bits);
    if a.degree().min(b.degree()) <= SUBRESULTANT_DEGREE {
        return subresultant::resultant(&Integers, a, b);
    }
    for (field, a, b) in images(a, b) {
        resultant.push(&field, &[a.resultant(&b, &field)]);
        if resultant.modulus.bits() > bits + 2 {
            break;
        }
    }
    resultant.values.swap_remove(0)
}

/// An `s` and an integer `r != 0` with `s * a = r` modulo the primitive `b`, and `deg s < deg b`; none if the two have
/// a common factor. Both are minors of the Sylvester matrix; a division proves them.
pub(crate) fn scaled_inverse_mod(a: &Poly<Integer>, b: &Poly<Integer>) -> Option<(Poly<Integer>, Integer)> {
    a.gcd(b, &Integers).is_constant().then_some(())?;
    enforce_dense_size(b.len() as u64, hadamard_bits(a, b));
    let mut minors = Remainders::new();
    images(a, b).find_map(|(field, f, g)| {
        let (inverse, resultant) = (f.inverse_mod(&g, &field)?, f.resultant(&g, &field));
        minors.push(&field, &[&[resultant], inverse.scale(&resultant, &field).coefficients()].concat());
        let (r, s) = minors.values.split_first().filter(|_| minors.look_settled())?;
        let s = Poly::new(s.to_vec(), &Integers);
        s.mul(a, &Integers).sub(&Poly::constant(r.clone(), &Integers), &Integers).checked_div(b, &Integers)?;
        Some((s, r.clone()))
    })
}
