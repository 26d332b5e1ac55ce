//! The shift structure of a function with named variables. Polynomials are given as products of irreducible factors.

use std::collections::BTreeMap;

use super::RationalFunction;
use crate::arith::Integer;
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Variables};
use crate::poly::MPoly;
use crate::ratfun::{self, Class, Factored, GosperForm, RatFun};

/// How factors that differ by a shift are found. Every choice gives the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShiftMethod {
    /// Factors, and compares second coefficients; the faster way.
    #[default]
    Factoring,
    /// Takes gcds at the integer roots of a resultant.
    Resultant,
}

impl ShiftMethod {
    /// The method called `factoring` or `resultant`; `auto` is the default.
    pub fn from_name(name: &str) -> Result<Self> {
        match name {
            "auto" | "factoring" => Ok(Self::Factoring),
            "resultant" => Ok(Self::Resultant),
            _ => Err(Error::InvalidArgument(format!(
                "no method is called `{name}`; there are auto, factoring, resultant"
            ))),
        }
    }
}

/// The factors of a function that are shifts of one irreducible polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShiftClass {
    /// The factor `g` at position 0.
    pub factor: Expr,
    /// Each `(i, e)` for which `g(x + i)` has the exponent `e != 0`, by ascending `i` from 0.
    pub spectrum: Vec<(Integer, i64)>,
}

impl ShiftClass {
    /// The spectrum of `f(x) / f(x + 1)`: each exponent less the one before it, where that is not 0.
    pub fn differences(&self) -> Vec<(Integer, i64)> {
        let mut differences: BTreeMap<Integer, i64> = self.spectrum.iter().cloned().collect();
        self.spectrum.iter().for_each(|(i, e)| *differences.entry(i + Integer::ONE).or_default() -= e);
        differences.into_iter().filter(|&(_, e)| e != 0).collect()
    }

    /// At each position of the spectrum, the sum of its exponents up to there.
    pub fn running_sums(&self) -> Vec<(Integer, i64)> {
        ratfun::running(&self.spectrum, i64::saturating_add)
    }

    /// At each position of the spectrum, the greatest of its exponents up to there.
    pub fn running_maxima(&self) -> Vec<(Integer, i64)> {
        ratfun::running(&self.spectrum, i64::max)
    }
}

/// `f(x) = unit * a(x)/b(x) * c(x+1)/c(x)`, where `a(x)` is coprime to `c(x)` and to `b(x+h)` for every `h >= 0`, and
/// `b(x)` to `c(x+1)`. The polynomials are primitive in `x`, so the form is unique (Petkovsek 1992).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GosperPetkovsekForm {
    /// The factor that is free of `x`.
    pub unit: Expr,
    /// The numerator that is left.
    pub a: Expr,
    /// The denominator that is left.
    pub b: Expr,
    /// The part that telescopes.
    pub c: Expr,
}

impl RationalFunction {
    /// As [`Self::in_variable`], for a function that is not zero.
    fn with_shifts<T>(
        &self,
        context: &Context,
        var: &str,
        work: impl FnOnce(&mut Variables, RatFun) -> Result<T>,
    ) -> Result<T> {
        self.in_variable(context, var, |names, f| match f.is_zero() {
            true => Err(Error::InvalidArgument("zero has no shift structure".into())),
            false => work(names, f),
        })
    }

    /// As [`Self::with_shifts`], for a polynomial in the variable, whose numerator is passed on.
    fn with_polynomial<T>(
        &self,
        context: &Context,
        var: &str,
        work: impl FnOnce(&mut Variables, &MPoly) -> Result<T>,
    ) -> Result<T> {
        self.with_shifts(context, var, |names, f| match f.denominator().contains(0) {
            true => Err(self.not_a_polynomial(var)),
            false => work(names, f.numerator()),
        })
    }

    /// The shift classes of the factors that contain the variable. A factor of the denominator has a negative exponent.
    pub fn shift_classes(&self, context: &Context, var: &str) -> Result<Vec<ShiftClass>> {
        self.with_shifts(context, var, |names, f| {
            let named = |class: Class| ShiftClass { factor: names.poly(&class.first), spectrum: class.spectrum };
            Ok(Class::all(&Factored::from(&f), 0).into_iter().map(named).collect())
        })
    }

    /// The greatest `h` for which a polynomial `p(x)` and `p(x+h)` have a common factor in `x`; 0 if it is free of `x`.
    pub fn dispersion(&self, context: &Context, var: &str, method: ShiftMethod) -> Result<Integer> {
        self.with_polynomial(context, var, |_, poly| {
            let greatest = match method {
                ShiftMethod::Factoring => Class::all(&poly.into(), 0).iter().map(Class::dispersion).max().cloned(),
                ShiftMethod::Resultant => ratfun::shift_distances(poly, poly, 0).pop(),
            };
            Ok(greatest.unwrap_or_default())
        })
    }

    /// The shift saturation of a polynomial (Paule 1993): each class has every position from its first to its last,
    /// with its greatest exponent. Factors free of the variable are left out.
    pub fn shift_saturation(&self, context: &Context, var: &str) -> Result<Expr> {
        self.with_polynomial(context, var, |names, poly| Ok(names.factored(&ratfun::saturation(&poly.into(), 0)?)))
    }

    /// Pirastu's `plus` of a polynomial: every factor is moved to the last position of its class. Factors free of the
    /// variable are left out.
    pub fn shift_plus(&self, context: &Context, var: &str) -> Result<Expr> {
        self.with_polynomial(context, var, |names, poly| Ok(names.factored(&ratfun::plus(&poly.into(), 0))))
    }

    /// Pirastu's `part`: the greatest divisor of this polynomial whose factors contain the variable and divide the
    /// polynomial `of`.
    pub fn factor_part(&self, context: &Context, var: &str, of: &Self) -> Result<Expr> {
        self.with_polynomial(context, var, |names, poly| {
            let other = of.value_in(names);
            if other.denominator().contains(0) {
                return Err(of.not_a_polynomial(var));
            }
            let is_shared = |factor: &MPoly, _| factor.contains(0) && other.numerator().checked_div(factor).is_some();
            Ok(names.factored(&Factored::from(poly).filter(is_shared)))
        })
    }

    /// The greatest factorial factorisation `p_1, ..., p_k` of a polynomial (Paule 1993). Up to a factor free of `x`,
    /// it is the product of the `p_i(x) p_i(x-1) ... p_i(x-i+1)`, and no such chain can be made longer.
    pub fn greatest_factorial_factors(&self, context: &Context, var: &str) -> Result<Vec<Expr>> {
        self.with_polynomial(context, var, |names, poly| {
            Ok(ratfun::greatest_factorial_factors(&poly.into(), 0).iter().map(|part| names.factored(part)).collect())
        })
    }

    /// The Gosper-Petkovsek form, exactly checked.
    pub fn gosper_form(&self, context: &Context, var: &str, method: ShiftMethod) -> Result<GosperPetkovsekForm> {
        self.with_shifts(context, var, |names, f| {
            let GosperForm { unit, a, b, c } = match method {
                ShiftMethod::Factoring => GosperForm::new(&Factored::from(&f), 0)?,
                ShiftMethod::Resultant => GosperForm::by_gcds(&f, 0)?,
            };
            if (c.shift(0, 1).div(&c)? * &unit * &a).div(&b)?.expand() != f {
                return Err(Error::Internal("a Gosper-Petkovsek form failed its check".into()));
            }
            let [unit, a, b, c] = [unit, a, b, c].map(|part| names.factored(&part));
            Ok(GosperPetkovsekForm { unit, a, b, c })
        })
    }
}
