//! Modular arithmetic on eight residues at once.
//!
//! A loop is written once, inside [`vectorized!`], against the [`Lanes`] trait, and is compiled for each instruction
//! set. Residues have the same form, words in `0..p`, in every kernel.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
pub(crate) mod scalar;
pub(crate) mod slices;

/// The residues in a [`Pack`].
pub(crate) const WIDTH: usize = 8;
/// The products that a [`Lanes::Sum`] can hold.
pub(crate) const SUM_CAPACITY: usize = 2048;

/// Eight residues.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct Pack(pub(crate) [u64; WIDTH]);

impl Pack {
    pub(crate) const ZERO: Self = Self::splat(0);
    pub(crate) const ONE: Self = Self::splat(1);

    #[inline(always)]
    pub(crate) const fn splat(x: u64) -> Self {
        Self([x; WIDTH])
    }

    /// The lanes that hold 0.
    #[inline(always)]
    pub(crate) fn count_zeros(&self) -> usize {
        self.0.iter().filter(|&&x| x == 0).count()
    }
}

/// A pack in the form in which one kernel multiplies it. What is used in many sums is converted once.
#[derive(Clone, Copy)]
pub(crate) struct Factor(Pack);

impl Factor {
    /// The same in every kernel.
    pub(crate) const ZERO: Self = Self(Pack::ZERO);
}

/// The residues of the packs, one after another.
#[inline(always)]
pub(crate) fn flatten(packs: &[Pack]) -> &[u64] {
    // SAFETY: a pack is `repr(C)` and consists of `WIDTH` words without padding.
    unsafe { std::slice::from_raw_parts(packs.as_ptr().cast(), packs.len() * WIDTH) }
}

#[inline(always)]
pub(crate) fn flatten_mut(packs: &mut [Pack]) -> &mut [u64] {
    // SAFETY: as in `flatten`.
    unsafe { std::slice::from_raw_parts_mut(packs.as_mut_ptr().cast(), packs.len() * WIDTH) }
}

/// The operations of one instruction set, lane by lane. A generic helper over it must be `#[inline(always)]`, so
/// that it is compiled with the caller's instruction set.
pub(crate) trait Lanes: Copy {
    /// A sum of at most [`SUM_CAPACITY`] products that is not yet reduced.
    type Sum: Copy;
    /// So many sums fit in the registers, and hide the latency of a product. It divides 4.
    const CHAINS: usize;

    fn add(self, a: Pack, b: Pack) -> Pack;
    fn sub(self, a: Pack, b: Pack) -> Pack;
    /// `a * b + c`.
    fn mul_add(self, a: Pack, b: Pack, c: Pack) -> Pack;
    fn start_sum(self, first: Pack) -> Self::Sum;
    /// `sum + a * b`.
    fn accumulate_factors(self, sum: Self::Sum, a: Factor, b: Factor) -> Self::Sum;
    fn finish_sum(self, sum: Self::Sum) -> Pack;

    #[inline(always)]
    fn factor(self, a: Pack) -> Factor {
        Factor(a)
    }

    /// `sum + a * b`.
    #[inline(always)]
    fn accumulate(self, sum: Self::Sum, a: Pack, b: Pack) -> Self::Sum {
        self.accumulate_factors(sum, self.factor(a), self.factor(b))
    }

    #[inline(always)]
    fn mul(self, a: Pack, b: Pack) -> Pack {
        self.mul_add(a, b, Pack::ZERO)
    }

    #[inline(always)]
    fn neg(self, a: Pack) -> Pack {
        self.sub(Pack::ZERO, a)
    }

    #[inline(always)]
    fn pow(self, base: Pack, exponent: u64) -> Pack {
        let Some(top) = exponent.checked_ilog2() else { return Pack::ONE };
        let mut power = base;
        for bit in (0..top).rev() {
            power = self.mul(power, power);
            if exponent >> bit & 1 == 1 {
                power = self.mul(power, base);
            }
        }
        power
    }

    /// `first` plus the sum of the products, of any number.
    #[inline(always)]
    fn dot(self, first: Pack, mut products: impl ExactSizeIterator<Item = (Pack, Pack)>) -> Pack {
        let mut total = first;
        while products.len() > 0 {
            let mut sum = self.start_sum(total);
            for _ in 0..products.len().min(SUM_CAPACITY) {
                let Some((a, b)) = products.next() else { break };
                sum = self.accumulate(sum, a, b);
            }
            total = self.finish_sum(sum);
        }
        total
    }
}

/// Defines `fn name(field: &Zp, ...)`. In the body, the second name stands for the [`Lanes`] of the field's kernel:
///
/// `vectorized! { fn square(field as f, x: Pack) -> Pack { f.mul(x, x) } }`
macro_rules! vectorized {
    ($($(#[$meta:meta])* $vis:vis fn $name:ident($field:ident as $f:ident $(, $arg:ident: $ty:ty)* $(,)?) $(-> $ret:ty)? $body:block)*) => {$(
        $(#[$meta])*
        $vis fn $name($field: &$crate::arith::Zp $(, $arg: $ty)*) $(-> $ret)? {
            use $crate::arith::{Zp, lanes};
            #[cfg(target_arch = "x86_64")]
            {
                #[target_feature(enable = "avx512f,avx512ifma")]
                fn avx512($field: &Zp $(, $arg: $ty)*) $(-> $ret)? {
                    let $f = lanes::avx512::Avx512::new($field);
                    $body
                }
                #[target_feature(enable = "avx2,fma")]
                fn avx2($field: &Zp $(, $arg: $ty)*) $(-> $ret)? {
                    let $f = lanes::avx2::Avx2::new($field);
                    $body
                }
                match $field.kernel() {
                    // SAFETY: a field names only a kernel that the processor has.
                    $crate::context::Kernel::Avx512 => return unsafe { avx512($field $(, $arg)*) },
                    // SAFETY: as above.
                    $crate::context::Kernel::Avx2 => return unsafe { avx2($field $(, $arg)*) },
                    _ => {}
                }
            }
            #[inline(never)]
            fn scalar($field: &Zp $(, $arg: $ty)*) $(-> $ret)? {
                let $f = lanes::scalar::Scalar($field);
                $body
            }
            scalar($field $(, $arg)*)
        }
    )*};
}
pub(crate) use vectorized;

/// Runs a test under each kernel that the processor has.
#[cfg(test)]
pub(crate) fn for_each_kernel(mut test: impl FnMut()) {
    use crate::context::{Context, Kernel};
    for kernel in Kernel::ALL.iter().copied().skip(1).filter(|kernel| kernel.is_available()) {
        let mut context = Context::new();
        context.set_kernel(kernel).unwrap();
        let outcome = context.run(|| {
            test();
            Ok(())
        });
        assert_eq!(outcome, Ok(()), "under {kernel:?}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Rng, Zp, prime};

    vectorized! {
        fn operations(field as f, a: Pack, b: Pack, c: Pack, count: usize) -> [Pack; 5] {
            [f.add(a, b), f.sub(a, b), f.mul_add(a, b, c), f.pow(a, 11), f.dot(c, (0..count).map(|_| (a, b)))]
        }
    }

    #[test]
    fn every_kernel_agrees_with_word_arithmetic() {
        for_each_kernel(|| {
            let mut rng = Rng::new(5);
            for round in 0..4000 {
                let bits = rng.between(2, 63);
                let field =
                    if round % 2 == 0 { prime(round % 7) } else { Zp::new(2 + rng.edgy_below((1 << bits) - 2)) };
                let [a, b, c] = [(); 3].map(|()| Pack([(); WIDTH].map(|()| rng.edgy_below(field.modulus()))));
                let count = if round % 64 < 2 { 5000 } else { round % 40 };
                let got = operations(&field, a, b, c, count);
                for lane in 0..WIDTH {
                    let (a, b, c) = (a.0[lane], b.0[lane], c.0[lane]);
                    let dot = field.mul_add(field.mul(a, b), field.reduce_i64(count as i64), c);
                    let wanted = [field.add(a, b), field.sub(a, b), field.mul_add(a, b, c), field.pow(a, 11), dot];
                    assert_eq!(got.map(|pack| pack.0[lane]), wanted, "{a} {b} {c} modulo {}", field.modulus());
                }
            }
        });
    }
}
