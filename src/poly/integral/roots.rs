//! Rational roots by p-adic lifting (Loos, Computing rational zeros of integral polynomials by p-adic expansion, 1983).

use super::Integers;
use super::hensel::Residues;
use crate::arith::{Integer, Rational, Zp, is_prime};
use crate::context::checkpoint;
use crate::poly::{Poly, Ring, modular};

impl Poly<Integer> {
    /// The rational roots in ascending order, with their multiplicities. The zero polynomial gives none.
    pub(crate) fn rational_roots(&self) -> Vec<(Rational, u32)> {
        let valuation = self.valuation(&Integers);
        let mut roots = Vec::from_iter((valuation > 0).then(|| (Integer::ZERO.into(), valuation as u32)));
        for (part, multiplicity) in self.div_x_power(valuation).square_free(&Integers) {
            let root = |f: &Self| Rational::new_raw(-&f.coefficients()[0], f.coefficients()[1].clone());
            roots.extend(split_linear_factors(part).0.iter().map(|f| (root(f), multiplicity)));
        }
        roots.sort();
        roots
    }

    /// The integer roots in ascending order, with their multiplicities. The zero polynomial gives none.
    pub(crate) fn integer_roots(&self) -> Vec<(Integer, u32)> {
        let integers = self.rational_roots().into_iter().filter(|(root, _)| root.is_integer());
        integers.map(|(root, multiplicity)| (root.to_integer(), multiplicity)).collect()
    }

    /// A `b` for which every complex root is below `2^b` in absolute value (Fujiwara 1916).
    pub(crate) fn root_bound_bits(&self) -> u64 {
        let Some((leading, lower)) = self.coefficients().split_last() else { return 0 };
        let ratio = |(c, distance): (&Integer, u64)| (c.bits() + 1).saturating_sub(leading.bits()).div_ceil(distance);
        1 + lower.iter().rev().zip(1..).map(ratio).max().unwrap_or(0)
    }
}

/// All linear factors of a square-free primitive `f` with a positive leading coefficient and `f(0) != 0`, and the rest.
pub(super) fn split_linear_factors(mut f: Poly<Integer>) -> (Vec<Poly<Integer>>, Poly<Integer>) {
    let mut linear = Vec::new();
    // Consecutive integers, the roots that summation meets most, stay distinct modulo a prime above the degree.
    let mut primes = ((f.degree() as u64).max(28) + 1..).filter(|&p| is_prime(p)).map(Zp::new);
    while let Some(field) = (f.degree() > 2).then(|| primes.next()).flatten() {
        checkpoint();
        let image = f.reduce(&field);
        if image.len() < f.len() {
            continue;
        }
        let (slope, roots) = (image.derivative(&field), modular::roots(&field, &image));
        let start = |&root: &u64| Some((root, field.inv(slope.evaluate(&root, &field))?));
        let simple: Vec<(u64, u64)> = roots.iter().filter_map(start).collect();
        divide_by_roots(&mut f, &field, &simple, &mut linear);
        if simple.len() == roots.len() {
            break;
        }
    }
    if let [c, b, a] = f.coefficients() {
        let discriminant = b * b - (&(a * c) << 2);
        let root = discriminant.abs().root(2);
        if &root * &root == discriminant {
            linear.extend([b - &root, b + &root].map(|c| Poly::new(vec![c, a << 1], &Integers).split_content().1));
            f = Poly::one(&Integers);
        }
    } else if f.degree() == 1 {
        linear.push(std::mem::replace(&mut f, Poly::one(&Integers)));
    }
    (linear, f)
}

/// Moves to `linear` every linear factor of `f` that has one of these simple roots modulo the prime. Each root comes
/// with the inverse of the slope there.
fn divide_by_roots(f: &mut Poly<Integer>, field: &Zp, roots: &[(u64, u64)], linear: &mut Vec<Poly<Integer>>) {
    if roots.is_empty() {
        return;
    }
    let mut divide = |f: &mut Poly<Integer>, numerator: Integer, denominator: Integer| {
        let factor = Poly::new(vec![-numerator, denominator], &Integers).split_content().1;
        let Some(quotient) = f.checked_div(&factor, &Integers) else { return false };
        *f = quotient;
        linear.push(factor);
        true
    };
    // The leading coefficient times a rational root is an integer of at most this many bits.
    let numerator_bits =
        |f: &Poly<Integer>| f.coefficients()[f.degree()].bits() + f.root_bound_bits().min(f.coefficients()[0].bits());
    let exponent_for = |bits: u64| ((bits + 2) as f64 / (field.modulus() as f64).log2()).ceil() as u64;
    let (needed, word_exponent) = (exponent_for(numerator_bits(f)), u64::from((i64::MAX as u64).ilog(field.modulus())));
    let mut exponent = needed.min(word_exponent);
    let (ring, mut roots) = (Zp::new(field.modulus().pow(exponent as u32)), roots.to_vec());
    newton(&ring, f, &mut roots, exponent.next_power_of_two().ilog2());
    let leading = f.coefficients()[f.degree()].clone();
    if needed <= word_exponent {
        let numerators = roots.iter().map(|&(root, _)| ring.symmetric(ring.mul(root, ring.reduce(&leading))));
        return numerators.for_each(|numerator| _ = divide(f, numerator.into(), leading.clone()));
    }
    // Most roots are small fractions, which a word already shows.
    let bound = (ring.modulus() / 2).isqrt() as i64;
    roots.retain(|&(root, _)| !ring.small_fraction(root, bound).is_some_and(|(n, d)| divide(f, n.into(), d.into())));
    if roots.is_empty() {
        return;
    }
    let (bits, leading) = (numerator_bits(f), f.coefficients()[f.degree()].clone());
    let slope = f.reduce(&ring).derivative(&ring);
    let restart = |&(root, _): &(u64, u64)| Some((root.into(), ring.inv(slope.evaluate(&root, &ring))?.into()));
    let mut roots: Vec<(Integer, Integer)> = roots.iter().filter_map(restart).collect();
    let mut ring = Residues::new(ring.modulus().into());
    while exponent < exponent_for(bits) {
        exponent = exponent_for(bits).min(2 * exponent);
        ring = Residues::new(Integer::from(field.modulus()).pow(exponent));
        newton(&ring, f, &mut roots, 1);
    }
    let numerators = roots.iter().map(|(root, _)| ring.symmetric(ring.mul(root, &leading)));
    numerators
        .filter(|numerator| numerator.bits() <= bits)
        .for_each(|numerator| _ = divide(f, numerator, leading.clone()));
}

/// Doubles so many times the precision of each root, which comes with the inverse slope to at least half of it.
fn newton<R: Ring>(ring: &R, f: &Poly<Integer>, roots: &mut [(R::Element, R::Element)], steps: u32) {
    let (f, two) = (f.map(|c| ring.integer(c), ring), ring.integer(&2.into()));
    let slope = f.derivative(ring);
    for (root, inverse) in roots {
        for _ in 0..steps {
            let value = f.evaluate(root, ring);
            *inverse = ring.mul(inverse, &ring.sub(&two, &ring.mul(inverse, &slope.evaluate(root, ring))));
            *root = ring.sub(root, &ring.mul(&value, inverse));
        }
    }
}
