//! Sparse polynomials over the integers in any number of variables.

mod add;
mod array;
mod convert;
mod div;
mod div_rem;
mod geobucket;
mod heap;
mod modular;
mod mul;
mod packing;
mod pow;
mod substitute;

use std::cmp::Ordering;

use crate::arith::Integer;
use crate::context::{Limit, checkpoint, checkpoint_before, enforce_limit, paced};

const TERMS_PER_CHECKPOINT: usize = 256;

/// A polynomial over Z in the variables `0, 1, 2, ...`, whose names are kept elsewhere.
///
/// The terms are non-zero and descend in lexicographic order with variable 0 the most significant. The exponents are
/// stored flat, `width` to a term, and the last variable stored does occur. So equal polynomials are equal as data,
/// and a polynomial stays valid when variables are added.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct MPoly {
    width: usize,
    exponents: Vec<u32>,
    coefficients: Vec<Integer>,
}

/// The exponent of a variable in a monomial, which may be stored without its trailing zeros.
#[inline]
pub(crate) fn exponent(monomial: &[u32], variable: usize) -> u32 {
    monomial.get(variable).copied().unwrap_or(0)
}

/// The lexicographic order on monomials of any widths.
#[inline]
pub(super) fn compare(a: &[u32], b: &[u32]) -> Ordering {
    let common = a.len().min(b.len());
    let rest = |monomial: &[u32]| monomial[common..].iter().any(|&e| e > 0);
    a[..common].cmp(&b[..common]).then_with(|| rest(a).cmp(&rest(b)))
}

impl MPoly {
    pub(crate) fn zero() -> Self {
        Self::default()
    }

    pub(crate) fn one() -> Self {
        Self::constant(1)
    }

    pub(crate) fn constant(value: impl Into<Integer>) -> Self {
        Self::term(&[], value.into())
    }

    pub(crate) fn variable(variable: usize) -> Self {
        Self::variable_power(variable, 1)
    }

    pub(crate) fn variable_power(variable: usize, power: u32) -> Self {
        let mut monomial = vec![0; variable + 1];
        monomial[variable] = power;
        Self::term(&monomial, Integer::ONE)
    }

    pub(crate) fn term(monomial: &[u32], coefficient: Integer) -> Self {
        let mut terms = Terms::new(monomial.len());
        terms.push(monomial, coefficient);
        terms.finish()
    }

    /// The number of terms.
    pub(crate) fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// One more than the last variable that occurs.
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub(crate) fn is_one(&self) -> bool {
        self.is_constant() && self.leading_coefficient().is_one()
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.width == 0
    }

    pub(crate) fn as_constant(&self) -> Option<&Integer> {
        self.is_constant().then(|| self.leading_coefficient())
    }

    /// The monomial of the `i`-th term.
    #[inline]
    pub(crate) fn monomial(&self, i: usize) -> &[u32] {
        &self.exponents[i * self.width..(i + 1) * self.width]
    }

    pub(crate) fn coefficients(&self) -> &[Integer] {
        &self.coefficients
    }

    /// The monomials and coefficients, the leading term first.
    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = (&[u32], &Integer)> + ExactSizeIterator + Clone {
        self.coefficients.iter().enumerate().map(|(i, coefficient)| (self.monomial(i), coefficient))
    }

    /// The coefficient of the leading term; 0 for the zero polynomial.
    pub(crate) fn leading_coefficient(&self) -> &Integer {
        static ZERO: Integer = Integer::ZERO;
        self.coefficients.first().unwrap_or(&ZERO)
    }

    /// The degree in one variable; 0 for the zero polynomial.
    pub(crate) fn degree(&self, variable: usize) -> u32 {
        checkpoint_before(self.exponents.len());
        match variable {
            _ if variable >= self.width => 0,
            0 => self.exponents[0],
            _ => self.exponents.iter().skip(variable).step_by(self.width).copied().max().unwrap_or(0),
        }
    }

    /// The degrees in the variables `0..width`.
    pub(crate) fn degrees(&self, width: usize) -> Vec<u32> {
        let mut degrees = vec![0; width];
        for (monomial, _) in self.terms() {
            degrees.iter_mut().zip(monomial).for_each(|(degree, &e)| *degree = e.max(*degree));
        }
        degrees
    }

    /// Whether the total degree is 1.
    pub(crate) fn is_linear(&self) -> bool {
        (1..=self.width + 1).contains(&self.len()) && self.total_degree() == 1
    }

    pub(crate) fn total_degree(&self) -> u64 {
        if self.width <= 1 {
            return self.degree(0).into();
        }
        self.terms().map(|(monomial, _)| monomial.iter().map(|&e| u64::from(e)).sum()).max().unwrap_or(0)
    }

    pub(crate) fn contains(&self, variable: usize) -> bool {
        checkpoint_before(self.exponents.len());
        variable < self.width && self.exponents.iter().skip(variable).step_by(self.width).any(|&e| e > 0)
    }

    /// The variables that occur, in ascending order.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.width).filter(|&variable| self.contains(variable))
    }

    /// The bits of the largest coefficient.
    pub(crate) fn height_bits(&self) -> u64 {
        self.coefficients.iter().map(Integer::bits).max().unwrap_or(0)
    }

    /// The gcd of the coefficients, with the sign of the leading one.
    pub(crate) fn content(&self) -> Integer {
        let mut content = Integer::ZERO;
        for coefficient in &self.coefficients {
            content = content.gcd(coefficient);
            if content.is_one() {
                break;
            }
        }
        if self.leading_coefficient().is_negative() { -content } else { content }
    }

    /// The content, and the primitive part with its positive leading coefficient.
    pub(crate) fn split_content(mut self) -> (Integer, Self) {
        let content = self.content();
        if !content.is_one() {
            self.coefficients.iter_mut().for_each(|coefficient| *coefficient /= &content);
        }
        (content, self)
    }

    /// The polynomial with each coefficient replaced.
    pub(crate) fn map_coefficients(&self, mut map: impl FnMut(&Integer) -> Integer) -> Self {
        let mut terms = Terms::with_capacity(self.width, self.len());
        self.terms().for_each(|(monomial, coefficient)| terms.push(monomial, map(coefficient)));
        terms.finish()
    }

    pub(crate) fn negate(&mut self) {
        self.coefficients.iter_mut().for_each(|coefficient| *coefficient = -std::mem::take(coefficient));
    }

    pub(crate) fn scale(&self, factor: &Integer) -> Self {
        self.map_coefficients(|coefficient| coefficient * factor)
    }
}

/// A polynomial under construction.
pub(crate) struct Terms(MPoly);

impl Terms {
    /// No terms yet, with room for the variables `0..width`.
    pub(crate) fn new(width: usize) -> Self {
        Self::with_capacity(width, 0)
    }

    pub(crate) fn with_capacity(width: usize, terms: usize) -> Self {
        Self(MPoly { width, exponents: Vec::with_capacity(width * terms), coefficients: Vec::with_capacity(terms) })
    }

    /// Adds a term, unless it is zero. The monomial may be shorter than the width.
    #[inline]
    pub(crate) fn push(&mut self, monomial: &[u32], coefficient: Integer) {
        if !coefficient.is_zero() {
            let poly = &mut self.0;
            poly.coefficients.push(coefficient);
            poly.exponents.extend_from_slice(monomial);
            poly.exponents.resize(poly.coefficients.len() * poly.width, 0);
            if poly.coefficients.len().is_multiple_of(TERMS_PER_CHECKPOINT) {
                checkpoint();
            }
        }
    }

    /// Ends the call if the terms so far pass [`Limit::Terms`].
    fn enforce_size(&self) {
        enforce_limit(Limit::Terms, self.0.len() as u64);
    }

    /// Adds the terms of another of the same width.
    fn append(&mut self, mut other: Self) {
        if self.0.is_zero() && self.0.coefficients.capacity() <= other.0.len() {
            *self = other;
        } else {
            self.0.exponents.append(&mut other.0.exponents);
            self.0.coefficients.append(&mut other.0.coefficients);
        }
    }

    /// The polynomial, if the terms came in strictly descending order.
    pub(crate) fn finish(self) -> MPoly {
        let mut poly = self.0;
        checkpoint_before(poly.exponents.len());
        debug_assert!((1..poly.len()).all(|i| poly.monomial(i - 1) > poly.monomial(i)));
        let occurs = |variable: usize| poly.exponents.iter().skip(variable).step_by(poly.width).any(|&e| e > 0);
        let width = (0..poly.width).rfind(|&variable| occurs(variable)).map_or(0, |last| last + 1);
        if width < poly.width {
            poly.exponents =
                poly.exponents.chunks(poly.width).flat_map(|monomial| &monomial[..width]).copied().collect();
            poly.width = width;
        }
        poly
    }

    /// The sum of the terms, whatever their order.
    pub(crate) fn sum(self) -> MPoly {
        if (1..self.0.len()).all(|i| self.0.monomial(i - 1) > self.0.monomial(i)) {
            return self.finish();
        }
        let mut poly = self.0;
        let mut order: Vec<usize> = (0..poly.len()).collect();
        let mut comparisons = paced(std::iter::repeat(()));
        order.sort_by(|&i, &j| {
            comparisons.next();
            poly.monomial(j).cmp(poly.monomial(i))
        });
        let mut coefficients = std::mem::take(&mut poly.coefficients);
        let mut sum = Self::with_capacity(poly.width, order.len());
        for run in order.chunk_by(|&i, &j| poly.monomial(i) == poly.monomial(j)) {
            let first = std::mem::take(&mut coefficients[run[0]]);
            sum.push(poly.monomial(run[0]), run[1..].iter().fold(first, |total, &i| total + &coefficients[i]));
        }
        sum.finish()
    }
}

#[cfg(test)]
impl MPoly {
    /// A polynomial with at most these variables, terms, degree in each variable and bits.
    pub(crate) fn random(rng: &mut crate::arith::Rng, width: usize, terms: usize, degree: u32, bits: u64) -> Self {
        let mut sum = Terms::new(width);
        for _ in 0..terms {
            let monomial: Vec<u32> = (0..width).map(|_| rng.edgy_below(u64::from(degree) + 1) as u32).collect();
            sum.push(&monomial, rng.edgy_integer(bits));
        }
        sum.sum()
    }
}
