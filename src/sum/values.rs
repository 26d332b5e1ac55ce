//! Values of an evaluated sum at given integers, and sums over long numerical ranges.

use std::collections::BTreeMap;

use super::answer::{Case, Sum, SumForm, SumOptions, SumRecurrence};
use super::evaluator::Place;
use super::explanation::Explanation;
use super::infinite::DIVERGES;
use super::problem::{Problem, fresh_name};
use super::relations::holds;
use super::walk::Walk;
use crate::arith::{Integer, Rational};
use crate::context::{Context, Error, Limit, Result, check_limit};
use crate::expr::{Expr, Function, Head, Relation, Variables};
use crate::poly::MPoly;
use crate::recurrence::value_at;
use crate::telescope::Proof;
use crate::telescope::term::reordered;

/// A numerical range longer than this is solved with a symbol for its length.
const LONG_RANGE: i64 = 200;
/// Functions and powers of larger integers than this are left unevaluated.
const LARGEST_ARGUMENT_BITS: u64 = 14;

impl Sum {
    /// The sum at a point, given as a list of relations `symbol = integer` or as one of them. It is closed, with
    /// cases only in the parameters.
    pub fn at(&self, context: &Context, point: &Expr) -> Result<Self> {
        context.run(|| {
            let point = coordinates(point)?;
            let (cases, proof) = self.cases_at(&point, u64::MAX)?;
            let mut sum = Self { form: SumForm::Closed(cases), gaps: Vec::new(), proof, ..self.clone() };
            sum.restrictions = self.restrictions.iter().map(|c| specialise(c, &point)).collect::<Result<_>>()?;
            sum.restrict(&sum.restrictions.clone());
            Ok(sum)
        })
    }

    fn cases_at(&self, point: &[(&str, Integer)], largest_bits: u64) -> Result<(Vec<Case>, Proof)> {
        let values = self.problem.values(point)?;
        let specialise = |expr: &Expr| specialise(expr, point);
        // The conditions that are left to the parameters; `None` if one fails.
        let open = |conditions: &[Expr]| -> Result<Option<Vec<Expr>>> {
            let mut conditions = conditions.iter().map(specialise).collect::<Result<Vec<_>>>()?;
            conditions.retain(|relation| holds(relation, &|_| None) != Some(true));
            Ok(conditions.iter().all(|relation| holds(relation, &|_| None).is_none()).then_some(conditions))
        };
        let mut cases = Vec::new();
        match &self.form {
            SumForm::Closed(general) => {
                for case in general {
                    let Some(conditions) = open(&case.conditions)? else { continue };
                    let is_last = conditions.is_empty();
                    cases.push(Case { conditions, value: folded(&specialise(&case.value)?, largest_bits)? });
                    if is_last {
                        break;
                    }
                }
            }
            SumForm::Recurrence(recurrence) if self.problem.symbols == 1 => {
                if let Some(conditions) = open(&recurrence.conditions)? {
                    cases.extend(self.by_recurrence(recurrence, &values[0])?.map(|value| Case { conditions, value }));
                }
            }
            _ => {}
        }
        if !cases.is_empty() {
            return Ok((cases, self.proof));
        }
        let mut options = self.problem.options.clone();
        options.assumptions.clear();
        let direct = Self::of(&specialise(&self.problem.whole)?, &options)?;
        match direct.form {
            SumForm::Closed(cases) => Ok((cases, direct.proof)),
            SumForm::Undefined(cause) => Err(Error::Undefined(cause)),
            SumForm::Divergent(cause) => Err(Error::Undefined(format!("{DIVERGES}: {cause}"))),
            SumForm::Recurrence(_) => Err(Error::Internal("a sum without symbols has a recurrence".into())),
        }
    }

    /// By binary splitting if the recurrence is homogeneous over Q, and otherwise a step at a time.
    fn by_recurrence(&self, recurrence: &SumRecurrence, index: &Integer) -> Result<Option<Expr>> {
        let index = index.to_i64().unwrap_or(i64::MAX);
        let mut known: BTreeMap<i64, Expr> = recurrence.initial.iter().cloned().collect();
        let order = recurrence.coefficients.len() as i64 - 1;
        if index < recurrence.valid_from + order {
            return Ok(known.remove(&index));
        }
        check_limit(Limit::RangeLength, index.unsigned_abs())?;
        if let Some((coefficients, start)) = numerical(recurrence, &self.problem.names, |i| known.get(&i).cloned()) {
            return Ok(Some(Expr::rational(&value_at(&coefficients, 0, recurrence.valid_from, &start, index)?)));
        }
        self.problem.with_workspace(|workspace| {
            for n in recurrence.valid_from..=index - order {
                let (leading, lower) =
                    (&recurrence.coefficients[order as usize], &recurrence.coefficients[..order as usize]);
                let terms = (n..)
                    .zip(lower)
                    .map(|(i, c)| Some(c.clone() * Expr::node(Head::Add, vec![known.get(&i)?.clone()])));
                let (Some(terms), Some(point)) = (terms.collect::<Option<Vec<_>>>(), self.problem.point(&[n.into()])?)
                else {
                    return Ok(None);
                };
                let next = (recurrence.rhs.clone() - Expr::sum(terms)) / leading.clone();
                let work = |walk: &mut Walk| {
                    walk.evaluate(&next, Place::default()).and_then(|terms| Ok(walk.text(&terms, None)?))
                };
                let Some((_, value)) = workspace.explore(vec![point], work, |_| true)?.pop() else { return Ok(None) };
                known.insert(n + order, value?);
            }
            Ok(known.get(&index).cloned())
        })
    }
}

impl Problem {
    /// The values of the integer symbols at a point, which must name each of them once and lie in the domain.
    fn values(&self, point: &[(&str, Integer)]) -> Result<Vec<Integer>> {
        let invalid = |message: String| Error::InvalidArgument(message);
        if let Some((name, _)) = point.iter().find(|(name, _)| self.integers().all(|own| own != *name)) {
            return Err(invalid(format!("`{name}` is not an integer symbol of the sum")));
        }
        let value_of = |name: &str| match &point.iter().filter(|(own, _)| *own == name).collect::<Vec<_>>()[..] {
            [(_, value)] => Ok(value.clone()),
            [] => Err(invalid(format!("`{name}` needs a value"))),
            _ => Err(invalid(format!("`{name}` is given more than one value"))),
        };
        let values = self.integers().map(value_of).collect::<Result<Vec<_>>>()?;
        self.point(&values)?.ok_or_else(|| invalid("the point lies outside the assumptions".into()))?;
        Ok(values)
    }
}

fn specialise(expr: &Expr, point: &[(&str, Integer)]) -> Result<Expr> {
    point.iter().try_fold(expr.clone(), |expr, (name, value)| expr.substitute(name, &Expr::integer(value.clone())))
}

/// The question at a point that [`Sum::at`] would take, for a sum that has no general answer.
pub(crate) fn question_at(context: &Context, whole: &Expr, options: &SumOptions, point: &Expr) -> Result<Expr> {
    context.run(|| {
        let point = coordinates(point)?;
        Problem::new(whole, options)?.values(&point)?;
        specialise(whole, &point)
    })
}

fn coordinates(point: &Expr) -> Result<Vec<(&str, Integer)>> {
    let relations = if *point.head() == Head::List { point.arguments() } else { std::slice::from_ref(point) };
    relations.iter().map(coordinate).collect()
}

fn coordinate(relation: &Expr) -> Result<(&str, Integer)> {
    if let (Head::Relation(Relation::Equal), [name, value]) = (relation.head(), relation.arguments())
        && let (Some(name), Some(value)) = (name.as_symbol(), value.evaluate(&|_| None)?.filter(Rational::is_integer))
    {
        return Ok((name, value.to_integer()));
    }
    Err(Error::InvalidArgument(format!("{} is not of the form symbol = integer", relation.quoted())))
}

/// The answer for one sum over a long numerical range, from that for a symbolic one. A term with large numbers of its
/// own would only be cut into as many cases.
pub(super) fn long_range(problem: &Problem) -> Result<Option<(SumForm, Option<Explanation>)>> {
    let ([sum], 0) = (&problem.sums[..], problem.symbols) else { return Ok(None) };
    let (Ok(Some(from)), Ok(Some(to))) = (sum.from.evaluate(&|_| None), sum.to.evaluate(&|_| None)) else {
        return Ok(None);
    };
    let has_large_number =
        sum.term.subexpressions().filter_map(Expr::as_integer).any(|number| number.abs() > LONG_RANGE.into());
    if !to.is_integer()
        || &to - &from <= Integer::from(LONG_RANGE).into()
        || to.numer().is_negative()
        || has_large_number
    {
        return Ok(None);
    }
    let n = fresh_name("n", &problem.whole);
    let general =
        Expr::call(Function::Sum, [sum.term.clone(), Expr::symbol(&sum.variable), sum.from.clone(), Expr::symbol(&n)]);
    match Sum::of(&(general + problem.rest.clone()), &problem.options) {
        Ok(general) if general.gaps().is_empty() && !matches!(general.form, SumForm::Undefined(_)) => {
            let (cases, _) = general.cases_at(&[(&n, to.numer().clone())], LARGEST_ARGUMENT_BITS)?;
            Ok(Some((SumForm::Closed(cases), general.explanation)))
        }
        Ok(_) | Err(Error::Unknown(_) | Error::Unsupported(_) | Error::Limit { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The coefficients in variable 0 and the start values, if the recurrence is homogeneous and all is over Q.
pub(super) fn numerical(
    recurrence: &SumRecurrence,
    names: &Variables,
    value: impl Fn(i64) -> Option<Expr>,
) -> Option<(Vec<MPoly>, Vec<Rational>)> {
    let polynomial =
        |c: &Expr| names.clone().read(c).ok().filter(|c| c.denominator().is_one() && c.numerator().width() <= 1);
    let coefficients =
        recurrence.coefficients.iter().map(|c| Some(polynomial(c)?.numerator().clone())).collect::<Option<Vec<_>>>()?;
    let indices = (recurrence.valid_from..).take(coefficients.len() - 1);
    let start = indices.map(|i| value(i)?.evaluate(&|_| None).ok()?).collect::<Option<_>>()?;
    (recurrence.rhs.as_i64() == Some(0)).then_some((coefficients, start))
}

/// The expression with its numerical parts evaluated, unless they apply a function to a larger integer than this.
fn folded(expr: &Expr, largest_bits: u64) -> Result<Expr> {
    let fold = |expr: &Expr, parts: Vec<(Expr, Option<Rational>)>| {
        let is_arithmetic = matches!(expr.head(), Head::Add | Head::Mul | Head::Integer(_))
            || matches!(expr.head(), Head::Function(Function::Floor | Function::Ceiling | Function::Mod));
        let is_small =
            |(_, value): &(Expr, Option<Rational>)| value.as_ref().is_some_and(|x| x.numer().bits() <= largest_bits);
        let is_cheap = match (expr.head(), &parts[..]) {
            (Head::Pow, [(_, Some(base)), exponent]) => {
                is_small(exponent) || base.is_integer() && base.numer().bits() <= 1
            }
            _ => parts.iter().all(|part| if is_arithmetic { part.1.is_some() } else { is_small(part) }),
        };
        let (mut numbers, mut others) = (Vec::new(), Vec::new());
        for (part, value) in parts {
            if value.is_some() && matches!(expr.head(), Head::Add | Head::Mul) {
                numbers.push(part)
            } else {
                others.push(part)
            }
        }
        let number =
            if numbers.is_empty() { Ok(None) } else { Expr::node(expr.head().clone(), numbers).evaluate(&|_| None) };
        let rebuilt = match expr.head() {
            Head::Add => Expr::sum(others.into_iter().chain(number?.as_ref().map(Expr::rational))),
            Head::Mul if number == Ok(Some(Rational::default())) => Expr::integer(0),
            Head::Mul => Expr::product(number?.as_ref().map(Expr::rational).into_iter().chain(others)),
            Head::Pow if others[1].as_i64() == Some(1) => others.swap_remove(0),
            head => Expr::node(head.clone(), others),
        };
        let value = if is_cheap && !matches!(expr.head(), Head::Function(f) if !f.scope().is_empty()) {
            rebuilt.evaluate(&|_| None)?
        } else {
            None
        };
        Ok((value.as_ref().map_or(rebuilt, Expr::rational), value))
    };
    if let Some(value) = (largest_bits == u64::MAX).then(|| expr.evaluate(&|_| None)).transpose()?.flatten() {
        return Ok(Expr::rational(&value));
    }
    reordered(&expr.fold(fold)?.0)
}
