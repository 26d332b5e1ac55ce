//! Integer combinations of symbols, for the arithmetic on bounds that translating between syntaxes needs.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_integer::Integer as _;

use super::{Expr, Head};
use crate::arith::Integer;

#[derive(Default)]
pub(super) struct LinearForm {
    coefficients: BTreeMap<Arc<str>, Integer>,
    constant: Integer,
}

impl LinearForm {
    /// The form of an expression that is written as one.
    pub(super) fn of(expr: &Expr) -> Option<Self> {
        let visit = |expr: &Expr, parts: Vec<Self>| match expr.head() {
            Head::Integer(value) => Ok(Self { constant: value.clone(), ..Self::default() }),
            Head::Symbol(name) => Ok(Self { coefficients: [(name.clone(), Integer::ONE)].into(), ..Self::default() }),
            Head::Add => Ok(parts.into_iter().fold(Self::default(), Self::plus)),
            Head::Mul => parts.into_iter().try_fold(Self { constant: Integer::ONE, ..Self::default() }, Self::times),
            _ => Err(()),
        };
        expr.try_fold(|expr, _| matches!(expr.head(), Head::Add | Head::Mul), visit).ok()
    }

    fn plus(mut self, other: Self) -> Self {
        for (name, coefficient) in other.coefficients {
            let sum = self.coefficients.remove(&name).unwrap_or_default() + coefficient;
            self.coefficients.extend((!sum.is_zero()).then_some((name, sum)));
        }
        Self { constant: self.constant + other.constant, ..self }
    }

    fn times(self, other: Self) -> Result<Self, ()> {
        let (mut form, factor) = match (self.coefficients.is_empty(), other.coefficients.is_empty()) {
            (_, true) => (self, other.constant),
            (true, _) => (other, self.constant),
            _ => return Err(()),
        };
        form.coefficients.retain(|_, _| !factor.is_zero());
        for value in form.coefficients.values_mut().chain([&mut form.constant]) {
            *value = &*value * &factor;
        }
        Ok(form)
    }

    /// The floor of the quotient at integer points, if that is a form too, and whether nothing remains.
    pub(super) fn divided(mut self, divisor: &Integer) -> Option<(Expr, bool)> {
        for coefficient in self.coefficients.values_mut() {
            *coefficient = coefficient.checked_div(divisor)?;
        }
        let (constant, remainder) = self.constant.div_mod_floor(divisor);
        Some((Self { constant, ..self }.to_expr(), remainder.is_zero()))
    }

    pub(super) fn to_expr(&self) -> Expr {
        let terms = self.coefficients.iter().map(|(name, c)| Expr::integer(c.clone()) * Expr::symbol(name));
        Expr::sum(terms.chain([Expr::integer(self.constant.clone())]))
    }
}

/// Whether `hi` is always below `lo - 1`. Maple and SymPy take such a sum as minus the sum over the gap.
pub(super) fn is_reversed(lo: &Expr, hi: &Expr) -> bool {
    let length = LinearForm::of(&(hi.clone() - lo.clone() + Expr::integer(1)));
    length.is_some_and(|length| length.coefficients.is_empty() && length.constant.is_negative())
}
