//! A row of Ore polynomials with polynomial coefficients.

use crate::arith::Integer;
use crate::context::{checkpoint, paced};
use crate::ore::{Action, Operator};
use crate::poly::MPoly;
use crate::ratfun::{RatFun, common_denominator};

/// The rule `D c = sigma(c) D + delta(c)`.
#[derive(Clone, Copy)]
pub(super) struct Ring {
    pub(super) action: Action,
    pub(super) variable: usize,
}

impl Ring {
    pub(super) fn sigma(self, c: &MPoly, power: i64) -> MPoly {
        match self.action {
            Action::Shift => c.shift(self.variable, &Integer::from(power)),
            Action::Derivative => c.clone(),
        }
    }

    pub(super) fn delta(self, c: &MPoly) -> MPoly {
        match self.action {
            Action::Shift => MPoly::zero(),
            Action::Derivative => c.derivative(self.variable),
        }
    }
}

/// The coefficient of `D^k` in the entry `j` is the cell `k * width + j`. The last cell is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Row {
    width: usize,
    cells: Vec<MPoly>,
}

impl Row {
    pub(super) fn new(width: usize, mut cells: Vec<MPoly>) -> Self {
        while cells.pop_if(|c| c.is_zero()).is_some() {}
        Self { width, cells }
    }

    pub(super) fn unit(width: usize, j: usize) -> Self {
        Self::new(width, [vec![MPoly::zero(); j], vec![MPoly::one()]].concat())
    }

    fn from_entries(entries: &[Operator], polynomial: impl Fn(&RatFun) -> MPoly) -> Self {
        let (width, length) = (entries.len(), entries.iter().map(|e| e.coefficients().len()).max().unwrap_or(0));
        let cell = |i: usize| entries[i % width].coefficients().get(i / width).map_or_else(MPoly::zero, &polynomial);
        Self::new(width, paced(0..width * length).map(cell).collect())
    }

    /// The entries times their least common denominator, and that.
    pub(super) fn without_denominators(entries: &[Operator]) -> (Self, MPoly) {
        let common = common_denominator(entries.iter().flat_map(Operator::coefficients));
        (Self::from_entries(entries, |c| &common.exact_div(c.denominator()) * c.numerator()), common)
    }

    pub(super) fn operators(&self, ring: Ring, coefficient: impl Fn(&MPoly) -> RatFun) -> Vec<Operator> {
        let entry = |j| paced(self.cells.iter().skip(j).step_by(self.width)).map(&coefficient);
        (0..self.width).map(|j| Operator::new(ring.action, ring.variable, entry(j))).collect()
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn cells(&self) -> &[MPoly] {
        &self.cells
    }

    pub(super) fn cell(&self, index: usize) -> MPoly {
        self.cells.get(index).cloned().unwrap_or_else(MPoly::zero)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.cells.is_empty()
    }

    /// The highest power of `D`; 0 for zero.
    pub(super) fn degree(&self) -> usize {
        self.cells.len().saturating_sub(1) / self.width
    }

    /// `D * self`.
    pub(super) fn raised(&self, ring: Ring) -> Self {
        let cell = |i: usize| {
            let below = i.checked_sub(self.width).map_or_else(MPoly::zero, |i| ring.sigma(&self.cells[i], 1));
            self.cells.get(i).map(|c| &below + &ring.delta(c)).unwrap_or(below)
        };
        Self::new(self.width, paced(0..self.cells.len() + self.width).map(cell).collect())
    }

    /// The sum of `weight * row` over one or more rows, without its first `skipped` cells, which become 0.
    pub(super) fn combination(terms: &[(MPoly, &Self)], skipped: usize) -> Self {
        let length = terms.iter().map(|(_, row)| row.cells.len()).max().unwrap_or(0);
        let cell = |i: usize| {
            checkpoint();
            let products = terms.iter().filter(|_| i >= skipped).filter_map(|(w, row)| Some(w * row.cells.get(i)?));
            products.reduce(|sum, product| &sum + &product).unwrap_or_else(MPoly::zero)
        };
        Self::new(terms[0].1.width, (0..length).map(cell).collect())
    }

    pub(super) fn exact_div(&self, divisor: &MPoly) -> Self {
        Self::new(self.width, paced(self.cells.iter()).map(|c| c.exact_div(divisor)).collect())
    }

    /// The gcd of the cells, with the sign of the leading term of the entry `j`.
    pub(super) fn content(&self, j: usize) -> MPoly {
        let mut content = MPoly::zero();
        for c in paced(self.cells.iter().rev()) {
            if !content.is_one() && (content.is_zero() || c.checked_div(&content).is_none()) {
                content = content.gcd(c);
            }
        }
        let leading = self.cells.iter().skip(j).step_by(self.width).rfind(|c| !c.is_zero());
        if leading.is_some_and(|c| c.leading_coefficient().is_negative()) { -&content } else { content }
    }

    /// The quotient by `D^power` on the right.
    pub(super) fn without_powers_below(mut self, power: usize) -> Self {
        self.cells.drain(..self.cells.len().min(power * self.width));
        self
    }

    /// Each entry times its factor on the right.
    pub(super) fn times_diagonal(self, ring: Ring, factors: &[MPoly]) -> Self {
        if factors.iter().all(MPoly::is_one) {
            return self;
        }
        let pairs = self.operators(ring, |c| c.clone().into()).into_iter().zip(factors);
        let entries = pairs.map(|(entry, c)| entry.mul(&Operator::new(ring.action, ring.variable, [c.clone()])));
        Self::from_entries(&entries.collect::<Vec<_>>(), |c| c.numerator().clone())
    }
}
