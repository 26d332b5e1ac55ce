//! From disjoint regions with their values to a short list of cases, of which the first that holds applies.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::answer::{Case, Sum, SumForm};
use super::outcome::{Outcome, Part};
use super::problem::Problem;
use super::region::{Condition, Region};
use super::walk::Workspace;
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Relation, Variables};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::reordered;

impl Part {
    /// Larger parts rank higher.
    pub(super) fn rank(&self) -> (usize, bool) {
        (self.region.coordinates().count(), self.region.is_wide())
    }
}

impl Workspace<'_> {
    /// The cases for the parts with a closed form. They claim nothing on the other parts.
    pub(super) fn cases(&mut self, problem: &Problem, parts: &[Part]) -> Result<Vec<Case>> {
        let mut closed: Vec<(&Part, &Expr)> = Vec::new();
        let mut unclaimed: Vec<&Region> = Vec::new();
        for part in parts {
            match &part.outcome {
                Ok(Outcome::Closed(value)) => closed.push((part, value)),
                _ => unclaimed.push(&part.region),
            }
        }
        closed.sort_by_cached_key(|(part, value)| {
            (
                Reverse(part.rank()),
                if part.rank().0 == 0 { (false, 0) } else { (value.as_i64() == Some(0), value.size()) },
                Reverse(part.region.symbols.clone()),
            )
        });

        // Each region goes to the first formula that is proved to cover it.
        let mut formulas: Vec<(&Expr, Vec<&Region>)> = Vec::new();
        'parts: for (part, value) in closed {
            for (formula, regions) in &mut formulas {
                if *formula == value || self.vanishes(&((*formula).clone() - value.clone()), &part.region)? {
                    regions.push(&part.region);
                    continue 'parts;
                }
            }
            formulas.push((value, vec![&part.region]));
        }

        // The most special formula comes first, so that the general one needs few conditions or none.
        let mut cases = Vec::new();
        while let Some((value, regions)) = formulas.pop() {
            let later: Vec<&Region> =
                formulas.iter().flat_map(|(_, regions)| regions).chain(&unclaimed).copied().collect();
            for conditions in describe(&regions, &later)? {
                let conditions = conditions.iter().map(|condition| condition.to_expr(&problem.names));
                cases.push(Case { conditions: conditions.collect::<Result<_>>()?, value: value.clone() });
            }
        }
        Ok(cases)
    }
}

/// Lists of conditions that between them hold on all the regions, and hold on none of the others.
pub(super) fn describe(regions: &[&Region], others: &[&Region]) -> Result<Vec<Vec<Condition>>> {
    let meets =
        |region: &Region, conditions: &[Condition]| !region.restrict(conditions).is_ok_and(|met| met.is_empty());
    let avoids_others = |conditions: &[Condition]| !others.iter().any(|other| meets(other, conditions));
    let mut found: Vec<Vec<Condition>> = Vec::new();
    for region in regions {
        if found.iter().any(|conditions| conditions.iter().all(|condition| region.satisfies(condition))) {
            continue;
        }
        let mut conditions = region.conditions();
        for i in (0..conditions.len()).rev() {
            // Weaker forms of the condition, the weakest first.
            let mut trials = vec![None];
            match &conditions[i] {
                Condition::Zero(form) => {
                    trials.extend([-1, 1].map(|sign| Some(Condition::AtLeastZero(form.scale(&sign.into())))))
                }
                Condition::AtLeastZero(form) => {
                    trials.extend((1..=8).rev().map(|slack| Some(Condition::AtLeastZero(form.plus(slack)))))
                }
                Condition::Congruent(..) => {}
            }
            let covered = |conditions: &[Condition]| regions.iter().filter(|r| meets(r, conditions)).count();
            let (before, mut best) = (covered(&conditions), None);
            for trial in trials {
                let mut weaker = conditions.clone();
                let is_dropped = trial.is_none();
                weaker.splice(i..=i, trial);
                // A weaker condition must take in more of the regions, and of equally good ones the tightest is kept.
                let count = if is_dropped { usize::MAX } else { covered(&weaker) };
                if count > before && best.as_ref().is_none_or(|(most, _)| count >= *most) && avoids_others(&weaker) {
                    best = Some((count, weaker));
                }
                if matches!(best, Some((usize::MAX, _))) {
                    break;
                }
            }
            conditions = best.map_or(conditions, |(_, weaker)| weaker);
        }
        found.retain(|earlier| {
            !regions.iter().filter(|r| meets(r, earlier)).all(|r| conditions.iter().all(|c| r.satisfies(c)))
        });
        found.push(conditions);
    }
    Ok(found)
}

/// The denominators of some values that hold only parameters.
pub(super) struct Denominators {
    pub(super) names: Variables,
    /// The irreducible factors of those that are rational functions, or roots of them.
    pub(super) factors: BTreeSet<MPoly>,
    /// The other ones that are sums.
    pub(super) others: BTreeSet<Expr>,
}

impl Denominators {
    pub(super) fn of(problem: &Problem, cases: &[Case]) -> Result<Self> {
        let (mut names, mut factors, mut others) = (problem.names.clone(), BTreeSet::new(), BTreeSet::new());
        let is_parameter = |name: &&str| problem.names.meanings()[problem.symbols + 1..].contains(&Expr::symbol(name));
        for part in cases.iter().flat_map(|case| case.value.subexpressions()) {
            let (Head::Pow, [base, e]) = (part.head(), part.arguments()) else { continue };
            let base = if *base.head() == Head::Function(Function::Sqrt) { &base.arguments()[0] } else { base };
            let divides = matches!(e.evaluate(&|_| None), Ok(Some(e)) if e.numer().is_negative());
            let symbols = base.free_symbols();
            if divides && !symbols.is_empty() && symbols.iter().all(is_parameter) {
                match names.read(base) {
                    Ok(base) => factors.extend(Factored::from(base.numerator()).factors().map(|(f, _)| f.clone())),
                    Err(Error::Unsupported(_)) => others.extend((*base.head() == Head::Add).then(|| base.clone())),
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(Self { names, factors, others })
    }
}

/// Keeps a case away from the zeros of an expression, unless it has that condition already, up to sign.
pub(super) fn avoid_zeros(problem: &Problem, case: &mut Case, expr: &Expr) -> Result<()> {
    for condition in &case.conditions {
        let (Head::Relation(Relation::NotEqual), [known, zero]) = (condition.head(), condition.arguments()) else {
            continue;
        };
        let total = known.clone() + expr.clone();
        let cancels = || problem.with_workspace(|workspace| workspace.vanishes(&total, &problem.domain[0]));
        if zero.as_i64() == Some(0) && (known == expr || known.free_symbols() == expr.free_symbols() && cancels()?) {
            return Ok(());
        }
    }
    case.conditions.push(Expr::relation(expr.clone(), Relation::NotEqual, Expr::integer(0)));
    Ok(())
}

/// The cases for one value of a parameter, each under the relation that says so; `None` without a closed form.
fn cases_at(problem: &Problem, name: &Expr, value: &Expr, relation: &Expr) -> Result<Option<Vec<Case>>> {
    let there = problem.whole.substitute(name.as_symbol().unwrap_or_default(), value)?;
    match Sum::of(&there, &problem.inherited_options()).map(|sum| sum.form) {
        Ok(SumForm::Closed(mut cases)) => {
            cases.iter_mut().for_each(|case| case.conditions.insert(0, relation.clone()));
            Ok(Some(cases))
        }
        Ok(SumForm::Undefined(_)) => Ok(Some(Vec::new())),
        Ok(_) | Err(Error::Unknown(_) | Error::Unsupported(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The cases, preceded by those for the values of the parameters at which a denominator vanishes.
pub(super) fn with_special_values(problem: &Problem, mut general: Vec<Case>) -> Result<Vec<Case>> {
    let Denominators { names, factors, mut others } = Denominators::of(problem, &general)?;
    let mut special = Vec::new();
    for factor in factors {
        let linear = factor.variables().filter(|&v| factor.degree(v) == 1);
        let Some(x) = linear.min_by_key(|&v| factor.coefficient_of(v, 1).total_degree()) else {
            others.insert(names.poly(&factor));
            continue;
        };
        let value =
            reordered(&names.ratfun(&RatFun::new(&-&factor.coefficient_of(x, 0), &factor.coefficient_of(x, 1))?))?;
        let name = &names.meanings()[x];
        let relation = match factor.coefficient_of(x, 1).is_constant() {
            true => Expr::relation(name.clone(), Relation::Equal, value.clone()),
            false => Expr::relation(names.poly(&factor), Relation::Equal, Expr::integer(0)),
        };
        match cases_at(problem, name, &value, &relation)? {
            Some(cases) => special.extend(cases),
            None => _ = others.insert(names.poly(&factor)),
        }
    }
    // Of the zeros of the other denominators, such as `exp(x)-1`, only 0 and 1 get cases.
    let mut zeros = BTreeSet::new();
    for (other, value) in others.iter().flat_map(|other| [0, 1].map(|value| (other, Expr::integer(value)))) {
        for name in other.free_symbols() {
            let there = other.substitute(name, &value)?;
            if problem.with_workspace(|workspace| workspace.vanishes(&there, &problem.domain[0]))? {
                zeros.insert((Expr::symbol(name), value.clone()));
            }
        }
    }
    for (name, value) in zeros {
        let relation = Expr::relation(name.clone(), Relation::Equal, value.clone());
        if special.iter().chain(&general).all(|case: &Case| case.conditions.first() != Some(&relation)) {
            special.extend(cases_at(problem, &name, &value, &relation)?.into_iter().flatten());
        }
    }
    for case in &mut general {
        for other in &others {
            if case.value.free_symbols().is_superset(&other.free_symbols()) {
                avoid_zeros(problem, case, other)?;
            }
        }
    }
    Ok([special, general].concat())
}
