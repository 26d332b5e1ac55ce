//! Paths to the multiples of a point, with few steps.
//!
//! The paths that take the step `j` exactly `k_j` times are counted by a multinomial coefficient, and the `k` that
//! lead to `n * end` lie in a lattice. If the steps are independent, there is one `k` for each multiple of a period;
//! with one step more, a segment. A residue cannot see this, and its certificates swell with the period.

use num_integer::Integer as _;

use super::integrand::N;
use super::sequence::Sequence;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::expr::Variables;
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::{Quotients, Relation, least_relation};

/// Every subset of the steps is looked at, so there must be no more than this.
pub(super) const FEW_STEPS: usize = 12;
/// The variable that runs along a segment.
const T: usize = 1;

/// The steps lead to `n * end` exactly if `n = period * m` and `k` is `m * base` plus a combination of the directions.
pub(super) struct Lattice {
    period: Integer,
    base: Vec<Integer>,
    directions: Vec<Vec<Integer>>,
}

/// Euclid's algorithm on one entry of a lattice's basis. Takes out the only vector in which it is then not 0.
fn eliminate(basis: &mut Vec<Vec<Integer>>, entry: usize) -> Option<Vec<Integer>> {
    loop {
        checkpoint();
        let least = (0..basis.len()).filter(|&i| !basis[i][entry].is_zero()).min_by_key(|&i| basis[i][entry].abs())?;
        let pivot = basis.remove(least);
        for vector in basis.iter_mut() {
            let quotient = vector[entry].div_floor(&pivot[entry]);
            vector.iter_mut().zip(&pivot).for_each(|(x, y)| *x = &*x - &quotient * y);
        }
        if basis.iter().all(|vector| vector[entry].is_zero()) {
            return Some(if pivot[entry].is_negative() { pivot.iter().map(|x| -x).collect() } else { pivot });
        }
        basis.push(pivot);
    }
}

/// The steps that some path to a multiple of `end` takes; `None` if only the empty path to the origin exists. They are
/// those of the vertices of the polytope of all `k >= 0`, and the steps of a vertex are independent.
pub(super) fn usable_steps(steps: &[Vec<i64>], end: &[i64]) -> Option<Vec<Vec<i64>>> {
    let chosen =
        |set: u32| (0..steps.len()).filter(|j| set >> j & 1 == 1).map(|j| steps[j].clone()).collect::<Vec<_>>();
    let is_vertex = |&set: &u32| {
        set.count_ones() as usize <= end.len()
            && Lattice::new(&chosen(set), end)
                .is_some_and(|found| found.rank() == 0 && found.base.iter().all(|k| *k > Integer::ZERO))
    };
    (0..1u32 << steps.len()).filter(is_vertex).reduce(|all, set| all | set).map(chosen)
}

/// The counts and then their total.
fn with_total(k: &[Integer]) -> Result<Vec<i64>> {
    let total = k.iter().fold(Integer::ZERO, |sum, x| sum + x);
    k.iter().chain([&total]).map(Variables::exponent).collect()
}

impl Lattice {
    /// `None` if `n` must be 0.
    pub(super) fn new(steps: &[Vec<i64>], end: &[i64]) -> Option<Self> {
        let (back, dimensions): (Vec<i64>, _) = (end.iter().map(|e| -e).collect(), end.len());
        let extended = |(j, vector): (usize, &Vec<i64>)| {
            vector.iter().copied().chain((0..=steps.len()).map(|i| i64::from(i == j))).map(Integer::from).collect()
        };
        let mut basis: Vec<Vec<Integer>> = [&back].into_iter().chain(steps).enumerate().map(extended).collect();
        (0..dimensions).for_each(|entry| _ = eliminate(&mut basis, entry));
        let first = eliminate(&mut basis, dimensions)?;
        let counts = |vector: &Vec<Integer>| vector[dimensions + 1..].to_vec();
        Some(Self {
            period: first[dimensions].clone(),
            base: counts(&first),
            directions: basis.iter().map(counts).collect(),
        })
    }

    /// The number of sums that are left.
    pub(super) fn rank(&self) -> usize {
        self.directions.len()
    }

    /// The recurrence, for usable steps and a rank of at most 1.
    pub(super) fn sequence(&self, names: &Variables) -> Result<Sequence> {
        let segment = Segment::new(self)?;
        let (coefficients, doubtful) = segment.recurrence(names)?;
        let values = |count: usize| (0..count as i64).map(|m| segment.sum(m).map(RatFun::integer)).collect();
        Sequence::spaced(coefficients, &doubtful, names, Variables::exponent(&self.period)? as usize, &values)
    }
}

/// The counts `m * base + t * direction`, each with their total as the last entry. None is negative exactly if `t/m`
/// lies between the ends.
struct Segment {
    base: Vec<i64>,
    direction: Vec<i64>,
    ends: [Rational; 2],
}

impl Segment {
    fn new(lattice: &Lattice) -> Result<Self> {
        let Some(direction) = lattice.directions.first() else {
            let base = with_total(&lattice.base)?;
            return Ok(Self { direction: vec![0; base.len()], base, ends: Default::default() });
        };
        let walls = |negative: bool| {
            let moving =
                lattice.base.iter().zip(direction).filter(move |(_, d)| !d.is_zero() && d.is_negative() == negative);
            moving.map(|(k, d)| Rational::new(-k, d.clone()))
        };
        let (low, high) = walls(false).max().zip(walls(true).min()).expect("steps >= 0 cannot add up to 0");
        let origin = low.floor();
        let base: Vec<Integer> = lattice.base.iter().zip(direction).map(|(k, d)| k + d * origin.numer()).collect();
        Ok(Self { base: with_total(&base)?, direction: with_total(direction)?, ends: [low - &origin, high - &origin] })
    }

    /// The quotient of the multinomial coefficients after and before this is added to the counts.
    fn quotient(&self, change: &[i64]) -> Result<Factored> {
        let mut quotient = Factored::one();
        for (j, &change) in change.iter().enumerate() {
            check_limit(Limit::Degree, change.unsigned_abs())?;
            let multiple = |c: i64, v: usize| MPoly::variable(v).scale(&c.into());
            let next = &(&multiple(self.base[j], N) + &multiple(self.direction[j], T)) + &MPoly::one();
            let power = if j + 1 == self.base.len() { 1 } else { -1 };
            quotient *= &Factored::rising_factorial(&next.into(), &change.into())?.pow(power)?;
        }
        Ok(quotient)
    }

    /// A recurrence in `m`, which holds past the integer roots of the second result.
    ///
    /// Beyond the segment the term is 0, as long as the total is not negative. So the telescoper annihilates the sum
    /// once that margin holds, past the segments of all shifts, more integers than the certificate has poles.
    fn recurrence(&self, names: &Variables) -> Result<(Vec<MPoly>, Factored)> {
        let in_n = self.quotient(&self.base)?;
        if self.direction.iter().all(|&d| d == 0) {
            let [above, below] = [in_n.numerator(), in_n.denominator()].map(|part| part.expand_numerator());
            return Ok((vec![-&above, below], Factored::one()));
        }
        let mut names = Variables::new(names.meanings()[N].as_symbol().as_slice(), []);
        let t = names.meanings()[N].fresh_symbol("t");
        names.number(&t);
        let term = Quotients { k: T, in_k: self.quotient(&self.direction)?, in_n: Some((N, in_n)) };
        let Some(Relation { coefficients, certificate: Some(certificate) }) =
            least_relation(&term, None, true, &names)?
        else {
            return Err(Error::Internal("a proper term has no telescoper".into()));
        };
        let number = |value: i64| Rational::from(Integer::from(value));
        let (poles, last) = (certificate.factors.denominator(), self.base.len() - 1);
        let margin = &self.ends[1] * number(coefficients.len() as i64) + number(poles.degree(T) + 2);
        let [first, second] = self.ends.clone().map(|t| number(self.base[last]) + t * number(self.direction[last]));
        let bound = (margin * number(self.direction[last].abs()) / first.min(second)).floor();
        let bound = Factored::from(&(&MPoly::variable(N) - &MPoly::constant(bound.numer().clone())));
        Ok((coefficients, poles.filter(|factor, _| !factor.contains(T)) * &bound))
    }

    /// The sum of the multinomial coefficients.
    fn sum(&self, m: i64) -> Result<Integer> {
        let [low, high] = self.ends.clone().map(|end| end * Integer::from(m));
        let (low, high) = (Variables::exponent(low.ceil().numer())?, Variables::exponent(high.floor().numer())?);
        let (mut sum, mut term, mut before) = (Integer::ZERO, Integer::ONE, vec![0; self.base.len()]);
        for t in low..=high {
            let mut parts = [Integer::ONE, Integer::ONE];
            for (j, old) in before.iter_mut().enumerate() {
                let new = self.base[j] * m + self.direction[j] * t;
                check_limit(Limit::RangeLength, new.unsigned_abs())?;
                let part = &mut parts[usize::from((new > *old) != (j + 1 == self.base.len()))];
                for factor in new.min(*old) + 1..=new.max(*old) {
                    checkpoint();
                    *part = &*part * Integer::from(factor);
                }
                *old = new;
            }
            term = term * &parts[0] / &parts[1];
            sum += &term;
        }
        Ok(sum)
    }
}
