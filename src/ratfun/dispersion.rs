//! The shifts at which two polynomials meet, found without factoring them (Abramov 1971).

use crate::arith::Integer;
use crate::poly::MPoly;

/// The ascending `h >= 0` for which `a(x)` and `b(x + h)` have a common factor in `x`: the roots of their resultant.
pub(crate) fn shift_distances(a: &MPoly, b: &MPoly, x: usize) -> Vec<Integer> {
    if !a.contains(x) || !b.contains(x) {
        return Vec::new();
    }
    let h = a.width().max(b.width());
    let [a, b] = [a, b].map(|poly| poly.gcd_cofactors(&poly.derivative(x)).1);
    let resultant = a.resultant(&b.substitute(x, &(&MPoly::variable(x) + &MPoly::variable(h))), x);
    // A root must serve for all values of the parameters.
    let common = (0..h).fold(resultant, |poly, parameter| poly.content_in(parameter));
    let roots = common.to_dense(h).expect("no parameter is left").integer_roots();
    roots.into_iter().map(|(root, _)| root).filter(|root| !root.is_negative()).collect()
}
