//! The gcd of sparse polynomials over Z.
//!
//! Univariate images bound the degree of the gcd in each variable. A common divisor that reaches the bounds is the
//! gcd, so every result is proved by trial division.

mod brown;
mod modular;

use super::zippel::{Problem, Rebuilt, divisor_bits};
use super::{MPoly, Poly, exponent};
use crate::arith::{Integer, Rng, Zp, prime};
use crate::context::{Limit, check_limit, checkpoint, enforce_limit};

/// A gcd, and the two quotients by it.
type Cofactors = (MPoly, MPoly, MPoly);

/// A variable of higher degree than this many times the number of terms is removed before any dense work, if it can be.
const SPARSE_DEGREE_PER_TERM: usize = 64;

/// Rebuilding a cofactor needs one more division and a content, so it must be this many times smaller than the gcd.
const COFACTOR_COST: f64 = 2.0;

impl MPoly {
    /// The gcd over Z, with its integer content and a positive leading coefficient; `gcd(0, 0) = 0`.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        if self.is_constant() && !self.is_zero() {
            return Self::constant(other.content_with(self.leading_coefficient()));
        }
        if other.is_constant() && !other.is_zero() {
            return other.gcd(self);
        }
        self.gcd_cofactors(other).0
    }

    /// The gcd as in [`Self::gcd`], `self / gcd` and `other / gcd`; all are 0 if both polynomials are.
    pub(crate) fn gcd_cofactors(&self, other: &Self) -> Cofactors {
        if self.is_one() || other.is_one() {
            return (Self::one(), self.clone(), other.clone());
        }
        if self.is_zero() || other.is_zero() || self == other {
            let any = if self.is_zero() { other } else { self };
            let sign = Integer::from(if any.leading_coefficient().is_negative() { -1 } else { 1 });
            let unit = |f: &Self| if f.is_zero() { Self::zero() } else { Self::constant(sign.clone()) };
            return (any.scale(&sign), unit(self), unit(other));
        }
        let (a_term, b_term) = (self.term_content(), other.term_content());
        if a_term.is_one() && b_term.is_one() {
            return primitive_gcd(self, other).unwrap_or_else(|| (Self::one(), self.clone(), other.clone()));
        }
        let least: Vec<u32> = a_term.monomial(0).iter().zip(b_term.monomial(0)).map(|(&e, &f)| e.min(f)).collect();
        let common = Self::term(&least, a_term.leading_coefficient().gcd(b_term.leading_coefficient()));
        let has_sums = self.len() > 1 && other.len() > 1;
        match has_sums.then(|| primitive_gcd(&self.exact_div(&a_term), &other.exact_div(&b_term))).flatten() {
            Some((gcd, a, b)) => (&gcd * &common, &a * &a_term.exact_div(&common), &b * &b_term.exact_div(&common)),
            None => (common.clone(), self.exact_div(&common), other.exact_div(&common)),
        }
    }

    /// The non-negative gcd of the coefficients and an integer.
    pub(super) fn content_with(&self, integer: &Integer) -> Integer {
        let step = |gcd: Integer, c| (!gcd.is_one()).then(|| gcd.gcd(c));
        self.coefficients().iter().try_fold(integer.abs(), step).unwrap_or(Integer::ONE)
    }

    /// The largest term that divides the polynomial, with the sign of the leading coefficient.
    pub(super) fn term_content(&self) -> Self {
        Self::term(&self.monomial_content(), self.content())
    }

    /// The gcd of the coefficients in one variable, with a positive leading coefficient.
    pub(crate) fn content_in(&self, variable: usize) -> Self {
        gcd_of_all(self.parts_in(variable).into_iter().map(|(_, part)| part).collect())
    }
}

fn gcd_of_all(mut polys: Vec<MPoly>) -> MPoly {
    polys.sort_by_key(MPoly::len);
    polys.iter().fold(MPoly::zero(), |gcd, poly| gcd.gcd(poly))
}

/// For polynomials with positive leading coefficients that no term but 1 divides. None if they are coprime.
fn primitive_gcd(a: &MPoly, b: &MPoly) -> Option<Cofactors> {
    if a.is_constant() || b.is_constant() {
        return None;
    }
    if b.is_linear() {
        return Some((b.clone(), a.checked_div(b)?, MPoly::one()));
    }
    if a.is_linear() {
        return Some((a.clone(), MPoly::one(), b.checked_div(a)?));
    }
    let width = a.width().max(b.width());
    let mut strides = vec![0; width];
    a.refine_strides(&mut strides);
    b.refine_strides(&mut strides);
    if strides.iter().any(|&stride| stride > 1) {
        let deflate = |f: &MPoly| f.clone().map_exponents(|v, e| e / strides[v].max(1));
        let inflate = |f: MPoly| f.map_exponents(|v, e| e * strides[v]);
        return primitive_gcd(&deflate(a), &deflate(b)).map(|(g, a, b)| (inflate(g), inflate(a), inflate(b)));
    }
    let degrees = [a.degrees(width), b.degrees(width)];
    let highest = degrees.iter().flatten().copied().max().unwrap_or(0);
    if highest as usize > SPARSE_DEGREE_PER_TERM * (a.len() + b.len())
        && let Some(gcd) = gcd_without_dense_work(a, b, &degrees, highest)
    {
        return (!gcd.is_one()).then(|| (gcd.clone(), a.exact_div(&gcd), b.exact_div(&gcd)));
    }
    if let Some(v) = a.only_variable().filter(|&v| b.only_variable() == Some(v)) {
        let (gcd, a, b) = a.to_dense(v)?.gcd_cofactors(&b.to_dense(v)?);
        return (!gcd.is_constant()).then(|| [gcd, a, b].map(|f| MPoly::from_dense(v, f)).into());
    }
    let mut search = Search { inputs: [a, b], degrees, rng: Rng::new(width as u64), next_prime: 0 };
    loop {
        checkpoint();
        if let Some(outcome) = search.attempt() {
            return outcome;
        }
    }
}

/// The gcd, if a variable occurs in one polynomial only, or if dense images are out of reach and one divides the other.
fn gcd_without_dense_work(a: &MPoly, b: &MPoly, degrees: &[Vec<u32>; 2], highest: u32) -> Option<MPoly> {
    if let Some(v) = (0..degrees[0].len()).find(|&v| (degrees[0][v] == 0) != (degrees[1][v] == 0)) {
        return Some(gcd_of_all(a.parts_in(v).into_iter().chain(b.parts_in(v)).map(|(_, part)| part).collect()));
    }
    check_limit(Limit::Degree, highest.into()).err()?;
    // A short quotient is certain when the divisor takes up a good part of every degree.
    let divides = |f: &MPoly, own: &[u32], g: &MPoly, other: &[u32]| {
        own.iter().zip(other).all(|(&d, &e)| e / 64 <= d) && g.checked_div(f).is_some()
    };
    let [a_degrees, b_degrees] = degrees;
    divides(a, a_degrees, b, b_degrees)
        .then(|| a.clone())
        .or_else(|| divides(b, b_degrees, a, a_degrees).then(|| b.clone()))
}

/// The modular search, which starts again with new primes and points after any bad luck.
struct Search<'a> {
    inputs: [&'a MPoly; 2],
    degrees: [Vec<u32>; 2],
    rng: Rng,
    next_prime: usize,
}

/// A random point modulo a prime, and the values of the inputs' terms there.
struct Sample {
    field: Zp,
    point: Vec<u64>,
    values: [Vec<u64>; 2],
}

impl Search<'_> {
    fn sample(&mut self) -> Sample {
        self.next_prime += 1;
        self.sample_in(prime(self.next_prime - 1))
    }

    fn sample_in(&mut self, field: Zp) -> Sample {
        let point: Vec<u64> = self.degrees[0].iter().map(|_| 1 + self.rng.below(field.modulus() - 1)).collect();
        Sample { values: self.inputs.map(|f| f.term_values(&field, &point)), field, point }
    }

    /// The image of an input in `t` under `variable = t * point[variable]`, unless its degree drops.
    fn image(&self, sample: &Sample, i: usize, variable: usize) -> Option<Poly<u64>> {
        enforce_limit(Limit::Degree, self.degrees[i][variable].into());
        let mut sums = vec![0; self.degrees[i][variable] as usize + 1];
        for ((monomial, _), &value) in self.inputs[i].terms().zip(&sample.values[i]) {
            let sum = &mut sums[exponent(monomial, variable) as usize];
            *sum = sample.field.add(*sum, value);
        }
        (sums.last() != Some(&0)).then(|| Poly::new(sums, &sample.field))
    }

    fn image_gcd(&self, sample: &Sample, variable: usize) -> Option<Poly<u64>> {
        Some(self.image(sample, 0, variable)?.gcd(&self.image(sample, 1, variable)?, &sample.field))
    }

    /// Upper bounds on the degrees of the gcd.
    fn degree_bounds(&self, sample: &Sample) -> Option<Vec<u32>> {
        let bound = |v: usize| match self.degrees[0][v].min(self.degrees[1][v]) {
            0 => Some(0),
            _ => Some(self.image_gcd(sample, v)?.degree() as u32),
        };
        (0..self.degrees[0].len()).map(bound).collect()
    }

    /// A candidate in the sample's field for the gcd, which has this degree in `main`, or for the cofactor of an
    /// input. It is primitive in `main`, and has at most the `wanted` degrees.
    fn rebuild(
        &mut self,
        sample: &Sample,
        main: usize,
        degree: u32,
        cofactor: Option<usize>,
        wanted: &[u32],
    ) -> Option<MPoly> {
        let (field, mut scaled) = (sample.field, self.image_gcd(sample, main)?);
        (scaled.degree() == degree as usize).then_some(())?;
        if let Some(i) = cofactor {
            scaled = self.image(sample, i, main)?.checked_div(&scaled, &field)?;
        }
        let mut powers = field.powers(field.inv(sample.point[main])?, scaled.len()).into_iter();
        let start = scaled.map(|&c| field.mul(c, powers.next().unwrap_or(0)), &field);
        let mut variables: Vec<usize> = (0..wanted.len()).filter(|&v| v != main && wanted[v] > 0).collect();
        variables.sort_by_key(|&v| wanted[v]);
        let problem = Problem { field, inputs: &self.inputs, main, variables: &variables, anchor: &sample.point };
        let mut images = brown::Images::new(field, self.rng.word(), cofactor);
        let found = problem.solve(&[start], &mut self.rng, |v, inputs, _| {
            Some(vec![images.part(v, inputs, [wanted[main], wanted[v]])?])
        })?;
        found.into_iter().next()
    }

    /// Which is cheapest to rebuild, the gcd of these degrees (none) or the cofactor of an input, and its degrees.
    fn smallest_part(&self, gcd: &[u32]) -> (Option<usize>, Vec<u32>) {
        let cofactor =
            |i: usize| (Some(i), self.degrees[i].iter().zip(gcd).map(|(own, common)| own - common).collect());
        let cost = |(cofactor, degrees): &(Option<usize>, Vec<u32>)| {
            degrees
                .iter()
                .fold(if cofactor.is_some() { COFACTOR_COST } else { 1.0 }, |cells, &d| cells * f64::from(d + 1))
        };
        let cheaper = |best, other| if cost(&other) < cost(&best) { other } else { best };
        [cofactor(0), cofactor(1)].into_iter().fold((None, gcd.to_vec()), cheaper)
    }

    /// What [`primitive_gcd`] returns, or none after bad luck.
    fn attempt(&mut self) -> Option<Option<Cofactors>> {
        let ([a, b], mut sample) = (self.inputs, self.sample());
        let bounds = self.degree_bounds(&sample)?;
        let main = (0..bounds.len()).max_by_key(|&v| bounds[v])?;
        if bounds[main] == 0 {
            return Some(None);
        }
        if bounds == self.degrees[1] {
            return Some(Some((b.clone(), a.checked_div(b)?, MPoly::one())));
        }
        if bounds == self.degrees[0] {
            return Some(Some((a.clone(), MPoly::one(), b.checked_div(a)?)));
        }
        let (cofactor, wanted) = self.smallest_part(&bounds);
        let leading = match cofactor {
            Some(i) => self.inputs[i].leading_coefficient().clone(),
            None => a.leading_coefficient().gcd(b.leading_coefficient()),
        };
        let (mut part, most_bits) = (Rebuilt::new(), divisor_bits(a).max(divisor_bits(b)));
        while part.modulus_bits() <= most_bits {
            (sample.field.reduce(&leading) != 0).then_some(())?;
            part.push(&sample.field, self.rebuild(&sample, main, bounds[main], cofactor, &wanted)?, &leading)?;
            let divisor = part.candidate().and_then(|part| match cofactor {
                Some(i) => {
                    self.inputs[i].checked_div(&part).map(|multiple| multiple.exact_div(&multiple.content_in(main)))
                }
                None => Some(part),
            });
            if let Some(found) = divisor.filter(|found| found.degree(main) == bounds[main])
                && let Some(a) = a.checked_div(&found)
                && let Some(b) = b.checked_div(&found)
            {
                // What is found is primitive in the main variable; a content shows as a lack of degree.
                let content = (found.degrees(bounds.len()) != bounds).then(|| primitive_gcd(&a, &b)).flatten();
                return Some(Some(match content {
                    Some((content, a, b)) => (&found * &content, a, b),
                    None => (found, a, b),
                }));
            }
            sample = self.sample();
        }
        None
    }
}
