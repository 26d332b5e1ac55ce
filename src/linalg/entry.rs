//! What the algorithms need of an entry, which is an integer or a polynomial over Z.

use std::fmt::Debug;

use super::system::{Column, System};
use super::{LinearMethod, LinearOptions};
use crate::arith::{Integer, Zp};
use crate::context::{Result, checkpoint};
use crate::poly::MPoly;

/// An element of a ring with gcds, with the methods that suit matrices over that ring.
pub(crate) trait Entry: Clone + Debug + PartialEq + Send + Sync + 'static {
    fn integer(value: i32) -> Self;
    fn is_zero(&self) -> bool;
    fn is_one(&self) -> bool;
    /// Whether the leading coefficient is.
    fn is_negative(&self) -> bool;
    fn negate(&mut self);
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The quotient by a divisor.
    fn over(&self, divisor: &Self) -> Self;
    /// It is not negative.
    fn gcd(&self, other: &Self) -> Self;
    /// About the words that it takes.
    fn size(&self) -> u64;
    /// One more than the last variable.
    fn width(&self) -> usize;
    fn residue(&self, field: &Zp, point: &[u64]) -> u64;
    /// The sum of the absolute values of the coefficients, up to sign.
    fn norm(&self) -> Integer;
    fn to_poly(&self) -> MPoly;

    /// A divisor of `self` that its gcd with each of the values divides.
    fn shared_part(&self, values: &[&Self]) -> Self;
    /// The solutions of a nonsingular system, in lowest terms. They are yet to be checked.
    fn solve(system: &System<Self>, options: &LinearOptions) -> Result<Vec<Column<Self>>>;
    /// The determinant of a nonsingular system without sides.
    fn determinant(system: &System<Self>, method: LinearMethod) -> Result<Self>;
    /// Whether the columns solve the system, exactly.
    fn satisfies(system: &System<Self>, solutions: &[Column<Self>]) -> bool;

    fn negated(&self) -> Self {
        let mut value = self.clone();
        value.negate();
        value
    }

    /// The least common multiple of values that are not zero; it is not negative.
    fn lcm_of<'a>(values: impl IntoIterator<Item = &'a Self>) -> Self {
        let lcm = values.into_iter().filter(|value| !value.is_one()).fold(Self::integer(1), |lcm, value| {
            checkpoint();
            if lcm == *value { lcm } else { lcm.times(&value.over(&lcm.gcd(value))) }
        });
        if lcm.is_negative() { lcm.negated() } else { lcm }
    }
}

/// The gcd of `start` and the values, the smallest of which are taken first.
pub(super) fn content<E: Entry>(start: &E, values: &[E]) -> E {
    let mut values: Vec<&E> = values.iter().filter(|value| !start.is_one() && !value.is_zero()).collect();
    values.sort_by_cached_key(|value| value.size());
    let mut content = if start.is_negative() { start.negated() } else { start.clone() };
    for value in values {
        checkpoint();
        content = content.gcd(value);
        if content.is_one() {
            break;
        }
    }
    content
}

/// Divides the values by a common divisor.
pub(super) fn divide_all<E: Entry>(values: &mut [E], divisor: &E) {
    if !divisor.is_one() {
        for value in values.iter_mut().filter(|value| !value.is_zero()) {
            checkpoint();
            *value = value.over(divisor);
        }
    }
}

/// Divides a vector by its content, and returns that.
pub(super) fn make_primitive<E: Entry>(vector: &mut [E]) -> E {
    let content = content(&E::integer(0), vector);
    divide_all(vector, &content);
    content
}
