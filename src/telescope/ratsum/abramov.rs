//! Abramov's method (1975) and Pirastu's modification of it (Pirastu 1996, section 1.6.2).
//!
//! Each step splits off the principal part at one end of the class and moves it one position inwards, which changes
//! the function by a difference and lowers its dispersion.

use super::Decomposition;
use crate::arith::Integer;
use crate::context::{Limit, Result, check_limit, checkpoint};
use crate::ratfun::{BYTES_PER_TERM, Class, Quotient};

/// Always moves the last pole.
pub(super) fn plain(f: &Quotient, class: &Class, x: usize) -> Result<Decomposition<Vec<Quotient>>> {
    reduce(f, class, x, |_, _| true)
}

/// Moves the end of lower order; the first if they are equal.
pub(super) fn modified(f: &Quotient, class: &Class, x: usize) -> Result<Decomposition<Vec<Quotient>>> {
    reduce(f, class, x, |first, last| last < first)
}

fn reduce(
    f: &Quotient,
    class: &Class,
    x: usize,
    moves_last: fn(i64, i64) -> bool,
) -> Result<Decomposition<Vec<Quotient>>> {
    check_limit(Limit::ResultBytes, class.saturated_degree().saturating_mul(4 * BYTES_PER_TERM))?;
    let (mut f, mut summable) = (f.clone(), Vec::new());
    while let Some(class) = Class::all(&f.denominator, x).pop()
        && let [(_, first), .., (end, last)] = &class.spectrum[..]
    {
        checkpoint();
        let is_last = moves_last(*first, *last);
        let pole = class.member(if is_last { end } else { &Integer::ZERO });
        let (part, rest) = f.split(|factor| *factor == pole, x);
        let moved = part.shift(x, if is_last { -1 } else { 1 });
        f = rest.add(&moved).cancelled();
        summable.push(if is_last { moved } else { part.neg() });
    }
    Ok(Decomposition { summable, remainder: vec![f] })
}
