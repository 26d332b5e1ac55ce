//! Products and powers.

use std::ops::Mul;

use super::{MPoly, Terms, exponent};
use crate::arith::Integer;
use crate::context::{Limit, checkpoint, enforce_limit};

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

    pub(crate) fn pow(&self, exponent: u64) -> Self {
        let Some(top) = exponent.checked_ilog2() else { return Self::one() };
        (0..top).rev().fold(self.clone(), |power, bit| {
            let square = &power * &power;
            if exponent >> bit & 1 == 1 { &square * self } else { square }
        })
    }
}

impl Mul for &MPoly {
    type Output = MPoly;
    fn mul(self, other: Self) -> MPoly {
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        short.terms().fold(MPoly::zero(), |sum, (monomial, coefficient)| {
            checkpoint();
            &sum + &long.mul_term(monomial, coefficient)
        })
    }
}
