//! The gamma function and Hurwitz's zeta function by the Euler-Maclaurin formula, with the remainder bound of
//! Johansson, Rigorous high-precision computation of the Hurwitz zeta function and its derivatives, 2015.

use super::{Ball, Complex};
use crate::arith::{Integer, Rational};
use crate::context::checkpoint;

/// An argument is moved to the right by at most this much more than the precision needs.
const LONGEST_SHIFT: i64 = 100_000;
/// Zeta values further to the left are not enclosed, since the precision that they need grows with the distance.
const MOST_GROWTH: i64 = 500;

/// The tangent numbers 1, 2, 16, ..., by the recurrence of Brent and Harvey (2011).
fn tangent_numbers(count: usize) -> Vec<Integer> {
    let mut numbers = vec![Integer::ONE; count];
    for k in 1..count {
        numbers[k] = &numbers[k - 1] * Integer::from(k);
    }
    for k in 1..count {
        checkpoint();
        for j in k..count {
            numbers[j] = &numbers[j - 1] * Integer::from(j - k) + &numbers[j] * Integer::from(j - k + 2);
        }
    }
    numbers
}

/// `bernoulli(2k) / (2k)!` for `k` from 1 to `count`, not in lowest terms.
fn bernoulli_quotients(count: usize) -> Vec<Rational> {
    let mut factorial = Integer::ONE;
    let quotient = |(k, tangent): (u64, Integer)| {
        factorial *= Integer::from(((2 * k - 1) * (2 * k - 2)).max(1));
        let below = &(((&Integer::ONE << (2 * k)) - Integer::ONE) * &factorial) << (2 * k);
        Rational::new_raw(if k % 2 == 1 { tangent } else { -tangent }, below)
    };
    (1..).zip(tangent_numbers(count)).map(quotient).collect()
}

impl Complex {
    /// How far to the right the number must be moved for its real part to pass `least`.
    fn distance_to(&self, least: i64) -> Option<i64> {
        let gap = (-self).plus(least).re;
        if gap.is_negative() {
            return Some(0);
        }
        gap.ceiling().to_i64().filter(|&distance| distance <= least + LONGEST_SHIFT)
    }

    /// The sum of `bernoulli(2k)/(2k)! (s+1)...(s+2k-2) w^(1-2k)` at `w = self`, and a bound of the remainder.
    fn corrections(&self, s: &Self) -> Option<(Self, Ball)> {
        let (precision, inverse) = (self.precision(), self.inv()?);
        let (count, square) = (precision as i64 / 6 + 2, &inverse * &inverse);
        let (mut sum, mut power, mut rising) = (Self::integer(0, precision), inverse, Self::integer(1, precision));
        for (k, quotient) in (1..).zip(bernoulli_quotients(count as usize)) {
            checkpoint();
            if k > 1 {
                (power, rising) = (&power * &square, &(&rising * &s.plus(2 * k - 3)) * &s.plus(2 * k - 2));
            }
            sum = &sum + &(&(&rising * &power) * &Self::rational(&quotient, precision));
        }
        // The bound has `4 / (2 pi)^(2 count)`.
        let decay = Self::from(self.re.clone()).times(6).powi(1 - 2 * count)?;
        Some((sum, (&rising * &decay).bound()))
    }

    /// The sum of `(self + j)^(-s)` over `j >= 0` for a real `s`, continued analytically; `order` is `s` if that is an
    /// integer. For `s = 1` it is minus the digamma function.
    pub(crate) fn hurwitz_zeta(&self, s: &Ball, order: Option<i64>) -> Option<Self> {
        // For a negative `s` the terms grow, and cancel.
        let growth = if s.is_negative() { (-s).ceiling().to_i64().filter(|&size| size <= MOST_GROWTH)? + 1 } else { 0 };
        let precision = self.precision() + growth as u64 * u64::from(self.precision().ilog2() + 2);
        let value = self.with_precision(precision).shifted_zeta(&s.with_precision(precision), order)?;
        Some(value.with_precision(self.precision()))
    }

    fn shifted_zeta(&self, s: &Ball, order: Option<i64>) -> Option<Self> {
        let (precision, s) = (self.precision(), Self::from(s.clone()));
        // The remainder bound needs `s + 2 count > 1`.
        if !s.plus(precision as i64 / 3).re.is_positive() {
            return None;
        }
        let power = |x: &Self| order.map_or_else(|| x.pow(&-&s), |order| x.powi(-order));
        let shift = self.distance_to(precision as i64 / 2 + 4)?;
        let mut sum = Self::integer(0, precision);
        for j in 0..shift {
            checkpoint();
            sum = &sum + &power(&self.plus(j))?;
        }
        let w = self.plus(shift);
        let (last, (corrections, error)) = (power(&w)?, w.corrections(&s)?);
        let integral = if order == Some(1) { -&w.log()? } else { (&last * &w).div(&s.plus(-1))? };
        let rest = &(&integral + &last.doubled(-1)) + &(&(&last * &s) * &corrections);
        let error = &error * &(&power(&w.re.clone().into())? * &s).bound();
        Some((&sum + &rest).widened(&error, self.is_real()))
    }

    /// By Stirling's series.
    pub(crate) fn gamma(&self) -> Option<Self> {
        let precision = self.precision();
        let shift = self.distance_to(precision as i64 / 2 + 4)?;
        let (w, one) = (self.plus(shift), Self::integer(1, precision));
        let (corrections, error) = w.corrections(&Self::integer(0, precision))?;
        let logarithm = &(&(&(&w - &one.doubled(-1)) * &w.log()?) - &w) + &corrections;
        let value = &logarithm.widened(&error, self.is_real()).exp()? * &Self::pi(precision).doubled(1).sqrt()?;
        value.div(&(0..shift).fold(one, |product, j| &product * &self.plus(j)))
    }

    /// The sum of `self^j / j^s` over `j >= 1`, for a real `s >= 0` and well inside the unit circle.
    pub(crate) fn polylog(&self, s: &Ball, order: Option<i64>) -> Option<Self> {
        let precision = self.precision();
        let gap = &Ball::integer(1, precision) - &self.bound();
        if !gap.is_positive() || gap.magnitude() < -4 || !(s.is_positive() || s.is_zero()) {
            return None;
        }
        // Powers of a rectangle grow wider than those of a disc, so the radius is accounted for at the end.
        let (x, size, s) = (self.midpoint(), self.bound(), Self::from(s.clone()));
        let (mut sum, mut power, mut tail) = (Self::integer(0, precision), x.clone(), size.clone());
        let mut j = 0i64;
        while !tail.is_zero() && tail.magnitude() > size.magnitude() - precision as i64 {
            checkpoint();
            j += 1;
            let base = Self::integer(j, precision);
            sum = &sum + &power.div(&order.map_or_else(|| base.pow(&s), |order| base.powi(order))?)?;
            (power, tail) = ((&power * &x).midpoint(), &tail * &size);
        }
        let rounding = (&size * &Ball::integer(j, precision)).doubled(4 - precision as i64);
        let error = (&(&tail + &rounding) + &(self - &x).bound()).div(&gap)?;
        Some(sum.widened(&error, self.is_real()))
    }
}
