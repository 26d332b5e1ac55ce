//! Polynomials prepared for evaluation at eight points at once.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::arith::lanes::{Factor, Lanes, Pack, SUM_CAPACITY, flatten, vectorized};
use crate::arith::{ResidueTable, Zp};
use crate::context::{Limit, enforce_limit, paced};
use crate::poly::{MPoly, exponent};

/// Polynomials in a main variable whose coefficients are evaluated in the other variables. They share one table of
/// monomials.
pub(crate) struct PackedPolys {
    /// Each monomial after 1 is an earlier one times a power of a variable.
    monomials: Vec<(usize, usize, u32)>,
    /// Each term's monomial and coefficient, grouped by polynomial and then by power of the main variable.
    terms: Vec<u32>,
    coefficients: ResidueTable,
    /// Where each group starts in `terms`, and where each polynomial starts among the groups.
    groups: Vec<usize>,
    starts: Vec<usize>,
}

/// The table of monomials as a tree: a monomial and a power of a later variable lead to their product.
#[derive(Default)]
struct Tree {
    monomials: Vec<(usize, usize, u32)>,
    numbers: BTreeMap<(usize, usize, u32), usize>,
    /// For each variable, its first powers up to a gap; most monomials are among them.
    powers: Vec<Vec<usize>>,
}

impl Tree {
    /// The place in the table of the monomial without its main variable.
    #[inline]
    fn number(&mut self, monomial: &[u32], main: usize) -> usize {
        monomial.iter().enumerate().filter(|&(v, &e)| e > 0 && v != main).fold(0, |prefix, (variable, &e)| {
            let known = self.powers.get(variable).and_then(|powers| powers.get(e as usize - 1));
            known.copied().filter(|_| prefix == 0).unwrap_or_else(|| self.search(prefix, variable, e))
        })
    }

    #[inline(never)]
    fn search(&mut self, prefix: usize, variable: usize, e: u32) -> usize {
        let lower = self.numbers.range((prefix, variable, 0)..=(prefix, variable, e)).next_back();
        let (mut number, reached) = lower.map_or((prefix, 0), |(key, &number)| (number, key.2));
        if reached < e {
            self.monomials.push((number, variable, e - reached));
            number = self.monomials.len();
            self.numbers.insert((prefix, variable, e), number);
        }
        self.powers.resize(self.powers.len().max(variable + 1), Vec::new());
        if prefix == 0 && self.powers[variable].len() + 1 == e as usize {
            self.powers[variable].push(number);
        }
        number
    }
}

impl PackedPolys {
    pub(crate) fn new<'a>(polys: impl IntoIterator<Item = &'a MPoly>, main: usize) -> Self {
        Self::from_list(&Vec::from_iter(polys), main)
    }

    fn from_list(polys: &[&MPoly], main: usize) -> Self {
        let count = polys.iter().map(|poly| poly.len()).sum();
        let (mut terms, mut coefficients) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let (mut groups, mut starts) = (Vec::with_capacity(polys.len() + 1), Vec::with_capacity(polys.len() + 1));
        let (mut tree, mut order) = (Tree::default(), Vec::new());
        starts.push(0);
        for poly in paced(polys.iter()) {
            let (first, degree) = (groups.len(), poly.degree(main) as usize);
            groups.push(terms.len());
            if degree == 0 {
                terms.extend(poly.terms().rev().map(|(monomial, _)| tree.number(monomial, main) as u32));
                coefficients.extend(poly.coefficients().iter().rev());
            } else {
                enforce_limit(Limit::Degree, degree as u64);
                enforce_limit(Limit::ResultBytes, ((first + degree + 1) * size_of::<Pack>()) as u64);
                order.clear();
                order.extend(poly.terms().rev());
                order.sort_by_key(|(monomial, _)| exponent(monomial, main));
                for &(monomial, c) in &order {
                    groups.resize(first + exponent(monomial, main) as usize + 1, terms.len());
                    terms.push(tree.number(monomial, main) as u32);
                    coefficients.push(c);
                }
            }
            starts.push(groups.len());
        }
        enforce_limit(Limit::ResultBytes, (groups.len() * size_of::<Pack>()) as u64);
        groups.push(terms.len());
        enforce_limit(Limit::Terms, tree.monomials.len() as u64);
        Self { monomials: tree.monomials, terms, coefficients: ResidueTable::new(&coefficients), groups, starts }
    }

    /// The multiplications of one evaluation.
    pub(crate) fn cost(&self) -> u64 {
        (self.monomials.len() + self.terms.len() + self.groups.len()) as u64
    }

    /// The terms of the `i`-th polynomial.
    #[inline(always)]
    pub(crate) fn length(&self, i: usize) -> usize {
        self.groups[self.starts[i + 1]] - self.groups[self.starts[i]]
    }

    /// For a prime of the sequence, or a random one of that size.
    pub(crate) fn reduce(&self, field: Zp) -> PackedValues<'_> {
        PackedValues { terms: self.reduce_terms(field), values: vec![Pack::ZERO; self.groups.len() - 1] }
    }

    /// As [`Self::reduce`], for a caller that has its own place for the values.
    pub(crate) fn reduce_terms(&self, field: Zp) -> PackedTerms<'_> {
        PackedTerms {
            polys: self,
            field,
            residues: self.coefficients.reduce(&field).into(),
            monomials: vec![Pack::ONE; self.monomials.len() + 1],
            factors: vec![Factor::ZERO; self.monomials.len() + 1],
        }
    }
}

/// [`PackedPolys`] modulo a prime, with their monomials at the last point.
#[derive(Clone)]
pub(crate) struct PackedTerms<'a> {
    polys: &'a PackedPolys,
    field: Zp,
    residues: Arc<Vec<Pack>>,
    monomials: Vec<Pack>,
    factors: Vec<Factor>,
}

impl PackedTerms<'_> {
    /// Moves to a point, indexed by variable; the main variable's entry is not read, and missing ones are 0.
    #[inline(always)]
    pub(crate) fn move_to(&mut self, f: impl Lanes, point: &[Pack]) {
        for (i, &(parent, variable, power)) in self.polys.monomials.iter().enumerate() {
            let factor = f.pow(point.get(variable).copied().unwrap_or_default(), power.into());
            self.monomials[i + 1] = if parent == 0 { factor } else { f.mul(self.monomials[parent], factor) };
        }
        for (factor, &monomial) in self.factors.iter_mut().zip(&self.monomials) {
            *factor = f.factor(monomial);
        }
    }

    /// The value of the `i`-th polynomial where the main variable is 0.
    #[inline(always)]
    pub(crate) fn value(&self, f: impl Lanes, i: usize) -> Pack {
        self.group(f, self.polys.starts[i])
    }

    #[inline(always)]
    fn group(&self, f: impl Lanes, group: usize) -> Pack {
        let range = self.polys.groups[group]..self.polys.groups[group + 1];
        let (terms, residues) = (&self.polys.terms[range.clone()], &flatten(&self.residues)[range]);
        let constants = usize::from(terms.first() == Some(&0));
        let mut value = Pack::splat(if constants == 1 { residues[0] } else { 0 });
        for (terms, residues) in terms[constants..].chunks(SUM_CAPACITY).zip(residues[constants..].chunks(SUM_CAPACITY))
        {
            let mut sum = f.start_sum(value);
            for (&m, &c) in terms.iter().zip(residues) {
                sum = f.accumulate_factors(sum, self.factors[m as usize], f.factor(Pack::splat(c)));
            }
            value = f.finish_sum(sum);
        }
        value
    }
}

/// [`PackedPolys`] modulo a prime, with their coefficients at the last point.
#[derive(Clone)]
pub(crate) struct PackedValues<'a> {
    terms: PackedTerms<'a>,
    values: Vec<Pack>,
}

impl PackedValues<'_> {
    /// Moves to a point, indexed by variable; the main variable's entry is not read.
    pub(crate) fn move_to(&mut self, point: &[Pack]) {
        let field = self.terms.field;
        evaluate(&field, self, point);
    }

    /// The coefficients of the `i`-th polynomial in the main variable, constant term first.
    #[inline(always)]
    pub(crate) fn coefficients(&self, i: usize) -> &[Pack] {
        &self.values[self.terms.polys.starts[i]..self.terms.polys.starts[i + 1]]
    }
}

vectorized! {
    fn evaluate(field as f, packed: &mut PackedValues, point: &[Pack]) {
        packed.terms.move_to(f, point);
        for (group, value) in packed.values.iter_mut().enumerate() {
            *value = packed.terms.group(f, group);
        }
    }
}
