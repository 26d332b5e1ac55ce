//! The values that infinite sums come to: rational functions of the symbols and of constants such as `pi`,
//! `sqrt(2)` and `log(1-x)`, each of which is a variable. Square roots are reduced, and kept out of denominators.

use std::collections::{BTreeMap, BTreeSet};

use super::super::evaluator::Place;
use super::super::problem::outside_binders;
use super::super::walk::{Step, Stop, Walk};
use super::convergence::Domain;
use super::multiple_zeta::Relations;
use crate::arith::ball::Complex;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Variables};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::Term;

/// The bits with which the signs of constants are decided.
pub(super) const SIGN_BITS: u64 = 128;

pub(super) fn int(n: impl Into<Integer>) -> RatFun {
    RatFun::integer(n)
}

pub(super) fn fraction(p: i64, q: i64) -> RatFun {
    Rational::new(p.into(), q.into()).into()
}

pub(super) fn small(x: &RatFun) -> Option<i64> {
    x.as_integer()?.to_i64().filter(|n| n.unsigned_abs() < 1 << 30)
}

pub(super) fn unknown<T>(why: &str) -> Step<T> {
    Err(Error::Unknown(why.into()).into())
}

pub(super) fn no_closed_form<T>() -> Step<T> {
    unknown("no closed form of the infinite sum was found")
}

/// `None` where a method has no answer.
pub(super) fn optional<T>(step: Step<T>) -> Step<Option<T>> {
    match step {
        Err(Stop::Error(Error::Unknown(_) | Error::Unsupported(_) | Error::Undefined(_))) => Ok(None),
        other => other.map(Some),
    }
}

/// The evaluation of infinite sums on one region of the integer symbols.
pub(super) struct Run<'r, 'w, 'a> {
    pub(super) walk: &'r mut Walk<'w, 'a>,
    /// The summation variable.
    pub(super) k: usize,
    /// The squares of the variables that are square roots.
    pub(super) squares: BTreeMap<usize, RatFun>,
    /// The variables that stand for hypergeometric terms in the integer symbols.
    shapes: BTreeMap<usize, Term>,
    /// The variables that are polygamma values, with their orders and arguments.
    pub(super) polygammas: BTreeMap<usize, (i64, RatFun)>,
    /// Points `exp(i*t)` of the unit circle, with `t`.
    pub(super) turns: BTreeMap<RatFun, RatFun>,
    pub(super) relations: Relations,
    pub(super) domain: Domain,
    /// Polynomials in the parameters, at whose zeros nothing is claimed.
    pub(super) exceptions: BTreeSet<MPoly>,
    /// The classical theorems that were used.
    pub(super) theorems: BTreeSet<&'static str>,
    /// Whether the last error says that a sum diverges.
    pub(super) has_diverged: bool,
    /// Whether only absolute convergence will do.
    pub(super) is_absolute: bool,
    /// If it is set, series are summed numerically with that many bits.
    pub(super) precision: Option<u64>,
    /// The variables that stand for numerical sums.
    pub(super) enclosures: BTreeMap<usize, Complex>,
}

impl<'r, 'w, 'a> Run<'r, 'w, 'a> {
    pub(super) fn new(walk: &'r mut Walk<'w, 'a>) -> Self {
        Self {
            k: walk.k,
            walk,
            squares: BTreeMap::new(),
            shapes: BTreeMap::new(),
            polygammas: BTreeMap::new(),
            turns: BTreeMap::new(),
            relations: Relations::default(),
            domain: Domain::default(),
            exceptions: BTreeSet::new(),
            theorems: BTreeSet::new(),
            has_diverged: false,
            is_absolute: false,
            precision: None,
            enclosures: BTreeMap::new(),
        }
    }

    pub(super) fn names(&self) -> &Variables {
        &self.walk.shared.constants.variables
    }

    pub(super) fn meaning(&self, variable: usize) -> &Expr {
        &self.names().meanings()[variable]
    }

    pub(super) fn index(&self) -> RatFun {
        RatFun::variable(self.k)
    }

    pub(super) fn index_name(&self) -> String {
        self.meaning(self.k).as_symbol().unwrap_or_default().into()
    }

    /// The variable for a value of a function.
    pub(super) fn atom(&mut self, function: Function, x: &[&RatFun]) -> Step<RatFun> {
        let meaning = Expr::call(function, x.iter().map(|x| self.walk.expr(x)).collect::<Result<Vec<_>>>()?);
        Ok(self.opaque(&meaning, function))
    }

    pub(super) fn opaque(&mut self, meaning: &Expr, function: Function) -> RatFun {
        self.walk.reader().opaque(meaning, function, None).expand()
    }

    /// The number of a variable that may not be left in an answer.
    pub(super) fn placeholder(&mut self, name: &str, arguments: Vec<Expr>) -> usize {
        self.walk.shared.constants.variables.number(&Expr::node(Head::Apply(name.into()), arguments))
    }

    pub(super) fn is_placeholder(&self, variable: usize) -> bool {
        matches!(self.meaning(variable).head(), Head::Apply(_))
    }

    /// Whether the value holds no symbol.
    pub(super) fn is_number(&self, x: &RatFun) -> bool {
        x.variables().all(|v| self.meaning(v).free_symbols().is_empty())
    }

    /// Whether the variables are all parameters.
    pub(super) fn are_parameters(&self, mut variables: impl Iterator<Item = usize>) -> bool {
        variables.all(|v| v > self.k && self.meaning(v).as_symbol().is_some())
    }

    /// An enclosure of a value that holds no symbol.
    pub(super) fn ball(&self, x: &RatFun, precision: u64) -> Result<Complex> {
        let mut values = BTreeMap::new();
        for v in x.variables() {
            let known = self.enclosures.get(&v).cloned();
            values.insert(v, known.map_or_else(|| self.meaning(v).enclose(&|_| None, precision), Ok)?);
        }
        let value = |poly: &MPoly| {
            poly.terms().try_fold(Complex::integer(0, precision), |sum, (monomial, c)| {
                let mut powers = monomial.iter().enumerate().filter(|&(_, &e)| e > 0);
                let start = Complex::integer(c.clone(), precision);
                Some(&sum + &powers.try_fold(start, |term, (v, &e)| Some(&term * &values[&v].powi(e.into())?))?)
            })
        };
        let quotient = value(x.numerator()).and_then(|above| above.div(&value(x.denominator())?));
        quotient.ok_or_else(|| Error::Unknown("a constant is not known to have a value".into()))
    }

    /// An enclosure of the value, if it is a real number.
    pub(super) fn real(&self, x: &RatFun) -> Option<Complex> {
        self.is_number(x).then(|| self.ball(x, SIGN_BITS).ok()).flatten().filter(Complex::is_real)
    }

    /// The value without squares of square roots, and without square roots in its denominator.
    pub(super) fn reduce(&self, x: &RatFun) -> Step<RatFun> {
        let (mut x, mut kept) = (x.clone(), BTreeSet::new());
        loop {
            let is_due = |v: &usize| x.numerator().degree(*v) > 1 || x.denominator().contains(*v);
            let Some((&v, square)) = self.squares.iter().rev().find(|(v, _)| is_due(v) && !kept.contains(*v)) else {
                return Ok(x);
            };
            let split = |poly: &MPoly| {
                let mut parts = [RatFun::zero(), RatFun::zero()];
                for (i, c) in poly.coefficients_in(v).into_iter().enumerate().rev() {
                    parts[i % 2] = &(&parts[i % 2] * square) + &c.into();
                }
                parts
            };
            let ([a, b], [c, d], root) = (split(x.numerator()), split(x.denominator()), RatFun::variable(v));
            let norm = &(&c * &c) - &(&(&d * &d) * square);
            x = if d.is_zero() {
                (&a + &(&b * &root)).div(&c)?
            } else if self.vanishes(&norm) {
                kept.insert(v);
                continue;
            } else {
                let (even, odd) = (&(&a * &c) - &(&(&b * &d) * square), &(&b * &c) - &(&a * &d));
                (&even + &(&odd * &root)).div(&norm)?
            };
        }
    }

    /// Whether a norm is 0, or is a number that may be. That happens where square roots depend on each other.
    fn vanishes(&self, norm: &RatFun) -> bool {
        let may_be_zero = || self.ball(norm, SIGN_BITS).is_ok_and(|ball| ball.contains_zero());
        norm.is_zero() || norm.as_rational().is_none() && self.is_number(norm) && may_be_zero()
    }

    /// Carries on only where no factor of the denominator that holds only integer symbols vanishes.
    pub(super) fn require_finite(&mut self, x: &RatFun) -> Step<()> {
        let k = self.k;
        if x.denominator().variables().all(|v| v >= k) {
            return Ok(());
        }
        let factors = Factored::from(x.denominator()).filter(|factor, _| factor.width() <= k);
        self.walk.require_unit(&factors, None)
    }

    /// The value of an expression that is hypergeometric in the integer symbols.
    pub(super) fn typed(&mut self, expr: &Expr) -> Step<RatFun> {
        let terms = self.walk.evaluate(expr, Place::default())?;
        self.import(&terms)
    }

    /// The sum of terms that are free of the summation variable.
    pub(super) fn import(&mut self, terms: &[Term]) -> Step<RatFun> {
        let mut values = Vec::new();
        for term in terms {
            values.push(match term.to_rational(self.walk.shared.constants)? {
                Some(rational) => rational.expand(),
                None => {
                    let shape = term.with_rational(Factored::one());
                    let meaning = Expr::node(Head::Add, vec![self.walk.text(std::slice::from_ref(&shape), None)?]);
                    let variable = self.walk.shared.constants.variables.number(&meaning);
                    self.shapes.insert(variable, shape);
                    &RatFun::variable(variable) * &term.rational.expand()
                }
            });
        }
        self.normalised(&values.into_iter().sum())
    }

    /// The value with its constants in their normal forms, as `pi^2/6` is for `zeta(2)`.
    pub(super) fn normalised(&mut self, x: &RatFun) -> Step<RatFun> {
        use Function::*;
        let mut value = x.clone();
        for v in x.variables().filter(|&v| v > self.k).collect::<Vec<_>>() {
            let meaning = self.meaning(v).clone();
            let Head::Function(function) = *meaning.head() else { continue };
            if function == Sqrt && !self.squares.contains_key(&v) {
                let minimal = self.walk.shared.constants.minimal_polynomial(v);
                if let Some([constant, linear, leading]) = minimal.map(|poly| poly.coefficients_in(v)).as_deref()
                    && linear.is_zero()
                {
                    self.squares.insert(v, RatFun::new(&-constant, leading)?);
                }
            }
            let numbers = meaning.arguments().iter().map(|x| Some(x.evaluate(&|_| None).ok()??.into()));
            let normal = match (function, numbers.collect::<Option<Vec<RatFun>>>().as_deref()) {
                (Gamma, Some([x])) => self.gamma_of_half(x)?,
                (Log, Some([x])) => Some(self.log(x)?),
                (Zeta, Some([s])) => Some(self.zeta(s)?),
                (Polygamma, Some([m, x])) if let Some(m @ 0..) = small(m) => Some(self.polygamma(m, x)?),
                _ => None,
            };
            value = normal.map_or(Ok(value.clone()), |normal| value.substitute(v, &normal))?;
        }
        self.reduce(&value)
    }

    /// The value of a formula, in which these names stand for values.
    pub(super) fn formula(&mut self, text: &str, bound: &[(&str, &RatFun)]) -> Step<RatFun> {
        self.read(&Expr::read(text)?, bound)
    }

    pub(super) fn read(&mut self, expr: &Expr, bound: &[(&str, &RatFun)]) -> Step<RatFun> {
        let value = expr.try_fold(outside_binders, |expr, values| {
            match bound.iter().find(|b| expr.as_symbol() == Some(b.0)) {
                Some((_, value)) => Ok(Some((*value).clone())),
                None => self.node(expr, values),
            }
        })?;
        Ok(value.ok_or_else(|| Error::Undefined(format!("{} is a pole", expr.quoted())))?)
    }

    /// The value of a node from those of its arguments. `None` is a gamma function at a pole, whose reciprocal is 0.
    pub(super) fn node(&mut self, expr: &Expr, values: Vec<Option<RatFun>>) -> Step<Option<RatFun>> {
        let undefined = || Stop::from(Error::Undefined(format!("{} has no value", expr.quoted())));
        let x: Vec<RatFun> = values.iter().flatten().cloned().collect();
        if x.len() < values.len() {
            return match (expr.head(), &values[..]) {
                (Head::Mul, _) if !x.iter().any(RatFun::is_zero) => Ok(None),
                (Head::Pow, [None, Some(e)]) if let Some(e) = small(e).filter(|&e| e != 0) => {
                    Ok((e < 0).then(RatFun::zero))
                }
                _ => Err(undefined()),
            };
        }
        let value = match expr.head() {
            Head::Integer(value) => Ok(int(value.clone())),
            Head::Symbol(_) => Ok(match self.walk.shared.constants.variables.number(expr) {
                v if v < self.k => self.walk.region.symbols[v].to_poly().into(),
                v => RatFun::variable(v),
            }),
            Head::Add => Ok(x.into_iter().sum()),
            Head::Mul => self.reduce(&x.iter().fold(RatFun::one(), |product, factor| &product * factor)),
            Head::Pow => self.power(&x[0], &x[1]),
            Head::Function(function) if !function.scope().is_empty() => self.typed(expr),
            Head::Function(function) => self.call(*function, &x),
            _ => Err(Error::Unsupported(format!("{} is not a term", expr.quoted())).into()),
        };
        match (value, expr.head()) {
            (Err(Stop::Error(Error::Undefined(_))), Head::Function(Function::Gamma | Function::Factorial)) => Ok(None),
            (Err(Stop::Error(Error::Undefined(_))), _) => Err(undefined()),
            (value, _) => value.map(Some),
        }
    }

    /// The polynomial by its monomials in some of the variables, with their coefficients.
    pub(super) fn collect(poly: &MPoly, is_outer: &dyn Fn(usize) -> bool) -> Vec<(MPoly, MPoly)> {
        let mut groups: BTreeMap<Vec<u32>, Vec<MPoly>> = BTreeMap::new();
        for (monomial, c) in poly.terms() {
            let part = |outer| (0..).zip(monomial).map(|(v, &e)| if is_outer(v) == outer { e } else { 0 }).collect();
            let inner: Vec<u32> = part(false);
            groups.entry(part(true)).or_default().push(MPoly::term(&inner, c.clone()));
        }
        let group =
            |(outer, inner): (Vec<u32>, Vec<MPoly>)| (MPoly::term(&outer, Integer::ONE), inner.into_iter().sum());
        groups.into_iter().rev().map(group).collect()
    }

    /// The value as a textbook prints it, with one summand for each product of constants.
    pub(super) fn text(&mut self, value: &RatFun) -> Step<Expr> {
        if value.variables().any(|v| self.is_placeholder(v)) {
            return no_closed_form();
        }
        self.require_finite(value)?;
        let below = Factored::from(value.denominator()).pow(-1)?;
        let is_outer: Vec<bool> = self.names().meanings().iter().map(|meaning| meaning.as_symbol().is_none()).collect();
        let mut groups: BTreeMap<MPoly, Vec<Term>> = BTreeMap::new();
        let mut order = Vec::new();
        for (outer, inner) in Self::collect(value.numerator(), &|v| is_outer[v]) {
            let mut term = self.walk.constant(Factored::from(&outer) * &Factored::from(&inner) * &below);
            let mut key = outer;
            for (&v, shape) in &self.shapes {
                let e = term.rational.valuation(&MPoly::variable(v));
                term.rational.push(MPoly::variable(v), -e);
                (term, key) = (term.mul(&shape.pow(e)?), key.substitute(v, &MPoly::one()));
            }
            // A root of a function goes below the bar if the function is there.
            for (&v, square) in
                self.squares.iter().filter(|(v, _)| *self.meaning(**v).head() == Head::Function(Function::Sqrt))
            {
                let (square, root) = (Factored::from(square), MPoly::variable(v));
                let divides = square.factors().any(|(factor, e)| e > 0 && term.rational.valuation(factor) < 0);
                if divides && term.rational.valuation(&root) == 1 {
                    term.rational *= &(square * &Factored::prime_power(root, -2));
                }
            }
            order.extend((!groups.contains_key(&key)).then(|| key.clone()));
            groups.entry(key).or_default().push(term);
        }
        let mut terms = Vec::new();
        for key in order {
            terms.extend(self.walk.combine(groups.remove(&key).unwrap_or_default())?);
        }
        Ok(self.walk.text(&terms, None)?)
    }
}
