//! Resultants without fractions, by the subresultant remainder sequence (Collins 1967; Brown and Traub 1971).

use std::fmt::Debug;

use crate::context::checkpoint;
use crate::poly::{Poly, Ring};

impl<E: Clone + PartialEq + Debug> Poly<E> {
    /// The determinant of the Sylvester matrix, over a ring without zero divisors; 0 if either polynomial is.
    pub(crate) fn resultant(&self, other: &Self, ring: &impl Ring<Element = E>) -> E {
        match (self.coefficients(), other.coefficients()) {
            ([], _) | (_, []) => ring.zero(),
            ([constant], _) => ring.pow(constant, other.degree() as u64),
            (_, [constant]) => ring.pow(constant, self.degree() as u64),
            _ => ring.poly_resultant(self, other),
        }
    }

    /// The remainder of `lc(divisor)^(deg self - deg divisor + 1) * self`; `self` if its degree is lower or the
    /// divisor is 0.
    pub(crate) fn pseudo_rem(&self, divisor: &Self, ring: &impl Ring<Element = E>) -> Self {
        let Some((leading, lower)) = divisor.coefficients().split_last() else { return self.clone() };
        let (mut rest, mut scale) = (self.clone().into_coefficients(), ring.one());
        while let Some(top) = (rest.len() > lower.len()).then(|| rest.pop()).flatten() {
            checkpoint();
            let (start, factor) = (rest.len() - lower.len(), ring.neg(&top));
            // A coefficient gets the scalings that it has missed when the divisor first reaches it.
            if let Some(entering) = rest.get_mut(start) {
                *entering = ring.mul(entering, &scale);
            }
            for (c, d) in rest[start..].iter_mut().zip(lower) {
                *c = ring.mul(c, leading);
                ring.add_mul(c, &factor, d);
            }
            if start > 0 {
                scale = ring.mul(&scale, leading);
            }
        }
        Self::new(rest, ring)
    }
}

/// As [`Ring::poly_resultant`].
pub(crate) fn resultant<R: Ring>(ring: &R, a: &Poly<R::Element>, b: &Poly<R::Element>) -> R::Element {
    let divide = |x: &R::Element, y: &R::Element| ring.checked_div(x, y).expect("subresultants lie over the ring");
    // x^n / y^(n - 1) for n >= 1, through quotients that are all exact (Lazard).
    let power_ratio =
        |x: &R::Element, y: &R::Element, n: usize| (1..n).fold(x.clone(), |z, _| divide(&ring.mul(&z, x), y));
    let mut negate = a.len() < b.len() && a.degree() * b.degree() % 2 == 1;
    let (mut a, mut b) = if a.len() < b.len() { (b.clone(), a.clone()) } else { (a.clone(), b.clone()) };
    let (mut g, mut h) = (ring.one(), ring.one());
    while !b.is_constant() {
        let gap = a.degree() - b.degree();
        negate ^= a.degree() * b.degree() % 2 == 1;
        let divisor = ring.mul(&g, &ring.pow(&h, gap as u64));
        let next = a.pseudo_rem(&b, ring).map(|c| divide(c, &divisor), ring);
        g = b.coefficient(b.degree(), ring);
        if gap > 0 {
            h = power_ratio(&g, &h, gap);
        }
        (a, b) = (b, next);
    }
    let value = power_ratio(&b.coefficient(0, ring), &h, a.degree());
    if negate { ring.neg(&value) } else { value }
}
