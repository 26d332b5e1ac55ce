//! Integers that are reduced modulo many primes.

use super::lanes::{Lanes, Pack, WIDTH, vectorized};
use super::{Integer, Zp};
use crate::context::{checkpoint, parallel_map};

/// A digit is a residue modulo every prime that the modular algorithms use.
const DIGIT_BITS: u32 = 48;
/// The integers that one task cuts up; a multiple of [`WIDTH`].
const PART_LENGTH: usize = 1 << 12;
/// From this many integers, the parts are shared between threads.
const PARALLEL_LENGTH: usize = 2 * PART_LENGTH;

/// Integers cut into digits, eight side by side, so that their residues are one sum of products.
pub(crate) struct ResidueTable(Vec<Part>);

struct Part {
    /// The digits of the absolute values of each eight, the lowest first.
    digits: Vec<Pack>,
    /// For each eight: the number of their digits, and a bit for each that is negative.
    groups: Vec<(usize, u8)>,
}

impl Part {
    fn new(integers: &[&Integer]) -> Self {
        let length = |group: &[&Integer]| group.iter().map(|x| x.bits()).fold(1, u64::max).div_ceil(DIGIT_BITS.into());
        let mut groups: Vec<_> = integers.chunks(WIDTH).map(|group| (length(group) as usize, 0)).collect();
        let mut digits = Vec::with_capacity(groups.iter().map(|&(length, _)| length).sum());
        for (group, (length, signs)) in integers.chunks(WIDTH).zip(&mut groups) {
            checkpoint();
            let start = digits.len();
            digits.resize(start + *length, Pack::ZERO);
            for (lane, x) in group.iter().enumerate() {
                *signs |= u8::from(x.is_negative()) << lane;
                if let Some(word) = x.to_i64().map(i64::unsigned_abs).filter(|word| word >> DIGIT_BITS == 0) {
                    digits[start].0[lane] = word;
                    continue;
                }
                let (mut words, mut window, mut held) = (x.words(), 0u128, 0);
                for digit in &mut digits[start..] {
                    if held < DIGIT_BITS {
                        (window, held) = (window | u128::from(words.next().unwrap_or(0)) << held, held + 64);
                    }
                    digit.0[lane] = window as u64 & ((1 << DIGIT_BITS) - 1);
                    (window, held) = (window >> DIGIT_BITS, held - DIGIT_BITS);
                }
            }
        }
        Self { digits, groups }
    }
}

impl ResidueTable {
    pub(crate) fn new(integers: &[&Integer]) -> Self {
        let parts = Vec::from_iter(integers.chunks(PART_LENGTH));
        Self(match integers.len() {
            ..PARALLEL_LENGTH => parts.into_iter().map(Part::new).collect(),
            _ => parallel_map(parts.len(), |i| Part::new(parts[i])),
        })
    }

    /// The residues modulo a prime above `2^48`, with zeros in the spare lanes.
    pub(crate) fn reduce(&self, field: &Zp) -> Vec<Pack> {
        assert!(field.modulus() > 1 << DIGIT_BITS, "the prime {} is too small", field.modulus());
        let longest = self.0.iter().flat_map(|part| &part.groups).map(|&(length, _)| length).max().unwrap_or(0);
        let powers = field.powers(1 << DIGIT_BITS, longest);
        let mut residues = Vec::with_capacity(self.0.iter().map(|part| part.groups.len()).sum());
        self.0.iter().for_each(|part| reduce(field, part, &powers, &mut residues));
        residues
    }
}

vectorized! {
    fn reduce(field as f, table: &Part, powers: &[u64], residues: &mut Vec<Pack>) {
        let mut start = 0;
        for &(length, signs) in &table.groups {
            let higher = table.digits[start + 1..start + length].iter().zip(&powers[1..]);
            let value = f.dot(table.digits[start], higher.map(|(&digit, &power)| (digit, Pack::splat(power))));
            let mut residue = f.neg(value);
            for lane in 0..WIDTH {
                residue.0[lane] = std::hint::select_unpredictable(signs >> lane & 1 == 1, residue.0[lane], value.0[lane]);
            }
            residues.push(residue);
            start += length;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::lanes::{flatten, for_each_kernel};
    use crate::arith::{Rng, prime};

    #[test]
    fn agrees_with_single_reductions() {
        for_each_kernel(|| {
            let mut rng = Rng::new(9);
            for count in (0..60).chain([PART_LENGTH + 2, PARALLEL_LENGTH + 2]) {
                let (field, bits) = (prime(count % 60), [48, 100, 700][count % 3]);
                let integers: Vec<Integer> = (0..count).map(|_| rng.edgy_integer(bits)).collect();
                let residues = ResidueTable::new(&Vec::from_iter(&integers)).reduce(&field);
                assert_eq!(flatten(&residues)[..count], Vec::from_iter(integers.iter().map(|x| field.reduce(x))));
            }
        });
    }
}
