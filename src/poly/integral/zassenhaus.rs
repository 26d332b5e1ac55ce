//! Recombination of modular factors by trying subsets (Zassenhaus, On Hensel factorization I, 1969).

use super::Integers;
use super::hensel::{Lifting, Residues};
use crate::arith::Integer;
use crate::context::checkpoint;
use crate::poly::{Poly, Ring};

/// A modulus above `2^this` determines `lc(f) g / lc(g)` for any factor `g` of `f` of at most this degree
/// (Mignotte, An inequality about factors of polynomials, 1974).
pub(super) fn factor_bits(f: &Poly<Integer>, degree: usize) -> u64 {
    f.height_bits() + u64::from(f.len().ilog2()) / 2 + degree as u64 + 2
}

/// The factor of `f` that is the product of these modular factors, and the quotient, if the modulus shows one.
pub(super) fn try_product<'a>(
    f: &Poly<Integer>,
    ring: &Residues,
    factors: impl Iterator<Item = &'a Poly<Integer>> + Clone,
) -> Option<(Poly<Integer>, Poly<Integer>)> {
    let (leading, constant) = (f.leading()?, &f.coefficients()[0]);
    let trailing = factors.clone().fold(ring.integer(leading), |product, g| ring.mul(&product, &g.coefficients()[0]));
    (leading * constant).checked_div(&ring.symmetric(trailing))?;
    let product = Poly::product(factors.cloned(), ring);
    let candidate = product.map(|c| ring.symmetric(ring.mul(c, leading)), &Integers).split_content().1;
    f.checked_div(&candidate, &Integers).map(|quotient| (candidate, quotient))
}

/// The irreducible factors of the lifted polynomial `f`. Only the `possible` degrees are tried.
pub(super) fn recombine(f: &Poly<Integer>, lifting: &mut Lifting, possible: &[bool]) -> Vec<Poly<Integer>> {
    lifting.lift_beyond(factor_bits(f, f.degree() / 2));
    let (ring, mut unused) = (lifting.ring(), Vec::from_iter(lifting.factors()));
    let (mut rest, mut factors, mut subset) = (f.clone(), Vec::new(), vec![0]);
    // The precision suffices for half the degree, so a subset above that is tested through its complement.
    while 2 * subset.len() <= unused.len() {
        checkpoint();
        let degree: usize = subset.iter().map(|&i| unused[i].degree()).sum();
        let small = 2 * degree <= rest.degree();
        let chosen = (0..unused.len()).filter(|i| subset.contains(i) == small).map(|i| unused[i]);
        if let Some((found, quotient)) = possible[degree].then(|| try_product(&rest, &ring, chosen)).flatten() {
            let (factor, others) = if small { (found, quotient) } else { (quotient, found) };
            factors.push(factor);
            rest = others;
            subset.iter().rev().for_each(|&i| _ = unused.remove(i));
            subset = (0..subset.len()).collect();
        } else if let Some(place) = (0..subset.len()).rfind(|&k| subset[k] + subset.len() - k < unused.len()) {
            let start = subset[place] + 1;
            subset[place..].iter_mut().zip(start..).for_each(|(slot, i)| *slot = i);
        } else {
            subset = (0..=subset.len()).collect();
        }
    }
    factors.push(rest);
    factors
}
