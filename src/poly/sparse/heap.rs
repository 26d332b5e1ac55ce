//! Products and quotients by a heap of partial products (Johnson, Sparse polynomial arithmetic, 1974; Monagan and
//! Pearce, Sparse polynomial division using a heap, 2011).

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::div::{Division, Outcome};
use super::mul::{Product, gather};
use super::packing::Key;
use super::{MPoly, Terms};
use crate::arith::Accumulator;
use crate::context::checkpoint;

/// The row of a pending product, ordered by its monomial alone.
struct Entry<K>(K, u32);

impl<K: Key> Ord for Entry<K> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.cmp(&other.0)
    }
}

impl<K: Key> PartialOrd for Entry<K> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Key> PartialEq for Entry<K> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<K: Key> Eq for Entry<K> {}

/// The product, in pieces that cover ranges of monomials.
pub(super) fn mul<K: Key, A: Accumulator>(product: &Product<A>) -> MPoly {
    let packing = &product.packing;
    let (rows, columns) = (packing.keys::<K>(product.short), packing.keys::<K>(product.long));
    let cuts = cuts(&rows, &columns, product.pieces());
    gather(cuts.len() + 1, product.is_large(), |piece| {
        let first_below = |row: &K, cut: &K| columns.partition_point(|column| row.plus(column) >= *cut);
        let start = |row: &K| piece.checked_sub(1).map_or(0, |above| first_below(row, &cuts[above]));
        let end = |row: &K| cuts.get(piece).map_or(columns.len(), |cut| first_below(row, cut));
        let mut pending: Vec<_> = rows.iter().map(|row| start(row)..end(row)).collect();
        let firsts = pending.iter().zip(&rows).zip(0..).filter(|((range, _), _)| !range.is_empty());
        let mut heap: BinaryHeap<_> =
            firsts.map(|((range, row), i)| Entry(row.plus(&columns[range.start]), i)).collect();
        let mut terms = Terms::with_capacity(packing.width(), columns.len() + rows.len());
        let (mut sum, mut monomial) = (A::default(), vec![0; packing.width()]);
        while let Some(key) = heap.peek().map(|top| top.0.clone()) {
            while let Some(mut top) = heap.peek_mut().filter(|top| top.0 == key) {
                let (i, range) = (top.1 as usize, &mut pending[top.1 as usize]);
                sum.add_product(&product.short_factors[i], &product.long_factors[range.start]);
                range.start += 1;
                if range.start < range.end {
                    top.0 = rows[i].plus(&columns[range.start]);
                } else {
                    PeekMut::pop(top);
                }
            }
            checkpoint();
            packing.unpack(key, &mut monomial);
            terms.push(&monomial, sum.take());
        }
        terms
    })
}

/// Descending monomials that divide the partial products into about so many equal shares, from a sample.
fn cuts<K: Key>(rows: &[K], columns: &[K], pieces: usize) -> Vec<K> {
    const OVERSAMPLING: usize = 16;
    if pieces <= 1 {
        return Vec::new();
    }
    let mut rng = crate::arith::Rng::new(0);
    let mut draw = |keys: &[K]| keys[rng.below(keys.len() as u64) as usize].clone();
    let mut sample: Vec<K> = (0..OVERSAMPLING * pieces).map(|_| draw(rows).plus(&draw(columns))).collect();
    sample.sort_unstable_by(|a, b| b.cmp(a));
    sample.into_iter().step_by(OVERSAMPLING).skip(1).collect()
}

/// Exact division, with one entry in the heap for each term of the divisor.
pub(super) fn div<K: Key, A: Accumulator>(mut division: Division<A>) -> Outcome {
    let (packing, dividend) = (division.packing(), division.dividend);
    let (keys, rows) = (packing.keys::<K>(dividend), packing.keys::<K>(division.divisor));
    let (mut heap, mut quotient_keys) = (BinaryHeap::<Entry<K>>::with_capacity(rows.len()), Vec::<K>::new());
    // The term of the quotient that each row meets next, and the rows for which it is not yet known.
    let (mut columns, mut waiting) = (vec![0; rows.len()], Vec::from_iter(1..rows.len() as u32));
    let (mut next, mut sum, mut monomial) = (0, A::default(), vec![0; packing.width()]);
    while let Some(key) = keys.get(next).max(heap.peek().map(|top| &top.0)).cloned() {
        while let Some(mut top) = heap.peek_mut().filter(|top| top.0 == key) {
            let i = top.1 as usize;
            sum.add_product(&division.divisor_factors[i], &division.quotient_factors[columns[i]]);
            columns[i] += 1;
            match quotient_keys.get(columns[i]) {
                Some(column) => top.0 = rows[i].plus(column),
                None => waiting.push(PeekMut::pop(top).1),
            }
        }
        let own = keys.get(next) == Some(&key);
        let rest = if own { &dividend.coefficients[next] - sum.take() } else { -sum.take() };
        next += usize::from(own);
        let Some(rest) = division.reduce(rest) else { continue };
        packing.unpack(key, &mut monomial);
        division.extend(&mut monomial, rest)?;
        let column: K = packing.key(&monomial);
        heap.extend(waiting.drain(..).map(|i| Entry(rows[i as usize].plus(&column), i)));
        quotient_keys.push(column);
    }
    Ok(division.finish())
}
