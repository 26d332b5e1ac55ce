//! The reduced echelon form, with its proof.
//!
//! A minor that is not zero at a point is not zero, so an image's pivot columns are independent. If every other column
//! is a combination of the pivot columns to its left, in all rows, they are the true pivots and give the rank.

use super::lu::Lu;
use super::system::{Column, System, fresh_point};
use super::{Dense, Entry, LinearOptions};
use crate::arith::{Rng, Zp, prime};
use crate::context::{Error, Result, checkpoint, trace};

/// This many random images in a row with wrong pivots point to a fault, not to bad luck.
pub(super) const MAX_ATTEMPTS: usize = 20;

/// The pivot columns, and each other column in terms of them.
pub(super) struct Echelon<E> {
    pub(super) pivots: Vec<usize>,
    pub(super) free: Vec<usize>,
    pub(super) combinations: Vec<Column<E>>,
}

/// The prime and the point of an attempt. The first is fixed, and the others are beyond the reach of any input.
pub(super) fn attempt_point(attempt: usize, width: usize) -> (Zp, Vec<u64>) {
    if attempt > 0 {
        return fresh_point(width);
    }
    let (field, mut rng) = (prime(0), Rng::new(u64::MAX));
    (field, (0..width).map(|_| rng.below(field.modulus())).collect())
}

/// The factors of one image, whose rank is at most the true one.
pub(super) fn image<E: Entry>(matrix: &Dense<E>, attempt: usize) -> Lu {
    let (field, point) = attempt_point(attempt, matrix.width());
    Lu::new(field, matrix.rows.len(), matrix.columns, matrix.pass_cost(), |i, j| {
        matrix.rows[i][j].residue(&field, &point)
    })
}

impl<E: Entry> Echelon<E> {
    pub(super) fn new(matrix: &Dense<E>, options: &LinearOptions) -> Result<Self> {
        for attempt in 0..MAX_ATTEMPTS {
            let (rows, pivots) = {
                let lu = image(matrix, attempt);
                (lu.independent_rows(), lu.pivots)
            };
            let free: Vec<usize> = (0..matrix.columns).filter(|j| pivots.binary_search(j).is_err()).collect();
            trace(1, || format!("an image has the rank {}", pivots.len()));
            let mut system = System::new(matrix, rows, [&pivots[..], &free].concat(), pivots.len());
            system.is_hasty = attempt == 0;
            let combinations = if pivots.is_empty() || free.is_empty() {
                vec![Column { numerators: Vec::new(), denominator: E::integer(1) }; free.len()]
            } else {
                E::solve(&system, options)?
            };
            let from_the_left = |(column, &j): (&Column<E>, &usize)| {
                !column.denominator.is_zero()
                    && column.numerators[pivots.partition_point(|&pivot| pivot < j)..].iter().all(E::is_zero)
            };
            system.rows = (0..matrix.rows.len()).collect();
            if free.is_empty()
                || combinations.iter().zip(&free).all(from_the_left) && E::satisfies(&system, &combinations)
            {
                return Ok(Self { pivots, free, combinations });
            }
            trace(1, || "the image was unlucky".into());
        }
        Err(Error::Internal("no echelon form passes its check".into()))
    }

    /// The null space of the first columns: for each that is free, the primitive vector that is positive there and zero
    /// at the other free ones.
    pub(super) fn null_space(self, columns: usize) -> Result<Dense<E>> {
        let count = self.free.partition_point(|&j| j < columns);
        Dense::<E>::check_shape(count, columns)?;
        let vector = |(Column { numerators, denominator }, &own): (Column<E>, &usize)| {
            checkpoint();
            let mut vector = vec![E::integer(0); columns];
            for (mut entry, &j) in numerators.into_iter().zip(&self.pivots).take_while(|&(_, &j)| j < own) {
                entry.negate();
                vector[j] = entry;
            }
            vector[own] = denominator;
            vector
        };
        Ok(Dense { rows: self.combinations.into_iter().zip(&self.free[..count]).map(vector).collect(), columns })
    }
}

/// The first independent columns.
pub(super) fn pivots<E: Entry>(matrix: &Dense<E>, options: &LinearOptions) -> Result<Vec<usize>> {
    let found = image(matrix, 0).pivots;
    let leading = found.iter().copied().eq(0..matrix.columns.min(matrix.rows.len()));
    if leading { Ok(found) } else { Ok(Echelon::new(matrix, options)?.pivots) }
}

/// The rank, from the null space of the matrix or of its transpose, whichever is smaller.
pub(super) fn rank<E: Entry>(matrix: &Dense<E>, options: &LinearOptions) -> Result<usize> {
    if matrix.rows.len() < matrix.columns {
        return Ok(Echelon::new(&matrix.transposed()?, &options.for_transpose())?.pivots.len());
    }
    Ok(Echelon::new(matrix, options)?.pivots.len())
}
