//! Exact division: quick refusals, the choice of method, and what the methods share.

use super::packing::Packing;
use super::{MPoly, Terms, array, exponent, heap};
use crate::arith::{Accumulator, Integer, LongSum, QuadWord, Rng, TripleWord, Zp, prime};
use crate::context::{Limit, checkpoint, enforce_limit};
use crate::poly::Integers;

/// From this many terms or this degree, a linear divisor is first tested at one of its zeros.
const SCREEN_SIZE: usize = 6;
/// The largest array for a division, and the cells that it may have for each expected partial product.
const ARRAY_CELLS: u64 = 1 << 22;
const ARRAY_CELLS_PER_PRODUCT: u64 = 6;
/// From this length a divisor in one variable is held densely, if the dividend is not much sparser than that.
const DENSE_LENGTH: usize = 100;

pub(super) enum Failure {
    Inexact,
    /// A coefficient of the quotient does not fit the accumulator.
    Overflow,
}

pub(super) type Outcome = Result<MPoly, Failure>;

/// A division under way.
pub(super) struct Division<'a, A: Accumulator> {
    pub(super) dividend: &'a MPoly,
    pub(super) divisor: &'a MPoly,
    pub(super) divisor_factors: Vec<A::Factor>,
    pub(super) quotient_factors: Vec<A::Factor>,
    degrees: &'a [u32],
    quotient_degrees: &'a [u32],
    /// The prime field, if the division is in one, with the inverse of the divisor's leading coefficient.
    field: Option<(Zp, u64)>,
    quotient: Terms,
    quotient_bits: u64,
}

impl<'a, A: Accumulator> Division<'a, A> {
    /// Covers every monomial that can occur.
    pub(super) fn packing(&self) -> Packing<'a> {
        Packing(self.degrees)
    }

    /// A coefficient of the remainder, unless it is zero.
    #[inline]
    pub(super) fn reduce(&self, rest: Integer) -> Option<Integer> {
        Some(if let Some((field, _)) = &self.field { field.reduce(&rest).into() } else { rest })
            .filter(|c| !c.is_zero())
    }

    /// Adds the term of the quotient that cancels this term of the remainder, and leaves its monomial.
    #[inline]
    pub(super) fn extend(&mut self, monomial: &mut [u32], rest: Integer) -> Result<(), Failure> {
        for (v, (e, &most)) in monomial.iter_mut().zip(self.quotient_degrees).enumerate() {
            *e = e.checked_sub(exponent(self.divisor.monomial(0), v)).filter(|&e| e <= most).ok_or(Failure::Inexact)?;
        }
        let coefficient = match &self.field {
            Some((field, inverse)) => field.mul(field.reduce(&rest), *inverse).into(),
            None => rest.checked_div(self.divisor.leading_coefficient()).ok_or(Failure::Inexact)?,
        };
        self.quotient_factors.push(A::factor(&coefficient).ok_or(Failure::Overflow)?);
        self.quotient_bits += coefficient.bits();
        self.quotient.push(monomial, coefficient);
        if self.quotient_factors.len().is_multiple_of(64) {
            checkpoint();
            self.quotient.enforce_size();
            enforce_limit(Limit::ResultBytes, self.quotient_bits / 4);
        }
        Ok(())
    }

    pub(super) fn finish(self) -> MPoly {
        self.quotient.finish()
    }
}

impl MPoly {
    /// The quotient over Z, if the division is exact.
    pub(crate) fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() || self.is_zero() {
            return (!divisor.is_zero()).then(Self::zero);
        }
        if divisor.is_one() {
            return Some(self.clone());
        }
        if divisor.len() == 1 {
            return self.div_term(divisor.monomial(0), &divisor.coefficients[0]);
        }
        if self.len() == 1 || divisor.width > self.width {
            return None;
        }
        for (own, other) in [(0, 0), (self.len() - 1, divisor.len() - 1)] {
            divisor.monomial(other).iter().zip(self.monomial(own)).all(|(e, f)| e <= f).then_some(())?;
            (&self.coefficients[own] % &divisor.coefficients[other]).is_zero().then_some(())?;
        }
        let is_large = self.len() >= SCREEN_SIZE || self.total_degree() >= SCREEN_SIZE as u64;
        if is_large && divisor.is_linear() && !self.vanishes_with(divisor) {
            return None;
        }
        if let Some(v) = self.only_variable().filter(|_| divisor.len() >= DENSE_LENGTH)
            && self.degree(v) as usize <= 4 * self.len()
            && divisor.degree(v) <= self.degree(v)
        {
            return Some(Self::from_dense(v, self.to_dense(v)?.checked_div(&divisor.to_dense(v)?, &Integers)?));
        }
        self.divide(divisor, None)
    }

    /// The quotient by a polynomial that is known to divide this one.
    pub(crate) fn exact_div(&self, divisor: &Self) -> Self {
        self.checked_div(divisor).expect("the division is exact")
    }

    /// The exact quotient of polynomials that are not zero, over Z or over a prime field.
    pub(super) fn divide(&self, divisor: &Self, field: Option<&Zp>) -> Option<Self> {
        let degrees = self.degrees(self.width.max(divisor.width));
        let lower = |(v, degree): (usize, &u32)| degree.checked_sub(divisor.degree(v));
        let quotient_degrees: Vec<u32> = degrees.iter().enumerate().map(lower).collect::<Option<_>>()?;
        let field = match field {
            Some(field) => Some((*field, field.inv(field.reduce(divisor.leading_coefficient()))?)),
            None => None,
        };
        let methods = [Self::divide_with::<TripleWord>, Self::divide_with::<QuadWord>, Self::divide_with::<LongSum>];
        let mut outcomes = methods.into_iter().map(|divide| divide(self, divisor, &degrees, &quotient_degrees, field));
        outcomes.find(|outcome| !matches!(outcome, Err(Failure::Overflow)))?.ok()
    }

    fn divide_with<A: Accumulator>(
        &self,
        divisor: &Self,
        degrees: &[u32],
        quotient_degrees: &[u32],
        field: Option<(Zp, u64)>,
    ) -> Outcome {
        let division = Division::<A> {
            dividend: self,
            divisor,
            divisor_factors: A::factors(&divisor.coefficients).ok_or(Failure::Overflow)?,
            quotient_factors: Vec::with_capacity(self.len()),
            degrees,
            quotient_degrees,
            field,
            quotient: Terms::with_capacity(degrees.len(), self.len() / 2),
            quotient_bits: 0,
        };
        // The quotient is taken to fill its box as well as the dividend fills its own.
        let (cells, length) = (Packing(degrees).cells(), self.len() as u64);
        let products =
            (Packing(quotient_degrees).cells().saturating_mul(length) / cells).saturating_mul(divisor.len() as u64);
        match Packing(degrees).bits() {
            _ if cells <= ARRAY_CELLS && cells / ARRAY_CELLS_PER_PRODUCT <= products.max(length) => {
                array::div(division)
            }
            ..=64 => heap::div::<u64, A>(division),
            65..=128 => heap::div::<u128, A>(division),
            _ => heap::div::<Integer, A>(division),
        }
    }

    fn div_term(&self, monomial: &[u32], coefficient: &Integer) -> Option<Self> {
        (monomial.len() <= self.width).then_some(())?;
        let mut quotient = Terms::with_capacity(self.width, self.len());
        for (own, c) in self.terms() {
            own.iter().zip(monomial).all(|(e, f)| e >= f).then_some(())?;
            quotient.push(own, c.checked_div(coefficient)?);
        }
        Some(quotient.0.map_exponents(|v, e| e - exponent(monomial, v)))
    }

    /// False only if this is no multiple of the linear polynomial: it is evaluated at a zero of that, modulo a prime.
    fn vanishes_with(&self, linear: &Self) -> bool {
        let (field, mut rng) = (prime(0), Rng::new(1));
        let Some(inverse) = field.inv(field.reduce(&linear.leading_coefficient().abs())) else { return true };
        let mut point: Vec<u64> = (0..self.width).map(|_| rng.below(field.modulus())).collect();
        let variable = |monomial: &[u32]| monomial.iter().position(|&e| e > 0);
        let rest = linear.terms().skip(1).fold(0, |sum, (monomial, c)| {
            field.mul_add(field.reduce(c), variable(monomial).map_or(1, |v| point[v]), sum)
        });
        let slope = if linear.leading_coefficient().is_negative() { inverse } else { field.neg(inverse) };
        point[variable(linear.monomial(0)).unwrap_or(0)] = field.mul(rest, slope);
        self.term_values(&field, &point).into_iter().fold(0, |sum, x| field.add(sum, x)) == 0
    }
}
