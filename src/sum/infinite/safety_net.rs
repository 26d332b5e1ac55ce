//! The comparison of a closed form with an extrapolated value of the series. It is no part of the proof.
//!
//! The extrapolation is the d-transformation (Levin and Sidi, Two new classes of nonlinear transformations for
//! accelerating the convergence of infinite integrals and series, 1981), on the terms as they were typed.

use super::super::answer::Case;
use super::super::problem::{Problem, Summation};
use super::super::relations::{Symbols, decide};
use super::series::infinity;
use crate::arith::ball::Complex;
use crate::arith::{Integer, Rational, Rng};
use crate::context::{Error, Result, checkpoint};
use crate::expr::Expr;

const PRECISION: u64 = 256;
/// A value passes if it is within 2 to the minus this, relative to the largest partial sum.
const AGREEMENT_BITS: i64 = 30;
/// The number of sequences that the terms are fitted with, and of the coefficients for each.
const ORDERS: [(usize, usize); 3] = [(1, 14), (2, 9), (3, 8)];
/// Where the fit starts. A difference counts only if it is seen from both.
const STARTS: [i64; 2] = [12, 300];
/// With larger numbers in a term, its asymptotic behaviour may set in beyond those.
const LARGEST_NUMBER_BITS: u64 = 8;
const SAMPLES: usize = 40;

/// Fails if the first case that holds at a sample point differs from the series there.
pub(super) fn check(problem: &Problem, cases: &[Case]) -> Result<()> {
    let mut rng = Rng::new(1);
    let names: Vec<&str> = problem.names.meanings().iter().filter_map(Expr::as_symbol).collect();
    for attempt in 0..SAMPLES {
        let integers: Vec<Integer> =
            (0..problem.symbols).map(|_| (2 + rng.below(3 + attempt as u64 / 4)).into()).collect();
        let size = [2, 2, 8, 40][attempt % 4];
        let fraction = |i: usize| {
            let below = [23, 29, 31, 37, 41, 43][i % 6];
            Rational::new(
                ((1 + rng.below(below as u64 / 6) as i64) * size / 2 * if attempt % 8 > 5 { -1 } else { 1 }).into(),
                below.into(),
            )
        };
        let values: Vec<Rational> =
            integers.iter().cloned().map(Rational::from).chain((problem.symbols..names.len()).map(fraction)).collect();
        let symbol = |name: &str| names.iter().position(|own| *own == name).map(|i| values[i].clone());
        let applies = |case: &&Case| case.conditions.iter().all(|c| decide(c, &symbol) != Some(false));
        let case =
            cases.iter().find(applies).filter(|case| case.conditions.iter().all(|c| decide(c, &symbol).is_some()));
        if let Some(case) = case
            && problem.point(&integers)?.is_some()
            && let Ok(value) = case.value.enclose(&symbol, PRECISION / 2)
        {
            return match differs(problem, &value, &symbol) {
                Some(true) => {
                    Err(Error::Internal(format!("{} differs from the numerical value of the sum", case.value.quoted())))
                }
                _ => Ok(()),
            };
        }
        if names.len() == 1 {
            break;
        }
    }
    Ok(())
}

/// `None` if no estimate is sure.
pub(super) fn differs(problem: &Problem, value: &Complex, symbol: Symbols) -> Option<bool> {
    let rest = &problem.rest.enclose(symbol, PRECISION).ok()? - value;
    let mut gaps: Vec<Complex> = Vec::new();
    for start in STARTS {
        let mut sides = Vec::new();
        for sum in &problem.sums {
            sides.extend(terms(sum, start, symbol)?);
        }
        let scale = sides.iter().flatten().map(Complex::magnitude).chain([value.magnitude()]).max()?;
        let is_small = |x: &Complex, slack: i64| x.magnitude() < scale - AGREEMENT_BITS - slack;
        let mut settled = None;
        for (sequences, length) in ORDERS {
            let gap = |length| {
                sides.iter().try_fold(rest.clone(), |sum, terms| {
                    Some(&sum + &extrapolate(terms, start as usize, sequences, length)?)
                })
            };
            let Some(fine) = gap(length) else { continue };
            if is_small(&fine, 0) {
                return Some(false);
            }
            if gap(length - 2).is_some_and(|coarse| is_small(&(&fine - &coarse), 10)) {
                settled = Some(fine);
            }
        }
        gaps.push(settled?);
        let mut numbers = problem.whole.subexpressions().filter_map(Expr::as_integer);
        if numbers.any(|n| n.bits() > LARGEST_NUMBER_BITS) || !is_small(&(&gaps[0] - gaps.last()?), 0) {
            return None;
        }
    }
    Some(true)
}

/// The first terms of each infinite side of the range, in groups if some of them are 0.
fn terms(sum: &Summation, start: i64, symbol: Symbols) -> Option<Vec<Vec<Complex>>> {
    let bound = |x: &Expr| x.evaluate(symbol).ok()??.numer().to_i64().filter(|x| x.abs() < 1 << 12);
    let sides = match (infinity(&sum.from).ok()?, infinity(&sum.to).ok()?) {
        (0, 1) => vec![(bound(&sum.from)?, 1)],
        (-1, 0) => vec![(bound(&sum.to)?, -1)],
        (-1, 1) => vec![(0, 1), (-1, -1)],
        _ => return None,
    };
    let side = |(first, step): (i64, i64)| {
        let term = |j: i64| {
            let at = |name: &str| {
                if name == sum.variable { Some(Integer::from(first + step * j).into()) } else { symbol(name) }
            };
            sum.term.enclose(&at, PRECISION).ok()
        };
        // A range that starts on the far side of 0 has its irregular terms in the first group.
        let lead = (-first * step).max(0);
        let mut all = (0..lead + start + 30).map(term).collect::<Option<Vec<_>>>()?;
        let window = &all[(lead + start) as usize..];
        let repeats =
            |period: &usize| window.iter().zip(&window[*period..]).all(|(a, b)| a.contains_zero() == b.contains_zero());
        let group = if is_spent(&all) { 1 } else { (1..=12).find(repeats)? as i64 };
        all.extend((all.len() as i64..lead + (start + 30) * group).map(term).collect::<Option<Vec<_>>>()?);
        let total = |terms: &[Complex]| terms.iter().fold(Complex::integer(0, PRECISION), |sum, term| &sum + term);
        let (first, rest) = all.split_at((lead + group) as usize);
        Some([total(first)].into_iter().chain(rest.chunks(group as usize).map(total)).collect())
    };
    sides.into_iter().map(side).collect()
}

/// Whether the last terms are too small to matter.
fn is_spent(terms: &[Complex]) -> bool {
    let largest = terms.iter().map(Complex::magnitude).max().unwrap_or(0);
    terms.iter().rev().take(12).all(|term| term.is_zero() || term.magnitude() < largest - 2 * AGREEMENT_BITS)
}

/// The limit `S` in `S(l) = S + sum over j of l^(j+1) * (difference j of the terms at l) * (polynomial in 1/l)`.
fn extrapolate(terms: &[Complex], start: usize, sequences: usize, length: usize) -> Option<Complex> {
    let size = sequences * length + 1;
    let mut sum = terms[..start].iter().fold(Complex::integer(0, PRECISION), |sum, term| &sum + term);
    if is_spent(terms) {
        return Some(terms[start..].iter().fold(sum, |sum, term| &sum + term));
    }
    let mut rows = Vec::new();
    for l in start..start + size {
        let (mut differences, mut row) = (terms[l..l + sequences].to_vec(), Vec::new());
        let (n, inverse) = (l as i64 + 1, Complex::integer(l + 1, PRECISION).inv()?);
        for _ in 0..sequences {
            differences = differences.iter().map(|x| x.times(n)).collect();
            row.extend(
                std::iter::successors(Some(differences[0].midpoint()), |x| Some((x * &inverse).midpoint()))
                    .take(length),
            );
            differences = differences.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
        }
        rows.push([row, vec![Complex::integer(1, PRECISION), sum.midpoint()]].concat());
        sum = &sum + &terms[l];
    }
    for column in 0..size - 1 {
        checkpoint();
        let best = (0..rows.len()).max_by_key(|&i| rows[i][column].magnitude())?;
        let Some(inverse) = rows[best][column].inv() else { continue };
        let pivot = rows.swap_remove(best);
        for row in &mut rows {
            let factor = (&row[column] * &inverse).midpoint();
            (column + 1..=size).for_each(|j| row[j] = (&row[j] - &(&factor * &pivot[j])).midpoint());
        }
    }
    rows[0][size].div(&rows[0][size - 1])
}
