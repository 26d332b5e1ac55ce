//! Systems over polynomials: the choice of method.

mod caruso;
mod check;
mod cramer;
mod evaluation;
mod markowitz;

use super::bounds::degree_bounds;
use super::system::{Column, System};
use super::{Entry, LinearMethod, LinearOptions, bareiss, gauss_jordan};
use crate::arith::{Integer, Zp};
use crate::context::{Result, trace};
use crate::poly::{MPoly, exponent};

/// Up to this many unknowns, elimination wins; and up to the second number, if there are more parameters than unknowns.
const FRACTION_FREE_SIZE: usize = 3;
const MANY_PARAMETERS_SIZE: usize = 5;
/// Interpolation is dense in the degree, so elimination wins if that is this many times the terms of the whole system.
const SPARSE_DEGREE: u64 = 8;
/// A determinant is interpolated if the grid has fewer points than this many times the terms that it can have.
const POINTS_PER_TERM: f64 = 30.0;

fn is_small_or_sparse(system: &System<MPoly>) -> bool {
    let terms: u64 = system.entries().map(|entry| entry.len() as u64).sum();
    system.unknowns <= FRACTION_FREE_SIZE
        || system.unknowns <= MANY_PARAMETERS_SIZE && system.matrix.width() > system.unknowns
        || system.entries().any(|entry| entry.total_degree() > SPARSE_DEGREE * terms)
}

fn choose_for_determinant(system: &System<MPoly>) -> LinearMethod {
    let degrees: Vec<u64> = degree_bounds(system, system.matrix.width()).into_iter().filter(|&d| d > 0).collect();
    let rows = || (0..system.unknowns).map(|i| system.row(i));
    let total_degree: u64 = rows().map(|row| row.map(MPoly::total_degree).max().unwrap_or(0)).sum();
    let in_simplex: f64 = (1..=degrees.len()).map(|i| 1.0 + total_degree as f64 / i as f64).product();
    let in_products: f64 = rows().map(|row| row.map(MPoly::len).sum::<usize>() as f64).product();
    let points: f64 = degrees.iter().map(|&degree| degree as f64 + 1.0).product();
    if is_small_or_sparse(system) || points > POINTS_PER_TERM * in_simplex.min(in_products) {
        LinearMethod::FractionFree
    } else {
        LinearMethod::Cramer
    }
}

impl Entry for MPoly {
    fn integer(value: i32) -> Self {
        Self::constant(value)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn is_one(&self) -> bool {
        self.is_one()
    }

    fn is_negative(&self) -> bool {
        self.leading_coefficient().is_negative()
    }

    fn negate(&mut self) {
        self.negate();
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, divisor: &Self) -> Self {
        self.exact_div(divisor)
    }

    fn gcd(&self, other: &Self) -> Self {
        self.gcd(other)
    }

    fn size(&self) -> u64 {
        self.coefficients().iter().map(|coefficient| coefficient.size() + self.width() as u64).sum()
    }

    fn width(&self) -> usize {
        self.width()
    }

    fn residue(&self, field: &Zp, point: &[u64]) -> u64 {
        if self.width() > 1 {
            return self.term_values(field, point).into_iter().fold(0, |sum, value| field.add(sum, value));
        }
        let x = point.first().copied().unwrap_or(0);
        let power = |e: u32| if e == 1 { x } else { field.pow(x, e.into()) };
        let (sum, lowest) = self.terms().fold((0, self.degree(0)), |(sum, above), (monomial, c)| {
            let e = exponent(monomial, 0);
            (field.mul_add(sum, power(above - e), field.reduce(c)), e)
        });
        field.mul(sum, power(lowest))
    }

    fn norm(&self) -> Integer {
        self.coefficients().iter().fold(Integer::ZERO, |sum, c| if c.is_negative() { sum - c } else { sum + c })
    }

    fn to_poly(&self) -> MPoly {
        self.clone()
    }

    fn shared_part(&self, _: &[&Self]) -> Self {
        self.clone()
    }

    fn solve(system: &System<Self>, options: &LinearOptions) -> Result<Vec<Column<Self>>> {
        let method = match options.method {
            LinearMethod::Auto if is_small_or_sparse(system) => LinearMethod::FractionFree,
            LinearMethod::Auto => LinearMethod::Vector,
            method => method,
        };
        trace(1, || format!("method: {}", method.name()));
        match method {
            LinearMethod::FractionFree => Ok(bareiss::solve(system)),
            LinearMethod::GaussJordan => Ok(gauss_jordan::solve(system)),
            LinearMethod::Cramer => cramer::solve(system),
            _ => caruso::solve(system, &LinearOptions { method, ..options.clone() }),
        }
    }

    fn determinant(system: &System<Self>, method: LinearMethod) -> Result<Self> {
        let method = if method == LinearMethod::Auto { choose_for_determinant(system) } else { method };
        trace(1, || format!("method: {}", method.name()));
        match method {
            LinearMethod::GaussJordan => Ok(gauss_jordan::determinant(system)),
            LinearMethod::Cramer => Ok(cramer::minors(system)?.swap_remove(0)),
            _ => Ok(bareiss::determinant(system)),
        }
    }

    fn satisfies(system: &System<Self>, solutions: &[Column<Self>]) -> bool {
        check::satisfies(system, solutions)
    }
}
