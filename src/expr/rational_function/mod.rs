//! Rational functions with named variables.

mod writing;

use std::fmt;

use super::{Expr, Variables};
use crate::context::{Context, Result};
use crate::ratfun::{Factored, RatFun};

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

    /// Reads the plain syntax.
    pub fn parse(context: &Context, text: &str) -> Result<Self> {
        Self::from_expr(context, &Expr::parse(context, text)?)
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
}

impl fmt::Display for RationalFunction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.to_expr().fmt(f)
    }
}
