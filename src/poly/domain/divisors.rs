//! Gcds, resultants, factors and roots over a field that is chosen at run time.

use super::Domain;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::poly::{MPoly, QPoly, modular};

/// A constant, and polynomials with their multiplicities.
type Factors = (Rational, Vec<(MPoly, u32)>);

fn fraction(numerator: MPoly, denominator: Integer) -> QPoly {
    QPoly::new(numerator, denominator).expect("a product of denominators is not 0")
}

impl Domain {
    /// Over Q, the gcd of the numerators over the least common denominator; over a prime field, the monic gcd.
    pub(crate) fn gcd(&self, a: &QPoly, b: &QPoly) -> QPoly {
        match self {
            Self::Rationals => fraction(a.numerator().gcd(b.numerator()), a.denominator().lcm(b.denominator())),
            Self::Prime(field) => a.numerator().gcd_mod(b.numerator(), field).into(),
        }
    }

    /// As [`MPoly::resultant`].
    pub(crate) fn resultant(&self, a: &QPoly, b: &QPoly, variable: usize) -> QPoly {
        let (f, g) = (a.numerator(), b.numerator());
        if let Self::Prime(field) = self
            && let Some((f, g)) = f.to_dense_mod(variable, field).zip(g.to_dense_mod(variable, field))
        {
            return MPoly::constant(f.resultant(&g, field)).into();
        }
        let scale = a.denominator().pow(g.degree(variable).into()) * b.denominator().pow(f.degree(variable).into());
        self.reduce(fraction(f.resultant(g, variable), scale))
    }

    /// As [`MPoly::factor`] or [`MPoly::factor_mod`].
    pub(crate) fn factor(&self, f: &QPoly) -> Result<Factors> {
        Ok(match self {
            Self::Rationals => with_unit(f, f.numerator().factor()),
            Self::Prime(field) => with_unit(f, f.numerator().factor_mod(field)?),
        })
    }

    /// As [`MPoly::square_free`] or [`MPoly::square_free_mod`].
    pub(crate) fn square_free(&self, f: &QPoly) -> Result<Factors> {
        Ok(match self {
            Self::Rationals => with_unit(f, f.numerator().square_free()),
            Self::Prime(field) => with_unit(f, f.numerator().square_free_mod(field)?),
        })
    }

    /// The roots in the field of a polynomial in the variable 0 alone, ascending, with their multiplicities.
    pub(crate) fn roots(&self, f: &QPoly) -> Result<Vec<(Rational, u32)>> {
        let f = f.numerator();
        if f.is_zero() {
            return Err(Error::Undefined("every number is a root of the zero polynomial".into()));
        }
        let lowest = f.monomial_content().first().copied().unwrap_or(0);
        let rest = f.clone().map_exponents(|_, e| e - lowest).dense_image(0, &[]);
        let mut roots = Vec::from_iter((lowest > 0).then(|| (Integer::ZERO.into(), lowest)));
        match self {
            Self::Rationals => roots.extend(rest.rational_roots()),
            Self::Prime(field) => {
                for (part, multiplicity) in rest.reduce(field).square_free(field) {
                    let found = modular::roots(field, &part).into_iter();
                    roots.extend(found.map(|root| (Integer::from(root).into(), multiplicity)));
                }
            }
        }
        roots.sort();
        Ok(roots)
    }
}

fn with_unit(f: &QPoly, (content, factors): (impl Into<Integer>, Vec<(MPoly, u32)>)) -> Factors {
    (Rational::new(content.into(), f.denominator().clone()), factors)
}
