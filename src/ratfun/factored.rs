//! Rational functions as products of irreducible polynomials.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Mul, MulAssign};

use num_traits::{One, Zero};

use super::RatFun;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Limit, Result, check_limit, checkpoint, enforce_limit, parallel_map};
use crate::poly::MPoly;

/// A rational number times non-zero powers of irreducible, primitive polynomials with positive leading coefficients.
/// The form is unique; zero has no factors.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Factored {
    unit: Rational,
    factors: BTreeMap<MPoly, i64>,
}

impl Factored {
    pub(crate) fn zero() -> Self {
        Rational::zero().into()
    }

    pub(crate) fn one() -> Self {
        Rational::one().into()
    }

    pub(crate) fn integer(value: impl Into<Integer>) -> Self {
        Rational::from(value.into()).into()
    }

    /// The power of a polynomial that is known to be irreducible, primitive and of positive leading coefficient.
    pub(crate) fn prime_power(factor: MPoly, exponent: i64) -> Self {
        let mut power = Self::one();
        power.push(factor, exponent);
        power
    }

    pub(crate) fn variable(variable: usize) -> Self {
        Self::prime_power(MPoly::variable(variable), 1)
    }

    /// Multiplies by a [`Self::prime_power`].
    pub(crate) fn push(&mut self, factor: MPoly, exponent: i64) {
        if exponent == 0 || self.is_zero() {
            return;
        }
        checkpoint();
        match self.factors.entry(factor) {
            Entry::Vacant(entry) => _ = entry.insert(exponent),
            Entry::Occupied(entry) if *entry.get() == -exponent => _ = entry.remove(),
            Entry::Occupied(entry) => *entry.into_mut() += exponent,
        }
    }

    pub(crate) fn unit(&self) -> &Rational {
        &self.unit
    }

    pub(crate) fn factors(&self) -> impl Iterator<Item = (&MPoly, i64)> + Clone {
        self.factors.iter().map(|(factor, &exponent)| (factor, exponent))
    }

    /// The exponent of an irreducible polynomial.
    pub(crate) fn valuation(&self, factor: &MPoly) -> i64 {
        self.factors.get(factor).copied().unwrap_or(0)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.unit.is_zero()
    }

    pub(crate) fn is_one(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_one)
    }

    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        self.factors.is_empty().then_some(&self.unit)
    }

    pub(crate) fn contains(&self, variable: usize) -> bool {
        self.factors.keys().any(|factor| factor.contains(variable))
    }

    /// The variables that occur, in no order and with repeats.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        self.factors.keys().flat_map(MPoly::variables)
    }

    /// The numerator's degree in a variable less the denominator's.
    pub(crate) fn degree(&self, variable: usize) -> i64 {
        self.factors().fold(0, |sum, (factor, e)| sum.saturating_add(i64::from(factor.degree(variable)) * e))
    }

    /// The product of the powers that pass the test, without the unit.
    pub(crate) fn filter(&self, keep: impl Fn(&MPoly, i64) -> bool) -> Self {
        let factors = self.factors().filter(|&(factor, e)| keep(factor, e)).map(|(factor, e)| (factor.clone(), e));
        Self { unit: Rational::one(), factors: factors.collect() }
    }

    pub(crate) fn numerator(&self) -> Self {
        Self { unit: self.unit.numer().clone().into(), ..self.filter(|_, e| e > 0) }
    }

    pub(crate) fn denominator(&self) -> Self {
        let factors = self.factors().filter(|&(_, e)| e < 0).map(|(factor, e)| (factor.clone(), -e));
        Self { unit: self.unit.denom().clone().into(), factors: factors.collect() }
    }

    /// The power; `0^0` is 1.
    pub(crate) fn pow(&self, exponent: i64) -> Result<Self> {
        if exponent == 1 {
            return Ok(self.clone());
        }
        if exponent < 0 && self.is_zero() {
            return Err(Error::division_by_zero());
        }
        let size = exponent.unsigned_abs();
        let unit = Rational::new_raw(self.unit.numer().pow(size), self.unit.denom().pow(size));
        let mut power = Self::from(if exponent < 0 { unit.recip() } else { unit });
        for (factor, e) in self.factors() {
            check_limit(Limit::Exponent, e.unsigned_abs().saturating_mul(size))?;
            power.push(factor.clone(), e * exponent);
        }
        Ok(power)
    }

    pub(crate) fn div(&self, divisor: &Self) -> Result<Self> {
        Ok(divisor.pow(-1)? * self)
    }

    /// The function at `variable + by`. A shift keeps a factor irreducible, and keeps its leading term.
    pub(crate) fn shift(&self, variable: usize, by: i64) -> Self {
        let by = Integer::from(by);
        let factors = self.factors().map(|(factor, e)| (factor.shift(variable, &by), e));
        Self { unit: self.unit.clone(), factors: factors.collect() }
    }

    /// The function with `value` in place of the variable; undefined if a factor of the denominator vanishes.
    pub(crate) fn substitute(&self, variable: usize, value: &RatFun) -> Result<Self> {
        let mut image = Self { unit: self.unit.clone(), ..self.filter(|factor, _| !factor.contains(variable)) };
        for (factor, e) in self.factors().filter(|(factor, _)| factor.contains(variable)) {
            image *= &Self::from(&RatFun::from(factor.clone()).substitute(variable, value)?).pow(e)?;
        }
        Ok(image)
    }

    /// The numerator, multiplied out.
    pub(crate) fn expand_numerator(&self) -> MPoly {
        let powers = self.factors().filter(|&(_, e)| e > 0).map(|(factor, e)| factor.pow(e.unsigned_abs()));
        let mut level: Vec<MPoly> = powers.collect();
        // A balanced tree suits dense products; with several variables it is cheaper to multiply by one small factor.
        let variable = level.first().and_then(MPoly::only_variable);
        while level.len() > 2 && variable.is_some() && level.iter().all(|power| power.only_variable() == variable) {
            checkpoint();
            level = level.chunks(2).map(|pair| pair.get(1).map_or_else(|| pair[0].clone(), |b| &pair[0] * b)).collect();
        }
        level.iter().fold(MPoly::constant(self.unit.numer().clone()), |product, power| {
            checkpoint();
            &product * power
        })
    }

    /// The least common multiple of two polynomials whose unit is 1.
    pub(crate) fn lcm(&self, other: &Self) -> Self {
        let mut multiple = self.clone();
        other.factors().for_each(|(factor, e)| multiple.push(factor.clone(), (e - self.valuation(factor)).max(0)));
        multiple
    }

    pub(crate) fn expand(&self) -> RatFun {
        RatFun::from_coprime(self.expand_numerator(), self.denominator().expand_numerator())
    }

    /// The greatest `g` for which every non-zero item over `g` is a polynomial over Z; 1 if all are zero.
    pub(crate) fn common_factor<'a>(items: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut items = items.into_iter().filter(|item| !item.is_zero());
        let Some(first) = items.next() else { return Self::one() };
        let mut common = first.clone();
        for item in items {
            checkpoint();
            common.unit = Rational::new_raw(
                common.unit.numer().gcd(item.unit.numer()),
                common.unit.denom().lcm(item.unit.denom()),
            );
            common.factors.retain(|factor, e| {
                *e = item.valuation(factor).min(*e);
                *e != 0
            });
            for (factor, e) in item.factors().filter(|&(_, e)| e < 0) {
                common.factors.entry(factor.clone()).or_insert(e);
            }
        }
        common
    }

    /// Moves into this product every factor of its denominator that divides the polynomial, and returns the rest.
    pub(crate) fn cancel(&mut self, mut poly: MPoly) -> MPoly {
        // Few factors divide, and on a large polynomial the trials are worth threads.
        const PARALLEL_TERMS: usize = 5_000;
        let tried = Vec::from_iter(self.factors().filter(|_| poly.len() >= PARALLEL_TERMS));
        let verdicts = parallel_map(tried.len(), |i| tried[i].1 < 0 && poly.checked_div(tried[i].0).is_some());
        let mut verdicts = verdicts.into_iter();
        self.factors.retain(|factor, e| {
            let may_divide = verdicts.next().unwrap_or(true);
            while may_divide
                && *e < 0
                && let Some(quotient) = poly.checked_div(factor)
            {
                (poly, *e) = (quotient, *e + 1);
            }
            *e != 0
        });
        poly
    }

    /// The sum. Only what the summands do not have in common is multiplied out and factored.
    pub(crate) fn sum(summands: &[Self]) -> Result<Self> {
        if let [only] = summands {
            return Ok(only.clone());
        }
        let mut common = Self::common_factor(summands);
        let cofactors = summands.iter().map(|summand| Ok(summand.div(&common)?.expand_numerator()));
        let rest = common.cancel(cofactors.sum::<Result<MPoly>>()?);
        Ok(common * &Self::from(&rest))
    }

    /// `x (x + 1) ... (x + length - 1)`, and for a negative length `1 / ((x - 1) ... (x + length))`.
    pub(crate) fn rising_factorial(x: &RatFun, length: &Integer) -> Result<Self> {
        if length.is_zero() {
            return Ok(Self::one());
        }
        let count = length.abs().to_i64().unwrap_or(i64::MAX);
        check_limit(Limit::Degree, count.unsigned_abs())?;
        let first = if length.is_negative() { -count } else { 0 };
        let tops = (first..first + count).map(|j| x.numerator() + &x.denominator().scale(&j.into()));
        let mut product = Self::from(x.denominator()).pow(-count)?;
        if x.as_rational().is_some() {
            enforce_limit(Limit::IntegerBits, count.unsigned_abs() * u64::from(count.max(1).ilog2()));
            product *= &Self::integer(Integer::product(tops.map(|top| top.leading_coefficient().clone())));
        } else {
            for top in tops {
                checkpoint();
                product *= &Self::from(&top);
            }
        }
        if length.is_negative() { product.pow(-1) } else { Ok(product) }
    }
}

impl From<Rational> for Factored {
    fn from(unit: Rational) -> Self {
        Self { unit, factors: BTreeMap::new() }
    }
}

impl From<&MPoly> for Factored {
    fn from(poly: &MPoly) -> Self {
        if let Some(constant) = poly.as_constant() {
            return Self::integer(constant.clone());
        }
        let (content, factors) = poly.factor();
        Self { unit: content.into(), factors: factors.into_iter().map(|(factor, e)| (factor, e.into())).collect() }
    }
}

impl From<&RatFun> for Factored {
    fn from(function: &RatFun) -> Self {
        let (mut product, below) = (Self::from(function.numerator()), Self::from(function.denominator()));
        product.unit /= below.unit;
        below.factors.into_iter().for_each(|(factor, e)| product.push(factor, -e));
        product
    }
}

impl MulAssign<&Factored> for Factored {
    fn mul_assign(&mut self, other: &Self) {
        if other.is_zero() {
            *self = Self::zero();
        } else if !other.unit.is_one() {
            self.unit *= &other.unit;
        }
        other.factors().for_each(|(factor, e)| self.push(factor.clone(), e));
    }
}

impl Mul<&Factored> for Factored {
    type Output = Self;
    fn mul(mut self, other: &Self) -> Self {
        self *= other;
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn agrees_with_expanded_arithmetic() {
        let mut rng = Rng::new(8);
        for _ in 0..200 {
            let [a, b, c, d, g] = [(); 5].map(|()| MPoly::random(&mut rng, 2, 3, 2, 3));
            let (Ok(x), Ok(y)) = (RatFun::new(&a, &(&b * &g)), RatFun::new(&c, &(&d * &g))) else { continue };
            let (p, q) = (Factored::from(&x), Factored::from(&y));
            assert_eq!((p.clone() * &q).expand(), &x * &y);
            assert_eq!(p.shift(1, -2), Factored::from(&x.shift(1, &(-2).into())));
            assert_eq!(Factored::sum(&[p, q]), Ok(Factored::from(&(&x + &y))));
        }
    }
}
