//! Images of an extension modulo a prime.

use super::Extension;
use crate::arith::{Integer, Rng, Zp, prime};
use crate::context::checkpoint;
use crate::poly::{MPoly, Poly, Ring, exponent};

/// Polynomials over a prime field modulo one that may be reducible, so that a division can fail.
pub(crate) struct Residues {
    pub(crate) field: Zp,
    pub(crate) modulus: Poly<u64>,
}

impl Ring for Residues {
    type Element = Poly<u64>;

    fn integer(&self, n: &Integer) -> Poly<u64> {
        Poly::constant(self.field.reduce(n), &self.field)
    }

    fn is_zero(&self, a: &Poly<u64>) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Poly<u64>, b: &Poly<u64>) -> Poly<u64> {
        a.add(b, &self.field)
    }

    fn sub(&self, a: &Poly<u64>, b: &Poly<u64>) -> Poly<u64> {
        a.sub(b, &self.field)
    }

    fn mul(&self, a: &Poly<u64>, b: &Poly<u64>) -> Poly<u64> {
        a.mul(b, &self.field).rem(&self.modulus, &self.field)
    }

    fn checked_div(&self, a: &Poly<u64>, b: &Poly<u64>) -> Option<Poly<u64>> {
        Some(self.mul(a, &b.inverse_mod(&self.modulus, &self.field)?))
    }
}

/// A homomorphism from the polynomials over an extension to a prime field: a value for each variable up to the
/// generator, whose own is a root of the minimal polynomial. A rank can only fall under it.
pub(crate) struct Specialisation {
    pub(crate) field: Zp,
    point: Vec<u64>,
}

impl Specialisation {
    /// An endless sequence of them, which is the same in every call.
    pub(crate) fn all(extension: &Extension) -> impl Iterator<Item = Self> + '_ {
        let z = extension.generator();
        (0..).filter_map(move |index| {
            checkpoint();
            let (field, mut rng) = (prime(index), Rng::new(!(index as u64)));
            let mut image = Self { field, point: (0..=z).map(|_| rng.below(field.modulus())).collect() };
            let minimal = image.dense(extension.minimal(), z);
            if minimal.degree() < extension.degree() {
                return None;
            }
            let factors =
                if minimal.degree() == 1 { vec![(minimal.monic(&field), 1)] } else { minimal.factor(&field).1 };
            image.point[z] = field.neg(factors.iter().find(|(factor, _)| factor.degree() == 1)?.0.coefficients()[0]);
            Some(image)
        })
    }

    /// The image of a polynomial in which `x` stays a variable.
    pub(crate) fn dense(&self, poly: &MPoly, x: usize) -> Poly<u64> {
        let (mut point, mut coefficients) = (self.point.clone(), vec![0; poly.degree(x) as usize + 1]);
        point[x] = 1;
        for ((monomial, _), value) in poly.terms().zip(poly.term_values(&self.field, &point)) {
            let sum = &mut coefficients[exponent(monomial, x) as usize];
            *sum = self.field.add(*sum, value);
        }
        Poly::new(coefficients, &self.field)
    }
}
