//! The partial fractions at one irreducible factor, from a local expansion without fractions.

use super::division::{Domain, enforce_growth, scaled_inverse};
use super::field::quotient;
use super::{PartialFraction, Quotient, RatFun};
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::poly::{MPoly, Poly, PowMethod, Ring};

/// A [`Quotient`] with dense polynomials in `x`.
pub(super) struct Poles<'a, R: Domain> {
    ring: R,
    x: usize,
    numerator: Poly<R::Element>,
    /// The part of the denominator that is free of `x`.
    scale: &'a MPoly,
    factors: Vec<(&'a MPoly, Poly<R::Element>, u32)>,
}

impl<'a, R: Domain> Poles<'a, R> {
    pub(super) fn new(ring: R, f: &'a Quotient, x: usize) -> Result<Self> {
        check_limit(Limit::Degree, f.denominator.degree(x).unsigned_abs())?;
        let factors = f.denominator.factors().map(|(g, e)| (g, ring.dense(g, x), e as u32)).collect();
        let numerator = ring.dense(f.numerator.numerator(), x);
        Ok(Self { numerator, scale: f.numerator.denominator(), factors, ring, x })
    }

    /// The non-zero fractions at the factor with this index, the highest power first.
    pub(super) fn principal_part(&self, index: usize) -> Result<Vec<PartialFraction>> {
        let (factor, dense, order) = &self.factors[index];
        let digits = if dense.degree() == 1 { self.laurent_digits(index)? } else { self.adic_digits(index) };
        // Both expansions multiply each polynomial by the leading coefficient to the power of its degree.
        let below: i64 = self.others(index).map(|(h, e)| h.degree() as i64 * i64::from(e)).sum();
        let leading = RatFun::from(self.ring.scalar(dense.coefficient(dense.degree(), &self.ring)));
        let weight = leading.pow(below - self.numerator.degree() as i64)?;
        let fractions = digits.into_iter().zip((1..=*order).rev()).filter(|((top, _), _)| !top.is_zero());
        let fraction = |((top, bottom), power): ((MPoly, MPoly), u32)| {
            let numerator = quotient(&(&top * weight.numerator()), &(&(&bottom * self.scale) * weight.denominator()));
            PartialFraction { numerator, factor: (*factor).clone(), power }
        };
        Ok(fractions.map(fraction).collect())
    }

    fn others(&self, index: usize) -> impl Iterator<Item = (&Poly<R::Element>, u32)> {
        self.factors.iter().enumerate().filter(move |&(i, _)| i != index).map(|(_, (_, h, e))| (h, *e))
    }

    /// For a linear factor `y`, the power series in `y` of the rest, as numerators and denominators. With `r` the
    /// product of the other factors' constant terms, the series in `y / r` needs no division.
    fn laurent_digits(&self, index: usize) -> Result<Vec<(MPoly, MPoly)>> {
        let (ring, (_, g, order)) = (&self.ring, &self.factors[index]);
        let (length, root, leading) = (*order as usize, ring.neg(&g.coefficients()[0]), &g.coefficients()[1]);
        let local = |h: &Poly<R::Element>| {
            let mut series = homogenised(ring, h, leading).into_coefficients();
            for start in (0..length.min(series.len())).filter(|_| !ring.is_zero(&root)) {
                checkpoint();
                for i in (start + 1..series.len()).rev() {
                    let (low, high) = series.split_at_mut(i);
                    ring.add_mul(&mut low[i - 1], &root, &high[0]);
                }
            }
            series.truncate(length);
            Poly::new(series, ring)
        };
        let others: Vec<_> = self.others(index).map(|(h, e)| (local(h), e)).collect();
        let constants = || others.iter().map(|(h, e)| (&h.coefficients()[0], *e));
        let mut bottom = constants().fold(ring.one(), |product, (c, e)| ring.mul(&product, &ring.pow(c, e.into())));
        let (mut series, mut radius) = (local(&self.numerator), ring.one());
        if length > 1 {
            radius = constants().fold(radius, |product, (c, _)| ring.mul(&product, c));
            enforce_growth(length as u64, ring.scalar(radius.clone()).height_bits() - 1);
            series = dilated(ring, &series, &radius);
            for (h, e) in &others {
                let divide = |c: &R::Element| ring.checked_div(c, &h.coefficients()[0]).expect("it divides the radius");
                let unit = dilated(ring, h, &radius).map(divide, ring);
                let inverse = unit.pow_truncated(-i64::from(*e), length, PowMethod::Auto, ring)?;
                series = series.mul_truncated(&inverse, length, ring);
            }
        }
        let digit = |(k, top): (usize, R::Element)| {
            if k > 0 {
                bottom = ring.mul(&bottom, &radius);
            }
            (ring.scalar(top), ring.scalar(bottom.clone()))
        };
        Ok(series.into_coefficients().into_iter().enumerate().map(digit).collect())
    }

    /// The digits of the rest in the base of the factor. The substitution `y = leading * x` makes that monic.
    fn adic_digits(&self, index: usize) -> Vec<(MPoly, MPoly)> {
        let (ring, (_, g, order)) = (&self.ring, &self.factors[index]);
        let leading = &g.coefficients()[g.degree()];
        let base = homogenised(ring, g, leading).exact_div(&Poly::constant(leading.clone(), ring), ring);
        let modulus = base.pow((*order).into(), ring);
        let mut rest = homogenised(ring, &self.numerator, leading).rem(&modulus, ring);
        let cofactor = self.others(index).fold(Poly::one(ring), |product, (h, e)| {
            let h = homogenised(ring, h, leading).rem(&modulus, ring);
            (0..e).fold(product, |product, _| product.mul(&h, ring).rem(&modulus, ring))
        });
        let (inverse, norm) = scaled_inverse(ring, cofactor.rem(&base, ring), &base);
        enforce_growth((*order).into(), (ring.scalar(norm.clone()).height_bits() - 1) * g.degree() as u64);
        let step = ring.pow(leading, g.degree() as u64 - 1);
        let (mut digits, mut weight, mut bottom) = (Vec::new(), ring.one(), norm.clone());
        while !rest.is_zero() {
            checkpoint();
            let digit = rest.rem(&base, ring).mul(&inverse, ring).rem(&base, ring);
            let top = dilated(ring, &digit, leading).scale(&weight, ring);
            digits.push((ring.sparse(top, self.x), ring.scalar(bottom.clone())));
            if digits.len() == *order as usize {
                break;
            }
            rest = rest.scale(&norm, ring).sub(&digit.mul(&cofactor, ring), ring).exact_div(&base, ring);
            (weight, bottom) = (ring.mul(&weight, &step), ring.mul(&bottom, &norm));
        }
        digits
    }
}

/// `f(by * x)`.
fn dilated<R: Ring>(ring: &R, f: &Poly<R::Element>, by: &R::Element) -> Poly<R::Element> {
    let mut coefficients = f.coefficients().to_vec();
    weigh(ring, coefficients.iter_mut(), by);
    Poly::new(coefficients, ring)
}

/// `by^n f(x / by)` for the degree `n`.
fn homogenised<R: Ring>(ring: &R, f: &Poly<R::Element>, by: &R::Element) -> Poly<R::Element> {
    let mut coefficients = f.coefficients().to_vec();
    weigh(ring, coefficients.iter_mut().rev(), by);
    Poly::new(coefficients, ring)
}

/// Multiplies item `i` by `by^i`.
fn weigh<'a, R: Ring<Element: 'a>>(ring: &R, items: impl Iterator<Item = &'a mut R::Element>, by: &R::Element) {
    let mut power = ring.one();
    if *by != power {
        for item in items.skip(1) {
            checkpoint();
            power = ring.mul(&power, by);
            *item = ring.mul(item, &power);
        }
    }
}
