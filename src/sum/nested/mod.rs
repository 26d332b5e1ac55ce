//! Sums inside sums, and products.
//!
//! Each method turns the problem into simpler ones with the same value at every point, cases and poles included.

mod apagodu_zeilberger;
mod defect;
mod double;
mod exchange;
mod inside_out;
mod product;

use super::answer::SumForm;
use super::hypergeometric::Generic;
use super::problem::{Problem, has_range};
use super::strategy::{Finding, first_success, generic};
use crate::context::{Error, Result};
use crate::expr::Expr;

/// The methods recurse once for each level.
const DEEPEST: usize = 8;

/// The answer to a nested problem, if it is 0 at every point.
pub(super) fn vanishing(problem: &Problem) -> Result<Option<Finding>> {
    let is_zero = |Finding { form, gaps, .. }: &Finding| {
        matches!(form, SumForm::Closed(cases) if gaps.is_empty()
            && cases.iter().all(|case| case.value.as_i64() == Some(0))
            && cases.last().is_some_and(|case| case.conditions.is_empty()))
    };
    if !problem.is_nested() {
        return Ok(None);
    }
    match solve(problem).and_then(|found| found.finish(problem)) {
        Err(Error::Unknown(_) | Error::Unsupported(_)) => Ok(None),
        found => Ok(Some(found?).filter(is_zero)),
    }
}

/// The infinite sum with closed forms for its inner finite sums and products, if it has any.
pub(super) fn without_inner_ranges(problem: &Problem) -> Result<Option<Expr>> {
    let depth = depth(&problem.whole)?;
    if !(2..=DEEPEST).contains(&depth) {
        return Ok(None);
    }
    let problem = problem.with_whole(&product::expanded(&problem.whole)?)?;
    Ok(Some(inside_out::resolved(&problem)?.0))
}

fn depth(expr: &Expr) -> Result<usize> {
    expr.fold(|expr, inner: Vec<usize>| Ok(inner.into_iter().max().unwrap_or(0) + usize::from(has_range(expr))))
}

/// With each inner sum up to the outer index as a variable.
fn by_parts(problem: &Problem) -> Result<Generic> {
    problem.with_workspace(|workspace| {
        workspace.partial_sums = Some(Vec::new());
        let parts = workspace.best_parts(problem)?;
        let failure =
            parts.iter().filter_map(|part| part.outcome.as_ref().err()).find(|e| !matches!(e, Error::Undefined(_)));
        failure.cloned().map_or_else(|| workspace.generic(problem, &parts), Err)
    })
}

/// The answer for generic parameters to a nested problem.
pub(super) fn solve(problem: &Problem) -> Result<Generic> {
    if depth(&problem.whole)? > DEEPEST {
        return Err(Error::Unsupported(format!("sums can be nested at most {DEEPEST} deep")));
    }
    let expanded = product::expanded(&problem.whole)?;
    if expanded != problem.whole {
        return generic(&problem.with_whole(&expanded)?)?
            .after(problem, "Each product is a quotient of rising factorials.");
    }
    first_success(&[inside_out::solve, inside_out::unrolled, exchange::solve, by_parts, double::solve], problem)
}
