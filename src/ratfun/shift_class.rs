//! Polynomials that differ by an integer shift of one variable.

use std::collections::BTreeMap;

use super::Factored;
use super::fraction::coefficient;
use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::poly::MPoly;

/// The memory of a factor and of its expression, for each of its terms.
pub(crate) const BYTES_PER_TERM: u64 = 500;

/// The polynomial `g` and the integer `h` with `poly = g(x + h)`, where `g` is the same for all shifts of `poly`.
/// The polynomial must contain the variable.
///
/// A shift by 1 adds the degree times the leading coefficient to the second one, so one term of the second
/// coefficient tells the position.
pub(crate) fn shift_representative(poly: &MPoly, x: usize) -> (MPoly, Integer) {
    let degree = poly.degree(x);
    let leading = poly.coefficient_of(x, degree);
    let second = coefficient(&poly.coefficient_of(x, degree - 1), leading.monomial(0));
    let position = num_integer::Integer::div_floor(&second, &(leading.leading_coefficient() * Integer::from(degree)));
    (poly.shift(x, &-&position), position)
}

/// The factors of a function that are shifts of one irreducible polynomial (Pirastu 1996, section 1.3).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    /// The factor at position 0.
    pub(crate) first: MPoly,
    /// Each `(i, e)` for which `first(x + i)` has the exponent `e != 0`, by ascending `i` from 0.
    pub(crate) spectrum: Vec<(Integer, i64)>,
    x: usize,
}

impl Class {
    /// The classes of the factors that contain `x`.
    pub(crate) fn all(f: &Factored, x: usize) -> Vec<Self> {
        let mut classes: BTreeMap<MPoly, BTreeMap<Integer, i64>> = BTreeMap::new();
        for (factor, e) in f.factors().filter(|(factor, _)| factor.contains(x)) {
            checkpoint();
            let (class, position) = shift_representative(factor, x);
            classes.entry(class).or_default().insert(position, e);
        }
        let from_first = |(class, members): (MPoly, BTreeMap<Integer, i64>)| {
            let start = members.keys().next()?;
            let spectrum = members.iter().map(|(position, &e)| (position - start, e)).collect();
            Some(Self { first: class.shift(x, start), spectrum, x })
        };
        classes.into_iter().filter_map(from_first).collect()
    }

    /// The factor at a position.
    pub(crate) fn member(&self, position: &Integer) -> MPoly {
        self.first.shift(self.x, position)
    }

    /// The last position.
    pub(crate) fn dispersion(&self) -> &Integer {
        &self.spectrum[self.spectrum.len() - 1].0
    }

    /// The greatest exponent.
    pub(crate) fn height(&self) -> i64 {
        self.spectrum.iter().map(|&(_, e)| e).max().unwrap_or(0)
    }

    /// The degree of the class's saturation, for positive exponents.
    pub(crate) fn saturated_degree(&self) -> u64 {
        let degree = (self.dispersion() + Integer::ONE)
            * Integer::from(self.height())
            * Integer::from(self.first.degree(self.x));
        degree.to_i64().map_or(u64::MAX, i64::unsigned_abs)
    }

    /// The product of `first(x + i)^e` for every `i` up to the dispersion, where `e` is the value of the last step at
    /// or before `i`.
    pub(crate) fn fill(&self, steps: &[(Integer, i64)]) -> Result<Factored> {
        check_limit(Limit::Degree, self.saturated_degree())?;
        let last = self.dispersion().to_i64().unwrap_or(i64::MAX);
        let bytes = BYTES_PER_TERM * self.member(self.dispersion()).len() as u64;
        check_limit(Limit::ResultBytes, last.unsigned_abs().saturating_mul(bytes))?;
        let (mut product, mut steps, mut exponent) = (Factored::one(), steps.iter().peekable(), 0);
        for position in (0..=last).map(Integer::from) {
            checkpoint();
            exponent = steps.next_if(|(start, _)| *start == position).map_or(exponent, |&(_, e)| e);
            product.push(self.member(&position), exponent);
        }
        Ok(product)
    }
}

/// At each position of a spectrum, the exponents up to there joined by an operation.
pub(crate) fn running(spectrum: &[(Integer, i64)], join: fn(i64, i64) -> i64) -> Vec<(Integer, i64)> {
    let mut steps = spectrum.to_vec();
    (1..steps.len()).for_each(|i| steps[i].1 = join(steps[i - 1].1, steps[i].1));
    steps
}

/// The shift saturation of a polynomial (Paule 1993): every position of each class, from the first to the last, with
/// the greatest exponent of the class. Factors free of `x` are left out.
pub(crate) fn saturation(poly: &Factored, x: usize) -> Result<Factored> {
    let rectangle = |class: &Class| class.fill(&[(Integer::ZERO, class.height())]);
    Class::all(poly, x).iter().try_fold(Factored::one(), |product, class| Ok(product * &rectangle(class)?))
}

/// A polynomial with every factor in `x` moved to the last position of its class (Pirastu 1996, algorithm 2).
/// Factors free of `x` are left out.
pub(crate) fn plus(poly: &Factored, x: usize) -> Factored {
    let mut pushed = Factored::one();
    for class in Class::all(poly, x) {
        pushed.push(class.member(class.dispersion()), class.spectrum.iter().map(|&(_, e)| e).sum());
    }
    pushed
}

/// The greatest factorial factorisation `p_1, ..., p_k` (Paule 1993): up to a factor free of `x`, the polynomial is the
/// product of the `p_i(x) p_i(x-1) ... p_i(x-i+1)`, and no such chain can be made longer.
pub(crate) fn greatest_factorial_factors(poly: &Factored, x: usize) -> Vec<Factored> {
    let mut parts = Vec::new();
    for class in Class::all(poly, x) {
        // The chains that reach the present position, the longest first: the index of the start, and how many.
        let (mut open, mut below): (Vec<(usize, i64)>, i64) = (Vec::new(), 0);
        for (i, (position, e)) in class.spectrum.iter().enumerate() {
            checkpoint();
            open.extend((*e > below).then_some((i, e - below)));
            let next = class.spectrum.get(i + 1).filter(|(next, _)| (next - position).is_one());
            below = next.map_or(0, |&(_, next)| next.min(*e));
            let mut ending = e - below;
            while let Some((start, count)) = open.last_mut().filter(|_| ending > 0) {
                let ended = ending.min(*count);
                parts.resize(parts.len().max(i - *start + 1), Factored::one());
                parts[i - *start].push(class.member(position), ended);
                (ending, *count) = (ending - ended, *count - ended);
                open.pop_if(|(_, count)| *count == 0);
            }
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn factorial_factors_multiply_back_and_cannot_be_extended() {
        let (mut rng, x) = (Rng::new(12), MPoly::variable(0));
        let classes = [x.clone(), &(&x * &x) + &MPoly::variable(1)];
        for _ in 0..200 {
            let mut poly = Factored::one();
            for _ in 0..9 {
                poly.push(classes[rng.below(2) as usize].shift(0, &rng.between(-3, 3).into()), rng.between(0, 3));
            }
            let parts: Vec<_> = (1..).zip(greatest_factorial_factors(&poly, 0)).collect();
            let chain = |(i, p): &(i64, Factored)| (0..*i).fold(Factored::one(), |chain, h| chain * &p.shift(0, -h));
            assert_eq!(parts.iter().fold(Factored::one(), |product, part| product * &chain(part)), poly);
            for (i, short) in parts.iter().map(chain).enumerate() {
                for (j, p) in &parts[i..] {
                    let ends = p.shift(0, 1) * &p.shift(0, -j);
                    assert!(ends.factors().all(|(factor, _)| short.valuation(factor) == 0));
                }
            }
        }
    }
}
