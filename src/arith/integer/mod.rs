//! Integers of any size. Only this module knows the big-number crate.

mod decimal;
mod division;
mod operators;
mod ratio;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use num_bigint::{BigInt, Sign, U64Digits};
use num_integer::Roots;
use num_traits::{Num, Signed, ToPrimitive};

use super::lehmer;
use crate::context::{Error, Limit, checkpoint, enforce_limit, paced};

/// A result of this many bits costs far more than a checkpoint, so it is one. A loop over long integers therefore needs
/// none of its own.
const CHECKPOINT_BITS: u64 = 1 << 13;

#[inline]
fn checkpoint_at(bits: u64) {
    if bits >= CHECKPOINT_BITS {
        checkpoint();
    }
}

/// An integer. One that fits two machine words needs no allocation. `/` and `%` truncate towards zero.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(Repr);

/// A value is held in the first form that it fits, so that equality is structural.
#[derive(Eq)]
enum Repr {
    Small(i64),
    /// The low and the high half of an `i128`, whose own alignment would make every integer larger.
    Double(u64, i64),
    Large(BigInt),
}
use Repr::{Double, Large, Small};

// The large form is cloned and compared out of line. Inlined in a loop, its tests are hoisted above that of the form, and
// valgrind sees jumps that depend on the unused words of a small integer.
impl Clone for Repr {
    #[inline]
    fn clone(&self) -> Self {
        #[inline(never)]
        fn large(x: &BigInt) -> Repr {
            checkpoint_at(x.bits());
            Large(x.clone())
        }
        match self {
            Small(x) => Small(*x),
            Double(low, high) => Double(*low, *high),
            Large(x) => large(x),
        }
    }
}

impl PartialEq for Repr {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        #[inline(never)]
        fn long(a: &Repr, b: &Repr) -> bool {
            match (a, b) {
                (Double(a, c), Double(b, d)) => (a, c) == (b, d),
                (Large(a), Large(b)) => a == b,
                _ => false,
            }
        }
        if let (Small(a), Small(b)) = (self, other) { a == b } else { long(self, other) }
    }
}

impl Hash for Repr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Small(x) => x.hash(state),
            Double(low, high) => (low, high).hash(state),
            Large(x) => x.hash(state),
        }
    }
}

/// An integer as the slower paths see it.
enum View<'a> {
    Wide(i128),
    Big(&'a BigInt),
}
use View::{Big, Wide};

impl Integer {
    /// Zero.
    pub const ZERO: Self = Self(Small(0));
    /// One.
    pub const ONE: Self = Self(Small(1));

    fn from_big(value: BigInt) -> Self {
        let bits = value.bits();
        checkpoint_at(bits);
        if bits > 128 { Self(Large(value)) } else { value.to_i128().map_or(Self(Large(value)), Self::from) }
    }

    #[inline]
    fn view(&self) -> View<'_> {
        match &self.0 {
            Small(x) => Wide((*x).into()),
            Double(low, high) => Wide(i128::from(*high) << 64 | i128::from(*low)),
            Large(x) => Big(x),
        }
    }

    fn big(&self) -> Cow<'_, BigInt> {
        match self.view() {
            Wide(x) => Cow::Owned(x.into()),
            Big(x) => Cow::Borrowed(x),
        }
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Small(x) = self.0 { Some(x) } else { None }
    }

    /// The value, if it fits.
    #[inline]
    pub(crate) fn to_i128(&self) -> Option<i128> {
        if let Wide(x) = self.view() { Some(x) } else { None }
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    /// Whether this is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(x) | Double(_, x) => *x < 0,
            Large(x) => x.is_negative(),
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The bits of the absolute value; 0 for 0.
    #[inline]
    pub fn bits(&self) -> u64 {
        match self.view() {
            Wide(x) => (128 - x.unsigned_abs().leading_zeros()).into(),
            Big(x) => x.bits(),
        }
    }

    /// The binary logarithm of the absolute value, for estimates of size; minus infinity for 0.
    pub(crate) fn log2(&self) -> f64 {
        let dropped = self.bits().saturating_sub(62);
        ((self >> dropped).to_i64().unwrap_or(i64::MAX) as f64).abs().log2() + dropped as f64
    }

    /// The integer with this sign and these bytes of the absolute value, least significant first.
    pub fn from_bytes(negative: bool, magnitude: &[u8]) -> Self {
        Self::from_big(BigInt::from_bytes_le(if negative { Sign::Minus } else { Sign::Plus }, magnitude))
    }

    /// The bytes of the absolute value, least significant first.
    pub fn magnitude_bytes(&self) -> Vec<u8> {
        self.big().magnitude().to_bytes_le()
    }

    /// The integer with this sign and these words of the absolute value, least significant first.
    pub(crate) fn from_words(negative: bool, magnitude: &[u64]) -> Self {
        let used = magnitude.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1);
        const STACK_WORDS: usize = 32;
        let value = match magnitude[..used] {
            [] => Self::ZERO,
            [word] => word.into(),
            [low, high] => (u128::from(high) << 64 | u128::from(low)).into(),
            ref words => {
                checkpoint_at(64 * used as u64);
                // The big-number crate takes only half words.
                let (mut stack, mut heap) = ([[0; 2]; STACK_WORDS], Vec::new());
                let halves = stack.get_mut(..used).unwrap_or_else(|| {
                    heap.resize(used, [0; 2]);
                    &mut heap
                });
                halves.iter_mut().zip(words).for_each(|(pair, &word)| *pair = [word as u32, (word >> 32) as u32]);
                let sign = if negative { Sign::Minus } else { Sign::Plus };
                return Self(Large(BigInt::from_slice(sign, halves.as_flattened())));
            }
        };
        if negative { -value } else { value }
    }

    /// The words of the absolute value, least significant first; one word for 0.
    #[inline]
    pub(crate) fn words(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + '_ {
        match self.view() {
            Wide(x) => {
                let words = [x.unsigned_abs() as u64, (x.unsigned_abs() >> 64) as u64];
                Words::Short(words.into_iter().take(1 + usize::from(words[1] != 0)))
            }
            Big(x) => Words::Long(x.iter_u64_digits()),
        }
    }

    /// The non-negative greatest common divisor.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let word_gcd = |a: i64, b: i64| Self::from(num_integer::gcd(a.unsigned_abs(), b.unsigned_abs()));
        match (&self.0, &other.0) {
            (Small(1), _) | (_, Small(1)) => Self::ONE,
            (Small(a), Small(b)) => word_gcd(*a, *b),
            (Small(0), _) => other.abs(),
            (_, Small(0)) => self.abs(),
            (Small(_), _) | (Double(..), Large(_)) => {
                checkpoint_at(other.bits());
                self.gcd(&(other % self))
            }
            (_, Small(_)) | (Large(_), Double(..)) => other.gcd(self),
            _ => match (self.view(), other.view()) {
                (Wide(a), Wide(b)) => num_integer::gcd(a.unsigned_abs(), b.unsigned_abs()).into(),
                _ => lehmer::gcd(self, other),
            },
        }
    }

    /// The non-negative least common multiple.
    pub(crate) fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() { Self::ZERO } else { (self / &self.gcd(other) * other).abs() }
    }

    /// The quotient, if the division is exact.
    pub(crate) fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_one() {
            return Some(self.clone());
        }
        let (quotient, remainder) = (!divisor.is_zero()).then(|| num_integer::Integer::div_rem(self, divisor))?;
        remainder.is_zero().then_some(quotient)
    }

    /// Divides a non-zero integer by a base above 1 as often as that goes, and returns how often.
    pub(crate) fn remove(&mut self, base: &Self) -> i64 {
        let mut count = 0;
        while let Some(quotient) = self.checked_div(base) {
            checkpoint();
            (*self, count) = (quotient, count + 1);
        }
        count
    }

    /// The power, within [`Limit::IntegerBits`].
    pub(crate) fn pow(&self, exponent: u64) -> Self {
        match self.0 {
            _ if exponent == 0 => return Self::ONE,
            Small(x @ -1..=1) => return Self(Small(if exponent.is_multiple_of(2) { x * x } else { x })),
            _ => enforce_limit(Limit::IntegerBits, (self.bits() - 1).saturating_mul(exponent)),
        }
        let small = self.to_i64().and_then(|x| x.checked_pow(exponent as u32));
        small.map(Self::from).unwrap_or_else(|| {
            (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
                let square = &power * &power;
                if exponent >> bit & 1 == 1 { square * self } else { square }
            })
        })
    }

    /// The `n`-th root of a non-negative integer, rounded down.
    pub(crate) fn root(&self, n: u32) -> Self {
        match self.view() {
            Wide(x) => x.nth_root(n).into(),
            Big(x) if x.bits() <= CHECKPOINT_BITS => Self::from_big(x.nth_root(n)),
            Big(_) => division::root(self, n),
        }
    }

    /// `self += a * b`.
    #[inline]
    pub(crate) fn add_mul(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    /// The product of the factors, by a balanced tree.
    pub(crate) fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut level: Vec<Self> = paced(factors.into_iter()).collect();
        while level.len() > 1 {
            let pairs = paced(level.chunks(2));
            level = pairs.map(|pair| pair.get(1).map_or_else(|| pair[0].clone(), |b| &pair[0] * b)).collect();
        }
        level.pop().unwrap_or(Self::ONE)
    }

    /// `n!`, within [`Limit::IntegerBits`].
    pub(crate) fn factorial(n: u64) -> Self {
        enforce_limit(Limit::IntegerBits, n.saturating_mul(n.max(1).ilog2().saturating_sub(1).into()));
        Self::product((2..=n).map(Self::from))
    }
}

enum Words<'a> {
    Short(std::iter::Take<std::array::IntoIter<u64, 2>>),
    Long(U64Digits<'a>),
}

impl Iterator for Words<'_> {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        match self {
            Self::Short(words) => words.next(),
            Self::Long(words) => words.next(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Self::Short(words) => words.size_hint(),
            Self::Long(words) => words.size_hint(),
        }
    }
}

impl DoubleEndedIterator for Words<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<u64> {
        match self {
            Self::Short(words) => words.next_back(),
            Self::Long(words) => words.next_back(),
        }
    }
}

impl ExactSizeIterator for Words<'_> {}

impl From<i128> for Integer {
    #[inline]
    fn from(x: i128) -> Self {
        Self(i64::try_from(x).map_or(Double(x as u64, (x >> 64) as i64), Small))
    }
}

macro_rules! from_primitive {
    ($($t:ty),*) => {$(
        impl From<$t> for Integer {
            #[inline]
            fn from(x: $t) -> Self {
                TryInto::<i128>::try_into(x).map_or_else(|_| Self(Large(x.into())), Self::from)
            }
        }
    )*};
}
from_primitive!(i32, i64, u32, u64, u128, usize);

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        #[inline(never)]
        fn long(a: &Integer, b: &Integer) -> Ordering {
            match (a.view(), b.view()) {
                (Wide(a), Wide(b)) => a.cmp(&b),
                (Big(a), Big(b)) => a.cmp(b),
                (Big(a), _) => a.sign().cmp(&Sign::NoSign),
                (_, Big(b)) => Sign::NoSign.cmp(&b.sign()),
            }
        }
        if let (Small(a), Small(b)) = (&self.0, &other.0) { a.cmp(b) } else { long(self, other) }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Integer {
    fn default() -> Self {
        Self::ZERO
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.view() {
            Wide(x) => fmt::Display::fmt(&x, f),
            Big(x) if x.bits() <= division::LONG_BITS => fmt::Display::fmt(x, f),
            Big(x) => f.pad_integral(x.is_positive(), "", &decimal::digits(self)),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::str::FromStr for Integer {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_str_radix(text, 10)
    }
}

#[cfg(test)]
mod tests {
    use num_integer::Integer as _;

    use super::operators::TRANSFORM_BITS;
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn word_paths_agree_with_big_numbers() {
        let mut rng = Rng::new(1);
        for _ in 0..20_000 {
            let (a, b) = (rng.edgy_integer(400), rng.edgy_integer(400));
            let (x, y) = (a.big().into_owned(), b.big().into_owned());
            assert_eq!(&a + &b, Integer::from_big(&x + &y));
            assert_eq!(a.clone() - &b, Integer::from_big(&x - &y));
            assert_eq!(&a * &b, Integer::from_big(&x * &y));
            assert_eq!(-&a, Integer::from_big(-&x));
            assert_eq!(a.cmp(&b), x.cmp(&y));
            let shift = rng.edgy_below(130);
            assert_eq!((&a << shift, &a >> shift), (Integer::from_big(&x << shift), Integer::from_big(&x >> shift)));
            assert_eq!((a.bits(), a.is_negative(), a.pow(3)), (x.bits(), x.is_negative(), Integer::from_big(x.pow(3))));
            assert_eq!(a.gcd(&b), Integer::from_big(x.gcd(&y)));
            assert_eq!((&a * &b).gcd(&(&a * &a)), Integer::from_big((&x * &y).gcd(&(&x * &x))));
            assert_eq!(Integer::from_words(a.is_negative(), &a.words().collect::<Vec<_>>()), a);
            assert_eq!(Integer::from_bytes(a.is_negative(), &a.magnitude_bytes()), a);
            assert_eq!(a.to_string().parse(), Ok(a.clone()));
            if !b.is_zero() {
                assert_eq!(a.div_floor(&b), Integer::from_big(x.div_floor(&y)));
                assert_eq!(&a % &b, Integer::from_big(&x % &y));
            }
        }
    }

    #[test]
    fn long_quotients_roots_and_digits_agree_with_big_numbers() {
        let mut rng = Rng::new(8);
        for _ in 0..12 {
            let mut long = |bits| {
                let length = 200 + rng.below(bits);
                (&(rng.edgy_integer(bits).abs() + Integer::ONE) << length) - rng.edgy_integer(length - 2)
            };
            let (b, q) = (long(division::LONG_BITS), long(division::LONG_BITS));
            for a in [&b * &q, &b * &q - Integer::ONE, -(&b * &q) - &b + Integer::ONE] {
                let (quotient, remainder) = a.big().div_rem(&b.big());
                assert_eq!((&a / &b, &a % &b), (Integer::from_big(quotient), Integer::from_big(remainder)));
                assert_eq!(a.to_string(), a.big().to_string());
                assert_eq!(a.to_string().parse(), Ok(a));
            }
        }
        for n in [1, 2, 3, 7, 100, 5000] {
            let base = (&Integer::ONE << (40_000 / u64::from(n))) + rng.edgy_integer(7).abs();
            let power = base.pow(n.into());
            assert_eq!((power.root(n), (power - Integer::ONE).root(n)), (base.clone(), base - Integer::ONE));
        }
        let (ten, wide) = (Integer::from(10).pow(50_000), (&Integer::ONE << (1 << 22)) - Integer::ONE);
        assert_eq!((ten.to_string(), (&ten - Integer::ONE).to_string()), (ten.big().to_string(), "9".repeat(50_000)));
        let short = Integer::from(-3).pow(10_001);
        assert!(&wide * &short == (&short << (1 << 22)) - &short && -&wide * &short / &short == -wide);
    }

    #[test]
    fn transform_products_agree_with_big_numbers() {
        let mut rng = Rng::new(7);
        for _ in 0..30 {
            let [a, b] =
                [(); 2].map(|()| (&rng.edgy_integer(30_000) << TRANSFORM_BITS) - rng.edgy_integer(TRANSFORM_BITS));
            assert_eq!(&a * &b, Integer::from_big(&*a.big() * &*b.big()));
            assert_eq!(&a * &a, Integer::from_big(a.big().pow(2)));
        }
    }
}
