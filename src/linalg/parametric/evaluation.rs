//! A nonsingular system over polynomials, solved at eight points at once.

use super::markowitz::{self, Order};
use crate::arith::Zp;
use crate::arith::lanes::slices::invert_packs;
use crate::arith::lanes::{Lanes, Pack, WIDTH, vectorized};
use crate::context::{Error, Limit, Result, check_limit, checkpoint, checkpoint_before};
use crate::linalg::echelon::{MAX_ATTEMPTS, attempt_point};
use crate::linalg::gauss_jordan::is_odd;
use crate::linalg::system::System;
use crate::poly::MPoly;
use crate::reconstruct::{Attempt, Failure, PackedPolys, PackedTerms};

/// The inversion of one pivot, in multiplications.
const INVERSION_COST: u64 = 100;

/// The system in an order whose pivots are not zero at one point, and so at almost all.
pub(super) struct Evaluator<'a> {
    order: Order,
    columns: usize,
    odd: bool,
    packed: &'a PackedPolys,
    /// For each entry that is not zero: its cell, and its number among the packed ones.
    entries: Vec<(usize, usize)>,
    terms: usize,
    pub(super) variables: Vec<usize>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(system: &'a System<MPoly>) -> Result<Self> {
        let (size, columns, width) = (system.unknowns, system.columns.len(), system.matrix.width());
        check_limit(Limit::ResultBytes, (size * columns * size_of::<Pack>()) as u64)?;
        let order = (0..MAX_ATTEMPTS).find_map(|attempt| {
            let (field, point) = attempt_point(attempt, width);
            markowitz::order(&field, residues(&field, system, &Vec::from_iter(point.into_iter().map(Pack::splat))))
        });
        let order = order.ok_or_else(|| Error::Internal("a nonsingular system has no pivots".into()))?;
        let (packed, mut entries, mut terms) = (system.packed(), Vec::with_capacity(size * columns), 0);
        for (k, &i) in order.rows.iter().enumerate() {
            for (cell, j) in (k * columns..).zip(order.columns.iter().copied().chain(size..columns)) {
                let place = system.place(i, j);
                entries.extend((packed.length(place) > 0).then_some((cell, place)));
                terms += packed.length(place);
            }
        }
        Ok(Self {
            odd: is_odd(order.rows.clone()) != is_odd(order.columns.clone()),
            variables: (0..width).filter(|&v| system.entries().any(|entry| entry.contains(v))).collect(),
            order,
            columns,
            packed,
            entries,
            terms,
        })
    }

    /// The multiplications of one point.
    pub(super) fn cost(&self) -> u64 {
        (self.terms + self.entries.len()) as u64 + self.order.cost + INVERSION_COST * self.order.runs.len() as u64
    }

    pub(super) fn reduce(&self, field: Zp) -> Elimination<'_> {
        Elimination {
            evaluator: self,
            field,
            terms: self.packed.reduce_terms(field),
            room: Vec::new(),
            support: Vec::with_capacity(self.columns),
            determinant: Pack::ONE,
            solutions: vec![Pack::ZERO; self.order.rows.len() * (self.columns - self.order.rows.len())],
        }
    }
}

/// An [`Evaluator`] modulo a prime, with its results at the last point.
pub(super) struct Elimination<'a> {
    evaluator: &'a Evaluator<'a>,
    field: Zp,
    terms: PackedTerms<'a>,
    /// For the cells, the pivots and their inverses. A clone does not need its contents.
    room: Vec<Pack>,
    support: Vec<usize>,
    pub(super) determinant: Pack,
    /// The unknowns of one side after those of another.
    pub(super) solutions: Vec<Pack>,
}

impl Clone for Elimination<'_> {
    fn clone(&self) -> Self {
        let (terms, solutions) = (self.terms.clone(), self.solutions.clone());
        Self { terms, solutions, room: Vec::new(), support: Vec::new(), ..*self }
    }
}

impl Elimination<'_> {
    /// Unlucky if a pivot vanishes at one of the points.
    pub(super) fn move_to(&mut self, point: &[Pack]) -> Attempt<()> {
        let field = self.field;
        evaluate(&field, self, point);
        eliminate(&field, self).ok_or(Failure::Unlucky)
    }
}

#[inline(always)]
fn is_zero(pack: &Pack) -> bool {
    pack.0.iter().fold(0, |any, x| any | x) == 0
}

vectorized! {
    /// The rows at the first of eight points.
    fn residues(field as f, system: &System<MPoly>, point: &[Pack]) -> Vec<Vec<u64>> {
        let (mut terms, mut rows) = (system.packed().reduce_terms(*field), Vec::with_capacity(system.rows.len()));
        terms.move_to(f, point);
        for i in 0..system.rows.len() {
            checkpoint();
            let mut row = vec![0; system.columns.len()];
            for (j, entry) in row.iter_mut().enumerate() {
                *entry = terms.value(f, system.place(i, j)).0[0];
            }
            rows.push(row);
        }
        rows
    }

    fn evaluate(field as f, state: &mut Elimination, point: &[Pack]) {
        let Evaluator { order, columns, entries, .. } = state.evaluator;
        state.terms.move_to(f, point);
        state.room.clear();
        state.room.resize(order.rows.len() * (columns + 2), Pack::ZERO);
        for &(cell, place) in entries {
            state.room[cell] = state.terms.value(f, place);
        }
    }

    /// Gaussian elimination that passes over zeros. A pivot's row is divided by minus the pivot.
    fn eliminate(field as f, state: &mut Elimination) -> Option<()> {
        let Evaluator { order, columns, odd, .. } = state.evaluator;
        let (size, columns, support) = (order.rows.len(), *columns, &mut state.support);
        let (cells, rest) = state.room.split_at_mut(size * columns);
        let (pivots, factors) = rest.split_at_mut(size);
        let mut inverted = 0;
        state.determinant = if *odd { f.neg(Pack::ONE) } else { Pack::ONE };
        for k in 0..size {
            checkpoint_before((size - k) * (columns - k) * WIDTH);
            // The runs were found at one point, so a pivot may have changed after all.
            if k == inverted || pivots[k] != cells[k * columns + k] {
                inverted = order.runs[order.runs.partition_point(|&end| end <= k)];
                for t in k..inverted {
                    pivots[t] = cells[t * columns + t];
                    factors[t] = f.neg(pivots[t]);
                }
                invert_packs(field, &mut factors[k..inverted])?;
            }
            let ((pivot_row, below), factor) = (cells[k * columns..].split_at_mut(columns), factors[k]);
            state.determinant = f.mul(state.determinant, pivots[k]);
            support.clear();
            for (j, entry) in pivot_row.iter_mut().enumerate().skip(k + 1) {
                if !is_zero(entry) {
                    *entry = f.mul(*entry, factor);
                    support.push(j);
                }
            }
            for row in below.chunks_exact_mut(columns) {
                let multiplier = row[k];
                if !is_zero(&multiplier) {
                    for &j in &*support {
                        row[j] = f.mul_add(multiplier, pivot_row[j], row[j]);
                    }
                }
            }
        }
        let x = pivots;
        for (side, solution) in state.solutions.chunks_mut(size).enumerate() {
            for (k, row) in cells.chunks_exact(columns).enumerate().rev() {
                x[k] = f.dot(f.neg(row[size + side]), row[k + 1..].iter().copied().zip(x[k + 1..].iter().copied()));
                solution[order.columns[k]] = x[k];
            }
        }
        Some(())
    }
}
