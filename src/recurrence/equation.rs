//! Changes of a recurrence that all solvers need.

use crate::arith::Integer;
use crate::context::{Error, Result, checkpoint};
use crate::ore::integer_roots;
use crate::poly::MPoly;
use crate::ratfun::Factored;

/// The variable of the index, where a recurrence comes from expressions.
pub(super) const N: usize = 0;
/// Indices and their distances must stay clear of overflow.
pub(super) const FARTHEST_INDEX: u64 = 1 << 48;

/// The recurrence without zeros at its ends, and the shift of `n` that made `c_0` the first coefficient.
pub(super) fn trimmed(coefficients: &[MPoly], n: usize) -> Result<(Vec<MPoly>, Integer)> {
    let is_present = |c: &MPoly| !c.is_zero();
    let ends = coefficients.iter().position(is_present).zip(coefficients.iter().rposition(is_present));
    let (first, last) =
        ends.ok_or_else(|| Error::InvalidArgument("at least one coefficient must be non-zero".into()))?;
    let shift = -Integer::from(first);
    Ok((coefficients[first..=last].iter().map(|c| c.shift(n, &shift)).collect(), shift))
}

/// `h(n+i) / h(n)` for `i < count`, where `h` has this ratio.
pub(super) fn shift_quotients(ratio: &Factored, n: usize, count: usize) -> Vec<Factored> {
    let mut quotients = vec![Factored::one()];
    for i in 1..count {
        checkpoint();
        quotients.push(ratio.shift(n, i as i64 - 1) * &quotients[i - 1]);
    }
    quotients
}

/// The recurrence for `u` in `y = h * u`, where `h` has this ratio. If the right side for `y` is `h * side`, the one
/// for `u` is the second result.
pub(super) fn twisted(
    coefficients: &[MPoly],
    ratio: &Factored,
    side: &Factored,
    n: usize,
) -> Result<(Vec<MPoly>, MPoly)> {
    let quotients = shift_quotients(ratio, n, coefficients.len());
    let scale = Factored::common_factor(quotients.iter().chain([side])).pow(-1)?;
    let expand = |weight: &Factored| (scale.clone() * weight).expand_numerator();
    Ok((coefficients.iter().zip(&quotients).map(|(c, weight)| c * &expand(weight)).collect(), expand(side)))
}

/// The least index from `start` on that lies above every integer root of the non-zero polynomials.
pub(super) fn past_roots<'a>(polys: impl IntoIterator<Item = &'a MPoly>, n: usize, start: i64) -> Result<i64> {
    let roots = polys.into_iter().filter(|poly| poly.contains(n)).filter_map(|poly| integer_roots(poly, n).pop());
    index_from(roots.map(|root| root + Integer::ONE).fold(start.into(), Integer::max))
}

/// An integer as an index.
pub(super) fn index_from(value: Integer) -> Result<i64> {
    let index = value.to_i64().filter(|index| index.unsigned_abs() <= FARTHEST_INDEX);
    index.ok_or_else(|| Error::Unsupported(format!("the index {value} is too far from 0")))
}
