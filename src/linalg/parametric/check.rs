//! The exact check of solutions over polynomials.
//!
//! A residual that vanishes on a grid longer than its degrees, modulo primes whose product exceeds its height, is
//! zero. All rows share the values of the solutions there. If the grid is too large, the products are expanded.

use crate::arith::lanes::{Lanes, Pack, WIDTH, vectorized};
use crate::arith::{Integer, prime};
use crate::context::{checkpoint, checkpoint_before, progress, trace};
use crate::linalg::dense::map_indices;
use crate::linalg::images::Images;
use crate::linalg::system::{Column, System};
use crate::poly::MPoly;
use crate::reconstruct::{PackedPolys, PackedTerms, PackedValues};

/// A product of two terms costs about this many products of packs, and as many again for each of these bits.
const TERM_COST: f64 = 8.0;
const TERM_BITS: f64 = 200.0;

pub(super) fn satisfies(system: &System<MPoly>, solutions: &[Column<MPoly>]) -> bool {
    let residuals = Residuals::new(system, solutions);
    let (on_grid, by_expansion) = (residuals.grid_cost(), residuals.expansion_cost());
    if on_grid < by_expansion {
        trace(1, || format!("check on a grid of {} points modulo {} prime(s)", residuals.points(), residuals.primes()));
        residuals.vanish_on_grid()
    } else {
        trace(1, || "check by expansion".into());
        residuals.expand_to_zero()
    }
}

/// `A x - d b` for each row and side.
struct Residuals<'a> {
    system: &'a System<'a, MPoly>,
    solutions: &'a [Column<MPoly>],
    degrees: Vec<u64>,
    bits: u64,
    /// The terms of the entries and solutions, and the products of terms in the residuals.
    terms: usize,
    products: f64,
}

/// The largest degrees and bits of the norm among some polynomials, and their terms.
struct Extent {
    degrees: Vec<u32>,
    bits: u64,
    terms: usize,
}

impl Extent {
    fn new<'a>(polys: impl Iterator<Item = &'a MPoly>, width: usize) -> Self {
        let mut extent = Self { degrees: vec![0; width], bits: 0, terms: 0 };
        for poly in polys.filter(|poly| !poly.is_zero()) {
            extent.degrees.iter_mut().enumerate().for_each(|(v, degree)| *degree = poly.degree(v).max(*degree));
            extent.bits = extent.bits.max(poly.height_bits() + u64::from(poly.len().ilog2()) + 1);
            extent.terms += poly.len();
        }
        extent
    }
}

impl<'a> Residuals<'a> {
    fn new(system: &'a System<MPoly>, solutions: &'a [Column<MPoly>]) -> Self {
        let mut all = Self { system, solutions, degrees: Vec::new(), bits: 0, terms: 0, products: 0.0 };
        let width = all.solution_polys().map(MPoly::width).fold(system.matrix.width(), usize::max);
        let columns = map_indices(system.columns.len(), system.pass_cost(), |j| {
            let entries = (0..system.rows.len()).map(|i| system.at(i, j));
            [Extent::new(entries, width), Extent::new(all.multipliers(j), width)]
        });
        all.degrees.resize(width, 0);
        for [entries, multipliers] in columns {
            let sums = entries.degrees.iter().zip(&multipliers.degrees).map(|(&a, &b)| u64::from(a) + u64::from(b));
            all.degrees.iter_mut().zip(sums).for_each(|(degree, sum)| *degree = sum.max(*degree));
            all.bits = all.bits.max(entries.bits + multipliers.bits);
            all.terms += entries.terms + multipliers.terms;
            all.products += entries.terms as f64 * multipliers.terms as f64;
        }
        all.bits += Integer::from(system.unknowns + 1).bits();
        all
    }

    /// What a column of the system is multiplied by.
    fn multipliers(&self, j: usize) -> impl Iterator<Item = &'a MPoly> {
        let side = j.checked_sub(self.system.unknowns).map(|side| &self.solutions[side].denominator);
        self.solutions.iter().map_while(move |column| column.numerators.get(j)).chain(side)
    }

    /// Each solution's numerators and denominator.
    fn solution_polys(&self) -> impl Iterator<Item = &'a MPoly> {
        self.solutions.iter().flat_map(|column| column.numerators.iter().chain([&column.denominator]))
    }

    fn points(&self) -> f64 {
        self.degrees.iter().map(|&degree| degree as f64 + 1.0).product()
    }

    fn primes(&self) -> usize {
        Images::primes_for(self.bits)
    }

    fn grid_cost(&self) -> f64 {
        let products = self.system.rows.len() * self.solutions.len() * (self.system.unknowns + 1);
        let packs = self.points() / WIDTH as f64 + self.primes() as f64 + WIDTH as f64;
        self.primes() as f64 * packs * (self.terms + products) as f64
    }

    fn expansion_cost(&self) -> f64 {
        self.products * TERM_COST * (1.0 + self.bits as f64 / TERM_BITS)
    }

    fn expand_to_zero(&self) -> bool {
        let System { rows, unknowns, .. } = self.system;
        let holds = |i| {
            self.solutions.iter().enumerate().all(|(side, Column { numerators, denominator })| {
                checkpoint();
                let left: MPoly = self.system.row(i).zip(numerators).map(|(entry, x)| entry * x).sum();
                left == self.system.at(i, unknowns + side) * denominator
            })
        };
        map_indices(rows.len(), self.expansion_cost() as u64, holds).into_iter().all(|holds| holds)
    }

    fn vanish_on_grid(&self) -> bool {
        let (entries, points) = (self.system.packed(), self.points() as u64);
        let solutions = PackedPolys::new(self.solution_polys(), self.degrees.len());
        let modulo = |index: usize| {
            progress("check", index as u64, Some(self.primes() as u64));
            let (field, mut point) = (prime(index), vec![Pack::ZERO; self.degrees.len()]);
            let (mut entries, mut solutions) = (entries.reduce_terms(field), solutions.reduce(field));
            let mut row = Vec::with_capacity(self.system.unknowns);
            (0..points).step_by(WIDTH).all(|first| {
                checkpoint();
                for (lane, mut rest) in (first..).take(WIDTH).enumerate() {
                    for (x, degree) in point.iter_mut().zip(&self.degrees) {
                        (x.0[lane], rest) = (rest % (degree + 1), rest / (degree + 1));
                    }
                }
                solutions.move_to(&point);
                vanish(&field, self.system, &mut entries, &solutions, &point, &mut row)
            })
        };
        map_indices(self.primes(), self.grid_cost() as u64, modulo).into_iter().all(|vanishes| vanishes)
    }
}

vectorized! {
    /// Whether all residuals vanish at a point, which the solutions have moved to. `row` is room for the work.
    fn vanish(
        field as f,
        system: &System<MPoly>,
        entries: &mut PackedTerms,
        solutions: &PackedValues,
        point: &[Pack],
        row: &mut Vec<(usize, Pack)>,
    ) -> bool {
        let (size, packed) = (system.unknowns, system.packed());
        entries.move_to(f, point);
        for i in 0..system.rows.len() {
            checkpoint_before(size * system.sides() * WIDTH);
            row.clear();
            for j in 0..size {
                if packed.length(system.place(i, j)) > 0 {
                    row.push((j, entries.value(f, system.place(i, j))));
                }
            }
            for side in 0..system.sides() {
                let x = |j: usize| solutions.coefficients(side * (size + 1) + j)[0];
                let left = f.dot(Pack::ZERO, row.iter().map(|&(j, entry)| (entry, x(j))));
                if left != f.mul(entries.value(f, system.place(i, size + side)), x(size)) {
                    return false;
                }
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;
    use crate::linalg::Dense;

    #[test]
    fn both_checks_see_errors_that_hide_from_small_grids_and_early_primes() {
        let mut rng = Rng::new(23);
        for round in 0..40 {
            let mut draw = |count| (0..count).map(|_| MPoly::random(&mut rng, round % 3, 3, 2, 70)).collect::<Vec<_>>();
            let solutions = [Column { numerators: draw(2), denominator: MPoly::one() }];
            let mut matrix = Dense { rows: vec![draw(2), draw(2), draw(2)], columns: 3 };
            for row in &mut matrix.rows {
                row.push(row.iter().zip(&solutions[0].numerators).map(|(entry, x)| entry * x).sum());
            }
            let both = |matrix: &Dense<MPoly>| {
                let system = System::whole(matrix, 2);
                let residuals = Residuals::new(&system, &solutions);
                [residuals.vanish_on_grid(), residuals.expand_to_zero()]
            };
            assert_eq!(both(&matrix), [true; 2]);
            let primes = MPoly::constant(Integer::product((0..round % 6).map(|i| prime(i).modulus().into())));
            let root = |i| &MPoly::variable(round % 2) - &MPoly::constant(i);
            let error = (0..round / 2).fold(primes, |product, i| &product * &root(i));
            matrix.rows[round % 3][2] = &matrix.rows[round % 3][2] + &error;
            assert_eq!(both(&matrix), [false; 2]);
        }
    }
}
