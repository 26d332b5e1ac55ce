//! School multiplication and division.

use crate::context::checkpoint;
use crate::poly::ring::Pair;
use crate::poly::{Poly, Ring};

pub(crate) fn mul<R: Ring>(ring: &R, a: &[R::Element], b: &[R::Element]) -> Vec<R::Element> {
    let mut product = vec![ring.zero(); a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate().filter(|(_, x)| !ring.is_zero(x)) {
        checkpoint();
        product[i..].iter_mut().zip(b).for_each(|(sum, y)| ring.add_mul(sum, x, y));
    }
    product
}

/// As [`Ring::poly_div_rem`].
pub(crate) fn div_rem<R: Ring>(ring: &R, a: &Poly<R::Element>, b: &Poly<R::Element>) -> Option<Pair<R::Element>> {
    let (leading, lower) = b.coefficients().split_last()?;
    let inverse = ring.inv(leading);
    let mut rest = a.coefficients().to_vec();
    for top in (lower.len()..rest.len()).rev() {
        if ring.is_zero(&rest[top]) {
            continue;
        }
        checkpoint();
        rest[top] = match &inverse {
            Some(inverse) => ring.mul(&rest[top], inverse),
            None => ring.checked_div(&rest[top], leading)?,
        };
        let factor = ring.neg(&rest[top]);
        rest[top - lower.len()..].iter_mut().zip(lower).for_each(|(sum, y)| ring.add_mul(sum, &factor, y));
    }
    let quotient = rest.split_off(lower.len());
    Some((Poly::new(quotient, ring), Poly::new(rest, ring)))
}
