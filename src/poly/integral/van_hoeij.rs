//! Recombination of modular factors by lattice reduction (van Hoeij, Factoring polynomials and the knapsack problem,
//! 2002), on the coefficients of logarithmic derivatives (Hart, van Hoeij and Novocin, Practical polynomial factoring in
//! polynomial time, 2011).
//!
//! For a true factor `g`, the polynomial `f g'/g` has small coefficients and is the sum of those of its modular factors.
//! So the 0-1 vector that selects them stays short when columns of leading bits of these coefficients are appended.

use super::hensel::{Lifting, Residues};
use super::zassenhaus::try_product;
use crate::arith::{Integer, Lattice};
use crate::context::checkpoint;
use crate::poly::{Poly, Ring};

/// The bits of information in one column. The reduction has to absorb them in double precision.
const COLUMN_BITS: u64 = 26;
/// The first precision gives this many coefficients a column, and more with many factors.
const FIRST_COEFFICIENTS: usize = 8;

/// A `b` with `|[x^j] f g'/g| < 2^b` for every factor `g`. For each root `a`, that coefficient of `f / (x - a)` is the
/// sum of `f_k a^(k-j-1)` over `k > j`, and minus the sum over `k <= j`; one is small if `|a| <= r`, the other if not.
fn coefficient_bits(logs: &[f64], j: usize) -> u64 {
    let largest = |log_r: f64| {
        let terms = logs.iter().enumerate().map(|(k, log)| log + (k as f64 - j as f64 - 1.0) * log_r);
        terms.enumerate().fold((f64::NEG_INFINITY, 0), |best, (k, term)| if term > best.0 { (term, k) } else { best })
    };
    let mut step = logs.iter().copied().fold(1.0, f64::max);
    let mut log_r = 0.0;
    while step * logs.len() as f64 > 0.5 {
        checkpoint();
        log_r += if largest(log_r).1 > j { -step } else { step };
        step /= 2.0;
    }
    (largest(log_r).0 + 2.0 * (logs.len() as f64).log2()).max(0.0) as u64 + 2
}

struct Knapsack {
    lattice: Lattice,
    count: usize,
    /// The weight of the 0-1 vector, and a bound on the entry of a true factor in any later column.
    scale: i64,
    columns: usize,
    column_bits: u64,
}

impl Knapsack {
    fn new(count: usize) -> Self {
        let scale = count as i64 / 2 + 2;
        let column_bits = COLUMN_BITS + u64::from(scale.ilog2());
        Self { lattice: Lattice::diagonal(count, scale), count, scale, columns: 0, column_bits }
    }

    /// Takes in a column whose sum over a true factor is below the scale modulo `2^column_bits`, if it tells enough.
    fn feed(&mut self, data: &[i64]) -> bool {
        let unused = 64 - self.column_bits;
        let entry = |row: usize| {
            let terms =
                data.iter().enumerate().map(|(i, &x)| (self.lattice.entry(row, i) / self.scale).wrapping_mul(x));
            terms.fold(0, i64::wrapping_add) << unused >> unused
        };
        let entries: Vec<i64> = (0..self.lattice.rank()).map(entry).collect();
        if entries.iter().all(|x| x.unsigned_abs() >> (self.column_bits - COLUMN_BITS / 2) == 0) {
            return false;
        }
        self.lattice.push_column(&entries, 1 << self.column_bits);
        self.columns += 1;
        self.lattice.reduce_within((self.scale * self.scale) as u64 * (self.count + self.columns) as u64);
        true
    }

    /// The classes of modular factors that no row separates, and so no true factor, if they could be the true factors.
    fn classes(&self) -> Option<Vec<Vec<usize>>> {
        let column = |i: usize| (0..self.lattice.rank()).map(move |row| self.lattice.entry(row, i));
        let mut order: Vec<usize> = (0..self.count).collect();
        order.sort_by(|&i, &j| column(i).cmp(column(j)));
        let classes: Vec<Vec<usize>> = order.chunk_by(|&i, &j| column(i).eq(column(j))).map(<[_]>::to_vec).collect();
        (classes.len() <= self.lattice.rank()).then_some(classes)
    }

    /// The factors, if every class gives one. They are then irreducible.
    fn solution(&self, f: &Poly<Integer>, ring: &Residues, modular: &[Poly<Integer>]) -> Option<Vec<Poly<Integer>>> {
        let mut classes = self.classes()?;
        classes.sort_by_key(|class| class.iter().map(|&i| modular[i].degree()).sum::<usize>());
        let (mut rest, mut factors) = (f.clone(), Vec::new());
        for class in &classes[..classes.len() - 1] {
            let (factor, quotient) = try_product(&rest, ring, class.iter().map(|&i| &modular[i]))?;
            factors.push(factor);
            rest = quotient;
        }
        factors.push(rest);
        Some(factors)
    }
}

/// The irreducible factors of the lifted polynomial `f`.
pub(super) fn recombine(f: &Poly<Integer>, lifting: &mut Lifting) -> Vec<Poly<Integer>> {
    let logs: Vec<f64> = f.coefficients().iter().map(Integer::log2).collect();
    let mut bounds: Vec<(u64, usize)> = (0..f.degree() - 1).map(|j| (coefficient_bits(&logs, j), j)).collect();
    bounds.sort_unstable();
    let mut knapsack = Knapsack::new(lifting.factors().len());
    let (width, first) = (knapsack.column_bits, FIRST_COEFFICIENTS.max(knapsack.count / 4).min(bounds.len() - 1));
    let mut precision = bounds[first].0 + width + knapsack.count as u64;
    loop {
        lifting.lift_beyond(precision);
        let (ring, modular) = (lifting.ring(), lifting.factors());
        if let Some(factors) = knapsack.solution(f, &ring, modular) {
            return factors;
        }
        let reduced = f.map(|c| ring.integer(c), &ring);
        let derivative = |g: &Poly<Integer>| reduced.exact_div(g, &ring).mul(&g.derivative(&ring), &ring);
        let derivatives: Vec<Poly<Integer>> = modular.iter().map(derivative).collect();
        for &(bits, j) in &bounds {
            // The sum of c / modulus over a true factor is within 2^-known of an integer.
            let Some(known) = (ring.modulus.bits() - 1).checked_sub(bits).filter(|&known| known >= width) else {
                break;
            };
            let fraction = |g: &Poly<Integer>| &(&g.coefficient(j, &ring) << (known + 1)) / &ring.modulus;
            let fractions: Vec<Integer> = derivatives.iter().map(fraction).collect();
            // Overlapping windows of their bits, each rounded to the nearest, down to the last that are known.
            let lowest = (1..=known - width).rev().step_by(COLUMN_BITS as usize / 2 - 2).chain([0]);
            for dropped in lowest {
                checkpoint();
                let window =
                    |x: &Integer| (((x >> dropped).words().next().unwrap_or(0) % (2 << width)).div_ceil(2)) as i64;
                if knapsack.feed(&fractions.iter().map(window).collect::<Vec<_>>())
                    && let Some(factors) = knapsack.solution(f, &ring, modular)
                {
                    return factors;
                }
            }
        }
        precision = 2 * ring.modulus.bits();
    }
}
