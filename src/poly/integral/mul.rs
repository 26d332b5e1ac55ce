//! Dense products over Z.

use super::{Integers, enforce_dense_size, height_bits};
use crate::arith::{Accumulator, Integer, LongSum, QuadWord, TripleWord, convolve_integers};
use crate::context::checkpoint;
use crate::poly::MulMethod;
use crate::poly::dense::{karatsuba, school};

/// A transform pads short coefficients to the size of long ones. It is not used if the long ones have this many times
/// the bits of a whole factor made of short ones.
const LOPSIDED: u64 = 2;

/// The length of the shorter factor from which a transform wins, by the bits of the product's coefficients.
fn transform_length(bits: u64) -> usize {
    match bits {
        ..50 => 56,
        50..135 => 160,
        135..225 => 96,
        225..1200 => 24,
        1200..5000 => 12,
        _ => 4,
    }
}

pub(super) fn mul(a: &[Integer], b: &[Integer], method: MulMethod) -> Vec<Integer> {
    let (a_bits, b_bits, shorter) = (height_bits(a), height_bits(b), a.len().min(b.len()));
    let bits = a_bits + b_bits + u64::from(shorter.ilog2()) + 1;
    enforce_dense_size((a.len() + b.len()) as u64, bits);
    match method {
        MulMethod::Auto
            if shorter >= transform_length(bits)
                && a_bits.max(b_bits) / LOPSIDED <= a_bits.min(b_bits) * shorter as u64 =>
        {
            convolve_integers(a, b)
        }
        MulMethod::Ntt => convolve_integers(a, b),
        MulMethod::Karatsuba => karatsuba::mul(&Integers, a, b, karatsuba::FORCED_BASE),
        _ if shorter == 1 => school::mul(&Integers, a, b),
        _ => by_columns::<i128>(a, b, bits)
            .or_else(|| by_columns::<TripleWord>(a, b, bits))
            .or_else(|| by_columns::<QuadWord>(a, b, bits))
            .or_else(|| by_columns::<LongSum>(a, b, bits))
            .expect("a long sum holds any product"),
    }
}

/// School multiplication, one coefficient of the product at a time.
fn by_columns<A: Accumulator>(a: &[Integer], b: &[Integer], bits: u64) -> Option<Vec<Integer>> {
    let (a, b, mut sum) = (A::holds(bits).then(|| A::factors(a))??, A::factors(b)?, A::default());
    let column = |k: usize| {
        if k % 16 == 15 {
            checkpoint();
        }
        let first = (k + 1).saturating_sub(b.len());
        a[first..].iter().zip(b[..=k - first].iter().rev()).for_each(|(x, y)| sum.add_product(x, y));
        sum.take()
    };
    Some((0..a.len() + b.len() - 1).map(column).collect())
}
