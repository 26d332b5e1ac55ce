//! Values that depend on the integer symbols but are no hypergeometric terms, such as `harmonic(n)`. Within one run
//! each is a variable.

use num_integer::Integer as _;

use super::walk::Walk;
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

    /// Whether the arguments are a singular point of a function whose values are otherwise left as they are.
    pub(super) fn is_singular(&self, function: Function, x: &[RatFun]) -> bool {
        use Function::*;
        let meanings = self.shared.constants.variables.meanings();
        let pi = meanings.iter().position(|meaning| *meaning.head() == Head::Function(Pi)).map(RatFun::variable);
        let right_angles = |x: &RatFun| (x + x).div(pi.as_ref()?).ok()?.as_integer().cloned();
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
