//! Solutions in nested indefinite sums, by reduction of order.
//!
//! Abramov and Petkovsek, D'Alembertian solutions of linear differential and difference equations (1994). If `h` solves
//! the homogeneous recurrence with the ratio `f`, then `z(n) = y(n+1) - f(n) y(n)` solves one of lower order, and
//! `y / h` is a sum of `z(k) / h(k+1)`.

use super::equation::{N, past_roots};
use super::product_term::{ProductTerm, at, past_factors};
use super::sequence::{Sequence, similar_solution};
use super::van_hoeij::Family;
use crate::context::{Result, checkpoint};
use crate::ore::{Action, Operator, integer_roots};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::ratsum::decompose;

/// `t_0(n)` times the sum over `anchor <= k < n` of `t_1(k)` times the sum over `anchor <= j < k` of `t_2(j)`, and so
/// on. All terms have the same anchor.
pub(super) type Chain = Vec<ProductTerm>;

/// The sequence as a sum of chains, given its families and that it is no sum of hypergeometric terms.
pub(super) fn nested_sums(sequence: &Sequence, mut families: Vec<Family>) -> Result<Option<Vec<Chain>>> {
    let (mut levels, mut sequence) = (Vec::new(), sequence.clone());
    let terms = loop {
        let Some(h) = earliest_solution(&sequence, &families)? else { return Ok(None) };
        let lower = reduce_order(&sequence, &h)?;
        levels.push((std::mem::replace(&mut sequence, lower), h));
        families = sequence.families()?;
        if let Some(terms) = sequence.terms(&families)? {
            break terms;
        }
    };
    let anchor = terms[0].anchor;
    let mut chains: Vec<Chain> = terms.into_iter().map(|term| vec![term]).collect();
    for (sequence, h) in levels.into_iter().rev() {
        let h = h.anchored(anchor)?;
        let weight = h.next()?.inv()?;
        let mut sums = vec![vec![h.plain(sequence.advanced(anchor)?.first_value()?.div(&h.first_value()?)?)]];
        for mut chain in chains {
            chain[0] = chain[0].mul(&weight);
            add_sum(chain, &mut sums)?;
        }
        sums.retain(|chain| !chain[0].rational.is_zero());
        sums.iter_mut().for_each(|chain| chain[0] = chain[0].mul(&h));
        chains = sums;
    }
    Ok(Some(chains))
}

/// The solution in the families whose zeros and poles end first.
fn earliest_solution(sequence: &Sequence, families: &[Family]) -> Result<Option<ProductTerm>> {
    let mut solutions = Vec::new();
    for Family { field, ratio, polys } in families {
        let anchor = past_roots([&polys[0]], N, past_factors(ratio, sequence.first)?)?;
        solutions.push(ProductTerm {
            field: field.clone(),
            rational: polys[0].clone().into(),
            kernel: ratio.clone(),
            anchor,
        });
    }
    Ok(solutions.into_iter().min_by_key(|h| (h.anchor, h.rational.numerator().degree(N))))
}

/// The sequence `z`.
fn reduce_order(sequence: &Sequence, h: &ProductTerm) -> Result<Sequence> {
    let ratio = h.next()?.rational.div(&h.rational)?;
    let factor = Operator::new(Action::Shift, N, [-&ratio, RatFun::one()]);
    let quotient = Operator::recurrence(&sequence.coefficients, N).div_rem(&factor)?.0;
    let (coefficients, scale) = (quotient.primitive(), quotient.normaliser());
    let ends = [&coefficients[0], &coefficients[quotient.order()], scale.numerator(), scale.denominator()];
    let later = sequence.advanced(past_roots(ends, N, h.anchor)?)?;
    let difference = |(pair, index): (&[RatFun], i64)| Ok(&pair[1] - &(&at(&ratio, index)? * &pair[0]));
    let values = later.values.windows(2).zip(later.first..).map(difference).collect::<Result<_>>()?;
    let sides = later.sides.iter().map(|side| side.with(&side.rational * &scale)).collect();
    Ok(Sequence { coefficients, sides, values, ..later })
}

/// Adds chains whose sum is that of the chain over `anchor <= k < n`. An outer term with a hypergeometric
/// antidifference is summed by parts.
fn add_sum(mut chain: Chain, sums: &mut Vec<Chain>) -> Result<()> {
    loop {
        checkpoint();
        let (outer, inner) = (chain[0].reduced()?, &chain[1..]);
        let mut keep = |weight: RatFun, summand: ProductTerm| {
            sums.push([&[summand.plain(weight), summand], inner].concat());
        };
        if outer.field.degree() > 1 {
            keep(RatFun::one(), outer);
            return Ok(());
        }
        let mut summable = outer.clone();
        if outer.kernel.is_one() {
            for (weight, part) in unsummable_parts(&outer.rational, outer.anchor)? {
                summable.rational = &summable.rational - &(&weight * &part);
                keep(weight, outer.with(part));
            }
        }
        // A pole of the antidifference after the anchor would be one of the summand.
        let Some(antidifference) = similar_solution(&[MPoly::constant(-1), MPoly::one()], &summable)? else {
            let rational = Factored::from(&summable.rational);
            let varying = rational.filter(|factor, _| factor.contains(N));
            keep(rational.div(&varying)?.expand(), summable.with(varying.expand()));
            return Ok(());
        };
        sums.push([std::slice::from_ref(&antidifference), inner].concat());
        let Some(next) = inner.first() else {
            sums.push(vec![antidifference.plain(-&antidifference.first_value()?)]);
            return Ok(());
        };
        let product = antidifference.next()?.mul(next);
        chain = [&[product.with(-&product.rational)], &inner[1..]].concat();
    }
}

/// Constants and functions whose products add up to the function, up to a difference. Poles at integers become the
/// powers of `1/(n+1)`, or lie just before a negative anchor.
fn unsummable_parts(function: &RatFun, anchor: i64) -> Result<Vec<(RatFun, RatFun)>> {
    let (mut rest, mut parts) = (decompose(&Factored::from(function), N)?.remainder, Vec::new());
    let target = RatFun::from(&MPoly::variable(N) + &MPoly::constant(1 - anchor.min(0)));
    while let Some(root) = integer_roots(rest.denominator(), N).pop() {
        let pole = &MPoly::variable(N) - &MPoly::constant(root.clone());
        let power =
            std::iter::successors(rest.denominator().checked_div(&pole), |d| d.checked_div(&pole)).count() as i64;
        let pole = RatFun::from(pole).pow(power)?;
        let weight = (&rest * &pole).substitute(N, &RatFun::integer(root))?;
        rest = &rest - &weight.div(&pole)?;
        parts.push((weight, target.pow(-power)?));
    }
    parts.extend((!rest.is_zero()).then(|| (RatFun::one(), rest)));
    Ok(parts)
}
