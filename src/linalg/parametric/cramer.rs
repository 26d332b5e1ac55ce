//! Cramer's determinants by dense interpolation, within bounds on their degrees and coefficients (Caruso, Polynomial
//! arithmetic and linear systems in symbolic summation, 2002, section 2.5).

use super::evaluation::Evaluator;
use crate::arith::lanes::slices::{mul_pointwise, scale};
use crate::arith::lanes::{Pack, WIDTH};
use crate::arith::{Integer, Rng, Zp};
use crate::context::{Limit, Result, check_limit, trace};
use crate::linalg::bounds::{degree_bounds, minor_bits};
use crate::linalg::dense::map_indices;
use crate::linalg::images::{Content, Images, Source};
use crate::linalg::system::{Column, System};
use crate::poly::{MPoly, Terms};
use crate::reconstruct::Vandermonde;

/// The points of one parallel task.
const BLOCK: usize = 64 * WIDTH;

pub(super) fn solve(system: &System<MPoly>) -> Result<Vec<Column<MPoly>>> {
    let minors = minors(system)?;
    Ok(minors[1..].chunks(system.unknowns).map(|side| Column::in_lowest_terms(side.to_vec(), &minors[0])).collect())
}

/// The determinant, and then its product with each unknown of each side.
pub(super) fn minors(system: &System<MPoly>) -> Result<Vec<MPoly>> {
    let (degrees, bits) = (degree_bounds(system, system.matrix.width()), minor_bits(system));
    trace(1, || format!("the minors have at most the degrees {degrees:?} and {bits} bits"));
    check_limit(Limit::Degree, degrees.iter().copied().max().unwrap_or(0))?;
    let points = degrees.iter().fold(1u64, |points, degree| points.saturating_mul(degree + 1));
    check_limit(Limit::Terms, points)?;
    let grid = Grid {
        evaluator: Evaluator::new(system)?,
        lengths: degrees.iter().map(|&degree| degree as usize + 1).collect(),
        points: points as usize,
        outputs: 1 + system.unknowns * system.sides(),
    };
    let (count, length) = (Images::primes_for(bits), points.saturating_mul(grid.outputs as u64));
    let mut images = Images::new(Source::new(system, Content::Minors, &Integer::from(points), count));
    let crt = images.extend_to(count, length, grid.cost(), |field| grid.image(field))?;
    Ok(map_indices(grid.outputs, length * bits, |output| {
        let (mut terms, mut monomial) = (Terms::new(degrees.len()), vec![0; degrees.len()]);
        for point in (0..grid.points).rev() {
            grid.indices(point).for_each(|(variable, e)| monomial[variable] = e as u32);
            terms.push(&monomial, images.integer(&crt, point * grid.outputs + output));
        }
        terms.finish()
    }))
}

/// The points, and equally the monomials, are numbered with the last variable running fastest.
struct Grid<'a> {
    evaluator: Evaluator<'a>,
    lengths: Vec<usize>,
    points: usize,
    outputs: usize,
}

impl Grid<'_> {
    fn cost(&self) -> u64 {
        self.evaluator.cost().saturating_mul(self.points as u64) / 2
    }

    fn indices(&self, mut point: usize) -> impl Iterator<Item = (usize, usize)> {
        let lengths = self.lengths.iter().enumerate().rev();
        lengths.map(move |(variable, length)| (variable, (point % length, point /= length).0))
    }

    /// For each monomial, its coefficient in every output. A variable takes the values `anchor * step^i`.
    fn image(&self, field: Zp) -> Option<Vec<u64>> {
        let mut rng = Rng::new(field.modulus());
        let mut draw = || 1 + rng.below(field.modulus() - 1);
        let axes: Vec<(u64, Vec<u64>)> =
            self.lengths.iter().map(|&length| (draw(), field.powers(draw(), length))).collect();
        let mut values = transposed(&self.values(field, &axes)?, self.outputs);
        for (anchor, nodes) in axes.iter().rev() {
            let mut coefficients = Vandermonde::new(&field, nodes)?.solve(&values);
            let unscale = field.powers(field.inv(*anchor)?, nodes.len());
            coefficients.chunks_mut(nodes.len()).for_each(|run| mul_pointwise(&field, run, &unscale));
            values = transposed(&coefficients, nodes.len());
        }
        Some(values)
    }

    /// For each point, the value of every output.
    fn values(&self, field: Zp, axes: &[(u64, Vec<u64>)]) -> Option<Vec<u64>> {
        let reduced = self.evaluator.reduce(field);
        let block = |block: usize| {
            let (mut state, mut point, mut values) = (reduced.clone(), vec![Pack::ZERO; axes.len()], Vec::new());
            for first in (block * BLOCK..self.points.min((block + 1) * BLOCK)).step_by(WIDTH) {
                let lanes = WIDTH.min(self.points - first);
                for lane in 0..WIDTH {
                    let indices = self.indices(first + lane % lanes);
                    indices.for_each(|(v, i)| point[v].0[lane] = field.mul(axes[v].0, axes[v].1[i]));
                }
                state.move_to(&point).ok()?;
                for lane in 0..lanes {
                    let start = values.len();
                    values.extend([1].into_iter().chain(state.solutions.iter().map(|x| x.0[lane])));
                    scale(&field, &mut values[start..], state.determinant.0[lane]);
                }
            }
            Some(values)
        };
        let blocks = map_indices(self.points.div_ceil(BLOCK), self.cost(), block);
        Some(blocks.into_iter().collect::<Option<Vec<_>>>()?.concat())
    }
}

/// The transpose of a matrix whose rows have this length.
fn transposed(cells: &[u64], length: usize) -> Vec<u64> {
    (0..length).flat_map(|j| cells[j..].iter().step_by(length).copied()).collect()
}
