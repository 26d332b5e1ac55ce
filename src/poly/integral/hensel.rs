//! Quadratic Hensel lifting on a tree of factors (von zur Gathen and Gerhard, Modern Computer Algebra, 15.4 and 15.5).

use num_integer::Integer as _;

use super::{Integers, enforce_dense_size};
use crate::arith::{Accumulator, Integer, Limbs, LongSum, Zp};
use crate::context::checkpoint;
use crate::poly::dense::newton;
use crate::poly::ring::Pair;
use crate::poly::{MulMethod, Poly, Ring};

/// Newton's division wins once the quotient and the divisor both have this length.
const NEWTON_LENGTH: usize = 150;

/// The integers modulo one of any size. Elements lie in `0..modulus`.
pub(super) struct Residues {
    pub(super) modulus: Integer,
    half: Integer,
}

impl Residues {
    pub(super) fn new(modulus: Integer) -> Self {
        Self { half: &modulus >> 1, modulus }
    }

    /// The representative of least absolute value.
    pub(super) fn symmetric(&self, a: Integer) -> Integer {
        if a > self.half { a - &self.modulus } else { a }
    }
}

impl Ring for Residues {
    type Element = Integer;

    fn integer(&self, n: &Integer) -> Integer {
        let rest = n % &self.modulus;
        if rest.is_negative() { rest + &self.modulus } else { rest }
    }

    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        let sum = a + b;
        if sum >= self.modulus { sum - &self.modulus } else { sum }
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        if a < b { a - b + &self.modulus } else { a - b }
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        a * b % &self.modulus
    }

    fn checked_div(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        let bezout = b.extended_gcd(&self.modulus);
        bezout.gcd.is_one().then(|| self.integer(&(a * bezout.x)))
    }

    fn poly_mul(&self, a: &[Integer], b: &[Integer], method: MulMethod) -> Vec<Integer> {
        Integers.poly_mul(a, b, method).into_iter().map(|c| c % &self.modulus).collect()
    }

    fn poly_div_rem(&self, a: &Poly<Integer>, b: &Poly<Integer>) -> Option<Pair<Integer>> {
        if b.len().min(a.len() - b.degree()) >= NEWTON_LENGTH {
            return newton::div_rem(self, a, b);
        }
        // School division that reduces each coefficient once. Both lists descend from the leading coefficient.
        let (leading, lower) = b.coefficients().split_last()?;
        let inverse = if leading.is_one() { None } else { Some(self.inv(leading)?) };
        let (lower, length, mut sum) = (LongSum::factors(lower)?, a.len() - lower.len(), LongSum::default());
        let (mut digits, mut factors) = (Vec::with_capacity(a.len()), Vec::<Limbs>::with_capacity(length));
        for (k, coefficient) in a.coefficients().iter().rev().enumerate() {
            checkpoint();
            let first = k.saturating_sub(lower.len());
            factors[first..].iter().zip(&lower[lower.len() - (k - first)..]).for_each(|(x, y)| sum.add_product(x, y));
            digits.push(self.integer(&(coefficient - sum.take())));
            if k < length {
                inverse.iter().for_each(|inverse| digits[k] = self.mul(&digits[k], inverse));
                factors.push(Limbs::from(&digits[k]));
            }
        }
        digits.reverse();
        let quotient = digits.split_off(lower.len());
        Some((Poly::new(quotient, self), Poly::new(digits, self)))
    }
}

/// Two monic factors and their Bezout coefficients, `s g + t h = 1`.
struct Split {
    /// The nodes that hold `g` and `h`.
    children: [usize; 2],
    s: Poly<Integer>,
    t: Poly<Integer>,
}

/// A factorisation of `f / lc(f)` into monic factors modulo a power of a prime.
pub(super) struct Lifting<'a> {
    f: &'a Poly<Integer>,
    prime: Integer,
    exponent: u64,
    /// The factors, and then the products of `splits` in their order; the last is `f / lc(f)`.
    nodes: Vec<Poly<Integer>>,
    splits: Vec<Split>,
    /// The power of the prime to which the Bezout coefficients are known: at least half the exponent.
    bezout_exponent: u64,
}

impl<'a> Lifting<'a> {
    /// Starts from monic, pairwise coprime factors modulo the prime.
    pub(super) fn new(f: &'a Poly<Integer>, field: &Zp, mut nodes: Vec<Poly<u64>>) -> Self {
        let lift = |f: &Poly<u64>| f.map(|&c| c.into(), &Integers);
        let (mut roots, mut splits): (Vec<usize>, _) = ((0..nodes.len()).collect(), Vec::new());
        while roots.len() > 1 {
            roots.sort_by_key(|&i| std::cmp::Reverse(nodes[i].len()));
            let children = [roots[roots.len() - 1], roots[roots.len() - 2]];
            let [g, h] = children.map(|i| &nodes[i]);
            let (_, s, t) = g.extended_gcd(h, field);
            splits.push(Split { children, s: lift(&s), t: lift(&t) });
            roots.splice(roots.len() - 2.., [nodes.len()]);
            nodes.push(g.mul(h, field));
        }
        let (prime, nodes) = (field.modulus().into(), nodes.iter().map(lift).collect());
        Self { f, prime, exponent: 1, nodes, splits, bezout_exponent: 1 }
    }

    pub(super) fn factors(&self) -> &[Poly<Integer>] {
        &self.nodes[..=self.splits.len()]
    }

    pub(super) fn ring(&self) -> Residues {
        Residues::new(self.prime.pow(self.exponent))
    }

    /// Lifts until the modulus exceeds `2^bits`.
    pub(super) fn lift_beyond(&mut self, bits: u64) {
        enforce_dense_size(self.nodes.iter().map(|node| 2 * node.len() as u64).sum(), bits);
        let prime_bits = self.prime.pow(64).bits() - 1;
        let target = 64 * bits / prime_bits + 1;
        for halvings in (0..=target.ilog2()).rev() {
            let exponent = target.div_ceil(1 << halvings);
            if exponent > self.exponent {
                self.step(exponent);
            }
        }
    }

    /// Lifts to at most twice the present exponent.
    fn step(&mut self, exponent: u64) {
        let ring = Residues::new(self.prime.pow(exponent));
        let top = self.nodes.len() - 1;
        self.nodes[top] = self.f.map(|c| ring.integer(c), &ring).monic(&ring);
        let bezout = Digits::new(&self.prime, self.bezout_exponent, self.exponent);
        let factors = Digits::new(&self.prime, self.exponent, exponent);
        for (split, node) in self.splits.iter_mut().rev().zip((0..=top).rev()) {
            checkpoint();
            let [g, h] = split.children.map(|i| &self.nodes[i]);
            if let Some(digits) = &bezout {
                let sum = split.s.mul(g, &Integers).add(&split.t.mul(h, &Integers), &Integers);
                let (s, t) = digits.solve(&Poly::one(&Integers).sub(&sum, &Integers), g, h, split);
                (split.s, split.t) = (split.s.add(&s, &Integers), split.t.add(&t, &Integers));
            }
            if let Some(digits) = &factors {
                let (dh, dg) = digits.solve(&self.nodes[node].sub(&g.mul(h, &Integers), &Integers), g, h, split);
                let lifted = [g.add(&dg, &Integers), h.add(&dh, &Integers)];
                split.children.into_iter().zip(lifted).for_each(|(i, factor)| self.nodes[i] = factor);
            }
        }
        (self.bezout_exponent, self.exponent) = (self.exponent, exponent);
    }
}

/// The p-adic digits between two exponents.
struct Digits {
    unit: Integer,
    modulus: Integer,
}

impl Digits {
    fn new(prime: &Integer, from: u64, to: u64) -> Option<Self> {
        (to > from).then(|| Self { unit: prime.pow(from), modulus: prime.pow(to - from) })
    }

    /// The `(u, v)` with `u g + v h = error` in these digits, `deg u < deg h` and `deg v < deg g`.
    fn solve(&self, error: &Poly<Integer>, g: &Poly<Integer>, h: &Poly<Integer>, split: &Split) -> Pair<Integer> {
        match self.modulus.to_i64() {
            Some(word) => self.solve_in(&Zp::new(word as u64), |&c| c.into(), error, [g, h], split),
            None => self.solve_in(&Residues::new(self.modulus.clone()), Integer::clone, error, [g, h], split),
        }
    }

    fn solve_in<R: Ring>(
        &self,
        ring: &R,
        lift: impl Fn(&R::Element) -> Integer,
        error: &Poly<Integer>,
        [g, h]: [&Poly<Integer>; 2],
        split: &Split,
    ) -> Pair<Integer> {
        let reduce = |f: &Poly<Integer>| f.map(|c| ring.integer(c), ring);
        let error = error.map(|c| ring.integer(&(c / &self.unit)), ring);
        let (quotient, u) =
            error.mul(&reduce(&split.s), ring).div_rem(&reduce(h), ring).expect("the factors are monic");
        let low = |a: &Poly<R::Element>, b: &Poly<Integer>| a.mul_truncated(&reduce(b), g.degree(), ring);
        let v = low(&error, &split.t).add(&low(&quotient, g), ring);
        [u, v].map(|part| part.map(|c| lift(c) * &self.unit, &Integers)).into()
    }
}
