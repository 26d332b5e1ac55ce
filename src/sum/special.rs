//! Values that depend on the integer symbols but are no hypergeometric terms, such as `harmonic(n)`. Within one run
//! each is a variable, and those whose arguments differ by a small integer are expressed through one.

use super::walk::{Step, Walk};
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::Term;

/// Arguments further apart than this keep their own variables, so that `harmonic(n+1000)` stays short.
const NEAR: i64 = 40;
/// Harmonic numbers up to this index are written out.
const LARGEST_EVALUATED: i64 = 2_000;

pub(super) struct Atom {
    variable: usize,
    /// The argument that may hold coordinates.
    argument: RatFun,
    kind: Kind,
}

#[derive(PartialEq)]
enum Kind {
    /// The argument itself, as the base of a power.
    Base,
    Harmonic(i64, Factored),
    Polygamma(i64),
    Other,
}

impl Walk<'_, '_> {
    fn atom(&mut self, meaning: &Expr, function: Function, argument: &RatFun, kind: Kind) -> Factored {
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
        let constants = || (0..=self.k).map(|index| term.base(index)).chain([&term.rational]);
        let meanings = self.shared.constants.variables.meanings();
        self.atoms.iter().filter(|atom| atom.argument.contains(coordinate)).any(|atom| {
            let holds = |v: usize| meanings[v].subexpressions().any(|part| *part == meanings[atom.variable]);
            constants()
                .flat_map(Factored::variables)
                .chain(term.gamma_arguments().flat_map(RatFun::variables))
                .any(holds)
        })
    }

    /// An earlier value of this kind whose argument is near `x`, and how far `x` is above it.
    fn neighbour(&self, kind: &Kind, x: &RatFun) -> Option<(Factored, i64)> {
        self.atoms.iter().filter(|atom| atom.kind == *kind).find_map(|atom| {
            let distance = (x - &atom.argument).as_integer()?.to_i64().filter(|distance| distance.abs() <= NEAR)?;
            Some((Factored::variable(atom.variable), distance))
        })
    }

    /// `harmonic(x, r, z)` for an integer form `x`.
    pub(super) fn harmonic(&mut self, x: &RatFun, r: i64, z: &Factored) -> Step<Vec<Term>> {
        let mut arguments = vec![self.expr(x)?, Expr::integer(r), self.shared.constants.variables.factored(z)];
        arguments.truncate(if !z.is_one() { 3 } else { 1 + usize::from(r != 1) });
        let meaning = Expr::call(Function::Harmonic, arguments);
        if !self.is_nonnegative(x, None)? {
            return Err(Error::Undefined(format!("{} has no value", meaning.quoted())).into());
        }
        let (kind, index) = (Kind::Harmonic(r, z.clone()), x.as_integer().and_then(Integer::to_i64));
        if index.is_some_and(|index| index <= LARGEST_EVALUATED)
            && let Some(value) = meaning.evaluate(&|_| None)?
        {
            return Ok(vec![self.constant(value.into())]);
        }
        let (start, distance) = match (index.filter(|&index| index <= NEAR), self.neighbour(&kind, x)) {
            (Some(index), _) => (Factored::zero(), index),
            (None, Some(neighbour)) => neighbour,
            (None, None) => (self.atom(&meaning, Function::Harmonic, x, kind), 0),
        };
        let mut terms = vec![self.constant(start)];
        for (j, sign) in steps(x, distance) {
            let power = self.reader().exponential(Some(z), &j, &meaning)?;
            let weight = Factored::from(&j).pow(-r)? * &sign;
            terms.extend(self.reader().terms(power)?.iter().map(|power| power.times(&weight)));
        }
        Ok(terms)
    }

    /// `polygamma(m, x)` for an argument with integer slopes, by harmonic numbers where `2 x` is a positive integer.
    pub(super) fn polygamma(&mut self, m: i64, x: &RatFun) -> Step<Vec<Term>> {
        let weight = Factored::integer(Integer::factorial(m.unsigned_abs())) * &Factored::integer(-1).pow(m)?;
        let (one, half) = (RatFun::one(), RatFun::from(Rational::new(1.into(), 2.into())));
        let is_form = |x: &RatFun| x.denominator().is_one() && x.numerator().width() <= self.k;
        let (below, below_half) = (x - &one, x - &half);
        let (base, parts) = if is_form(x) {
            (one, vec![(below, Factored::one())])
        } else if is_form(&below_half) && self.region.implies(&self.linear(&below_half)?) {
            (
                half,
                vec![
                    (&below_half + &below_half, Factored::integer(2).pow(m + 1)?),
                    (below_half, Factored::integer(-1)),
                ],
            )
        } else {
            (x.clone(), Vec::new())
        };
        let kind = Kind::Polygamma(m);
        let (start, distance) = match self.neighbour(&kind, &base) {
            Some(neighbour) => neighbour,
            None => {
                let meaning = Expr::call(Function::Polygamma, [Expr::integer(m), self.expr(&base)?]);
                (self.atom(&meaning, Function::Polygamma, &base, kind), 0)
            }
        };
        let mut terms = vec![self.constant(start)];
        for (j, sign) in steps(&(&base - &RatFun::one()), distance) {
            terms.push(self.constant(Factored::from(&j).pow(-m - 1)? * &sign * &weight));
        }
        for (index, factor) in parts {
            terms.extend(
                self.harmonic(&index, m + 1, &Factored::one())?.iter().map(|term| term.times(&factor).times(&weight)),
            );
        }
        Ok(terms)
    }

    pub(super) fn constant(&self, value: Factored) -> Term {
        Term::rational(value, self.k + 1)
    }
}

/// The indices, with their signs, of the terms by which a sum up to `x` differs from that up to `x - distance`.
fn steps(x: &RatFun, distance: i64) -> impl Iterator<Item = (RatFun, Factored)> {
    (1 - distance.max(0)..=-distance.min(0))
        .map(move |j| (x + &RatFun::integer(j), Factored::integer(distance.signum())))
}
