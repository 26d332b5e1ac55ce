//! Bivariate gcds over a large prime field by evaluation and interpolation (Brown 1971).

use crate::arith::lanes::slices;
use crate::arith::{Rng, Zp};
use crate::context::{Limit, checkpoint, enforce_limit};
use crate::poly::Poly;
use crate::poly::zippel::Bivariate;

/// The gcds, or the cofactors, of many pairs of one shape, which share their interpolation points.
pub(super) struct Images {
    field: Zp,
    rng: Rng,
    /// The input whose cofactor is wanted in place of the gcd.
    cofactor: Option<usize>,
    /// The variable that `y` stands for, and the points that the first pair in it has shown to suffice.
    shape: Option<(usize, usize)>,
    points: Vec<u64>,
    /// The Lagrange polynomials of the points, by columns: entry `[j][i]` is the coefficient of `y^j` in the `i`-th.
    lagrange: Vec<Vec<u64>>,
}

impl Images {
    pub(super) fn new(field: Zp, seed: u64, cofactor: Option<usize>) -> Self {
        Self { field, rng: Rng::new(seed), cofactor, shape: None, points: Vec::new(), lagrange: Vec::new() }
    }

    fn choose_points(&mut self, count: usize) -> Option<()> {
        let field = &self.field;
        enforce_limit(Limit::ResultBytes, 8 * (count as u64).pow(2));
        self.points = (0..count).map(|_| self.rng.below(field.modulus())).collect();
        let master = Poly::from_roots(&self.points, field);
        let mut weights = slices::evaluate_many(field, master.derivative(field).coefficients(), &self.points);
        field.invert_all(&mut weights)?;
        // Synthetic division of the master polynomial by every y - point at once.
        self.lagrange = vec![weights.clone(); count];
        for j in (0..count - 1).rev() {
            let mut column = self.lagrange[j + 1].clone();
            slices::mul_pointwise(field, &mut column, &self.points);
            slices::add_multiple(field, &mut column, master.coefficients()[j + 1], &weights);
            self.lagrange[j] = column;
        }
        Some(())
    }

    /// The gcd or the cofactor up to a factor in `y`, given its degree in `x` and a bound in `y`; none after bad luck.
    pub(super) fn part(
        &mut self,
        variable: usize,
        inputs: &[Bivariate],
        [degree, bound]: [u32; 2],
    ) -> Option<Bivariate> {
        let (field, width, a, b) = (self.field, degree as usize + 1, &inputs[0], &inputs[1]);
        let leading = a.column(a.width() - 1, &field).gcd(&b.column(b.width() - 1, &field), &field);
        let count = match self.shape {
            Some((known, count)) if known == variable => count,
            _ => (leading.len() + bound as usize)
                .min(self.cofactor.map_or(a.height().min(b.height()), |i| inputs[i].height())),
        };
        if count != self.points.len() {
            self.choose_points(count)?;
        }
        let mut values = Vec::with_capacity(count * width);
        for &y in &self.points {
            checkpoint();
            let pair = [a.evaluate(y, &field), b.evaluate(y, &field)];
            let gcd = pair[0].gcd(&pair[1], &field);
            // Dividing by the monic gcd scales a cofactor by the gcd's leading coefficient, which divides `leading`.
            let (image, scale) = match self.cofactor {
                Some(i) => (pair[i].checked_div(&gcd, &field)?, 1),
                None => (gcd, leading.evaluate(&y, &field)),
            };
            (image.len() == width && scale != 0).then_some(())?;
            values.extend(image.coefficients().iter().map(|&c| field.mul(c, scale)));
        }
        let mut cells = Vec::with_capacity(values.len());
        self.lagrange.iter().for_each(|weights| cells.extend(slices::combine_rows(&field, &values, width, weights)));
        if self.shape.is_none_or(|(known, _)| known != variable) {
            self.shape = Some((variable, cells.iter().rposition(|&c| c != 0)? / width + 1));
        }
        Some(Bivariate::new(width, cells))
    }
}
