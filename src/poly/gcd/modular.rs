//! The gcd of sparse polynomials over a prime field.
//!
//! In several variables it is interpolated, as over Z, and proved by division. A small field has too few points for
//! that, and gets primitive remainder sequences (Brown 1971).

use super::Search;
use crate::arith::{Rng, Zp};
use crate::context::checkpoint;
use crate::poly::{MPoly, MultivariateZp, Poly};

/// The random points that are tried before remainder sequences take over.
const ATTEMPTS: usize = 8;
/// In a smaller field, interpolation points nearly always collide.
const INTERPOLATION_MODULUS: u64 = 64;

impl MPoly {
    /// The gcd of reduced polynomials, with the leading coefficient 1; `gcd(0, 0) = 0`.
    pub(crate) fn gcd_mod(&self, other: &Self, field: &Zp) -> Self {
        checkpoint();
        if self.is_zero() || other.is_zero() {
            return monic(if self.is_zero() { other } else { self }, field);
        }
        let lowest = [self, other].map(Self::monomial_content);
        let common: Vec<u32> = lowest[0].iter().zip(&lowest[1]).map(|(&e, &f)| e.min(f)).collect();
        let parts = [(self, 0), (other, 1)].map(|(f, i)| f.clone().map_exponents(|v, e| e - lowest[i][v]));
        let mut strides = vec![0; self.width().max(other.width())];
        parts.iter().for_each(|f| f.refine_strides(&mut strides));
        let [a, b] = parts.map(|f| f.map_exponents(|v, e| e / strides[v].max(1)));
        let gcd = match Self::sole_variable(&[&a, &b]) {
            _ if a.is_constant() || b.is_constant() => Self::one(),
            Some(v) => {
                let [a, b] = [a, b].map(|f| f.dense_image(v, &[]).reduce(field));
                Self::from_dense_mod(v, &a.gcd(&b, field))
            }
            None => in_several_variables(&a, &b, field),
        };
        gcd.map_exponents(|v, e| e * strides[v]).mul_term(&common, &1.into())
    }
}

fn gcd_of_all<'a>(polys: impl IntoIterator<Item = &'a MPoly>, field: &Zp) -> MPoly {
    let mut polys: Vec<&MPoly> = polys.into_iter().collect();
    polys.sort_by_key(|f| f.len());
    polys.into_iter().fold(MPoly::zero(), |gcd, f| if gcd.is_one() { gcd } else { gcd.gcd_mod(f, field) })
}

fn monic(f: &MPoly, field: &Zp) -> MPoly {
    let inverse = field.inv(field.reduce(f.leading_coefficient())).unwrap_or(0);
    f.map_coefficients(|c| field.mul(field.reduce(c), inverse).into())
}

fn in_several_variables(a: &MPoly, b: &MPoly, field: &Zp) -> MPoly {
    let without = |v: usize| gcd_of_all([a.parts_in(v), b.parts_in(v)].iter().flatten().map(|(_, part)| part), field);
    let width = a.width().max(b.width());
    if let Some(v) = (0..width).find(|&v| a.contains(v) != b.contains(v)) {
        return without(v);
    }
    let degrees = [a.degrees(width), b.degrees(width)];
    let mut search = Search { inputs: [a, b], degrees, rng: Rng::new(width as u64), next_prime: 0 };
    for _ in 0..ATTEMPTS {
        checkpoint();
        let sample = search.sample_in(*field);
        let Some(bounds) = search.degree_bounds(&sample) else { continue };
        if let Some(v) = a.variables().find(|&v| bounds[v] == 0) {
            return if bounds.iter().all(|&bound| bound == 0) { MPoly::one() } else { without(v) };
        }
        let main = (0..width).max_by_key(|&v| bounds[v]).unwrap_or(0);
        if field.modulus() >= INTERPOLATION_MODULUS
            && let Some(found) = search.rebuild(&sample, main, bounds[main], None, &bounds)
            && !found.is_constant()
            && let Some(a) = a.checked_div_mod(&found, field)
            && let Some(b) = b.checked_div_mod(&found, field)
        {
            let rest = if found.degrees(width) == bounds { MPoly::one() } else { a.gcd_mod(&b, field) };
            return monic(&(&found * &rest), field);
        }
    }
    by_remainders(a, b, field)
}

fn by_remainders(a: &MPoly, b: &MPoly, field: &Zp) -> MPoly {
    let main = a.variables().min_by_key(|&v| a.degree(v).min(b.degree(v))).unwrap_or(0);
    let ring = MultivariateZp(*field);
    let split = |f: Poly<MPoly>| {
        let content = gcd_of_all(f.coefficients(), field);
        let primitive = f.map(|c| c.checked_div_mod(&content, field).expect("the content divides"), &ring);
        (content, primitive)
    };
    let [(a_content, mut a), (b_content, mut b)] = [a, b].map(|f| split(f.to_univariate(main)));
    while !b.is_zero() {
        let remainder = split(a.pseudo_rem(&b, &ring)).1;
        (a, b) = (b, remainder);
    }
    let primitive = MPoly::from_coefficients_in(main, a.coefficients());
    monic(&(&primitive * &a_content.gcd_mod(&b_content, field)), field)
}
