//! Gosper's equation as a job for the reconstruction engine.
//!
//! In the basis of falling factorials the left side is a triangular band matrix. Each right side is reduced modulo
//! its image, and only the few rows without a pivot are left for elimination.

use std::collections::BTreeSet;

use super::falling_products::{FallingProducts, FallingValues};
use super::gosper_equation::GosperEquation;
use crate::arith::Zp;
use crate::arith::lanes::slices::invert_packs;
use crate::arith::lanes::{Lanes, Pack, WIDTH, vectorized};
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::reconstruct::{Attempt, Failure, Job, Probe};

/// The vector is `c_r, c_0, ..., c_(r-1)` and then, if wanted, the coefficients of `y` from the constant term on.
///
/// The sides before the last must be independent modulo the image. If the last is independent of them at one point,
/// it is so generically, and the job is refuted.
pub(super) struct GosperSystem<'a> {
    equation: &'a GosperEquation,
    /// The sides, then `a` and `b`.
    products: FallingProducts,
    variables: Vec<usize>,
    with_solution: bool,
}

impl<'a> GosperSystem<'a> {
    pub(super) fn new(equation: &'a GosperEquation, with_solution: bool) -> Result<Self> {
        let polys: Vec<_> = equation.sides.iter().chain([&equation.a, &equation.b]).collect();
        let variables: BTreeSet<usize> =
            polys.iter().flat_map(|poly| poly.variables()).filter(|&v| v != equation.k).collect();
        let packs = (equation.rows() as u64 + 1) * ((equation.raise + 3) as u64 + equation.sides.len() as u64);
        check_limit(Limit::ResultBytes, packs.saturating_mul(size_of::<Pack>() as u64))?;
        let products = FallingProducts::new(&polys, equation.k)?;
        Ok(Self { equation, products, variables: variables.into_iter().collect(), with_solution })
    }

    /// The entries of one column of the band.
    fn band_width(&self) -> usize {
        (self.equation.raise + 2) as usize
    }

    /// The exceptional coefficient of `y` has no pivot, so it is eliminated with the `c_i`, before them.
    fn free_coefficient(&self) -> Option<usize> {
        self.equation.exceptional.filter(|_| !self.equation.has_kernel)
    }

    fn columns(&self) -> usize {
        self.equation.sides.len() + usize::from(self.free_coefficient().is_some())
    }
}

impl Job for GosperSystem<'_> {
    type Probe<'a>
        = GosperProbe<'a>
    where
        Self: 'a;

    fn variables(&self) -> &[usize] {
        &self.variables
    }

    fn outputs(&self) -> usize {
        self.equation.sides.len() + if self.with_solution { self.equation.unknowns } else { 0 }
    }

    fn cost(&self) -> u64 {
        const INVERSION_COST: u64 = 200;
        INVERSION_COST + self.products.cost() + (self.equation.rows() * self.band_width() * (self.columns() + 3)) as u64
    }

    fn probe(&self, field: Zp) -> Attempt<GosperProbe<'_>> {
        let unknowns = self.equation.unknowns;
        Ok(GosperProbe {
            system: self,
            field,
            polys: self.products.reduce(field)?,
            band: vec![Pack::ZERO; self.equation.rows() * self.band_width()],
            inverse_pivots: vec![Pack::ONE; unknowns],
            quotients: vec![Pack::ZERO; unknowns * self.columns()],
            remainders: Vec::new(),
            dependency: Vec::new(),
        })
    }
}

#[derive(Clone)]
pub(super) struct GosperProbe<'a> {
    system: &'a GosperSystem<'a>,
    field: Zp,
    polys: FallingValues<'a>,
    /// Row `i` holds the negated entries of the columns `i - raise ..= i + 1`.
    band: Vec<Pack>,
    inverse_pivots: Vec<Pack>,
    /// For each column: the `y` that takes out all rows with a pivot.
    quotients: Vec<Pack>,
    /// For each row without a pivot: what is left of each column.
    remainders: Vec<Pack>,
    dependency: Vec<Pack>,
}

impl Probe for GosperProbe<'_> {
    fn evaluate(&mut self, point: &[Pack], vector: &mut [Pack]) -> Attempt<()> {
        let field = self.field;
        self.polys.move_to(point);
        fill_band(&field, self);
        invert_packs(&field, &mut self.inverse_pivots).ok_or(Failure::Unlucky)?;
        reduce(&field, self);
        eliminate(&field, &mut self.remainders, self.system.columns(), &mut self.dependency)?;
        let (c, y) = vector.split_at_mut(self.system.equation.sides.len());
        c.copy_from_slice(&self.dependency[self.dependency.len() - c.len()..]);
        c.rotate_right(1);
        solution(&field, self, y);
        Ok(())
    }
}

vectorized! {
    /// With `e_j` the falling factorial of length `j`, the left side at `e_j` is `(a - b) e_j + j a e_(j-1)`. The
    /// coefficient of `e_(j+m)` in `a e_j` is the `m`-th difference of `a` at `j` over `m!`.
    fn fill_band(field as f, probe: &mut GosperProbe) {
        let (equation, width) = (probe.system.equation, probe.system.band_width());
        let [.., a, b] = &probe.polys.products[..] else { return };
        let at = |poly: &[Pack], m: usize| poly.get(m).copied().unwrap_or_default();
        // Entry t of both lists belongs to row j + t - 1 of column j.
        let mut difference: Vec<Pack> = (0..=width).map(|t| t.checked_sub(1).map_or(Pack::ZERO, |m| f.sub(at(b, m), at(a, m)))).collect();
        let mut minus_a: Vec<Pack> = (0..=width).map(|t| f.neg(at(a, t))).collect();
        for j in 0..equation.unknowns {
            for t in usize::from(j == 0)..width {
                let entry = f.mul_add(minus_a[t], Pack::splat(j as u64), difference[t]);
                probe.band[(j + t - 1) * width + width - 1 - t] = entry;
                if t == width - 1 {
                    probe.inverse_pivots[j] = f.neg(entry);
                }
                if j > 0 {
                    minus_a[t] = f.mul_add(minus_a[t + 1], Pack::splat(t as u64 + 1), minus_a[t]);
                }
                if t > 0 {
                    difference[t] = f.mul_add(difference[t + 1], Pack::splat(t as u64), difference[t]);
                }
            }
        }
        if let Some(j) = equation.exceptional {
            probe.inverse_pivots[j] = Pack::ONE;
        }
    }

    /// Back substitution from the highest row, for all columns at once.
    fn reduce(field as f, probe: &mut GosperProbe) {
        let (system, equation) = (probe.system, probe.system.equation);
        let (width, columns, unknowns) = (system.band_width(), system.columns(), equation.unknowns);
        let first_side = columns - equation.sides.len();
        if let Some(j) = system.free_coefficient() {
            probe.quotients[j] = Pack::ONE;
        }
        probe.remainders.clear();
        for row in (0..equation.rows()).rev() {
            checkpoint();
            let pivot = row.checked_add_signed(-equation.raise).filter(|&j| equation.exceptional != Some(j));
            let start = pivot.map_or(row.saturating_add_signed(-equation.raise), |j| j + 1).min(unknowns);
            let range = start..unknowns.min(row + 2);
            let entries = &probe.band[row * width..][..width][(start + width).saturating_sub(row + 2)..];
            for column in 0..columns {
                let side = column.checked_sub(first_side).and_then(|i| probe.polys.products[i].get(row));
                let y = &mut probe.quotients[column * unknowns..][..unknowns];
                let left = f.dot(side.copied().unwrap_or_default(), entries.iter().copied().zip(y[range.clone()].iter().copied()));
                match pivot {
                    Some(j) => y[j] = f.mul(left, probe.inverse_pivots[j]),
                    None => probe.remainders.push(left),
                }
            }
        }
    }

    /// The dependency of the last column on the others, up to scale, by elimination without division.
    fn eliminate(field as f, matrix: &mut [Pack], columns: usize, dependency: &mut Vec<Pack>) -> Attempt<()> {
        let (rows, last) = (matrix.len() / columns, columns - 1);
        for c in 0..last {
            checkpoint();
            let row = (c..rows).find(|&row| matrix[row * columns + c].count_zeros() == 0).ok_or(Failure::Unlucky)?;
            (c..columns).for_each(|j| matrix.swap(c * columns + j, row * columns + j));
            let (pivot_row, below) = matrix[c * columns..].split_at_mut(columns);
            for other in below.chunks_mut(columns) {
                let factor = f.neg(other[c]);
                for j in c + 1..columns {
                    other[j] = f.mul_add(other[j], pivot_row[c], f.mul(factor, pivot_row[j]));
                }
            }
        }
        if (last..rows).any(|row| matrix[row * columns + last].count_zeros() < WIDTH) {
            return Err(Failure::Refuted);
        }
        dependency.clear();
        dependency.resize(columns, Pack::ONE);
        for c in (0..last).rev() {
            let row = &matrix[c * columns..][..columns];
            dependency[c] = f.neg(f.dot(Pack::ZERO, row[c + 1..].iter().copied().zip(dependency[c + 1..].iter().copied())));
            for x in &mut dependency[c + 1..] {
                *x = f.mul(*x, row[c]);
            }
        }
        Ok(())
    }

    /// Combines the quotients, and passes from falling factorials to powers by Horner's rule.
    fn solution(field as f, probe: &GosperProbe, y: &mut [Pack]) {
        let unknowns = y.len();
        for (j, y) in y.iter_mut().enumerate() {
            *y = f.dot(Pack::ZERO, probe.dependency.iter().enumerate().map(|(i, &c)| (c, probe.quotients[i * unknowns + j])));
        }
        for j in (1..unknowns.saturating_sub(1)).rev() {
            checkpoint();
            let root = Pack::splat(field.neg(j as u64));
            for i in j..unknowns - 1 {
                y[i] = f.mul_add(y[i + 1], root, y[i]);
            }
        }
    }
}
