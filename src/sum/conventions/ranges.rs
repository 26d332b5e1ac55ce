//! Ranges that run backwards, by the convention of Karr (Summation in finite terms, 1981).

use super::facts::{Facts, at_most};
use crate::arith::Integer;
use crate::context::Result;
use crate::expr::{Expr, Function, Head};
use crate::sum::problem::is_infinite;

fn shifted(bound: &Expr, step: i64) -> Expr {
    match bound.as_integer() {
        Some(value) => Expr::integer(value + Integer::from(step)),
        None if is_infinite(bound) => bound.clone(),
        None => bound.clone() + Expr::integer(step),
    }
}

/// An expression that has, with empty reversed ranges, the value that this one has with negated ones.
pub(super) fn question(expr: &Expr, facts: &Facts) -> Result<Expr> {
    let mut facts = facts.clone();
    facts.runs_backwards = true;
    facts.rewrite(expr, &mut |node, facts| {
        let (true, [term, index, lo, hi]) = (facts.may_be_reversed(&node)?, node.arguments()) else { return Ok(node) };
        let gap = Expr::node(node.head().clone(), vec![term.clone(), index.clone(), shifted(hi, 1), shifted(lo, -1)]);
        let is_sum = *node.head() == Head::Function(Function::Sum);
        let forwards = !is_infinite(lo) && !is_infinite(hi) && facts.allow(&[at_most(lo, hi)])?;
        let own = if forwards { node } else { Expr::integer(i64::from(!is_sum)) };
        Ok(if is_sum { own - gap } else { own / gap })
    })
}

/// An expression that has this one's value by either convention.
pub(super) fn answer(expr: &Expr, facts: &Facts) -> Result<Expr> {
    facts.rewrite(expr, &mut |node, facts| {
        let (true, [term, index, lo, hi]) = (facts.may_be_reversed(&node)?, node.arguments()) else { return Ok(node) };
        let hi = Expr::call(Function::Max, [hi.clone(), shifted(lo, -1)]);
        Ok(Expr::node(node.head().clone(), vec![term.clone(), index.clone(), lo.clone(), hi]))
    })
}
