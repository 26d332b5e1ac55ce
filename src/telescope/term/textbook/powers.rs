//! The geometric part of a term: one power for each base, as in `2^(n-1)` and `(1-x)^(n+a)`.

use std::collections::BTreeMap;

use num_integer::Integer as _;
use num_traits::Signed;

use super::super::constants::{Base, Constant};
use super::{Textbook, reordered};
use crate::arith::{Integer, Rational};
use crate::context::Result;
use crate::expr::{Expr, Function};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// Numbers are split into primes below this bound, so that `4^n/2^n` cancels.
const SMALL_PRIMES_BELOW: i64 = 100;

/// Exponents by base.
#[derive(Default)]
pub(super) struct Powers(BTreeMap<Base, RatFun>);

impl Powers {
    fn add(&mut self, base: Base, exponent: RatFun) {
        let total = self.0.remove(&base).map_or(exponent.clone(), |earlier| &earlier + &exponent);
        self.0.extend((!total.is_zero()).then_some((base, total)));
    }

    /// Multiplies by `base^exponent`, for an exponent with integer values.
    pub(super) fn push(&mut self, book: &Textbook, base: &Factored, exponent: &RatFun) {
        let times = |e: i64| exponent * &RatFun::integer(e);
        if base.unit().is_negative() {
            self.add(Base::Function(Factored::integer(-1)), times(1));
        }
        for (mut number, sign) in [(base.unit().numer().abs(), 1), (base.unit().denom().clone(), -1)] {
            for prime in (2..SMALL_PRIMES_BELOW).map(Integer::from) {
                let multiplicity = number.remove(&prime);
                if multiplicity > 0 {
                    self.add(Base::Number(prime), times(sign * multiplicity));
                }
            }
            if !number.is_one() {
                self.add(Base::Number(number), times(sign));
            }
        }
        for (factor, e) in base.factors() {
            match book.constant(factor) {
                Some(Constant::Power { base, unit, root }) => {
                    self.add(base.clone(), &(unit * &times(e)) * &Rational::new(Integer::ONE, root.clone()).into());
                }
                _ => self.add(Base::Function(Factored::prime_power(factor.clone(), 1)), times(e)),
            }
        }
    }

    /// The power of -1, and the other powers. Each takes the powers of its base out of the rational function.
    pub(super) fn print(mut self, book: &Textbook, rational: &mut Factored) -> Result<(Expr, Vec<Expr>)> {
        let minus_one = Base::Function(Factored::integer(-1));
        let parity = |x: &RatFun| RatFun::from(x.numerator().map_coefficients(|c| c.mod_floor(&2.into())));
        let sign = self.0.remove(&minus_one).unwrap_or_else(RatFun::zero);
        let mut sign = if book.is_integer(&sign) { parity(&sign) } else { sign };

        // Numbers whose exponents are proportional share one power.
        let (mut numbers, mut printed) = (BTreeMap::<RatFun, Vec<(Integer, Integer)>>::new(), Vec::new());
        for (base, mut exponent) in self.0 {
            let base = match base {
                Base::E => {
                    printed.push(Expr::call(Function::Exp, [book.argument(&exponent)?]));
                    continue;
                }
                Base::Number(number) => {
                    let content = exponent.numerator().content().abs();
                    numbers
                        .entry(exponent.div(&RatFun::integer(content.clone()))?)
                        .or_default()
                        .push((number, content));
                    continue;
                }
                Base::Function(base) => base,
            };
            let mut text = book.constants.radicand(&base)?;
            if let Some((factor, _)) =
                base.factors().find(|(factor, _)| base == Factored::prime_power((*factor).clone(), 1))
            {
                let e = rational.valuation(factor);
                rational.push(factor.clone(), -e);
                let flips = book.is_integer(&exponent) && !sign.is_zero() && parity(&exponent) == sign;
                if flips && factor.coefficients().iter().any(Integer::is_negative) {
                    (text, sign) = (book.constants.variables.poly(&-factor), RatFun::zero());
                    *rational *= &Factored::integer(if e % 2 == 0 { 1 } else { -1 });
                }
                exponent = &exponent + &RatFun::integer(e);
            }
            printed.push(power(book, reordered(&text)?, &exponent)?);
        }
        for (exponent, members) in numbers {
            printed.insert(0, number_power(book, &exponent, &members, rational)?);
        }
        let sign = if sign.is_zero() { Expr::integer(1) } else { Expr::integer(-1).pow(book.argument(&sign)?) };
        Ok((sign, printed))
    }
}

/// The product of `number^(weight * exponent)`: `4^n`, but `2^(2*n-1)` where that takes in a factor.
fn number_power(
    book: &Textbook,
    exponent: &RatFun,
    members: &[(Integer, Integer)],
    rational: &mut Factored,
) -> Result<Expr> {
    let common = members.iter().fold(Integer::ZERO, |common, (_, weight)| common.gcd(weight));
    let small = |weight: Integer| weight.to_i64().map_or(u64::MAX, i64::unsigned_abs);
    let base = Integer::product(members.iter().map(|(number, weight)| number.pow(small(weight / &common))));
    let (mut above, mut below) = rational.unit().clone().into_raw();
    let taken = if exponent.as_rational().is_some() { 0 } else { above.remove(&base) - below.remove(&base) };
    *rational *= &Factored::integer(base.clone()).pow(-taken)?;
    let whole = &(exponent * &RatFun::integer(common)) + &RatFun::integer(taken);
    let content = book.rewritten(&whole)?.numerator().content().abs();
    if content.bits() + base.bits() <= 6 && book.is_integer(&book.rewritten(&whole)?) {
        return power(book, Expr::integer(base.pow(small(content.clone()))), &whole.div(&RatFun::integer(content))?);
    }
    power(book, Expr::integer(base), &whole)
}

/// The power, below the bar if its exponent is mostly negative.
fn power(book: &Textbook, base: Expr, exponent: &RatFun) -> Result<Expr> {
    let top: &MPoly = exponent.numerator();
    let below =
        top.terms().all(|(monomial, c)| c.is_negative() || monomial.iter().all(|&e| e == 0) && !top.is_constant());
    let size = if below { -exponent } else { exponent.clone() };
    let text = match size.as_rational() {
        Some(half) if half == Rational::new(1.into(), 2.into()) => Expr::call(Function::Sqrt, [base]),
        _ => base.pow(book.argument(&size)?),
    };
    Ok(if below { text.pow(Expr::integer(-1)) } else { text })
}
