//! Gcds, resultants, factors and roots.

use super::{Frame, Polynomial};
use crate::arith::{Integer, Rational};
use crate::context::{Context, Result};
use crate::expr::Expr;
use crate::poly::{Domain, MPoly, QPoly};

/// A polynomial as a number times powers of polynomials that are not constant. Over Q these have coprime integer
/// coefficients, of which the leading one is positive; over a prime field they are monic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factorization {
    /// The number, which is 0 for the zero polynomial.
    pub unit: Rational,
    /// The polynomials with their multiplicities.
    pub factors: Vec<(Polynomial, u32)>,
}

impl Factorization {
    /// The product, not multiplied out.
    pub fn to_expr(&self) -> Expr {
        let powers = self.factors.iter().map(|(f, multiplicity)| f.to_expr().pow(Expr::integer(*multiplicity)));
        Expr::product([Expr::rational(&self.unit)].into_iter().chain(powers))
    }
}

impl Polynomial {
    /// The greatest common divisor; that of 0 and 0 is 0. Over Q its leading coefficient is positive, and its content
    /// is the greatest that leaves both quotients with integer coefficients. Over a prime field it is monic.
    pub fn gcd(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |domain, a, b| Ok(domain.gcd(a, b)))
    }

    /// For polynomials in one variable, `(g, s, t)` with the monic gcd `g = s * self + t * other`, where `s` has the
    /// least degree. All are 0 if both polynomials are.
    pub fn extended_gcd(&self, context: &Context, other: &Self) -> Result<(Self, Self, Self)> {
        self.with_other(context, other, None, |frame, a, b| {
            frame.require_one_variable("the extended gcd")?;
            Ok(frame.domain.extended_gcd(a, b).map(|f| frame.export(f)).into())
        })
    }

    /// The determinant of the Sylvester matrix in a variable; 0 if either polynomial is.
    pub fn resultant(&self, context: &Context, other: &Self, var: &str) -> Result<Self> {
        self.with_other(context, other, Some(var), |frame, a, b| Ok(frame.export(frame.domain.resultant(a, b, 0))))
    }

    fn split(
        &self,
        context: &Context,
        split: impl FnOnce(&Domain, &QPoly) -> Result<(Rational, Vec<(MPoly, u32)>)>,
    ) -> Result<Factorization> {
        context.run(|| {
            let frame = Frame::of(&[self], None)?;
            let (unit, factors) = split(&frame.domain, &self.value)?;
            let factors = factors.into_iter().map(|(f, multiplicity)| (frame.export(f.into()), multiplicity));
            Ok(Factorization { unit, factors: factors.collect() })
        })
    }

    /// The irreducible factors, by ascending total degree. Over a prime field there may be one variable only.
    pub fn factor(&self, context: &Context) -> Result<Factorization> {
        self.split(context, Domain::factor)
    }

    /// The square-free, pairwise coprime parts, by ascending multiplicity. Over a prime field there may be one
    /// variable only.
    pub fn square_free(&self, context: &Context) -> Result<Factorization> {
        self.split(context, Domain::square_free)
    }

    /// The roots in Q or in the prime field of a polynomial in one variable, ascending, with their multiplicities.
    /// Undefined for the zero polynomial.
    pub fn roots(&self, context: &Context) -> Result<Vec<(Rational, u32)>> {
        context.run(|| {
            let frame = Frame::of(&[self], None)?;
            frame.require_one_variable("finding roots")?;
            frame.domain.roots(&self.value)
        })
    }

    /// Those of the [`Self::roots`] that are integers.
    pub fn integer_roots(&self, context: &Context) -> Result<Vec<(Integer, u32)>> {
        let integers = self.roots(context)?.into_iter().filter(|(root, _)| root.is_integer());
        Ok(integers.map(|(root, multiplicity)| (root.to_integer(), multiplicity)).collect())
    }
}
