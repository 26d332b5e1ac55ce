//! The choice of a method for a sum.

use super::answer::SumForm;
use super::explanation::Explanation;
use super::hypergeometric::Generic;
use super::problem::Problem;
use super::{egorychev, hypergeometric, infinite, nested, quotients, values};
use crate::context::{Error, Result, trace};
use crate::expr::Expr;
use crate::telescope::Proof;

/// What a method proves of a sum.
#[derive(Clone, Debug)]
pub(super) struct Finding {
    pub(super) form: SumForm,
    /// Why nothing is claimed, by the conditions under which that is so.
    pub(super) gaps: Vec<(Vec<Expr>, String)>,
    pub(super) explanation: Option<Explanation>,
    pub(super) proof: Proof,
}

impl Finding {
    /// A finding without gaps, whose proof needs no table.
    pub(super) fn exact(form: SumForm, explanation: Option<Explanation>) -> Self {
        Self { form, gaps: Vec::new(), explanation, proof: Proof::Exact }
    }
}

pub(super) fn solve(problem: &Problem) -> Result<Finding> {
    if problem.is_infinite() {
        return infinite::solve(problem);
    }
    if let Some((form, explanation)) = values::long_range(problem)? {
        return Ok(Finding::exact(form, explanation));
    }
    let finding = match generic(problem).and_then(|found| found.finish(problem)) {
        Err(error @ (Error::Unsupported(_) | Error::Unknown(_))) => quotients::solve(problem)?.ok_or(error)?,
        outcome => outcome?,
    };
    quotients::cancelled(problem, finding)
}

/// The answer for generic parameters to a finite problem of any depth.
pub(super) fn generic(problem: &Problem) -> Result<Generic> {
    match (problem.is_nested(), problem.symbols) {
        (false, _) => flat(problem),
        // Short inner ranges between numbers are added up as they stand.
        (true, 0) => match hypergeometric::generic(problem) {
            Err(Error::Unsupported(_) | Error::Unknown(_)) => nested::solve(problem),
            outcome => outcome,
        },
        (true, _) => nested::solve(problem),
    }
}

/// The same for one that is not nested. A failure says where the method that took the term stopped, or else why each
/// refuses it.
pub(super) fn flat(problem: &Problem) -> Result<Generic> {
    let first = match hypergeometric::generic(problem) {
        Err(error @ (Error::Unsupported(_) | Error::Unknown(_))) => error,
        outcome => return outcome,
    };
    trace(1, || format!("a method ends: {first}"));
    let second = match egorychev::generic(problem) {
        Err(error @ (Error::Unsupported(_) | Error::Unknown(_))) => error,
        outcome => return outcome,
    };
    hypergeometric::by_periods(problem)?.ok_or_else(|| match (first, second) {
        (first @ Error::Unknown(_), Error::Unsupported(_) | Error::Unknown(_)) => first,
        (Error::Unsupported(first), Error::Unsupported(second)) if first != second => {
            Error::Unsupported(format!("{first}, and {second}"))
        }
        (_, second) => second,
    })
}

/// The result of the first method that has one; otherwise the first failure of a method that applies. A method fails
/// with [`Error::Unsupported`] where it does not apply, and with [`Error::Unknown`] where it does not decide.
pub(super) fn first_success<T>(methods: &[fn(&Problem) -> Result<T>], problem: &Problem) -> Result<T> {
    let mut failures = Vec::new();
    for method in methods {
        match method(problem) {
            Err(error @ (Error::Unsupported(_) | Error::Unknown(_))) => {
                trace(1, || format!("a method ends: {error}"));
                failures.push(error);
            }
            outcome => return outcome,
        }
    }
    let undecided = failures.iter().position(|error| matches!(error, Error::Unknown(_)));
    Err(failures.swap_remove(undecided.unwrap_or(0)))
}
