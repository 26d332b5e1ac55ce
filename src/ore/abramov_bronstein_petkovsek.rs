//! Polynomial solutions in the basis of falling factorials, where a recurrence operator is a band matrix.
//!
//! Abramov, Bronstein and Petkovsek, On polynomial solutions of linear operator equations (1995).

use crate::context::checkpoint;
use crate::poly::{Poly, Ring};
use crate::ratfun::algebraic::echelon;

/// Rewrites `sum of c_i S^i` as `sum of b_i (S - 1)^i`.
pub(super) fn to_differences<T>(coefficients: &mut [T], add: impl Fn(&T, &T) -> T) {
    for done in 1..coefficients.len() {
        checkpoint();
        for i in (done..coefficients.len()).rev() {
            coefficients[i - 1] = add(&coefficients[i - 1], &coefficients[i]);
        }
    }
}

/// The coefficients in the basis `1, (n - first), (n - first)(n - first - 1), ...`
fn newton_coefficients<R: Ring>(ring: &R, poly: &Poly<R::Element>, first: i64) -> Vec<R::Element> {
    let mut coefficients = poly.coefficients().to_vec();
    for done in 0..coefficients.len() {
        checkpoint();
        let node = ring.integer(&(first + done as i64).into());
        for i in (done + 1..coefficients.len()).rev() {
            let (low, high) = coefficients.split_at_mut(i);
            ring.add_mul(&mut low[i - 1], &high[0], &node);
        }
    }
    coefficients
}

/// Passes from falling factorials to powers, with the highest coefficient first.
fn to_powers<R: Ring>(ring: &R, descending: &mut [R::Element]) {
    let length = descending.len();
    for end in 1..length {
        checkpoint();
        let minus_node = ring.integer(&(end as i64 + 1 - length as i64).into());
        for i in (1..=end).rev() {
            let (high, low) = descending.split_at_mut(i);
            ring.add_mul(&mut low[0], &high[i - 1], &minus_node);
        }
    }
}

/// The rows of a reduced echelon basis, and their pivot columns.
type Basis<E> = (Vec<Vec<E>>, Vec<usize>);

/// The solutions of `sum of c_i * y(n+i) = sum of w_j * sides[j]` with constant weights `w_j` and a polynomial `y` of
/// `unknowns` coefficients. A row is the weights and then the coefficients of `y`, the highest first.
///
/// `None` if the operator is zero, or a division fails.
pub(crate) fn banded_kernel<R: Ring>(
    ring: &R,
    mut operator: Vec<Poly<R::Element>>,
    sides: &[Poly<R::Element>],
    unknowns: usize,
) -> Option<Basis<R::Element>> {
    to_differences(&mut operator, |a, b| a.add(b, ring));
    let order = operator.len().checked_sub(1)?;
    let raises =
        operator.iter().enumerate().filter(|(_, b)| !b.is_zero()).map(|(k, b)| b.degree() as isize - k as isize);
    let raise = raises.max()?;
    let equations = sides.iter().map(Poly::len).fold(unknowns.saturating_add_signed(raise), usize::max);
    let width = equations + sides.len() + unknowns;

    // A row is what is left of the right side, followed by a choice of the unknowns that leaves it.
    let mut rows: Vec<Vec<R::Element>> = Vec::new();
    for (j, side) in sides.iter().enumerate() {
        rows.push(newton_coefficients(ring, side, 0));
        rows[j].resize(width, ring.zero());
        rows[j][equations + j] = ring.one();
    }
    let mut bands: Vec<_> =
        operator.iter().enumerate().map(|(k, b)| newton_coefficients(ring, b, unknowns as i64 - k as i64)).collect();
    let counts: Vec<_> = (0..bands.iter().map(Vec::len).max()?).map(|t| ring.integer(&(-(t as i64)).into())).collect();
    for j in (0..unknowns).rev() {
        checkpoint();
        // Minus the image of the falling factorial of length j, from the equation `lowest` on.
        let lowest = j.saturating_sub(order);
        let mut column = vec![ring.zero(); (j + 1).saturating_add_signed(raise).saturating_sub(lowest)];
        let mut weight = ring.neg(&ring.one());
        for (k, band) in bands.iter_mut().enumerate().take(j + 1) {
            for t in (1..band.len()).rev() {
                let (low, high) = band.split_at_mut(t);
                ring.add_mul(&mut low[t - 1], &high[0], &counts[t]);
            }
            let entries = column.iter_mut().skip(j - k - lowest);
            entries.zip(band.iter()).for_each(|(entry, b)| ring.add_mul(entry, b, &weight));
            weight = ring.mul(&weight, &ring.integer(&(j - k).into()));
        }
        match column.last().filter(|pivot| !ring.is_zero(pivot)) {
            Some(pivot) => {
                let inverse = ring.neg(&ring.inv(pivot)?);
                for row in &mut rows {
                    let y = ring.mul(&row[lowest + column.len() - 1], &inverse);
                    row[lowest..].iter_mut().zip(&column).for_each(|(left, entry)| ring.add_mul(left, entry, &y));
                    row[width - 1 - j] = y;
                }
            }
            None => {
                let mut row = vec![ring.zero(); width];
                row[lowest..][..column.len()].clone_from_slice(&column);
                row[width - 1 - j] = ring.one();
                rows.push(row);
            }
        }
    }

    let failing = echelon(ring, &mut rows)?.partition_point(|&pivot| pivot < equations);
    let mut basis: Vec<_> = rows.drain(failing..).map(|mut row| row.split_off(equations)).collect();
    basis.iter_mut().for_each(|row| to_powers(ring, &mut row[sides.len()..]));
    let pivots = echelon(ring, &mut basis)?;
    Some((basis, pivots))
}
