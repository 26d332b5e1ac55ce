//! The rational functions as a field of coefficients for dense polynomials.

use super::RatFun;
use crate::arith::Integer;
use crate::context::checkpoint;
use crate::poly::{Field, MPoly, MulMethod, Multivariate, Poly, Ring};

/// The field of all [`RatFun`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct RatFuns;

impl Ring for RatFuns {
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

    fn neg(&self, a: &RatFun) -> RatFun {
        -a
    }

    fn mul(&self, a: &RatFun, b: &RatFun) -> RatFun {
        a * b
    }

    fn checked_div(&self, a: &RatFun, b: &RatFun) -> Option<RatFun> {
        a.div(b).ok()
    }

    /// With the denominators cleared, each coefficient of the product costs one gcd.
    fn poly_mul(&self, a: &[RatFun], b: &[RatFun], method: MulMethod) -> Vec<RatFun> {
        let ((a, a_denominator), (b, b_denominator)) = (clear_denominators(a), clear_denominators(b));
        let denominator = &a_denominator * &b_denominator;
        Multivariate.poly_mul(&a, &b, method).iter().map(|c| quotient(c, &denominator)).collect()
    }

    fn poly_gcd(&self, a: &Poly<RatFun>, b: &Poly<RatFun>) -> Poly<RatFun> {
        let [a, b] = [a, b].map(|f| Poly::new(clear_denominators(f.coefficients()).0, &Multivariate));
        let gcd = a.gcd(&b, &Multivariate);
        gcd.leading().map_or_else(Poly::zero, |leading| gcd.map(|c| quotient(c, leading), self))
    }
}

impl Field for RatFuns {}

/// The least common denominator.
pub(crate) fn common_denominator<'a>(functions: impl IntoIterator<Item = &'a RatFun>) -> MPoly {
    functions.into_iter().fold(MPoly::one(), |common, f| &common * &common.gcd_cofactors(f.denominator()).2)
}

/// The numerators over the least common denominator, and that.
pub(crate) fn clear_denominators(functions: &[RatFun]) -> (Vec<MPoly>, MPoly) {
    let common = common_denominator(functions);
    (functions.iter().map(|f| &common.exact_div(f.denominator()) * f.numerator()).collect(), common)
}

/// The quotient by a polynomial that is not zero.
pub(super) fn quotient(numerator: &MPoly, denominator: &MPoly) -> RatFun {
    checkpoint();
    let (_, numerator, denominator) = numerator.gcd_cofactors(denominator);
    RatFun::from_coprime(numerator, denominator)
}

impl RatFun {
    /// The polynomial in `x` with these coefficients, which are free of `x`.
    pub(crate) fn from_univariate(x: usize, poly: &Poly<Self>) -> Self {
        let (numerators, denominator) = clear_denominators(poly.coefficients());
        Self::from_coprime(MPoly::from_coefficients_in(x, &numerators), denominator)
    }
}
