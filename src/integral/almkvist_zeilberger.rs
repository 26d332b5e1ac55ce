//! Creative telescoping for hyperexponential terms: Almkvist and Zeilberger, The method of differentiating under the
//! integral sign (1990); in several variables, Apagodu and Zeilberger, Multi-variable Zeilberger and
//! Almkvist-Zeilberger algorithms and the sharpening of Wilf-Zeilberger theory (2006).
//!
//! With the shifts of the term as polynomials times a kernel `K`, each certificate is `X * r * K` for an unknown
//! polynomial `X` and the denominator `r` of the kernel's logarithmic derivative.

use super::integrand::{Integrand, N};
use crate::context::{Error, Limit, Result, check_limit, progress, trace};
use crate::expr::{Expr, Variables};
use crate::ore::{Action, Operator};
use crate::poly::{MPoly, exponent};
use crate::ratfun::{Factored, RatFun};
use crate::reconstruct::Product;
use crate::telescope::{Dependency, dependency};

const MAX_ORDER: usize = 64;
/// With several variables, the derivative of a certificate may reach this far beyond the Newton polytope of the left side.
const SLACK: i64 = 1;
const MAX_UNKNOWNS: usize = 4_000;
const MAX_VARIABLES: usize = 6;

/// `sum of coefficients[i] * F(n+i)`, or the same with derivatives, is the sum of the derivatives of `R_v * F`.
pub(crate) struct Identity {
    pub(super) integrand: Integrand,
    pub(super) action: Action,
    /// Coprime polynomials; the last has a positive leading coefficient.
    pub(super) coefficients: Vec<MPoly>,
    pub(super) certificates: Vec<Product>,
    /// The term times this divides all shifts and certificates, up to factors that are free of the variables.
    pub(super) kernel: Factored,
    /// The identity says nothing where this is 0.
    pub(super) content: Factored,
}

impl Identity {
    /// An identity of low order, checked exactly.
    pub(crate) fn new(term: &Expr, variables: &[&str], n: &str, action: Action) -> Result<Self> {
        if variables.len() > MAX_VARIABLES {
            return Err(Error::Unsupported(format!("there can be at most {MAX_VARIABLES} variables of integration")));
        }
        let integrand = Integrand::read(term, variables, n, action)?;
        let mut multiples = vec![Factored::one()];
        for order in 0..=MAX_ORDER {
            progress("orders", order as u64, None);
            let kernel = kernel(&integrand, &multiples)?;
            if let Some((coefficients, mut certificates)) = solve(&integrand, &multiples, &kernel)? {
                let operator = Operator::new(action, N, coefficients);
                let scale = Factored::from(&operator.normaliser());
                certificates.iter_mut().for_each(|certificate| certificate.factors *= &scale);
                let below = certificates.iter().map(|certificate| certificate.factors.denominator());
                let free = |below: Factored| below.filter(|factor, _| !integrand.moves(factor));
                let content = below.map(free).fold(Factored::one(), |all, next| all.lcm(&next));
                return Ok(Self {
                    coefficients: operator.primitive(),
                    certificates,
                    kernel,
                    content,
                    integrand,
                    action,
                });
            }
            trace(1, || format!("order {order}: no certificate"));
            multiples.push(integrand.next(&multiples[order], action)?);
            if order == 0 && action == Action::Shift {
                refuse_moving_poles(&integrand)?;
            }
        }
        Err(Error::Unknown(format!("no telescoper of order {MAX_ORDER} or less was found")))
    }

    pub(crate) fn coefficients(&self) -> Vec<Expr> {
        self.coefficients.iter().map(|c| self.integrand.names.readable(&Factored::one(), c)).collect()
    }

    pub(crate) fn certificates(&self) -> Vec<Expr> {
        let text = |Product { factors, cofactor }: Product| self.integrand.names.readable(&factors, &cofactor);
        self.certificates.iter().map(|certificate| text(certificate.clone().cancelled())).collect()
    }
}

/// In one variable, fails if the poles that move with `n` are simple. The last shift of the term then has one that no
/// other shift cancels, and a derivative has no simple pole.
fn refuse_moving_poles(integrand: &Integrand) -> Result<()> {
    let moving = integrand.rational.filter(|factor, e| e < 0 && factor.contains(N) && integrand.moves(factor));
    match moving.factors().next() {
        Some((pole, _)) if integrand.variables.len() == 1 && moving.factors().all(|(_, e)| e == -1) => {
            let (pole, n) = (integrand.names.poly(pole).quoted(), &integrand.names.meanings()[N]);
            Err(Error::Unsupported(format!("there is no telescoper, since the simple pole at {pole} moves with {n}")))
        }
        _ => Ok(()),
    }
}

/// The multiple of the term that divides all these, and has no polynomial factor that a certificate could lose.
fn kernel(integrand: &Integrand, multiples: &[Factored]) -> Result<Factored> {
    let mut kernel = Factored::common_factor(multiples);
    let essential = Factored::from(integrand.exponent.denominator());
    for (factor, e) in integrand.exponents(&kernel) {
        let Some(e) = e.as_integer().filter(|_| integrand.moves(&factor) && essential.valuation(&factor) == 0) else {
            continue;
        };
        // A pole along a hypersurface in d variables needs certificates with poles of order up to d - 1.
        let depth = integrand.variables.clone().filter(|&v| factor.contains(v)).count() as i64 - 1;
        let e = Variables::exponent(e)?;
        kernel.push(factor, if e > 0 { -e } else { -depth });
    }
    Ok(kernel)
}

/// The derivative of `X * multiplier * K` is `(a * X + b * X') * K`.
struct Derivative {
    v: usize,
    a: MPoly,
    b: MPoly,
    multiplier: Factored,
}

impl Derivative {
    fn new(integrand: &Integrand, kernel: &Factored, v: usize) -> Result<Self> {
        let logarithmic = integrand.logarithmic_derivative(kernel, v)?;
        let r = logarithmic.denominator();
        Ok(Self { v, a: &r.derivative(v) + logarithmic.numerator(), b: r.clone(), multiplier: Factored::from(r) })
    }

    fn of(&self, x: &MPoly) -> MPoly {
        &(&self.a * x) + &(&self.b * &x.derivative(self.v))
    }

    /// In one variable: the bound on the degree of `X` for a left side of this degree.
    fn degree_bound(&self, side: i64) -> Result<i64> {
        let (v, below) = (self.v, i64::from(self.b.degree(self.v)) - 1);
        if !self.a.is_zero() && i64::from(self.a.degree(v)) > below {
            return Ok(side - i64::from(self.a.degree(v)));
        }
        let top = u32::try_from(below).map_or(MPoly::zero(), |degree| self.a.coefficient_of(v, degree));
        let root = RatFun::new(&-&top, &self.b.coefficient_of(v, self.b.degree(v)))?;
        Ok((side - below).max(root.as_integer().map_or(-1, |root| root.to_i64().unwrap_or(i64::MAX))))
    }
}

/// The greatest weight of a monomial, for each direction in {-1, 0, 1}^d.
fn support(poly: &MPoly, variables: &[usize]) -> Vec<i64> {
    let weight = |direction: usize, monomial: &[u32]| -> i64 {
        let sign = |i: usize| (direction / 3usize.pow(i as u32) % 3) as i64 - 1;
        variables.iter().enumerate().map(|(i, &v)| sign(i) * i64::from(exponent(monomial, v))).sum()
    };
    let greatest = |direction| poly.terms().map(|(monomial, _)| weight(direction, monomial)).max().unwrap_or(i64::MIN);
    (0..3usize.pow(variables.len() as u32)).map(greatest).collect()
}

/// The monomials that each certificate may have, the lowest degrees first.
fn unknowns(derivatives: &[Derivative], sides: &[MPoly], variables: &[usize]) -> Result<Vec<(usize, MPoly)>> {
    let degree = |v: usize| i64::from(sides.iter().map(|side| side.degree(v)).max().unwrap_or(0));
    if let [only] = derivatives {
        let bound = only.degree_bound(degree(only.v))?;
        check_limit(Limit::MatrixEntries, bound.max(0).unsigned_abs().saturating_pow(2))?;
        return Ok((0..=bound).map(|e| (0, MPoly::variable_power(only.v, e as u32))).collect());
    }
    let widest = |a: Vec<i64>, b: Vec<i64>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
    let reach = sides.iter().map(|side| support(side, variables)).reduce(widest).unwrap_or_default();
    check_limit(Limit::Terms, variables.iter().fold(1, |all: u64, &v| all.saturating_mul(degree(v) as u64 + 3)))?;
    let mut monomials = vec![MPoly::one()];
    for &v in variables {
        let powers = |m: &MPoly| {
            (0..=degree(v) + SLACK + 1).map(|e| m * &MPoly::variable_power(v, e as u32)).collect::<Vec<_>>()
        };
        monomials = monomials.iter().flat_map(powers).collect();
    }
    monomials.sort_by_key(MPoly::total_degree);
    let mut unknowns = Vec::new();
    for monomial in monomials {
        for (s, derivative) in derivatives.iter().enumerate() {
            let own = support(&derivative.of(&monomial), variables);
            if own.iter().zip(&reach).all(|(own, reach)| *own <= reach.saturating_add(SLACK)) {
                unknowns.push((s, monomial.clone()));
            }
        }
        if unknowns.len() > MAX_UNKNOWNS {
            return Err(Error::Unknown(format!("the certificates would have more than {MAX_UNKNOWNS} terms")));
        }
    }
    Ok(unknowns)
}

fn solve(
    integrand: &Integrand,
    multiples: &[Factored],
    kernel: &Factored,
) -> Result<Option<(Vec<MPoly>, Vec<Product>)>> {
    let variables: Vec<usize> = integrand.variables.clone().collect();
    let sides = multiples.iter().map(|m| Ok(m.div(kernel)?.expand_numerator())).collect::<Result<Vec<_>>>()?;
    let derivatives = variables.iter().map(|&v| Derivative::new(integrand, kernel, v)).collect::<Result<Vec<_>>>()?;
    // The highest poles of the certificates cancel each other, and their terms reach further by that denominator.
    let poles = Factored::common_factor(multiples).div(kernel)?;
    let exponents = integrand.exponents(kernel);
    let poles = poles.filter(|factor, _| exponents.contains_key(factor)).expand_numerator();
    let reach: Vec<MPoly> = sides.iter().map(|side| side * &poles).collect();
    let unknowns = unknowns(&derivatives, &reach, &variables)?;
    let columns: Vec<MPoly> = unknowns.iter().map(|(s, monomial)| derivatives[*s].of(monomial)).collect();
    let Some(Dependency { coefficients, weights }) = dependency(&columns, &sides, &variables)? else { return Ok(None) };

    let (mut certificates, mut right) = (Vec::new(), MPoly::zero());
    for (s, derivative) in derivatives.iter().enumerate() {
        let own = unknowns.iter().zip(&weights).filter(|((own, _), _)| *own == s);
        let cofactor: MPoly = own.map(|((_, monomial), weight)| monomial * weight).sum();
        right = &right + &derivative.of(&cofactor);
        certificates.push(Product { factors: derivative.multiplier.clone() * kernel, cofactor });
    }
    match coefficients.iter().zip(&sides).map(|(c, side)| c * side).sum::<MPoly>() == right {
        true => Ok(Some((coefficients, certificates))),
        false => Err(Error::Internal("a certificate fails its check".into())),
    }
}
