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
    let lengths = if ring.kernel() == Kernel::Avx512 { [192, 384, 640, 960] } else { [64, 96, 128, 192] };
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

vectorized! {
    /// Sums two packs of the product at a time, and reduces them only at the end.
    fn school(field as f, long: &[u64], short: &[u64]) -> Vec<u64> {
        const BLOCK: usize = 2 * WIDTH;
        let count = long.len() + short.len() - 1;
        let mut padded = Vec::with_capacity(long.len() + 2 * BLOCK);
        padded.extend([0; BLOCK]);
        padded.extend_from_slice(long);
        padded.extend([0; BLOCK]);
        let mut product = Vec::with_capacity(count + BLOCK);
        for start in (0..count).step_by(BLOCK) {
            let (mut first, end) = ((start + 1).saturating_sub(long.len()), short.len().min(start + BLOCK));
            let (mut low, mut high) = (Pack::ZERO, Pack::ZERO);
            while first < end {
                let last = end.min(first + SUM_CAPACITY);
                let (mut low_sum, mut high_sum) = (f.start_sum(low), f.start_sum(high));
                let windows = padded[start + BLOCK + 1 - last..start + 2 * BLOCK - first].windows(BLOCK);
                for (&x, window) in short[first..last].iter().rev().zip(windows) {
                    low_sum = f.accumulate(low_sum, Pack::splat(x), slices::load(window));
                    high_sum = f.accumulate(high_sum, Pack::splat(x), slices::load(&window[WIDTH..]));
                }
                (low, high, first) = (f.finish_sum(low_sum), f.finish_sum(high_sum), last);
            }
            product.extend(low.0);
            product.extend(high.0);
            if short.len() > SUM_CAPACITY {
                checkpoint();
            }
        }
        product.truncate(count);
        product
    }
}
