//! Parallel Gauss-Jordan elimination for nonsingular systems (Pirastu, On combinatorial identities: symbolic summation
//! and umbral calculus, 1996, section 2.1.2). Rows are kept primitive, and the pivot is the smallest entry of the
//! smallest row.

use super::Entry;
use super::bareiss::elimination_cost;
use super::dense::map_indices;
use super::entry::make_primitive;
use super::system::{Column, System};
use crate::context::{checkpoint, progress};

/// Brings the system to one entry in each row and column, and returns each unknown's row with its number.
/// `scaled(a, b)` is told of each multiplication of a row by `a / b`.
fn diagonalise<E: Entry>(system: &System<E>, mut scaled: impl FnMut(&E, &E)) -> Vec<(usize, Vec<E>)> {
    let (mut rows, size) = (system.to_rows(), system.unknowns);
    rows.iter_mut().for_each(|row| scaled(&E::integer(1), &make_primitive(row)));
    let mut pivots = vec![None; size];
    let weight = |row: &[E]| row.iter().filter(|entry| !entry.is_zero()).map(E::size).sum::<u64>();
    for step in 0..size {
        progress("pivots", step as u64, Some(size as u64));
        let smallest = (0..size).filter(|&i| pivots[i].is_none()).min_by_key(|&i| weight(&rows[i]));
        let pivot =
            |i: usize| Some((i, (0..size).filter(|&j| !rows[i][j].is_zero()).min_by_key(|&j| rows[i][j].size())?));
        let (i, j) = smallest.and_then(pivot).expect("the system is nonsingular");
        pivots[i] = Some(j);
        let others: Vec<usize> = (0..size).filter(|&k| k != i && !rows[k][j].is_zero()).collect();
        let cleared = map_indices(others.len(), elimination_cost(&rows[i], others.len()), |k| {
            let (row, pivot_row) = (&rows[others[k]], &rows[i]);
            let common = row[j].gcd(&pivot_row[j]);
            let (keep, take) = (pivot_row[j].over(&common), row[j].over(&common));
            let entry = |(own, other): (&E, &E)| {
                checkpoint();
                own.times(&keep).minus(&other.times(&take))
            };
            let mut row: Vec<E> = row.iter().zip(pivot_row).map(entry).collect();
            let content = make_primitive(&mut row);
            (row, keep, content)
        });
        for (k, (row, keep, content)) in others.into_iter().zip(cleared) {
            scaled(&keep, &content);
            rows[k] = row;
        }
    }
    let mut rows: Vec<_> = rows.into_iter().enumerate().collect();
    rows.sort_by_key(|&(i, _)| pivots[i]);
    rows
}

/// Whether the permutation is odd.
pub(super) fn is_odd(mut permutation: Vec<usize>) -> bool {
    let mut odd = false;
    for i in 0..permutation.len() {
        while permutation[i] != i {
            let target = permutation[i];
            permutation.swap(i, target);
            odd = !odd;
        }
    }
    odd
}

pub(super) fn determinant<E: Entry>(system: &System<E>) -> E {
    let (mut gained, mut lost) = (E::integer(1), E::integer(1));
    let rows = diagonalise(system, |multiplier, divisor| {
        let (more, less) = (gained.times(multiplier), lost.times(divisor));
        let common = more.gcd(&less);
        (gained, lost) = (more.over(&common), less.over(&common));
    });
    let value = rows.iter().enumerate().fold(lost, |product, (j, (_, row))| product.times(&row[j])).over(&gained);
    if is_odd(rows.iter().map(|&(i, _)| i).collect()) { value.negated() } else { value }
}

pub(super) fn solve<E: Entry>(system: &System<E>) -> Vec<Column<E>> {
    let rows: Vec<Vec<E>> = diagonalise(system, |_, _| ()).into_iter().map(|(_, row)| row).collect();
    let common = E::lcm_of(rows.iter().enumerate().map(|(j, row)| &row[j]));
    let cofactors: Vec<E> = rows.iter().enumerate().map(|(j, row)| common.over(&row[j])).collect();
    map_indices(system.sides(), elimination_cost(&rows[0], rows.len()), |side| {
        let numerators = rows.iter().zip(&cofactors).map(|(row, cofactor)| row[rows.len() + side].times(cofactor));
        Column::in_lowest_terms(numerators.collect(), &common)
    })
}
