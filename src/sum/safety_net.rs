//! The comparison of an answer with direct summation at small points. It is no proof and no source of cases: a
//! mismatch is an internal error.

use num_traits::Zero;

use super::answer::{Case, SumForm, SumRecurrence};
use super::problem::Problem;
use super::relations::holds;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::expr::{Expr, balanced_sum};

/// The values of each symbol that are tried, by the number of symbols.
const SIDES: [i64; 4] = [1, 6, 4, 2];
/// Longer ranges, and problems with larger numbers in them, are not added up.
const LONGEST_RANGE: i64 = 100;

/// Values for the integer symbols, and fractions without small relations for the parameters.
pub(super) struct Point<'a> {
    pub(super) problem: &'a Problem,
    pub(super) integers: Vec<Integer>,
}

/// What is known of a value: `Err` that there is none, and `Ok(None)` nothing.
pub(super) type Known = Result<Option<Rational>>;

impl Point<'_> {
    fn symbol(&self, name: &str) -> Option<Rational> {
        let v = self.problem.names.meanings().iter().position(|meaning| meaning.as_symbol() == Some(name))?;
        let generic = || Rational::new((17 + 12 * v * v).into(), (1009 + 210 * v).into());
        Some(self.integers.get(v).map_or_else(generic, |value| value.clone().into()))
    }

    pub(super) fn value(&self, expr: &Expr) -> Known {
        expr.evaluate(&|name| self.symbol(name))
    }

    /// Whether all relations hold; `None` if that is not known.
    pub(super) fn satisfies(&self, relations: &[Expr]) -> Option<bool> {
        relations.iter().try_fold(true, |all, relation| Some(all && holds(relation, &|name| self.symbol(name))?))
    }

    /// The problem's value, by adding up its terms.
    pub(super) fn direct(&self, longest: i64) -> Known {
        let mut terms = vec![self.value(&self.problem.rest)?];
        for (sum, coefficient) in self.problem.sums.iter().zip(&self.problem.coefficients) {
            self.value(coefficient)?;
            let (Some(from), Some(to)) = (self.value(&sum.from)?, self.value(&sum.to)?) else { return Ok(None) };
            if !from.is_integer() || !to.is_integer() {
                return Err(Error::Undefined("a bound is not an integer".into()));
            }
            let Some(last) = (to - &from).numer().to_i64().filter(|&last| last < longest) else { return Ok(None) };
            for k in (0..=last).map(|j| &from + Integer::from(j)) {
                terms.push(
                    sum.term
                        .evaluate(&|name| if name == sum.variable { Some(k.clone()) } else { self.symbol(name) })?,
                );
            }
        }
        Ok(terms.into_iter().collect::<Option<_>>().map(balanced_sum))
    }

    /// What the first case that holds claims; `None` if there is none.
    pub(super) fn claim(&self, cases: &[Case]) -> Option<Known> {
        for case in cases {
            match self.satisfies(&case.conditions) {
                None => return Some(Ok(None)),
                Some(true) => return Some(self.value(&case.value)),
                Some(false) => {}
            }
        }
        None
    }

    /// Whether the answer is not seen to be wrong here.
    pub(super) fn allows(&self, form: &SumForm, longest: i64) -> Result<bool> {
        let agrees = |claim: Option<Known>| -> Result<bool> {
            let Some(claim) = claim else { return Ok(true) };
            Ok(match (defined(claim)?, defined(self.direct(longest))?) {
                (Some(Some(claimed)), Some(Some(truth))) => claimed == truth,
                (None, Some(Some(_))) | (_, None) => false,
                _ => true,
            })
        };
        match form {
            SumForm::Closed(cases) => agrees(self.claim(cases)),
            SumForm::Undefined(_) => Ok(!matches!(defined(self.direct(longest))?, Some(Some(_)))),
            SumForm::Divergent(_) => Ok(true),
            SumForm::Recurrence(recurrence) => {
                let v = self.problem.integers().position(|name| name == recurrence.variable).unwrap_or(0);
                let inside = self.satisfies(&recurrence.conditions) == Some(true);
                let initial =
                    recurrence.initial.iter().find(|(index, _)| inside && self.integers[v] == (*index).into());
                Ok(agrees(initial.map(|(_, value)| self.value(value)))?
                    && agrees(self.claim(&recurrence.start).filter(|_| inside))?
                    && agrees(self.claim(&recurrence.elsewhere))?
                    && self.allows_step(recurrence, v, longest)?)
            }
        }
    }

    fn allows_step(&self, recurrence: &SumRecurrence, v: usize, longest: i64) -> Result<bool> {
        let mut values = Vec::new();
        let used = || recurrence.coefficients.iter().enumerate().filter(|(_, c)| c.as_i64() != Some(0));
        for (i, _) in used() {
            let mut point = Point { problem: self.problem, integers: self.integers.clone() };
            point.integers[v] += Integer::from(i);
            let is_inside =
                point.satisfies(&recurrence.conditions) == Some(true) && self.problem.point(&point.integers)?.is_some();
            if self.integers[v] < recurrence.valid_from.into()
                || !is_inside
                || self.satisfies(&recurrence.conditions) != Some(true)
            {
                return Ok(true);
            }
            values.push(point);
        }
        let weights = used().map(|(_, c)| c).chain([&recurrence.rhs]).map(|c| self.value(c));
        let known = weights
            .chain(values.iter().map(|point| point.direct(longest)))
            .map(defined)
            .collect::<Result<Option<Vec<_>>>>()?;
        let Some(known) = known else { return Ok(false) };
        let Some(known) = known.into_iter().collect::<Option<Vec<Rational>>>() else { return Ok(true) };
        let (coefficients, rest) = known.split_at(values.len());
        Ok(!coefficients[values.len() - 1].is_zero()
            && coefficients.iter().zip(&rest[1..]).map(|(c, s)| c * s).sum::<Rational>() == rest[0])
    }
}

/// `None` where there is no value. A value that is too large to compute is not known.
pub(super) fn defined(known: Known) -> Result<Option<Option<Rational>>> {
    match known {
        Err(Error::Undefined(_)) => Ok(None),
        Err(Error::Limit { .. }) => Ok(Some(None)),
        other => other.map(Some),
    }
}

/// The integer points of a cube at the origin.
pub(super) fn grid(dimension: usize, side: i64) -> Vec<Vec<Integer>> {
    (0..dimension).fold(vec![Vec::new()], |points, _| {
        points.iter().flat_map(|point| (0..side).map(|value| [&point[..], &[value.into()]].concat())).collect()
    })
}

pub(super) fn check(problem: &Problem, form: &SumForm) -> Result<()> {
    if problem.whole.subexpressions().filter_map(Expr::as_integer).any(|number| number.bits() > 10) {
        return Ok(());
    }
    for integers in grid(problem.symbols, SIDES.get(problem.symbols).copied().unwrap_or(1)) {
        let point = Point { problem, integers };
        if problem.point(&point.integers)?.is_some() && !point.allows(form, LONGEST_RANGE)? {
            return Err(Error::Internal(format!("the answer differs from direct summation at {:?}", point.integers)));
        }
    }
    Ok(())
}
