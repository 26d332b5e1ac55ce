//! A decomposition put together from its classes, and its proof.

use std::collections::BTreeSet;

use super::{Parts, direct, polynomial};
use crate::arith::Integer;
use crate::context::{Error, Result};
use crate::ratfun::{
    Factored, PartialFraction, PartialFractions, Quotient, RatFun, partial_fractions, shift_representative,
};

/// `f(x) = summable(x+1) - summable(x) + remainder(x)`. The remainder is proper, and the polynomial part of `summable`
/// has no constant term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decomposition<F = RatFun> {
    pub(crate) summable: F,
    pub(crate) remainder: F,
}

/// The decomposition whose remainder has the least denominator, and among those the one whose summable part has.
pub(crate) fn decompose(f: &Factored, x: usize) -> Result<Decomposition> {
    let fractions = partial_fractions(f, x)?;
    let classes = direct::decompose(&fractions, &[], x)?;
    let found = Decomposition::checked(&[Quotient::new(&RatFun::one(), f, x)], &fractions.polynomial, classes, x)?;
    let [summable, remainder] = [found.summable, found.remainder].map(|part| part.to_quotient(x));
    Ok(Decomposition { summable: summable?.expand(), remainder: remainder?.expand() })
}

impl Decomposition<PartialFractions> {
    /// The decomposition of the sum `f` from its polynomial part and its classes. It is proved to add up to `f`, and
    /// its remainder to have one pole in each class, which makes that least (Abramov 1975).
    pub(super) fn checked(f: &[Quotient], polynomial: &RatFun, classes: Vec<Parts>, x: usize) -> Result<Self> {
        let (summable, remainder): (Vec<_>, Vec<_>) = classes.into_iter().map(|c| (c.summable, c.remainder)).unzip();
        let found = Self {
            summable: PartialFractions::new(polynomial::antidifference(polynomial, x)?, summable.into_iter().flatten()),
            remainder: PartialFractions::new(RatFun::zero(), remainder.into_iter().flatten()),
        };
        let mut seen = BTreeSet::new();
        let is_least = found.remainder.by_factor().all(|pole| seen.insert(shift_representative(&pole[0].factor, x).0));
        match is_least && found.term(x).is_sum_of(f) {
            true => Ok(found),
            false => Err(Error::Internal("a rational sum failed its check".into())),
        }
    }

    /// `summable(x+1) - summable(x) + remainder(x)`.
    pub(super) fn term(&self, x: usize) -> PartialFractions {
        let PartialFractions { polynomial, fractions } = &self.summable;
        let differences = fractions.iter().flat_map(|f| [f.shift(x, &Integer::ONE), PartialFraction::neg(f)]);
        let polynomial = &polynomial.shift(x, &Integer::ONE) - polynomial;
        PartialFractions::new(polynomial, differences.chain(self.remainder.fractions.iter().cloned()))
    }
}
