//! The number of lattice paths with given steps, as a coefficient of `1 / (1 - sum of x^step)` (Apagodu and Zeilberger,
//! Five applications of Wilf-Zeilberger theory to enumeration and probability, 2007).

use super::almkvist_zeilberger::Identity;
use super::integrand::N;
use super::multinomials::{FEW_STEPS, Lattice, usable_steps};
use super::sequence::{Sequence, coordinates, monomial, vectors};
use crate::arith::Integer;
use crate::context::{Error, Limit, Result, check_limit, checkpoint};
use crate::expr::{Expr, Variables};
use crate::ore::Action;
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// The recurrence in `n` for the paths from the origin to `end`, which is `(n, ..., n)` unless it is given. A step that
/// is listed twice counts twice.
pub(crate) fn lattice_paths(steps: &[Expr], n: &str, end: Option<&[Expr]>) -> Result<Sequence> {
    let mut steps = vectors(steps, "steps")?;
    if let Some(step) = steps.iter().find(|step| step.iter().any(|&e| e < 0) || step.iter().all(|&e| e == 0)) {
        return Err(Error::InvalidArgument(format!("the step {step:?} is 0, or has a negative entry")));
    }
    let dimensions = steps[0].len();
    let end = end.map_or(vec![Expr::symbol(n); dimensions], <[Expr]>::to_vec);
    let mut names = Variables::new(&[n], &end);
    let forms = end.iter().map(|x| names.read(x)).collect::<Result<Vec<_>>>()?;
    let is_natural = |x: &RatFun| {
        x.denominator().is_one()
            && x.numerator().total_degree() <= 1
            && !x.numerator().coefficients().iter().any(Integer::is_negative)
    };
    if end.len() != dimensions || !forms.iter().all(is_natural) {
        let message = format!("the end needs {dimensions} linear forms whose coefficients are integers >= 0");
        return Err(Error::InvalidArgument(message));
    }

    let slope = |x: &RatFun| Variables::exponent(x.div(&RatFun::variable(N)).ok()?.as_integer()?).ok();
    if let Some(slopes) = forms.iter().map(slope).collect::<Option<Vec<_>>>().filter(|_| steps.len() <= FEW_STEPS) {
        let Some(usable) = usable_steps(&steps, &slopes) else {
            let values = |count| Ok((0..count).map(|n| RatFun::integer(i64::from(n == 0))).collect());
            return Sequence::new(vec![MPoly::one()], &Factored::variable(N), &names, &values);
        };
        steps = usable;
        // In the plane, the residue is no slower than a single sum.
        let highest_rank = usize::from(dimensions > 2);
        if let Some(lattice) = Lattice::new(&steps, &slopes).filter(|lattice| lattice.rank() <= highest_rank) {
            return lattice.sequence(&names);
        }
    }

    let mut x = coordinates(dimensions, &Expr::list(end.iter().cloned().chain([Expr::symbol(n)])));
    let sum = |x: &[Expr], steps: Vec<Vec<i64>>| {
        Expr::sum(steps.into_iter().map(|s| monomial(x, s.into_iter().map(Expr::integer))))
    };
    let (one, mut powers) = (Expr::integer(1), end.clone());
    // If the denominator is `a - b z`, the coefficient of `z^e` is `b^e / a^(e+1)`, which saves a variable.
    let is_linear = |&v: &usize| dimensions > 1 && steps.iter().map(|step| step[v]).max() == Some(1);
    let function = match (0..dimensions).rfind(is_linear) {
        Some(z) => {
            let (_, e) = (x.remove(z), powers.remove(z));
            let with =
                |entry: i64| steps.iter().filter(|s| s[z] == entry).map(|s| [&s[..z], &s[z + 1..]].concat()).collect();
            sum(&x, with(1)).pow(e.clone()) * (one.clone() - sum(&x, with(0))).pow(-e - one.clone())
        }
        None => one.clone() / (one.clone() - sum(&x, steps.clone())),
    };
    let term = function * monomial(&x, powers.into_iter().map(|e| -e - one.clone()));
    let identity = Identity::new(&term, &x.iter().filter_map(Expr::as_symbol).collect::<Vec<_>>(), n, Action::Shift)?;
    if names.meanings().len() > N + 1 {
        return Ok(Sequence::without_values(&identity));
    }
    Sequence::of_residues(&identity, &|count| {
        let entry = |x: &RatFun, n: usize| {
            Variables::exponent(
                x.numerator().substitute(N, &MPoly::constant(n)).as_constant().unwrap_or(&Integer::ZERO),
            )
        };
        let ends = (0..count).map(|n| forms.iter().map(|x| entry(x, n)).collect()).collect::<Result<Vec<_>>>()?;
        counts(&steps, &ends)
    })
}

/// The numbers of paths to these points, of which the last is the farthest in each direction.
fn counts(steps: &[Vec<i64>], ends: &[Vec<i64>]) -> Result<Vec<RatFun>> {
    let sides: Vec<i64> = ends[ends.len() - 1].iter().map(|last| last + 1).collect();
    let size = sides.iter().fold(1, |size: u64, &side| size.saturating_mul(side as u64));
    check_limit(Limit::Terms, size)?;
    let place = |point: &[i64]| point.iter().zip(&sides).rfold(0, |place, (x, side)| place * side + x) as usize;
    let (mut table, mut point) = (vec![Integer::ONE], vec![0; sides.len()]);
    while let Some(v) = (0..sides.len()).find(|&v| point[v] + 1 < sides[v]) {
        checkpoint();
        point[v] += 1;
        point[..v].fill(0);
        let possible = steps.iter().filter(|step| step.iter().zip(&point).all(|(e, x)| e <= x));
        table.push(possible.fold(Integer::ZERO, |sum, step| sum + &table[table.len() - place(step)]));
    }
    Ok(ends.iter().map(|end| RatFun::integer(table[place(end)].clone())).collect())
}
