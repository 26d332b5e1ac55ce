//! Terms that are rational in disguise, such as `x!/(x+2)!`, or that hold constants.

use num_traits::Signed;

use super::rational_sum::X;
use crate::arith::Integer;
use crate::context::{Error, Result, checkpoint};
use crate::expr::{Expr, Function, Head, Variables};
use crate::ratfun::{Factored, PartialFraction, Quotient, RatFun, partial_fractions};
use crate::telescope::term::{Constants, Reader};

/// A term is compared with its rational function at no more integers than this.
const MOST_COMPARISONS: usize = 1_000;

/// The term as a sum of quotients, in the symbols and its constants, which may be treated as variables.
///
/// Algebraic constants are left in partial fractions over their field, in reduced form. A decomposition only shifts
/// and adds those, which keeps that form, and so it sees every cancellation.
pub(super) fn summands(term: &Expr, symbols: &Variables) -> Result<(Variables, Vec<Quotient>)> {
    let read = |constants: &mut Constants| Reader { constants, indices: 1 }.term(term)?.to_rational(constants);
    let (f, constants) = match Constants::collect(symbols, read) {
        Ok((Some(f), constants)) => (f, constants),
        Ok((None, _)) | Err(Error::Unsupported(_)) => {
            return Err(Error::Unsupported(format!("{} is not a rational function", term.quoted())));
        }
        Err(error) => return Err(error),
    };
    let tower = constants.tower(f.variables())?;
    constants.require_independent(f.variables().filter(|&v| !tower.as_ref().is_some_and(|tower| tower.has_root(v))))?;
    let Some(tower) = tower else { return Ok((constants.variables, vec![Quotient::new(&RatFun::one(), &f, X)])) };
    let parts = partial_fractions(&tower.embed(&f, X)?, X)?;
    let mut summands = vec![Quotient::polynomial(tower.express_element(&parts.polynomial)?)];
    for PartialFraction { numerator, factor, power } in &parts.fractions {
        let below = Factored::from(&tower.express(factor)?).pow(-i64::from(*power))?;
        summands.push(Quotient::new(&tower.express_element(numerator)?, &below, X));
    }
    Ok((constants.variables, summands))
}

/// The arguments of the gamma functions that a call is made of, unless it is a finite product.
fn gamma_arguments(call: &Expr) -> Vec<Expr> {
    let next = |u: &Expr| u.clone() + Expr::integer(1);
    match (call.head(), call.arguments()) {
        (Head::Function(Function::Binomial | Function::Pochhammer), [_, k]) if k.as_integer().is_some() => Vec::new(),
        (Head::Function(Function::Binomial), [u, k]) => vec![next(u), next(k), next(u) + Expr::integer(-1) * k.clone()],
        (Head::Function(Function::Pochhammer), [u, k]) => vec![u.clone(), u.clone() + k.clone()],
        (Head::Function(Function::Factorial | Function::Catalan), [u]) => vec![next(u)],
        (Head::Function(Function::Gamma), [u]) => vec![u.clone()],
        _ => Vec::new(),
    }
}

/// Fails unless the term has the values of the rational function at the integers `from..=to`. They can differ only
/// where a gamma function may have a pole, and for a linear argument those integers lie at an end of the range.
pub(super) fn require_faithful(term: &Expr, function: &Expr, x: &Expr, from: &Integer, to: &Integer) -> Result<()> {
    let name = x.as_symbol().unwrap_or_default();
    let symbols = Variables::new(&[name], [term]);
    let calls = term.subexpressions().filter(|call| matches!(call.head(), Head::Function(_)));
    let linear = |u: Expr| symbols.clone().read(&u).ok().filter(|u| u.derivative(X).as_rational().is_some());
    let arguments: Vec<_> =
        calls.filter(|call| call.free_symbols().contains(name)).flat_map(gamma_arguments).map(linear).collect();
    let is_doubtful = |point: &Integer| {
        let at = |u: &Option<RatFun>| u.as_ref()?.substitute(X, &RatFun::integer(point.clone())).ok();
        arguments.iter().any(|u| at(u).is_none_or(|u| u.as_rational().is_some_and(|u| !u.is_positive())))
    };
    let (mut low, mut high) = (from.clone(), to.clone());
    for _ in 0..=MOST_COMPARISONS {
        checkpoint();
        let point = if low <= high && is_doubtful(&low) {
            low = &low + Integer::ONE;
            &low - Integer::ONE
        } else if low <= high && is_doubtful(&high) {
            high = &high - Integer::ONE;
            &high + Integer::ONE
        } else {
            return Ok(());
        };
        let difference = term.clone() + Expr::integer(-1) * function.clone();
        let agrees = difference.substitute(name, &Expr::integer(point.clone())).and_then(|difference| {
            let (difference, constants) =
                Constants::collect(&symbols, |constants| Reader { constants, indices: 1 }.term(&difference))?;
            constants.vanishes(&difference.rational)
        });
        match agrees {
            Ok(true) => {}
            Ok(false) => {
                return Err(Error::Unsupported(format!(
                    "the term differs from its rational function at {x} = {point}"
                )));
            }
            Err(Error::Undefined(_)) => {
                return Err(Error::Undefined(format!("the term has no value at {x} = {point}")));
            }
            Err(error) => return Err(error),
        }
    }
    Err(Error::Unsupported(format!(
        "the term may differ from its rational function at over {MOST_COMPARISONS} integers"
    )))
}
