//! A term as a polynomial in the factors that are not hypergeometric, such as `harmonic(k)` and `log(k+1)`.

use std::collections::BTreeMap;

use super::super::piecewise::is_piecewise;
use super::super::problem::outside_binders;
use super::run::small;
use crate::context::{Error, Limit, Result, check_limit};
use crate::expr::{Expr, Function, Head, Variables};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// Stirling numbers of the second kind are written out as sums of powers up to this column.
const LAST_COLUMN: i64 = 64;
/// The name of the function `exp(i*x)`.
pub(super) const TURN: &str = "exp i";
/// The name of the function `zeta(x) - 1`.
pub(super) const ZETA_TAIL: &str = "zeta tail";

/// Factors with their exponents.
pub(super) type Monomial = BTreeMap<Expr, i64>;
type Polynomial = BTreeMap<Monomial, Expr>;

/// A formula with expressions in place of its symbols.
pub(super) fn instance(text: &str, bound: &[(&str, &Expr)]) -> Result<Expr> {
    Expr::read(text)?.fold(|expr, arguments| {
        let value = bound.iter().find(|(name, _)| expr.as_symbol() == Some(name));
        Ok(value.map_or_else(|| Expr::node(expr.head().clone(), arguments), |(_, value)| (*value).clone()))
    })
}

pub(super) fn holds(expr: &Expr, name: &str) -> bool {
    expr.free_symbols().contains(name)
}

/// Where these hold, a term equals its monomials.
#[derive(Default)]
pub(super) struct Provisos {
    /// Arguments that must have a value as they were typed, since their poles may cancel when they are read.
    pub(super) defined: Vec<Expr>,
    /// Polynomials in the index that must be positive, for a logarithm or a power of their product to split.
    pub(super) positive: Vec<MPoly>,
}

/// The symbols of a problem, of which number `k` is the index and those before it are integers.
pub(super) struct Splitter<'a> {
    pub(super) names: &'a Variables,
    pub(super) k: usize,
}

impl Splitter<'_> {
    fn moves(&self, expr: &Expr) -> bool {
        holds(expr, self.names.meanings()[self.k].as_symbol().unwrap_or_default())
    }

    fn rational(&self, expr: &Expr) -> Option<RatFun> {
        self.names.clone().read(expr).ok()
    }

    /// A function of the index as a constant and powers of monic polynomials over Q, which are positive far out.
    fn monic_factors(&self, expr: &Expr) -> Option<(Expr, Vec<(Expr, i64)>)> {
        let (mut constant, mut factors) = (Factored::from(&self.rational(expr)?), Vec::new());
        for (factor, e) in constant.clone().factors().filter(|(factor, _)| factor.contains(self.k)) {
            factor.only_variable()?;
            let leading = Factored::integer(factor.leading_coefficient().clone());
            constant.push(factor.clone(), -e);
            constant *= &leading.pow(e).ok()?;
            factors.push((self.names.ratfun(&RatFun::from(factor.clone()).div(&leading.expand()).ok()?), e));
        }
        Some((self.names.factored(&constant), factors))
    }

    /// What the factors of a term that are not hypergeometric ask of the index.
    pub(super) fn provisos(&self, term: &Expr) -> Result<Provisos> {
        let mut provisos = Provisos::default();
        term.fold_where(outside_binders, |node, inner: Vec<()>| {
            if inner.is_empty() || self.is_hypergeometric(node) {
                return Ok(());
            }
            let is_power = |x: &Expr| *x.head() == Head::Pow && !x.arguments()[0].free_symbols().is_empty();
            provisos.defined.extend(node.arguments().iter().filter(|x| x.subexpressions().any(is_power)).cloned());
            if matches!(node.head(), Head::Pow | Head::Function(Function::Log | Function::Sqrt))
                && let Some((_, factors)) = self.monic_factors(&node.arguments()[0])
            {
                provisos
                    .positive
                    .extend(factors.iter().filter_map(|(f, _)| Some(self.rational(f)?.numerator().clone())));
            }
            Ok(())
        })?;
        Ok(provisos)
    }

    /// The node in simpler sequences. It has the same values where the [`Provisos`] hold.
    fn rewritten(&self, node: Expr) -> Result<Expr> {
        use Function::*;
        let x = node.arguments();
        if x.is_empty() || !self.moves(&x[usize::from(*node.head() == Head::Function(Polygamma))]) {
            return Ok(node);
        }
        let is_whole = |x: &Expr| {
            self.rational(x).is_some_and(|x| x.denominator().is_one() && x.numerator().width() <= self.k + 1)
        };
        let number = |x: &Expr| self.rational(x).as_ref().and_then(small);
        let turn = |x: Expr| Expr::node(Head::Apply(TURN.into()), vec![x]);
        let power = |base: &Expr, exponent: Expr| {
            let (constant, factors) = self.monic_factors(base)?;
            let powers =
                factors.into_iter().map(|(f, e)| Expr::node(Head::Pow, vec![f, Expr::integer(e) * exponent.clone()]));
            let is_one = self.rational(&constant) == Some(RatFun::one());
            Some(Expr::product(powers.chain((!is_one).then(|| constant.pow(exponent.clone())))))
        };
        Ok(match (node.head(), x) {
            (Head::Function(Fibonacci), [n]) if is_whole(n) => {
                instance("(((1+sqrt(5))/2)^n-((1-sqrt(5))/2)^n)*sqrt(5)/5", &[("n", n)])?
            }
            (Head::Function(Stirling2), [n, m])
                if let Some(m @ 0..=LAST_COLUMN) = number(m).filter(|_| is_whole(n)) =>
            {
                let text = "(-1)^(m-j)*j^n/(factorial(j)*factorial(m-j))";
                let term = |j| instance(text, &[("m", &Expr::integer(m)), ("j", &Expr::integer(j)), ("n", n)]);
                Expr::sum((0..=m).map(term).collect::<Result<Vec<_>>>()?)
            }
            (Head::Function(Polygamma), [m, n]) if is_whole(n) && number(m).is_some_and(|m| m >= 0) => {
                instance("polygamma(m,1)+(-1)^m*factorial(m)*harmonic(n-1,m+1)", &[("m", m), ("n", n)])?
            }
            (Head::Function(f @ (Sin | Cos)), [x]) => {
                let text = if *f == Sin { "sqrt(-1)*(b-a)/2" } else { "(a+b)/2" };
                instance(text, &[("a", &turn(x.clone())), ("b", &turn(-x.clone()))])?
            }
            (Head::Function(Zeta), [x]) if is_whole(x) => {
                Expr::node(Head::Apply(ZETA_TAIL.into()), vec![x.clone()]) + Expr::integer(1)
            }
            (Head::Function(Sinh), [x]) => instance("(exp(x)-exp(-x))/2", &[("x", x)])?,
            (Head::Function(Cosh), [x]) => instance("(exp(x)+exp(-x))/2", &[("x", x)])?,
            (Head::Function(Log), [x]) if let Some((constant, factors)) = self.monic_factors(x) => {
                let logs = factors.into_iter().map(|(f, e)| Expr::integer(e) * Expr::call(Log, [f]));
                let constant = (self.rational(&constant) != Some(RatFun::one())).then(|| Expr::call(Log, [constant]));
                Expr::sum(logs.chain(constant))
            }
            (Head::Function(Sqrt), [x]) => power(x, Expr::integer(1) / Expr::integer(2)).unwrap_or(node),
            (Head::Pow, [base, e]) if !self.moves(e) && number(e).is_none() => power(base, e.clone()).unwrap_or(node),
            _ => node,
        })
    }

    /// Whether the evaluator of finite sums reads the node, if it reads its arguments.
    fn is_hypergeometric(&self, node: &Expr) -> bool {
        use Function::*;
        let slope = |x: &Expr| self.rational(x).map(|x| x.derivative(self.k));
        match (node.head(), node.arguments()) {
            _ if !self.moves(node) => true,
            _ if is_piecewise(node) => true,
            (Head::Symbol(_) | Head::Add | Head::Mul | Head::List | Head::Relation(_), _) => true,
            (Head::Pow, [base, e]) => !self.moves(base) || self.rational(e).is_some_and(|e| e.as_integer().is_some()),
            (Head::Function(Binomial), [top, _]) => slope(top).is_none_or(|slope| slope.as_rational().is_some()),
            (Head::Function(f), _) => {
                matches!(f, Factorial | Gamma | Pochhammer | Catalan | Exp | Floor | Ceiling | Mod | Abs | Min | Max)
            }
            _ => false,
        }
    }

    /// `1/(a+b)` as `(a-b)/(a^2-b^2)`, if those squares are rational functions and differ.
    fn rationalised(&self, sum: &Polynomial) -> Option<Polynomial> {
        let square = |(monomial, c): (&Monomial, &Expr)| {
            monomial.iter().try_fold(self.rational(c)?.pow(2).ok()?, |square, (factor, &e)| {
                let (Head::Pow, [base, s]) = (factor.head(), factor.arguments()) else { return None };
                let power = small(&(&self.rational(s)? * &RatFun::integer(2 * e)))?;
                Some(&square * &self.rational(base)?.pow(power).ok()?)
            })
        };
        let [a, b] = Vec::from_iter(sum)[..] else { return None };
        let norm = self.names.ratfun(&Some(&square(a)? - &square(b)?).filter(|norm| !norm.is_zero())?);
        Some(Polynomial::from([(a.0.clone(), a.1.clone() / norm.clone()), (b.0.clone(), -b.1.clone() / norm)]))
    }

    /// The monomials in the other factors, with their hypergeometric coefficients as they were typed.
    pub(super) fn split(&self, term: &Expr) -> Result<Polynomial> {
        let term = term.fold_where(outside_binders, |expr, arguments: Vec<Expr>| match arguments.is_empty() {
            true => Ok(expr.clone()),
            false => self.rewritten(Expr::node(expr.head().clone(), arguments)),
        })?;
        let plain = |expr: &Expr| Polynomial::from([(Monomial::new(), expr.clone())]);
        term.fold_where(outside_binders, |expr, parts: Vec<Polynomial>| {
            let are_plain = parts.iter().all(|part| part.keys().all(Monomial::is_empty));
            let exponent = expr.arguments().last().and_then(|e| small(&self.rational(e)?));
            Ok(match (expr.head(), exponent) {
                _ if are_plain && self.is_hypergeometric(expr) => plain(expr),
                (Head::Add, _) => add(parts.into_iter().flatten()),
                (Head::Mul, _) => parts.iter().try_fold(plain(&Expr::integer(1)), |p, part| multiply(&p, part))?,
                (Head::Pow, Some(e)) if parts[0].len() == 1 && e != 0 => {
                    let power = |(monomial, c): (&Monomial, &Expr)| {
                        let exponents =
                            monomial.iter().map(|(f, own)| Ok((f.clone(), Variables::exponent(&(own * e).into())?)));
                        Ok::<_, Error>((exponents.collect::<Result<_>>()?, c.clone().pow(Expr::integer(e))))
                    };
                    parts[0].iter().map(power).collect::<Result<_>>()?
                }
                (Head::Pow, Some(-1)) if let Some(inverse) = self.rationalised(&parts[0]) => inverse,
                (Head::Pow, Some(e @ 1..=8)) => (1..e).try_fold(parts[0].clone(), |p, _| multiply(&p, &parts[0]))?,
                _ => Polynomial::from([(Monomial::from([(expr.clone(), 1)]), Expr::integer(1))]),
            })
        })
    }
}

/// The coefficients are bracketed, so that a pole of one stays apart from the others.
fn add(terms: impl Iterator<Item = (Monomial, Expr)>) -> Polynomial {
    let mut sums: BTreeMap<Monomial, Vec<Expr>> = BTreeMap::new();
    terms.for_each(|(monomial, c)| sums.entry(monomial).or_default().push(c));
    sums.into_iter().map(|(monomial, all)| (monomial, Expr::node(Head::Add, all))).collect()
}

/// A factor that cancels stays with the exponent 0, since it must have a value. Only powers are known not to be 0.
fn multiply(a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
    let size = |p: &Polynomial| p.values().map(Expr::size).sum::<u64>();
    check_limit(Limit::Terms, size(a).saturating_mul(size(b)))?;
    let mut terms = Vec::new();
    for ((left, c), (right, d)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
        let mut monomial = left.clone();
        for (factor, e) in right {
            let own = monomial.entry(factor.clone()).or_default();
            if *own * e < 0 && *factor.head() != Head::Pow {
                return Err(Error::Unsupported(format!("{} stands on both sides of a bar", factor.quoted())));
            }
            *own += e;
        }
        terms.push((monomial, c.clone() * d.clone()));
    }
    Ok(add(terms.into_iter()))
}
