//! Factoring in `Z[x]`: rational roots first, then factors modulo a small prime, lifted and recombined.

use super::hensel::Lifting;
use super::roots::split_linear_factors;
use super::{Integers, enforce_dense_size, van_hoeij, zassenhaus};
use crate::arith::{Integer, Zp, is_prime};
use crate::context::checkpoint;
use crate::poly::Poly;
use crate::poly::modular::{distinct_degree_factors, equal_degree_factors};

/// The primes whose degree patterns are compared.
const PRIMES_TRIED: usize = 3;
/// With more modular factors than this, lattice reduction is faster than trying subsets.
const MOST_FOR_SUBSETS: usize = 10;

impl Poly<Integer> {
    /// The signed content and the irreducible factors over Q, each primitive with a positive leading coefficient, by
    /// degree and then by coefficients. The zero polynomial gives 0 and no factors.
    pub(crate) fn factor(&self) -> (Integer, Vec<(Self, u32)>) {
        let valuation = self.valuation(&Integers);
        let (content, primitive) = self.div_x_power(valuation).split_content();
        let mut factors = Vec::from_iter((valuation > 0).then(|| (Self::monomial(1, &Integers), valuation as u32)));
        for (part, multiplicity) in primitive.square_free(&Integers) {
            factors.extend(square_free_factors(part).into_iter().map(|factor| (factor, multiplicity)));
        }
        factors.sort_by(|(f, _), (g, _)| (f.len(), f).cmp(&(g.len(), g)));
        (content, factors)
    }
}

/// For `f = g(x^k)`, factors `g` and puts the prime factors of `k` back one at a time, which keeps degrees low.
fn square_free_factors(f: Poly<Integer>) -> Vec<Poly<Integer>> {
    let mut stride = f.stride(&Integers);
    let mut factors = irreducible_factors(f.deflate(stride));
    while let Some(step) = (2..=stride).find(|&step| stride.is_multiple_of(step)) {
        factors = factors.into_iter().flat_map(|g| inflated_factors(g, step)).collect();
        stride /= step;
    }
    factors
}

/// The irreducible factors of `g(x^p)`, for an irreducible `g` and a prime `p`.
fn inflated_factors(g: Poly<Integer>, p: usize) -> Vec<Poly<Integer>> {
    let inflated = g.inflate(p, &Integers);
    if !is_cyclotomic(&g) {
        return irreducible_factors(inflated);
    }
    // Phi_m(x^p) is Phi_mp if p divides m, and otherwise Phi_m * Phi_mp.
    inflated.checked_div(&g, &Integers).map_or_else(|| vec![inflated.clone()], |quotient| vec![g, quotient])
}

/// Whether the roots of an irreducible polynomial are roots of unity (Bradford and Davenport, Effective tests for
/// cyclotomic polynomials, 1989). The order is odd exactly when squaring permutes the roots; an order that is twice
/// an odd number becomes odd under `x -> -x`; and a multiple of 4 is halved under `x^2 -> x`.
fn is_cyclotomic(g: &Poly<Integer>) -> bool {
    if g.is_constant() || !g.coefficients()[0].abs().is_one() || !g.leading().is_some_and(Integer::is_one) {
        return false;
    }
    let g = g.deflate(1 << g.stride(&Integers).trailing_zeros());
    let reflected = g.coefficients().iter().enumerate().map(|(i, c)| if i % 2 == 1 { -c } else { c.clone() });
    let has_odd_order = |f: &Poly<Integer>| f.inflate(2, &Integers).checked_div(f, &Integers).is_some();
    has_odd_order(&g) || has_odd_order(&Poly::new(reflected.collect(), &Integers))
}

fn irreducible_factors(f: Poly<Integer>) -> Vec<Poly<Integer>> {
    let (mut factors, rest) = split_linear_factors(f);
    match rest.degree() {
        0 => {}
        1..=3 => factors.push(rest),
        _ => factors.extend(nonlinear_factors(rest)),
    }
    factors
}

/// The irreducible factors of a square-free `f` without rational roots.
fn nonlinear_factors(f: Poly<Integer>) -> Vec<Poly<Integer>> {
    let degree = f.degree();
    // The lifted factors and their Bezout multipliers have coefficients up to Mignotte's bound.
    enforce_dense_size(2 * degree as u64, degree as u64 + f.height_bits());
    let mut possible: Vec<bool> = (0..=degree).map(|d| d != 1 && d != degree - 1).collect();
    let images = (3..).filter(|&p| is_prime(p)).map(Zp::new).filter_map(|field| {
        checkpoint();
        let image = f.reduce(&field).monic(&field);
        (image.len() == f.len() && image.gcd(&image.derivative(&field), &field).is_constant()).then_some((field, image))
    });
    let mut patterns = Vec::new();
    for (field, image) in images.take(PRIMES_TRIED) {
        let products = distinct_degree_factors(&field, &image);
        let degrees: Vec<usize> = products.iter().flat_map(|(g, d)| std::iter::repeat_n(*d, g.degree() / d)).collect();
        // The degree of a factor is a sum of modular degrees for every prime (Musser 1978).
        let mut sums = vec![false; degree + 1];
        sums[0] = true;
        degrees.iter().for_each(|&d| (d..=degree).rev().for_each(|sum| sums[sum] |= sums[sum - d]));
        possible.iter_mut().zip(sums).for_each(|(possible, is_sum)| *possible &= is_sum);
        if !possible[1..degree].contains(&true) {
            return vec![f.clone()];
        }
        patterns.push((degrees.len(), field, products));
    }
    let (_, field, products) = patterns.into_iter().min_by_key(|&(count, ..)| count).expect("a prime was tried");
    let modular = products.into_iter().flat_map(|(product, d)| equal_degree_factors(&field, product, d)).collect();
    let mut lifting = Lifting::new(&f, &field, modular);
    if lifting.factors().len() <= MOST_FOR_SUBSETS {
        zassenhaus::recombine(&f, &mut lifting, &possible)
    } else {
        van_hoeij::recombine(&f, &mut lifting)
    }
}
