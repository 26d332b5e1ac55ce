//! Bounds on the zeros and poles of solutions along one class of singular points.
//!
//! Let `x` be a root of the class, and `v(j)` the valuation of a meromorphic solution at `x + j`, taken as 0 far to
//! the left. Far to the right it is another constant, the growth. Solving the recurrence for its last or its first
//! term bounds `v` from below, as in van Hoeij, Rational solutions of linear difference equations (1998).

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::RangeInclusive;

use super::equation::FARTHEST_INDEX;
use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::poly::MPoly;
use crate::ratfun::{Factored, shift_representative};

/// A multiplicity or a bound at some points.
type ByPoint = BTreeMap<i64, i64>;

/// The integer translates of an irreducible polynomial, of which some divide `c_0` or `c_r`.
#[derive(Clone, Debug)]
pub(super) struct Singularity {
    /// The point `j` is the factor `class(n - j)`.
    pub(super) class: MPoly,
    /// The multiplicities of the points in `c_0` and in `c_r`.
    pub(super) ends: [ByPoint; 2],
    /// A bound on `v(j)`, and one on `v(-j)` less the growth. Each value holds from its key on.
    pub(super) bounds: [ByPoint; 2],
    /// The growths that a solution of the homogeneous recurrence may have.
    pub(super) growths: RangeInclusive<i64>,
}

impl Singularity {
    /// The classes of a recurrence of positive order with `c_0 != 0`, whose right side is zero or a polynomial.
    pub(super) fn all(coefficients: &[MPoly], n: usize, homogeneous: bool) -> Result<Vec<Self>> {
        let order = coefficients.len() - 1;
        let mut classes: BTreeMap<MPoly, (MPoly, Integer, [ByPoint; 2])> = BTreeMap::new();
        for (end, c) in [&coefficients[0], &coefficients[order]].into_iter().enumerate().filter(|(_, c)| c.contains(n))
        {
            for (factor, multiplicity) in c.factor().1.into_iter().filter(|(factor, _)| factor.contains(n)) {
                let (key, position) = shift_representative(&factor, n);
                let (_, origin, ends) = classes.entry(key).or_insert((factor, position.clone(), Default::default()));
                let point = &*origin - &position;
                if point.abs() > FARTHEST_INDEX.into() {
                    check_limit(Limit::Degree, u64::MAX)?;
                }
                ends[end].extend(point.to_i64().map(|point| (point, multiplicity.into())));
            }
        }
        Ok(classes.into_values().map(|(class, _, ends)| Self::new(class, ends, coefficients, n, homogeneous)).collect())
    }

    fn new(class: MPoly, ends: [ByPoint; 2], coefficients: &[MPoly], n: usize, homogeneous: bool) -> Self {
        let order = coefficients.len() - 1;
        let valuation = |i: usize, point: i64| {
            if i == 0 || i == order {
                return Some(ends[i / order].get(&point).copied().unwrap_or(0));
            }
            if coefficients[i].degree(n) < class.degree(n) {
                return (!coefficients[i].is_zero()).then_some(0);
            }
            let factor = class.shift(n, &(-point).into());
            let quotients = std::iter::successors(coefficients[i].checked_div(&factor), |c| c.checked_div(&factor));
            Some(quotients.count() as i64)
        };
        let points = || ends.iter().flat_map(BTreeMap::keys).copied();
        let mirror = |point: i64| -point - order as i64;
        let bounds = [
            sweep(&points().collect(), order, homogeneous, valuation),
            sweep(&points().map(mirror).collect(), order, homogeneous, |i, point| valuation(order - i, mirror(point))),
        ];
        let growths = value(&bounds[0], i64::MAX)..=-value(&bounds[1], i64::MAX);
        Self { class, ends, bounds, growths }
    }

    /// The points `j` and steps `b(j+1) - b(j)` of the lower bound `b` on `v` for solutions of this growth.
    pub(super) fn steps(&self, growth: i64) -> Vec<(i64, i64)> {
        let [left, right] = &self.bounds;
        let bound = |j: i64| value(left, j).max(growth + value(right, -j));
        let points: BTreeSet<i64> = left.keys().map(|j| j - 1).chain(right.keys().map(|j| -j)).collect();
        points.into_iter().map(|j| (j, bound(j + 1) - bound(j))).filter(|&(_, step)| step != 0).collect()
    }

    /// The ratio of a term that divides every solution of this growth, as far as this class goes.
    pub(super) fn ratio(&self, growth: i64, n: usize) -> Factored {
        let mut ratio = Factored::one();
        self.steps(growth).into_iter().for_each(|(j, step)| ratio.push(self.class.shift(n, &(-j).into()), step));
        ratio
    }

    /// That term for the growth 0, where it is a rational function.
    pub(super) fn divisor(&self, n: usize) -> Result<Factored> {
        let (mut divisor, mut bound) = (Factored::one(), 0);
        for pair in self.steps(0).windows(2) {
            bound += pair[0].1;
            if bound != 0 {
                check_limit(Limit::Degree, (pair[1].0 - pair[0].0).saturating_mul(bound).unsigned_abs())?;
                for j in pair[0].0 + 1..=pair[1].0 {
                    checkpoint();
                    divisor.push(self.class.shift(n, &(-j).into()), bound);
                }
            }
        }
        Ok(divisor)
    }
}

fn value(bound: &BTreeMap<i64, i64>, j: i64) -> i64 {
    bound.range(..=j).next_back().map_or(0, |(_, &value)| value)
}

/// The bound from the left. `valuation(i, j)` is that of `c_i` at the point `j`, unless `c_i` is zero.
///
/// Far from the singular points the least of the last values serves, so a long gap costs nothing.
fn sweep(
    points: &BTreeSet<i64>,
    order: usize,
    homogeneous: bool,
    valuation: impl Fn(usize, i64) -> Option<i64>,
) -> BTreeMap<i64, i64> {
    let (mut bound, mut window) = (BTreeMap::new(), VecDeque::from(vec![0; order]));
    for &point in points {
        let next = points.range(point + 1..).next().copied().unwrap_or(i64::MAX);
        for j in point..next {
            checkpoint();
            if j > point && window.iter().all(|&v| v == window[0]) {
                break;
            }
            let mut least = if homogeneous { i64::MAX } else { 0 };
            for (i, &v) in window.iter().enumerate() {
                if v < least {
                    let gain = if j - point <= order as i64 { valuation(i, j) } else { Some(0) };
                    least = gain.map_or(least, |gain| least.min(v + gain));
                }
            }
            least -= valuation(order, j).unwrap_or(0);
            bound.insert(j + order as i64, least);
            window.pop_front();
            window.push_back(least);
        }
    }
    bound
}
