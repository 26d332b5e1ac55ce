//! Products of gamma functions, and when they are rational.

use std::collections::BTreeMap;

use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::expr::Expr;
use crate::ratfun::{Factored, RatFun};

/// Non-zero exponents by argument, each with the factor of the input that it came from, if any.
#[derive(Clone, Debug, Default)]
pub(super) struct Gammas(BTreeMap<RatFun, (i64, Option<Expr>)>);

/// A product of gammas as `rational * base^index * rest`, where only `rational` contains the index.
pub(super) struct Split {
    pub(super) rational: Factored,
    pub(super) base: Factored,
    pub(super) rest: Gammas,
}

impl Gammas {
    pub(super) fn push(&mut self, argument: RatFun, exponent: i64, source: Option<&Expr>) {
        checkpoint();
        let (earlier, source) = self.0.remove(&argument).unwrap_or_else(|| (0, source.cloned()));
        if earlier + exponent != 0 {
            self.0.insert(argument, (earlier + exponent, source));
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&RatFun, i64)> {
        self.0.iter().map(|(argument, (exponent, _))| (argument, *exponent))
    }

    /// Multiplies by a power of another product.
    pub(super) fn mul(&mut self, other: &Self, power: i64) {
        other.0.iter().for_each(|(argument, (e, source))| self.push(argument.clone(), e * power, source.as_ref()));
    }

    pub(super) fn pow(&self, power: i64) -> Result<Self> {
        for (_, exponent) in self.iter() {
            check_limit(Limit::Exponent, exponent.unsigned_abs().saturating_mul(power.unsigned_abs()))?;
        }
        let mut product = Self::default();
        product.mul(self, power);
        Ok(product)
    }

    /// The product at `index + 1` over the product itself.
    pub(super) fn shift_quotient(&self, index: usize) -> Self {
        let mut quotient = Self::default();
        for (argument, (exponent, source)) in self.0.iter().filter(|(argument, _)| argument.contains(index)) {
            quotient.push(argument.shift(index, &Integer::ONE), *exponent, source.as_ref());
            quotient.push(argument.clone(), -exponent, source.as_ref());
        }
        quotient
    }

    /// A factor of the input that one of the gammas came from.
    pub(super) fn first_source(&self) -> Option<&Expr> {
        self.0.values().find_map(|(_, source)| source.as_ref())
    }

    /// A rational function and a product with at most one argument in each class modulo the integers, whose product
    /// is this one. No argument may be an integer below 1.
    pub(super) fn cancel(&self) -> Result<(Factored, Self)> {
        let mut classes: BTreeMap<RatFun, BTreeMap<Integer, _>> = BTreeMap::new();
        for (argument, (exponent, source)) in &self.0 {
            checkpoint();
            let (position, class) = argument.split_integer_part();
            classes.entry(class).or_default().insert(position, (argument, *exponent, source.as_ref()));
        }
        let (mut rational, mut rest) = (Factored::one(), Self::default());
        for members in classes.values() {
            // Going down, the gammas above are moved onto the next member.
            let (mut carried, mut above) = (0, None);
            for (position, &(argument, exponent, _)) in members.iter().rev() {
                if let Some(above) = above.replace(position).filter(|_| carried != 0) {
                    rational *= &Factored::rising_factorial(argument, &(above - position))?.pow(carried)?;
                }
                carried += exponent;
            }
            members.values().take(1).for_each(|&(lowest, _, source)| rest.push(lowest.clone(), carried, source));
        }
        Ok((rational, rest))
    }

    /// Removes an index, if the product is rational times geometric at its integer values.
    ///
    /// `gamma(m*k + c)` is `gamma(c)` times a rising factorial, which Gauss's multiplication formula and reflection
    /// turn into `m^(m*k)` and rising factorials of length `k`. Those must cancel.
    pub(super) fn split_off(&self, index: usize) -> Result<Option<Split>> {
        let mut split = Split { rational: Factored::one(), base: Factored::one(), rest: Self::default() };
        let (mut at_index, mut at_zero) = (Self::default(), Self::default());
        for (argument, &(exponent, ref source)) in &self.0 {
            let slope = &argument.shift(index, &Integer::ONE) - argument;
            let Some(slope) = slope.as_integer().and_then(Integer::to_i64) else { return Ok(None) };
            check_limit(Limit::Degree, slope.unsigned_abs())?;
            let mut start = argument - &(&RatFun::integer(slope) * &RatFun::variable(index));
            if let Some(start_value) = start.as_integer().filter(|_| slope != 0).cloned() {
                // Reflecting such a gamma would exchange the integers where it is finite for those where it is not.
                if slope < 0 {
                    return Ok(None);
                }
                let lift = (Integer::ONE - start_value).max(Integer::ZERO);
                split.rational *= &Factored::rising_factorial(argument, &lift)?.pow(-exponent)?;
                start = &start + &RatFun::integer(lift);
            }
            split.rest.push(start.clone(), exponent, source.as_ref());
            split.base *= &Factored::integer(slope).pow(slope)?.pow(exponent)?;
            let first = if slope < 0 { &RatFun::one() - &start } else { start };
            for j in 0..slope.abs() {
                let x = (&first + &RatFun::integer(j)).div(&RatFun::integer(slope.abs()))?;
                at_index.push(&x + &RatFun::variable(index), slope.signum() * exponent, source.as_ref());
                at_zero.push(x, -slope.signum() * exponent, source.as_ref());
            }
        }
        let (rational, left) = at_index.cancel()?;
        if !left.0.is_empty() {
            return Ok(None);
        }
        let (of_rest, rest) = split.rest.cancel()?;
        Ok(Some(Split {
            rational: split.rational * &rational * &at_zero.cancel()?.0 * &of_rest,
            base: split.base,
            rest,
        }))
    }
}
