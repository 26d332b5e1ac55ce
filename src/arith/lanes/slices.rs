//! Vector operations on slices of residues.

use super::{Lanes, Pack, SUM_CAPACITY, WIDTH, vectorized};

vectorized! {
    /// `y += a * x`, over the shorter of the two.
    pub(crate) fn add_multiple(field as f, y: &mut [u64], a: u64, x: &[u64]) {
        let length = y.len().min(x.len());
        let ((y_packs, y_rest), (x_packs, x_rest)) = (y[..length].as_chunks_mut(), x[..length].as_chunks());
        for (y, x) in y_packs.iter_mut().zip(x_packs) {
            *y = f.mul_add(Pack::splat(a), Pack(*x), Pack(*y)).0;
        }
        for (y, x) in y_rest.iter_mut().zip(x_rest) {
            *y = field.mul_add(a, *x, *y);
        }
    }

    /// `y *= a`.
    pub(crate) fn scale(field as f, y: &mut [u64], a: u64) {
        let (packs, rest) = y.as_chunks_mut();
        for y in packs {
            *y = f.mul(Pack::splat(a), Pack(*y)).0;
        }
        for y in rest {
            *y = field.mul(a, *y);
        }
    }

    /// `y[i] *= x[i]`, over the shorter of the two.
    pub(crate) fn mul_pointwise(field as f, y: &mut [u64], x: &[u64]) {
        let length = y.len().min(x.len());
        let ((y_packs, y_rest), (x_packs, x_rest)) = (y[..length].as_chunks_mut(), x[..length].as_chunks());
        for (y, x) in y_packs.iter_mut().zip(x_packs) {
            *y = f.mul(Pack(*x), Pack(*y)).0;
        }
        for (y, x) in y_rest.iter_mut().zip(x_rest) {
            *y = field.mul(*x, *y);
        }
    }

    /// The sum of `x[i] * y[i]`, over the shorter of the two.
    pub(crate) fn dot(field as f, x: &[u64], y: &[u64]) -> u64 {
        let length = y.len().min(x.len());
        let ((x_packs, x_rest), (y_packs, y_rest)) = (x[..length].as_chunks(), y[..length].as_chunks());
        let sums = f.dot(Pack::ZERO, x_packs.iter().zip(y_packs).map(|(x, y)| (Pack(*x), Pack(*y))));
        let total = sums.0.iter().fold(0, |total, &x| field.add(total, x));
        x_rest.iter().zip(y_rest).fold(total, |total, (&x, &y)| field.mul_add(x, y, total))
    }

    /// The sum of the first rows of a matrix, each `width` long, with these weights.
    pub(crate) fn combine_rows(field as f, cells: &[u64], width: usize, weights: &[u64]) -> Vec<u64> {
        let mut sum = vec![0; width.next_multiple_of(WIDTH)];
        for (slot, start) in sum.as_chunks_mut().0.iter_mut().zip((0..).step_by(WIDTH)) {
            // The lanes beyond a row hold other residues, and are dropped.
            let rows = weights.iter().enumerate().map(|(row, &w)| (padded(&cells[row * width + start..]), Pack::splat(w)));
            *slot = f.dot(Pack::ZERO, rows).0;
        }
        sum.truncate(width);
        sum
    }

    /// The sum of the products of pairs of polynomials, given by their coefficients. It may end in zeros.
    pub(crate) fn sum_of_products(field as f, pairs: &[(&[u64], &[u64])]) -> Vec<u64> {
        let pairs = pairs.iter().filter(|(a, b)| !a.is_empty() && !b.is_empty());
        let length = pairs.clone().map(|(a, b)| a.len() + b.len() - 1).max().unwrap_or(0);
        let mut padded = Vec::with_capacity(pairs.clone().map(|(a, _)| a.len() + WIDTH).sum::<usize>() + WIDTH);
        padded.extend([0; WIDTH]);
        for (a, _) in pairs.clone() {
            padded.extend_from_slice(a);
            padded.extend([0; WIDTH]);
        }
        let mut total = vec![0; length.next_multiple_of(WIDTH)];
        for (slot, start) in total.as_chunks_mut().0.iter_mut().zip((0usize..).step_by(WIDTH)) {
            let (mut sum, mut count, mut offset) = (f.start_sum(Pack::ZERO), 0, WIDTH);
            for (a, b) in pairs.clone() {
                for j in (start + 1).saturating_sub(a.len())..b.len().min(start + WIDTH) {
                    if count == SUM_CAPACITY {
                        (sum, count) = (f.start_sum(f.finish_sum(sum)), 0);
                    }
                    sum = f.accumulate(sum, Pack::splat(b[j]), load(&padded[offset + start - j..]));
                    count += 1;
                }
                offset += a.len() + WIDTH;
            }
            *slot = f.finish_sum(sum).0;
        }
        total
    }

    /// The values at all points of the polynomial with these coefficients, the constant one first.
    pub(crate) fn evaluate_many(field as f, coefficients: &[u64], points: &[u64]) -> Vec<u64> {
        // Four independent chains hide the latency of a product.
        const CHAINS: usize = 4;
        let mut values = Vec::with_capacity(points.len() + CHAINS * WIDTH);
        for block in points.chunks(CHAINS * WIDTH) {
            crate::context::checkpoint_before(coefficients.len() * block.len());
            let (mut x, mut y) = ([Pack::ZERO; CHAINS], [Pack::ZERO; CHAINS]);
            x.iter_mut().zip(block.chunks(WIDTH)).for_each(|(x, points)| *x = padded(points));
            for &c in coefficients.iter().rev() {
                for (y, x) in y.iter_mut().zip(x) {
                    *y = f.mul_add(*y, x, Pack::splat(c));
                }
            }
            y.iter().for_each(|y| values.extend(y.0));
        }
        values.truncate(points.len());
        values
    }

    /// Inverts every lane with one inversion. Changes nothing if a lane is 0.
    #[must_use]
    pub(crate) fn invert_packs(field as f, values: &mut [Pack]) -> Option<()> {
        const STACK_PACKS: usize = 4;
        let (mut stack, mut heap) = ([Pack::ZERO; STACK_PACKS], Vec::new());
        let before = if values.len() <= STACK_PACKS {
            &mut stack[..values.len()]
        } else {
            heap.resize(values.len(), Pack::ZERO);
            &mut heap[..]
        };
        let mut product = Pack::ONE;
        for (before, &x) in before.iter_mut().zip(&*values) {
            (*before, product) = (product, f.mul(product, x));
        }
        // Each lane gathers the product of the seven others, from neighbours at the distances 1, 2 and 4.
        let mut others = Pack::ONE;
        for distance in [1, 2, 4] {
            let neighbours = Pack(std::array::from_fn(|lane| product.0[lane ^ distance]));
            (others, product) = (f.mul(others, neighbours), f.mul(product, neighbours));
        }
        product = f.mul(others, Pack::splat(field.inv(product.0[0])?));
        for (x, &before) in values.iter_mut().zip(&*before).rev() {
            (*x, product) = (f.mul(product, before), f.mul(product, *x));
        }
        Some(())
    }
}

/// The first eight residues.
#[inline(always)]
pub(crate) fn load(values: &[u64]) -> Pack {
    Pack(*values.first_chunk().expect("the slice holds a pack"))
}

/// Up to eight residues as a pack; the spare lanes repeat the last one.
#[inline(always)]
pub(crate) fn padded(values: &[u64]) -> Pack {
    match values.first_chunk::<WIDTH>() {
        Some(full) => Pack(*full),
        None => Pack(std::array::from_fn(|lane| values[lane.min(values.len() - 1)])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::lanes::for_each_kernel;
    use crate::arith::{Rng, prime};

    #[test]
    fn slices_agree_with_loops() {
        for_each_kernel(|| {
            let (field, mut rng) = (prime(0), Rng::new(6));
            for length in 1..40 {
                let mut draw = |n| (0..n).map(|_| rng.edgy_below(field.modulus())).collect::<Vec<_>>();
                let (x, y, a) = (draw(length), draw(length), draw(1)[0]);
                let mut z = y.clone();
                add_multiple(&field, &mut z, a, &x);
                mul_pointwise(&field, &mut z, &x);
                scale(&field, &mut z, a);
                assert!((0..length).all(|i| z[i] == field.mul(a, field.mul(x[i], field.mul_add(a, x[i], y[i])))));
                assert_eq!(dot(&field, &x, &y), (0..length).fold(0, |sum, i| field.mul_add(x[i], y[i], sum)));
                let mut packs: Vec<Pack> = x.chunks(WIDTH).map(padded).collect();
                assert_eq!(invert_packs(&field, &mut packs).is_none(), x.contains(&0));
                assert!(x.contains(&0) || (0..length).all(|i| field.mul(packs[i / WIDTH].0[i % WIDTH], x[i]) == 1));
            }
        });
    }
}
