//! Taylor shifts (von zur Gathen and Gerhard, Fast algorithms for Taylor shifts and certain difference equations, 1997).

use crate::context::checkpoint;
use crate::poly::{Poly, Ring};

/// Replaces `f(x)` with `f(x + by)` by repeated synthetic division.
pub(crate) fn horner<R: Ring>(ring: &R, f: &mut [R::Element], by: &R::Element) {
    for start in (0..f.len().saturating_sub(1)).rev() {
        checkpoint();
        for i in start..f.len() - 1 {
            let (low, high) = f.split_at_mut(i + 1);
            ring.add_mul(&mut low[i], by, &high[0]);
        }
    }
}

/// Replaces `f(x)` with `f(x + by)`: Horner's rule on blocks of this length, which fast products then join.
pub(crate) fn by_blocks<R: Ring>(ring: &R, f: &mut [R::Element], by: &R::Element, block: usize) {
    if f.len() <= 2 * block {
        return horner(ring, f, by);
    }
    let shifted = |mut part: Vec<R::Element>| {
        horner(ring, &mut part, by);
        Poly::new(part, ring)
    };
    let step = shifted(Poly::monomial(block, ring).into_coefficients());
    let sum = join_blocks(ring, f.chunks(block).map(|part| shifted(part.to_vec())).collect(), step);
    f.iter_mut().zip(sum.into_coefficients()).for_each(|(slot, c)| *slot = c);
}

/// The sum of `blocks[i] * step^i`.
pub(super) fn join_blocks<R: Ring>(
    ring: &R,
    mut blocks: Vec<Poly<R::Element>>,
    mut step: Poly<R::Element>,
) -> Poly<R::Element> {
    while blocks.len() > 1 {
        checkpoint();
        let join = |pair: &mut [Poly<R::Element>]| match pair {
            [low, high] => high.mul(&step, ring).add(low, ring),
            _ => std::mem::take(&mut pair[0]),
        };
        blocks = blocks.chunks_mut(2).map(join).collect();
        if blocks.len() > 1 {
            step = step.mul(&step, ring);
        }
    }
    blocks.pop().unwrap_or_default()
}
