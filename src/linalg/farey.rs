//! Fractions and inverses modulo any integer, by Euclid's algorithm in Lehmer's form (Knuth, The Art of Computer
//! Programming 2, Algorithm 4.5.2 L).

use num_integer::Integer as _;

use crate::arith::Integer;
use crate::context::checkpoint;

/// The leading bits on which the steps are simulated.
const WINDOW: u64 = 124;

/// The first remainder of `modulus, residue, ...` after the modulus that is at most `bound`, as a numerator over its
/// positive cofactor (Wang, A p-adic algorithm for univariate partial fractions, 1981). If a fraction with a numerator
/// within the bound and a denominator below `modulus / (2 bound)` has this residue, it is that one.
pub(super) fn fraction(residue: &Integer, modulus: &Integer, bound: &Integer) -> (Integer, Integer) {
    let (mut r, mut s, mut u, mut v) = (modulus.clone(), residue.mod_floor(modulus), Integer::ZERO, Integer::ONE);
    while s > *bound {
        checkpoint();
        let shift = r.bits().saturating_sub(WINDOW);
        let [mut x, mut y, floor] = [&r, &s, bound].map(|x| (x >> shift).to_i128().expect("the window fits"));
        let [mut a, mut b, mut c, mut d] = [1i128, 0, 0, 1];
        while y + c.min(d) > floor {
            let q = (x + a) / (y + c);
            if q != (x + b) / (y + d) {
                break;
            }
            (a, b, c, d, x, y) = (c, d, a - q * c, b - q * d, y, x - q * y);
        }
        if b == 0 {
            let (q, remainder) = r.div_rem(&s);
            (r, s, u, v) = (s, remainder, v.clone(), u - q * v);
        } else {
            let [a, b, c, d] = [a, b, c, d].map(Integer::from);
            (r, s, u, v) = (&a * &r + &b * &s, &c * &r + &d * &s, a * &u + b * &v, c * &u + d * &v);
        }
    }
    if v.is_negative() { (-s, -v) } else { (s, v) }
}

/// The inverse in `0..modulus` of a residue that is coprime to the modulus.
pub(super) fn inverse(residue: &Integer, modulus: &Integer) -> Integer {
    let (sign, cofactor) = fraction(residue, modulus, &Integer::ONE);
    (sign * cofactor).mod_floor(modulus)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Rational, Rng};

    #[test]
    fn recovers_fractions_at_the_edge_of_the_bound() {
        let mut rng = Rng::new(22);
        for _ in 0..500 {
            let value =
                Rational::new(rng.edgy_integer(600), rng.edgy_integer(600).abs() * Integer::from(3) + Integer::ONE);
            let bound = value.numer().abs().max(Integer::ONE);
            let digits = ((&bound * value.denom()).log2() + 1.001) / 3f64.log2();
            let modulus = Integer::from(3).pow(digits.ceil() as u64);
            let residue = value.numer() * inverse(value.denom(), &modulus);
            assert_eq!(fraction(&residue, &modulus, &bound), value.into_raw());
        }
    }
}
