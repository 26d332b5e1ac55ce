//! Chinese remaindering of a list of integers, one prime at a time (Garner 1959).

use crate::arith::{Integer, Zp};

/// Values this many bits below the modulus are unlikely to be an accident.
const SETTLED_MARGIN: u64 = 8;

/// The integers of least absolute value that have all the residues so far.
pub(crate) struct Remainders {
    pub(crate) values: Vec<Integer>,
    pub(crate) modulus: Integer,
}

impl Remainders {
    pub(crate) fn new() -> Self {
        Self { values: Vec::new(), modulus: Integer::ONE }
    }

    /// Takes in the residues modulo one more odd prime. Missing ones, now or earlier, are 0.
    pub(crate) fn push(&mut self, field: &Zp, residues: &[u64]) {
        let inverse = field.inv(field.reduce(&self.modulus)).expect("the primes are distinct");
        self.values.resize(self.values.len().max(residues.len()), Integer::ZERO);
        for (value, &residue) in self.values.iter_mut().zip(residues.iter().chain(std::iter::repeat(&0))) {
            let digit = field.symmetric(field.mul(field.sub(residue, field.reduce(value)), inverse));
            if digit != 0 {
                value.add_mul(&self.modulus, &digit.into());
            }
        }
        self.modulus *= Integer::from(field.modulus());
    }

    /// Whether the values are small enough to be worth checking.
    pub(crate) fn look_settled(&self) -> bool {
        super::height_bits(&self.values) + SETTLED_MARGIN <= self.modulus.bits()
    }
}
