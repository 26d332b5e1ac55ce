//! Arithmetic modulo a word.

use super::{Integer, PRIME_BITS, Rational, is_prime};
use crate::context::{self, Error, Kernel, Result};

/// The ring of residues modulo `2 <= p < 2^63`; a field when `p` is prime. Elements are the words in `0..p`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zp {
    p: u64,
    shift: u32,
    reciprocal: u64,
    kernel: Kernel,
    /// `floor(2^(bits(p) + 50) / p)`, for the vector kernels.
    pub(super) barrett: u64,
    /// `1`, `2^52` and `2^104` modulo `p`, each with `floor(w * 2^52 / p)`, for the vector kernels.
    pub(super) radix_powers: [[u64; 2]; 3],
}

impl PartialEq for Zp {
    fn eq(&self, other: &Self) -> bool {
        self.p == other.p
    }
}

impl Zp {
    /// The ring, with the running call's kernel if `p` is small enough for it.
    pub(crate) fn new(p: u64) -> Self {
        assert!((2..1 << 63).contains(&p), "the modulus {p} is out of range");
        let (shift, wide) = (p.leading_zeros(), u128::from(p));
        Self {
            p,
            shift,
            reciprocal: (u128::MAX / (wide << shift)) as u64,
            kernel: if p < 1 << PRIME_BITS { context::kernel() } else { Kernel::Scalar },
            barrett: ((1 << (114 - shift)) / wide) as u64,
            radix_powers: [0, 52, 104].map(|e| (1u128 << e) % wide).map(|w| [w as u64, ((w << 52) / wide) as u64]),
        }
    }

    /// The field with this many elements, which must be a prime below `2^63`.
    pub(crate) fn prime_field(p: u64) -> Result<Self> {
        if p < 1 << 63 && is_prime(p) {
            Ok(Self::new(p))
        } else {
            Err(Error::InvalidArgument(format!("the modulus {p} is not a prime below 2^63")))
        }
    }

    #[inline(always)]
    pub(crate) fn modulus(&self) -> u64 {
        self.p
    }

    /// A kernel that this processor has and that suits the modulus.
    #[inline(always)]
    pub(crate) fn kernel(&self) -> Kernel {
        self.kernel
    }

    #[inline(always)]
    pub(crate) fn add(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.p))
    }

    #[inline(always)]
    pub(crate) fn sub(&self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b).min(a.wrapping_sub(b).wrapping_add(self.p))
    }

    #[inline(always)]
    pub(crate) fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline(always)]
    pub(crate) fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce_shifted(u128::from(a << self.shift) * u128::from(b))
    }

    /// `a * b + c`.
    #[inline(always)]
    pub(crate) fn mul_add(&self, a: u64, b: u64, c: u64) -> u64 {
        self.add(self.mul(a, b), c)
    }

    /// The residue of `x < p * 2^64`.
    #[inline(always)]
    pub(crate) fn reduce_wide(&self, x: u128) -> u64 {
        self.reduce_shifted(x << (self.shift & 63))
    }

    /// Moller and Granlund, Improved division by invariant integers (2011), Algorithm 4.
    #[inline(always)]
    fn reduce_shifted(&self, x: u128) -> u64 {
        let d = self.p << self.shift;
        let q = (u128::from(self.reciprocal) * (x >> 64)).wrapping_add(x);
        let r = (x as u64).wrapping_sub(((q >> 64) as u64).wrapping_add(1).wrapping_mul(d));
        let r = std::hint::select_unpredictable(r > q as u64, r.wrapping_add(d), r);
        r.min(r.wrapping_sub(d)) >> self.shift
    }

    /// The residue of a signed word.
    #[inline]
    pub(crate) fn reduce_i64(&self, x: i64) -> u64 {
        let r = if x.unsigned_abs() < self.p { x.unsigned_abs() } else { self.reduce_wide(x.unsigned_abs().into()) };
        if x < 0 { self.neg(r) } else { r }
    }

    /// The residue of an integer.
    #[inline]
    pub(crate) fn reduce(&self, x: &Integer) -> u64 {
        if let Some(x) = x.to_i64() {
            return self.reduce_i64(x);
        }
        let r = x.words().rev().fold(0, |r, word| self.reduce_wide(u128::from(r) << 64 | u128::from(word)));
        if x.is_negative() { self.neg(r) } else { r }
    }

    /// The residue of a fraction, unless its denominator vanishes.
    pub(crate) fn reduce_rational(&self, x: &Rational) -> Option<u64> {
        Some(self.mul(self.reduce(x.numer()), self.inv(self.reduce(x.denom()))?))
    }

    /// The representative of least absolute value.
    #[inline]
    pub(crate) fn symmetric(&self, a: u64) -> i64 {
        if a > self.p / 2 { a as i64 - self.p as i64 } else { a as i64 }
    }

    /// The numerator and positive denominator below `bound > 0` that Euclid's algorithm finds for this residue. They are
    /// the only such fraction if `2 bound^2 <= p` (Wang 1981).
    pub(crate) fn small_fraction(&self, residue: u64, bound: i64) -> Option<(i64, i64)> {
        let (mut r, mut s, mut u, mut v) = (self.p as i64, residue as i64, 0i64, 1i64);
        while s >= bound {
            (r, s, u, v) = (s, r % s, v, u - r / s * v);
        }
        (v.abs() < bound).then(|| (s * v.signum(), v.abs()))
    }

    pub(crate) fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            (base, exponent) = (self.mul(base, base), exponent >> 1);
        }
        power
    }

    /// `1, x, ..., x^(count - 1)`.
    pub(crate) fn powers(&self, x: u64, count: usize) -> Vec<u64> {
        std::iter::successors(Some(1), |&power| Some(self.mul(power, x))).take(count).collect()
    }

    /// The inverse, if there is one.
    pub(crate) fn inv(&self, a: u64) -> Option<u64> {
        let (mut r, mut s, mut u, mut v) = (self.p, a, 0i64, 1i64);
        while s > 1 {
            (r, s, u, v) = (s, r % s, v, u - (r / s) as i64 * v);
        }
        (s == 1).then(|| self.reduce_i64(v))
    }

    /// Inverts all values with one inversion (Montgomery's trick). Changes nothing if one has no inverse.
    #[must_use]
    pub(crate) fn invert_all(&self, values: &mut [u64]) -> Option<()> {
        let mut product = 1;
        let before: Vec<u64> = values.iter().map(|&x| (product, product = self.mul(product, x)).0).collect();
        let mut inverse = self.inv(product)?;
        for (x, before) in values.iter_mut().zip(before).rev() {
            (*x, inverse) = (self.mul(inverse, before), self.mul(inverse, *x));
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn agrees_with_wide_division() {
        let mut rng = Rng::new(2);
        for _ in 0..20_000 {
            let bits = rng.between(2, 63);
            let p = 2 + rng.edgy_below((1 << bits) - 2);
            let (field, a, b) = (Zp::new(p), rng.edgy_below(p), rng.edgy_below(p));
            assert_eq!(u128::from(field.mul(a, b)), u128::from(a) * u128::from(b) % u128::from(p));
            assert_eq!(field.sub(field.add(a, b), b), a);
            assert_eq!(field.inv(a).map(|x| field.mul(a, x)), (num_integer::gcd(a, p) == 1).then_some(1));
            let x = rng.edgy_integer(200);
            assert_eq!(Integer::from(field.reduce(&x)), num_integer::mod_floor(x, p.into()));
        }
    }
}
