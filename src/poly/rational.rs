//! Dense polynomials over Q. Every long operation runs on an integer polynomial with one denominator.

use num_traits::Zero;

use super::integral::scaled_inverse_mod;
use super::ring::Pair;
use super::{Field, Integers, MulMethod, Poly, PowMethod, Ring};
use crate::arith::{Integer, Rational};

/// The field Q.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rationals;

/// The numerators over the least common denominator, and that.
fn clear(coefficients: &[Rational]) -> (Vec<Integer>, Integer) {
    let join = |common: Integer, c: &Rational| {
        if c.is_integer() || *c.denom() == common { common } else { common.lcm(c.denom()) }
    };
    let common = coefficients.iter().fold(Integer::ONE, join);
    (coefficients.iter().map(|c| &common / c.denom() * c.numer()).collect(), common)
}

fn fraction(numerator: Integer, denominator: &Integer) -> Rational {
    if denominator.is_one() { numerator.into() } else { Rational::new(numerator, denominator.clone()) }
}

/// Replaces `f(x)` with `f(by * x)`.
fn dilate<'a>(coefficients: impl Iterator<Item = &'a mut Integer>, by: &Integer) {
    let mut power = Integer::ONE;
    for c in coefficients.skip(1).filter(|_| !by.is_one()) {
        crate::context::checkpoint();
        power *= by;
        *c *= &power;
    }
}

impl Poly<Rational> {
    /// The integer polynomial and the least positive denominator whose quotient this is.
    pub(crate) fn clear_denominators(&self) -> (Poly<Integer>, Integer) {
        let (numerators, denominator) = clear(self.coefficients());
        (Poly::new(numerators, &Integers), denominator)
    }

    /// The quotient of an integer polynomial by an integer that is not 0.
    pub(crate) fn from_fraction(numerator: &Poly<Integer>, denominator: &Integer) -> Self {
        numerator.map(|c| fraction(c.clone(), denominator), &Rationals)
    }

    /// The rational content, and the primitive integer polynomial with a positive leading coefficient.
    pub(crate) fn split_content(&self) -> (Rational, Poly<Integer>) {
        let (numerator, denominator) = self.clear_denominators();
        let (content, primitive) = numerator.split_content();
        (Rational::new_raw(content, denominator), primitive)
    }

    fn from_multiple(primitive: &Poly<Integer>, factor: &Rational) -> Self {
        primitive.map(|c| fraction(c * factor.numer(), factor.denom()), &Rationals)
    }
}

impl Ring for Rationals {
    type Element = Rational;

    fn integer(&self, n: &Integer) -> Rational {
        n.clone().into()
    }

    fn is_zero(&self, a: &Rational) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        if a.is_integer() && b.is_integer() { (a.numer() + b.numer()).into() } else { a + b }
    }

    fn sub(&self, a: &Rational, b: &Rational) -> Rational {
        if a.is_integer() && b.is_integer() { (a.numer() - b.numer()).into() } else { a - b }
    }

    fn neg(&self, a: &Rational) -> Rational {
        -a
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        if a.is_integer() && b.is_integer() { (a.numer() * b.numer()).into() } else { a * b }
    }

    fn checked_div(&self, a: &Rational, b: &Rational) -> Option<Rational> {
        (!b.is_zero()).then(|| a / b)
    }

    fn pow(&self, base: &Rational, exponent: u64) -> Rational {
        Rational::new_raw(base.numer().pow(exponent), base.denom().pow(exponent))
    }

    fn poly_mul(&self, a: &[Rational], b: &[Rational], method: MulMethod) -> Vec<Rational> {
        let ((a, a_denominator), (b, b_denominator)) = (clear(a), clear(b));
        let denominator = a_denominator * b_denominator;
        Integers.poly_mul(&a, &b, method).into_iter().map(|c| fraction(c, &denominator)).collect()
    }

    /// Pseudo-division of the primitive parts.
    fn poly_div_rem(&self, a: &Poly<Rational>, b: &Poly<Rational>) -> Option<Pair<Rational>> {
        let ((a_content, a), (b_content, b)) = (a.split_content(), b.split_content());
        let scale = b.leading()?.pow((a.len() - b.degree()) as u64);
        let (quotient, remainder) = a.scale(&scale, &Integers).div_rem(&b, &Integers)?;
        let factor = a_content / Rational::from(scale);
        Some((Poly::from_multiple(&quotient, &(&factor / b_content)), Poly::from_multiple(&remainder, &factor)))
    }

    fn poly_checked_div(&self, a: &Poly<Rational>, b: &Poly<Rational>) -> Option<Poly<Rational>> {
        let ((a_content, a), (b_content, b)) = (a.split_content(), b.split_content());
        Some(Poly::from_multiple(&a.checked_div(&b, &Integers)?, &(a_content / b_content)))
    }

    fn poly_gcd(&self, a: &Poly<Rational>, b: &Poly<Rational>) -> Poly<Rational> {
        let gcd = a.clear_denominators().0.gcd(&b.clear_denominators().0, &Integers);
        gcd.leading().map_or_else(Poly::zero, |leading| Poly::from_fraction(&gcd, leading))
    }

    fn poly_inverse_mod(&self, a: &Poly<Rational>, b: &Poly<Rational>) -> Option<Poly<Rational>> {
        if a.is_constant() {
            return Some(Poly::constant(self.inv(a.leading()?)?, self));
        }
        let (content, a) = a.split_content();
        let (s, r) = scaled_inverse_mod(&a, &b.split_content().1)?;
        Some(Poly::from_multiple(&s, &(content * r).recip()))
    }

    fn poly_resultant(&self, a: &Poly<Rational>, b: &Poly<Rational>) -> Rational {
        let ((a_content, a), (b_content, b)) = (a.split_content(), b.split_content());
        self.pow(&a_content, b.degree() as u64) * self.pow(&b_content, a.degree() as u64) * a.resultant(&b, &Integers)
    }

    fn poly_power(
        &self,
        f: &Poly<Rational>,
        exponent: i64,
        length: usize,
        method: PowMethod,
    ) -> Option<Poly<Rational>> {
        let first = super::dense::miller::first_coefficient(self, f, exponent)?;
        let (content, primitive) = f.split_content();
        if exponent >= 0 && (exponent as u64) < length as u64 {
            let power = Integers.poly_power(&primitive, exponent, length, method)?;
            return Some(Poly::from_multiple(&power, &self.pow(&content, exponent as u64)));
        }
        // f(c x) / c has the constant coefficient 1, for c = f(0), so all its powers lie over Z.
        let mut unit = primitive.into_coefficients();
        let constant = std::mem::replace(&mut unit[0], Integer::ONE);
        dilate(unit[1..].iter_mut(), &constant);
        super::integral::enforce_dense_size(length as u64, (length as f64 * constant.log2()) as u64);
        let (power, mut scale) = (Integers.poly_power(&Poly::new(unit, &Integers), exponent, length, method)?, first);
        let step = Rational::from(constant).recip();
        let next = |c: &Integer| {
            crate::context::checkpoint();
            let coefficient = self.mul(&scale, &c.clone().into());
            scale = self.mul(&scale, &step);
            coefficient
        };
        Some(power.map(next, self))
    }

    /// For a shift by `p / q`, shifts the integer polynomial `q^n f(x / q)` by `p`.
    fn poly_shift(&self, f: &mut [Rational], by: &Rational) {
        let (mut numerators, mut denominator) = clear(f);
        dilate(numerators.iter_mut().rev(), by.denom());
        Integers.poly_shift(&mut numerators, by.numer());
        for (slot, numerator) in f.iter_mut().zip(numerators).rev() {
            *slot = fraction(numerator, &denominator);
            denominator *= by.denom();
        }
    }
}

impl Field for Rationals {}
