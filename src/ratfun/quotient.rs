//! Rational functions of `x` whose poles are known.

use super::{Factored, RatFun};
use crate::context::checkpoint;
use crate::poly::MPoly;

/// A polynomial in `x` over the field of the parameters, divided by powers of irreducible polynomials that contain
/// `x`. Sums need no gcd in `x`, and so need not be in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Quotient {
    pub(crate) numerator: RatFun,
    /// Its unit is 1, and its exponents are positive.
    pub(crate) denominator: Factored,
}

impl Quotient {
    /// The product of a function whose denominator is free of `x` and a factored one.
    pub(crate) fn new(rest: &RatFun, factors: &Factored, x: usize) -> Self {
        let is_pole = |factor: &MPoly, e| e < 0 && factor.contains(x);
        let others = factors.filter(|factor, e| !is_pole(factor, e)) * &factors.unit().clone().into();
        Self { numerator: rest * &others.expand(), denominator: factors.filter(is_pole).denominator() }
    }

    pub(crate) fn polynomial(numerator: RatFun) -> Self {
        Self { numerator, denominator: Factored::one() }
    }

    /// The function with its denominator factored.
    pub(crate) fn from_ratfun(f: &RatFun, x: usize) -> Self {
        if !f.denominator().contains(x) {
            return Self::polynomial(f.clone());
        }
        let content = f.denominator().content_in(x);
        let denominator = Factored::from(&f.denominator().exact_div(&content));
        Self { numerator: RatFun::from_coprime(f.numerator().clone(), content), denominator }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub(crate) fn neg(&self) -> Self {
        Self { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }

    pub(crate) fn shift(&self, x: usize, by: i64) -> Self {
        Self { numerator: self.numerator.shift(x, &by.into()), denominator: self.denominator.shift(x, by) }
    }

    /// The numerator that goes with a multiple of the denominator.
    pub(crate) fn numerator_over(&self, multiple: &Factored) -> RatFun {
        let mut missing = multiple.clone();
        self.denominator.factors().for_each(|(factor, e)| missing.push(factor.clone(), -e));
        // By Gauss's lemma a primitive factor leaves the content as it is.
        let numerator = self.numerator.numerator() * &missing.expand_numerator();
        RatFun::from_coprime(numerator, self.numerator.denominator().clone())
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        checkpoint();
        let denominator = self.denominator.lcm(&other.denominator);
        let numerator = &self.numerator_over(&denominator) + &other.numerator_over(&denominator);
        if numerator.is_zero() { Self::polynomial(numerator) } else { Self { numerator, denominator } }
    }

    /// The sum, by a balanced tree in which equal denominators meet first.
    pub(crate) fn sum(mut level: Vec<Self>) -> Self {
        level.sort_by(|a, b| a.denominator.cmp(&b.denominator));
        let join = |run: &[Self]| run[1..].iter().fold(run[0].clone(), |sum, next| sum.add(next));
        level = level.chunk_by(|a, b| a.denominator == b.denominator).map(join).collect();
        while level.len() > 1 {
            level = level.chunks(2).map(join).collect();
        }
        level.pop().unwrap_or_else(|| Self::polynomial(RatFun::zero()))
    }

    /// The same function in lowest terms.
    pub(crate) fn cancelled(&self) -> Self {
        let mut poles = Factored::one();
        self.denominator.factors().filter(|_| !self.is_zero()).for_each(|(factor, e)| poles.push(factor.clone(), -e));
        let numerator = poles.cancel(self.numerator.numerator().clone());
        let numerator = RatFun::from_coprime(numerator, self.numerator.denominator().clone());
        Self { numerator, denominator: poles.denominator() }
    }

    /// The proper part over the denominator's factors that pass the test, which some must, and the rest.
    pub(crate) fn split(&self, keep: impl Fn(&MPoly) -> bool, x: usize) -> (Self, Self) {
        let (kept, other) = (self.denominator.filter(|g, _| keep(g)), self.denominator.filter(|g, _| !keep(g)));
        let (s, t) = self.numerator.bezout(&other.expand_numerator(), &kept.expand_numerator(), x);
        (Self { numerator: s, denominator: kept }, Self { numerator: t, denominator: other })
    }

    /// The polynomial part and the proper part.
    pub(crate) fn split_polynomial(&self, x: usize) -> (RatFun, Self) {
        if i64::from(self.numerator.numerator().degree(x)) < self.denominator.degree(x) {
            return (RatFun::zero(), self.clone());
        }
        if self.denominator.is_one() {
            return (self.numerator.clone(), Self::polynomial(RatFun::zero()));
        }
        let (polynomial, numerator) = self.numerator.div_rem(&self.denominator.expand_numerator(), x);
        (polynomial, Self { numerator, denominator: self.denominator.clone() })
    }

    /// The normal form of a quotient that is in lowest terms.
    pub(crate) fn expand(&self) -> RatFun {
        let denominator = self.numerator.denominator() * &self.denominator.expand_numerator();
        RatFun::from_coprime(self.numerator.numerator().clone(), denominator)
    }
}
