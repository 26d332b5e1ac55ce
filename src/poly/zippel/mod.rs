//! Divisors of sparse polynomials, rebuilt one variable at a time from bivariate images (Zippel, Probabilistic
//! algorithms for sparse polynomials, 1979). The gcd and the factors are both found this way.
//!
//! An image is known only up to a factor in the new variable. Taking its primitive part, and scaling that to agree with
//! the previous stage, removes the factor without any knowledge of leading coefficients (Chen and Monagan, A new black
//! box factorization algorithm - the non-monic case, 2023). The results are candidates, which the caller must prove.

mod bivariate;
mod vandermonde;

use std::collections::HashMap;

pub(super) use bivariate::Bivariate;
use vandermonde::Vandermonde;

use super::integral::Remainders;
use super::{MPoly, Poly, Terms, exponent};
use crate::arith::lanes::slices;
use crate::arith::{Integer, Rng, Zp};
use crate::context::{Limit, checkpoint, enforce_limit};

/// What is to be rebuilt modulo one prime.
pub(super) struct Problem<'a> {
    pub(super) field: Zp,
    pub(super) inputs: &'a [&'a MPoly],
    /// The variable in which the divisors are primitive.
    pub(super) main: usize,
    /// The other variables on which they depend, in the order of the stages.
    pub(super) variables: &'a [usize],
    /// The value of each variable until its stage.
    pub(super) anchor: &'a [u64],
}

impl Problem<'_> {
    /// The divisors up to constants, with residues as coefficients, from their images at the anchor; none if a
    /// choice was unlucky. `image(variable, inputs, divisors)` gets bivariate images of the inputs, and those of the
    /// divisors at the variable's anchor, and gives the divisors' bivariate images up to factors in that variable.
    pub(super) fn solve(
        &self,
        start: &[Poly<u64>],
        rng: &mut Rng,
        mut image: impl FnMut(usize, &[Bivariate], &[Poly<u64>]) -> Option<Vec<Bivariate>>,
    ) -> Option<Vec<MPoly>> {
        let (field, width) = (&self.field, self.anchor.len());
        let lift = |f: &Poly<u64>| MPoly::from_dense(self.main, f.map(|&c| c.into(), &super::Integers));
        let mut divisors: Vec<MPoly> = start.iter().map(lift).collect();
        // The known variables run through the powers of `ratio`, and the later ones stay at the anchor.
        let (mut fixed, mut ratio) = (self.anchor.to_vec(), vec![1; width]);
        fixed[self.main] = 1;
        for (stage, &variable) in self.variables.iter().enumerate() {
            fixed[variable] = 1;
            let progression = |poly: &MPoly| Progression::new(field, poly, [self.main, variable], &fixed, &ratio);
            let mut inputs: Vec<Progression> = self.inputs.iter().map(|input| progression(input)).collect();
            let mut known: Vec<Progression> = divisors.iter().map(progression).collect();
            // One more point than unknowns shows a term that the previous stage has missed.
            let count = known.iter().map(Progression::longest_run).max()? + usize::from(stage > 0);
            let mut images: Vec<Vec<Bivariate>> = vec![Vec::with_capacity(count); divisors.len()];
            let mut bytes = 0;
            for _ in 0..count {
                checkpoint();
                let inputs: Vec<Bivariate> = inputs.iter_mut().map(|input| input.next(field)).collect();
                let anchored: Vec<Poly<u64>> = known.iter_mut().map(|f| f.next(field).row(0, field)).collect();
                for ((found, anchored), images) in
                    image(variable, &inputs, &anchored)?.into_iter().zip(&anchored).zip(&mut images)
                {
                    bytes += 8 * (found.width() * found.height()) as u64;
                    images.push(found.primitive_part(field).matching(anchored, self.anchor[variable], field)?);
                }
                enforce_limit(Limit::ResultBytes, bytes);
            }
            let extended = (0..divisors.len()).map(|i| self.extend(&divisors[i], &known[i], &images[i], variable));
            divisors = extended.collect::<Option<_>>()?;
            ratio[variable] = 1 + rng.below(field.modulus() - 1);
        }
        Some(divisors)
    }

    /// The polynomial with one more variable that has these images, and in the others only the monomials of `known`.
    fn extend(&self, known: &MPoly, progression: &Progression, images: &[Bivariate], variable: usize) -> Option<MPoly> {
        let (mut terms, mut monomial) = (Terms::new(self.anchor.len()), vec![0; self.anchor.len()]);
        let height = images.iter().map(Bivariate::height).max()?;
        let mut runs = progression.runs.iter().peekable();
        for power in 0..images[0].width() {
            let run = runs.next_if(|(cell, _)| *cell == power).map_or(0..0, |(_, run)| run.clone());
            let system = Vandermonde::new(&self.field, &progression.ratios[run.clone()])?;
            for row in 0..height {
                let values: Vec<u64> = images.iter().take(run.len() + 1).map(|image| image.get(power, row)).collect();
                for (coefficient, &term) in system.solve(&values)?.into_iter().zip(&progression.order[run.clone()]) {
                    monomial[..known.width()].copy_from_slice(known.monomial(term));
                    monomial[variable] = row as u32;
                    terms.push(&monomial, coefficient.into());
                }
            }
        }
        Some(terms.sum())
    }
}

/// The bivariate images of a polynomial at the points of a geometric progression, at one product for each term.
struct Progression {
    width: usize,
    height: usize,
    /// The terms, sorted by their cell in an image; the other lists follow this order.
    order: Vec<usize>,
    values: Vec<u64>,
    ratios: Vec<u64>,
    runs: Vec<(usize, std::ops::Range<usize>)>,
}

impl Progression {
    fn new(field: &Zp, poly: &MPoly, [x, y]: [usize; 2], fixed: &[u64], ratio: &[u64]) -> Self {
        let (width, height) = (poly.degree(x) as usize + 1, poly.degree(y) as usize + 1);
        enforce_limit(Limit::Degree, (width.max(height) - 1) as u64);
        enforce_limit(Limit::ResultBytes, (width as u64 * height as u64).saturating_mul(32));
        let cell = |i: usize| exponent(poly.monomial(i), y) as usize * width + exponent(poly.monomial(i), x) as usize;
        let mut starts = vec![0; width * height + 1];
        (0..poly.len()).for_each(|i| starts[cell(i) + 1] += 1);
        (1..starts.len()).for_each(|c| starts[c] += starts[c - 1]);
        let runs =
            (0..width * height).map(|c| (c, starts[c]..starts[c + 1])).filter(|(_, run)| !run.is_empty()).collect();
        let mut order = vec![0; poly.len()];
        for i in 0..poly.len() {
            order[starts[cell(i)]] = i;
            starts[cell(i)] += 1;
        }
        let sorted = |list: Vec<u64>| order.iter().map(|&i| list[i]).collect();
        let (values, ratios) = (sorted(poly.term_values(field, fixed)), sorted(poly.monomial_values(field, ratio)));
        Self { width, height, order, values, ratios, runs }
    }

    fn longest_run(&self) -> usize {
        self.runs.iter().map(|(_, run)| run.len()).max().unwrap_or(0)
    }

    fn next(&mut self, field: &Zp) -> Bivariate {
        slices::mul_pointwise(field, &mut self.values, &self.ratios);
        let (mut cells, residues_per_word) =
            (vec![0; self.width * self.height], 1 << field.modulus().leading_zeros().min(30));
        for (cell, run) in &self.runs {
            let sums =
                self.values[run.clone()].chunks(residues_per_word).map(|part| u128::from(part.iter().sum::<u64>()));
            cells[*cell] = field.reduce_wide(sums.sum());
        }
        Bivariate::new(self.width, cells)
    }
}

/// A polynomial over Z, rebuilt from its images modulo several primes.
pub(super) struct Rebuilt {
    places: HashMap<Vec<u32>, usize>,
    /// The monomials in the order of the remainders; at first, those of one image.
    first: Option<MPoly>,
    remainders: Remainders,
}

impl Rebuilt {
    pub(super) fn new() -> Self {
        Self { places: HashMap::new(), first: None, remainders: Remainders::new() }
    }

    pub(super) fn modulus_bits(&self) -> u64 {
        self.remainders.modulus.bits()
    }

    /// Takes in an image, scaled to have this leading coefficient.
    pub(super) fn push(&mut self, field: &Zp, image: MPoly, leading: &Integer) -> Option<()> {
        let scale = field.mul(field.reduce(leading), field.inv(field.reduce(image.leading_coefficient()))?);
        let scaled = |c: &Integer| field.mul(field.reduce(c), scale);
        let first = self.first.get_or_insert_with(|| image.clone());
        let mut residues = vec![0; first.len() + self.places.len()];
        // Nearly always the monomials are those of the first image; the others get places after them.
        let mut own = 0;
        for (monomial, coefficient) in image.terms() {
            let order = |i: usize| super::sparse::compare(first.monomial(i), monomial);
            own += (own..first.len()).take_while(|&i| order(i).is_gt()).count();
            let fresh = first.len() + self.places.len();
            let place = match own < first.len() && order(own).is_eq() {
                true => own,
                false => {
                    let used = monomial.iter().rposition(|&e| e > 0).map_or(0, |last| last + 1);
                    *self.places.entry(monomial[..used].to_vec()).or_insert(fresh)
                }
            };
            residues.resize(residues.len().max(place + 1), 0);
            residues[place] = scaled(coefficient);
        }
        self.remainders.push(field, &residues);
        Some(())
    }

    /// The primitive part, if the coefficients look complete.
    pub(super) fn candidate(&self) -> Option<MPoly> {
        let first = self.first.as_ref().filter(|_| self.remainders.look_settled())?;
        let mut terms = Terms::new(self.places.keys().map(Vec::len).fold(first.width(), usize::max));
        let later = self.places.iter().map(|(monomial, &place)| (&monomial[..], place));
        for (monomial, place) in (0..first.len()).map(|i| (first.monomial(i), i)).chain(later) {
            terms.push(monomial, self.remainders.values[place].clone());
        }
        Some(terms.sum().split_content().1)
    }
}

/// A modulus of this many bits settles any divisor of the polynomial, scaled by at most its leading coefficient
/// (Gelfond's inequality, with the margin that settling needs).
pub(super) fn divisor_bits(poly: &MPoly) -> u64 {
    let degrees: u64 = poly.degrees(poly.width()).into_iter().map(u64::from).sum();
    poly.height_bits() + poly.leading_coefficient().bits() + degrees + 64
}
