//! Dense polynomials over Z.

mod collins;
mod div;
mod factor;
mod gcd;
mod hensel;
mod mul;
mod pow;
mod remainders;
mod roots;
mod van_hoeij;
mod zassenhaus;

pub(super) use collins::scaled_inverse_mod;
pub(super) use pow::norm_log2;
pub(super) use remainders::Remainders;

use super::dense::shift;
use super::{MulMethod, Poly, PowMethod, Ring};
use crate::arith::{Integer, Zp};
use crate::context::{Limit, enforce_limit, paced};

/// The blocks of a Taylor shift that Horner's rule treats.
const SHIFT_BLOCK: usize = 32;

/// The ring Z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Integers;

impl Ring for Integers {
    type Element = Integer;

    #[inline]
    fn integer(&self, n: &Integer) -> Integer {
        n.clone()
    }

    #[inline]
    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    #[inline]
    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        a + b
    }

    #[inline]
    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        a - b
    }

    #[inline]
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        a * b
    }

    #[inline]
    fn add_mul(&self, sum: &mut Integer, a: &Integer, b: &Integer) {
        if a.is_one() { *sum += b } else { sum.add_mul(a, b) }
    }

    fn checked_div(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        a.checked_div(b)
    }

    fn pow(&self, base: &Integer, exponent: u64) -> Integer {
        base.pow(exponent)
    }

    fn poly_mul(&self, a: &[Integer], b: &[Integer], method: MulMethod) -> Vec<Integer> {
        mul::mul(a, b, method)
    }

    fn poly_checked_div(&self, a: &Poly<Integer>, b: &Poly<Integer>) -> Option<Poly<Integer>> {
        div::checked_div(a, b)
    }

    fn poly_gcd(&self, a: &Poly<Integer>, b: &Poly<Integer>) -> Poly<Integer> {
        a.gcd_cofactors(b).0
    }

    fn poly_resultant(&self, a: &Poly<Integer>, b: &Poly<Integer>) -> Integer {
        collins::resultant(a, b)
    }

    fn poly_power(&self, f: &Poly<Integer>, exponent: i64, length: usize, method: PowMethod) -> Option<Poly<Integer>> {
        pow::power(f, exponent, length, method)
    }

    fn poly_shift(&self, f: &mut [Integer], by: &Integer) {
        if f.len() > SHIFT_BLOCK {
            enforce_dense_size(f.len() as u64, height_bits(f) + by.bits().saturating_mul(f.len() as u64) / 2);
        }
        shift::by_blocks(self, f, by, SHIFT_BLOCK);
    }
}

/// The bits of the largest coefficient.
pub(super) fn height_bits(f: &[Integer]) -> u64 {
    f.iter().map(Integer::bits).max().unwrap_or(0)
}

/// Ends the call if so many coefficients of so many bits pass a limit.
pub(super) fn enforce_dense_size(count: u64, bits: u64) {
    enforce_limit(Limit::IntegerBits, bits);
    enforce_limit(Limit::ResultBytes, count.saturating_mul(size_of::<Integer>() as u64 + bits / 8));
}

impl Poly<Integer> {
    pub(crate) fn height_bits(&self) -> u64 {
        height_bits(self.coefficients())
    }

    /// The gcd of the coefficients, with the sign of the leading one.
    pub(crate) fn content(&self) -> Integer {
        let mut content = Integer::ZERO;
        for coefficient in paced(self.coefficients().iter().rev()) {
            content = content.gcd(coefficient);
            if content.is_one() {
                break;
            }
        }
        if self.leading().is_some_and(Integer::is_negative) { -content } else { content }
    }

    /// The content, and the primitive part with its positive leading coefficient.
    pub(crate) fn split_content(self) -> (Integer, Self) {
        let content = self.content();
        let primitive = if content.is_one() { self } else { self.map(|c| c / &content, &Integers) };
        (content, primitive)
    }

    /// The image modulo a word.
    pub(crate) fn reduce(&self, ring: &Zp) -> Poly<u64> {
        self.map(|c| ring.reduce(c), ring)
    }
}
