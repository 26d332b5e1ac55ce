//! Fraction-free elimination (Bareiss, Sylvester's identity and multistep integer-preserving Gaussian elimination,
//! 1968), for nonsingular systems.

use super::Entry;
use super::dense::{ENTRY_COST, map_indices};
use super::system::{Column, System};
use crate::context::{checkpoint, progress};

/// About the work of eliminating with this row in so many others.
pub(super) fn elimination_cost<E: Entry>(pivot_row: &[E], others: usize) -> u64 {
    let row = pivot_row.iter().fold(0u64, |sum, entry| sum.saturating_add(entry.size().saturating_pow(2) + ENTRY_COST));
    row.saturating_mul(4 * others as u64)
}

/// Row `k` of the triangle starts at its pivot, which is a leading minor of order `k + 1`. The flag tells whether the
/// rows were permuted oddly.
fn triangle<E: Entry>(system: &System<E>) -> (Vec<Vec<E>>, bool) {
    let (mut rest, mut done, mut odd) = (system.to_rows(), Vec::<Vec<E>>::new(), false);
    while let Some(best) = (0..rest.len()).filter(|&i| !rest[i][0].is_zero()).min_by_key(|&i| rest[i][0].size()) {
        progress("pivots", done.len() as u64, Some(system.unknowns as u64));
        let pivot_row = rest.remove(best);
        odd ^= best % 2 == 1;
        rest = map_indices(rest.len(), elimination_cost(&pivot_row, rest.len()), |i| {
            let entry = |(own, above): (&E, &E)| {
                checkpoint();
                let minor = own.times(&pivot_row[0]).minus(&above.times(&rest[i][0]));
                done.last().map(|previous| minor.over(&previous[0])).unwrap_or(minor)
            };
            rest[i].iter().zip(&pivot_row).skip(1).map(entry).collect()
        });
        done.push(pivot_row);
    }
    (done, odd)
}

pub(super) fn determinant<E: Entry>(system: &System<E>) -> E {
    let (rows, odd) = triangle(system);
    let last = &rows[system.unknowns - 1][0];
    if odd { last.negated() } else { last.clone() }
}

/// Back substitution gives Cramer's numerators, so its divisions are exact too.
pub(super) fn solve<E: Entry>(system: &System<E>) -> Vec<Column<E>> {
    let (rows, size) = (triangle(system).0, system.unknowns);
    let last = &rows[size - 1];
    map_indices(system.sides(), elimination_cost(last, size * size), |side| {
        let mut x = vec![last[1 + side].clone(); size];
        for (k, row) in rows.iter().enumerate().rev().skip(1) {
            checkpoint();
            let known = row[1..].iter().zip(&x[k + 1..]);
            x[k] = known.fold(row[size - k + side].times(&last[0]), |sum, (a, x)| sum.minus(&a.times(x))).over(&row[0]);
        }
        Column::in_lowest_terms(x, &last[0])
    })
}
