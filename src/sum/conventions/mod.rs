//! Sums by the conventions of another system.
//!
//! The methods know our conventions only. So the question is rewritten into them, wherever its integers can reach a
//! point at which the two differ; and the answer is rewritten so that it has the same value by both.

mod binomials;
mod degenerate;
mod facts;
mod ranges;
#[cfg(test)]
mod tests;

use binomials::Wedge;
use facts::{Facts, at_most};

use super::answer::{Case, Sum, SumForm, SumOptions};
use super::problem::signed_symbol;
use crate::context::{Convention, Conventions, Error, Result};
use crate::expr::{Expr, Relation};

/// The question in our conventions, and the conditions on its parameters under which it is the same.
fn question(rules: Conventions, expr: &Expr, facts: &Facts, is_generic: bool) -> Result<(Expr, Vec<Expr>)> {
    let is_negated = rules.reversed_range == Convention::ReversedRangeNegated;
    let expr = if is_negated { ranges::question(expr, facts)? } else { expr.clone() };
    Wedge::of(rules.binomial).map_or(Ok((expr.clone(), Vec::new())), |wedge| wedge.question(&expr, facts, is_generic))
}

/// An identity in our conventions, for generic parameters.
pub(super) fn identity(rules: Conventions, identity: &Expr, options: &SumOptions) -> Result<Expr> {
    if rules == Conventions::default() {
        return Ok(identity.clone());
    }
    Ok(question(rules, identity, &Facts::of(identity, options)?, true)?.0)
}

/// Evaluates a sum by these conventions. The negative values of symbols that may be any integer are left out, by a
/// condition, unless they have closed forms too.
pub(super) fn evaluate(rules: Conventions, expr: &Expr, options: &SumOptions) -> Result<Sum> {
    let free = expr.free_symbols();
    let signed = options.assumptions.iter().filter_map(signed_symbol).filter(|name| free.contains(name));
    let natural: Vec<Expr> =
        signed.map(|name| Expr::relation(Expr::symbol(name), Relation::GreaterEqual, Expr::integer(0))).collect();
    if natural.is_empty() {
        return translated(rules, expr, options);
    }
    let attempt = |options: &SumOptions| match translated(rules, expr, options) {
        Err(Error::Unknown(_) | Error::Unsupported(_) | Error::InvalidArgument(_) | Error::Limit { .. }) => Ok(None),
        other => other.map(Some),
    };
    let mut narrow = options.clone();
    narrow.assumptions.extend(natural.iter().cloned());
    let mut part = match attempt(&narrow)? {
        Some(part) if matches!(part.form, SumForm::Closed(_) | SumForm::Recurrence(_)) => part,
        _ => return translated(rules, expr, options),
    };
    if matches!(part.form, SumForm::Closed(_))
        && let Some(whole) = attempt(options)?.filter(|whole| matches!(whole.form, SumForm::Closed(_)))
    {
        return Ok(whole);
    }
    part.restrict(&natural);
    Ok(part)
}

fn translated(rules: Conventions, expr: &Expr, options: &SumOptions) -> Result<Sum> {
    if rules == Conventions::default() {
        let mut sum = Sum::of(expr, options)?;
        return sum.avoid_jumps().map(|()| sum);
    }
    let facts = Facts::of(expr, options)?;
    let (own, conditions) = question(rules, expr, &facts, false)?;
    // A range that is always reversed or empty may take its symbols with it.
    let mut options = options.clone();
    options.integers.extend(facts.integers().map(String::from));
    let mut sum = Sum::of(&own, &options)?;
    sum.restrict(&conditions);
    sum.restrictions = conditions;

    let wedge = Wedge::of(rules.binomial);
    let value = |value: &mut Expr, facts: &Facts| -> Result<()> {
        if rules.reversed_range == Convention::ReversedRangeNegated {
            *value = ranges::answer(value, facts)?;
        }
        *value = wedge.map_or(Ok(value.clone()), |wedge| wedge.answer(value, facts))?;
        Ok(())
    };
    let cases = |cases: &mut Vec<Case>, facts: &Facts| -> Result<()> {
        if let Some(wedge) = wedge {
            *cases = wedge.cases(cases, facts)?;
        }
        if rules.reversed_range == Convention::ReversedRangeNegated {
            for case in cases {
                case.value = ranges::answer(&case.value, &facts.with(&case.conditions))?;
            }
        }
        Ok(())
    };
    match &mut sum.form {
        SumForm::Closed(all) => cases(all, &facts)?,
        SumForm::Recurrence(recurrence) => {
            let (n, inside) = (Expr::symbol(&recurrence.variable), facts.with(&recurrence.conditions));
            let from = |first: i64| inside.with(&[at_most(&Expr::integer(first), &n)]);
            value(&mut recurrence.rhs, &from(recurrence.valid_from))?;
            recurrence.initial.iter_mut().try_for_each(|(_, initial)| value(initial, &facts))?;
            recurrence.nested.iter_mut().try_for_each(|(nested, first)| value(nested, &from(*first)))?;
            cases(&mut recurrence.start, &inside)?;
            cases(&mut recurrence.elsewhere, &facts)?;
        }
        SumForm::Undefined(_) | SumForm::Divergent(_) => {}
    }
    sum.avoid_jumps().map(|()| sum)
}

impl Sum {
    /// Withdraws every claim at the points where one of the conditions fails.
    pub(super) fn restrict(&mut self, conditions: &[Expr]) {
        let add = |own: &mut Vec<Expr>| {
            let missing: Vec<Expr> = conditions.iter().filter(|c| !own.contains(c)).cloned().collect();
            own.extend(missing);
        };
        self.gaps.iter_mut().for_each(|(own, _)| add(own));
        match &mut self.form {
            SumForm::Closed(cases) => cases.iter_mut().for_each(|case| add(&mut case.conditions)),
            SumForm::Recurrence(recurrence) => {
                let n = Expr::symbol(&recurrence.variable);
                let from = Expr::relation(n, Relation::GreaterEqual, Expr::integer(recurrence.valid_from));
                recurrence.elsewhere.iter_mut().for_each(|case| add(&mut case.conditions));
                let was_free = recurrence.conditions.is_empty();
                add(&mut recurrence.conditions);
                if was_free {
                    // The first index is implied by other conditions only where they are the method's own.
                    recurrence.conditions.retain(|condition| *condition != from);
                    if self.problem.symbols > 1 && !recurrence.conditions.is_empty() {
                        recurrence.conditions.insert(0, from);
                    }
                }
            }
            SumForm::Undefined(_) | SumForm::Divergent(_) => {}
        }
    }
}
