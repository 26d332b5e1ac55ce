//! Each fast path against a plain one, on seeded random input.

mod dense;
mod factor;
mod fields;
mod powers;
mod sparse;

use super::{Integers, MPoly, Poly};
use crate::arith::{Integer, Rng, Zp};

fn integer_poly(rng: &mut Rng, length: u64, bits: u64) -> Poly<Integer> {
    Poly::new((0..length).map(|_| rng.edgy_integer(bits)).collect(), &Integers)
}

fn residue_poly(rng: &mut Rng, length: u64, ring: &Zp) -> Poly<u64> {
    Poly::new((0..length).map(|_| rng.edgy_below(ring.modulus())).collect(), ring)
}

fn from_words(coefficients: &[i64]) -> Poly<Integer> {
    Poly::new(coefficients.iter().map(|&c| c.into()).collect(), &Integers)
}

fn expand(content: &Integer, factors: &[(MPoly, u32)]) -> MPoly {
    factors.iter().fold(MPoly::constant(content.clone()), |product, (f, e)| &product * &f.pow((*e).into()))
}

/// Primes of every size, with and without roots of unity.
fn fields() -> Vec<Zp> {
    let primes = [2, 3, 65_537, 1_000_003, (1 << 61) - 1, (1 << 63) - 25];
    primes.map(Zp::new).into_iter().chain([crate::arith::prime(1)]).collect()
}
