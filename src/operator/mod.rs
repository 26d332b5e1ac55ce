//! Shift and differential operators with named variables.

mod notation;

use std::fmt;

pub(crate) use notation::{coefficients, combination, polynomial, read};

use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Syntax, Variables};
use crate::generating::holonomic;
use crate::ore::{self, Action};
use crate::ratfun::RatFun;
use crate::sum::sum_equation;

/// `c_0 + c_1 D + ... + c_r D^r`, where `D` is the shift or the derivative in one variable, and the coefficients are
/// rational in it and in any parameters. Operators that are combined must share the action and the variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operator {
    /// The variable, and then the parameters that occur, in alphabetical order.
    names: Variables,
    value: ore::Operator,
}

impl Operator {
    fn new(source: &Variables, value: &ore::Operator, variable: &Expr) -> Result<Self> {
        let used = value.coefficients().iter().flat_map(RatFun::variables).filter(|&v| v != 0);
        let parameters: Vec<&Expr> = used.map(|v| &source.meanings()[v]).collect();
        if parameters.contains(&variable) {
            return Err(Error::InvalidArgument(format!("{variable} is a parameter, so it cannot be the new variable")));
        }
        let names = Variables::with_main(variable.as_symbol().unwrap_or_default(), parameters)?;
        notation::require_free_variable(&names)?;
        let number = |(v, meaning): (usize, &Expr)| names.meanings().iter().position(|own| v > 0 && own == meaning);
        let numbers: Vec<usize> = source.meanings().iter().enumerate().map(|v| number(v).unwrap_or(0)).collect();
        let value =
            ore::Operator::new(value.action(), 0, value.coefficients().iter().map(|c| c.rename(|v| numbers[v])));
        Ok(Self { names, value })
    }

    /// The operator with the list of coefficients `[c0, ..., cr]`, or a polynomial in `S` for the shift or in `D` for
    /// the derivative, as in `(n+1)*S - 2`. A factor with the variable may not stand to the right of `S` or `D`.
    pub fn from_expr(context: &Context, expr: &Expr, variable: &str, action: Action) -> Result<Self> {
        context.run(|| {
            let mut names = Variables::with_main(variable, [expr])?;
            let value = read(&mut names, expr, action)?;
            Self::new(&names, &value, &names.meanings()[0])
        })
    }

    /// As [`Self::from_expr`], from text.
    pub fn parse(context: &Context, text: &str, variable: &str, action: Action) -> Result<Self> {
        Self::from_expr(context, &Expr::parse(context, text)?, variable, action)
    }

    /// What `D` does.
    pub fn action(&self) -> Action {
        self.value.action()
    }

    /// The name of the variable.
    pub fn variable(&self) -> &str {
        self.names.meanings()[0].as_symbol().unwrap_or_default()
    }

    /// The order `r`; `None` for the operator 0.
    pub fn order(&self) -> Option<usize> {
        self.value.coefficients().len().checked_sub(1)
    }

    /// `c_0, ..., c_r`, factored as far as that is quick; none for the operator 0.
    pub fn coefficients(&self, context: &Context) -> Result<Vec<Expr>> {
        context.run(|| coefficients(&self.names, &self.value))
    }

    /// The polynomial in `S` or `D` as text, with each coefficient on the left.
    pub fn to_text(&self, context: &Context, syntax: Syntax) -> Result<String> {
        context.run(|| Ok(self.render(syntax)))
    }

    fn render(&self, syntax: Syntax) -> String {
        let coefficients: Vec<Expr> = self.value.coefficients().iter().map(|c| self.names.ratfun(c)).collect();
        polynomial(&coefficients, self.action(), syntax)
    }

    fn with(&self, names: &Variables, value: &ore::Operator) -> Result<Self> {
        Self::new(names, value, &self.names.meanings()[0])
    }

    fn combine<const N: usize>(
        &self,
        context: &Context,
        other: &Self,
        work: fn(&ore::Operator, &ore::Operator) -> Result<[ore::Operator; N]>,
    ) -> Result<[Self; N]> {
        context.run(|| {
            if (self.action(), self.variable()) != (other.action(), other.variable()) {
                return Err(Error::InvalidArgument("the operators differ in their action or their variable".into()));
            }
            let all = self.names.meanings().iter().chain(other.names.meanings());
            let mut names = Variables::new(&[self.variable()], all);
            let [a, b] = [self, other].map(|own| {
                ore::Operator::new(
                    self.action(),
                    0,
                    own.value.coefficients().iter().map(|c| names.import(&own.names, c)),
                )
            });
            let results = work(&a, &b)?.iter().map(|value| self.with(&names, value)).collect::<Result<Vec<_>>>()?;
            Ok(results.try_into().expect("the count is the same"))
        })
    }

    /// The sum.
    pub fn add(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |a, b| Ok([a.add(b)])).map(|[sum]| sum)
    }

    /// The difference.
    pub fn sub(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |a, b| Ok([a.add(&b.scale(&RatFun::integer(-1)))])).map(|[difference]| difference)
    }

    /// The product, which applies `other` first.
    pub fn mul(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |a, b| Ok([a.mul(b)])).map(|[product]| product)
    }

    /// The `(q, r)` with `self = q * divisor + r`, where `r` is 0 or of lower order than the divisor.
    pub fn div_rem(&self, context: &Context, divisor: &Self) -> Result<(Self, Self)> {
        self.combine(context, divisor, |a, b| a.div_rem(b).map(Into::into)).map(|[q, r]| (q, r))
    }

    /// The [primitive](Self::primitive) greatest common right divisor, whose solutions are the common ones.
    pub fn gcrd(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |a, b| Ok([a.gcrd(b)?])).map(|[divisor]| divisor)
    }

    /// The [primitive](Self::primitive) least common left multiple, whose solutions are the sums of solutions.
    pub fn lclm(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |a, b| Ok([a.lclm(b)?])).map(|[multiple]| multiple)
    }

    /// The [primitive](Self::primitive) operator of least order for the products of solutions.
    pub fn symmetric_product(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, |a, b| Ok([a.symmetric_product(b)?])).map(|[product]| product)
    }

    /// The left multiple by a function whose coefficients are coprime polynomials, with a positive leading term.
    pub fn primitive(&self, context: &Context) -> Result<Self> {
        context.run(|| self.with(&self.names, &self.value.scale(&self.value.normaliser())))
    }

    /// The sum of `(-D)^i c_i` for the derivative. For the shift it is the sum of `S^(r-i) c_i`, which is `S^r` times
    /// the adjoint in `S^-1`.
    pub fn adjoint(&self, context: &Context) -> Result<Self> {
        context.run(|| self.with(&self.names, &self.value.adjoint()))
    }

    /// The operator for the partial sums `... + y(n-1) + y(n)` of the solutions, or for their antiderivatives.
    pub fn partial_sum(&self, context: &Context) -> Result<Self> {
        context.run(|| self.with(&self.names, &self.value.of_partial_sums()))
    }

    /// For a differential operator, the recurrence in `index` of the coefficients of its Laurent series solutions.
    pub fn to_recurrence(&self, context: &Context, index: &str) -> Result<Self> {
        context.run(|| match self.action() {
            Action::Derivative => Self::new(&self.names, &self.value.to_recurrence()?, &Expr::symbol(index)),
            Action::Shift => Err(Error::InvalidArgument("the operator is not a differential one".into())),
        })
    }

    /// For a shift operator that annihilates a sequence at all integers, the differential operator in `variable` of
    /// its generating function.
    pub fn to_differential(&self, context: &Context, variable: &str) -> Result<Self> {
        context.run(|| match self.action() {
            Action::Shift => Self::new(&self.names, &self.value.to_differential()?, &Expr::symbol(variable)),
            Action::Derivative => Err(Error::InvalidArgument("the operator is not one in the shift".into())),
        })
    }

    /// The operator applied to a function. A rational function gives one in lowest terms. The shifts of any other
    /// are written out. The derivative also takes hyperexponential functions, and holonomic ones whose own equation
    /// shows that the result is a multiple of them.
    pub fn apply(&self, context: &Context, function: &Expr) -> Result<Expr> {
        context.run(|| {
            let mut names = self.names.clone();
            match (names.read(function), self.action()) {
                (Ok(f), _) => names.readable_ratfun(&self.value.apply(&f)),
                (Err(Error::Unsupported(_)), Action::Shift) => {
                    let terms = coefficients(&names, &self.value)?.into_iter().enumerate().rev();
                    let term = |(i, c): (usize, Expr)| {
                        Ok(c * function
                            .substitute(self.variable(), &(names.meanings()[0].clone() + Expr::integer(i)))?)
                    };
                    terms.filter(|(_, c)| c.as_i64() != Some(0)).map(term).collect::<Result<Vec<_>>>().map(Expr::sum)
                }
                (Err(Error::Unsupported(_)), Action::Derivative) => {
                    let equation = holonomic::differential_equation(function, &mut names, &sum_equation)?;
                    match self.value.div_rem(&equation)?.1.coefficients() {
                        [] => Ok(Expr::integer(0)),
                        [factor] => Ok(names.readable_ratfun(factor)? * function.clone()),
                        _ => Err(Error::Unsupported(format!("the result needs derivatives of {}", function.quoted()))),
                    }
                }
                (Err(error), _) => Err(error),
            }
        })
    }
}

/// The polynomial in `S` or `D` with expanded coefficients, which [`Operator::parse`] reads.
impl fmt::Display for Operator {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.render(Syntax::Plain))
    }
}
