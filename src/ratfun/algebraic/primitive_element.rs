//! Larger and smaller fields, each given by one generator.

use super::{Extension, echelon};
use crate::arith::Integer;
use crate::context::{Error, Result, checkpoint};
use crate::poly::{MPoly, Ring};
use crate::ratfun::RatFun;

/// Beyond this degree, arithmetic with a primitive element is hopelessly slow.
pub(crate) const MAX_FIELD_DEGREE: usize = 64;
/// Square factors of a radicand are looked for up to the square of this.
const SQUARE_SEARCH_BOUND: u32 = 1 << 10;

/// A field with a root adjoined. Its generator is `root + shift * old`.
pub(crate) struct Adjoined {
    pub(crate) field: Extension,
    pub(crate) root: RatFun,
    old: RatFun,
    pub(super) shift: i64,
}

impl Adjoined {
    /// An element of the smaller field in the larger one.
    pub(crate) fn embed(&self, element: &RatFun) -> Result<RatFun> {
        self.field.reduce(&element.substitute(self.field.generator(), &self.old)?)
    }
}

impl Extension {
    /// The field with a root of a normal irreducible polynomial in `x`, under the same generator variable.
    pub(crate) fn adjoin(&self, poly: &MPoly, x: usize) -> Result<Adjoined> {
        let z = self.generator();
        let swapped = |poly: &MPoly| poly.rename(|v| if v == x || v == z { x + z - v } else { v });
        let over = |minimal: &MPoly| Self::new(z, swapped(minimal).split_content().1);
        if poly.degree(x) == 1 {
            let root = self.reduce(&RatFun::new(&-&poly.coefficient_of(x, 0), &poly.coefficient_of(x, 1))?)?;
            return Ok(Adjoined { field: self.clone(), root, old: RatFun::variable(z), shift: 0 });
        }
        if self.degree() == 1 {
            return Ok(Adjoined { field: over(poly), root: RatFun::variable(z), old: RatFun::zero(), shift: 0 });
        }
        let (shift, norms) = self.separating_norm(poly, x);
        let field = over(&norms[0]);
        let moved = swapped(poly).substitute(z, &(&MPoly::variable(z) - &MPoly::variable(x).scale(&shift.into())));
        let [a, b] =
            [moved, swapped(self.minimal())].map(|p| field.dense(&field.reduce_all(vec![p]).remove(0).into(), x));
        let common = a.gcd(&b, &field);
        let [constant, _] = common.coefficients() else {
            return Err(Error::Internal("a primitive element does not give the old generator".into()));
        };
        let root = &RatFun::variable(z) + &(constant * &RatFun::integer(shift));
        Ok(Adjoined { root, old: -constant, shift, field })
    }

    /// The field that reduced elements generate, and the elements in it. Conjugate lists give equal results. A
    /// quadratic field has a minimal polynomial `z^2 - d`.
    pub(crate) fn subfield(&self, elements: &[RatFun]) -> Result<(Self, Vec<RatFun>)> {
        let (z, degree) = (self.generator(), self.degree());
        let irrational = || elements.iter().filter(|element| element.contains(z));
        if irrational().next().is_none() {
            return Ok((Self::trivial(z), elements.to_vec()));
        }
        for weight in (0..).map(RatFun::integer) {
            checkpoint();
            let generator = irrational().rev().fold(RatFun::zero(), |sum, element| &(&sum * &weight) + element);
            let powers = std::iter::successors(Some(RatFun::one()), |power| Some(self.mul(power, &generator)));
            let columns: Vec<_> = powers.take(degree + 1).chain(elements.to_vec()).map(|e| self.dense(&e, z)).collect();
            let mut rows = (0..degree).map(|t| columns.iter().map(|c| c.coefficient(t, self)).collect()).collect();
            let pivots = echelon(self, &mut rows).ok_or_else(Error::division_by_zero)?;
            if pivots.iter().any(|&pivot| pivot > degree) {
                continue;
            }
            let power = |t: usize| RatFun::from(MPoly::variable_power(z, t as u32));
            let column = |j: usize| rows.iter().enumerate().map(|(t, row)| &row[j] * &power(t)).sum::<RatFun>();
            let minimal = (&power(pivots.len()) - &column(pivots.len())).numerator().clone().split_content().1;
            return Self::new(z, minimal).with_square_root((degree + 1..columns.len()).map(column).collect());
        }
        unreachable!("only finitely many weights fail")
    }

    /// Changes the generator of a quadratic field to a square root.
    fn with_square_root(self, elements: Vec<RatFun>) -> Result<(Self, Vec<RatFun>)> {
        let z = self.generator();
        let [c, b, a] = &self.minimal().coefficients_in(z)[..] else { return Ok((self, elements)) };
        let (mut number, parts) = (&(b * b) - &(a * c).scale(&4.into())).square_free();
        let (mut outside, mut inside) = (MPoly::one(), MPoly::one());
        for (part, e) in parts {
            outside = &outside * &part.pow((e / 2).into());
            inside = &inside * &part.pow((e % 2).into());
        }
        let small = (2..SQUARE_SEARCH_BOUND).take_while({
            let size = number.abs();
            move |d| Integer::from(d * d) <= size
        });
        for d in small.map(Integer::from) {
            while let Some(quotient) = number.checked_div(&(&d * &d)) {
                (number, outside) = (quotient, outside.scale(&d));
            }
        }
        let old = RatFun::new(&(&(&outside * &MPoly::variable(z)) - b), &a.scale(&2.into()))?;
        let field = Self::new(z, &MPoly::variable_power(z, 2) - &inside.scale(&number));
        Ok((field, elements.iter().map(|element| element.substitute(z, &old)).collect::<Result<_>>()?))
    }

    /// The `d` of a minimal polynomial `z^2 - d`.
    pub(crate) fn radicand(&self) -> Option<MPoly> {
        let rest = &MPoly::variable_power(self.generator(), 2) - self.minimal();
        (!rest.contains(self.generator())).then_some(rest)
    }

    /// The sum of the conjugates of a reduced element.
    pub(crate) fn trace(&self, element: &RatFun) -> RatFun {
        let z = self.generator();
        let multiples = std::iter::successors(Some(element.clone()), |last| Some(self.mul(last, &RatFun::variable(z))));
        (0..self.degree()).zip(multiples).map(|(t, multiple)| self.dense(&multiple, z).coefficient(t, self)).sum()
    }
}
