//! Equal-degree factoring (Cantor and Zassenhaus 1981), with the trace map of von zur Gathen and Shoup (1992).

use super::quotient_ring::QuotientRing;
use crate::arith::lanes::slices;
use crate::arith::{Rng, Zp};
use crate::poly::Poly;

/// Up to this prime, trying every element finds roots faster than splitting does.
const SEARCH_PRIME: u64 = 1 << 12;

/// The irreducible factors of a monic square-free `f`, all of which have this degree.
pub(crate) fn equal_degree_factors(field: &Zp, f: Poly<u64>, degree: usize) -> Vec<Poly<u64>> {
    if f.degree() == degree {
        return vec![f];
    }
    if degree == 1 && field.modulus() <= SEARCH_PRIME {
        return roots(field, &f).into_iter().map(|root| Poly::new(vec![field.neg(root), 1], field)).collect();
    }
    let (mut rng, p, ring) = (Rng::new(f.len() as u64), field.modulus(), QuotientRing::new(field, &f));
    let frobenius = (degree > 1).then(|| ring.substitution(&ring.frobenius(), degree));
    let (mut factors, mut unsplit) = (Vec::new(), vec![f.clone()]);
    while !unsplit.is_empty() {
        // The trace is a constant modulo each factor.
        let mut trace = Poly::monomial(1, field);
        if let Some(frobenius) = &frobenius {
            let element = Poly::new((0..f.degree()).map(|_| rng.below(p)).collect(), field);
            trace = (1..degree).fold(element.clone(), |sum, _| ring.compose(&sum, frobenius).add(&element, field));
        }
        let mut pending: Vec<_> = unsplit.drain(..).map(|g| (trace.rem(&g, field), g)).collect();
        while let Some((trace, g)) = pending.pop() {
            if g.degree() == degree {
                factors.push(g);
            } else if trace.is_constant() {
                unsplit.push(g);
            } else {
                let shifted = trace.add(&Poly::constant(rng.below(p), field), field);
                let character = QuotientRing::new(field, &g).pow(&shifted, p / 2);
                let part = g.gcd(&character.sub(&Poly::one(field), field), field);
                let parts = [g.exact_div(&part, field), part].into_iter().filter(|part| !part.is_constant());
                pending.extend(parts.map(|part| (trace.rem(&part, field), part)));
            }
        }
    }
    factors
}

/// The distinct roots of a polynomial that is not constant.
pub(crate) fn roots(field: &Zp, f: &Poly<u64>) -> Vec<u64> {
    if field.modulus() <= SEARCH_PRIME {
        let mut points: Vec<u64> = (0..field.modulus()).collect();
        let values = slices::evaluate_many(field, f.coefficients(), &points);
        points.retain(|&x| values[x as usize] == 0);
        return points;
    }
    let f = f.monic(field);
    let linear = f.gcd(&QuotientRing::new(field, &f).frobenius().sub(&Poly::monomial(1, field), field), field);
    if linear.is_constant() {
        return Vec::new();
    }
    equal_degree_factors(field, linear, 1).iter().map(|factor| field.neg(factor.coefficients()[0])).collect()
}
