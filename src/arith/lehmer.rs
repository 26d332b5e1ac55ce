//! Lehmer's greatest common divisor (Knuth, The Art of Computer Programming 2, Algorithm 4.5.2 L).

use num_bigint::BigUint;

use crate::context::checkpoint;

/// Leading bits that are simulated in a word; the cofactors then fit an `i64`.
pub(super) const WINDOW: u64 = 62;

/// The matrix `[a, b, c, d]` of the Euclidean steps that the leading parts `x >= y` determine, none with a quotient
/// above `largest_quotient`. It is the identity, with `b = 0`, if they determine no step.
pub(super) fn steps(mut x: i64, mut y: i64, largest_quotient: i64) -> [i64; 4] {
    let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
    while y + c > 0 && y + d > 0 {
        let q = (x + a) / (y + c);
        if q != (x + b) / (y + d) || q > largest_quotient {
            break;
        }
        (a, b, c, d, x, y) = (c, d, a - q * c, b - q * d, y, x - q * y);
    }
    [a, b, c, d]
}

pub(super) fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    let (mut u, mut v) = (a.max(b).to_u64_digits(), a.min(b).to_u64_digits());
    while v.len() > 1 {
        checkpoint();
        v.resize(u.len(), 0);
        let top = u.len() - 1;
        let leading = |w: &[u64]| {
            let pair = (u128::from(w[top]) << 64 | u128::from(w[top - 1])) << u[top].leading_zeros();
            (pair >> (128 - WINDOW)) as i64
        };
        let [a, b, c, d] = steps(leading(&u), leading(&v), i64::MAX).map(i128::from);
        if b == 0 {
            let remainder = (from_words(&u) % from_words(&v)).to_u64_digits();
            u = std::mem::replace(&mut v, remainder);
        } else {
            let (mut carry_u, mut carry_v) = (0i128, 0i128);
            for (x, y) in u.iter_mut().zip(&mut v) {
                carry_u += a * i128::from(*x) + b * i128::from(*y);
                carry_v += c * i128::from(*x) + d * i128::from(*y);
                (*x, *y) = (carry_u as u64, carry_v as u64);
                (carry_u, carry_v) = (carry_u >> 64, carry_v >> 64);
            }
        }
        for w in [&mut u, &mut v] {
            while w.pop_if(|word| *word == 0).is_some() {}
        }
    }
    match v.first() {
        None => from_words(&u),
        Some(&word) => num_integer::gcd((from_words(&u) % word).iter_u64_digits().next().unwrap_or(0), word).into(),
    }
}

fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}
