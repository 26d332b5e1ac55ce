//! Runs a method on each shift class, after halving the set of classes by extended gcds (Pirastu 1996, section 2.1.3).

use super::{Decomposition, Parts};
use crate::context::{Limit, Result, check_limit, parallel_map, trace};
use crate::poly::MPoly;
use crate::ratfun::{Class, PartialFractions, Quotient, RatFun, shift_representative};

/// From this degree of the saturated denominator on, the classes go to threads.
const PARALLEL_DEGREE: u64 = 30;

/// A method for a proper function in lowest terms whose poles are one class. Both of its parts are sums.
pub(super) type Method = fn(&Quotient, &Class, usize) -> Result<Decomposition<Vec<Quotient>>>;

/// The polynomial part of a sum, and the decomposition of each class.
pub(super) fn decompose(summands: &[Quotient], method: Method, x: usize) -> Result<(RatFun, Vec<Parts>)> {
    let (polynomial, proper) = Quotient::sum(summands.to_vec()).cancelled().split_polynomial(x);
    let classes = Class::all(&proper.denominator, x);
    let degree = classes.iter().map(Class::saturated_degree).fold(0, u64::saturating_add);
    check_limit(Limit::Degree, degree)?;
    trace(1, || format!("{} shift class(es), of degree {degree} when saturated", classes.len()));
    let is_parallel = degree >= PARALLEL_DEGREE;
    let mut groups = Vec::from_iter((!classes.is_empty()).then_some((proper, &classes[..])));
    while groups.len() < classes.len() {
        groups = map(&groups, is_parallel, |(f, classes)| halve(f, classes, x)).into_iter().flatten().collect();
    }
    let parts = map(&groups, is_parallel, |(f, class)| {
        let Decomposition { summable, remainder } = method(f, &class[0], x)?;
        let [summable, remainder] = [summable, remainder].map(|part| PartialFractions::of_sum(&part, x));
        Ok(Parts { summable: summable?.fractions, remainder: remainder?.fractions })
    });
    Ok((polynomial, parts.into_iter().collect::<Result<_>>()?))
}

/// Fails unless there is room for as many polynomials as the degree of the saturated class, each of that degree.
pub(super) fn check_square_table(class: &Class) -> Result<()> {
    let degree = class.saturated_degree();
    check_limit(
        Limit::ResultBytes,
        degree.saturating_pow(3).saturating_mul(class.member(class.dispersion()).height_bits()) / 8,
    )
}

fn halve<'a>(f: &Quotient, classes: &'a [Class], x: usize) -> Vec<(Quotient, &'a [Class])> {
    let (left, right) = classes.split_at(classes.len() / 2);
    if left.is_empty() {
        return vec![(f.clone(), right)];
    }
    let chosen: Vec<MPoly> = left.iter().map(|class| shift_representative(&class.first, x).0).collect();
    let (first, second) = f.split(|factor| chosen.contains(&shift_representative(factor, x).0), x);
    vec![(first, left), (second, right)]
}

fn map<T: Sync, U: Send>(items: &[T], is_parallel: bool, task: impl Fn(&T) -> U + Sync) -> Vec<U> {
    if is_parallel { parallel_map(items.len(), |i| task(&items[i])) } else { items.iter().map(task).collect() }
}
