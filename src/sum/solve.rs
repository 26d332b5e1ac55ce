//! The sum of regular pieces: a recurrence in one coordinate, solved from its values on the region's wall.

use std::cmp::Reverse;

use super::boundary::{Equation, Telescoped};
use super::explanation::Note;
use super::pieces::Piece;
use super::region::linear::{Linear, project};
use super::walk::{Span, Step, Stop, Walk};
use crate::context::{Error, Result};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::recurrence::{hypergeometric_solutions, rational_solutions};
use crate::telescope::term::Term;

/// A region in several coordinates is split further only while it is one of at most this many residue classes.
const CLASSES_FOR_CLOSED_FORM: i64 = 2;
const CLASSES_FOR_ANY_ANSWER: i64 = 6;

/// The sum is `closed`, plus the solution of the equation if there is one.
pub(super) struct Solved {
    pub(super) closed: Vec<Term>,
    pub(super) open: Option<Open>,
}

pub(super) struct Open {
    pub(super) equation: Equation,
    /// Whether the leading coefficient is proved not to vanish on the region.
    pub(super) is_regular: bool,
    pub(super) start: Option<Start>,
}

/// The first value of the equation's coordinate, and the solution's values from there on if they are closed.
type Start = (RatFun, Option<Vec<Vec<Term>>>);

/// Errors after which another method may still succeed.
fn attempt<T>(step: Step<T>) -> Step<std::result::Result<T, Error>> {
    match step {
        Err(Stop::Error(error @ (Error::Unknown(_) | Error::Unsupported(_)))) => Ok(Err(error)),
        other => other.map(Ok),
    }
}

impl Walk<'_, '_> {
    /// Sums the pieces, which no longer depend on the coordinates that are `fixed` to a wall.
    pub(super) fn solve(&mut self, pieces: Vec<Piece>, mut closed: Vec<Term>, fixed: &[usize]) -> Step<Solved> {
        let pieces = self.sum_directly(pieces, &mut closed)?;
        let closed = self.combine(closed)?;
        if pieces.is_empty() {
            return Ok(Solved { closed, open: None });
        }
        // The cuts of a direction that fails are undone, or they would become walls for the next one without end.
        let (mark, mut best, mut split) = (self.mark(), None, None);
        let dimension = self.region.coordinates().count();
        for t in self.directions(&pieces, fixed)? {
            let outcome = match attempt(self.solve_in(t, pieces.clone(), closed.clone(), fixed)) {
                Err(Stop::Restart) if dimension > 1 && self.was_split_into_classes(&mark) => {
                    let undone = self.undo(&mark);
                    split.get_or_insert(undone);
                    continue;
                }
                outcome => outcome?,
            };
            match outcome {
                Ok(solved) if solved.open.is_none() => return Ok(solved),
                outcome if !matches!(best, Some((Ok(_), _))) => best = Some((outcome, self.undo(&mark))),
                _ => _ = self.undo(&mark),
            }
        }
        // Classes of one coordinate can call for classes of another without end, so they come last, and sparingly.
        let has_recurrence = matches!(best, Some((Ok(_), _)));
        let most = if !has_recurrence {
            CLASSES_FOR_ANY_ANSWER
        } else {
            CLASSES_FOR_CLOSED_FORM * i64::from(self.shared.may_split)
        };
        if let Some(undone) = split.filter(|_| self.region.classes() <= most.into()) {
            self.shared.has_split |= has_recurrence;
            self.redo(undone);
            return Err(Stop::Restart);
        }
        let (outcome, undone) = best.ok_or_else(|| Error::Unknown("no recurrence was found".into()))?;
        self.redo(undone);
        Ok(outcome?)
    }

    /// The coordinates to try: first those with a recurrence of order 1, then those that move the bounds.
    fn directions(&mut self, pieces: &[Piece], fixed: &[usize]) -> Result<Vec<usize>> {
        let moves_span = |t: usize| pieces.iter().any(|piece| piece.span.length().contains(t));
        let moves_term = |t: usize| {
            let moves = |Piece { span, term }: &Piece| {
                span.lower.contains(t)
                    || term.rational.contains(t)
                    || !term.base(t).is_one()
                    || term.gamma_arguments().any(|x| x.contains(t))
            };
            pieces.iter().any(moves)
        };
        let candidates: Vec<usize> =
            self.region.coordinates().filter(|t| !fixed.contains(t) && (moves_span(*t) || moves_term(*t))).collect();
        let mut ranked = Vec::new();
        for &t in &candidates {
            let mut is_first_order = candidates.len() > 1;
            for piece in pieces {
                is_first_order = is_first_order
                    && match self.relation(&piece.term, Some(t), 1) {
                        Err(Error::Unsupported(_)) => false,
                        found => found?.is_some(),
                    };
            }
            ranked.push(Reverse((is_first_order, moves_span(t), t)));
        }
        ranked.sort();
        Ok(ranked.into_iter().map(|Reverse((.., t))| t).collect())
    }

    fn solve_in(&mut self, t: usize, mut pending: Vec<Piece>, mut closed: Vec<Term>, fixed: &[usize]) -> Step<Solved> {
        let mut parts = Vec::new();
        while let Some(piece) = pending.pop() {
            let relation =
                if self.hides(&piece.term, t) { None } else { self.relation(&piece.term, Some(t), usize::MAX)? };
            let relation = relation.ok_or_else(|| Error::Unknown("the term has no telescoper".into()))?;
            match self.certified(&piece, &relation) {
                Ok(g) => parts.push(Telescoped { piece, relation, g }),
                Err(stop) => {
                    let halves = self.cut_piece(&piece, stop)?;
                    pending.extend(self.sum_directly(halves, &mut closed)?);
                }
            }
        }
        if parts.is_empty() {
            return Ok(Solved { closed: self.combine(closed)?, open: None });
        }
        let equation = self.equation(&parts, t)?;

        // A right side by residue classes, or a recurrence that skips, is hypergeometric on each class if at all.
        let used = equation.coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero());
        let period =
            num_integer::lcm(used.fold(0, |stride, (i, _)| num_integer::gcd(stride, i)), equation.right_sides.len());
        let is_alone = self.region.coordinates().count() == 1;
        let may_split = self.shared.may_split && (is_alone || self.region.classes() <= CLASSES_FOR_CLOSED_FORM.into());
        if period > 1 && may_split {
            self.shared.has_split = true;
            self.require_integer_slopes(&RatFun::variable(t).div(&RatFun::integer(period))?)?;
        }

        let (order, mut closed) = (equation.coefficients.len() - 1, self.combine(closed)?);
        let leading = Factored::from(&equation.coefficients[order]);
        self.require_unit(&leading.filter(|factor, _| factor.total_degree() == 1), None)?;
        let is_regular = attempt(self.require_unit(&leading, None))?.is_ok();
        let (mark, mut start) = (self.mark(), None);
        if is_regular && (is_alone || !self.region.is_intricate()) {
            match attempt(self.closed_solution(&equation, &parts, fixed, &mut start)) {
                Ok(Ok(Some(solution))) => {
                    closed.extend(solution);
                    return Ok(Solved { closed: self.combine(closed)?, open: None });
                }
                Err(Stop::Restart) if may_split || is_alone || !self.was_split_into_classes(&mark) => {
                    self.shared.has_split |= !is_alone;
                    return Err(Stop::Restart);
                }
                Ok(_) | Err(Stop::Restart) => {}
                Err(stop) => return Err(stop),
            }
        }
        if !is_alone {
            // A recurrence needs none of those cuts. It gets its start only if one wall bounds the whole region.
            self.undo(&mark);
            let wall = if is_regular { self.wall(t, fixed, 1).ok() } else { None };
            start = wall.filter(|_| !self.has_cut_since(&mark)).map(|wall| (wall, None));
            self.undo(&mark);
        }
        Ok(Solved { closed, open: Some(Open { equation, is_regular, start }) })
    }

    /// The solution as terms, if it is found. On the way, `start` receives the wall and the values there.
    fn closed_solution(
        &mut self,
        equation: &Equation,
        parts: &[Telescoped],
        fixed: &[usize],
        start: &mut Option<Start>,
    ) -> Step<Option<Vec<Term>>> {
        let (t, order) = (equation.t, equation.coefficients.len() - 1);
        let ansatz = attempt(self.ansatz(equation))?.ok().flatten();
        if ansatz.is_none() && self.region.coordinates().count() > 1 {
            return Ok(None);
        }
        let wall = self.wall(t, fixed, order)?;
        let values = attempt(self.start_values(parts, t, &wall, order, fixed))?.ok().flatten();
        let (wall, values) = start.insert((wall, values));
        let (Some(ansatz), Some(values)) = (ansatz, values) else { return Ok(None) };
        let solution = self.fit(equation, ansatz, wall, values)?;
        solution
            .iter()
            .try_for_each(|solution| self.note(|walk| Note::solution(walk, equation, wall, values, Some(solution))))?;
        Ok(solution)
    }

    /// Regular solutions of the equation. This settles the region, so it comes before the wall.
    fn ansatz(&mut self, equation: &Equation) -> Step<Option<Ansatz>> {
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
        let quotients = match &c[..] {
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
                if !ansatz.unmatched.is_empty() {
                    self.require_unit(&solution.rational, None)?;
                }
                ansatz.basis.push(solution);
            }
        }
        Ok((ansatz.unmatched.is_empty() || !ansatz.basis.is_empty()).then_some(ansatz))
    }

    /// A solution for one term of the right side, as a rational multiple of that term.
    fn particular(&mut self, c: &[MPoly], term: &Term, t: usize) -> Step<Option<Term>> {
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

    /// The least value of `t`, as a form in the other coordinates, on a region that holds `order` values from there.
    fn wall(&mut self, t: usize, fixed: &[usize], order: usize) -> Step<RatFun> {
        let system = project(self.region.inequalities.clone(), fixed.iter().copied()).unwrap_or_default();
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for mut form in system.into_iter().filter(|form| !form.slopes[t].is_zero()) {
            let slope = std::mem::take(&mut form.slopes[t]);
            if slope.is_negative() { &mut upper } else { &mut lower }
                .push(RatFun::new(&form.to_poly(), &MPoly::constant(-slope))?);
        }
        let mut highest = lower.first().ok_or_else(|| Error::Unknown("the recurrence has no first value".into()))?;
        for bound in &lower {
            highest = if self.is_nonnegative(&(highest - bound), None)? { highest } else { bound };
        }
        let wall = -&self.floor(&-highest)?;
        let last = &wall + &RatFun::integer(order - 1);
        for slack in lower.iter().map(|bound| &wall - bound).chain(upper.iter().map(|bound| bound - &last)) {
            self.require(&slack)?;
            // Written out, it also bounds the projection in which the next wall is sought.
            self.region = self.region.with(self.linear(&slack)?).ok_or(Stop::Restart)?;
        }
        Ok(wall)
    }

    /// The sums on the wall and next to it, which have one coordinate fewer; `None` unless all are closed.
    fn start_values(
        &mut self,
        parts: &[Telescoped],
        t: usize,
        start: &RatFun,
        order: usize,
        fixed: &[usize],
    ) -> Step<Option<Vec<Vec<Term>>>> {
        let (fixed, mut values) = ([fixed, &[t]].concat(), Vec::new());
        for at in (0..order).map(|i| start + &RatFun::integer(i)) {
            let mut pieces = Vec::new();
            for Telescoped { piece: Piece { span, term }, .. } in parts {
                let span = Span { lower: span.lower.substitute(t, &at)?, upper: span.upper.substitute(t, &at)? };
                pieces.push(Piece { span, term: term.substitute(t, &at, self.shared.constants)? });
            }
            let Solved { closed, open: None } = self.solve(pieces, Vec::new(), &fixed)? else { return Ok(None) };
            values.push(closed);
        }
        Ok(Some(values))
    }

    /// The solution with these start values, if the ansatz holds it.
    fn fit(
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
        let (mut matrix, mut models) = (Vec::new(), Vec::<Term>::new());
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
        matrix.iter_mut().for_each(|row| row.resize(basis.len() + models.len(), RatFun::zero()));
        let Some(weights) = eliminate(matrix, basis.len())? else { return Ok(None) };
        for (j, row) in weights {
            for (weight, model) in row[basis.len()..].iter().map(Factored::from).zip(&models) {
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
            let term = divisor.pow(-1)?.mul(term).substitute(t, &k, self.shared.constants)?;
            pieces.push(Piece { span: span.clone(), term: term.simplified(self.k)? });
        }
        Ok(self
            .sum_directly(pieces, &mut closed)?
            .is_empty()
            .then(|| closed.into_iter().map(|term| term.mul(h)).collect()))
    }
}

#[derive(Default)]
struct Ansatz {
    particular: Vec<Term>,
    /// Terms of the right side that no hypergeometric term solves.
    unmatched: Vec<Term>,
    basis: Vec<Term>,
}

type PivotRow = (usize, Vec<RatFun>);

/// The non-zero rows of the reduced echelon form, each with its pivot; `None` if one lies beyond the unknowns.
fn eliminate(mut rows: Vec<Vec<RatFun>>, unknowns: usize) -> Result<Option<Vec<PivotRow>>> {
    let mut reduced: Vec<PivotRow> = Vec::new();
    rows.reverse();
    while let Some(row) = rows.pop() {
        let Some(pivot) = row.iter().position(|entry| !entry.is_zero()) else { continue };
        if pivot >= unknowns {
            return Ok(None);
        }
        let row = row.iter().map(|entry| entry.div(&row[pivot])).collect::<Result<Vec<_>>>()?;
        for other in rows.iter_mut().chain(reduced.iter_mut().map(|(_, other)| other)) {
            let factor = other[pivot].clone();
            other.iter_mut().zip(&row).for_each(|(entry, x)| *entry = &*entry - &(&factor * x));
        }
        reduced.push((pivot, row));
    }
    Ok(Some(reduced))
}
