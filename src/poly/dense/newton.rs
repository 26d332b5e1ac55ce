//! Series inversion and division by Newton's iteration (von zur Gathen and Gerhard, Modern Computer Algebra, 9.1).

use crate::context::checkpoint;
use crate::poly::ring::Pair;
use crate::poly::{Poly, Ring};

/// `1/f` modulo `x^length`, if the constant coefficient is a unit.
pub(crate) fn inverse<R: Ring>(ring: &R, f: &Poly<R::Element>, length: usize) -> Option<Poly<R::Element>> {
    let mut inverse = Poly::constant(ring.inv(f.coefficients().first()?)?, ring).truncate(length, ring);
    let mut known = 1;
    for halvings in (0..length.next_power_of_two().ilog2()).rev() {
        checkpoint();
        let wanted = length.div_ceil(1 << halvings);
        let error = f.mul_truncated(&inverse, wanted, ring).div_x_power(known);
        let correction = inverse.mul_truncated(&error, wanted - known, ring);
        let mut coefficients = inverse.into_coefficients();
        coefficients.resize(known, ring.zero());
        coefficients.extend(correction.neg(ring).into_coefficients());
        (inverse, known) = (Poly::new(coefficients, ring), wanted);
    }
    Some(inverse)
}

/// The quotient of `a` by a divisor of this degree, from enough of the inverse series of the reversed divisor.
pub(crate) fn quotient<R: Ring>(
    ring: &R,
    a: &Poly<R::Element>,
    degree: usize,
    reversed_inverse: &Poly<R::Element>,
) -> Poly<R::Element> {
    let length = a.len().saturating_sub(degree);
    let top = Poly::new(a.coefficients().iter().rev().take(length).cloned().collect(), ring);
    top.mul_truncated(reversed_inverse, length, ring).reverse(length, ring)
}

/// `a - quotient * b`, which is known to have a lower degree than `b`.
pub(crate) fn remainder<R: Ring>(
    ring: &R,
    a: &Poly<R::Element>,
    b: &Poly<R::Element>,
    quotient: &Poly<R::Element>,
) -> Poly<R::Element> {
    a.truncate(b.degree(), ring).sub(&quotient.mul_truncated(b, b.degree(), ring), ring)
}

/// Quotient and remainder for `a.len() >= b.len()`, if the leading coefficient of `b` is a unit.
pub(crate) fn div_rem<R: Ring>(ring: &R, a: &Poly<R::Element>, b: &Poly<R::Element>) -> Option<Pair<R::Element>> {
    let quotient = quotient(ring, a, b.degree(), &inverse(ring, &b.reverse(b.len(), ring), a.len() - b.degree())?);
    let remainder = remainder(ring, a, b, &quotient);
    Some((quotient, remainder))
}
