//! Ore polynomials over the rational functions (Bronstein and Petkovsek, An introduction to pseudo-linear algebra,
//! 1996).

use crate::arith::Integer;
use crate::context::{Error, Result, checkpoint};
use crate::poly::MPoly;
use crate::ratfun::{RatFun, common_denominator};

/// What the operator symbol `D` does to a function of the variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// `f(x)` becomes `f(x + 1)`.
    Shift,
    /// `f(x)` becomes `f'(x)`.
    Derivative,
}

/// `c_0 + c_1 D + ... + c_r D^r` with `c_r != 0`, or zero. Operators that are combined share action and variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Operator {
    action: Action,
    variable: usize,
    coefficients: Vec<RatFun>,
}

impl Operator {
    /// The operator with the coefficients `c_0, ..., c_r`.
    pub(crate) fn new(action: Action, variable: usize, coefficients: impl IntoIterator<Item: Into<RatFun>>) -> Self {
        let mut coefficients: Vec<RatFun> = coefficients.into_iter().map(Into::into).collect();
        while coefficients.pop_if(|c| c.is_zero()).is_some() {}
        Self { action, variable, coefficients }
    }

    /// The shift operator of the recurrence `sum of c_i * y(n+i) = 0`.
    pub(crate) fn recurrence(coefficients: &[MPoly], n: usize) -> Self {
        Self::new(Action::Shift, n, coefficients.iter().cloned())
    }

    fn with(&self, coefficients: impl IntoIterator<Item = RatFun>) -> Self {
        Self::new(self.action, self.variable, coefficients)
    }

    pub(crate) fn action(&self) -> Action {
        self.action
    }

    pub(crate) fn variable(&self) -> usize {
        self.variable
    }

    /// `c_0, ..., c_r`; none for zero.
    pub(crate) fn coefficients(&self) -> &[RatFun] {
        &self.coefficients
    }

    /// The order `r`; 0 for zero.
    pub(crate) fn order(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// `D f`.
    pub(super) fn act(&self, f: &RatFun) -> RatFun {
        let x = self.variable;
        match self.action {
            Action::Shift => f.shift(x, &Integer::ONE),
            Action::Derivative => f.derivative(x),
        }
    }

    /// The operator applied to a function.
    pub(crate) fn apply(&self, f: &RatFun) -> RatFun {
        let images = std::iter::successors(Some(f.clone()), |f| Some(self.act(f)));
        self.coefficients.iter().zip(images).map(|(c, image)| c * &image).sum()
    }

    /// `self, D self, D^2 self, ...`
    fn left_multiples(&self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self.clone()), |last| {
            checkpoint();
            let images = last.coefficients.iter().map(|c| last.act(c));
            Some(match last.action {
                Action::Shift => last.with([RatFun::zero()].into_iter().chain(images)),
                Action::Derivative => {
                    let raised = last.with([RatFun::zero()].into_iter().chain(last.coefficients.iter().cloned()));
                    raised.add_multiple(&RatFun::one(), &last.with(images))
                }
            })
        })
    }

    /// `self + factor * other`.
    fn add_multiple(mut self, factor: &RatFun, other: &Self) -> Self {
        self.coefficients.resize(self.coefficients.len().max(other.coefficients.len()), RatFun::zero());
        for (sum, c) in self.coefficients.iter_mut().zip(&other.coefficients) {
            checkpoint();
            *sum = &*sum + &(factor * c);
        }
        Self::new(self.action, self.variable, self.coefficients)
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        self.clone().add_multiple(&RatFun::one(), other)
    }

    /// The sum of `(-D)^i c_i` for the derivative, and of `D^(r-i) c_i` for the shift.
    pub(crate) fn adjoint(&self) -> Self {
        let descending = self.coefficients.iter().rev();
        match self.action {
            Action::Shift => self.with(descending.enumerate().map(|(i, c)| c.shift(self.variable, &i.into()))),
            Action::Derivative => {
                let minus_d = self.with([0, -1].map(RatFun::integer));
                descending.fold(self.with([]), |sum, c| minus_d.mul(&sum).add(&self.with([c.clone()])))
            }
        }
    }

    /// `factor * self`.
    pub(crate) fn scale(&self, factor: &RatFun) -> Self {
        self.with(self.coefficients.iter().map(|c| factor * c))
    }

    /// The product, which applies `other` first.
    pub(crate) fn mul(&self, other: &Self) -> Self {
        let terms = self.coefficients.iter().zip(other.left_multiples());
        terms.fold(self.with([]), |sum, (c, multiple)| sum.add_multiple(c, &multiple))
    }

    /// The `(q, r)` with `self = q * divisor + r`, where `r` is zero or of lower order than the divisor.
    pub(crate) fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        if divisor.is_zero() {
            return Err(Error::division_by_zero());
        }
        let length = self.coefficients.len().saturating_sub(divisor.order());
        let multiples: Vec<Self> = divisor.left_multiples().take(length).collect();
        let (mut quotient, mut remainder) = (vec![RatFun::zero(); length], self.clone());
        for (q, multiple) in quotient.iter_mut().zip(&multiples).rev() {
            if let Some(top) = remainder.coefficients.get(multiple.order()) {
                *q = top.div(&multiple.coefficients[multiple.order()])?;
                remainder = remainder.add_multiple(&-&*q, multiple);
            }
        }
        Ok((self.with(quotient), remainder))
    }

    /// The function by which the operator must be multiplied to become [primitive](Self::primitive).
    pub(crate) fn normaliser(&self) -> RatFun {
        let Some(leading) = self.coefficients.last() else { return RatFun::one() };
        let (above, mut below) = (common_denominator(&self.coefficients), MPoly::zero());
        for c in &self.coefficients {
            below = if below.is_one() { below } else { below.gcd(c.numerator()) };
        }
        let normaliser = RatFun::from_coprime(above, below);
        if leading.numerator().leading_coefficient().is_negative() { -&normaliser } else { normaliser }
    }

    /// The coefficients of the multiple of the operator in which they are coprime polynomials over Z, and the last
    /// has a positive leading coefficient.
    pub(crate) fn primitive(&self) -> Vec<MPoly> {
        self.scale(&self.normaliser()).coefficients.iter().map(|c| c.numerator().clone()).collect()
    }

    /// The primitive greatest common right divisor, whose solutions are the common ones; zero if both are zero.
    pub(crate) fn gcrd(&self, other: &Self) -> Result<Self> {
        let (mut a, mut b) = (self.scale(&self.normaliser()), other.scale(&other.normaliser()));
        while !b.is_zero() {
            let remainder = a.div_rem(&b)?.1;
            (a, b) = (b, remainder.scale(&remainder.normaliser()));
        }
        Ok(a)
    }

    /// The primitive least common left multiple, whose solutions are the sums of solutions; zero if either is zero.
    pub(crate) fn lclm(&self, other: &Self) -> Result<Self> {
        let (low, high) = if self.order() <= other.order() { (self, other) } else { (other, self) };
        let multiple = high.cofactor(low)?.mul(high);
        Ok(multiple.scale(&multiple.normaliser()))
    }

    /// `(m, u, v)` with the [least common left multiple](Self::lclm) `m = u * self = v * other` of non-zero operators.
    pub(crate) fn lclm_cofactors(&self, other: &Self) -> Result<(Self, Self, Self)> {
        if self.is_zero() || other.is_zero() {
            return Err(Error::InvalidArgument("a common multiple with cofactors needs operators other than 0".into()));
        }
        let multiple = self.lclm(other)?;
        let (u, v) = (multiple.div_rem(self)?.0, multiple.div_rem(other)?.0);
        Ok((multiple, u, v))
    }

    /// A `u` of least order for which `other` is a right factor of `u * self`, by the extended Euclidean algorithm.
    fn cofactor(&self, other: &Self) -> Result<Self> {
        let (mut a, mut b) = (self.clone(), other.clone());
        let (mut u, mut v) = (self.with([RatFun::one()]), self.with([]));
        while !b.is_zero() {
            let (quotient, remainder) = a.div_rem(&b)?;
            let normaliser = remainder.normaliser();
            let next = u.add_multiple(&RatFun::integer(-1), &quotient.mul(&v)).scale(&normaliser);
            (a, b, u, v) = (b, remainder.scale(&normaliser), v, next);
        }
        Ok(v.scale(&v.normaliser()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn products_compose_and_common_factors_are_found() {
        let mut rng = Rng::new(31);
        for action in [Action::Shift, Action::Derivative].repeat(15) {
            let [a, b, g] = [3, 2, 2]
                .map(|length| Operator::new(action, 0, (0..length).map(|_| MPoly::random(&mut rng, 1, 3, 2, 3))));
            if a.is_zero() || b.is_zero() || g.is_zero() {
                continue;
            }
            let f = RatFun::new(&MPoly::one(), &(&MPoly::variable(0) + &MPoly::variable(1))).unwrap();
            assert_eq!(a.mul(&b).apply(&f), a.apply(&b.apply(&f)));
            if action == Action::Derivative {
                assert_eq!(a.mul(&b).adjoint(), b.adjoint().mul(&a.adjoint()));
                assert_eq!(a.adjoint().adjoint(), a);
            } else {
                let later = b.with(b.adjoint().coefficients.iter().map(|c| c.shift(0, &a.order().into())));
                assert_eq!(a.mul(&b).adjoint(), later.mul(&a.adjoint()));
            }
            let (quotient, remainder) = a.div_rem(&b).unwrap();
            assert!(remainder.is_zero() || remainder.order() < b.order());
            assert_eq!(quotient.mul(&b).add_multiple(&RatFun::one(), &remainder), a);

            let (left, right) = (a.mul(&g), b.mul(&g));
            let divisor = left.gcrd(&right).unwrap();
            assert_eq!(divisor.primitive(), a.gcrd(&b).unwrap().mul(&g).primitive());
            let (multiple, u, v) = left.lclm_cofactors(&right).unwrap();
            assert_eq!((&u.mul(&left), &v.mul(&right)), (&multiple, &multiple));
            assert_eq!(multiple.order() + divisor.order(), left.order() + right.order());
        }
    }
}
