//! Polynomials and fractions that fit values or a series.

use super::{Frame, Polynomial, symbol};
use crate::arith::Rational;
use crate::context::{Context, Result};

impl Polynomial {
    /// The polynomial of least degree with these values at these distinct points.
    pub fn interpolate(
        context: &Context,
        var: &str,
        points: &[Rational],
        values: &[Rational],
        modulus: Option<u64>,
    ) -> Result<Self> {
        context.run(|| {
            let frame = Frame::new(vec![symbol(var)?], modulus)?;
            Ok(frame.export(frame.domain.interpolate(points, values)?))
        })
    }

    /// Cauchy interpolation: the numerator of at most this degree and the coprime monic denominator whose quotient has
    /// these values at these distinct points, where the denominator's degree is below the number of points less
    /// `numerator_degree`. None if no such fraction exists.
    pub fn cauchy_interpolate(
        context: &Context,
        var: &str,
        points: &[Rational],
        values: &[Rational],
        numerator_degree: usize,
        modulus: Option<u64>,
    ) -> Result<Option<(Self, Self)>> {
        context.run(|| {
            let frame = Frame::new(vec![symbol(var)?], modulus)?;
            let found = frame.domain.cauchy_interpolate(points, values, numerator_degree)?;
            Ok(found.map(|pair| pair.map(|f| frame.export(f)).into()))
        })
    }

    /// The Pade approximant of a polynomial in one variable: the coprime numerator and denominator of at most these
    /// degrees whose quotient agrees with it up to the sum of the degrees. The denominator is 1 at 0. None if no such
    /// fraction exists.
    pub fn pade(
        &self,
        context: &Context,
        numerator_degree: usize,
        denominator_degree: usize,
    ) -> Result<Option<(Self, Self)>> {
        context.run(|| {
            let frame = Frame::of(&[self], None)?;
            frame.require_one_variable("a Pade approximant")?;
            let found = frame.domain.pade(&self.value, [numerator_degree, denominator_degree])?;
            Ok(found.map(|pair| pair.map(|f| frame.export(f)).into()))
        })
    }
}
