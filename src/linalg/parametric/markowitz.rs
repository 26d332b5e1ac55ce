//! An order of pivots that keeps a matrix sparse (Markowitz, The elimination form of the inverse and its application to
//! linear programming, 1957).

use crate::arith::Zp;
use crate::arith::lanes::slices::add_multiple;
use crate::context::checkpoint;

/// The row and column of each pivot, and the products that the elimination takes.
pub(super) struct Order {
    pub(super) rows: Vec<usize>,
    pub(super) columns: Vec<usize>,
    pub(super) cost: u64,
    /// The ends of the runs of pivots that do not change one another, so that one inversion serves a run.
    pub(super) runs: Vec<usize>,
}

/// The order for a square matrix with sides to its right; `None` if it is singular.
pub(super) fn order(field: &Zp, mut matrix: Vec<Vec<u64>>) -> Option<Order> {
    let size = matrix.len();
    let mut order = Order { rows: Vec::new(), columns: Vec::new(), cost: 0, runs: Vec::new() };
    let count = |row: &[u64]| row.iter().filter(|&&x| x != 0).count() as u64;
    let tally = |heights: &mut [i64], row: &[u64], step: i64| {
        heights.iter_mut().zip(row).for_each(|(height, &x)| *height += step * i64::from(x != 0));
    };
    let (mut left, mut heights) = (Vec::from_iter(0..size), vec![0; size]);
    matrix.iter().for_each(|row| tally(&mut heights, row, 1));
    let mut before_run = matrix.concat();
    while !left.is_empty() {
        checkpoint();
        let best_of_row = |&i: &usize| {
            let length = count(&matrix[i]);
            let j = (0..size).filter(|&j| matrix[i][j] != 0).min_by_key(|&j| heights[j])?;
            Some(((length - 1) * (heights[j] as u64 - 1), length, i, j))
        };
        let (fill, length, i, j) = left.iter().filter_map(best_of_row).min()?;
        let columns = matrix[i].len();
        if before_run[i * columns + j] != matrix[i][j] {
            order.runs.push(order.rows.len());
            left.iter().for_each(|&i| before_run[i * columns..][..columns].copy_from_slice(&matrix[i]));
        }
        left.retain(|&other| other != i);
        let pivot_row = std::mem::take(&mut matrix[i]);
        tally(&mut heights, &pivot_row, -1);
        let factor = field.neg(field.inv(pivot_row[j])?);
        for &other in &left {
            let row = &mut matrix[other];
            if row[j] != 0 {
                let multiplier = field.mul(factor, row[j]);
                tally(&mut heights, row, -1);
                add_multiple(field, row, multiplier, &pivot_row);
                tally(&mut heights, row, 1);
            }
        }
        order.rows.push(i);
        order.columns.push(j);
        order.cost += fill + length * (1 + (columns - size) as u64);
    }
    order.runs.push(size);
    Some(order)
}
