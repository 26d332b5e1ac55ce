//! Gauss-Jordan elimination, for the small systems that are left when structure has been used up.
//!
//! It divides by its pivots, and so serves any field. `linalg` has the methods for large systems over Z and its polynomials.

use crate::context::checkpoint;
use crate::poly::Ring;

/// Brings rows of equal length to reduced echelon form, drops those that are zero, and returns the pivot columns.
/// `None` if a pivot has no inverse, which cannot happen over a field.
pub(crate) fn echelon<R: Ring>(ring: &R, rows: &mut Vec<Vec<R::Element>>) -> Option<Vec<usize>> {
    let mut pivots = Vec::new();
    for column in 0..rows.first().map_or(0, Vec::len) {
        let rank = pivots.len();
        let Some(found) = (rank..rows.len()).find(|&i| !ring.is_zero(&rows[i][column])) else { continue };
        rows.swap(rank, found);
        let mut pivot_row = std::mem::take(&mut rows[rank]);
        let inverse = ring.inv(&pivot_row[column])?;
        pivot_row[column..].iter_mut().for_each(|entry| *entry = ring.mul(entry, &inverse));
        for row in rows.iter_mut().filter(|row| row.get(column).is_some_and(|entry| !ring.is_zero(entry))) {
            checkpoint();
            let factor = ring.neg(&row[column]);
            row[column..].iter_mut().zip(&pivot_row[column..]).for_each(|(entry, x)| ring.add_mul(entry, &factor, x));
        }
        rows[rank] = pivot_row;
        pivots.push(column);
    }
    rows.truncate(pivots.len());
    Some(pivots)
}
