//! The series `y(x)` with `a(x, y) = 0`.

use super::constants::{settled, vanishes};
use super::expansion::{Expansion, with_enough_terms};
use crate::context::{Error, Result, checkpoint};
use crate::expr::{Expr, Variables};
use crate::poly::{Domain, MPoly, QPoly, Ring};
use crate::ratfun::RatFun;
use crate::series::{Laurent, doublings};

/// The numbers of the variable and the unknown in a polynomial equation.
const X: usize = 0;
const Y: usize = 1;

/// Newton's iteration from a simple root at `x = 0`, for an `a` that is a power series in `x` and `y - start`.
/// `value(y)` is `a(x, y)`. The derivative is a difference quotient, which is exact as far as a step needs it.
fn lift(
    domain: Domain,
    start: &RatFun,
    precision: i64,
    value: &mut dyn FnMut(&Laurent) -> Result<Laurent>,
) -> Result<Laurent> {
    let mut y = Laurent::monomial(domain, start, 0, 1)?;
    for (known, wanted) in doublings(precision.max(1) as usize) {
        let (known, wanted) = (known as i64, wanted as i64);
        y = y.with_precision(wanted);
        let error = value(&y)?.tail(known);
        let nudged = y.add(&Laurent::monomial(domain, &RatFun::one(), known, wanted as usize)?);
        y = y.sub(&error.div(&value(&nudged)?.tail(known).sub(&error).shift(-known))?);
    }
    Ok(y.truncate(precision))
}

/// The root with the constant term `start`, which must be a simple root at `x = 0`, by the implicit function theorem.
pub(super) fn implicit(
    equation: &Expr,
    unknown: &str,
    names: &mut Variables,
    domain: Domain,
    start: &Expr,
    precision: i64,
) -> Result<Laurent> {
    let x = names.meanings()[0].clone();
    let (start_value, x_name) = (names.read(start)?, x.as_symbol().unwrap_or_default());
    if start.free_symbols().iter().any(|&symbol| symbol == x_name || symbol == unknown) {
        return Err(Error::InvalidArgument(format!("the constant term {} must be free of {x}", start.quoted())));
    }
    // The series in the unknown at x = 0. That it exists shows that nothing divides by a series that vanishes there.
    let at_origin =
        equation.substitute(x_name, &Expr::integer(0))?.substitute(unknown, &(start.clone() + x.clone()))?;
    let refuse = || Error::InvalidArgument(format!("{unknown} = {start} is not a simple root at {x} = 0"));
    equation.substitute(x_name, &Expr::integer(0))?.substitute(unknown, start).and_then(|point| {
        let value = super::expansion::expand(&point, names, domain, 1)?.coefficient(0)?;
        if vanishes(names, &value)? { Ok(()) } else { Err(refuse()) }
    })?;
    let slope = super::expansion::expand(&at_origin, names, domain, 2)?;
    if settled(names, &slope)?.order() != 1 {
        return Err(refuse());
    }
    lift(domain, &start_value, precision, &mut |y| {
        with_enough_terms(y.precision(), &mut |length| {
            let y = y.with_precision(length as i64);
            let value = Expansion { names, domain, length, unknown: Some((unknown, &y)), depth: 0, root: None }
                .series(equation)?;
            let known = value.precision();
            Ok((value, known))
        })
    })
}

/// All distinct roots of a polynomial that are Laurent series with coefficients in the field of its own. The variable
/// 0 is `x` and the variable 1 the unknown.
///
/// A multiple root at `x = 0` is followed a term at a time until the branches part (Roth and Ruckenstein, Efficient
/// decoding of Reed-Solomon codes beyond half the minimum distance, 2000).
pub(super) fn polynomial_roots(equation: &MPoly, domain: Domain, precision: i64) -> Result<Vec<Laurent>> {
    let equation = domain.image(equation.clone().into())?;
    if domain.is_zero(&equation) {
        return Err(Error::InvalidArgument("every series is a root of 0".into()));
    }
    let mut roots = Vec::new();
    for (part, _) in domain.square_free(&equation)?.1 {
        let degree = part.degree(Y);
        // With y = z / x^pole, every root z is a power series.
        let pole = part.coefficient_of(Y, degree).monomial_content().first().copied().unwrap_or(0);
        let scaled = RatFun::variable(Y).div(&RatFun::variable(X).pow(pole.into())?)?;
        let start = RatFun::from(part.clone()).substitute(Y, &scaled)?.numerator().clone();
        let nothing = Laurent::monomial(domain, &RatFun::zero(), precision, 0)?;
        let mut pending = vec![(start, nothing, -i64::from(pole))];
        while let Some((a, prefix, power)) = pending.pop() {
            checkpoint();
            let order = a.monomial_content().first().copied().unwrap_or(0);
            let a = a.map_exponents(|v, e| if v == X { e - order } else { e });
            let factors = domain.factor(&QPoly::from(a.coefficient_of(X, 0)))?.1;
            for (factor, multiplicity) in factors.iter().filter(|(factor, _)| factor.degree(Y) == 1) {
                let [low, high] = [0, 1].map(|power| factor.coefficient_of(Y, power));
                let c = -&RatFun::new(&low, &high)?;
                let length = (precision - power).max(0);
                if *multiplicity == 1 {
                    let tail = lift(domain, &c, length, &mut |y| evaluate(&a, y))?;
                    roots.push(prefix.add(&tail.shift(power)));
                    continue;
                }
                let next = &c + &(&RatFun::variable(X) * &RatFun::variable(Y));
                let next = domain.image(RatFun::from(a.clone()).substitute(Y, &next)?.numerator().clone().into())?;
                let term = Laurent::monomial(domain, &c, power, length as usize)?;
                pending.push((next.numerator().clone(), prefix.add(&term), power + 1));
            }
        }
    }
    let first_terms = |root: &Laurent| (root.order()..root.end()).map(|i| root.coefficient(i).ok()).collect::<Vec<_>>();
    roots.sort_by_cached_key(|root| (std::cmp::Reverse(root.order()), first_terms(root)));
    Ok(roots)
}

/// `a(x, y)` for a power series, by Horner's rule.
fn evaluate(a: &MPoly, y: &Laurent) -> Result<Laurent> {
    let (domain, length) = (y.domain(), y.precision() as usize);
    let zero = Laurent::monomial(domain, &RatFun::zero(), 0, length)?;
    a.coefficients_in(Y).into_iter().rev().try_fold(zero, |sum, c| {
        Ok(sum.mul(y).add(&Laurent::from_function(domain, &c.into(), X, length)?).truncate(y.precision()))
    })
}
