//! Partial fractions over the roots of the denominator, without factoring it.
//!
//! As in Bronstein and Salvy, Full partial fraction decomposition of rational functions, 1993, the Laurent series at
//! all roots of one square-free part is computed at once, modulo that part. Here it is a quotient of Taylor series.

use super::field::quotient;
use super::{PartialFraction, Quotient, RatFun};
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::poly::MPoly;

/// The sum of `coefficients[k - 1](z) / (x - z)^k` over `k >= 1` and the roots `z` of a square-free polynomial.
/// The polynomial and the coefficients, which are reduced modulo it, are written in `x`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RootFractions {
    pub(crate) roots: MPoly,
    pub(crate) coefficients: Vec<RatFun>,
}

/// The polynomial part in `x`, and the fractions of each square-free part of the denominator by ascending order.
pub(crate) fn full_partial_fractions(f: &RatFun, x: usize) -> Result<(RatFun, Vec<RootFractions>)> {
    let primitive = f.denominator().exact_div(&f.denominator().content_in(x));
    let parts = primitive.square_free().1.into_iter().map(|(roots, order)| RootFractions::new(f, &roots, order, x));
    let fractions = parts.collect::<Result<_>>()?;
    Ok((RatFun::from(f.numerator().clone()).div_rem(f.denominator(), x).0, fractions))
}

impl RootFractions {
    /// The principal parts of `f` at the roots of a square-free polynomial, all of which are poles of this order.
    /// It is proved that they remove those poles.
    fn new(f: &RatFun, roots: &MPoly, order: u32, x: usize) -> Result<Self> {
        check_limit(Limit::Degree, order.into())?;
        let (order, reduce) = (order as usize, |f: &RatFun| f.div_rem(roots, x).1);
        let taylor = |poly: &MPoly, skipped: usize| {
            let mut coefficient = poly.clone();
            let mut series = Vec::new();
            for k in 0..skipped + order {
                checkpoint();
                series.extend((k >= skipped).then(|| reduce(&coefficient.clone().into())));
                coefficient = coefficient.derivative(x).exact_div(&MPoly::constant(k + 1));
            }
            series
        };
        let (top, bottom) = (taylor(f.numerator(), 0), taylor(f.denominator(), order));
        let inverse = bottom[0].inverse_mod(roots, x);
        let mut coefficients: Vec<RatFun> = Vec::new();
        for wanted in &top {
            checkpoint();
            let known: RatFun = coefficients.iter().rev().zip(&bottom[1..]).map(|(c, d)| c * d).sum();
            coefficients.push(reduce(&(&(wanted - &known) * &inverse)));
        }
        coefficients.reverse();
        let (found, power) = (Self { roots: roots.clone(), coefficients }, roots.pow(order as u64));
        let rest = &found.numerator(x) * &f.denominator().exact_div(&power).into();
        match (&rest - &f.numerator().clone().into()).div_rem(&power, x).1.is_zero() {
            true => Ok(found),
            false => Err(Error::Internal("partial fractions failed their check".into())),
        }
    }

    /// The sum of fractions with one factor, which come by ascending power.
    pub(crate) fn of_fractions(fractions: &[PartialFraction], x: usize) -> Result<Self> {
        let PartialFraction { factor, power, .. } = &fractions[fractions.len() - 1];
        if factor.degree(x) > 1 {
            let sum = Quotient::sum(fractions.iter().map(PartialFraction::to_quotient).collect());
            return Self::new(&sum.expand(), factor, *power, x);
        }
        let (leading, mut coefficients) = (factor.coefficient_of(x, 1), vec![RatFun::zero(); *power as usize]);
        for PartialFraction { numerator, power, .. } in fractions {
            checkpoint();
            coefficients[*power as usize - 1] = numerator.div(&leading.pow((*power).into()).into())?;
        }
        Ok(Self { roots: factor.clone(), coefficients })
    }

    /// The numerator of the sum over the highest power of the polynomial `g`. The sum of `c(z) / (x - z)` is
    /// `(c g' mod g) / g`, and its derivatives give the higher powers.
    fn numerator(&self, x: usize) -> RatFun {
        let [g, slope] = [self.roots.clone(), self.roots.derivative(x)].map(RatFun::from);
        let (mut sum, mut power) = (RatFun::zero(), RatFun::one());
        for (m, (k, c)) in self.coefficients.iter().enumerate().rev().enumerate() {
            let derivative = &(&sum.derivative(x) * &g) - &(&(&sum * &slope) * &RatFun::integer(m));
            let higher = &derivative * &quotient(&MPoly::one(), &MPoly::constant(k + 1));
            sum = &(&(c * &slope).div_rem(&self.roots, x).1 * &power) - &higher;
            power = &power * &g;
        }
        sum
    }

    /// The root, if there is only one.
    pub(crate) fn only_root(&self, x: usize) -> Option<RatFun> {
        let coefficient = |power| self.roots.coefficient_of(x, power);
        (self.roots.degree(x) == 1).then(|| quotient(&-&coefficient(0), &coefficient(1)))
    }
}
