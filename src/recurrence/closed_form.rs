//! The formula for one solution of a recurrence.

use super::dalembertian::nested_sums;
use super::equation::N;
use super::formula::Printer;
use super::interlacing::{Classes, interlaced, without_roots};
use super::problem::Problem;
use super::product_term::ProductTerm;
use super::sequence::Sequence;
use crate::context::{Error, Result, checkpoint, trace};
use crate::expr::{Expr, Function, Head};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// What is known of a sequence, for generic parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ClosedForm {
    /// For `n >= from`, the value is `classes[n mod classes.len()]`. No `sum` is left, but there may be Fibonacci and
    /// harmonic numbers, square roots, a `rootsum`, or a `product` of polynomials that have no linear factor.
    Found {
        from: i64,
        classes: Vec<Expr>,
    },
    /// The value at every index from the start, in nested indefinite sums. It is [`Self::NotHypergeometric`] as well.
    Nested(Expr),
    /// Proved: for large `n` the sequence is no linear combination of hypergeometric terms.
    NotHypergeometric,
    Unknown,
}

/// The closed form of the solution of `sum of c_i * y(n+i) = rhs` with the values `y(start), ..., y(start + r - 1)`.
/// The recurrence must hold with `c_r != 0` for all `n >= start`.
pub(crate) fn closed_form(
    coefficients: &[Expr],
    rhs: &Expr,
    n: &str,
    start: i64,
    values: &[Expr],
) -> Result<ClosedForm> {
    if coefficients.len() != values.len() + 1 {
        return Err(Error::InvalidArgument("a recurrence needs as many initial values as its order".into()));
    }
    let solved = Problem::new(coefficients, rhs, n, start, values)
        .and_then(|(mut problem, mut values)| solve(&mut problem, start, start, &mut values));
    Ok(match solved {
        Err(Error::Unknown(_) | Error::Unsupported(_)) => ClosedForm::Unknown,
        Err(error) => return Err(error),
        Ok(Solved { formula: Some(formula), .. }) if !formula.has_sums() => {
            ClosedForm::Found { from: formula.from, classes: formula.classes }
        }
        Ok(Solved { not_hypergeometric: false, .. }) => ClosedForm::Unknown,
        Ok(Solved { formula: Some(mut formula), .. }) if formula.from == start => {
            ClosedForm::Nested(formula.classes.remove(0))
        }
        Ok(_) => ClosedForm::NotHypergeometric,
    })
}

/// For `n >= from`, the value is `classes[n mod classes.len()]`.
pub(super) struct Formula {
    pub(super) from: i64,
    pub(super) classes: Vec<Expr>,
}

impl Formula {
    pub(super) fn has_sums(&self) -> bool {
        self.classes.iter().flat_map(Expr::subexpressions).any(|part| *part.head() == Head::Function(Function::Sum))
    }
}

/// Without a formula, the sequence is proved not to be hypergeometric.
pub(super) struct Solved {
    pub(super) formula: Option<Formula>,
    pub(super) not_hypergeometric: bool,
}

/// Solves a recurrence that holds with `c_r != 0` from `regular` on. The values run from `start` to at least
/// `regular + r - 1`, and are lengthened past the index from which the formula holds.
pub(super) fn solve(problem: &mut Problem, start: i64, regular: i64, values: &mut Vec<RatFun>) -> Result<Solved> {
    problem.require_regular(problem.leading(), regular)?;
    let mut later = values.split_off((regular - start) as usize);
    let sequence = problem.sequence(regular, &mut later)?;
    values.append(&mut later);

    let families = sequence.families()?;
    let (mut formula, proof) = match sequence.terms(&families)? {
        Some(terms) => (Some(by_classes(problem, &without_roots(terms)?)?), None),
        None => (None, Some(require_generic(problem, &sequence))),
    };
    if formula.is_none() {
        trace(1, || "the sequence is no sum of hypergeometric terms".into());
        if let Some(classes) = interlaced(&sequence)? {
            formula = Some(by_classes(problem, &classes)?);
        } else if let Some(chains) = nested_sums(&sequence, families)? {
            chains.iter().flatten().try_for_each(|term| require_defined(problem, term))?;
            let text = Printer { constants: &mut problem.constants, index: RatFun::variable(N) }.chains(&chains)?;
            formula = chains.first().map(|chain| Formula { from: chain[0].anchor, classes: vec![text] });
        }
    }
    match &mut formula {
        Some(formula) => widen(problem, formula, start, values)?,
        None => proof.clone().transpose().map(drop)?,
    }
    Ok(Solved { formula, not_hypergeometric: matches!(proof, Some(Ok(()))) })
}

/// That there is no solution of some kind holds only if the constants behave as variables.
fn require_generic(problem: &Problem, sequence: &Sequence) -> Result<()> {
    let sides = sequence.sides.iter().flat_map(|side| side.rational.variables().chain(side.kernel.variables()));
    let values = sequence.values.iter().flat_map(RatFun::variables);
    problem
        .constants
        .require_independent(sequence.coefficients.iter().flat_map(MPoly::variables).chain(sides).chain(values))
}

/// An identity in the variables stays true for the constants unless it divides by zero.
fn require_defined(problem: &Problem, term: &ProductTerm) -> Result<()> {
    let leading = term.field.minimal().coefficient_of(term.field.generator(), term.field.degree() as u32);
    let mut polys = term.kernel.factors().map(|(factor, _)| factor).chain([term.rational.denominator(), &leading]);
    polys.try_for_each(|poly| problem.require_regular(poly, term.anchor))
}

fn by_classes(problem: &mut Problem, classes: &Classes) -> Result<Formula> {
    let (period, mut formula) = (classes.len() as i64, Formula { from: i64::MIN, classes: Vec::new() });
    for (terms, residue) in classes.iter().zip(0..) {
        for term in terms {
            require_defined(problem, term)?;
            formula.from = formula.from.max(period * (term.anchor - 1) + residue + 1);
        }
        let index = (&RatFun::variable(N) - &RatFun::integer(residue)).div(&RatFun::integer(period))?;
        formula.classes.push(Printer { constants: &mut problem.constants, index }.sum(terms)?);
    }
    Ok(formula)
}

/// Moves the first index of a proved formula down over the values that it has too. The text is also compared with
/// one later value, as a safety net for the printing.
fn widen(problem: &mut Problem, formula: &mut Formula, start: i64, values: &mut Vec<RatFun>) -> Result<()> {
    let later = formula.from + problem.order() as i64 + 1;
    problem.extend(start, values, later + 1)?;
    let period = formula.classes.len() as i64;
    let error = |problem: &mut Problem, index: i64| match problem
        .evaluate(&formula.classes[index.rem_euclid(period) as usize], index)
    {
        Ok(value) => Ok(Some((&value - &values[(index - start) as usize]).numerator().clone())),
        Err(Error::Undefined(_) | Error::Unknown(_) | Error::Unsupported(_)) => Ok(None),
        Err(error) => Err(error),
    };
    if error(problem, later)?.is_some_and(|error| problem.constants.require_nonzero([&error].into_iter()).is_ok()) {
        return Err(Error::Internal(format!("a closed form is false at the index {later}")));
    }
    let mut from = formula.from;
    while from > start
        && let Some(error) = error(problem, from - 1)?
        && problem.constants.vanishes(&Factored::from(&error))?
    {
        checkpoint();
        from -= 1;
    }
    formula.from = from;
    Ok(())
}
