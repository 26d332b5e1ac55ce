//! Dense polynomials in `x` and `y` over a prime field.

use crate::arith::Zp;
use crate::arith::lanes::slices;
use crate::context::checkpoint;
use crate::poly::Poly;

/// Row `j` holds the coefficient of `y^j`, a polynomial in `x`. The last rows and columns may be zero.
#[derive(Clone)]
pub(crate) struct Bivariate {
    width: usize,
    cells: Vec<u64>,
}

impl Bivariate {
    pub(crate) fn new(width: usize, cells: Vec<u64>) -> Self {
        Self { width, cells }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn height(&self) -> usize {
        self.cells.len() / self.width
    }

    /// The coefficient of `x^column y^row`.
    pub(crate) fn get(&self, column: usize, row: usize) -> u64 {
        self.cells.get(row * self.width + column).copied().unwrap_or(0)
    }

    pub(crate) fn row(&self, row: usize, field: &Zp) -> Poly<u64> {
        Poly::new(self.cells[row * self.width..][..self.width].to_vec(), field)
    }

    /// The coefficient of a power of `x`, a polynomial in `y`.
    pub(crate) fn column(&self, column: usize, field: &Zp) -> Poly<u64> {
        Poly::new(self.cells.iter().skip(column).step_by(self.width).copied().collect(), field)
    }

    /// The polynomial in `x` at this value of `y`.
    pub(crate) fn evaluate(&self, y: u64, field: &Zp) -> Poly<u64> {
        Poly::new(slices::combine_rows(field, &self.cells, self.width, &field.powers(y, self.height())), field)
    }

    /// Adds `f(x) g(y)`, which must fit.
    pub(crate) fn add_product(&mut self, f: &[u64], g: &[u64], field: &Zp) {
        self.cells.chunks_mut(self.width).zip(g).for_each(|(row, &c)| slices::add_multiple(field, row, c, f));
    }

    /// The polynomial at `y + by`.
    pub(crate) fn shift(&self, by: u64, field: &Zp) -> Self {
        // Row j is the sum over i of binomial(i, j) by^(i - j) times row i.
        let (mut weights, mut cells) = (field.powers(by, self.height()), Vec::with_capacity(self.cells.len()));
        for row in 0..self.height() {
            checkpoint();
            cells.extend(slices::combine_rows(field, &self.cells[row * self.width..], self.width, &weights));
            weights.pop();
            (1..weights.len()).for_each(|i| weights[i] = field.mul_add(by, weights[i - 1], weights[i]));
        }
        Self { width: self.width, cells }
    }

    /// The polynomial without its factors in `y` alone, and without zero rows at the end.
    pub(crate) fn primitive_part(mut self, field: &Zp) -> Self {
        let mut content = Poly::zero();
        for column in (0..self.width).rev() {
            content = content.gcd(&self.column(column, field), field);
            if content.len() == 1 {
                break;
            }
        }
        if !content.is_constant() {
            for column in 0..self.width {
                let quotient = self.column(column, field).exact_div(&content, field);
                let cells = self.cells.iter_mut().skip(column).step_by(self.width);
                cells.enumerate().for_each(|(row, cell)| *cell = quotient.coefficient(row, field));
            }
        }
        let used = self.cells.iter().rposition(|&c| c != 0).map_or(1, |last| last / self.width + 1);
        self.cells.truncate(used * self.width);
        self
    }

    /// The constant multiple that equals `wanted` at this value of `y`, if there is one of the same degree in `x`.
    pub(super) fn matching(mut self, wanted: &Poly<u64>, y: u64, field: &Zp) -> Option<Self> {
        let own = self.evaluate(y, field);
        let scale = field.mul(*wanted.leading()?, field.inv(*own.leading()?)?);
        slices::scale(field, &mut self.cells, scale);
        (own.len() == self.width && own.scale(&scale, field) == *wanted).then_some(self)
    }
}
