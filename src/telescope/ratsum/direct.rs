//! The direct decomposition by shift classes (Pirastu 1996, section 1.4).
//!
//! Let `F_i(x + i)` be the principal part at position `i` of a class, `P_s` the sum of the `F_i` for `i <= s`, and
//! `T` the sum of all. With the remainder `T(x + j)`, the summable part has `-P_s(x + s)` at each `s < j` and
//! `(T - P_s)(x + s)` at each `s >= j`. Every least remainder is of this form, so the best `j` gives the least summable
//! part. Only the positions of poles are visited until that is written out.

use std::collections::BTreeMap;

use super::Parts;
use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint, parallel_map};
use crate::poly::MPoly;
use crate::ratfun::{BYTES_PER_TERM, PartialFraction, PartialFractions, RatFun, shift_representative};

/// From this many fractions in the summable part on, the classes are written out on threads.
const PARALLEL_FRACTIONS: u64 = 1_000;

/// Fractions over the powers of a class's representative, the highest last.
type Stack = Vec<PartialFraction>;

/// The same stack of the summable part at each position from `start` to `end - 1`.
struct Run {
    start: Integer,
    end: Integer,
    stack: Stack,
}

/// The decomposition of a sum of fractions. A class that holds one of `places` has its remainder there.
pub(super) fn decompose(f: &PartialFractions, places: &[MPoly], x: usize) -> Result<Vec<Parts>> {
    let mut classes: BTreeMap<MPoly, BTreeMap<Integer, Stack>> = BTreeMap::new();
    for fractions in f.by_factor() {
        checkpoint();
        let (class, position) = shift_representative(&fractions[0].factor, x);
        let stack = fractions.iter().map(|fraction| fraction.shift(x, &-&position)).collect();
        classes.entry(class).or_default().insert(position, stack);
    }
    let places: BTreeMap<MPoly, Integer> = places.iter().map(|place| shift_representative(place, x)).collect();
    let plans: Vec<_> = classes.into_iter().map(|(class, stacks)| plan(stacks, places.get(&class), x)).collect();
    let (mut degree, mut count, mut bytes) = (0u64, 0u64, 0u64);
    for Run { start, end, stack } in plans.iter().flat_map(|(runs, _)| runs) {
        let length = (end - start).to_i64().map_or(u64::MAX, i64::unsigned_abs);
        let terms: usize = stack.iter().map(|f| f.numerator.numerator().len() + f.factor.len()).sum();
        degree = degree.saturating_add(length.saturating_mul(order(stack) * u64::from(stack[0].factor.degree(x))));
        count = count.saturating_add(length.saturating_mul(stack.len() as u64));
        bytes = bytes.saturating_add(length.saturating_mul(terms as u64 * BYTES_PER_TERM));
    }
    check_limit(Limit::Degree, degree)?;
    check_limit(Limit::ResultBytes, bytes)?;
    let write = |i: usize| Parts { summable: write_out(&plans[i].0, x), remainder: plans[i].1.clone() };
    Ok(if count >= PARALLEL_FRACTIONS {
        parallel_map(plans.len(), write)
    } else {
        (0..plans.len()).map(write).collect()
    })
}

fn order(stack: &Stack) -> u64 {
    stack.last().map_or(0, |fraction| fraction.power.into())
}

fn add(a: &Stack, b: impl Iterator<Item = PartialFraction>) -> Stack {
    PartialFractions::new(RatFun::zero(), a.iter().cloned().chain(b)).fractions
}

/// The non-zero runs of the summable part of one class, and its remainder. Of equally good places the first is taken.
fn plan(mut stacks: BTreeMap<Integer, Stack>, place: Option<&Integer>, x: usize) -> (Vec<Run>, Stack) {
    place.into_iter().for_each(|place| _ = stacks.entry(place.clone()).or_default());
    let positions: Vec<&Integer> = stacks.keys().collect();
    let mut left: Vec<Stack> = Vec::new();
    for stack in stacks.values() {
        left.push(add(left.last().unwrap_or(&Vec::new()), stack.iter().map(PartialFraction::neg)));
    }
    let total: Stack = left.pop().unwrap_or_default().iter().map(PartialFraction::neg).collect();
    let right: Vec<Stack> = left.iter().map(|stack| add(stack, total.iter().cloned())).collect();
    // The degree is linear in the place between two poles, so it is least at a pole.
    let (mut best, mut least, mut change) = (0, Integer::ZERO, Integer::ZERO);
    for (i, pair) in positions.windows(2).enumerate() {
        change += (pair[1] - pair[0]) * (Integer::from(order(&left[i])) - Integer::from(order(&right[i])));
        if place.map_or(change < least, |place| place == pair[1]) {
            (best, least) = (i + 1, change.clone());
        }
    }
    let chosen = left.into_iter().take(best).chain(right.into_iter().skip(best));
    let runs = chosen.zip(positions.windows(2)).filter(|(stack, _)| !stack.is_empty());
    let runs = runs.map(|(stack, pair)| Run { start: pair[0].clone(), end: pair[1].clone(), stack });
    (runs.collect(), total.iter().map(|fraction| fraction.shift(x, positions[best])).collect())
}

fn write_out(runs: &[Run], x: usize) -> Vec<PartialFraction> {
    let mut fractions = Vec::new();
    for run in runs {
        let mut position = run.start.clone();
        while position < run.end {
            checkpoint();
            fractions.extend(run.stack.iter().map(|fraction| fraction.shift(x, &position)));
            position += Integer::ONE;
        }
    }
    fractions
}
