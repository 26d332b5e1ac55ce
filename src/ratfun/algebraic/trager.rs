//! Factoring over an extension by norms (Trager, Algebraic factoring and rational function integration, 1976).
//!
//! A polynomial in `x` is *normal* if it is reduced and primitive over Z with a positive leading term, and its leading
//! coefficient in `x` is free of the generator. Each non-zero polynomial has exactly one normal multiple.

use std::collections::BTreeMap;

use super::Extension;
use crate::context::{Result, checkpoint};
use crate::poly::{MPoly, Poly, Ring};
use crate::ratfun::{Factored, RatFun};

impl Extension {
    /// The normal multiple of a dense polynomial.
    pub(crate) fn normal(&self, poly: &Poly<RatFun>, x: usize) -> MPoly {
        Self::sparse(&poly.monic(self), x).numerator().clone().split_content().1
    }

    /// The irreducible factors in `x` of a reduced polynomial, normal and with their multiplicities.
    pub(crate) fn factor(&self, poly: &MPoly, x: usize) -> Vec<(MPoly, u32)> {
        let over_integers = poly.factor().1.into_iter().filter(|(factor, _)| factor.contains(x));
        if self.degree() == 1 {
            return over_integers.collect();
        }
        let mut factors = BTreeMap::new();
        for (factor, multiplicity) in over_integers {
            for (part, power) in self.dense(&factor.into(), x).square_free(self) {
                for irreducible in self.split(&part, x) {
                    *factors.entry(irreducible).or_default() += multiplicity * power;
                }
            }
        }
        factors.into_iter().collect()
    }

    /// The normal irreducible factors of a square-free polynomial.
    fn split(&self, poly: &Poly<RatFun>, x: usize) -> Vec<MPoly> {
        let normal = self.normal(poly, x);
        if poly.degree() == 1 {
            return vec![normal];
        }
        let (shift, norms) = self.separating_norm(&normal, x);
        if norms.len() == 1 {
            return vec![normal];
        }
        let moved = &MPoly::variable(x) + &MPoly::variable(self.generator()).scale(&shift.into());
        let common_factor = |norm: &MPoly| {
            let norm = self.reduce_all(vec![norm.substitute(x, &moved)]).remove(0);
            self.normal(&poly.gcd(&self.dense(&norm.into(), x), self), x)
        };
        norms.iter().map(common_factor).collect()
    }

    /// For a square-free `f`, the least `s >= 0` for which the norm of `f(x - s z)` is square-free, and that norm's
    /// irreducible factors in `x`.
    pub(super) fn separating_norm(&self, f: &MPoly, x: usize) -> (i64, Vec<MPoly>) {
        let z = self.generator();
        let attempt = |shift: i64| {
            checkpoint();
            let moved = f.substitute(x, &(&MPoly::variable(x) - &MPoly::variable(z).scale(&shift.into())));
            let factors = moved.contains(z).then(|| moved.resultant(self.minimal(), z).factor().1)?;
            let factors = factors.into_iter().filter(|(factor, _)| factor.contains(x));
            Some((shift, factors.map(|(factor, e)| (e == 1).then_some(factor)).collect::<Option<_>>()?))
        };
        (0..).find_map(attempt).expect("only finitely many shifts fail")
    }

    /// The same function with normal irreducible factors in `x`. Its other factors that contain the generator are
    /// those of one reduced element. Undefined if a factor of the denominator is zero in the field.
    pub(crate) fn factored(&self, function: &Factored, x: usize) -> Result<Factored> {
        if self.degree() == 1 {
            return Ok(function.clone());
        }
        let leading = |poly: &MPoly| poly.coefficient_of(x, poly.degree(x));
        let (mut result, mut constant) = (Factored::from(function.unit().clone()), RatFun::one());
        for (factor, e) in function.factors() {
            let reduced = self.reduce(&factor.clone().into())?;
            let mut scale = RatFun::new(&leading(reduced.numerator()), reduced.denominator())?;
            if reduced.contains(x) {
                for (irreducible, multiplicity) in self.factor(reduced.numerator(), x) {
                    scale = scale.div(&leading(&irreducible).pow(multiplicity.into()).into())?;
                    result.push(irreducible, e * i64::from(multiplicity));
                }
            }
            if scale.contains(self.generator()) {
                let base = if e < 0 { self.reduce(&scale.inv()?)? } else { scale };
                constant = self.mul(&constant, &self.pow(&base, e.unsigned_abs()));
            } else {
                result *= &Factored::from(&scale).pow(e)?;
            }
        }
        Ok(result * &Factored::from(&constant))
    }

    /// Moves into the product every normal factor of its denominator that divides the polynomial, and returns the
    /// rest in reduced form.
    pub(crate) fn cancel(&self, product: &mut Factored, poly: MPoly, x: usize) -> Result<MPoly> {
        if self.degree() == 1 {
            return Ok(product.cancel(poly));
        }
        let mut rest = self.dense(&self.reduce(&poly.into())?, x);
        for (factor, e) in product.denominator().factors().filter(|(factor, _)| factor.contains(x)) {
            let divisor = self.dense(&factor.clone().into(), x);
            for _ in 0..e {
                let Some(quotient) = rest.checked_div(&divisor, self) else { break };
                rest = quotient;
                product.push(factor.clone(), 1);
            }
        }
        let rest = Self::sparse(&rest, x);
        *product *= &Factored::from(rest.denominator()).pow(-1)?;
        Ok(rest.numerator().clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn products_over_an_extension_are_taken_apart() {
        let (mut rng, [x, a, z]) = (Rng::new(51), [0, 1, 2].map(MPoly::variable));
        let minimals = [&z.pow(2) - &MPoly::constant(5), &z.pow(3).scale(&2.into()) - &(&z + &a), &z.pow(2) - &a];
        for minimal in minimals.iter().cycle().take(18) {
            let field = Extension::new(2, minimal.clone());
            let root = MPoly::random(&mut rng, 3, 3, 1, 2).substitute(0, &MPoly::one());
            let parts = [&x - &root, minimal.rename(|v| if v == 2 { 0 } else { v }), &x - &z];
            let product =
                field.reduce(&parts.iter().fold(MPoly::one(), |product, part| &product * part).into()).unwrap();
            let factored = field.factored(&Factored::from(&product), 0).unwrap();
            assert_eq!(field.reduce(&factored.expand()), Ok(product));
            assert!(factored.valuation(&parts[2]) >= 2);
            assert_eq!(factored.factors().filter(|(factor, _)| factor.contains(0)).map(|(_, e)| e).sum::<i64>(), 4);
        }
    }
}
