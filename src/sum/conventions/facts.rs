//! What is known of the integers at a place in an expression.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Relation, Variables};
use crate::sum::answer::SumOptions;
use crate::sum::problem::{Problem, fresh_name, has_range, is_infinite};
use crate::sum::region::Region;
use crate::sum::walk::{Step, Stop, Walk, Workspace};
use crate::telescope::term::Constants;

#[derive(Clone, Default)]
pub(super) struct Facts {
    integers: BTreeSet<String>,
    /// Relations that hold.
    relations: Vec<Expr>,
    /// Lists of relations of which at least one fails.
    exclusions: Vec<Vec<Expr>>,
    /// Whether the index of a range that runs backwards takes the values between its bounds.
    pub(super) runs_backwards: bool,
}

pub(super) fn at_most(left: &Expr, right: &Expr) -> Expr {
    Expr::relation(left.clone(), Relation::LessEqual, right.clone())
}

impl Facts {
    /// The facts outside all ranges of a question.
    pub(super) fn of(expr: &Expr, options: &SumOptions) -> Result<Self> {
        let mut convex = options.clone();
        convex.assumptions.retain(|assumption| *assumption.head() != Head::Relation(Relation::NotEqual));
        let problem = Problem::new(expr, &convex)?;
        let conditions = if let [region] = &problem.domain[..] { region.conditions() } else { Vec::new() };
        let mut relations = conditions.iter().map(|c| c.to_expr(&problem.names)).collect::<Result<Vec<_>>>()?;
        relations.extend(options.assumptions.iter().filter(|assumption| !is_infinite(assumption)).cloned());
        Ok(Self { integers: problem.integers().map(String::from).collect(), relations, ..Self::default() })
    }

    pub(super) fn with(&self, relations: &[Expr]) -> Self {
        Self { relations: [&self.relations, relations].concat(), ..self.clone() }
    }

    /// Adds that these relations do not all hold.
    pub(super) fn exclude(&mut self, relations: &[Expr]) {
        self.exclusions.push(relations.to_vec());
    }

    pub(super) fn integers(&self) -> impl Iterator<Item = &str> {
        self.integers.iter().map(String::as_str)
    }

    pub(super) fn has_parameters(&self, expr: &Expr) -> bool {
        expr.free_symbols().iter().any(|name| !self.integers.contains(*name))
    }

    /// The facts with one more integer symbol, whose name occurs neither in them nor in `beside`, and that symbol.
    pub(super) fn with_fresh_integer(&self, beside: &Expr) -> (Self, Expr) {
        let symbols = self.integers().map(Expr::symbol);
        let name = fresh_name("t", &Expr::list(self.statements().chain([beside]).cloned().chain(symbols)));
        let mut facts = self.clone();
        facts.integers.insert(name.clone());
        (facts, Expr::symbol(&name))
    }

    fn statements(&self) -> impl Iterator<Item = &Expr> {
        self.relations.iter().chain(self.exclusions.iter().flatten())
    }

    /// The facts in the body of a node that binds a variable. An outer symbol of the same name is renamed.
    fn inside(&self, binder: &Expr) -> Result<Self> {
        let index = &binder.arguments()[1];
        let name = index.as_symbol().unwrap_or_default();
        let (mut facts, outer) = self.with_fresh_integer(binder);
        if !facts.integers.remove(name) {
            facts.integers.remove(outer.as_symbol().unwrap_or_default());
        }
        for relation in facts.relations.iter_mut().chain(facts.exclusions.iter_mut().flatten()) {
            *relation = relation.substitute(name, &outer)?;
        }
        if let (true, [_, _, lo, hi]) = (has_range(binder), binder.arguments()) {
            let bounds = [at_most(&lo.substitute(name, &outer)?, index), at_most(index, &hi.substitute(name, &outer)?)];
            if !self.runs_backwards || !self.may_be_reversed(binder)? {
                facts.relations.extend(bounds.into_iter().filter(|bound| !is_infinite(bound)));
            }
            facts.integers.insert(name.into());
        }
        Ok(facts)
    }

    /// Whether the node is a sum or product whose upper bound can lie below its lower bound less 1.
    pub(super) fn may_be_reversed(&self, node: &Expr) -> Result<bool> {
        let (true, [_, _, lo, hi]) = (has_range(node), node.arguments()) else { return Ok(false) };
        let height = |bound: &Expr| match bound.head() {
            Head::Function(Function::Infinity) => 1,
            _ => -i32::from(is_infinite(bound)),
        };
        match (height(lo), height(hi)) {
            (0, 0) => self.allow(&[at_most(&(hi.clone() + Expr::integer(2)), lo)]),
            (lo, hi) => Ok(hi < lo),
        }
    }

    /// Rebuilds an expression from the leaves up. `visit` gets each node with its new arguments, and the facts there.
    pub(super) fn rewrite(&self, expr: &Expr, visit: &mut dyn FnMut(Expr, &Self) -> Result<Expr>) -> Result<Expr> {
        // The facts of each argument that is being visited.
        let above = RefCell::new(vec![Ok(Rc::new(self.clone()))]);
        let enter = |parent: &Expr, i: usize| {
            let mut above = above.borrow_mut();
            let outer: Result<Rc<Self>> = above[above.len() - 1].clone();
            let is_bound = matches!(parent.head(), Head::Function(f) if i != 1 && f.scope().contains(&i));
            above.push(if is_bound { outer.and_then(|facts| facts.inside(parent)).map(Into::into) } else { outer });
            true
        };
        expr.fold_where(enter, |old, arguments: Vec<Expr>| {
            let facts = above.borrow_mut().pop().unwrap_or_else(|| Ok(Default::default()))?;
            if arguments.is_empty() {
                Ok(old.clone())
            } else {
                visit(Expr::node(old.head().clone(), arguments), &facts)
            }
        })
    }

    /// False only if it is proved that the relations and the facts hold together nowhere.
    pub(super) fn allow(&self, relations: &[Expr]) -> Result<bool> {
        let all = Expr::list(relations.iter().chain(self.statements()).cloned());
        let symbols: Vec<&str> = all.free_symbols().into_iter().filter(|name| self.integers.contains(*name)).collect();
        let names = Variables::new(&[&symbols[..], &[&fresh_name("k", &all)]].concat(), [&all]);
        let is_possible = |walk: &mut Walk| {
            for relation in relations.iter().chain(&self.relations) {
                if walk.truth(relation)? == Some(false) {
                    return Ok(false);
                }
            }
            'next: for exclusion in &self.exclusions {
                for relation in exclusion {
                    if !self.relations.contains(relation) && walk.truth(relation)? != Some(true) {
                        continue 'next;
                    }
                }
                return Ok(false);
            }
            Ok(true)
        };
        let search = |constants: &mut Constants| {
            let everything = vec![Region::everything(symbols.len())];
            Workspace::new(constants, symbols.len(), false)
                .explore(everything, is_possible, |found| *found != Ok(false))
        };
        match Constants::collect(&names, search) {
            Ok((parts, _)) => Ok(parts.iter().any(|(_, found)| *found != Ok(false))),
            Err(Error::Unknown(_)) => Ok(true),
            Err(error) => Err(error),
        }
    }
}

impl Walk<'_, '_> {
    /// Whether a relation holds on the region; `None` if it is not piecewise linear in the integers.
    fn truth(&mut self, relation: &Expr) -> Step<Option<bool>> {
        let (Head::Relation(sign), [left, right]) = (relation.head(), relation.arguments()) else { return Ok(None) };
        let form = match self.rational(&(left.clone() - right.clone())).and_then(|x| Ok(self.linear(&x)?)) {
            Ok(form) => form,
            Err(Stop::Error(Error::Unsupported(_) | Error::Unknown(_) | Error::Undefined(_))) => return Ok(None),
            Err(stop) => return Err(stop),
        };
        let opposite = form.scale(&(-1).into());
        Ok(Some(match sign {
            Relation::GreaterEqual => self.decide(form),
            Relation::LessEqual => self.decide(opposite),
            Relation::Greater => !self.decide(opposite),
            Relation::Less => !self.decide(form),
            Relation::Equal => self.decide(form) && self.decide(opposite),
            Relation::NotEqual => !(self.decide(form) && self.decide(opposite)),
        }))
    }
}
