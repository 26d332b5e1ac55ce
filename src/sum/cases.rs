//! From disjoint regions with their values to a short list of cases, of which the first that holds applies.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::answer::{Case, Sum, SumForm};
use super::outcome::{Outcome, Part};
use super::problem::Problem;
use super::region::{Condition, Region};
use super::walk::Workspace;
use crate::context::{Error, Result};
use crate::expr::{Expr, Head, Relation};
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

/// The cases, preceded by those for the values of the parameters at which a denominator vanishes.
pub(super) fn with_special_values(problem: &Problem, mut general: Vec<Case>) -> Result<Vec<Case>> {
    let integers: BTreeSet<&str> = problem.integers().collect();
    let (mut names, mut denominators, mut others) =
        (problem.names.clone(), BTreeSet::<MPoly>::new(), BTreeSet::<Expr>::new());
    for power in general.iter().flat_map(|case| case.value.subexpressions()).filter(|expr| *expr.head() == Head::Pow) {
        let (base, symbols) = (&power.arguments()[0], power.arguments()[0].free_symbols());
        let is_parameter =
            |name: &&str| !integers.contains(name) && problem.names.meanings().contains(&Expr::symbol(name));
        if power.arguments()[1].as_integer().is_some_and(|e| e.is_negative())
            && !symbols.is_empty()
            && symbols.iter().all(is_parameter)
        {
            match names.read(base) {
                Ok(base) => {
                    denominators.extend(Factored::from(base.numerator()).factors().map(|(factor, _)| factor.clone()))
                }
                Err(Error::Unsupported(_)) => others.extend((*base.head() == Head::Add).then(|| base.clone())),
                Err(error) => return Err(error),
            }
        }
    }
    let mut special = Vec::new();
    for factor in denominators {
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
        let mut options = problem.options.clone();
        options.integers.extend(integers.iter().map(|&name| name.into()));
        match Sum::of(&problem.whole.substitute(name.as_symbol().unwrap_or_default(), &value)?, &options)
            .map(|sum| sum.form)
        {
            Ok(SumForm::Closed(cases)) => special.extend(cases.into_iter().map(|mut case| {
                case.conditions.insert(0, relation.clone());
                case
            })),
            Ok(SumForm::Undefined(_)) => {}
            Ok(_) | Err(Error::Unknown(_) | Error::Unsupported(_)) => _ = others.insert(names.poly(&factor)),
            Err(error) => return Err(error),
        }
    }
    for case in &mut general {
        let applies = |other: &&Expr| case.value.free_symbols().is_superset(&other.free_symbols());
        let excluded: Vec<Expr> = others
            .iter()
            .filter(applies)
            .map(|other| Expr::relation(other.clone(), Relation::NotEqual, Expr::integer(0)))
            .collect();
        case.conditions.extend(excluded);
    }
    Ok([special, general].concat())
}
