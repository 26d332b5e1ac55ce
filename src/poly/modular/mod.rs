//! Dense polynomials modulo a word, on the vector kernels.

mod cantor_zassenhaus;
mod div;
mod gcd;
mod kaltofen_shoup;
mod mul;
mod pow;
mod quotient_ring;

pub(super) use cantor_zassenhaus::{equal_degree_factors, roots};
pub(super) use kaltofen_shoup::distinct_degree_factors;

use super::dense::{euclid, shift};
use super::ring::Pair;
use super::{Field, MulMethod, Poly, PowMethod, Ring};
use crate::arith::{Integer, Zp};

/// The blocks of a Taylor shift that Horner's rule treats.
const SHIFT_BLOCK: usize = 16;

impl Ring for Zp {
    type Element = u64;

    #[inline]
    fn integer(&self, n: &Integer) -> u64 {
        self.reduce(n)
    }

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.add(*a, *b)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.sub(*a, *b)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.mul(*a, *b)
    }

    fn checked_div(&self, a: &u64, b: &u64) -> Option<u64> {
        Some(self.mul(*a, self.inv(*b)?))
    }

    fn characteristic(&self) -> u64 {
        self.modulus()
    }

    fn poly_mul(&self, a: &[u64], b: &[u64], method: MulMethod) -> Vec<u64> {
        mul::mul(self, a, b, method)
    }

    fn poly_div_rem(&self, a: &Poly<u64>, b: &Poly<u64>) -> Option<Pair<u64>> {
        div::div_rem(self, a, b)
    }

    fn poly_gcd(&self, a: &Poly<u64>, b: &Poly<u64>) -> Poly<u64> {
        gcd::gcd(self, a, b)
    }

    fn poly_resultant(&self, a: &Poly<u64>, b: &Poly<u64>) -> u64 {
        euclid::resultant(self, a, b)
    }

    fn poly_power(&self, f: &Poly<u64>, exponent: i64, length: usize, method: PowMethod) -> Option<Poly<u64>> {
        pow::power(self, f, exponent, length, method)
    }

    fn poly_shift(&self, f: &mut [u64], by: &u64) {
        shift::by_blocks(self, f, by, SHIFT_BLOCK);
    }
}

/// The modulus must be prime.
impl Field for Zp {}

impl Poly<u64> {
    /// The leading coefficient and the monic irreducible factors over a prime field, by degree and then by
    /// coefficients. The zero polynomial gives 0 and no factors.
    pub(crate) fn factor(&self, field: &Zp) -> (u64, Vec<(Self, u32)>) {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.square_free(field) {
            for (product, degree) in distinct_degree_factors(field, &part) {
                factors.extend(equal_degree_factors(field, product, degree).into_iter().map(|f| (f, multiplicity)));
            }
        }
        factors.sort_by(|(f, _), (g, _)| (f.len(), f).cmp(&(g.len(), g)));
        (self.leading().copied().unwrap_or(0), factors)
    }
}
