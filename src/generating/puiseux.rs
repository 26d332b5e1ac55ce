//! Series whose fractional powers and logarithms cancel, as in `cos(sqrt(x))` and `log(sin(x)) - log(x)`.
//!
//! The expression is expanded in a root of `x`, with `log(x)` as one more variable of the coefficients.

use super::constants::vanishes;
use super::expansion::{self, Expansion, Value, with_enough_terms};
use crate::arith::Rational;
use crate::context::{Error, Result, checkpoint};
use crate::expr::{Expr, Function, Head, Variables};
use crate::poly::Domain;
use crate::series::{Dense, Laurent};

/// The exponents may have a common denominator up to this.
const FINEST_ROOT: i64 = 360;
/// So many terms are tried first, since a part that does not cancel mostly shows in them.
const FIRST_TERMS: i64 = 4;

/// The variable that stands for the logarithm of the variable 0.
pub(super) fn logarithm(names: &mut Variables) -> usize {
    names.number(&Expr::call(Function::Log, [names.meanings()[0].clone()]))
}

/// As [`expansion::expand`], but the expression need be a Laurent series only as far as the error term.
pub(super) fn expand(expr: &Expr, names: &mut Variables, domain: Domain, precision: i64) -> Result<Laurent> {
    match expansion::expand(expr, names, domain, precision) {
        Err(Error::Unsupported(_)) => {
            if precision > 2 * FIRST_TERMS {
                cancelled(expr, names, FIRST_TERMS)?;
            }
            cancelled(expr, names, precision)?.reduce(domain)
        }
        found => found,
    }
}

/// The series in the first root of `x` that serves, with the coefficient of `x^precision`, and that root's degree.
fn ramified(expr: &Expr, names: &mut Variables, precision: i64) -> Result<(Laurent, i64)> {
    let mut root = 1i64;
    loop {
        let (mut needed, end) = (root, root.saturating_mul(precision).saturating_add(1));
        let found = with_enough_terms(end, &mut |length| {
            let mut expansion =
                Expansion { names, domain: Domain::Rationals, length, unknown: None, depth: 0, root: Some(root) };
            let series = expansion.series(expr);
            needed = expansion.root.unwrap_or(root);
            series.map(|series| (series.truncate(end), series.precision()))
        });
        if needed == root || needed > FINEST_ROOT {
            return Ok((found?, root));
        }
        root = needed;
    }
}

fn cancelled(expr: &Expr, names: &mut Variables, precision: i64) -> Result<Laurent> {
    let ((series, root), log) = (ramified(expr, names, precision)?, logarithm(names));
    let x = &names.meanings()[0];
    let refuse = |part: Expr| {
        Err(Error::Unsupported(format!("{} has no Laurent series in {x}: it has a term in {part}", expr.quoted())))
    };
    let mut coefficients = Vec::new();
    for power in series.order()..series.end() {
        checkpoint();
        // The error term does not absorb `x^precision * log(x)`, so that coefficient is looked at too.
        let coefficient = series.coefficient(power)?;
        if coefficient.contains(log) {
            return refuse(names.meanings()[log].clone());
        } else if power % root == 0 {
            coefficients.push(coefficient);
        } else if !vanishes(names, &coefficient)? {
            return refuse(x.clone().pow(Expr::rational(&Rational::new(power.into(), root.into()))));
        }
    }
    let start = (series.order() + root - 1).div_euclid(root);
    Ok(Laurent::new(start, Dense::new(Domain::Rationals, coefficients)?, precision))
}

impl Expansion<'_> {
    /// Whether the logarithm would enter anything but a polynomial. It is no constant, so `exp(log(x))` has another
    /// order than its coefficients show.
    pub(super) fn misuses_logarithm(&mut self, expr: &Expr, arguments: &[Value]) -> bool {
        let log = logarithm(self.names);
        let has_logarithm =
            |value: &Value| matches!(value, Value::Series(f) if f.parametric().iter().any(|c| c.contains(log)));
        match (expr.head(), arguments) {
            (Head::Add | Head::Mul, _) => false,
            (Head::Pow, [_, Value::Constant(e)]) if e.as_integer().is_some_and(|e| !e.is_negative()) => false,
            _ => arguments.iter().any(has_logarithm),
        }
    }
}
