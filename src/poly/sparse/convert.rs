//! Other forms of a sparse polynomial: dense in one variable, deflated, and evaluated.

use super::{MPoly, Terms, exponent};
use crate::arith::{Integer, Zp};
use crate::context::{Limit, checkpoint, checkpoint_before, enforce_limit, paced, paced_vec};
use crate::poly::{Integers, Poly};

impl MPoly {
    /// The dense polynomial in this variable.
    pub(crate) fn from_dense(variable: usize, dense: Poly<Integer>) -> Self {
        let (mut terms, mut monomial) = (Terms::with_capacity(variable + 1, dense.len()), vec![0; variable + 1]);
        for (power, coefficient) in dense.into_coefficients().into_iter().enumerate().rev() {
            monomial[variable] = power as u32;
            terms.push(&monomial, coefficient);
        }
        terms.finish()
    }

    /// The dense form, if no other variable occurs.
    pub(crate) fn to_dense(&self, variable: usize) -> Option<Poly<Integer>> {
        (self.is_constant() || self.only_variable() == Some(variable)).then(|| self.dense_image(variable, &[]))
    }

    /// The variable, if exactly one occurs.
    pub(crate) fn only_variable(&self) -> Option<usize> {
        let last = self.width.checked_sub(1)?;
        self.monomial(0)[..last].iter().all(|&e| e == 0).then_some(last)
    }

    /// The one variable that the polynomials contain, or 0 if they are constant; none if they contain several.
    pub(crate) fn sole_variable(polys: &[&Self]) -> Option<usize> {
        let variable = polys.iter().map(|f| f.width.saturating_sub(1)).max().unwrap_or(0);
        polys.iter().all(|f| f.is_constant() || f.only_variable() == Some(variable)).then_some(variable)
    }

    /// The dense polynomial in one variable that is left when every other variable `v` is `point[v]`.
    pub(crate) fn dense_image(&self, variable: usize, point: &[Integer]) -> Poly<Integer> {
        enforce_limit(Limit::Degree, self.degree(variable).into());
        let mut dense = paced_vec((0..self.degree(variable) + 1).map(|_| Integer::ZERO));
        for (monomial, coefficient) in self.terms() {
            checkpoint();
            let others = monomial.iter().enumerate().filter(|&(v, &e)| v != variable && e > 0);
            let value = others.fold(Integer::ONE, |value, (v, &e)| value * point[v].pow(e.into()));
            dense[exponent(monomial, variable) as usize].add_mul(coefficient, &value);
        }
        Poly::new(dense, &Integers)
    }

    /// The value of each term at a point modulo a word. The point has a coordinate for every variable.
    pub(crate) fn term_values(&self, ring: &Zp, point: &[u64]) -> Vec<u64> {
        let mut values: Vec<u64> = self.coefficients.iter().map(|c| ring.reduce(c)).collect();
        multiply_by_monomials(ring, &mut values, &self.exponents, &point[..self.width]);
        values
    }

    /// The value of each monomial at a point modulo a word.
    pub(crate) fn monomial_values(&self, ring: &Zp, point: &[u64]) -> Vec<u64> {
        let mut values = vec![1; self.len()];
        multiply_by_monomials(ring, &mut values, &self.exponents, &point[..self.width]);
        values
    }

    /// The least exponent of each variable: the largest monomial that divides the polynomial.
    pub(crate) fn monomial_content(&self) -> Vec<u32> {
        checkpoint_before(self.exponents.len());
        let mut least = if self.is_zero() { Vec::new() } else { self.monomial(self.len() - 1).to_vec() };
        if least.iter().any(|&e| e > 0) {
            self.terms().for_each(|(monomial, _)| least.iter_mut().zip(monomial).for_each(|(m, &e)| *m = e.min(*m)));
        }
        least
    }

    /// Replaces each `strides[v]` with its gcd with the exponents of the variable `v`.
    pub(crate) fn refine_strides(&self, strides: &mut [u32]) {
        for (v, stride) in strides.iter_mut().enumerate().take(self.width) {
            checkpoint_before(self.exponents.len());
            for &e in self.exponents.iter().skip(v).step_by(self.width).rev() {
                *stride = num_integer::gcd(*stride, e);
                if *stride == 1 {
                    break;
                }
            }
        }
    }

    /// The polynomial with each exponent `e` of a variable `v` replaced by `map(v, e)`, which increases with `e`.
    pub(crate) fn map_exponents(mut self, map: impl Fn(usize, u32) -> u32) -> Self {
        for monomial in paced(self.exponents.chunks_mut(self.width.max(1))) {
            monomial.iter_mut().enumerate().for_each(|(v, e)| *e = map(v, *e));
        }
        Terms(self).finish()
    }
}

fn multiply_by_monomials(ring: &Zp, values: &mut [u64], exponents: &[u32], point: &[u64]) {
    for (v, &x) in point.iter().enumerate().filter(|&(_, &x)| x != 1) {
        let column = exponents.iter().skip(v).step_by(point.len());
        let degree = column.clone().copied().max().unwrap_or(0) as usize;
        if degree > 8 * values.len() {
            values.iter_mut().zip(column).for_each(|(value, &e)| *value = ring.mul(*value, ring.pow(x, e.into())));
        } else if degree > 0 {
            let powers = ring.powers(x, degree + 1);
            values.iter_mut().zip(column).for_each(|(value, &e)| *value = ring.mul(*value, powers[e as usize]));
        }
    }
}
