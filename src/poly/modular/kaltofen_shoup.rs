//! Distinct-degree factoring by baby steps and giant steps (Kaltofen and Shoup, Subquadratic-time factoring of
//! polynomials over finite fields, 1998).

use super::quotient_ring::QuotientRing;
use crate::arith::Zp;
use crate::poly::Poly;

/// For each degree that occurs, the product of the irreducible factors of that degree of a monic square-free `f`.
pub(crate) fn distinct_degree_factors(field: &Zp, f: &Poly<u64>) -> Vec<(Poly<u64>, usize)> {
    if f.degree() <= 1 {
        return vec![(f.clone(), 1)];
    }
    let (ring, stride) = (QuotientRing::new(field, f), (f.degree() / 2).isqrt());
    // x^(p^i) for i < stride, and then for the multiples of the stride.
    let (mut babies, mut giant) = (vec![Poly::monomial(1, field)], ring.frobenius());
    let few_squarings = 2 * field.modulus().ilog2() as usize <= (f.degree() / stride).isqrt();
    let frobenius = (stride > 1 && !few_squarings).then(|| ring.substitution(&giant, stride));
    while babies.len() < stride {
        let next = frobenius.as_ref().map_or_else(|| ring.pow(&giant, field.modulus()), |x| ring.compose(&giant, x));
        babies.push(std::mem::replace(&mut giant, next));
    }
    let (mut products, mut rest, mut leap) = (Vec::new(), f.clone(), None);
    // No factor of the rest has a degree up to `done`.
    let mut done = 0;
    while rest.degree() >= 2 * (done + 1) {
        if done > 0 {
            let leap = leap.get_or_insert_with(|| ring.substitution(&giant, stride));
            giant = ring.compose(&giant, leap);
        }
        let differences: Vec<Poly<u64>> = babies.iter().rev().map(|baby| giant.sub(baby, field)).collect();
        let mut found = rest.gcd(&differences.iter().fold(Poly::one(field), |all, d| ring.mul(&all, d)), field);
        if !found.is_constant() {
            rest = rest.exact_div(&found, field);
        }
        for (difference, degree) in differences.iter().zip(done + 1..) {
            if found.degree() < 2 * degree {
                break;
            }
            let product = found.gcd(difference, field);
            if !product.is_constant() {
                found = found.exact_div(&product, field);
                products.push((product, degree));
            }
        }
        let degree = found.degree();
        products.extend((degree > 0).then_some((found, degree)));
        done += stride;
    }
    let degree = rest.degree();
    products.extend((degree > 0).then_some((rest, degree)));
    products
}
