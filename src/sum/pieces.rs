//! Cuts a range of summation into spans, on each of which the term is a sum of regular terms.

use super::evaluator::Place;
use super::problem::Summation;
use super::walk::{Span, Step, Stop, Walk};
use crate::arith::{Integer, Rational};
use crate::context::{Error, Limit, check_limit};
use crate::expr::{Expr, Function, Head};
use crate::poly::MPoly;
use crate::ratfun::RatFun;
use crate::telescope::term::Term;

/// A span of at most this constant length is added up term by term, without a search for a formula.
pub(super) const SHORT: i64 = 12;
const MAX_CUTS: usize = 2_000;

/// The sum of a regular term over a span.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) span: Span,
    pub(super) term: Term,
}

impl Span {
    /// Whether the span has a constant length of at most this.
    pub(super) fn is_within(&self, length: i64) -> bool {
        self.length().as_rational().is_some_and(|own| own <= Integer::from(length).into())
    }
}

impl Walk<'_, '_> {
    /// Adds the sum's single terms to `closed`, and the rest to `pieces`.
    pub(super) fn cut(&mut self, sum: &Summation, closed: &mut Vec<Term>, pieces: &mut Vec<Piece>) -> Step<()> {
        let whole = Span { lower: &self.bound(&sum.from)? - &RatFun::one(), upper: self.bound(&sum.to)? };
        if !self.is_nonnegative(&whole.length(), None)? {
            return Ok(());
        }
        // Each entry is a span of `k`, and the summation variable as a form in `k`.
        let mut pending = vec![(whole, RatFun::variable(self.k))];
        for _ in 0..MAX_CUTS {
            let Some((span, image)) = pending.pop() else { return Ok(()) };
            let is_short = span.is_within(SHORT);
            let outcome = match is_short && span.lower.denominator().is_one() {
                true => None,
                false => Some(
                    self.evaluate(
                        &sum.term,
                        Place { index: Some((&sum.variable, &image)), span: Some(&span), depth: 0 },
                    )
                    .and_then(|terms| self.by_monomials(terms, &[self.k])),
                ),
            };
            match outcome {
                Some(Ok(terms)) => pieces.extend(terms.into_iter().map(|term| Piece { span: span.clone(), term })),
                Some(Err(Stop::Cut(position))) if !is_short => {
                    pending.extend(self.split(span, position)?.into_iter().map(|span| (span, image.clone())));
                }
                Some(Err(Stop::Stride(stride))) if !is_short => {
                    check_limit(
                        Limit::Degree,
                        stride.to_i64().map_or(u64::MAX, |q| q.unsigned_abs().saturating_pow(3)),
                    )?;
                    let (k, stride) = (RatFun::variable(self.k), RatFun::integer(stride));
                    for residue in (0..stride.as_integer().and_then(Integer::to_i64).unwrap_or(0)).map(RatFun::integer)
                    {
                        let part = Span {
                            lower: (&span.lower - &residue).div(&stride)?,
                            upper: (&span.upper - &residue).div(&stride)?,
                        };
                        pending.push((part, image.substitute(self.k, &(&(&stride * &k) + &residue))?));
                    }
                }
                Some(Err(Stop::Error(Error::Undefined(cause)))) if !is_short => {
                    self.require(&(&span.length() - &RatFun::one()))?;
                    let first = Expr::call(Function::Floor, [self.expr(&(&span.lower + &RatFun::one()))?]);
                    let first = if span.lower.denominator().is_one() { first.arguments()[0].clone() } else { first };
                    return Err(undefined(&cause, sum, &self.expr(&image)?.substitute(&sum.variable, &first)?));
                }
                Some(Err(stop)) if matches!(stop, Stop::Restart) || span.length().as_rational().is_none() => {
                    return Err(stop);
                }
                Some(Err(Stop::Error(error)))
                    if !matches!(error, Error::Unsupported(_) | Error::Unknown(_) | Error::Undefined(_)) =>
                {
                    return Err(error.into());
                }
                _ => {
                    for k in self.points(&span)? {
                        let value = image.substitute(self.k, &k)?;
                        match self
                            .evaluate(&sum.term, Place { index: Some((&sum.variable, &value)), span: None, depth: 0 })
                        {
                            Err(Stop::Error(Error::Undefined(cause))) => {
                                return Err(undefined(&cause, sum, &self.expr(&value)?));
                            }
                            terms => closed.extend(terms?),
                        }
                    }
                }
            }
        }
        Err(Error::Unknown("the range of summation needs too many cuts".into()).into())
    }

    /// The pieces by their spans. Spans whose ends differ by a few points give way to what they share, and the terms at
    /// the other points go to `closed`.
    pub(super) fn aligned(&mut self, pieces: Vec<Piece>, closed: &mut Vec<Term>) -> Step<Vec<(Span, Vec<Term>)>> {
        let distance = |x: &RatFun, y: &RatFun| (x - y).as_integer()?.to_i64().filter(|d| d.abs() <= SHORT);
        let mut groups: Vec<(Span, Vec<Piece>)> = Vec::new();
        'pieces: for piece in pieces {
            for (common, members) in groups.iter_mut().filter(|_| piece.span.length().as_rational().is_none()) {
                let Span { lower, upper } = &piece.span;
                if let (Some(rise), Some(fall)) = (distance(lower, &common.lower), distance(&common.upper, upper)) {
                    common.lower = &common.lower + &RatFun::integer(rise.max(0));
                    common.upper = &common.upper - &RatFun::integer(fall.max(0));
                    members.push(piece);
                    continue 'pieces;
                }
            }
            groups.push((piece.span.clone(), vec![piece]));
        }
        for (common, members) in &groups {
            self.require(&common.length())?;
            for Piece { span, term } in members {
                let below = Span { lower: span.lower.clone(), upper: common.lower.clone() };
                let above = Span { lower: common.upper.clone(), upper: span.upper.clone() };
                for point in [self.points(&below)?, self.points(&above)?].concat() {
                    closed.extend(self.values_at(term, &MPoly::one(), &[(self.k, &point)], None)?);
                }
            }
        }
        Ok(groups.into_iter().map(|(span, members)| (span, members.into_iter().map(|p| p.term).collect())).collect())
    }

    /// The pieces with similar terms on nearby spans added up.
    pub(super) fn merged(&mut self, pieces: Vec<Piece>, closed: &mut Vec<Term>) -> Step<Vec<Piece>> {
        let mut merged = Vec::new();
        for (span, terms) in self.aligned(pieces, closed)? {
            let terms = self.combine(terms).and_then(|terms| self.by_monomials(terms, &[self.k]))?;
            merged.extend(terms.into_iter().map(|term| Piece { span: span.clone(), term }));
        }
        Ok(merged)
    }

    /// The integers of a span of constant length.
    pub(super) fn points(&mut self, span: &Span) -> Step<Vec<RatFun>> {
        if span.length().is_zero() {
            return Ok(Vec::new());
        }
        let (before, last) = (self.floor(&span.lower)?, self.floor(&span.upper)?);
        let count = (&last - &before).as_integer().and_then(Integer::to_i64).unwrap_or(i64::MAX);
        check_limit(Limit::RangeLength, count.unsigned_abs())?;
        Ok((1..=count).map(|j| &before + &RatFun::integer(j)).collect())
    }

    /// The span in two parts, or whole again on a region where the position lies outside it.
    pub(super) fn split(&mut self, span: Span, position: RatFun) -> Step<Vec<Span>> {
        if !self.is_nonnegative(&(&position - &span.lower), None)?
            || !self.is_nonnegative(&(&span.upper - &position), None)?
        {
            return Ok(vec![span]);
        }
        Ok(vec![Span { lower: position.clone(), upper: span.upper }, Span { lower: span.lower, upper: position }])
    }

    /// A linear function whose floor is the bound. A bound such as `floor(n/2)+1` needs no residue classes.
    fn bound(&mut self, bound: &Expr) -> Step<RatFun> {
        let terms = if *bound.head() == Head::Add { bound.arguments() } else { std::slice::from_ref(bound) };
        let rounded =
            terms.iter().position(|term| matches!(term.head(), Head::Function(Function::Floor | Function::Ceiling)));
        let others = terms.iter().enumerate().filter(|&(i, _)| Some(i) != rounded).map(|(_, term)| term.clone());
        let whole = self.rational(&Expr::sum(others))?;
        self.require_integer_slopes(&whole)?;
        if !whole.denominator().is_one() {
            return Err(Error::Undefined(format!("the bound {} is not an integer", bound.quoted())).into());
        }
        let Some(rounded) = rounded.map(|i| &terms[i]) else { return Ok(whole) };
        let mut inner = self.rational(&rounded.arguments()[0])?;
        self.linear(&inner)?;
        if *rounded.head() == Head::Function(Function::Ceiling) {
            let d = inner.denominator().leading_coefficient();
            inner = &inner + &Rational::new(d - Integer::ONE, d.clone()).into();
        }
        Ok(&whole + &inner)
    }
}

fn undefined(cause: &str, sum: &Summation, at: &Expr) -> Stop {
    let at = at.evaluate(&|_| None).ok().flatten().map_or_else(|| at.clone(), |number| Expr::rational(&number));
    Error::Undefined(format!("{cause} at {} = {at}", sum.variable)).into()
}
