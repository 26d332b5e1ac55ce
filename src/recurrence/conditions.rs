//! The first values of the solution that meets given conditions.

use std::collections::BTreeMap;

use super::equation::N;
use super::formula::fresh_symbol;
use super::problem::Problem;
use super::sequence::next_value;
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::expr::{Expr, Head};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// Values from `start` on, after which the recurrence gives all others: it holds with `c_r != 0` from `regular` on,
/// and the values reach `regular + r - 1`.
pub(super) struct Beginning {
    pub(super) start: i64,
    pub(super) regular: i64,
    pub(super) values: Vec<RatFun>,
    /// The variables that stand for the values that the conditions leave open, and their indices.
    open: Vec<(usize, i64)>,
}

impl Beginning {
    /// The sequence begins at the first given index, or without one at the first regular index from 0 on. Given
    /// values that follow it without a gap stand as they are; the recurrence holds for all later indices.
    pub(super) fn new(problem: &mut Problem, name: &str, given: &BTreeMap<i64, RatFun>) -> Result<Self> {
        let order = problem.order() as i64;
        let start = match given.keys().next() {
            Some(&first) => first,
            None => problem.past_singularities(problem.past_holes(0)?)?,
        };
        let run = given.keys().zip(start..).take_while(|(index, wanted)| *index == wanted).count() as i64;
        let computed = start + run.max(order);
        let last = given.keys().last().map_or(start, |last| last + 1);
        let faithful = problem.past_faults(computed - order)?;
        let end = (problem.past_singularities(faithful)? + order).max(last);
        check_limit(Limit::RangeLength, end.abs_diff(start))?;
        problem.require_regular(problem.leading(), end - order)?;

        let mut beginning = Self { start, regular: end - order, values: Vec::new(), open: Vec::new() };
        let contradiction =
            |index| Error::Undefined(format!("the conditions contradict the recurrence at {name}({index})"));
        for index in start..end {
            checkpoint();
            let mut value = None;
            if index >= computed {
                let (at, side) = (index - order, problem.side(index - order)?);
                let window = &beginning.values[(at - start) as usize..];
                let leading = problem.leading().substitute(N, &MPoly::constant(at));
                if leading.is_zero() {
                    let coefficients = [&problem.coefficients[..window.len()], &[MPoly::one()]].concat();
                    let error = next_value(&coefficients, at, window, side)?;
                    beginning.impose(problem, &error)?.then_some(()).ok_or_else(|| contradiction(index))?;
                } else {
                    if at < faithful {
                        problem.require_faithful(at)?;
                    }
                    problem.constants.require_nonzero([&leading].into_iter())?;
                    value = Some(next_value(&problem.coefficients, at, window, side)?);
                }
            }
            match (value, given.get(&index)) {
                (Some(value), Some(wanted)) => {
                    beginning.impose(problem, &(&value - wanted))?.then_some(()).ok_or_else(|| contradiction(index))?;
                    beginning.values.push(wanted.clone());
                }
                (None, Some(wanted)) => beginning.values.push(wanted.clone()),
                (Some(value), None) => beginning.values.push(value),
                (None, None) => {
                    let symbol = fresh_symbol(&problem.constants.variables, "_value", 0);
                    let variable = problem.constants.variables.number(&symbol);
                    beginning.open.push((variable, index));
                    beginning.values.push(RatFun::variable(variable));
                }
            }
        }
        Ok(beginning)
    }

    /// Makes an expression zero that is linear in the open values, by fixing the last of them; false if none can.
    fn impose(&mut self, problem: &Problem, error: &RatFun) -> Result<bool> {
        if problem.constants.vanishes(&Factored::from(error.numerator()))? {
            return Ok(true);
        }
        let Some(place) = self.open.iter().rposition(|&(variable, _)| error.contains(variable)) else {
            return problem.constants.require_nonzero([error.numerator()].into_iter()).map(|()| false);
        };
        let variable = self.open.remove(place).0;
        let [rest, weight] = [0, 1].map(|power| error.numerator().coefficient_of(variable, power));
        problem.constants.require_nonzero([&weight].into_iter())?;
        let fixed = RatFun::new(&-&rest, &weight)?;
        self.values = self.values.iter().map(|value| value.substitute(variable, &fixed)).collect::<Result<_>>()?;
        Ok(true)
    }

    /// The expression with `name(index)` for each open value.
    pub(super) fn named(&self, problem: &Problem, name: &str, expr: &Expr) -> Result<Expr> {
        self.open.iter().try_fold(expr.clone(), |expr, &(variable, index)| {
            let symbol = problem.constants.variables.meanings()[variable].as_symbol().unwrap_or_default();
            expr.substitute(symbol, &Expr::node(Head::Apply(name.into()), vec![Expr::integer(index)]))
        })
    }
}
