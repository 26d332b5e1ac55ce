//! Rational interpolation with early termination, of all unknowns or of some at a time (Caruso, Polynomial arithmetic
//! and linear systems in symbolic summation, 2002, section 3.5). The reconstruction engine does the interpolation.

use super::evaluation::{Elimination, Evaluator};
use crate::arith::Zp;
use crate::arith::lanes::{Pack, WIDTH};
use crate::context::{Error, Result, checkpoint, trace};
use crate::linalg::echelon::{MAX_ATTEMPTS, image};
use crate::linalg::system::{Column, System, fresh_point};
use crate::linalg::{Dense, Entry, LinearMethod, LinearOptions, bareiss};
use crate::poly::MPoly;
use crate::reconstruct::{Attempt, Job, Probe, Strategy, quickest_entries, reconstruct_keeping};

/// Interpolation takes at least this many more points than the degree.
const SPARE_POINTS: usize = 3;

/// The vector of 1 and some of the unknowns.
struct Components<'a> {
    evaluator: &'a Evaluator<'a>,
    wanted: Vec<usize>,
    strategy: Strategy,
}

#[derive(Clone)]
struct ComponentProbe<'a>(Elimination<'a>, &'a [usize]);

impl Job for Components<'_> {
    type Probe<'a>
        = ComponentProbe<'a>
    where
        Self: 'a;

    fn variables(&self) -> &[usize] {
        &self.evaluator.variables
    }

    fn outputs(&self) -> usize {
        1 + self.wanted.len()
    }

    fn cost(&self) -> u64 {
        self.evaluator.cost()
    }

    fn probe(&self, field: Zp) -> Attempt<ComponentProbe<'_>> {
        Ok(ComponentProbe(self.evaluator.reduce(field), &self.wanted))
    }

    fn strategy(&self) -> Strategy {
        self.strategy
    }
}

impl Probe for ComponentProbe<'_> {
    fn evaluate(&mut self, point: &[Pack], vector: &mut [Pack]) -> Attempt<()> {
        self.0.move_to(point)?;
        vector[0] = Pack::ONE;
        vector[1..].iter_mut().zip(self.1).for_each(|(value, &i)| *value = self.0.solutions[i]);
        Ok(())
    }
}

impl Components<'_> {
    /// The wanted unknowns in lowest terms. Unless the first candidate will do, a fresh point tells when to stop, since
    /// part of a solution has no exact check.
    fn interpolate(&self, is_hasty: bool) -> Result<Column<MPoly>> {
        let found = reconstruct_keeping(self, |vector, _| Ok((is_hasty || self.seems_right(vector)).then_some(())))?;
        let ((), mut numerators) = found.ok_or_else(|| Error::Internal("a nonsingular system is refuted".into()))?;
        Ok(Column { denominator: numerators.remove(0), numerators })
    }

    fn seems_right(&self, vector: &[MPoly]) -> bool {
        let (field, point) = fresh_point(self.variables().last().map_or(0, |last| last + 1));
        let (mut state, packs) = (self.evaluator.reduce(field), Vec::from_iter(point.iter().copied().map(Pack::splat)));
        let denominator = vector[0].residue(&field, &point);
        let agrees = |state: &Elimination, i: usize, numerator: &MPoly| {
            numerator.residue(&field, &point) == field.mul(denominator, state.solutions[i].0[0])
        };
        // A pivot that vanishes says nothing against the candidate, which is checked exactly later.
        state.move_to(&packs).is_err() || self.wanted.iter().zip(&vector[1..]).all(|(&i, x)| agrees(&state, i, x))
    }
}

pub(super) fn solve(system: &System<MPoly>, options: &LinearOptions) -> Result<Vec<Column<MPoly>>> {
    let LinearOptions { method, black_list, delay } = options;
    let mut strategy = Strategy {
        vector: Some(*method == LinearMethod::Vector),
        dense: *method == LinearMethod::Heuristic,
        delay: *delay,
    };
    let listed: Vec<bool> = system.columns[..system.unknowns].iter().map(|j| black_list.contains(j)).collect();
    if listed.contains(&true) || matches!(method, LinearMethod::Recursive | LinearMethod::Hybrid) {
        return (0..system.sides()).map(|side| in_rounds(system, side, &listed, *method, strategy)).collect();
    }
    let (wanted, evaluator) = ((0..system.unknowns * system.sides()).collect(), &Evaluator::new(system)?);
    if let ([x], LinearMethod::Vector, 0) = (&evaluator.variables[..], method, delay) {
        // A solution seldom has a lower degree than the entries, and the check takes that many points in any case.
        let degree = system.entries().map(|entry| entry.degree(*x)).max().unwrap_or(0);
        strategy.delay = (degree as usize + SPARE_POINTS).next_multiple_of(WIDTH);
    }
    let all = Components { evaluator, wanted, strategy }.interpolate(system.is_hasty)?;
    if system.sides() == 1 {
        return Ok(vec![all]);
    }
    let sides = all.numerators.chunks(system.unknowns);
    Ok(sides.map(|side| Column::in_lowest_terms(side.to_vec(), &all.denominator)).collect())
}

/// Finds some unknowns in each round, and substitutes them. Elimination completes those that are not interpolated.
fn in_rounds(
    system: &System<MPoly>,
    side: usize,
    listed: &[bool],
    method: LinearMethod,
    strategy: Strategy,
) -> Result<Column<MPoly>> {
    let size = system.unknowns;
    let mut matrix =
        Dense::from_fn(size, size + 1, |i, j| system.at(i, if j < size { j } else { size + side }).clone())?;
    // The unknowns that are left stand for their numerators over the denominator so far.
    let (mut numerators, mut denominator, mut left) =
        (vec![MPoly::zero(); size], MPoly::one(), Vec::from_iter(0..size));
    while !left.is_empty() {
        let rest = square_part(&matrix)?;
        let mut wanted: Vec<usize> = (0..left.len()).filter(|&k| !listed[left[k]]).collect();
        let found = if wanted.is_empty() || method == LinearMethod::Hybrid && left.len() < size {
            trace(1, || format!("{} unknown(s) by elimination", left.len()));
            wanted = (0..left.len()).collect();
            bareiss::solve(&rest).swap_remove(0)
        } else {
            let mut job = Components { evaluator: &Evaluator::new(&rest)?, wanted, strategy };
            if matches!(method, LinearMethod::Recursive | LinearMethod::Hybrid) {
                job.wanted = quickest_entries(&job)?.into_iter().map(|entry| job.wanted[entry - 1]).collect();
            }
            trace(1, || format!("{} unknown(s) by interpolation", job.wanted.len()));
            (job.interpolate(false)?, wanted = job.wanted).0
        };
        numerators.iter_mut().chain([&mut denominator]).for_each(|x| *x = &*x * &found.denominator);
        if wanted.len() < left.len() {
            substitute(&mut matrix, &wanted, &found);
        }
        wanted.iter().zip(found.numerators).rev().for_each(|(&k, x)| numerators[left.remove(k)] = x);
    }
    Ok(Column::in_lowest_terms(numerators, &denominator))
}

/// Moves the known columns to the side, which is the last column and is multiplied by their denominator.
fn substitute(matrix: &mut Dense<MPoly>, known: &[usize], values: &Column<MPoly>) {
    matrix.columns -= known.len();
    for row in &mut matrix.rows {
        checkpoint();
        let moved: MPoly = known.iter().zip(&values.numerators).rev().map(|(&k, x)| &row.remove(k) * x).sum();
        row[matrix.columns - 1] = &(&row[matrix.columns - 1] * &values.denominator) - &moved;
    }
}

/// A nonsingular system among the rows of one that has a unique solution.
fn square_part(matrix: &Dense<MPoly>) -> Result<System<'_, MPoly>> {
    let unknowns = matrix.columns - 1;
    let lu =
        (0..MAX_ATTEMPTS).map(|attempt| image(matrix, attempt)).find(|lu| lu.pivots.iter().copied().eq(0..unknowns));
    let lu = lu.ok_or_else(|| Error::Internal("interpolated unknowns do not fit their system".into()))?;
    Ok(System::new(matrix, lu.independent_rows(), (0..=unknowns).collect(), unknowns))
}
