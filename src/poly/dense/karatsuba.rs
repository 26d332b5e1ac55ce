//! Karatsuba's multiplication (Karatsuba and Ofman 1962).

use crate::context::checkpoint;
use crate::poly::{MulMethod, Ring};

/// The length below which the recursion ends when the caller forces this method.
pub(crate) const FORCED_BASE: usize = 8;

/// The product, with the ring's school multiplication once a factor has at most `base >= 1` coefficients.
pub(crate) fn mul<R: Ring>(ring: &R, a: &[R::Element], b: &[R::Element], base: usize) -> Vec<R::Element> {
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if short.len() <= base {
        return ring.poly_mul(long, short, MulMethod::School);
    }
    checkpoint();
    let add_into = |sum: &mut [R::Element], part: &[R::Element]| {
        sum.iter_mut().zip(part).for_each(|(x, y)| *x = ring.add(x, y));
    };
    let half = long.len().div_ceil(2);
    if short.len() <= half {
        let mut product = vec![ring.zero(); long.len() + short.len() - 1];
        for (i, block) in long.chunks(short.len()).enumerate() {
            add_into(&mut product[i * short.len()..], &mul(ring, block, short, base));
        }
        return product;
    }
    let folded = |f: &[R::Element]| {
        let mut sum = f[..half].to_vec();
        add_into(&mut sum, &f[half..]);
        sum
    };
    let mut product = mul(ring, &long[..half], &short[..half], base);
    let high = mul(ring, &long[half..], &short[half..], base);
    let mut middle = mul(ring, &folded(long), &folded(short), base);
    for outer in [&product, &high] {
        middle.iter_mut().zip(outer).for_each(|(x, y)| *x = ring.sub(x, y));
    }
    product.push(ring.zero());
    product.extend(high);
    add_into(&mut product[half..], &middle);
    product
}
