//! Sparse polynomials over a prime field, held with coefficients in `0..p`.

use super::{MPoly, exponent};
use crate::arith::{Integer, Zp};
use crate::context::{Error, Limit, Result, checkpoint, enforce_limit};
use crate::poly::{Integers, MulMethod, Poly, PowMethod, SparseMethod};

/// A polynomial in one variable is held densely up to this degree for each of its terms.
const DENSE_DEGREE_PER_TERM: usize = 4;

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
    pub(crate) fn dense_pair_mod(&self, other: &Self, field: &Zp) -> Option<(usize, Poly<u64>, Poly<u64>)> {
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

    /// The leading coefficient and the monic irreducible factors of a reduced polynomial in one variable over a prime
    /// field: the variable itself first, and the others as [`Poly::factor`] orders them.
    pub(crate) fn factor_mod(&self, field: &Zp) -> Result<(u64, Vec<(Self, u32)>)> {
        self.split_mod(field, |f| f.factor(field).1)
    }

    /// As [`Self::factor_mod`], with the square-free, pairwise coprime parts by ascending multiplicity.
    pub(crate) fn square_free_mod(&self, field: &Zp) -> Result<(u64, Vec<(Self, u32)>)> {
        let (leading, mut parts) = self.split_mod(field, |f| f.square_free(field))?;
        parts.sort_by_key(|&(_, multiplicity)| multiplicity);
        let join = |run: &[(Self, u32)]| (run.iter().fold(Self::one(), |product, (f, _)| &product * f), run[0].1);
        Ok((leading, parts.chunk_by(|a, b| a.1 == b.1).map(join).collect()))
    }

    /// The leading coefficient, the power of the one variable, and the factors into which `split` takes the rest.
    fn split_mod(
        &self,
        field: &Zp,
        split: impl FnOnce(&Poly<u64>) -> Vec<(Poly<u64>, u32)>,
    ) -> Result<(u64, Vec<(Self, u32)>)> {
        let variable = Self::sole_variable(&[self])
            .ok_or_else(|| Error::Unsupported("over a prime field, factors are found in one variable only".into()))?;
        let lowest = exponent(&self.monomial_content(), variable);
        let rest = self.exact_div(&Self::variable_power(variable, lowest));
        let factors = split(&rest.dense_image(variable, &[]).reduce(field));
        let leading = field.reduce(self.leading_coefficient());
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
