//! Sparse polynomials over Z, Q and prime fields as rings, so that one piece of code can compute in all three.

use super::{MPoly, Poly, PowMethod, Ring, SparseMethod};
use crate::arith::{Integer, Rational, Zp};

/// The ring of all [`MPoly`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Multivariate;

impl Ring for Multivariate {
    type Element = MPoly;

    fn integer(&self, n: &Integer) -> MPoly {
        MPoly::constant(n.clone())
    }

    fn is_zero(&self, a: &MPoly) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &MPoly, b: &MPoly) -> MPoly {
        a + b
    }

    fn sub(&self, a: &MPoly, b: &MPoly) -> MPoly {
        a - b
    }

    fn mul(&self, a: &MPoly, b: &MPoly) -> MPoly {
        a * b
    }

    fn checked_div(&self, a: &MPoly, b: &MPoly) -> Option<MPoly> {
        a.checked_div(b)
    }

    fn pow(&self, base: &MPoly, exponent: u64) -> MPoly {
        base.pow(exponent)
    }

    fn poly_gcd(&self, a: &Poly<MPoly>, b: &Poly<MPoly>) -> Poly<MPoly> {
        let variable = a.coefficients().iter().chain(b.coefficients()).map(MPoly::width).max().unwrap_or(0);
        let [a, b] = [a, b].map(|f| MPoly::from_coefficients_in(variable, f.coefficients()));
        a.gcd(&b).to_univariate(variable)
    }
}

impl MPoly {
    /// The dense polynomial in one variable, with coefficients in the others.
    pub(crate) fn to_univariate(&self, variable: usize) -> Poly<Self> {
        Poly::new(self.coefficients_in(variable), &Multivariate)
    }

    /// The resultant with respect to one variable: the determinant of the Sylvester matrix; 0 if either is 0.
    pub(crate) fn resultant(&self, other: &Self, variable: usize) -> Self {
        if let Some((a, b)) = self.to_dense(variable).zip(other.to_dense(variable)) {
            return Self::constant(a.resultant(&b, &super::Integers));
        }
        self.to_univariate(variable).resultant(&other.to_univariate(variable), &Multivariate)
    }
}

/// A sparse polynomial over Q: an integer polynomial over the least positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct QPoly {
    numerator: MPoly,
    denominator: Integer,
}

impl From<MPoly> for QPoly {
    fn from(numerator: MPoly) -> Self {
        Self { numerator, denominator: Integer::ONE }
    }
}

impl QPoly {
    /// The quotient, unless the denominator is 0.
    pub(crate) fn new(numerator: MPoly, denominator: Integer) -> Option<Self> {
        (!denominator.is_zero()).then(|| Self::cancel(numerator, denominator))
    }

    fn cancel(numerator: MPoly, denominator: Integer) -> Self {
        let gcd = numerator.content_with(&denominator);
        let common = if denominator.is_negative() { -gcd } else { gcd };
        if common.is_one() {
            return Self { numerator, denominator };
        }
        Self { numerator: numerator.map_coefficients(|c| c / &common), denominator: denominator / common }
    }

    pub(crate) fn constant(value: &Rational) -> Self {
        Self { numerator: MPoly::constant(value.numer().clone()), denominator: value.denom().clone() }
    }

    /// The sum, over one common denominator.
    pub(crate) fn sum(summands: Vec<Self>) -> Self {
        let common = summands.iter().fold(Integer::ONE, |common, f| common.lcm(&f.denominator));
        let scaled =
            |f: Self| if f.denominator == common { f.numerator } else { f.numerator.scale(&(&common / f.denominator)) };
        Self::cancel(summands.into_iter().map(scaled).sum(), common)
    }

    /// The value, if no variable occurs.
    pub(crate) fn as_constant(&self) -> Option<Rational> {
        Some(Rational::new_raw(self.numerator.as_constant()?.clone(), self.denominator.clone()))
    }

    pub(crate) fn numerator(&self) -> &MPoly {
        &self.numerator
    }

    pub(crate) fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// The sum of the terms, whatever their order.
    pub(crate) fn from_terms(terms: &[(Vec<u32>, Rational)]) -> Self {
        let denominator = terms.iter().fold(Integer::ONE, |common, (_, c)| common.lcm(c.denom()));
        let mut sum = super::Terms::new(terms.iter().map(|(monomial, _)| monomial.len()).max().unwrap_or(0));
        terms.iter().for_each(|(monomial, c)| sum.push(monomial, &denominator / c.denom() * c.numer()));
        Self::cancel(sum.sum(), denominator)
    }

    /// The image under a Q-linear map, such as a derivative or a shift, that is given on integer polynomials.
    pub(crate) fn map_linear(&self, map: impl FnOnce(&MPoly) -> MPoly) -> Self {
        Self::cancel(map(&self.numerator), self.denominator.clone())
    }

    pub(crate) fn mul_with(&self, other: &Self, method: SparseMethod) -> Self {
        Self::cancel(self.numerator.mul_with(&other.numerator, method), &self.denominator * &other.denominator)
    }

    pub(crate) fn pow_with(&self, exponent: u64, method: PowMethod) -> Self {
        Self { denominator: self.denominator.pow(exponent), numerator: self.numerator.pow_with(exponent, method) }
    }

    /// The polynomial with `value` in place of the variable.
    pub(crate) fn substitute(&self, variable: usize, value: &Self) -> Self {
        if value.denominator.is_one() {
            return self.map_linear(|f| f.substitute(variable, &value.numerator));
        }
        // Homogenising with the value's denominator keeps everything over Z.
        let degree = self.numerator.degree(variable);
        let mut powers = self.numerator.terms().map(|(monomial, _)| degree - super::exponent(monomial, variable));
        let scaled = self.numerator.map_coefficients(|c| c * value.denominator.pow(powers.next().unwrap_or(0).into()));
        Self::cancel(
            scaled.substitute(variable, &value.numerator),
            value.denominator.pow(degree.into()) * &self.denominator,
        )
    }

    fn combine(&self, other: &Self, operation: impl Fn(&MPoly, &MPoly) -> MPoly) -> Self {
        if self.denominator == other.denominator {
            return Self::cancel(operation(&self.numerator, &other.numerator), self.denominator.clone());
        }
        let common = self.denominator.lcm(&other.denominator);
        let [a, b] = [self, other].map(|f| f.numerator.scale(&(&common / &f.denominator)));
        Self::cancel(operation(&a, &b), common)
    }
}

/// The ring of all [`QPoly`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct MultivariateQ;

impl Ring for MultivariateQ {
    type Element = QPoly;

    fn integer(&self, n: &Integer) -> QPoly {
        MPoly::constant(n.clone()).into()
    }

    fn is_zero(&self, a: &QPoly) -> bool {
        a.numerator.is_zero()
    }

    fn add(&self, a: &QPoly, b: &QPoly) -> QPoly {
        a.combine(b, |a, b| a + b)
    }

    fn sub(&self, a: &QPoly, b: &QPoly) -> QPoly {
        a.combine(b, |a, b| a - b)
    }

    fn mul(&self, a: &QPoly, b: &QPoly) -> QPoly {
        a.mul_with(b, SparseMethod::Auto)
    }

    fn checked_div(&self, a: &QPoly, b: &QPoly) -> Option<QPoly> {
        let (content, primitive) = b.numerator.clone().split_content();
        QPoly::new(a.numerator.checked_div(&primitive)?.scale(&b.denominator), content * &a.denominator)
    }

    fn pow(&self, base: &QPoly, exponent: u64) -> QPoly {
        base.pow_with(exponent, PowMethod::Auto)
    }
}

/// The sparse polynomials over a prime field, as the [`MPoly`] with coefficients in `0..p` that [`MPoly::reduce`] gives.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MultivariateZp(pub(crate) Zp);

impl Ring for MultivariateZp {
    type Element = MPoly;

    fn integer(&self, n: &Integer) -> MPoly {
        MPoly::constant(self.0.reduce(n))
    }

    fn is_zero(&self, a: &MPoly) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &MPoly, b: &MPoly) -> MPoly {
        (a + b).reduce(&self.0)
    }

    fn sub(&self, a: &MPoly, b: &MPoly) -> MPoly {
        (a - b).reduce(&self.0)
    }

    fn mul(&self, a: &MPoly, b: &MPoly) -> MPoly {
        a.mul_mod(b, SparseMethod::Auto, &self.0)
    }

    fn checked_div(&self, a: &MPoly, b: &MPoly) -> Option<MPoly> {
        a.checked_div_mod(b, &self.0)
    }

    fn pow(&self, base: &MPoly, exponent: u64) -> MPoly {
        base.pow_mod(exponent, PowMethod::Auto, &self.0)
    }

    fn characteristic(&self) -> u64 {
        self.0.modulus()
    }
}
