//! The job's vector on parallel lines: sampling, and the common denominator along each line.

use super::progression::Progression;
use super::{Attempt, Failure, Job, PARALLEL_WORK, Probe};
use crate::arith::Zp;
use crate::arith::lanes::slices::{add_multiple, evaluate_many, invert_packs, mul_pointwise, scale};
use crate::arith::lanes::{Pack, WIDTH, flatten};
use crate::context::{Limit, checkpoint, enforce_limit, parallel_map, progress, threads};

/// The most points of one parallel task, which also share one inversion.
const BLOCK: usize = 16 * WIDTH;

/// Evaluates a job modulo one prime.
pub(super) struct Sampler<'a, J: Job> {
    pub(super) job: &'a J,
    pub(super) field: Zp,
    pub(super) probe: J::Probe<'a>,
    /// One more than the last variable.
    pub(super) width: usize,
    pub(super) points: usize,
}

impl<J: Job> Sampler<'_, J> {
    /// For each entry, its values over the first entry's at `count` points, given by `coordinate(point, variable)`.
    pub(super) fn sample(
        &mut self,
        count: usize,
        coordinate: impl Fn(usize, usize) -> u64 + Sync,
    ) -> Attempt<Vec<Vec<u64>>> {
        // Threads can share a probe only after its first evaluation.
        if self.points == 0 && count > 2 * WIDTH && self.repays_threads(count) && threads() > 1 {
            let mut entries = self.sample_evenly(WIDTH, &coordinate)?;
            append(&mut entries, self.sample_evenly(count - WIDTH, &|i, v| coordinate(WIDTH + i, v))?);
            return Ok(entries);
        }
        self.sample_evenly(count, &coordinate)
    }

    fn sample_evenly(
        &mut self,
        count: usize,
        coordinate: &(dyn Fn(usize, usize) -> u64 + Sync),
    ) -> Attempt<Vec<Vec<u64>>> {
        let blocks = count.div_ceil(BLOCK).next_multiple_of(self.workers(count)).max(1);
        self.sample_in_blocks(count, count.div_ceil(blocks).next_multiple_of(WIDTH).max(WIDTH), coordinate)
    }

    fn repays_threads(&self, count: usize) -> bool {
        count as u64 * self.job.cost() >= PARALLEL_WORK
    }

    /// The threads that share so many points.
    fn workers(&self, count: usize) -> usize {
        if self.points > 0 && self.repays_threads(count) { threads() } else { 1 }
    }

    /// The same on lines of `length` consecutive points in `x`, given by `coordinate(line, position, variable)`.
    pub(super) fn sample_lines(
        &mut self,
        x: usize,
        lines: usize,
        length: usize,
        coordinate: impl Fn(usize, usize, usize) -> u64 + Sync,
    ) -> Attempt<Vec<Vec<u64>>> {
        if self.job.walks_along() != Some(x) {
            return self.sample(lines * length, |i, v| coordinate(i / length, i % length, v));
        }
        // Each lane walks along one piece of a line. More pieces fill the lanes and threads, but each has to start.
        let (lanes, start) = (WIDTH * self.workers(lines * length), self.job.outputs());
        let time = |&pieces: &usize| (lines * pieces).div_ceil(lanes) * (length.div_ceil(pieces) + start);
        let pieces = (1..=lanes).min_by_key(time).unwrap_or(1);
        let steps = length.div_ceil(pieces);
        let walked =
            self.sample_in_blocks((lines * pieces).next_multiple_of(WIDTH) * steps, WIDTH * steps, &|i, v| {
                let piece = (i / (WIDTH * steps) * WIDTH + i % WIDTH).min(lines * pieces - 1);
                coordinate(piece / pieces, piece % pieces * steps + i / WIDTH % steps, v)
            })?;
        let place = |i: usize| {
            let (piece, step) = (i / length * pieces + i % length / steps, i % length % steps);
            (piece / WIDTH * steps + step) * WIDTH + piece % WIDTH
        };
        let places: Vec<usize> = (0..lines * length).map(place).collect();
        Ok(walked.into_iter().map(|entry| places.iter().map(|&i| entry[i]).collect()).collect())
    }

    fn sample_in_blocks(
        &mut self,
        count: usize,
        size: usize,
        coordinate: &(dyn Fn(usize, usize) -> u64 + Sync),
    ) -> Attempt<Vec<Vec<u64>>> {
        let (field, outputs, width) = (self.field, self.job.outputs(), self.width);
        enforce_limit(Limit::ResultBytes, (count as u64).saturating_mul(3 * 8 * outputs as u64));
        let block = |probe: &mut J::Probe<'_>, index: usize| -> Attempt<Vec<Vec<u64>>> {
            let range = index * size..count.min((index + 1) * size);
            let (mut point, mut vector) = (vec![Pack::ZERO; width], vec![Pack::ZERO; outputs]);
            let (mut entries, mut scales) = (Vec::new(), Vec::new());
            entries.resize_with(outputs, || Vec::with_capacity(range.len().next_multiple_of(WIDTH)));
            for first in range.clone().step_by(WIDTH) {
                checkpoint();
                for (variable, x) in point.iter_mut().enumerate() {
                    *x = Pack(std::array::from_fn(|lane| coordinate((first + lane).min(count - 1), variable)));
                }
                probe.evaluate(&point, &mut vector)?;
                entries.iter_mut().zip(&vector).for_each(|(entry, values)| entry.extend(values.0));
                scales.push(vector[0]);
            }
            invert_packs(&field, &mut scales).ok_or(Failure::Unlucky)?;
            for entry in &mut entries {
                mul_pointwise(&field, entry, flatten(&scales));
                entry.truncate(range.len());
            }
            Ok(entries)
        };
        let blocks = count.div_ceil(size);
        let parts: Attempt<Vec<_>> = if blocks > 1 && self.workers(count) > 1 {
            let probe = &self.probe;
            let task = |index| {
                progress("points", (index * size) as u64, Some(count as u64));
                block(&mut probe.clone(), index)
            };
            parallel_map(blocks, task).into_iter().collect()
        } else {
            (0..blocks).map(|index| block(&mut self.probe, index)).collect()
        };
        self.points += count;
        let mut parts = parts?.into_iter();
        let mut entries = parts.next().unwrap_or_default();
        parts.for_each(|part| append(&mut entries, part));
        Ok(entries)
    }
}

pub(super) fn append(entries: &mut [Vec<u64>], more: Vec<Vec<u64>>) {
    entries.iter_mut().zip(more).for_each(|(entry, more)| entry.extend(more));
}

/// The points to take on a line when these were too few.
pub(super) fn longer(length: usize) -> usize {
    enforce_limit(Limit::Degree, length as u64 / 2);
    (length + 1 + length / 2).next_multiple_of(WIDTH)
}

/// Rational functions along a line, of which only the common denominator is kept.
pub(super) struct Fraction {
    /// The denominator up to scale, at one node more than the highest degree of it and the numerators.
    pub(super) first_entry: Vec<u64>,
    /// The nodes that determine it, with one to spare.
    pub(super) length: usize,
}

/// For each run of `length` values at consecutive points, the rational function that takes them with a value to spare;
/// `None` if there are too few values.
pub(super) fn fractions(field: &Zp, length: usize, mut values: Vec<u64>) -> Vec<Option<Fraction>> {
    let line = Progression::new(field, 1, length);
    line.interpolate(&mut values);
    values.chunks(length).map(|interpolant| euclid(field, &line.nodes, line.master(), interpolant)).collect()
}

/// Stops Euclid's algorithm at the first quotient of degree above 1 (Khodadad and Monagan, Fast rational function
/// reconstruction, 2006). Rows are scaled rather than divided, because only the ratio matters.
fn euclid(field: &Zp, nodes: &[u64], master: &[u64], interpolant: &[u64]) -> Option<Fraction> {
    let trim = |poly: &mut Vec<u64>| while poly.pop_if(|c| *c == 0).is_some() {};
    let (mut r, mut s, mut u, mut v) = (master.to_vec(), interpolant.to_vec(), Vec::new(), vec![1]);
    trim(&mut s);
    while s.len() + v.len() > interpolant.len() {
        checkpoint();
        let &pivot = s.last()?;
        while r.len() >= s.len() {
            let (offset, factor) = (r.len() - s.len(), field.neg(*r.last()?));
            u.resize(u.len().max(offset + v.len()), 0);
            for (target, source) in [(&mut r, &s), (&mut u, &v)] {
                scale(field, target, pivot);
                add_multiple(field, &mut target[offset..], factor, source);
            }
            trim(&mut r);
        }
        (r, s, u, v) = (s, r, v, u);
    }
    (!s.is_empty() || v.len() == 1).then(|| Fraction {
        first_entry: evaluate_many(field, &v, &nodes[..s.len().max(v.len())]),
        length: s.len().max(1) + v.len(),
    })
}
