//! The exact check of a certificate. It knows the term's shift quotients and nothing of how certificates are found.

use super::term::{Constants, Reader, Term};
use crate::arith::Integer;
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Head, Variables};
use crate::poly::MPoly;
use crate::ratfun::Factored;
use crate::ratfun::algebraic::Tower;
use crate::reconstruct::{Product, sum_is_zero};

/// What telescoping needs to know of a term `F`.
#[derive(Clone, Debug)]
pub(crate) struct Quotients {
    pub(crate) k: usize,
    /// `F(k+1) / F(k)`.
    pub(crate) in_k: Factored,
    /// The variable `n` and `F(n+1) / F(n)`, unless only order 0 is asked for.
    pub(crate) in_n: Option<(usize, Factored)>,
}

impl Quotients {
    /// For a term whose indices are `k` alone, or `n` and `k`.
    pub(super) fn new(term: &Term, indices: usize, names: &Variables) -> Result<Self> {
        let k = indices - 1;
        Ok(Self {
            k,
            in_k: term.quotient(k, names)?,
            in_n: (k > 0).then(|| Ok((0, term.quotient(0, names)?))).transpose()?,
        })
    }

    /// `F(n+i) / F(n)` for `i` up to the order.
    pub(crate) fn shifts(&self, order: usize) -> Vec<Factored> {
        let mut shifts = vec![Factored::one()];
        if let Some((n, quotient)) = &self.in_n {
            (0..order).for_each(|i| shifts.push(quotient.shift(*n, i as i64) * &shifts[i]));
        }
        shifts
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        self.functions().flat_map(Factored::variables)
    }

    fn functions(&self) -> impl Iterator<Item = &Factored> {
        [&self.in_k].into_iter().chain(self.in_n.iter().map(|(_, quotient)| quotient))
    }
}

/// The variables of a problem in `k`, or in `n` and `k`, and the number of those indices.
pub(super) fn symbols<'a>(
    k: &str,
    n: Option<&str>,
    parts: impl IntoIterator<Item = &'a Expr>,
) -> Result<(Variables, usize)> {
    if n == Some(k) {
        return Err(Error::InvalidArgument(format!(
            "`{k}` cannot be both the summation variable and the recurrence's"
        )));
    }
    let indices: Vec<&str> = n.into_iter().chain([k]).collect();
    for &name in &indices {
        Expr::checked(Head::Symbol(name.into()), Vec::new())?;
    }
    Ok((Variables::new(&indices, parts), indices.len()))
}

/// Whether `sum of c_i * F(n+i)/F(n) = R(k+1) * F(k+1)/F(k) - R(k)` as rational functions.
pub(crate) fn telescopes(term: &Quotients, coefficients: Vec<Product>, certificate: &Product) -> Result<bool> {
    sum_is_zero(summands(term, coefficients, certificate))
}

/// As [`telescopes`], when some variables are algebraic. No denominator may be zero in their field.
pub(super) fn telescopes_over(
    tower: &Tower,
    term: &Quotients,
    coefficients: Vec<Product>,
    certificate: &Product,
) -> Result<bool> {
    let summands = summands(term, coefficients, certificate);
    let common = Factored::common_factor(summands.iter().map(|summand| &summand.factors));
    for (factor, _) in common.factors().filter(|&(_, e)| e > 0) {
        if tower.simplify(factor)?.is_zero() {
            return Ok(true);
        }
    }
    let expand = |summand: &Product| Ok(&summand.factors.div(&common)?.expand_numerator() * &summand.cofactor);
    Ok(tower.simplify(&summands.iter().map(expand).sum::<Result<MPoly>>()?)?.is_zero())
}

/// The left side of the identity less its right side.
fn summands(term: &Quotients, coefficients: Vec<Product>, certificate: &Product) -> Vec<Product> {
    let shifts = term.shifts(coefficients.len() - 1);
    let mut summands: Vec<Product> =
        coefficients.into_iter().zip(&shifts).map(|(c, shift)| Product { factors: c.factors * shift, ..c }).collect();
    summands.push(Product {
        factors: certificate.factors.shift(term.k, 1) * &term.in_k * &Factored::integer(-1),
        cofactor: certificate.cofactor.shift(term.k, &Integer::ONE),
    });
    summands.push(certificate.clone());
    summands
}

/// Whether `sum of coefficients[i] * F(n+i, k) = G(n, k+1) - G(n, k)` for `F = term` and `G = certificate * F`.
///
/// The answer is exact, and the certificate may come from anywhere. Without `n` there must be one coefficient. The
/// coefficients must be free of `k`, and not all zero. The identity is one of rational functions after division by
/// `F`; it says nothing of the values at poles.
pub fn verify(
    context: &Context,
    term: &Expr,
    k: &str,
    n: Option<&str>,
    coefficients: &[Expr],
    certificate: &Expr,
) -> Result<bool> {
    context.run(|| {
        let invalid = |message: String| Err(Error::InvalidArgument(message));
        if n.is_none() && coefficients.len() > 1 {
            return invalid("more than one coefficient needs the variable of the recurrence".into());
        }
        let (symbols, indices) = symbols(k, n, coefficients.iter().chain([term, certificate]))?;
        let ((term, coefficients, certificate), constants) = Constants::collect(&symbols, |constants| {
            let mut reader = Reader { constants, indices };
            let term = reader.term(term)?;
            Ok((
                term,
                coefficients.iter().map(|c| reader.product(c)).collect::<Result<Vec<_>>>()?,
                reader.product(certificate)?,
            ))
        })?;
        let quotients = Quotients::new(&term, indices, &constants.variables)?;
        let coefficients: Vec<Product> = coefficients.into_iter().map(Product::cancelled).collect();
        if coefficients.iter().any(|c| c.variables().any(|v| v == quotients.k)) {
            return invalid(format!("the coefficients must be free of {k}"));
        }
        let Some(leading) = coefficients.iter().rfind(|c| !c.factors.is_zero()) else {
            return invalid("at least one coefficient must be non-zero".into());
        };
        constants.require_nonzero(leading.factors.factors().map(|(factor, _)| factor).chain([&leading.cofactor]))?;
        let parts = || coefficients.iter().chain([&certificate]);
        constants.require_defined(parts().map(|part| &part.factors).chain([&term.rational]))?;
        constants.require_defined(quotients.functions())?;
        if constants.vanishes(&term.rational)? || telescopes(&quotients, coefficients.clone(), &certificate)? {
            return Ok(true);
        }
        let variables = || quotients.variables().chain(parts().flat_map(Product::variables));
        let tower = constants.tower(variables())?;
        if let Some(tower) = &tower
            && telescopes_over(tower, &quotients, coefficients.clone(), &certificate)?
        {
            return Ok(true);
        }
        constants.require_nonzero(term.rational.factors().map(|(factor, _)| factor))?;
        constants
            .require_independent(variables().filter(|&v| !tower.as_ref().is_some_and(|tower| tower.has_root(v))))?;
        Ok(false)
    })
}
