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
}

/// The order for a square matrix with sides to its right; `None` if it is singular.
pub(super) fn order(field: &Zp, mut matrix: Vec<Vec<u64>>) -> Option<Order> {
    let size = matrix.len();
    let (mut order, mut left) = (Order { rows: Vec::new(), columns: Vec::new(), cost: 0 }, Vec::from_iter(0..size));
    while !left.is_empty() {
        checkpoint();
        let mut heights = vec![0u64; size];
        for &i in &left {
            heights.iter_mut().zip(&matrix[i]).for_each(|(height, &x)| *height += u64::from(x != 0));
        }
        let best_of_row = |&i: &usize| {
            let length = matrix[i].iter().filter(|&&x| x != 0).count() as u64;
            let j = (0..size).filter(|&j| matrix[i][j] != 0).min_by_key(|&j| heights[j])?;
            Some(((length - 1) * (heights[j] - 1), length, i, j))
        };
        let (fill, length, i, j) = left.iter().filter_map(best_of_row).min()?;
        left.retain(|&other| other != i);
        let pivot_row = std::mem::take(&mut matrix[i]);
        let factor = field.neg(field.inv(pivot_row[j])?);
        for &other in &left {
            if matrix[other][j] != 0 {
                let multiplier = field.mul(factor, matrix[other][j]);
                add_multiple(field, &mut matrix[other], multiplier, &pivot_row);
            }
        }
        order.rows.push(i);
        order.columns.push(j);
        order.cost += fill + length * (1 + (pivot_row.len() - size) as u64);
    }
    Some(order)
}
