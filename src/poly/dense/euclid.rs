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

impl<E: Clone + PartialEq + Debug> Poly<E> {
    /// The monic gcd `g`, and the `s` of least degree with `s * self = g` modulo `other`.
    fn gcd_and_multiplier(&self, other: &Self, field: &impl Field<Element = E>) -> Pair<E> {
        let [(gcd, s), _] = remainders_until(field, other, self, 0);
        let Some(inverse) = gcd.leading().and_then(|c| field.inv(c)) else { return (gcd, s) };
        (gcd.scale(&inverse, field), s.scale(&inverse, field))
    }

    /// `(g, s, t)` with the monic gcd `g = s * self + t * other` and `deg s < deg other - deg g`; `t = 0` if `other`
    /// is 0, and all are 0 if both are.
    pub(crate) fn extended_gcd(&self, other: &Self, field: &impl Field<Element = E>) -> (Self, Self, Self) {
        let (gcd, s) = self.gcd_and_multiplier(other, field);
        let t = gcd.sub(&s.mul(self, field), field).checked_div(other, field).unwrap_or_default();
        (gcd, s, t)
    }

    /// The inverse of degree below that of the modulus, if the two are coprime.
    pub(crate) fn inverse_mod(&self, modulus: &Self, field: &impl Field<Element = E>) -> Option<Self> {
        let (gcd, s) = self.rem(modulus, field).gcd_and_multiplier(modulus, field);
        (gcd.len() == 1).then_some(s)
    }
}
