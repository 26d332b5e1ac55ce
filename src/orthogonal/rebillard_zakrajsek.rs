//! The recurrence of the `c_n` in `L(sum of c_n P_n) = 0` (Rebillard and Zakrajsek, Recurrence relations for the
//! coefficients in hypergeometric series expansions, 2006).
//!
//! Let `rho` be the weight of the `P_n`, and `Q_n` the family with the weight `w rho`, where `w` is a product of powers
//! of the factors of `sigma`. If `L P_n` is a combination of a fixed number of `Q_(n+k)`, the coefficient of each `Q_m`
//! gives an equation. The least such `w` gives the lowest order.
//!
//! The paper finds `w` by writing `L` in operators that lead from one family to another. Here the same condition is read
//! from `L` at each root of `sigma`. The degrees of `L` and of its adjoint bound `k` from both sides, so the combination
//! follows from the first few coefficients of `P_n` and `Q_n`.

use super::family::{Basis, Equation};
use super::{N, X, parts};
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::ore::{Action, Operator};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// `sum of coefficients[i] * c(n+i) = 0` for all `n >= valid_from`.
pub(crate) struct CoefficientRecurrence {
    pub(crate) coefficients: Vec<MPoly>,
    pub(crate) valid_from: i64,
    /// The equations that come before, each by its coefficients of `c(0), c(1), ...`.
    pub(crate) first: Vec<Vec<MPoly>>,
    /// The factor `w`.
    pub(crate) weight: Factored,
}

/// `L` between two monic families.
struct Band {
    /// The coefficient of `x^j D^k` is at `[k][j]`.
    operator: Vec<Vec<RatFun>>,
    /// By how much `L` raises the degree.
    rise: i64,
    source: Equation,
    target: Equation,
}

fn differential(coefficients: impl IntoIterator<Item = RatFun>) -> Operator {
    Operator::new(Action::Derivative, X, coefficients)
}

fn rise(operator: &Operator) -> i64 {
    let terms = operator.coefficients().iter().zip(0..).filter(|(c, _)| !c.is_zero());
    terms.map(|(c, k)| i64::from(c.numerator().degree(X)) - k).max().unwrap_or(0)
}

/// The least exponent in `w` of a simple factor of `sigma`, from `least` on.
///
/// Let `t` be the distance from a root, and `rho ~ t^alpha`. The part of `L` that multiplies `t^s` by `t^j` has a
/// polynomial in `s` as its coefficient. The exponent `e` serves if that vanishes at `s = -alpha - j - e - i` for
/// `0 < i <= -j - e`, even after the factors `s (s-1) ...` that it has for `j < 0` are taken out.
fn at_simple_root(operator: &[MPoly], equation: &Equation, factor: &MPoly, least: i64) -> Result<i64> {
    // The variable stands for the root, so values are taken modulo the factor.
    let alpha = &equation.tau.div(&equation.sigma.derivative(X))? - &RatFun::one();
    let taylor = |c: &MPoly| {
        let next = |(c, i): &(RatFun, i64)| Some((c.derivative(X).div(&RatFun::integer(*i)).ok()?, i + 1));
        let all = std::iter::successors(Some((RatFun::from(c.clone()), 1)), next).map(|(c, _)| c);
        all.take(operator.len() + least.unsigned_abs() as usize).collect::<Vec<_>>()
    };
    let (taylor, order) = (operator.iter().map(taylor).collect::<Vec<_>>(), operator.len() as i64 - 1);
    let vanishes = |j: i64, s: RatFun| {
        let terms = ((-j).max(0)..=order).rev().map(|k| (k, &taylor[k as usize][(j + k) as usize]));
        let value = terms.fold(RatFun::zero(), |sum, (k, c)| {
            checkpoint();
            &(&sum * &(&s - &RatFun::integer(k))) + c
        });
        value.is_zero() || value.numerator().checked_div(factor).is_some()
    };
    let serves =
        |e: i64| (-order..-e).all(|j| (1..=-j - e).all(|i| vanishes(j, &RatFun::integer(-j - e - i) - &alpha)));
    Ok((least..order).find(|&e| serves(e)).unwrap_or(order))
}

/// The same at a double root, where an exponent serves if it frees the adjoint `rho^-1 L* w rho` of poles.
fn at_double_root(operator: &[MPoly], Equation { sigma, tau }: &Equation, factor: &MPoly, least: i64) -> Result<i64> {
    if tau.numerator().checked_div(factor).is_some() {
        return Err(Error::Unsupported("powers are not orthogonal; series_recurrence treats power series".into()));
    }
    let step = differential([(&sigma.derivative(X) - tau).div(sigma)?, RatFun::integer(-1)]);
    let mut adjoint = differential([]);
    for c in operator.iter().rev() {
        adjoint = step.mul(&adjoint).add(&differential([c.clone().into()]));
    }
    let (mut e, base) = (least, RatFun::from(factor.clone()));
    adjoint = adjoint.mul(&differential([base.pow(e)?]));
    while adjoint.coefficients().iter().any(|c| c.denominator().contains(X)) {
        (adjoint, e) = (adjoint.mul(&differential([base.clone()])), e + 1);
    }
    Ok(e)
}

/// The least `w`. It cannot take more of a factor away than the last coefficient of `L` has.
fn least_weight(operator: &[MPoly], equation: &Equation) -> Result<Factored> {
    let mut weight = Factored::one();
    for (factor, times) in Factored::from(equation.sigma.numerator()).factors().filter(|(factor, _)| factor.contains(X))
    {
        let quotients = std::iter::successors(operator.last().cloned(), |rest| rest.checked_div(factor));
        let exponent = if times == 1 { at_simple_root } else { at_double_root };
        weight.push(factor.clone(), exponent(operator, equation, factor, 1 - quotients.count() as i64)?);
    }
    Ok(weight)
}

impl Band {
    fn new(operator: &[MPoly], source: &Equation, weight: &Factored) -> Result<Self> {
        let (w, Equation { sigma, tau }) = (weight.expand(), source);
        let target = tau + &(sigma * &w.derivative(X).div(&w)?);
        // Around a root of sigma the coefficients of the polynomials are products. Around 0, every other one of a
        // symmetric family vanishes.
        let is_symmetric = [tau, &target].iter().all(|tau| tau.numerator().coefficient_of(X, 0).is_zero());
        let factors = Factored::from(sigma.numerator());
        let mut moved = RatFun::variable(X);
        if let Some((linear, _)) = factors.factors().find(|(factor, _)| factor.degree(X) == 1 && !is_symmetric) {
            moved = &moved - &RatFun::new(&linear.coefficient_of(X, 0), &linear.coefficient_of(X, 1))?;
        }
        let equation = |tau: &RatFun| -> Result<Equation> {
            Ok(Equation { sigma: sigma.substitute(X, &moved)?, tau: tau.substitute(X, &moved)? })
        };
        let operator = differential(operator.iter().cloned().map(RatFun::from));
        let coefficients = operator.coefficients().iter().map(|c| Ok(parts(&c.substitute(X, &moved)?)));
        let (source, target) = (equation(tau)?, equation(&target)?);
        Ok(Self { operator: coefficients.collect::<Result<_>>()?, rise: rise(&operator), source, target })
    }

    /// The first coordinates of `L P_n`, from that of `Q_(n+rise)` down.
    fn column(&self, n: &RatFun, count: usize) -> Result<Vec<RatFun>> {
        let length = n.as_integer().and_then(|n| n.to_i64()).map_or(count, |n| count.min(n as usize + 1));
        let mut derivative = self.source.monic(n, length)?;
        let mut image = vec![RatFun::zero(); count];
        for (k, coefficients) in self.operator.iter().enumerate() {
            for (j, c) in coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
                let place = (self.rise + k as i64 - j as i64) as usize;
                for (sum, a) in image.iter_mut().skip(place).zip(&derivative) {
                    checkpoint();
                    *sum = &*sum + &(c * a);
                }
            }
            for (i, a) in derivative.iter_mut().enumerate() {
                *a = &*a * &(n - &RatFun::integer(i + k));
            }
        }
        self.target.coordinates(&(n + &RatFun::integer(self.rise)), image)
    }
}

/// The equation with polynomial coefficients. A common factor is kept if it may vanish where the equation is claimed:
/// at an `n >= from`, or at values of symbols in which the `c_n` are not known to be continuous.
fn cleared(row: Vec<RatFun>, from: i64, is_continuous: &dyn Fn(usize) -> bool) -> Vec<MPoly> {
    let row = Operator::new(Action::Shift, N, row);
    let may_vanish = |factor: &MPoly, _| match factor.to_dense(N) {
        Some(dense) => dense.integer_roots().iter().any(|(root, _)| *root >= from.into()),
        None => !factor.variables().any(is_continuous),
    };
    let common = Factored::from(row.normaliser().denominator());
    let kept = common.factors().filter(|&(factor, e)| may_vanish(factor, e));
    let kept = kept.fold(MPoly::one(), |product, (factor, e)| &product * &factor.pow(e as u64));
    row.primitive().iter().map(|c| c * &kept).collect()
}

/// The recurrence for the operator with these coefficients, of which the last is not 0. The variables `integers` take
/// only integer values.
pub(crate) fn coefficient_recurrence(
    operator: &[MPoly],
    basis: &Basis,
    integers: &[usize],
) -> Result<CoefficientRecurrence> {
    let family = &basis.family;
    let weight = least_weight(operator, &family.equation)?;
    let band = Band::new(operator, &family.equation, &weight)?;
    // The adjoint raises degrees as L does, after the factors w and, unless sigma is quadratic, powers of rho'/rho.
    let Equation { sigma, tau } = &family.equation;
    let degree = |f: &MPoly| i64::from(f.degree(X));
    let slope = (degree(tau.numerator()) - degree(sigma.numerator())).max(-1);
    let terms = operator.iter().zip(0..).filter(|(c, _)| !c.is_zero());
    let fall = weight.degree(X) + terms.map(|(c, k)| degree(c) + k * slope).max().unwrap_or(0);
    let order = usize::try_from(band.rise + fall).map_err(|_| Error::Internal("a band is empty".into()))?;
    check_limit(Limit::MatrixEntries, (order as u64).saturating_pow(2))?;
    // Two more coordinates are a safety net, since every other one may vanish by symmetry.
    let mut column = band.column(&RatFun::variable(N), order + 3)?;
    if column.drain(order + 1..).any(|beyond| !beyond.is_zero()) {
        return Err(Error::Internal("an operator reaches beyond its band".into()));
    }

    let is_continuous = |v: usize| v > N && !integers.contains(&v) && (sigma.contains(v) || tau.contains(v));
    // Below this degree the Q_m need not exist.
    let first_row = band.target.distinct_from()?;
    let valid_from = (first_row - band.rise).max(family.starts_halved.into());
    let (mut row, mut leading) = (Vec::new(), RatFun::one());
    for (i, entry) in column.iter().enumerate() {
        row.push(&entry.shift(N, &i.into()) * &leading);
        leading = &leading * &family.growth.shift(N, &i.into());
    }

    let mut first = Vec::new();
    for m in first_row..valid_from + band.rise {
        let Ok(last) = usize::try_from(m - band.rise + order as i64) else { continue };
        let mut row = family.leading(last)?;
        for (entry, n) in row.iter_mut().zip(0i64..) {
            *entry = match usize::try_from(n + band.rise - m) {
                Ok(place) => &*entry * &band.column(&RatFun::integer(n), place + 1)?[place],
                Err(_) => RatFun::zero(),
            };
        }
        first.extend(Some(cleared(row, 0, &is_continuous)).filter(|row| !row.is_empty()));
    }
    Ok(CoefficientRecurrence { coefficients: cleared(row, valid_from, &is_continuous), valid_from, first, weight })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;
    use crate::context::Context;
    use crate::expr::{Expr, Head};

    /// Each equation is a multiple of the functional that gives one coefficient of `L f`, on all polynomials `f`.
    #[test]
    fn equations_are_coefficients_of_the_image() {
        let (mut rng, context, x) = (Rng::new(10), Context::new(), RatFun::variable(X));
        let families = [
            ("legendre", "[n,x]"),
            ("chebyshev_t", "[n,x]"),
            ("jacobi", "[n,1/3,2/7,x]"),
            ("jacobi", "[n,1,0,x]"),
            ("jacobi", "[n,-1,2,x]"),
            ("jacobi", "[n,-1/3,-2/3,x]"),
            ("laguerre", "[n,0,x]"),
            ("laguerre", "[n,-2,x]"),
            ("hermite", "[n,x]"),
            ("bessel", "[n,0,x]"),
            ("monic", "[n,x^2+1,3*x+1,x]"),
        ];
        for (name, arguments) in families.repeat(8) {
            let arguments = Expr::parse(&context, arguments).unwrap().arguments().to_vec();
            let basis = Basis::read(&Expr::node(Head::Apply(name.into()), arguments), &Expr::integer(0)).unwrap();
            let Equation { sigma, tau } = &basis.family.equation;
            let mut operator = differential([RatFun::one()]);
            for _ in 0..3 {
                let (root, c) = (&x + &RatFun::integer(rng.between(-1, 1)), RatFun::integer(rng.between(-2, 2)));
                let factor = match rng.below(5) {
                    0 => vec![tau.clone(), sigma.clone()],
                    1 => vec![c, root],
                    2 => vec![c, sigma.clone()],
                    3 => vec![root],
                    _ => vec![RatFun::zero(), RatFun::one()],
                };
                operator = operator.mul(&differential(factor));
            }
            let coefficients = operator.without_denominators();
            let found = coefficient_recurrence(&coefficients, &basis, &[]).unwrap();
            let w = found.weight.expand();
            let target = Equation { sigma: sigma.clone(), tau: tau + &(sigma * &w.derivative(X).div(&w).unwrap()) };
            let images: Vec<_> = (0..12).map(|n| operator.apply(&basis.family.polynomial(n, &x).unwrap())).collect();
            let functional = |m: i64| -> Vec<RatFun> {
                let coordinate = |image: &RatFun| {
                    let top: Vec<_> = parts(image).into_iter().skip(m as usize).rev().collect();
                    let degree = RatFun::integer(image.numerator().degree(X));
                    target.coordinates(&degree, top).unwrap().pop().unwrap_or_else(RatFun::zero)
                };
                images.iter().map(coordinate).collect()
            };
            let normal = |row: Vec<RatFun>| differential(row).primitive();
            let start = found.valid_from + rise(&operator);
            let early = (target.distinct_from().unwrap()..start).map(|m| normal(functional(m)));
            let first = found.first.iter().map(|row| normal(row.iter().cloned().map(RatFun::from).collect()));
            assert!(early.filter(|row| !row.is_empty()).eq(first), "{name} {operator:?}");
            for n in found.valid_from..found.valid_from + 2 {
                let values = found.coefficients.iter().map(|c| c.substitute(N, &MPoly::constant(n)).into());
                let row = (0..n).map(|_| RatFun::zero()).chain(values).take(images.len()).collect();
                let (row, truth) = (normal(row), normal(functional(n + rise(&operator))));
                assert_eq!(row, truth, "{name} {operator:?}");
            }
        }
    }
}
