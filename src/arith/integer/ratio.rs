//! What `num_rational::Ratio` asks of its integers.

use num_bigint::BigInt;
use num_traits::{Num, One, Signed, Zero};

use super::{Integer, Large, decimal, division};
use crate::context::Error;

impl Zero for Integer {
    fn zero() -> Self {
        Self::ZERO
    }
    fn is_zero(&self) -> bool {
        self.is_zero()
    }
}

impl One for Integer {
    fn one() -> Self {
        Self::ONE
    }
}

impl Num for Integer {
    type FromStrRadixErr = Error;
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Error> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text).as_bytes();
        if radix == 10 && digits.len() > decimal::PIECE_DIGITS && digits.iter().all(u8::is_ascii_digit) {
            let magnitude = decimal::value(digits);
            return Ok(if text.starts_with('-') { -magnitude } else { magnitude });
        }
        i64::from_str_radix(text, radix)
            .map(Self::from)
            .or_else(|_| BigInt::from_str_radix(text, radix).map(Self::from_big))
            .map_err(|_| Error::InvalidArgument(format!("`{text}` is not an integer")))
    }
}

impl Signed for Integer {
    fn abs(&self) -> Self {
        self.abs()
    }
    fn abs_sub(&self, other: &Self) -> Self {
        (self - other).max(Self::ZERO)
    }
    fn signum(&self) -> Self {
        (self.cmp(&Self::ZERO) as i64).into()
    }
    fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }
    fn is_negative(&self) -> bool {
        self.is_negative()
    }
}

impl num_integer::Integer for Integer {
    fn div_floor(&self, other: &Self) -> Self {
        self.div_mod_floor(other).0
    }
    fn mod_floor(&self, other: &Self) -> Self {
        self.div_mod_floor(other).1
    }
    fn div_mod_floor(&self, other: &Self) -> (Self, Self) {
        let (q, r) = self.div_rem(other);
        if !r.is_zero() && r.is_negative() != other.is_negative() { (q - Self::ONE, r + other) } else { (q, r) }
    }
    fn gcd(&self, other: &Self) -> Self {
        self.gcd(other)
    }
    fn lcm(&self, other: &Self) -> Self {
        self.lcm(other)
    }
    fn is_multiple_of(&self, other: &Self) -> bool {
        self.is_zero() || self.checked_div(other).is_some()
    }
    fn is_even(&self) -> bool {
        self.words().next().is_none_or(|word| word % 2 == 0)
    }
    fn is_odd(&self) -> bool {
        !self.is_even()
    }
    fn div_rem(&self, other: &Self) -> (Self, Self) {
        if let Large(a) = &self.0 {
            return division::long_div_rem(self, other).unwrap_or_else(|| {
                let (q, r) = a.div_rem(&other.big());
                (Self::from_big(q), Self::from_big(r))
            });
        }
        (self / other, self % other)
    }
}
