//! A recurrence in the one integer symbol of a series, by creative telescoping. The boundary term at infinity is
//! proved to be 0 from the growth of the certificate times the term.

use super::super::answer::{SumForm, SumOptions, SumRecurrence};
use super::super::problem::Problem;
use super::super::region::linear::{Linear, minimum};
use super::super::strategy::Finding;
use super::super::walk::{Step, Stop, Walk};
use super::convergence::Demand;
use super::does_not_apply;
use super::factors::{Monomial, holds};
use super::run::{Run, int, no_closed_form};
use crate::context::{Error, Result};
use crate::expr::{Expr, Head, Relation};
use crate::ratfun::{Factored, RatFun};
use crate::telescope::Proof;

const HIGHEST_ORDER: usize = 4;
const LATEST_START: i64 = 12;

/// The recurrence on a region that is unbounded, without its initial values.
fn on_region(walk: &mut Walk, problem: &Problem) -> Step<SumRecurrence> {
    let (mut run, n) = (Run::new(walk), Linear::variable(0, 2));
    let [sum] = &problem.sums[..] else { return no_closed_form() };
    let sides = run.sides(sum)?;
    let [side] = &sides[..] else { return no_closed_form() };
    let (tail, from) = (&side.tail, &side.from);
    let ([class], true) = (&tail.classes[..], tail.start == *from && from.as_integer().is_some()) else {
        return no_closed_form();
    };
    let [(term, monomial)] = &class[..] else { return no_closed_form() };
    if !monomial.is_empty() || run.walk.region.symbols[0] != n || !run.walk.region.is_wide() || run.walk.hides(term, 0)
    {
        return no_closed_form();
    }
    let Some(relation) = run.walk.relation(term, Some(0), HIGHEST_ORDER)? else { return no_closed_form() };
    let Some(certificate) = relation.certificate.as_ref().filter(|_| relation.coefficients.len() > 1) else {
        return no_closed_form();
    };
    let g = term.times(&(Factored::from(&certificate.cofactor) * &certificate.factors));
    match run.walk.require_defined(&g.rational, Some(&run.beyond(&(from - &int(1))))) {
        Err(Stop::Cut(_)) => return no_closed_form(),
        other => other?,
    }
    let leading = Factored::from(&relation.coefficients[relation.coefficients.len() - 1]);
    run.walk.require_unit(&leading, None)?;
    // The conditions may not hold the symbol, so they are the same at each of its shifts.
    for (term, demand) in [(term.clone(), Demand::Summable), (g.clone(), Demand::TendsToZero)] {
        for c in run.components(&[(term, Monomial::new())], from)? {
            if !run.meets(&c, demand)? {
                return no_closed_form();
            }
        }
    }
    let mut conditions = run.conditions()?;
    let name = run.meaning(0).as_symbol().unwrap_or_default().to_owned();
    let system = &run.walk.region.inequalities;
    let start = minimum(system, &n).and_then(|start| start.to_i64()).filter(|start| (0..=LATEST_START).contains(start));
    let (Some(valid_from), false) = (start, conditions.iter().any(|c| holds(c, &name))) else {
        return no_closed_form();
    };
    for (factor, _) in
        leading.factors().chain(g.rational.denominator().factors()).filter(|(f, _)| f.variables().all(|v| v > run.k))
    {
        let condition = Expr::relation(run.names().poly(factor), Relation::NotEqual, Expr::integer(0));
        conditions.extend((!conditions.contains(&condition)).then_some(condition));
    }
    let first = g.substitute(run.k, from, run.walk.shared.constants)?;
    let first: RatFun = run.import(&[first])?;
    Ok(SumRecurrence {
        variable: name,
        coefficients: relation.coefficients.iter().map(|c| run.walk.polynomial(c)).collect::<Result<_>>()?,
        rhs: run.text(&-&first)?,
        valid_from,
        initial: Vec::new(),
        conditions,
        start: Vec::new(),
        elsewhere: Vec::new(),
        nested: None,
        is_not_hypergeometric: false,
    })
}

/// The recurrence, if there is one whose initial values have closed forms.
pub(super) fn solve(problem: &Problem) -> Result<Finding> {
    let is_plain = problem.rest.as_i64() == Some(0);
    if problem.symbols != 1 || !is_plain || problem.coefficients.iter().any(|c| c.as_integer().is_none()) {
        return does_not_apply();
    }
    let parts = problem.with_workspace(|workspace| {
        workspace.explore(problem.domain.clone(), |walk| on_region(walk, problem), |_| true)
    })?;
    let Some((_, Ok(mut recurrence))) = parts.into_iter().next() else { return does_not_apply() };
    let mut proof = Proof::Exact;
    for n in 0..recurrence.valid_from + recurrence.coefficients.len() as i64 - 1 {
        let fixed =
            Problem::new(&problem.whole.substitute(&recurrence.variable, &Expr::integer(n))?, &SumOptions::default())?;
        let finding = match super::solve_at(&fixed, 0) {
            Err(Error::Unknown(_) | Error::Unsupported(_)) => return does_not_apply(),
            finding => finding?,
        };
        let cases = match &finding.form {
            SumForm::Closed(cases) => cases,
            _ if n < recurrence.valid_from => continue,
            _ => return does_not_apply(),
        };
        let Some((general, special)) = cases.split_last() else { return does_not_apply() };
        let avoided = special.iter().filter_map(|case| case.conditions.first());
        let avoided = avoided.map(|c| Expr::node(Head::Relation(Relation::NotEqual), c.arguments().to_vec()));
        for condition in general.conditions.iter().cloned().chain(avoided) {
            recurrence.conditions.extend((!recurrence.conditions.contains(&condition)).then_some(condition));
        }
        recurrence.initial.push((n, general.value.clone()));
        proof = if finding.proof == Proof::Exact { proof } else { finding.proof };
    }
    Ok(Finding { proof, ..Finding::exact(SumForm::Recurrence(Box::new(recurrence)), None) })
}
