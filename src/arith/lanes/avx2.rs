//! The AVX2 kernel, for moduli below `2^50`. A fused multiply-add gives the exact error of a floating-point product:
//! van der Hoeven, Lecerf and Quintin, Modular SIMD arithmetic in Mathemagix (2016).

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Lanes, Pack};
use crate::arith::Zp;

/// A value exists only where the processor has the instructions, which makes its methods safe.
#[derive(Clone, Copy)]
pub(crate) struct Avx2 {
    p: __m256i,
    p_float: __m256d,
    reciprocal: __m256d,
}

/// Adding this to an integer of at most 51 bits and either sign moves it to the low bits of the mantissa.
const MAGIC: f64 = (3u64 << 51) as f64;

#[inline(always)]
fn halves(x: Pack) -> [__m256i; 2] {
    // SAFETY: both types are 64 bytes without invalid values.
    unsafe { transmute(x) }
}

#[inline(always)]
fn pack(x: [__m256i; 2]) -> Pack {
    // SAFETY: both types are 64 bytes without invalid values.
    unsafe { transmute(x) }
}

impl Avx2 {
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    pub(crate) fn new(field: &Zp) -> Self {
        let p = field.modulus();
        Self {
            p: _mm256_set1_epi64x(p as i64),
            p_float: _mm256_set1_pd(p as f64),
            reciprocal: _mm256_set1_pd(1.0 / p as f64),
        }
    }

    /// `x + p` if `x` is negative, else `x`.
    #[inline(always)]
    fn lift(self, x: __m256i) -> __m256i {
        // SAFETY: `self` shows that the instructions exist.
        unsafe { _mm256_add_epi64(x, _mm256_and_si256(self.p, _mm256_cmpgt_epi64(_mm256_setzero_si256(), x))) }
    }

    #[inline(always)]
    fn product(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` shows that the instructions exist.
        unsafe {
            let magic = _mm256_set1_pd(MAGIC);
            let magic_bits = _mm256_castpd_si256(magic);
            let a = _mm256_sub_pd(_mm256_castsi256_pd(_mm256_or_si256(a, magic_bits)), magic);
            let b = _mm256_sub_pd(_mm256_castsi256_pd(_mm256_or_si256(b, magic_bits)), magic);
            let high = _mm256_mul_pd(a, b);
            let q = _mm256_sub_pd(_mm256_fmadd_pd(high, self.reciprocal, magic), magic);
            // The quotient is within 3/4 of the true one, so the remainder lies strictly between -p and p.
            let r = _mm256_add_pd(_mm256_fnmadd_pd(q, self.p_float, high), _mm256_fmsub_pd(a, b, high));
            self.lift(_mm256_sub_epi64(_mm256_castpd_si256(_mm256_add_pd(r, magic)), magic_bits))
        }
    }
}

impl Lanes for Avx2 {
    type Sum = Pack;

    #[inline(always)]
    fn add(self, a: Pack, b: Pack) -> Pack {
        let [b0, b1] = halves(b);
        // SAFETY: `self` shows that the instructions exist.
        self.sub(a, pack(unsafe { [_mm256_sub_epi64(self.p, b0), _mm256_sub_epi64(self.p, b1)] }))
    }

    #[inline(always)]
    fn sub(self, a: Pack, b: Pack) -> Pack {
        let ([a0, a1], [b0, b1]) = (halves(a), halves(b));
        // SAFETY: `self` shows that the instructions exist.
        pack(unsafe { [self.lift(_mm256_sub_epi64(a0, b0)), self.lift(_mm256_sub_epi64(a1, b1))] })
    }

    #[inline(always)]
    fn mul(self, a: Pack, b: Pack) -> Pack {
        let ([a0, a1], [b0, b1]) = (halves(a), halves(b));
        pack([self.product(a0, b0), self.product(a1, b1)])
    }

    #[inline(always)]
    fn mul_add(self, a: Pack, b: Pack, c: Pack) -> Pack {
        self.add(c, self.mul(a, b))
    }

    #[inline(always)]
    fn start_sum(self, first: Pack) -> Pack {
        first
    }

    #[inline(always)]
    fn accumulate(self, sum: Pack, a: Pack, b: Pack) -> Pack {
        self.mul_add(a, b, sum)
    }

    #[inline(always)]
    fn finish_sum(self, sum: Pack) -> Pack {
        sum
    }
}
