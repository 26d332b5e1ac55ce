//! A sequence of residues, as a recurrence with its initial values.

use super::almkvist_zeilberger::Identity;
use super::integrand::{N, is_positive};
use crate::context::{Error, Limit, Result, check_limit};
use crate::expr::{Expr, Head, Relation, Variables};
use crate::ore::{Action, Operator, integer_roots};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};
use crate::recurrence::minimize;

/// So many more values than the recurrence needs are compared with it, as a safety net.
const SPARE_VALUES: usize = 2;

/// `sum of coefficients[i] * a(n+i) = 0` for `n >= valid_from`, where the conditions hold.
pub(crate) struct Sequence {
    pub(crate) coefficients: Vec<Expr>,
    pub(crate) valid_from: usize,
    /// The values below `valid_from + r`, from which the others follow. There are none if other integers occur.
    pub(crate) initial: Vec<Expr>,
    pub(crate) conditions: Vec<Expr>,
}

/// The first so many values of a sequence.
type Values<'a> = &'a dyn Fn(usize) -> Result<Vec<RatFun>>;

impl Sequence {
    /// For a term that is rational at every integer `n`, whose certificates have no pole in `n` but their content.
    /// Then the residue of each derivative is 0.
    pub(super) fn of_residues(identity: &Identity, values: Values) -> Result<Self> {
        Self::new(identity.coefficients.clone(), &identity.content, &identity.integrand.names, values)
    }

    /// The same with further integer symbols, and without values.
    pub(super) fn without_values(identity: &Identity) -> Self {
        let doubtful = identity.content.factors().filter(|(factor, _)| !is_positive(factor));
        let nonzero =
            |(factor, _)| Expr::relation(identity.integrand.names.poly(factor), Relation::NotEqual, Expr::integer(0));
        Self {
            coefficients: identity.coefficients(),
            valid_from: 0,
            initial: Vec::new(),
            conditions: doubtful.map(nonzero).collect(),
        }
    }

    /// From a recurrence that holds at each `n >= 0` at which the content is not 0.
    pub(super) fn new(coefficients: Vec<MPoly>, content: &Factored, names: &Variables, values: Values) -> Result<Self> {
        Self::spaced(coefficients, content, names, 1, values)
    }

    /// The sequence that has the values of such a one at the multiples of the period, and is 0 between them.
    pub(super) fn spaced(
        mut coefficients: Vec<MPoly>,
        content: &Factored,
        names: &Variables,
        period: usize,
        values: Values,
    ) -> Result<Self> {
        let order = coefficients.len() - 1;
        let mut from = past_roots(content.factors().map(|(factor, _)| factor).chain([&coefficients[order]]))?;
        let mut known = values(from + order + SPARE_VALUES)?;

        let numbers: Option<Vec<_>> = known[from..from + order].iter().map(RatFun::as_rational).collect();
        if let Some(numbers) = numbers.filter(|_| order > 1 && coefficients.iter().all(|c| c.width() <= N + 1))
            && let Some((smaller, start)) = minimize(&coefficients, N, from as i64, &numbers)?
        {
            (coefficients, from) = (smaller, start as usize);
            if from + coefficients.len() - 1 + SPARE_VALUES > known.len() {
                known = values(from + coefficients.len() - 1 + SPARE_VALUES)?;
            }
        }
        let holds_at = |n: usize| {
            let at: Vec<RatFun> = coefficients.iter().map(|c| c.substitute(N, &MPoly::constant(n)).into()).collect();
            !at[at.len() - 1].is_zero()
                && at.iter().zip(&known[n..]).map(|(c, value)| c * value).sum::<RatFun>().is_zero()
        };
        if !(from..from + SPARE_VALUES).all(holds_at) {
            return Err(Error::Internal("a recurrence differs from direct counting".into()));
        }
        let mut valid_from = (0..from).rfind(|&n| !holds_at(n)).map_or(0, |n| n + 1);
        if period > 1 {
            let (order, index) =
                ((coefficients.len() - 1) * period, RatFun::variable(N).div(&RatFun::integer(period))?);
            check_limit(Limit::Degree, order as u64)?;
            let mut spaced = vec![RatFun::zero(); order + 1];
            for (place, c) in spaced.iter_mut().step_by(period).zip(coefficients) {
                *place = RatFun::from(c).substitute(N, &index)?;
            }
            coefficients = Operator::new(Action::Shift, N, spaced).primitive();
            valid_from = (valid_from * period + 1).saturating_sub(period).max(past_roots(coefficients.last())?);
            let spread = |value| [value].into_iter().chain(vec![RatFun::zero(); period - 1]);
            known = values((valid_from + order).div_ceil(period))?.into_iter().flat_map(spread).collect();
        }
        Ok(Self {
            initial: known[..valid_from + coefficients.len() - 1].iter().map(|value| names.ratfun(value)).collect(),
            coefficients: coefficients.iter().map(|c| names.readable(&Factored::one(), c)).collect(),
            valid_from,
            conditions: Vec::new(),
        })
    }
}

/// The least index >= 0 above the integer roots of the polynomials.
fn past_roots<'a>(polys: impl IntoIterator<Item = &'a MPoly>) -> Result<usize> {
    let last_root = polys.into_iter().filter_map(|poly| integer_roots(poly, N).pop()).max();
    let from = last_root
        .filter(|root| !root.is_negative())
        .map_or(0, |root| root.to_i64().unwrap_or(i64::MAX).saturating_add(1));
    check_limit(Limit::RangeLength, from.unsigned_abs()).map(|()| from as usize)
}

/// Vectors of one length with small integer entries. A number is a vector of length 1.
pub(super) fn vectors(items: &[Expr], what: &str) -> Result<Vec<Vec<i64>>> {
    let entry = |x: &Expr| {
        let value = x.evaluate(&|_| None)?.filter(|value| value.is_integer());
        let value =
            value.ok_or_else(|| Error::InvalidArgument(format!("{} in the {what} is no integer", x.quoted())))?;
        Variables::exponent(value.numer())
    };
    let vector = |item: &Expr| match item.head() {
        Head::List => item.arguments().iter().map(entry).collect(),
        _ => Ok(vec![entry(item)?]),
    };
    let vectors: Vec<Vec<i64>> = items.iter().map(vector).collect::<Result<_>>()?;
    match vectors.first() {
        Some(first) if !first.is_empty() && vectors.iter().all(|vector| vector.len() == first.len()) => Ok(vectors),
        _ => Err(Error::InvalidArgument(format!("the {what} must be one or more vectors of the same length"))),
    }
}

/// As many symbols as there are dimensions, none of which occurs in the expression.
pub(super) fn coordinates(dimensions: usize, avoided: &Expr) -> Vec<Expr> {
    (1..=dimensions).map(|i| avoided.fresh_symbol(&format!("x{i}_"))).collect()
}

/// The product of the powers.
pub(super) fn monomial(coordinates: &[Expr], exponents: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::product(coordinates.iter().zip(exponents).map(|(x, e)| x.clone().pow(e)))
}
