//! Reading a rational function without losing the sums and products that it was written with.

use crate::context::{Error, Result, checkpoint};
use crate::expr::{Expr, Head, Variables};
use crate::poly::MPoly;
use crate::ratfun::{Factored, Quotient, RatFun};

impl Variables {
    /// The symbol `var`, which must be a valid name, as the variable 0, and then the symbols of the expressions.
    pub(crate) fn with_main<'a>(var: &str, expressions: impl IntoIterator<Item = &'a Expr>) -> Result<Self> {
        Expr::checked(Head::Symbol(var.into()), Vec::new())?;
        Ok(Self::new(&[var], expressions))
    }

    /// The summands of a rational function of `x`. Each denominator is factored as it was written, a piece at a time.
    pub(crate) fn read_summands(&mut self, expr: &Expr, x: usize) -> Result<Vec<Quotient>> {
        let (mut summands, mut pending) = (Vec::new(), vec![expr]);
        while let Some(expr) = pending.pop() {
            match expr.head() {
                Head::Add => pending.extend(expr.arguments().iter().rev()),
                _ => summands.push(self.read_product(expr, x)?),
            }
        }
        Ok(summands)
    }

    fn read_product(&mut self, expr: &Expr, x: usize) -> Result<Quotient> {
        let (mut numerator, mut factors) = (MPoly::one(), Factored::one());
        // A piece, its exponent, and whether anything divides by it.
        let mut pending = vec![(expr, 1i64, false)];
        while let Some((expr, exponent, divides)) = pending.pop() {
            checkpoint();
            match (expr.head(), expr.arguments()) {
                (Head::Mul, pieces) => pending.extend(pieces.iter().rev().map(|piece| (piece, exponent, divides))),
                (Head::Pow, [base, power]) if let Some(power) = power.as_i64().filter(|&power| power != 0) => {
                    let exponent = Self::exponent(&exponent.saturating_mul(power).into())?;
                    pending.push((base, exponent, divides || power < 0));
                }
                _ => {
                    let piece = self.read(expr)?;
                    if divides && piece.is_zero() {
                        return Err(Error::division_by_zero());
                    }
                    let piece = if exponent < 0 { piece.inv()? } else { piece };
                    numerator = &numerator * &piece.numerator().pow(exponent.unsigned_abs());
                    factors *= &Factored::from(piece.denominator()).pow(-exponent.abs())?;
                }
            }
        }
        Ok(Quotient::new(&RatFun::from(numerator), &factors, x))
    }
}
