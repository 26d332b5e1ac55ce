//! Enclosures of the values of expressions, by ball arithmetic.

use num_traits::{One, Signed, Zero};

use super::{Expr, Function, Head, Variables};
use crate::arith::ball::{Complex, roots};
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};

/// Functions and powers of numbers with at most this many bits before the point are evaluated exactly if they can be.
const EXACT_BITS: u64 = 12;
/// Arithmetic whose exact result would have more bits than this, and than the precision, is done on balls.
const LONGEST_EXACT_BITS: u64 = 1 << 16;

#[derive(Clone)]
enum Value {
    Exact(Rational),
    Ball(Complex),
    /// A gamma function at a pole, whose reciprocal is 0.
    Pole,
}

struct Evaluator<'a> {
    symbol: &'a dyn Fn(&str) -> Option<Rational>,
    /// The variable of the `rootsum` whose body is evaluated, and its value.
    root: Option<(&'a str, Complex)>,
    precision: u64,
}

impl Expr {
    /// A ball around the value where `symbol` gives each symbol's, computed with that many bits. The error is
    /// `Unknown` where none is found, which more bits may mend.
    pub(crate) fn enclose(&self, symbol: &dyn Fn(&str) -> Option<Rational>, precision: u64) -> Result<Complex> {
        Evaluator { symbol, root: None, precision }.enclose(self)
    }
}

impl Evaluator<'_> {
    fn enclose(&self, expr: &Expr) -> Result<Complex> {
        let enter = |expr: &Expr, _| !matches!(expr.head(), Head::Function(f) if !f.scope().is_empty());
        let value = expr.fold_where(enter, |expr, values| self.node(expr, values))?;
        self.ball(&value).ok_or_else(|| Error::Undefined(format!("{} is a pole", expr.quoted())))
    }

    fn ball(&self, value: &Value) -> Option<Complex> {
        match value {
            Value::Exact(x) => Some(Complex::rational(x, self.precision)),
            Value::Ball(x) => Some(x.clone()),
            Value::Pole => None,
        }
    }

    fn node(&self, expr: &Expr, values: Vec<Value>) -> Result<Value> {
        use Function::{Factorial, Gamma, RootSum};
        let unknown = || Error::Unknown(format!("no numerical value of {} was found", expr.quoted()));
        let exact: Vec<Option<&Rational>> =
            values.iter().map(|value| if let Value::Exact(x) = value { Some(x) } else { None }).collect();
        let is_small = |x: &Rational| x.numer().bits() <= x.denom().bits() + EXACT_BITS;
        // Lowest terms of long fractions cost far more than their digits.
        let bits: u64 = exact.iter().flatten().map(|x| x.numer().bits() + x.denom().bits()).sum();
        let is_short = |times: u64| bits.saturating_mul(times) <= LONGEST_EXACT_BITS.max(self.precision);
        let is_cheap = is_short(1) || exact.iter().flatten().all(|x| x.is_integer());
        match (expr.head(), &values[..], exact.iter().copied().collect::<Option<Vec<_>>>().as_deref()) {
            (Head::Integer(value), ..) => return Ok(Value::Exact(value.clone().into())),
            (Head::Symbol(name), ..) => {
                let root = self.root.iter().find(|root| root.0 == &**name).map(|root| Value::Ball(root.1.clone()));
                return root.or_else(|| (self.symbol)(name).map(Value::Exact)).ok_or_else(unknown);
            }
            (Head::Function(RootSum), ..) => {
                return self.root_sum(expr.arguments())?.map(Value::Ball).ok_or_else(unknown);
            }
            (Head::Pow, [Value::Pole, Value::Exact(e)], _) if !e.is_zero() => {
                return Ok(if e.is_negative() { Value::Exact(Rational::zero()) } else { Value::Pole });
            }
            (Head::Add, _, Some(x)) if is_cheap => return Ok(Value::Exact(x.iter().copied().sum())),
            (Head::Mul, _, Some(x)) if is_cheap => return Ok(Value::Exact(x.iter().copied().product())),
            (Head::Function(f @ (Gamma | Factorial)), _, Some([x]))
                if x.is_integer() && (x.is_negative() || x.is_zero() && *f == Gamma) =>
            {
                return Ok(Value::Pole);
            }
            (Head::Pow, _, Some([base, e])) if base.abs().is_one() && e.is_integer() => {
                let is_even = num_integer::Integer::is_even(e.numer());
                return Ok(Value::Exact(if is_even { Rational::one() } else { (*base).clone() }));
            }
            (Head::Add | Head::Mul, ..) => {}
            (Head::Pow, _, Some([_, e])) if !is_short(e.numer().to_i64().map_or(u64::MAX, i64::unsigned_abs)) => {}
            (head, _, Some(x)) if x.iter().skip(usize::from(*head == Head::Pow)).all(|x| is_small(x)) => {
                let node = Expr::node(head.clone(), x.iter().map(|x| Expr::rational(x)).collect());
                if let Some(value) = node.evaluate(&|_| None)? {
                    return Ok(Value::Exact(value));
                }
            }
            _ => {}
        }
        let x: Vec<Complex> = values.iter().map(|value| self.ball(value)).collect::<Option<_>>().ok_or_else(unknown)?;
        let integers: Vec<Option<i64>> =
            exact.iter().map(|x| x.filter(|x| x.is_integer()).and_then(|x| x.numer().to_i64())).collect();
        let value = match expr.head() {
            Head::Add => x.into_iter().reduce(|sum, term| &sum + &term),
            Head::Mul => x.into_iter().reduce(|product, factor| &product * &factor),
            Head::Pow => integers[1].map_or_else(|| x[0].pow(&x[1]), |exponent| x[0].powi(exponent)),
            Head::Function(function) => self.special(*function, &x, &integers),
            _ => None,
        };
        value.map(Value::Ball).ok_or_else(unknown)
    }

    fn root_sum(&self, arguments: &[Expr]) -> Result<Option<Complex>> {
        let ([poly, z, body], None) = (arguments, &self.root) else { return Ok(None) };
        let name = z.as_symbol().unwrap_or_default();
        let mut names = Variables::new(&[name], []);
        let poly = match names.read(poly) {
            Ok(poly) if !poly.denominator().contains(0) => poly,
            Ok(_) | Err(Error::Unsupported(_)) => return Ok(None),
            Err(error) => return Err(error),
        };
        // No coefficient holds a `rootsum`, and the body is refused one, so this recurses only once.
        let coefficients = poly.numerator().coefficients_in(0).into_iter().map(|c| self.enclose(&names.poly(&c)));
        let Some(roots) = roots(&coefficients.collect::<Result<Vec<_>>>()?) else { return Ok(None) };
        let mut sum = Complex::integer(0, self.precision);
        for root in roots {
            sum = &sum + &Evaluator { root: Some((name, root)), ..*self }.enclose(body)?;
        }
        Ok(Some(sum))
    }

    /// `integers` has the arguments that are known to be integers.
    fn special(&self, function: Function, x: &[Complex], integers: &[Option<i64>]) -> Option<Complex> {
        use Function::*;
        let one = Complex::integer(1, self.precision);
        let zeta = |i: usize, at: &Complex| x[i].is_real().then(|| at.hurwitz_zeta(&x[i].re, integers[i]))?;
        let harmonic = |at: &Complex| at.hurwitz_zeta(&one.re, Some(1));
        let binomial =
            |n: &Complex, k: &Complex| n.plus(1).gamma()?.div(&(&k.plus(1).gamma()? * &(n - k).plus(1).gamma()?));
        match (function, x) {
            (Pi, _) => Some(Complex::pi(self.precision)),
            (EulerGamma, _) => harmonic(&one),
            (Gamma, [x]) => x.gamma(),
            (Factorial, [x]) => x.plus(1).gamma(),
            (Binomial, [n, k]) => binomial(n, k),
            (Catalan, [n]) => binomial(&n.doubled(1), n)?.div(&n.plus(1)),
            (Pochhammer, [x, length]) => (x + length).gamma()?.div(&x.gamma()?),
            (Harmonic, [n]) => Some(&harmonic(&one)? - &harmonic(&n.plus(1))?),
            (Harmonic, [n, _]) => Some(&zeta(1, &one)? - &zeta(1, &n.plus(1))?),
            (Harmonic, [n, s, _]) if integers[2] == Some(-1) => {
                let tail = |n: &Complex| Some(&zeta(1, &n.plus(2).doubled(-1))? - &zeta(1, &n.plus(1).doubled(-1))?);
                let sign = 1 - 2 * integers[0]?.rem_euclid(2);
                (&tail(&one.plus(-1))? - &tail(n)?.times(sign)).div(&one.doubled(1).pow(s)?)
            }
            (Zeta, _) if integers[0] != Some(1) => zeta(0, &one),
            (Polygamma, [m, at]) => {
                let order = integers[0].filter(|m| (0..1 << EXACT_BITS).contains(m))?;
                let weight = Complex::integer(Integer::factorial(order as u64), self.precision);
                Some(&at.hurwitz_zeta(&m.plus(1).re, Some(order + 1))? * &weight.times(2 * (order % 2) - 1))
            }
            (Polylog, [s, at]) if s.is_real() => match integers[1] {
                _ if integers[0] == Some(1) => Some(-&(-at).plus(1).log()?),
                // For s <= 1 the function is unbounded at 1, whatever the continuation of zeta is.
                Some(1) => s.plus(-1).re.is_positive().then(|| zeta(0, &one))?,
                Some(-1) => Some(&one.doubled(1).pow(&(-s).plus(1))?.plus(-1) * &zeta(0, &one)?),
                _ => at.polylog(&s.re, integers[0]),
            },
            (_, [x]) => elementary(function, x),
            _ => None,
        }
    }
}

fn elementary(function: Function, x: &Complex) -> Option<Complex> {
    use Function::*;
    let floor = |x: &Complex| x.re.floor().filter(|_| x.is_real()).map(|n| Complex::integer(n, x.precision()));
    let acos = |x: &Complex| Some(&Complex::pi(x.precision()).doubled(-1) - &x.asin()?);
    match function {
        Floor => floor(x),
        Ceiling => Some(-&floor(&-x)?),
        Abs => x.abs().map(Complex::from),
        Re => Some(x.re.clone().into()),
        Im => Some(x.im.clone().into()),
        Sqrt => x.sqrt(),
        Exp => x.exp(),
        Log => x.log(),
        Sin | Cos | Tan | Cot | Sec | Csc | Sinh | Cosh | Tanh | Coth | Sech | Csch => {
            let (cos, sin) = if function <= Csc { x.cos_sin()? } else { x.cosh_sinh()? };
            match function {
                Sin | Sinh => Some(sin),
                Cos | Cosh => Some(cos),
                Tan | Tanh => sin.div(&cos),
                Cot | Coth => cos.div(&sin),
                Sec | Sech => cos.inv(),
                _ => sin.inv(),
            }
        }
        Asin => x.asin(),
        Acos => acos(x),
        Atan => x.atan(),
        Acot => x.inv()?.atan(),
        Asec => acos(&x.inv()?),
        Acsc => x.inv()?.asin(),
        Asinh => x.asinh(),
        Acosh => x.acosh(),
        Atanh => x.atanh(),
        Acoth => x.inv()?.atanh(),
        Asech => x.inv()?.acosh(),
        Acsch => x.inv()?.asinh(),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polylogarithm_has_no_value_where_it_is_unbounded() {
        for text in ["polylog(1,1)", "polylog(1/2,1)", "polylog(0,1)", "polylog(-1,1)"] {
            assert!(Expr::read(text).unwrap().enclose(&|_| None, 100).is_err(), "{text}");
        }
    }

    #[test]
    fn identities_enclose_zero_tightly_at_every_precision() {
        for text in [
            "4*atan(1)-pi",
            "6*asin(1/2)+3*acos(1/2)-2*pi",
            "exp(log(7/3))-7/3",
            "log(-1)-sqrt(-1)*pi",
            "sin(100)^2+cos(100)^2-1",
            "tan(pi/3)-sqrt(3)",
            "asinh(sinh(3))+acosh(cosh(2))+atanh(tanh(1))-6",
            "gamma(1/3)*gamma(2/3)-2*pi/sqrt(3)",
            "gamma(-7/2)-16*sqrt(pi)/105",
            "zeta(4)-pi^4/90",
            "zeta(-3)-1/120",
            "polygamma(0,1/4)+euler_gamma+pi/2+3*log(2)",
            "polygamma(2,1/2)+14*zeta(3)",
            "polylog(2,1)-pi^2/6",
            "polylog(2,1/2)-pi^2/12+log(2)^2/2",
            "polylog(3/2,1/3)+polylog(3/2,-1/3)-polylog(3/2,1/9)/sqrt(2)",
            "harmonic(20001,2,-1)-harmonic(10000,2)/2+harmonic(20001,2)",
            "rootsum(z^2+1,z,z*polygamma(0,1+z))-1+pi*coth(pi)",
        ] {
            for precision in [40, 100, 400] {
                let value = Expr::read(text).unwrap().enclose(&|_| None, precision).unwrap();
                assert!(value.contains_zero() && value.magnitude() < 24 - precision as i64, "{text}: {value:?}");
            }
        }
    }
}
