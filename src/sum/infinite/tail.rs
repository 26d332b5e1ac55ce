//! The terms of a sum from the index on at which no function changes its case any more.

use std::collections::BTreeMap;

use super::super::evaluator::Place;
use super::super::piecewise::is_piecewise;
use super::super::walk::{Span, Step, Stop};
use super::factors::{Monomial, Provisos, Splitter, TURN, ZETA_TAIL};
use super::run::{Run, int, optional, small, unknown};

use crate::context::{Error, Limit, check_limit};
use crate::expr::{Expr, Function, Head};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::Term;

const MOST_CUTS: usize = 200;
const LONGEST_STRIDE: i64 = 60;
/// Harmonic numbers whose arguments grow faster are not read.
const STEEPEST_HARMONIC: i64 = 64;

/// `harmonic(slope*k + offset, order, sign)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Harmonic {
    pub(super) slope: i64,
    pub(super) offset: RatFun,
    pub(super) order: i64,
    pub(super) sign: i64,
}

/// The factors of a component that are not hypergeometric. Logarithms and powers are of monic polynomials over Q.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Factors {
    pub(super) harmonics: Vec<Harmonic>,
    pub(super) logs: BTreeMap<RatFun, i64>,
    /// The exponents are no integers.
    pub(super) powers: BTreeMap<RatFun, RatFun>,
    pub(super) others: Vec<(Expr, i64)>,
}

/// For `k >= 0`: `scale * rational(k) * z^k * factors(k)`, times `pochhammer(a, k)` for each upper parameter and over
/// it for each lower one. No upper parameter differs from a lower one by an integer.
#[derive(Clone, Debug)]
pub(super) struct Component {
    pub(super) scale: RatFun,
    pub(super) rational: Factored,
    pub(super) z: RatFun,
    /// `z` is `modulus * exp(i*angle)`.
    pub(super) modulus: RatFun,
    pub(super) angle: RatFun,
    pub(super) upper: Vec<RatFun>,
    pub(super) lower: Vec<RatFun>,
    pub(super) factors: Factors,
}

impl Component {
    pub(super) fn has_gammas(&self) -> bool {
        !self.upper.is_empty() || !self.lower.is_empty()
    }
}

/// The terms from `stride * start` on, by residue classes.
pub(super) struct Tail {
    pub(super) stride: i64,
    pub(super) start: RatFun,
    /// The regular terms of each class, in the quotient of the index by the stride.
    pub(super) classes: Vec<Vec<(Term, Monomial)>>,
}

impl Tail {
    pub(super) fn first(&self) -> RatFun {
        &self.start * &int(self.stride)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.classes.iter().all(Vec::is_empty)
    }
}

/// Removes the pairs of parameters that differ by an integer, and returns their quotients of rising factorials.
pub(super) fn cancel(upper: &mut Vec<RatFun>, lower: &mut Vec<RatFun>, k: usize) -> Step<Factored> {
    let mut rational = Factored::one();
    upper.sort();
    for i in (0..upper.len()).rev() {
        let distances = lower.iter().enumerate().filter_map(|(j, b)| Some((j, (&upper[i] - b).as_integer()?.clone())));
        if let Some((j, distance)) = distances.min_by_key(|(_, distance)| distance.abs()) {
            let (_, b) = (upper.remove(i), lower.remove(j));
            let moving = Factored::rising_factorial(&(&b + &RatFun::variable(k)), &distance)?;
            rational *= &moving.div(&Factored::rising_factorial(&b, &distance)?)?;
        }
    }
    lower.sort();
    Ok(rational)
}

impl Run<'_, '_, '_> {
    /// The integers above `lower`. The upper end is the index itself, which bounds nothing.
    pub(super) fn beyond(&self, lower: &RatFun) -> Span {
        Span { lower: lower.clone(), upper: self.index() }
    }

    /// The tail of the sum of a term from an integer form on.
    pub(super) fn tail(&mut self, term: &Expr, from: &RatFun) -> Step<Tail> {
        let (name, mut stride, mut lower) = (self.index_name(), 1, from - &int(1));
        for _ in 0..MOST_CUTS {
            let span = self.beyond(&lower);
            let class = |residue| {
                let image = Expr::integer(stride) * Expr::symbol(&name) + Expr::integer(residue);
                self.regular_terms(&term.substitute(&name, &image)?, &span)
            };
            match (0..stride).map(class).collect() {
                Ok(classes) => return Ok(Tail { stride, start: &lower + &int(1), classes }),
                Err(Stop::Cut(position)) => {
                    if self.walk.is_nonnegative(&(&position - &lower), None)? {
                        lower = self.walk.floor(&position)?;
                    }
                }
                Err(Stop::Stride(factor)) => {
                    stride = factor.to_i64().map_or(i64::MAX, |factor| factor.saturating_mul(stride));
                    if stride > LONGEST_STRIDE {
                        break;
                    }
                    lower = self.walk.floor(&(from - &int(1)).div(&int(stride))?)?;
                }
                Err(Stop::Error(Error::Undefined(cause))) => {
                    return Err(Error::Undefined(format!("{cause} at infinitely many {name}")).into());
                }
                Err(stop) => return Err(stop),
            }
        }
        unknown("the range of summation needs too many cuts")
    }

    fn regular_terms(&mut self, term: &Expr, span: &Span) -> Step<Vec<(Term, Monomial)>> {
        let (name, k, mut all) = (self.index_name(), self.index(), Vec::new());
        let place = Place { index: Some((&name, &k)), span: Some(span), ..Place::default() };
        let splitter = Splitter { names: self.names(), k: self.k };
        let (Provisos { defined, positive }, monomials) = (splitter.provisos(term)?, splitter.split(term)?);
        for argument in &defined {
            match self.walk.evaluate(argument, place) {
                Err(Stop::Error(Error::Undefined(_))) if term.subexpressions().any(is_piecewise) => {
                    return unknown("a case of the term is not known to have a value");
                }
                // The factor is then of no known kind.
                Ok(_) | Err(Stop::Error(Error::Unsupported(_))) => {}
                Err(stop) => return Err(stop),
            }
        }
        positive.iter().try_for_each(|poly| self.require_beyond_roots(poly, span))?;
        for (monomial, coefficient) in monomials {
            let terms = self.walk.evaluate(&coefficient, place)?;
            let mut is_opaque = false;
            for (factor, &e) in &monomial {
                is_opaque |= !self.require_argument(factor, e, span)?;
            }
            if is_opaque && terms.is_empty() {
                return unknown("a factor of the term is not known to have a value");
            }
            // The recurrences of sums of harmonic numbers need the poles behind them.
            let has_harmonic = monomial.keys().any(|factor| *factor.head() == Head::Function(Function::Harmonic));
            for (pole, _) in
                terms.iter().filter(|_| has_harmonic).flat_map(|term| term.rational.factors()).filter(|f| f.1 < 0)
            {
                if pole.only_variable() == Some(self.k) && pole.total_degree() == 1 {
                    self.require_from(&pole.clone().into(), 1, span)?;
                }
            }
            all.extend(terms.into_iter().map(|term| (term, monomial.clone())));
        }
        Ok(all)
    }

    /// Carries on only where `x >= least`; `x` is linear and grows with the index.
    fn require_from(&mut self, x: &RatFun, least: i64, span: &Span) -> Step<()> {
        if !self.walk.linear(x)?.slopes[self.k].is_negative()
            && self.walk.is_nonnegative(&(x - &int(least)), Some(span))?
        {
            return Ok(());
        }
        unknown("an argument of the term falls without bound")
    }

    /// Moves the span to where a polynomial in the index, with a positive leading coefficient, stays positive.
    fn require_beyond_roots(&mut self, poly: &MPoly, span: &Span) -> Step<()> {
        if poly.total_degree() == 1 {
            return self.require_from(&poly.clone().into(), 1, span);
        }
        // It is irreducible, so it is not 0 at the start.
        let is_beyond =
            |start: &i64| !poly.shift(self.k, &(*start).into()).coefficients().iter().any(|c| c.is_negative());
        match (0..30).map(|bits| (1 << bits) - 1).find(is_beyond) {
            Some(start) => self.require_from(&self.index(), start, span),
            None => unknown("an argument of the term changes its sign too far out"),
        }
    }

    /// Moves the span to where the factor is known to have a value. False if its kind is not known.
    fn require_argument(&mut self, factor: &Expr, exponent: i64, span: &Span) -> Step<bool> {
        use Function::*;
        let Some(argument) = factor.arguments().first() else { return Ok(false) };
        let Some(x) = optional(self.read(argument, &[]))? else { return Ok(false) };
        let is_linear = self.walk.linear(&x).is_ok();
        match factor.head() {
            Head::Function(Harmonic | Stirling1 | Stirling2 | Bernoulli) if is_linear && x.denominator().is_one() => {
                self.require_from(&x, 0, span).map(|()| exponent > 0)
            }
            Head::Function(Log) | Head::Pow if is_linear && x.variables().eq([self.k]) => {
                let is_divisor = exponent < 0 && *factor.head() != Head::Pow;
                self.require_from(&(&x - &int(i64::from(is_divisor))).numerator().clone().into(), 1, span)
                    .map(|()| true)
            }
            Head::Apply(name) if &**name == ZETA_TAIL && is_linear => self.require_from(&x, 2, span).map(|()| true),
            Head::Apply(name) => Ok(&**name == TURN),
            _ => Ok(false),
        }
    }

    /// The components of a class of the tail, which are numbered from its start.
    pub(super) fn components(&mut self, terms: &[(Term, Monomial)], start: &RatFun) -> Step<Vec<Component>> {
        let mut all: Vec<Component> = Vec::new();
        for (term, monomial) in terms {
            let new = self.component(term, monomial, start)?;
            let is_alike = |old: &&mut Component| {
                (&old.z, &old.upper, &old.lower, &old.factors) == (&new.z, &new.upper, &new.lower, &new.factors)
            };
            match all.iter_mut().find(is_alike) {
                Some(old) => {
                    let sum = &(&old.scale * &old.rational.expand()) + &(&new.scale * &new.rational.expand());
                    (old.scale, old.rational) = (RatFun::one(), Factored::from(&self.reduce(&sum)?));
                }
                None => all.push(new),
            }
        }
        all.retain(|component| !component.rational.is_zero() && !component.scale.is_zero());
        Ok(all)
    }

    fn component(&mut self, term: &Term, monomial: &Monomial, start: &RatFun) -> Step<Component> {
        let (k, shifted) = (self.k, &self.index() + start);
        let shape = term.with_rational(Factored::one());
        let quotient = shape.quotient(k, self.names())?.substitute(k, &shifted)?;
        let mut z = (quotient.filter(|factor, _| !factor.contains(k)) * &quotient.unit().clone().into()).expand();
        let (mut upper, mut lower) = (Vec::new(), Vec::new());
        for (factor, e) in quotient.factors().filter(|(factor, _)| factor.contains(k)) {
            let [constant, slope] = &factor.coefficients_in(k)[..] else {
                return unknown("a gamma function is not linear");
            };
            check_limit(Limit::Degree, e.unsigned_abs().saturating_pow(2))?;
            let side = if e > 0 { &mut upper } else { &mut lower };
            side.extend(vec![RatFun::new(constant, slope)?; e.unsigned_abs() as usize]);
            z = &z * &RatFun::from(slope.clone()).pow(e)?;
        }
        let mut whole = term.rational.substitute(k, &shifted)? * &cancel(&mut upper, &mut lower, k)?;
        if whole.variables().any(|v| self.meaning(v).as_symbol().is_none()) {
            whole = Factored::from(&self.normalised(&whole.expand())?);
        }
        let mut rational = whole.filter(|factor, _| factor.contains(k));
        let first = shape.substitute(k, start, self.walk.shared.constants)?.times(&whole.div(&rational)?);
        let (mut scale, mut modulus) = (self.import(&[first])?, self.normalised(&z)?);

        let (mut factors, mut phase) = (Factors::default(), RatFun::zero());
        let (name, image) = (self.index_name(), self.walk.expr(&shifted)?);
        for (factor, &e) in monomial {
            let factor = factor.substitute(&name, &image)?;
            let x = factor.arguments().iter().map(|x| self.read(x, &[])).collect::<Step<Vec<_>>>();
            let x = optional(x)?.unwrap_or_default();
            let is_monic = |x: &RatFun| {
                x.variables().eq([k]) && x.denominator().as_constant() == Some(x.numerator().leading_coefficient())
            };
            let is_linear = |x: &RatFun| !x.derivative(k).contains(k);
            match (factor.head(), &x[..]) {
                (Head::Apply(name), [x]) if &**name == TURN && is_linear(x) => phase = &phase + &(x * &int(e)),
                (Head::Function(Function::Log), [x]) if is_monic(x) && is_linear(x) => {
                    _ = factors.logs.insert(x.clone(), e)
                }
                (Head::Pow, [x, s]) if is_monic(x) && !s.contains(k) && (is_linear(x) || is_irreducible(x)) => {
                    let total = factors.powers.entry(x.clone()).or_insert_with(RatFun::zero);
                    *total = &*total + &(s * &int(e));
                }
                (Head::Function(Function::Harmonic), x)
                    if let Some(harmonic) = self.harmonic_factor(x).filter(|_| e > 0) =>
                {
                    check_limit(Limit::Degree, e.unsigned_abs().saturating_pow(4))?;
                    factors.harmonics.extend(vec![harmonic; e as usize]);
                }
                _ => factors.others.push((factor, e)),
            }
        }
        factors.harmonics.sort();
        for (base, exponent) in std::mem::take(&mut factors.powers) {
            match small(&exponent) {
                Some(e) => rational *= &Factored::from(&base).pow(e)?,
                None => _ = factors.powers.insert(base, exponent),
            }
        }
        let (mut angle, mut z) = (phase.derivative(k), modulus.clone());
        if !phase.is_zero() {
            if modulus == int(-1) {
                (modulus, angle) = (int(1), &angle + &self.pi());
            }
            let mut turn = |x: &RatFun| self.formula("exp(sqrt(-1)*x)", &[("x", x)]);
            let (step, first) = (turn(&angle)?, turn(&phase.substitute(k, &RatFun::zero())?)?);
            (z, scale) = (self.reduce(&(&modulus * &step))?, self.reduce(&(&scale * &first))?);
            self.turns.insert(step, angle.clone());
        }
        Ok(Component { scale, rational, z, modulus, angle, upper, lower, factors })
    }

    fn harmonic_factor(&self, x: &[RatFun]) -> Option<Harmonic> {
        let (n, option) = (x.first()?, |i: usize| x.get(i).map_or(Some(1), small));
        let slope = small(&n.derivative(self.k)).filter(|slope| (1..=STEEPEST_HARMONIC).contains(slope))?;
        let offset = n.substitute(self.k, &int(0)).ok()?;
        let is_whole = offset.denominator().is_one() && offset.numerator().width() <= self.k;
        let (order, sign) = (option(1).filter(|&order| order >= 1)?, option(2).filter(|sign| sign.abs() == 1)?);
        is_whole.then_some(Harmonic { slope, offset, order, sign })
    }
}

fn is_irreducible(x: &RatFun) -> bool {
    Factored::from(x).factors().map(|(_, e)| e).eq([1])
}
