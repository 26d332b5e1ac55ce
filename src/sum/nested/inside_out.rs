//! Nested sums from the inside out: an inner sum gives way to its closed form, with all its cases.

use super::super::answer::{SumForm, SumOptions};
use super::super::explanation::Explanation;
use super::super::hypergeometric::Generic;
use super::super::piecewise::piecewise;
use super::super::problem::{Problem, Summation, has_range};
use super::super::strategy::{flat, generic};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Relation};

/// An outer sum of at most this constant length is written out.
const LONGEST_UNROLLED: i64 = 100;

pub(super) fn solve(problem: &Problem) -> Result<Generic> {
    let (whole, steps) = resolved(problem)?;
    let mut found = flat(&problem.with_whole(&whole)?)?;
    for step in steps.into_iter().rev() {
        found.explanation = found.explanation.map(|outer| step.then("With this for the inner sum", outer));
    }
    Ok(found)
}

/// The problem without inner sums, and the proofs of their closed forms.
pub(super) fn resolved(problem: &Problem) -> Result<(Expr, Vec<Explanation>)> {
    let (mut steps, outside) = (Vec::new(), problem.inherited_options());
    let mut parts = vec![closed(&problem.rest, &outside, &mut steps)?];
    for coefficient in problem.coefficients.iter().filter(|c| c.as_integer().is_none()) {
        parts.push(for_its_poles(closed(coefficient, &outside, &mut steps)?));
    }
    for sum in &problem.sums {
        let (from, to) = (closed(&sum.from, &outside, &mut steps)?, closed(&sum.to, &outside, &mut steps)?);
        let sum = Summation { from, to, ..sum.clone() };
        let term = closed(&sum.term, &within(problem, &sum), &mut steps)?;
        parts.push(Summation { term, ..sum }.to_expr());
    }
    Ok((Expr::sum(parts), steps))
}

/// 0 wherever the expression has a value.
pub(super) fn for_its_poles(expr: Expr) -> Expr {
    Expr::node(Head::Mul, vec![Expr::integer(0), expr])
}

/// What is known inside a sum: its index is an integer between the bounds.
pub(super) fn within(problem: &Problem, sum: &Summation) -> SumOptions {
    let (mut options, k) = (problem.inherited_options(), Expr::symbol(&sum.variable));
    options.integers.push(sum.variable.clone());
    options.assumptions.push(Expr::relation(k.clone(), Relation::Greater, -Expr::call(Function::Infinity, [])));
    for (bound, sign) in [(&sum.from, Relation::GreaterEqual), (&sum.to, Relation::LessEqual)] {
        let is_linear = |x: crate::ratfun::RatFun| x.denominator().is_constant() && x.numerator().total_degree() <= 1;
        if problem.names.clone().read(bound).is_ok_and(is_linear) {
            options.assumptions.push(Expr::relation(k.clone(), sign, bound.clone()));
        }
    }
    options
}

/// The expression without sums. Those of a linear combination are taken together, since they may cancel.
fn closed(expr: &Expr, options: &SumOptions, steps: &mut Vec<Explanation>) -> Result<Expr> {
    if !expr.subexpressions().any(has_range) {
        return Ok(expr.clone());
    }
    let Some(problem) = Problem::unless_contradictory(expr, options)? else { return Ok(Expr::integer(0)) };
    if problem.is_infinite() {
        return Err(Error::Unsupported("an infinite sum cannot stand inside another".into()));
    }
    if problem.rest.subexpressions().any(has_range) {
        return expr.fold_where(
            |expr, _| !has_range(expr),
            |expr, arguments| match expr.head() {
                Head::Function(Function::Sum) => closed(expr, options, steps),
                Head::Function(Function::Product) => Err(Error::Unsupported(format!("{} is left", expr.quoted()))),
                head => Ok(Expr::node(head.clone(), arguments)),
            },
        );
    }
    let Generic { form, gaps, explanation } = generic(&problem)?;
    steps.extend(explanation);
    let no_value = |cause: &str| Expr::node(Head::Text(cause.into()), Vec::new());
    match form {
        SumForm::Closed(cases) => {
            let poles = gaps.into_iter().filter_map(|(when, error)| match error {
                Error::Undefined(cause) => Some((when, no_value(&cause))),
                _ => None,
            });
            Ok(piecewise(cases.into_iter().map(|case| (case.conditions, case.value)).chain(poles)))
        }
        SumForm::Undefined(cause) => Ok(piecewise([(Vec::new(), no_value(&cause))])),
        _ => Err(Error::Unknown(format!("the inner sum {} has no closed form", expr.quoted()))),
    }
}

pub(super) fn unrolled(problem: &Problem) -> Result<Generic> {
    let whole = written_out(problem)?.ok_or_else(|| Error::Unsupported("no outer sum has a constant length".into()))?;
    generic(&problem.with_whole(&whole)?)?.after(problem, "The outer sum is written out.")
}

/// The problem with its outer sums of constant length written out, if it has any. Their inner sums then need no
/// closed form.
pub(super) fn written_out(problem: &Problem) -> Result<Option<Expr>> {
    let mut parts = vec![problem.rest.clone()];
    parts.extend(problem.coefficients.iter().filter(|c| c.as_integer().is_none()).cloned().map(for_its_poles));
    let mut has_changed = false;
    for sum in &problem.sums {
        let read = |x: &Expr| problem.names.clone().read(x).ok().filter(|x| x.denominator().is_one());
        let last = read(&sum.from).zip(read(&sum.to)).and_then(|(from, to)| (&to - &from).as_integer()?.to_i64());
        match last.filter(|&last| last < LONGEST_UNROLLED && sum.term.subexpressions().any(has_range)) {
            Some(last) => {
                has_changed = true;
                for j in 0..=last {
                    parts.push(sum.term.substitute(&sum.variable, &(sum.from.clone() + Expr::integer(j)))?);
                }
            }
            None => parts.push(sum.to_expr()),
        }
    }
    Ok(has_changed.then(|| Expr::sum(parts)))
}
