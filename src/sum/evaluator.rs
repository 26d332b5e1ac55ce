//! The value of an expression, as it was typed, on a region or a span.
//!
//! Each function is evaluated by the case of its definition that applies there. The result is a sum of regular
//! terms: their gamma functions are finite and their denominators are not 0, at every point.

use num_traits::Zero;

use super::piecewise::is_piecewise;
use super::walk::{Span, Step, Stop, Walk};
use crate::arith::{Integer, Rational};
use crate::context::Error;
use crate::expr::{Expr, Function, Head, Variables};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::{Term, Value};

/// A binomial or Pochhammer symbol of at most this constant length is a polynomial, and needs no cut.
const LONGEST_POLYNOMIAL: i64 = 64;

/// Evaluation recurses once for each piecewise term inside another.
const DEEPEST_CASE: usize = 8;

/// Where an expression is evaluated.
#[derive(Clone, Copy, Default)]
pub(super) struct Place<'a> {
    /// The name of the summation variable, and its value.
    pub(super) index: Option<(&'a str, &'a RatFun)>,
    pub(super) span: Option<&'a Span>,
    /// The number of piecewise terms around the expression.
    pub(super) depth: usize,
}

impl Place<'_> {
    pub(super) fn deeper(self) -> Step<Self> {
        let too_deep = || Error::Unsupported("the cases of a term are nested too deeply".into()).into();
        (self.depth < DEEPEST_CASE).then_some(Self { depth: self.depth + 1, ..self }).ok_or_else(too_deep)
    }
}

fn zero() -> Value {
    Value::Poly(MPoly::zero())
}

impl Walk<'_, '_> {
    /// The expression as dissimilar, non-zero, regular terms.
    pub(super) fn evaluate(&mut self, expr: &Expr, place: Place) -> Step<Vec<Term>> {
        let number = |name: &str| match place.index {
            Some((index, value)) if index == name => value.as_rational(),
            _ => {
                let names = &self.shared.constants.variables.meanings()[..self.k];
                let image = &self.region.symbols[names.iter().position(|symbol| symbol.as_symbol() == Some(name))?];
                image.is_constant().then(|| image.constant.clone().into())
            }
        };
        if place.span.is_none()
            && self.region.coordinates().next().is_none()
            && let Some(value) = expr.evaluate(&number)?
        {
            return Ok((!value.is_zero()).then(|| self.constant(value.into())).into_iter().collect());
        }
        let value = self.value(expr, place)?;
        Ok(self.reader().terms(value)?)
    }

    /// The expression as a rational function.
    pub(super) fn rational(&mut self, expr: &Expr) -> Step<RatFun> {
        let value = self.value(expr, Place::default())?;
        Ok(self
            .reader()
            .ratfun(value)?
            .ok_or_else(|| Error::Unsupported(format!("{} is not linear", expr.quoted())))?)
    }

    pub(super) fn value(&mut self, expr: &Expr, place: Place) -> Step<Value> {
        let enter =
            |expr: &Expr, _| !is_piecewise(expr) && !matches!(expr.head(), Head::Function(f) if !f.scope().is_empty());
        expr.try_fold(enter, |expr, mut values| match expr.head() {
            Head::Integer(value) => Ok(Value::Poly(MPoly::constant(value.clone()))),
            Head::Symbol(name) => Ok(Value::Poly(match (place.index, self.shared.constants.variables.number(expr)) {
                (Some((index, value)), _) if index == &**name => value.numerator().clone(),
                (_, v) if v < self.k => self.region.symbols[v].to_poly(),
                (_, v) => MPoly::variable(v),
            })),
            Head::Add => Ok(self.reader().add(values)?),
            Head::Mul => self.product(values, expr, place.span),
            Head::Pow => {
                let exponent = self.reader().argument(values.remove(1), expr)?;
                self.power(values.remove(0), &exponent, expr, place.span)
            }
            Head::Function(Function::Sum) if self.shared.partial_sums.is_some() => self.partial_sum(expr, place),
            Head::Function(function) => self.call(*function, values, expr, place),
            _ if is_piecewise(expr) => self.case_value(expr, place),
            _ => Err(Error::Unsupported(format!("{} is not a term", expr.quoted())).into()),
        })
    }

    /// Carries on only where the value is not 0, and fails where it is.
    fn require_nonzero_value(&mut self, value: &Value, source: &Expr, span: Option<&Span>) -> Step<()> {
        match &self.reader().terms(value.clone())?[..] {
            // The cases of an inner range are not what was typed.
            [] if source.subexpressions().any(is_piecewise) => {
                Err(Error::Undefined("a denominator that holds a sum or product is 0".into()).into())
            }
            [] => Err(Error::Undefined(format!("{} has no value", source.quoted())).into()),
            [term] => self.require_unit(&term.rational.numerator(), span),
            _ => Err(self.reader().not_hypergeometric(source).into()),
        }
    }

    fn product(&mut self, values: Vec<Value>, source: &Expr, span: Option<&Span>) -> Step<Value> {
        if values.iter().any(|value| matches!(value, Value::Pole(_))) {
            let mut finite = values.iter().filter(|value| !matches!(value, Value::Pole(_)));
            finite.try_for_each(|value| self.require_nonzero_value(value, source, span))?;
        }
        Ok(self.reader().mul(values)?)
    }

    fn power(&mut self, base: Value, exponent: &RatFun, source: &Expr, span: Option<&Span>) -> Step<Value> {
        if let Some(power) = exponent.as_integer() {
            if power.is_negative() && !matches!(base, Value::Pole(_)) {
                self.require_nonzero_value(&base, source, span)?;
            }
            return Ok(self.reader().pow(base, exponent, source)?);
        }
        let base = self.reader().factored(base)?.filter(|base| !base.contains(self.k));
        let base = base.ok_or_else(|| self.reader().not_hypergeometric(source))?;
        if base == Factored::integer(-1) && self.is_polynomial(exponent) && exponent.numerator().total_degree() > 1 {
            let periods = self.floor(&exponent.div(&RatFun::integer(2))?)?;
            let base = self.reader().rational(base);
            return self.power(base, &(exponent - &(&periods + &periods)), source, span);
        }
        let is_integer = self.is_integer(exponent, source, span)?;
        if base.is_zero() {
            return match (self.is_nonnegative(exponent, span)?, self.is_nonnegative(&-exponent, span)?) {
                (true, is_zero) => Ok(Value::Poly(MPoly::constant(i64::from(is_zero)))),
                (false, _) => Err(Error::Undefined(format!("{} has no value", source.quoted())).into()),
            };
        }
        self.require_unit(&base, None)?;
        if !is_integer && base.variables().any(|v| v < self.k) {
            return Err(self.reader().not_hypergeometric(source).into());
        }
        let base = self.frozen(&base)?;
        Ok(self.reader().exponential(Some(&base), exponent, source)?)
    }

    /// Whether an argument is an integer throughout. If not, it is one nowhere, and its rational slopes are integers.
    pub(super) fn is_integer(&mut self, x: &RatFun, source: &Expr, span: Option<&Span>) -> Step<bool> {
        let indices = self.k + 1;
        if x.variables().all(|v| v >= indices) {
            return Ok(x.as_integer().is_some());
        }
        let moves = |poly: &MPoly| poly.variables().any(|v| v < indices);
        let slopes: Vec<RatFun> = (0..indices).map(|v| &x.shift(v, &Integer::ONE) - x).collect();
        if moves(x.denominator()) || slopes.iter().any(|slope| moves(slope.numerator())) {
            return Err(Error::Unsupported(format!("an argument of {} is not linear", source.quoted())).into());
        }
        let rational_part = slopes.iter().enumerate().filter(|(_, slope)| slope.as_rational().is_some());
        let linear: RatFun = rational_part.map(|(v, slope)| slope * &RatFun::variable(v)).sum();
        self.require_integer_slopes(&linear)?;
        let rest = x - &linear;
        if rest.as_rational().is_none() && !matches!(source.head(), Head::Pow) {
            // The parameters must not drop out, as they do from `a*n` at n = 0.
            let generic =
                rest.numerator().terms().filter(|(monomial, _)| monomial.iter().skip(indices).any(|&e| e > 0));
            let generic: MPoly = generic.map(|(monomial, c)| MPoly::term(monomial, c.clone())).sum();
            if moves(rest.numerator()) {
                self.require_unit(&Factored::from(&generic), span)?;
            }
            self.shared.constants.require_independent(rest.variables().filter(|&v| v >= indices))?;
        }
        Ok(rest.as_integer().is_some())
    }

    fn call(&mut self, function: Function, values: Vec<Value>, source: &Expr, place: Place) -> Step<Value> {
        use Function::*;
        let span = place.span;
        let is_free = |name: &&str| {
            let symbols = &self.shared.constants.variables.meanings()[..self.k];
            place.index.is_none_or(|(index, _)| index != *name)
                && symbols.iter().all(|symbol| symbol.as_symbol() != Some(name))
        };
        if matches!(function, Sum | Product)
            || !function.scope().is_empty() && !source.free_symbols().iter().all(is_free)
        {
            return Err(
                Error::Unsupported(format!("{} cannot stand inside a term or a product", source.quoted())).into()
            );
        }
        if function == Sqrt {
            return self.power(
                values.into_iter().next().unwrap_or_else(zero),
                &Rational::new(1.into(), 2.into()).into(),
                source,
                span,
            );
        }
        if values.is_empty() {
            return Ok(self.reader().call(function, values, source)?);
        }
        let x: Vec<RatFun> =
            values.iter().map(|value| self.reader().argument(value.clone(), source)).collect::<Result<_, _>>()?;
        let is_linear = x.iter().all(|x| self.linear(x).is_ok());
        let one = RatFun::one();
        match (function, &x[..]) {
            (Gamma, [x]) => self.gamma(x, source, span),
            (Factorial, [x]) => self.gamma(&(x + &one), source, span),
            (Binomial, [x, k]) => self.binomial(x, k, source, span),
            (Pochhammer, [x, length]) => self.pochhammer(x, length, source, span),
            (Catalan, [n]) => {
                let divisor = self.reader().rational(Factored::from(&(n + &one)));
                let factors =
                    vec![self.binomial(&(n + n), n, source, span)?, self.power(divisor, &-&one, source, span)?];
                self.product(factors, source, span)
            }
            (Exp, [x]) => Ok(self.reader().exponential(None, x, source)?),
            (Floor, [x]) if self.is_polynomial(x) => self.floor(x).map(|x| self.of(&x)),
            (Ceiling, [x]) if self.is_polynomial(x) => self.floor(&-x).map(|x| self.of(&-&x)),
            (Mod, [x, m]) if self.is_polynomial(x) && m.as_rational().is_some() => {
                self.floor(&x.div(m)?).map(|q| self.of(&(x - &(&q * m))))
            }
            (Abs, [x]) if is_linear => {
                self.is_nonnegative(x, span).map(|keep| self.of(&if keep { x.clone() } else { -x }))
            }
            (Min | Max, [first, rest @ ..]) if is_linear => {
                let mut best = first;
                for x in rest {
                    best = if self.is_nonnegative(&(x - best), span)? == (function == Max) { x } else { best };
                }
                Ok(self.of(best))
            }
            (Sin | Cos | Tan | Cot | Sec | Csc, [angle]) if self.shared.reduces_angles => {
                let angle = self.reduced_angle(angle)?;
                self.special(function, &[angle], source, span)
            }
            _ => self.special(function, &x, source, span),
        }
    }

    /// A function of the symbols and parameters that is no hypergeometric term.
    fn special(&mut self, function: Function, x: &[RatFun], source: &Expr, span: Option<&Span>) -> Step<Value> {
        use Function::*;
        let k = self.k;
        let order = |i: usize| x.get(i).map_or(Some(1), |r| Variables::exponent(r.as_integer()?).ok());
        let moving: Vec<&RatFun> = x.iter().filter(|x| x.variables().any(|v| v < self.k)).collect();
        let no_value = || Err(Error::Undefined(format!("{} has no value", source.quoted())).into());
        let terms = match (function, x) {
            _ if self.is_singular(function, x) => return no_value(),
            (_, [angle]) if let Some(value) = self.circular_value(function, angle) => {
                return self.value(&value, Place::default());
            }
            (Harmonic, [n, ..])
                if let Some(r) = order(1)
                    && !x[1..].iter().any(|x| x.contains(k))
                    && self.is_integer(n, source, span)? =>
            {
                let z = self.frozen(&x.get(2).map_or_else(Factored::one, Factored::from))?;
                if z.is_zero() { Vec::new() } else { self.harmonic(n, r, &z, span)? }
            }
            (Harmonic, [n] | [n, _]) if let Some(r @ 1..) = order(1) => {
                // Off the integers, a harmonic number is its limit less the tail of its series.
                let limit = if r == 1 { Expr::call(EulerGamma, []) } else { Expr::call(Zeta, [Expr::integer(r)]) };
                let scale = Expr::integer(-1).pow(Expr::integer(r - 1)) / Expr::call(Factorial, [Expr::integer(r - 1)]);
                let (limit, scale) = (self.value(&limit, Place::default())?, self.value(&scale, Place::default())?);
                let psi = Value::Terms(self.polygamma(r - 1, &(n + &RatFun::one()), span)?);
                let tail = self.reader().mul(vec![scale, psi])?;
                return Ok(self.reader().add(vec![limit, tail])?);
            }
            (Polygamma, [_, argument]) if let Some(m @ 0..) = order(0) => {
                if self.is_integer(argument, source, span)? && !self.is_positive(argument, span)? {
                    return no_value();
                }
                self.polygamma(m, argument, span)?
            }
            _ if x.iter().any(|x| x.contains(k)) => return Err(self.reader().not_hypergeometric(source).into()),
            (Stirling1 | Stirling2 | Bernoulli, [n, ..]) if !moving.is_empty() || n.as_integer().is_some() => {
                self.special_number(function, x, source)?
            }
            (Log, [x]) if !moving.is_empty() => self.logarithm(x)?,
            _ => {
                let call = Expr::call(function, x.iter().map(|x| self.expr(x)).collect::<Result<Vec<_>, _>>()?);
                match moving[..] {
                    [] => self.reader().sum(&call)?,
                    // These have a value everywhere.
                    [argument] if matches!(function, Fibonacci | Sin | Cos | Sinh | Cosh) => {
                        let value = self.opaque(&call, function, argument);
                        vec![self.constant(value)]
                    }
                    _ => return Err(self.reader().not_hypergeometric(source).into()),
                }
            }
        };
        Ok(Value::Terms(self.combine(terms)?))
    }

    /// The sum of terms, some of which may be 0 or similar.
    pub(super) fn combine(&mut self, mut terms: Vec<Term>) -> Step<Vec<Term>> {
        terms.retain(|term| !term.rational.is_zero());
        self.reader().combine(terms).map_err(Stop::Error)
    }

    fn of(&mut self, x: &RatFun) -> Value {
        if x.denominator().is_one() {
            Value::Poly(x.numerator().clone())
        } else {
            self.reader().rational(Factored::from(x))
        }
    }

    fn gamma(&mut self, x: &RatFun, source: &Expr, span: Option<&Span>) -> Step<Value> {
        if self.is_integer(x, source, span)? && !self.is_positive(x, span)? {
            return Ok(Value::Pole(source.clone()));
        }
        Ok(self.reader().gammas(vec![(x.clone(), 1)], source)?)
    }

    /// One gamma function over others, any of which may be at a pole.
    fn gamma_quotient(&mut self, above: &RatFun, below: &[RatFun], source: &Expr, span: Option<&Span>) -> Step<Value> {
        let mut factors = vec![self.gamma(above, source, span)?];
        for x in below {
            let gamma = self.gamma(x, source, span)?;
            factors.push(self.reader().pow(gamma, &RatFun::integer(-1), source)?);
        }
        self.product(factors, source, span)
    }

    fn pochhammer(&mut self, x: &RatFun, length: &RatFun, source: &Expr, span: Option<&Span>) -> Step<Value> {
        if let Some(length) = length.as_integer().filter(|length| is_short(length)) {
            return Ok(self.reader().rational(Factored::rising_factorial(x, length)?));
        }
        let (end, one) = (x + length, RatFun::one());
        if self.is_integer(length, source, span)? && self.is_integer(x, source, span)? && !self.is_positive(x, span)? {
            if self.is_positive(&end, span)? {
                return Ok(zero());
            }
            let sign = self.reader().exponential(Some(&Factored::integer(-1)), length, source)?;
            let reflected = self.gamma_quotient(&(&one - x), &[&one - &end], source, span)?;
            return self.product(vec![sign, reflected], source, span);
        }
        self.gamma_quotient(&end, std::slice::from_ref(x), source, span)
    }

    fn binomial(&mut self, x: &RatFun, k: &RatFun, source: &Expr, span: Option<&Span>) -> Step<Value> {
        let (one, rest) = (RatFun::one(), x - k);
        if !self.is_integer(k, source, span)? {
            return self.gamma_quotient(&(x + &one), &[k + &one, &rest + &one], source, span);
        }
        if !self.is_nonnegative(k, span)? {
            return Ok(zero());
        }
        let length = if rest.as_integer().is_some_and(is_short) { &rest } else { k };
        let above = self.pochhammer(&(&(x - length) + &one), length, source, span)?;
        let below = self.reader().gammas(vec![(length + &one, -1)], source)?;
        self.product(vec![above, below], source, span)
    }
}

fn is_short(length: &Integer) -> bool {
    length.to_i64().is_some_and(|length| (0..=LONGEST_POLYNOMIAL).contains(&length))
}
