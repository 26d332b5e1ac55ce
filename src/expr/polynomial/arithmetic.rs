//! Sums, products, powers, division and substitution.

use super::{Frame, Polynomial, PolynomialMethod, distinct_symbols, symbol};
use crate::arith::Rational;
use crate::context::{Context, Result};
use crate::poly::{Domain, QPoly, Ring};

impl Polynomial {
    /// Runs `work` on two polynomials over one field, with `main`, if it is given, as the variable 0.
    pub(super) fn with_other<T>(
        &self,
        context: &Context,
        other: &Self,
        main: Option<&str>,
        work: impl FnOnce(&Frame, &QPoly, &QPoly) -> Result<T>,
    ) -> Result<T> {
        context.run(|| {
            let frame = Frame::of(&[self, other], main)?;
            work(&frame, &frame.import(self), &frame.import(other))
        })
    }

    pub(super) fn combine(
        &self,
        context: &Context,
        other: &Self,
        operation: impl FnOnce(&Domain, &QPoly, &QPoly) -> Result<QPoly>,
    ) -> Result<Self> {
        self.with_other(context, other, None, |frame, a, b| Ok(frame.export(operation(&frame.domain, a, b)?)))
    }

    /// The sum.
    pub fn add(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |domain, a, b| Ok(domain.add(a, b)))
    }

    /// The difference.
    pub fn sub(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |domain, a, b| Ok(domain.sub(a, b)))
    }

    /// The product.
    pub fn mul(&self, context: &Context, other: &Self, method: PolynomialMethod) -> Result<Self> {
        self.combine(context, other, |domain, a, b| domain.mul_with(a, b, method))
    }

    /// The power; `0^0` is 1. Its size is checked against the limits before any work.
    pub fn pow(&self, context: &Context, exponent: u64, method: PolynomialMethod) -> Result<Self> {
        context.run(|| {
            let frame = Frame::of(&[self], None)?;
            Ok(frame.export(frame.domain.pow_with(&self.value, exponent, method)?))
        })
    }

    /// The series of a power modulo `var^length` (Caruso's `ModPower`). For a negative exponent, the coefficient of
    /// `var^0` must be a number other than 0.
    pub fn pow_truncated(
        &self,
        context: &Context,
        exponent: i64,
        var: &str,
        length: usize,
        method: PolynomialMethod,
    ) -> Result<Self> {
        context.run(|| {
            let frame = Frame::of(&[self], Some(var))?;
            Ok(frame.export(frame.domain.pow_truncated(&frame.import(self), exponent, length, method)?))
        })
    }

    /// The `(q, r)` with `self = q * divisor + r`, where the divisor's leading monomial divides no term of `r`. The
    /// order is lexicographic, with `var` first if it is given.
    pub fn div_rem(
        &self,
        context: &Context,
        divisor: &Self,
        var: Option<&str>,
        method: PolynomialMethod,
    ) -> Result<(Self, Self)> {
        self.with_other(context, divisor, var, |frame, a, b| {
            Ok(frame.domain.div_rem(a, b, method)?.map(|f| frame.export(f)).into())
        })
    }

    /// Quotient and remainder in `var` by `base^exponent`; the base must have a number as its leading coefficient.
    /// The quotient comes from a truncated negative power of the reversed base, so the method is one for powers.
    pub fn div_rem_by_power(
        &self,
        context: &Context,
        base: &Self,
        exponent: u64,
        var: &str,
        method: PolynomialMethod,
    ) -> Result<(Self, Self)> {
        self.with_other(context, base, Some(var), |frame, f, base| {
            Ok(frame.domain.div_rem_by_power(f, base, exponent, method)?.map(|f| frame.export(f)).into())
        })
    }

    /// The polynomial with numbers in place of distinct variables. If none is left, [`Self::as_constant`] is the value.
    pub fn evaluate(&self, context: &Context, point: &[(&str, Rational)]) -> Result<Self> {
        context.run(|| {
            let (frame, mut f) = (Frame::of(&[self], None)?, self.value.clone());
            for (variable, (_, number)) in distinct_symbols(point.iter().map(|(var, _)| *var))?.iter().zip(point) {
                let number = frame.domain.constant(number)?;
                if let Some(v) = frame.find(variable) {
                    f = frame.domain.substitute(&f, v, &number);
                }
            }
            Ok(frame.export(f))
        })
    }

    /// The Taylor shift: the polynomial at `var + by`.
    pub fn shift(&self, context: &Context, var: &str, by: &Rational) -> Result<Self> {
        self.map_in(context, var, |domain, f, v| domain.shift(f, v, by))
    }

    /// The derivative in a variable.
    pub fn derivative(&self, context: &Context, var: &str) -> Result<Self> {
        self.map_in(context, var, |domain, f, v| Ok(domain.derivative(f, v)))
    }

    /// The polynomial with `inner` in place of the variable.
    pub fn compose(&self, context: &Context, var: &str, inner: &Self) -> Result<Self> {
        self.with_other(context, inner, None, |frame, f, inner| {
            let variable = frame.find(&symbol(var)?).unwrap_or(frame.variables.len());
            Ok(frame.export(frame.domain.substitute(f, variable, inner)))
        })
    }
}
