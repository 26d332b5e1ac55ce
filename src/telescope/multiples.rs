//! Shift quotients as users see them, and all the telescopers of one order.

use num_traits::Signed;

use super::term::{Constants, Reader, reordered};
use super::verify::{symbols, verify};
use super::{ZeilbergerOptions, zeilberger};
use crate::arith::Integer;
use crate::context::{Context, Error, Limit, Result, check_limit};
use crate::expr::Expr;

/// `F(k+1) / F(k)`, factored; 1 for the zero term.
pub(crate) fn shift_quotient(term: &Expr, k: &str) -> Result<Expr> {
    let (symbols, indices) = symbols(k, None, [term])?;
    let (term, constants) = Constants::collect(&symbols, |constants| Reader { constants, indices }.term(term))?;
    let quotient = term.quotient(0, &constants.variables)?;
    constants.require_defined([&term.rational, &quotient])?;
    let (mut unit, mut powers) = (quotient.unit().clone(), Vec::new());
    for (factor, e) in quotient.factors() {
        // A difference absorbs a minus sign, as in `n-k`.
        let absorbs = unit.is_negative() && e % 2 != 0 && factor.coefficients().iter().any(Integer::is_negative);
        unit = if absorbs { -unit } else { unit };
        powers.push((if absorbs { -factor } else { factor.clone() }, e));
    }
    reordered(&constants.variables.product(&unit, powers.iter().map(|(factor, e)| (factor, *e))))
}

/// A basis of the telescopers of at most this order, each as `order + 1` coefficients and a certificate.
///
/// Telescopers form a left ideal, which the least one generates; so the basis is that one and its shifts in `n`.
pub(crate) fn telescoper_basis(
    context: &Context,
    term: &Expr,
    k: &str,
    n: &str,
    order: usize,
) -> Result<Vec<(Vec<Expr>, Expr)>> {
    let width = (order as u64).saturating_add(1);
    check_limit(Limit::Terms, width.saturating_mul(width))?;
    let options = ZeilbergerOptions { certificate: true, max_order: Some(order) };
    let Some(least) = zeilberger(context, term, k, n, &options)? else { return Ok(Vec::new()) };
    let mut coefficients = least.coefficients(context)?;
    coefficients.resize(order + 1, Expr::integer(0));
    let certificate = least.certificate(context)?.ok_or_else(|| Error::Internal("a certificate is missing".into()))?;

    let (quotient, next) = (shift_quotient(term, n)?, Expr::symbol(n) + Expr::integer(1));
    let shifted = |expr: &Expr, factor: &Expr| factored(&(expr.substitute(n, &next)? * factor.clone()), k, n);
    let mut basis = vec![(coefficients, certificate)];
    for last in 0..order - least.order() {
        let (coefficients, certificate) = &basis[last];
        let moved = coefficients[..order].iter().map(|c| shifted(c, &Expr::integer(1)));
        let coefficients = [Ok(Expr::integer(0))].into_iter().chain(moved).collect::<Result<Vec<_>>>()?;
        let certificate = shifted(certificate, &quotient)?;
        if !verify(context, term, k, Some(n), &coefficients, &certificate)? {
            return Err(Error::Internal("a shifted telescoper fails its check".into()));
        }
        basis.push((coefficients, certificate));
    }
    Ok(basis)
}

/// A rational function in lowest terms.
fn factored(function: &Expr, k: &str, n: &str) -> Result<Expr> {
    let (symbols, indices) = symbols(k, Some(n), [function])?;
    let read = |constants: &mut Constants| Reader { constants, indices }.product(function);
    let (product, constants) = Constants::collect(&symbols, read)?;
    let product = product.cancelled();
    Ok(constants.variables.readable(&product.factors, &product.cofactor))
}
