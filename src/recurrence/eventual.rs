//! Expressions as they are for all large indices.
//!
//! A binomial or factorial whose arguments run through the negative integers has other values than its quotient of
//! gamma functions suggests, so it is first rewritten into one whose arguments do not.

use num_integer::Integer as _;

use super::equation::{N, index_from};
use crate::arith::Integer;
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Variables};

/// What an argument does for all large indices.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Natural,
    NegativeInteger,
    /// It is never a negative integer.
    Other,
}
use Sign::{Natural, NegativeInteger};

/// An expression that equals this one from the returned index on, where none of its gamma functions that depend on
/// the variable `N` of the names is at a pole.
pub(crate) fn eventual(expr: &Expr, names: &Variables, start: i64) -> Result<(Expr, i64)> {
    let (n, mut from) = (&names.meanings()[N], start);
    let mut sign = |x: Expr| -> Result<Sign> {
        let Ok(form) = names.clone().read(&x) else { return Ok(Sign::Other) };
        let linear = form.numerator().to_dense(N).filter(|poly| poly.degree() <= 1);
        let (Some(linear), Some(below)) = (linear, form.denominator().as_constant()) else { return Ok(Sign::Other) };
        let [b, a] = [0, 1].map(|i| linear.coefficients().get(i).cloned().unwrap_or_default());
        let falls = a.is_negative() || a.is_zero() && b.is_negative();
        if !a.is_zero() {
            let threshold = if falls { b.div_floor(&-&a) + Integer::ONE } else { -b.div_floor(&a) };
            from = index_from(threshold.max(from.into()))?;
        }
        match (below.is_one(), falls) {
            (true, _) => Ok(if falls { NegativeInteger } else { Natural }),
            (false, true) if a.gcd(below).is_one() => {
                Err(Error::Unsupported(format!("{} is a negative integer at some indices only", x.quoted())))
            }
            (false, _) => Ok(Sign::Other),
        }
    };
    let [zero, one] = [0, 1].map(Expr::integer);
    let pole = Expr::call(Function::Gamma, [zero.clone()]);
    let reflected =
        |function, x: Expr, k: &Expr| Expr::integer(-1).pow(k.clone()) * Expr::call(function, [x, k.clone()]);
    let rewritten = expr.fold(|expr, arguments: Vec<Expr>| {
        let same = || Expr::node(expr.head().clone(), arguments.clone());
        let Head::Function(function) = *expr.head() else { return Ok(same()) };
        if !expr.subexpressions().any(|part| part == n) {
            return Ok(same());
        }
        let unsupported = || Err(Error::Unsupported(format!("{} is at a pole for large {n}", expr.quoted())));
        Ok(match (function, &arguments[..]) {
            (Function::Factorial, [x]) if sign(x.clone())? == NegativeInteger => pole.clone(),
            (Function::Gamma, [x]) if sign(x.clone() - one.clone())? == NegativeInteger => pole.clone(),
            (Function::Catalan, [x]) if sign(x.clone())? == NegativeInteger => return unsupported(),
            (Function::Binomial, [x, k]) => match (sign(x.clone())?, sign(k.clone())?, sign(x.clone() - k.clone())?) {
                (_, NegativeInteger, _) => zero.clone(),
                (NegativeInteger, Natural, _) => reflected(function, k.clone() - x.clone() - one.clone(), k),
                (NegativeInteger, ..) => return unsupported(),
                (.., NegativeInteger) => zero.clone(),
                _ => same(),
            },
            (Function::Pochhammer, [x, k]) => {
                let last = x.clone() + k.clone() - one.clone();
                match (sign(x.clone() - one.clone())?, sign(k.clone())?, sign(last.clone())?) {
                    (NegativeInteger, Natural, Natural) => zero.clone(),
                    (NegativeInteger, _, NegativeInteger) => reflected(function, -last, k),
                    (NegativeInteger, ..) | (.., NegativeInteger) => return unsupported(),
                    _ => same(),
                }
            }
            _ => same(),
        })
    })?;
    Ok((rewritten, from))
}
