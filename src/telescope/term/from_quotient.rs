//! The term with a given shift quotient.

use std::collections::BTreeMap;

use super::{Gammas, Term};
use crate::arith::{Integer, Rational};
use crate::context::{Limit, Result, check_limit};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun, shift_representative};

impl Term {
    /// A term with this shift quotient in one of the indices, up to a factor that is free of that index; `None` if it
    /// is no product of gamma functions with rational slopes.
    ///
    /// `is_positive` must tell the sign of a linear form in the indices, and may restrict the domain so that the form
    /// has one. The gamma functions are then finite on the domain.
    pub(crate) fn from_quotient(
        quotient: &Factored,
        index: usize,
        indices: usize,
        is_positive: &mut dyn FnMut(&MPoly) -> Result<bool>,
    ) -> Result<Option<Self>> {
        let mut term = Self::rational(Factored::one(), indices);
        let mut base = quotient.filter(|factor, _| !factor.contains(index)) * &quotient.unit().clone().into();
        let mut classes: BTreeMap<MPoly, BTreeMap<Integer, (&MPoly, i64)>> = BTreeMap::new();
        for (factor, e) in quotient.factors().filter(|(factor, _)| factor.contains(index)) {
            let (class, position) = shift_representative(factor, index);
            classes.entry(class).or_default().insert(position, (factor, e));
        }
        for (class, members) in &classes {
            let slope = class.coefficient_of(index, 1);
            let in_indices = |(monomial, _): (&[u32], _)| monomial.iter().take(indices).any(|&e| e > 0);
            let offset = RatFun::new(
                &class.terms().filter(|&t| in_indices(t)).map(|(m, c)| MPoly::term(m, c.clone())).sum(),
                &slope,
            );
            if !offset.is_ok_and(|x| {
                x.denominator().is_constant() && x.numerator().total_degree() == 1 && x.numerator().width() <= indices
            }) {
                let Some(rational) = telescoped(members, index)? else { return Ok(None) };
                term.rational *= &rational;
                continue;
            }
            for &(factor, e) in members.values() {
                let x = RatFun::new(factor, &slope)?;
                let rising = match factor.variables().collect::<Vec<_>>()[..] {
                    [_] if !slope.is_one() => true,
                    [.., last] if last < indices => is_positive(factor)?,
                    // Either way is finite; this one makes `binomial(a, n)` rather than `pochhammer(-a, n)`.
                    _ => {
                        let mut generic = factor.terms().filter(|&t| !in_indices(t) && t.0.iter().any(|&e| e > 0));
                        generic.any(|(_, c)| !c.is_negative())
                    }
                };
                base *= &Factored::from(&if rising { slope.clone() } else { -&slope }).pow(e)?;
                if rising { term.gammas.push(x, e, None) } else { term.gammas.push(&RatFun::one() - &x, -e, None) }
            }
        }
        let (of_gammas, gammas) = term.gammas.cancel()?;
        (term.rational, term.gammas, term.bases[index]) = (term.rational * &of_gammas, gammas, base);
        while term.join_gammas(index)? {}
        let has_constant_base = term.bases[index].variables().all(|v| v >= indices);
        Ok(has_constant_base.then_some(term))
    }

    /// Replaces one set `gamma(x), gamma(x + 1/q), ..., gamma(x + (q-1)/q)`, up to integer shifts, by `gamma(q*x)`.
    fn join_gammas(&mut self, index: usize) -> Result<bool> {
        const LARGEST_SET: i64 = 64;
        let by_class: BTreeMap<RatFun, (&RatFun, i64)> =
            self.gammas.iter().map(|(x, e)| (x.split_integer_part().1, (x, e))).collect();
        let sets = self.gammas.iter().filter_map(|(x, e)| {
            let q = x.denominator().as_constant()?.to_i64().filter(|q| (2..=LARGEST_SET).contains(q))?;
            let class = |j: i64| (x + &Rational::new(j.into(), q.into()).into()).split_integer_part().1;
            let member = |j| by_class.get(&class(j)).filter(|(_, other)| other.signum() == e.signum());
            Some((q, e.signum(), (0..q).map(|j| member(j).map(|(x, _)| (*x).clone())).collect::<Option<Vec<_>>>()?))
        });
        let Some((q, e, mut members)) = sets.max_by_key(|set| set.0) else { return Ok(false) };
        let first = members[0].clone();
        members.sort_by_cached_key(|x| (x - &first).as_rational());
        let mut spread = Gammas::default();
        for (j, x) in members.iter().enumerate() {
            self.gammas.push(x.clone(), -e, None);
            spread.push(x.clone(), e, None);
            spread.push(&members[0] + &Rational::new(j.into(), q.into()).into(), -e, None);
        }
        let joined = &members[0] * &RatFun::integer(q);
        let step = &joined.shift(index, &Integer::ONE) - &joined;
        self.bases[index] *=
            &Factored::integer(q).pow(-e * step.as_integer().and_then(Integer::to_i64).unwrap_or(0))?;
        self.gammas.push(joined, e, None);
        let (of_gammas, gammas) = self.gammas.cancel()?;
        (self.rational, self.gammas) = (of_gammas * &self.rational * &spread.cancel()?.0, gammas);
        Ok(true)
    }
}

/// The rational function whose shift quotient is the product of these members of one class, if there is one.
fn telescoped(members: &BTreeMap<Integer, (&MPoly, i64)>, index: usize) -> Result<Option<Factored>> {
    if members.values().map(|(_, e)| e).sum::<i64>() != 0 {
        return Ok(None);
    }
    let (mut rational, mut below) = (Factored::one(), 0);
    for ((position, &(factor, e)), next) in members.iter().zip(members.keys().skip(1)) {
        below += e;
        let distance = if below == 0 { 0 } else { (next - position).to_i64().unwrap_or(i64::MAX) };
        check_limit(Limit::Degree, distance.unsigned_abs())?;
        (0..distance).for_each(|h| rational.push(factor.shift(index, &h.into()), -below));
    }
    Ok(Some(rational))
}
