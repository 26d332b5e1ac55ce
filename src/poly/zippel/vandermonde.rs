//! Transposed Vandermonde systems (Kaltofen and Lakshman, Improved sparse multivariate polynomial interpolation
//! algorithms, 1988).

use crate::arith::Zp;
use crate::arith::lanes::slices;
use crate::context::checkpoint;
use crate::poly::{MulMethod, Poly, Ring};

/// The equations `sum of c[i] * nodes[i]^j = values[j - 1]` for `j = 1, 2, ...`.
pub(super) struct Vandermonde<'a> {
    field: &'a Zp,
    nodes: &'a [u64],
    /// The monic polynomial whose roots are the nodes.
    master: Poly<u64>,
    /// `1 / (node * master'(node))`.
    weights: Vec<u64>,
}

impl<'a> Vandermonde<'a> {
    /// None if two nodes are equal or one is 0.
    pub(super) fn new(field: &'a Zp, nodes: &'a [u64]) -> Option<Self> {
        let master = Poly::from_roots(nodes, field);
        let mut weights = slices::evaluate_many(field, master.derivative(field).coefficients(), nodes);
        slices::mul_pointwise(field, &mut weights, nodes);
        field.invert_all(&mut weights)?;
        Some(Self { field, nodes, master, weights })
    }

    /// The solution, empty if it is zero, from as many values as nodes. One more value is checked against it.
    pub(super) fn solve(&self, values: &[u64]) -> Option<Vec<u64>> {
        let (field, count) = (self.field, self.nodes.len());
        if values.iter().all(|&value| value == 0) {
            return Some(Vec::new());
        }
        if values.len() > count && slices::dot(field, self.master.coefficients(), values) != 0 {
            return None;
        }
        checkpoint();
        let reversed: Vec<u64> = values[..count].iter().rev().copied().collect();
        let numerator = field.poly_mul(self.master.coefficients(), &reversed, MulMethod::Auto);
        let mut solution = slices::evaluate_many(field, &numerator[count..], self.nodes);
        slices::mul_pointwise(field, &mut solution, &self.weights);
        Some(solution)
    }
}
