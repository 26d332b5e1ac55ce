//! Powers and elementary functions of values, in normal form where that is a rational function of simpler ones.

use num_integer::Integer as _;
use num_traits::Signed;

use super::super::walk::{Step, Stop};
use super::run::{Run, fraction, int, small};
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result, checkpoint};
use crate::expr::{Expr, Function, Variables};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// The logarithm of an integer is split into those of its prime factors below this bound, and what is left.
const SMALL_PRIMES_BELOW: i64 = 1_000;
/// The logarithm of a quadratic unit is compared with this many multiples of that of the fundamental one.
const UNIT_POWERS: i64 = 24;
/// Zeta values at larger integers are left as they are.
const LARGEST_ZETA: i64 = 1_000;

/// `cos(pi*p/q)` in the first quadrant.
const COSINES: [(i64, i64, &str); 9] = [
    (0, 1, "1"),
    (1, 2, "0"),
    (1, 3, "1/2"),
    (1, 4, "sqrt(2)/2"),
    (1, 6, "sqrt(3)/2"),
    (1, 5, "(sqrt(5)+1)/4"),
    (2, 5, "(sqrt(5)-1)/4"),
    (1, 12, "(sqrt(6)+sqrt(2))/4"),
    (5, 12, "(sqrt(6)-sqrt(2))/4"),
];

pub(super) fn looks_negative(x: &RatFun) -> bool {
    !x.is_zero() && x.numerator().leading_coefficient().is_negative()
}

pub(super) fn bernoulli(n: i64) -> Result<RatFun> {
    let value = Expr::call(Function::Bernoulli, [Expr::integer(n)]).evaluate(&|_| None)?;
    Ok(value.ok_or_else(|| Error::Internal("a Bernoulli number is not rational".into()))?.into())
}

pub(super) fn factorial(n: i64) -> RatFun {
    int(Integer::factorial(n.unsigned_abs()))
}

/// `(-1)^n`.
pub(super) fn sign(n: i64) -> RatFun {
    int(1 - 2 * n.rem_euclid(2))
}

impl Run<'_, '_, '_> {
    pub(super) fn call(&mut self, function: Function, x: &[RatFun]) -> Step<RatFun> {
        use Function::*;
        if x.iter().any(|x| x.contains(self.k)) {
            return Err(Error::Unsupported(format!("`{}` of the index cannot stand there", function.name())).into());
        }
        match (function, x) {
            (Sqrt, [x]) => self.sqrt(x),
            (Exp, [x]) => self.exp(x),
            (Log, [x]) => self.log(x),
            (Sin | Cos | Cot | Sinh | Cosh, [x]) => self.circular(function, x),
            (Asin | Atan | Asinh | Atanh, [x]) => self.inverse_circular(function, x),
            (Zeta, [s]) => self.zeta(s),
            (Polylog, [s, z]) => self.polylog(s, z),
            (Polygamma, [m, x]) if let Some(m @ 0..) = small(m) => self.polygamma(m, x),
            _ => {
                let call = Expr::call(function, x.iter().map(|x| self.walk.expr(x)).collect::<Result<Vec<_>>>()?);
                match self.typed(&call) {
                    Err(Stop::Error(Error::Unsupported(_))) if !matches!(function, Gamma | Factorial) => {
                        Ok(self.opaque(&call, function))
                    }
                    value => value,
                }
            }
        }
    }

    pub(super) fn pi(&mut self) -> RatFun {
        self.opaque(&Expr::call(Function::Pi, []), Function::Pi)
    }

    /// The principal value.
    pub(super) fn power(&mut self, base: &RatFun, exponent: &RatFun) -> Step<RatFun> {
        if let Some(exponent) = exponent.as_integer() {
            let power = base.pow(Variables::exponent(exponent)?)?;
            self.require_finite(&power)?;
            return self.reduce(&power);
        }
        if base.contains(self.k) || exponent.contains(self.k) {
            return Err(Error::Unsupported("a power of the index cannot stand there".into()).into());
        }
        if let Some(twice) = small(&(exponent + exponent)) {
            let root = self.sqrt(base)?;
            return self.power(&root, &int(twice));
        }
        let (source, k) = (self.walk.expr(base)?.pow(self.walk.expr(exponent)?), self.k);
        match exponent.as_rational() {
            Some(exponent) if base.is_zero() && exponent.is_positive() => Ok(RatFun::zero()),
            _ if base.is_zero() || base.variables().any(|v| v < k) => self.typed(&source),
            _ => self.exponential(Some(&Factored::from(base)), exponent),
        }
    }

    fn exponential(&mut self, base: Option<&Factored>, exponent: &RatFun) -> Step<RatFun> {
        let source = self.walk.expr(exponent)?;
        let power = self.walk.reader().exponential(base, exponent, &source)?;
        let terms = self.walk.reader().terms(power)?;
        self.import(&terms)
    }

    /// The principal square root.
    pub(super) fn sqrt(&mut self, x: &RatFun) -> Step<RatFun> {
        if x.is_zero() {
            return Ok(RatFun::zero());
        }
        let (factored, half) = (Factored::from(x), fraction(1, 2));
        let size = Factored::from(factored.unit().abs());
        let rest = factored.div(&size)?;
        let root = match rest.variables().any(|v| v < self.k) {
            true => self.atom(Function::Sqrt, &[&rest.expand()])?,
            false => self.exponential(Some(&rest), &half)?,
        };
        if let Some(v) = root.variables().next().filter(|&v| root == RatFun::variable(v)) {
            self.squares.insert(v, rest.expand());
        }
        let number = self.exponential(Some(&size), &half)?;
        self.reduce(&(&root * &number))
    }

    /// One of the square roots, with all squares taken out.
    pub(super) fn either_root(&mut self, x: &RatFun) -> Step<RatFun> {
        let (factored, mut outside) = (Factored::from(x), Factored::one());
        factored.factors().for_each(|(factor, e)| outside.push(factor.clone(), e.div_euclid(2)));
        let inside = factored.div(&outside.pow(2)?)?.expand();
        let is_negative = self.real(&inside).map_or(looks_negative(&inside), |x| x.re.is_negative());
        let root = if is_negative { &self.sqrt(&-&inside)? * &self.sqrt(&int(-1))? } else { self.sqrt(&inside)? };
        self.reduce(&(&root * &outside.expand()))
    }

    /// `a` and `b` that are free of `i`, for `x = a + b*i`.
    pub(super) fn parts(&self, x: &RatFun) -> Step<(RatFun, RatFun)> {
        let x = self.reduce(x)?;
        let Some((&i, _)) = self.squares.iter().find(|(_, square)| **square == int(-1)) else {
            return Ok((x, RatFun::zero()));
        };
        if x.denominator().contains(i) {
            return Ok((x, RatFun::zero()));
        }
        let part = |e| RatFun::new(&x.numerator().coefficient_of(i, e), x.denominator());
        Ok((part(0)?, part(1)?))
    }

    pub(super) fn exp(&mut self, x: &RatFun) -> Step<RatFun> {
        let (real, angle) = self.parts(x)?;
        let size = self.exponential(None, &real)?;
        if angle.is_zero() {
            return Ok(size);
        }
        let (cos, sin) = (self.circular(Function::Cos, &angle)?, self.circular(Function::Sin, &angle)?);
        // Only one of the two may be a root of the other.
        let is_free = cos.variables().all(|v| !self.squares.contains_key(&v));
        if let Some(v) = sin.variables().next().filter(|&v| is_free && sin.pow(2) == RatFun::variable(v).pow(2)) {
            self.squares.entry(v).or_insert(&RatFun::one() - &(&cos * &cos));
        }
        self.formula("r*(c+sqrt(-1)*s)", &[("r", &size), ("c", &cos), ("s", &sin)])
    }

    /// The principal value.
    pub(super) fn log(&mut self, x: &RatFun) -> Step<RatFun> {
        let x = self.reduce(x)?;
        if x.is_zero() {
            return Err(Error::Undefined("`log(0)` has no value".into()).into());
        }
        if let Some(x) = x.as_rational().filter(Signed::is_positive) {
            return Ok(&self.log_of_integer(x.numer().clone())? - &self.log_of_integer(x.denom().clone())?);
        }
        // A product of positive numbers, such as `2*sqrt(pi)`.
        let factored = Factored::from(&x);
        let is_positive = |v: usize| self.real(&RatFun::variable(v)).is_some_and(|x| x.re.is_positive());
        if factored.unit().is_positive()
            && factored.factors().all(|(f, _)| f.len() == 1 && f.variables().all(is_positive))
        {
            let mut sum = self.log(&factored.unit().clone().into())?;
            for (factor, e) in factored.factors() {
                let part = match factor.variables().next().and_then(|v| self.squares.get(&v)).cloned() {
                    Some(square) => &self.log(&square)? * &fraction(1, 2),
                    None => self.atom(Function::Log, &[&factor.clone().into()])?,
                };
                sum = &sum + &(&part * &int(e));
            }
            return Ok(sum);
        }
        let ((a, b), roots) = (self.parts(&x)?, x.variables().collect::<Vec<_>>());
        if self.real(&a).is_some_and(|a| a.re.is_positive()) && self.real(&b).is_some() {
            if !b.is_zero() {
                return self.formula("log(a^2+b^2)/2+sqrt(-1)*atan(b/a)", &[("a", &a), ("b", &b)]);
            }
            if let [v] = roots[..]
                && let Some(radicand) = self.squares.get(&v).and_then(small)
            {
                return self.log_of_quadratic(&x, v, radicand);
            }
        }
        self.atom(Function::Log, &[&x])
    }

    fn log_of_integer(&mut self, mut n: Integer) -> Step<RatFun> {
        let mut sum = RatFun::zero();
        for prime in (2..SMALL_PRIMES_BELOW).map(Integer::from) {
            if &prime * &prime > n {
                break;
            }
            while let Some(quotient) = n.checked_div(&prime) {
                (n, sum) = (quotient, &sum + &self.atom(Function::Log, &[&int(prime.clone())])?);
            }
        }
        Ok(if n.is_one() { sum } else { &sum + &self.atom(Function::Log, &[&int(n)])? })
    }

    /// For a positive `x = a + b*sqrt(d)`: half the logarithms of its norm and of its quotient by its conjugate.
    fn log_of_quadratic(&mut self, x: &RatFun, v: usize, d: i64) -> Step<RatFun> {
        let root = RatFun::variable(v);
        let mut conjugate = x.substitute(v, &-&root)?;
        let mut norm = self.reduce(&(x * &conjugate))?;
        if looks_negative(&norm) {
            (conjugate, norm) = (-&conjugate, -&norm);
        }
        let mut quotient = self.reduce(&x.div(&conjugate)?)?;
        let is_below = self.real(&quotient).is_some_and(|q| q.plus(-1).re.is_negative());
        if is_below {
            quotient = self.reduce(&quotient.inv()?)?;
        }
        let unit = match d {
            3 => &root + &int(2),
            5 => &(&root + &int(1)) * &fraction(1, 2),
            _ => &root + &int(1),
        };
        let (mut power, mut count) = (RatFun::one(), 0);
        while power != quotient && count < UNIT_POWERS {
            (power, count) = (self.reduce(&(&power * &unit))?, count + 1);
        }
        let rest = match power == quotient {
            true => &self.atom(Function::Log, &[&unit])? * &int(count),
            false => self.atom(Function::Log, &[&quotient])?,
        };
        Ok(&(&self.log(&norm)? + &(&rest * &sign(is_below.into()))) * &fraction(1, 2))
    }

    /// `cos(pi*x)`, if it is in the table.
    fn exact_cosine(&mut self, x: &Rational) -> Step<Option<RatFun>> {
        let turn = x.abs() - (x.abs() / Integer::from(2)).floor() * Integer::from(2);
        let half = (Rational::from(Integer::from(2)) - &turn).min(turn);
        let quarter = (Rational::from(Integer::ONE) - &half).min(half.clone());
        let entry = COSINES.iter().find(|&&(p, q, _)| quarter == Rational::new(p.into(), q.into()));
        entry.map(|entry| Ok(&self.formula(entry.2, &[])? * &sign((quarter != half).into()))).transpose()
    }

    fn circular(&mut self, function: Function, x: &RatFun) -> Step<RatFun> {
        use Function::*;
        let (real, imaginary) = self.parts(x)?;
        if matches!(function, Sinh | Cosh) && (!imaginary.is_zero() || real.is_zero()) {
            let text = if function == Sinh { "-sqrt(-1)*sin(sqrt(-1)*x)" } else { "cos(sqrt(-1)*x)" };
            return if real.is_zero() { self.formula(text, &[("x", x)]) } else { self.atom(function, &[x]) };
        }
        // The argument is `pi*turns + rest`.
        let pi = self.pi();
        let over_pi = real.div(&pi)?;
        let quarters = (&over_pi + &over_pi).split_integer_part().0;
        if let Some(turns) = over_pi.as_rational().filter(|_| imaginary.is_zero()) {
            let half = Rational::new(1.into(), 2.into());
            let exact = match function {
                Cos => self.exact_cosine(&turns)?,
                Sin => self.exact_cosine(&(half - turns))?,
                Cot => match (self.exact_cosine(&(&turns + &turns))?, self.exact_cosine(&(half - &turns - &turns))?) {
                    (Some(cos), Some(_)) if cos == int(-1) => Some(RatFun::zero()),
                    (Some(cos), Some(sin)) => Some(self.reduce(&(&cos + &int(1)).div(&sin)?)?),
                    _ => None,
                },
                _ => None,
            };
            if let Some(exact) = exact {
                return Ok(exact);
            }
        }
        let quarters = if matches!(function, Sinh | Cosh) { Integer::ZERO } else { quarters };
        let rest = &real - &(&(&pi * &int(quarters.clone())) * &fraction(1, 2));
        let (function, mut factor) = match (function, quarters.mod_floor(&4.into()).to_i64().unwrap_or(0)) {
            (Sin, q) => (if q % 2 == 0 { Sin } else { Cos }, sign(q / 2)),
            (Cos, q) => (if q % 2 == 0 { Cos } else { Sin }, sign((q + 1) / 2)),
            (Cot, q) => (if q % 2 == 0 { Cot } else { Tan }, sign(q)),
            _ => (function, RatFun::one()),
        };
        let is_steep = rest.div(&pi)?.as_rational().is_some_and(|turns| turns > Rational::new(1.into(), 4.into()));
        let complement = [(Sin, Cos), (Cos, Sin), (Tan, Cot), (Cot, Tan)].into_iter().find(|pair| pair.0 == function);
        if let Some((_, complement)) = complement.filter(|_| is_steep && imaginary.is_zero()) {
            return Ok(&self.atom(complement, &[&(&(&pi * &fraction(1, 2)) - &rest)])? * &factor);
        }
        let (function, mut x) = if rest.is_zero() && !imaginary.is_zero() {
            let (hyperbolic, power) = match function {
                Sin => (Sinh, 1),
                Cos => (Cosh, 0),
                Tan => (Tanh, 1),
                _ => (Coth, 3),
            };
            factor = &factor * &self.formula("sqrt(-1)^e", &[("e", &int(power))])?;
            (hyperbolic, imaginary)
        } else {
            (function, &(x - &real) + &rest)
        };
        if looks_negative(&x) {
            (x, factor) = (-&x, &factor * &sign((!matches!(function, Cos | Cosh)).into()));
        }
        Ok(&self.atom(function, &[&x])? * &factor)
    }

    fn inverse_circular(&mut self, function: Function, x: &RatFun) -> Step<RatFun> {
        use Function::*;
        let (real, imaginary) = self.parts(x)?;
        if real.is_zero() {
            let other = [(Asin, Asinh), (Asinh, Asin), (Atan, Atanh)].iter().find(|pair| pair.0 == function);
            return match imaginary.is_zero() {
                true => Ok(real),
                false => {
                    Ok(&self.inverse_circular(other.map_or(Atan, |pair| pair.1), &imaginary)? * &self.sqrt(&int(-1))?)
                }
            };
        }
        let number = self.real(x);
        if number.as_ref().map_or(looks_negative(x), |x| x.re.is_negative()) {
            return Ok(-&self.inverse_circular(function, &-x)?);
        }
        match (function, number) {
            (Asinh, Some(_)) => return self.formula("log(x+sqrt(x^2+1))", &[("x", x)]),
            (Atanh, Some(y)) if y.plus(-1).re.is_negative() => return self.formula("log((1+x)/(1-x))/2", &[("x", x)]),
            (Atanh, Some(_)) if *x == int(1) => return Err(Error::Undefined("`atanh(1)` has no value".into()).into()),
            (Asin | Atan, Some(_)) => {
                for q in [2, 3, 4, 6].into_iter().filter(|&q| q > 2 || function == Asin) {
                    let image = if function == Asin { "sin(pi/q)" } else { "1/cot(pi/q)" };
                    if self.formula(image, &[("q", &int(q))])? == real {
                        return Ok(&self.pi() * &fraction(1, q));
                    }
                }
            }
            _ => {}
        }
        self.atom(function, &[x])
    }

    /// `gamma(x)` for half of an odd integer.
    pub(super) fn gamma_of_half(&mut self, x: &RatFun) -> Step<Option<RatFun>> {
        let half = fraction(1, 2);
        let Some(steps) = (x - &half).as_integer().cloned() else { return Ok(None) };
        let pi = self.pi();
        Ok(Some(&self.sqrt(&pi)? * &Factored::rising_factorial(&half, &steps)?.expand()))
    }

    pub(super) fn zeta(&mut self, s: &RatFun) -> Step<RatFun> {
        match small(s).filter(|s| s.abs() <= LARGEST_ZETA) {
            Some(1) => Err(Error::Undefined("`zeta(1)` has no value".into()).into()),
            Some(s @ ..=0) => Ok(&(&bernoulli(1 - s)? * &sign(s)) * &fraction(1, 1 - s)),
            Some(s) if s % 2 == 0 => {
                let power = (&self.pi() * &int(2)).pow(s)?.div(&factorial(s))?;
                Ok(&(&power * &bernoulli(s)?) * &(&sign(s / 2) * &fraction(-1, 2)))
            }
            _ => self.atom(Function::Zeta, &[s]),
        }
    }

    pub(super) fn polylog(&mut self, s: &RatFun, z: &RatFun) -> Step<RatFun> {
        let bound = [("s", s), ("z", z)];
        if let (Some(s @ 1..=LARGEST_ZETA), Some(angle), None) = (small(s), self.turns.get(z).cloned(), z.as_rational())
            && let Some(value) = self.fourier_series(s, z, &angle)?
        {
            return Ok(value);
        }
        match (small(s), small(z)) {
            (_, Some(0)) => Ok(RatFun::zero()),
            (Some(1), _) => self.formula("-log(1-z)", &bound),
            (_, Some(1)) => self.zeta(s),
            // The formula in zeta has no value at s = 1.
            (_, Some(-1)) if self.is_number(s) => self.formula("(2^(1-s)-1)*zeta(s)", &bound),
            (Some(2), _) if *z == fraction(1, 2) => self.formula("pi^2/12-log(2)^2/2", &[]),
            (Some(3), _) if *z == fraction(1, 2) => self.formula("7*zeta(3)/8-pi^2*log(2)/12+log(2)^3/6", &[]),
            _ => self.atom(Function::Polylog, &[s, z]),
        }
    }

    /// `polylog(s, z)` at `z = exp(i*angle)`. Half of it is the Fourier series of a Bernoulli polynomial (DLMF 24.8.3).
    fn fourier_series(&mut self, s: i64, z: &RatFun, angle: &RatFun) -> Step<Option<RatFun>> {
        let inverse = self.reduce(&z.inv()?)?;
        if s > 1 && *z < inverse {
            return Ok(None);
        }
        let pi = self.pi();
        let period = &pi + &pi;
        let x = match angle.div(&period)? {
            turns if let Some(turns) = turns.as_rational() => (&turns - turns.floor()).into(),
            turns if self.is_number(&turns) => {
                let Some(floor) = self.real(&turns).and_then(|turns| turns.re.floor()) else { return Ok(None) };
                &turns - &int(floor)
            }
            turns => {
                let rest = turns.split_integer_part().1;
                let is_whole = looks_negative(&rest) && (&rest + &rest).split_integer_part().0.is_zero();
                let x = &rest + &int(i64::from(is_whole));
                let rising = if looks_negative(&x) { &int(1) - &x } else { x.clone() };
                self.require_between(&(&rising * &period), &period)?;
                x
            }
        };
        self.theorems.insert("the Fourier series of the Bernoulli polynomials");
        if s == 1 {
            return self.formula("sqrt(-1)*pi*(1/2-x)-log(2*sin(pi*x))", &[("x", &x)]).map(Some);
        }
        let mut polynomial = RatFun::zero();
        for j in 0..=s {
            polynomial = &(&polynomial * &x) + &bernoulli(j)?.div(&(&factorial(j) * &factorial(s - j)))?;
        }
        let other = self.atom(Function::Polylog, &[&int(s), &inverse])?;
        self.formula("-(-1)^s*l-(2*pi*sqrt(-1))^s*b", &[("s", &int(s)), ("l", &other), ("b", &polynomial)]).map(Some)
    }

    /// The polynomial `q` in the index with `z*q(k+1) - q(k) = p(k)`. For `z = 1` it has the integral 0 over [0, 1].
    pub(super) fn antidifference(&self, p: &RatFun, z: &RatFun) -> Step<RatFun> {
        let (k, is_one) = (self.k, *z == RatFun::one());
        let (mut q, mut rest) = (RatFun::zero(), p.clone());
        while !rest.is_zero() {
            checkpoint();
            let degree = rest.numerator().degree(k);
            let leading = RatFun::new(&rest.numerator().coefficient_of(k, degree), rest.denominator())?;
            let divisor = if is_one { int(degree + 1) } else { z - &int(1) };
            let term = &leading.div(&divisor)? * &MPoly::variable_power(k, degree + u32::from(is_one)).into();
            rest = &rest - &(&(z * &term.shift(k, &Integer::ONE)) - &term);
            q = &q + &term;
        }
        if is_one {
            let integral = (1..).zip(q.numerator().coefficients_in(k)).map(|(j, c)| &fraction(1, j) * &c.into());
            q = &q - &integral.sum::<RatFun>().div(&q.denominator().clone().into())?;
        }
        Ok(q)
    }
}
