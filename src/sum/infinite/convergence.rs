//! Where a series converges, from the growth `k!^a * z^k * k^s * log(k)^m` of each of its components.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_traits::Signed;

use super::super::region::linear::Linear;
use super::super::special::Kind;
use super::super::walk::{Step, Stop};
use super::functions::looks_negative;
use super::run::{Run, SIGN_BITS, int, optional, unknown};
use super::tail::Component;
use crate::arith::Integer;
use crate::arith::ball::Complex;
use crate::context::Error;
use crate::expr::{Expr, Function, Head, Relation};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::reordered;

/// A bound on the absolute value of a function of the parameters.
#[derive(Clone, Debug)]
struct Disc {
    radius: RatFun,
    is_closed: bool,
}

/// The conditions on the parameters under which everything so far converges.
#[derive(Clone, Debug, Default)]
pub(super) struct Domain {
    discs: BTreeMap<RatFun, Disc>,
    others: Vec<Expr>,
    /// The bases `z` of the powers `z^k`. A formula may fail where one is 0, and on the boundary where it is 1.
    pub(super) bases: Vec<(RatFun, bool)>,
}

impl Domain {
    pub(super) fn is_everything(&self) -> bool {
        self.discs.is_empty() && self.others.is_empty()
    }

    pub(super) fn add(&mut self, condition: Expr) {
        if !self.others.contains(&condition) {
            self.others.push(condition);
        }
    }
}

/// What is asked of a component.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    Summable,
    TendsToZero,
}

fn modulus(x: Expr) -> Expr {
    Expr::call(Function::Abs, [x])
}

impl Run<'_, '_, '_> {
    /// The power of `k` in the growth of a component.
    pub(super) fn exponent(&self, c: &Component) -> RatFun {
        let powers = c.factors.powers.iter().map(|(base, s)| s * &int(base.numerator().degree(self.k)));
        let parameters = c.upper.iter().cloned().chain(c.lower.iter().map(|b| -b));
        parameters.chain(powers).chain([int(c.rational.degree(self.k))]).sum()
    }

    fn log_exponent(c: &Component) -> i64 {
        let harmonics = c.factors.harmonics.iter().filter(|h| h.order == 1 && h.sign == 1);
        harmonics.count() as i64 + c.factors.logs.values().sum::<i64>()
    }

    /// The sign of the real part; `None` if it depends on the parameters. It is 0 only for the value 0.
    pub(super) fn sign_of(&mut self, x: &RatFun) -> Step<Option<Ordering>> {
        if self.walk.linear(x).is_ok() {
            let (above, below) = (self.walk.is_nonnegative(x, None)?, self.walk.is_nonnegative(&-x, None)?);
            return Ok(Some(above.cmp(&below)));
        }
        if !self.is_number(x) {
            return Ok(None);
        }
        match self.ball(x, SIGN_BITS)?.re {
            re if re.contains_zero() => unknown("the sign of a constant is not known"),
            re => Ok(Some(re.is_positive().cmp(&re.is_negative()))),
        }
    }

    /// How the absolute value compares with 1; `None` if that depends on the parameters.
    pub(super) fn size_of(&mut self, z: &RatFun) -> Step<Option<Ordering>> {
        if !self.is_number(z) {
            return Ok(None);
        }
        let (a, b) = self.parts(z)?;
        if z.as_rational().is_some() || self.real(&a).is_some() && self.real(&b).is_some() {
            let excess = self.reduce(&(&(&(&a * &a) + &(&b * &b)) - &int(1)))?;
            return self.sign_of(&excess);
        }
        let excess = self.ball(z, SIGN_BITS)?.abs().map(|size| Complex::from(size).plus(-1).re);
        match excess.filter(|excess| !excess.contains_zero()) {
            Some(excess) => Ok(Some(excess.is_positive().cmp(&excess.is_negative()))),
            None => unknown("the absolute value of a constant is not known"),
        }
    }

    /// Whether the component meets the demand, under conditions on the parameters that are then kept.
    pub(super) fn meets(&mut self, c: &Component, demand: Demand) -> Step<bool> {
        if c.upper.len() != c.lower.len() {
            self.domain.bases.push((c.z.clone(), false));
            return Ok(c.upper.len() < c.lower.len());
        }
        let is_real_angle = self.real(&c.angle).is_some();
        let size = self.size_of(&c.modulus)?;
        if !is_real_angle {
            if self.is_number(&c.angle) || size == Some(Ordering::Greater) {
                return unknown("the convergence depends on the imaginary part of an angle");
            }
            let varying = c.angle.split_integer_part().1.div(&self.pi())?.split_integer_part().1;
            let angle = Factored::from(&(&varying * &self.pi()));
            let angle = self.walk.expr(&angle.filter(|_, _| true).expand())?;
            self.domain.add(Expr::relation(Expr::call(Function::Im, [angle]), Relation::Equal, Expr::integer(0)));
        }
        let (s, logs) = (self.exponent(c), Self::log_exponent(c));
        let Some(size) = size else {
            let below = |bound: i64| s.as_rational().is_some_and(|s| s < Integer::from(bound).into());
            let is_closed = below(if self.is_absolute { -1 } else { 0 });
            self.require_disc(&c.modulus, is_closed)?;
            if is_closed && !below(-1) && demand == Demand::Summable {
                self.require_unequal(&c.z, &int(1))?;
            }
            self.domain.bases.push((c.z.clone(), is_closed && below(-1)));
            return Ok(true);
        };
        if size != Ordering::Equal {
            return Ok(size == Ordering::Less);
        }
        let mut is_plain = demand == Demand::Summable && (self.is_absolute || c.z == int(1));
        if demand == Demand::Summable && !is_plain {
            // Partial sums of the powers of z are bounded unless it is 1.
            if self.is_number(&c.z) {
                is_plain = self.ball(&(&c.z - &int(1)), SIGN_BITS)?.contains_zero();
                if is_plain {
                    return unknown("a constant is not known to differ from 1");
                }
            } else if self.sign_of(&(&s + &int(1)))? != Some(Ordering::Less) {
                let cosine = self.parts(&c.z)?.0;
                self.require_unequal(&cosine, &int(1))?;
            }
        }
        let (excess, least_logs) = if is_plain { (&s + &int(1), -1) } else { (s, 0) };
        match self.sign_of(&excess)? {
            Some(Ordering::Equal) => Ok(logs < least_logs),
            Some(sign) => Ok(sign == Ordering::Less),
            None => self.require_negative(&excess).map(|()| true),
        }
    }

    /// Keeps the condition `re(x) < 0`.
    fn require_negative(&mut self, x: &RatFun) -> Step<()> {
        let constant = x.variables().try_fold(x.clone(), |x, v| x.substitute(v, &int(0))).unwrap_or_else(|_| int(0));
        let scale = Factored::from(&(x - &constant)).unit().abs().recip().into();
        let (varying, constant) = (&(x - &constant) * &scale, &constant * &scale);
        let is_turned = varying.numerator().coefficients().iter().any(|c| c.is_negative());
        let (left, relation, right) =
            if is_turned { (-&varying, Relation::Greater, constant) } else { (varying, Relation::Less, -&constant) };
        let left = Expr::call(Function::Re, [self.walk.expr(&left)?]);
        self.domain.add(Expr::relation(left, relation, self.walk.expr(&right)?));
        Ok(())
    }

    fn require_unequal(&mut self, x: &RatFun, y: &RatFun) -> Step<()> {
        let factored = Factored::from(x);
        let unit = RatFun::from(factored.unit().clone());
        let (left, right) = (self.walk.expr(&x.div(&unit)?)?, self.walk.expr(&y.div(&unit)?)?);
        self.domain.add(Expr::relation(left, Relation::NotEqual, right));
        Ok(())
    }

    /// Keeps the conditions `0 < re(x) < bound`.
    pub(super) fn require_between(&mut self, x: &RatFun, bound: &RatFun) -> Step<()> {
        for (relation, right) in [(Relation::Greater, Expr::integer(0)), (Relation::Less, self.walk.expr(bound)?)] {
            self.domain.add(Expr::relation(Expr::call(Function::Re, [self.walk.expr(x)?]), relation, right));
        }
        Ok(())
    }

    /// `g` and a number `r > 0` with `|z| = |g| / r`.
    fn disc_of(&self, z: &RatFun) -> Step<(RatFun, RatFun)> {
        let factored = Factored::from(z);
        let is_real = |factor: &MPoly| self.real(&factor.clone().into()).is_some_and(|x| !x.contains_zero());
        let varying = factored.filter(|factor, _| !is_real(factor)).expand();
        let radius = self.reduce(&varying.div(z)?)?;
        let is_negative = self.real(&radius).map_or(looks_negative(&radius), |x| x.re.is_negative());
        Ok((varying, if is_negative { -&radius } else { radius }))
    }

    /// Keeps the condition `|z| < 1`, or `|z| <= 1`, which must hold if `z` is a number.
    pub(super) fn require_disc(&mut self, z: &RatFun, is_closed: bool) -> Step<()> {
        if let Some(size) = self.size_of(z)? {
            return if size.is_lt() || size.is_eq() && is_closed {
                Ok(())
            } else {
                unknown("the series is not known to converge")
            };
        }
        let (g, radius) = self.disc_of(z)?;
        let mut disc = Disc { radius, is_closed };
        if let Some(old) = self.domain.discs.remove(&g) {
            let gap = self.reduce(&(&old.radius - &disc.radius))?;
            match self.sign_of(&gap)? {
                Some(Ordering::Less) => disc = old,
                Some(Ordering::Equal) => disc.is_closed &= old.is_closed,
                _ => {}
            }
        }
        self.domain.discs.insert(g, disc);
        Ok(())
    }

    /// The conditions as relations. Unknown if they contradict each other.
    pub(super) fn conditions(&mut self) -> Step<Vec<Expr>> {
        let mut all = Vec::new();
        for (g, Disc { radius, is_closed }) in self.domain.discs.clone() {
            if let Some(other) = self.domain.discs.get(&g.inv()?).cloned()
                && self.are_disjoint(&radius, &other.radius, is_closed && other.is_closed)?
            {
                return unknown("the parts of the sum are not known to converge together");
            }
            if self.is_inside_throughout(&g.div(&radius)?)? {
                continue;
            }
            let is_outside = g.numerator().is_one();
            let relation = match (is_outside, is_closed) {
                (false, false) => Relation::Less,
                (false, true) => Relation::LessEqual,
                (true, false) => Relation::Greater,
                (true, true) => Relation::GreaterEqual,
            };
            let (g, radius) = if is_outside { (g.inv()?, self.reduce(&radius.inv()?)?) } else { (g, radius) };
            let is_plain =
                g.variables().all(|v| v > self.k && *self.meaning(v).head() != Head::Function(Function::Exp));
            let g = match Factored::from(&g) {
                g if is_plain => reordered(&self.names().factored(&g))?,
                g => self.walk.text(&[self.walk.constant(g)], None)?,
            };
            all.push(Expr::relation(modulus(g), relation, self.walk.expr(&radius)?));
        }
        Ok([all, self.domain.others.clone()].concat())
    }

    /// Whether `z` is a quotient of linear forms in the integers, with `|z| < 1` on the whole region.
    fn is_inside_throughout(&self, z: &RatFun) -> Step<bool> {
        let mut bases = self.walk.atoms.iter().filter(|atom| atom.kind == Kind::Base);
        let z = bases.try_fold(z.clone(), |z, atom| z.substitute(atom.variable, &atom.argument))?;
        let (p, q) = (z.numerator(), z.denominator());
        let is_positive =
            |x: MPoly| Linear::from_poly(&x, self.k + 1).is_some_and(|form| self.walk.region.implies(&form.plus(-1)));
        Ok([q.clone(), -q].iter().any(|q| is_positive(q - p) && is_positive(q + p)))
    }

    /// Whether `|g|` and `|1/g|` cannot both be within their radii.
    fn are_disjoint(&mut self, radius: &RatFun, other: &RatFun, may_touch: bool) -> Step<bool> {
        let gap = self.reduce(&(&(radius * other) - &int(1)))?;
        Ok(self.sign_of(&gap)?.is_some_and(|sign| sign.is_lt() || sign.is_eq() && !may_touch))
    }

    /// Whether no value of the parameters makes both of these components summable.
    pub(super) fn exclude_each_other(&mut self, a: &Component, b: &Component) -> Step<bool> {
        let is_geometric =
            |c: &Component| c.upper.len() == c.lower.len() && c.angle.is_zero() && c.factors.others.is_empty();
        if !is_geometric(a) || !is_geometric(b) || self.is_number(&a.z) {
            return Ok(false);
        }
        let ((g, radius), (h, other)) = (self.disc_of(&a.z)?, self.disc_of(&b.z)?);
        let falls = |c: &Component| {
            self.exponent(c).as_rational().is_none_or(|s| s.numer().is_negative() || Self::log_exponent(c) < 0)
        };
        let may_touch = falls(a) && falls(b);
        Ok(g == h.inv()? && self.are_disjoint(&radius, &other, may_touch)?)
    }

    /// Carries on only where the value is not 0. Its zeros in the parameters become exceptions.
    pub(super) fn require_nonzero(&mut self, x: &RatFun) -> Step<()> {
        let x = self.reduce(x)?;
        let generic = || unknown("the series diverges for generic parameters, but is not known to for all");
        if x.is_zero() {
            return generic();
        }
        for (factor, _) in Factored::from(&x).factors() {
            let value = RatFun::from(factor.clone());
            if factor.width() <= self.k {
                self.walk.require_nonzero(factor, None)?;
            } else if self.are_parameters(factor.variables()) {
                self.exceptions.insert(factor.clone());
            } else if self.is_number(&value) {
                if self.ball(&value, SIGN_BITS)?.contains_zero() {
                    return unknown("a constant is not known to differ from 0");
                }
            } else if factor.len() > 1 || !factor.variables().all(|v| self.never_vanishes(v)) {
                return generic();
            }
        }
        Ok(())
    }

    /// Whether the variable is an exponential, or a regular term in the integer symbols alone.
    fn never_vanishes(&self, v: usize) -> bool {
        let is_integer = |name: &&str| (0..self.k).any(|v| self.meaning(v).as_symbol() == Some(name));
        match self.meaning(v).head() {
            Head::Function(Function::Exp) => true,
            Head::Add => self.meaning(v).free_symbols().iter().all(is_integer),
            _ => false,
        }
    }

    /// Carries on only where the component has the growth that it has for generic parameters.
    pub(super) fn require_growth(&mut self, c: &Component) -> Step<()> {
        let is_fixed = |x: &RatFun| x.variables().all(|v| v < self.k || self.is_number(&RatFun::variable(v)));
        if !c.upper.iter().all(is_fixed) {
            return unknown("the series diverges for generic parameters, but may terminate for others");
        }
        let leading = self.leading_coefficients(&c.rational)?;
        [&c.scale, &c.z].into_iter().chain(&leading).try_for_each(|x| self.require_nonzero(x))
    }

    pub(super) fn leading_coefficients(&self, rational: &Factored) -> Step<Vec<RatFun>> {
        Ok(rational.factors().map(|(f, _)| f.coefficient_of(self.k, f.degree(self.k)).into()).collect())
    }

    /// Whether `b` cannot cancel `a`, which does not meet the demand.
    fn dominates(&mut self, a: &Component, b: &Component) -> Step<bool> {
        let factorial = |c: &Component| c.upper.len() as i64 - c.lower.len() as i64;
        if factorial(a) != factorial(b) {
            return Ok(factorial(a) > factorial(b));
        }
        let quotient = self.reduce(&a.z.div(&b.z)?)?;
        let mut order = self.size_of(&quotient)?;
        if order == Some(Ordering::Equal) {
            order = self.sign_of(&(&self.exponent(a) - &self.exponent(b)))?;
        }
        Ok(match order.map(|order| order.then(Self::log_exponent(a).cmp(&Self::log_exponent(b)))) {
            Some(Ordering::Equal) => !self.ball(&(&quotient - &int(1)), SIGN_BITS)?.contains_zero(),
            order => order == Some(Ordering::Greater),
        })
    }

    /// Fails as divergent if one of the components that do not meet a demand prevails over all others that may not.
    pub(super) fn refute(&mut self, failing: &[&Component], passing: &[&Component]) -> Step<()> {
        let is_sure = |run: &Self, c: &Component| {
            c.upper.len() < c.lower.len() || run.is_number(&c.z) && run.exponent(c).variables().all(|v| v < run.k)
        };
        let doubtful: Vec<&Component> = passing.iter().copied().filter(|c| !is_sure(self, c)).collect();
        'candidates: for (i, a) in failing.iter().enumerate() {
            for b in failing.iter().enumerate().filter(|&(j, _)| j != i).map(|(_, b)| b).chain(&doubtful) {
                if optional(self.dominates(a, b))? != Some(true) {
                    continue 'candidates;
                }
            }
            self.require_growth(a)?;
            let (s, is_unit) = (self.exponent(a), self.size_of(&a.z)? == Some(Ordering::Equal));
            let falls = a.upper.len() == a.lower.len() && is_unit && self.meets(a, Demand::TendsToZero)?;
            let k = Expr::symbol(&self.index_name());
            let logs = Expr::call(Function::Log, [k.clone()]).pow(Expr::integer(Self::log_exponent(a)));
            let logs = Some(logs).filter(|_| Self::log_exponent(a) != 0);
            let size = Expr::product((!s.is_zero()).then_some(k.pow(self.walk.expr(&s)?)).into_iter().chain(logs));
            return Err(self.diverges(match falls {
                true => format!("the terms fall only like {}", size.quoted()),
                false => "the terms do not tend to 0".into(),
            }));
        }
        Ok(())
    }

    pub(super) fn diverges(&mut self, reason: String) -> Stop {
        if self.is_absolute {
            return Error::Unknown("a factor of the series is not known to converge absolutely".into()).into();
        }
        self.has_diverged = true;
        Error::Undefined(reason).into()
    }
}
