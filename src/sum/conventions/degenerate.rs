//! The values of the parameters at which a binomial or a Pochhammer symbol jumps.
//!
//! With a parameter in its second argument, each is summed as a quotient of gamma functions. Where that argument is an
//! integer it is a finite product, which differs if the quotient is one of poles: `binomial(a,a)` is 0 at `a = -1`.

use std::collections::BTreeSet;

use super::facts::{Facts, at_most};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Relation, Variables};
use crate::ratfun::RatFun;
use crate::sum::answer::{Sum, SumForm};
use crate::sum::problem::{has_range, is_infinite};
use crate::telescope::term::argument;

/// What an expression must not be.
#[derive(Clone, Copy, PartialEq)]
enum Forbidden {
    NonPositiveInteger,
    Integer,
    Zero,
}

#[derive(Clone)]
struct Guard(Expr, Forbidden);

impl Guard {
    /// A function that is 0 exactly at the forbidden values.
    fn factor(&self) -> Expr {
        let x = read(&self.0).and_then(|(x, names)| argument(&names, &x).ok()).unwrap_or_else(|| self.0.clone());
        match self.1 {
            Forbidden::NonPositiveInteger => Expr::integer(1) / Expr::call(Function::Gamma, [x]),
            Forbidden::Integer => Expr::call(Function::Sin, [Expr::call(Function::Pi, []) * x]),
            Forbidden::Zero => x,
        }
    }

    /// A guard that implies this one at every index of a sum or product.
    fn throughout(&self, range: &Expr) -> Result<Self> {
        let [_, index, from, to] = range.arguments() else { return Ok(self.clone()) };
        let at = |value: &Expr| self.0.substitute(index.as_symbol().unwrap_or_default(), value);
        let step = at(&(index.clone() + Expr::integer(1)))? - self.0.clone();
        let slope = read(&step).and_then(|(slope, _)| slope.as_rational());
        let is_finite = !is_infinite(from) && !is_infinite(to);
        match slope.filter(|slope| self.1 != Forbidden::Zero && (slope.is_integer() || !is_finite)) {
            Some(slope) => {
                let lowest = if slope.numer().is_negative() { to } else { from };
                Ok(match self.1 == Forbidden::NonPositiveInteger && slope.is_integer() && !is_infinite(lowest) {
                    true => Self(at(lowest)?, self.1),
                    false => Self(Expr::integer(slope.denom().clone()) * at(&Expr::integer(0))?, Forbidden::Integer),
                })
            }
            None if is_finite => {
                let arguments = [self.factor(), index.clone(), from.clone(), to.clone()];
                Ok(Self(Expr::call(Function::Product, arguments), Forbidden::Zero))
            }
            None => Err(Error::Unknown(format!("it is not known where {} is an integer", self.0.quoted()))),
        }
    }
}

fn read(expr: &Expr) -> Option<(RatFun, Variables)> {
    let mut names = Variables::default();
    Some((names.read(expr).ok()?, names))
}

/// The function and the two arguments of a binomial or a Pochhammer symbol.
fn symbol(node: &Expr) -> Option<(Function, &Expr, &Expr)> {
    match (node.head(), node.arguments()) {
        (Head::Function(f @ (Function::Binomial | Function::Pochhammer)), [x, y]) => Some((*f, x, y)),
        _ => None,
    }
}

fn holds_part(whole: &Expr, part: &Expr) -> bool {
    whole.subexpressions().any(|own| own == part)
}

/// The guard of one node. A parameter that is in no second argument can move `x` away from the poles, and there both
/// the term and the answer are continuous.
fn guard(node: &Expr, facts: &Facts, whole: &Expr, tied: &BTreeSet<&str>) -> Result<Option<Guard>> {
    let Some((function, x, y)) = symbol(node).filter(|(_, _, y)| facts.has_parameters(y)) else { return Ok(None) };
    let is_loose = |name: &&str| !tied.contains(name) && facts.has_parameters(&Expr::symbol(name));
    if x.free_symbols().iter().any(is_loose) {
        return Ok(None);
    }
    let is_binomial = function == Function::Binomial;
    let x = x.clone() + Expr::integer(i64::from(is_binomial));
    if facts.has_parameters(&x) {
        return Ok(Some(Guard(x, Forbidden::NonPositiveInteger)));
    }
    let is_integer = Expr::relation(Expr::call(Function::Floor, [x.clone()]), Relation::Equal, x.clone());
    if !facts.allow(&[at_most(&x, &Expr::integer(0)), is_integer])? {
        return Ok(None);
    }
    if !is_binomial {
        return Ok(Some(Guard(x + y.clone(), Forbidden::NonPositiveInteger)));
    }
    // The binomial is a pole for generic parameters, so only its reciprocal is claimed.
    let divides = |part: &Expr| *part.head() == Head::Pow && holds_part(&part.arguments()[0], node);
    Ok(whole.subexpressions().any(divides).then(|| Guard(y.clone(), Forbidden::Integer)))
}

impl Sum {
    /// Withdraws the claims at the values of the parameters where a term may jump.
    pub(super) fn avoid_jumps(&mut self) -> Result<()> {
        let whole = self.problem.whole.clone();
        let mut parameters = whole.free_symbols();
        self.problem.integers().for_each(|name| _ = parameters.remove(name));
        let second = whole.subexpressions().filter_map(symbol).flat_map(|(_, _, y)| y.free_symbols());
        let tied: BTreeSet<&str> = second.filter(|name| parameters.contains(name)).collect();
        if tied.is_empty() || matches!(self.form, SumForm::Undefined(_) | SumForm::Divergent(_)) {
            return Ok(());
        }
        let mut guards: Vec<(Expr, Guard)> = Vec::new();
        Facts::of(&whole, &self.problem.options)?.rewrite(&whole, &mut |node, facts| {
            for (source, guard) in guards.iter_mut().filter(|_| has_range(&node)) {
                if holds_part(&node.arguments()[0], source) && holds_part(&guard.0, &node.arguments()[1]) {
                    (*source, *guard) = (node.clone(), guard.throughout(&node)?);
                }
            }
            guards.extend(guard(&node, facts, &whole, &tied)?.map(|guard| (node.clone(), guard)));
            Ok(node)
        })?;
        let relation = |guard: &Guard| Expr::relation(guard.factor(), Relation::NotEqual, Expr::integer(0));
        let conditions = Vec::from_iter(guards.iter().map(|(_, guard)| relation(guard)).collect::<BTreeSet<_>>());
        self.restrict(&conditions);
        if let SumForm::Closed(cases) = &mut self.form {
            // A case that gives numbers to the parameters was solved with those.
            for case in cases {
                let fixed: Vec<Expr> = (case.conditions.iter())
                    .filter(|c| *c.head() == Head::Relation(Relation::Equal))
                    .filter(|c| c.arguments()[1].free_symbols().is_empty())
                    .map(|c| c.arguments()[0].clone())
                    .collect();
                let is_open = |name: &&str| parameters.contains(name) && !fixed.contains(&Expr::symbol(name));
                case.conditions.retain(|c| !conditions.contains(c) || c.free_symbols().iter().any(is_open));
            }
        }
        self.restrictions.extend(conditions);
        Ok(())
    }
}
