//! Values that depend on the integer symbols but are no hypergeometric terms, such as `harmonic(n)`. Within one run
//! each is a variable.

use num_integer::Integer as _;

use super::walk::{Step, Walk};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::Term;

pub(super) struct Atom {
    pub(super) variable: usize,
    /// The argument that may hold coordinates.
    pub(super) argument: RatFun,
    pub(super) kind: Kind,
}

impl Atom {
    pub(super) fn value(&self) -> Factored {
        Factored::variable(self.variable)
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    /// The argument itself, as the base of a power.
    Base,
    Harmonic(i64, Factored),
    Polygamma(i64),
    /// An inner sum up to the argument, by its place in the workspace.
    Partial(usize),
    Other,
}

impl Walk<'_, '_> {
    pub(super) fn atom(&mut self, meaning: &Expr, function: Function, argument: &RatFun, kind: Kind) -> Factored {
        let atom = self.reader().opaque(meaning, function, None);
        let variable = self.shared.constants.variables.number(meaning);
        self.atoms.push(Atom { variable, argument: argument.clone(), kind });
        atom
    }

    /// A value that depends on the coordinates as `argument` does.
    pub(super) fn opaque(&mut self, meaning: &Expr, function: Function, argument: &RatFun) -> Factored {
        self.atom(meaning, function, argument, Kind::Other)
    }

    /// A non-zero function of the coordinates, with a variable in place of each factor that holds one.
    pub(super) fn frozen(&mut self, base: &Factored) -> Result<Factored> {
        let moves = |factor: &MPoly| factor.variables().any(|v| v < self.k);
        let (moving, mut frozen) =
            (base.filter(|f, _| moves(f)), base.filter(|f, _| !moves(f)) * &base.unit().clone().into());
        for (factor, e) in moving.factors() {
            let argument = RatFun::from(factor.clone());
            // The product of one factor prints as that factor, but is not taken for the symbol that it may be.
            let meaning = Expr::node(Head::Mul, vec![self.expr(&argument)?]);
            let variable = self.shared.constants.variables.number(&meaning);
            self.atoms.push(Atom { variable, argument, kind: Kind::Base });
            frozen.push(MPoly::variable(variable), e);
        }
        Ok(frozen)
    }

    /// The base of a power such as `(a+n)^n` has a variable of its own. This lets that cancel with what it stands for.
    pub(super) fn with_plain_bases(&self, term: &Term) -> Result<Term> {
        let bases = || self.atoms.iter().filter(|atom| atom.kind == Kind::Base);
        let mut rational =
            bases().try_fold(term.rational.clone(), |f, atom| f.substitute(atom.variable, &atom.argument))?;
        if rational.is_zero() {
            return Ok(term.with_rational(rational));
        }
        for atom in bases().filter(|atom| (0..self.k).any(|v| term.base(v).contains(atom.variable))) {
            let e = rational.valuation(atom.argument.numerator());
            rational.push(atom.argument.numerator().clone(), -e);
            rational *= &atom.value().pow(e)?;
        }
        Ok(term.with_rational(rational))
    }

    /// The term with `2` for `sqrt(2)^2` in its sums.
    pub(super) fn with_reduced_roots(&self, term: Term) -> Result<Term> {
        let mut rational = term.rational.clone();
        for (v, meaning) in self.shared.constants.variables.meanings().iter().enumerate() {
            let (Head::Function(Function::Sqrt), [square]) = (meaning.head(), meaning.arguments()) else { continue };
            let Some(square) = square.as_integer() else { continue };
            let sums = rational.filter(|factor, _| factor.len() > 1 && factor.degree(v) > 1);
            for (factor, e) in sums.factors() {
                let power = |i: u64| &MPoly::variable_power(v, (i % 2) as u32) * &MPoly::constant(square.pow(i / 2));
                let reduced: MPoly = (0..).zip(factor.coefficients_in(v)).map(|(i, c)| &c * &power(i)).sum();
                rational.push(factor.clone(), -e);
                rational *= &Factored::from(&reduced).pow(e)?;
            }
        }
        Ok(term.with_rational(rational))
    }

    /// The polynomial with its frozen bases written out, if it has any. Other moving values have unknown zeros.
    pub(super) fn unfold_atoms(&self, poly: &MPoly) -> Result<Option<MPoly>> {
        let mut unfolded = None;
        for atom in self.atoms.iter().filter(|atom| poly.contains(atom.variable)) {
            if atom.kind != Kind::Base {
                let name = self.shared.constants.variables.meanings()[atom.variable].quoted();
                return Err(Error::Unknown(format!("the zeros of a denominator in {name} are not known")));
            }
            unfolded = Some(unfolded.as_ref().unwrap_or(poly).substitute(atom.variable, atom.argument.numerator()));
        }
        Ok(unfolded)
    }

    /// Whether the term holds a value that changes with the coordinate although it looks constant.
    pub(super) fn hides(&self, term: &Term, coordinate: usize) -> bool {
        self.atoms.iter().any(|atom| atom.argument.contains(coordinate) && self.holds_variable(term, atom.variable))
    }

    /// Whether the value of a variable occurs anywhere in the term, also inside another constant.
    pub(super) fn holds_variable(&self, term: &Term, variable: usize) -> bool {
        let meanings = self.shared.constants.variables.meanings();
        let constants = (0..=self.k).map(|index| term.base(index)).chain([&term.rational]);
        let mut variables =
            constants.flat_map(Factored::variables).chain(term.gamma_arguments().flat_map(RatFun::variables));
        variables.any(|v| meanings[v].subexpressions().any(|part| *part == meanings[variable]))
    }

    /// The variable for pi, if that has been met.
    fn pi(&self) -> Option<RatFun> {
        let meanings = self.shared.constants.variables.meanings();
        meanings.iter().position(|meaning| *meaning.head() == Head::Function(Function::Pi)).map(RatFun::variable)
    }

    /// An angle that is pi times a polynomial in the integers, as the constant that it is on their residue classes.
    pub(super) fn reduced_angle(&mut self, angle: &RatFun) -> Step<RatFun> {
        let Some(circle) = self.pi().map(|pi| &pi + &pi) else { return Ok(angle.clone()) };
        let turns = angle.div(&circle)?;
        Ok(if self.is_polynomial(&turns) { angle - &(&self.floor(&turns)? * &circle) } else { angle.clone() })
    }

    /// The value of a trigonometric function at a multiple of pi/4 or pi/6.
    pub(super) fn circular_value(&self, function: Function, angle: &RatFun) -> Option<Expr> {
        let twelfths = (angle * &RatFun::integer(12)).div(&self.pi()?).ok()?;
        let twelfths = twelfths.as_integer()?.mod_floor(&24.into()).to_i64()?;
        let cosine = |t: i64| {
            let t = 12 - (t.rem_euclid(24) - 12).abs();
            let square = [4, -1, 3, 2, 1, -1, 0][t.min(12 - t) as usize];
            let root = Expr::call(Function::Sqrt, [Expr::integer(square)]);
            (square >= 0).then(|| Expr::integer((6 - t).signum()) * root / Expr::integer(2))
        };
        let (cos, sin) = (cosine(twelfths)?, cosine(6 - twelfths)?);
        Some(match function {
            Function::Cos => cos,
            Function::Sin => sin,
            Function::Tan => sin / cos,
            Function::Cot => cos / sin,
            Function::Sec => Expr::integer(1) / cos,
            Function::Csc => Expr::integer(1) / sin,
            _ => return None,
        })
    }

    /// Whether the arguments are a singular point of a function whose values are otherwise left as they are.
    pub(super) fn is_singular(&self, function: Function, x: &[RatFun]) -> bool {
        use Function::*;
        let right_angles = |x: &RatFun| (x + x).div(&self.pi()?).ok()?.as_integer().cloned();
        match (function, x) {
            (Cot | Csc | Coth | Csch | Asec | Acsc | Asech | Acsch, [x]) if x.is_zero() => true,
            (Cot | Csc, [x]) => right_angles(x).is_some_and(|count| count.is_even()),
            (Tan | Sec, [x]) => right_angles(x).is_some_and(|count| count.is_odd()),
            (Atanh | Acoth, [x]) => x * x == RatFun::one(),
            (Zeta, [s]) => *s == RatFun::one(),
            (Polylog, [s, z]) => *z == RatFun::one() && s.as_integer().is_some_and(|s| *s <= 1.into()),
            (Polygamma, [m, _]) => m.as_integer().is_some_and(|m| m.is_negative()),
            _ => false,
        }
    }

    pub(super) fn constant(&self, value: Factored) -> Term {
        Term::rational(value, self.k + 1)
    }
}
