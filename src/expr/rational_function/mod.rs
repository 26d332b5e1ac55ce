//! Rational functions with named variables.

mod fractions;
mod reading;
mod shifts;
mod writing;

use std::fmt;

pub use fractions::{Fraction, FractionExpansion};
pub use shifts::{GosperPetkovsekForm, ShiftClass, ShiftMethod};

use super::{Expr, Variables};
use crate::arith::Integer;
use crate::context::{Context, Error, Result};
use crate::poly::Poly;
use crate::ratfun::{Factored, RatFun, RatFuns};

/// A quotient of coprime polynomials over Z in named variables. The variables are ordered alphabetically, and the
/// denominator has a positive leading coefficient, so equal functions compare and print equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalFunction {
    variables: Variables,
    value: RatFun,
}

impl RationalFunction {
    /// The normal form, which has only the variables that occur.
    pub(crate) fn new(variables: &Variables, value: &RatFun) -> Self {
        let mut used: Vec<&Expr> = value.variables().map(|v| &variables.meanings()[v]).collect();
        used.sort();
        let mut own = Variables::default();
        used.into_iter().for_each(|meaning| _ = own.number(meaning));
        Self { value: own.import(variables, value), variables: own }
    }

    /// The function in the given variables, to which its own are added if they are missing.
    pub(crate) fn value_in(&self, variables: &mut Variables) -> RatFun {
        variables.import(&self.variables, &self.value)
    }

    /// The function that an expression in integers, symbols and integer powers denotes.
    pub fn from_expr(context: &Context, expr: &Expr) -> Result<Self> {
        context.run(|| {
            let mut variables = Variables::new(&[], [expr]);
            let value = variables.read(expr)?;
            Ok(Self::new(&variables, &value))
        })
    }

    /// As [`Self::from_expr`], from text in any syntax.
    pub fn parse(context: &Context, text: &str) -> Result<Self> {
        Self::from_expr(context, &Expr::parse(context, text)?)
    }

    /// The quotient of two polynomials in a variable, given by their coefficients from the constant one up. These may
    /// be rational functions of other symbols.
    pub fn from_coefficients(context: &Context, var: &str, numerator: &[Expr], denominator: &[Expr]) -> Result<Self> {
        context.run(|| {
            let mut variables = Variables::with_main(var, numerator.iter().chain(denominator))?;
            let mut coefficient = |c: &Expr| match variables.read(c)? {
                value if value.contains(0) => {
                    Err(Error::InvalidArgument(format!("the coefficient {} contains {var}", c.quoted())))
                }
                value => Ok(value),
            };
            let [top, bottom] = [numerator, denominator].map(|coefficients| -> Result<RatFun> {
                let coefficients = coefficients.iter().map(&mut coefficient).collect::<Result<_>>()?;
                Ok(RatFun::from_univariate(0, &Poly::new(coefficients, &RatFuns)))
            });
            Ok(Self::new(&variables, &top?.div(&bottom?)?))
        })
    }

    /// Runs `work` on the function with `var` as the variable 0.
    fn in_variable<T>(
        &self,
        context: &Context,
        var: &str,
        work: impl FnOnce(&mut Variables, RatFun) -> Result<T>,
    ) -> Result<T> {
        context.run(|| {
            let mut variables = Variables::with_main(var, [])?;
            let value = self.value_in(&mut variables);
            work(&mut variables, value)
        })
    }

    fn not_a_polynomial(&self, var: &str) -> Error {
        Error::InvalidArgument(format!("{} is not a polynomial in {var}", self.to_expr().quoted()))
    }

    /// The symbols that occur, in alphabetical order.
    pub fn variables(&self) -> &[Expr] {
        self.variables.meanings()
    }

    /// The numerator, a polynomial over Z.
    pub fn numerator(&self) -> Self {
        Self::new(&self.variables, &self.value.numerator().clone().into())
    }

    /// The denominator, a polynomial over Z with a positive leading coefficient.
    pub fn denominator(&self) -> Self {
        Self::new(&self.variables, &self.value.denominator().clone().into())
    }

    /// The numerator's degree in a variable less the denominator's; undefined for zero.
    pub fn degree(&self, context: &Context, var: &str) -> Result<i64> {
        self.in_variable(context, var, |_, f| match f.is_zero() {
            true => Err(Error::Undefined("zero has no degree".into())),
            false => Ok(i64::from(f.numerator().degree(0)) - i64::from(f.denominator().degree(0))),
        })
    }

    /// The coefficient of `var^power`, if the denominator is free of the variable.
    pub fn coefficient(&self, context: &Context, var: &str, power: u32) -> Result<Self> {
        self.in_variable(context, var, |names, f| match f.denominator().contains(0) {
            true => Err(self.not_a_polynomial(var)),
            false => Ok(Self::new(names, &RatFun::new(&f.numerator().coefficient_of(0, power), f.denominator())?)),
        })
    }

    /// The numerator over the denominator, both multiplied out.
    pub fn to_expr(&self) -> Expr {
        self.variables.ratfun(&self.value)
    }

    /// The function as a number times powers of irreducible polynomials.
    pub fn to_factored_expr(&self, context: &Context) -> Result<Expr> {
        context.run(|| Ok(self.variables.factored(&Factored::from(&self.value))))
    }

    fn combine(
        &self,
        context: &Context,
        other: &Self,
        operation: fn(&RatFun, &RatFun) -> Result<RatFun>,
    ) -> Result<Self> {
        context.run(|| {
            let mut variables = self.variables.clone();
            let value = operation(&self.value, &other.value_in(&mut variables))?;
            Ok(Self::new(&variables, &value))
        })
    }

    /// The sum.
    pub fn add(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |a, b| Ok(a + b))
    }

    /// The difference.
    pub fn sub(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |a, b| Ok(a - b))
    }

    /// The product.
    pub fn mul(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |a, b| Ok(a * b))
    }

    /// The quotient; undefined if the divisor is zero.
    pub fn div(&self, context: &Context, divisor: &Self) -> Result<Self> {
        self.combine(context, divisor, RatFun::div)
    }

    /// The power; `0^0` is 1.
    pub fn pow(&self, context: &Context, exponent: i64) -> Result<Self> {
        context.run(|| Ok(Self::new(&self.variables, &self.value.pow(Variables::exponent(&exponent.into())?)?)))
    }

    /// The function at `var + by`.
    pub fn shift(&self, context: &Context, var: &str, by: &Integer) -> Result<Self> {
        self.in_variable(context, var, |names, f| Ok(Self::new(names, &f.shift(0, by))))
    }

    /// The function with `inner` in place of the variable; undefined at a pole.
    pub fn compose(&self, context: &Context, var: &str, inner: &Self) -> Result<Self> {
        self.in_variable(context, var, |names, f| {
            let image = f.substitute(0, &inner.value_in(names))?;
            Ok(Self::new(names, &image))
        })
    }

    /// The derivative in a variable.
    pub fn derivative(&self, context: &Context, var: &str) -> Result<Self> {
        self.in_variable(context, var, |names, f| Ok(Self::new(names, &f.derivative(0))))
    }
}

impl fmt::Display for RationalFunction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.to_expr().fmt(f)
    }
}
