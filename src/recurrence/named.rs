//! Recurrences as users state them.

use std::collections::BTreeMap;

use super::bases::{Bases, SolutionBases};
use super::closed_form::solve;
use super::conditions::Beginning;
use super::equation::{N, index_from, past_roots};
use super::problem::Problem;
use super::reader;
use super::values::{run_of_values, value_at};
use crate::arith::{Integer, Rational};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Head, Relation};
use crate::ore::{Action, Operator};
use crate::poly::MPoly;
use crate::ratfun::RatFun;
use crate::telescope::term::reordered;

/// From this many steps on, binary splitting is quicker than going through the values.
const FAR: i64 = 64;

/// `c_0 a(n) + ... + c_r a(n+r) = rhs` with coefficients that are rational in `n`, and any number of given values.
///
/// The sequence begins at the first given index. Given values that follow it without a gap stand as they are, and
/// later ones are conditions. A value that nothing fixes stays in the answers, as `a(0)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recurrence {
    name: String,
    variable: String,
    coefficients: Vec<Expr>,
    rhs: Expr,
    given: BTreeMap<i64, Expr>,
}

/// What kind of answer a [`RecurrenceSolution`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SolutionKind {
    /// A formula without sums.
    Closed,
    /// A formula in nested indefinite sums.
    Nested,
    /// No formula was found, and it is proved that for large indices and generic parameters the sequence is no linear
    /// combination of hypergeometric terms.
    NotHypergeometric,
}

/// The formula for the solution of a recurrence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecurrenceSolution {
    /// Whether there is a formula, and of what kind.
    pub kind: SolutionKind,
    /// The formula holds from this index on.
    pub valid_from: i64,
    /// The value at `n` is the formula at the place `n mod formulas.len()`; there is none without a formula.
    pub formulas: Vec<Expr>,
    /// The values just before `valid_from`, in order, back to the beginning of the sequence.
    pub earlier: Vec<Expr>,
}

impl Recurrence {
    /// Reads equations such as `a(n+1) = (n+1)*a(n) + 1, a(0) = 1`. They may be separated by commas or semicolons and
    /// stand in brackets, and `a[n]` is `a(n)`. The syntax is detected.
    pub fn parse(context: &Context, text: &str) -> Result<Self> {
        context.run(|| reader::recurrence(&Expr::read_with_sequences(text)?))
    }

    /// The recurrence in an equation, or in a list with its given values.
    pub fn from_equations(context: &Context, equations: &Expr) -> Result<Self> {
        context.run(|| reader::recurrence(equations))
    }

    /// The recurrence with the coefficients `c_0, ..., c_r` and the values `a(start), a(start + 1), ...`
    pub fn new(
        context: &Context,
        coefficients: &[Expr],
        rhs: &Expr,
        variable: &str,
        start: i64,
        values: &[Expr],
    ) -> Result<Self> {
        context.run(|| {
            let given = (index_from(start.into())?..).zip(values.iter().cloned()).collect();
            Self::checked("a".into(), variable, coefficients.to_vec(), rhs.clone(), given)
        })
    }

    pub(super) fn checked(
        name: String,
        variable: &str,
        coefficients: Vec<Expr>,
        rhs: Expr,
        given: BTreeMap<i64, Expr>,
    ) -> Result<Self> {
        let recurrence = Self { name, variable: variable.into(), coefficients, rhs, given };
        recurrence.problem().map(|_| recurrence)
    }

    pub(super) fn problem(&self) -> Result<(Problem, BTreeMap<i64, RatFun>)> {
        let start = self.given.keys().next().copied().unwrap_or(0);
        let values: Vec<Expr> = self.given.values().cloned().collect();
        let (problem, values) = Problem::new(&self.coefficients, &self.rhs, &self.variable, start, &values)?;
        Ok((problem, self.given.keys().copied().zip(values).collect()))
    }

    pub(super) fn beginning(&self) -> Result<(Problem, Beginning)> {
        let (mut problem, given) = self.problem()?;
        Beginning::new(&mut problem, &self.name, &given).map(|beginning| (problem, beginning))
    }

    /// The name of the sequence.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the index.
    pub fn variable(&self) -> &str {
        &self.variable
    }

    /// The order `r`.
    pub fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// `c_0, ..., c_r`.
    pub fn coefficients(&self) -> &[Expr] {
        &self.coefficients
    }

    /// The right side.
    pub fn rhs(&self) -> &Expr {
        &self.rhs
    }

    /// The list of the recurrence and the given values, as [`Self::from_equations`] reads it.
    pub fn to_equations(&self) -> Expr {
        let applied = |index: Expr| Expr::node(Head::Apply(self.name.as_str().into()), vec![index]);
        let terms = self.coefficients.iter().enumerate().rev().filter(|(_, c)| c.as_i64() != Some(0));
        let left = terms.map(|(i, c)| c.clone() * applied(Expr::symbol(&self.variable) + Expr::integer(i)));
        let given = self.given.iter().map(|(&index, value)| (applied(Expr::integer(index)), value.clone()));
        let sides = [(Expr::sum(left), self.rhs.clone())].into_iter().chain(given);
        Expr::list(sides.map(|(left, right)| Expr::relation(left, Relation::Equal, right)))
    }

    /// The polynomial, rational and hypergeometric solutions for the right side 0.
    pub fn bases(&self, context: &Context) -> Result<SolutionBases> {
        context.run(|| Bases::new(&self.coefficients, &self.variable)?.print())
    }

    /// A formula for the sequence, which is checked exactly, or a proof that it has no hypergeometric one.
    pub fn solve(&self, context: &Context) -> Result<RecurrenceSolution> {
        context.run(|| {
            let (mut problem, mut beginning) = self.beginning()?;
            let start = beginning.start;
            let solved = solve(&mut problem, start, beginning.regular, &mut beginning.values)?;
            let (kind, from, formulas) = match solved.formula {
                Some(formula) if formula.has_sums() => (SolutionKind::Nested, formula.from, formula.classes),
                Some(formula) => (SolutionKind::Closed, formula.from.max(start), formula.classes),
                None => (SolutionKind::NotHypergeometric, start, Vec::new()),
            };
            let formulas = formulas.iter().map(|formula| beginning.named(&problem, &self.name, formula));
            let earlier = self.printed(&problem, &beginning, &beginning.values[..(from - start) as usize])?;
            Ok(RecurrenceSolution { kind, valid_from: from, formulas: formulas.collect::<Result<_>>()?, earlier })
        })
    }

    fn printed(&self, problem: &Problem, beginning: &Beginning, values: &[RatFun]) -> Result<Vec<Expr>> {
        let text =
            |value| beginning.named(problem, &self.name, &reordered(&problem.constants.variables.ratfun(value))?);
        values.iter().map(text).collect()
    }

    /// `count` values from the index `first` on. Without parameters, a far index is reached by binary splitting.
    pub fn values(&self, context: &Context, first: i64, count: usize) -> Result<Vec<Expr>> {
        context.run(|| {
            let (mut problem, mut beginning) = self.beginning()?;
            let (start, end) = (beginning.start, index_from(Integer::from(first) + Integer::from(count))?);
            if first < start {
                return Err(Error::InvalidArgument(format!("the sequence begins at {}({start})", self.name)));
            }
            if let Some(Numeric { coefficients, start, values }) = numeric(&mut problem, &mut beginning, first)? {
                let indices = (first..end).take(values.len());
                let mut window =
                    indices.map(|i| value_at(&coefficients, N, start, &values, i)).collect::<Result<Vec<_>>>()?;
                if window.len() < count {
                    window = run_of_values(&coefficients, N, first, &window, count)?;
                }
                return Ok(window.iter().map(Expr::rational).collect());
            }
            problem.extend(start, &mut beginning.values, end)?;
            self.printed(&problem, &beginning, &beginning.values[(first - start) as usize..][..count])
        })
    }
}

/// A homogeneous recurrence without parameters, which is regular from `start` on.
pub(super) struct Numeric {
    pub(super) coefficients: Vec<MPoly>,
    pub(super) start: i64,
    pub(super) values: Vec<Rational>,
}

/// Such a recurrence for the sequence that starts no later than a far index `first`, if there is one.
pub(super) fn numeric(problem: &mut Problem, beginning: &mut Beginning, first: i64) -> Result<Option<Numeric>> {
    let mut later = beginning.values[(beginning.regular - beginning.start) as usize..].to_vec();
    let is_numeric = |poly: &MPoly| poly.width() <= N + 1;
    if first < beginning.regular + FAR || !problem.coefficients.iter().all(is_numeric) {
        return Ok(None);
    }
    let sequence = match problem.sequence(beginning.regular, &mut later) {
        Err(Error::Unsupported(_) | Error::Undefined(_) | Error::Limit { .. }) => return Ok(None),
        sequence => sequence?,
    };
    let mut left = Operator::new(Action::Shift, N, [RatFun::one()]);
    for side in &sequence.sides {
        left = left.lclm(&Operator::new(Action::Shift, N, [-&side.next()?.rational, side.rational.clone()]))?;
    }
    let coefficients = left.mul(&Operator::recurrence(&sequence.coefficients, N));
    let coefficients: Vec<MPoly> = coefficients.coefficients().iter().map(|c| c.numerator().clone()).collect();
    let start = past_roots(coefficients.last(), N, sequence.first)?;
    if start > first || !coefficients.iter().all(is_numeric) {
        return Ok(None);
    }
    problem.extend(beginning.start, &mut beginning.values, start + coefficients.len() as i64 - 1)?;
    let values = beginning.values[(start - beginning.start) as usize..].iter().take(coefficients.len() - 1);
    Ok(values.map(RatFun::as_rational).collect::<Option<_>>().map(|values| Numeric { coefficients, start, values }))
}
