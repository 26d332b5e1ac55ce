//! Chinese remaindering.

use super::{Integer, Zp};
use crate::context::checkpoint;

/// For up to this many primes, the weights and their sum need no allocation.
const STACK_PRIMES: usize = 30;

/// Turns residues modulo distinct primes into an integer, as a sum over the cofactors `M / p`.
pub(crate) struct Crt {
    modulus: Integer,
    /// The least and the greatest result.
    range: (Integer, Integer),
    /// For each prime: its field, and the inverse of its cofactor there.
    basis: Vec<(Zp, u64)>,
    /// For each word of the modulus: that word of every cofactor.
    cofactors: Vec<u64>,
    /// So many products of a residue and a word add up in two words.
    capacity: usize,
}

/// Room for so many words: on the stack if they fit.
fn room<'a>(stack: &'a mut [u64], heap: &'a mut Vec<u64>, length: usize) -> &'a mut [u64] {
    stack.get_mut(..length).unwrap_or_else(|| {
        heap.resize(length, 0);
        heap
    })
}

impl Crt {
    pub(crate) fn new(fields: &[Zp]) -> Self {
        let modulus = Integer::product(fields.iter().map(|field| field.modulus().into()));
        let mut cofactors = vec![0; modulus.words().len() * fields.len()];
        let basis = fields.iter().enumerate().map(|(i, &field)| {
            checkpoint();
            let cofactor = &modulus / Integer::from(field.modulus());
            cofactors[i..].iter_mut().step_by(fields.len()).zip(cofactor.words()).for_each(|(slot, word)| *slot = word);
            (field, field.inv(field.reduce(&cofactor)).expect("the primes are distinct"))
        });
        let capacity = 1 << fields.iter().map(|field| field.modulus().leading_zeros()).fold(16, u32::min);
        let half = &modulus >> 1;
        Self { basis: basis.collect(), cofactors, capacity, range: (&half - &modulus + Integer::ONE, half), modulus }
    }

    /// The product of the primes.
    pub(crate) fn modulus(&self) -> &Integer {
        &self.modulus
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &Zp> {
        self.basis.iter().map(|(field, ..)| field)
    }

    /// The residues of an integer, one for each prime.
    pub(crate) fn residues(&self, x: &Integer) -> Vec<u64> {
        self.fields().map(|field| field.reduce(x)).collect()
    }

    /// The integer of least absolute value with these residues, one for each prime.
    pub(crate) fn combine(&self, residues: impl IntoIterator<Item = u64>) -> Integer {
        let weigh = |((field, inverse), residue): (&(Zp, u64), u64)| field.mul(residue, *inverse);
        let mut weighed = self.basis.iter().zip(residues).map(weigh);
        if let [(p, _), (q, _)] = &self.basis[..] {
            let (p, q) = (u128::from(p.modulus()), u128::from(q.modulus()));
            let [a, b] = [(); 2].map(|()| u128::from(weighed.next().unwrap_or(0)));
            let (sum, modulus) = (a * q + b * p, p * q);
            let wraps = u128::from(sum > modulus / 2) + u128::from(sum > modulus + modulus / 2);
            return (sum as i128 - (wraps * modulus) as i128).into();
        }
        let (mut stack, mut heap, count) = ([0; 2 * STACK_PRIMES + 2], Vec::new(), self.basis.len());
        let (weights, sum) = room(&mut stack, &mut heap, count + self.modulus.words().len() + 2).split_at_mut(count);
        weights.iter_mut().zip(weighed).for_each(|(slot, weight)| *slot = weight);
        let mut low = 0u128;
        for (word, words) in sum.iter_mut().zip(self.cofactors.chunks(count.max(1))) {
            let mut high = 0;
            for (weights, words) in weights.chunks(self.capacity).zip(words.chunks(self.capacity)) {
                let part: u128 = weights.iter().zip(words).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum();
                (low, high) = (low + u128::from(part as u64), high + (part >> 64));
            }
            (*word, low) = (low as u64, (low >> 64) + high);
        }
        *sum.last_chunk_mut().expect("the sum has two more words") = [low as u64, (low >> 64) as u64];
        // The sum over the modulus is that of the weights over their primes, and rounding misses it by at most 1.
        let quotient: f64 =
            weights.iter().zip(self.fields()).map(|(&w, field)| w as f64 / field.modulus() as f64).sum();
        match self.subtract_multiple(sum, (quotient + 0.5) as u64) {
            value if value > self.range.1 => value - &self.modulus,
            value if value < self.range.0 => value + &self.modulus,
            value => value,
        }
    }

    fn subtract_multiple(&self, words: &mut [u64], factor: u64) -> Integer {
        let mut carry = 0i128;
        for (word, m) in words.iter_mut().zip(self.modulus.words().chain([0; 2])) {
            carry += i128::from(*word) - i128::from(m) * i128::from(factor);
            (*word, carry) = (carry as u64, carry >> 64);
        }
        if carry < 0 {
            let mut one = true;
            words.iter_mut().for_each(|word| (*word, one) = (!*word).overflowing_add(one.into()));
        }
        Integer::from_words(carry < 0, words)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Rng, prime};

    #[test]
    fn recovers_integers_of_either_sign() {
        let mut rng = Rng::new(3);
        for count in (1..12).chain([2 * STACK_PRIMES]) {
            let fields: Vec<Zp> = (0..count).map(prime).collect();
            let crt = Crt::new(&fields);
            for _ in 0..50 {
                let x = rng.edgy_integer(49 * count as u64 - 2);
                assert_eq!(crt.combine(fields.iter().map(|field| field.reduce(&x))), x);
            }
        }
    }

    #[test]
    fn results_keep_to_the_range_where_the_quotient_is_in_doubt() {
        let lists = (1..12).map(|count| Vec::from_iter((0..count).map(prime)));
        for fields in lists.chain([
            [2, 3, 5].map(Zp::new).into(),
            [2, 13].map(Zp::new).into(),
            [(1 << 61) - 1, 7].map(Zp::new).into(),
        ]) {
            let crt = Crt::new(&fields);
            let (least, greatest) = &crt.range;
            assert_eq!(greatest - least + Integer::ONE, crt.modulus);
            for x in (0..9).flat_map(|i| [least + Integer::from(i), greatest - Integer::from(i), Integer::from(i - 4)])
            {
                assert_eq!(crt.combine(crt.residues(&x)), x);
            }
        }
        assert_eq!(Crt::new(&[]).combine([]), Integer::ZERO);
    }
}
