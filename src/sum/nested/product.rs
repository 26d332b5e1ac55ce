//! Finite products of rational functions, as rising factorials.

use std::collections::BTreeMap;

use super::super::piecewise::piecewise;
use super::super::problem::is_infinite;
use super::inside_out::for_its_poles;
use crate::context::{Error, Limit, Result, check_limit};
use crate::expr::{Expr, Function, Head, Relation, Variables};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun, shift_representative};

/// The index is the first variable.
const J: usize = 0;

/// The expression with a closed form for each product. It has the same values and poles.
pub(super) fn expanded(expr: &Expr) -> Result<Expr> {
    expr.fold(|expr, arguments| match (expr.head(), &arguments[..]) {
        (Head::Function(Function::Product), [term, j, from, to]) => closed(term, j, from, to),
        (head, _) => Ok(Expr::node(head.clone(), arguments)),
    })
}

fn closed(term: &Expr, j: &Expr, from: &Expr, to: &Expr) -> Result<Expr> {
    let name = j.as_symbol().unwrap_or_default();
    let unsupported = |why: &str| Error::Unsupported(format!("the product of {} {why}", term.quoted()));
    if is_infinite(from) || is_infinite(to) {
        return Err(unsupported("is infinite"));
    }
    let mut names = Variables::new(&[name], [term]);
    let rational = Factored::from(&names.read(term).map_err(|error| match error {
        Error::Unsupported(_) => unsupported("is not one of a rational function"),
        error => error,
    })?);
    let (end, one) = (to.clone() + Expr::integer(1), Expr::integer(1));
    let length = end.clone() - from.clone();
    let (mut constant, mut factors) =
        (rational.filter(|f, _| !f.contains(J)) * &rational.unit().clone().into(), Vec::new());
    let mut classes = BTreeMap::<MPoly, i64>::new();
    for (factor, e) in rational.factors().filter(|(factor, _)| factor.contains(J)) {
        if factor.degree(J) == 1 {
            let slope = factor.coefficient_of(J, 1);
            let start = from.clone() + names.ratfun(&RatFun::new(&factor.coefficient_of(J, 0), &slope)?);
            constant *= &Factored::from(&slope).pow(e)?;
            factors.push(Expr::call(Function::Pochhammer, [start, length.clone()]).pow(Expr::integer(e)));
            continue;
        }
        // Such a factor has no integer root. Its product is that of its class, but for a few factors at each end.
        if factor.width() > 1 {
            return Err(unsupported("has a factor that is not linear, and holds other symbols"));
        }
        let (first, position) = shift_representative(factor, J);
        let position = position.to_i64().unwrap_or(i64::MAX);
        check_limit(Limit::RangeLength, position.unsigned_abs())?;
        for i in position.min(0)..position.max(0) {
            let at = |x: &Expr| names.poly(&first).substitute(name, &(x.clone() + Expr::integer(i)));
            factors.push((at(&end)? / at(from)?).pow(Expr::integer(e * position.signum())));
        }
        *classes.entry(first).or_default() += e;
    }
    if classes.values().any(|&e| e != 0) {
        return Err(Error::Unknown(format!(
            "the product of {} needs gamma functions at algebraic numbers",
            term.quoted()
        )));
    }
    factors.push(names.factored(&constant).pow(length));
    let is_empty = Expr::relation(to.clone(), Relation::Less, from.clone());
    let poles = Expr::call(Function::Sum, [for_its_poles(term.clone()), j.clone(), from.clone(), to.clone()]);
    Ok(poles + piecewise([(vec![is_empty], one), (Vec::new(), Expr::product(factors))]))
}
