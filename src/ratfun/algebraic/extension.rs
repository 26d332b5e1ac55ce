//! Arithmetic modulo a minimal polynomial.

use crate::arith::Integer;
use crate::context::{Error, Result, checkpoint};
use crate::poly::{Field, MPoly, Poly, Ring};
use crate::ratfun::RatFun;

/// The field `K(z)`, where the variable `z` is a root of an irreducible polynomial and `K` holds the rational
/// functions of all other variables.
///
/// A reduced element has a numerator of lower degree in `z` than the minimal polynomial, and a denominator free of
/// `z`. That form is unique, and sums keep it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Extension {
    generator: usize,
    minimal: MPoly,
}

impl Extension {
    /// `K` itself. The generator is a variable that occurs nowhere else.
    pub(crate) fn trivial(generator: usize) -> Self {
        Self::new(generator, MPoly::variable(generator))
    }

    /// `K` itself, with a generator after `x` and after the variables of the polynomials.
    pub(crate) fn trivial_for<'a>(x: usize, polys: impl IntoIterator<Item = &'a MPoly>) -> Self {
        Self::trivial(polys.into_iter().map(MPoly::width).fold(x + 1, usize::max))
    }

    /// The field of a root of a polynomial that is irreducible over Z and contains the generator.
    pub(crate) fn new(generator: usize, minimal: MPoly) -> Self {
        Self { generator, minimal }
    }

    pub(crate) fn generator(&self) -> usize {
        self.generator
    }

    pub(crate) fn minimal(&self) -> &MPoly {
        &self.minimal
    }

    /// The degree over `K`.
    pub(crate) fn degree(&self) -> usize {
        self.minimal.degree(self.generator) as usize
    }

    /// The pseudo-remainders of the polynomials, and the one non-zero factor in `K` by which all were multiplied.
    fn pseudo_remainders(&self, mut polys: Vec<MPoly>) -> (Vec<MPoly>, MPoly) {
        let (z, degree, mut scale) = (self.generator, self.degree() as u32, MPoly::one());
        let top = polys.iter().map(|poly| poly.degree(z)).max().unwrap_or(0);
        for power in (degree..=top).rev() {
            checkpoint();
            let leading = self.minimal.coefficient_of(z, degree);
            let multiple = &self.minimal * &MPoly::variable_power(z, power - degree);
            for poly in &mut polys {
                *poly = &(&*poly * &leading) - &(&poly.coefficient_of(z, power) * &multiple);
            }
            scale = &scale * &leading;
        }
        (polys, scale)
    }

    /// The polynomials in reduced form, all times the same non-zero element of `K`.
    pub(crate) fn reduce_all(&self, polys: Vec<MPoly>) -> Vec<MPoly> {
        self.pseudo_remainders(polys).0
    }

    /// Whether the polynomial is zero in the field.
    pub(crate) fn vanishes(&self, poly: &MPoly) -> bool {
        self.reduce_all(vec![poly.clone()])[0].is_zero()
    }

    /// The reduced form; undefined if the denominator is zero in the field.
    pub(crate) fn reduce(&self, element: &RatFun) -> Result<RatFun> {
        if !element.denominator().contains(self.generator) {
            return Ok(self.reduce_numerator(element.clone()));
        }
        let [above, below] =
            [element.numerator(), element.denominator()].map(|p| self.reduce_numerator(p.clone().into()));
        self.checked_div(&above, &below).ok_or_else(Error::division_by_zero)
    }

    fn reduce_numerator(&self, element: RatFun) -> RatFun {
        if (element.numerator().degree(self.generator) as usize) < self.degree() {
            return element;
        }
        let (remainders, scale) = self.pseudo_remainders(vec![element.numerator().clone()]);
        RatFun::new(&remainders[0], &(&scale * element.denominator())).expect("the scale is not zero")
    }

    /// A function whose denominator is free of `x`, as a dense polynomial in `x`.
    pub(crate) fn dense(&self, function: &RatFun, x: usize) -> Poly<RatFun> {
        let below = RatFun::from_coprime(MPoly::one(), function.denominator().clone());
        Poly::new(
            function.numerator().coefficients_in(x).into_iter().map(|c| &RatFun::from(c) * &below).collect(),
            self,
        )
    }

    /// The inverse of [`Self::dense`].
    pub(crate) fn sparse(poly: &Poly<RatFun>, x: usize) -> RatFun {
        poly.coefficients().iter().zip(0..).map(|(c, e)| c * &MPoly::variable_power(x, e).into()).sum()
    }
}

/// The elements must be reduced.
impl Ring for Extension {
    type Element = RatFun;

    fn integer(&self, n: &Integer) -> RatFun {
        RatFun::integer(n.clone())
    }

    fn is_zero(&self, a: &RatFun) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &RatFun, b: &RatFun) -> RatFun {
        a + b
    }

    fn sub(&self, a: &RatFun, b: &RatFun) -> RatFun {
        a - b
    }

    fn mul(&self, a: &RatFun, b: &RatFun) -> RatFun {
        self.reduce_numerator(a * b)
    }

    fn checked_div(&self, a: &RatFun, b: &RatFun) -> Option<RatFun> {
        let z = self.generator;
        if !b.contains(z) {
            return a.div(b).ok();
        }
        let inverse = self.dense(b, z).inverse_mod(&self.dense(&self.minimal.clone().into(), z), self)?;
        Some(self.mul(a, &Self::sparse(&inverse, z)))
    }
}

impl Field for Extension {}
