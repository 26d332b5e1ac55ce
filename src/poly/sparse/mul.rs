//! Sparse products: the choice of method.

use std::ops::Mul;
use std::sync::atomic::{AtomicU64, Ordering};

use super::array::Slicing;
use super::packing::Packing;
use super::{MPoly, Terms, array, exponent, geobucket, heap};
use crate::arith::{Accumulator, Integer, LongSum, QuadWord, TripleWord};
use crate::context::{Limit, checkpoint, enforce_limit, paced_vec, parallel_map};
use crate::poly::{Integers, MulMethod, Ring, SparseMethod};

/// The partial products in one piece of a large product, which is a task for one thread.
const PIECE_PRODUCTS: u64 = 1 << 19;
/// The array wins with up to this many cells for each partial product.
const ARRAY_CELLS_PER_PRODUCT: u64 = 40;
/// A small array must be cleared as a whole, and wins with up to this many.
const SMALL_ARRAY_CELLS_PER_PRODUCT: u64 = 8;
/// Kronecker substitution wins from this many partial products for each cell, with coefficients of one, two and
/// more words.
const KRONECKER_PRODUCTS_PER_CELL: [u64; 3] = [70, 30, 10];

/// Two factors with their coefficients prepared for an accumulator.
pub(super) struct Product<'a, A: Accumulator> {
    pub(super) short: &'a MPoly,
    pub(super) long: &'a MPoly,
    pub(super) short_factors: Vec<A::Factor>,
    pub(super) long_factors: Vec<A::Factor>,
    pub(super) packing: Packing<'a>,
}

impl<A: Accumulator> Product<'_, A> {
    pub(super) fn pieces(&self) -> usize {
        (self.short.len() as u64 * self.long.len() as u64 / PIECE_PRODUCTS).clamp(1, 1 << 16) as usize
    }

    pub(super) fn is_large(&self) -> bool {
        self.pieces() > 1
    }
}

/// Joins the consecutive pieces of a product, and stops as soon as they pass a limit.
pub(super) fn gather(count: usize, is_large: bool, piece: impl Fn(usize) -> Terms + Sync) -> MPoly {
    if !is_large {
        let terms = piece(0);
        terms.enforce_size();
        return terms.finish();
    }
    let (terms, bytes) = (AtomicU64::new(0), AtomicU64::new(0));
    let counted = |i: usize| {
        let piece = piece(i);
        let (length, own_bytes) = (piece.0.len() as u64, piece.0.bytes());
        enforce_limit(Limit::Terms, terms.fetch_add(length, Ordering::Relaxed) + length);
        enforce_limit(Limit::ResultBytes, bytes.fetch_add(own_bytes, Ordering::Relaxed) + own_bytes);
        piece
    };
    // A few pieces at a time, so that their memory is used again.
    let (mut all, round) = (Terms::new(0), 4 * crate::context::threads());
    for first in (0..count).step_by(round) {
        parallel_map(round.min(count - first), |i| counted(first + i)).into_iter().for_each(|piece| all.append(piece));
    }
    all.finish()
}

impl MPoly {
    /// The product with one term.
    pub(crate) fn mul_term(&self, monomial: &[u32], coefficient: &Integer) -> Self {
        let mut shifted = vec![0; self.width.max(monomial.len())];
        for (variable, &e) in monomial.iter().enumerate().filter(|&(_, &e)| e > 0) {
            enforce_limit(Limit::Exponent, u64::from(self.degree(variable)) + u64::from(e));
        }
        let mut product = Terms::with_capacity(shifted.len(), self.len());
        for (own, c) in self.terms() {
            shifted.iter_mut().enumerate().for_each(|(v, e)| *e = exponent(own, v) + exponent(monomial, v));
            product.push(&shifted, c * coefficient);
        }
        product.finish()
    }

    /// The product by a chosen method. The dense ones meet a limit if the degrees are too high for them.
    pub(crate) fn mul_with(&self, other: &Self, method: SparseMethod) -> Self {
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        match short.len() {
            0 => return Self::zero(),
            1 if short.is_one() => return long.clone(),
            1 => return long.mul_term(short.monomial(0), &short.coefficients[0]),
            _ => {}
        }
        let mut degrees = long.degrees(long.width.max(short.width));
        for (v, degree) in degrees.iter_mut().enumerate() {
            *degree = degree.saturating_add(short.degree(v));
        }
        enforce_limit(Limit::Exponent, degrees.iter().copied().max().unwrap_or(0).into());
        let (packing, heights) = (Packing(&degrees), [short.height_bits(), long.height_bits()]);
        let bits = heights[0] + heights[1] + u64::from(short.len().ilog2()) + 1;
        enforce_limit(Limit::IntegerBits, bits);
        let rows = short.terms().map(|(monomial, coefficient)| long.mul_term(monomial, coefficient));
        let products = short.len() as u64 * long.len() as u64;
        match if method == SparseMethod::Auto { choose(&packing, products, heights) } else { method } {
            SparseMethod::School => rows.fold(Self::zero(), |sum, row| {
                checkpoint();
                enforce_limit(Limit::Terms, sum.len() as u64);
                &sum + &row
            }),
            SparseMethod::Geobucket => geobucket::sum(rows),
            SparseMethod::Karatsuba => kronecker(short, long, &packing, MulMethod::Karatsuba),
            SparseMethod::Ntt => kronecker(short, long, &packing, MulMethod::Ntt),
            method => accumulate::<i128>(short, long, &degrees, bits, method)
                .or_else(|| accumulate::<TripleWord>(short, long, &degrees, bits, method))
                .or_else(|| accumulate::<QuadWord>(short, long, &degrees, bits, method))
                .or_else(|| accumulate::<LongSum>(short, long, &degrees, bits, method))
                .expect("a long sum holds any product"),
        }
    }

    /// Whether a word can number the monomials that the product may have, as the array needs.
    pub(crate) fn product_fits_array(&self, other: &Self) -> bool {
        let degree = |v: usize| self.degree(v).saturating_add(other.degree(v));
        Packing(&(0..self.width.max(other.width)).map(degree).collect::<Vec<_>>()).cells() < u64::MAX
    }

    /// About the memory that the terms take.
    pub(crate) fn bytes(&self) -> u64 {
        let own = (self.len() * size_of::<Integer>() + size_of_val(&self.exponents[..])) as u64;
        own + self.coefficients.iter().map(|c| c.bits() / 64 * 8).sum::<u64>()
    }
}

fn choose(packing: &Packing, products: u64, heights: [u64; 2]) -> SparseMethod {
    const SMALL_PRODUCTS: u64 = 1 << 14;
    const KRONECKER_BITS: u64 = 1 << 30;
    let (cells, words) = (packing.cells(), heights[0].min(heights[1]).div_ceil(64).clamp(1, 3));
    let is_dense = products / cells >= KRONECKER_PRODUCTS_PER_CELL[words as usize - 1];
    if is_dense && cells.saturating_mul(heights[0] + heights[1] + 32) <= KRONECKER_BITS && fits_densely(cells) {
        return SparseMethod::Ntt;
    }
    let allowed = if products < SMALL_PRODUCTS { SMALL_ARRAY_CELLS_PER_PRODUCT } else { ARRAY_CELLS_PER_PRODUCT };
    let suits = cells / allowed <= products && Slicing::new(packing, products).is_compact();
    if suits { SparseMethod::Array } else { SparseMethod::Heap }
}

fn fits_densely(cells: u64) -> bool {
    crate::context::check_limit(Limit::Degree, cells).is_ok()
}

fn accumulate<A: Accumulator>(
    short: &MPoly,
    long: &MPoly,
    degrees: &[u32],
    bits: u64,
    method: SparseMethod,
) -> Option<MPoly> {
    let short_factors = A::holds(bits).then(|| A::factors(&short.coefficients))??;
    let long_factors = A::factors(&long.coefficients)?;
    let product = Product::<A> { short, long, short_factors, long_factors, packing: Packing(degrees) };
    Some(match product.packing.bits() {
        _ if method == SparseMethod::Array && product.packing.cells() < u64::MAX => array::mul(&product),
        ..=64 => heap::mul::<u64, A>(&product),
        65..=128 => heap::mul::<u128, A>(&product),
        _ => heap::mul::<Integer, A>(&product),
    })
}

/// The product of the dense polynomials whose exponents are the indices of the monomials.
fn kronecker(a: &MPoly, b: &MPoly, packing: &Packing, method: MulMethod) -> MPoly {
    enforce_limit(Limit::Degree, packing.cells() - 1);
    let spread = |poly: &MPoly| {
        let mut dense = paced_vec((0..packing.index(poly.monomial(0)) + 1).map(|_| Integer::ZERO));
        poly.terms().for_each(|(monomial, c)| dense[packing.index(monomial) as usize] = c.clone());
        dense
    };
    let (first, second) = (spread(a), (!std::ptr::eq(a, b)).then(|| spread(b)));
    let dense = Integers.poly_mul(&first, second.as_ref().unwrap_or(&first), method);
    let (mut terms, mut monomial, mut place) = (Terms::new(packing.width()), packing.0.to_vec(), packing.cells() - 1);
    for (cell, coefficient) in dense.into_iter().enumerate().rev().filter(|(_, c)| !c.is_zero()) {
        packing.step_down(&mut monomial, place - cell as u64);
        place = cell as u64;
        terms.push(&monomial, coefficient);
    }
    terms.enforce_size();
    terms.finish()
}

impl Mul for &MPoly {
    type Output = MPoly;
    fn mul(self, other: Self) -> MPoly {
        self.mul_with(other, SparseMethod::Auto)
    }
}
