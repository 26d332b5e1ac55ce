//! Hyperexponential terms in factored form.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::arith::{Integer, Rational};
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::expr::{Expr, Function, Head, Variables};
use crate::ore::Action;
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::recurrence::eventual;
use crate::telescope::term::{Constants, Reader};

/// The variable of the telescoper. The variables of integration follow it.
pub(super) const N: usize = 0;

/// A rational function, times powers of others, times an exponential, times what is free of the variables.
pub(super) struct Integrand {
    pub(super) names: Variables,
    pub(super) variables: Range<usize>,
    pub(super) rational: Factored,
    /// Bases with exponents that are no integer constants.
    pub(super) powers: Vec<(Factored, RatFun)>,
    /// The argument of `exp`.
    pub(super) exponent: RatFun,
    /// The powers and exponentials as they were typed, which keeps their branches.
    pub(super) rest: Expr,
    /// The factors that are free of the variables and not rational.
    pub(super) constant: Expr,
    /// Their shift quotient.
    quotient: Factored,
}

/// Whether the coefficients show that a polynomial is positive wherever no variable is negative.
pub(super) fn is_positive(poly: &MPoly) -> bool {
    !poly.coefficients().iter().any(Integer::is_negative)
        && poly.terms().any(|(monomial, _)| monomial.iter().all(|&e| e == 0))
}

impl Integrand {
    /// For [`Action::Derivative`] the term must be hyperexponential in `n` too, and otherwise hypergeometric.
    pub(super) fn read(term: &Expr, variables: &[&str], n: &str, action: Action) -> Result<Self> {
        let first = [&[n], variables].concat();
        if variables.is_empty() || (1..first.len()).any(|i| first[..i].contains(&first[i])) {
            return Err(Error::InvalidArgument("the variables must be different symbols, at least one".into()));
        }
        let moving = if action == Action::Shift { variables } else { &first[..] };
        let moves = |expr: &Expr| expr.free_symbols().iter().any(|name| moving.contains(name));
        let mut names = Variables::new(&first, [term]);
        let (mut rational, mut powers, mut exponent) = (Factored::one(), Vec::new(), RatFun::zero());
        let (mut rest, mut constants, mut pending) = (Vec::new(), Vec::new(), vec![(term, 1i64)]);
        while let Some((factor, power)) = pending.pop() {
            let refuse = |_| Error::Unsupported(format!("{} is not hyperexponential", factor.quoted()));
            let typed = factor.clone().pow(Expr::integer(power));
            if let Ok(function) = names.clone().read(factor) {
                rational *= &Factored::from(&function).pow(power)?;
                continue;
            }
            let (base, e) = match (factor.head(), factor.arguments()) {
                (Head::Mul, factors) => {
                    pending.extend(factors.iter().map(|factor| (factor, power)));
                    continue;
                }
                (Head::Pow, [base, e]) if let Some(e) = e.as_integer() => {
                    pending.push((base, Variables::exponent(&(e * Integer::from(power)))?));
                    continue;
                }
                _ if !moves(factor) => {
                    constants.push(typed);
                    continue;
                }
                (Head::Function(Function::Exp), [x]) => {
                    exponent = &exponent + &(&names.read(x).map_err(refuse)? * &RatFun::integer(power));
                    rest.push(typed);
                    continue;
                }
                (Head::Function(Function::Sqrt), [base]) => (base, Rational::new(1.into(), 2.into()).into()),
                (Head::Pow, [base, e]) if !moves(e) => (base, names.read(e).map_err(refuse)?),
                _ => return Err(refuse(Error::Cancelled)),
            };
            powers.push((Factored::from(&names.read(base).map_err(refuse)?), &e * &RatFun::integer(power)));
            rest.push(typed);
        }
        if rational.is_zero() || powers.iter().any(|(base, _)| base.is_zero()) {
            return Err(Error::InvalidArgument("the integrand is 0".into()));
        }
        let (constant, mut quotient) = (Expr::product(constants), Factored::one());
        if action == Action::Shift {
            let read = |all: &mut Constants| Reader { constants: all, indices: 1 }.term(&constant);
            let (term, all) = Constants::collect(&names, read)?;
            quotient = term.quotient(N, &all.variables)?;
            all.require_defined([&quotient])?;
            names = all.variables;
        }
        Ok(Self {
            names,
            variables: 1..first.len(),
            rational,
            powers,
            exponent,
            rest: Expr::product(rest),
            constant,
            quotient,
        })
    }

    /// The least `n >= 0` from which the values of the constant factor exist and obey its shift quotient. It is
    /// 1 for `binomial(2*n-1, n)`, whose first value is twice the limit of its gamma functions.
    pub(super) fn hypergeometric_from(&self) -> Result<i64> {
        let n = self.names.meanings()[N].as_symbol().unwrap_or_default();
        let may_jump = |part: &&Expr| {
            matches!(part.head(), Head::Function(Function::Binomial | Function::Pochhammer))
                && part.arguments()[0].free_symbols().contains(n)
                && part.arguments()[1].as_integer().is_none()
        };
        let mut end = 0;
        for part in self.constant.subexpressions().filter(may_jump) {
            end = eventual(part, &self.names, end)?.1;
        }
        check_limit(Limit::RangeLength, end.unsigned_abs())?;
        let obeys = |constants: &mut Constants, index: i64| {
            let mut reader = Reader { constants, indices: 1 };
            let quotient = reader.term(&self.constant)?.quotient(N, &reader.constants.variables)?;
            let mut side = |weight: Factored, at: i64| {
                let value = reader.term(&self.constant.substitute(n, &Expr::integer(at))?)?.rational;
                Ok::<_, Error>(value * &weight.substitute(N, &RatFun::integer(index))?)
            };
            Ok(side(quotient.numerator(), index)? == side(quotient.denominator(), index + 1)?)
        };
        for index in (0..end).rev() {
            checkpoint();
            match Constants::collect(&self.names, |constants| obeys(constants, index)) {
                Ok((true, _)) => {}
                Ok((false, _)) | Err(Error::Undefined(_)) => return Ok(index + 1),
                Err(error) => return Err(error),
            }
        }
        Ok(0)
    }

    pub(super) fn moves(&self, factor: &MPoly) -> bool {
        self.variables.clone().any(|v| factor.contains(v))
    }

    /// The exponent of each irreducible factor in the term times a rational function.
    pub(super) fn exponents(&self, multiple: &Factored) -> BTreeMap<MPoly, RatFun> {
        let mut exponents = BTreeMap::<MPoly, RatFun>::new();
        let plain = (self.rational.clone() * multiple, RatFun::one());
        for (base, power) in self.powers.iter().chain([&plain]) {
            for (factor, e) in base.factors() {
                let total = exponents.entry(factor.clone()).or_insert_with(RatFun::zero);
                *total = &*total + &(power * &RatFun::integer(e));
            }
        }
        exponents.retain(|_, e| !e.is_zero());
        exponents
    }

    /// The derivative of the term times a rational function, over that product.
    pub(super) fn logarithmic_derivative(&self, multiple: &Factored, v: usize) -> Result<RatFun> {
        let exponents = self.exponents(multiple).into_iter().filter(|(factor, _)| factor.contains(v));
        let fractions = exponents.map(|(factor, e)| Ok(&RatFun::new(&factor.derivative(v), &factor)? * &e));
        fractions.chain([Ok(self.exponent.derivative(v))]).sum()
    }

    /// For the shift or the derivative of a rational multiple of the term: which multiple that is.
    pub(super) fn next(&self, multiple: &Factored, action: Action) -> Result<Factored> {
        if action == Action::Derivative {
            let is_zero = multiple.is_zero();
            let factor = if is_zero { RatFun::zero() } else { self.logarithmic_derivative(multiple, N)? };
            return Ok(Factored::from(&factor) * multiple);
        }
        let refuse = || Error::Unsupported(format!("the term is not hypergeometric in {}", self.names.meanings()[N]));
        let mut next = (self.rational.clone() * multiple).shift(N, 1).div(&self.rational)? * &self.quotient;
        for (base, power) in &self.powers {
            let slope = &power.shift(N, &Integer::ONE) - power;
            let slope = slope.as_integer().filter(|_| !base.contains(N)).ok_or_else(refuse)?;
            next *= &base.pow(Variables::exponent(slope)?)?;
        }
        if self.exponent.contains(N) { Err(refuse()) } else { Ok(next) }
    }
}
