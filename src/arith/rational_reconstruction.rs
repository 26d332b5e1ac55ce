//! Fractions from their residues: Monagan, Maximal quotient rational reconstruction (2004).

use num_integer::Integer as _;

use super::{Crt, Integer, lehmer};
use crate::context::checkpoint;

/// A fraction is believed when it is shorter than the modulus by this many bits.
const MARGIN_BITS: u64 = 20;

/// The numerators and positive common denominator of the vector whose `i`-th entry has the residues `residues(i)`.
///
/// Each entry is first multiplied by the denominator found so far, so a vector with one denominator needs little
/// more than the bits of its largest numerator. The result is only a candidate, which the caller must check.
pub(crate) fn reconstruct_vector<R: Iterator<Item = u64>>(
    crt: &Crt,
    length: usize,
    residues: impl Fn(usize) -> R,
) -> Option<(Vec<Integer>, Integer)> {
    let (mut numerators, mut denominator) = (Vec::with_capacity(length), Integer::ONE);
    let mut scale = crt.residues(&denominator);
    let mut growth = Vec::new();
    for i in 0..length {
        checkpoint();
        let value = crt.combine(crt.fields().zip(&scale).zip(residues(i)).map(|((field, &s), r)| field.mul(s, r)));
        let (numerator, extra) = reconstruct_fraction(value, crt.modulus())?;
        if !extra.is_one() {
            denominator *= &extra;
            scale = crt.residues(&denominator);
            growth.push((i, extra));
        }
        numerators.push(numerator);
    }
    let mut missing = Integer::ONE;
    for (i, numerator) in numerators.iter_mut().enumerate().rev() {
        *numerator *= &missing;
        if let Some((_, extra)) = growth.pop_if(|(at, _)| *at == i) {
            missing *= extra;
        }
    }
    Some((numerators, denominator))
}

/// The fraction at the first large quotient of Euclid's algorithm on the modulus and the residue.
fn reconstruct_fraction(residue: Integer, modulus: &Integer) -> Option<(Integer, Integer)> {
    let sign = Integer::from(if residue.is_negative() { -1 } else { 1 });
    let (mut r, mut s, mut u, mut v) = (modulus.clone(), residue.abs(), Integer::ZERO, sign);
    // Long remainder sequences have more quotients that are large by chance.
    let margin = MARGIN_BITS + u64::from(modulus.bits().ilog2());
    while s.bits() + v.bits() + margin > modulus.bits() {
        if s.is_zero() {
            return None;
        }
        let shift = r.bits().saturating_sub(lehmer::WINDOW);
        let leading = |x: &Integer| (x >> shift).to_i64().expect("the window fits a word");
        let [a, b, c, d] = lehmer::steps(leading(&r), leading(&s), 1 << MARGIN_BITS).map(Integer::from);
        if b.is_zero() {
            let (q, remainder) = r.div_rem(&s);
            (r, s, u, v) = (s, remainder, v.clone(), u - q * v);
        } else {
            (r, s, u, v) = (&a * &r + &b * &s, &c * &r + &d * &s, a * &u + b * &v, c * &u + d * &v);
        }
    }
    (!s.is_zero() || v.is_one()).then(|| if v.is_negative() { (-s, -v) } else { (s, v) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Rational, Rng, Zp, prime};

    #[test]
    fn recovers_unbalanced_fractions_and_refuses_noise() {
        let mut rng = Rng::new(4);
        let fields: Vec<Zp> = (0..8).map(prime).collect();
        let crt = Crt::new(&fields);
        for _ in 0..200 {
            let denominator = rng.edgy_integer(60).abs() + Integer::ONE;
            let vector: Vec<_> = (0..4).map(|_| Rational::new(rng.edgy_integer(290), denominator.clone())).collect();
            let residues = |i: usize| fields.iter().map(|f| f.reduce_rational(&vector[i]).unwrap()).collect::<Vec<_>>();
            let (numerators, common) = reconstruct_vector(&crt, 4, |i| residues(i).into_iter()).unwrap();
            assert!(numerators.into_iter().map(|n| Rational::new(n, common.clone())).eq(vector.iter().cloned()));
            let noise: Vec<u64> = fields.iter().map(|f| rng.below(f.modulus())).collect();
            assert_eq!(reconstruct_vector(&crt, 1, |_| noise.iter().copied()), None);
        }
    }
}
