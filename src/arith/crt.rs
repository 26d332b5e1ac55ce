//! Chinese remaindering.

use super::{Integer, Zp};

/// Turns residues modulo distinct primes into an integer, as a sum over the cofactors `M / p`.
pub(crate) struct Crt {
    modulus: Integer,
    half: Integer,
    /// For each prime: its field, the inverse of its cofactor there, and the cofactor's words.
    basis: Vec<(Zp, u64, Vec<u64>)>,
}

impl Crt {
    pub(crate) fn new(fields: &[Zp]) -> Self {
        let modulus = Integer::product(fields.iter().map(|field| field.modulus().into()));
        let basis = fields.iter().map(|&field| {
            let cofactor = &modulus / Integer::from(field.modulus());
            (field, field.inv(field.reduce(&cofactor)).expect("the primes are distinct"), cofactor.words().collect())
        });
        Self { basis: basis.collect(), half: &modulus >> 1, modulus }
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
        let mut sum = vec![0u64; self.modulus.bits() as usize / 64 + 3];
        for ((field, inverse, cofactor), residue) in self.basis.iter().zip(residues) {
            let (weight, mut carry) = (u128::from(field.mul(residue, *inverse)), 0u128);
            for (i, word) in sum.iter_mut().enumerate() {
                carry += u128::from(*word) + weight * u128::from(cofactor.get(i).copied().unwrap_or(0));
                (*word, carry) = (carry as u64, carry >> 64);
            }
        }
        let value = Integer::from_words(false, &sum) % &self.modulus;
        if value > self.half { value - &self.modulus } else { value }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Rng, prime};

    #[test]
    fn recovers_integers_of_either_sign() {
        let mut rng = Rng::new(3);
        for count in 1..12 {
            let fields: Vec<Zp> = (0..count).map(prime).collect();
            let crt = Crt::new(&fields);
            for _ in 0..50 {
                let x = rng.edgy_integer(49 * count as u64 - 2);
                assert_eq!(crt.combine(fields.iter().map(|field| field.reduce(&x))), x);
            }
        }
    }
}
