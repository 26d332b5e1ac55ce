//! Proofs that a polynomial does not vanish at the integer points of a region or a span.

use std::collections::BTreeMap;

use super::region::linear::{Linear, minimum};
use super::walk::{Span, Step, Walk};
use crate::arith::{Integer, Zp};
use crate::context::Error;
use crate::poly::{MPoly, exponent};
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::Term;

/// A polynomial without zeros modulo one of these has no integer zeros.
const MODULI: [u64; 5] = [2, 3, 4, 5, 7];

impl Walk<'_, '_> {
    /// Carries on only where no factor of the denominator vanishes.
    pub(super) fn require_defined(&mut self, function: &Factored, span: Option<&Span>) -> Step<()> {
        function.factors().filter(|&(_, e)| e < 0).try_for_each(|(factor, _)| self.require_nonzero(factor, span))
    }

    /// Carries on only where no factor vanishes.
    pub(super) fn require_unit(&mut self, function: &Factored, span: Option<&Span>) -> Step<()> {
        if function.is_zero() {
            return Err(Error::Unknown("a divisor vanishes".into()).into());
        }
        function.factors().try_for_each(|(factor, _)| self.require_nonzero(factor, span))
    }

    /// Carries on only where the term's denominators are not 0 and its gamma functions are finite.
    pub(super) fn require_regular(&mut self, term: &Term) -> Step<()> {
        for x in term.gamma_arguments() {
            if let Some(form) = Linear::from_ratfun(x, self.k + 1)
                .filter(|form| form.content().gcd(x.denominator().leading_coefficient()).is_one())
            {
                self.require(&form.plus(-1).to_poly().into())?;
            }
        }
        self.require_defined(&term.rational, None)
    }

    /// Carries on only where an irreducible polynomial is not 0 for generic parameters. Its zeros get runs or spans
    /// of their own, in which it is the constant 0.
    pub(super) fn require_nonzero(&mut self, factor: &MPoly, span: Option<&Span>) -> Step<()> {
        let indices = self.k + 1;
        if let Some(unfolded) = self.unfold_atoms(factor)? {
            let unfolded = Factored::from(&unfolded);
            return self.require_unit(&unfolded, span);
        }
        if factor.width() > indices {
            // One coefficient with respect to the parameters must not vanish.
            if factor.variables().all(|v| v >= indices) {
                return Ok(self.shared.constants.require_nonzero([factor].into_iter())?);
            }
            self.shared.constants.require_independent(factor.variables().filter(|&v| v >= indices))?;
            let mut coefficients: BTreeMap<&[u32], Vec<MPoly>> = BTreeMap::new();
            for (monomial, c) in factor.terms() {
                coefficients
                    .entry(&monomial[indices..])
                    .or_default()
                    .push(MPoly::term(&monomial[..indices], c.clone()));
            }
            let coefficients = coefficients.into_values().map(|terms| terms.into_iter().sum::<MPoly>());
            let simplest = coefficients.min_by_key(|c| (c.total_degree(), c.contains(self.k), c.len()));
            return self.require_unit(&Factored::from(&simplest.unwrap_or_default()), span);
        }
        let Some(form) = Linear::from_poly(factor, indices) else {
            return self.require_nonlinear_nonzero(factor, span);
        };
        let x = RatFun::from(factor.clone());
        if !form.content().is_one() || self.is_positive(&x, span)? || self.is_positive(&-&x, span)? {
            return Ok(());
        }
        // The form is 0 throughout, which the coordinates do not yet show.
        match span.filter(|_| factor.contains(self.k)) {
            Some(span) => Err(self.slice(&self.linear(&span.length())?)),
            None => Err(self.slice(&form)),
        }
    }

    fn require_nonlinear_nonzero(&mut self, factor: &MPoly, span: Option<&Span>) -> Step<()> {
        let variables: Vec<usize> = factor.variables().collect();
        let slopes: Vec<MPoly> = variables.iter().map(|&v| factor.derivative(v).split_content().1).collect();
        // An irreducible polynomial in one linear form has no rational zero.
        if slopes.iter().all(|slope| *slope == slopes[0])
            || MODULI.iter().any(|&m| has_no_zero_modulo(factor, &variables, m))
        {
            return Ok(());
        }
        // Seen from the corner of the region, or from further inside, all coefficients may have one sign.
        let system = self.system(span)?;
        let corner: Option<Vec<Integer>> =
            variables.iter().map(|&v| minimum(&system, &Linear::variable(v, self.k + 1))).collect();
        if let Some(corner) = corner {
            for (depth, moved) in
                [0, 1, 2, 4].into_iter().flat_map(|depth| (0..=variables.len()).map(move |moved| (depth, moved)))
            {
                let is_moved = |i: usize| moved == i || moved == variables.len();
                let start = |i: usize| &corner[i] + Integer::from(if is_moved(i) { depth } else { 0 });
                let seen = variables.iter().enumerate().fold(factor.clone(), |seen, (i, &v)| seen.shift(v, &start(i)));
                let has_constant_term = seen.monomial(seen.len() - 1).iter().all(|&e| e == 0);
                if has_constant_term && !seen.coefficients().iter().any(Integer::is_negative) {
                    for (i, &v) in variables.iter().enumerate() {
                        let beyond = &RatFun::variable(v) - &RatFun::integer(start(i));
                        if !self.is_nonnegative(&beyond, span)? {
                            let bounded = span.filter(|_| v == self.k).map_or(beyond, Span::length);
                            return Err(self.slice(&self.linear(&bounded)?));
                        }
                    }
                    return Ok(());
                }
            }
        }
        if let Some(v) =
            variables.iter().find(|&&v| v < self.k && self.region.range(&Linear::variable(v, self.k + 1)).is_some())
        {
            return Err(self.slice(&Linear::variable(*v, self.k + 1)));
        }
        Err(Error::Unknown(format!(
            "the integer zeros of {} are not known",
            self.expr(&factor.clone().into())?.quoted()
        ))
        .into())
    }
}

fn has_no_zero_modulo(poly: &MPoly, variables: &[usize], modulus: u64) -> bool {
    const MOST_POINTS: u64 = 500;
    let (ring, count) = (Zp::new(modulus), modulus.saturating_pow(variables.len() as u32));
    count <= MOST_POINTS
        && (0..count).all(|point| {
            let power = |i: usize, monomial| {
                ring.pow(point / modulus.pow(i as u32) % modulus, exponent(monomial, variables[i]).into())
            };
            let term =
                |(monomial, c)| (0..variables.len()).fold(ring.reduce(c), |term, i| ring.mul(term, power(i, monomial)));
            poly.terms().map(term).fold(0, |sum, term| ring.add(sum, term)) != 0
        })
}
