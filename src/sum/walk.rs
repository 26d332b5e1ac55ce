//! Runs a computation on every part of a region.
//!
//! The computation is written for one generic point. When it asks for the sign of a form that has both, the region is
//! cut: it carries on in one half, and the other half waits for a run of its own. What it has found so far stays
//! true, since the region only shrinks.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::explanation::Note;
use super::harmonic::PartialSum;
use super::region::Region;
use super::region::linear::{Linear, implies};
use super::special::Atom;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result, progress, trace};
use crate::expr::Expr;
use crate::poly::{MPoly, exponent};
use crate::ratfun::{Factored, RatFun};
use crate::telescope::Relation;
use crate::telescope::term::{Constants, Reader, Term, Textbook, argument};

/// A strip of at most this width is solved hyperplane by hyperplane.
const THIN: i64 = 6;
const MAX_RUNS: usize = 5_000;
/// Residue classes to a larger modulus make recurrences too long to be of use.
const MAX_MODULUS: i64 = 60;

/// Why a run ends without its result.
pub(super) enum Stop {
    Error(Error),
    /// The region was replaced by parts with other coordinates.
    Restart,
    /// The range of summation must be cut after this position.
    Cut(RatFun),
    /// The summation variable must be split into residue classes.
    Stride(Integer),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub(super) type Step<T> = std::result::Result<T, Stop>;

/// The integers `k` with `lower < k <= upper`. Both are linear over Q in the coordinates, and `lower <= upper`.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub(super) lower: RatFun,
    pub(super) upper: RatFun,
}

impl Span {
    pub(super) fn length(&self) -> RatFun {
        &self.upper - &self.lower
    }
}

/// A pair of shift quotients, with the highest order that was tried and the relation if one was found.
type Telescopers = BTreeMap<(Factored, Option<(usize, Factored)>), (usize, Option<Rc<Relation>>)>;

/// What all runs of one problem share.
pub(super) struct Workspace<'a> {
    pub(super) constants: &'a mut Constants,
    /// The integer symbols are the variables below this, which is the summation variable.
    pub(super) k: usize,
    pub(super) telescopers: Telescopers,
    /// Whether a coordinate may be split into residue classes in the hope of a closed form, and whether one was.
    pub(super) may_split: bool,
    pub(super) has_split: bool,
    /// Whether angles that are rational multiples of pi are made constant by residue classes.
    pub(super) reduces_angles: bool,
    pub(super) explain: bool,
    /// The inner sums that have become variables, if they may.
    pub(super) partial_sums: Option<Vec<PartialSum>>,
}

/// One run.
pub(super) struct Walk<'w, 'a> {
    pub(super) shared: &'w mut Workspace<'a>,
    pub(super) region: Region,
    pub(super) k: usize,
    pending: &'w mut Vec<Region>,
    pub(super) atoms: Vec<Atom>,
    pub(super) notes: Vec<Note>,
}

impl<'a> Workspace<'a> {
    pub(super) fn new(constants: &'a mut Constants, k: usize, explain: bool) -> Self {
        Self {
            constants,
            k,
            telescopers: BTreeMap::new(),
            may_split: true,
            has_split: false,
            reduces_angles: false,
            explain,
            partial_sums: None,
        }
    }

    /// Disjoint parts that cover the regions, each with its result, or with the error that says that there is no
    /// value or no method there. It ends early after a result that `is_final`.
    pub(super) fn explore<T>(
        &mut self,
        mut pending: Vec<Region>,
        mut work: impl FnMut(&mut Walk) -> Step<T>,
        is_final: impl Fn(&Result<T>) -> bool,
    ) -> Result<Vec<(Region, Result<T>)>> {
        let mut done = Vec::new();
        for run in 0..MAX_RUNS {
            let Some(region) = pending.pop() else { return Ok(done) };
            progress("regions", run as u64, None);
            let is_thin = |form: &&Linear| region.range(form).is_some_and(|(low, high)| high - low <= THIN.into());
            if !region.is_wide()
                && let Some(form) = region.inequalities.iter().find(is_thin)
            {
                pending.extend(region.level_sets(form)?);
                continue;
            }
            if region.coordinates().any(|v| region.symbols[v].slopes[v] > MAX_MODULUS.into()) {
                break;
            }
            trace(1, || {
                let conditions = region.conditions().into_iter().flat_map(|c| c.to_expr(&self.constants.variables));
                format!("region {}", Expr::list(conditions))
            });
            let mut walk =
                Walk { k: self.k, shared: self, region, pending: &mut pending, atoms: Vec::new(), notes: Vec::new() };
            let result = match work(&mut walk) {
                Ok(value) => Ok(value),
                Err(Stop::Restart) => continue,
                Err(Stop::Error(error @ (Error::Undefined(_) | Error::Unknown(_) | Error::Unsupported(_)))) => {
                    Err(error)
                }
                Err(Stop::Error(error)) => return Err(error),
                Err(_) => return Err(Error::Internal("a cut outside a range of summation".into())),
            };
            let ends = is_final(&result);
            done.push((walk.region, result));
            if ends {
                return Ok(done);
            }
        }
        Err(Error::Unknown("the sum falls into too many cases".into()))
    }
}

/// A moment of a run: its region, and how many regions were pending and notes taken.
pub(super) struct Mark(Region, usize, usize);

/// What a run did after a [`Mark`].
pub(super) struct Undone(Region, Vec<Region>, Vec<Note>);

impl Walk<'_, '_> {
    pub(super) fn mark(&self) -> Mark {
        Mark(self.region.clone(), self.pending.len(), self.notes.len())
    }

    pub(super) fn has_cut_since(&self, mark: &Mark) -> bool {
        self.pending.len() > mark.1
    }

    /// After a restart: whether the region gave way to residue classes rather than to hyperplanes.
    pub(super) fn was_split_into_classes(&self, mark: &Mark) -> bool {
        self.pending[mark.1..].last().is_some_and(|part| part.coordinates().count() == mark.0.coordinates().count())
    }

    pub(super) fn undo(&mut self, Mark(region, pending, notes): &Mark) -> Undone {
        Undone(
            std::mem::replace(&mut self.region, region.clone()),
            self.pending.split_off(*pending),
            self.notes.split_off(*notes),
        )
    }

    pub(super) fn redo(&mut self, Undone(region, pending, notes): Undone) {
        self.region = region;
        self.pending.extend(pending);
        self.notes.extend(notes);
    }

    pub(super) fn reader(&mut self) -> Reader<'_> {
        Reader { constants: self.shared.constants, indices: self.k + 1 }
    }

    /// The function as a form in the coordinates and the summation variable, up to a positive factor.
    pub(super) fn linear(&self, x: &RatFun) -> Result<Linear> {
        Linear::from_ratfun(x, self.k + 1).ok_or_else(|| {
            Error::Unsupported(format!(
                "{} is not linear in the integers",
                self.shared.constants.variables.ratfun(x).quoted()
            ))
        })
    }

    /// Whether a form in the coordinates is at least 0. If it has both signs, the larger half is kept.
    pub(super) fn decide(&mut self, form: Linear) -> bool {
        if form.is_constant() || self.region.implies(&form) {
            return !form.is_constant() || !form.constant.is_negative();
        }
        match (self.region.with(form.complement()), self.region.with(form)) {
            (Some(below), Some(above)) => {
                let keep_above = above.is_wide() || !below.is_wide();
                let (kept, other) = if keep_above { (above, below) } else { (below, above) };
                self.region = kept;
                self.pending.push(other);
                keep_above
            }
            (below, _) => below.is_none(),
        }
    }

    /// The inequalities of the region, and of the span over it.
    pub(super) fn system(&self, span: Option<&Span>) -> Result<Vec<Linear>> {
        let mut system = self.region.inequalities.clone();
        if let Some(Span { lower, upper }) = span {
            let k = RatFun::variable(self.k);
            system.extend([self.linear(&(&k - lower))?.plus(-1), self.linear(&(upper - &k))?]);
        }
        Ok(system)
    }

    /// Whether `x >= 0`, for a linear function that may contain the summation variable.
    pub(super) fn is_nonnegative(&mut self, x: &RatFun, span: Option<&Span>) -> Step<bool> {
        let form = self.linear(x)?;
        if form.slopes[self.k].is_zero() {
            return Ok(self.decide(form));
        }
        let (system, complement) = (self.system(span)?, form.complement());
        if implies(&system, &form) || implies(&system, &complement) {
            return Ok(implies(&system, &form));
        }
        let mut falling = if form.slopes[self.k].is_negative() { form } else { complement };
        let slope = std::mem::take(&mut falling.slopes[self.k]);
        Err(Stop::Cut(RatFun::new(&falling.to_poly(), &MPoly::constant(-slope))?))
    }

    /// Whether `x >= 1`.
    pub(super) fn is_positive(&mut self, x: &RatFun, span: Option<&Span>) -> Step<bool> {
        self.is_nonnegative(&(x - &RatFun::one()), span)
    }

    /// Carries on only where `x >= 0`. Where it is not, `x` must be bounded, and each of its values gets a run.
    pub(super) fn require(&mut self, x: &RatFun) -> Step<()> {
        let form = self.linear(x)?;
        if self.decide(form.clone()) { Ok(()) } else { Err(self.slice(&form)) }
    }

    /// Ends the run in favour of one for each value of a bounded form.
    pub(super) fn slice(&mut self, form: &Linear) -> Stop {
        if form.is_constant() {
            return Error::Unknown("the range of summation is too short for the method".into()).into();
        }
        let parts = self.region.level_sets(form);
        self.restart(parts)
    }

    fn restart(&mut self, parts: Result<Vec<Region>>) -> Stop {
        parts.map_or_else(Stop::Error, |parts| (self.pending.extend(parts), Stop::Restart).1)
    }

    /// Carries on only if a linear function has integer slopes; otherwise asks for residue classes on which it has.
    pub(super) fn require_integer_slopes(&mut self, x: &RatFun) -> Step<()> {
        let (form, modulus) = (self.linear(x)?, x.denominator().leading_coefficient());
        let stride = modulus / modulus.gcd(&form.slopes[self.k]);
        if !stride.is_one() {
            return Err(Stop::Stride(stride));
        }
        if form.content().checked_div(modulus).is_some() {
            return Ok(());
        }
        let parts = self
            .region
            .residue_classes(&Linear { slopes: [&form.slopes[..self.k], &[Integer::ZERO]].concat(), ..form }, modulus);
        Err(self.restart(parts))
    }

    /// Whether the function is a polynomial over Q in the coordinates and the summation variable.
    pub(super) fn is_polynomial(&self, x: &RatFun) -> bool {
        x.denominator().is_constant() && x.numerator().width() <= self.k + 1
    }

    /// The same for all coefficients of a polynomial but its constant term.
    fn require_integer_coefficients(&mut self, x: &RatFun) -> Step<()> {
        let modulus = x.denominator().leading_coefficient();
        for v in (0..=self.k).rev() {
            let own = x.numerator().terms().filter(|(monomial, _)| exponent(monomial, v) > 0);
            let stride = modulus / own.fold(modulus.clone(), |common, (_, c)| common.gcd(c));
            if !stride.is_one() {
                return self.require_integer_slopes(&RatFun::variable(v).div(&RatFun::integer(stride))?);
            }
        }
        Ok(())
    }

    /// The floor of a polynomial over Q.
    pub(super) fn floor(&mut self, x: &RatFun) -> Step<RatFun> {
        if x.denominator().is_one() {
            return Ok(x.clone());
        }
        match self.is_polynomial(x) && x.numerator().total_degree() > 1 {
            true => self.require_integer_coefficients(x)?,
            false => self.require_integer_slopes(x)?,
        }
        let constant = x.numerator().terms().find(|(monomial, _)| monomial.iter().all(|&e| e == 0));
        let constant = constant.map(|(_, c)| c.clone()).unwrap_or_default();
        let modulus = x.denominator().leading_coefficient();
        Ok(x - &Rational::new(num_integer::Integer::mod_floor(&constant, modulus), modulus.clone()).into())
    }

    /// A function of the coordinates as an expression in the symbols.
    pub(super) fn expr(&self, x: &RatFun) -> Result<Expr> {
        let x = self.region.rewrite().iter().try_fold(x.clone(), |x, (v, value)| x.substitute(*v, value))?;
        argument(&self.shared.constants.variables, &x)
    }

    /// Terms as an expression in the symbols, with the same values on the region and the span.
    pub(super) fn text(&self, terms: &[Term], span: Option<&Span>) -> Result<Expr> {
        let system = self.system(span)?;
        let is_nonnegative =
            |poly: &MPoly| Linear::from_poly(poly, self.k + 1).is_some_and(|form| implies(&system, &form));
        let rewrite = self.region.rewrite();
        let plain = |term| self.with_reduced_roots(self.with_plain_bases(term)?);
        let mut terms = terms.iter().map(plain).collect::<Result<Vec<_>>>()?;
        terms.retain(|term| !term.rational.is_zero());
        Textbook {
            constants: self.shared.constants,
            indices: self.k + 1,
            is_nonnegative: &is_nonnegative,
            rewrite: &rewrite,
        }
        .sum(&terms)
    }
}
