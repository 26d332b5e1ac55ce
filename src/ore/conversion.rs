//! From the differential equation of a series to the recurrence of its coefficients, and back. The operator `x D` acts
//! on the coefficient of `x^n` as the factor `n`. The variable keeps its number.

use super::closure::zero_operator;
use super::{Action, Operator};
use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint, paced, paced_vec};
use crate::poly::MPoly;
use crate::ratfun::{RatFun, clear_denominators};

impl Operator {
    /// The coefficients times their least common denominator. Unlike [`Self::primitive`], this keeps a common factor,
    /// at whose zeros a recurrence says nothing.
    pub(crate) fn without_denominators(&self) -> Vec<MPoly> {
        clear_denominators(self.coefficients()).0
    }

    /// The recurrence for the coefficients of every Laurent series that solves this differential operator. It holds at
    /// all integers, with the coefficients 0 below the order of the series. Its first and last coefficient are not 0,
    /// and the last has a positive leading term.
    pub(crate) fn to_recurrence(&self) -> Result<Self> {
        let (x, coefficients) = (self.variable(), self.primitive());
        // The term x^j D^i brings in the coefficient of x^(n + i - j).
        let mut terms = Vec::new();
        for (c, i) in coefficients.iter().zip(0i64..) {
            terms.extend(c.parts_in(x).into_iter().map(|(j, part)| (i - i64::from(j), i, part)));
        }
        let offsets = || terms.iter().map(|(offset, ..)| *offset);
        let (lowest, highest) = offsets().min().zip(offsets().max()).ok_or_else(zero_operator)?;
        check_limit(Limit::Degree, (highest - lowest) as u64)?;
        let mut sums = paced_vec((lowest..highest + 1).map(|_| MPoly::zero()));
        for (offset, i, part) in terms {
            checkpoint();
            let (place, n) = (offset - lowest, MPoly::variable(x));
            let falling = (0..i).fold(part, |product, t| &product * &(&n + &MPoly::constant(place - t)));
            sums[place as usize] = &sums[place as usize] + &falling;
        }
        let content = paced(sums.iter()).fold(Integer::ZERO, |content, c| content.gcd(&c.content()));
        let is_negative = sums[sums.len() - 1].leading_coefficient().is_negative();
        let divisor = RatFun::integer(if is_negative { -content } else { content });
        Ok(Self::recurrence(&sums, x).scale(&divisor.inv()?))
    }

    /// The differential operator that takes the sum of `a(n) x^n` to the sum of `b(n) x^(n+r)`, if this recurrence of
    /// order `r`, [without denominators](Self::without_denominators), takes `a` to `b`. Both sums run over Z.
    pub(crate) fn to_differential(&self) -> Result<Self> {
        if self.is_zero() {
            return Err(zero_operator());
        }
        let (x, order) = (self.variable(), self.order());
        let mut sums: Vec<MPoly> = Vec::new();
        for (i, c) in self.without_denominators().iter().enumerate() {
            // Newton's expansion of c(n - i) in falling factorials of n, which are the operators x^j D^j.
            let mut rest = c.shift(x, &-Integer::from(i));
            check_limit(Limit::Degree, rest.degree(x).into())?;
            sums.resize(sums.len().max(rest.degree(x) as usize + 1), MPoly::zero());
            for (j, sum) in sums.iter_mut().enumerate() {
                checkpoint();
                let weight = rest.substitute(x, &MPoly::constant(j));
                rest = (&rest - &weight).exact_div(&(&MPoly::variable(x) - &MPoly::constant(j)));
                *sum = &*sum + &(&weight * &MPoly::variable_power(x, (order - i + j) as u32));
            }
        }
        Ok(Self::new(Action::Derivative, x, sums))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn the_two_actions_agree_on_laurent_polynomials() {
        let mut rng = Rng::new(8);
        for _ in 0..30 {
            let recurrence = Operator::new(Action::Shift, 0, (0..3).map(|_| MPoly::random(&mut rng, 2, 3, 2, 3)));
            if recurrence.coefficients().first().is_none_or(RatFun::is_zero) {
                continue;
            }
            let values: Vec<i64> = (0..5).map(|_| rng.between(-4, 4)).collect();
            let a = |n: i64| RatFun::integer(usize::try_from(n + 2).ok().and_then(|i| values.get(i)).map_or(0, |&a| a));
            let b = |n: i64| -> RatFun {
                let terms = recurrence.coefficients().iter().zip(n..);
                terms.map(|(c, m)| &c.substitute(0, &RatFun::integer(n)).unwrap() * &a(m)).sum()
            };
            let series = |a: &dyn Fn(i64) -> RatFun, shift: usize| -> RatFun {
                (-6..4).map(|n| &a(n) * &RatFun::variable(0).pow(n + shift as i64).unwrap()).sum()
            };
            let differential = recurrence.to_differential().unwrap();
            assert_eq!(differential.apply(&series(&a, 0)), series(&b, recurrence.order()));

            let back = differential.to_recurrence().unwrap();
            if back.order() == recurrence.order() {
                assert_eq!(back.primitive(), recurrence.primitive());
            }
            assert_eq!(back.to_differential().unwrap().primitive(), differential.primitive());
        }
    }
}
