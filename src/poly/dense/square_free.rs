//! Square-free decomposition (Yun 1976; in positive characteristic, Musser 1971).

use std::fmt::Debug;

use crate::context::checkpoint;
use crate::poly::{Poly, Ring};

impl<E: Clone + PartialEq + Debug> Poly<E> {
    /// The square-free, pairwise coprime, non-constant `f_i` whose powers `f_i^i` multiply to this polynomial up to a
    /// constant, by ascending `i`. They are monic over a field, and primitive with a positive leading coefficient
    /// over Z. A field of positive characteristic must be a prime field.
    pub(crate) fn square_free(&self, ring: &impl Ring<Element = E>) -> Vec<(Self, u32)> {
        if self.is_constant() {
            return Vec::new();
        }
        if (1..=self.degree() as u64).contains(&ring.characteristic()) {
            return self.musser(ring);
        }
        let derivative = self.derivative(ring);
        let repeated = self.gcd(&derivative, ring);
        let (mut rest, mut slope) = (self.exact_div(&repeated, ring), derivative.exact_div(&repeated, ring));
        let (mut parts, mut multiplicity) = (Vec::new(), 0);
        while !rest.is_constant() {
            checkpoint();
            multiplicity += 1;
            slope = slope.sub(&rest.derivative(ring), ring);
            let part = rest.gcd(&slope, ring);
            if !part.is_constant() {
                (rest, slope) = (rest.exact_div(&part, ring), slope.exact_div(&part, ring));
                parts.push((part, multiplicity));
            }
        }
        parts
    }

    fn musser(&self, ring: &impl Ring<Element = E>) -> Vec<(Self, u32)> {
        let (mut f, mut scale, mut parts) = (self.monic(ring), 1, Vec::new());
        loop {
            let mut repeated = f.gcd(&f.derivative(ring), ring);
            let (mut radical, mut multiplicity) = (f.exact_div(&repeated, ring), 0);
            while !radical.is_constant() {
                checkpoint();
                multiplicity += scale;
                let higher = radical.gcd(&repeated, ring);
                if higher.len() < radical.len() {
                    parts.push((radical.exact_div(&higher, ring), multiplicity));
                }
                (repeated, radical) = (repeated.exact_div(&higher, ring), higher);
            }
            if repeated.is_constant() {
                parts.sort_by_key(|&(_, multiplicity)| multiplicity);
                return parts;
            }
            // What is left is a p-th power, and every element of a prime field is its own p-th root.
            (f, scale) = (repeated.deflate(ring.characteristic() as usize), scale * ring.characteristic() as u32);
        }
    }
}
