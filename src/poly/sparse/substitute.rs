//! A polynomial seen in one of its variables: coefficients, derivative, shift and substitution.

use std::cmp::Reverse;

use super::{MPoly, Terms, exponent};
use crate::arith::Integer;
use crate::context::{Limit, checkpoint, enforce_limit, paced_vec, parallel_map};
use crate::poly::{Integers, Ring};

/// A large polynomial is shifted in batches of so many lines; a batch with so many terms is shared between threads.
const SHIFT_BATCH: usize = 32;
const PARALLEL_SHIFT_TERMS: usize = 16 * SHIFT_BATCH;

impl MPoly {
    /// The coefficient of `variable^power`.
    pub(crate) fn coefficient_of(&self, variable: usize, power: u32) -> Self {
        self.lower(variable, |e, c| (e == power).then(|| (0, c.clone())))
    }

    /// The coefficients of `variable^0` up to the degree.
    pub(crate) fn coefficients_in(&self, variable: usize) -> Vec<Self> {
        enforce_limit(Limit::Degree, self.degree(variable).into());
        let mut parts = paced_vec((0..=self.degree(variable)).map(|_| Terms::new(self.width)));
        let mut lowered = vec![0; self.width.max(variable + 1)];
        for (monomial, coefficient) in self.terms() {
            lowered[..self.width].copy_from_slice(monomial);
            let power = std::mem::take(&mut lowered[variable]);
            parts[power as usize].push(&lowered[..self.width], coefficient.clone());
        }
        paced_vec(parts.into_iter().map(Terms::finish))
    }

    /// The sum of `coefficients[i] * variable^i`, for coefficients that are free of the variable.
    pub(crate) fn from_coefficients_in(variable: usize, coefficients: &[Self]) -> Self {
        let mut raised = vec![0; coefficients.iter().map(Self::width).fold(variable + 1, usize::max)];
        let mut sum = Terms::new(raised.len());
        for (power, part) in coefficients.iter().enumerate().rev() {
            for (monomial, coefficient) in part.terms() {
                raised.iter_mut().enumerate().for_each(|(v, e)| *e = exponent(monomial, v));
                raised[variable] = power as u32;
                sum.push(&raised, coefficient.clone());
            }
        }
        sum.sum()
    }

    pub(crate) fn derivative(&self, variable: usize) -> Self {
        self.lower(variable, |e, c| e.checked_sub(1).map(|lower| (lower, c * Integer::from(e))))
    }

    /// Rewrites or drops each term, given its power of the variable; the terms must keep their order.
    fn lower(&self, variable: usize, rewrite: impl Fn(u32, &Integer) -> Option<(u32, Integer)>) -> Self {
        let mut lowered = vec![0; self.width.max(variable + 1)];
        let mut terms = Terms::new(lowered.len());
        for (monomial, coefficient) in self.terms() {
            if let Some((power, coefficient)) = rewrite(exponent(monomial, variable), coefficient) {
                lowered[..self.width].copy_from_slice(monomial);
                lowered[variable] = power;
                terms.push(&lowered, coefficient);
            }
        }
        terms.finish()
    }

    /// The non-zero coefficients in one variable with their powers, the highest first.
    pub(crate) fn parts_in(&self, variable: usize) -> Vec<(u32, Self)> {
        let power = |i: usize| exponent(self.monomial(i), variable);
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by_key(|&i| Reverse(power(i)));
        let mut lowered = vec![0; self.width.max(variable + 1)];
        let part = |run: &[usize]| {
            let mut terms = Terms::with_capacity(self.width, run.len());
            for &i in run {
                lowered[..self.width].copy_from_slice(self.monomial(i));
                lowered[variable] = 0;
                terms.push(&lowered[..self.width], self.coefficients[i].clone());
            }
            (power(run[0]), terms.finish())
        };
        order.chunk_by(|&i, &j| power(i) == power(j)).map(part).collect()
    }

    /// The polynomial at `variable + by`: a Taylor shift for each monomial in the other variables.
    pub(crate) fn shift(&self, variable: usize, by: &Integer) -> Self {
        if by.is_zero() || !self.contains(variable) {
            return self.clone();
        }
        enforce_limit(Limit::Degree, self.degree(variable).into());
        let others = |i: usize| (&self.monomial(i)[..variable], &self.monomial(i)[variable + 1..]);
        let is_last = variable + 1 == self.width;
        let mut order: Vec<usize> = (0..self.len()).collect();
        if !is_last {
            order.sort_by_key(|&i| Reverse(others(i)));
        }
        let (mut shifted, mut monomial) = (Terms::with_capacity(self.width, self.len() + 1), vec![0; self.width]);
        let shift_line = |run: &[usize]| {
            let mut dense = paced_vec((0..self.monomial(run[0])[variable] + 1).map(|_| Integer::ZERO));
            run.iter().for_each(|&i| dense[self.monomial(i)[variable] as usize] = self.coefficients[i].clone());
            Integers.poly_shift(&mut dense, by);
            dense
        };
        for batch in Vec::from_iter(order.chunk_by(|&i, &j| others(i) == others(j))).chunks(SHIFT_BATCH) {
            let is_large = batch.iter().map(|run| run.len()).sum::<usize>() >= PARALLEL_SHIFT_TERMS;
            let mut lines = parallel_map(if is_large { batch.len() } else { 0 }, |i| shift_line(batch[i])).into_iter();
            for run in batch {
                monomial.copy_from_slice(self.monomial(run[0]));
                for (power, coefficient) in
                    lines.next().unwrap_or_else(|| shift_line(run)).into_iter().enumerate().rev()
                {
                    monomial[variable] = power as u32;
                    shifted.push(&monomial, coefficient);
                }
                shifted.enforce_size();
            }
        }
        if is_last { shifted.finish() } else { shifted.sum() }
    }

    /// The polynomial with `value` in place of the variable, by Horner's rule over the powers that occur.
    pub(crate) fn substitute(&self, variable: usize, value: &Self) -> Self {
        if !self.contains(variable) {
            return self.clone();
        }
        let times_power = |sum: &Self, gap: u32| if gap == 1 { sum * value } else { sum * &value.pow(gap.into()) };
        let horner = self.parts_in(variable).into_iter().reduce(|(above, sum), (power, part)| {
            checkpoint();
            (power, &times_power(&sum, above - power) + &part)
        });
        horner.map_or_else(Self::zero, |(power, sum)| if power == 0 { sum } else { times_power(&sum, power) })
    }

    /// The polynomial with each variable `v` replaced by the variable `target(v)`.
    pub(crate) fn rename(&self, target: impl Fn(usize) -> usize) -> Self {
        let moves: Vec<(usize, usize)> = self.variables().map(|v| (v, target(v))).collect();
        let mut renamed = vec![0; moves.iter().map(|&(_, to)| to + 1).max().unwrap_or(0)];
        let mut sum = Terms::with_capacity(renamed.len(), self.len());
        for (monomial, coefficient) in self.terms() {
            renamed.fill(0);
            moves.iter().for_each(|&(from, to)| renamed[to] += monomial[from]);
            sum.push(&renamed, coefficient.clone());
        }
        sum.sum()
    }
}
