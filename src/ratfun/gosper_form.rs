//! The Gosper-Petkovsek form of a rational function.

use std::collections::BTreeMap;

use super::{Factored, RatFun, shift_distances, shift_representative};
use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::poly::MPoly;

/// `f(x) = unit * a(x)/b(x) * c(x+1)/c(x)` with polynomials such that `a(x)` is coprime to `c(x)` and to `b(x+h)` for
/// every `h >= 0`, and `b(x)` to `c(x+1)`. The unit is free of `x`, and every factor of the others contains it.
///
/// Petkovsek, Wilf and Zeilberger, A = B, Theorem 5.3.1; the form is unique.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct GosperForm {
    pub(crate) unit: Factored,
    pub(crate) a: Factored,
    pub(crate) b: Factored,
    pub(crate) c: Factored,
}

impl GosperForm {
    /// The form of a non-zero function. Within a shift class, each factor of the numerator is matched with the
    /// nearest unmatched factor of the denominator below it, as a closing bracket is with an opening one.
    pub(crate) fn new(f: &Factored, x: usize) -> Result<Self> {
        let mut classes: BTreeMap<MPoly, BTreeMap<Integer, (&MPoly, i64)>> = BTreeMap::new();
        for (factor, exponent) in f.factors().filter(|(factor, _)| factor.contains(x)) {
            let (class, position) = shift_representative(factor, x);
            classes.entry(class).or_default().insert(position, (factor, exponent));
        }
        let unit = f.filter(|factor, _| !factor.contains(x)) * &f.unit().clone().into();
        let mut form = Self { unit, a: Factored::one(), b: Factored::one(), c: Factored::one() };
        for members in classes.values() {
            let mut open: Vec<(&Integer, &MPoly, i64)> = Vec::new();
            for (position, &(factor, mut exponent)) in members {
                if exponent < 0 {
                    open.push((position, factor, -exponent));
                    continue;
                }
                while let Some((start, lower, left)) = open.last_mut().filter(|_| exponent > 0) {
                    let matched = exponent.min(*left);
                    let distance = (position - *start).to_i64().unwrap_or(i64::MAX);
                    check_limit(Limit::Degree, distance.unsigned_abs().saturating_mul(matched.unsigned_abs()))?;
                    for h in 0..distance {
                        checkpoint();
                        form.c.push(lower.shift(x, &h.into()), matched);
                    }
                    (exponent, *left) = (exponent - matched, *left - matched);
                    open.pop_if(|(.., left)| *left == 0);
                }
                form.a.push(factor.clone(), exponent);
            }
            open.into_iter().for_each(|(_, factor, left)| form.b.push(factor.clone(), left));
        }
        Ok(form)
    }

    /// The same form by Petkovsek's gcds, at each distance in ascending order. Only the results are factored.
    pub(crate) fn by_gcds(f: &RatFun, x: usize) -> Result<Self> {
        let (mut a, mut b, mut c) = (f.numerator().clone(), f.denominator().clone(), Factored::one());
        for distance in shift_distances(&a, &b, x) {
            let (common, rest, shifted) = a.gcd_cofactors(&b.shift(x, &distance));
            (a, b) = (rest, shifted.shift(x, &-&distance));
            let distance = if common.contains(x) { distance.to_i64().unwrap_or(i64::MAX) } else { 0 };
            check_limit(Limit::Degree, distance.unsigned_abs().saturating_mul(common.degree(x).into()))?;
            let common = Factored::from(&common);
            for h in 1..=distance {
                checkpoint();
                c *= &common.shift(x, -h);
            }
        }
        let rest = Factored::from(&RatFun::from_coprime(a, b));
        let unit = rest.filter(|factor, _| !factor.contains(x)) * &rest.unit().clone().into();
        let rest = rest.filter(|factor, _| factor.contains(x));
        Ok(Self { unit, a: rest.numerator(), b: rest.denominator(), c })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn the_form_multiplies_back_and_its_parts_are_coprime() {
        let (mut rng, x) = (Rng::new(9), MPoly::variable(0));
        let classes = [x.clone(), &x.scale(&2.into()) + &MPoly::variable(1), &(&x * &x) + &MPoly::one()];
        let coprime = |p: &Factored, q: &Factored| p.factors().all(|(factor, _)| q.valuation(factor) == 0);
        for round in 0..300 {
            let mut f = Factored::variable(1) * &Factored::integer(-3);
            for _ in 0..8 {
                f.push(classes[rng.below(3) as usize].shift(0, &rng.between(-4, 4).into()), rng.between(-2, 2));
            }
            let GosperForm { unit, a, b, c } = GosperForm::new(&f, 0).unwrap();
            if round % 30 == 0 {
                assert_eq!(GosperForm::by_gcds(&f.expand(), 0), GosperForm::new(&f, 0));
            }
            assert_eq!(f * &b * &c, unit * &a * &c.shift(0, 1));
            assert!(coprime(&a, &c) && coprime(&b, &c.shift(0, 1)));
            assert!((0..10).all(|h| coprime(&a, &b.shift(0, h))));
        }
    }
}
