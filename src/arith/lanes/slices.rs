//! Vector operations on slices of residues.

use super::{Lanes, Pack, WIDTH, vectorized};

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

    /// Inverts every lane with one inversion. Changes nothing if a lane is 0.
    #[must_use]
    pub(crate) fn invert_packs(field as f, values: &mut [Pack]) -> Option<()> {
        let mut before = Vec::with_capacity(values.len());
        let mut product = Pack::ONE;
        for &x in &*values {
            before.push(product);
            product = f.mul(product, x);
        }
        field.invert_all(&mut product.0)?;
        for (x, before) in values.iter_mut().zip(before).rev() {
            (*x, product) = (f.mul(product, before), f.mul(product, *x));
        }
        Some(())
    }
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
