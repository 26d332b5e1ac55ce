//! Laurent series in a named variable.

use std::collections::BTreeSet;
use std::fmt;

use super::constants::{reduce_square_roots, settled};
use super::expansion::{Expansion, Value, expand};
use super::roots;
use crate::context::{Context, Error, Limit, Result, check_limit};
use crate::expr::{Expr, Function, Head, Relation, Syntax, Variables};
use crate::poly::{Domain, Ring};
use crate::ratfun::RatFun;
use crate::series::{Dense, Laurent};

/// A formal Laurent series that is known up to an error term `O(x^precision)`.
///
/// Its coefficients lie in a prime field, or are rational functions over Q of parameters and of constants such as
/// `log(2)`. Every operation gives the precision that its operands justify, so no coefficient is ever a guess. One
/// that needs a term beyond the precision, as a division by `O(x^5)` does, fails with [`Error::Unknown`].
///
/// ```
/// use telesum::{Context, Series};
///
/// let context = Context::new();
/// let tree = Series::parse(&context, "x*exp(-x)", "x", 5, None)?.revert(&context)?;
/// assert_eq!(tree.to_string(), "x+x^2+3*x^3/2+8*x^4/3+O(x^5)");
/// # Ok::<(), telesum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// The variable of the series, and then in order those that its coefficients have.
    pub(super) names: Variables,
    pub(super) value: Laurent,
}

/// The precision, within the limit.
pub(super) fn checked_precision(precision: i64) -> Result<i64> {
    check_limit(Limit::SeriesLength, precision.max(0) as u64)?;
    Variables::exponent(&precision.into())
}

/// The value of an expression that is free of the variable 0.
pub(crate) fn read_constant(names: &mut Variables, expr: &Expr) -> Result<RatFun> {
    if let Some(value) = expr.as_integer() {
        return Ok(RatFun::integer(value.clone()));
    }
    if names.meanings()[0].as_symbol().is_some_and(|x| expr.free_symbols().contains(x)) {
        return Err(Error::InvalidArgument(format!("{} must be free of {}", expr.quoted(), names.meanings()[0])));
    }
    expand(expr, names, Domain::Rationals, 1)?.coefficient(0)
}

impl Series {
    /// The normal form, which has only the variables that occur.
    pub(super) fn new(names: &Variables, value: &Laurent) -> Result<Self> {
        let value = value.map_parametric(&mut |c| reduce_square_roots(names, c))?;
        let used: BTreeSet<usize> = value.parametric().iter().flat_map(RatFun::variables).collect();
        let mut own = Variables::default();
        let meanings: BTreeSet<&Expr> = used.into_iter().map(|v| &names.meanings()[v]).collect();
        names.meanings()[..1].iter().chain(meanings).for_each(|meaning| _ = own.number(meaning));
        Ok(Self { value: value.map_parametric(&mut |c| Ok(own.import(names, c)))?, names: own })
    }

    /// The variables of several series in one variable and over one field, and the series in them.
    pub(super) fn frame<const N: usize>(operands: [&Self; N]) -> Result<(Variables, [Laurent; N])> {
        let mut names = operands[0].names.clone();
        let mut values = operands.map(|operand| operand.value.clone());
        for (operand, value) in operands.iter().zip(&mut values).skip(1) {
            if (operand.variable(), operand.modulus()) != (operands[0].variable(), operands[0].modulus()) {
                let [a, b] = [operands[0], operand].map(|f| {
                    format!("in {} {}", f.variable(), f.modulus().map_or("over Q".into(), |p| format!("modulo {p}")))
                });
                return Err(Error::InvalidArgument(format!("a series {a} cannot be combined with one {b}")));
            }
            *value = value.map_parametric(&mut |c| Ok(names.import(&operand.names, c)))?;
        }
        Ok((names, values))
    }

    /// The series of an expression at `var = 0`, up to the error term `var^precision`, over Q or modulo a prime below
    /// `2^63`. Other symbols are generic parameters. A root or a logarithm is the branch for small positive `var`.
    /// Fractional powers of `var` and its logarithm must cancel, as far as the error term.
    pub fn from_expr(context: &Context, expr: &Expr, var: &str, precision: i64, modulus: Option<u64>) -> Result<Self> {
        context.run(|| {
            let mut names = Variables::with_main(var, [expr])?;
            let value = super::puiseux::expand(expr, &mut names, Domain::new(modulus)?, checked_precision(precision)?)?;
            Self::new(&names, &value)
        })
    }

    /// Reads the plain syntax, as [`Self::from_expr`] does.
    pub fn parse(context: &Context, text: &str, var: &str, precision: i64, modulus: Option<u64>) -> Result<Self> {
        Self::from_expr(context, &Expr::parse(context, text)?, var, precision, modulus)
    }

    /// The series with these coefficients from `var^start` on. Its error term follows the last of them.
    pub fn from_coefficients(
        context: &Context,
        var: &str,
        coefficients: &[Expr],
        start: i64,
        modulus: Option<u64>,
    ) -> Result<Self> {
        context.run(|| {
            let (mut names, length) = (Variables::with_main(var, [])?, checked_precision(coefficients.len() as i64)?);
            let values = coefficients.iter().map(|c| read_constant(&mut names, c)).collect::<Result<_>>()?;
            let start = Variables::exponent(&start.into())?;
            Self::new(&names, &Laurent::new(start, Dense::new(Domain::new(modulus)?, values)?, start + length))
        })
    }

    /// The series `unknown(var)` that solve an equation, or make an expression 0.
    ///
    /// Without `start`, the equation must be rational, and the result has every root whose coefficients lie in the
    /// field of the equation, the highest order first. With it, the equation may apply functions, and the result is
    /// the one root with that constant term, which must be a simple root at `var = 0`.
    pub fn roots(
        context: &Context,
        equation: &Expr,
        [var, unknown]: [&str; 2],
        start: Option<&Expr>,
        precision: i64,
        modulus: Option<u64>,
    ) -> Result<Vec<Self>> {
        context.run(|| {
            let equation = match (equation.head(), equation.arguments()) {
                (Head::Relation(Relation::Equal), [left, right]) => {
                    left.clone() - Expr::node(Head::Add, vec![right.clone()])
                }
                _ => equation.clone(),
            };
            let (mut names, domain) = (Variables::with_main(var, [])?, Domain::new(modulus)?);
            if names.number(&Expr::checked(Head::Symbol(unknown.into()), Vec::new())?) == 0 {
                return Err(Error::InvalidArgument("the unknown must differ from the variable".into()));
            }
            let precision = checked_precision(precision)?;
            let found = match start {
                Some(start) => vec![roots::implicit(&equation, unknown, &mut names, domain, start, precision)?],
                None => {
                    let function = names.read(&equation).map_err(|error| match error {
                        Error::Unsupported(reason) => {
                            Error::Unsupported(format!("{reason}, so the root's constant term must be given"))
                        }
                        error => error,
                    })?;
                    roots::polynomial_roots(function.numerator(), domain, precision)?
                }
            };
            found.iter().map(|root| Self::new(&names, root)).collect()
        })
    }

    /// The name of the variable.
    pub fn variable(&self) -> &str {
        self.names.meanings()[0].as_symbol().unwrap_or_default()
    }

    /// The prime, if the field is finite.
    pub fn modulus(&self) -> Option<u64> {
        Some(self.value.domain().characteristic()).filter(|&p| p > 0)
    }

    /// The power of the error term.
    pub fn precision(&self) -> i64 {
        self.value.precision()
    }

    /// The power of the first term that is not 0; the precision if no such term is known.
    pub fn order(&self, context: &Context) -> Result<i64> {
        context.run(|| Ok(settled(&self.names, &self.value)?.order()))
    }

    /// A power below which all coefficients are 0. It is the order, unless a relation among constants hides a 0.
    pub(crate) fn start(&self) -> i64 {
        self.value.order()
    }

    /// The coefficient of a power below the precision. Over a prime field it lies in `0..p`.
    pub fn coefficient(&self, context: &Context, power: i64) -> Result<Expr> {
        context.run(|| match self.value.coefficient(power) {
            Ok(value) => Ok(self.names.ratfun(&value)),
            Err(_) => Err(Error::Unknown(format!(
                "the coefficient of {x}^{power} lies beyond the error term O({x}^{})",
                self.precision(),
                x = self.variable()
            ))),
        })
    }

    /// The coefficients of a range of powers below the precision.
    pub fn coefficients(&self, context: &Context, powers: std::ops::Range<i64>) -> Result<Vec<Expr>> {
        context.run(|| {
            check_limit(Limit::SeriesLength, powers.end.saturating_sub(powers.start).max(0) as u64)?;
            powers.map(|power| self.coefficient(context, power)).collect()
        })
    }

    /// The coefficient of the power -1.
    pub fn residue(&self, context: &Context) -> Result<Expr> {
        self.coefficient(context, -1)
    }

    /// The sum of the known terms, the lowest power first.
    pub fn to_expr(&self, context: &Context) -> Result<Expr> {
        context.run(|| Ok(self.terms()))
    }

    fn power_of_variable(&self, power: i64) -> Expr {
        if power == 0 { Expr::integer(1) } else { self.names.meanings()[0].clone().pow(Expr::integer(power)) }
    }

    fn terms(&self) -> Expr {
        Expr::sum((self.value.order()..self.value.end()).filter_map(|power| {
            let coefficient = self.value.coefficient(power).ok().filter(|c| !c.is_zero())?;
            Some(self.names.multiple(&coefficient, self.power_of_variable(power)))
        }))
    }

    fn with_error_term(&self) -> Expr {
        self.terms() + Expr::node(Head::Apply("O".into()), vec![self.power_of_variable(self.precision())])
    }

    /// The known terms and the error term, as in `1+x+O(x^2)`.
    pub fn to_text(&self, context: &Context, syntax: Syntax) -> Result<String> {
        context.run(|| self.with_error_term().to_text(context, syntax))
    }

    /// Runs `work` on the series in common variables.
    pub(super) fn operate<const N: usize>(
        context: &Context,
        operands: [&Self; N],
        work: &dyn Fn(&mut Variables, [Laurent; N]) -> Result<Laurent>,
    ) -> Result<Self> {
        context.run(|| {
            let (mut names, values) = Self::frame(operands)?;
            let value = work(&mut names, values)?;
            Self::new(&names, &value)
        })
    }

    /// The series with an error term no smaller than this power.
    pub fn truncate(&self, context: &Context, precision: i64) -> Result<Self> {
        Self::operate(context, [self], &|_, [f]| Ok(f.truncate(precision)))
    }

    /// The known terms, taken as a polynomial, with any error term.
    pub(crate) fn padded(&self, precision: i64) -> Result<Self> {
        Self::new(&self.names, &self.value.with_precision(checked_precision(precision)?))
    }

    /// The product with a power of the variable.
    pub fn shift(&self, context: &Context, power: i64) -> Result<Self> {
        Self::operate(context, [self], &|_, [f]| Ok(f.shift(power)))
    }

    /// The product with an expression that is free of the variable.
    pub fn scale(&self, context: &Context, factor: &Expr) -> Result<Self> {
        Self::operate(context, [self], &|names, [f]| f.scale(&read_constant(names, factor)?))
    }

    /// The sum.
    pub fn add(&self, context: &Context, other: &Self) -> Result<Self> {
        Self::operate(context, [self, other], &|_, [f, g]| Ok(f.add(&g)))
    }

    /// The difference.
    pub fn sub(&self, context: &Context, other: &Self) -> Result<Self> {
        Self::operate(context, [self, other], &|_, [f, g]| Ok(f.sub(&g)))
    }

    /// The product.
    pub fn mul(&self, context: &Context, other: &Self) -> Result<Self> {
        Self::operate(context, [self, other], &|_, [f, g]| Ok(f.mul(&g)))
    }

    /// The quotient.
    pub fn div(&self, context: &Context, divisor: &Self) -> Result<Self> {
        Self::operate(context, [self, divisor], &|names, [f, g]| f.div(&settled(names, &g)?))
    }

    /// The reciprocal.
    pub fn inverse(&self, context: &Context) -> Result<Self> {
        Self::operate(context, [self], &|names, [f]| settled(names, &f)?.inverse())
    }

    /// Runs a step of an expansion on the series. `call` builds that step for messages.
    fn evaluate(
        &self,
        context: &Context,
        call: &dyn Fn(Expr) -> Expr,
        step: &dyn Fn(&mut Expansion, Value, &Expr) -> Result<Value>,
    ) -> Result<Self> {
        Self::operate(context, [self], &|names, [f]| {
            let length = f.length().max(f.precision().max(1) as usize);
            let first = Self { names: names.clone(), value: f.truncate(f.order() + 2) };
            let mut expansion = Expansion { names, domain: f.domain(), length, unknown: None, depth: 0, root: None };
            let value = step(&mut expansion, Value::Series(f), &call(first.with_error_term()))?;
            expansion.widen(value)
        })
    }

    /// The power with an integer, fractional or symbolic exponent, whose product with the order must be an integer.
    pub fn pow(&self, context: &Context, exponent: &Expr) -> Result<Self> {
        self.evaluate(context, &|f| f.pow(exponent.clone()), &|expansion, f, call| {
            let exponent = Value::Constant(read_constant(expansion.names, exponent)?);
            expansion.power(&f, &exponent, call)
        })
    }

    /// A function of one argument at the series: `exp`, `log`, `sqrt`, `gamma`, `factorial`, or a circular or
    /// hyperbolic function or its inverse.
    pub fn apply(&self, context: &Context, function: Function) -> Result<Self> {
        if !function.arity().contains(&1) {
            return Err(Error::InvalidArgument(format!("{} is no function of one argument", function.name())));
        }
        self.evaluate(context, &|f| Expr::call(function, [f]), &|expansion, f, call| {
            expansion.call(function, &[f], call)
        })
    }

    /// The derivative.
    pub fn derivative(&self, context: &Context) -> Result<Self> {
        Self::operate(context, [self], &|_, [f]| Ok(f.derivative()))
    }

    /// The antiderivative without a constant term; undefined unless the residue is 0. Modulo `p` it has no power of
    /// `var^p`, and is undefined if it would need one.
    pub fn integral(&self, context: &Context) -> Result<Self> {
        Self::operate(context, [self], &|names, [f]| match f.coefficient(-1)? {
            residue if super::constants::vanishes(names, &residue)? => {
                f.sub(&Laurent::monomial(f.domain(), &residue, -1, (f.precision() + 1) as usize)?).integral()
            }
            _ => f.integral(),
        })
    }

    /// The series at an inner one of positive order.
    pub fn compose(&self, context: &Context, inner: &Self) -> Result<Self> {
        Self::operate(context, [self, inner], &|names, [f, g]| {
            f.compose(&if f.order() < 0 || g.order() < 1 || f.order() > 2 { settled(names, &g)? } else { g })
        })
    }

    /// The compositional inverse of a series of order 1.
    pub fn revert(&self, context: &Context) -> Result<Self> {
        Self::operate(context, [self], &|names, [f]| settled(names, &f)?.revert())
    }

    /// Lagrange inversion: the series whose coefficients `a_m` make this one the sum of `a_m * base^m`, for a base of
    /// order 1. With the base `x/phi(x)` it is this series at the root `w` of `w = x*phi(w)`.
    pub fn in_powers_of(&self, context: &Context, base: &Self) -> Result<Self> {
        context.run(|| self.compose(context, &base.revert(context)?))
    }
}

/// The plain syntax, with the error term.
impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.with_error_term().fmt(f)
    }
}
