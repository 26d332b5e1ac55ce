//! Whether a term has a telescoper: Abramov, When does Zeilberger's algorithm succeed? (2003).

use std::collections::BTreeMap;

use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::poly::MPoly;
use crate::ratfun::algebraic::Extension;
use crate::ratfun::{Factored, shift_representative};

/// A factor of the denominator that rules out every telescoper, for the term with this rational part and this shift
/// quotient in `k`; the rest of the term must be proper.
///
/// Modulo differences in `k`, all poles of one shift class can be moved to one place. A telescoper exists exactly if
/// those that are left there are at polynomials in one integer combination of `n` and `k`.
pub(crate) fn obstruction(rational: &Factored, quotient: &Factored, k: usize, n: usize) -> Result<Option<MPoly>> {
    let polys = rational.factors().chain(quotient.factors()).map(|(factor, _)| factor);
    obstruction_over(&Extension::trivial_for(k.max(n), polys), rational, quotient, k, n)
}

/// As [`obstruction`], for functions that are factored over a field.
pub(super) fn obstruction_over(
    field: &Extension,
    rational: &Factored,
    quotient: &Factored,
    k: usize,
    n: usize,
) -> Result<Option<MPoly>> {
    let mut classes: BTreeMap<MPoly, BTreeMap<Integer, &MPoly>> = BTreeMap::new();
    for (factor, _) in rational.factors().filter(|&(factor, e)| e < 0 && !is_integer_linear(factor, k, n)) {
        let (class, position) = shift_representative(factor, k);
        classes.entry(class).or_default().insert(position, factor);
    }
    let proper_quotient = quotient.clone() * &rational.div(&rational.shift(k, 1))?;
    for members in classes.values() {
        let Some((top, &pole)) = members.last_key_value() else { continue };
        let mut moved = Vec::new();
        for position in members.keys() {
            let distance = (top - position).to_i64().unwrap_or(i64::MAX);
            let mut copy = rational.shift(k, distance);
            if !proper_quotient.is_one() {
                check_limit(Limit::Degree, distance.unsigned_abs())?;
                for j in 0..distance {
                    checkpoint();
                    copy *= &proper_quotient.shift(k, j);
                }
            }
            moved.push(copy);
        }
        let mut common = Factored::common_factor(&moved);
        let cofactors = moved.iter().map(|copy| Ok(copy.div(&common)?.expand_numerator())).sum::<Result<MPoly>>()?;
        if !field.cancel(&mut common, cofactors, k)?.is_zero() && common.valuation(pole) < 0 {
            return Ok(Some(pole.clone()));
        }
    }
    Ok(None)
}

/// A polynomial in `a*n + b*k` is one whose two derivatives are proportional over Q.
fn is_integer_linear(poly: &MPoly, k: usize, n: usize) -> bool {
    let [by_k, by_n] = [k, n].map(|variable| poly.derivative(variable));
    by_k.is_zero() || by_n.is_zero() || by_k.split_content().1 == by_n.split_content().1
}
