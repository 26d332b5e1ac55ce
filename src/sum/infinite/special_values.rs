//! The values of the parameters at which the formula for an infinite sum fails, each solved as a sum of its own.

use std::collections::BTreeSet;

use super::super::answer::{Case, SumForm, SumOptions};
use super::super::cases::{Denominators, avoid_zeros};
use super::super::problem::Problem;
use super::super::relations::decide;
use super::run::Run;
use crate::arith::Integer;
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Relation};
use crate::poly::MPoly;
use crate::ratfun::RatFun;
use crate::telescope::Proof;
use crate::telescope::term::reordered;

/// The most parameters that are fixed in one case.
const DEEPEST: usize = 2;

/// Polynomials in the parameters.
#[derive(Default)]
pub(super) struct Suspects {
    /// The general finding is not claimed at their zeros.
    pub(super) excluded: BTreeSet<MPoly>,
    /// The general formula is right at their zeros, if it has a value there.
    pub(super) doubtful: BTreeSet<MPoly>,
}

/// What the sum comes to at the suspects.
#[derive(Default)]
pub(super) struct Special {
    pub(super) cases: Vec<Case>,
    /// Whether a sum there was neither summed nor refuted.
    pub(super) is_open: bool,
    pub(super) uses_table: bool,
    /// What holds away from all the values that were tried.
    pub(super) elsewhere: Vec<Expr>,
}

/// Adds the denominators of the general cases to the suspects, and keeps those cases away from all that are left open.
pub(super) fn special_values(
    problem: &Problem,
    general: &mut [Case],
    mut suspects: Suspects,
    depth: usize,
) -> Result<Special> {
    let Denominators { names, factors, others } = Denominators::of(problem, general)?;
    suspects.excluded.extend(factors);
    let mut special = Special::default();
    let options = SumOptions { explain: false, ..problem.inherited_options() };
    for factor in suspects.excluded.union(&suspects.doubtful) {
        let is_excluded = suspects.excluded.contains(factor);
        let linear = factor.variables().filter(|&v| factor.degree(v) == 1 && factor.coefficient_of(v, 1).is_constant());
        let Some(x) = linear.min() else {
            special.is_open |= is_excluded;
            let equation = Expr::relation(names.poly(factor), Relation::NotEqual, Expr::integer(0));
            special.elsewhere.extend(is_excluded.then(|| equation.clone()));
            let is_outside = |case: &Case| is_outside_discs(problem, case, factor);
            general.iter_mut().filter(|case| is_excluded && !is_outside(case)).for_each(|case| add(case, &equation));
            continue;
        };
        let value =
            reordered(&names.ratfun(&RatFun::new(&-&factor.coefficient_of(x, 0), &factor.coefficient_of(x, 1))?))?;
        let symbol = names.meanings()[x].clone();
        let fixed = |expr: &Expr| expr.substitute(symbol.as_symbol().unwrap_or_default(), &value);
        let reaches = |case: &Case| {
            case.conditions.iter().all(|c| fixed(c).map_or(true, |c| decide(&c, &|_| None) != Some(false)))
        };
        let fails = |case: &Case| is_excluded || fixed(&case.value).is_ok_and(|value| has_no_value(&value));
        if !general.is_empty() && !general.iter().any(|case| reaches(case) && fails(case)) {
            continue;
        }
        let finding = match depth < DEEPEST {
            true => {
                Problem::new(&fixed(&problem.whole)?, &options).and_then(|problem| super::solve_at(&problem, depth + 1))
            }
            false => Err(Error::Unknown(String::new())),
        };
        let relation = |relation| Expr::relation(symbol.clone(), relation, value.clone());
        special.elsewhere.push(relation(Relation::NotEqual));
        let is_settled = match finding {
            Ok(finding) => {
                special.uses_table |= finding.proof == Proof::Table;
                match finding.form {
                    SumForm::Closed(cases) => {
                        let is_settled = cases.last().is_some_and(|case| case.conditions.is_empty());
                        special.cases.extend(cases.into_iter().map(|case| Case {
                            conditions: [vec![relation(Relation::Equal)], case.conditions].concat(),
                            value: case.value,
                        }));
                        is_settled
                    }
                    SumForm::Undefined(_) => true,
                    SumForm::Divergent(_) => false,
                    SumForm::Recurrence(_) => {
                        special.is_open = true;
                        false
                    }
                }
            }
            Err(Error::Unknown(_) | Error::Unsupported(_)) => {
                special.is_open = true;
                false
            }
            Err(error) => return Err(error),
        };
        for case in general.iter_mut().filter(|case| !is_settled && reaches(case) && fails(case)) {
            add(case, &relation(Relation::NotEqual));
        }
    }
    for (case, other) in (0..general.len()).flat_map(|i| others.iter().map(move |other| (i, other))) {
        if general[case].value.subexpressions().any(|part| part == other) {
            avoid_zeros(problem, &mut general[case], other)?;
        }
    }
    Ok(special)
}

fn add(case: &mut Case, condition: &Expr) {
    if !case.conditions.contains(condition) {
        case.conditions.push(condition.clone());
    }
}

/// Whether the expression is seen to divide by 0 or to take the logarithm of 0.
fn has_no_value(expr: &Expr) -> bool {
    let is_zero = |x: &Expr| x.enclose(&|_| None, 64).is_ok_and(|x| x.contains_zero());
    expr.subexpressions().any(|part| match (part.head(), part.arguments()) {
        (Head::Pow, [base, e]) => {
            is_zero(base) && e.as_symbol().is_none() && e.as_integer().is_none_or(|e| e.is_negative())
        }
        (Head::Function(Function::Log), [x]) => is_zero(x),
        (Head::Function(Function::Atanh), [x]) => is_zero(&(x.clone() * x.clone() - Expr::integer(1))),
        _ => false,
    })
}

/// Whether no root of a polynomial in one parameter lies inside a disc `abs(x) < r` of the case.
fn is_outside_discs(problem: &Problem, case: &Case, factor: &MPoly) -> bool {
    let Some(x) = factor.only_variable() else { return false };
    let modulus = Expr::call(Function::Abs, [problem.names.meanings()[x].clone()]);
    case.conditions.iter().filter(|c| *c.head() == Head::Relation(Relation::Less) && c.arguments()[0] == modulus).any(
        |c| {
            // The constant term outweighs the others inside the disc if it is at least their sum on the circle.
            let sizes = factor.map_coefficients(Integer::abs);
            let constant = problem.names.poly(&sizes.coefficient_of(x, 0));
            let radius = Expr::node(Head::Add, vec![c.arguments()[1].clone()]);
            let Ok(total) =
                problem.names.poly(&sizes).substitute(modulus.arguments()[0].as_symbol().unwrap_or_default(), &radius)
            else {
                return false;
            };
            let excess = total - Expr::integer(2) * constant;
            let exact = problem.with_workspace(|workspace| {
                let regions = problem.domain.clone();
                workspace.explore(regions, |walk| Ok(Run::new(walk).read(&excess, &[])?.is_zero()), |_| true)
            });
            excess.enclose(&|_| None, 64).is_ok_and(|x| x.re.is_negative())
                || exact.is_ok_and(|parts| parts.iter().all(|part| part.1 == Ok(true)))
        },
    )
}
