//! Division and inverses of polynomials in `x` over the field of the parameters, computed without fractions.

use super::RatFun;
use super::field::quotient;
use crate::arith::Integer;
use crate::context::{Limit, checkpoint, enforce_limit};
use crate::poly::{Integers, MPoly, Multivariate, Poly, Ring};

/// A ring that holds the coefficients in `x`: the integers if there is no parameter, and else all polynomials.
pub(super) trait Domain: Ring {
    fn dense(&self, poly: &MPoly, x: usize) -> Poly<Self::Element>;
    fn sparse(&self, poly: Poly<Self::Element>, x: usize) -> MPoly;
    fn scalar(&self, element: Self::Element) -> MPoly;
}

impl Domain for Integers {
    fn dense(&self, poly: &MPoly, x: usize) -> Poly<Integer> {
        poly.to_dense(x).expect("there is no parameter")
    }

    fn sparse(&self, poly: Poly<Integer>, x: usize) -> MPoly {
        MPoly::from_dense(x, poly)
    }

    fn scalar(&self, element: Integer) -> MPoly {
        MPoly::constant(element)
    }
}

impl Domain for Multivariate {
    fn dense(&self, poly: &MPoly, x: usize) -> Poly<MPoly> {
        poly.to_univariate(x)
    }

    fn sparse(&self, poly: Poly<MPoly>, x: usize) -> MPoly {
        MPoly::from_coefficients_in(x, poly.coefficients())
    }

    fn scalar(&self, element: MPoly) -> MPoly {
        element
    }
}

pub(super) fn has_parameters<'a>(polys: impl IntoIterator<Item = &'a MPoly>, x: usize) -> bool {
    polys.into_iter().flat_map(MPoly::variables).any(|v| v != x)
}

/// Ends the call unless there is room for `count` coefficients, each longer than the last by this many bits.
pub(super) fn enforce_growth(count: u64, bits: u64) {
    enforce_limit(Limit::ResultBytes, count.saturating_pow(2).saturating_mul(bits) / 16);
}

type Dense<R> = Poly<<R as Ring>::Element>;

/// `(q, r, c)` with `c a = q b + r` and `deg r < deg b`, where `c` is a power of the leading coefficient of `b != 0`.
fn pseudo_divide<R: Ring>(ring: &R, a: &Dense<R>, b: &Dense<R>) -> (Dense<R>, Dense<R>, R::Element) {
    let scale = ring.pow(&b.coefficient(b.degree(), ring), a.len().saturating_sub(b.degree()) as u64);
    let (quotient, remainder) = a.scale(&scale, ring).div_rem(b, ring).expect("the scale clears all denominators");
    (quotient, remainder, scale)
}

/// `(s, r)` with `s a = r != 0` modulo a polynomial of higher degree that is coprime to `a`, by the subresultant
/// sequence with one cofactor (Knuth, The Art of Computer Programming 2, 4.6.1).
pub(super) fn scaled_inverse<R: Ring>(ring: &R, a: Dense<R>, modulus: &Dense<R>) -> (Dense<R>, R::Element) {
    let divide = |c: &R::Element, by: &R::Element| ring.checked_div(c, by).expect("subresultants lie over the ring");
    let (mut before, mut last) = ((modulus.clone(), Poly::zero()), (a, Poly::one(ring)));
    let (mut g, mut h) = (ring.one(), ring.one());
    while !last.0.is_constant() {
        checkpoint();
        let gap = (before.0.degree() - last.0.degree()) as u64;
        let (quotient, remainder, scale) = pseudo_divide(ring, &before.0, &last.0);
        let cofactor = before.1.scale(&scale, ring).sub(&quotient.mul(&last.1, ring), ring);
        let content = ring.mul(&g, &ring.pow(&h, gap));
        let next = [remainder, cofactor].map(|f| f.map(|c| divide(c, &content), ring));
        g = last.0.coefficient(last.0.degree(), ring);
        h = divide(&ring.pow(&g, gap), &ring.pow(&h, gap - 1));
        before = std::mem::replace(&mut last, next.into());
    }
    (last.1, last.0.leading().expect("the polynomials are coprime").clone())
}

/// In these methods the function is a polynomial in `x`: its denominator is free of `x`.
impl RatFun {
    /// The quotient and remainder in `x` by a divisor that is not zero.
    pub(crate) fn div_rem(&self, divisor: &MPoly, x: usize) -> (Self, Self) {
        fn over<R: Domain>(ring: &R, a: &RatFun, b: &MPoly, x: usize) -> (RatFun, RatFun) {
            let (q, r, scale) = pseudo_divide(ring, &ring.dense(a.numerator(), x), &ring.dense(b, x));
            let denominator = &ring.scalar(scale) * a.denominator();
            [q, r].map(|f| quotient(&ring.sparse(f, x), &denominator)).into()
        }
        let Some(excess) = self.numerator().degree(x).checked_sub(divisor.degree(x)) else {
            return (Self::zero(), self.clone());
        };
        let bits = divisor.height_bits() - u64::from(divisor.len() <= 2);
        enforce_growth(excess.into(), bits.div_ceil(divisor.degree(x).max(1).into()));
        match has_parameters([self.numerator(), divisor], x) {
            true => over(&Multivariate, self, divisor, x),
            false => over(&Integers, self, divisor, x),
        }
    }

    /// The inverse modulo a polynomial that contains `x` and is coprime to this one.
    pub(crate) fn inverse_mod(&self, modulus: &MPoly, x: usize) -> Self {
        fn over<R: Domain>(ring: &R, a: &RatFun, b: &MPoly, x: usize) -> RatFun {
            let (s, r) = scaled_inverse(ring, ring.dense(a.numerator(), x), &ring.dense(b, x));
            quotient(&(&ring.sparse(s, x) * a.denominator()), &ring.scalar(r))
        }
        let reduced = self.div_rem(modulus, x).1;
        match has_parameters([reduced.numerator(), modulus], x) {
            true => over(&Multivariate, &reduced, modulus, x),
            false => over(&Integers, &reduced, modulus, x),
        }
    }

    /// `(s, t)` with `s a + t b` equal to this polynomial and `deg s < deg b`, for coprime `a` and `b` with `x` in `b`.
    pub(crate) fn bezout(&self, a: &MPoly, b: &MPoly, x: usize) -> (Self, Self) {
        let a = Self::from(a.clone());
        let s = (&self.div_rem(b, x).1 * &a.inverse_mod(b, x)).div_rem(b, x).1;
        let t = (self - &(&s * &a)).div_rem(b, x).0;
        (s, t)
    }
}
