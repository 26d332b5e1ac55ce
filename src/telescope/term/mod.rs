//! Hypergeometric terms in factored form.

mod constants;
mod gammas;
mod independence;
mod reader;

pub(crate) use constants::Constants;
use gammas::Gammas;
pub(crate) use reader::Reader;

use crate::context::{Error, Result};
use crate::expr::{Expr, Variables};
use crate::ratfun::Factored;

/// A rational function, times a constant to the power of each index, times powers of gamma functions.
///
/// The indices are the first variables. The form keeps the term's shift quotients, but not its values at integers.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) rational: Factored,
    /// One for each index, and free of them all.
    bases: Vec<Factored>,
    gammas: Gammas,
}

impl Term {
    fn rational(rational: Factored, indices: usize) -> Self {
        Self { rational, bases: vec![Factored::one(); indices], gammas: Gammas::default() }
    }

    fn mul(mut self, other: &Self) -> Self {
        self.rational *= &other.rational;
        self.bases.iter_mut().zip(&other.bases).for_each(|(base, other)| *base *= other);
        self.gammas.mul(&other.gammas, 1);
        self
    }

    fn pow(&self, exponent: i64) -> Result<Self> {
        let bases = self.bases.iter().map(|base| base.pow(exponent)).collect::<Result<_>>()?;
        Ok(Self { rational: self.rational.pow(exponent)?, bases, gammas: self.gammas.pow(exponent)? })
    }

    /// The term as a rational function, if it equals one at integer values of the indices.
    fn to_rational(&self, constants: &mut Constants) -> Result<Option<Factored>> {
        let (mut rational, mut gammas) = self.gammas.cancel()?;
        for (index, base) in self.bases.iter().enumerate().rev() {
            let Some(split) = gammas.split_off(index)? else { return Ok(None) };
            if !(split.base * base).is_one() {
                return Ok(None);
            }
            (rational, gammas) = (rational * &split.rational, split.rest);
        }
        for (argument, exponent) in gammas.iter() {
            let Some(value) = constants.gamma(argument)? else { return Ok(None) };
            rational *= &value.pow(exponent)?;
        }
        Ok(Some(rational * &self.rational))
    }

    /// `F(index + 1) / F(index)`; 1 for the zero term.
    pub(crate) fn quotient(&self, index: usize, variables: &Variables) -> Result<Factored> {
        if self.rational.is_zero() {
            return Ok(Factored::one());
        }
        let (of_gammas, rest) = self.gammas.shift_quotient(index).cancel()?;
        if let Some(culprit) = rest.first_source().map(Expr::quoted) {
            return Err(Error::Unsupported(format!(
                "{culprit} is not hypergeometric in {}",
                variables.meanings()[index]
            )));
        }
        self.rational.shift(index, 1).div(&self.rational).map(|quotient| quotient * &of_gammas * &self.bases[index])
    }
}
