//! Polynomials prepared for evaluation at eight points at once.

use std::collections::BTreeMap;

use crate::arith::lanes::{Lanes, Pack, vectorized};
use crate::arith::{Integer, Zp};
use crate::context::{Limit, enforce_limit};
use crate::poly::MPoly;

/// Polynomials in a main variable whose coefficients are evaluated in the other variables. They share one table of
/// monomials.
pub(crate) struct PackedPolys {
    /// Each monomial after 1 is an earlier one times a power of a variable.
    monomials: Vec<(usize, usize, u32)>,
    /// Each term's monomial and coefficient, grouped by polynomial and then by power of the main variable.
    terms: Vec<(usize, Integer)>,
    /// Where each group starts in `terms`, and where each polynomial starts among the groups.
    groups: Vec<usize>,
    starts: Vec<usize>,
}

impl PackedPolys {
    pub(crate) fn new<'a>(polys: impl IntoIterator<Item = &'a MPoly>, main: usize) -> Self {
        let mut packed = Self { monomials: Vec::new(), terms: Vec::new(), groups: vec![0], starts: vec![0] };
        let mut numbers = BTreeMap::new();
        for poly in polys {
            for coefficient in poly.coefficients_in(main) {
                for (monomial, c) in coefficient.terms().rev() {
                    let number = packed.number(monomial, &mut numbers);
                    packed.terms.push((number, c.clone()));
                }
                packed.groups.push(packed.terms.len());
            }
            packed.starts.push(packed.groups.len() - 1);
            enforce_limit(Limit::ResultBytes, (packed.groups.len() * size_of::<Pack>()) as u64);
        }
        packed
    }

    /// The place of a monomial in the table, which is kept as a tree: `numbers` leads from a monomial and a power of
    /// a later variable to their product.
    fn number(&mut self, monomial: &[u32], numbers: &mut BTreeMap<(usize, usize, u32), usize>) -> usize {
        monomial.iter().enumerate().filter(|&(_, &e)| e > 0).fold(0, |prefix, (variable, &e)| {
            let lower = numbers.range((prefix, variable, 0)..=(prefix, variable, e)).next_back();
            let (parent, reached) = lower.map_or((prefix, 0), |(key, &number)| (number, key.2));
            if reached == e {
                return parent;
            }
            self.monomials.push((parent, variable, e - reached));
            numbers.insert((prefix, variable, e), self.monomials.len());
            self.monomials.len()
        })
    }

    /// The multiplications of one evaluation.
    pub(crate) fn cost(&self) -> u64 {
        (self.monomials.len() + self.terms.len() + self.groups.len()) as u64
    }

    pub(crate) fn reduce(&self, field: Zp) -> PackedValues<'_> {
        PackedValues {
            polys: self,
            field,
            terms: self.terms.iter().map(|(monomial, c)| (*monomial, field.reduce(c))).collect(),
            monomials: vec![Pack::ONE; self.monomials.len() + 1],
            values: vec![Pack::ZERO; self.groups.len() - 1],
        }
    }
}

/// [`PackedPolys`] modulo a prime, with their coefficients at the last point.
#[derive(Clone)]
pub(crate) struct PackedValues<'a> {
    polys: &'a PackedPolys,
    field: Zp,
    terms: Vec<(usize, u64)>,
    monomials: Vec<Pack>,
    values: Vec<Pack>,
}

impl PackedValues<'_> {
    /// Moves to a point, indexed by variable; the main variable's entry is not read.
    pub(crate) fn move_to(&mut self, point: &[Pack]) {
        let field = self.field;
        evaluate(&field, self, point);
    }

    /// The coefficients of the `i`-th polynomial in the main variable, constant term first.
    #[inline(always)]
    pub(crate) fn coefficients(&self, i: usize) -> &[Pack] {
        &self.values[self.polys.starts[i]..self.polys.starts[i + 1]]
    }
}

vectorized! {
    fn evaluate(field as f, packed: &mut PackedValues, point: &[Pack]) {
        for (i, &(parent, variable, power)) in packed.polys.monomials.iter().enumerate() {
            let factor = f.pow(point[variable], power.into());
            packed.monomials[i + 1] = if parent == 0 { factor } else { f.mul(packed.monomials[parent], factor) };
        }
        for (value, group) in packed.values.iter_mut().zip(packed.polys.groups.windows(2)) {
            *value = match packed.terms[group[0]..group[1]] {
                [(0, c)] => Pack::splat(c),
                ref terms => f.dot(Pack::ZERO, terms.iter().map(|&(m, c)| (packed.monomials[m], Pack::splat(c)))),
            };
        }
    }
}
