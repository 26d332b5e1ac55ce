//! One run of the method on one region: its side conditions, its trials and its notes.

use super::series::{Field, Series};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head};
use crate::ratfun::{Factored, RatFun};
use crate::sum::evaluator::Place;
use crate::sum::explanation::Note;
use crate::sum::problem::Problem;
use crate::sum::region::linear::implies;
use crate::sum::walk::{Span, Step, Stop, Walk};
use crate::telescope::term::{Term, reordered};

pub(super) struct Solver<'s, 'w, 'a> {
    pub(super) walk: &'s mut Walk<'w, 'a>,
    /// The summation variable.
    pub(super) k: usize,
    pub(super) field: Field,
}

impl<'s, 'w, 'a> Solver<'s, 'w, 'a> {
    pub(super) fn new(walk: &'s mut Walk<'w, 'a>, problem: &Problem) -> Self {
        let z = Expr::list(problem.names.meanings().iter().chain([&problem.whole]).cloned()).fresh_symbol("z");
        let (exp, log) =
            (Expr::call(Function::Exp, [z.clone()]), Expr::call(Function::Log, [Expr::integer(1) + z.clone()]));
        let [z, exp, log] = [z, exp, log].map(|meaning| walk.shared.constants.variables.number(&meaning));
        Self { k: walk.k, walk, field: Field { z, exp, log } }
    }

    pub(super) fn index(&self) -> Expr {
        self.walk.shared.constants.variables.meanings()[self.k].clone()
    }

    /// Whether the function is a polynomial over Z in the integers.
    pub(super) fn is_integer(&self, x: &RatFun) -> bool {
        x.denominator().is_one() && x.variables().all(|v| v <= self.k)
    }

    /// Whether the function is a linear form over Z in the integers.
    pub(super) fn is_form(&self, x: &RatFun) -> bool {
        self.is_integer(x) && x.numerator().total_degree() <= 1
    }

    /// Whether `x >= 0` is proved without a cut.
    pub(super) fn holds(&self, x: &RatFun, span: Option<&Span>) -> bool {
        matches!((self.walk.linear(x), self.walk.system(span)), (Ok(form), Ok(system)) if implies(&system, &form))
    }

    /// Whether `x != 0` is proved without a cut.
    pub(super) fn never_vanishes(&mut self, x: &RatFun, span: &Span) -> bool {
        let mark = self.walk.mark();
        let is_proved =
            self.walk.require_unit(&Factored::from(x), Some(span)).is_ok() && !self.walk.has_cut_since(&mark);
        self.walk.undo(&mark);
        is_proved
    }

    /// Carries on only where a constant has a value other than 0.
    pub(super) fn require_unit(&mut self, x: &RatFun) -> Step<()> {
        self.walk.require_unit(&Factored::from(x), None)
    }

    pub(super) fn evaluate(&mut self, expr: &Expr) -> Step<Vec<Term>> {
        self.walk.evaluate(expr, Place::default())
    }

    /// The result of a trial; or `None`, and none of its cuts and notes, if it does not apply.
    pub(super) fn attempt<T>(&mut self, trial: impl FnOnce(&mut Self) -> Step<T>) -> Step<Option<T>> {
        let mark = self.walk.mark();
        match trial(self) {
            Err(Stop::Error(Error::Unsupported(_) | Error::Unknown(_) | Error::Undefined(_)) | Stop::Cut(_)) => {
                self.walk.undo(&mark);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// An expression that has a value, in its shortest normal form; or as it is, if it has no normal form.
    pub(super) fn simplify(&mut self, expr: &Expr) -> Step<Expr> {
        let normal = |solver: &mut Self, expr: &Expr| {
            let terms = solver.evaluate(expr)?;
            let terms = solver.walk.canonical(terms)?;
            Ok(solver.walk.text(&terms, None)?)
        };
        let mark = self.walk.mark();
        let plain = match normal(self, expr) {
            Err(Stop::Error(Error::Unsupported(_) | Error::Unknown(_))) => {
                self.walk.undo(&mark);
                return self.simplify_operands(expr);
            }
            Err(Stop::Error(Error::Undefined(cause))) => {
                return Err(Error::Unknown(format!("in the formula that was found, {cause}")).into());
            }
            other => other?,
        };
        let lowered = self.attempt(|solver| {
            let lowered = solver.walk.lowered(&plain)?.ok_or_else(super::unrecognised)?;
            Ok(Some(normal(solver, &lowered)?)
                .filter(|lowered| lowered.size() < plain.size())
                .ok_or_else(super::unrecognised)?)
        })?;
        Ok(lowered.unwrap_or(plain))
    }

    /// A sum or product, in which the operands that have normal forms are taken together.
    fn simplify_operands(&mut self, expr: &Expr) -> Step<Expr> {
        const LARGEST: u64 = 500;
        let join = match expr.head() {
            Head::Add if expr.size() <= LARGEST => Expr::sum,
            Head::Mul if expr.size() <= LARGEST => Expr::product,
            _ => return Ok(reordered(expr)?),
        };
        let (mut plain, mut others) = (Vec::new(), Vec::new());
        for operand in expr.arguments() {
            match self.attempt(|solver| solver.evaluate(operand))? {
                Some(_) => plain.push(operand.clone()),
                None => others.push(self.simplify_operands(operand)?),
            }
        }
        let plain = join(plain);
        let plain = if others.is_empty() { reordered(&plain)? } else { self.simplify(&plain)? };
        Ok(join(if *expr.head() == Head::Add { [others, vec![plain]] } else { [vec![plain], others] }.concat()))
    }

    /// A step of the proof, which is empty unless the caller asked for it.
    pub(super) fn note(&self, write: impl FnOnce(&Self) -> Result<Note>) -> Result<Note> {
        if self.walk.shared.explain { write(self) } else { Ok(Note::default()) }
    }

    pub(super) fn keep_note(&mut self, write: impl FnOnce(&Self) -> Result<Note>) -> Result<()> {
        let note = self.note(write)?;
        self.walk.notes.push(note);
        Ok(())
    }

    /// The series as a product of powers.
    pub(super) fn series_text(&self, series: &Series) -> Result<Expr> {
        if series.rational.is_zero() {
            return Ok(Expr::integer(0));
        }
        let (mut rational, mut powers) = (series.rational.clone(), Vec::new());
        for (base, exponent) in &series.powers {
            let mut whole = 0;
            if !self.field.is_constant(base) {
                whole = Factored::from(&rational).valuation(&base.numerator().clone().split_content().1);
                rational = &rational * &base.pow(-whole)?;
            }
            powers.push(self.walk.expr(base)?.pow(self.walk.expr(&(exponent + &RatFun::integer(whole)))?));
        }
        let rational = self.walk.region.rewrite().iter().try_fold(rational, |x, (v, value)| x.substitute(*v, value))?;
        let rational = self.walk.shared.constants.variables.factored(&Factored::from(&rational));
        reordered(&(rational * Expr::product(powers)))
    }

    /// The constant term of the series, as a residue.
    pub(super) fn residue_text(&self, series: &Series) -> Result<Expr> {
        let z = self.field.z();
        Ok(Expr::node(
            Head::Apply("res".into()),
            vec![self.series_text(&series.times(&z.inv()?))?, self.walk.expr(&z)?],
        ))
    }
}
