//! Recurrences for double sums in one integer symbol, by creative telescoping.
//!
//! The operator of a telescoping identity, applied to the sum, leaves a defect that is summed from the inside out.
//! That gives the right side of the recurrence.

use super::super::answer::SumForm;
use super::super::explanation::{Explanation, Note};
use super::super::hypergeometric::Generic;
use super::super::outcome::{LocalRecurrence, Outcome, Part};
use super::super::problem::{Problem, has_range};
use super::super::region::linear::{Linear, minimum};
use super::super::region::{Condition, Region};
use super::apagodu_zeilberger::{DoubleRelation, N, relation};
use super::defect::{Defect, Rows};
use super::exchange::DoubleSum;
use super::inside_out;
use crate::arith::Integer;
use crate::context::{Error, Result};
use crate::expr::{Expr, Head, Relation, Variables};
use crate::ore::{Operator, integer_roots};
use crate::poly::MPoly;
use crate::ratfun::Factored;
use crate::recurrence::{ClosedForm, closed_form};
use crate::telescope::term::{Constants, Reader};

pub(super) fn solve(problem: &Problem) -> Result<Generic> {
    let (doubles, rest) = DoubleSum::all(problem)?;
    let first = |region: &Region| minimum(&region.inequalities, region.symbols.first()?);
    let least = problem.domain.iter().filter_map(first).min();
    let (Some(n), [double], 1, Some(least)) = (problem.integers().next(), &doubles[..], problem.symbols, least) else {
        return Err(Error::Unsupported("telescoping needs one double sum in one integer symbol".into()));
    };
    if problem.domain.len() > 1 || double.inner.term.subexpressions().any(has_range) {
        return Err(Error::Unsupported("telescoping needs a double sum without gaps in its symbol".into()));
    }
    let names = Variables::new(&[n, &double.outer.variable, &double.inner.variable], [&problem.whole]);
    let read = |constants: &mut Constants| Reader { constants, indices: 3 }.term(&double.inner.term);
    let (term, Constants { variables: mut names, .. }) = Constants::collect(&names, read)?;
    let found = relation(&term, &names)?;
    let relation =
        primitive(found.ok_or_else(|| Error::Unknown("no telescoper was found for the double sum".into()))?)?;

    let solve_defect = |rows| {
        let (whole, from) = Defect { double, term: &term, relation: &relation, names: &names }.of(&rest, rows)?;
        let (mut options, from) = (problem.inherited_options(), from.max(least.clone()));
        options.assumptions.push(Expr::relation(Expr::symbol(n), Relation::GreaterEqual, Expr::integer(from.clone())));
        let defect = Problem::new(&whole, &options)?;
        let defect = defect.with_whole(&inside_out::written_out(&defect)?.unwrap_or(whole))?;
        match inside_out::solve(&defect)? {
            found if found.gaps.is_empty() => Ok((found, from)),
            _ => Err(Error::Unknown("the boundary terms of the double sum have poles".into())),
        }
    };
    let (Generic { form, explanation, .. }, least) = match solve_defect(Rows::All) {
        Err(Error::Unknown(_) | Error::Unsupported(_)) => solve_defect(Rows::Shared),
        found => found,
    }?;
    let (operator, rhs, from) = recurrence(relation.coefficients, form, &mut names)?;
    let past_roots = integer_roots(&operator[operator.len() - 1], N).pop().map(|root| root + Integer::ONE);
    let first = [from, past_roots].into_iter().flatten().fold(least.clone(), Integer::max);
    let coefficients: Vec<Expr> = operator.iter().map(|c| names.readable(&Factored::one(), c)).collect();

    let sequence = |i: usize| Expr::node(Head::Apply("S".into()), vec![Expr::symbol(n) + Expr::integer(i)]);
    let note = Note::default()
        .words(
            "The term of the double sum S has a telescoping identity with two certificates, which was checked exactly.",
        )
        .words("The sum that was just evaluated holds its boundary terms, and its defect near poles. It follows that")
        .equation(Expr::sum(coefficients.iter().enumerate().rev().map(|(i, c)| c.clone() * sequence(i))), rhs.clone());
    let explanation = explanation.map(|steps: Explanation| steps.followed_by("The recurrence", note));
    Ok(Generic { form: from_recurrence(problem, coefficients, rhs, &first)?, gaps: Vec::new(), explanation })
}

/// The relation over the gcd of its coefficients.
fn primitive(mut relation: DoubleRelation) -> Result<DoubleRelation> {
    let operator = Operator::recurrence(&relation.coefficients, N);
    let scale = Factored::from(&operator.normaliser());
    relation.certificates.iter_mut().for_each(|certificate| certificate.factors *= &scale);
    Ok(DoubleRelation { coefficients: operator.primitive(), ..relation })
}

/// From `L S = T` and the answer for `T`: an operator for `S`, its right side, and an index from which they hold.
fn recurrence(
    operator: Vec<MPoly>,
    defect: SumForm,
    names: &mut Variables,
) -> Result<(Vec<MPoly>, Expr, Option<Integer>)> {
    let unknown = || Error::Unknown("the boundary terms of the double sum have no single form".into());
    match defect {
        SumForm::Closed(mut cases) => {
            let general = cases.pop().filter(|case| case.conditions.is_empty()).ok_or_else(unknown)?;
            let bound = |relation: &Expr| match (relation.head(), relation.arguments()) {
                (Head::Relation(Relation::Equal | Relation::LessEqual), [n, last]) if n.as_symbol().is_some() => {
                    last.as_integer().map(|last| last + Integer::ONE)
                }
                _ => None,
            };
            let ends = cases.iter().map(|case| case.conditions.iter().find_map(bound).ok_or_else(unknown));
            Ok((operator, general.value, ends.collect::<Result<Vec<_>>>()?.into_iter().max()))
        }
        SumForm::Recurrence(outer) if outer.conditions.is_empty() => {
            let coefficients = outer.coefficients.iter().map(|c| names.read(c)).collect::<Result<Vec<_>>>()?;
            let product =
                Operator::new(crate::ore::Action::Shift, N, coefficients).mul(&Operator::recurrence(&operator, N));
            let polys = product.coefficients().iter().map(|c| c.denominator().is_one().then(|| c.numerator().clone()));
            Ok((polys.collect::<Option<_>>().ok_or_else(unknown)?, outer.rhs, Some(outer.valid_from.into())))
        }
        _ => Err(unknown()),
    }
}

/// The closed form, or else the smallest recurrence, from one that holds from `first` on with `c_r != 0`.
fn from_recurrence(problem: &Problem, coefficients: Vec<Expr>, rhs: Expr, first: &Integer) -> Result<SumForm> {
    let n = Linear::variable(N, 2);
    let from = |first: &Integer| problem.domain[0].restrict(&[Condition::AtLeastZero(n.plus(-first))]);
    let local = LocalRecurrence {
        symbol: N,
        stride: 1,
        coefficients,
        right_sides: vec![(Integer::ONE, Integer::ZERO, rhs)],
        conditions: Vec::new(),
        start: None,
        nested: None,
        is_not_hypergeometric: false,
    };
    let part = |region, outcome| Part { region, outcome: Ok(outcome), notes: Vec::new() };
    let tail: Vec<Part> =
        from(first)?.into_iter().map(|region| part(region, Outcome::Recurrence(Box::new(local.clone())))).collect();
    problem.with_workspace(|workspace| {
        let mut form = workspace.recurrence(problem, &tail)?;
        let start = form.initial.iter().filter(|(index, _)| *index >= form.valid_from).map(|(_, value)| value.clone());
        let start: Vec<Expr> = start.collect();
        let solved = match start.len() + 1 == form.coefficients.len() {
            true if start.is_empty() => {
                let value = form.rhs.clone() / form.coefficients[0].clone();
                ClosedForm::Found { from: form.valid_from, classes: vec![value] }
            }
            true => closed_form(&form.coefficients, &form.rhs, &form.variable, form.valid_from, &start)?,
            false => ClosedForm::Unknown,
        };
        let ClosedForm::Found { from: first, classes } = solved else {
            form.is_not_hypergeometric = solved != ClosedForm::Unknown;
            return Ok(SumForm::Recurrence(Box::new(form)));
        };
        let (first, modulus) = (Integer::from(first.max(form.valid_from)), Integer::from(classes.len()));
        let early = problem.domain[0].restrict(&[Condition::AtLeastZero(n.plus(-&first).complement())])?;
        let points = |region: &Region| {
            if region.coordinates().next().is_none() { Ok(vec![region.clone()]) } else { region.level_sets(&n) }
        };
        let early = early.iter().map(points).collect::<Result<Vec<_>>>()?.concat();
        let mut parts = workspace.parts(problem, &early)?;
        for region in from(&first)? {
            let class = |(j, value): (i64, &Expr)| {
                Some(part(region.residue_class(N, &modulus, j)?, Outcome::Closed(value.clone())))
            };
            parts.extend((0..).zip(&classes).filter_map(class));
        }
        workspace.cases(problem, &parts).map(SumForm::Closed)
    })
}
