//! The Laurent series of an expression at 0.
//!
//! The expression is evaluated from its leaves up, with a working number of terms for each part. Cancellation and
//! poles cost terms, which the precision of the result shows; then the work is repeated with more.

use super::constants::{self, opaque, settled};
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::expr::{Expr, Function, Head, Variables};
use crate::poly::Domain;
use crate::ratfun::RatFun;
use crate::series::{Laurent, imprecise};

/// The search for the first term of a divisor ends this far beyond the terms that were asked for.
const SEARCHED_TERMS: usize = 256;
/// The sums and products that may lie one inside another.
const MOST_NESTED_RANGES: usize = 8;

/// Runs `work` with more and more working terms, until its result reaches the precision, and cuts it there.
pub(crate) fn with_enough_terms<T>(precision: i64, work: &mut dyn FnMut(usize) -> Result<(T, i64)>) -> Result<T> {
    let least = precision.max(1) as usize;
    let (mut length, mut reached) = (least, i64::MIN);
    loop {
        check_limit(Limit::SeriesLength, length as u64)?;
        let searching = length < least + SEARCHED_TERMS;
        length += match work(length) {
            Ok((result, known)) if known >= precision => return Ok(result),
            Ok((_, known)) if known > reached || searching => {
                reached = known;
                (precision - known) as usize
            }
            Ok(_) => return Err(imprecise()),
            Err(error) if error == imprecise() && searching => length - least + 4,
            Err(error) => return Err(error),
        };
    }
}

/// The series of an expression in the variable 0 of `names`, up to the error term `x^precision`. Its other symbols and
/// its constants are added to `names`.
///
/// Over a prime field, an expression that divides by the characteristic on the way is expanded over Q and reduced.
pub(crate) fn expand(expr: &Expr, names: &mut Variables, domain: Domain, precision: i64) -> Result<Laurent> {
    let found = with_enough_terms(precision, &mut |length| {
        let series = Expansion { names, domain, length, unknown: None, depth: 0, root: None }.series(expr)?;
        Ok((series.truncate(precision), series.precision()))
    });
    match (found, domain) {
        (Err(Error::Undefined(_)), Domain::Prime(_)) => {
            expand(expr, names, Domain::Rationals, precision)?.reduce(domain)
        }
        (found, _) => found,
    }
}

/// The value of a part of an expression.
#[derive(Clone)]
pub(super) enum Value {
    /// An exact value that is free of the variable. It lies in characteristic 0, since it may become an exponent.
    Constant(RatFun),
    Series(Laurent),
}
use Value::{Constant, Series};

/// One evaluation.
pub(super) struct Expansion<'a> {
    pub(super) names: &'a mut Variables,
    pub(super) domain: Domain,
    /// The terms to which an exact value is expanded.
    pub(super) length: usize,
    /// A symbol that stands for a series.
    pub(super) unknown: Option<(&'a str, &'a Laurent)>,
    /// The sums and products around the present expression.
    pub(super) depth: usize,
    /// With `Some(q)`, the series are in `x^(1/q)`, and their coefficients may be polynomials in `log(x)`. A power that
    /// needs a finer root fails, and leaves it here.
    pub(super) root: Option<i64>,
}

fn binds(expr: &Expr) -> bool {
    matches!(expr.head(), Head::Function(function) if !function.scope().is_empty())
}

/// Whether this is a negative power of a gamma function at a pole, which is 0.
fn is_reciprocal_pole(expr: &Expr) -> bool {
    let is_gamma = |expr: &Expr| matches!(expr.head(), Head::Function(Function::Factorial | Function::Gamma));
    let has_gamma = |base: &Expr| is_gamma(base) || *base.head() == Head::Mul && base.arguments().iter().any(is_gamma);
    *expr.head() == Head::Pow
        && has_gamma(&expr.arguments()[0])
        && expr.evaluate(&|_| None).is_ok_and(|value| value == Some(Default::default()))
}

impl Expansion<'_> {
    pub(super) fn series(&mut self, expr: &Expr) -> Result<Laurent> {
        let value = self.value(expr)?;
        self.widen(value)
    }

    pub(super) fn widen(&self, value: Value) -> Result<Laurent> {
        match value {
            Constant(value) => Laurent::monomial(self.domain, &value, 0, self.length),
            Series(series) => Ok(series),
        }
    }

    fn varies(&self, expr: &Expr) -> bool {
        let symbols = expr.free_symbols();
        self.names.meanings()[0]
            .as_symbol()
            .into_iter()
            .chain(self.unknown.map(|(y, _)| y))
            .any(|x| symbols.contains(x))
    }

    pub(super) fn unsupported(&self, expr: &Expr) -> Error {
        Error::Unsupported(format!("no Laurent series in {} is known for {}", self.names.meanings()[0], expr.quoted()))
    }

    fn value(&mut self, expr: &Expr) -> Result<Value> {
        let enter = |expr: &Expr, _| !binds(expr) && !is_reciprocal_pole(expr);
        expr.fold_where(enter, |expr, values: Vec<Value>| {
            let value = match (expr.head(), &values[..]) {
                _ if self.root.is_some() && self.misuses_logarithm(expr, &values) => return Err(self.unsupported(expr)),
                (Head::Integer(value), _) => Constant(RatFun::integer(value.clone())),
                (Head::Symbol(name), _) => match self.unknown {
                    Some((y, series)) if y == &**name => Series(series.clone()),
                    _ if self.varies(expr) => {
                        Series(Laurent::monomial(self.domain, &RatFun::one(), self.root.unwrap_or(1), self.length)?)
                    }
                    _ => Constant(opaque(self.names, expr)),
                },
                (Head::Add, _) => self.sum(values)?,
                (Head::Mul, _) => values.into_iter().try_fold(Constant(RatFun::one()), |a, b| self.mul(a, b))?,
                (Head::Pow, []) => Constant(RatFun::zero()),
                (Head::Pow, [base, exponent]) => {
                    self.power(&self.revealed(base, &expr.arguments()[0])?, exponent, expr)?
                }
                (Head::Function(function), _) if binds(expr) => self.range(*function, expr)?,
                (Head::Function(function), _) => self.call(*function, &values, expr)?,
                (Head::Apply(_), _) if !self.varies(expr) => Constant(opaque(self.names, expr)),
                _ => return Err(self.unsupported(expr)),
            };
            Ok(match value {
                Series(series) if series.length() > self.length => {
                    Series(series.truncate(series.order() + self.length as i64))
                }
                value => value,
            })
        })
    }

    /// A rational function whose terms have all cancelled is expanded from its normal form instead.
    fn revealed(&self, value: &Value, expr: &Expr) -> Result<Value> {
        if matches!(value, Series(series) if series.is_zero()) && self.unknown.is_none() {
            let mut names = self.names.clone();
            match names.read(expr) {
                Ok(f) if f.is_zero() => return Ok(Constant(f)),
                Ok(mut f) => {
                    if let Some(root) = self.root {
                        f = f.substitute(0, &RatFun::variable(0).pow(root)?)?;
                    }
                    return Laurent::from_function(self.domain, &f, 0, self.length).map(Series);
                }
                Err(_) => {}
            }
        }
        Ok(value.clone())
    }

    pub(super) fn add(&self, a: Value, b: Value) -> Result<Value> {
        Ok(match (a, b) {
            (Constant(a), Constant(b)) => Constant(&a + &b),
            (Constant(c), series) | (series, Constant(c)) if c.is_zero() => series,
            (a, b) => Series(self.widen(a)?.add(&self.widen(b)?)),
        })
    }

    /// By a balanced tree, so that a long polynomial takes no quadratic time.
    fn sum(&self, mut level: Vec<Value>) -> Result<Value> {
        while level.len() > 1 {
            let (mut values, mut sums) = (level.into_iter(), Vec::new());
            while let Some(a) = values.next() {
                checkpoint();
                sums.push(if let Some(b) = values.next() { self.add(a, b)? } else { a });
            }
            level = sums;
        }
        Ok(level.pop().unwrap_or(Constant(RatFun::zero())))
    }

    pub(super) fn mul(&self, a: Value, b: Value) -> Result<Value> {
        Ok(match (a, b) {
            (Constant(a), Constant(b)) => Constant(&a * &b),
            (Constant(c), _) | (_, Constant(c)) if c.is_zero() => Constant(c),
            (Constant(c), Series(f)) | (Series(f), Constant(c)) => Series(f.scale(&c)?),
            (Series(f), Series(g)) => Series(f.mul(&g)),
        })
    }

    /// `c x^v (1 + ...)` to the power `e` is `c^e x^(v e) (1 + ...)^e`, as for small positive `x`.
    pub(super) fn power(&mut self, base: &Value, exponent: &Value, expr: &Expr) -> Result<Value> {
        let (f, e) = match (base, exponent) {
            (Constant(base), Constant(exponent)) => return constants::power(self.names, base, exponent).map(Constant),
            (Series(f), Constant(e)) => (f, e),
            (_, Series(pole)) if pole.order() < 0 => {
                let logarithm = self.call(Function::Log, std::slice::from_ref(base), expr)?;
                return self.call(Function::Exp, &[self.mul(logarithm, exponent.clone())?], expr);
            }
            (_, Series(exponent)) => {
                let (first, rest) = self.split(exponent, expr)?;
                let logarithm = self.call(Function::Log, std::slice::from_ref(base), expr)?;
                let rest = self.widen(self.mul(logarithm, Series(rest))?)?.exp()?;
                let first = self.power(base, &Constant(first), expr)?;
                return self.mul(first, Series(rest));
            }
        };
        match e.as_integer().map(Variables::exponent).transpose()? {
            Some(0) => return Ok(Constant(RatFun::one())),
            Some(e @ 1..=2) => return f.pow(e).map(Series),
            Some(e @ 3..) if !f.parametric().is_empty() => return self.natural_power(f, e).map(Series),
            Some(e) => return settled(self.names, f)?.pow(e).map(Series),
            None => {}
        }
        let f = settled(self.names, f)?;
        let leading = f.leading()?;
        let order = e * &RatFun::integer(f.order());
        if let (Some(root), Some(order)) = (&mut self.root, order.as_rational()) {
            *root = root.saturating_mul(order.denom().to_i64().unwrap_or(i64::MAX));
        }
        let order = Variables::exponent(order.as_integer().ok_or_else(|| self.unsupported(expr))?)?;
        if matches!(self.domain, Domain::Prime(_)) && leading != RatFun::one() {
            return Err(Error::Undefined(format!(
                "over a prime field, the base of {} must start with 1",
                expr.quoted()
            )));
        }
        Ok(Series(f.unit_power(e)?.scale(&constants::power(self.names, &leading, e)?)?.shift(order)))
    }

    /// The recurrence for a power divides by the first coefficient, which squaring does not.
    fn natural_power(&self, f: &Laurent, exponent: i64) -> Result<Laurent> {
        match settled(self.names, f) {
            Err(Error::Unknown(_)) => Ok((0..exponent.ilog2()).rev().fold(f.clone(), |power, bit| {
                let square = power.mul(&power);
                if exponent >> bit & 1 == 1 { square.mul(f) } else { square }
            })),
            f => f?.pow(exponent),
        }
    }

    /// The constant term and the rest of an argument, which must have no pole.
    pub(super) fn split(&self, f: &Laurent, expr: &Expr) -> Result<(RatFun, Laurent)> {
        let f = if f.order() < 0 { settled(self.names, f)? } else { f.clone() };
        if f.order() < 0 && !f.is_zero() {
            return Err(self.unsupported(expr));
        }
        Ok((f.coefficient(0)?, f.truncate(self.length as i64).tail(1)))
    }

    /// A sum or a product.
    fn range(&mut self, function: Function, expr: &Expr) -> Result<Value> {
        let bound = |bound: &Expr| -> Result<Option<i64>> {
            Ok(bound.evaluate(&|_| None)?.filter(|value| value.is_integer()).and_then(|value| value.numer().to_i64()))
        };
        let (term, k, from, to) = match expr.arguments() {
            [term, k, from, to] => (term, k.as_symbol().unwrap_or_default(), bound(from)?, Some(to)),
            _ => (expr, "", None, None),
        };
        let is_infinite = to.is_some_and(|to| *to.head() == Head::Function(Function::Infinity));
        let (from, to, precision) = match (from, to.map(bound).transpose()?.flatten()) {
            _ if self.depth == MOST_NESTED_RANGES => return Err(self.unsupported(expr)),
            (Some(from), Some(to)) => (from, to, None),
            _ if !self.varies(expr) => return Ok(Constant(opaque(self.names, expr))),
            (Some(from), None) if is_infinite && function == Function::Sum => {
                let (first, slope) = self.orders(term, k, from)?.ok_or_else(|| self.unsupported(expr))?;
                let count = self.length.div_ceil(slope as usize) as i64;
                (from, from.saturating_add(count - 1), Some(first.saturating_add(self.length as i64)))
            }
            _ => return Err(self.unsupported(expr)),
        };
        check_limit(Limit::RangeLength, to.saturating_sub(from).max(0) as u64)?;
        let mut total = Constant(RatFun::integer(i64::from(function == Function::Product)));
        self.depth += 1;
        for index in from..=to {
            checkpoint();
            let value = self.value(&term.substitute(k, &Expr::integer(index))?)?;
            total = if function == Function::Sum { self.add(total, value)? } else { self.mul(total, value)? };
        }
        self.depth -= 1;
        let Some(precision) = precision else { return Ok(total) };
        Ok(Series(self.widen(total)?.truncate(precision)))
    }

    /// A lower bound on the order of the term at `k = from`, and the positive step by which it grows with `k`. Each
    /// factor that varies must be a power of a series without `k`, with an exponent that is linear in `k`.
    fn orders(&mut self, term: &Expr, k: &str, from: i64) -> Result<Option<(i64, i64)>> {
        let (mut order, mut pending) = (RatFun::zero(), vec![(term, RatFun::one())]);
        let mut index = Variables::new(&[k], []);
        while let Some((factor, exponent)) = pending.pop() {
            let has_index = factor.free_symbols().contains(k);
            match (factor.head(), factor.arguments()) {
                _ if self.names.meanings()[0].as_symbol() == Some(k) => return Ok(None),
                _ if !self.varies(factor) => {}
                (Head::Mul, factors) if has_index => pending.extend(factors.iter().map(|f| (f, exponent.clone()))),
                (Head::Pow, [base, power]) if has_index => match index.read(power) {
                    Ok(power) if power.denominator().is_one() => pending.push((base, &exponent * &power)),
                    _ => return Ok(None),
                },
                _ if has_index => return Ok(None),
                _ => {
                    self.depth += 1;
                    let series = self.series(factor)?;
                    self.depth -= 1;
                    let series = settled(self.names, &series)?;
                    series.leading()?;
                    order = &order + &(&exponent * &RatFun::integer(series.order()));
                }
            }
        }
        let number = |value: RatFun| value.as_integer().and_then(|value| value.to_i64());
        let slope = number(order.derivative(0)).filter(|&slope| slope > 0);
        Ok(number(order.substitute(0, &RatFun::integer(from))?).zip(slope))
    }
}
