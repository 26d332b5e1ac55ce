//! The antidifference of a proper rational function in polygamma functions (Pirastu 1996, section 1.7).

use crate::arith::{Integer, Rational};
use crate::context::Result;
use crate::expr::{Expr, Function, Variables};
use crate::ratfun::{PartialFractions, Quotient, RatFun, RootFractions};

/// An antidifference in `x` of a proper function, with `at` in place of `x`. Roots that are not rational in the
/// parameters are summed by `rootsum`.
pub(crate) fn polygamma_sum(remainder: &RatFun, x: usize, at: &Expr, names: &Variables) -> Result<Expr> {
    of_fractions(&PartialFractions::of_sum(&[Quotient::from_ratfun(remainder, x)], x)?, x, at, names)
}

/// As [`polygamma_sum`]. The difference of `polygamma(m, x)` is `(-1)^m m! / x^(m+1)`.
pub(super) fn of_fractions(remainder: &PartialFractions, x: usize, at: &Expr, names: &Variables) -> Result<Expr> {
    let mut names = names.clone();
    let rational_at = names.read(at).ok();
    let mut terms = Vec::new();
    for fractions in remainder.by_factor() {
        terms.push(names.root_sum(&RootFractions::of_fractions(fractions, x)?, x, at, |names, root, m, c| {
            let argument = match &rational_at {
                Some(at) => names.expanded(&(at - root)),
                None => at.clone() + names.expanded(&-root),
            };
            let weight = Rational::new(if m % 2 == 0 { Integer::ONE } else { -Integer::ONE }, Integer::factorial(m));
            names.multiple(&(c * &weight.into()), Expr::call(Function::Polygamma, [Expr::integer(m), argument]))
        }));
    }
    Ok(Expr::sum(terms))
}
