//! Solutions that are sums of hypergeometric terms on each residue class of the index.
//!
//! Hendriks and Singer, Solving difference equations in finite terms (1999).

use num_integer::Integer as _;

use super::equation::{N, past_roots};
use super::newton_polygon::{Edge, edges};
use super::product_term::ProductTerm;
use super::sequence::Sequence;
use super::van_hoeij::leading_constant;
use crate::arith::Integer;
use crate::context::{Error, Result, checkpoint, trace};
use crate::ore::{Action, Operator};
use crate::poly::{MPoly, Ring};
use crate::ratfun::algebraic::echelon;
use crate::ratfun::{RatFun, RatFuns};

/// More classes than this make no readable formula.
const LONGEST_PERIOD: i64 = 12;
/// The recurrence for a class is found symbolically, which takes too long for coefficients with more terms.
const MAX_TERMS: usize = 600;

/// For each residue `j` modulo the length, the terms of `t -> y(length * t + j)`.
pub(super) type Classes = Vec<Vec<ProductTerm>>;

/// The terms on the fewest classes on which none is algebraic, or else as they are.
pub(super) fn without_roots(terms: Vec<ProductTerm>) -> Result<Classes> {
    let mut constants = Vec::new();
    for term in terms.iter().filter(|term| term.field.degree() > 1) {
        constants.push((&term.field, term.field.reduce(&leading_constant(&term.kernel, N)?)?));
    }
    let is_period = |&m: &i64| constants.iter().all(|(field, c)| !field.pow(c, m as u64).contains(field.generator()));
    if let Some(period) = (1..=LONGEST_PERIOD).find(is_period).filter(|&period| period > 1) {
        let classes = (0..period).map(|j| sections(&terms, period, j)).collect::<Result<Classes>>()?;
        if classes.iter().flatten().all(|term| term.field.degree() == 1) {
            return Ok(classes);
        }
    }
    Ok(vec![terms])
}

fn sections(terms: &[ProductTerm], period: i64, residue: i64) -> Result<Vec<ProductTerm>> {
    terms.iter().map(|term| term.section(period, residue)).collect()
}

/// The classes of a sequence that is no sum of hypergeometric terms itself. `None` proves nothing.
pub(super) fn interlaced(sequence: &Sequence) -> Result<Option<Classes>> {
    let (edges, order) = (edges(&sequence.coefficients, N), sequence.values.len() as i64);
    let mut periods: Vec<i64> = (2..=order).filter(|&m| edges.iter().any(|edge| allows(edge, m))).collect();
    let common = periods.iter().try_fold(1, |lcm: i64, m| Some(lcm.lcm(m)).filter(|&lcm| lcm <= LONGEST_PERIOD));
    periods.extend(common.filter(|&common| common > order.max(1)));
    if periods.is_empty() || sequence.coefficients.iter().map(MPoly::len).sum::<usize>() > MAX_TERMS {
        return Ok(None);
    }
    let Some((particular, rest)) = sequence.split_particular()? else { return Ok(None) };
    'periods: for period in periods {
        trace(1, || format!("residue classes modulo {period}"));
        let (coefficients, mut classes) = (sparse_multiple(&rest.coefficients, period)?, Vec::new());
        for residue in 0..period {
            let class = subsequence(&rest, &coefficients, period, residue)?;
            let Some(terms) = class.combination(&class.families()?)? else { continue 'periods };
            classes.push([sections(&particular, period, residue)?, terms].concat());
        }
        return Ok(Some(classes));
    }
    Ok(None)
}

/// A right factor `S^m - f(n)` puts a factor `z^m - c` into a characteristic polynomial.
fn allows(edge: &Edge, m: i64) -> bool {
    let coefficients = edge.characteristic.coefficients_in(N);
    let part = |j| {
        MPoly::from_coefficients_in(N, &coefficients.iter().skip(j).step_by(m as usize).cloned().collect::<Vec<_>>())
    };
    (&edge.slope * Integer::from(m)).is_integer()
        && (0..m as usize).fold(MPoly::zero(), |common, j| common.gcd(&part(j))).contains(N)
}

/// The primitive `b_0, ..., b_s` of least length with `sum of b_i * y(n + period * i) = 0` for all solutions. The
/// steps divide by `c_r` alone, so this holds wherever the recurrence is regular.
fn sparse_multiple(coefficients: &[MPoly], period: i64) -> Result<Vec<MPoly>> {
    let (operator, order) = (Operator::recurrence(coefficients, N), coefficients.len() - 1);
    let step = Operator::new(Action::Shift, N, (0..=period).map(|i| RatFun::integer(i64::from(i == period))));
    let mut remainders = vec![Operator::new(Action::Shift, N, [RatFun::one()])];
    for i in 0..order {
        checkpoint();
        remainders.push(step.mul(&remainders[i]).div_rem(&operator)?.1);
    }
    let entry = |remainder: &Operator, i: usize| remainder.coefficients().get(i).cloned().unwrap_or_else(RatFun::zero);
    let mut rows = (0..order).map(|i| remainders.iter().map(|remainder| entry(remainder, i)).collect()).collect();
    let rank = echelon(&RatFuns, &mut rows).ok_or_else(Error::division_by_zero)?.len();
    Ok(Operator::new(Action::Shift, N, rows.iter().map(|row| -&row[rank]).chain([RatFun::one()])).primitive())
}

fn subsequence(whole: &Sequence, coefficients: &[MPoly], period: i64, residue: i64) -> Result<Sequence> {
    let index = &MPoly::variable(N).scale(&period.into()) + &MPoly::constant(residue);
    let coefficients: Vec<MPoly> = coefficients.iter().map(|c| c.substitute(N, &index)).collect();
    let ends = [&coefficients[0], &coefficients[coefficients.len() - 1]];
    let first = past_roots(ends, N, num_integer::div_ceil(whole.first - residue, period))?;
    let (mut later, mut values) = (whole.clone(), Vec::new());
    for t in (first..).take(coefficients.len() - 1) {
        later = later.advanced(period * t + residue)?;
        values.push(later.first_value()?);
    }
    Ok(Sequence { base: whole.base.clone(), coefficients, sides: Vec::new(), first, values })
}
