//! Coefficient rings. The ring is an object that carries the modulus or other data; its elements are plain values.

use std::fmt::Debug;

use super::dense::{euclid, karatsuba, miller, school, shift, subresultant};
use super::{MulMethod, Poly, PowMethod};
use crate::arith::Integer;

/// A commutative ring with 1, whose equal elements are equal as data.
///
/// The `poly_` methods are plain algorithms that a ring may replace with faster ones. Call them through [`Poly`].
pub(crate) trait Ring: Sized {
    type Element: Clone + PartialEq + Debug;

    /// The image of an integer.
    fn integer(&self, n: &Integer) -> Self::Element;
    fn is_zero(&self, a: &Self::Element) -> bool;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// The one `q` with `a = q * b`, if there is one.
    fn checked_div(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element>;

    fn zero(&self) -> Self::Element {
        self.integer(&Integer::ZERO)
    }

    fn one(&self) -> Self::Element {
        self.integer(&Integer::ONE)
    }

    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.sub(&self.zero(), a)
    }

    /// The inverse, if there is one.
    fn inv(&self, a: &Self::Element) -> Option<Self::Element> {
        self.checked_div(&self.one(), a)
    }

    /// `sum += a * b`.
    fn add_mul(&self, sum: &mut Self::Element, a: &Self::Element, b: &Self::Element) {
        *sum = self.add(sum, &self.mul(a, b));
    }

    fn pow(&self, base: &Self::Element, exponent: u64) -> Self::Element {
        let Some(top) = exponent.checked_ilog2() else { return self.one() };
        (0..top).rev().fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }

    /// About the memory that an element takes, for rings whose sizes are not predicted beforehand; else 0.
    fn bytes(&self, _: &Self::Element) -> u64 {
        0
    }

    /// The characteristic, if it is a word; else 0.
    fn characteristic(&self) -> u64 {
        0
    }

    /// The `a.len() + b.len() - 1` coefficients of a product; neither factor is empty.
    fn poly_mul(&self, a: &[Self::Element], b: &[Self::Element], method: MulMethod) -> Vec<Self::Element> {
        match method {
            MulMethod::Auto | MulMethod::School => school::mul(self, a, b),
            MulMethod::Karatsuba | MulMethod::Ntt => karatsuba::mul(self, a, b, karatsuba::FORCED_BASE),
        }
    }

    /// Quotient and remainder for `a.len() >= b.len() > 0`, unless a division by the leading coefficient fails.
    fn poly_div_rem(&self, a: &Poly<Self::Element>, b: &Poly<Self::Element>) -> Option<Pair<Self::Element>> {
        school::div_rem(self, a, b)
    }

    /// The quotient for `a.len() >= b.len() > 0`, if the division is exact.
    fn poly_checked_div(&self, a: &Poly<Self::Element>, b: &Poly<Self::Element>) -> Option<Poly<Self::Element>> {
        self.poly_div_rem(a, b).and_then(|(quotient, remainder)| remainder.is_zero().then_some(quotient))
    }

    /// The normal gcd. The default is Euclid's algorithm with a monic result, and needs a field.
    fn poly_gcd(&self, a: &Poly<Self::Element>, b: &Poly<Self::Element>) -> Poly<Self::Element> {
        euclid::gcd(self, a, b)
    }

    /// Over a field, the inverse of `a` modulo `b` for `a.len() < b.len()`, if the two are coprime.
    fn poly_inverse_mod(&self, a: &Poly<Self::Element>, b: &Poly<Self::Element>) -> Option<Poly<Self::Element>> {
        euclid::inverse_mod(self, a, b)
    }

    /// The resultant of polynomials that are not constant. The ring has no zero divisors.
    fn poly_resultant(&self, a: &Poly<Self::Element>, b: &Poly<Self::Element>) -> Self::Element {
        subresultant::resultant(self, a, b)
    }

    /// `f^exponent` modulo `x^length` for `f(0) != 0` and `length > 0`; none if it does not lie over the ring.
    fn poly_power(
        &self,
        f: &Poly<Self::Element>,
        exponent: i64,
        length: usize,
        method: PowMethod,
    ) -> Option<Poly<Self::Element>> {
        let by_recurrence = method == PowMethod::Recurrence || method == PowMethod::Auto && exponent != 2;
        by_recurrence
            .then(|| miller::power(self, f, exponent, length))
            .flatten()
            .or_else(|| f.power_by_squaring(exponent, length, self))
    }

    /// Replaces `f(x)` with `f(x + by)`.
    fn poly_shift(&self, f: &mut [Self::Element], by: &Self::Element) {
        shift::horner(self, f, by);
    }
}

/// A quotient and a remainder.
pub(crate) type Pair<E> = (Poly<E>, Poly<E>);

/// A ring in which every element but 0 has an inverse.
pub(crate) trait Field: Ring {}
