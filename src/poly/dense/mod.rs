//! Dense polynomials in one variable over any ring.

pub(super) mod euclid;
mod interpolate;
pub(super) mod karatsuba;
pub(super) mod miller;
pub(super) mod newton;
mod pow;
pub(super) mod school;
pub(super) mod shift;
mod square_free;
pub(super) mod subresultant;

use std::fmt::Debug;

use super::ring::Pair;
use super::{DivMethod, MulMethod, Ring};
use crate::context::{Limit, checkpoint, enforce_limit, paced, paced_vec};

/// The coefficients from the constant one up; the last is not zero. Operations take the ring as their last argument.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Poly<E>(Vec<E>);

impl<E: Clone> Clone for Poly<E> {
    fn clone(&self) -> Self {
        Self(paced_vec(self.0.iter().cloned()))
    }
}

impl<E> Default for Poly<E> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<E: Clone + PartialEq + Debug> Poly<E> {
    /// The polynomial with these coefficients, the constant one first.
    pub(crate) fn new(mut coefficients: Vec<E>, ring: &impl Ring<Element = E>) -> Self {
        while coefficients.pop_if(|c| ring.is_zero(c)).is_some() {}
        Self(coefficients)
    }

    pub(crate) fn zero() -> Self {
        Self::default()
    }

    pub(crate) fn one(ring: &impl Ring<Element = E>) -> Self {
        Self::constant(ring.one(), ring)
    }

    pub(crate) fn constant(value: E, ring: &impl Ring<Element = E>) -> Self {
        Self::new(vec![value], ring)
    }

    /// `x^power`.
    pub(crate) fn monomial(power: usize, ring: &impl Ring<Element = E>) -> Self {
        Self::one(ring).mul_x_power(power, ring)
    }

    /// The monic polynomial with these roots.
    pub(crate) fn from_roots(roots: &[E], ring: &impl Ring<Element = E>) -> Self {
        Self::product(roots.iter().map(|root| Self(vec![ring.neg(root), ring.one()])), ring)
    }

    /// The coefficients, the constant one first; none for the zero polynomial.
    pub(crate) fn coefficients(&self) -> &[E] {
        &self.0
    }

    pub(crate) fn into_coefficients(self) -> Vec<E> {
        self.0
    }

    pub(crate) fn coefficient(&self, power: usize, ring: &impl Ring<Element = E>) -> E {
        self.0.get(power).cloned().unwrap_or_else(|| ring.zero())
    }

    /// The leading coefficient; none for the zero polynomial.
    pub(crate) fn leading(&self) -> Option<&E> {
        self.0.last()
    }

    /// The degree plus one; 0 for the zero polynomial.
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The degree; 0 for the zero polynomial.
    pub(crate) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.0.len() <= 1
    }

    /// The power of `x` that divides the polynomial; 0 for the zero polynomial.
    pub(crate) fn valuation(&self, ring: &impl Ring<Element = E>) -> usize {
        self.0.iter().position(|c| !ring.is_zero(c)).unwrap_or(0)
    }

    /// The polynomial over `target` with each coefficient replaced.
    pub(crate) fn map<R: Ring>(&self, map: impl FnMut(&E) -> R::Element, target: &R) -> Poly<R::Element> {
        Poly::new(paced_vec(self.0.iter().map(map)), target)
    }

    pub(crate) fn add(&self, other: &Self, ring: &impl Ring<Element = E>) -> Self {
        let (long, short) = if self.len() >= other.len() { (self, other) } else { (other, self) };
        let sums = long.0.iter().zip(&short.0).map(|(a, b)| ring.add(a, b));
        Self::new(paced_vec(sums.chain(long.0[short.len()..].iter().cloned())), ring)
    }

    pub(crate) fn sub(&self, other: &Self, ring: &impl Ring<Element = E>) -> Self {
        let common = self.len().min(other.len());
        let differences = self.0.iter().zip(&other.0).map(|(a, b)| ring.sub(a, b));
        let rest = self.0[common..].iter().cloned().chain(other.0[common..].iter().map(|b| ring.neg(b)));
        Self::new(paced_vec(differences.chain(rest)), ring)
    }

    pub(crate) fn neg(&self, ring: &impl Ring<Element = E>) -> Self {
        self.map(|c| ring.neg(c), ring)
    }

    pub(crate) fn scale(&self, factor: &E, ring: &impl Ring<Element = E>) -> Self {
        self.map(|c| ring.mul(c, factor), ring)
    }

    /// The polynomial divided by its leading coefficient; unchanged if that has no inverse.
    pub(crate) fn monic(&self, ring: &impl Ring<Element = E>) -> Self {
        match self.leading().filter(|&c| *c != ring.one()).and_then(|c| ring.inv(c)) {
            Some(inverse) => self.scale(&inverse, ring),
            None => self.clone(),
        }
    }

    pub(crate) fn mul(&self, other: &Self, ring: &impl Ring<Element = E>) -> Self {
        self.mul_with(other, MulMethod::Auto, ring)
    }

    pub(crate) fn mul_with(&self, other: &Self, method: MulMethod, ring: &impl Ring<Element = E>) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::zero();
        }
        enforce_limit(Limit::Degree, (self.degree() + other.degree()) as u64);
        Self::new(ring.poly_mul(&self.0, &other.0, method), ring)
    }

    /// The product modulo `x^length`.
    pub(crate) fn mul_truncated(&self, other: &Self, length: usize, ring: &impl Ring<Element = E>) -> Self {
        let (a, b) = (&self.0[..length.min(self.len())], &other.0[..length.min(other.len())]);
        if a.is_empty() || b.is_empty() {
            return Self::zero();
        }
        let mut product = ring.poly_mul(a, b, MulMethod::Auto);
        product.truncate(length);
        Self::new(product, ring)
    }

    /// The product of the factors, by a balanced tree.
    pub(crate) fn product(factors: impl IntoIterator<Item = Self>, ring: &impl Ring<Element = E>) -> Self {
        let mut level: Vec<Self> = factors.into_iter().collect();
        while level.len() > 1 {
            checkpoint();
            let join = |pair: &mut [Self]| match pair {
                [a, b] => a.mul(b, ring),
                _ => std::mem::take(&mut pair[0]),
            };
            level = level.chunks_mut(2).map(join).collect();
        }
        level.pop().unwrap_or_else(|| Self::one(ring))
    }

    /// The product with `x^power`.
    pub(crate) fn mul_x_power(&self, power: usize, ring: &impl Ring<Element = E>) -> Self {
        if self.is_zero() {
            return Self::zero();
        }
        enforce_limit(Limit::Degree, (power as u64).saturating_add(self.degree() as u64));
        Self(std::iter::repeat_n(ring.zero(), power).chain(self.0.iter().cloned()).collect())
    }

    /// The quotient by `x^power`, without the remainder.
    pub(crate) fn div_x_power(&self, power: usize) -> Self {
        Self(paced(self.0.iter().skip(power)).cloned().collect())
    }

    /// The remainder by `x^length`.
    pub(crate) fn truncate(&self, length: usize, ring: &impl Ring<Element = E>) -> Self {
        Self::new(self.0[..length.min(self.len())].to_vec(), ring)
    }

    /// `x^(length - 1) f(1/x)`, for `length >= self.len()`.
    pub(crate) fn reverse(&self, length: usize, ring: &impl Ring<Element = E>) -> Self {
        let zeros = std::iter::repeat_n(ring.zero(), length - self.len());
        Self::new(zeros.chain(self.0.iter().rev().cloned()).collect(), ring)
    }

    /// The largest `k` with `f = g(x^k)`; 0 for a constant.
    pub(crate) fn stride(&self, ring: &impl Ring<Element = E>) -> usize {
        let powers = (1..self.len()).filter(|&i| !ring.is_zero(&self.0[i]));
        powers.fold(0, |stride, i| if stride == 1 { 1 } else { num_integer::gcd(stride, i) })
    }

    /// The `g` with `f = g(x^stride)`, where there is one.
    pub(crate) fn deflate(&self, stride: usize) -> Self {
        Self(self.0.iter().step_by(stride).cloned().collect())
    }

    /// `f(x^stride)` for a positive stride.
    pub(crate) fn inflate(&self, stride: usize, ring: &impl Ring<Element = E>) -> Self {
        enforce_limit(Limit::Degree, (self.degree() as u64).saturating_mul(stride as u64));
        let mut spread = vec![ring.zero(); self.degree() * stride + 1];
        spread.iter_mut().step_by(stride).zip(&self.0).for_each(|(slot, c)| *slot = c.clone());
        Self::new(spread, ring)
    }

    /// Quotient and remainder. None if the divisor is 0, or if the quotient does not lie over the ring.
    pub(crate) fn div_rem(&self, divisor: &Self, ring: &impl Ring<Element = E>) -> Option<Pair<E>> {
        self.div_rem_with(divisor, DivMethod::Auto, ring)
    }

    /// As [`Self::div_rem`]. Newton's method gives way to school division if the leading coefficient is no unit.
    pub(crate) fn div_rem_with(
        &self,
        divisor: &Self,
        method: DivMethod,
        ring: &impl Ring<Element = E>,
    ) -> Option<Pair<E>> {
        match method {
            _ if divisor.is_zero() => None,
            _ if self.len() < divisor.len() => Some((Self::zero(), self.clone())),
            DivMethod::Auto => ring.poly_div_rem(self, divisor),
            DivMethod::School => school::div_rem(ring, self, divisor),
            DivMethod::Newton => newton::div_rem(ring, self, divisor).or_else(|| school::div_rem(ring, self, divisor)),
        }
    }

    /// The remainder by a divisor whose leading coefficient is a unit; the polynomial itself for the divisor 0.
    pub(crate) fn rem(&self, divisor: &Self, ring: &impl Ring<Element = E>) -> Self {
        self.div_rem(divisor, ring).map_or_else(|| self.clone(), |(_, remainder)| remainder)
    }

    /// The quotient, if the division is exact.
    pub(crate) fn checked_div(&self, divisor: &Self, ring: &impl Ring<Element = E>) -> Option<Self> {
        match () {
            () if divisor.is_zero() => None,
            () if self.len() < divisor.len() => self.is_zero().then(Self::zero),
            () => ring.poly_checked_div(self, divisor),
        }
    }

    /// The quotient by a polynomial that is known to divide this one.
    pub(crate) fn exact_div(&self, divisor: &Self, ring: &impl Ring<Element = E>) -> Self {
        self.checked_div(divisor, ring).expect("the division is exact")
    }

    /// The gcd: monic over a field; over Z with the content and a positive leading coefficient. `gcd(0, 0) = 0`.
    pub(crate) fn gcd(&self, other: &Self, ring: &impl Ring<Element = E>) -> Self {
        ring.poly_gcd(self, other)
    }

    /// The value at a point, by Horner's rule.
    pub(crate) fn evaluate(&self, point: &E, ring: &impl Ring<Element = E>) -> E {
        let mut value = ring.zero();
        for block in self.0.rchunks(64) {
            value = block.iter().rev().fold(value, |value, c| ring.add(&ring.mul(&value, point), c));
            checkpoint();
        }
        value
    }

    pub(crate) fn derivative(&self, ring: &impl Ring<Element = E>) -> Self {
        Self::new((1..self.len()).map(|i| ring.mul(&self.0[i], &ring.integer(&i.into()))).collect(), ring)
    }

    /// `f(x + by)`.
    pub(crate) fn shift(&self, by: &E, ring: &impl Ring<Element = E>) -> Self {
        let mut shifted = self.clone();
        if !ring.is_zero(by) {
            ring.poly_shift(&mut shifted.0, by);
        }
        shifted
    }

    /// `f(inner)`, by joining neighbouring blocks of coefficients (Hart and Novocin, Practical divide-and-conquer
    /// algorithms for polynomial arithmetic, 2011).
    pub(crate) fn compose(&self, inner: &Self, ring: &impl Ring<Element = E>) -> Self {
        enforce_limit(Limit::Degree, (self.degree() as u64).saturating_mul(inner.degree() as u64));
        shift::join_blocks(ring, self.0.iter().map(|c| Self::constant(c.clone(), ring)).collect(), inner.clone())
    }
}
