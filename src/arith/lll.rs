//! Lattice reduction (Lenstra, Lenstra and Lovasz 1982) for bases with small entries.
//!
//! The entries are integers held exactly in floating point. Rounding errors only steer the row operations, which keep
//! the lattice whatever they are; a row is dropped only with a proof.

use super::Integer;
use crate::context::checkpoint;

/// The constants of Lovasz's condition and of size reduction.
const DELTA: f64 = 0.9;
const ETA: f64 = 0.51;
/// Integers up to this are exact, with room to spare.
const EXACT: f64 = (1u64 << 51) as f64;
/// The passes, each from a fresh orthogonalisation, after which a basis is left as it is.
const MOST_PASSES: usize = 30;

/// Linearly independent rows.
pub(crate) struct Lattice {
    rows: Vec<Vec<f64>>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (x, y) in a_blocks.iter().zip(b_blocks) {
        (0..8).for_each(|i| sums[i] += x[i] * y[i]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f64>()
}

fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// `a -= factor * b`, over the shorter of the two.
fn subtract(a: &mut [f64], factor: f64, b: &[f64]) {
    a.iter_mut().zip(b).for_each(|(x, y)| *x -= factor * y);
}

impl Lattice {
    /// `scale` times the standard lattice.
    pub(crate) fn diagonal(dimension: usize, scale: i64) -> Self {
        let row = |i| (0..dimension).map(|j| if i == j { scale as f64 } else { 0.0 }).collect();
        Self { rows: (0..dimension).map(row).collect() }
    }

    pub(crate) fn rank(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn entry(&self, row: usize, column: usize) -> i64 {
        self.rows[row][column] as i64
    }

    /// Adds a column that counts modulo a number below `2^50`, and so a first row with only that number.
    pub(crate) fn push_column(&mut self, entries: &[i64], modulus: i64) {
        let mut first = vec![0.0; self.rows.first().map_or(0, Vec::len)];
        first.push(modulus as f64);
        self.rows.iter_mut().zip(entries).for_each(|(row, &x)| row.push(x as f64));
        self.rows.insert(0, first);
    }

    /// Reduces the basis, and drops last rows that no lattice vector of at most this squared length needs.
    pub(crate) fn reduce_within(&mut self, squared_bound: u64) {
        let mut triangle = self.orthogonalise();
        for _ in 0..MOST_PASSES {
            if !self.sweep(&mut triangle) {
                break;
            }
            triangle = self.orthogonalise();
        }
        if triangle.last().is_some_and(|row| row[self.rank() - 1].powi(2) > squared_bound as f64) {
            let kept = self.certified_rank(&triangle, squared_bound).unwrap_or_else(|| self.exact_rank(squared_bound));
            self.rows.truncate(kept);
        }
    }

    /// The rows in an orthonormal basis that makes them lower triangular, by the modified Gram-Schmidt method.
    fn orthogonalise(&self) -> Vec<Vec<f64>> {
        let mut units: Vec<Vec<f64>> = Vec::with_capacity(self.rank());
        let coordinates = |row: &Vec<f64>| {
            checkpoint();
            let (mut rest, mut coordinates) = (row.clone(), vec![0.0; self.rank()]);
            for (unit, coordinate) in units.iter().zip(&mut coordinates) {
                *coordinate = dot(&rest, unit);
                subtract(&mut rest, *coordinate, unit);
            }
            let length = norm(&rest).max(f64::EPSILON);
            coordinates[units.len()] = length;
            units.push(rest.iter().map(|x| x / length).collect());
            coordinates
        };
        self.rows.iter().map(coordinates).collect()
    }

    /// One run of the algorithm, with the triangle kept up by Givens rotations. Says whether rows were exchanged.
    fn sweep(&mut self, triangle: &mut [Vec<f64>]) -> bool {
        let mut lengths: Vec<f64> = self.rows.iter().map(|row| norm(row)).collect();
        let mut diagonal: Vec<f64> = (0..self.rank()).map(|i| triangle[i][i]).collect();
        let (mut k, mut exchanges) = (1, 0);
        // Each exchange lowers a potential, but rounding errors could undo that for ever.
        while k < self.rank() && exchanges < 400 * self.rank().pow(2) {
            let (above, own) = triangle.split_at_mut(k);
            let (rows_above, row) = self.rows.split_at_mut(k);
            let mut exchange = false;
            for j in (0..k).rev() {
                if own[0][j].abs() > ETA * diagonal[j] {
                    let factor = (own[0][j] / diagonal[j]).round();
                    // The lengths are upper bounds, made sharp only when they come near the limit.
                    if lengths[k] + factor.abs() * lengths[j] > EXACT {
                        (lengths[k], lengths[j]) = (norm(&row[0]), norm(&rows_above[j]));
                    }
                    lengths[k] += factor.abs() * lengths[j];
                    if lengths[k] > EXACT {
                        return true;
                    }
                    subtract(&mut own[0][..=j], factor, &above[j]);
                    subtract(&mut row[0], factor, &rows_above[j]);
                }
                exchange |= j + 1 == k && own[0][j].powi(2) + diagonal[k].powi(2) < DELTA * diagonal[j].powi(2);
            }
            if !exchange {
                k += 1;
                continue;
            }
            checkpoint();
            self.rows.swap(k - 1, k);
            triangle.swap(k - 1, k);
            lengths.swap(k - 1, k);
            let (a, b) = (triangle[k - 1][k - 1], triangle[k - 1][k]);
            let length = (a * a + b * b).sqrt();
            let (cos, sin) = (a / length, b / length);
            for row in &mut triangle[k - 1..] {
                (row[k - 1], row[k]) = (cos * row[k - 1] + sin * row[k], sin * row[k - 1] - cos * row[k]);
            }
            (diagonal[k - 1], diagonal[k]) = (triangle[k - 1][k - 1], triangle[k][k]);
            (k, exchanges) = ((k - 1).max(1), exchanges + 1);
        }
        exchanges > 0
    }

    /// The rows to keep, unless rounding errors are too large to tell.
    ///
    /// Let `c_i` be row `i` plus any real combination of the rows above. A lattice vector whose last row is `i` has an
    /// integer coefficient at `c_i`, so its squared length is at least `|c_i|^2` times the least eigenvalue of the Gram
    /// matrix of the normalised `c`. Those are chosen nearly orthogonal, and Gershgorin's theorem bounds the eigenvalue.
    fn certified_rank(&self, triangle: &[Vec<f64>], squared_bound: u64) -> Option<usize> {
        let (rank, columns) = (self.rank(), self.rows[0].len());
        // Well above the relative error of any sum below.
        let gamma = 4.0 * (rank + columns + 8) as f64 * f64::EPSILON;
        let row_lengths: Vec<f64> = self.rows.iter().map(|row| norm(row)).collect();
        let (mut weights, mut vectors) = (Vec::<Vec<f64>>::new(), Vec::new());
        let (mut lengths, mut errors) = (Vec::new(), Vec::new());
        for (i, coordinates) in triangle.iter().enumerate() {
            checkpoint();
            let (mut own, mut vector) = (vec![0.0; i + 1], vec![0.0; columns]);
            own[i] = 1.0;
            (0..i).for_each(|j| subtract(&mut own, coordinates[j] / triangle[j][j], &weights[j]));
            own.iter().zip(&self.rows).for_each(|(&weight, row)| subtract(&mut vector, -weight, row));
            lengths.push(norm(&vector));
            errors.push(
                gamma * own.iter().zip(&row_lengths).map(|(w, length)| w.abs() * length).sum::<f64>() / lengths[i],
            );
            weights.push(own);
            vectors.push(vector);
        }
        let mut defects = vec![0.0; rank];
        for i in 0..rank {
            for j in 0..=i {
                let cosine = if i == j { 0.0 } else { dot(&vectors[i], &vectors[j]).abs() / (lengths[i] * lengths[j]) };
                let defect = cosine + errors[i] + errors[j] + errors[i] * errors[j] + gamma;
                defects[i] += defect;
                defects[j] += defect;
            }
        }
        const DEFECT: f64 = 0.01;
        defects.iter().all(|&defect| defect < DEFECT).then_some(())?;
        let is_needed = |length: &f64| (1.0 - 2.0 * DEFECT) * length * length <= squared_bound as f64;
        Some(lengths.iter().rposition(is_needed).map_or(0, |last| last + 1))
    }

    /// The rows to keep, from the exact leading minors of the Gram matrix (Bareiss 1968).
    fn exact_rank(&self, squared_bound: u64) -> usize {
        let product =
            |a: &[f64], b: &[f64]| Integer::from(a.iter().zip(b).map(|(&x, &y)| x as i128 * y as i128).sum::<i128>());
        let (mut minors, mut lower, mut kept) = (vec![Integer::ONE], Vec::<Vec<Integer>>::new(), 0);
        for (i, row) in self.rows.iter().enumerate() {
            let mut own: Vec<Integer> = Vec::with_capacity(i + 1);
            for j in 0..=i {
                checkpoint();
                let other = lower.get(j).unwrap_or(&own);
                let eliminate = |x: Integer, k: usize| (x * &minors[k + 1] - &own[k] * &other[k]) / &minors[k];
                own.push((0..j).fold(product(row, &self.rows[j]), eliminate));
            }
            if own[i] <= &minors[i] * Integer::from(squared_bound) {
                kept = i + 1;
            }
            minors.push(own[i].clone());
            lower.push(own);
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn a_planted_relation_is_all_that_remains() {
        let mut rng = Rng::new(40);
        for dimension in [2, 7, 24] {
            let relation: Vec<i64> = (0..dimension).map(|i| if i == 0 { 1 } else { rng.between(-1, 1) }).collect();
            let (mut lattice, modulus) = (Lattice::diagonal(dimension, 1), 1 << 28);
            for _ in 0..8 {
                let mut data: Vec<i64> = (0..dimension).map(|_| rng.between(0, modulus)).collect();
                data[0] = -(1..dimension).map(|i| relation[i] * data[i]).sum::<i64>();
                let entry = |row| (0..dimension).map(|i| lattice.entry(row, i) * data[i]).sum::<i64>() % modulus;
                lattice.push_column(&(0..lattice.rank()).map(entry).collect::<Vec<_>>(), modulus);
                lattice.reduce_within(u64::MAX);
                for bound in [1, 30, 1000] {
                    let certified = lattice.certified_rank(&lattice.orthogonalise(), bound).unwrap();
                    assert!((lattice.exact_rank(bound)..=lattice.exact_rank(2 * bound)).contains(&certified));
                }
                lattice.reduce_within(dimension as u64);
            }
            assert_eq!(lattice.rank(), 1);
            assert!((0..dimension).all(|i| lattice.entry(0, i) == lattice.entry(0, 0) * relation[i]));
        }
    }
}
