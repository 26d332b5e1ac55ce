//! Indices at which an equation as it was typed differs from its normal form.
//!
//! Cancelling hides the pole of `(n-3)/(n-3)`, and `binomial(n-5, n-6)` is `n-5` only from 5 on.

use super::equation::N;
use super::eventual::eventual;
use super::product_term::past_factors;
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head};
use crate::telescope::term::{Constants, Reader};

/// The least index from `start` on after which nothing vanishes that the expression divides by.
pub(super) fn past_divisors(expr: &Expr, constants: &Constants, start: i64) -> Result<i64> {
    let (mut constants, mut end) = (constants.clone(), start);
    for part in expr.subexpressions().filter(|part| *part.head() == Head::Pow) {
        let [base, exponent] = part.arguments() else { continue };
        if base.as_integer().is_some() || exponent.as_integer().is_some_and(|e| !e.is_negative()) {
            continue;
        }
        match (Reader { constants: &mut constants, indices: 1 }).term(base) {
            Ok(term) => end = past_factors(&term.rational.numerator(), end)?,
            // What is no hypergeometric term is never simplified, but evaluated at each index.
            Err(Error::Unsupported(_) | Error::Undefined(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(end)
}

/// An index from `start` on below which a coefficient shows whether it has the values of its rational function: from
/// the one before on, it has them always or never.
pub(super) fn past_functions(coefficient: &Expr, constants: &Constants, start: i64) -> Result<i64> {
    let n = &constants.variables.meanings()[N];
    let varies = |part: &Expr| match (part.head(), part.arguments()) {
        (Head::Function(Function::Binomial), [_, k]) if k.as_integer().is_some() => false,
        (head, _) => matches!(head, Head::Function(_)) && part.subexpressions().any(|x| x == n),
    };
    match coefficient.subexpressions().any(varies) {
        true => Ok(eventual(coefficient, &constants.variables, start)?.1 + 1),
        false => Ok(start),
    }
}
