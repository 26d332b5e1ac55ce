//! Multiplying an expression out.

use super::{Frame, Polynomial, PolynomialMethod};
use crate::arith::{Integer, Rational};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Function, Head, Variables};
use crate::poly::{Domain, MPoly, PowMethod, QPoly, SparseMethod};

/// Multiplies out the sums, products and natural powers of an expression, over Q or modulo a prime. Any other part
/// without a rational value, such as `pi`, `sin(x)` or `2^n`, is left as it is and counts as a variable; only a
/// division by it is refused. A method for products is used for all of them, and likewise one for powers.
pub fn expand(context: &Context, expr: &Expr, modulus: Option<u64>, method: PolynomialMethod) -> Result<Expr> {
    context.run(|| Ok(expansion(expr, modulus, method)?.to_expr()))
}

/// As [`expand`]. The variables of the result need not be symbols, so it is fit only for printing.
pub(crate) fn expansion(expr: &Expr, modulus: Option<u64>, method: PolynomialMethod) -> Result<Polynomial> {
    let (products, powers) = method.select("an expansion", |method| match PowMethod::named(method) {
        Some(_) => Some((PolynomialMethod::Auto, method)),
        None => SparseMethod::named(method).map(|_| (method, PolynomialMethod::Auto)),
    })?;
    Reader { products, powers, accepts_functions: true }.read(expr, modulus)
}

/// As [`Polynomial::from_expr`].
pub(super) fn polynomial(expr: &Expr, modulus: Option<u64>) -> Result<Polynomial> {
    let auto = PolynomialMethod::Auto;
    Reader { products: auto, powers: auto, accepts_functions: false }.read(expr, modulus)
}

/// The value of an expression that must be a rational number.
pub(crate) fn number(expr: &Expr) -> Result<Rational> {
    value(expr)?.ok_or_else(|| Error::InvalidArgument(format!("{} is not a rational number", expr.quoted())))
}

fn value(expr: &Expr) -> Result<Option<Rational>> {
    expr.as_integer().map_or_else(|| expr.evaluate(&|_| None), |n| Ok(Some(n.clone().into())))
}

pub(super) fn not_a_polynomial(expr: &Expr) -> Error {
    Error::Unsupported(format!("{} is not a polynomial", expr.quoted()))
}

/// The exponent, if the expression is a power and that is an integer.
fn integer_exponent(expr: &Expr) -> Option<Integer> {
    let exponent = (*expr.head() == Head::Pow).then(|| value(&expr.arguments()[1]))?.ok()??;
    exponent.is_integer().then(|| exponent.to_integer())
}

struct Reader {
    products: PolynomialMethod,
    powers: PolynomialMethod,
    accepts_functions: bool,
}

impl Reader {
    fn read(&self, expr: &Expr, modulus: Option<u64>) -> Result<Polynomial> {
        let (domain, mut names) = (Domain::new(modulus)?, Variables::new(&[], [expr]));
        let natural_exponent = |expr: &Expr| integer_exponent(expr).filter(|exponent| !exponent.is_negative());
        let enter =
            |expr: &Expr, i| matches!(expr.head(), Head::Add | Head::Mul) || i == 0 && natural_exponent(expr).is_some();
        let value = expr.fold_where(enter, |expr, operands: Vec<QPoly>| match expr.head() {
            Head::Symbol(_) => Ok(MPoly::variable(names.number(expr)).into()),
            Head::Add => Ok(domain.sum(operands)),
            Head::Mul => domain.product(operands, self.products),
            Head::Pow if let Some(exponent) = natural_exponent(expr) => {
                domain.pow_with(&operands[0], Variables::exponent(&exponent)?.unsigned_abs(), self.powers)
            }
            _ => match value(expr)? {
                Some(number) => domain.constant(&number),
                None if self.counts_as_variable(expr) => Ok(MPoly::variable(names.number(expr)).into()),
                None => Err(not_a_polynomial(expr)),
            },
        })?;
        Ok(Frame { variables: names.meanings().to_vec(), modulus, domain }.export(value))
    }

    fn counts_as_variable(&self, expr: &Expr) -> bool {
        self.accepts_functions
            && match expr.head() {
                Head::Function(function) => *function != Function::Infinity,
                Head::Pow => integer_exponent(expr).is_none(),
                head => matches!(head, Head::Apply(_)),
            }
    }
}
