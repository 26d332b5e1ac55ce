//! Sparse polynomials over a prime field, held with coefficients in `0..p`.

use super::{MPoly, exponent};
use crate::arith::{Integer, Zp};
use crate::context::{Error, Limit, Result, checkpoint, enforce_limit};
use crate::poly::{Integers, MulMethod, Poly, PowMethod, SparseMethod};

/// A polynomial in one variable is held densely up to this degree for each of its terms.
const DENSE_DEGREE_PER_TERM: usize = 4;

/// The one variable that the polynomials contain, or 0 if they are constant.
fn one_variable(polys: &[&MPoly]) -> Result<usize> {
    let variable = polys.iter().map(|f| f.width().saturating_sub(1)).max().unwrap_or(0);
    if polys.iter().all(|f| f.is_constant() || f.only_variable() == Some(variable)) {
        Ok(variable)
    } else {
        Err(Error::Unsupported("over a prime field, gcds and factors are found in one variable only".into()))
    }
}

impl MPoly {
    /// The polynomial with its coefficients reduced to `0..p`.
    pub(crate) fn reduce(&self, field: &Zp) -> Self {
        self.map_coefficients(|c| field.reduce(c).into())
    }

    /// The dense image over a prime field, if no other variable occurs.
    pub(crate) fn to_dense_mod(&self, variable: usize, field: &Zp) -> Option<Poly<u64>> {
        Some(self.to_dense(variable)?.reduce(field))
    }

    /// The dense polynomial over a prime field, in this variable.
    pub(crate) fn from_dense_mod(variable: usize, dense: &Poly<u64>) -> Self {
        Self::from_dense(variable, dense.map(|&c| c.into(), &Integers))
    }

    /// The variable and the dense image, if there is one variable and few of its powers are missing.
    fn as_dense_mod(&self, field: &Zp) -> Option<(usize, Poly<u64>)> {
        let variable =
            self.only_variable().filter(|&v| self.degree(v) as usize <= DENSE_DEGREE_PER_TERM * self.len())?;
        Some((variable, self.to_dense_mod(variable, field)?))
    }

    /// Both as in [`Self::as_dense_mod`], with one variable.
    fn dense_pair_mod(&self, other: &Self, field: &Zp) -> Option<(usize, Poly<u64>, Poly<u64>)> {
        let ((v, a), (w, b)) = (self.as_dense_mod(field)?, other.as_dense_mod(field)?);
        (v == w).then_some((v, a, b))
    }

    /// The product over a prime field.
    pub(crate) fn mul_mod(&self, other: &Self, method: SparseMethod, field: &Zp) -> Self {
        match (method == SparseMethod::Auto).then(|| self.dense_pair_mod(other, field)).flatten() {
            Some((v, a, b)) => Self::from_dense_mod(v, &a.mul_with(&b, MulMethod::Auto, field)),
            None => self.mul_with(other, method).reduce(field),
        }
    }

    /// The quotient of reduced polynomials over a prime field, if the division is exact.
    pub(crate) fn checked_div_mod(&self, divisor: &Self, field: &Zp) -> Option<Self> {
        if divisor.is_zero() || self.is_zero() {
            return (!divisor.is_zero()).then(Self::zero);
        }
        match self.dense_pair_mod(divisor, field) {
            Some((v, a, b)) => Some(Self::from_dense_mod(v, &a.checked_div(&b, field)?)),
            None => self.divide(divisor, Some(field)),
        }
    }

    /// The monic gcd of reduced polynomials in one variable over a prime field. A common stride is removed first.
    pub(crate) fn gcd_mod(&self, other: &Self, field: &Zp) -> Result<Self> {
        let variable = one_variable(&[self, other])?;
        let lowest = |f: &Self| (!f.is_zero()).then(|| exponent(f.monomial(f.len() - 1), variable));
        let lower = |f: &Self| {
            let least = lowest(f).unwrap_or(0);
            f.clone().map_exponents(|v, e| if v == variable { e - least } else { e })
        };
        let (parts, mut strides) = ([lower(self), lower(other)], vec![0; variable + 1]);
        parts.iter().for_each(|f| f.refine_strides(&mut strides));
        let stride = strides[variable].max(1);
        let [a, b] = parts.map(|f| f.map_exponents(|_, e| e / stride).dense_image(variable, &[]).reduce(field));
        let gcd = Self::from_dense_mod(variable, &a.gcd(&b, field)).map_exponents(|_, e| e * stride);
        Ok(&gcd * &Self::variable_power(variable, lowest(self).into_iter().chain(lowest(other)).min().unwrap_or(0)))
    }

    /// The leading coefficient and the monic irreducible factors of a reduced polynomial in one variable over a prime
    /// field: the variable itself first, and the others as [`Poly::factor`] orders them.
    pub(crate) fn factor_mod(&self, field: &Zp) -> Result<(u64, Vec<(Self, u32)>)> {
        let variable = one_variable(&[self])?;
        let lowest = exponent(&self.monomial_content(), variable);
        let rest = self.exact_div(&Self::variable_power(variable, lowest));
        let (leading, factors) = rest.dense_image(variable, &[]).reduce(field).factor(field);
        let others = factors.iter().map(|(f, multiplicity)| (Self::from_dense_mod(variable, f), *multiplicity));
        Ok((leading, (lowest > 0).then(|| (Self::variable(variable), lowest)).into_iter().chain(others).collect()))
    }

    /// The power of a reduced polynomial over a prime field, digit by digit in base `p`, since `f^p = f(x^p)`. The
    /// method applies to dense polynomials in one variable; others are squared repeatedly.
    pub(crate) fn pow_mod(&self, exponent: u64, method: PowMethod, field: &Zp) -> Self {
        self.enforce_power_exponents(exponent);
        if self.len() <= 1 || exponent == 0 {
            let coefficient = Integer::from(field.pow(field.reduce(self.leading_coefficient()), exponent));
            return if self.is_zero() {
                Self::constant(coefficient)
            } else {
                self.leading_power(exponent, coefficient)
            };
        }
        let p = field.modulus();
        let digits = (0..=exponent.ilog(p)).rev().map(|place| exponent / p.pow(place) % p);
        let terms = digits.clone().fold(1u64, |terms, digit| terms.saturating_mul(self.power_terms(digit)));
        enforce_limit(Limit::Terms, terms.min(self.power_terms(exponent)));
        let dense = self.as_dense_mod(field);
        digits.fold(Self::one(), |higher, digit| {
            let own = match (&dense, digit.checked_ilog2()) {
                (_, None) => Self::one(),
                (Some((v, dense)), _) => Self::from_dense_mod(*v, &dense.pow_with(digit, method, field)),
                (None, Some(top)) => (0..top).rev().fold(self.clone(), |power, bit| {
                    checkpoint();
                    let square = power.mul_mod(&power, SparseMethod::Auto, field);
                    if digit >> bit & 1 == 1 { square.mul_mod(self, SparseMethod::Auto, field) } else { square }
                }),
            };
            higher.map_exponents(|_, e| (u64::from(e) * p) as u32).mul_mod(&own, SparseMethod::Auto, field)
        })
    }
}
