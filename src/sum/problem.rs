//! A question about sums, as it was asked.

use std::collections::BTreeSet;

use super::answer::SumOptions;
use super::region::linear::Linear;
use super::region::{Condition, Region};
use super::walk::Workspace;
use crate::arith::Integer;
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Relation, Variables};
use crate::telescope::term::Constants;

/// `sum(term, variable, from, to)`.
#[derive(Clone, Debug)]
pub(super) struct Summation {
    pub(super) term: Expr,
    pub(super) variable: String,
    pub(super) from: Expr,
    pub(super) to: Expr,
}

impl Summation {
    pub(super) fn to_expr(&self) -> Expr {
        Expr::call(Function::Sum, [self.term.clone(), Expr::symbol(&self.variable), self.from.clone(), self.to.clone()])
    }
}

/// A linear combination of sums, plus an expression that is none. Both may hold further sums.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    pub(super) whole: Expr,
    /// The terms include the coefficients, and all sums have the same variable.
    pub(super) sums: Vec<Summation>,
    pub(super) rest: Expr,
    /// The coefficients, which must have a value even where their sums are empty.
    pub(super) coefficients: Vec<Expr>,
    /// The integer symbols in alphabetical order, the summation variable, and the parameters.
    pub(super) names: Variables,
    pub(super) symbols: usize,
    /// Disjoint regions that make up the domain of the integer symbols.
    pub(super) domain: Vec<Region>,
    pub(super) options: SumOptions,
}

pub(super) fn is_sum(expr: &Expr) -> bool {
    *expr.head() == Head::Function(Function::Sum)
}

/// Whether the expression is a sum or a product.
pub(super) fn has_range(expr: &Expr) -> bool {
    matches!(expr.head(), Head::Function(Function::Sum | Function::Product))
}

/// Whether a bound holds `inf`.
pub(super) fn is_infinite(bound: &Expr) -> bool {
    bound.subexpressions().any(|part| *part.head() == Head::Function(Function::Infinity))
}

/// Keeps a fold out of the nodes that bind a variable.
pub(super) fn outside_binders(parent: &Expr, _argument: usize) -> bool {
    !matches!(parent.head(), Head::Function(f) if !f.scope().is_empty())
}

/// The bounds of all sums and products.
fn bounds(expr: &Expr) -> impl Iterator<Item = &Expr> {
    expr.subexpressions().filter(|expr| has_range(expr)).flat_map(|range| &range.arguments()[2..])
}

/// A name like `stem` that occurs nowhere in the expression.
pub(super) fn fresh_name(stem: &str, expr: &Expr) -> String {
    let used: BTreeSet<&str> = expr.subexpressions().filter_map(Expr::as_symbol).collect();
    (0..)
        .map(|i| if i == 0 { stem.into() } else { format!("{stem}{i}") })
        .find(|name: &String| !used.contains(&**name))
        .unwrap_or_default()
}

impl Problem {
    pub(super) fn new(whole: &Expr, options: &SumOptions) -> Result<Self> {
        Self::unless_contradictory(whole, options)?
            .ok_or_else(|| Error::InvalidArgument("the assumptions contradict each other".into()))
    }

    /// Another expression under the same assumptions.
    pub(super) fn with_whole(&self, whole: &Expr) -> Result<Self> {
        Self::new(whole, &self.inherited_options())
    }

    /// The options under which the integer symbols keep their meaning in any expression.
    pub(super) fn inherited_options(&self) -> SumOptions {
        SumOptions { integers: self.integers().map(String::from).collect(), ..self.options.clone() }
    }

    pub(super) fn unless_contradictory(whole: &Expr, options: &SumOptions) -> Result<Option<Self>> {
        let free = whole.free_symbols();
        let assumed: BTreeSet<&str> = options.assumptions.iter().flat_map(Expr::free_symbols).collect();
        let outermost = |expr: &Expr, _| !is_sum(expr);
        let bound = whole.try_fold(outermost, |expr, inner: Vec<BTreeSet<String>>| {
            let own = expr.arguments().get(1).and_then(Expr::as_symbol).filter(|_| is_sum(expr)).map(String::from);
            Ok::<_, Error>(inner.into_iter().flatten().chain(own).collect())
        })?;
        let variable = match bound.first() {
            Some(name) if bound.len() == 1 && !free.contains(&**name) && !assumed.contains(&**name) => name.clone(),
            _ => fresh_name("k", &Expr::list(options.assumptions.iter().chain([whole]).cloned())),
        };
        let (mut sums, mut rest, mut coefficients) = (Vec::new(), Vec::new(), Vec::new());
        let mut pending = vec![(Expr::integer(1), whole)];
        while let Some((coefficient, expr)) = pending.pop() {
            let (with, without): (Vec<_>, Vec<_>) =
                expr.arguments().iter().partition(|part| part.subexpressions().any(is_sum));
            match (expr.head(), &with[..], expr.arguments()) {
                (Head::Function(Function::Sum), _, [term, index, from, to]) => {
                    let term = term.substitute(index.as_symbol().unwrap_or_default(), &Expr::symbol(&variable))?;
                    // The sum of one term keeps a pole of the term apart from the coefficient.
                    let term = if coefficient.as_i64() == Some(1) {
                        term
                    } else {
                        coefficient.clone() * Expr::node(Head::Add, vec![term])
                    };
                    sums.push(Summation { term, variable: variable.clone(), from: from.clone(), to: to.clone() });
                    coefficients.push(coefficient);
                }
                (_, [], _) => rest.push(coefficient * expr.clone()),
                (Head::Add, ..) => {
                    pending.extend(expr.arguments().iter().rev().map(|part| (coefficient.clone(), part)))
                }
                (Head::Mul, [only], _) => {
                    pending.push((Expr::product(without.into_iter().cloned()) * coefficient, only))
                }
                _ => rest.push(coefficient * expr.clone()),
            }
        }

        let in_bounds = bounds(whole).flat_map(Expr::free_symbols).filter(|name| free.contains(name));
        let declared =
            options.integers.iter().map(String::as_str).filter(|name| free.contains(name) || assumed.contains(name));
        let integers: Vec<&str> = in_bounds.chain(declared).collect::<BTreeSet<_>>().into_iter().collect();
        let names = Variables::new(&[&integers[..], &[&variable]].concat(), [whole]);
        let (symbols, domain) = (integers.len(), domain(&names, integers.len(), options)?);
        Ok((!domain.is_empty()).then(|| Self {
            whole: whole.clone(),
            sums,
            rest: Expr::sum(rest),
            coefficients,
            names,
            symbols,
            domain,
            options: options.clone(),
        }))
    }

    /// Whether a sum or a product stands anywhere but in the problem's own linear combination.
    pub(super) fn is_nested(&self) -> bool {
        let parts = self.sums.iter().flat_map(|sum| [&sum.term, &sum.from, &sum.to]);
        parts.chain([&self.rest]).flat_map(Expr::subexpressions).any(has_range)
    }

    /// Whether any range, inner or outer, is infinite.
    pub(super) fn is_infinite(&self) -> bool {
        bounds(&self.whole).any(is_infinite)
    }

    /// The names of the integer symbols.
    pub(super) fn integers(&self) -> impl Iterator<Item = &str> {
        self.names.meanings()[..self.symbols].iter().filter_map(Expr::as_symbol)
    }

    /// The part of the domain where the symbols have these values: one point, or none.
    pub(super) fn point(&self, values: &[Integer]) -> Result<Option<Region>> {
        let at = |(v, value): (usize, &Integer)| Condition::Zero(Linear::variable(v, self.symbols + 1).plus(-value));
        let conditions: Vec<Condition> = values.iter().enumerate().map(at).collect();
        Ok(self.domain.iter().map(|region| region.restrict(&conditions)).collect::<Result<Vec<_>>>()?.concat().pop())
    }

    pub(super) fn with_workspace<T>(&self, mut work: impl FnMut(&mut Workspace) -> Result<T>) -> Result<T> {
        let run = |constants: &mut Constants| work(&mut Workspace::new(constants, self.symbols, self.options.explain));
        Constants::collect(&self.names, run).map(|(value, _)| value)
    }
}

/// The `n` of the assumption `n > -inf`.
pub(super) fn signed_symbol(assumption: &Expr) -> Option<&str> {
    let (Head::Relation(Relation::Greater), [symbol, bound]) = (assumption.head(), assumption.arguments()) else {
        return None;
    };
    symbol.as_symbol().filter(|_| *bound == -Expr::call(Function::Infinity, []))
}

/// Where the assumptions hold. A symbol is at least 0 unless an assumption on it alone reaches below 0.
fn domain(names: &Variables, symbols: usize, options: &SumOptions) -> Result<Vec<Region>> {
    let mut regions = vec![Region::everything(symbols)];
    let mut is_natural = vec![true; symbols];
    for assumption in &options.assumptions {
        let is_signed = |v: &usize| names.meanings()[*v].as_symbol() == signed_symbol(assumption);
        if let Some(v) = (0..symbols).find(is_signed) {
            is_natural[v] = false;
            continue;
        }
        let unusable = |why: &str| Error::InvalidArgument(format!("the assumption {} {why}", assumption.quoted()));
        let (Head::Relation(relation), [left, right]) = (assumption.head(), assumption.arguments()) else {
            return Err(unusable("is not a relation"));
        };
        let difference = names.clone().read(&(left.clone() - right.clone())).ok().filter(|x| !x.contains(symbols));
        let form = difference.and_then(|x| Linear::from_ratfun(&x, symbols + 1));
        let form = form.ok_or_else(|| unusable("is not linear in symbols that are known to be integers"))?;
        let opposite = form.scale(&-Integer::ONE);
        let alternatives = match relation {
            Relation::Equal => vec![Condition::Zero(form.clone())],
            Relation::NotEqual => {
                vec![Condition::AtLeastZero(form.plus(-1)), Condition::AtLeastZero(opposite.plus(-1))]
            }
            Relation::Less => vec![Condition::AtLeastZero(opposite.plus(-1))],
            Relation::LessEqual => vec![Condition::AtLeastZero(opposite)],
            Relation::Greater => vec![Condition::AtLeastZero(form.plus(-1))],
            Relation::GreaterEqual => vec![Condition::AtLeastZero(form.clone())],
        };
        if let ([v], [Condition::AtLeastZero(bound) | Condition::Zero(bound)]) =
            (&form.variables().collect::<Vec<_>>()[..], &alternatives[..])
        {
            let bound = bound.clone().tightened();
            is_natural[*v] &= !(&bound.slopes[*v] * -&bound.constant).is_negative();
        }
        let parts =
            regions.iter().flat_map(|region| alternatives.iter().map(|c| region.restrict(std::slice::from_ref(c))));
        regions = parts.collect::<Result<Vec<_>>>()?.concat();
    }
    let natural =
        (0..symbols).filter(|&v| is_natural[v]).map(|v| Condition::AtLeastZero(Linear::variable(v, symbols + 1)));
    let natural: Vec<Condition> = natural.collect();
    Ok(regions.iter().map(|region| region.restrict(&natural)).collect::<Result<Vec<_>>>()?.concat())
}
