//! Integers of a bounded size from their residues.

use super::dense::map_indices;
use crate::arith::{Crt, Integer, PRIME_BITS, Zp, prime};
use crate::context::{Limit, Result, check_limit, progress};

/// Vectors of residues, each modulo its own prime.
#[derive(Default)]
pub(super) struct Images {
    fields: Vec<Zp>,
    residues: Vec<Vec<u64>>,
    tried: usize,
}

impl Images {
    /// The primes that determine an integer of so many bits, and its sign.
    pub(super) fn primes_for(bits: u64) -> usize {
        (bits + 1).div_ceil(u64::from(PRIME_BITS) - 1) as usize
    }

    /// Goes on to `count` images of this length and cost, passing over the primes that give none.
    pub(super) fn extend_to(
        &mut self,
        count: usize,
        length: u64,
        cost: u64,
        image: impl Fn(Zp) -> Option<Vec<u64>> + Sync,
    ) -> Result<Crt> {
        check_limit(Limit::IntegerBits, count as u64 * u64::from(PRIME_BITS))?;
        // The basis of the remaindering takes as much room as `count` more integers.
        check_limit(Limit::ResultBytes, length.saturating_add(count as u64).saturating_mul(8 * count as u64))?;
        while self.fields.len() < count {
            let (done, missing) = (self.fields.len(), count - self.fields.len());
            let found = map_indices(missing, cost.saturating_mul(missing as u64), |i| {
                progress("primes", (done + i) as u64, Some(count as u64));
                let field = prime(self.tried + i);
                Some((field, image(field)?))
            });
            for (field, residues) in found.into_iter().flatten() {
                self.fields.push(field);
                self.residues.push(residues);
            }
            self.tried += missing;
        }
        Ok(Crt::new(&self.fields))
    }

    /// The `i`-th integer.
    pub(super) fn integer(&self, crt: &Crt, i: usize) -> Integer {
        let residues = self.residues.iter().map(|image| image[i]);
        if residues.clone().all(|residue| residue == 0) { Integer::ZERO } else { crt.combine(residues) }
    }
}
