//! The three spaces of solutions of a homogeneous recurrence, as expressions.

use super::abramov::{polynomial_solutions, rational_solutions};
use super::algebraic::generic;
use super::cluzeau_van_hoeij::all_families;
use super::equation::N;
use super::formula::{conjugate, with_root};
use super::problem::Problem;
use super::van_hoeij::Family;
use crate::context::Result;
use crate::expr::{Expr, Function, Variables};
use crate::ratfun::{Factored, RatFun};

/// Bases of the solutions of a homogeneous recurrence, for generic parameters. Each begins with the one before it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SolutionBases {
    /// The polynomial solutions, by ascending degree.
    pub polynomial: Vec<Expr>,
    /// The rational solutions.
    pub rational: Vec<Expr>,
    /// The hypergeometric solutions over the algebraic closure, each given by its ratio `y(n+1)/y(n)`.
    pub hypergeometric: Vec<Expr>,
}

/// The bases before they are printed.
pub(crate) struct Bases {
    names: Variables,
    /// The polynomial solutions come first.
    rational: Vec<Factored>,
    polynomials: usize,
    /// The classes that are not rational.
    families: Vec<Family>,
}

impl Bases {
    pub(crate) fn new(coefficients: &[Expr], n: &str) -> Result<Self> {
        let length = coefficients.iter().rposition(|c| c.as_i64() != Some(0)).map_or(0, |last| last + 1);
        let (Problem { constants, base, coefficients, .. }, _) =
            Problem::new(&coefficients[..length], &Expr::integer(0), n, 0, &[])?;
        let coefficients = generic(coefficients, &constants)?;
        let mut families = all_families(&coefficients, N, &base)?;
        let (mut rational, mut polynomials) = (Vec::new(), 0);
        if let Some(place) = families.iter().position(|family| family.is_rational(N)) {
            families.remove(place);
            rational = polynomial_solutions(&coefficients, &RatFun::zero(), N)?.basis;
            polynomials = rational.len();
            // Functions of distinct degrees are independent.
            let degree = |y: &RatFun| i64::from(y.numerator().degree(N)) - i64::from(y.denominator().degree(N));
            let mut others = rational_solutions(&coefficients, &RatFun::zero(), N)?.basis;
            others.retain(|y| !rational.iter().any(|known| degree(known) == degree(y)));
            rational.extend(others);
        }
        let rational = rational.iter().map(|y| Factored::from(y).filter(|factor, _| factor.contains(N))).collect();
        Ok(Self { names: constants.variables, rational, polynomials, families })
    }

    pub(crate) fn print(&self) -> Result<SolutionBases> {
        let (names, mut hypergeometric) = (&self.names, Vec::new());
        for y in &self.rational {
            hypergeometric.push(names.factored(&y.shift(N, 1).div(y)?));
        }
        for family in &self.families {
            let (field, ratios) = (&family.field, family.ratios(N)?);
            let mut add = |ratios: &[Factored], root: Expr| -> Result<()> {
                for ratio in ratios {
                    hypergeometric.push(with_root(names, field, &names.factored(ratio), &root)?);
                }
                Ok(())
            };
            if let Some(radicand) = field.radicand() {
                let root = Expr::call(Function::Sqrt, [names.poly(&radicand)]);
                add(&ratios, root.clone())?;
                add(&ratios.iter().map(|ratio| conjugate(field, ratio)).collect::<Result<Vec<_>>>()?, root)?;
            } else {
                let (minimal, z) = (names.poly(field.minimal()), &names.meanings()[field.generator()]);
                for i in 1..=field.degree() {
                    add(&ratios, Expr::call(Function::Root, [minimal.clone(), z.clone(), Expr::integer(i)]))?;
                }
            }
        }
        let rational: Vec<Expr> = self.rational.iter().map(|y| names.factored(y)).collect();
        Ok(SolutionBases { polynomial: rational[..self.polynomials].to_vec(), rational, hypergeometric })
    }
}
