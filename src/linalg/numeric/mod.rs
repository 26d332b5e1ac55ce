//! Systems over the integers: the choice of method.

mod check;
mod division_free;
mod dixon;
mod multimodular;
mod pirastu;

use division_free::DIVISION_FREE_SIZE;

use super::system::{Column, System};
use super::{Dense, Entry, LinearMethod, LinearOptions, bareiss, gauss_jordan};
use crate::arith::{Integer, Zp};
use crate::context::{Result, checkpoint, has_driver, threads, trace};
use crate::poly::MPoly;

/// Up to this many unknowns, elimination wins.
const FRACTION_FREE_SIZE: usize = 7;
/// Lifting wins with this many unknowns for each side, and for each word of a typical entry.
const UNKNOWNS_PER_SIDE: usize = 24;
const UNKNOWNS_PER_WORD: u64 = 2;
/// From this size, a prime for each thread repays its factorisation.
const PARALLEL_LIFTING_SIZE: usize = 80;
/// Each prime holds its own factors, so their number is bounded.
const MAX_LIFTED_PRIMES: usize = 8;
/// From this size, a determinant gains from the divisor that a lifted solution gives.
const DIVISOR_SIZE: usize = 60;

fn choose(system: &System<Integer>) -> LinearMethod {
    let size = system.unknowns;
    let words =
        (0..size).map(|i| system.at(i, i).size() + system.at(i, size - 1 - i).size()).sum::<u64>() / (2 * size as u64);
    if size <= FRACTION_FREE_SIZE {
        LinearMethod::FractionFree
    } else if size <= DIVISION_FREE_SIZE && words <= 1
        || size < UNKNOWNS_PER_SIDE * system.sides()
        || (size as u64) < UNKNOWNS_PER_WORD * words
    {
        LinearMethod::Multimodular
    } else if size >= PARALLEL_LIFTING_SIZE && (threads() > 1 || has_driver()) {
        LinearMethod::Pirastu
    } else {
        LinearMethod::Dixon
    }
}

fn lifted_primes(method: LinearMethod) -> usize {
    if method == LinearMethod::Dixon { 1 } else { threads().clamp(2, MAX_LIFTED_PRIMES) }
}

/// Runs a method for polynomials on constant ones.
fn interpolate(system: &System<Integer>, options: &LinearOptions) -> Result<Vec<Column<Integer>>> {
    let System { matrix, rows, columns, unknowns, .. } = system;
    let matrix = &Dense::from_fn(matrix.rows.len(), matrix.columns, |i, j| matrix.rows[i][j].to_poly())?;
    let system = System::new(matrix, rows.clone(), columns.clone(), *unknowns);
    let number = |constant: &MPoly| constant.leading_coefficient().clone();
    let column = |Column { numerators, denominator }: Column<MPoly>| Column {
        numerators: numerators.iter().map(number).collect(),
        denominator: number(&denominator),
    };
    Ok(MPoly::solve(&system, options)?.into_iter().map(column).collect())
}

impl Entry for Integer {
    fn integer(value: i32) -> Self {
        value.into()
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn is_one(&self) -> bool {
        self.is_one()
    }

    fn is_negative(&self) -> bool {
        self.is_negative()
    }

    fn negate(&mut self) {
        *self = -std::mem::take(self);
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn gcd(&self, other: &Self) -> Self {
        self.gcd(other)
    }

    fn size(&self) -> u64 {
        self.bits().div_ceil(64)
    }

    fn width(&self) -> usize {
        0
    }

    #[inline]
    fn residue(&self, field: &Zp, _: &[u64]) -> u64 {
        field.reduce(self)
    }

    fn norm(&self) -> Integer {
        self.clone()
    }

    fn to_poly(&self) -> MPoly {
        MPoly::constant(self.clone())
    }

    /// A product and a remainder are cheaper than a gcd, and one gcd then serves all values.
    fn shared_part(&self, values: &[&Self]) -> Self {
        self.gcd(&values.iter().fold(Self::ONE, |product, &value| {
            checkpoint();
            product * value % self
        }))
    }

    fn solve(system: &System<Self>, options: &LinearOptions) -> Result<Vec<Column<Self>>> {
        let method = if options.method == LinearMethod::Auto { choose(system) } else { options.method };
        if method.interpolates() {
            return interpolate(system, options);
        }
        trace(1, || format!("method: {}", method.name()));
        match method {
            LinearMethod::GaussJordan => Ok(gauss_jordan::solve(system)),
            LinearMethod::Dixon | LinearMethod::Pirastu => pirastu::solve(system, lifted_primes(method)),
            LinearMethod::Multimodular | LinearMethod::Cramer => {
                multimodular::solve(system, method == LinearMethod::Multimodular)
            }
            _ => Ok(bareiss::solve(system)),
        }
    }

    fn determinant(system: &System<Self>, method: LinearMethod) -> Result<Self> {
        let method = match (method, choose(system)) {
            (LinearMethod::Auto, LinearMethod::Dixon) if system.unknowns < DIVISOR_SIZE => LinearMethod::Multimodular,
            (LinearMethod::Auto, method) | (method, _) => method,
        };
        trace(1, || format!("method: {}", method.name()));
        match method {
            LinearMethod::GaussJordan => Ok(gauss_jordan::determinant(system)),
            LinearMethod::Dixon | LinearMethod::Pirastu => {
                multimodular::determinant(system, &pirastu::determinant_divisor(system, lifted_primes(method))?)
            }
            LinearMethod::Multimodular | LinearMethod::Cramer => multimodular::determinant(system, &Self::ONE),
            _ => Ok(bareiss::determinant(system)),
        }
    }

    fn satisfies(system: &System<Self>, solutions: &[Column<Self>]) -> bool {
        check::satisfies(system, solutions)
    }
}
