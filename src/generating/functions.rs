//! The functions with a fixed meaning, applied to series.

use num_traits::Signed;

use super::constants::{self, opaque, settled, vanishes};
use super::expansion::Value::{Constant, Series};
use super::expansion::{Expansion, Value};
use super::puiseux::logarithm;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::expr::Function::{self, *};
use crate::expr::{Expr, Variables};
use crate::ratfun::RatFun;
use crate::series::{Dense, Laurent};

fn integer(value: i64) -> Value {
    Constant(RatFun::integer(value))
}

fn halves(count: i64) -> Value {
    Constant(Rational::new(count.into(), 2.into()).into())
}

fn as_integer(value: &Value) -> Option<&Integer> {
    if let Constant(value) = value { value.as_integer() } else { None }
}

impl Expansion<'_> {
    /// The function at these arguments; `expr` is the call, for messages.
    pub(super) fn call(&mut self, function: Function, arguments: &[Value], expr: &Expr) -> Result<Value> {
        let constants: Option<Vec<RatFun>> =
            arguments.iter().map(|a| if let Constant(c) = a { Some(c.clone()) } else { None }).collect();
        let are_numbers = constants.as_ref().is_some_and(|all| all.iter().all(|c| c.as_rational().is_some()));
        match (function, arguments) {
            (Infinity, _) => Err(self.unsupported(expr)),
            (Sqrt, [f]) => self.power(f, &halves(1), expr),
            (Tan | Cot | Sec | Csc | Tanh | Coth | Sech | Csch, [f]) => {
                let [sine, cosine] = self.sine_and_cosine(f, matches!(function, Tanh | Coth | Sech | Csch), expr)?;
                match function {
                    Tan | Tanh => self.div(sine, &cosine, expr),
                    Cot | Coth => self.div(cosine, &sine, expr),
                    Sec | Sech => self.div(integer(1), &cosine, expr),
                    _ => self.div(integer(1), &sine, expr),
                }
            }
            (Asec | Acsc | Asech | Acsch, [f]) => {
                let plain = [(Asec, Acos), (Acsc, Asin), (Asech, Acosh)].into_iter().find(|pair| pair.0 == function);
                let reciprocal = self.div(integer(1), f, expr)?;
                self.call(plain.map_or(Asinh, |pair| pair.1), &[reciprocal], expr)
            }
            (Binomial | Pochhammer, [f, count]) if !are_numbers && let Some(count) = as_integer(count) => {
                let count = Variables::exponent(count)?;
                if function == Pochhammer {
                    return self.rising(f, count, expr);
                } else if count < 0 {
                    return Ok(integer(0));
                }
                let top = self.rising(&self.add(f.clone(), integer(1 - count))?, count, expr)?;
                self.mul(top, Constant(RatFun::integer(Integer::factorial(count as u64)).inv()?))
            }
            (Harmonic, [count, weight, base]) if !are_numbers && let Some(count) = as_integer(count) => {
                self.harmonic(Variables::exponent(count)?, weight, base, expr)
            }
            (Log, [Constant(c)]) if vanishes(self.names, c)? => Err(Error::Undefined("log(0) has no value".into())),
            _ if let Some(constants) = constants => constants::call(self.names, function, &constants).map(Constant),
            (Factorial, [f]) => self.call(Gamma, &[self.add(f.clone(), integer(1))?], expr),
            (Binomial, [top, bottom]) => {
                let rest = self.add(top.clone(), self.mul(bottom.clone(), integer(-1))?)?;
                let [top, bottom, rest] = [top.clone(), bottom.clone(), rest].map(|f| self.call(Factorial, &[f], expr));
                self.div(top?, &self.mul(bottom?, rest?)?, expr)
            }
            (Pochhammer, [f, count]) => {
                let [top, bottom] =
                    [self.add(f.clone(), count.clone())?, f.clone()].map(|f| self.call(Gamma, &[f], expr));
                self.div(top?, &bottom?, expr)
            }
            (Sin | Cos | Sinh | Cosh, [f]) => {
                let [sine, cosine] = self.sine_and_cosine(f, matches!(function, Sinh | Cosh), expr)?;
                Ok(if matches!(function, Sin | Sinh) { sine } else { cosine })
            }
            (Exp, [Series(f)]) => {
                let (first, rest) = self.split(f, expr)?;
                Ok(Series(rest.exp()?.scale(&constants::call(self.names, Exp, &[first])?)?))
            }
            (Log, [Series(f)]) => {
                let f = settled(self.names, f)?;
                let first = constants::call(self.names, Log, &[f.leading()?])?;
                let first = match self.root {
                    _ if f.order() == 0 => first,
                    Some(root) => {
                        let power = Rational::new(f.order().into(), root.into());
                        &first + &(&RatFun::variable(logarithm(self.names)) * &power.into())
                    }
                    None => return Err(self.unsupported(expr)),
                };
                f.unit_log()?.add_constant(&first).map(Series)
            }
            (Acot | Acoth, [f @ Series(series)]) if settled(self.names, series)?.order() < 0 => {
                let reciprocal = self.div(integer(1), f, expr)?;
                self.call(if function == Acot { Atan } else { Atanh }, &[reciprocal], expr)
            }
            (Asin | Acos | Atan | Acot | Asinh | Acosh | Atanh | Acoth, [Series(f)]) => self.arc(function, f, expr),
            (Gamma, [Series(f)]) => self.gamma(f, expr),
            (Polylog, [weight, Series(f)]) if let Some(weight) = as_integer(weight) => {
                let (first, rest) = self.split(f, expr)?;
                if !vanishes(self.names, &first)? {
                    return Err(self.unsupported(expr));
                }
                Laurent::polylog(self.domain, Variables::exponent(weight)?, rest.precision())?
                    .compose(&rest)
                    .map(Series)
            }
            _ => Err(self.unsupported(expr)),
        }
    }

    fn div(&mut self, a: Value, b: &Value, expr: &Expr) -> Result<Value> {
        if let (Series(a), Series(b)) = (&a, b) {
            return a.div(&settled(self.names, b)?).map(Series);
        }
        let inverse = self.power(b, &integer(-1), expr)?;
        self.mul(a, inverse)
    }

    /// `f (f+1) ... (f+count-1)`, or for a negative count the reciprocal of `(f-1) ... (f+count)`.
    fn rising(&mut self, f: &Value, count: i64, expr: &Expr) -> Result<Value> {
        check_limit(Limit::Degree, count.unsigned_abs())?;
        let mut product = integer(1);
        for i in count.min(0)..count.max(0) {
            checkpoint();
            product = self.mul(product, self.add(f.clone(), integer(i))?)?;
        }
        if count < 0 { self.div(integer(1), &product, expr) } else { Ok(product) }
    }

    /// The sum of `base^j/j^weight` for `j = 1..count`.
    fn harmonic(&mut self, count: i64, weight: &Value, base: &Value, expr: &Expr) -> Result<Value> {
        if count < 0 {
            return Err(Error::Undefined(format!("{} has no value", expr.quoted())));
        }
        check_limit(Limit::RangeLength, count as u64)?;
        (1..=count).rev().try_fold(integer(0), |sum, j| {
            checkpoint();
            let power = self.power(&integer(j), weight, expr)?;
            let term = self.div(integer(1), &power, expr)?;
            self.mul(self.add(sum, term)?, base.clone())
        })
    }

    /// By the addition theorems, from the values at the constant term and at the rest.
    fn sine_and_cosine(&mut self, f: &Value, hyperbolic: bool, expr: &Expr) -> Result<[Value; 2]> {
        let (first, rest) = match f {
            Constant(c) => (c.clone(), [integer(0), integer(1)]),
            Series(f) => {
                let (first, rest) = self.split(f, expr)?;
                let pair = if hyperbolic { rest.sinh_cosh()? } else { rest.sin_cos()? };
                (first, pair.map(Series))
            }
        };
        let functions = if hyperbolic { [Sinh, Cosh] } else { [Sin, Cos] };
        let [s, c] = functions.map(|function| constants::call(self.names, function, std::slice::from_ref(&first)));
        let (s, c) = (s?, c?);
        let combine = |weights: [RatFun; 2]| {
            let [a, b] = weights.map(Constant);
            self.add(self.mul(a, rest[0].clone())?, self.mul(b, rest[1].clone())?)
        };
        Ok([combine([c.clone(), s.clone()])?, combine([if hyperbolic { s } else { -&s }, c])?])
    }

    /// An inverse circular or hyperbolic function, as the integral of its derivative.
    fn arc(&mut self, function: Function, f: &Laurent, expr: &Expr) -> Result<Value> {
        let (first, rest) = self.split(f, expr)?;
        let one = Rational::from(Integer::ONE);
        let is_on_cut = first.as_rational().is_some_and(|c| match function {
            Asin | Acos | Atanh => c.abs() > one,
            Acoth => c.abs() < one,
            Acosh => c < one,
            _ => false,
        });
        if is_on_cut {
            return Err(self.unsupported(expr));
        }
        let f = rest.add_constant(&first)?;
        let mut root = |g: Laurent, shift: i64| {
            self.power(&Series(g.add_constant(&RatFun::integer(shift))?), &halves(-1), expr).and_then(|g| self.widen(g))
        };
        let square = f.mul(&f);
        let slope = match function {
            Asin | Acos => root(square.neg(), 1)?,
            Asinh => root(square, 1)?,
            Acosh => root(f.clone(), 1)?.mul(&root(f.clone(), -1)?),
            Atan | Acot => settled(self.names, &square.add_constant(&RatFun::one())?)?.inverse()?,
            _ => settled(self.names, &square.neg().add_constant(&RatFun::one())?)?.inverse()?,
        };
        let slope = if matches!(function, Acos | Acot) { slope.neg() } else { slope };
        rest.require_divisions()?;
        let mut value = constants::call(self.names, function, std::slice::from_ref(&first))?;
        if function == Acot && vanishes(self.names, &first)? {
            // As atan(1/f), the function jumps where f changes its sign.
            let lowest = settled(self.names, &rest)?.leading()?.as_rational().ok_or_else(|| self.unsupported(expr))?;
            value = &value * &lowest.signum().into();
        }
        slope.mul(&rest.derivative()).integral()?.add_constant(&value).map(Series)
    }

    /// The logarithm of `gamma(c + h)/gamma(c)` is the sum of `polygamma(k-1, c) h^k/k!`. An integer `c` is moved to 1.
    fn gamma(&mut self, f: &Laurent, expr: &Expr) -> Result<Value> {
        let (first, rest) = self.split(f, expr)?;
        let steps = first.as_integer().map(Variables::exponent).transpose()?.map(|c| c - 1);
        let at = self.names.ratfun(&first);
        if steps.is_none() && at.free_symbols().is_empty() && first.as_rational().is_none() {
            return Err(Error::Unknown(format!("it is not known whether {} is a pole of gamma", at.quoted())));
        }
        let mut coefficients = vec![RatFun::zero()];
        for k in 1..rest.precision() {
            let (meaning, divisor) = match steps {
                Some(_) if k == 1 => (Expr::call(EulerGamma, []), -Integer::ONE),
                Some(_) => (Expr::call(Zeta, [Expr::integer(k)]), Integer::from(if k % 2 == 0 { k } else { -k })),
                None => (Expr::call(Polygamma, [Expr::integer(k - 1), at.clone()]), Integer::factorial(k as u64)),
            };
            coefficients.push(opaque(self.names, &meaning).div(&RatFun::integer(divisor))?);
        }
        let logarithm = Laurent::new(0, Dense::new(self.domain, coefficients)?, rest.precision()).compose(&rest)?;
        let factor = match steps {
            Some(steps) => self.rising(&Series(rest.add_constant(&RatFun::one())?), steps, expr)?,
            None => Constant(constants::call(self.names, Gamma, &[first])?),
        };
        self.mul(factor, Series(logarithm.truncate(rest.precision()).exp()?))
    }
}
