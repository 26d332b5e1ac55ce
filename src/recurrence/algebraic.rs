//! Recurrences whose coefficients hold algebraic constants.
//!
//! The solvers take every constant as a variable. With constant coefficients, or at order 1, the solutions come from
//! the factors of one function; once that is split over the field of the constants, the solvers see them all.

use super::equation::N;
use crate::context::Result;
use crate::poly::MPoly;
use crate::ratfun::Factored;
use crate::ratfun::algebraic::Tower;
use crate::telescope::term::Constants;

/// Constant coefficients whose characteristic polynomial has the factors that it has over the field, and the multiple
/// of the given ones that they are. `None` if they are not constant, or if the last is 0 in the field.
pub(super) fn split_characteristic(coefficients: &[MPoly], tower: &Tower) -> Result<Option<(Vec<MPoly>, Factored)>> {
    if coefficients.iter().any(|c| c.contains(N)) {
        return Ok(None);
    }
    let split = tower.split(&Factored::from(&MPoly::from_coefficients_in(N, coefficients)), N)?;
    let is_whole = !split.is_zero() && split.degree(N) + 1 == coefficients.len() as i64;
    Ok(is_whole.then(|| (split.numerator().expand_numerator().coefficients_in(N), split.denominator())))
}

/// Coefficients with the same hypergeometric solutions, in which the constants may be taken as variables. Fails as
/// unknown if none are found.
pub(super) fn generic(coefficients: Vec<MPoly>, constants: &Constants) -> Result<Vec<MPoly>> {
    let variables = || coefficients.iter().flat_map(MPoly::variables);
    if let Some(tower) = constants.tower(variables())? {
        constants.require_independent(variables().filter(|&v| !tower.has_root(v)))?;
        if let Some((split, _)) = split_characteristic(&coefficients, &tower)? {
            return Ok(split);
        } else if let [first, last] = &coefficients[..]
            && !tower.simplify(last)?.is_zero()
        {
            let ratio = tower.split(&Factored::from(first).div(&Factored::from(last))?, N)?;
            return Ok(vec![ratio.numerator().expand_numerator(), ratio.denominator().expand_numerator()]);
        }
    }
    constants.require_independent(variables())?;
    Ok(coefficients)
}
