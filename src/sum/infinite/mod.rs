//! Infinite sums.
//!
//! The range is cut, as a finite one is, until the term is regular on what is left. That tail falls into components,
//! whose growth decides convergence, and each of which has a method by its kind.

mod contiguous;
mod convergence;
mod decimal;
mod echelon;
mod factors;
mod functions;
mod generating;
mod harmonic;
mod multiple_zeta;
mod nested;
mod polygamma;
mod powers;
mod rational;
mod recurrence;
mod remainder;
mod run;
mod safety_net;
mod series;
mod special_values;
mod table;
mod tail;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

pub use decimal::decimal;
use nested::Unnested;
use run::{Run, int, no_closed_form, optional};
use special_values::{Suspects, special_values};

use super::answer::{Case, SumForm};
use super::cases::describe;
use super::explanation::{Explanation, Note};
use super::outcome::{Outcome, Part};
use super::problem::Problem;
use super::region::Region;
use super::strategy::{self, Finding};
use super::walk::{Step, Stop, Walk, Workspace};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head};
use crate::ratfun::Factored;
use crate::telescope::Proof;

pub(super) const DIVERGES: &str = "the sum diverges";

/// What the sums come to on one region.
struct Verdict {
    /// The value, or why a sum diverges.
    value: std::result::Result<Expr, String>,
    conditions: Vec<Expr>,
    suspects: Suspects,
    theorems: BTreeSet<&'static str>,
}

pub(super) fn solve(problem: &Problem) -> Result<Finding> {
    strategy::first_success(&[|problem| solve_at(problem, 0), without_products, recurrence::solve], problem)
}

fn does_not_apply<T>() -> Result<T> {
    Err(Error::Unsupported("the method does not apply".into()))
}

/// With closed forms for the finite products, and for inner sums that have cases.
fn without_products(problem: &Problem) -> Result<Finding> {
    match super::nested::without_inner_ranges(problem) {
        Ok(Some(whole)) => solve_at(&problem.with_whole(&whole)?, 0),
        Ok(None) | Err(Error::Unknown(_)) => does_not_apply(),
        Err(error) => Err(error),
    }
}

/// `depth` parameters of the caller's question have been fixed.
fn solve_at(problem: &Problem, depth: usize) -> Result<Finding> {
    let unnested = Unnested::of(problem)?;
    let own = problem.with_whole(&unnested.whole)?;
    let finite = with_finite_range(&own)?.map(|whole| strategy::solve(&problem.with_whole(&whole)?));
    let mut finding = match finite {
        None | Some(Err(Error::Unsupported(_))) => by_regions(&own, depth)?,
        Some(Err(first @ Error::Unknown(_))) => by_regions(&own, depth)
            .map_err(|error| if matches!(error, Error::Unsupported(_)) { first } else { error })?,
        Some(finding) => finding?,
    };
    if !unnested.conditions.is_empty() {
        let SumForm::Closed(cases) = &mut finding.form else {
            return Err(Error::Unknown("an inner sum has a closed form only under conditions".into()));
        };
        for (i, condition) in (0..cases.len()).flat_map(|i| unnested.conditions.iter().map(move |c| (i, c))) {
            if !cases[i].conditions.contains(condition) {
                cases[i].conditions.push(condition.clone());
            }
        }
        finding.gaps.clear();
    }
    finding.proof = if unnested.proof == Proof::Exact { finding.proof } else { unnested.proof };
    Ok(finding)
}

/// The problem as a finite one, if it is a single sum whose terms are 0 from some index on.
fn with_finite_range(problem: &Problem) -> Result<Option<Expr>> {
    if !problem.is_infinite() {
        return Ok(Some(problem.whole.clone()));
    }
    let ([sum], Head::Function(Function::Sum)) = (&problem.sums[..], problem.whole.head()) else { return Ok(None) };
    let ends = |walk: &mut Walk| -> Step<Option<Vec<(i64, Expr)>>> {
        let mut run = Run::new(walk);
        let sides = run.sides(sum)?;

        let ends = sides.iter().map(|side| Ok((side.direction, run.walk.expr(&(&side.tail.first() - &int(1)))?)));
        let is_finite = !sides.is_empty() && sides.iter().all(|side| side.tail.is_zero());
        is_finite.then(|| ends.collect()).transpose()
    };
    let is_final = |ends: &Result<Option<_>>| !matches!(ends, Ok(Some(_)));
    let parts = problem.with_workspace(|workspace| workspace.explore(problem.domain.clone(), ends, is_final))?;
    let Some(ends) = parts.into_iter().map(|(_, ends)| ends.ok().flatten()).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let bound = |direction: i64, typed: &Expr| {
        let own: BTreeSet<Expr> =
            ends.iter().flatten().filter(|end| end.0 == direction).map(|end| end.1.clone()).collect();
        let furthest = Expr::call(Function::Floor, [Expr::call(Function::Max, Vec::from_iter(own.clone()))]);
        if own.is_empty() { typed.clone() } else { Expr::integer(direction) * furthest }
    };
    let whole = Expr::call(
        Function::Sum,
        [sum.term.clone(), Expr::symbol(&sum.variable), bound(-1, &sum.from), bound(1, &sum.to)],
    );
    Ok(Some(whole)
        .filter(|_| !sum.term.subexpressions().any(|part| *part.head() == Head::Function(Function::Infinity))))
}

fn verdict(walk: &mut Walk, problem: &Problem) -> Step<Verdict> {
    let mut run = Run::new(walk);
    let (value, conditions) = match run.whole(&problem.whole) {
        Err(Stop::Error(Error::Undefined(reason))) if run.has_diverged => (Err(reason), Vec::new()),
        value => {
            let value = value?;
            let Some(text) = optional(run.text(&value))? else { return no_closed_form() };
            (Ok(text), run.conditions()?)
        }
    };
    let mut suspects = Suspects { excluded: std::mem::take(&mut run.exceptions), ..Suspects::default() };
    for (z, reaches_one) in run.domain.bases.iter().filter(|_| value.is_ok()) {
        for x in [Some(z.clone()), reaches_one.then(|| z - &int(1))].into_iter().flatten() {
            let factors = Factored::from(x.numerator());
            suspects
                .doubtful
                .extend(factors.factors().map(|(f, _)| f.clone()).filter(|f| run.are_parameters(f.variables())));
        }
    }
    Ok(Verdict { value, conditions, suspects, theorems: run.theorems })
}

/// The cases of the regions with a value. Regions share a formula only if they have the same conditions.
fn cases(workspace: &mut Workspace, problem: &Problem, verdicts: &[(Region, Result<Verdict>)]) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    let summed =
        verdicts.iter().filter_map(|(_, verdict)| verdict.as_ref().ok().filter(|verdict| verdict.value.is_ok()));
    for conditions in summed.map(|verdict| &verdict.conditions).collect::<BTreeSet<_>>() {
        let parts: Vec<Part> =
            verdicts.iter().map(|(region, verdict)| part(region, verdict, Some(conditions))).collect();
        for mut case in workspace.cases(problem, &parts)? {
            case.conditions.extend(conditions.iter().cloned());
            cases.push(case);
        }
    }
    Ok(cases)
}

/// A region as a part of a finite sum, which is closed only if it has these conditions.
fn part(region: &Region, verdict: &Result<Verdict>, conditions: Option<&Vec<Expr>>) -> Part {
    let mut note = Note::default();
    let outcome = verdict.as_ref().map_err(Error::clone).and_then(|verdict| {
        let value = verdict.value.clone().map_err(|reason| Error::Undefined(format!("{DIVERGES}: {reason}")))?;
        let when: Vec<String> = verdict.conditions.iter().map(Expr::to_string).collect();
        let when = if when.is_empty() { String::new() } else { format!(" if {}", when.join(" and ")) };
        note = Note::default().words(&format!("The growth of the terms shows that the series converges{when}."));
        if !verdict.theorems.is_empty() {
            let theorems = Vec::from_iter(verdict.theorems.iter().copied()).join(", ");
            note =
                note.clone().words(&format!("Its value follows by partial fractions and telescoping from {theorems}."));
        }
        let is_wanted = conditions.is_none_or(|conditions| *conditions == verdict.conditions);
        is_wanted.then_some(Outcome::Closed(value)).ok_or_else(|| Error::Unknown(String::new()))
    });
    Part { region: region.clone(), outcome, notes: vec![note] }
}

fn by_regions(problem: &Problem, depth: usize) -> Result<Finding> {
    let (verdicts, mut general) = problem.with_workspace(|workspace| {
        let verdicts = workspace.explore(problem.domain.clone(), |walk| verdict(walk, problem), |_| false)?;
        let cases = cases(workspace, problem, &verdicts)?;
        Ok((verdicts, cases))
    })?;
    let parts: Vec<Part> = verdicts.iter().map(|(region, verdict)| part(region, verdict, None)).collect();
    let failures = || parts.iter().filter_map(|part| Some((part, part.outcome.as_ref().err()?)));
    let rank = parts.iter().filter(|part| !matches!(part.outcome, Err(Error::Undefined(_)))).map(Part::rank).max();
    if let Some((_, error)) =
        failures().find(|(part, error)| Some(part.rank()) == rank && !matches!(error, Error::Undefined(_)))
    {
        return Err(error.clone());
    }
    let (mut suspects, mut proof, mut divergence) = (Suspects::default(), Proof::Exact, None);
    for verdict in verdicts.iter().filter_map(|(_, verdict)| verdict.as_ref().ok()) {
        suspects.excluded.extend(verdict.suspects.excluded.iter().cloned());
        suspects.doubtful.extend(verdict.suspects.doubtful.iter().cloned());
        proof = if verdict.theorems.is_empty() { proof } else { Proof::Table };
        divergence = divergence.or(verdict.value.clone().err());
    }
    let special = special_values(problem, &mut general, suspects, depth)?;
    let proof = if special.uses_table { Proof::Table } else { proof };
    let cases = [special.cases, general].concat();
    let explanation = problem.options.explain.then(|| Explanation::new(problem, &parts)).transpose()?;
    let form = match (cases.is_empty(), divergence) {
        (false, _) => {
            safety_net::check(problem, &cases)?;
            SumForm::Closed(cases)
        }
        (true, Some(_)) if special.is_open => {
            return Err(Error::Unknown(
                "the series diverges for generic parameters, but is not known to for all".into(),
            ));
        }
        (true, Some(reason)) => SumForm::Divergent(reason),
        (true, None) => SumForm::Undefined(
            failures().max_by_key(|(part, _)| part.rank()).map(|(_, e)| e.to_string()).unwrap_or_default(),
        ),
    };
    let mut gaps = Vec::new();
    for cause in failures().map(|(_, error)| error.to_string()).collect::<BTreeSet<_>>() {
        let is_alike = |part: &&Part| part.outcome.as_ref().is_err_and(|error| error.to_string() == cause);
        let (alike, others): (Vec<&Part>, Vec<&Part>) = parts.iter().partition(is_alike);
        let [alike, others] = [alike, others].map(|parts| parts.iter().map(|part| &part.region).collect::<Vec<_>>());
        for conditions in describe(&alike, &others)? {
            let own = conditions.iter().map(|c| c.to_expr(&problem.names)).collect::<Result<Vec<_>>>()?;
            let generic = if cause.starts_with(DIVERGES) { &special.elsewhere[..] } else { &[] };
            gaps.push(([&own, generic].concat(), cause.clone()));
        }
    }
    Ok(Finding { form, gaps, explanation, proof })
}
