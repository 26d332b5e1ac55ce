//! Names for the numbered variables of polynomials, and the passage between expressions and rational functions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::{Expr, Head};
use crate::arith::{Integer, Rational};
use crate::context::{Error, Limit, Result, check_limit, paced};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// Beyond these sizes, factoring an answer would take far longer than finding it.
const FACTOR_FOR_PRINTING_TERMS: usize = 2_000;
const FACTOR_FOR_PRINTING_DEGREE: u64 = 200;

/// What each variable stands for: a symbol, or a constant such as `pi` that is treated as one.
/// Earlier variables are printed first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variables {
    meanings: Vec<Expr>,
    numbers: BTreeMap<Expr, usize>,
}

impl Variables {
    /// The symbols `first`, and then the other free symbols of the expressions in alphabetical order.
    pub(crate) fn new<'a>(first: &[&str], expressions: impl IntoIterator<Item = &'a Expr>) -> Self {
        let others: BTreeSet<&str> = expressions.into_iter().flat_map(Expr::free_symbols).collect();
        let mut variables = Self::default();
        first.iter().chain(&others).for_each(|name| _ = variables.number(&Expr::symbol(name)));
        variables
    }

    pub(crate) fn meanings(&self) -> &[Expr] {
        &self.meanings
    }

    /// The number of the variable with this meaning, which is added if it is new.
    pub(crate) fn number(&mut self, meaning: &Expr) -> usize {
        *self.numbers.entry(meaning.clone()).or_insert_with(|| {
            self.meanings.push(meaning.clone());
            self.meanings.len() - 1
        })
    }

    /// A function of other variables in these, to which its own are added if they are missing.
    pub(crate) fn import(&mut self, source: &Self, function: &RatFun) -> RatFun {
        let numbers: BTreeMap<usize, usize> =
            function.variables().map(|v| (v, self.number(&source.meanings[v]))).collect();
        if numbers.iter().all(|(from, to)| from == to) { function.clone() } else { function.rename(|v| numbers[&v]) }
    }

    /// The rational function that an expression in integers, symbols and integer powers denotes.
    pub(crate) fn read(&mut self, expr: &Expr) -> Result<RatFun> {
        expr.fold(|expr, values: Vec<RatFun>| match expr.head() {
            Head::Integer(value) => Ok(RatFun::integer(value.clone())),
            Head::Symbol(_) => Ok(RatFun::variable(self.number(expr))),
            Head::Add => Ok(values.into_iter().sum()),
            Head::Mul => {
                Ok(values.into_iter().reduce(|product, factor| &product * &factor).unwrap_or_else(RatFun::one))
            }
            Head::Pow if let Some(exponent) = values[1].as_integer() => values[0].pow(Self::exponent(exponent)?),
            _ => Err(Error::Unsupported(format!("{} is not a rational function", expr.quoted()))),
        })
    }

    /// An integer as an exponent, within the limit.
    pub(crate) fn exponent(value: &Integer) -> Result<i64> {
        let value = value.to_i64().unwrap_or(i64::MAX);
        check_limit(Limit::Exponent, value.unsigned_abs()).map(|()| value)
    }

    /// The polynomial, multiplied out, with the leading term first.
    pub(crate) fn poly(&self, poly: &MPoly) -> Expr {
        self.poly_over(poly, &Integer::ONE)
    }

    /// The sum of the terms, each in lowest terms over a positive denominator. They share their powers.
    pub(super) fn poly_over(&self, poly: &MPoly, denominator: &Integer) -> Expr {
        let mut known = BTreeMap::new();
        Expr::sum(paced(poly.terms()).map(|(monomial, coefficient)| {
            let powers = monomial.iter().enumerate().filter(|&(_, &e)| e > 0).map(|(v, &e)| {
                let power = || self.meanings[v].clone().pow(Expr::integer(e));
                if e == 1 || monomial.len() == 1 { power() } else { known.entry((v, e)).or_insert_with(power).clone() }
            });
            let times_powers = |c: Integer| Expr::product([Expr::integer(c)].into_iter().chain(powers));
            if denominator.is_one() {
                return times_powers(coefficient.clone());
            }
            let common = coefficient.gcd(denominator);
            times_powers(coefficient / &common) / Expr::integer(denominator / &common)
        }))
    }

    /// The function as a quotient of polynomials that are multiplied out.
    pub(crate) fn ratfun(&self, function: &RatFun) -> Expr {
        self.poly(function.numerator()) / self.poly(function.denominator())
    }

    pub(crate) fn factored(&self, function: &Factored) -> Expr {
        self.product(function.unit(), function.factors())
    }

    /// `factors * poly`, with the polynomial factored as far as that is quick: wholly if it is small, and otherwise
    /// into its content and primitive part.
    pub(crate) fn readable(&self, factors: &Factored, poly: &MPoly) -> Expr {
        if poly.len() <= FACTOR_FOR_PRINTING_TERMS && poly.total_degree() <= FACTOR_FOR_PRINTING_DEGREE {
            return self.factored(&(Factored::from(poly) * factors));
        }
        let (content, primitive) = poly.clone().split_content();
        self.product(&(factors.unit() * content), factors.factors().chain([(&primitive, 1)]))
    }

    /// The function with a factored denominator, and a [readable](Self::readable) numerator.
    pub(crate) fn readable_ratfun(&self, function: &RatFun) -> Result<Expr> {
        Ok(self.readable(&Factored::from(function.denominator()).pow(-1)?, function.numerator()))
    }

    /// The product of a number and powers of polynomials, the simplest polynomials first.
    pub(crate) fn product<'a>(&self, unit: &Rational, powers: impl Iterator<Item = (&'a MPoly, i64)>) -> Expr {
        let mut powers: Vec<_> = powers.collect();
        powers.sort_by_cached_key(|&(poly, _)| {
            let monomials: Vec<_> = poly.terms().map(|(monomial, _)| Reverse(monomial)).collect();
            (poly.total_degree(), poly.len(), monomials, poly.coefficients())
        });
        let powers = powers.into_iter().map(|(poly, e)| self.poly(poly).pow(Expr::integer(e)));
        Expr::product([Expr::rational(unit)].into_iter().chain(powers))
    }
}
