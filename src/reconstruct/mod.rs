//! The reconstruction engine: from values at points modulo primes to an exact vector of polynomials.
//!
//! A [`Job`] gives a vector of rational functions up to scale, eight points at a time. An image is that vector
//! modulo one prime, as coprime polynomials; it depends only on the job and the prime's index. The collector takes
//! images in any order, and the driver here asks for more until the caller accepts a candidate.

mod berlekamp_massey;
mod collector;
mod driven;
mod identity;
mod image;
mod line;
mod packed;
mod progression;
mod quickest;
mod strategy;
#[cfg(test)]
mod tests;
mod vandermonde;

use collector::Collector;
pub(crate) use identity::{Product, sum_is_zero};
pub(crate) use packed::{PackedPolys, PackedTerms, PackedValues};
pub(crate) use quickest::quickest_entries;
pub(crate) use strategy::Strategy;
pub(crate) use vandermonde::Vandermonde;

use crate::arith::Zp;
use crate::arith::lanes::Pack;
use crate::context::{Error, Result, parallel_map, progress, threads, trace};
use crate::poly::MPoly;

/// Work of fewer modular multiplications than this stays on the calling thread.
pub(crate) const PARALLEL_WORK: u64 = 300_000;
/// This many primes in a row without news point to a fault, not to bad luck.
const MAX_IDLE_PRIMES: usize = 2_000;

/// A question whose answer is a vector of rational functions, up to scale, with a non-zero first entry.
pub(crate) trait Job: Sync {
    type Probe<'a>: Probe
    where
        Self: 'a;

    /// The variables that the answer may contain.
    fn variables(&self) -> &[usize];
    /// The length of the vector.
    fn outputs(&self) -> usize;
    /// About how many multiplications one point takes.
    fn cost(&self) -> u64;
    /// The job modulo a prime.
    fn probe(&self, field: Zp) -> Attempt<Self::Probe<'_>>;

    /// How to interpolate. Every choice gives the same answer.
    fn strategy(&self) -> Strategy {
        Strategy::default()
    }

    /// A variable in which the point after the last one is cheap for a probe, and any other costs about as many of
    /// those as there are outputs. Most points lie on lines in the last of the variables, so it should be that one.
    fn walks_along(&self) -> Option<usize> {
        None
    }
}

/// A job modulo one prime. It is cloned for other threads only after its first evaluation.
pub(crate) trait Probe: Clone + Sync {
    /// Writes the vector at eight points, each up to its own scale. `point` is indexed by variable.
    fn evaluate(&mut self, point: &[Pack], vector: &mut [Pack]) -> Attempt<()>;

    /// What the evaluations found besides values, such as pivots. An unlucky prime must give a smaller shape.
    fn shape(&self) -> Vec<i64> {
        Vec::new()
    }
}

/// Why there is no image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// Something vanished by accident at this prime or at one of its points.
    Unlucky,
    /// This point proves that the job has no answer.
    Refuted,
}

pub(crate) type Attempt<T> = std::result::Result<T, Failure>;

/// Offers candidates to `accept` until it takes one; `None` if the job is refuted.
///
/// A candidate is primitive over Z and its first entry has a positive leading coefficient. It comes with its probes'
/// shape. It is a guess from finitely many values, so `accept` must check it.
pub(crate) fn reconstruct<T>(
    job: &impl Job,
    accept: impl FnMut(&[MPoly], &[i64]) -> Result<Option<T>>,
) -> Result<Option<T>> {
    Ok(reconstruct_keeping(job, accept)?.map(|(answer, _)| answer))
}

/// As [`reconstruct`], with the candidate that was taken.
pub(crate) fn reconstruct_keeping<T>(
    job: &impl Job,
    mut accept: impl FnMut(&[MPoly], &[i64]) -> Result<Option<T>>,
) -> Result<Option<(T, Vec<MPoly>)>> {
    let mut collector = Collector::default();
    let (mut next, mut idle, mut points, mut batch) = (0, 0, 0, 1);
    let (mut rejected, fingerprint) = (None, driven::identify(job));
    while idle < MAX_IDLE_PRIMES {
        let hint = collector.hint();
        let images = parallel_map(batch, |i| {
            progress("primes", (next + i) as u64, None);
            driven::image(fingerprint, next + i, &|index| image::image(job, index, hint))
        });
        for (i, image) in images.into_iter().enumerate() {
            match image {
                Ok(image) => {
                    trace(2, || format!("prime {}: {} points", image.field.modulus(), image.points));
                    points += image.points;
                    collector.add(image);
                }
                Err(Failure::Unlucky) => trace(2, || format!("prime number {} is unlucky", next + i + 1)),
                Err(Failure::Refuted) => return Ok(None),
            }
        }
        (next, idle) = (next + batch, idle + batch);
        match collector.candidate() {
            None if collector.is_empty() => {}
            None => idle = 0,
            Some(candidate) if rejected.as_ref() == Some(&candidate) => {}
            Some(candidate) => {
                trace(1, || format!("candidate from {next} prime(s) and {points} points"));
                if let Some(answer) = accept(&candidate, collector.shape())? {
                    return Ok(Some((answer, candidate)));
                }
                (rejected, idle) = (Some(candidate), 0);
            }
        }
        // Batches grow with the count, so that the failed attempts cost no more than the images.
        let large = (points / next) as u64 * job.cost() * (1 + next as u64 / 8) >= PARALLEL_WORK;
        let workers = if large { threads() } else { 1 };
        batch = (1 + next / 16).next_multiple_of(workers);
    }
    Err(Error::Internal("the modular images give no answer that passes its check".into()))
}
