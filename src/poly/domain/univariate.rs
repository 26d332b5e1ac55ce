//! Operations that run on dense polynomials in one variable, over a field that is chosen at run time.

use super::Domain;
use crate::arith::{Rational, Zp};
use crate::context::{Error, Result};
use crate::poly::ring::Pair;
use crate::poly::{MPoly, Poly, PolynomialMethod, PowMethod, QPoly, Rationals, Ring, Terms, exponent};

/// A ring that holds the coefficients of a sparse polynomial in one of its variables.
trait Coefficients: Ring {
    fn dense(&self, f: &QPoly, variable: usize) -> Poly<Self::Element>;
    fn sparse(&self, f: &Poly<Self::Element>, variable: usize) -> QPoly;

    /// The element that a constant polynomial stands for.
    fn element(&self, constant: &QPoly) -> Self::Element {
        self.dense(constant, 0).coefficient(0, self)
    }

    /// Two polynomials in the variable 0.
    fn pair(&self, (a, b): Pair<Self::Element>) -> [QPoly; 2] {
        [self.sparse(&a, 0), self.sparse(&b, 0)]
    }
}

impl Coefficients for Rationals {
    fn dense(&self, f: &QPoly, variable: usize) -> Poly<Rational> {
        Poly::from_fraction(&f.numerator().dense_image(variable, &[]), f.denominator())
    }

    fn sparse(&self, f: &Poly<Rational>, variable: usize) -> QPoly {
        let (numerator, denominator) = f.clear_denominators();
        QPoly::new(MPoly::from_dense(variable, numerator), denominator).expect("a common denominator is not 0")
    }
}

impl Coefficients for Zp {
    fn dense(&self, f: &QPoly, variable: usize) -> Poly<u64> {
        f.numerator().dense_image(variable, &[]).reduce(self)
    }

    fn sparse(&self, f: &Poly<u64>, variable: usize) -> QPoly {
        MPoly::from_dense_mod(variable, f).into()
    }
}

/// The coefficients are polynomials in the other variables.
impl Coefficients for Domain {
    fn dense(&self, f: &QPoly, variable: usize) -> Poly<QPoly> {
        let part = |c: &MPoly| f.map_linear(|_| c.clone());
        f.numerator().to_univariate(variable).map(part, self)
    }

    fn sparse(&self, f: &Poly<QPoly>, variable: usize) -> QPoly {
        let term = |(c, power): (&QPoly, u32)| c.map_linear(|c| c * &MPoly::variable_power(variable, power));
        QPoly::sum(f.coefficients().iter().zip(0..).map(term).collect())
    }
}

/// Evaluates the body with the field of the domain.
macro_rules! in_field {
    ($domain:expr, |$field:ident| $body:expr) => {
        match $domain {
            Domain::Rationals => {
                let $field = &Rationals;
                $body
            }
            Domain::Prime($field) => $body,
        }
    };
}

/// As [`in_field`], but with the domain itself if one of the polynomials has a variable other than 0.
macro_rules! in_coefficient_ring {
    ($domain:expr, $polys:expr, |$ring:ident| $body:expr) => {
        if $polys.iter().any(|f| f.numerator().width() > 1) {
            let $ring = $domain;
            $body
        } else {
            in_field!($domain, |$ring| $body)
        }
    };
}

/// The terms below this power of the variable 0.
fn truncate(f: &QPoly, length: usize) -> QPoly {
    f.map_linear(|f| {
        let mut terms = Terms::new(f.width());
        let low = f.terms().filter(|(monomial, _)| (exponent(monomial, 0) as usize) < length);
        low.for_each(|(monomial, c)| terms.push(monomial, c.clone()));
        terms.finish()
    })
}

impl Domain {
    /// The composition of two polynomials, each in the one variable given with it.
    pub(super) fn dense_composition(&self, [(outer, v), (inner, w)]: [(&QPoly, usize); 2]) -> QPoly {
        if let Self::Rationals = self {
            inner.numerator().enforce_power_size(outer.numerator().degree(v).into());
        }
        in_field!(self, |field| field.sparse(&field.dense(outer, v).compose(&field.dense(inner, w), field), w))
    }

    /// The Taylor shift of a polynomial in this one variable by a constant.
    pub(super) fn dense_shift(&self, f: &QPoly, variable: usize, by: &QPoly) -> QPoly {
        in_field!(self, |field| field.sparse(&field.dense(f, variable).shift(&field.element(by), field), variable))
    }

    /// As [`Poly::pow_truncated`], in the variable 0.
    pub(crate) fn pow_truncated(
        &self,
        f: &QPoly,
        power: i64,
        length: usize,
        method: PolynomialMethod,
    ) -> Result<QPoly> {
        let (method, f) = (method.select("powers", PowMethod::named)?, truncate(f, length.max(1)));
        let whole = u64::try_from(power).map_or(u64::MAX, |n| n.saturating_mul(f.numerator().degree(0).into()));
        self.check_recurrence(method, whole.min(length.saturating_sub(1) as u64))?;
        in_coefficient_ring!(self, [&f], |ring| {
            Ok(ring.sparse(&ring.dense(&f, 0).pow_truncated(power, length, method, ring)?, 0))
        })
    }

    /// As [`Poly::div_rem_by_power`], in the variable 0. The base must have a number as its leading coefficient.
    pub(crate) fn div_rem_by_power(
        &self,
        f: &QPoly,
        base: &QPoly,
        power: u64,
        method: PolynomialMethod,
    ) -> Result<[QPoly; 2]> {
        let (method, degree) = (method.select("powers", PowMethod::named)?, base.numerator().degree(0));
        if !base.numerator().coefficient_of(0, degree).is_constant() {
            return Err(Error::InvalidArgument("the leading coefficient of the base must be a number".into()));
        }
        let divisor_degree = power.saturating_mul(degree.into());
        if let Some(quotient_degree) = u64::from(f.numerator().degree(0)).checked_sub(divisor_degree) {
            self.check_recurrence(method, quotient_degree.max(divisor_degree))?;
        }
        in_coefficient_ring!(self, [f, base], |ring| {
            Ok(ring.pair(ring.dense(f, 0).div_rem_by_power(&ring.dense(base, 0), power, method, ring)?))
        })
    }

    /// As [`Poly::extended_gcd`], for polynomials in the variable 0 alone.
    pub(crate) fn extended_gcd(&self, a: &QPoly, b: &QPoly) -> [QPoly; 3] {
        in_field!(self, |field| {
            let (gcd, s, t) = field.dense(a, 0).extended_gcd(&field.dense(b, 0), field);
            [gcd, s, t].map(|f| field.sparse(&f, 0))
        })
    }

    /// As [`Poly::pade`], for a series in the variable 0 alone.
    pub(crate) fn pade(&self, series: &QPoly, [top, bottom]: [usize; 2]) -> Result<Option<[QPoly; 2]>> {
        let series = truncate(series, top.saturating_add(bottom).saturating_add(1));
        in_field!(self, |field| Ok(field.dense(&series, 0).pade(top, bottom, field)?.map(|pair| field.pair(pair))))
    }

    fn elements<R: Coefficients>(&self, field: &R, numbers: &[Rational]) -> Result<Vec<R::Element>> {
        numbers.iter().map(|number| Ok(field.element(&self.constant(number)?))).collect()
    }

    /// As [`Poly::interpolate`], in the variable 0.
    pub(crate) fn interpolate(&self, points: &[Rational], values: &[Rational]) -> Result<QPoly> {
        in_field!(self, |field| {
            let (points, values) = (self.elements(field, points)?, self.elements(field, values)?);
            Ok(field.sparse(&Poly::interpolate(&points, &values, field)?, 0))
        })
    }

    /// As [`Poly::cauchy_interpolate`], in the variable 0.
    pub(crate) fn cauchy_interpolate(
        &self,
        points: &[Rational],
        values: &[Rational],
        numerator_degree: usize,
    ) -> Result<Option<[QPoly; 2]>> {
        in_field!(self, |field| {
            let (points, values) = (self.elements(field, points)?, self.elements(field, values)?);
            Ok(Poly::cauchy_interpolate(&points, &values, numerator_degree, field)?.map(|pair| field.pair(pair)))
        })
    }
}
