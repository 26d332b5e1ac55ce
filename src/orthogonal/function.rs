//! The functions that are expanded: expressions that may hold classical polynomials.

use std::collections::BTreeSet;

use super::X;
use super::family::{Basis, Family};
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Variables};
use crate::generating::holonomic::{self, SumSolver};
use crate::ore::Operator;
use crate::poly::{Integers, MPoly};
use crate::ratfun::RatFun;

fn is_call(expr: &Expr) -> bool {
    matches!(expr.head(), Head::Apply(_))
}

/// The family of a call, its degree and its argument.
fn member(names: &mut Variables, call: &Expr) -> Result<(Family, RatFun, RatFun)> {
    let (family, arguments) = (Family::read(names, call)?, call.arguments());
    let (degree, argument) = (names.read(&arguments[0])?, names.read(&arguments[arguments.len() - 1])?);
    if degree.contains(X) || !degree.denominator().is_one() || degree.as_integer().is_some_and(Integer::is_negative) {
        return Err(Error::InvalidArgument(format!("the degree of {} is not a natural number", call.quoted())));
    }
    if argument.denominator().contains(X) {
        return Err(Error::Unsupported(format!("the last argument of {} is not a polynomial", call.quoted())));
    }
    Ok((family, degree, argument))
}

/// A polynomial in which the classical polynomials have numbers as degrees.
pub(crate) fn polynomial(expr: &Expr, basis: &mut Basis) -> Result<RatFun> {
    let names = &mut basis.names;
    let refusal = |part: &Expr| Error::Unsupported(format!("{} is not a polynomial of a fixed degree", part.quoted()));
    let enter = |expr: &Expr, _| matches!(expr.head(), Head::Add | Head::Mul | Head::Pow);
    let f = expr.fold_where(enter, |expr, values: Vec<RatFun>| match expr.head() {
        Head::Apply(_) => {
            let (family, degree, argument) = member(names, expr)?;
            family
                .polynomial(Variables::exponent(degree.as_integer().ok_or_else(|| refusal(expr))?)? as usize, &argument)
        }
        Head::Add => Ok(values.into_iter().sum()),
        Head::Mul => Ok(values.iter().fold(RatFun::one(), |product, f| &product * f)),
        Head::Pow => values[0].pow(Variables::exponent(values[1].as_integer().ok_or_else(|| refusal(expr))?)?),
        _ => names.read(expr),
    })?;
    if f.denominator().contains(X) { Err(refusal(expr)) } else { Ok(f) }
}

/// Whether a polynomial in the variable alone has no zero on `[-1, 1]`.
fn has_no_zero(poly: &MPoly) -> bool {
    let Some(f) = poly.to_dense(X) else { return false };
    let ends = [-1, 1].map(Integer::from);
    let [from, to] = ends.clone().map(Rational::from);
    ends.iter().all(|end| !f.evaluate(end, &Integers).is_zero()) && f.count_roots_between(Some(&from), Some(&to)) == 0
}

/// The degrees and exponents that must be natural numbers for the series of the expression to be finite, or to
/// converge around `[-1, 1]`. Without that a recurrence can be false, as `n^2 c(n) = 0` is for `acos(x)`.
fn naturals(expr: &Expr, basis: &mut Basis) -> Result<BTreeSet<Expr>> {
    use Function::*;
    let (names, on_interval, mut naturals) = (&mut basis.names, basis.family.is_on_interval, BTreeSet::new());
    let x = names.meanings()[X].clone();
    let varies = |expr: &Expr| expr.free_symbols().contains(x.as_symbol().unwrap_or_default());
    let mut pending = vec![expr];
    while let Some(part) = pending.pop() {
        if is_call(part) {
            naturals.extend(member(names, part)?.1.as_integer().is_none().then(|| part.arguments()[0].clone()));
            continue;
        }
        if !varies(part) && !part.subexpressions().any(is_call) {
            continue;
        }
        let [first, second] = [0, 1].map(|i| part.arguments().get(i).and_then(|argument| names.read(argument).ok()));
        let avoids = |value: i64| {
            let difference = first.as_ref().map(|f| f - &RatFun::integer(value));
            on_interval && difference.is_some_and(|f| has_no_zero(f.numerator()))
        };
        let is_smooth = match (part.head(), part.arguments()) {
            (Head::Symbol(_) | Head::Add | Head::Mul, _) => true,
            (Head::Pow, [base, exponent]) if varies(exponent) => on_interval && !varies(base),
            (Head::Pow, [_, exponent]) => match second.as_ref().filter(|e| e.denominator().is_one()) {
                _ if avoids(0) => true,
                Some(e) if let Some(e) = e.as_integer() => !e.is_negative(),
                Some(_) => {
                    naturals.insert(exponent.clone());
                    true
                }
                None => false,
            },
            (Head::Function(Exp | Sin | Cos | Sinh | Cosh), _) => on_interval,
            (Head::Function(Log | Sqrt), _) => avoids(0),
            (Head::Function(Asin | Acos | Atanh), _) => avoids(1) && avoids(-1),
            (Head::Function(Atan | Asinh), _) => {
                on_interval && first.as_ref().is_some_and(|f| f.variables().all(|v| v == X))
            }
            _ => false,
        };
        if !is_smooth {
            let wanted = if on_interval { "analytic on [-1, 1]" } else { "a polynomial" };
            return Err(Error::Unsupported(format!(
                "{} is not known to be {wanted}; for a formal series, give a differential operator",
                part.quoted()
            )));
        }
        pending.extend(part.arguments());
    }
    Ok(naturals)
}

/// The coefficients of a differential operator that takes the expression and its series to 0, and what must be a
/// natural number for that.
pub(crate) fn differential_equation(
    expr: &Expr,
    basis: &mut Basis,
    sums: SumSolver,
) -> Result<(Vec<MPoly>, BTreeSet<Expr>)> {
    let naturals = naturals(expr, basis)?;
    let (names, has_call) = (&mut basis.names, |expr: &Expr| expr.subexpressions().any(is_call));
    let enter =
        |expr: &Expr, i| has_call(expr) && matches!((expr.head(), i), (Head::Add | Head::Mul, _) | (Head::Pow, 0));
    let operator = expr.fold_where(enter, |expr, parts: Vec<Operator>| match (expr.head(), &parts[..]) {
        _ if !has_call(expr) => holonomic::differential_equation(expr, names, sums),
        (Head::Apply(_), _) => match member(names, expr)? {
            (family, degree, argument) if argument.contains(X) => family.operator(&degree, &argument),
            _ => holonomic::differential_equation(&Expr::integer(1), names, sums),
        },
        (Head::Add, [first, rest @ ..]) => rest.iter().try_fold(first.clone(), |sum, part| sum.lclm(part)),
        (Head::Mul, [first, rest @ ..]) => rest.iter().try_fold(first.clone(), |all, part| all.symmetric_product(part)),
        (Head::Pow, [base]) if let Some(e @ 1..) = expr.arguments()[1].as_i64() => {
            holonomic::power(base, e as u64, &mut Ok)
        }
        _ => Err(Error::Unsupported(format!("no differential equation is known for {}", expr.quoted()))),
    })?;
    Ok((operator.primitive(), naturals))
}
