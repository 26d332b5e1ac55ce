//! Between a function and the sequence of its coefficients.

use super::sequence::beyond_zeros;
use super::{Eventual, SumSolver, X, differential_equation, is_zero, leading, name, recurrence};
use crate::context::{Context, Error, Limit, Result, check_limit, checkpoint};
use crate::expr::{Expr, Head, Variables};
use crate::generating::constants::{reduce_square_roots, settled};
use crate::generating::expansion::expand;
use crate::generating::series::{checked_precision, read_constant};
use crate::ore::{Action, Operator};
use crate::poly::{Domain, MPoly};
use crate::ratfun::{Factored, RatFun};
use crate::recurrence::Recurrence;

/// The terms that are searched for a difference where there is no differential equation.
const SEARCHED_TERMS: i64 = 16;

/// The sum of `a(n) x^n`.
pub(crate) enum Generating {
    Rational(RatFun),
    /// A primitive differential operator that takes it to 0.
    Holonomic(Operator),
}

/// A primitive recurrence for the coefficients of the Laurent series, and an index from which it holds with a last
/// coefficient that is not 0. That index is `i64::MIN` if there is no obstacle.
fn of_function(expr: &Expr, names: &mut Variables, sums: SumSolver) -> Result<(Vec<MPoly>, i64)> {
    let (recurrence, first) = match names.read(expr) {
        Ok(f) => {
            let (denominator, low) = (f.denominator(), f.denominator().parts_in(X).last().map_or(0, |part| part.0));
            check_limit(Limit::Degree, (denominator.degree(X) - low).into())?;
            let reversed = (low..=denominator.degree(X)).rev().map(|power| denominator.coefficient_of(X, power));
            let first = i64::from(f.numerator().degree(X)) - i64::from(denominator.degree(X)) + 1;
            (Operator::new(Action::Shift, X, reversed), first)
        }
        Err(Error::Unsupported(_)) => (differential_equation(expr, names, sums)?.to_recurrence()?, i64::MIN),
        Err(error) => return Err(error),
    };
    Ok((recurrence.primitive(), beyond_zeros(names, &leading(&recurrence), first)?))
}

/// The recurrence in `n` for the coefficients of the Laurent series in `x`, with their first values from the power 0 or
/// the order of a pole on. A rational function gets constant coefficients.
pub(crate) fn coefficient_recurrence(
    context: &Context,
    expr: &Expr,
    [x, n]: [&str; 2],
    sums: SumSolver,
) -> Result<Recurrence> {
    if n != x && expr.free_symbols().contains(n) {
        return Err(Error::InvalidArgument(format!("the index {n} must not occur in the function")));
    }
    let mut names = Variables::with_main(x, [expr])?;
    let start = expand(expr, &mut names, Domain::Rationals, 0)?.order();
    let (mut coefficients, mut from) = of_function(expr, &mut names, sums)?;
    if coefficients.len() == 1 {
        (coefficients, from) = (vec![MPoly::zero(), MPoly::one()], from.saturating_sub(1));
    }
    let end = checked_precision(from.max(start) + coefficients.len() as i64 - 1)?;
    let series = expand(expr, &mut names, Domain::Rationals, end)?;
    let value = |power| Ok(names.ratfun(&reduce_square_roots(&names, &series.coefficient(power)?)?));
    let values = (start..end).map(value).collect::<Result<Vec<_>>>()?;
    let in_n = |c: &MPoly| names.readable(&Factored::one(), c).substitute(x, &Expr::symbol(n));
    let coefficients = coefficients.iter().map(in_n).collect::<Result<Vec<_>>>()?;
    Recurrence::new(context, &coefficients, &Expr::integer(0), n, start, &values)
}

/// The first power whose coefficient in the Laurent series is not 0; none if the series is proved to be 0. A solution
/// of a differential equation can begin only where the recurrence of its coefficients fails to give the next one.
pub(crate) fn first_difference(expr: &Expr, x: &str, sums: SumSolver) -> Result<Option<i64>> {
    let mut names = Variables::with_main(x, [expr])?;
    let first_term = |names: &mut Variables, precision: i64| {
        let series = expand(expr, names, Domain::Rationals, checked_precision(precision)?)?;
        settled(names, &series).map(|series| (!series.is_zero()).then(|| series.order()))
    };
    if let Some(power) = first_term(&mut names, SEARCHED_TERMS)? {
        return Ok(Some(power));
    }
    match of_function(expr, &mut names, sums) {
        Ok((coefficients, from)) => first_term(&mut names, from.max(0) + coefficients.len() as i64 - 1),
        Err(Error::Unsupported(reason)) => {
            Err(Error::Unknown(format!("the sides agree below {x}^{SEARCHED_TERMS}, but {reason}")))
        }
        Err(error) => Err(error),
    }
}

/// The generating function of a sequence with these values from `first` on, which obeys the recurrence from `from`.
fn of_values(names: &Variables, recurrence: &Operator, from: i64, first: i64, values: &[RatFun]) -> Result<Generating> {
    let (order, mut defect) = (recurrence.order() as i64, RatFun::zero());
    let coefficients = recurrence.without_denominators();
    for n in first - order..from {
        checkpoint();
        let terms =
            coefficients.iter().zip(n..).filter(|&(_, index)| index >= first).map(|(c, index)| {
                &RatFun::from(c.substitute(X, &MPoly::constant(n))) * &values[(index - first) as usize]
            });
        defect = &defect + &(&terms.sum() * &RatFun::variable(X).pow(n + order)?);
    }
    let differential = recurrence.to_differential()?;
    if let [denominator] = differential.coefficients() {
        return Ok(Generating::Rational(reduce_square_roots(names, &defect.div(denominator)?)?));
    }
    let homogeneous = match is_zero(names, defect.numerator())? {
        true => differential,
        false => Operator::new(Action::Derivative, X, [-&defect.derivative(X), defect]).mul(&differential),
    };
    if is_zero(names, &leading(&homogeneous))? {
        return Err(Error::Unknown("a relation among the constants makes the equation trivial".into()));
    }
    Ok(Generating::Holonomic(homogeneous.scale(&homogeneous.normaliser())))
}

/// A recurrence with constant coefficients if one is found, and otherwise any.
fn simplest_recurrence(expr: &Expr, names: &mut Variables, first: i64, sums: SumSolver) -> Result<Eventual> {
    match recurrence(expr, names, first, true, sums) {
        Err(Error::Unsupported(_)) => recurrence(expr, names, first, false, sums),
        found => found,
    }
}

/// The values of an expression in the variable 0.
pub(crate) fn values_of(expr: &Expr, names: &mut Variables, indices: std::ops::Range<i64>) -> Result<Vec<RatFun>> {
    check_limit(Limit::SeriesLength, indices.end.saturating_sub(indices.start).max(0) as u64)?;
    let n = name(names);
    indices.map(|index| read_constant(names, &expr.substitute(&n, &Expr::integer(index))?)).collect()
}

/// The generating function of an expression in the variable 0, from the index `first` on. It has the same variable.
pub(super) fn of_term(term: &Expr, names: &mut Variables, first: i64, sums: SumSolver) -> Result<Generating> {
    let first = Variables::exponent(&first.into())?;
    let Eventual { operator, from, witnesses_end } = simplest_recurrence(term, names, first, sums)?;
    let values = values_of(term, names, first..witnesses_end)?;
    of_values(names, &operator, from, first, &values)
}

/// The generating function of the solution of a recurrence, from its beginning on.
fn of_recurrence(context: &Context, given: &Recurrence, sums: SumSolver) -> Result<(Variables, Generating)> {
    let mut names = Variables::with_main(given.variable(), given.coefficients())?;
    let equations = given.to_equations();
    let indices = || equations.arguments()[1..].iter().filter_map(|e| e.arguments()[0].arguments()[0].as_i64());
    let first = indices().min().unwrap_or(0);
    let coefficients = given.coefficients().iter().map(|c| names.read(c)).collect::<Result<Vec<_>>>()?;
    let mut from = indices().max().map_or(first, |last| last + 1);
    for c in &coefficients {
        from = beyond_zeros(&names, c.denominator(), from)?;
    }
    let Eventual { operator, from, witnesses_end } = simplest_recurrence(given.rhs(), &mut names, from, sums)?;
    let operator = operator.mul(&Operator::new(Action::Shift, X, coefficients));
    let count = checked_precision((witnesses_end + given.order() as i64).saturating_sub(first))?;
    let values = given.values(context, first, count as usize)?;
    let values = values.iter().map(|value| read_constant(&mut names, value)).collect::<Result<Vec<_>>>()?;
    let found = of_values(&names, &operator, from, first, &values)?;
    Ok((names, found))
}

/// The generating function of an expression in `n` from the index `first` on, or of the solution of a recurrence with
/// its given values. The variable 0 of the result stands for that of the series.
pub(crate) fn generating_function(
    context: &Context,
    sequence: &Expr,
    n: &str,
    first: Option<i64>,
    sums: SumSolver,
) -> Result<(Variables, Generating)> {
    if !matches!(sequence.head(), Head::List | Head::Relation(_)) {
        let mut names = Variables::with_main(n, [sequence])?;
        let found = of_term(sequence, &mut names, first.unwrap_or(0), sums)?;
        return Ok((names, found));
    }
    let given = Recurrence::from_equations(context, sequence)?;
    if given.variable() != n {
        return Err(Error::InvalidArgument(format!("the recurrence is in {}, not in {n}", given.variable())));
    }
    if first.is_some() {
        return Err(Error::InvalidArgument(
            "a recurrence begins at its first given value, so it takes no `from`".into(),
        ));
    }
    of_recurrence(context, &given, sums)
}
