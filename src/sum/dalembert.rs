//! Solutions of a recurrence on a region: hypergeometric terms, and sums of them by d'Alembert's reduction of order
//! (Abramov and Petkovsek, D'Alembertian solutions of linear differential and difference equations, 1994).

use super::boundary::Equation;
use super::pieces::Piece;
use super::region::linear::Linear;
use super::walk::{Span, Step, Walk};
use crate::context::Result;
use crate::linalg::{LinearOptions, Scaled};
use crate::ore::Operator;
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::recurrence::{hypergeometric_solutions, rational_solutions};
use crate::telescope::term::Term;

/// An operator applied to the sum of pieces that are free of the fixed coordinates.
pub(super) struct Unknown<'a> {
    pub(super) pieces: &'a [Piece],
    pub(super) fixed: &'a [usize],
    pub(super) operator: Operator,
}

impl Walk<'_, '_> {
    /// Regular solutions of the equation. This settles the region, so it comes before the wall.
    pub(super) fn ansatz(&mut self, equation: &Equation) -> Step<Option<Ansatz>> {
        let (t, c) = (equation.t, &equation.coefficients);
        let [right_side] = &equation.right_sides[..] else { return Ok(None) };
        let mut ansatz = Ansatz::default();
        for term in right_side {
            match self.particular(c, term, t)? {
                Some(solution) => ansatz.particular.push(solution),
                None if c.len() == 2 => ansatz.unmatched.push(term.clone()),
                None => return Ok(None),
            }
        }
        ansatz.basis = self.homogeneous_solutions(c, t)?;
        if !ansatz.unmatched.is_empty() {
            ansatz.basis.iter().try_for_each(|solution| self.require_unit(&solution.rational, None))?;
        }
        Ok((ansatz.unmatched.is_empty() || !ansatz.basis.is_empty()).then_some(ansatz))
    }

    fn homogeneous_solutions(&mut self, c: &[MPoly], t: usize) -> Step<Vec<Term>> {
        let mut basis = Vec::new();
        let quotients = match c {
            [c0, c1] => vec![Factored::from(&-c0).div(&Factored::from(c1))?],
            _ => hypergeometric_solutions(c, t)?,
        };
        for quotient in quotients {
            let fixed_part = quotient.filter(|factor, _| !factor.contains(t));
            self.require_unit(
                &(quotient.filter(|factor, _| factor.degree(t) == 1 && factor.total_degree() == 1) * &fixed_part),
                None,
            )?;
            let quotient = quotient.div(&fixed_part)? * &self.frozen(&fixed_part)?;
            let (region, width) = (&self.region, self.k + 1);
            let mut is_positive =
                |form: &MPoly| Ok(!Linear::from_poly(&-form, width).is_some_and(|form| region.implies(&form)));
            if let Some(solution) = Term::from_quotient(&quotient, t, width, &mut is_positive)? {
                self.require_regular(&solution)?;
                basis.push(solution);
            }
        }
        Ok(basis)
    }

    /// The solution through a right factor of order 1. The unknown is an operator applied to the sum of the pieces, on
    /// a region without an upper wall.
    pub(super) fn by_reduction(&mut self, equation: &Equation, unknown: &Unknown) -> Step<Option<Vec<Term>>> {
        let (t, c) = (equation.t, &equation.coefficients);
        let Some(h) = self.homogeneous_solutions(c, t)?.into_iter().next() else { return Ok(None) };
        let quotient = h.quotient(t, &self.shared.constants.variables)?;
        let factor = vec![-&quotient.expand_numerator(), quotient.denominator().expand_numerator()];
        let right = Operator::recurrence(&factor, t);
        let (left, remainder) = Operator::recurrence(c, t).div_rem(&right)?;
        let ([right_side], true) = (&equation.right_sides[..], remainder.is_zero()) else { return Ok(None) };
        let (scale, coefficients) = (Factored::from(&left.normaliser()), left.primitive());
        for unit in [&quotient, &scale, &Factored::from(&coefficients[coefficients.len() - 1])] {
            self.require_unit(unit, None)?;
        }
        let right_sides = vec![right_side.iter().map(|term| term.times(&scale)).collect()];
        let (equation, inner) =
            (Equation { t, coefficients, right_sides }, Unknown { operator: right.mul(&unknown.operator), ..*unknown });
        let solution = match self.by_ansatz(&equation, &inner)? {
            None if equation.coefficients.len() > 2 => self.by_reduction(&equation, &inner)?,
            solution => solution,
        };
        let Some(solution) = solution else { return Ok(None) };
        self.by_ansatz(&Equation { t, coefficients: factor, right_sides: vec![solution] }, unknown)
    }

    /// Each level finds its own wall, since the one before may have moved it.
    fn by_ansatz(&mut self, equation: &Equation, unknown: &Unknown) -> Step<Option<Vec<Term>>> {
        let (t, order, Unknown { pieces, fixed, operator }) = (equation.t, equation.coefficients.len() - 1, unknown);
        let Some(ansatz) = self.ansatz(equation)? else { return Ok(None) };
        let wall = self.wall(t, fixed, order)?;
        let Some(sums) = self.start_values(pieces, t, &wall, order + operator.order(), fixed)? else { return Ok(None) };
        let mut values = Vec::new();
        for (window, i) in sums.windows(operator.order() + 1).zip(0..) {
            let mut terms = Vec::new();
            for (c, sum) in operator.coefficients().iter().zip(window) {
                let weight = Factored::from(&c.substitute(t, &(&wall + &RatFun::integer(i)))?);
                terms.extend(sum.iter().map(|term| term.times(&weight)));
            }
            values.push(self.combine(terms)?);
        }
        self.fit(equation, ansatz, &wall, &values)
    }

    /// A solution for one term of the right side, as a rational multiple of that term.
    fn particular(&mut self, c: &[MPoly], term: &Term, t: usize) -> Step<Option<Term>> {
        if self.hides(term, t) {
            return Ok(None);
        }
        let quotient = term.with_rational(Factored::one()).quotient(t, &self.shared.constants.variables)?;
        let mut shifts = vec![Factored::one()];
        (1..c.len()).for_each(|i| shifts.push(quotient.shift(t, i as i64 - 1) * &shifts[i - 1]));
        let clear = Factored::common_factor(&shifts).pow(-1)?;
        let twisted: Vec<MPoly> =
            c.iter().zip(shifts).map(|(c, shift)| c * &(shift * &clear).expand_numerator()).collect();
        let Some(multiple) = rational_solutions(&twisted, &(clear * &term.rational).expand(), t)?.particular else {
            return Ok(None);
        };
        let solution = term.with_rational(Factored::from(&multiple));
        self.require_regular(&solution)?;
        Ok(Some(solution))
    }

    /// The solution with these start values, if the ansatz holds it.
    pub(super) fn fit(
        &mut self,
        equation: &Equation,
        ansatz: Ansatz,
        start: &RatFun,
        values: &[Vec<Term>],
    ) -> Step<Option<Vec<Term>>> {
        let Ansatz { particular: mut solution, unmatched, basis } = ansatz;
        let (t, minus_one) = (equation.t, Factored::integer(-1));
        let places: Vec<RatFun> = (0..values.len()).map(|i| start + &RatFun::integer(i)).collect();
        let mut units = Vec::new();
        for h in &basis {
            units.push(h.with_rational(Factored::one()).substitute(t, start, self.shared.constants)?.pow(-1)?);
        }
        // The matrix has a column for each basis term, and then one for each class of similar terms in the values.
        let (mut matrix, mut models) = (Vec::<Vec<RatFun>>::new(), Vec::<Term>::new());
        for (place, value) in places.iter().zip(values) {
            let mut row = Vec::new();
            for (h, unit) in basis.iter().zip(&units) {
                let Some(entry) =
                    h.substitute(t, place, self.shared.constants)?.mul(unit).to_rational(self.shared.constants)?
                else {
                    return Ok(None);
                };
                row.push(entry.expand());
            }
            let known = solution.iter().map(|p| p.times(&minus_one).substitute(t, place, self.shared.constants));
            let rest = [known.collect::<Result<Vec<_>>>()?, value.clone()].concat();
            for term in self.combine(rest)? {
                for column in 0.. {
                    if column == models.len() {
                        models.push(term.with_rational(Factored::one()));
                    }
                    if let Some(entry) = models[column].pow(-1)?.mul(&term).to_rational(self.shared.constants)? {
                        row.resize(row.len().max(basis.len() + column + 1), RatFun::zero());
                        row[basis.len() + column] = entry.expand();
                        break;
                    }
                }
            }
            matrix.push(row);
        }
        let entry = |i: usize, j: usize| {
            Ok(matrix[i]
                .get(j)
                .map_or((MPoly::zero(), None), |x| (x.numerator().clone(), Some(x.denominator().clone()))))
        };
        let system = Scaled::from_fractions(matrix.len(), basis.len() + models.len(), 0, entry)?;
        let (weights, pivots) = system.echelon_form(&LinearOptions::default())?;
        if pivots.last().is_some_and(|&last| last >= basis.len()) {
            return Ok(None);
        }
        for (i, j) in pivots.into_iter().enumerate() {
            for (column, model) in (basis.len()..).zip(&models) {
                let weight = Factored::from(&weights.entry(i, column));
                self.require_defined(&weight, None)?;
                solution.push(basis[j].times(&weight).mul(&units[j]).mul(model));
            }
        }
        if !unmatched.is_empty() {
            let Some(rest) = self.by_variation(equation, &basis[0], &unmatched, start)? else { return Ok(None) };
            solution.extend(rest);
        }
        self.combine(solution).map(Some)
    }

    /// For an equation of order 1 with the homogeneous solution `h`: the solution that is 0 at the start, which is
    /// `h(t)` times the sum of `right(k) / (c_1(k) h(k+1))` for `start <= k < t`.
    fn by_variation(
        &mut self,
        equation: &Equation,
        h: &Term,
        right: &[Term],
        start: &RatFun,
    ) -> Step<Option<Vec<Term>>> {
        let (t, k, one) = (equation.t, RatFun::variable(self.k), RatFun::one());
        let divisor = h
            .substitute(t, &(&RatFun::variable(t) + &one), self.shared.constants)?
            .times(&Factored::from(&equation.coefficients[1]));
        let (span, mut pieces, mut closed) =
            (Span { lower: start - &one, upper: &RatFun::variable(t) - &one }, Vec::new(), Vec::new());
        for term in right {
            for term in self.values_at(&divisor.pow(-1)?.mul(term), &MPoly::one(), &[(t, &k)], Some(&span))? {
                pieces.push(Piece { span: span.clone(), term: term.simplified(self.k)? });
            }
        }
        Ok(self
            .sum_directly(pieces, &mut closed)?
            .is_empty()
            .then(|| closed.into_iter().map(|term| term.mul(h)).collect()))
    }
}

#[derive(Default)]
pub(super) struct Ansatz {
    particular: Vec<Term>,
    /// Terms of the right side that no hypergeometric term solves.
    unmatched: Vec<Term>,
    pub(super) basis: Vec<Term>,
}
