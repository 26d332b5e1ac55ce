//! Euclid's algorithm over a field.

use std::fmt::Debug;

use crate::context::checkpoint;
use crate::poly::ring::Pair;
use crate::poly::{Field, Poly, Ring};

/// The monic gcd. Monic remainders keep the coefficients small over Q and its extensions.
pub(crate) fn gcd<R: Ring>(ring: &R, a: &Poly<R::Element>, b: &Poly<R::Element>) -> Poly<R::Element> {
    let (mut a, mut b) = (a.clone(), b.monic(ring));
    while let Some((_, remainder)) = a.div_rem(&b, ring) {
        checkpoint();
        (a, b) = (b, remainder.monic(ring));
    }
    a.monic(ring)
}

/// The first remainder `r` of `a, b, ...` after `a` that has at most `length` coefficients, and the one before it,
/// each with the `t` for which `r = t * b` modulo `a`.
pub(crate) fn remainders_until<R: Ring>(
    ring: &R,
    a: &Poly<R::Element>,
    b: &Poly<R::Element>,
    length: usize,
) -> [Pair<R::Element>; 2] {
    let (mut before, mut last) = ((a.clone(), Poly::zero()), (b.clone(), Poly::one(ring)));
    while last.0.len() > length {
        checkpoint();
        let (quotient, remainder) = before.0.div_rem(&last.0, ring).expect("the ring is a field");
        let mut next = (remainder, before.1.sub(&quotient.mul(&last.1, ring), ring));
        // Monic remainders keep coefficients small, which a finite field does by itself.
        if let Some(inverse) = next.0.leading().filter(|_| ring.characteristic() == 0).and_then(|c| ring.inv(c)) {
            next = (next.0.scale(&inverse, ring), next.1.scale(&inverse, ring));
        }
        before = std::mem::replace(&mut last, next);
    }
    [before, last]
}

/// As [`Ring::poly_inverse_mod`].
pub(crate) fn inverse_mod<R: Ring>(ring: &R, a: &Poly<R::Element>, b: &Poly<R::Element>) -> Option<Poly<R::Element>> {
    let [_, (remainder, multiplier)] = remainders_until(ring, b, a, 1);
    Some(multiplier.scale(&ring.inv(remainder.leading()?)?, ring))
}

/// As [`Ring::poly_resultant`], over a field.
pub(crate) fn resultant<R: Ring>(ring: &R, a: &Poly<R::Element>, b: &Poly<R::Element>) -> R::Element {
    let (mut a, mut b, mut product) = (a.clone(), b.clone(), ring.one());
    while let Some(leading) = b.leading() {
        checkpoint();
        let remainder = a.rem(&b, ring);
        product = ring.mul(&product, &ring.pow(leading, (a.degree() - remainder.degree()) as u64));
        if b.is_constant() {
            return product;
        }
        if a.degree() * b.degree() % 2 == 1 {
            product = ring.neg(&product);
        }
        (a, b) = (b, remainder);
    }
    ring.zero()
}

impl<E: Clone + PartialEq + Debug> Poly<E> {
    /// `(g, s, t)` with the monic gcd `g = s * self + t * other` and `deg s < deg other - deg g`; `t = 0` if `other`
    /// is 0, and all are 0 if both are.
    pub(crate) fn extended_gcd(&self, other: &Self, field: &impl Field<Element = E>) -> (Self, Self, Self) {
        let gcd = self.gcd(other, field);
        if other.is_zero() {
            return (gcd.clone(), gcd.checked_div(self, field).unwrap_or_default(), Self::zero());
        }
        let (a, b) = (self.exact_div(&gcd, field), other.exact_div(&gcd, field));
        let s = a.inverse_mod(&b, field).expect("the cofactors are coprime");
        let t = Self::one(field).sub(&s.mul(&a, field), field).exact_div(&b, field);
        (gcd, s, t)
    }

    /// The inverse of degree below that of the modulus, if the modulus is not 0 and the two are coprime.
    pub(crate) fn inverse_mod(&self, modulus: &Self, field: &impl Field<Element = E>) -> Option<Self> {
        let (_, reduced) = self.div_rem(modulus, field)?;
        if modulus.is_constant() { Some(Self::zero()) } else { field.poly_inverse_mod(&reduced, modulus) }
    }
}
