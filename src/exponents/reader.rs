//! From expressions to rational functions in the generators of an extension.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::binomial_basis::{Index, binomial, coordinates};
use super::coprime_basis::coprime_basis;
use super::extension::{Extension, Generator};
use crate::arith::Integer;
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Variables};
use crate::ratfun::RatFun;

/// The degree of an exponent. That of a generator grows as its factorial.
const HIGHEST_EXPONENT_DEGREE: u64 = 64;
/// The sizes at which the reading of a formula is given up, since it is only meant to tidy it.
const FORMULA_DEGREE: u64 = 64;
const FORMULA_TERMS: u64 = 2_000;

/// What is read.
#[derive(Clone, Copy)]
pub(crate) enum Scope<'a> {
    /// Quotients of polynomials. Every symbol in an exponent is an integer.
    Polynomials,
    /// Any small formula, in which these symbols are integers. What is no polynomial is a base of its own.
    Formula(&'a BTreeSet<&'a str>),
}

/// Some expressions in one extension.
pub(crate) struct Reading {
    pub(crate) ring: Extension,
    pub(crate) values: Vec<RatFun>,
    /// All that the expressions divide by, as written and as read. The values hold where none of these is 0.
    pub(crate) divisors: Vec<(Expr, RatFun)>,
}

struct Reader<'a> {
    scope: Scope<'a>,
    ring: Extension,
    numbers: BTreeMap<Generator, usize>,
    basis: &'a [Integer],
    /// Bases that are no products of the basis. They are read as 1, and the reading is repeated.
    missing: Vec<Integer>,
    divisors: Vec<(Expr, RatFun)>,
}

impl Reading {
    pub(crate) fn new(expressions: &[Expr], scope: Scope) -> Result<Self> {
        let mut basis = Vec::new();
        loop {
            let ring = Extension { symbols: Variables::new(&[], expressions), generators: Vec::new() };
            let (numbers, missing, divisors) = Default::default();
            let mut reader = Reader { scope, ring, numbers, basis: &basis, missing, divisors };
            let values = expressions.iter().map(|expr| reader.read(expr)).collect::<Result<Vec<_>>>();
            if reader.missing.is_empty() {
                return Ok(Self { ring: reader.ring, values: values?, divisors: reader.divisors }.sorted());
            }
            if let Err(error @ (Error::Limit { .. } | Error::Cancelled)) = values {
                return Err(error);
            }
            basis = coprime_basis([reader.missing, basis.clone()].concat());
        }
    }

    /// The same with an order of the generators that does not depend on the order of the terms.
    fn sorted(mut self) -> Self {
        let old = self.ring.generators.clone();
        let key = |Generator { base, index }: &Generator| {
            (base.as_integer().is_some(), base.clone(), Reverse((index.iter().sum::<u32>(), index.clone())))
        };
        self.ring.generators.sort_by_cached_key(key);
        let place = |generator| self.ring.generators.partition_point(|other| key(other) < key(generator));
        let places: Vec<usize> = old.iter().map(place).collect();
        for f in self.values.iter_mut().chain(self.divisors.iter_mut().map(|(_, f)| f)) {
            *f = f.rename(|v| places[v]);
        }
        self
    }
}

fn unsupported(expr: &Expr, cause: &str) -> Error {
    Error::Unsupported(format!("{} {cause}", expr.quoted()))
}

impl Reader<'_> {
    fn generator(&mut self, base: &Expr, index: Index) -> RatFun {
        RatFun::variable(*self.numbers.entry(Generator { base: base.clone(), index }).or_insert_with_key(|new| {
            self.ring.generators.push(new.clone());
            self.ring.generators.len() - 1
        }))
    }

    fn is_opaque(&self, f: &RatFun) -> bool {
        f.variables().any(|v| self.ring.generators[v].is_opaque())
    }

    /// Refuses a formula in which this power of `f` would be large.
    fn afford(&self, expr: &Expr, f: &RatFun, power: u64) -> Result<()> {
        let is_large = [f.numerator(), f.denominator()].iter().any(|poly| {
            poly.total_degree().max(1).saturating_mul(power) > FORMULA_DEGREE
                || (poly.len() as u64).saturating_pow(power as u32) > FORMULA_TERMS
        });
        match self.scope {
            Scope::Formula(_) if is_large => Err(Error::Unknown(format!("{} is too large to tidy", expr.quoted()))),
            _ => Ok(()),
        }
    }

    fn read(&mut self, expr: &Expr) -> Result<RatFun> {
        let enter = |expr: &Expr, i| matches!((expr.head(), i), (Head::Add | Head::Mul, _) | (Head::Pow, 0));
        expr.fold_where(enter, |expr, values: Vec<RatFun>| {
            let combine = |start, step: fn(&RatFun, &RatFun) -> RatFun| {
                values.iter().try_fold(start, |all, f| {
                    let all = step(&all, f);
                    self.afford(expr, &all, 1).map(|()| all)
                })
            };
            let value = match expr.head() {
                Head::Integer(value) => Ok(RatFun::integer(value.clone())),
                Head::Symbol(_) => Ok(self.generator(expr, Index::new())),
                Head::Add if matches!(self.scope, Scope::Polynomials) => Ok(values.into_iter().sum()),
                Head::Add => combine(RatFun::zero(), |a, b| a + b),
                Head::Mul => combine(RatFun::one(), |a, b| a * b),
                Head::Pow => self.power(expr, &values[0]),
                _ => Err(unsupported(expr, "is not a polynomial with symbolic exponents")),
            };
            match (value, self.scope) {
                (Err(Error::Unsupported(_)), Scope::Formula(_)) => Ok(self.generator(expr, Index::new())),
                (value, _) => value,
            }
        })
    }

    fn exponent(&mut self, source: &Expr) -> Result<RatFun> {
        source.fold(|expr, values: Vec<RatFun>| {
            let degree = |f: &RatFun| f.numerator().total_degree();
            let times = values.get(1).and_then(RatFun::as_integer).map(Variables::exponent).transpose()?;
            let fits = |needed: u64| needed <= HIGHEST_EXPONENT_DEGREE;
            match (expr.head(), times) {
                (Head::Integer(_) | Head::Symbol(_), _) => self.ring.symbols.read(expr),
                (Head::Add, _) => Ok(values.into_iter().sum()),
                (Head::Mul, _) if fits(values.iter().map(degree).sum()) => {
                    Ok(values.iter().fold(RatFun::one(), |product, f| &product * f))
                }
                (Head::Pow, Some(e)) if degree(&values[0]) == 0 || e >= 0 && fits(degree(&values[0]) * e as u64) => {
                    values[0].pow(e)
                }
                (Head::Function(Function::Binomial), Some(j @ 0..)) if fits(degree(&values[0]).max(1) * j as u64) => {
                    Ok(binomial(&values[0], j as u32))
                }
                _ => {
                    let cause = format!("is an exponent, but no polynomial of degree up to {HIGHEST_EXPONENT_DEGREE}");
                    Err(unsupported(source, &cause))
                }
            }
        })
    }

    fn power(&mut self, expr: &Expr, base: &RatFun) -> Result<RatFun> {
        let (written, exponent) = (&expr.arguments()[0], self.exponent(&expr.arguments()[1])?);
        let is_negative = exponent.as_integer().is_some_and(Integer::is_negative);
        // The reciprocal of a factorial has values where the factorial has none.
        if self.is_opaque(base) && (is_negative || exponent.as_integer().is_none()) {
            return Err(unsupported(expr, "is not a polynomial with symbolic exponents"));
        }
        if let Some(e) = exponent.as_integer().map(Variables::exponent).transpose()? {
            self.afford(expr, base, e.unsigned_abs())?;
            self.divisors.extend(is_negative.then(|| (written.clone(), base.clone())));
            return base.pow(e);
        }
        let (above, below) = (base.numerator(), base.denominator());
        if above.len() != 1 || below.len() != 1 || above.leading_coefficient().is_negative() {
            return Err(unsupported(expr, "needs a base that is a product of symbols and positive numbers"));
        }
        let is_whole = coordinates(&exponent)?.is_some();
        let is_plain = written.as_symbol().is_some() || written.free_symbols().is_empty();
        let obeys_power_laws = match self.scope {
            Scope::Polynomials => is_whole || is_plain,
            Scope::Formula(integers) => {
                base.variables().all(|v| self.ring.generators[v].base.as_symbol().is_none_or(|s| !integers.contains(s)))
                    && (is_plain || is_whole && expr.arguments()[1].free_symbols().is_subset(integers))
            }
        };
        let fractional = || unsupported(expr, "has an exponent that is not an integer at all integers");
        if !obeys_power_laws {
            return Err(fractional());
        }

        let mut exponents = self.ring.exponents(above.monomial(0), below.monomial(0));
        for (poly, sign) in [(above, 1), (below, -1)] {
            let mut rest = poly.leading_coefficient().clone();
            for number in self.basis {
                let sum = exponents.entry(Expr::integer(number.clone())).or_insert_with(RatFun::zero);
                *sum = &*sum + &RatFun::integer(sign * rest.remove(number));
            }
            self.missing.extend((!rest.is_one()).then_some(rest));
        }
        let mut power = RatFun::one();
        for (base, e) in exponents {
            for (index, times) in coordinates(&(&e * &exponent))?.ok_or_else(fractional)? {
                let (factor, times) = match base.as_integer() {
                    Some(number) if index.is_empty() => (RatFun::integer(number.clone()), times),
                    _ => (self.generator(&base, index), times),
                };
                let times = Variables::exponent(&times)?;
                self.afford(expr, &factor, times.unsigned_abs())?;
                power = &power * &factor.pow(times)?;
            }
        }
        Ok(power)
    }
}
