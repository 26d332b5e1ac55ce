//! Egorychev's method of coefficients (Egorychev 1984; Fuerst 2011), for sums that are not hypergeometric.
//!
//! A term is read as products of atoms (`summand`). Two factors of each are written as coefficients of formal series
//! (`atoms`), the sum is taken under the residue (`rules`), and the residue is read off (`coefficients`). Each step is
//! an identity of formal series whose side conditions are linear inequalities, so the search proves what it finds.
//! Fibonacci numbers and trigonometric factors first become powers (`binet`, `euler`).

mod atoms;
mod binet;
mod coefficients;
mod comparison;
mod euler;
mod rewriting;
mod rules;
mod search;
mod series;
mod solver;
mod summand;
mod telescoping;
#[cfg(test)]
mod tests;
mod values;

use solver::Solver;

use super::answer::{Case, SumForm};
use super::explanation::Note;
use super::hypergeometric::Generic;
use super::outcome::{Outcome, Part};
use super::problem::Problem;
use super::region::Region;
use super::safety_net;
use super::walk::{Step, Walk};
use crate::context::{Error, Result};
use crate::expr::Expr;

fn unrecognised() -> Error {
    Error::Unknown("no rule of the method of coefficients applies".into())
}

/// The refusal of a bound, or of a part of a term.
fn not_taken(part: &Expr) -> Error {
    Error::Unsupported(format!("the method of coefficients does not take {}", part.quoted()))
}

/// The answer for generic parameters.
pub(super) fn generic(problem: &Problem) -> Result<Generic> {
    match euler::Euler::new(problem)? {
        Some(euler) => euler.generic(problem),
        None => answer(problem, &parts(problem)?),
    }
}

/// The parts of the domain, if the problem's value is proved to be 0 on each.
pub(super) fn vanishing_parts(problem: &Problem) -> Result<Option<Vec<Part>>> {
    let is_zero = |part: &Part| matches!(&part.outcome, Ok(Outcome::Closed(value)) if value.as_i64() == Some(0));
    let parts = match euler::Euler::new(problem)? {
        Some(euler) => euler.parts(problem).map(|(parts, _)| parts),
        None => parts(problem),
    };
    match parts {
        Err(Error::Unsupported(_) | Error::Unknown(_)) => Ok(None),
        parts => Ok(Some(parts?).filter(|parts| parts.iter().all(is_zero))),
    }
}

fn answer(problem: &Problem, parts: &[Part]) -> Result<Generic> {
    problem.with_workspace(|workspace| workspace.generic(problem, parts))
}

fn is_settled(parts: &[Part]) -> bool {
    parts.iter().all(|part| matches!(part.outcome, Ok(Outcome::Closed(_)) | Err(Error::Undefined(_))))
}

/// The outcomes of a problem without trigonometric factors.
fn parts(problem: &Problem) -> Result<Vec<Part>> {
    match binet::parts(problem) {
        Ok(parts) if is_settled(&parts) => Ok(parts),
        Ok(_) | Err(Error::Unsupported(_) | Error::Unknown(_)) => {
            explore(problem, problem.domain.clone(), |solver| solver.total(problem))
        }
        Err(error) => Err(error),
    }
}

/// The value on each part of some regions.
fn explore(
    problem: &Problem,
    regions: Vec<Region>,
    mut value: impl FnMut(&mut Solver) -> Step<Expr>,
) -> Result<Vec<Part>> {
    problem.with_workspace(|workspace| {
        let work = |walk: &mut Walk| Ok((value(&mut Solver::new(walk, problem))?, std::mem::take(&mut walk.notes)));
        let part = |(region, result): (Region, Result<(Expr, Vec<Note>)>)| match result {
            Ok((value, notes)) => Part { region, outcome: Ok(Outcome::Closed(value)), notes },
            Err(error) => Part { region, outcome: Err(error), notes: Vec::new() },
        };
        Ok(workspace.explore(regions.clone(), work, |_| false)?.into_iter().map(part).collect())
    })
}

/// The outcomes of a problem that is `whole` at certain values of its new parameters. That is solved for generic
/// ones, by telescoping if possible, and `specialise` puts in the values.
fn through_parameters(
    problem: &Problem,
    whole: &Expr,
    note: &Note,
    mut specialise: impl FnMut(&mut Solver, &Expr) -> Step<Expr>,
) -> Result<Vec<Part>> {
    let general = problem.with_whole(whole)?;
    if !general.integers().eq(problem.integers()) {
        return Err(unrecognised());
    }
    let found = match general.with_workspace(|workspace| workspace.best_parts(&general)) {
        Ok(found) if is_settled(&found) => found,
        Ok(_) | Err(Error::Unsupported(_) | Error::Unknown(_)) => parts(&general)?,
        Err(error) => return Err(error),
    };
    let mut specialised = Vec::new();
    for part in found {
        let value = match &part.outcome {
            Ok(Outcome::Closed(value)) => value,
            // A refusal would name the new parameters.
            Err(Error::Unsupported(_)) => {
                specialised.push(Part { outcome: Err(unrecognised()), ..part });
                continue;
            }
            _ => {
                specialised.push(part);
                continue;
            }
        };
        // The safety net needs rational values, which the special ones are not.
        let conditions = part.region.conditions().iter().map(|c| c.to_expr(&general.names)).collect::<Result<_>>()?;
        safety_net::check(&general, &SumForm::Closed(vec![Case { conditions, value: value.clone() }]))?;
        specialised.extend(explore(problem, vec![part.region.clone()], |solver| {
            if problem.options.explain {
                let last = Note::default().words("For generic values of the new parameters, that gives");
                solver.walk.notes =
                    [std::slice::from_ref(note), &part.notes[..], &[last.equation(Expr::symbol("S"), value.clone())]]
                        .concat();
            }
            specialise(solver, value)
        })?);
    }
    Ok(specialised)
}
