//! Solutions as expressions.

use std::collections::BTreeMap;

use super::dalembertian::Chain;
use super::equation::N;
use super::product_term::{ProductTerm, at, past_factors};
use super::van_hoeij::leading_constant;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Variables};
use crate::poly::{MPoly, Ring};
use crate::ratfun::algebraic::Extension;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::{Constants, Reader, Term, Textbook, reordered};

/// `fibonacci(m*n + s)` is looked for with `m` and `|s|` up to this.
const LARGEST_FIBONACCI_STEP: i64 = 12;

/// The first of `stem`, `stem1`, `stem2`, ... after `skip` others that is not among the variables.
pub(super) fn fresh_symbol(names: &Variables, stem: &str, skip: usize) -> Expr {
    let candidates = (0..).map(|i| if i == 0 { stem.into() } else { format!("{stem}{i}") });
    let mut free = candidates.map(|name| Expr::symbol(&name)).filter(|symbol| !names.meanings().contains(symbol));
    free.nth(skip).expect("there are finitely many variables")
}

/// The expression with a value for the generator of the field, which must be a symbol.
pub(super) fn with_root(names: &Variables, field: &Extension, expr: &Expr, root: &Expr) -> Result<Expr> {
    reordered(&expr.substitute(names.meanings()[field.generator()].as_symbol().unwrap_or_default(), root)?)
}

/// The other conjugate of a function over a field of a square root.
pub(super) fn conjugate(field: &Extension, function: &Factored) -> Result<Factored> {
    function.substitute(field.generator(), &-&RatFun::variable(field.generator()))
}

/// Prints sequences in the variable `N`, or with an expression in `N` for their index.
pub(super) struct Printer<'a> {
    pub(super) constants: &'a mut Constants,
    pub(super) index: RatFun,
}

impl Printer<'_> {
    fn names(&self) -> &Variables {
        &self.constants.variables
    }

    /// The index less an integer.
    fn steps_from(&self, first: i64) -> Result<Expr> {
        reordered(&self.names().ratfun(&(&self.index - &RatFun::integer(first))))
    }

    /// The sum of the terms, from the last of their anchors on.
    pub(super) fn sum(&mut self, terms: &[ProductTerm]) -> Result<Expr> {
        let (mut gammas, mut others) = (Vec::new(), Vec::new());
        for term in terms.iter().filter(|term| !term.rational.is_zero()) {
            if term.field.degree() > 1 {
                others.push(self.conjugates(&term.reduced()?)?);
            } else if let Some(term) = self.gamma_form(term)? {
                gammas.push(term);
            } else {
                others.push(self.plain_product(&term.reduced()?)?);
            }
        }
        let gammas = Reader { constants: self.constants, indices: 1 }.combine(gammas)?;
        let first = MPoly::constant(terms.iter().map(|term| term.anchor).max().unwrap_or(0));
        let is_nonnegative = |form: &MPoly| {
            let is_nonnegative = |value: MPoly| value.as_constant().is_some_and(|value| !value.is_negative());
            is_nonnegative(form.derivative(N)) && is_nonnegative(form.substitute(N, &first))
        };
        let rewrite = [(N, self.index.clone())];
        let book =
            Textbook { constants: self.constants, indices: 1, is_nonnegative: &is_nonnegative, rewrite: &rewrite };
        let textbook = book.sum(&gammas)?;
        others.push(textbook);
        reordered(&Expr::sum(others))
    }

    /// The term in gamma functions, if it has such a form that is finite from its anchor on.
    fn gamma_form(&mut self, term: &ProductTerm) -> Result<Option<Term>> {
        let Some(form) = Term::from_quotient(&term.kernel, N, 1, &mut |_| Ok(true))? else { return Ok(None) };
        let is_pole =
            |x: &RatFun| at(x, term.anchor).is_ok_and(|x| x.as_integer().is_some_and(|x| *x <= Integer::ZERO));
        if past_factors(&form.rational, term.anchor)? > term.anchor || form.gamma_arguments().any(is_pole) {
            return Ok(None);
        }
        let first = form.substitute(N, &RatFun::integer(term.anchor), self.constants)?.rational;
        Ok(Some(form.times(&Factored::from(&term.rational).div(&first)?)))
    }

    /// One conjugate of the term, with a rising factorial for each linear factor and a product for the others.
    fn plain_product(&self, term: &ProductTerm) -> Result<Expr> {
        let (field, names, length) = (&term.field, self.names(), self.steps_from(term.anchor)?);
        let linear = term.kernel.filter(|factor, _| factor.degree(N) <= 1) * &term.kernel.unit().clone().into();
        let constant = field.reduce(&leading_constant(&linear, N)?)?;
        let rational = field.factored(&Factored::from(&term.rational), N)?;
        let mut factors = vec![names.factored(&rational.substitute(N, &self.index)?)];
        if constant != RatFun::one() {
            factors.push(names.ratfun(&constant).pow(length.clone()));
        }
        for (factor, e) in linear.factors().filter(|(factor, _)| factor.contains(N)) {
            let first = at(&RatFun::new(factor, &factor.coefficient_of(N, 1))?, term.anchor)?;
            factors
                .push(Expr::call(Function::Pochhammer, [names.ratfun(&first), length.clone()]).pow(Expr::integer(e)));
        }
        let rest = term.kernel.div(&linear)?;
        if !rest.is_one() {
            let j = fresh_symbol(names, "j", 0);
            let body = self.with_index(&names.factored(&rest), &j)?;
            factors.push(Expr::call(Function::Product, [body, j, Expr::integer(term.anchor), self.steps_from(1)?]));
        }
        reordered(&Expr::product(factors))
    }

    fn with_index(&self, expr: &Expr, index: &Expr) -> Result<Expr> {
        expr.substitute(self.names().meanings()[N].as_symbol().unwrap_or_default(), index)
    }

    /// An algebraic term, as Fibonacci numbers, two square roots or a sum over roots.
    fn conjugates(&mut self, term: &ProductTerm) -> Result<Expr> {
        let (field, z) = (&term.field, term.field.generator());
        let Some(radicand) = field.radicand() else {
            let arguments = [self.names().poly(field.minimal()), self.names().meanings()[z].clone()];
            return Ok(Expr::call(Function::RootSum, [&arguments[..], &[self.plain_product(term)?]].concat()));
        };
        let rational = term.rational.substitute(z, &-&RatFun::variable(z))?;
        let pair = [term.clone(), ProductTerm { kernel: conjugate(field, &term.kernel)?, ..term.with(rational) }];
        for term in pair.iter().filter(|_| radicand == MPoly::constant(5)) {
            if let Some(text) = self.fibonacci(term)? {
                return Ok(text);
            }
        }
        let sum = self.plain_product(&pair[0])? + self.plain_product(&pair[1])?;
        with_root(self.names(), field, &sum, &Expr::call(Function::Sqrt, [self.names().poly(&radicand)]))
    }

    /// A term over `sqrt(5)` whose kernel is a power of the golden ratio `g` times a function without that root. It
    /// rests on `g^j = fibonacci(j) g + fibonacci(j-1)`.
    fn fibonacci(&mut self, term: &ProductTerm) -> Result<Option<Expr>> {
        let (field, z) = (&term.field, term.field.generator());
        let golden = RatFun::new(&(&MPoly::variable(z) + &MPoly::one()), &MPoly::constant(2))?;
        let power =
            |e: i64| field.pow(&if e < 0 { &golden - &RatFun::one() } else { golden.clone() }, e.unsigned_abs());
        for step in 1..=LARGEST_FIBONACCI_STEP {
            let kernel = field.factored(&(Factored::from(&power(-step)) * &term.kernel), N)?;
            if kernel.contains(z) {
                continue;
            }
            let weight = |shift: i64| field.trace(&field.mul(&term.rational, &power(-step * term.anchor - shift)));
            let mut shifts = (0..=LARGEST_FIBONACCI_STEP).flat_map(|shift| [shift, -shift]);
            let shift = shifts.find(|&shift| weight(shift).is_zero()).unwrap_or(1);
            let mut summands = Vec::new();
            for (shift, weight) in [(shift, weight(shift - 1)), (shift - 1, weight(shift))] {
                if !weight.is_zero() {
                    let index = &(&self.index * &RatFun::integer(step)) + &RatFun::integer(shift);
                    let factor = self.sum(&[ProductTerm { kernel: kernel.clone(), ..term.plain(weight) }])?;
                    summands.push(factor * Expr::call(Function::Fibonacci, [self.names().ratfun(&index)]));
                }
            }
            return Ok(Some(Expr::sum(summands)));
        }
        Ok(None)
    }

    /// The sum of the chains. A lone sum of a power of `1/(k+1)` is a harmonic number.
    pub(super) fn chains(&mut self, chains: &[Chain]) -> Result<Expr> {
        let mut groups: BTreeMap<&[ProductTerm], Vec<ProductTerm>> = BTreeMap::new();
        for chain in chains {
            groups.entry(&chain[1..]).or_default().push(chain[0].clone());
            if let Some(power) = harmonic_power(&chain[1..]) {
                let before = harmonic(Expr::integer(chain[0].anchor), power).evaluate(&|_| None)?;
                let before = RatFun::from(-before.unwrap_or_else(|| Rational::from(Integer::ZERO)));
                groups.entry(&[]).or_default().push(chain[0].with(&chain[0].rational * &before));
            }
        }
        let closed = groups.remove(&[][..]).unwrap_or_default();
        let (mut rest, mut summands) = (self.sum(&closed)?, Vec::new());
        for (inner, outer) in groups.iter().rev() {
            let (factor, mut first) = (self.sum(outer)?, outer[0].anchor + 1);
            if rest.as_i64() != Some(0) && self.is_term_before(&closed, outer, inner)? {
                (rest, first) = (Expr::integer(0), first - 1);
            }
            let (is_negated, sums) = self.sums(inner, first)?;
            summands.extend((factor.as_i64() != Some(0)).then(|| if is_negated { -factor } else { factor } * sums));
        }
        reordered(&(Expr::sum(summands) + rest))
    }

    /// Whether the closed terms are what a single sum would gain by starting one index earlier.
    fn is_term_before(&mut self, closed: &[ProductTerm], outer: &[ProductTerm], inner: &[ProductTerm]) -> Result<bool> {
        let [term] = inner else { return Ok(false) };
        let summand = self.sum(&[term.section(1, -1)?])?;
        let value = match self.with_index(&summand, &Expr::integer(term.anchor))?.evaluate(&|_| None) {
            Ok(Some(value)) if harmonic_power(inner).is_none() => RatFun::from(-value),
            Ok(_) | Err(Error::Undefined(_)) => return Ok(false),
            Err(error) => return Err(error),
        };
        let difference: Vec<_> =
            outer.iter().map(|term| term.with(&term.rational * &value)).chain(closed.to_vec()).collect();
        Ok(self.sum(&difference)?.as_i64() == Some(0))
    }

    /// The nested sums of a chain from this first index, and whether their sign was changed. Each runs over `k + 1`,
    /// so that the outermost ends at `n`.
    fn sums(&mut self, terms: &[ProductTerm], first: i64) -> Result<(bool, Expr)> {
        let n = self.names().meanings()[N].clone();
        if let Some(power) = harmonic_power(terms) {
            return Ok((false, harmonic(n, power)));
        }
        let (mut is_negated, mut text) = (false, Expr::integer(1));
        for (depth, term) in terms.iter().enumerate().rev() {
            let (k, mut summand) = (fresh_symbol(self.names(), "k", depth), self.sum(&[term.section(1, -1)?])?);
            if *summand.head() == Head::Mul && summand.arguments()[0].as_integer().is_some_and(Integer::is_negative) {
                (is_negated, summand) = (!is_negated, -summand);
            }
            let before = |outer| fresh_symbol(self.names(), "k", outer) - Expr::integer(1);
            let last = depth.checked_sub(1).map_or(n.clone(), before);
            text = Expr::call(Function::Sum, [self.with_index(&summand, &k)? * text, k, Expr::integer(first), last]);
        }
        Ok((is_negated, text))
    }
}

/// The `r` if the terms are `1/(n+1)^r` alone.
fn harmonic_power(terms: &[ProductTerm]) -> Option<u32> {
    let [term] = terms else { return None };
    let power = term.rational.denominator().degree(N);
    let wanted = RatFun::from_coprime(MPoly::one(), (&MPoly::variable(N) + &MPoly::one()).pow(power.into()));
    (term.kernel.is_one() && term.field.degree() == 1 && term.anchor >= 0 && term.rational == wanted).then_some(power)
}

fn harmonic(n: Expr, power: u32) -> Expr {
    Expr::call(
        Function::Harmonic,
        [n].into_iter().chain((power != 1).then(|| Expr::integer(power))).collect::<Vec<_>>(),
    )
}
