//! The behaviour of solutions at infinity.

use crate::arith::Rational;
use crate::poly::MPoly;

/// The solutions whose ratio `y(n+1)/y(n)` grows like `c * n^slope`.
pub(super) struct Edge {
    pub(super) slope: Rational,
    /// Its roots, none of them 0, are the values of `c`. It is written in the variable `n`.
    pub(super) characteristic: MPoly,
}

/// The edges of the upper convex hull of the points `(i, degree of c_i)`, for `c_0 != 0`; the slowest growth first.
pub(super) fn edges(coefficients: &[MPoly], n: usize) -> Vec<Edge> {
    let (mut edges, mut first) = (Vec::new(), 0);
    loop {
        let later = || (first + 1..coefficients.len()).filter(|&i| !coefficients[i].is_zero());
        let degree = |i: usize| i64::from(coefficients[i].degree(n));
        let slope_to = |i: usize| Rational::new((degree(first) - degree(i)).into(), (i - first).into());
        let Some(slope) = later().map(slope_to).min() else { return edges };
        let on_edge: Vec<usize> = [first].into_iter().chain(later().filter(|&i| slope_to(i) == slope)).collect();
        let term = |&i: &usize| {
            &coefficients[i].coefficient_of(n, degree(i) as u32) * &MPoly::variable_power(n, (i - first) as u32)
        };
        edges.push(Edge { slope, characteristic: on_edge.iter().map(term).sum() });
        first = on_edge[on_edge.len() - 1];
    }
}
