//! Powers of sparse polynomials.

use super::{MPoly, Terms, exponent};
use crate::arith::lanes::slices;
use crate::arith::{Integer, prime};
use crate::context::{Limit, checkpoint, enforce_limit};
use crate::poly::dense::miller;
use crate::poly::integral::{enforce_dense_size, norm_log2};
use crate::poly::{Integers, PowMethod};

/// The recurrence saves work from this exponent.
const RECURRENCE_EXPONENT: u64 = 6;
/// A power in one variable is held densely if it may have a term for so many cells.
const DENSE_CELLS_PER_TERM: u64 = 4;
/// Below this many terms, a rough prediction is good enough.
const ROUGH_TERMS: u64 = 1 << 12;

/// `binomial(n + k, k)`, or the largest word if that is less.
fn multisets(n: u64, k: u64) -> u64 {
    let next = |count: u64, i: u64| {
        u64::try_from(u128::from(count) * u128::from(n.max(k).saturating_add(i)) / u128::from(i)).ok()
    };
    (1..=n.min(k)).try_fold(1, next).unwrap_or(u64::MAX)
}

impl MPoly {
    /// The power; `0^0 = 1`. Its size is predicted, and checked against the limits, before any work.
    pub(crate) fn pow(&self, exponent: u64) -> Self {
        self.pow_with(exponent, PowMethod::Auto)
    }

    /// The power by a chosen method.
    pub(crate) fn pow_with(&self, exponent: u64, method: PowMethod) -> Self {
        match exponent {
            0 => return Self::one(),
            _ if exponent == 1 || self.is_zero() => return self.clone(),
            _ => self.enforce_power_exponents(exponent),
        }
        if self.len() == 1 {
            return self.leading_power(exponent, self.coefficients[0].pow(exponent));
        }
        let terms = self.enforce_power_size(exponent);
        if let Some(v) = self.only_variable()
            && u64::from(self.degree(v)) * exponent <= DENSE_CELLS_PER_TERM * terms
        {
            return Self::from_dense(v, self.dense_image(v, &[]).pow_with(exponent, method, &Integers));
        }
        match method {
            PowMethod::Squaring => (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
                let square = &power * &power;
                if exponent >> bit & 1 == 1 { &square * self } else { square }
            }),
            PowMethod::Auto if exponent < RECURRENCE_EXPONENT => {
                (1..exponent).fold(self.clone(), |power, _| &power * self)
            }
            _ => self.power_by_recurrence(exponent, method),
        }
    }

    /// Ends the call if a power of this polynomial, which is not 0, would pass a limit. Else bounds its terms.
    pub(crate) fn enforce_power_size(&self, exponent: u64) -> u64 {
        let terms = self.power_terms(exponent);
        enforce_limit(Limit::Terms, terms);
        enforce_dense_size(terms, (exponent as f64 * norm_log2(&self.coefficients)) as u64);
        terms
    }

    pub(super) fn enforce_power_exponents(&self, exponent: u64) {
        enforce_limit(
            Limit::Exponent,
            exponent.saturating_mul(self.exponents.iter().copied().max().unwrap_or(0).into()),
        );
    }

    /// The power of the leading monomial, with this coefficient.
    pub(super) fn leading_power(&self, exponent: u64, coefficient: Integer) -> Self {
        Self::term(&self.monomial(0).iter().map(|&e| e * exponent as u32).collect::<Vec<_>>(), coefficient)
    }

    /// A bound on the terms of a power: the least of the multisets of terms, and of the points in a box and in a simplex
    /// around the exponents.
    pub(super) fn power_terms(&self, exponent: u64) -> u64 {
        let choices = multisets(exponent, self.len() as u64 - 1);
        if choices <= ROUGH_TERMS && self.only_variable().is_none() {
            return choices;
        }
        let (least, variables) = (self.monomial_content(), self.independent_variables());
        let mut reduced = self.clone().map_exponents(|v, e| e - least[v]);
        let mut strides = vec![0; self.width];
        reduced.refine_strides(&mut strides);
        reduced = reduced.map_exponents(|v, e| e / strides[v].max(1));
        let side = |&v: &usize| exponent.saturating_mul(reduced.degree(v).into()).saturating_add(1);
        let total = |monomial: &[u32]| variables.iter().map(|&v| u64::from(super::exponent(monomial, v))).sum::<u64>();
        let degree = reduced.terms().map(|(monomial, _)| total(monomial)).max().unwrap_or(0);
        let simplex = multisets(degree.saturating_mul(exponent), variables.len() as u64);
        choices.min(simplex).min(variables.iter().map(side).fold(1, u64::saturating_mul))
    }

    /// Variables whose exponents determine the others, in the polynomial and in its powers.
    fn independent_variables(&self) -> Vec<usize> {
        let (field, mut pivots) = (prime(0), Vec::<(usize, Vec<u64>)>::new());
        for (monomial, _) in self.terms().skip(1) {
            checkpoint();
            let mut row: Vec<u64> =
                monomial.iter().zip(self.monomial(0)).map(|(&e, &f)| field.sub(e.into(), f.into())).collect();
            for (v, pivot) in &pivots {
                let factor = field.neg(row[*v]);
                slices::add_multiple(&field, &mut row, factor, pivot);
            }
            if let Some((v, inverse)) = row.iter().enumerate().find_map(|(v, &x)| Some((v, field.inv(x)?))) {
                slices::scale(&field, &mut row, inverse);
                pivots.push((v, row));
            }
        }
        pivots.into_iter().map(|(v, _)| v).collect()
    }

    /// Miller's recurrence on the coefficients in one variable, from the highest power down. Only the powers that can
    /// occur are visited (Monagan and Pearce, Sparse polynomial powering using heaps, 2012).
    fn power_by_recurrence(&self, n: u64, method: PowMethod) -> Self {
        // Each step divides by the leading coefficient, so that should be short.
        let top_terms = |v: usize| {
            let degree = self.degree(v);
            self.terms().filter(|(monomial, _)| exponent(monomial, v) == degree).count()
        };
        let variable = (0..self.width).min_by_key(|&v| top_terms(v)).expect("a sum of terms has a variable");
        let parts = self.parts_in(variable);
        let (degree, leading) = &parts[0];
        let last = u64::from(degree - parts[parts.len() - 1].0) * n;
        // The non-zero coefficients with their distances from the top, and for each part the next one that it meets.
        let (mut power, mut next) = (vec![(0, leading.pow_with(n, method))], vec![0; parts.len()]);
        loop {
            checkpoint();
            let reach = |j: usize| power.get(next[j]).map(|(k, _)| k + u64::from(degree - parts[j].0));
            let Some(k) = (1..parts.len()).filter_map(reach).min().filter(|&k| k <= last) else { break };
            let meeting: Vec<usize> = (1..parts.len()).filter(|&j| reach(j) == Some(k)).collect();
            let summands = meeting.into_iter().map(|j| {
                next[j] += 1;
                let weight = miller::weight(n as i64, (degree - parts[j].0) as usize, k as usize);
                &parts[j].1.scale(&weight) * &power[next[j] - 1].1
            });
            let coefficient = super::geobucket::sum(summands).exact_div(&leading.scale(&k.into()));
            power.extend((!coefficient.is_zero()).then_some((k, coefficient)));
        }
        let mut terms = Terms::with_capacity(self.width, power.iter().map(|(_, part)| part.len()).sum());
        let mut monomial = vec![0; self.width];
        for (k, mut part) in power {
            for (i, coefficient) in std::mem::take(&mut part.coefficients).into_iter().enumerate() {
                monomial.iter_mut().enumerate().for_each(|(v, e)| *e = exponent(part.monomial(i), v));
                monomial[variable] = (u64::from(*degree) * n - k) as u32;
                terms.push(&monomial, coefficient);
            }
        }
        if (0..variable).any(|v| self.contains(v)) { terms.sum() } else { terms.finish() }
    }
}
