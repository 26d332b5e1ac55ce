//! When constants may be treated as variables.
//!
//! An identity in the variables stays true for the constants, unless it then divides by zero. A negative answer
//! carries over only if the constants are algebraically independent over the symbols. The tests here are sufficient
//! and not necessary; where they fail, the answer is unknown. Algebraic constants are no variables, but form a field.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Signed, Zero};

use super::constants::{Base, Constant, Constants};
use crate::context::{Error, Result};
use crate::expr::{Function, Variables};
use crate::poly::{MPoly, Terms, exponent};
use crate::ratfun::algebraic::{Extension, MAX_FIELD_DEGREE, Tower};
use crate::ratfun::{Factored, RatFun};

/// The theorem that makes a constant transcendental.
enum Family<'a> {
    /// A power with a polynomial exponent, or a root of a function. Such powers of multiplicatively independent
    /// bases are independent (Ax, On Schanuel's conjectures, 1971).
    Power(&'a Base, &'a RatFun),
    /// A gamma function of a linear form, with the form's direction and slope. Its poles tell it from the others.
    Gamma(MPoly, RatFun),
    /// A transcendental number (Hermite, Lindemann). Two of them are seldom known to be independent.
    Number,
    /// A transcendental function of the symbols.
    Function,
}

impl Constants {
    fn is_symbolic(&self, mut variables: impl Iterator<Item = usize>) -> bool {
        variables.all(|variable| !self.constants.contains_key(&variable))
    }

    fn family<'a>(&self, constant: &'a Constant) -> Option<Family<'a>> {
        match constant {
            Constant::Power { base, unit, .. } => {
                let symbolic_base = matches!(base, Base::Function(f) if f.as_rational().is_none());
                let known_base = !matches!(base, Base::Function(f) if !self.is_symbolic(f.variables()));
                match unit.as_rational() {
                    _ if !known_base || !unit.denominator().is_one() || !self.is_symbolic(unit.variables()) => None,
                    Some(_) if *base == Base::E => Some(Family::Number),
                    Some(_) if !symbolic_base => None,
                    _ => Some(Family::Power(base, unit)),
                }
            }
            Constant::Gamma(x) if x.as_rational().is_some() => {
                (x.denominator() == &MPoly::constant(2)).then_some(Family::Number)
            }
            Constant::Gamma(x) if !self.is_symbolic(x.variables()) => None,
            Constant::Gamma(x) if x.denominator().is_constant() && x.numerator().total_degree() == 1 => {
                let origin = x.variables().try_fold(x.clone(), |x, v| x.substitute(v, &RatFun::zero())).ok()?;
                let slope = x - &origin;
                Some(Family::Gamma(slope.numerator().clone().split_content().1, slope))
            }
            Constant::Gamma(_) => Some(Family::Function),
            Constant::Call(Function::Pi, _) => Some(Family::Number),
            Constant::Call(function, arguments) => {
                let [x] = arguments.as_deref()? else { return None };
                let elementary = (Function::Log..=Function::Acsch).contains(function);
                let direct = (Function::Sin..=Function::Csch).contains(function);
                let special = matches!(function, Function::Zeta | Function::Harmonic | Function::Fibonacci);
                match x.as_rational() {
                    Some(x) => (elementary && !x.is_zero() && (direct || !x.abs().is_one())).then_some(Family::Number),
                    None => ((elementary || special) && self.is_symbolic(x.variables())).then_some(Family::Function),
                }
            }
        }
    }

    /// Whether the variables are known to be algebraically independent.
    fn are_independent(&self, variables: &BTreeSet<usize>) -> bool {
        let constants = variables.iter().filter_map(|variable| self.constants.get(variable));
        let Some(families) = constants.map(|constant| self.family(constant)).collect::<Option<Vec<_>>>() else {
            return false;
        };
        // A root of a function can stand in for a symbol that occurs nowhere else.
        let replaces_symbol = |i: usize, radicand: &Factored| {
            let elsewhere = |v: usize| {
                variables.contains(&v) || families.iter().enumerate().any(|(j, family)| j != i && family.may_contain(v))
            };
            radicand.variables().any(|v| !elsewhere(v))
        };
        families.iter().enumerate().all(|(i, family)| {
            let usable = match family {
                Family::Power(Base::Function(radicand), unit) if unit.as_rational().is_some() => {
                    replaces_symbol(i, radicand)
                }
                _ => true,
            };
            usable && families[..i].iter().all(|other| family.is_apart_from(other))
        })
    }

    /// Whether a polynomial is known not to vanish once the constants take their values: one of its coefficients
    /// with respect to the symbols that no constant depends on must be a product of non-zero constants, or contain
    /// only independent ones.
    fn is_nonzero(&self, poly: &MPoly) -> bool {
        if self.is_symbolic(poly.variables()) {
            return !poly.is_zero();
        }
        let used = poly.variables().filter(|v| self.constants.contains_key(v));
        let inside: BTreeSet<&str> = used.flat_map(|v| self.variables.meanings()[v].free_symbols()).collect();
        let is_free = |v: usize| self.variables.meanings()[v].as_symbol().is_some_and(|name| !inside.contains(name));
        let mut coefficients: BTreeMap<Vec<u32>, Terms> = BTreeMap::new();
        for (monomial, c) in poly.terms() {
            let part = |free: bool| {
                (0..poly.width()).map(|v| if is_free(v) == free { exponent(monomial, v) } else { 0 }).collect()
            };
            let rest: Vec<u32> = part(false);
            coefficients.entry(part(true)).or_insert_with(|| Terms::new(poly.width())).push(&rest, c.clone());
        }
        let is_unit = |v: usize| match self.constants.get(&v) {
            Some(Constant::Power { base: Base::Function(f), .. }) => self.is_symbolic(f.variables()),
            Some(call @ Constant::Call(..)) => self.family(call).is_some(),
            Some(Constant::Gamma(x)) => self.is_symbolic(x.variables()) || self.is_irrational(x),
            _ => true,
        };
        coefficients.into_values().map(Terms::finish).any(|coefficient| {
            coefficient.len() == 1 && coefficient.variables().all(is_unit)
                || self.are_independent(&coefficient.variables().collect())
                || self.is_nonzero_over_roots(&coefficient)
        })
    }

    /// Whether the function is a polynomial in symbols and algebraic constants, and no rational number.
    fn is_irrational(&self, x: &RatFun) -> bool {
        let Ok(Some(tower)) = self.tower(x.variables()) else { return false };
        x.denominator().is_constant()
            && self.is_symbolic(x.variables().filter(|&v| !tower.has_root(v)))
            && tower.simplify(x.numerator()).is_ok_and(|simplified| simplified.as_rational().is_none())
    }

    /// Whether the polynomial is not zero in the field of its algebraic constants, and the others are independent.
    fn is_nonzero_over_roots(&self, poly: &MPoly) -> bool {
        let Ok(Some(tower)) = self.tower(poly.variables()) else { return false };
        tower.simplify(poly).is_ok_and(|simplified| !simplified.is_zero())
            && self.are_independent(&poly.variables().filter(|&v| !tower.has_root(v)).collect())
    }

    /// For a root of a number or of a function of the symbols, a polynomial of degree above 1 that it is a root of.
    /// It is the minimal one unless the radicand is a power.
    pub(crate) fn minimal_polynomial(&self, variable: usize) -> Option<MPoly> {
        let meaning = self.variables.meanings().get(variable)?;
        let minimal = match self.constants.get(&variable)? {
            Constant::Power { base, unit, root } if *unit == RatFun::one() => {
                let radicand = match base {
                    Base::Number(number) => RatFun::integer(number.clone()),
                    Base::Function(function) if self.is_symbolic(function.variables()) => function.expand(),
                    _ => return None,
                };
                let root = root.to_i64().filter(|&root| root <= 4 * MAX_FIELD_DEGREE as i64)?;
                let pure = (&RatFun::variable(variable).pow(root).ok()? - &radicand).numerator().clone();
                // A principal root of -1 is a primitive root of unity, and its cyclotomic factor is the largest.
                if radicand == RatFun::integer(-1) { pure.factor().1.pop()?.0 } else { pure }
            }
            Constant::Call(Function::Root, _) if meaning.free_symbols().is_empty() => {
                let [poly, z, index] = meaning.arguments() else { return None };
                let poly = Variables::new(&[z.as_symbol()?], []).read(poly).ok()?;
                let is_root = (1..=i64::from(poly.numerator().degree(0))).contains(&index.as_i64()?);
                (is_root && poly.denominator().is_constant()).then(|| poly.numerator().rename(|_| variable))?
            }
            _ => return None,
        };
        (minimal.degree(variable) > 1).then_some(minimal)
    }

    /// The field of the algebraic constants among the variables; `None` if there are none, or if their minimal
    /// polynomials do not tell all their relations.
    pub(crate) fn tower(&self, variables: impl Iterator<Item = usize>) -> Result<Option<Tower>> {
        let variables: BTreeSet<usize> = variables.filter(|v| self.constants.contains_key(v)).collect();
        let root = |v: usize| Some(Extension::new(v, self.minimal_polynomial(v)?));
        let roots: Vec<Extension> = variables.into_iter().filter_map(root).collect();
        if roots.is_empty() { Ok(None) } else { Tower::new(self.variables.meanings().len(), roots) }
    }

    /// Whether the function is zero, or has a factor that the equations of its algebraic constants make zero.
    pub(crate) fn vanishes(&self, function: &Factored) -> Result<bool> {
        let mut numerator = function.factors().filter(|&(_, e)| e > 0);
        numerator.try_fold(function.is_zero(), |found, (factor, _)| Ok(found || self.is_zero(factor)?))
    }

    fn is_zero(&self, poly: &MPoly) -> Result<bool> {
        let mut roots = poly.variables().filter_map(|v| Some(Extension::new(v, self.minimal_polynomial(v)?)));
        let Some(first) = roots.next() else { return Ok(poly.is_zero()) };
        Ok(roots.try_fold(first.reduce(&poly.clone().into())?, |rest, root| root.reduce(&rest))?.is_zero())
    }

    /// Fails unless the variables are known to be independent.
    pub(crate) fn require_independent(&self, variables: impl Iterator<Item = usize>) -> Result<()> {
        let variables = variables.collect();
        if self.are_independent(&variables) { Ok(()) } else { Err(self.unknown(variables.into_iter())) }
    }

    /// Fails unless each polynomial is known to be non-zero.
    pub(crate) fn require_nonzero<'a>(&self, mut polys: impl Iterator<Item = &'a MPoly>) -> Result<()> {
        polys.find(|poly| !self.is_nonzero(poly)).map_or(Ok(()), |poly| Err(self.unknown(poly.variables())))
    }

    /// Fails unless each denominator is known to be non-zero.
    pub(crate) fn require_defined<'a>(&self, functions: impl IntoIterator<Item = &'a Factored>) -> Result<()> {
        let mut denominators = functions.into_iter().flat_map(Factored::factors).filter(|&(_, e)| e < 0);
        match denominators.find(|(poly, _)| !self.is_nonzero(poly)) {
            Some((poly, _)) if self.is_zero(poly)? => Err(Error::division_by_zero()),
            Some((poly, _)) => Err(self.unknown(poly.variables())),
            None => Ok(()),
        }
    }

    fn unknown(&self, variables: impl Iterator<Item = usize>) -> Error {
        let names: Vec<String> = variables
            .filter(|v| self.constants.contains_key(v))
            .map(|v| self.variables.meanings()[v].quoted())
            .collect();
        Error::Unknown(format!(
            "the answer depends on the algebraic relations of {}, which are not known",
            names.join(", ")
        ))
    }
}

impl Family<'_> {
    fn may_contain(&self, symbol: usize) -> bool {
        match self {
            Self::Power(base, unit) => unit.contains(symbol) || matches!(base, Base::Function(f) if f.contains(symbol)),
            Self::Gamma(direction, _) => direction.contains(symbol),
            Self::Number => false,
            Self::Function => true,
        }
    }

    /// A condition on pairs that makes a whole set independent.
    fn is_apart_from(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number, Self::Number) | (Self::Function, _) | (_, Self::Function) => false,
            (Self::Gamma(direction, slope), Self::Gamma(other_direction, other_slope)) => {
                direction != other_direction || slope == other_slope
            }
            (Self::Power(a, unit), Self::Power(b, other_unit)) => match (a, b) {
                _ if a == b => unit != other_unit,
                (Base::Number(a), Base::Number(b)) => a.gcd(b).is_one(),
                (Base::Function(a), Base::Function(b)) => a.factors().all(|(factor, _)| b.valuation(factor) == 0),
                _ => true,
            },
            _ => true,
        }
    }
}
