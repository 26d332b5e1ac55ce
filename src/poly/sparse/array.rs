//! Products and quotients that add their partial products into an array indexed by the monomials.

use std::ops::Range;

use super::div::{Division, Outcome};
use super::mul::{Product, gather};
use super::packing::Packing;
use super::{MPoly, Terms, exponent};
use crate::arith::Accumulator;
use crate::context::{Limit, checkpoint, enforce_limit};

/// The most cells in a slice, so that it stays in the second-level cache.
const SLICE_CELLS: u64 = 1 << 17;
/// The cells of a slice for the first-level cache, and the least products for each pair of slices that allow it.
const BUSY_SLICE_CELLS: u64 = 1 << 11;
const PAIR_PRODUCTS: u64 = 16;

/// The product's monomials, cut into slices by the exponents of the first variables.
pub(super) struct Slicing<'a> {
    outer: Packing<'a>,
    inner: Packing<'a>,
}

/// A factor's terms by slice.
struct Sliced {
    /// The slices that occur, descending, with their terms.
    slices: Vec<(u64, Range<usize>)>,
    /// The cell of each term in its slice.
    cells: Vec<u32>,
}

impl<'a> Slicing<'a> {
    /// Slices for so many partial products. They hold at least the last variable.
    pub(super) fn new(packing: &Packing<'a>, products: u64) -> Self {
        let last = packing.width().saturating_sub(1);
        let split = (0..last).find(|&v| Packing(&packing.0[v..]).cells() <= SLICE_CELLS).unwrap_or(last);
        // Smaller slices stay in the first-level cache, and pay if their pairs still have enough to multiply.
        let is_busy = |v: usize| products / Packing(&packing.0[..v]).cells().saturating_pow(2) >= PAIR_PRODUCTS;
        let split = (split..last)
            .find(|&v| Packing(&packing.0[v..]).cells() <= BUSY_SLICE_CELLS || !is_busy(v + 1))
            .unwrap_or(last);
        Self { outer: Packing(&packing.0[..split]), inner: Packing(&packing.0[split..]) }
    }

    /// Whether a slice fits the cache.
    pub(super) fn is_compact(&self) -> bool {
        self.inner.cells() <= SLICE_CELLS
    }

    fn slices(&self) -> u64 {
        self.outer.cells()
    }

    fn cut(&self, poly: &MPoly) -> Sliced {
        let mut sliced = Sliced { slices: Vec::new(), cells: Vec::with_capacity(poly.len()) };
        for (i, (monomial, _)) in poly.terms().enumerate() {
            let slice = self.outer.index(monomial);
            match sliced.slices.last_mut() {
                Some((last, range)) if *last == slice => range.end += 1,
                _ => sliced.slices.push((slice, i..i + 1)),
            }
            sliced.cells.push(self.inner.index(monomial.get(self.outer.width()..).unwrap_or(&[])) as u32);
        }
        sliced
    }
}

/// The product, a slice at a time.
pub(super) fn mul<A: Accumulator>(product: &Product<A>) -> MPoly {
    let slicing = Slicing::new(&product.packing, product.short.len() as u64 * product.long.len() as u64);
    let (cells, split) = (slicing.inner.cells() as usize, slicing.outer.width());
    enforce_limit(Limit::ResultBytes, (cells * size_of::<A>()) as u64);
    let (a, b) = (slicing.cut(product.short), slicing.cut(product.long));
    let (top, pieces) = (a.slices[0].0 + b.slices[0].0, product.pieces() as u64);
    let share = (top + 1).div_ceil(pieces);
    gather((top + 1).div_ceil(share) as usize, product.is_large(), |piece| {
        let (mut sums, mut touched) = (vec![A::default(); cells], vec![0u64; cells.div_ceil(64)]);
        let (mut terms, mut monomial) = (Terms::new(product.packing.width()), vec![0; product.packing.width()]);
        let highest = top - piece as u64 * share;
        let mut all_pairs = Vec::new();
        for (i, (own, _)) in a.slices.iter().enumerate() {
            let first = b.slices.partition_point(|(other, _)| own + other > highest);
            let partners = (first..b.slices.len()).map(|j| (highest - (own + b.slices[j].0), i as u32, j as u32));
            all_pairs.extend(partners.take_while(|&(depth, ..)| depth < share));
        }
        all_pairs.sort_unstable_by_key(|&(depth, ..)| depth);
        for run in all_pairs.chunk_by(|x, y| x.0 == y.0) {
            checkpoint();
            let slice = highest - run[0].0;
            let pairs = run.iter().map(|&(_, i, j)| (a.slices[i as usize].1.clone(), b.slices[j as usize].1.clone()));
            // Marking the cells costs a little for each product, and saves reading the empty ones.
            let marks = pairs.clone().map(|(rows, columns)| rows.len() * columns.len()).sum::<usize>() < 4 * cells;
            for (rows, columns) in pairs {
                let (column_cells, column_factors) = (&b.cells[columns.clone()], &product.long_factors[columns]);
                for (&cell, x) in a.cells[rows.clone()].iter().zip(&product.short_factors[rows]) {
                    add_row(&mut sums[cell as usize..], x, column_cells, column_factors);
                    if marks {
                        let places = column_cells.iter().map(|&other| (cell + other) as usize);
                        places.for_each(|place| touched[place / 64] |= 1 << (place % 64));
                    }
                }
            }
            monomial.copy_from_slice(product.packing.0);
            slicing.outer.step_down(&mut monomial[..split], slicing.slices() - 1 - slice);
            let mut place = cells - 1;
            let mut emit = |cell: usize| {
                if !sums[cell].is_clear() {
                    slicing.inner.step_down(&mut monomial[split..], (place - cell) as u64);
                    place = cell;
                    terms.push(&monomial, sums[cell].take());
                }
            };
            if !marks {
                (0..cells).rev().for_each(emit);
                continue;
            }
            for (i, word) in touched.iter_mut().enumerate().rev() {
                while let Some(bit) = word.checked_ilog2() {
                    *word ^= 1 << bit;
                    emit(64 * i + bit as usize);
                }
            }
        }
        terms
    })
}

#[inline]
fn add_row<A: Accumulator>(sums: &mut [A], x: &A::Factor, cells: &[u32], factors: &[A::Factor]) {
    if cells.len() >= 64 {
        checkpoint();
    }
    for (&cell, y) in cells.iter().zip(factors) {
        sums[cell as usize].add_product(x, y);
    }
}

/// Exact division in one array for all monomials up to the dividend's degrees.
pub(super) fn div<A: Accumulator>(mut division: Division<A>) -> Outcome {
    let (packing, dividend) = (division.packing(), division.dividend);
    let lower: Vec<u32> = division.divisor.terms().skip(1).map(|(m, _)| packing.index(m) as u32).collect();
    let mut terms = dividend.terms().map(|(m, c)| (packing.index(m) as usize, c)).peekable();
    let mut place = packing.index(dividend.monomial(0)) as usize;
    let mut monomial: Vec<u32> = (0..packing.width()).map(|v| exponent(dividend.monomial(0), v)).collect();
    let (mut sums, mut lowered) = (vec![A::default(); place + 1], monomial.clone());
    for cell in (0..=place).rev() {
        let rest = match terms.next_if(|&(index, _)| index == cell) {
            Some((_, coefficient)) => coefficient - sums[cell].take(),
            None if sums[cell].is_clear() => continue,
            None => -sums[cell].take(),
        };
        let Some(rest) = division.reduce(rest) else { continue };
        packing.step_down(&mut monomial, (place - cell) as u64);
        place = cell;
        lowered.copy_from_slice(&monomial);
        division.extend(&mut lowered, rest)?;
        let x = &division.quotient_factors[division.quotient_factors.len() - 1];
        add_row(&mut sums[packing.index(&lowered) as usize..], x, &lower, &division.divisor_factors[1..]);
    }
    Ok(division.finish())
}
