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
        let (slope, mut roots) = (image.derivative(&field), modular::roots(&field, &image));
        let count = roots.len();
        roots.retain(|root| slope.evaluate(root, &field) != 0);
        for candidate in lift_roots(&f, &field, &roots) {
            if let Some(quotient) = f.checked_div(&candidate, &Integers) {
                f = quotient;
                linear.push(candidate);
            }
        }
        if roots.len() == count {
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

/// For each simple root modulo the prime, the only linear factor of `f` that can have it.
fn lift_roots(f: &Poly<Integer>, field: &Zp, roots: &[u64]) -> Vec<Poly<Integer>> {
    if roots.is_empty() {
        return Vec::new();
    }
    // The leading coefficient times a rational root is an integer of at most this many bits.
    let leading = &f.coefficients()[f.degree()];
    let bits = leading.bits() + f.root_bound_bits().min(f.coefficients()[0].bits());
    let exponent = ((bits + 2) as f64 / (field.modulus() as f64).log2()).ceil() as u64;
    let (modulus, slope) = (Integer::from(field.modulus()).pow(exponent), f.reduce(field).derivative(field));
    let start = |root: &u64| (*root, field.inv(slope.evaluate(root, field)).expect("the root is simple"));
    let numerators: Vec<Integer> = match modulus.to_i64() {
        Some(modulus) => {
            let ring = Zp::new(modulus as u64);
            let lifted = newton(&ring, f, roots.iter().map(start), exponent);
            lifted.into_iter().map(|x| ring.symmetric(x).into()).collect()
        }
        None => {
            let ring = Residues::new(modulus);
            let starts = roots.iter().map(start).map(|(root, inverse)| (root.into(), inverse.into()));
            newton(&ring, f, starts, exponent).into_iter().map(|x| ring.symmetric(x)).collect()
        }
    };
    let plausible = numerators.into_iter().filter(|numerator| numerator.bits() <= bits);
    plausible.map(|numerator| Poly::new(vec![-numerator, leading.clone()], &Integers).split_content().1).collect()
}

/// The leading coefficient times each root modulo `p^exponent`, from the root and the inverse slope modulo `p`.
fn newton<R: Ring>(
    ring: &R,
    f: &Poly<Integer>,
    starts: impl Iterator<Item = (R::Element, R::Element)>,
    exponent: u64,
) -> Vec<R::Element> {
    let (f, two) = (f.map(|c| ring.integer(c), ring), ring.integer(&2.into()));
    let (slope, leading) = (f.derivative(ring), f.coefficient(f.degree(), ring));
    let lift = |(mut root, mut inverse): (R::Element, R::Element)| {
        for step in 0..exponent.next_power_of_two().ilog2() {
            if step > 0 {
                inverse = ring.mul(&inverse, &ring.sub(&two, &ring.mul(&inverse, &slope.evaluate(&root, ring))));
            }
            let value = f.evaluate(&root, ring);
            if ring.is_zero(&value) {
                break;
            }
            root = ring.sub(&root, &ring.mul(&value, &inverse));
        }
        ring.mul(&root, &leading)
    };
    starts.map(lift).collect()
}
