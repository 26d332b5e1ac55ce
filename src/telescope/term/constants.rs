//! Constants such as `pi`, `2^a` and `gamma(a)` as variables, with their known relations removed.

use std::collections::BTreeMap;

use num_integer::Integer as _;
use num_traits::Signed;

use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Variables};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// Integer bases are split into primes below this bound, and what is left.
const TRIAL_DIVISION_BOUND: u64 = 1 << 16;

/// The base of a power.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Base {
    E,
    /// A positive integer.
    Number(Integer),
    /// A rational function without a positive numerical factor, or -1.
    Function(Factored),
}

/// What a variable that is no symbol stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Constant {
    /// `base^(unit / root)`, where the unit is 1, a monomial, or a monomial over a polynomial.
    Power {
        base: Base,
        unit: RatFun,
        root: Integer,
    },
    Gamma(RatFun),
    /// Any other function, with its arguments where they are rational.
    Call(Function, Option<Vec<RatFun>>),
}

/// The variables of a problem: its symbols, and after them its constants.
#[derive(Clone, Debug)]
pub(crate) struct Constants {
    pub(crate) variables: Variables,
    pub(super) constants: BTreeMap<usize, Constant>,
    /// For each base and unit, the common denominator of the exponents that were met.
    roots: BTreeMap<(Base, RatFun), Integer>,
    /// Whether a power got a variable before a finer root of it was met.
    stale: bool,
}

impl Constants {
    /// Runs `read`, again if it met `2^(a/2)` after `2^a`, so that one variable serves both.
    pub(crate) fn collect<T>(symbols: &Variables, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<(T, Self)> {
        // A constant inside another is known by its number, which a new pass may change; so passes could go on.
        const MAX_PASSES: usize = 8;
        let mut roots = BTreeMap::new();
        for pass in 1.. {
            let mut constants = Self { variables: symbols.clone(), constants: BTreeMap::new(), roots, stale: false };
            let value = read(&mut constants);
            if !constants.stale || pass == MAX_PASSES {
                return Ok((value?, constants));
            }
            roots = constants.roots;
        }
        unreachable!("the last pass returns")
    }

    pub(super) fn variable(&mut self, meaning: &Expr, constant: Constant) -> Factored {
        let variable = self.variables.number(meaning);
        self.constants.entry(variable).or_insert(constant);
        Factored::variable(variable)
    }

    /// `gamma(x)` for a constant `x`; `None` at a pole.
    pub(super) fn gamma(&mut self, x: &RatFun) -> Result<Option<Factored>> {
        if let Some(n) = x.as_integer() {
            let factorial = || Factored::integer(Integer::factorial(n.to_i64().map_or(u64::MAX, |n| n as u64 - 1)));
            return Ok(n.is_positive().then(factorial));
        }
        let class = x.split_integer_part().1;
        let known = self.constants.values().find_map(|constant| match constant {
            Constant::Gamma(y) if y.split_integer_part().1 == class => Some(y.clone()),
            _ => None,
        });
        let y = known.unwrap_or_else(|| x.clone());
        let steps = Factored::rising_factorial(&y, &(x.split_integer_part().0 - y.split_integer_part().0))?;
        let meaning = Expr::call(Function::Gamma, [self.variables.ratfun(&y)]);
        Ok(Some(self.variable(&meaning, Constant::Gamma(y)) * &steps))
    }

    /// The principal value of `base^exponent` for constants; no base means `exp`.
    pub(super) fn power(&mut self, base: Option<&Factored>, exponent: &RatFun) -> Result<Factored> {
        let Some(base) = base else { return self.power_of(&Base::E, exponent) };
        if let Some(exponent) = exponent.as_integer() {
            return base.pow(Variables::exponent(exponent)?);
        }
        if base.is_zero() {
            return Err(Error::Unsupported(format!(
                "0 to the power {} has no generic value",
                self.variables.ratfun(exponent).quoted()
            )));
        }
        // Only a positive factor may be split off without changing the branch.
        let size = base.unit().abs();
        let rest = base.div(&size.clone().into())?;
        let mut power = if rest.is_one() { rest } else { self.power_of(&Base::Function(rest), exponent)? };
        for (number, sign) in [(size.numer(), 1), (size.denom(), -1)] {
            for (prime, multiplicity) in trial_division(number.clone()) {
                power *= &self.power_of(&Base::Number(prime), &(exponent * &RatFun::integer(sign * multiplicity)))?;
            }
        }
        Ok(power)
    }

    /// The base of a power, as `1-x` rather than `-(x-1)`.
    pub(super) fn radicand(&self, base: &Factored) -> Result<Expr> {
        let is_difference = base.unit().is_negative() && base.factors().map(|(_, e)| e).eq([1]);
        if is_difference {
            super::reordered(&self.variables.ratfun(&base.expand()))
        } else {
            Ok(self.variables.factored(base))
        }
    }

    /// One variable for each term of the exponent.
    fn power_of(&mut self, base: &Base, exponent: &RatFun) -> Result<Factored> {
        let (scale, denominator) = exponent.denominator().clone().split_content();
        let value = match base {
            Base::E => None,
            Base::Number(number) => Some(Factored::integer(number.clone())),
            Base::Function(function) => Some(function.clone()),
        };
        let mut power = Factored::one();
        for (monomial, coefficient) in exponent.numerator().terms() {
            let unit = RatFun::new(&MPoly::term(monomial, Integer::ONE), &denominator)?;
            let mut multiple = Rational::new(coefficient.clone(), scale.clone());
            if let Some(value) = value.as_ref().filter(|_| unit == RatFun::one()) {
                power *= &value.pow(Variables::exponent(multiple.floor().numer())?)?;
                multiple = &multiple - multiple.floor();
            }
            if multiple.numer().is_zero() {
                continue;
            }
            let root = self.roots.entry((base.clone(), unit.clone())).or_insert_with(|| multiple.denom().clone());
            self.stale |= !root.is_multiple_of(multiple.denom());
            *root = root.lcm(multiple.denom());
            let root = root.clone();
            let count = Variables::exponent((multiple * &root).numer())?;
            let step = unit.div(&RatFun::integer(root.clone()))?;
            let meaning = match &value {
                None => Expr::call(Function::Exp, [self.variables.ratfun(&step)]),
                Some(value) if unit == RatFun::one() && root == 2.into() => {
                    Expr::call(Function::Sqrt, [self.radicand(value)?])
                }
                Some(value) => self.radicand(value)?.pow(self.variables.ratfun(&step)),
            };
            power *= &self.variable(&meaning, Constant::Power { base: base.clone(), unit, root }).pow(count)?;
        }
        Ok(power)
    }
}

fn trial_division(mut n: Integer) -> Vec<(Integer, i64)> {
    let mut factors = Vec::new();
    for d in (2..TRIAL_DIVISION_BOUND).map(Integer::from) {
        if &d * &d > n {
            break;
        }
        let multiplicity = n.remove(&d);
        factors.extend((multiplicity > 0).then_some((d, multiplicity)));
    }
    factors.extend((!n.is_one()).then_some((n, 1)));
    factors
}
