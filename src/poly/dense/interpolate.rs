//! Polynomial and rational interpolation, and Pade approximation (von zur Gathen and Gerhard, Modern Computer Algebra,
//! 5.7 to 5.9).

use std::fmt::Debug;

use super::euclid::remainders_until;
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::poly::ring::Pair;
use crate::poly::{Field, Poly};

impl<E: Clone + PartialEq + Debug> Poly<E> {
    /// The polynomial of least degree with these values at these distinct points, in Newton's basis.
    pub(crate) fn interpolate(points: &[E], values: &[E], field: &impl Field<Element = E>) -> Result<Self> {
        if points.len() != values.len() {
            return Err(Error::InvalidArgument(format!("{} points have {} values", points.len(), values.len())));
        }
        // `basis` vanishes at the points so far.
        let (mut sum, mut basis) = (Self::zero(), Self::one(field));
        for (point, value) in points.iter().zip(values) {
            checkpoint();
            let missing = field.sub(value, &sum.evaluate(point, field));
            let weight = field
                .checked_div(&missing, &basis.evaluate(point, field))
                .ok_or_else(|| Error::InvalidArgument("the interpolation points are not distinct".into()))?;
            sum = sum.add(&basis.scale(&weight, field), field);
            basis = basis.mul(&Self::new(vec![field.neg(point), field.one()], field), field);
        }
        Ok(sum)
    }

    /// The coprime `(r, t)` with `r / t = self` modulo `modulus`, `deg r <= numerator_degree`,
    /// `deg t < deg modulus - numerator_degree` and `t` monic, if there are such.
    pub(crate) fn reconstruct_fraction(
        &self,
        modulus: &Self,
        numerator_degree: usize,
        field: &impl Field<Element = E>,
    ) -> Option<Pair<E>> {
        (numerator_degree < modulus.degree()).then_some(())?;
        let [_, (r, t)] = remainders_until(field, modulus, &self.rem(modulus, field), numerator_degree + 1);
        let inverse = field.inv(t.leading()?)?;
        r.gcd(&t, field).is_constant().then(|| (r.scale(&inverse, field), t.scale(&inverse, field)))
    }

    /// Cauchy interpolation: the coprime numerator of at most this degree and monic denominator, with degrees that sum
    /// to less than the number of points, whose quotient takes the values. None if no such fraction does.
    pub(crate) fn cauchy_interpolate(
        points: &[E],
        values: &[E],
        numerator_degree: usize,
        field: &impl Field<Element = E>,
    ) -> Result<Option<Pair<E>>> {
        if numerator_degree >= points.len() {
            let message = format!("a numerator of degree {numerator_degree} needs more than {} points", points.len());
            return Err(Error::InvalidArgument(message));
        }
        let interpolant = Self::interpolate(points, values, field)?;
        Ok(interpolant.reconstruct_fraction(&Self::from_roots(points, field), numerator_degree, field))
    }

    /// The Pade approximant: the coprime `(r, t)` of at most these degrees, with `t(0) = 1`, whose quotient agrees with
    /// this series up to the sum of the degrees. None if no such fraction does.
    pub(crate) fn pade(
        &self,
        numerator_degree: usize,
        denominator_degree: usize,
        field: &impl Field<Element = E>,
    ) -> Result<Option<Pair<E>>> {
        let order = numerator_degree.saturating_add(denominator_degree).saturating_add(1);
        check_limit(Limit::Degree, order as u64)?;
        let fraction =
            self.truncate(order, field).reconstruct_fraction(&Self::monomial(order, field), numerator_degree, field);
        Ok(fraction.and_then(|(r, t)| {
            let inverse = field.inv(&t.coefficient(0, field))?;
            Some((r.scale(&inverse, field), t.scale(&inverse, field)))
        }))
    }
}
