//! Infinite sums whose terms hold sums: by the closed forms of those, or as Cauchy products.

use super::super::answer::{Case, Sum, SumForm, SumOptions};
use super::super::problem::{Problem, Summation, is_sum, outside_binders};
use super::super::walk::{Step, Stop};
use super::factors::holds;
use super::run::{Run, optional, small};
use super::series::infinity;
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Relation, Variables};
use crate::ratfun::RatFun;
use crate::telescope::Proof;

/// An inner closed form may fail at this many first indices.
const EXCEPTIONAL_TERMS: i64 = 3;
/// Each level of sums recurses.
const DEEPEST: usize = 6;

fn factors(expr: &Expr) -> Vec<Expr> {
    let (mut all, mut pending) = (Vec::new(), vec![(expr, 1)]);
    while let Some((expr, e)) = pending.pop() {
        match (expr.head(), expr.arguments()) {
            (Head::Mul, parts) => pending.extend(parts.iter().map(|part| (part, e))),
            (Head::Pow, [base, power]) if e == 1 && power.as_i64() == Some(-1) => pending.push((base, -1)),
            _ => all.push(expr.clone().pow(Expr::integer(e))),
        }
    }
    all
}

/// The expression with its linear parts multiplied out.
fn collected(expr: &Expr) -> Result<Expr> {
    expr.fold(|expr, arguments| {
        let (node, mut names) = (Expr::node(expr.head().clone(), arguments), Variables::default());
        let divides = node.subexpressions().any(|part| *part.head() == Head::Pow);
        Ok(match *node.head() == Head::Add && !divides {
            true => names.read(&node).map_or(node, |x| names.ratfun(&x)),
            false => node,
        })
    })
}

/// A problem whose inner sums were replaced by closed forms.
pub(super) struct Unnested {
    pub(super) whole: Expr,
    /// Conditions on the parameters.
    pub(super) conditions: Vec<Expr>,
    pub(super) proof: Proof,
}

impl Unnested {
    /// Inner sums that have no single closed form stay.
    pub(super) fn of(problem: &Problem) -> Result<Self> {
        let depth = problem
            .whole
            .fold(|expr, below: Vec<usize>| Ok(below.into_iter().max().unwrap_or(0) + usize::from(is_sum(expr))))?;
        if depth > DEEPEST {
            return Err(Error::Unsupported(format!("infinite sums may be nested only {DEEPEST} deep")));
        }
        let mut done = Self { whole: problem.whole.clone(), conditions: Vec::new(), proof: Proof::Exact };
        done.whole =
            problem.whole.fold_where(outside_binders, |expr, arguments: Vec<Expr>| match expr.arguments() {
                [term, k, from, to] if is_sum(expr) && term.subexpressions().any(is_sum) => {
                    let Some(first) = from.as_i64().filter(|first| first.abs() < 1 << 30) else {
                        return Ok(expr.clone());
                    };
                    // The assumptions may speak of another symbol with the name of the index.
                    let own = &problem.names.meanings()[problem.symbols];
                    let (term, k) = (&term.substitute(k.as_symbol().unwrap_or_default(), own)?, own);
                    let reaches_far = *to == Expr::call(Function::Infinity, []);
                    for start in first..=first + if reaches_far { EXCEPTIONAL_TERMS } else { 0 } {
                        let Some(closed) = done.closed_term(problem, term, k, start)? else { continue };
                        let mut parts =
                            vec![Expr::call(Function::Sum, [closed, k.clone(), Expr::integer(start), to.clone()])];
                        for j in first..start {
                            let term = term.substitute(k.as_symbol().unwrap_or_default(), &Expr::integer(j))?;
                            let Some(value) = done.closed_term(problem, &term, k, start)? else {
                                return Ok(expr.clone());
                            };
                            parts.push(value);
                        }
                        return Ok(Expr::sum(parts));
                    }
                    Ok(expr.clone())
                }
                _ if arguments.is_empty() => Ok(expr.clone()),
                _ => Ok(Expr::node(expr.head().clone(), arguments)),
            })?;
        Ok(done)
    }

    /// The term without sums, for `k >= start`.
    fn closed_term(&mut self, problem: &Problem, term: &Expr, k: &Expr, start: i64) -> Result<Option<Expr>> {
        let mut options = SumOptions { explain: false, ..problem.options.clone() };
        options.integers.extend(problem.integers().chain(k.as_symbol()).map(String::from));
        options.assumptions.push(Expr::relation(k.clone(), Relation::GreaterEqual, Expr::integer(start)));
        let (mut conditions, mut proof) = (Vec::new(), self.proof);
        let closed = term.fold_where(outside_binders, |expr, arguments: Vec<Expr>| {
            if !is_sum(expr) {
                return Ok(if arguments.is_empty() {
                    expr.clone()
                } else {
                    Expr::node(expr.head().clone(), arguments)
                });
            }
            let sum = Sum::of(expr, &options)?;
            let is_plain = |c: &Expr| options.integers.iter().all(|name| !holds(c, name));
            let (SumForm::Closed(cases), []) = (&sum.form, sum.gaps()) else {
                return Err(Error::Unknown(String::new()));
            };
            let Some((general, special)) =
                cases.split_last().filter(|_| cases.iter().flat_map(|case| &case.conditions).all(is_plain))
            else {
                return Err(Error::Unknown(String::new()));
            };
            // The special values of the parameters are left out.
            for Case { conditions: own, .. } in special {
                let equation = own.first().filter(|c| *c.head() == Head::Relation(Relation::Equal));
                let sides = equation.ok_or_else(|| Error::Unknown(String::new()))?.arguments().to_vec();
                conditions.push(Expr::node(Head::Relation(Relation::NotEqual), sides));
            }
            conditions.extend(general.conditions.iter().cloned());
            proof = if sum.proof == Proof::Exact { proof } else { sum.proof };
            Ok(Expr::node(Head::Add, vec![general.value.clone()]))
        });
        match closed {
            Err(Error::Unknown(_) | Error::Unsupported(_)) => Ok(None),
            closed => {
                self.conditions.extend(conditions);
                self.proof = proof;
                closed.map(Some)
            }
        }
    }
}

impl Run<'_, '_, '_> {
    /// The sum of `a(j) b(k-j)` over `j` from a constant to `k` plus a constant, and then over `k`, as the product of
    /// two series that converge absolutely.
    pub(super) fn cauchy_product(&mut self, sum: &Summation) -> Step<Option<RatFun>> {
        let (inner, outer): (Vec<Expr>, Vec<Expr>) = factors(&sum.term).into_iter().partition(is_sum);
        let ([inner], 1) = (&inner[..], infinity(&sum.to)?) else { return Ok(None) };
        let [term, j, low, high] = inner.arguments() else { return Ok(None) };
        let (k, name) = (Expr::symbol(&sum.variable), j.as_symbol().unwrap_or_default());
        let mut number = |x: Expr| Ok::<_, Stop>(optional(self.read(&x, &[]))?.as_ref().and_then(small));
        let (Some(low), Some(excess), Some(from)) =
            (number(low.clone())?, number(high.clone() - k.clone())?, number(sum.from.clone())?)
        else {
            return Ok(None);
        };
        // The terms before the inner range has any are 0, and must have values.
        let first = low - excess;
        if from > first || first - from > EXCEPTIONAL_TERMS || outer.iter().any(|x| holds(x, name)) || k == *j {
            return Ok(None);
        }
        for before in from..first {
            self.read(&Expr::product(outer.clone()), &[(&sum.variable, &RatFun::integer(before))])?;
        }
        // From here on, the index stands for `k - j`.
        let (mut left, mut right, mut pending) = (Vec::new(), Vec::new(), [outer, factors(term)].concat());
        while let Some(factor) = pending.pop() {
            let factor = collected(&factor.substitute(&sum.variable, &(k.clone() + j.clone()))?)?;
            let (bare, e) = match factor.arguments() {
                [base, e] if *factor.head() == Head::Pow && e.as_i64() == Some(-1) => (base, e.clone()),
                _ => (&factor, Expr::integer(1)),
            };
            match (holds(&factor, name), holds(&factor, &sum.variable), bare.head(), bare.arguments()) {
                (_, false, ..) => left.push(factor.clone()),
                (false, ..) => right.push(factor.clone()),
                (.., Head::Pow, [base, power]) if !holds(base, name) && !holds(base, &sum.variable) => {
                    let zero = Expr::integer(0);
                    let own = power.substitute(&sum.variable, &zero)?;
                    let rest = collected(&Expr::node(Head::Add, vec![power.clone(), -own.clone()]))?;
                    if holds(&rest, name) {
                        return Ok(None);
                    }
                    left.push(base.clone().pow(own).pow(e.clone()));
                    right.push(base.clone().pow(rest).pow(e));
                }
                _ => return Ok(None),
            }
        }
        let series = |term, index: &Expr, from| {
            Expr::call(Function::Sum, [Expr::product(term), index.clone(), Expr::integer(from), sum.to.clone()])
        };
        let was_absolute = std::mem::replace(&mut self.is_absolute, true);
        let product = self.whole(&(series(left, j, low) * series(right, &k, -excess)));
        self.is_absolute = was_absolute;
        self.theorems.insert("Cauchy's product of series");
        product.map(Some)
    }
}
