//! Dense powers over Z.

use super::{Integers, enforce_dense_size};
use crate::arith::{Accumulator, Integer, Limbs, LongSum};
use crate::context::checkpoint;
use crate::poly::dense::miller;
use crate::poly::{Poly, PowMethod};

/// The recurrence wins up to this many words in the base, once the power has coefficients of [`RECURRENCE_BITS`].
const RECURRENCE_WORDS: u64 = 48;
const RECURRENCE_BITS: u64 = 250;

/// The binary logarithm of the sum of the absolute values, which bounds the growth of coefficients under powers.
pub(crate) fn norm_log2(coefficients: &[Integer]) -> f64 {
    coefficients.iter().fold(Integer::ZERO, |sum, c| sum + c.abs()).log2()
}

/// About the bits of the largest coefficient of `f^exponent` modulo `x^length`.
fn predicted_bits(f: &Poly<Integer>, exponent: i64, length: usize) -> u64 {
    let (n, k, f_0) = (exponent.unsigned_abs() as f64, length as f64, &f.coefficients()[0]);
    if exponent < 0 {
        // Coefficient k is a sum of at most binomial(k + n deg f, k) products of k inverse roots. A bound of 3 bits
        // on them is also what roots on the unit circle get, so only the excess counts.
        let (poles, growth) =
            (n * f.degree() as f64, f.reverse(f.len(), &Integers).root_bound_bits().saturating_sub(3));
        return (k.min(poles) * (1.0 + k.max(poles) / k.min(poles).max(1.0)).log2() + k * growth as f64) as u64;
    }
    // A term below x^length takes fewer than `length` factors other than f(0).
    let norm = norm_log2(f.coefficients());
    (n * norm).min(n * f_0.log2() + k * (norm + n.log2())) as u64
}

/// As [`crate::poly::Ring::poly_power`].
pub(super) fn power(f: &Poly<Integer>, exponent: i64, length: usize, method: PowMethod) -> Option<Poly<Integer>> {
    let (bits, support) = (predicted_bits(f, exponent, length), miller::support(&Integers, f));
    enforce_dense_size(length as u64, bits);
    let words = support.len() as u64 * f.height_bits().div_ceil(64);
    let wins = words <= RECURRENCE_WORDS && (exponent < 0 || exponent > 3 && bits >= RECURRENCE_BITS);
    if method == PowMethod::Squaring || method == PowMethod::Auto && !wins {
        return f.power_by_squaring(exponent, length, &Integers);
    }
    let mut g = vec![miller::first_coefficient(&Integers, f, exponent)?];
    // The last coefficients as words, each at its index modulo the length of the base.
    let mut recent: Vec<Limbs> = (0..f.len()).map(|_| Limbs::from(&g[0])).collect();
    let (f, mut sum, mut factor) = (f.coefficients(), LongSum::default(), Limbs::from(&Integer::ZERO));
    for k in 1..length {
        checkpoint();
        let place = k % f.len();
        for &i in support.iter().take_while(|&&i| i <= k) {
            factor.assign(&(miller::weight(exponent, i, k) * &f[i]));
            sum.add_product(&factor, &recent[if place >= i { place - i } else { place + f.len() - i }]);
        }
        let next = sum.take() / (Integer::from(k) * &f[0]);
        enforce_dense_size(k as u64 / 2, next.bits());
        recent[place].assign(&next);
        g.push(next);
    }
    Some(Poly::new(g, &Integers))
}
