//! Polynomials with named variables: the type, its constructors and its accessors.

mod arithmetic;
mod divisors;
mod interpolation;
mod reading;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;

pub use divisors::Factorization;
pub use reading::expand;
pub(crate) use reading::{expansion, number};

use super::{Expr, Head, RationalFunction, Variables};
use crate::arith::{Rational, Zp};
use crate::context::{Context, Error, Limit, Result, check_limit};
pub use crate::poly::PolynomialMethod;
use crate::poly::{Domain, MPoly, QPoly};
use crate::ratfun::RatFun;

/// A sparse polynomial in named variables, over Q or a prime field. Integer coefficients cost nothing extra, and
/// operations change to a dense form where that is faster.
///
/// It has only the variables that occur, in alphabetical order, and its terms descend in lexicographic order. Over a
/// prime field the coefficients lie in `0..p`. So equal polynomials compare and print equal.
///
/// ```
/// use telesum::{Context, Polynomial};
///
/// let context = Context::new();
/// let found = Polynomial::parse(&context, "(x^2-y^2)/2", None)?.factor(&context)?;
/// assert_eq!(found.to_expr().to_string(), "(x-y)*(x+y)/2");
/// # Ok::<(), telesum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    variables: Vec<Expr>,
    value: QPoly,
    modulus: Option<u64>,
}

/// The numbered variables and the field in which one operation runs.
struct Frame {
    variables: Vec<Expr>,
    modulus: Option<u64>,
    domain: Domain,
}

fn symbol(name: &str) -> Result<Expr> {
    Expr::checked(Head::Symbol(name.into()), Vec::new())
}

impl Frame {
    /// Checks that the modulus is a prime.
    fn new(variables: Vec<Expr>, modulus: Option<u64>) -> Result<Self> {
        Ok(Self { variables, modulus, domain: Domain::new(modulus)? })
    }

    /// The frame of polynomials over one field, with `main`, if it is given, as the variable 0.
    fn of(operands: &[&Polynomial], main: Option<&str>) -> Result<Self> {
        let modulus = operands[0].modulus;
        if let Some(other) = operands.iter().find(|f| f.modulus != modulus) {
            let [a, b] = [modulus, other.modulus].map(|p| p.map_or("over Q".into(), |p| format!("modulo {p}")));
            return Err(Error::InvalidArgument(format!("a polynomial {a} cannot be combined with one {b}")));
        }
        let main = main.map(symbol).transpose()?;
        let others: BTreeSet<&Expr> = operands.iter().flat_map(|f| &f.variables).collect();
        let variables = main.iter().chain(others.into_iter().filter(|&v| Some(v) != main.as_ref())).cloned().collect();
        Ok(Self { variables, modulus, domain: modulus.map_or(Domain::Rationals, |p| Domain::Prime(Zp::new(p))) })
    }

    /// Fails if there are several variables.
    fn require_one_variable(&self, work: &str) -> Result<()> {
        match &self.variables[..] {
            [x, y, ..] => Err(Error::Unsupported(format!("{work} needs one variable, but {x} and {y} occur"))),
            _ => Ok(()),
        }
    }

    /// The number of a variable, if it is in the frame.
    fn find(&self, variable: &Expr) -> Option<usize> {
        self.variables.iter().position(|own| own == variable)
    }

    /// One of the frame's polynomials in its numbering.
    fn import<'a>(&self, f: &'a Polynomial) -> Cow<'a, QPoly> {
        if self.variables.starts_with(&f.variables) {
            return Cow::Borrowed(&f.value);
        }
        let numbers: Vec<usize> = f.variables.iter().filter_map(|variable| self.find(variable)).collect();
        Cow::Owned(f.value.map_linear(|f| f.rename(|v| numbers[v])))
    }

    /// The normal form of a result.
    fn export(&self, mut value: QPoly) -> Polynomial {
        let mut used: Vec<usize> = value.numerator().variables().collect();
        used.sort_by_key(|&v| &self.variables[v]);
        if !used.iter().copied().eq(0..used.len()) {
            let mut places = vec![0; self.variables.len()];
            used.iter().enumerate().for_each(|(place, &v)| places[v] = place);
            value = value.map_linear(|f| f.rename(|v| places[v]));
        }
        let variables = used.into_iter().map(|v| self.variables[v].clone()).collect();
        Polynomial { variables, value, modulus: self.modulus }
    }

    /// The normal form of the image of a polynomial over Q.
    fn export_image(&self, value: QPoly) -> Result<Polynomial> {
        Ok(self.export(self.domain.image(value)?))
    }
}

impl Polynomial {
    /// The polynomial that an expression denotes, over Q or modulo a prime below `2^63`. The expression may divide by
    /// numbers only, and may apply functions only where their values are rational.
    pub fn from_expr(context: &Context, expr: &Expr, modulus: Option<u64>) -> Result<Self> {
        context.run(|| reading::polynomial(expr, modulus))
    }

    /// As [`Self::from_expr`], from text in any syntax.
    pub fn parse(context: &Context, text: &str, modulus: Option<u64>) -> Result<Self> {
        Self::from_expr(context, &Expr::parse(context, text)?, modulus)
    }

    /// The polynomial in one variable with these coefficients, from the constant one up.
    pub fn from_coefficients(
        context: &Context,
        var: &str,
        coefficients: &[Rational],
        modulus: Option<u64>,
    ) -> Result<Self> {
        context.run(|| check_limit(Limit::Degree, coefficients.len().saturating_sub(1) as u64))?;
        let terms: Vec<_> = (0..).zip(coefficients).map(|(power, c)| (vec![power], c.clone())).collect();
        Self::from_terms(context, &[var], &terms, modulus)
    }

    /// The sum of terms in any order, each with an exponent for every one of these distinct variables.
    pub fn from_terms(
        context: &Context,
        variables: &[&str],
        terms: &[(Vec<u32>, Rational)],
        modulus: Option<u64>,
    ) -> Result<Self> {
        context.run(|| {
            let frame = Frame::new(distinct_symbols(variables.iter().copied())?, modulus)?;
            check_limit(Limit::Terms, terms.len() as u64)?;
            for (exponents, _) in terms {
                if exponents.len() != variables.len() {
                    let message = format!("a term has {} exponents for {} variables", exponents.len(), variables.len());
                    return Err(Error::InvalidArgument(message));
                }
                check_limit(Limit::Exponent, exponents.iter().copied().max().unwrap_or(0).into())?;
            }
            frame.export_image(QPoly::from_terms(terms))
        })
    }

    /// The polynomial over Q that a rational function with a constant denominator is.
    pub fn from_rational_function(context: &Context, function: &RationalFunction) -> Result<Self> {
        context.run(|| {
            let mut names = Variables::default();
            let value = function.value_in(&mut names);
            let denominator = value.denominator().as_constant();
            let value = denominator.and_then(|d| QPoly::new(value.numerator().clone(), d.clone()));
            let value = value.ok_or_else(|| reading::not_a_polynomial(&function.to_expr()))?;
            Ok(Frame::new(names.meanings().to_vec(), None)?.export(value))
        })
    }

    /// The polynomial with these coefficients over another field: reduced modulo a prime, or with its residues read
    /// as integers.
    pub fn with_modulus(&self, context: &Context, modulus: Option<u64>) -> Result<Self> {
        context.run(|| Frame::new(self.variables.clone(), modulus)?.export_image(self.value.clone()))
    }

    /// The symbols that occur, in alphabetical order.
    pub fn variables(&self) -> &[Expr] {
        &self.variables
    }

    /// The characteristic of the prime field; none over Q.
    pub fn modulus(&self) -> Option<u64> {
        self.modulus
    }

    /// Whether it is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.value.numerator().is_zero()
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<Rational> {
        self.value.as_constant()
    }

    /// The degree in a variable; none for the zero polynomial.
    pub fn degree(&self, var: &str) -> Option<u32> {
        let variable = self.variables.iter().position(|own| own.as_symbol() == Some(var));
        (!self.is_zero()).then(|| variable.map_or(0, |v| self.value.numerator().degree(v)))
    }

    /// The greatest sum of a term's exponents; none for the zero polynomial.
    pub fn total_degree(&self) -> Option<u64> {
        (!self.is_zero()).then(|| self.value.numerator().total_degree())
    }

    /// The number of terms, none of which is zero.
    pub fn term_count(&self) -> usize {
        self.value.numerator().len()
    }

    /// The exponents of [`Self::variables`] and the coefficient of a term. The leading term has the index 0.
    pub fn term(&self, index: usize) -> Option<(&[u32], Rational)> {
        let numerator = self.value.numerator();
        let coefficient = numerator.coefficients().get(index)?;
        Some((numerator.monomial(index), Rational::new(coefficient.clone(), self.value.denominator().clone())))
    }

    /// Every [`Self::term`], the leading one first.
    pub fn terms(&self) -> impl Iterator<Item = (&[u32], Rational)> {
        (0..self.term_count()).filter_map(|index| self.term(index))
    }

    /// The coefficient of `var^power`, a polynomial in the other variables.
    pub fn coefficient(&self, context: &Context, var: &str, power: u32) -> Result<Self> {
        self.map_in(context, var, |_, f, v| Ok(f.map_linear(|f| f.coefficient_of(v, power))))
    }

    /// The coefficients of a polynomial in at most one variable, from the constant one up; none for zero.
    pub fn coefficients(&self, context: &Context) -> Result<Vec<Rational>> {
        context.run(|| {
            Frame::of(&[self], None)?.require_one_variable("a list of coefficients")?;
            let numerators = self.value.numerator().dense_image(0, &[]).into_coefficients().into_iter();
            Ok(numerators.map(|c| Rational::new(c, self.value.denominator().clone())).collect())
        })
    }

    fn names(&self) -> Variables {
        let mut names = Variables::default();
        self.variables.iter().for_each(|variable| _ = names.number(variable));
        names
    }

    fn fraction(&self) -> RatFun {
        RatFun::from_coprime(self.value.numerator().clone(), MPoly::constant(self.value.denominator().clone()))
    }

    /// The sum of the terms, the leading one first.
    pub fn to_expr(&self) -> Expr {
        match self.value.denominator().is_one() {
            true => self.names().poly(self.value.numerator()),
            false => self.names().expanded(&self.fraction()),
        }
    }

    /// A polynomial over Q as a rational function.
    pub fn to_rational_function(&self, context: &Context) -> Result<RationalFunction> {
        context.run(|| match self.modulus {
            Some(p) => Err(Error::Unsupported(format!("a polynomial modulo {p} is no rational function over Q"))),
            None => Ok(RationalFunction::new(&self.names(), &self.fraction())),
        })
    }

    /// Applies `map` to the polynomial and the number of a variable, which need not occur.
    fn map_in(
        &self,
        context: &Context,
        var: &str,
        map: impl FnOnce(&Domain, &QPoly, usize) -> Result<QPoly>,
    ) -> Result<Self> {
        context.run(|| {
            let frame = Frame::of(&[self], None)?;
            let variable = frame.find(&symbol(var)?).unwrap_or(frame.variables.len());
            Ok(frame.export(map(&frame.domain, &self.value, variable)?))
        })
    }
}

fn distinct_symbols<'a>(names: impl Iterator<Item = &'a str>) -> Result<Vec<Expr>> {
    let mut seen = BTreeSet::new();
    let fresh = |name| match seen.insert(name) {
        true => symbol(name),
        false => Err(Error::InvalidArgument(format!("the variable {name} is given twice"))),
    };
    names.map(fresh).collect()
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.to_expr().fmt(f)
    }
}
