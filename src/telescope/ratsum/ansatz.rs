//! The linear system for the numerators, once denominators of the summable part and the remainder are chosen.

use super::Decomposition;
use crate::context::{Error, Result, checkpoint, trace};
use crate::poly::MPoly;
use crate::ratfun::{Factored, Quotient, RatFun};

/// The proper `a/u` and `b/v` with `f = Delta(a/u) + b/v`, which are unique if `v` has the dispersion 0.
///
/// A column of the system is kept as one polynomial: its image above `x^n`, for `n` unknowns, and the unknowns that
/// give it below. The images of the powers in `a` have distinct degrees, so only the columns of `b` need elimination.
pub(super) fn solve(f: &Quotient, u: Factored, v: Factored, x: usize) -> Result<Decomposition<Vec<Quotient>>> {
    let (in_a, in_b) = (u.degree(x) as u32, v.degree(x) as u32);
    let unknowns = in_a + in_b;
    trace(1, || format!("a linear system in {unknowns} unknowns"));
    let next_u = u.shift(x, 1);
    let common = f.denominator.lcm(&u).lcm(&next_u).lcm(&v);
    let power = |e| MPoly::variable_power(x, e);
    let image =
        |denominator: &Factored| Ok::<_, Error>(&common.div(denominator)?.expand_numerator() * &power(unknowns));
    let (mut shifted, mut plain, mut rest) = (image(&next_u)?, image(&u)?, image(&v)?);
    let mut echelon = Echelon { pivots: Vec::new(), x };
    for i in 0..in_a {
        echelon.insert(&(&shifted - &plain) + &power(in_b + i));
        (shifted, plain) = (&shifted * &(&power(1) + &MPoly::one()), &plain * &power(1));
    }
    for i in 0..in_b {
        echelon.insert(&rest + &power(i));
        rest = &rest * &power(1);
    }
    let solution = -&echelon.reduce(&f.numerator_over(&common) * &power(unknowns).into());
    if solution.numerator().degree(x) >= unknowns {
        return Err(Error::Internal("the ansatz of a rational sum has no solution".into()));
    }
    let (a, b) = solution.div_rem(&power(in_b), x);
    Ok(Decomposition {
        summable: vec![Quotient { numerator: a, denominator: u }],
        remainder: vec![Quotient { numerator: b, denominator: v }],
    })
}

/// Polynomials in `x` of distinct degrees, each at the index of its degree.
struct Echelon {
    pivots: Vec<Option<MPoly>>,
    x: usize,
}

impl Echelon {
    /// Subtracts multiples of the pivots until none has the degree of what is left.
    fn reduce(&self, f: RatFun) -> RatFun {
        let (mut top, mut bottom) = (f.numerator().clone(), f.denominator().clone());
        while let Some(Some(pivot)) = self.pivots.get(top.degree(self.x) as usize) {
            checkpoint();
            let [ours, theirs] = [&top, pivot].map(|poly| poly.coefficient_of(self.x, pivot.degree(self.x)));
            let (_, ours, theirs) = ours.gcd_cofactors(&theirs);
            (top, bottom) = (&(&top * &theirs) - &(pivot * &ours), &bottom * &theirs);
        }
        &RatFun::from(top) * &RatFun::from_coprime(MPoly::one(), bottom)
    }

    fn insert(&mut self, column: MPoly) {
        let pivot = self.reduce(column.into()).numerator().clone();
        let degree = pivot.degree(self.x) as usize;
        self.pivots.resize(self.pivots.len().max(degree + 1), None);
        self.pivots[degree] = Some(pivot);
    }
}
