//! The gcd over a prime field: Euclid's algorithm without inversions, and the half-gcd for high degrees (Thull and
//! Yap, A unified approach to HGCD algorithms for polynomials and integers, 1990).

use super::div::divide_in_place;
use crate::arith::Zp;
use crate::arith::lanes::{Lanes, Pack, WIDTH, slices, vectorized};
use crate::context::{Kernel, checkpoint};
use crate::poly::Poly;
use crate::poly::ring::Pair;

/// The half-gcd wins from this length with a vector kernel, and from the second without.
const HALF_GCD_LENGTHS: [usize; 2] = [4000, 700];
/// Its recursion ends at this length.
const HALF_GCD_BASE: usize = 200;

pub(super) fn gcd(field: &Zp, a: &Poly<u64>, b: &Poly<u64>) -> Poly<u64> {
    let (mut a, mut b) = if a.len() >= b.len() { (a.clone(), b.clone()) } else { (b.clone(), a.clone()) };
    let threshold = HALF_GCD_LENGTHS[usize::from(field.kernel() == Kernel::Scalar)];
    while !b.is_zero() && (b.len() >= threshold || a.len() > b.len() + HALF_GCD_BASE) {
        let remainder = a.rem(&b, field);
        (a, b) = (b, remainder);
        if b.len() >= threshold {
            (a, b) = apply(field, &half_gcd(field, &a, &b), &a, &b);
        }
    }
    Poly::new(euclid(field, a.into_coefficients(), b.into_coefficients()), field).monic(field)
}

vectorized! {
    /// A multiple of the gcd by a constant, for `a.len() >= b.len()`.
    fn euclid(field as f, a: Vec<u64>, b: Vec<u64>) -> Vec<u64> {
        // One zero below the coefficients and a pack of them above let every step work on whole packs.
        let pad = |f: Vec<u64>| (f.len(), [&[0][..], &f, &[0; WIDTH]].concat());
        let ((mut a_length, mut a), (mut b_length, mut b)) = (pad(a), pad(b));
        while b_length > 1 {
            if b_length % 256 == 0 {
                checkpoint();
            }
            if a_length == b_length + 1 {
                // The usual step, with a linear quotient: lc(b)^2 a + (q1 x + q0) b.
                let (a1, a0, b1, b0) = (a[a_length], a[a_length - 1], b[b_length], b[b_length - 1]);
                let scale = Pack::splat(field.mul(b1, b1));
                let q1 = Pack::splat(field.neg(field.mul(a1, b1)));
                let q0 = Pack::splat(field.sub(field.mul(a1, b0), field.mul(a0, b1)));
                for i in (0..b_length - 1).step_by(WIDTH) {
                    let sum = f.accumulate(f.start_sum(Pack::ZERO), scale, slices::load(&a[i + 1..]));
                    let sum = f.accumulate(sum, q1, slices::load(&b[i..]));
                    let sum = f.accumulate(sum, q0, slices::load(&b[i + 1..]));
                    a[i + 1..][..WIDTH].copy_from_slice(&f.finish_sum(sum).0);
                }
            } else {
                divide_in_place(field, &mut a[1..=a_length], &b[1..=b_length]).expect("the modulus is prime");
            }
            a_length = a[..b_length].iter().rposition(|&c| c != 0).unwrap_or(0);
            (a, b, a_length, b_length) = (b, a, b_length, a_length);
        }
        if b_length == 1 { vec![1] } else { a[1..=a_length].to_vec() }
    }
}

/// By rows.
type Matrix = [Pair<u64>; 2];

fn apply(field: &Zp, [top, bottom]: &Matrix, a: &Poly<u64>, b: &Poly<u64>) -> Pair<u64> {
    let row = |(s, t): &Pair<u64>| s.mul(a, field).add(&t.mul(b, field), field);
    (row(top), row(bottom))
}

/// One division of `a` by `b`, recorded in the matrix.
fn step(field: &Zp, matrix: &mut Matrix, a: &mut Poly<u64>, b: &mut Poly<u64>) {
    let (quotient, remainder) = a.div_rem(b, field).expect("the modulus is prime");
    *a = std::mem::replace(b, remainder);
    let [top, bottom] = &*matrix;
    let next = |x: &Poly<u64>, y: &Poly<u64>| x.sub(&quotient.mul(y, field), field);
    matrix[0] = (next(&top.0, &bottom.0), next(&top.1, &bottom.1));
    matrix.swap(0, 1);
}

/// For `deg a > deg b`, the matrix that leads to the consecutive remainders on either side of half the degree.
fn half_gcd(field: &Zp, a: &Poly<u64>, b: &Poly<u64>) -> Matrix {
    checkpoint();
    let half = a.len() / 2;
    if a.len() <= HALF_GCD_BASE || b.len() <= half {
        let mut matrix = [(Poly::one(field), Poly::zero()), (Poly::zero(), Poly::one(field))];
        let (mut a, mut b) = (a.clone(), b.clone());
        while b.len() > half {
            step(field, &mut matrix, &mut a, &mut b);
        }
        return matrix;
    }
    let mut first = half_gcd(field, &a.div_x_power(half), &b.div_x_power(half));
    let (mut a, mut b) = apply(field, &first, a, b);
    if b.len() > half {
        step(field, &mut first, &mut a, &mut b);
    }
    if b.len() <= half {
        return first;
    }
    let dropped = 2 * half - a.degree();
    let second = half_gcd(field, &a.div_x_power(dropped), &b.div_x_power(dropped));
    let [top, bottom] = &first;
    let (left, right) = (apply(field, &second, &top.0, &bottom.0), apply(field, &second, &top.1, &bottom.1));
    [(left.0, right.0), (left.1, right.1)]
}
