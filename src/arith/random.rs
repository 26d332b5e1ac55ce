//! Pseudo-random numbers: SplitMix64 (Steele, Lea and Flood 2014).

/// A seeded generator, so that every run takes the same path.
#[derive(Clone, Debug)]
pub(crate) struct Rng(u64);

impl Rng {
    pub(crate) fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A word that no input can foresee, keyed by the operating system.
    pub(crate) fn fresh_word() -> u64 {
        std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0u8)
    }

    pub(crate) fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    /// A number in `0..bound`.
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(bound)) >> 64) as u64
    }
}

#[cfg(test)]
impl Rng {
    /// A number in `low..=high`.
    pub(crate) fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as u64) as i64
    }

    /// A number in `0..bound`, often at either end.
    pub(crate) fn edgy_below(&mut self, bound: u64) -> u64 {
        match self.below(6) {
            0 => self.below(bound.min(2)),
            1 => bound - 1 - self.below(bound.min(2)),
            _ => self.below(bound),
        }
    }

    /// An integer of about `bits` bits at most, often near 0 or a word limit.
    pub(crate) fn edgy_integer(&mut self, bits: u64) -> super::Integer {
        use super::Integer;
        let near = Integer::from(self.between(-1, 1));
        let magnitude = match self.below(5) {
            0 => near,
            1 => &Integer::ONE << [31, 32, 62, 63, 64, 127, 128][self.below(7) as usize].min(bits),
            2 => (&Integer::ONE << [63, 64, self.below(bits + 1)][self.below(3) as usize].min(bits)) + near,
            _ => {
                let bits = self.below(bits + 1);
                let words: Vec<u64> = (0..bits.div_ceil(64)).map(|_| self.word()).collect();
                &Integer::from_words(false, &words) >> (64 * words.len() as u64 - bits)
            }
        };
        if self.below(2) == 0 { magnitude } else { -magnitude }
    }
}
