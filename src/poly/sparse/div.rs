//! Exact division.

use super::{MPoly, Terms, exponent};
use crate::context::checkpoint;

impl MPoly {
    /// The quotient over Z, if the division is exact.
    pub(crate) fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() || !self.is_zero() && divisor.width > self.width {
            return None;
        }
        let (mut rest, mut quotient) = (self.clone(), Terms::new(self.width));
        while !rest.is_zero() {
            checkpoint();
            let lower = |v| exponent(rest.monomial(0), v).checked_sub(exponent(divisor.monomial(0), v));
            let monomial: Vec<u32> = (0..self.width).map(lower).collect::<Option<_>>()?;
            let coefficient = rest.leading_coefficient().checked_div(divisor.leading_coefficient())?;
            rest = &rest - &divisor.mul_term(&monomial, &coefficient);
            quotient.push(&monomial, coefficient);
        }
        Some(quotient.finish())
    }
}
