//! One recurrence, with its first valid index and initial values, from the outcomes on the regions.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_integer::Integer as _;

use super::answer::{Case, SumRecurrence};
use super::outcome::{LocalRecurrence, Outcome, Part};
use super::problem::Problem;
use super::region::Condition;
use super::region::linear::{Linear, minimum};
use super::values::numerical;
use super::walk::Workspace;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Limit, Result, check_limit};
use crate::expr::{Expr, Function, Head, Relation};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::recurrence::minimize;
use crate::telescope::term::reordered;

/// An expression for each residue class of a symbol: modulus, residue and value.
type Classes = Vec<(Integer, Integer, Expr)>;

/// One expression for these of `total` classes. Each value is taken at the next member of its own class, where it is defined.
fn interlace(n: &Expr, classes: &Classes, total: usize) -> Result<Expr> {
    if total == 1 && classes.len() == 1 {
        return Ok(classes[0].2.clone());
    }
    let is_whole =
        classes.iter().map(|(modulus, ..)| Rational::new(Integer::ONE, modulus.clone())).sum::<Rational>().is_integer();
    if is_whole
        && classes.iter().all(|(.., value)| *value == classes[0].2)
        && (classes.len() == 1 || !classes[0].2.subexpressions().any(|e| matches!(e.head(), Head::Function(_))))
    {
        return Ok(classes[0].2.clone());
    }
    let term = |(modulus, residue, value): &(Integer, Integer, Expr)| {
        let remainder = |x: Expr| Expr::call(Function::Mod, [x, Expr::integer(modulus.clone())]);
        let offset = |x: Integer| Expr::integer(x.mod_floor(modulus));
        let (distance, is_member) = if *modulus == 2.into() {
            (remainder(n.clone() + offset(residue.clone())), remainder(n.clone() + offset(residue + Integer::ONE)))
        } else {
            let distance = remainder(offset(residue.clone()) - n.clone());
            (distance.clone(), Expr::integer(1) - Expr::call(Function::Min, [Expr::integer(1), distance]))
        };
        Ok(is_member * value.substitute(n.as_symbol().unwrap_or_default(), &(n.clone() + distance))?)
    };
    classes.iter().filter(|(.., value)| value.as_i64() != Some(0)).map(term).collect::<Result<Vec<_>>>().map(Expr::sum)
}

impl Workspace<'_> {
    pub(super) fn recurrence(&mut self, problem: &Problem, parts: &[Part]) -> Result<SumRecurrence> {
        if problem.symbols == 1 { self.in_one_symbol(problem, parts) } else { self.on_largest_region(problem, parts) }
    }

    fn in_one_symbol(&mut self, problem: &Problem, parts: &[Part]) -> Result<SumRecurrence> {
        let (n, name) = (&problem.names.meanings()[0], problem.integers().next().unwrap_or_default());
        let coordinate = Linear::variable(0, 2);
        let (mut locals, mut poles) = (Vec::new(), Vec::new());
        for Part { region, outcome, .. } in
            parts.iter().filter(|part| part.rank() == (1, true) && part.region.range(&coordinate).is_none())
        {
            let image = &region.symbols[0];
            let first = minimum(&region.inequalities, image).and_then(|first| first.to_i64());
            let first = first.ok_or_else(|| Error::Unknown("the recurrence has no first value".into()))?;
            let stride = image.slopes[0].to_i64().unwrap_or(1) as usize;
            if let Err(Error::Undefined(_)) = outcome {
                poles.push((stride, image.constant.clone()));
                continue;
            }
            locals.push((
                first,
                match outcome.clone().map_err(|error| Error::Unknown(error.to_string()))? {
                    Outcome::Recurrence(local) => *local,
                    Outcome::Closed(value) => LocalRecurrence {
                        symbol: 0,
                        stride,
                        coefficients: vec![Expr::integer(1)],
                        right_sides: vec![(image.slopes[0].clone(), image.constant.clone(), value)],
                        conditions: Vec::new(),
                        start: None,
                        nested: None,
                        is_not_hypergeometric: false,
                    },
                    Outcome::Interlaced(..) => return Err(Error::Internal("an interlaced outcome is left".into())),
                },
            ));
        }
        if locals.iter().any(|(_, local)| !local.conditions.is_empty()) {
            return Err(Error::Unknown("the integer zeros of the leading coefficient are not known".into()));
        }

        if poles.iter().any(|(modulus, _)| locals.iter().any(|(_, local)| local.stride % modulus != 0)) {
            return Err(Error::Unknown("the sum has poles on residue classes that its recurrence would cross".into()));
        }
        let avoids = |(modulus, residue): &(usize, Integer)| {
            let remainder = Expr::call(Function::Mod, [n.clone(), Expr::integer(*modulus)]);
            Expr::relation(remainder, Relation::NotEqual, Expr::integer(residue.clone()))
        };

        // Each class's recurrence is moved up until it ends at the same shift.
        let reach = |local: &LocalRecurrence| (local.coefficients.len() - 1) * local.stride;
        let order = locals.iter().map(|(_, local)| reach(local)).max().unwrap_or(0);
        let (mut columns, mut right_sides, mut valid_from) =
            (vec![Classes::new(); order + 1], Classes::new(), i64::MIN);
        for (first, local) in &locals {
            let lift = order - reach(local);
            let moved = |value: &Expr| {
                if lift == 0 { Ok(value.clone()) } else { value.substitute(name, &(n.clone() + Expr::integer(lift))) }
            };
            valid_from = valid_from.max(first - local.stride as i64 + 1 - lift as i64);
            let residue = &local.right_sides[0].1 - Integer::from(lift);
            for (i, c) in local.coefficients.iter().enumerate() {
                columns[lift + i * local.stride].push((local.stride.into(), residue.clone(), moved(c)?));
            }
            for (modulus, residue, value) in &local.right_sides {
                right_sides.push((modulus.clone(), residue - Integer::from(lift), moved(value)?));
            }
        }
        let least = problem
            .domain
            .iter()
            .filter_map(|region| minimum(&region.inequalities, &region.symbols[0])?.to_i64())
            .min()
            .unwrap_or(0);
        let only = locals.first().filter(|_| locals.len() == 1).map(|(_, local)| local);
        let mut form = SumRecurrence {
            variable: name.into(),
            coefficients: columns
                .iter()
                .map(
                    |classes| {
                        if classes.is_empty() { Ok(Expr::integer(0)) } else { interlace(n, classes, locals.len()) }
                    },
                )
                .collect::<Result<_>>()?,
            rhs: interlace(n, &right_sides, locals.len())?,
            valid_from: valid_from.max(least),
            initial: Vec::new(),
            conditions: poles.iter().map(avoids).collect(),
            start: Vec::new(),
            elsewhere: Vec::new(),
            nested: only.and_then(|local| Some((local.nested.clone()?, locals[0].0))),
            is_not_hypergeometric: locals.iter().any(|(_, local)| local.is_not_hypergeometric),
        };
        let mut values = BTreeMap::new();
        self.fill_values(problem, least..form.valid_from + order as i64, &mut values)?;
        if poles.is_empty()
            && let Some((coefficients, from)) = smaller_recurrence(problem, &form, &values)?
        {
            form.coefficients = coefficients.iter().map(|c| problem.names.readable(&Factored::one(), c)).collect();
            form.valid_from = from;
            self.fill_values(problem, least..from + order as i64, &mut values)?;
        }
        while form.valid_from > least && self.holds_at(problem, &form, form.valid_from - 1, &values)? {
            form.valid_from -= 1;
        }
        let needed = values.range(..form.valid_from + form.coefficients.len() as i64 - 1);
        form.initial = needed.filter_map(|(&index, value)| Some((index, value.clone()?))).collect();
        Ok(form)
    }

    /// Adds the values of a sum in one symbol; `None` where there is none.
    fn fill_values(
        &mut self,
        problem: &Problem,
        indices: std::ops::Range<i64>,
        values: &mut BTreeMap<i64, Option<Expr>>,
    ) -> Result<()> {
        check_limit(
            Limit::RangeLength,
            indices.end.saturating_sub(indices.start).max(0).unsigned_abs().saturating_pow(2),
        )?;
        for index in indices {
            if let Entry::Vacant(entry) = values.entry(index) {
                entry.insert(self.value(problem, &[index.into()])?);
            }
        }
        Ok(())
    }

    /// The value at one point; `None` outside the domain and at a pole.
    pub(super) fn value(&mut self, problem: &Problem, point: &[Integer]) -> Result<Option<Expr>> {
        let Some(point) = problem.point(point)? else { return Ok(None) };
        match self.parts(problem, &[point])?.pop().map(|part| part.outcome) {
            Some(Ok(Outcome::Closed(value))) => Ok(Some(value)),
            Some(Err(Error::Undefined(_))) => Ok(None),
            Some(Err(error)) => Err(error),
            _ => Err(Error::Internal("a sum of constant length is left open".into())),
        }
    }

    /// Whether the recurrence is proved at one index, with a leading coefficient that is not 0.
    fn holds_at(
        &mut self,
        problem: &Problem,
        form: &SumRecurrence,
        index: i64,
        values: &BTreeMap<i64, Option<Expr>>,
    ) -> Result<bool> {
        let terms = (index..)
            .zip(&form.coefficients)
            .filter(|(_, c)| c.as_i64() != Some(0))
            .map(|(i, c)| Some(c.clone() * values.get(&i)?.clone()?));
        let (Some(terms), Some(point)) = (terms.collect::<Option<Vec<_>>>(), problem.point(&[index.into()])?) else {
            return Ok(false);
        };
        let leading = &form.coefficients[form.coefficients.len() - 1];
        Ok(!self.vanishes(leading, &point)? && self.vanishes(&(Expr::sum(terms) - form.rhs.clone()), &point)?)
    }

    /// With several symbols: the recurrence on the largest region that has one, and the closed forms elsewhere.
    fn on_largest_region(&mut self, problem: &Problem, parts: &[Part]) -> Result<SumRecurrence> {
        let open = parts.iter().filter_map(|part| match &part.outcome {
            Ok(Outcome::Recurrence(local)) => Some((part, local)),
            _ => None,
        });
        let rises = |part: &Part, local: &LocalRecurrence| {
            part.region.inequalities.iter().all(|form| !form.slopes[local.symbol].is_negative())
        };
        let usable = open.filter(|(part, local)| local.right_sides.len() == 1 || rises(part, local));
        let best = usable.max_by_key(|(part, local)| (part.rank(), local.stride == 1, rises(part, local)));
        let (part, local) =
            best.ok_or_else(|| Error::Unknown("the right side of the recurrence has no single form".into()))?;
        let n = &problem.names.meanings()[local.symbol];
        let (name, order) = (n.as_symbol().unwrap_or_default(), local.coefficients.len() - 1);

        let known = |condition: &_| problem.domain.iter().all(|region| region.satisfies(condition));
        let mut conditions = part.region.conditions();
        conditions.retain(|condition| !known(condition));
        let mut conditions =
            conditions.iter().map(|condition| condition.to_expr(&problem.names)).collect::<Result<Vec<_>>>()?;
        conditions.extend(local.conditions.iter().cloned());

        // The values next to the wall are sums with one symbol fewer.
        let mut start = Vec::new();
        for at in local.start.iter().flat_map(|wall| (0..order).map(|i| wall.clone() + Expr::integer(i * local.stride)))
        {
            let difference = problem.names.clone().read(&(n.clone() - at.clone()))?;
            let on_wall = Linear::from_ratfun(&difference, problem.symbols + 1).map(Condition::Zero);
            let slice = part.region.restrict(on_wall.as_slice())?;
            let parts = self.parts(problem, &slice)?;
            let at = reordered(&problem.names.ratfun(&(&RatFun::variable(local.symbol) - &difference)))?;
            start.extend(self.cases(problem, &parts)?.into_iter().map(|mut case| {
                case.conditions.insert(0, Expr::relation(n.clone(), Relation::Equal, at.clone()));
                case
            }));
        }
        let first = local.start.as_ref().and_then(Expr::as_i64);
        // An index has an initial value only if a single case covers it: a later case relies on those before it.
        let is_alone =
            |case: &Case| start.iter().filter(|other| other.conditions[0] == case.conditions[0]).count() == 1;
        let is_index = |case: &Case| {
            case.conditions[0].arguments()[1].as_i64().filter(|_| case.conditions.len() == 1 && is_alone(case))
        };
        Ok(SumRecurrence {
            variable: name.into(),
            coefficients: (0..=order * local.stride)
                .map(|i| {
                    if i % local.stride == 0 { local.coefficients[i / local.stride].clone() } else { Expr::integer(0) }
                })
                .collect(),
            rhs: interlace(n, &local.right_sides, 1)?,
            valid_from: first.unwrap_or(0),
            initial: start.iter().filter_map(|case| Some((is_index(case)?, case.value.clone()))).collect(),
            conditions,
            start,
            elsewhere: self.cases(problem, parts)?,
            nested: None,
            is_not_hypergeometric: false,
        })
    }
}

/// A proved right factor of a homogeneous recurrence without parameters, and its first valid index.
fn smaller_recurrence(
    problem: &Problem,
    form: &SumRecurrence,
    values: &BTreeMap<i64, Option<Expr>>,
) -> Result<Option<(Vec<MPoly>, i64)>> {
    let Some((coefficients, start)) = numerical(form, &problem.names, |i| values.get(&i)?.clone()) else {
        return Ok(None);
    };
    if coefficients.len() <= 3 { Ok(None) } else { minimize(&coefficients, 0, form.valid_from, &start) }
}
