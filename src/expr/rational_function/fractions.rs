//! Partial fractions of a function with named variables.

use super::RationalFunction;
use crate::context::{Context, Error, Result, checkpoint};
use crate::expr::Expr;
use crate::ratfun::{PartialFraction, PartialFractions, Quotient, RatFun, full_partial_fractions};

/// `numerator / factor^power`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fraction {
    /// A non-zero polynomial in the variable, of lower degree than the factor.
    pub numerator: Expr,
    /// An irreducible, primitive polynomial over Z.
    pub factor: Expr,
    /// At least 1.
    pub power: u32,
}

/// A rational function as a polynomial plus partial fractions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FractionExpansion {
    /// The polynomial part.
    pub polynomial: Expr,
    /// The fractions, the simplest factors first, and for each factor by ascending power.
    pub fractions: Vec<Fraction>,
    /// The sum of them all.
    pub sum: Expr,
}

impl RationalFunction {
    /// The partial fractions in a variable over the field of the others, exactly checked.
    pub fn partial_fractions(&self, context: &Context, var: &str) -> Result<FractionExpansion> {
        self.in_variable(context, var, |names, f| {
            let f = [Quotient::from_ratfun(&f, 0)];
            let found = PartialFractions::of_sum(&f, 0)?;
            if !found.is_sum_of(&f) {
                return Err(Error::Internal("partial fractions failed their check".into()));
            }
            let named = |PartialFraction { numerator, factor, power }: &PartialFraction| {
                checkpoint();
                Fraction { numerator: names.ratfun(numerator), factor: names.poly(factor), power: *power }
            };
            Ok(FractionExpansion {
                polynomial: names.expanded(&found.polynomial),
                fractions: found.in_reading_order().into_iter().map(named).collect(),
                sum: names.partial_fractions(&found),
            })
        })
    }

    /// The polynomial part plus, for each square-free part of the denominator, a `rootsum` of fractions with linear
    /// denominators; exactly checked. The denominator is not factored (Bronstein and Salvy 1993).
    pub fn full_partial_fractions(&self, context: &Context, var: &str) -> Result<Expr> {
        self.in_variable(context, var, |names, f| {
            let (polynomial, parts) = full_partial_fractions(&f, 0)?;
            let sums = parts.iter().map(|part| {
                names.root_sum(part, 0, &Expr::symbol(var), |names, root, k, c| {
                    let linear = names.expanded(&(&RatFun::variable(0) - root));
                    names.multiple(c, linear.pow(-Expr::integer(k + 1)))
                })
            });
            Ok(Expr::sum([names.expanded(&polynomial)].into_iter().chain(sums)))
        })
    }
}
