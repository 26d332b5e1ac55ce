//! A linear system as a view of some rows and columns of a matrix.

use std::sync::OnceLock;

use super::dense::map_indices;
use super::entry::{content, divide_all};
use super::{Dense, Entry};
use crate::arith::lanes::slices::dot;
use crate::arith::{Rng, Zp, random_prime};
use crate::poly::MPoly;
use crate::reconstruct::PackedPolys;

/// `A x = b` for each side `b`.
pub(crate) struct System<'a, E> {
    pub(super) matrix: &'a Dense<E>,
    pub(super) rows: Vec<usize>,
    /// The columns of `A`, and then the sides.
    pub(super) columns: Vec<usize>,
    pub(super) unknowns: usize,
    /// Whether a method may return its first guess untried, since the caller checks it and can ask again without this.
    pub(super) is_hasty: bool,
    packed: OnceLock<PackedPolys>,
}

/// The solution for one side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Column<E> {
    pub(super) numerators: Vec<E>,
    pub(super) denominator: E,
}

impl<E: Entry> Column<E> {
    /// Without a common factor, and with a positive denominator.
    pub(super) fn in_lowest_terms(mut numerators: Vec<E>, denominator: &E) -> Self {
        let common = content(denominator, &numerators);
        let common = if denominator.is_negative() { common.negated() } else { common };
        divide_all(&mut numerators, &common);
        Self { numerators, denominator: denominator.over(&common) }
    }
}

/// A prime and a point that no input can foresee.
pub(super) fn fresh_point(width: usize) -> (Zp, Vec<u64>) {
    let (field, mut rng) = (random_prime(), Rng::new(Rng::fresh_word()));
    (field, (0..width).map(|_| rng.below(field.modulus())).collect())
}

impl<'a, E: Entry> System<'a, E> {
    pub(super) fn new(matrix: &'a Dense<E>, rows: Vec<usize>, columns: Vec<usize>, unknowns: usize) -> Self {
        Self { matrix, rows, columns, unknowns, is_hasty: false, packed: OnceLock::new() }
    }

    /// All of a matrix, whose first columns belong to the unknowns.
    pub(super) fn whole(matrix: &'a Dense<E>, unknowns: usize) -> Self {
        Self::new(matrix, (0..matrix.rows.len()).collect(), (0..matrix.columns).collect(), unknowns)
    }

    pub(super) fn sides(&self) -> usize {
        self.columns.len() - self.unknowns
    }

    pub(super) fn at(&self, i: usize, j: usize) -> &'a E {
        &self.matrix.rows[self.rows[i]][self.columns[j]]
    }

    pub(super) fn row(&self, i: usize) -> impl Iterator<Item = &'a E> + Clone + '_ {
        let row = &self.matrix.rows[self.rows[i]];
        self.columns.iter().map(move |&j| &row[j])
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &'a E> + Clone + '_ {
        (0..self.rows.len()).flat_map(|i| self.row(i))
    }

    pub(super) fn to_rows(&self) -> Vec<Vec<E>> {
        (0..self.rows.len()).map(|i| self.row(i).cloned().collect()).collect()
    }

    /// About the work of one pass over the entries.
    pub(super) fn pass_cost(&self) -> u64 {
        self.matrix.pass_cost()
    }

    /// Whether the columns solve the sides from `first` on at a random point. It tells an early termination when to
    /// stop, and proves nothing.
    pub(super) fn seems_solved(&self, first: usize, solutions: &[Column<E>]) -> bool {
        let (field, point) = fresh_point(self.matrix.width());
        let residue = |entry: &E| entry.residue(&field, &point);
        let images: Vec<(Vec<u64>, u64)> = (solutions.iter())
            .map(|column| (column.numerators.iter().map(residue).collect(), residue(&column.denominator)))
            .collect();
        let holds = |i| {
            let row: Vec<u64> = self.row(i).map(residue).collect();
            images
                .iter()
                .zip(&row[self.unknowns + first..])
                .all(|((x, d), &b)| dot(&field, &row, x) == field.mul(*d, b))
        };
        map_indices(self.rows.len(), self.pass_cost(), holds).into_iter().all(|holds| holds)
    }
}

impl System<'_, MPoly> {
    /// The entries of the whole matrix, which a method and the check share.
    pub(super) fn packed(&self) -> &PackedPolys {
        self.packed.get_or_init(|| PackedPolys::new(self.matrix.rows.iter().flatten(), self.matrix.width()))
    }

    /// The number of an entry in [`Self::packed`].
    #[inline(always)]
    pub(super) fn place(&self, i: usize, j: usize) -> usize {
        self.rows[i] * self.matrix.columns + self.columns[j]
    }
}
