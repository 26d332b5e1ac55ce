//! Sums and differences, by merging.

use std::cmp::Ordering;
use std::ops::{Add, Neg, Sub};

use super::{MPoly, Terms, compare};
use crate::arith::Integer;

fn merge(a: &MPoly, b: &MPoly, subtract: bool) -> MPoly {
    let mut sum = Terms::with_capacity(a.width.max(b.width), a.len() + b.len());
    let (mut i, mut j) = (0, 0);
    while i < a.len() || j < b.len() {
        let order = match (i < a.len(), j < b.len()) {
            (true, true) => compare(a.monomial(i), b.monomial(j)),
            (left, right) => left.cmp(&right),
        };
        let combine = |x: &Integer| if subtract { x - &b.coefficients[j] } else { x + &b.coefficients[j] };
        match order {
            Ordering::Greater => sum.push(a.monomial(i), a.coefficients[i].clone()),
            Ordering::Less => sum.push(b.monomial(j), combine(&Integer::ZERO)),
            Ordering::Equal => sum.push(a.monomial(i), combine(&a.coefficients[i])),
        }
        i += usize::from(order.is_ge());
        j += usize::from(order.is_le());
    }
    sum.finish()
}

impl Add for &MPoly {
    type Output = MPoly;
    fn add(self, other: Self) -> MPoly {
        merge(self, other, false)
    }
}

impl Sub for &MPoly {
    type Output = MPoly;
    fn sub(self, other: Self) -> MPoly {
        merge(self, other, true)
    }
}

impl Neg for &MPoly {
    type Output = MPoly;
    fn neg(self) -> MPoly {
        self.map_coefficients(|coefficient| -coefficient)
    }
}

impl std::iter::Sum for MPoly {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        let summands: Vec<Self> = summands.collect();
        let mut sum = Terms::new(summands.iter().map(Self::width).max().unwrap_or(0));
        summands.iter().flat_map(Self::terms).for_each(|(monomial, c)| sum.push(monomial, c.clone()));
        sum.sum()
    }
}
