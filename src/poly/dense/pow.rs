//! Powers, truncated powers, and division by a power (Caruso 2002, 5.9 and 5.10).

use std::fmt::Debug;

use super::newton;
use crate::context::{Error, Limit, Result, checkpoint, enforce_limit};
use crate::poly::ring::Pair;
use crate::poly::{Poly, PowMethod, Ring};

impl<E: Clone + PartialEq + Debug> Poly<E> {
    /// The power; `0^0 = 1`.
    pub(crate) fn pow(&self, exponent: u64, ring: &impl Ring<Element = E>) -> Self {
        self.pow_with(exponent, PowMethod::Auto, ring)
    }

    /// The power by a chosen method. The recurrence gives way to squaring if the characteristic is at most the degree.
    pub(crate) fn pow_with(&self, exponent: u64, method: PowMethod, ring: &impl Ring<Element = E>) -> Self {
        if self.is_constant() {
            return Self::constant(ring.pow(&self.coefficient(0, ring), exponent), ring);
        }
        let degree = exponent.saturating_mul(self.degree() as u64);
        enforce_limit(Limit::Degree, degree);
        self.truncated_power(exponent as i64, degree as usize + 1, method, ring).expect("the exponent is not negative")
    }

    /// The power series of `f^exponent` modulo `x^length` (Caruso's `ModPower`). A negative exponent needs a constant
    /// coefficient that is a unit.
    pub(crate) fn pow_truncated(
        &self,
        exponent: i64,
        length: usize,
        method: PowMethod,
        ring: &impl Ring<Element = E>,
    ) -> Result<Self> {
        self.truncated_power(exponent, length, method, ring)
            .ok_or_else(|| Error::Undefined("a negative power needs a constant coefficient that has an inverse".into()))
    }

    fn truncated_power(
        &self,
        exponent: i64,
        length: usize,
        method: PowMethod,
        ring: &impl Ring<Element = E>,
    ) -> Option<Self> {
        if exponent < 0 {
            ring.inv(self.coefficients().first()?)?;
        } else if exponent <= 1 {
            return Some(if exponent == 0 {
                Self::one(ring).truncate(length, ring)
            } else {
                self.truncate(length, ring)
            });
        }
        let valuation = self.valuation(ring);
        let offset = valuation.saturating_mul(exponent.unsigned_abs() as usize);
        if self.is_zero() || offset >= length {
            return Some(Self::zero());
        }
        // A series in x^stride has powers in x^stride (Caruso's Theorem 5.6.1).
        let f = self.div_x_power(valuation).truncate(length - offset, ring);
        let stride = f.stride(ring).max(1);
        let (f, mut length) = (f.deflate(stride), (length - offset).div_ceil(stride));
        if exponent > 0 || f.is_constant() {
            length = length.min(f.degree().saturating_mul(exponent.unsigned_abs() as usize).saturating_add(1));
        }
        enforce_limit(Limit::Degree, length as u64 - 1);
        let power = ring.poly_power(&f, exponent, length, method)?;
        let power = if stride > 1 { power.inflate(stride, ring) } else { power };
        Some(if offset > 0 { power.mul_x_power(offset, ring) } else { power })
    }

    /// As [`Ring::poly_power`], by repeated squaring, of the inverse series if the exponent is negative.
    pub(crate) fn power_by_squaring(
        &self,
        exponent: i64,
        length: usize,
        ring: &impl Ring<Element = E>,
    ) -> Option<Self> {
        let base = if exponent < 0 { newton::inverse(ring, self, length)? } else { self.truncate(length, ring) };
        let Some(top) = exponent.unsigned_abs().checked_ilog2() else { return Some(Self::one(ring)) };
        Some((0..top).rev().fold(base.clone(), |power, bit| {
            checkpoint();
            let square = power.mul_truncated(&power, length, ring);
            if exponent.unsigned_abs() >> bit & 1 == 1 { square.mul_truncated(&base, length, ring) } else { square }
        }))
    }

    /// Quotient and remainder by `base^exponent`. The quotient comes from a negative power of the reversed base, and
    /// needs no expansion of the divisor. Fails if that is 0, or if the quotient does not lie over the ring.
    pub(crate) fn div_rem_by_power(
        &self,
        base: &Self,
        exponent: u64,
        method: PowMethod,
        ring: &impl Ring<Element = E>,
    ) -> Result<Pair<E>> {
        let degree = exponent.saturating_mul(base.degree() as u64);
        if base.is_zero() && exponent > 0 {
            return Err(Error::division_by_zero());
        }
        if degree >= self.len() as u64 {
            return Ok((Self::zero(), self.clone()));
        }
        let (divisor, length) = (base.pow_with(exponent, method, ring), self.len() - degree as usize);
        let invert = || base.reverse(base.len(), ring).truncated_power(-(exponent as i64), length, method, ring);
        let Some(inverse) = (degree > 0).then(invert).flatten() else {
            let outside = || Error::Undefined("the quotient does not lie over the coefficient ring".into());
            return self.div_rem(&divisor, ring).ok_or_else(outside);
        };
        let quotient = newton::quotient(ring, self, degree as usize, &inverse);
        let remainder = newton::remainder(ring, self, &divisor, &quotient);
        Ok((quotient, remainder))
    }
}
