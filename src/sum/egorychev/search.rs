//! The search for a route: over the spans of a range, the products of a term, their arrangements, and the rules.

use super::rewriting::Rewritten;
use super::rules::Residue;
use super::summand::Product;
use super::{Solver, not_taken, unrecognised};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function};
use crate::ratfun::{Factored, RatFun};
use crate::sum::explanation::Note;
use crate::sum::pieces::SHORT;
use crate::sum::problem::{Problem, Summation};
use crate::sum::walk::{Span, Step, Stop};

const MOST_SPANS: usize = 64;

/// What the sums of a problem have come to so far.
#[derive(Default)]
struct Total {
    closed: Vec<Expr>,
    /// For each sum without a closed form, the residues that were found for it.
    open: Vec<Vec<Residue>>,
}

impl Solver<'_, '_, '_> {
    pub(super) fn total(&mut self, problem: &Problem) -> Step<Expr> {
        for constant in problem.coefficients.iter().chain([&problem.rest]) {
            self.evaluate(constant)?;
        }
        let (mut total, mut spans) = (Total { closed: vec![problem.rest.clone()], open: Vec::new() }, Vec::new());
        // A pole anywhere decides the outcome, so all terms are read before any sum is tried.
        for sum in &problem.sums {
            self.cut(sum, &mut total.closed, &mut spans)?;
        }
        for (span, mut products) in spans {
            total.closed.push(self.sum_logarithms(&mut products, &span)?);
            total.closed.push(self.cancel_shifts(&mut products, &span)?);
            products.iter().try_for_each(|product| self.add_product(product, &span, &mut total))?;
        }
        let compared = self.compare(total.open)?;
        self.simplify(&(Expr::sum(total.closed) + compared))
    }

    /// Cuts a range into single terms, and spans on which the term is a sum of products.
    fn cut(&mut self, sum: &Summation, closed: &mut Vec<Expr>, spans: &mut Vec<(Span, Vec<Product>)>) -> Step<()> {
        let (one, mut ends) = (RatFun::one(), Vec::new());
        for bound in [&sum.from, &sum.to] {
            let end = self.walk.rational(bound)?;
            ends.push(Some(end).filter(|end| self.is_form(end)).ok_or_else(|| not_taken(bound))?);
        }
        let mut pending = vec![Span { lower: &ends[0] - &one, upper: ends.swap_remove(1) }];
        for _ in 0..MOST_SPANS {
            let Some(span) = pending.pop() else { return Ok(()) };
            if !self.walk.is_positive(&span.length(), None)? {
                continue;
            } else if span.is_within(SHORT) {
                for point in self.walk.points(&span)? {
                    closed.push(self.term_at(sum, &point)?);
                }
                self.keep_note(|_| Ok(Note::default().words("The terms of a short range are evaluated one by one.")))?;
                continue;
            }
            match self.read(&sum.term, &span) {
                Ok(products) => spans.push((span, products)),
                Err(Stop::Cut(position)) => {
                    let position = self.walk.floor(&position)?;
                    pending.extend(self.walk.split(span, position)?);
                }
                Err(stop @ (Stop::Error(Error::Unsupported(_) | Error::Undefined(_)) | Stop::Stride(_))) => {
                    // A pole at an end is a better reason.
                    for end in [&span.lower + &one, span.upper] {
                        match self.term_at(sum, &end) {
                            Ok(_) | Err(Stop::Error(Error::Unsupported(_))) => {}
                            Err(stop) => return Err(stop),
                        }
                    }
                    let is_refusal = matches!(stop, Stop::Error(Error::Unsupported(_)));
                    return Err(if is_refusal { stop } else { not_taken(&sum.term).into() });
                }
                Err(stop) => return Err(stop),
            }
        }
        Err(unrecognised().into())
    }

    /// One term, which must have a value.
    fn term_at(&mut self, sum: &Summation, point: &RatFun) -> Step<Expr> {
        let point = self.walk.expr(point)?;
        let term = sum.term.substitute(&sum.variable, &point)?;
        match self.evaluate(&term) {
            Err(Stop::Error(Error::Undefined(cause))) => {
                Err(Error::Undefined(format!("{cause} at {} = {point}", sum.variable)).into())
            }
            outcome => outcome.map(|_| term),
        }
    }

    fn add_product(&mut self, product: &Product, span: &Span, total: &mut Total) -> Step<()> {
        let mut open = Vec::new();
        if let Some(value) = self.search(product, span, &mut open)? {
            total.closed.push(value);
        } else if let Some(value) = self.attempt(|solver| solver.telescope(product, span))? {
            total.closed.push(value);
        } else if let Some(value) = self.in_parts(product, span)? {
            total.closed.push(value);
        } else if open.is_empty() {
            return Err(unrecognised().into());
        } else {
            total.open.push(open);
        }
        Ok(())
    }

    /// The sum of a product, if it can be rewritten as a sum of others that all have closed forms.
    fn in_parts(&mut self, product: &Product, span: &Span) -> Step<Option<Expr>> {
        for rewrite in [Self::partial_fractions, Self::explicit_column, Self::even_part] {
            let value = self.attempt(|solver| {
                let Rewritten { words, products, span } = rewrite(solver, product, span)?;
                solver.keep_note(|solver| {
                    Ok(Note::default().words(words).equation(Expr::symbol("F"), solver.product_text(product)?))
                })?;
                let mut values = Vec::new();
                for part in products.iter().filter(|part| !part.weight.rational.is_zero()) {
                    solver.walk.require_defined(&Factored::from(&part.weight.rational), Some(&span))?;
                    values.push(solver.search(part, &span, &mut Vec::new())?.ok_or_else(unrecognised)?);
                }
                Ok(Expr::sum(values))
            })?;
            if value.is_some() {
                return Ok(value);
            }
        }
        Ok(None)
    }

    /// The sum of a product by the first route that reaches a closed form. The other routes leave their residues.
    fn search(&mut self, product: &Product, span: &Span, open: &mut Vec<Residue>) -> Step<Option<Expr>> {
        let name = self.note(|solver| {
            let sum = solver.sum_of(Expr::symbol("F"), span)?;
            let note = Note::default().words("Consider").equation(Expr::symbol("T"), sum);
            Ok(note.equation(Expr::symbol("F"), solver.product_text(product)?))
        })?;
        let start = self.walk.mark();
        for arrangement in self.arrangements(product, span)? {
            for choice in 0..2 {
                let route = |solver: &mut Self| {
                    let convolution = solver.convolution(&arrangement, choice, span, &name)?;
                    for scale in solver.scales(&convolution)? {
                        let value = solver.attempt(|solver| {
                            let residue = solver.residue(&convolution, &scale)?;
                            let is_known = open.iter().any(|known| known.series == residue.series);
                            if residue.series.len() == 1 && !is_known && !solver.walk.has_cut_since(&start) {
                                open.push(residue.clone());
                            }
                            if is_known { Err(unrecognised().into()) } else { solver.read_residue(&residue) }
                        })?;
                        if let Some(value) = value {
                            return Ok(value);
                        }
                    }
                    Err(unrecognised().into())
                };
                if let Some(value) = self.attempt(route)? {
                    return Ok(Some(value));
                }
            }
        }
        Ok(None)
    }

    fn read_residue(&mut self, residue: &Residue) -> Step<Expr> {
        self.walk.notes.push(residue.note.clone());
        let terms = residue.series.iter().map(|series| self.constant_term(series)).collect::<Step<Vec<_>>>()?;
        let value = residue.constant.clone() * (Expr::sum(terms) - self.edge_terms(residue)?);
        let words = "So";
        self.keep_note(|_| Ok(Note::default().words(words).equation(Expr::symbol("T"), value.clone())))?;
        Ok(value)
    }

    /// The terms beyond the range, over the constant of the residue.
    pub(super) fn edge_terms(&mut self, residue: &Residue) -> Step<Expr> {
        let mut terms = Vec::new();
        for [kernel, cofactor] in &residue.edges {
            terms.push(self.constant_term(kernel)? * self.constant_term(cofactor)?);
        }
        Ok(Expr::sum(terms))
    }

    fn sum_of(&self, term: Expr, span: &Span) -> Result<Expr> {
        let (from, to) = (self.walk.expr(&(&span.lower + &RatFun::one()))?, self.walk.expr(&span.upper)?);
        Ok(Expr::call(Function::Sum, [term, self.index(), from, to]))
    }

    pub(super) fn sum_text(&self, product: &Product, span: &Span) -> Result<Expr> {
        self.sum_of(self.product_text(product)?, span)
    }
}
