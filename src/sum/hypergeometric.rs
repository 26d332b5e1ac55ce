//! Finite sums by telescoping, region by region.

use super::answer::SumForm;
use super::cases::{describe, with_special_values};
use super::explanation::{Explanation, Note};
use super::outcome::{Outcome, Part};
use super::problem::Problem;
use super::safety_net;
use super::strategy::Finding;
use super::walk::Workspace;
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head};

/// An answer for generic parameters.
pub(super) struct Generic {
    pub(super) form: SumForm,
    /// Why nothing is claimed, by the conditions under which that is so.
    pub(super) gaps: Vec<(Vec<Expr>, Error)>,
    pub(super) explanation: Option<Explanation>,
}

impl Generic {
    /// With the cases for special values of the parameters, and after the safety net.
    pub(super) fn finish(self, problem: &Problem) -> Result<Finding> {
        let form = match self.form {
            SumForm::Closed(cases) => SumForm::Closed(with_special_values(problem, cases)?),
            other => other,
        };
        safety_net::check(problem, &form)?;
        let gaps = self.gaps.into_iter().map(|(when, error)| (when, error.to_string())).collect();
        Ok(Finding { gaps, ..Finding::exact(form, self.explanation) })
    }

    /// The answer to a problem that these words turn into the one that was solved.
    pub(super) fn after(self, problem: &Problem, words: &str) -> Result<Self> {
        let step =
            || Explanation::from(Note::default().words("Let").equation(Expr::symbol("S"), problem.whole.clone()));
        Ok(Self { explanation: self.explanation.map(|rest| step().then(words.trim_end_matches('.'), rest)), ..self })
    }
}

pub(super) fn generic(problem: &Problem) -> Result<Generic> {
    problem.with_workspace(|workspace| {
        let parts = workspace.best_parts(problem)?;
        workspace.generic(problem, &parts)
    })
}

/// The same, with residue classes on which the trigonometric factors are constant; `None` if that does not help.
pub(super) fn by_periods(problem: &Problem) -> Result<Option<Generic>> {
    if problem.whole.subexpressions().all(|part| *part.head() != Head::Function(Function::Pi)) {
        return Ok(None);
    }
    let found = problem.with_workspace(|workspace| {
        workspace.reduces_angles = true;
        let parts = workspace.best_parts(problem)?;
        workspace.generic(problem, &parts)
    });
    match found {
        Err(Error::Unsupported(_) | Error::Unknown(_)) => Ok(None),
        found => found.map(Some),
    }
}

fn gaps(problem: &Problem, parts: &[Part]) -> Result<Vec<(Vec<Expr>, Error)>> {
    let (closed, mut open): (Vec<&Part>, Vec<&Part>) =
        parts.iter().partition(|part| matches!(part.outcome, Ok(Outcome::Closed(_))));
    open.sort_by_key(|part| std::cmp::Reverse(part.rank()));
    let cause = |part: &Part| {
        part.outcome.as_ref().err().cloned().unwrap_or_else(|| Error::Unknown("no closed form was found".into()))
    };
    let mut gaps = Vec::new();
    while let Some(first) = open.first().filter(|_| !closed.is_empty()).map(|part| cause(part)) {
        let alike: Vec<_> = open.iter().filter(|part| cause(part) == first).map(|part| &part.region).collect();
        let others: Vec<_> = parts.iter().map(|part| &part.region).filter(|region| !alike.contains(region)).collect();
        for conditions in describe(&alike, &others)? {
            gaps.push((conditions.iter().map(|c| c.to_expr(&problem.names)).collect::<Result<_>>()?, first.clone()));
        }
        open.retain(|part| cause(part) != first);
    }
    Ok(gaps)
}

impl Workspace<'_> {
    /// The answer that the outcomes on the parts of the domain come to.
    pub(super) fn generic(&mut self, problem: &Problem, parts: &[Part]) -> Result<Generic> {
        let explanation = problem.options.explain.then(|| Explanation::new(problem, parts)).transpose()?;
        Ok(Generic { form: self.form(problem, parts)?, gaps: gaps(problem, parts)?, explanation })
    }

    /// The largest parts on which the sum has a value decide the form of the answer.
    fn form(&mut self, problem: &Problem, parts: &[Part]) -> Result<SumForm> {
        let defined = || parts.iter().filter(|part| !matches!(part.outcome, Err(Error::Undefined(_))));
        let Some(rank) = defined().map(Part::rank).max() else {
            let largest = parts.iter().max_by_key(|part| part.rank()).and_then(|part| part.outcome.as_ref().err());
            return Ok(SumForm::Undefined(largest.map(Error::to_string).unwrap_or_default()));
        };
        let largest = || defined().filter(|part| part.rank() == rank);
        if largest().any(|part| matches!(part.outcome, Ok(Outcome::Recurrence(_)))) {
            return Ok(SumForm::Recurrence(Box::new(self.recurrence(problem, parts)?)));
        }
        match largest().find_map(|part| part.outcome.as_ref().err()) {
            Some(error) => Err(error.clone()),
            None => self.cases(problem, parts).map(SumForm::Closed),
        }
    }
}
