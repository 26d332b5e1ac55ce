//! Fractions from their residues: Monagan, Maximal quotient rational reconstruction (2004).

use super::lehmer::Remainders;
use super::{Crt, Integer};
use crate::context::{checkpoint_before, paced, parallel_map};

/// A fraction is believed when it is shorter than the modulus by this many bits.
const MARGIN_BITS: u64 = 20;
/// Entries are combined ahead in runs, which are wasted if the denominator grows; so runs start short and double.
const LONGEST_RUN: usize = 4096;
/// Neighbours share cache lines, so a thread takes this many.
const TASK_LENGTH: usize = 16;
/// From this many products of words, a run is shared between threads.
const PARALLEL_PRODUCTS: usize = 100_000;

/// The numerators and positive common denominator of the vector whose `i`-th entry has the residues `residues(i)`.
///
/// Each entry is first multiplied by the denominator found so far, so a vector with one denominator needs little
/// more than the bits of its largest numerator. The result is only a candidate, which the caller must check.
pub(crate) fn reconstruct_vector<R: Iterator<Item = u64>>(
    crt: &Crt,
    length: usize,
    residues: impl Fn(usize) -> R + Sync,
) -> Option<(Vec<Integer>, Integer)> {
    let (mut numerators, mut denominator) = (Vec::with_capacity(length), Integer::ONE);
    let mut scale = crt.residues(&denominator);
    let (mut growth, mut run) = (Vec::new(), 1);
    while numerators.len() < length {
        let (start, end) = (numerators.len(), length.min(numerators.len() + run));
        let value = |i| {
            checkpoint_before(scale.len() * scale.len());
            crt.combine(crt.fields().zip(&scale).zip(residues(i)).map(|((field, &s), r)| field.mul(s, r)))
        };
        let mut ahead = Vec::new().into_iter().flatten();
        if (end - start) * scale.len() * (scale.len() + 64) >= PARALLEL_PRODUCTS {
            let task = |t: usize| (start + t * TASK_LENGTH..end).take(TASK_LENGTH).map(value).collect::<Vec<_>>();
            ahead = parallel_map((end - start).div_ceil(TASK_LENGTH), task).into_iter().flatten();
        }
        run = LONGEST_RUN.min(2 * run);
        for i in paced(start..end) {
            let (numerator, extra) = reconstruct_fraction(ahead.next().unwrap_or_else(|| value(i)), crt.modulus())?;
            numerators.push(numerator);
            if !extra.is_one() {
                denominator *= &extra;
                (scale, run) = (crt.residues(&denominator), 1);
                growth.push((i, extra));
                break;
            }
        }
    }
    let mut missing = Integer::ONE;
    for (i, numerator) in numerators.iter_mut().enumerate().rev() {
        if !missing.is_one() {
            *numerator *= &missing;
        }
        if let Some((_, extra)) = growth.pop_if(|(at, _)| *at == i) {
            missing *= extra;
        }
    }
    Some((numerators, denominator))
}

/// The fraction at the first large quotient of Euclid's algorithm on the modulus and the residue.
fn reconstruct_fraction(residue: Integer, modulus: &Integer) -> Option<(Integer, Integer)> {
    // Long remainder sequences have more quotients that are large by chance.
    let room = modulus.bits().checked_sub(MARGIN_BITS + u64::from(modulus.bits().ilog2()))?;
    if residue.bits() < room {
        return Some((residue, Integer::ONE));
    }
    let mut remainders = Remainders::new(modulus, &residue);
    loop {
        match remainders.bits() {
            (0, _) => return None,
            (above, below) if above + below <= room => return Some(remainders.fraction()),
            _ => remainders.advance(&[], 1 << MARGIN_BITS),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Rational, Rng, Zp, prime};

    #[test]
    fn threads_recover_a_long_vector_whose_denominator_grows_late() {
        let (mut rng, mut context) = (Rng::new(5), crate::context::Context::new());
        let crt = Crt::new(&Vec::from_iter((0..30).map(prime)));
        let entry = |i: usize| Rational::new(rng.edgy_integer(1200), (1 + i / 700).into());
        let vector: Vec<_> = (0..2200).map(entry).collect();
        let residues = |i: usize| Vec::from_iter(crt.fields().map(|f| f.reduce_rational(&vector[i]).unwrap()));
        context.set_threads(2).unwrap();
        let found = context.run(|| Ok(reconstruct_vector(&crt, vector.len(), |i| residues(i).into_iter())));
        let (numerators, common) = found.unwrap().unwrap();
        assert!(numerators.into_iter().zip(&vector).all(|(n, x)| n * x.denom() == x.numer() * &common));
    }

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
