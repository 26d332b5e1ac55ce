//! A recurrence that is given by expressions, on numbered variables.

use super::algebraic::split_characteristic;
use super::equation::{N, past_roots};
use super::eventual::eventual;
use super::formula::fresh_symbol;
use super::holes::{past_divisors, past_functions};
use super::product_term::{ProductTerm, at, past_factors};
use super::sequence::{Sequence, next_value};
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::expr::{Expr, Head, Variables};
use crate::ore::integer_roots;
use crate::poly::MPoly;
use crate::ratfun::algebraic::Extension;
use crate::ratfun::{Factored, RatFun};
use crate::telescope::term::{Constants, Reader, Term};

/// `sum of c_i * y(n+i) = scale * rhs`, where `n` is the variable `N` and `c_r` is not zero.
pub(super) struct Problem {
    pub(super) constants: Constants,
    /// The trivial extension, whose generator is a symbol that follows the variables of the coefficients.
    pub(super) base: Extension,
    pub(super) coefficients: Vec<MPoly>,
    /// The coefficients as they were given.
    typed: Vec<Expr>,
    /// Their common denominator.
    scale: Factored,
    rhs: Expr,
    /// The right side as dissimilar terms, and the index from which they have its values.
    terms: Result<(Vec<Term>, i64)>,
}

/// The value of an expression that is free of the index.
fn constant(constants: &mut Constants, expr: &Expr) -> Result<RatFun> {
    let product = Reader { constants, indices: 1 }.product(expr)?;
    if product.variables().any(|v| v == N) {
        return Err(Error::InvalidArgument(format!("the value {} must be free of the index", expr.quoted())));
    }
    constants.require_defined([&product.factors])?;
    Ok(&product.factors.expand() * &product.cofactor.into())
}

impl Problem {
    /// The problem for indices from `start` on, and these constants in its variables.
    pub(super) fn new(
        coefficients: &[Expr],
        rhs: &Expr,
        n: &str,
        start: i64,
        values: &[Expr],
    ) -> Result<(Self, Vec<RatFun>)> {
        Expr::checked(Head::Symbol(n.into()), Vec::new())?;
        let symbols = Variables::new(&[n], coefficients.iter().chain([rhs]).chain(values));
        let ((products, terms, values), mut constants) = Constants::collect(&symbols, |constants| {
            let mut reader = Reader { constants, indices: 1 };
            let products = coefficients.iter().map(|c| reader.product(c)).collect::<Result<Vec<_>>>()?;
            let terms = eventual(rhs, &symbols, start).and_then(|(rhs, from)| Ok((reader.sum(&rhs)?, from)));
            Ok((products, terms, values.iter().map(|value| constant(constants, value)).collect::<Result<_>>()?))
        })?;
        constants.require_defined(products.iter().map(|product| &product.factors))?;
        let mut scale = Factored::common_factor(products.iter().map(|product| &product.factors)).denominator();
        let cleared = products.into_iter().map(|c| &(c.factors * &scale).expand_numerator() * &c.cofactor);
        let (typed, mut coefficients): (_, Vec<MPoly>) = (coefficients.to_vec(), cleared.collect());
        if coefficients.last().is_none_or(MPoly::is_zero) {
            return Err(Error::InvalidArgument("the last coefficient must be non-zero".into()));
        }
        if coefficients.len() > 2
            && let Some(tower) = constants.tower(coefficients.iter().flat_map(MPoly::variables))?
            && let Some((split, multiple)) = split_characteristic(&coefficients, &tower)?
        {
            (coefficients, scale) = (split, scale * &multiple);
        }
        let generator = fresh_symbol(&constants.variables, "z", 0);
        let base = Extension::trivial(constants.variables.number(&generator));
        Ok((Self { constants, base, coefficients, typed, scale, rhs: rhs.clone(), terms }, values))
    }

    pub(super) fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// Whether the right side is known to be 0 for large indices.
    pub(super) fn is_homogeneous(&self) -> bool {
        self.terms.as_ref().is_ok_and(|(terms, _)| terms.is_empty())
    }

    pub(super) fn leading(&self) -> &MPoly {
        &self.coefficients[self.order()]
    }

    /// An expression in the index, at one index.
    pub(super) fn evaluate(&mut self, expr: &Expr, index: i64) -> Result<RatFun> {
        if let Some(value) = expr.as_integer() {
            return Ok(RatFun::integer(value.clone()));
        }
        let n = self.constants.variables.meanings()[N].as_symbol().unwrap_or_default();
        let expr = expr.substitute(n, &Expr::integer(index))?;
        constant(&mut self.constants, &expr)
    }

    /// The value of `scale * rhs`.
    pub(super) fn side(&mut self, index: i64) -> Result<RatFun> {
        match self.evaluate(&self.rhs.clone(), index) {
            Err(Error::Undefined(_)) => Err(self.no_value(index)),
            value => Ok(&value? * &at(&self.scale.expand(), index)?),
        }
    }

    fn no_value(&self, index: i64) -> Error {
        Error::Undefined(format!("the recurrence for the index {} has no value", index + self.order() as i64))
    }

    /// The least index from `start` on after which the equation as it was given divides by no zero.
    pub(super) fn past_holes(&self, start: i64) -> Result<i64> {
        self.typed.iter().chain([&self.rhs]).try_fold(start, |end, part| past_divisors(part, &self.constants, end))
    }

    /// An index from `start` on below which [`Self::require_faithful`] finds every fault.
    pub(super) fn past_faults(&self, start: i64) -> Result<i64> {
        self.typed.iter().try_fold(self.past_holes(start)?, |end, c| past_functions(c, &self.constants, end))
    }

    /// Fails unless the coefficients as they were given have the values of their rational functions at the index.
    pub(super) fn require_faithful(&mut self, index: i64) -> Result<()> {
        let scale = at(&self.scale.expand(), index)?;
        for (typed, cleared) in self.typed.clone().iter().zip(self.coefficients.clone()) {
            let value = match self.evaluate(typed, index) {
                Err(Error::Undefined(_)) => return Err(self.no_value(index)),
                value => value?,
            };
            if !self.constants.vanishes(&Factored::from(&(&(&value * &scale) - &at(&cleared.into(), index)?)))? {
                return Err(Error::Unsupported(format!(
                    "the coefficient {} differs from its rational function at {} = {index}",
                    typed.quoted(),
                    self.constants.variables.meanings()[N]
                )));
            }
        }
        Ok(())
    }

    /// Lengthens the values from `start` on, of which there are at least `r`, until they reach `end`.
    pub(super) fn extend(&mut self, start: i64, values: &mut Vec<RatFun>, end: i64) -> Result<()> {
        check_limit(Limit::RangeLength, (end - start).max(0).unsigned_abs())?;
        let mut bytes = 0;
        for index in start + (values.len() - self.order()) as i64..end - self.order() as i64 {
            checkpoint();
            let side = self.side(index)?;
            let value = next_value(&self.coefficients, index, &values[values.len() - self.order()..], side)?;
            bytes += [value.numerator(), value.denominator()]
                .map(|p| p.len() as u64 * p.height_bits() / 8)
                .iter()
                .sum::<u64>();
            check_limit(Limit::ResultBytes, bytes)?;
            values.push(value);
        }
        Ok(())
    }

    /// The least index from `start` on after which neither `c_r` nor a denominator of the right side vanishes.
    pub(super) fn past_singularities(&self, start: i64) -> Result<i64> {
        let terms = self.terms.iter().flat_map(|(terms, _)| terms);
        let poles = terms.flat_map(|term| term.rational.factors()).filter(|&(_, e)| e < 0).map(|(factor, _)| factor);
        past_roots(poles.chain([self.leading()]), N, start)
    }

    /// The solution with these values from `start` on, after which `c_r` must not vanish. They are lengthened as far
    /// as the first index of the sequence.
    pub(super) fn sequence(&mut self, start: i64, values: &mut Vec<RatFun>) -> Result<Sequence> {
        let (terms, from) = self.terms.clone()?;
        let skipped = self.coefficients.iter().take_while(|c| c.is_zero()).count();
        let mut first = past_roots([&self.coefficients[skipped]], N, self.past_singularities(from.max(start))?)?;
        let mut kernels = Vec::new();
        for term in &terms {
            let kernel = term.with_rational(Factored::one()).quotient(N, &self.constants.variables)?;
            first = past_factors(&kernel, first)?;
            kernels.push(kernel);
        }
        self.extend(start, values, first + self.order() as i64)?;

        let (shift, mut sides) = (-(skipped as i64), Vec::new());
        for (term, kernel) in terms.iter().zip(kernels) {
            let anchored = term.with_rational(Factored::one());
            let value = anchored.substitute(N, &RatFun::integer(first), &mut self.constants)?.rational;
            let rational = (value * &term.rational * &self.scale).expand();
            sides.push(ProductTerm { field: self.base.clone(), rational, kernel, anchor: first }.section(1, shift)?);
        }
        Ok(Sequence {
            base: self.base.clone(),
            coefficients: self.coefficients[skipped..].iter().map(|c| c.shift(N, &shift.into())).collect(),
            sides,
            first: first - shift,
            values: values[(first - shift - start) as usize..][..self.order() - skipped].to_vec(),
        })
    }

    /// Fails unless the polynomial, with the constants at their values, is known to vanish at no index from `first` on.
    pub(super) fn require_regular(&self, poly: &MPoly, first: i64) -> Result<()> {
        if !poly.contains(N) {
            return self.constants.require_nonzero([poly].into_iter());
        }
        let Some(tower) = self.constants.tower(poly.variables())? else {
            return self.constants.require_independent(poly.variables());
        };
        let simplified = tower.simplify(poly)?;
        let is_regular = !simplified.is_zero() && integer_roots(simplified.numerator(), N).pop() < Some(first.into());
        self.constants.require_independent(poly.variables().filter(|&v| !(is_regular && tower.has_root(v))))
    }
}
