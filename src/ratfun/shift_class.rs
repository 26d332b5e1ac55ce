//! Polynomials that differ by an integer shift of one variable.

use super::fraction::coefficient;
use crate::arith::Integer;
use crate::poly::MPoly;

/// The polynomial `g` and the integer `h` with `poly = g(x + h)`, where `g` is the same for all shifts of `poly`.
/// The polynomial must contain the variable.
///
/// A shift by 1 adds the degree times the leading coefficient to the second one, so one term of the second
/// coefficient tells the position.
pub(crate) fn shift_representative(poly: &MPoly, x: usize) -> (MPoly, Integer) {
    let degree = poly.degree(x);
    let leading = poly.coefficient_of(x, degree);
    let second = coefficient(&poly.coefficient_of(x, degree - 1), leading.monomial(0));
    let position = num_integer::Integer::div_floor(&second, &(leading.leading_coefficient() * Integer::from(degree)));
    (poly.shift(x, &-&position), position)
}
