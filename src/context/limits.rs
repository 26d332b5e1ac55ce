//! Bounds on the size of inputs and results, and on the time and memory of a call.

use super::{Error, Result};

/// A bound that turns a hopeless request into an error before it uses up the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The depth of an expression.
    Nesting,
    /// The exponent of a variable in a sparse polynomial.
    Exponent,
    /// The degree of a polynomial that is held densely, and the length of a product that is written out.
    Degree,
    /// The terms of a polynomial, and the nodes of an expression.
    Terms,
    /// The bits of one integer.
    IntegerBits,
    /// The predicted bytes of one result or table.
    ResultBytes,
    /// The terms of a sum that is added up one by one.
    RangeLength,
    /// The bytes of a text that is read.
    InputBytes,
    /// The entries of a matrix.
    MatrixEntries,
    /// The coefficients of a series.
    SeriesLength,
    /// The milliseconds of one call on the wall clock; 0 means no limit.
    TimeMs,
    /// The bytes by which the resident memory of the process grows during one call; 0 means half of the machine's.
    MemoryBytes,
}

/// Name, default and largest value, in the order of [`Limit::ALL`].
const TABLE: [(&str, u64, u64); Limit::ALL.len()] = [
    ("nesting", 2_000, u64::MAX),
    ("exponent", i32::MAX as u64, i32::MAX as u64),
    ("degree", 10_000_000, i32::MAX as u64),
    ("terms", 50_000_000, u32::MAX as u64),
    ("integer_bits", 1 << 26, u32::MAX as u64),
    ("result_bytes", 2 << 30, u64::MAX),
    ("range_length", 1_000_000, u32::MAX as u64),
    ("input_bytes", 256 << 20, u64::MAX),
    ("matrix_entries", 25_000_000, u32::MAX as u64),
    ("series_length", 1_000_000, i32::MAX as u64),
    ("time_ms", 0, u64::MAX),
    ("memory_bytes", 0, u64::MAX),
];

impl Limit {
    /// Every limit.
    pub const ALL: &[Self] = &[
        Self::Nesting,
        Self::Exponent,
        Self::Degree,
        Self::Terms,
        Self::IntegerBits,
        Self::ResultBytes,
        Self::RangeLength,
        Self::InputBytes,
        Self::MatrixEntries,
        Self::SeriesLength,
        Self::TimeMs,
        Self::MemoryBytes,
    ];

    /// The name that messages and options use.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].0
    }

    /// The limit with this name.
    pub fn from_name(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|limit| limit.name() == name).ok_or_else(|| {
            Error::InvalidArgument(format!(
                "no limit is called `{name}`; there are {}",
                TABLE.map(|row| row.0).join(", ")
            ))
        })
    }
}

pub(super) struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(TABLE.map(|row| row.1))
    }
}

impl Limits {
    pub(super) fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    pub(super) fn set(&mut self, limit: Limit, value: u64) -> Result<()> {
        let (name, _, most) = TABLE[limit as usize];
        if value > most {
            return Err(Error::InvalidArgument(format!("the limit `{name}` cannot exceed {most}")));
        }
        self.0[limit as usize] = value;
        Ok(())
    }
}
