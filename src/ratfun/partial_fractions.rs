//! Partial fractions in one variable, over the field of the others.

use std::collections::BTreeMap;

use super::division::{Domain, has_parameters};
use super::principal_part::Poles;
use super::{Factored, Quotient, RatFun};
use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint, parallel_map};
use crate::poly::{Integers, MPoly, Multivariate};

/// From this degree of the denominator on, its factors are expanded on threads.
const PARALLEL_DEGREE: i64 = 100;

/// `numerator / factor^power`, where the factor is irreducible, primitive and of positive leading coefficient, and
/// the numerator is a non-zero polynomial in `x` of lower degree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PartialFraction {
    pub(crate) numerator: RatFun,
    pub(crate) factor: MPoly,
    pub(crate) power: u32,
}

impl PartialFraction {
    pub(crate) fn shift(&self, x: usize, by: &Integer) -> Self {
        Self { numerator: self.numerator.shift(x, by), factor: self.factor.shift(x, by), power: self.power }
    }

    pub(crate) fn neg(&self) -> Self {
        Self { numerator: -&self.numerator, ..self.clone() }
    }

    pub(crate) fn to_quotient(&self) -> Quotient {
        let denominator = Factored::prime_power(self.factor.clone(), self.power.into());
        Quotient { numerator: self.numerator.clone(), denominator }
    }
}

/// A polynomial in `x` plus fractions, which ascend by factor and then by power. The form is unique.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PartialFractions {
    pub(crate) polynomial: RatFun,
    pub(crate) fractions: Vec<PartialFraction>,
}

/// The partial fractions of a function in `x`.
pub(crate) fn partial_fractions(f: &Factored, x: usize) -> Result<PartialFractions> {
    PartialFractions::of_sum(&[Quotient::new(&RatFun::one(), f, x)], x)
}

impl PartialFractions {
    /// The sum of a polynomial and fractions that come in any order and may share denominators.
    pub(crate) fn new(polynomial: RatFun, fractions: impl IntoIterator<Item = PartialFraction>) -> Self {
        let mut sums: BTreeMap<(MPoly, u32), RatFun> = BTreeMap::new();
        for PartialFraction { numerator, factor, power } in fractions {
            checkpoint();
            sums.entry((factor, power)).and_modify(|sum| *sum = &*sum + &numerator).or_insert(numerator);
        }
        let fractions = sums.into_iter().filter(|(_, numerator)| !numerator.is_zero());
        let fractions = fractions.map(|((factor, power), numerator)| PartialFraction { numerator, factor, power });
        Self { polynomial, fractions: fractions.collect() }
    }

    /// The partial fractions of a sum, which is never brought over one denominator.
    pub(crate) fn of_sum(summands: &[Quotient], x: usize) -> Result<Self> {
        let (mut polynomials, mut fractions) = (Vec::new(), Vec::new());
        for f in summands.iter().filter(|f| !f.is_zero()) {
            polynomials.push(f.split_polynomial(x).0);
            let polys = f.denominator.factors().map(|(factor, _)| factor).chain([f.numerator.numerator()]);
            fractions.extend(match has_parameters(polys, x) {
                _ if f.denominator.is_one() => Vec::new(),
                true => principal_parts(Multivariate, f, x)?,
                false => principal_parts(Integers, f, x)?,
            });
        }
        Ok(Self::new(polynomials.into_iter().sum(), fractions))
    }

    /// The fractions of each factor.
    pub(crate) fn by_factor(&self) -> impl Iterator<Item = &[PartialFraction]> {
        self.fractions.chunk_by(|a, b| a.factor == b.factor)
    }

    /// The fraction of highest power for each factor.
    fn poles(&self) -> impl Iterator<Item = &PartialFraction> {
        self.by_factor().filter_map(<[_]>::last)
    }

    pub(crate) fn denominator_degree(&self, x: usize) -> usize {
        self.poles().map(|pole| pole.factor.degree(x) as usize * pole.power as usize).sum()
    }

    /// The fractions by the degree, length and coefficients of their factors, and then by power.
    pub(crate) fn in_reading_order(&self) -> Vec<&PartialFraction> {
        let mut fractions: Vec<_> = self.fractions.iter().collect();
        fractions.sort_by_key(|f| (f.factor.total_degree(), f.factor.len(), f.factor.coefficients()));
        fractions
    }

    /// The polynomial and each fraction.
    pub(crate) fn summands(&self) -> impl Iterator<Item = Quotient> {
        self.fractions.iter().map(PartialFraction::to_quotient).chain([Quotient::polynomial(self.polynomial.clone())])
    }

    /// Whether this is the sum of the quotients.
    pub(crate) fn is_sum_of(&self, summands: &[Quotient]) -> bool {
        Quotient::sum(self.summands().chain(summands.iter().map(Quotient::neg)).collect()).is_zero()
    }

    /// The sum over one denominator, in lowest terms.
    pub(crate) fn to_quotient(&self, x: usize) -> Result<Quotient> {
        let bits = self.poles().map(|pole| (pole.factor.height_bits() - 1).saturating_mul(pole.power.into()));
        let bits = bits.fold(0, u64::saturating_add);
        check_limit(Limit::ResultBytes, bits.saturating_mul(self.denominator_degree(x) as u64) / 8)?;
        Ok(Quotient::sum(self.summands().collect()))
    }
}

fn principal_parts<R: Domain<Element: Sync> + Sync>(ring: R, f: &Quotient, x: usize) -> Result<Vec<PartialFraction>> {
    let (poles, count) = (Poles::new(ring, f, x)?, f.denominator.factors().count());
    let parts: Result<Vec<_>> = match f.denominator.degree(x) >= PARALLEL_DEGREE {
        true => parallel_map(count, |i| poles.principal_part(i)).into_iter().collect(),
        false => (0..count).map(|i| poles.principal_part(i)).collect(),
    };
    Ok(parts?.into_iter().flatten().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn fractions_are_proper_and_add_up() {
        let mut rng = Rng::new(11);
        for round in 0..150 {
            let (width, mut f) = (1 + round % 2, Factored::one());
            for e in [2, -1, -rng.between(1, 3), -rng.between(0, 2)] {
                let poly = MPoly::random(&mut rng, width, 3, 4 - width as u32, 3);
                f *= &Factored::from(&poly).pow(e).unwrap_or_else(|_| Factored::one());
            }
            let found = partial_fractions(&f, 0).unwrap();
            for PartialFraction { numerator, factor, .. } in &found.fractions {
                assert!(numerator.numerator().degree(0) < factor.degree(0) && !numerator.denominator().contains(0));
            }
            assert_eq!(found.summands().map(|summand| summand.expand()).sum::<RatFun>(), f.expand());
            assert_eq!(found.to_quotient(0).unwrap().expand(), f.expand());
        }
    }
}
