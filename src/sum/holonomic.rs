//! Identities between holonomic sequences in one integer symbol (Zeilberger, A holonomic systems approach to special
//! functions identities, 1990). The difference of the sides has a recurrence by closure, so it is 0 if its first values
//! are. This reaches products and powers of sums, and of Fibonacci and harmonic numbers.

use num_integer::Integer as _;

use super::answer::{Case, Sum, SumForm, SumOptions};
use super::explanation::{Explanation, Note};
use super::problem::Problem;
use super::prove::Verdict;
use super::region::linear::minimum;
use super::relations;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Limit, Result, check_limit};
use crate::expr::{Expr, Function, Head, Relation, Variables};
use crate::generating::holonomic::{Eventual, SumEquation, recurrence};
use crate::generating::{read_constant, vanishes};
use crate::ratfun::Factored;

/// The equation that a definite sum obeys for large values of its one integer symbol, and generic parameters.
pub(crate) fn sum_equation(expr: &Expr, n: &str) -> Result<SumEquation> {
    let sum = Sum::of(expr, &SumOptions { integers: vec![n.into()], ..SumOptions::default() })?;
    let unknown = || Error::Unsupported(format!("no recurrence for all large {n} is known for {}", expr.quoted()));
    match sum.form {
        _ if sum.problem.symbols != 1 => Err(unknown()),
        SumForm::Closed(cases) => eventual_cases(&cases, n)?.ok_or_else(unknown),
        SumForm::Recurrence(found) if found.conditions.is_empty() => {
            Ok(SumEquation { coefficients: found.coefficients, right_sides: vec![found.rhs], from: found.valid_from })
        }
        _ => Err(unknown()),
    }
}

/// The values for large `n`, if each condition is a congruence, a linear relation in `n` alone, or free of `n`.
fn eventual_cases(cases: &[Case], n: &str) -> Result<Option<SumEquation>> {
    let (mut from, mut period) = (0, 1i64);
    for condition in cases.iter().flat_map(|case| &case.conditions).filter(|c| c.free_symbols().contains(n)) {
        let [left, right] = condition.arguments() else { return Ok(None) };
        let (form, modulus) = match (left.head(), left.arguments(), right.as_i64()) {
            (Head::Function(Function::Mod), [form, modulus], Some(_)) => (form.clone(), modulus.as_i64()),
            _ => (left.clone() - right.clone(), Some(1)),
        };
        let form = Variables::new(&[n], []).read(&form).ok().filter(|form| form.denominator().is_one());
        let form = form.and_then(|form| form.numerator().to_dense(0));
        let (Some([offset, slope]), Some(modulus @ 1..)) = (form.as_ref().map(|f| f.coefficients()), modulus) else {
            return Ok(None);
        };
        from = from.max(Variables::exponent(&(-offset).div_floor(slope))? + 1);
        check_limit(Limit::RangeLength, period.saturating_mul(modulus) as u64)?;
        period = period.lcm(&modulus);
    }
    let mut right_sides = Vec::new();
    for residue in 0..period {
        let index = Rational::from(Integer::from(from + (residue - from).rem_euclid(period)));
        let mut verdicts = cases.iter().map(|case| {
            let all: Option<Vec<bool>> = case.conditions.iter().map(|c| holds(c, n, &index)).collect();
            (case, all.map(|all| !all.contains(&false)))
        });
        let Some((case, Some(true))) = verdicts.find(|(_, holds)| *holds != Some(false)) else { return Ok(None) };
        right_sides.push(case.value.clone());
    }
    Ok(Some(SumEquation { coefficients: vec![Expr::integer(1)], right_sides, from }))
}

/// Whether a relation holds at this value of `n`, for generic parameters.
fn holds(condition: &Expr, n: &str, index: &Rational) -> Option<bool> {
    relations::holds(condition, &|name| (name == n).then(|| index.clone())).or_else(|| {
        let (Head::Relation(relation), [left, right]) = (condition.head(), condition.arguments()) else { return None };
        let is_generic = Variables::default().read(&(left.clone() - right.clone())).is_ok_and(|f| !f.is_zero());
        (is_generic && matches!(relation, Relation::Equal | Relation::NotEqual))
            .then_some(*relation == Relation::NotEqual)
    })
}

/// Decides whether the sides, whose difference is the problem, are equal.
pub(super) fn prove(problem: &Problem, sides: [&Expr; 2]) -> Result<Verdict> {
    let first_of = |region: &super::region::Region| minimum(&region.inequalities, &region.symbols[0])?.to_i64();
    let firsts: Option<Vec<i64>> =
        (problem.symbols == 1).then(|| problem.domain.iter().map(first_of).collect()).flatten();
    let Some((least, last)) = firsts.and_then(|all| all.iter().copied().min().zip(all.iter().copied().max())) else {
        return Err(Error::Unsupported("closure properties need one integer symbol with a first value".into()));
    };
    let (n, name) = (&problem.names.meanings()[0], problem.integers().next().unwrap_or_default());
    let mut names = Variables::new(&[name], [&problem.whole]);
    let Eventual { operator, from, witnesses_end } =
        recurrence(&problem.whole, &mut names, last, false, &sum_equation)?;
    check_limit(Limit::RangeLength, witnesses_end.saturating_sub(least).unsigned_abs().saturating_pow(2))?;
    for index in least..witnesses_end {
        if problem.point(&[index.into()])?.is_none() {
            if index >= from {
                return Err(Error::Unknown("the range ends before the recurrence settles the identity".into()));
            }
            continue;
        }
        let [left, right] = sides.map(|side| read_constant(&mut names, &side.substitute(name, &Expr::integer(index))?));
        let (left, right) = left.and_then(|left| Ok((left, right?))).map_err(|error| match error {
            Error::Undefined(cause) => {
                Error::Unknown(format!("the sides cannot be compared at {n} = {index}: {cause}"))
            }
            error => error,
        })?;
        if !vanishes(&names, &(&left - &right))? {
            let point = vec![Expr::relation(n.clone(), Relation::Equal, Expr::integer(index))];
            return Ok(Verdict::Refuted { point, sides: [left, right].map(|side| Some(names.ratfun(&side))) });
        }
    }
    let explain = || {
        let coefficients = operator.primitive();
        let terms = coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()).map(|(i, c)| {
            names.readable(&Factored::one(), c)
                * Expr::node(Head::Apply("S".into()), vec![n.clone() + Expr::integer(i)])
        });
        let note = Note::default()
            .words("The recurrences of the parts of S combine, by closure under sum, product and partial sum, to")
            .equation(Expr::sum(terms), Expr::integer(0))
            .words(&format!("This holds for {n} >= {from}, where it determines the latest value."))
            .words(&format!("Direct evaluation gives S = 0 up to {n} = {}, so S is always 0.", witnesses_end - 1));
        Explanation::new(problem, &[]).map(|start| start.followed_by("Closure properties", note))
    };
    Ok(Verdict::Proved { wz_pair: None, explanation: problem.options.explain.then(explain).transpose()? })
}
