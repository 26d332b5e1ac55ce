//! The choice of instruction set for arithmetic modulo a prime.

use super::{Error, Result};

/// An implementation of the modular arithmetic. All give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// The fastest one that the processor has.
    #[default]
    Auto,
    /// Portable 64-bit arithmetic.
    Scalar,
    /// AVX2 with fused multiply-add.
    Avx2,
    /// AVX-512 with 52-bit integer multiply-add.
    Avx512,
}

impl Kernel {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Auto, Self::Scalar, Self::Avx2, Self::Avx512];

    /// The name that options use.
    pub fn name(self) -> &'static str {
        ["auto", "scalar", "avx2", "avx512"][self as usize]
    }

    /// The kernel with this name.
    pub fn from_name(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|kernel| kernel.name() == name).ok_or_else(|| {
            Error::InvalidArgument(format!(
                "no kernel is called `{name}`; there are {}",
                Self::ALL.iter().map(|own| own.name()).collect::<Vec<_>>().join(", ")
            ))
        })
    }

    /// Whether this processor can run it.
    pub fn is_available(self) -> bool {
        match self {
            Self::Auto | Self::Scalar => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma"),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }

    /// This kernel, or for `Auto` the fastest available one.
    pub(super) fn resolve(self) -> Self {
        match self {
            Self::Auto => [Self::Avx512, Self::Avx2].into_iter().find(|k| k.is_available()).unwrap_or(Self::Scalar),
            forced => forced,
        }
    }
}
