//! Partial fractions over the roots of the denominator, without factoring it.
//!
//! As in Bronstein and Salvy, Full partial fraction decomposition of rational functions, 1993, the Laurent series at
//! all roots of one square-free part is computed at once, modulo that part. Here it is a quotient of Taylor series.

use super::RatFun;
use super::field::quotient;
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::poly::MPoly;

/// The sum of `coefficients[k - 1](z) / (x - z)^k` over `k >= 1` and the roots `z` of a square-free polynomial.
/// The polynomial and the coefficients, which are reduced modulo it, are written in `x`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RootFractions {
    pub(crate) roots: MPoly,
    pub(crate) coefficients: Vec<RatFun>,
}

impl RootFractions {
    /// The principal parts of `f` at the roots of a square-free polynomial, all of which are poles of this order.
    pub(crate) fn new(f: &RatFun, roots: &MPoly, order: u32, x: usize) -> Result<Self> {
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
        Ok(Self { roots: roots.clone(), coefficients })
    }

    /// The root, if there is only one.
    pub(crate) fn only_root(&self, x: usize) -> Option<RatFun> {
        let coefficient = |power| self.roots.coefficient_of(x, power);
        (self.roots.degree(x) == 1).then(|| quotient(&-&coefficient(0), &coefficient(1)))
    }
}
