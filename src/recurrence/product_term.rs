//! Hypergeometric sequences with exact values.

use super::equation::{N, past_roots, shift_quotients};
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::poly::{MPoly, Ring};
use crate::ratfun::algebraic::Extension;
use crate::ratfun::{Factored, GosperForm, RatFun};

/// For `n >= anchor`, the sum of the conjugates of `rational(n) * kernel(anchor) * ... * kernel(n-1)`.
///
/// From the anchor on, the kernel is finite and not zero at every integer, and the rational function is finite.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ProductTerm {
    pub(super) field: Extension,
    /// In reduced form.
    pub(super) rational: RatFun,
    pub(super) kernel: Factored,
    pub(super) anchor: i64,
}

/// The value of a function at an index.
pub(super) fn at(function: &RatFun, index: i64) -> Result<RatFun> {
    let [above, below] =
        [function.numerator(), function.denominator()].map(|p| p.substitute(N, &MPoly::constant(index)));
    RatFun::new(&above, &below)
}

/// The least index from `start` on after which no factor of the function vanishes.
pub(super) fn past_factors(function: &Factored, start: i64) -> Result<i64> {
    past_roots(function.factors().map(|(factor, _)| factor), N, start)
}

impl ProductTerm {
    /// The term with another rational function.
    pub(super) fn with(&self, rational: RatFun) -> Self {
        Self { rational, field: self.field.clone(), kernel: self.kernel.clone(), anchor: self.anchor }
    }

    /// A rational function with the anchor of this term.
    pub(super) fn plain(&self, rational: RatFun) -> Self {
        Self {
            rational,
            field: Extension::trivial(self.field.generator()),
            kernel: Factored::one(),
            anchor: self.anchor,
        }
    }

    /// The same sequence with a later anchor.
    pub(super) fn anchored(&self, anchor: i64) -> Result<Self> {
        if anchor == self.anchor || self.kernel.is_one() {
            return Ok(Self { anchor, ..self.clone() });
        }
        check_limit(Limit::RangeLength, anchor.abs_diff(self.anchor))?;
        let (kernel, mut product) = (self.kernel.expand(), RatFun::one());
        for index in self.anchor..anchor {
            checkpoint();
            product = self.field.mul(&product, &self.field.reduce(&at(&kernel, index)?)?);
        }
        Ok(Self { anchor, ..self.with(self.field.mul(&self.rational, &product)) })
    }

    /// The value at the anchor.
    pub(super) fn first_value(&self) -> Result<RatFun> {
        Ok(self.field.trace(&at(&self.rational, self.anchor)?))
    }

    /// The values from the anchor on.
    pub(super) fn values(&self, count: usize) -> Result<Vec<RatFun>> {
        let (mut term, mut values) = (self.clone(), Vec::new());
        for index in (self.anchor..).take(count) {
            term = term.anchored(index)?;
            values.push(term.first_value()?);
        }
        Ok(values)
    }

    /// The product with a term of the same anchor. At most one of them may be algebraic.
    pub(super) fn mul(&self, other: &Self) -> Self {
        let field = if self.field.degree() > 1 { &self.field } else { &other.field };
        let (rational, kernel) = (&self.rational * &other.rational, self.kernel.clone() * &other.kernel);
        Self { field: field.clone(), rational, kernel, anchor: self.anchor }
    }

    /// The sequence `n -> self(n + 1)`.
    pub(super) fn next(&self) -> Result<Self> {
        let rational = self.field.reduce(&(&self.rational.shift(N, &1.into()) * &self.kernel.expand()))?;
        Ok(self.with(rational))
    }

    /// The reciprocal of a term that is not algebraic and has no zero.
    pub(super) fn inv(&self) -> Result<Self> {
        Ok(Self { kernel: self.kernel.pow(-1)?, ..self.with(self.rational.inv()?) })
    }

    /// The sequence `n -> self(step * n + offset)`. It is no longer algebraic if its kernel is not.
    pub(super) fn section(&self, step: i64, offset: i64) -> Result<Self> {
        let anchor = num_integer::Integer::div_ceil(&(self.anchor - offset), &step);
        let index = &(&RatFun::variable(N) * &RatFun::integer(step)) + &RatFun::integer(offset);
        let rational = self.anchored(step * anchor + offset)?.rational.substitute(N, &index)?;
        let kernel = shift_quotients(&self.kernel, N, step as usize + 1).swap_remove(step as usize);
        let kernel = self.field.factored(&kernel.substitute(N, &index)?, N)?;
        Ok(match kernel.contains(self.field.generator()) {
            true => Self { field: self.field.clone(), rational, kernel, anchor },
            false => Self { kernel, anchor, ..self.plain(self.field.trace(&rational)) },
        })
    }

    /// The same sequence, with no factor of the kernel's numerator a shift of one of its denominator.
    pub(super) fn reduced(&self) -> Result<Self> {
        let above = GosperForm::new(&self.kernel, N)?;
        let below = GosperForm::new(&above.b.div(&above.a)?, N)?;
        let moved = above.c.div(&below.c)?.expand();
        let rational = self.field.reduce(&(&self.rational * &moved.div(&at(&moved, self.anchor)?)?))?;
        Ok(Self { kernel: below.b.div(&below.a)? * &above.unit, ..self.with(rational) })
    }
}
