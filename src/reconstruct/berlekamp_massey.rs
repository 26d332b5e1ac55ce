//! Vector rational function reconstruction: the common denominator of all entries at once.
//!
//! One entry of degree `d` takes `2d` points. `k` entries with one denominator take about `d + d/k` (Olesh and
//! Storjohann, The vector rational function reconstruction problem, 2006), and never more than `2d`. The denominator is
//! the shortest recurrence that the entries' syndromes share (Feng and Tzeng 1991). Eight entries fill the lanes.

use super::line::Fraction;
use super::{Attempt, Failure};
use crate::arith::Zp;
use crate::arith::lanes::slices::{add_multiple, evaluate_many, mul_pointwise, scale};
use crate::arith::lanes::{Lanes, Pack, SUM_CAPACITY, WIDTH, vectorized};
use crate::context::checkpoint;

/// As [`super::line::fractions`], for whole vectors. Each entry has runs of `length` values at `1, step, step^2, ...`.
///
/// The entries are divided by `generic`, a random combination of them, so that no numerator has a higher degree than
/// the denominator. `mixtures` has the weights of eight more combinations.
pub(super) fn vector_fractions(
    field: &Zp,
    step: u64,
    length: usize,
    entries: &[Vec<u64>],
    mut generic: Vec<u64>,
    mixtures: &[Pack],
) -> Attempt<Option<Vec<Fraction>>> {
    if length < 2 {
        return Ok(None);
    }
    field.invert_all(&mut generic).ok_or(Failure::Unlucky)?;
    let nodes = field.powers(step, 2 * length);
    let chirp = Chirp::new(field, &nodes).ok_or(Failure::Unlucky)?;
    let line = |(line, inverses): (usize, &[u64])| {
        let syndromes = syndromes(field, &chirp, entries, line * length, inverses, mixtures);
        let (denominator, needed) = shared_recurrence(field, &syndromes, nodes[length - 1])?;
        let mut first_entry = evaluate_many(field, &denominator, &nodes[..denominator.len()]);
        mul_pointwise(field, &mut first_entry, inverses);
        Some(Fraction { first_entry, length: needed })
    };
    Ok(generic.chunks(length).enumerate().map(line).collect())
}

/// With `c[i] = step^(i(i-1)/2)` a node's power `step^(it)` is `c[i+t] / (c[i] c[t])` (Bluestein 1970).
struct Chirp {
    c: Vec<u64>,
    inverses: Vec<u64>,
    /// The barycentric weight of each node over `c[i]`, up to scale.
    weights: Vec<u64>,
}

impl Chirp {
    /// For the first half of the nodes; `None` if two of these are equal.
    fn new(field: &Zp, nodes: &[u64]) -> Option<Self> {
        let length = nodes.len() / 2;
        let products = |factors: &mut dyn Iterator<Item = u64>| {
            let mut product = 1;
            factors.map(|factor| (product, product = field.mul(product, factor)).0).collect::<Vec<_>>()
        };
        let c = products(&mut nodes.iter().copied());
        let mut inverses = products(&mut nodes[1..=length].iter().map(|&node| field.sub(1, node)));
        inverses.extend(&c[..length]);
        field.invert_all(&mut inverses)?;
        let (factorials, inverses) = inverses.split_at(length);
        let weight = |i: usize| {
            let j = length - 1 - i;
            let weight = field.mul(field.mul(c[j], inverses[i]), field.mul(factorials[i], factorials[j]));
            if i.is_multiple_of(2) { weight } else { field.neg(weight) }
        };
        Some(Self { weights: (0..length).map(weight).collect(), inverses: inverses.to_vec(), c })
    }
}

/// A recurrence that failed, kept to repair later failures in the same lane.
struct Failed {
    recurrence: Vec<u64>,
    position: usize,
    discrepancy: Pack,
}

vectorized! {
    /// The sums of `weight * value * node^t` for `t < length - 1`. Values of degree `d` make the first
    /// `length - 1 - d` of them zero.
    fn syndromes(
        field as f, chirp: &Chirp, entries: &[Vec<u64>], start: usize, scales: &[u64], mixtures: &[Pack],
    ) -> Vec<Pack> {
        // Several sums at once hide the latency of a product.
        const CHAINS: usize = 4;
        let mut weighted = Vec::with_capacity(scales.len());
        for (i, (&scale, &weight)) in scales.iter().zip(&chirp.weights).enumerate() {
            let mixed = f.dot(Pack::ZERO, mixtures.iter().zip(entries).map(|(&m, entry)| (m, Pack::splat(entry[start + i]))));
            weighted.push(f.mul(mixed, Pack::splat(field.mul(scale, weight))));
        }
        let c = [&chirp.c[..], &[0; CHAINS]].concat();
        let mut syndromes = vec![Pack::ZERO; (scales.len() - 1).next_multiple_of(CHAINS)];
        for (block, totals) in syndromes.as_chunks_mut::<CHAINS>().0.iter_mut().enumerate() {
            checkpoint();
            for (part, values) in weighted.chunks(SUM_CAPACITY).enumerate() {
                let mut sums = [f.start_sum(Pack::ZERO); CHAINS];
                for (&value, c) in values.iter().zip(c[block * CHAINS + part * SUM_CAPACITY..].windows(CHAINS)) {
                    for (sum, &c) in sums.iter_mut().zip(c) {
                        *sum = f.accumulate(*sum, value, Pack::splat(c));
                    }
                }
                for (total, sum) in totals.iter_mut().zip(sums) {
                    *total = f.add(*total, f.finish_sum(sum));
                }
            }
        }
        syndromes.truncate(scales.len() - 1);
        for (syndrome, &inverse) in syndromes.iter_mut().zip(&chirp.inverses) {
            *syndrome = f.mul(*syndrome, Pack::splat(inverse));
        }
        syndromes
    }

    /// The denominator, constant term first, and the nodes that it takes. It is found without the node `spare`, and
    /// is `None` unless it holds there too.
    fn shared_recurrence(field as f, syndromes: &[Pack], spare: u64) -> Option<(Vec<u64>, usize)> {
        let mut sequence = Vec::with_capacity(syndromes.len());
        for pair in syndromes.windows(2) {
            sequence.push(f.mul_add(pair[0], Pack::splat(field.neg(spare)), pair[1]));
        }
        let (mut recurrence, mut failed, mut used) = (vec![1], [const { None::<Failed> }; WIDTH], 0);
        for position in 0..sequence.len() {
            checkpoint();
            let window = &sequence[position + 1 - recurrence.len()..];
            let mut discrepancy = f.dot(Pack::ZERO, recurrence.iter().zip(window).map(|(&c, &s)| (Pack::splat(c), s)));
            for (lane, failed) in failed.iter_mut().enumerate() {
                if discrepancy.0[lane] == 0 {
                    continue;
                }
                used = position + 1;
                let length = failed.as_ref().map_or(position + 2, |old| position - old.position + old.recurrence.len());
                let replaced = (length > recurrence.len()).then(|| Failed { recurrence: recurrence.clone(), position, discrepancy });
                recurrence.splice(0..0, std::iter::repeat_n(0, length.saturating_sub(recurrence.len())));
                if let Some(old) = failed {
                    let (keep, factor) = (old.discrepancy.0[lane], field.neg(discrepancy.0[lane]));
                    let offset = recurrence.len() - length;
                    scale(field, &mut recurrence, keep);
                    add_multiple(field, &mut recurrence[offset..], factor, &old.recurrence);
                    discrepancy = f.mul_add(discrepancy, Pack::splat(keep), f.mul(old.discrepancy, Pack::splat(factor)));
                }
                *failed = replaced.or(failed.take());
                if recurrence.len() > position + 1 {
                    break;
                }
            }
        }
        let residual = f.dot(Pack::ZERO, recurrence.iter().zip(syndromes).map(|(&c, &s)| (Pack::splat(c), s)));
        (residual == Pack::ZERO).then_some((recurrence, used + 2))
    }
}
