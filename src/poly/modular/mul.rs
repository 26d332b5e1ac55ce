//! Products modulo a word.

use crate::arith::lanes::{Lanes, Pack, SUM_CAPACITY, WIDTH, slices, vectorized};
use crate::arith::{Zp, convolve_residues, transform_primes};
use crate::context::{Kernel, checkpoint};
use crate::poly::MulMethod;
use crate::poly::dense::karatsuba;

/// Below this many products, packs are not worth filling.
const SCALAR_PRODUCTS: usize = 40;

/// The length of the shorter factor from which a transform wins, by the number of auxiliary primes that it needs.
fn transform_length(ring: &Zp, length: usize) -> usize {
    let lengths = if ring.kernel() == Kernel::Avx512 { [240, 360, 860, 1300] } else { [64, 88, 170, 200] };
    lengths[transform_primes(ring, length).min(3)]
}

pub(super) fn mul(ring: &Zp, a: &[u64], b: &[u64], method: MulMethod) -> Vec<u64> {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    match method {
        MulMethod::Auto if short.len() >= transform_length(ring, short.len()) => convolve_residues(ring, a, b),
        MulMethod::Auto | MulMethod::School if long.len() * short.len() < SCALAR_PRODUCTS => {
            let mut product = vec![0; long.len() + short.len() - 1];
            for (i, &x) in short.iter().enumerate() {
                product[i..].iter_mut().zip(long).for_each(|(sum, &y)| *sum = ring.mul_add(x, y, *sum));
            }
            product
        }
        MulMethod::Auto | MulMethod::School => school(ring, long, short),
        MulMethod::Karatsuba => karatsuba::mul(ring, a, b, karatsuba::FORCED_BASE * WIDTH),
        MulMethod::Ntt => convolve_residues(ring, a, b),
    }
}

/// The coefficients of the product that are summed at once, in independent chains.
const BLOCK: usize = 2 * WIDTH;

fn school(ring: &Zp, long: &[u64], short: &[u64]) -> Vec<u64> {
    let count = long.len() + short.len() - 1;
    let (padded, mut product) = ([&[0; BLOCK], long, &[0; BLOCK]].concat(), vec![0; count + BLOCK]);
    for (i, rows) in short.chunks(SUM_CAPACITY).enumerate() {
        checkpoint();
        let blocks = (long.len() + rows.len() - 1).div_ceil(BLOCK);
        add_product(ring, &mut product[i * SUM_CAPACITY..].as_chunks_mut().0[..blocks], &padded, rows);
    }
    product.truncate(count);
    product
}

vectorized! {
    /// Adds a product to `sum`, with one reduction for each coefficient. `padded` has a block of zeros at either end.
    fn add_product(field as f, sum: &mut [[u64; BLOCK]], padded: &[u64], short: &[u64]) {
        for (block, start) in sum.iter_mut().zip((0..).step_by(BLOCK)) {
            let (first, end) = ((start + 1 + 2 * BLOCK).saturating_sub(padded.len()), short.len().min(start + BLOCK));
            let (mut low, mut high) = (f.start_sum(slices::load(block)), f.start_sum(slices::load(&block[WIDTH..])));
            let windows = padded[start + BLOCK + 1 - end..start + 2 * BLOCK - first].windows(BLOCK);
            for (&x, window) in short[first..end].iter().rev().zip(windows) {
                low = f.accumulate(low, Pack::splat(x), slices::load(window));
                high = f.accumulate(high, Pack::splat(x), slices::load(&window[WIDTH..]));
            }
            block[..WIDTH].copy_from_slice(&f.finish_sum(low).0);
            block[WIDTH..].copy_from_slice(&f.finish_sum(high).0);
        }
    }
}
