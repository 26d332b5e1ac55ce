//! Watt's extension: each power of a base to a product of binomials is a variable of an ordinary polynomial.

use std::collections::BTreeMap;

use super::binomial_basis::{Index, element};
use super::projection;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result, paced};
use crate::expr::{Expr, Variables};
use crate::poly::{MPoly, exponent};
use crate::ratfun::RatFun;

/// `2^(c*n)` is printed with the base `2^c` while that has at most this many bits.
const LARGEST_PRINTED_BASE_BITS: u64 = 64;

/// How a gcd or a factorisation is found. Both give the same result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Extension,
    Projection,
}

/// What a variable stands for: a base to the power of one element of the binomial basis.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Generator {
    /// A symbol, an integer of a coprime basis, or an expression that is taken as it stands.
    pub(super) base: Expr,
    pub(super) index: Index,
}

impl Generator {
    pub(super) fn is_opaque(&self) -> bool {
        self.base.as_symbol().is_none() && self.base.as_integer().is_none()
    }
}

/// The ring in which some expressions are rational functions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extension {
    /// The symbols that exponents may hold.
    pub(super) symbols: Variables,
    pub(super) generators: Vec<Generator>,
}

/// The polynomial without its integer content, its sign and the monomial that divides it.
pub(super) fn without_unit(poly: &MPoly) -> MPoly {
    if poly.is_zero() {
        return MPoly::zero();
    }
    let (_, rest) = poly.exact_div(&MPoly::term(&poly.monomial_content(), Integer::ONE)).split_content();
    if rest.leading_coefficient().is_negative() { -&rest } else { rest }
}

impl Extension {
    /// The gcd of Laurent polynomials. It is primitive, no monomial divides it, and its exponents are not negative
    /// where their symbols are not.
    pub(crate) fn gcd(&self, polynomials: &[RatFun], method: Method) -> Result<MPoly> {
        polynomials.iter().try_fold(MPoly::zero(), |gcd, f| {
            if f.denominator().len() > 1 {
                return Err(Error::InvalidArgument(format!("{} is not a polynomial", self.expanded(f).quoted())));
            }
            let f = without_unit(f.numerator());
            match method {
                Method::Projection if gcd.len() > 1 && f.len() > 1 => projection::gcd(&self.generators, &gcd, &f),
                _ => Ok(gcd.gcd(&f)),
            }
        })
    }

    /// A monomial, and the irreducible factors with their multiplicities. They are normalised as the gcd is.
    pub(crate) fn factor(&self, f: &RatFun, method: Method) -> Result<(RatFun, Vec<(MPoly, i64)>)> {
        let (mut parts, mut factors) = ([f.numerator().clone(), f.denominator().clone()], Vec::new());
        for (part, sign) in parts.iter_mut().zip([1, -1]).filter(|(part, _)| part.len() > 1) {
            let rest = without_unit(part);
            let found = match method {
                Method::Extension => rest.factor().1,
                Method::Projection => projection::factor(&self.generators, &rest)?,
            };
            factors.extend(found.into_iter().map(|(factor, e)| (factor, sign * i64::from(e))));
            *part = part.exact_div(&rest);
        }
        factors.sort_by_cached_key(|(factor, e)| (*e < 0, factor.total_degree(), factor.len(), factor.clone()));
        Ok((RatFun::new(&parts[0], &parts[1])?, factors))
    }

    /// The exponent of each base in the quotient of two monomials.
    pub(super) fn exponents(&self, above: &[u32], below: &[u32]) -> BTreeMap<Expr, RatFun> {
        let mut exponents = BTreeMap::new();
        for (v, Generator { base, index }) in self.generators.iter().enumerate() {
            let e = i64::from(exponent(above, v)) - i64::from(exponent(below, v));
            if e != 0 {
                let sum = exponents.entry(base.clone()).or_insert_with(RatFun::zero);
                *sum = &*sum + &(&RatFun::integer(e) * &element(index, RatFun::variable));
            }
        }
        exponents
    }

    fn term(&self, coefficient: &Rational, above: &[u32], below: &[u32]) -> Expr {
        // Numbers with proportional exponents share one base.
        let (mut numbers, mut others) = (Vec::<(Integer, RatFun)>::new(), Vec::new());
        for (base, e) in self.exponents(above, below) {
            let Some(number) = base.as_integer() else {
                others.push(base.pow(self.symbols.ratfun(&e)));
                continue;
            };
            let content = e.numerator().content().abs().to_i64().map(i64::unsigned_abs);
            let c = content.filter(|c| c.saturating_mul(number.bits() - 1) <= LARGEST_PRINTED_BASE_BITS).unwrap_or(1);
            let c = if e.denominator().is_one() { c } else { 1 };
            let e = &e * &RatFun::from(Rational::new(Integer::ONE, c.into()));
            match numbers.iter_mut().find(|(_, other)| *other == e) {
                Some((product, _)) => *product = &*product * &number.pow(c),
                None => numbers.push((number.pow(c), e)),
            }
        }
        let numbers = numbers.into_iter().map(|(base, e)| Expr::integer(base).pow(self.symbols.ratfun(&e)));
        Expr::product([Expr::rational(coefficient)].into_iter().chain(numbers).chain(others))
    }

    /// The function multiplied out: a sum of terms, or a quotient of two such sums.
    pub(crate) fn expanded(&self, f: &RatFun) -> Expr {
        let rest = without_unit(f.denominator());
        let unit = f.denominator().exact_div(&rest);
        let terms = paced(f.numerator().terms()).map(|(monomial, c)| {
            self.term(&Rational::new(c.clone(), unit.leading_coefficient().clone()), monomial, unit.monomial(0))
        });
        Expr::sum(terms) / self.polynomial(&rest)
    }

    pub(crate) fn polynomial(&self, poly: &MPoly) -> Expr {
        Expr::sum(paced(poly.terms()).map(|(monomial, c)| self.term(&c.clone().into(), monomial, &[])))
    }

    /// A result of [`Self::factor`] as a product.
    pub(crate) fn product(&self, unit: &RatFun, factors: &[(MPoly, i64)]) -> Expr {
        let powers = factors.iter().map(|(factor, e)| self.polynomial(factor).pow(Expr::integer(*e)));
        Expr::product([self.expanded(unit)].into_iter().chain(powers))
    }

    /// Whether a part of the expressions was taken as it stands.
    pub(crate) fn has_opaque_base(&self) -> bool {
        self.generators.iter().any(Generator::is_opaque)
    }

    /// Whether the polynomial is a sum in which an exponent holds a symbol.
    pub(crate) fn is_symbolic_sum(&self, poly: &MPoly) -> bool {
        without_unit(poly).variables().any(|v| !self.generators[v].index.is_empty())
    }

    /// Whether the terms have one sign wherever all symbols that `is_positive` accepts are positive, and no other
    /// symbol is a base.
    pub(crate) fn has_one_sign(&self, poly: &MPoly, is_positive: impl Fn(&str) -> bool) -> bool {
        let is_positive = |base: &Expr| base.as_integer().is_some() || base.as_symbol().is_some_and(&is_positive);
        !poly.is_zero()
            && poly.variables().all(|v| is_positive(&self.generators[v].base))
            && poly.coefficients().iter().all(|c| c.is_negative() == poly.leading_coefficient().is_negative())
    }

    /// The `e`, if the polynomial is a monomial times `b^e - 1` for a product `b` of powers of its bases. The
    /// polynomial then vanishes only with `e`, for generic values of the bases that `is_generic` accepts.
    pub(crate) fn deciding_exponent(&self, poly: &MPoly, is_generic: impl Fn(&str) -> bool) -> Option<Expr> {
        let [first, second] = poly.coefficients() else { return None };
        if !self.has_one_sign(&poly.map_coefficients(Integer::abs), is_generic) {
            return None;
        }
        let exponents = self.exponents(poly.monomial(0), poly.monomial(1));
        if *first != -second {
            // The coefficients hold the constant term of the exponent of a number.
            let [(base, e)] = exponents.iter().collect::<Vec<_>>()[..] else { return None };
            let (base, mut above, mut below) = (base.as_integer()?, first.clone(), -second);
            let constant = RatFun::integer(above.remove(base) - below.remove(base));
            return (above == below).then(|| self.symbols.poly((e + &constant).numerator()));
        }
        let mut forms = exponents.values().map(|e| e.numerator().clone().split_content().1);
        let form = forms.next()?;
        forms.all(|other| other == form || other == -&form).then(|| self.symbols.poly(&form))
    }
}
