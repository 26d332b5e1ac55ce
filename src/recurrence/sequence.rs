//! One solution of a recurrence, and whether it is a sum of hypergeometric terms.

use super::abramov::rational_solutions;
use super::cluzeau_van_hoeij::algebraic_families;
use super::equation::{N, past_roots, twisted};
use super::product_term::{ProductTerm, at, past_factors};
use super::van_hoeij::{Family, families};
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::poly::{MPoly, Ring};
use crate::ratfun::algebraic::{Extension, echelon};
use crate::ratfun::{Factored, RatFun, RatFuns};

/// The `y` with `sum of c_i * y(n+i) = sum of the sides` for `n >= first`, where neither `c_0` nor `c_r` vanishes.
#[derive(Clone)]
pub(super) struct Sequence {
    /// The trivial extension.
    pub(super) base: Extension,
    pub(super) coefficients: Vec<MPoly>,
    /// Dissimilar and not algebraic, with the anchor `first`.
    pub(super) sides: Vec<ProductTerm>,
    pub(super) first: i64,
    /// `y(first), ..., y(first + r - 1)`.
    pub(super) values: Vec<RatFun>,
}

/// The value that follows a window of `r` values, from the right side at the window's first index.
pub(super) fn next_value(coefficients: &[MPoly], index: i64, window: &[RatFun], side: RatFun) -> Result<RatFun> {
    let weight = |i: usize| RatFun::from(coefficients[i].substitute(N, &MPoly::constant(index)));
    let known: RatFun = window.iter().enumerate().map(|(i, y)| &weight(i) * y).sum();
    (&side - &known).div(&weight(window.len()))
}

/// The terms of a solution, with a common anchor; or `None`, which proves that there are none.
pub(super) type Terms = Option<Vec<ProductTerm>>;

impl Sequence {
    /// The same sequence from a later index.
    pub(super) fn advanced(&self, first: i64) -> Result<Self> {
        check_limit(Limit::RangeLength, first.abs_diff(self.first))?;
        let mut later = self.clone();
        for index in self.first..first {
            checkpoint();
            let side = later.sides.iter().map(ProductTerm::first_value).sum::<Result<RatFun>>()?;
            later.values.push(next_value(&self.coefficients, index, &later.values, side)?);
            later.values.remove(0);
            later.sides = later.sides.iter().map(|side| side.anchored(index + 1)).collect::<Result<_>>()?;
        }
        Ok(Self { first, ..later })
    }

    /// A hypergeometric solution for the right side, and the solution of the homogeneous recurrence that is left.
    /// The operator keeps similar terms similar, so `None` proves that no sum of such terms solves the recurrence.
    pub(super) fn split_particular(&self) -> Result<Option<(Vec<ProductTerm>, Self)>> {
        let mut terms = Vec::new();
        for side in &self.sides {
            let Some(term) = similar_solution(&self.coefficients, side)? else { return Ok(None) };
            terms.push(term);
        }
        let first = past_roots(terms.iter().map(|term| term.rational.denominator()), N, self.first)?;
        let mut rest = Self { sides: Vec::new(), ..self.advanced(first)? };
        for term in &mut terms {
            *term = term.anchored(first)?;
            let values = term.values(rest.values.len())?;
            rest.values.iter_mut().zip(values).for_each(|(y, value)| *y = &*y - &value);
        }
        Ok(Some((terms, rest)))
    }

    /// The classes of solutions of the homogeneous recurrence that need no algebraic numbers.
    pub(super) fn families(&self) -> Result<Vec<Family>> {
        families(&self.coefficients, N, &self.base)
    }

    /// The solution of a homogeneous recurrence with these [`Self::families`], as a sum of hypergeometric terms.
    pub(super) fn combination(&self, rational: &[Family]) -> Result<Terms> {
        if let Some(terms) = self.combination_of(rational)? {
            return Ok(Some(terms));
        }
        match algebraic_families(&self.coefficients, N, &self.base, rational)? {
            algebraic if algebraic.is_empty() => Ok(None),
            algebraic => self.combination_of(&[rational, &algebraic].concat()),
        }
    }

    /// Solutions that agree at `r` consecutive regular indices are equal.
    fn combination_of(&self, families: &[Family]) -> Result<Terms> {
        let anchor = families.iter().try_fold(self.first, |first, family| past_factors(&family.ratio, first))?;
        let (mut basis, mut columns) = (Vec::new(), Vec::new());
        for (number, Family { field, ratio, polys }) in families.iter().enumerate() {
            for (poly, power) in polys.iter().flat_map(|poly| (0..field.degree() as u32).map(move |t| (poly, t))) {
                let rational = field.mul(&poly.clone().into(), &MPoly::variable_power(field.generator(), power).into());
                let term = ProductTerm { field: field.clone(), rational, kernel: ratio.clone(), anchor };
                columns.push(term.values(self.values.len())?);
                basis.push((number, term));
            }
        }
        columns.push(self.advanced(anchor)?.values);
        let mut rows = (0..self.values.len()).map(|i| columns.iter().map(|c| c[i].clone()).collect()).collect();
        let pivots = echelon(&RatFuns, &mut rows).ok_or_else(Error::division_by_zero)?;
        if pivots.contains(&basis.len()) {
            return Ok(None);
        }
        let used = pivots.iter().zip(&rows).map(|(&pivot, row)| (&basis[pivot], &row[basis.len()]));
        let used: Vec<_> = used.filter(|(_, weight)| !weight.is_zero()).collect();
        let classes = used.chunk_by(|(a, _), (b, _)| a.0 == b.0);
        let sum = |class: &[(&(usize, ProductTerm), &RatFun)]| {
            class[0].0.1.with(class.iter().map(|((_, term), weight)| &term.rational * weight).sum())
        };
        // A sum without terms still tells from where it holds.
        let zero = ProductTerm { field: self.base.clone(), rational: RatFun::zero(), kernel: Factored::one(), anchor };
        Ok(Some(classes.map(sum).chain(used.is_empty().then_some(zero)).collect()))
    }

    /// The sequence as a sum of hypergeometric terms; `families` are its own.
    pub(super) fn terms(&self, families: &[Family]) -> Result<Terms> {
        let Some((particular, rest)) = self.split_particular()? else { return Ok(None) };
        let Some(mut terms) = rest.combination(families)? else { return Ok(None) };
        let anchor = terms[0].anchor;
        for term in particular {
            terms.insert(0, term.anchored(anchor)?);
        }
        Ok(Some(terms))
    }

    /// The value at the first index, even for the order 0.
    pub(super) fn first_value(&self) -> Result<RatFun> {
        match self.values.first() {
            Some(value) => Ok(value.clone()),
            None => {
                let side = self.sides.iter().map(ProductTerm::first_value).sum::<Result<RatFun>>()?;
                side.div(&at(&self.coefficients[0].clone().into(), self.first)?)
            }
        }
    }
}

/// A solution that is a rational multiple of the right side, which is not algebraic. It may have poles after the
/// anchor.
pub(super) fn similar_solution(coefficients: &[MPoly], side: &ProductTerm) -> Result<Option<ProductTerm>> {
    let (operator, weight) = twisted(coefficients, &side.kernel, &Factored::one(), N)?;
    let solutions = rational_solutions(&operator, &(&side.rational * &weight.into()), N)?;
    Ok(solutions.particular.map(|rational| side.with(rational)))
}
