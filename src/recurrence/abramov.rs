//! Polynomial and rational solutions (Abramov, Rational solutions of linear difference and q-difference equations with
//! polynomial coefficients, 1995).

use super::equation::{trimmed, twisted};
use super::singularity::Singularity;
use crate::context::Result;
use crate::ore::{KernelVector, polynomial_kernel};
use crate::poly::MPoly;
use crate::ratfun::algebraic::Extension;
use crate::ratfun::{Factored, RatFun};

/// All solutions of one kind, for generic parameters. Each is checked exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Solutions {
    /// A solution for the right side, if there is one; 0 if the right side is.
    pub(crate) particular: Option<RatFun>,
    /// A basis for the right side 0, by strictly ascending degree in `n`.
    pub(crate) basis: Vec<RatFun>,
}

/// The solutions of `sum of c_i * y(n+i) = rhs` that are polynomials in `n`.
pub(crate) fn polynomial_solutions(coefficients: &[MPoly], rhs: &RatFun, n: usize) -> Result<Solutions> {
    let (coefficients, side) = cleared(coefficients, rhs, n)?;
    multiples_of(&Factored::one(), &coefficients, &side, n)
}

/// The solutions of `sum of c_i * y(n+i) = rhs` that are rational functions.
pub(crate) fn rational_solutions(coefficients: &[MPoly], rhs: &RatFun, n: usize) -> Result<Solutions> {
    let (coefficients, side) = cleared(coefficients, rhs, n)?;
    if let [only] = &coefficients[..] {
        return Ok(Solutions { particular: Some(RatFun::new(&side, only)?), basis: Vec::new() });
    }
    let singularities = Singularity::all(&coefficients, n, side.is_zero())?;
    if side.is_zero() && singularities.iter().any(|singularity| !singularity.growths.contains(&0)) {
        return Ok(Solutions { particular: Some(RatFun::zero()), basis: Vec::new() });
    }
    let mut divisor = Factored::one();
    for singularity in &singularities {
        divisor *= &singularity.divisor(n)?;
    }
    multiples_of(&divisor, &coefficients, &side, n)
}

/// The trimmed recurrence with a polynomial right side.
fn cleared(coefficients: &[MPoly], rhs: &RatFun, n: usize) -> Result<(Vec<MPoly>, MPoly)> {
    let (coefficients, shift) = trimmed(coefficients, n)?;
    let rhs = rhs.shift(n, &shift);
    Ok((coefficients.iter().map(|c| c * rhs.denominator()).collect(), rhs.numerator().clone()))
}

/// The solutions that are the divisor times a polynomial.
fn multiples_of(divisor: &Factored, coefficients: &[MPoly], side: &MPoly, n: usize) -> Result<Solutions> {
    let field = Extension::trivial_for(n, coefficients.iter().chain([side]));
    let weight = if side.is_zero() { Factored::zero() } else { divisor.pow(-1)? };
    let (operator, weight) = twisted(coefficients, &divisor.shift(n, 1).div(divisor)?, &weight, n)?;
    let sides = if side.is_zero() { Vec::new() } else { vec![side * &weight] };
    let mut solutions = Solutions { particular: side.is_zero().then(RatFun::zero), basis: Vec::new() };
    for KernelVector { weights, poly } in polynomial_kernel(&operator, &sides, n, &field)?.into_iter().rev() {
        let mut divisor = divisor.clone();
        let rest = divisor.cancel(poly);
        let y = RatFun::from_coprime(&divisor.expand_numerator() * &rest, divisor.denominator().expand_numerator());
        match weights.into_iter().find(|weight| !weight.is_zero()) {
            Some(weight) => solutions.particular = Some(y.div(&weight.into())?),
            None => solutions.basis.push(y),
        }
    }
    Ok(solutions)
}
