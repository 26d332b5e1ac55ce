//! The boundary terms of a telescoping identity that is integrated over a box.

use num_traits::Signed;

use super::almkvist_zeilberger::Identity;
use super::integrand::{N, is_positive};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Relation, Variables};
use crate::generating::read_constant;
use crate::ore::Action;
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// The telescoper takes the integral to the sum of the integrals over the faces, wherever the conditions hold and the
/// integrals converge.
#[derive(Default)]
pub(crate) struct Boundary {
    /// Those with an integrand that is not 0. In one variable, a face is a point and its integrand a value.
    pub(crate) faces: Vec<Face>,
    pub(crate) conditions: Vec<Expr>,
    /// Polynomials that must have no zero between the bounds; with several variables, none on the faces either.
    pub(crate) nonzero: Vec<Expr>,
}

pub(crate) struct Face {
    /// `variable = bound`.
    pub(crate) place: Expr,
    /// With its sign.
    pub(crate) integrand: Expr,
}

/// A bound, or infinity of this sign.
enum End {
    Finite(RatFun),
    Infinite(i64),
}

/// The order and the leading coefficient of a non-zero function of `v`, as `v` comes to an end from above (`side` 1) or
/// from below (-1).
fn leading_term(f: &RatFun, v: usize, end: &End, side: i64) -> Result<(i64, RatFun)> {
    let u = RatFun::variable(v);
    let local = f.substitute(
        v,
        &match end {
            End::Finite(bound) => bound + &(&u * &RatFun::integer(side)),
            End::Infinite(sign) => RatFun::integer(*sign).div(&u)?,
        },
    )?;
    let lowest = |poly: &MPoly| poly.parts_in(v).into_iter().min_by_key(|(e, _)| *e).unwrap_or_default();
    let ((above, a), (below, b)) = (lowest(local.numerator()), lowest(local.denominator()));
    Ok((i64::from(above) - i64::from(below), RatFun::new(&a, &b)?))
}

/// The number of zeros of an irreducible polynomial between the ends; `None` if there are parameters.
fn zeros_between(poly: &MPoly, v: usize, ends: &[End; 2]) -> Option<usize> {
    let [from, to] = ends.each_ref().map(|end| match end {
        End::Finite(bound) => bound.as_rational().map(Some),
        End::Infinite(_) => Some(None),
    });
    Some(poly.to_dense(v)?.count_roots_between(from?.as_ref(), to?.as_ref()))
}

impl Identity {
    /// The boundary terms for real bounds, each lower one below its upper one.
    pub(crate) fn boundary(&self, from: &[Expr], to: &[Expr]) -> Result<Boundary> {
        let (integrand, mut boundary) = (&self.integrand, Boundary::default());
        if from.len() != integrand.variables.len() || to.len() != from.len() {
            return Err(Error::InvalidArgument("each variable needs a lower and an upper bound".into()));
        }
        let mut ends = Vec::new();
        for (from, to) in from.iter().zip(to) {
            let pair = [self.end(from)?, self.end(to)?];
            if match &pair {
                [End::Finite(from), End::Finite(to)] => (to - from).as_rational().is_some_and(|d| !d.is_positive()),
                [from, to] => matches!(from, End::Infinite(1)) || matches!(to, End::Infinite(-1)),
            } {
                return Err(Error::InvalidArgument(format!(
                    "the bound {} is not below {}",
                    from.quoted(),
                    to.quoted()
                )));
            }
            ends.push(pair);
        }
        if ends.len() > 1 && ends.iter().flatten().any(|end| matches!(end, End::Infinite(_))) {
            return Err(Error::Unsupported("with several variables the bounds must be finite".into()));
        }
        self.require_smooth(&ends, &mut boundary)?;
        if self.action == Action::Shift && self.coefficients.len() > 1 {
            let from = integrand.hypergeometric_from()?;
            let n = integrand.names.meanings()[N].clone();
            boundary
                .conditions
                .extend((from > 0).then(|| Expr::relation(n, Relation::GreaterEqual, Expr::integer(from))));
        }
        for (factor, _) in self.content.factors() {
            if self.action == Action::Derivative || factor.width() > N + 1 || !is_positive(factor) {
                boundary.conditions.push(Expr::relation(
                    integrand.names.poly(factor),
                    Relation::NotEqual,
                    Expr::integer(0),
                ));
            }
        }
        for (s, v) in integrand.variables.clone().enumerate().filter(|&(s, _)| !self.certificates[s].cofactor.is_zero())
        {
            for (end, bound, side) in [(&ends[s][1], &to[s], -1), (&ends[s][0], &from[s], 1)] {
                if let Some(value) = self.limit(s, end, bound, side, &mut boundary.conditions)? {
                    let place = Expr::relation(integrand.names.meanings()[v].clone(), Relation::Equal, bound.clone());
                    boundary.faces.push(Face { place, integrand: value });
                }
            }
        }
        boundary.conditions.dedup();
        Ok(boundary)
    }

    fn end(&self, bound: &Expr) -> Result<End> {
        let infinity = Expr::call(Function::Infinity, []);
        if *bound == infinity || *bound == -infinity.clone() {
            return Ok(End::Infinite(if *bound == infinity { 1 } else { -1 }));
        }
        let (mut names, known) = (self.integrand.names.clone(), self.integrand.variables.end);
        let value = names.read(bound).ok().filter(|value| value.variables().all(|v| v >= known));
        let value = value.filter(|_| names.meanings().len() == self.integrand.names.meanings().len());
        value.map(End::Finite).ok_or_else(|| {
            Error::Unsupported(format!("the bound {} is no rational function of the term's parameters", bound.quoted()))
        })
    }

    /// The shifts of the term and the certificates must have no singularity inside the box.
    fn require_smooth(&self, ends: &[[End; 2]], boundary: &mut Boundary) -> Result<()> {
        let (integrand, names) = (&self.integrand, &self.integrand.names);
        let mut exponents = integrand.exponents(&self.kernel);
        // A power changes its branch at a zero of its base, even if another power cancels it.
        let is_polynomial = |e: &RatFun| e.denominator().is_one() && e.numerator().width() <= N + 1;
        let branched = integrand.powers.iter().filter(|(_, e)| !is_polynomial(e)).map(|(base, _)| base.clone());
        for base in branched.chain([Factored::from(integrand.exponent.denominator())]) {
            exponents.extend(base.factors().map(|(factor, _)| (factor.clone(), RatFun::integer(-1))));
        }
        for (factor, e) in exponents.iter().filter(|(factor, _)| integrand.moves(factor)) {
            let v = factor.variables().find(|v| integrand.variables.contains(v)).unwrap_or(N + 1);
            let own = &ends[v - integrand.variables.start];
            let is_at = |end: &End| {
                Ok::<_, Error>(matches!(end, End::Finite(_)) && leading_term(&factor.clone().into(), v, end, 1)?.0 > 0)
            };
            let zeros = zeros_between(factor, v, own);
            let is_natural = is_polynomial(e) && !e.numerator().coefficients().iter().any(|c| c.is_negative());
            let is_alone = factor.variables().filter(|v| integrand.variables.contains(v)).count() == 1;
            if is_natural
                || zeros == Some(0)
                || is_alone && factor.degree(v) == 1 && (is_at(&own[0])? || is_at(&own[1])?)
            {
                continue;
            }
            if is_polynomial(e) && e.contains(N) && !e.numerator().leading_coefficient().is_negative() {
                boundary.conditions.push(Expr::relation(names.ratfun(e), Relation::GreaterEqual, Expr::integer(0)));
            } else if zeros.is_some() {
                return Err(Error::Unsupported(format!(
                    "the integrand is singular at a zero of {}",
                    names.poly(factor).quoted()
                )));
            } else {
                boundary.nonzero.push(names.poly(factor));
            }
        }
        Ok(())
    }

    /// The limit of a certificate times the term, with the sign of its side; `None` for 0 under the conditions.
    fn limit(&self, s: usize, end: &End, bound: &Expr, side: i64, conditions: &mut Vec<Expr>) -> Result<Option<Expr>> {
        let (integrand, names, certificate) = (&self.integrand, &self.integrand.names, &self.certificates[s]);
        let v = integrand.variables.start + s;
        let place = format!("{} = {bound}", names.meanings()[v]);
        let mut vanishes_if_positive = |x: &RatFun| match x.as_rational() {
            Some(number) if number.is_positive() => Ok(None),
            Some(_) => Err(Error::Unknown(format!("the boundary term at {place} is infinite"))),
            None if x.variables().any(|v| integrand.variables.contains(&v)) => {
                Err(Error::Unknown(format!("the boundary term at {place} is not known")))
            }
            None => {
                let is_in_n = self.action == Action::Shift && x.variables().all(|v| v == N);
                let is_known = is_in_n && x.denominator().is_constant() && is_positive(x.numerator());
                let real = Expr::call(Function::Re, [names.ratfun(x)]);
                conditions.extend((!is_known).then(|| {
                    Expr::relation(if is_in_n { names.ratfun(x) } else { real }, Relation::Greater, Expr::integer(0))
                }));
                Ok(None)
            }
        };
        if !integrand.exponent.is_zero()
            && let (..0, growth) = leading_term(&integrand.exponent, v, end, side)?
        {
            return vanishes_if_positive(&-&growth);
        }
        let rational =
            &(integrand.rational.clone() * &certificate.factors).expand() * &certificate.cofactor.clone().into();
        let (order, value) = leading_term(&rational, v, end, side)?;
        let (mut total, mut is_regular) = (RatFun::integer(order), matches!(end, End::Finite(_)));
        for (base, power) in &integrand.powers {
            let order = leading_term(&base.expand(), v, end, side)?.0;
            (total, is_regular) = (&total + &(power * &RatFun::integer(order)), is_regular && order == 0);
        }
        if !total.is_zero() {
            return vanishes_if_positive(&total);
        }
        let name = names.meanings()[v].as_symbol().unwrap_or_default();
        if !is_regular && integrand.rest.free_symbols().contains(name) {
            return Err(Error::Unknown(format!("the boundary term at {place} is not known")));
        }
        let mut own = Variables::new(&[name], []);
        let rest = read_constant(&mut own, &integrand.rest.substitute(name, bound)?)?;
        let mut names = names.clone();
        let value = &(&value * &names.import(&own, &rest)) * &RatFun::integer(-side);
        Ok(Some(names.factored(&Factored::from(&value)) * integrand.constant.clone()))
    }
}
