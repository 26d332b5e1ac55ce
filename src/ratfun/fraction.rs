//! The field of rational functions over Q.

use std::ops::{Add, Mul, Neg, Sub};

use super::field::quotient;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::poly::{MPoly, exponent};

/// A quotient of coprime polynomials over Z whose denominator has a positive leading coefficient.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RatFun {
    numerator: MPoly,
    denominator: MPoly,
}

impl RatFun {
    pub(crate) fn new(numerator: &MPoly, denominator: &MPoly) -> Result<Self> {
        if denominator.is_zero() {
            return Err(Error::division_by_zero());
        }
        let (_, numerator, denominator) = numerator.gcd_cofactors(denominator);
        Ok(Self::from_coprime(numerator, denominator))
    }

    /// The quotient of polynomials that are known to have no common factor, not even an integer one.
    pub(crate) fn from_coprime(numerator: MPoly, denominator: MPoly) -> Self {
        match denominator.leading_coefficient().is_negative() {
            true => Self { numerator: -&numerator, denominator: -&denominator },
            false => Self { numerator, denominator },
        }
    }

    pub(crate) fn zero() -> Self {
        MPoly::zero().into()
    }

    pub(crate) fn one() -> Self {
        MPoly::one().into()
    }

    pub(crate) fn integer(value: impl Into<Integer>) -> Self {
        MPoly::constant(value).into()
    }

    pub(crate) fn variable(variable: usize) -> Self {
        MPoly::variable(variable).into()
    }

    pub(crate) fn numerator(&self) -> &MPoly {
        &self.numerator
    }

    pub(crate) fn denominator(&self) -> &MPoly {
        &self.denominator
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub(crate) fn as_integer(&self) -> Option<&Integer> {
        self.numerator.as_constant().filter(|_| self.denominator.is_one())
    }

    pub(crate) fn as_rational(&self) -> Option<Rational> {
        Some(Rational::new_raw(self.numerator.as_constant()?.clone(), self.denominator.as_constant()?.clone()))
    }

    pub(crate) fn contains(&self, variable: usize) -> bool {
        self.numerator.contains(variable) || self.denominator.contains(variable)
    }

    /// The variables that occur, in ascending order.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.numerator.width().max(self.denominator.width())).filter(|&variable| self.contains(variable))
    }

    pub(crate) fn inv(&self) -> Result<Self> {
        if self.is_zero() {
            return Err(Error::division_by_zero());
        }
        Ok(Self::from_coprime(self.denominator.clone(), self.numerator.clone()))
    }

    pub(crate) fn div(&self, divisor: &Self) -> Result<Self> {
        Ok(self * &divisor.inv()?)
    }

    pub(crate) fn pow(&self, exponent: i64) -> Result<Self> {
        let power = |poly: &MPoly| poly.pow(exponent.unsigned_abs());
        let power = Self { numerator: power(&self.numerator), denominator: power(&self.denominator) };
        if exponent < 0 { power.inv() } else { Ok(power) }
    }

    /// The function at `variable + by`.
    pub(crate) fn shift(&self, variable: usize, by: &Integer) -> Self {
        Self { numerator: self.numerator.shift(variable, by), denominator: self.denominator.shift(variable, by) }
    }

    pub(crate) fn derivative(&self, variable: usize) -> Self {
        let (top, bottom) = (&self.numerator, &self.denominator);
        let (_, radical, slope) = bottom.gcd_cofactors(&bottom.derivative(variable));
        quotient(&(&(&top.derivative(variable) * &radical) - &(top * &slope)), &(bottom * &radical))
    }

    /// The function with `value` in place of the variable; undefined at a pole.
    pub(crate) fn substitute(&self, variable: usize, value: &Self) -> Result<Self> {
        if !self.contains(variable) {
            return Ok(self.clone());
        }
        if self.denominator.is_one() && value.denominator.is_one() {
            return Ok(self.numerator.substitute(variable, &value.numerator).into());
        }
        let degree = self.numerator.degree(variable).max(self.denominator.degree(variable));
        let homogenised = |poly: &MPoly| {
            let mut weight = value.denominator.pow((degree - poly.degree(variable)).into());
            poly.coefficients_in(variable).iter().rev().fold(MPoly::zero(), |sum, coefficient| {
                let sum = &(&sum * &value.numerator) + &(coefficient * &weight);
                weight = &weight * &value.denominator;
                sum
            })
        };
        Self::new(&homogenised(&self.numerator), &homogenised(&self.denominator))
    }

    /// The function with each variable `v` replaced by `target(v)`, for a one-to-one `target`.
    pub(crate) fn rename(&self, target: impl Fn(usize) -> usize) -> Self {
        Self::from_coprime(self.numerator.rename(&target), self.denominator.rename(&target))
    }

    /// The integer `m` and the function `self - m` that is the same for all integer translates of `self`.
    pub(crate) fn split_integer_part(&self) -> (Integer, Self) {
        let (monomial, weight) = (self.denominator.monomial(0), self.denominator.leading_coefficient());
        let part = num_integer::Integer::div_floor(&coefficient(&self.numerator, monomial), weight);
        let numerator = &self.numerator - &self.denominator.scale(&part);
        (part, Self { numerator, denominator: self.denominator.clone() })
    }
}

/// The coefficient of one monomial.
pub(super) fn coefficient(poly: &MPoly, monomial: &[u32]) -> Integer {
    let matches = |own: &[u32]| (0..own.len().max(monomial.len())).all(|v| exponent(own, v) == exponent(monomial, v));
    poly.terms().find(|(own, _)| matches(own)).map_or(Integer::ZERO, |(_, c)| c.clone())
}

impl From<MPoly> for RatFun {
    fn from(numerator: MPoly) -> Self {
        Self { numerator, denominator: MPoly::one() }
    }
}

impl From<Rational> for RatFun {
    fn from(value: Rational) -> Self {
        let (numerator, denominator) = value.into_raw();
        Self { numerator: MPoly::constant(numerator), denominator: MPoly::constant(denominator) }
    }
}

/// Henrici's method (Knuth, The Art of Computer Programming 2, 4.5.1): only a common factor of the denominators can
/// cancel.
impl Add for &RatFun {
    type Output = RatFun;
    fn add(self, other: Self) -> RatFun {
        if self.denominator.is_one() && other.denominator.is_one() {
            return (&self.numerator + &other.numerator).into();
        }
        let (common, left, right) = self.denominator.gcd_cofactors(&other.denominator);
        let sum = &(&self.numerator * &right) + &(&other.numerator * &left);
        if sum.is_zero() {
            return RatFun::zero();
        }
        let (_, numerator, common) = sum.gcd_cofactors(&common);
        RatFun::from_coprime(numerator, &(&left * &right) * &common)
    }
}

impl Sub for &RatFun {
    type Output = RatFun;
    fn sub(self, other: Self) -> RatFun {
        if self.denominator.is_one() && other.denominator.is_one() {
            return (&self.numerator - &other.numerator).into();
        }
        self + &-other
    }
}

impl Neg for &RatFun {
    type Output = RatFun;
    fn neg(self) -> RatFun {
        RatFun { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }
}

impl Mul for &RatFun {
    type Output = RatFun;
    fn mul(self, other: Self) -> RatFun {
        if self.is_zero() || other.is_zero() || self.denominator.is_one() && other.denominator.is_one() {
            return (&self.numerator * &other.numerator).into();
        }
        let (_, a, d) = self.numerator.gcd_cofactors(&other.denominator);
        let (_, c, b) = other.numerator.gcd_cofactors(&self.denominator);
        RatFun::from_coprime(&a * &c, &b * &d)
    }
}

impl std::iter::Sum for RatFun {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        let (whole, mut level): (Vec<Self>, Vec<Self>) = summands.partition(|f| f.denominator.is_one());
        level.push(whole.into_iter().map(|f| f.numerator).sum::<MPoly>().into());
        while level.len() > 1 {
            level = level.chunks(2).map(|pair| pair.get(1).map_or_else(|| pair[0].clone(), |b| &pair[0] + b)).collect();
        }
        level.swap_remove(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn arithmetic_agrees_with_cross_multiplication() {
        let mut rng = Rng::new(7);
        for _ in 0..300 {
            let [a, b, c, d, g] = [(); 5].map(|()| MPoly::random(&mut rng, 3, 3, 2, 4));
            let (b, d) = (&b * &g, &d * &g);
            let (Ok(x), Ok(y)) = (RatFun::new(&a, &b), RatFun::new(&c, &d)) else { continue };
            assert_eq!(Ok(&x + &y), RatFun::new(&(&(&a * &d) + &(&c * &b)), &(&b * &d)));
            assert_eq!(Ok(&x * &y), RatFun::new(&(&a * &c), &(&b * &d)));
            assert_eq!(&x - &x, RatFun::zero());
            assert_eq!(x.substitute(1, &(&RatFun::variable(1) + &RatFun::integer(3))), Ok(x.shift(1, &3.into())));
            assert_eq!((&x + &RatFun::integer(rng.between(-9, 9))).split_integer_part().1, x.split_integer_part().1);
        }
    }
}
