//! Exact polynomial solutions of a recurrence with a parameterised right side, on the reconstruction engine.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::abramov_bronstein_petkovsek::{banded_kernel, to_differences};
use crate::arith::lanes::{Pack, WIDTH};
use crate::arith::{Integer, Zp};
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::poly::{MPoly, Poly, Ring};
use crate::ratfun::algebraic::{Extension, Residues};
use crate::reconstruct::{Attempt, Failure, Job, PackedPolys, PackedValues, Probe, reconstruct};

/// A solution of `sum of c_i * poly(n+i) = sum of weights[j] * sides[j]`, with weights that are free of `n`.
#[derive(Clone, Debug)]
pub(crate) struct KernelVector {
    pub(crate) weights: Vec<MPoly>,
    pub(crate) poly: MPoly,
}

/// The `b` and the polynomial `I`, written in `n`, for which a non-zero operator takes `n^d` to `I(d) n^(d+b)` and
/// lower powers.
pub(crate) fn indicial(coefficients: &[MPoly], n: usize) -> (i64, MPoly) {
    let mut differences = coefficients.to_vec();
    to_differences(&mut differences, |a, b| a + b);
    let raise_of = |(b, k): (&MPoly, i64)| (!b.is_zero()).then(|| i64::from(b.degree(n)) - k);
    let raise = differences.iter().zip(0..).filter_map(raise_of).max().unwrap_or(0);
    let horner = |sum: MPoly, (k, b): (usize, &MPoly)| {
        let leading = u32::try_from(raise + k as i64).map_or(MPoly::zero(), |degree| b.coefficient_of(n, degree));
        &(&sum * &(&MPoly::variable(n) - &MPoly::constant(k))) + &leading
    };
    (raise, differences.iter().enumerate().rev().fold(MPoly::zero(), horner))
}

/// The integers `n` at which a non-zero polynomial vanishes for all values of its other variables, in ascending order.
pub(crate) fn integer_roots(poly: &MPoly, n: usize) -> Vec<Integer> {
    let mut slice = poly.clone();
    for other in poly.variables().filter(|&other| other != n) {
        slice = slice.coefficient_of(other, slice.degree(other));
    }
    let candidates = slice.to_dense(n).unwrap_or_default().integer_roots().into_iter().map(|(root, _)| root);
    candidates.filter(|root| slice == *poly || poly.substitute(n, &MPoly::constant(root.clone())).is_zero()).collect()
}

/// A basis of all solutions over the field, for a non-zero operator and sides in reduced form.
///
/// It is the reduced echelon basis, with the weights first and then the coefficients from the highest down; each
/// vector is then made primitive over Z, so its pivot is free of the generator. Every vector is checked exactly, and
/// the rank at one point proves that there are no more.
pub(crate) fn polynomial_kernel(
    coefficients: &[MPoly],
    sides: &[MPoly],
    n: usize,
    field: &Extension,
) -> Result<Vec<KernelVector>> {
    let (raise, indicial) = indicial(coefficients, n);
    let free = integer_roots(&indicial, n).pop().filter(|root| !root.is_negative());
    let forced = sides.iter().map(|side| i64::from(side.degree(n)) - raise);
    let degree = forced.fold(free.map_or(-1, |root| root.to_i64().unwrap_or(i64::MAX)), i64::max);
    if degree < 0 && sides.is_empty() {
        return Ok(Vec::new());
    }
    check_limit(Limit::Degree, degree.max(0).unsigned_abs())?;

    let (z, polys) = (field.generator(), || coefficients.iter().chain(sides));
    let coordinates = polys().flat_map(|poly| (0..field.degree()).map(move |t| poly.coefficient_of(z, t as u32)));
    let variables: BTreeSet<usize> = polys().chain([field.minimal()]).flat_map(MPoly::variables).collect();
    let mut system = System {
        packed: PackedPolys::new(&coordinates.chain(field.minimal().coefficients_in(z)).collect::<Vec<_>>(), n),
        variables: variables.into_iter().filter(|&v| v != n && v != z).collect(),
        coefficients: coefficients.len(),
        sides: sides.len(),
        unknowns: (degree + 1) as usize,
        extension_degree: field.degree(),
        pivots: None,
        better: OnceLock::new(),
    };
    loop {
        let accept = |vector: &[MPoly], _: &[i64]| {
            let rows = vector[1..].chunks(system.row_length());
            let basis: Vec<KernelVector> = rows.map(|row| kernel_vector(row, sides.len(), n, field)).collect();
            Ok(basis.iter().all(|vector| solves(coefficients, sides, n, field, vector)).then_some(basis))
        };
        if let Some(basis) = reconstruct(&system, accept)? {
            return Ok(basis);
        }
        let pivots = system.better.take().ok_or_else(|| Error::Internal("a refutation has no pivots".into()))?;
        if pivots.is_empty() {
            return Ok(Vec::new());
        }
        system.pivots = Some(pivots);
        // A coefficient of a polynomial solution has about as many bits as the degree.
        check_limit(Limit::ResultBytes, (system.outputs() as u64).saturating_mul(system.unknowns as u64) / 8)?;
    }
}

fn kernel_vector(coordinates: &[MPoly], sides: usize, n: usize, field: &Extension) -> KernelVector {
    let mut content = coordinates.iter().fold(MPoly::zero(), |g, c| if g.is_one() { g } else { g.gcd(c) });
    if content.is_zero() {
        content = MPoly::one();
    }
    let entry = |run: &[MPoly]| MPoly::from_coefficients_in(field.generator(), run).exact_div(&content);
    let mut weights: Vec<MPoly> = coordinates.chunks(field.degree()).map(entry).collect();
    let ascending: Vec<MPoly> = weights.drain(sides..).rev().collect();
    KernelVector { weights, poly: MPoly::from_coefficients_in(n, &ascending) }
}

fn solves(coefficients: &[MPoly], sides: &[MPoly], n: usize, field: &Extension, vector: &KernelVector) -> bool {
    let left: MPoly = coefficients.iter().enumerate().map(|(i, c)| c * &vector.poly.shift(n, &i.into())).sum();
    field.vanishes(&(&left - &sides.iter().zip(&vector.weights).map(|(side, w)| side * w).sum()))
}

/// The job whose vector is 1 and then the coordinates of the echelon basis with the expected pivots.
struct System {
    /// The coordinates of each coefficient and each side, and then the coefficients of the minimal polynomial.
    packed: PackedPolys,
    variables: Vec<usize>,
    coefficients: usize,
    sides: usize,
    unknowns: usize,
    extension_degree: usize,
    pivots: Option<Vec<usize>>,
    /// Fewer or earlier pivots that a point has shown, which refute the expected ones.
    better: OnceLock<Vec<usize>>,
}

impl System {
    fn row_length(&self) -> usize {
        (self.sides + self.unknowns) * self.extension_degree
    }

    fn basis<R: Ring>(&self, ring: &R, poly: impl Fn(usize) -> Vec<R::Element>) -> Attempt<Vec<R::Element>> {
        let mut operator: Vec<_> = (0..self.coefficients + self.sides).map(|i| Poly::new(poly(i), ring)).collect();
        let sides = operator.split_off(self.coefficients);
        let (rows, pivots) = banded_kernel(ring, operator, &sides, self.unknowns).ok_or(Failure::Unlucky)?;
        match self.pivots.as_ref().map_or(Ordering::Less, |known| (pivots.len(), &pivots).cmp(&(known.len(), known))) {
            Ordering::Equal => Ok(rows.concat()),
            Ordering::Greater => Err(Failure::Unlucky),
            Ordering::Less => {
                self.better.get_or_init(|| pivots);
                Err(Failure::Refuted)
            }
        }
    }
}

impl Job for System {
    type Probe<'a> = SystemProbe<'a>;

    fn variables(&self) -> &[usize] {
        &self.variables
    }

    fn outputs(&self) -> usize {
        1 + self.pivots.as_ref().map_or(0, Vec::len) * self.row_length()
    }

    fn cost(&self) -> u64 {
        self.packed.cost() + (WIDTH * self.row_length() * (self.row_length() + self.coefficients.pow(2))) as u64
    }

    fn probe(&self, field: Zp) -> Attempt<SystemProbe<'_>> {
        Ok(SystemProbe { system: self, field, values: self.packed.reduce(field) })
    }
}

#[derive(Clone)]
struct SystemProbe<'a> {
    system: &'a System,
    field: Zp,
    values: PackedValues<'a>,
}

impl SystemProbe<'_> {
    fn coordinates(&self, lane: usize) -> Attempt<Vec<u64>> {
        let (system, field, degree) = (self.system, self.field, self.system.extension_degree);
        if degree == 1 {
            return system.basis(&field, |i| self.values.coefficients(i).iter().map(|c| c.0[lane]).collect());
        }
        let element = |polys: std::ops::Range<usize>, power: usize| {
            Poly::new(polys.map(|i| self.values.coefficients(i).get(power).map_or(0, |c| c.0[lane])).collect(), &field)
        };
        let first = (system.coefficients + system.sides) * degree;
        let modulus = element(first..first + degree + 1, 0);
        if modulus.degree() < degree {
            return Err(Failure::Unlucky);
        }
        let basis = system.basis(&Residues { field, modulus }, |i| {
            let polys = i * degree..(i + 1) * degree;
            let length = polys.clone().map(|i| self.values.coefficients(i).len()).max().unwrap_or(0);
            (0..length).map(|power| element(polys.clone(), power)).collect()
        })?;
        Ok(basis.iter().flat_map(|entry| (0..degree).map(|t| entry.coefficient(t, &field))).collect())
    }
}

impl Probe for SystemProbe<'_> {
    fn evaluate(&mut self, point: &[Pack], vector: &mut [Pack]) -> Attempt<()> {
        self.values.move_to(point);
        vector[0] = Pack::ONE;
        let mut coordinates = Vec::new();
        for lane in 0..WIDTH {
            checkpoint();
            if lane == 0 || point.iter().any(|x| x.0[lane] != x.0[lane - 1]) {
                coordinates = self.coordinates(lane)?;
            }
            vector[1..].iter_mut().zip(&coordinates).for_each(|(entry, &value)| entry.0[lane] = value);
        }
        Ok(())
    }
}
