//! Identities between sums and closed forms.
//!
//! The difference of the two sides is evaluated as one sum. Sides without closed forms share a recurrence, so the
//! difference is 0 if its first values are. Rational sums become harmonic numbers and polygamma functions, and what
//! does not cancel there is decided by its differences (Pirastu 1996).

use std::cell::LazyCell;

use super::answer::{Sum, SumForm, SumOptions};
use super::explanation::{Explanation, Note};
use super::holonomic;
use super::nested;
use super::outcome::{Outcome, Part};
use super::problem::{Problem, is_sum};
use super::region::linear::{Linear, minimum};
use super::safety_net::{Point, defined, grid};
use super::walk::Workspace;
use super::{conventions, egorychev};
use crate::arith::Integer;
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Function, Head, Relation, Syntax, Variables};
use crate::ratfun::Factored;
use crate::telescope::term::{Constants, Reader};
use crate::telescope::{Quotients, least_relation};

/// The points that are searched for a counterexample.
const SEARCHED_POINTS: f64 = 400.0;
/// The same along one symbol, where each term needs a table of Stirling or Bernoulli numbers.
const SEARCHED_POINTS_WITH_TABLES: f64 = 40.0;
/// The points that are searched before closure properties are tried.
const FIRST_POINTS: usize = 12;

/// The result of [`prove`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// Both sides have the same value at every point, for generic parameters.
    #[non_exhaustive]
    Proved {
        /// `F` and `G` with `F(n+1,k) - F(n,k) = G(n,k+1) - G(n,k)`, where `F` is the term over the other side.
        wz_pair: Option<(Expr, Expr)>,
        /// The proof, if the options asked for it.
        explanation: Option<Explanation>,
    },
    /// At this point the sides differ, or one has no value. For one symbol it is the least such point.
    #[non_exhaustive]
    Refuted {
        /// A relation `symbol = value` for each integer symbol.
        point: Vec<Expr>,
        /// The two sides there; `None` for one without a value.
        sides: [Option<Expr>; 2],
    },
}

impl Verdict {
    /// The proof, if there is one and the options asked for it.
    pub fn explanation(&self) -> Option<&Explanation> {
        if let Self::Proved { explanation, .. } = self { explanation.as_ref() } else { None }
    }

    /// The verdict as text.
    pub fn to_text(&self, context: &Context, syntax: Syntax) -> Result<String> {
        let text = |expr: &Expr| expr.render(syntax);
        context.run(|| {
            Ok(match self {
                Self::Proved { wz_pair: None, .. } => "Proved.".into(),
                Self::Proved { wz_pair: Some((f, g)), .. } => {
                    format!("Proved, with the WZ pair\nF = {}\nG = {}", text(f), text(g))
                }
                Self::Refuted { point, sides } => {
                    let at: Vec<String> = point.iter().map(|relation| format!(" {}", text(relation))).collect();
                    let [left, right] = sides.each_ref().map(|side| side.as_ref().map_or("undefined".into(), text));
                    let at = if at.is_empty() { String::new() } else { format!(" at{}", at.join(",")) };
                    format!("Refuted{at}: the left side is {left}, and the right side is {right}.")
                }
            })
        })
    }
}

/// Proves or refutes an equation between linear combinations of finite sums and closed forms, for all values of its
/// integer symbols. Fails with [`Error::Unknown`] if it can do neither.
pub fn prove(context: &Context, identity: &Expr, options: &SumOptions) -> Result<Verdict> {
    context.run(|| {
        let identity = &conventions::identity(context.conventions(), identity, options)?;
        let (Head::Relation(Relation::Equal), [left, right]) = (identity.head(), identity.arguments()) else {
            return Err(Error::InvalidArgument(format!("{} is not an equation", identity.quoted())));
        };
        let problem = Problem::new(&(left.clone() - Expr::node(Head::Add, vec![right.clone()])), options)?;
        if problem.is_infinite() {
            return Err(Error::Unsupported("only finite sums are supported".into()));
        }
        let by_closure = LazyCell::new(|| holonomic::prove(&problem, [left, right]));
        if let Some(found) = nested::vanishing(&problem)? {
            return Ok(Verdict::Proved { wz_pair: None, explanation: found.explanation });
        }
        let found = problem.with_workspace(|workspace| {
            let mut parts = workspace.best_parts(&problem)?;
            for part in &mut parts {
                workspace.settle_by_differences(&problem, part)?;
            }
            let is_zero = |part: &Part| matches!(&part.outcome, Ok(Outcome::Closed(v)) if v.as_i64() == Some(0));
            if !parts.iter().all(is_zero) {
                parts = egorychev::vanishing_parts(&problem)?.unwrap_or(parts);
            }
            let doubtful: Vec<&Part> = parts.iter().filter(|part| !is_zero(part)).collect();
            Ok(match doubtful.is_empty() {
                true => Ok(options.explain.then(|| Explanation::new(&problem, &parts)).transpose()?),
                false => Err(workspace.counterexample(&problem, &doubtful, &|| by_closure.is_ok())?),
            })
        });
        let found = match found {
            Err(first @ (Error::Unknown(_) | Error::Unsupported(_))) => {
                return by_closure.clone().map_err(|error| match error {
                    Error::Unknown(_) | Error::Unsupported(_) | Error::Undefined(_) => first,
                    error => error,
                });
            }
            found => found?,
        };
        match found {
            Ok(explanation) => {
                let wz_pair = wz_pair(&problem, left, right)?;
                let mut note = Note::default().words("S is the left side less the right, and is 0 in every case.");
                if let Some((f, g)) = &wz_pair {
                    note = note
                        .words("The identity has the WZ pair")
                        .equation(Expr::symbol("F"), f.clone())
                        .equation(Expr::symbol("G"), g.clone());
                }
                Ok(Verdict::Proved {
                    wz_pair,
                    explanation: explanation.map(|steps| steps.followed_by("Conclusion", note)),
                })
            }
            Err(values) => {
                let at = || problem.integers().zip(&values).map(|(name, value)| (name, Expr::integer(value.clone())));
                let side = |side: &Expr| {
                    let side = at().try_fold(side.clone(), |side, (name, value)| side.substitute(name, &value))?;
                    Ok(match Sum::of(&side, &SumOptions::default())?.form {
                        SumForm::Closed(mut cases) => cases.pop().map(|case| case.value),
                        _ => None,
                    })
                };
                let point =
                    at().map(|(name, value)| Expr::relation(Expr::symbol(name), Relation::Equal, value)).collect();
                let [left, right]: [Result<_>; 2] = [side(left), side(right)];
                Ok(Verdict::Refuted { point, sides: [left?, right?] })
            }
        }
    })
}

impl Workspace<'_> {
    /// A closed form in one coordinate is 0 if it does not change with it, and the sums agree at the first point.
    fn settle_by_differences(&mut self, problem: &Problem, part: &mut Part) -> Result<()> {
        let (Ok(Outcome::Closed(value)), [t]) = (&part.outcome, &part.region.coordinates().collect::<Vec<_>>()[..])
        else {
            return Ok(());
        };
        let coordinate = Linear::variable(*t, problem.symbols + 1);
        let Some(first) = minimum(&part.region.inequalities, &coordinate).filter(|_| value.as_i64() != Some(0)) else {
            return Ok(());
        };
        let (n, stride) = (&problem.names.meanings()[*t], Expr::integer(part.region.symbols[*t].slopes[*t].clone()));
        let next = value.substitute(n.as_symbol().unwrap_or_default(), &(n.clone() + stride))?;
        let at_first = |image: &Linear| &image.slopes[*t] * &first + &image.constant;
        let start: Vec<Integer> = part.region.symbols.iter().map(at_first).collect();
        if self.vanishes(&(next - value.clone()), &part.region)?
            && self.value(problem, &start)?.is_some_and(|v| v.as_i64() == Some(0))
        {
            let words = "A step in the symbol does not change the next expression, and direct summation gives 0 at the first point.";
            part.notes.push(Note::default().words(words).equation(Expr::symbol("S"), value.clone()));
            part.outcome = Ok(Outcome::Closed(Expr::integer(0)));
        }
        Ok(())
    }

    /// The first point of the doubtful parts at which the difference is proved not to be 0. The search ends early if
    /// the identity is settled in another way.
    fn counterexample(
        &mut self,
        problem: &Problem,
        doubtful: &[&Part],
        is_settled: &dyn Fn() -> bool,
    ) -> Result<Vec<Integer>> {
        use Function::{Bernoulli, Stirling1, Stirling2};
        let needs_table = |part: &Expr| matches!(part.head(), Head::Function(Bernoulli | Stirling1 | Stirling2));
        let is_costly = problem.symbols <= 1 && problem.whole.subexpressions().any(needs_table);
        let points = if is_costly { SEARCHED_POINTS_WITH_TABLES } else { SEARCHED_POINTS };
        let side = points.powf(1.0 / problem.symbols.max(1) as f64) as i64;
        let mut candidates = Vec::new();
        for region in doubtful.iter().map(|part| &part.region) {
            let corner: Vec<Integer> = (0..problem.symbols)
                .map(|v| minimum(&region.inequalities, &Linear::variable(v, problem.symbols + 1)).unwrap_or_default())
                .collect();
            let conditions = region.conditions();
            for offsets in grid(problem.symbols, side) {
                let at = |image: &Linear| {
                    image
                        .variables()
                        .fold(image.constant.clone(), |sum, v| sum + &image.slopes[v] * (&corner[v] + &offsets[v]))
                };
                let point: Vec<Integer> = region.symbols.iter().map(at).collect();
                if problem
                    .point(&point)?
                    .is_some_and(|point| conditions.iter().all(|condition| point.satisfies(condition)))
                {
                    candidates.push(point);
                }
            }
        }
        candidates.sort_by_cached_key(|point| (point.iter().fold(Integer::ZERO, |sum, x| sum + x), point.clone()));
        candidates.dedup();
        let unknown = || Error::Unknown("the identity could be neither proved nor refuted".into());
        for (tried, integers) in candidates.into_iter().take(points as usize).enumerate() {
            if tried == FIRST_POINTS && is_settled() {
                break;
            }
            let differs = match self.value(problem, &integers)? {
                None => true,
                Some(value) if value.as_i64() == Some(0) => false,
                // A value that is not 0 at some parameters is not 0 generically. Hidden relations could make it 0.
                Some(value) => match defined(Point { problem, integers: integers.clone() }.value(&value))? {
                    Some(Some(number)) if number != Default::default() => true,
                    _ => {
                        let terms = Reader { constants: self.constants, indices: 0 }.sum(&value)?;
                        let factors = terms.iter().flat_map(|term| term.rational.factors()).map(|(factor, _)| factor);
                        self.constants.require_nonzero(factors).map(|()| !terms.is_empty()).map_err(|_| unknown())?
                    }
                },
            };
            if differs {
                return Ok(integers);
            }
        }
        Err(unknown())
    }
}

/// The WZ pair (Wilf and Zeilberger 1990) of an identity between one sum and one term, in a symbol of its bounds.
fn wz_pair(problem: &Problem, left: &Expr, right: &Expr) -> Result<Option<(Expr, Expr)>> {
    let (sum, other) = if is_sum(left) { (left, right) } else { (right, left) };
    if !is_sum(sum) || problem.sums.len() != 1 {
        return Ok(None);
    }
    let [term, k, from, to] = sum.arguments() else { return Ok(None) };
    let f = if other.as_i64() == Some(0) { term.clone() } else { term.clone() / other.clone() };
    for n in to.free_symbols().into_iter().chain(from.free_symbols()).filter(|&n| Some(n) != k.as_symbol()) {
        let names = Variables::new(&[n, k.as_symbol().unwrap_or_default()], [&f]);
        let found = Constants::collect(&names, |constants| {
            let term = Reader { constants, indices: 2 }.term(&f)?;
            let step = Factored::sum(&[term.quotient(0, &constants.variables)?, Factored::integer(-1)])?;
            let quotients = Quotients { k: 1, in_k: term.times(&step).quotient(1, &constants.variables)?, in_n: None };
            let relation =
                if step.is_zero() { None } else { least_relation(&quotients, Some(0), true, &constants.variables)? };
            Ok(relation
                .and_then(|relation| relation.certificate)
                .map(|r| constants.variables.readable(&(r.factors * &step), &r.cofactor)))
        });
        match found {
            Ok((Some(certificate), _)) => return Ok(Some((f.clone(), certificate * f))),
            Ok(_) | Err(Error::Unsupported(_) | Error::Unknown(_) | Error::Undefined(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}
