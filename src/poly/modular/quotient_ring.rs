//! Arithmetic modulo a fixed monic polynomial over a prime field.

use crate::arith::Zp;
use crate::arith::lanes::{Lanes, Pack, WIDTH, vectorized};
use crate::context::{Limit, checkpoint, checkpoint_before, enforce_limit};
use crate::poly::Poly;
use crate::poly::dense::newton;

/// From this degree two products reduce faster than school division.
const INVERSE_DEGREE: usize = 16;

/// The ring; its elements are the polynomials of lower degree than the modulus.
pub(super) struct QuotientRing<'a> {
    field: &'a Zp,
    modulus: &'a Poly<u64>,
    reversed_inverse: Option<Poly<u64>>,
}

/// The powers of one element, for substituting it into others.
pub(super) struct Substitution {
    /// For each pack of coefficients, that pack of every power below `step`.
    columns: Vec<Pack>,
    count: usize,
    step: Poly<u64>,
}

impl<'a> QuotientRing<'a> {
    pub(super) fn new(field: &'a Zp, modulus: &'a Poly<u64>) -> Self {
        let invert = || newton::inverse(field, &modulus.reverse(modulus.len(), field), modulus.degree());
        Self { field, modulus, reversed_inverse: (modulus.degree() >= INVERSE_DEGREE).then(invert).flatten() }
    }

    pub(super) fn mul(&self, a: &Poly<u64>, b: &Poly<u64>) -> Poly<u64> {
        checkpoint();
        let product = a.mul_truncated(b, usize::MAX, self.field);
        match &self.reversed_inverse {
            _ if product.len() < self.modulus.len() => product,
            Some(inverse) => {
                let quotient = newton::quotient(self.field, &product, self.modulus.degree(), inverse);
                newton::remainder(self.field, &product, self.modulus, &quotient)
            }
            None => product.rem(self.modulus, self.field),
        }
    }

    pub(super) fn pow(&self, base: &Poly<u64>, exponent: u64) -> Poly<u64> {
        let Some(top) = exponent.checked_ilog2() else { return Poly::one(self.field) };
        (0..top).rev().fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }

    /// `x^p`.
    pub(super) fn frobenius(&self) -> Poly<u64> {
        self.pow(&Poly::monomial(1, self.field).rem(self.modulus, self.field), self.field.modulus())
    }

    /// Prepares about so many calls of [`Self::compose`] with this inner element.
    pub(super) fn substitution(&self, inner: &Poly<u64>, uses: usize) -> Substitution {
        let degree = self.modulus.degree();
        let count = (degree * uses).isqrt().clamp(1, degree);
        enforce_limit(Limit::ResultBytes, 8 * degree as u64 * count as u64);
        // The table may take gigabytes, so even clearing it must be open to interruption.
        let (mut columns, mut power) = (Vec::with_capacity(degree.div_ceil(WIDTH) * count), Poly::one(self.field));
        for _ in 0..degree.div_ceil(WIDTH) {
            checkpoint_before(count * WIDTH);
            columns.resize(columns.len() + count, Pack::ZERO);
        }
        for i in 0..count {
            for (column, part) in columns.chunks_mut(count).zip(power.coefficients().chunks(WIDTH)) {
                column[i].0[..part.len()].copy_from_slice(part);
            }
            power = self.mul(&power, inner);
        }
        Substitution { columns, count, step: power }
    }

    /// `outer(inner)` (Brent and Kung, Fast algorithms for manipulating formal power series, 1978).
    pub(super) fn compose(&self, outer: &Poly<u64>, inner: &Substitution) -> Poly<u64> {
        outer.coefficients().chunks(inner.count).rev().fold(Poly::zero(), |sum, block| {
            let part = Poly::new(combine(self.field, &inner.columns, inner.count, block), self.field);
            self.mul(&sum, &inner.step).add(&part, self.field)
        })
    }
}

vectorized! {
    fn combine(field as f, columns: &[Pack], count: usize, weights: &[u64]) -> Vec<u64> {
        let mut sum = vec![0; columns.len() / count * WIDTH];
        for (slot, column) in sum.as_chunks_mut().0.iter_mut().zip(columns.chunks(count)) {
            checkpoint_before(count * WIDTH);
            *slot = f.dot(Pack::ZERO, column.iter().zip(weights).map(|(&x, &w)| (x, Pack::splat(w)))).0;
        }
        sum
    }
}
