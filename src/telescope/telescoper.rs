//! Gosper's and Zeilberger's algorithms as users call them, and their result.

use super::abramov_criterion::obstruction;
use super::term::{Constants, Reader};
use super::verify::{Quotients, symbols};
use super::zeilberger::{Relation, least_algebraic_relation, least_relation};
use crate::context::{Context, Error, Result, parallel_map, trace};
use crate::expr::{Expr, Head, Syntax, Variables};
use crate::poly::MPoly;
use crate::ratfun::Factored;
use crate::reconstruct::Product;

/// From this many terms in all, the coefficients are factored on threads.
const PARALLEL_FACTORING_TERMS: usize = 100;

/// How an answer was checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// It is proved.
    Exact,
    /// It passed random trials that a false answer passes with a chance of at most `2^-100`.
    Probabilistic,
    /// It is proved, with a step that rests on a named classical theorem.
    Table,
}

impl Proof {
    /// The name in the batch protocol.
    pub fn name(self) -> &'static str {
        ["exact", "probabilistic", "table"][self as usize]
    }
}

/// Options of [`zeilberger`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ZeilbergerOptions {
    /// Whether to find the certificate, which is the default. It is far larger than the telescoper, but without it
    /// the check is [`Proof::Probabilistic`].
    pub certificate: bool,
    /// Looks no further than this order, which makes it the parameterised Gosper algorithm.
    pub max_order: Option<usize>,
}

impl Default for ZeilbergerOptions {
    fn default() -> Self {
        Self { certificate: true, max_order: None }
    }
}

/// Polynomials `c_0, ..., c_r` with `sum of c_i * F(n+i, k) = G(n, k+1) - G(n, k)`, where `G` is the certificate
/// times `F`. They are coprime over Z, and `c_r` has a positive leading coefficient.
///
/// This is an identity between terms. A recurrence for their sum needs the boundary terms as well.
#[derive(Clone, Debug)]
pub struct Telescoper {
    names: Variables,
    indices: usize,
    relation: Relation,
}

/// An antidifference of a hypergeometric term, as a telescoper of order 0 with the coefficient 1; `None` proves that
/// for generic parameters there is no hypergeometric one.
pub fn gosper(context: &Context, term: &Expr, k: &str) -> Result<Option<Telescoper>> {
    context.run(|| telescope(term, k, None, ZeilbergerOptions { certificate: true, max_order: Some(0) }))
}

/// The telescoper of least order; `None` proves that for generic parameters there is none, or none within
/// `max_order`.
pub fn zeilberger(
    context: &Context,
    term: &Expr,
    k: &str,
    n: &str,
    options: &ZeilbergerOptions,
) -> Result<Option<Telescoper>> {
    context.run(|| telescope(term, k, Some(n), *options))
}

fn telescope(term: &Expr, k: &str, n: Option<&str>, options: ZeilbergerOptions) -> Result<Option<Telescoper>> {
    let (symbols, indices) = symbols(k, n, [term])?;
    let (term, constants) = Constants::collect(&symbols, |constants| Reader { constants, indices }.term(term))?;
    let names = &constants.variables;
    let quotients = Quotients::new(&term, indices, names)?;
    trace(1, || format!("shift quotient in {k}: {}", names.factored(&quotients.in_k)));
    if let Some((n, quotient)) = &quotients.in_n {
        trace(1, || format!("shift quotient in {}: {}", names.meanings()[*n], names.factored(quotient)));
    }
    constants.require_defined([&term.rational])?;
    let has_roots = quotients.variables().any(|v| constants.minimal_polynomial(v).is_some());
    let tower = if has_roots { constants.tower(quotients.variables().chain(term.rational.variables()))? } else { None };
    let is_zero = constants.vanishes(&term.rational)?;
    let mut relation = if is_zero {
        let certificate = options.certificate.then(|| Product { factors: Factored::zero(), cofactor: MPoly::one() });
        Some(Relation { coefficients: vec![MPoly::one()], certificate })
    } else if let Some(tower) = &tower {
        least_algebraic_relation(&term.rational, &quotients, options.max_order, tower)?
    } else if let Some((n, _)) = quotients.in_n
        && let Some(pole) = obstruction(&term.rational, &quotients.in_k, quotients.k, n)?
    {
        trace(1, || format!("the pole at {} cannot be removed, and is not integer-linear", names.poly(&pole)));
        None
    } else {
        least_relation(&quotients, options.max_order, options.certificate, names)?
    };
    match &relation {
        Some(Relation { coefficients, certificate: Some(certificate) }) if coefficients.len() == 1 => {
            constants.require_defined([&certificate.factors])?;
        }
        _ if is_zero => {}
        // That no order, or no lower one, will do holds only if the other constants behave as variables.
        _ => {
            constants.require_nonzero(term.rational.factors().map(|(factor, _)| factor))?;
            let is_root = |v: usize| tower.as_ref().is_some_and(|tower| tower.has_root(v));
            constants.require_independent(quotients.variables().filter(|&v| !is_root(v)))?;
        }
    }
    if let Some(relation) = relation.as_mut().filter(|_| !options.certificate) {
        relation.certificate = None;
    }
    Ok(relation.map(|relation| Telescoper { names: constants.variables, indices, relation }))
}

impl Telescoper {
    /// The order `r`.
    pub fn order(&self) -> usize {
        self.relation.coefficients.len() - 1
    }

    /// How the telescoper was checked.
    pub fn proof(&self) -> Proof {
        if self.relation.certificate.is_some() { Proof::Exact } else { Proof::Probabilistic }
    }

    /// `c_index`, factored.
    pub fn coefficient(&self, context: &Context, index: usize) -> Result<Expr> {
        let beyond = || Error::InvalidArgument(format!("the index {index} is above the order {}", self.order()));
        context.run(|| {
            Ok(self.names.readable(&Factored::one(), self.relation.coefficients.get(index).ok_or_else(beyond)?))
        })
    }

    /// `c_0, ..., c_r`, factored.
    pub fn coefficients(&self, context: &Context) -> Result<Vec<Expr>> {
        let coefficients = &self.relation.coefficients;
        let readable = |index: usize| self.names.readable(&Factored::one(), &coefficients[index]);
        context.run(|| match coefficients.iter().map(MPoly::len).sum() {
            ..PARALLEL_FACTORING_TERMS => Ok((0..coefficients.len()).map(readable).collect()),
            _ => Ok(parallel_map(coefficients.len(), readable)),
        })
    }

    /// The certificate, factored and in lowest terms, unless it was not asked for.
    pub fn certificate(&self, context: &Context) -> Result<Option<Expr>> {
        context.run(|| Ok(self.relation.certificate.as_ref().map(|r| self.names.readable(&r.factors, &r.cofactor))))
    }

    /// The identity as text, as in `F(n+1,k) - 2*F(n,k) = G(n,k+1) - G(n,k)`.
    pub fn to_text(&self, context: &Context, syntax: Syntax) -> Result<String> {
        let (n, k) = self.names.meanings()[..self.indices].split_at(self.indices - 1);
        context.run(|| match syntax {
            Syntax::Plain => Ok(equation(&self.coefficients(context)?, &k[0], n.first())),
            _ => Ok(identity(&self.coefficients(context)?, &k[0], n.first()).render(syntax)),
        })
    }
}

/// The identity with these coefficients.
fn identity(coefficients: &[Expr], k: &Expr, n: Option<&Expr>) -> Expr {
    let at = |name: &str, i: usize, j: usize| {
        let indices = n.map(|n| n.clone() + Expr::integer(i)).into_iter().chain([k.clone() + Expr::integer(j)]);
        Expr::node(Head::Apply(name.into()), indices.collect())
    };
    let terms = coefficients.iter().enumerate().rev().filter(|(_, c)| c.as_i64() != Some(0));
    let left = Expr::sum(terms.map(|(i, c)| c.clone() * at("F", i, 0)));
    Expr::relation(left, crate::expr::Relation::Equal, at("G", 0, 1) - at("G", 0, 0))
}

/// The text of the identity with these coefficients.
pub(crate) fn equation(coefficients: &[Expr], k: &Expr, n: Option<&Expr>) -> String {
    let at = |shift: usize| n.map_or(String::new(), |n| format!("{},", n.clone() + Expr::integer(shift)));
    let mut text = String::new();
    for (i, c) in coefficients.iter().enumerate().rev().filter(|(_, c)| c.as_i64() != Some(0)) {
        let product = Expr::node(Head::Mul, vec![c.clone(), Expr::symbol("F")]).to_string();
        let (sign, size) = product.strip_prefix('-').map_or((" + ", &*product), |size| (" - ", size));
        text += &format!("{}{size}({}{k})", if text.is_empty() { sign.trim_matches([' ', '+']) } else { sign }, at(i));
    }
    format!("{text} = G({0}{k}+1) - G({0}{k})", at(0))
}
