//! A term, as it was typed, as a sum of products of atoms that have a value throughout a span.

use super::series::{LARGEST_EXPONENT, Series};
use super::{Solver, not_taken, unrecognised};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head};
use crate::ratfun::{Factored, RatFun};
use crate::sum::walk::{Span, Step, Stop};

/// A term is multiplied out into at most this many products.
const MOST_PRODUCTS: usize = 64;

/// A factor that depends on the index. Its arguments are linear in the index, unless that is stated otherwise.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Atom {
    /// The lower argument is an integer.
    Binomial(RatFun, RatFun),
    /// The base holds the index. It is not negative unless the exponent is an integer.
    Power(RatFun, RatFun),
    /// Both arguments are at least 0.
    Stirling(Function, RatFun, RatFun),
    Bernoulli(RatFun, RatFun),
    /// A harmonic or Fibonacci number with an index of at least 0, the logarithm of a positive rational function, or
    /// the inverse tangent of a real one.
    Call(Function, RatFun),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Product {
    /// Factors that are free of the index.
    pub(super) constants: Vec<Expr>,
    /// A rational function, times powers of constants.
    pub(super) weight: Series,
    /// Integer arguments, each with the exponent 1 or -1.
    pub(super) factorials: Vec<(RatFun, i64)>,
    pub(super) atoms: Vec<Atom>,
}

impl From<Series> for Product {
    fn from(weight: Series) -> Self {
        Self { constants: Vec::new(), weight, factorials: Vec::new(), atoms: Vec::new() }
    }
}

impl From<RatFun> for Product {
    fn from(weight: RatFun) -> Self {
        Series::from(weight).into()
    }
}

impl From<Atom> for Product {
    fn from(atom: Atom) -> Self {
        Self { atoms: vec![atom], ..Self::one() }
    }
}

impl Product {
    pub(super) fn one() -> Self {
        RatFun::one().into()
    }

    /// The product of the factorials `above` over those `below`.
    pub(super) fn factorials(above: &[&RatFun], below: &[&RatFun]) -> Self {
        let factorials = above.iter().map(|&n| (n.clone(), 1)).chain(below.iter().map(|&n| (n.clone(), -1)));
        Self { factorials: factorials.collect(), ..Self::one() }
    }

    /// `(-1)^exponent`.
    pub(super) fn sign(exponent: &RatFun) -> Result<Self> {
        Series::power(&RatFun::integer(-1), exponent).map(Self::from)
    }

    pub(super) fn times(&self, factor: &RatFun) -> Self {
        Self { weight: self.weight.times(factor), ..self.clone() }
    }

    pub(super) fn mul(&self, other: &Self) -> Result<Self> {
        let mut product = Self {
            constants: [&self.constants[..], &other.constants].concat(),
            weight: self.weight.mul(&other.weight)?,
            factorials: [&self.factorials[..], &other.factorials].concat(),
            atoms: self.atoms.clone(),
        };
        for atom in &other.atoms {
            let alike = product.atoms.iter_mut().find_map(|known| match (known, atom) {
                (Atom::Power(base, sum), Atom::Power(own, exponent)) if base == own => Some((sum, exponent)),
                _ => None,
            });
            match alike {
                Some((sum, exponent)) => *sum = &*sum + exponent,
                None => product.atoms.push(atom.clone()),
            }
        }
        Ok(product)
    }

    /// The product with a value for the index `k`.
    pub(super) fn at(&self, k: usize, value: &RatFun) -> Result<Self> {
        let at = |x: &RatFun| x.substitute(k, value);
        let atom = |atom: &Atom| {
            Ok(match atom {
                Atom::Binomial(top, lower) => Atom::Binomial(at(top)?, at(lower)?),
                Atom::Power(base, exponent) => Atom::Power(at(base)?, at(exponent)?),
                Atom::Stirling(kind, n, lower) => Atom::Stirling(*kind, at(n)?, at(lower)?),
                Atom::Bernoulli(n, point) => Atom::Bernoulli(at(n)?, at(point)?),
                Atom::Call(function, x) => Atom::Call(*function, at(x)?),
            })
        };
        Ok(Self {
            constants: self.constants.clone(),
            weight: self.weight.at(k, value)?,
            factorials: self.factorials.iter().map(|(n, e)| Ok((at(n)?, *e))).collect::<Result<_>>()?,
            atoms: self.atoms.iter().map(atom).collect::<Result<_>>()?,
        })
    }

    fn as_rational(&self) -> Option<&RatFun> {
        let is_plain = self.constants.is_empty() && self.factorials.is_empty() && self.atoms.is_empty();
        self.weight.as_rational().filter(|_| is_plain)
    }
}

fn rational(sum: &[Product]) -> Result<RatFun> {
    sum.iter().map(|product| product.as_rational().cloned().ok_or_else(unrecognised)).sum()
}

fn added(parts: &[Vec<Product>]) -> Result<Vec<Product>> {
    let (plain, others): (Vec<_>, Vec<_>) = parts.concat().into_iter().partition(|p| p.as_rational().is_some());
    let plain = Some(rational(&plain)?).filter(|sum| !sum.is_zero() || others.is_empty());
    Ok(others.into_iter().chain(plain.map(Product::from)).collect())
}

fn multiplied_out<'a>(factors: impl IntoIterator<Item = &'a Vec<Product>>) -> Result<Vec<Product>> {
    factors.into_iter().try_fold(vec![Product::one()], |sum, factor| match sum.len() * factor.len() {
        0..=MOST_PRODUCTS => sum.iter().flat_map(|a| factor.iter().map(|b| a.mul(b))).collect(),
        _ => Err(unrecognised()),
    })
}

/// Names the part of a term that could not be read.
fn refused(stop: Stop, part: &Expr) -> Stop {
    match stop {
        Stop::Error(error) if error == unrecognised() || matches!(error, Error::Unsupported(_)) => {
            not_taken(part).into()
        }
        stop => stop,
    }
}

impl Solver<'_, '_, '_> {
    /// The non-zero products whose sum is the term. Fails, or asks for a cut, unless the term has a value throughout.
    pub(super) fn read(&mut self, term: &Expr, span: &Span) -> Step<Vec<Product>> {
        let index = self.index();
        let moves = |expr: &Expr| expr.subexpressions().any(|part| *part == index);
        let mut sum = term.try_fold(
            |expr, _| moves(expr),
            |expr, parts: Vec<Vec<Product>>| match moves(expr) {
                true => self.read_node(expr, &parts, span).map_err(|stop| refused(stop, expr)),
                false => Ok(vec![self.constant(expr)?]),
            },
        )?;
        for product in &mut sum {
            for (n, _) in product.factorials.iter().filter(|(_, e)| *e > 0) {
                self.require_natural(n, span).map_err(|stop| refused(stop, term))?;
            }
            if self.evaluate(&Expr::product(product.constants.clone()))?.is_empty() {
                *product = RatFun::zero().into();
            }
        }
        sum.retain(|product| !product.weight.rational.is_zero());
        Ok(sum)
    }

    /// A node that holds the index, from the products of its arguments.
    fn read_node(&mut self, expr: &Expr, parts: &[Vec<Product>], span: &Span) -> Step<Vec<Product>> {
        Ok(match expr.head() {
            Head::Symbol(_) => vec![RatFun::variable(self.k).into()],
            Head::Add => added(parts)?,
            Head::Mul => multiplied_out(parts)?,
            Head::Pow => self.read_power(&expr.arguments()[0], &parts[0], &rational(&parts[1])?, span)?,
            Head::Function(Function::Abs) => match parts[0].first().map(|only| &only.atoms[..]) {
                Some([atom @ Atom::Stirling(Function::Stirling1, n, lower)]) if parts[0] == [atom.clone().into()] => {
                    vec![parts[0][0].mul(&Product::sign(&(n - lower))?)?]
                }
                _ if rational(&parts[0])?.is_zero() => parts[0].clone(),
                _ => return Err(unrecognised().into()),
            },
            Head::Function(Function::Sqrt) => {
                let half = RatFun::integer(2).inv()?;
                self.read_power(&expr.arguments()[0], &parts[0], &half, span)?
            }
            Head::Function(function) => {
                let arguments = parts.iter().map(|part| rational(part)).collect::<Result<Vec<_>>>()?;
                vec![self.read_call(*function, &arguments, span)?]
            }
            _ => return Err(unrecognised().into()),
        })
    }

    /// A value as products in which some parameters occur only in the weights, whose bases are irreducible.
    pub(super) fn exponential_polynomial(&mut self, value: &Expr, parameters: &[Expr]) -> Step<Vec<Product>> {
        let moves = |expr: &Expr| expr.subexpressions().any(|part| parameters.contains(part));
        let enter = |expr: &Expr, i| moves(expr) && (i == 0 || *expr.head() != Head::Pow);
        value.try_fold(enter, |expr, parts: Vec<Vec<Product>>| {
            Ok(match expr.head() {
                Head::Add if moves(expr) => added(&parts)?,
                Head::Mul if moves(expr) => multiplied_out(&parts)?,
                Head::Pow if moves(expr) => {
                    let exponent = self.walk.rational(&expr.arguments()[1])?;
                    let ([whole], true) = (&parts[0][..], self.is_form(&exponent)) else {
                        return Err(unrecognised().into());
                    };
                    if whole.weight.rational.is_zero()
                        || whole.as_rational().is_none() && exponent.as_integer().is_none()
                    {
                        return Err(unrecognised().into());
                    }
                    let base = Factored::from(&whole.weight.rational);
                    let mut power = Series::power(&base.unit().clone().into(), &exponent)?;
                    for (factor, e) in base.factors() {
                        power = power.with_power(&factor.clone().into(), &(&exponent * &RatFun::integer(e)))?;
                    }
                    for (inner, e) in &whole.weight.powers {
                        power = power.with_power(inner, &(&exponent * e))?;
                    }
                    let constants =
                        whole.constants.iter().map(|c| c.clone().pow(expr.arguments()[1].clone())).collect();
                    vec![Product { constants, ..power.into() }]
                }
                Head::Function(_) if moves(expr) => return Err(unrecognised().into()),
                _ => vec![self.constant(expr)?],
            })
        })
    }

    fn constant(&mut self, expr: &Expr) -> Step<Product> {
        let is_arithmetic = |part: &Expr| !matches!(part.head(), Head::Function(_));
        if *expr.head() != Head::Mul || expr.subexpressions().all(is_arithmetic) {
            match self.walk.rational(expr) {
                // The values of functions stay expressions, since a variable for one would hide where it is 0.
                Ok(value) if expr.subexpressions().all(is_arithmetic) || !self.hides_integers(&value) => {
                    return Ok(value.into());
                }
                Ok(_) | Err(Stop::Error(Error::Unsupported(_) | Error::Unknown(_) | Error::Undefined(_))) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(Product { constants: vec![expr.clone()], ..Product::one() })
    }

    /// Whether a variable of the function stands for a value that depends on the integer symbols.
    fn hides_integers(&self, f: &RatFun) -> bool {
        self.walk.atoms.iter().any(|atom| f.contains(atom.variable))
    }

    fn require_natural(&mut self, n: &RatFun, span: &Span) -> Step<()> {
        if self.is_form(n) && self.walk.is_nonnegative(n, Some(span))? { Ok(()) } else { Err(unrecognised().into()) }
    }

    fn require_linear(&self, x: &RatFun) -> Result<()> {
        if x.derivative(self.k).contains(self.k) { Err(unrecognised()) } else { Ok(()) }
    }

    fn read_power(&mut self, typed: &Expr, base: &Vec<Product>, exponent: &RatFun, span: &Span) -> Step<Vec<Product>> {
        if exponent.is_zero() {
            // The base must still have a value.
            return Ok(base.iter().map(|product| product.times(exponent)).chain([Product::one()]).collect());
        } else if let Some(power) = exponent.as_integer() {
            let count = power.abs().to_i64().filter(|&count| (1..=LARGEST_EXPONENT).contains(&count));
            let base = match &base[..] {
                [only] if power.is_negative() => &vec![self.reciprocal(only, span)?],
                _ if power.is_negative() => return Err(unrecognised().into()),
                _ => base,
            };
            return Ok(multiplied_out(std::iter::repeat_n(base, count.ok_or_else(unrecognised)? as usize))?);
        }
        self.require_linear(exponent)?;
        let base = rational(base)?;
        self.require_linear(&base)?;
        Ok(vec![if base.is_zero() {
            match self.is_form(exponent) && self.walk.is_positive(exponent, Some(span))? {
                true => base.into(),
                false => return Err(unrecognised().into()),
            }
        } else if !base.contains(self.k) {
            self.require_unit(&base)?;
            self.geometric(exponent, |e| typed.clone().pow(e))?
        } else {
            if !self.is_form(exponent) {
                let may_vanish = exponent.as_rational().is_some_and(|e| !e.numer().is_negative());
                self.require_natural(&(&base - &RatFun::integer(i64::from(!may_vanish))), span)?;
            } else if !self.holds(exponent, Some(span))
                && (exponent.contains(self.k) || !self.walk.is_nonnegative(exponent, None)?)
            {
                self.walk.require_unit(&Factored::from(&base), Some(span))?;
            }
            Atom::Power(base, exponent.clone()).into()
        }])
    }

    /// A power of a non-zero constant.
    fn geometric(&mut self, exponent: &RatFun, power: impl Fn(Expr) -> Expr) -> Step<Product> {
        let ratio = self.walk.rational(&power(self.walk.expr(&exponent.derivative(self.k))?))?;
        let first = self.constant(&power(self.walk.expr(&exponent.substitute(self.k, &RatFun::zero())?)?))?;
        Ok(first.mul(&Series::power(&ratio, &RatFun::variable(self.k))?.into())?)
    }

    fn reciprocal(&mut self, product: &Product, span: &Span) -> Step<Product> {
        self.walk.require_unit(&Factored::from(&product.weight.rational), Some(span))?;
        let mut inverse = Product::from(product.weight.inv()?);
        inverse.constants = product.constants.iter().map(|c| c.clone().pow(Expr::integer(-1))).collect();
        for (n, e) in &product.factorials {
            if *e < 0 {
                self.require_natural(n, span)?;
            }
            inverse.factorials.push((n.clone(), -e));
        }
        for atom in &product.atoms {
            inverse = inverse.mul(&match atom {
                Atom::Binomial(top, lower) => {
                    let rest = top - lower;
                    self.require_natural(lower, span)?;
                    self.require_natural(&rest, span)?;
                    Product::factorials(&[lower, &rest], &[top])
                }
                Atom::Power(base, exponent) => {
                    self.walk.require_unit(&Factored::from(base), Some(span))?;
                    Atom::Power(base.clone(), -exponent).into()
                }
                _ => return Err(unrecognised().into()),
            })?;
        }
        Ok(inverse)
    }

    fn read_call(&mut self, function: Function, x: &[RatFun], span: &Span) -> Step<Product> {
        use Function::{Bernoulli, Binomial, Catalan, Exp, Factorial, Fibonacci, Gamma, Harmonic};
        use Function::{Log, Pochhammer, Stirling1, Stirling2};
        match (function, x) {
            (Log, [x]) => {
                self.walk.require_positive(&Factored::from(x), Some(span))?;
                return Ok(Atom::Call(Log, x.clone()).into());
            }
            (Function::Atan, [x]) if x.variables().all(|v| v <= self.k) => {
                return Ok(Atom::Call(function, x.clone()).into());
            }
            _ => {}
        }
        x.iter().try_for_each(|x| self.require_linear(x))?;
        let one = RatFun::one();
        Ok(match (function, x) {
            (Factorial, [n]) if self.is_form(n) => Product::factorials(&[n], &[]),
            (Gamma, [n]) if self.is_form(n) => Product::factorials(&[&(n - &one)], &[]),
            (Exp, [x]) => self.geometric(x, |e| Expr::call(Exp, [e]))?,
            (Binomial, [top, lower]) if self.is_form(lower) => Atom::Binomial(top.clone(), lower.clone()).into(),
            // The top is an integer nowhere, so the binomial is symmetric.
            (Binomial, [top, lower]) if self.is_form(&(top - lower)) && self.is_generic(top) => {
                Atom::Binomial(top.clone(), top - lower).into()
            }
            (Pochhammer, [first, length]) => {
                self.require_natural(length, span)?;
                let last = &(first + length) - &one;
                let binomial = match first.contains(self.k) {
                    true => Atom::Binomial(last, length.clone()).into(),
                    false => Product::sign(length)?.mul(&Atom::Binomial(-first, length.clone()).into())?,
                };
                Product::factorials(&[length], &[]).mul(&binomial)?
            }
            (Catalan, [n]) => {
                self.require_natural(n, span)?;
                Product::from(Atom::Binomial(n + n, n.clone())).times(&(n + &one).inv()?)
            }
            (Stirling1 | Stirling2, [n, lower]) if self.is_form(lower) => {
                self.require_natural(n, span)?;
                // A numerical row is short, and a numerical column has an explicit formula from its first entry on.
                let is_numerical = n.as_integer().is_some() || lower.as_integer().is_some();
                match self.walk.is_nonnegative(lower, Some(span))?
                    && (!is_numerical || self.walk.is_nonnegative(&(n - lower), Some(span))?)
                {
                    true => Atom::Stirling(function, n.clone(), lower.clone()).into(),
                    false => RatFun::zero().into(),
                }
            }
            (Bernoulli, [n, point @ ..]) => {
                self.require_natural(n, span)?;
                Atom::Bernoulli(n.clone(), point.first().cloned().unwrap_or_else(RatFun::zero)).into()
            }
            (Harmonic | Fibonacci, [n]) => {
                self.require_natural(n, span)?;
                Atom::Call(function, n.clone()).into()
            }
            _ => return Err(unrecognised().into()),
        })
    }

    /// Whether the function is an integer form plus a polynomial in symbols that are parameters.
    fn is_generic(&self, x: &RatFun) -> bool {
        let rest = (0..=self.k).try_fold(x.clone(), |x, v| x.substitute(v, &RatFun::zero()));
        let meanings = self.walk.shared.constants.variables.meanings();
        rest.is_ok_and(|rest| {
            rest.as_integer().is_none()
                && rest.variables().all(|v| meanings[v].as_symbol().is_some())
                && self.is_form(&(x - &rest))
        })
    }

    /// The product as an expression.
    pub(super) fn product_text(&self, product: &Product) -> Result<Expr> {
        let call = |function, arguments: &[&RatFun]| {
            Ok(Expr::call(function, arguments.iter().map(|x| self.walk.expr(x)).collect::<Result<Vec<_>>>()?))
        };
        let factorials =
            product.factorials.iter().map(|(n, e)| Ok(call(Function::Factorial, &[n])?.pow(Expr::integer(*e))));
        let atoms = product.atoms.iter().map(|atom| match atom {
            Atom::Binomial(top, lower) => call(Function::Binomial, &[top, lower]),
            Atom::Power(base, exponent) => Ok(self.walk.expr(base)?.pow(self.walk.expr(exponent)?)),
            Atom::Stirling(function, n, lower) => call(*function, &[n, lower]),
            Atom::Bernoulli(n, point) if point.is_zero() => call(Function::Bernoulli, &[n]),
            Atom::Bernoulli(n, point) => call(Function::Bernoulli, &[n, point]),
            Atom::Call(function, x) => call(*function, &[x]),
        });
        let constants = product.constants.iter().cloned().map(Ok);
        let factors = [self.series_text(&product.weight)].into_iter().chain(constants).chain(factorials).chain(atoms);
        Ok(Expr::product(factors.collect::<Result<Vec<_>>>()?))
    }
}
