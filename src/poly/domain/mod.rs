//! Sparse polynomials over a field that is chosen at run time: arithmetic and substitution.

mod divisors;
mod univariate;

use super::{
    DivMethod, MPoly, MulMethod, MultivariateQ, MultivariateZp, PolynomialMethod, PowMethod, QPoly, Ring, SparseMethod,
};
use crate::arith::{Integer, Rational, Zp};
use crate::context::{Error, Result, checkpoint};

/// A polynomial in one variable is held densely up to this degree for each of its terms.
const DENSE_DEGREE_PER_TERM: usize = 4;

/// The polynomials over Q or a prime field. Over the latter, a [`QPoly`] has integer coefficients in `0..p`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Domain {
    Rationals,
    Prime(Zp),
}

impl Ring for Domain {
    type Element = QPoly;

    fn integer(&self, n: &Integer) -> QPoly {
        self.reduce(MPoly::constant(n.clone()).into())
    }

    fn is_zero(&self, a: &QPoly) -> bool {
        a.numerator().is_zero()
    }

    fn add(&self, a: &QPoly, b: &QPoly) -> QPoly {
        self.reduce(MultivariateQ.add(a, b))
    }

    fn sub(&self, a: &QPoly, b: &QPoly) -> QPoly {
        self.reduce(MultivariateQ.sub(a, b))
    }

    fn mul(&self, a: &QPoly, b: &QPoly) -> QPoly {
        match *self {
            Self::Rationals => MultivariateQ.mul(a, b),
            Self::Prime(field) => MultivariateZp(field).mul(a.numerator(), b.numerator()).into(),
        }
    }

    fn checked_div(&self, a: &QPoly, b: &QPoly) -> Option<QPoly> {
        match *self {
            Self::Rationals => MultivariateQ.checked_div(a, b),
            Self::Prime(field) => MultivariateZp(field).checked_div(a.numerator(), b.numerator()).map(QPoly::from),
        }
    }

    fn pow(&self, base: &QPoly, exponent: u64) -> QPoly {
        match *self {
            Self::Rationals => MultivariateQ.pow(base, exponent),
            Self::Prime(field) => MultivariateZp(field).pow(base.numerator(), exponent).into(),
        }
    }

    fn bytes(&self, a: &QPoly) -> u64 {
        a.numerator().bytes()
    }

    fn characteristic(&self) -> u64 {
        match self {
            Self::Rationals => 0,
            Self::Prime(field) => field.modulus(),
        }
    }
}

/// The variable, if only one occurs and few of its powers are missing.
fn dense_variable(f: &QPoly) -> Option<usize> {
    let f = f.numerator();
    f.only_variable().filter(|&v| f.degree(v) as usize <= DENSE_DEGREE_PER_TERM * f.len())
}

impl Domain {
    /// Q, or the field with this many elements, which must be a prime below `2^63`.
    pub(crate) fn new(modulus: Option<u64>) -> Result<Self> {
        modulus.map_or(Ok(Self::Rationals), |p| Zp::prime_field(p).map(Self::Prime))
    }

    /// The normal form of a polynomial whose denominator is 1 if the field is finite.
    fn reduce(&self, f: QPoly) -> QPoly {
        match self {
            Self::Rationals => f,
            Self::Prime(field) => f.numerator().reduce(field).into(),
        }
    }

    /// The image of a polynomial over Q; undefined if the characteristic divides its denominator.
    pub(crate) fn image(&self, f: QPoly) -> Result<QPoly> {
        let Self::Prime(field) = self else { return Ok(f) };
        let inverse = field.inv(field.reduce(f.denominator())).ok_or_else(|| {
            Error::Undefined(format!("the denominator {} has no inverse modulo {}", f.denominator(), field.modulus()))
        })?;
        Ok(f.numerator().map_coefficients(|c| field.mul(field.reduce(c), inverse).into()).into())
    }

    /// The image of a number, as in [`Self::image`].
    pub(crate) fn constant(&self, value: &Rational) -> Result<QPoly> {
        self.image(QPoly::constant(value))
    }

    pub(crate) fn sum(&self, summands: Vec<QPoly>) -> QPoly {
        if let [a, b] = &summands[..] { self.add(a, b) } else { self.reduce(QPoly::sum(summands)) }
    }

    /// The product by a chosen method.
    pub(crate) fn mul_with(&self, a: &QPoly, b: &QPoly, method: PolynomialMethod) -> Result<QPoly> {
        let sparse = method.select("products", SparseMethod::named)?;
        if sparse == SparseMethod::Array && !a.numerator().product_fits_array(b.numerator()) {
            return Err(method.needs("a product whose degrees span fewer than 2^64 monomials"));
        }
        Ok(match (self, MulMethod::named(method)) {
            (Self::Rationals, _) => a.mul_with(b, sparse),
            (Self::Prime(field), Some(dense))
                if let Some((v, a, b)) = a.numerator().dense_pair_mod(b.numerator(), field) =>
            {
                MPoly::from_dense_mod(v, &a.mul_with(&b, dense, field)).into()
            }
            (Self::Prime(field), _) => a.numerator().mul_mod(b.numerator(), sparse, field).into(),
        })
    }

    /// The product of many. In one variable a balanced tree is faster, and in several one factor at a time.
    pub(crate) fn product(&self, mut factors: Vec<QPoly>, method: PolynomialMethod) -> Result<QPoly> {
        let numerators: Vec<&MPoly> = factors.iter().map(QPoly::numerator).collect();
        let is_balanced = factors.len() > 3 && MPoly::sole_variable(&numerators).is_some();
        while is_balanced && factors.len() > 1 {
            let odd = (factors.len() % 2 == 1).then(|| factors.pop()).flatten();
            let pairs = factors.chunks(2).inspect(|_| checkpoint());
            factors = pairs
                .map(|pair| self.mul_with(&pair[0], &pair[1], method))
                .chain(odd.map(Ok))
                .collect::<Result<_>>()?;
        }
        let mut factors = factors.into_iter();
        let first = factors.next().unwrap_or_else(|| self.one());
        factors.inspect(|_| checkpoint()).try_fold(first, |product, factor| self.mul_with(&product, &factor, method))
    }

    /// The power by a chosen method; `0^0 = 1`.
    pub(crate) fn pow_with(&self, base: &QPoly, exponent: u64, method: PolynomialMethod) -> Result<QPoly> {
        let (power, f) = (method.select("powers", PowMethod::named)?, base.numerator());
        let Self::Prime(field) = self else { return Ok(base.pow_with(exponent, power)) };
        if power != PowMethod::Recurrence || f.len() <= 1 {
            return Ok(f.pow_mod(exponent, power, field).into());
        }
        let v = f.only_variable().ok_or_else(|| method.needs("one variable over a prime field"))?;
        self.check_recurrence(power, exponent.saturating_mul(f.degree(v).into()))?;
        Ok(MPoly::from_dense_mod(v, &f.dense_image(v, &[]).reduce(field).pow_with(exponent, power, field)).into())
    }

    /// The recurrence for a power divides by every integer up to the degree.
    fn check_recurrence(&self, method: PowMethod, degree: u64) -> Result<()> {
        if method == PowMethod::Recurrence && (1..=degree).contains(&self.characteristic()) {
            return Err(PolynomialMethod::Recurrence.needs(&format!("a modulus above the degree {degree}")));
        }
        Ok(())
    }

    /// As [`QPoly::div_rem`].
    pub(crate) fn div_rem(&self, a: &QPoly, b: &QPoly, method: PolynomialMethod) -> Result<[QPoly; 2]> {
        let method = method.select("division", DivMethod::named)?;
        Ok(match self {
            Self::Rationals => a.div_rem(b, method)?.into(),
            Self::Prime(field) => {
                let (quotient, remainder) = a.numerator().div_rem_mod(b.numerator(), method, field)?;
                [quotient.into(), remainder.into()]
            }
        })
    }

    pub(crate) fn derivative(&self, f: &QPoly, variable: usize) -> QPoly {
        self.reduce(f.map_linear(|f| f.derivative(variable)))
    }

    /// `f` with `value` in place of the variable.
    pub(crate) fn substitute(&self, f: &QPoly, variable: usize, value: &QPoly) -> QPoly {
        if let Some(inner) = dense_variable(value).filter(|_| dense_variable(f) == Some(variable)) {
            return self.dense_composition([(f, variable), (value, inner)]);
        }
        if let Self::Rationals = self {
            return f.substitute(variable, value);
        }
        let parts = f.numerator().parts_in(variable).into_iter().map(|(power, part)| (power, part.into()));
        let horner = parts.chain([(0, self.zero())]).reduce(|(above, sum), (power, part)| {
            checkpoint();
            (power, self.add(&self.mul(&sum, &self.pow(value, (above - power).into())), &part))
        });
        horner.map_or_else(|| self.zero(), |(_, sum)| sum)
    }

    /// `f` at `variable + by`.
    pub(crate) fn shift(&self, f: &QPoly, variable: usize, by: &Rational) -> Result<QPoly> {
        let step = self.constant(by)?;
        Ok(match self {
            Self::Rationals if by.is_integer() => f.map_linear(|f| f.shift(variable, by.numer())),
            _ if dense_variable(f) == Some(variable) => self.dense_shift(f, variable, &step),
            _ => self.substitute(f, variable, &self.add(&MPoly::variable(variable).into(), &step)),
        })
    }
}
