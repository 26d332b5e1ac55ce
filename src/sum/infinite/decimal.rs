//! Decimal digits of a sum, all of which are proved.

use super::super::answer::{Case, Sum, SumForm, SumOptions};
use super::super::conventions;
use super::super::problem::Problem;
use super::super::relations::decide;
use super::super::walk::Walk;
use super::nested::Unnested;
use super::run::{Run, unknown};
use crate::arith::ball::Complex;
use crate::context::{Context, Error, Limit, Result, check_limit};
use crate::expr::{Expr, Function, Head};

/// The precision is doubled this often before a value is given up, as one that is 0 must be.
const DOUBLINGS: u32 = 4;
const GUARD_BITS: u64 = 48;

/// The digits from enclosures of rising precision.
fn to_text(digits: u64, mut enclose: impl FnMut(u64) -> Result<Complex>) -> Result<String> {
    if digits == 0 {
        return Err(Error::InvalidArgument("the number of digits must be positive".into()));
    }
    check_limit(Limit::IntegerBits, digits.saturating_mul(4 << DOUBLINGS))?;
    let mut failure = Error::Unknown("the value is too near 0 for its digits to be known".into());
    for precision in (0..=DOUBLINGS).map(|doublings| (digits * 10 / 3 + GUARD_BITS) << doublings) {
        let value = match enclose(precision) {
            Err(error @ Error::Unknown(_)) => {
                failure = error;
                continue;
            }
            value => value?,
        };
        // A part is left out if it is not known to differ from 0, and is far below the last digit of the other.
        let parts = [(&value.re, &value.im), (&value.im, &value.re)].map(|(own, other)| {
            let is_negligible =
                !other.contains_zero() && own.magnitude() < other.magnitude() - (digits * 10 / 3) as i64 - 8;
            if own.contains_zero() && is_negligible { Some("0".into()) } else { own.to_decimal(digits) }
        });
        match parts {
            [Some(re), Some(im)] if im == "0" => return Ok(re),
            [Some(re), Some(im)] if re == "0" => return Ok(format!("{im}*sqrt(-1)")),
            [Some(re), Some(im)] => {
                return Ok(format!("{re}{}{im}*sqrt(-1)", if im.starts_with('-') { "" } else { "+" }));
            }
            _ => {}
        }
    }
    Err(failure)
}

fn require_number(expr: &Expr) -> Result<()> {
    expr.free_symbols()
        .first()
        .map_or(Ok(()), |name| Err(Error::InvalidArgument(format!("digits need a value for `{name}`"))))
}

/// By the terms, and a bound of the remainder.
pub(super) fn by_series(problem: &Problem, digits: u64) -> Result<String> {
    let problem = Problem::new(&Unnested::of(problem)?.whole, &problem.options)?;
    to_text(digits, |precision| {
        let parts = problem.with_workspace(|workspace| {
            let work = |walk: &mut Walk| {
                let mut run = Run::new(walk);
                run.precision = Some(precision);
                let value = run.whole(&problem.whole)?;
                if value.variables().any(|v| run.is_placeholder(v) && !run.enclosures.contains_key(&v)) {
                    return unknown("no bound of the remainder of the series is known");
                }
                Ok(run.ball(&value, precision)?)
            };
            workspace.explore(problem.domain.clone(), work, |_| true)
        })?;
        parts.into_iter().next().map_or_else(|| Err(Error::Internal("a sum has no region".into())), |part| part.1)
    })
}

impl Sum {
    /// The value to this many significant digits, within one unit of the last. No symbol may be left in it.
    pub fn to_decimal(&self, context: &Context, digits: u64) -> Result<String> {
        context.run(|| self.decimal(digits))
    }

    fn decimal(&self, digits: u64) -> Result<String> {
        let cases = match &self.form {
            SumForm::Closed(cases) => &cases[..],
            SumForm::Undefined(cause) => return Err(Error::Undefined(cause.clone())),
            SumForm::Divergent(cause) => return Err(Error::Undefined(format!("the sum diverges: {cause}"))),
            SumForm::Recurrence(_) => &[],
        };
        let applies = |case: &&Case| case.conditions.iter().all(|c| decide(c, &|_| None) == Some(true));
        let Some(case) = cases.first().filter(applies) else {
            require_number(&self.problem.whole)?;
            return by_series(&self.problem, digits);
        };
        require_number(&case.value)?;
        match to_text(digits, |precision| case.value.enclose(&|_| None, precision)) {
            Err(Error::Unknown(_)) if self.problem.is_infinite() && self.problem.whole.free_symbols().is_empty() => {
                by_series(&self.problem, digits)
            }
            text => text,
        }
    }
}

/// The value of an expression without symbols to this many significant digits, within one unit of the last. It may
/// hold finite and infinite sums, which need no closed forms.
pub fn decimal(context: &Context, expr: &Expr, digits: u64) -> Result<String> {
    context.run(|| {
        require_number(expr)?;
        let options = SumOptions::default();
        match conventions::evaluate(context.conventions(), expr, &options) {
            Err(Error::Unknown(_) | Error::Unsupported(_)) => {
                let own = conventions::identity(context.conventions(), expr, &options)?;
                // A ball shows that a denominator is not 0 where its constants have unknown relations.
                let has_sums = own.subexpressions().any(|part| *part.head() == Head::Function(Function::Sum));
                match Problem::new(&own, &options).and_then(|problem| by_series(&problem, digits)) {
                    Err(Error::Unknown(_)) if !has_sums => to_text(digits, |bits| own.enclose(&|_| None, bits)),
                    text => text,
                }
            }
            sum => sum?.decimal(digits),
        }
    })
}
