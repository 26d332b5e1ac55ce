//! The gcd of sparse polynomials over a prime field.
//!
//! A small field has too few points for interpolation, so several variables are treated by primitive remainder
//! sequences (Brown 1971), after univariate images have been tried as a proof that a variable is absent from the gcd.

use super::{MPoly, exponent};
use crate::arith::{Rng, Zp};
use crate::context::{Limit, checkpoint, enforce_limit};
use crate::poly::{MultivariateZp, Poly, SparseMethod};

/// The images that are tried for one variable.
const IMAGES: usize = 3;

impl MPoly {
    /// The gcd of reduced polynomials, with the leading coefficient 1; `gcd(0, 0) = 0`.
    pub(crate) fn gcd_mod(&self, other: &Self, field: &Zp) -> Self {
        checkpoint();
        if self.is_zero() || other.is_zero() {
            let any = if self.is_zero() { other } else { self };
            let inverse = field.inv(field.reduce(any.leading_coefficient())).unwrap_or(0);
            return any.scale(&inverse.into()).reduce(field);
        }
        let lowest = [self, other].map(Self::monomial_content);
        let common: Vec<u32> = lowest[0].iter().zip(&lowest[1]).map(|(&e, &f)| e.min(f)).collect();
        let parts = [(self, 0), (other, 1)].map(|(f, i)| f.clone().map_exponents(|v, e| e - lowest[i][v]));
        let mut strides = vec![0; self.width.max(other.width)];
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

/// True only if the gcd is free of the variable: images that keep their degrees in it are coprime.
fn is_absent(a: &MPoly, b: &MPoly, variable: usize, field: &Zp, rng: &mut Rng) -> bool {
    (0..IMAGES).any(|_| {
        let mut point: Vec<u64> = (0..a.width.max(b.width)).map(|_| rng.below(field.modulus())).collect();
        point[variable] = 1;
        let image = |f: &MPoly| {
            enforce_limit(Limit::Degree, f.degree(variable).into());
            let mut sums = vec![0; f.degree(variable) as usize + 1];
            for ((monomial, _), value) in f.terms().zip(f.term_values(field, &point)) {
                let sum = &mut sums[exponent(monomial, variable) as usize];
                *sum = field.add(*sum, value);
            }
            (sums.last() != Some(&0)).then(|| Poly::new(sums, field))
        };
        image(a).zip(image(b)).is_some_and(|(a, b)| a.gcd(&b, field).is_constant())
    })
}

fn in_several_variables(a: &MPoly, b: &MPoly, field: &Zp) -> MPoly {
    let mut variables: Vec<usize> = (0..a.width.max(b.width)).filter(|&v| a.contains(v) || b.contains(v)).collect();
    variables.sort_by_cached_key(|&v| a.degree(v).min(b.degree(v)));
    let mut rng = Rng::new(a.len() as u64);
    if let Some(&v) =
        variables.iter().find(|&&v| !a.contains(v) || !b.contains(v) || is_absent(a, b, v, field, &mut rng))
    {
        return gcd_of_all([a.parts_in(v), b.parts_in(v)].iter().flatten().map(|(_, part)| part), field);
    }
    let (main, ring) = (variables[0], MultivariateZp(*field));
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
    primitive.mul_mod(&a_content.gcd_mod(&b_content, field), SparseMethod::Auto, field).gcd_mod(&MPoly::zero(), field)
}
