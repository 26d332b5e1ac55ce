//! The least and greatest valuation growth at each singularity, modulo a prime.
//!
//! Van Hoeij, Finite singularities and hypergeometric solutions of linear recurrence equations (1999): they are the
//! least valuations in the matrix that carries solutions across the singular points, and in its inverse.
//!
//! A hypergeometric solution is a known term times a polynomial. Modulo the prime it keeps its growth, unless that
//! polynomial vanishes at every point from one class to the next. So a prime at which the classes lie further apart
//! than any degree that can be represented excludes no solution.

use super::singularity::Singularity;
use crate::context::checkpoint;
use crate::poly::{MPoly, Poly, Ring};
use crate::ratfun::algebraic::{Extension, Residues, Specialisation};

/// The least distance between two classes modulo the prime; points lie within an eighth of it from their class.
const SEPARATION: u64 = 1 << 33;
/// A class whose points lie further apart than this keeps its first bounds.
const LONGEST_CROSSING: i64 = 1 << 12;
/// Some classes, such as those of `n` and `2^26 n + 1`, are close at every prime of the sequence.
const PRIMES_TO_TRY: usize = 4;

/// Narrows the growths of the singularities to those that a hypergeometric solution can have.
pub(super) fn narrow(singularities: &mut [Singularity], coefficients: &[MPoly], n: usize, base: &Extension) {
    let separated = |image| places(singularities, n, &image).map(|places| (image, places));
    let Some((image, places)) = Specialisation::all(base).take(PRIMES_TO_TRY).find_map(separated) else { return };
    let field = image.field;
    let operator: Vec<Poly<u64>> = coefficients.iter().map(|c| image.dense(c, n)).collect();
    if operator.iter().zip(coefficients).any(|(image, c)| image.is_zero() != c.is_zero()) {
        return;
    }
    for (singularity, place) in singularities.iter_mut().zip(places) {
        let (least, most) = singularity.growths.clone().into_inner();
        let points = || singularity.ends.iter().flat_map(|end| end.keys().copied());
        let (Some(first), Some(last)) = (points().min(), points().max()) else { continue };
        if least >= most || last - first > LONGEST_CROSSING {
            continue;
        }
        let [trailing, leading] = singularity.ends.each_ref().map(|end| end.values().sum::<i64>());
        let precision = (leading + most).max(trailing - least) + 1;
        let ring = Residues { field, modulus: Poly::product(vec![place.clone(); precision as usize], &field) };
        let at =
            |j| operator.iter().map(|c| c.shift(&field.reduce_i64(j), &field).rem(&ring.modulus, &field)).collect();
        let mut steps: Vec<Vec<Poly<u64>>> = (first..=last).map(at).collect();
        let forward = crossing_valuation(&ring, &place, &steps).unwrap_or(precision);
        steps.reverse();
        steps.iter_mut().for_each(|step| step.reverse());
        let backward = crossing_valuation(&ring, &place, &steps).unwrap_or(precision);
        singularity.growths = least.max(forward - leading)..=most.min(trailing - backward);
    }
}

/// An irreducible factor of each class modulo the prime, if all their factors are far apart.
fn places(singularities: &[Singularity], n: usize, image: &Specialisation) -> Option<Vec<Poly<u64>>> {
    let (field, mut places, mut centres) = (image.field, Vec::new(), Vec::new());
    for Singularity { class, ends, .. } in singularities {
        let reduced = image.dense(class, n).monic(&field);
        let is_far = ends.iter().flat_map(|end| end.keys()).any(|point| point.unsigned_abs() > SEPARATION / 8);
        if is_far || reduced.degree() < class.degree(n) as usize {
            return None;
        }
        let factors = if reduced.degree() == 1 { vec![(reduced, 1)] } else { reduced.factor(&field).1 };
        for (factor, multiplicity) in &factors {
            let degree = factor.degree();
            let centre = field.mul(factor.coefficients()[degree - 1], field.inv(degree as u64)?);
            let is_near =
                |&(d, other)| d == degree && field.symmetric(field.sub(centre, other)).unsigned_abs() < SEPARATION;
            if *multiplicity > 1 || centres.iter().any(is_near) {
                return None;
            }
            centres.push((degree, centre));
        }
        places.push(factors.into_iter().next()?.0);
    }
    Some(places)
}

/// The least valuation in the product of the companion matrices without their denominators; `None` if it vanishes.
fn crossing_valuation(ring: &Residues, place: &Poly<u64>, steps: &[Vec<Poly<u64>>]) -> Option<i64> {
    let order = steps[0].len() - 1;
    let entries = (0..order).flat_map(|unit| {
        let mut window = vec![ring.zero(); order];
        window[unit] = ring.one();
        for step in steps {
            checkpoint();
            let next = step.iter().zip(&window).fold(ring.zero(), |sum, (c, y)| ring.sub(&sum, &ring.mul(c, y)));
            window = window[1..].iter().map(|y| ring.mul(y, &step[order])).chain([next]).collect();
        }
        window
    });
    let divide = |entry: &Poly<u64>| entry.checked_div(place, &ring.field);
    let valuation = |entry: Poly<u64>| std::iter::successors(divide(&entry), divide).count() as i64;
    entries.filter(|entry| !entry.is_zero()).map(valuation).min()
}
