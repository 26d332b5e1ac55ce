//! p-adic expansions of rationals, and Hensel codes: such expansions cut to a precision (Krishnamurthy, Rao and
//! Subramanian, Finite segment p-adic number systems with applications to exact computation, 1975).

use num_integer::Integer as _;

use crate::arith::{Integer, Rational, Zp, farey};
use crate::context::{Context, Error, Limit, Result, check_limit, checkpoint};

/// The power of `p` in an integer that is not zero, and what is left.
fn split_power(mut value: Integer, p: u64) -> (i64, Integer) {
    (value.remove(&p.into()), value)
}

/// The valuation, and the numerator and denominator of the unit part; `None` for zero.
fn split_rational(value: &Rational, p: u64) -> Option<(i64, Integer, Integer)> {
    let (above, numerator) = split_power(Some(value.numer().clone()).filter(|x| !x.is_zero())?, p);
    let (below, denominator) = split_power(value.denom().clone(), p);
    Some((above - below, numerator, denominator))
}

fn signed_power(p: u64, exponent: i64) -> Rational {
    let power = Rational::from(Integer::from(p).pow(exponent.unsigned_abs()));
    if exponent < 0 { power.recip() } else { power }
}

/// The whole p-adic expansion of a rational: `p^valuation` times the digits, of which the last repeat for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PadicExpansion {
    /// The power of the prime in the number; `None` for zero.
    pub valuation: Option<i64>,
    /// `p^-valuation`, and 0 for zero.
    pub norm: Rational,
    /// The fewest digits before the period, the lowest first.
    pub prefix: Vec<u64>,
    /// The shortest period.
    pub period: Vec<u64>,
}

impl PadicExpansion {
    /// The expansion for a prime below `2^63`. Its digits count towards [`Limit::RangeLength`].
    pub fn new(context: &Context, value: &Rational, prime: u64) -> Result<Self> {
        context.run(|| {
            let field = Zp::prime_field(prime)?;
            let Some((valuation, mut rest, denominator)) = split_rational(value, prime) else {
                return Ok(Self { valuation: None, norm: value.clone(), prefix: Vec::new(), period: vec![0] });
            };
            let inverse = field.inv(field.reduce(&denominator)).ok_or_else(Error::division_by_zero)?;
            // The purely periodic expansions are those of the numbers from -1 to 0.
            let (mut digits, mut start) = (Vec::new(), None);
            loop {
                match &start {
                    Some((length, first)) if *first == rest => {
                        let (period, norm) = (digits.split_off(*length), signed_power(prime, -valuation));
                        return Ok(Self { valuation: Some(valuation), norm, prefix: digits, period });
                    }
                    None if rest <= Integer::ZERO && -&rest <= denominator => {
                        start = Some((digits.len(), rest.clone()))
                    }
                    _ => {}
                }
                checkpoint();
                let digit = field.mul(field.reduce(&rest), inverse);
                rest = (rest - &denominator * Integer::from(digit)) / Integer::from(prime);
                digits.push(digit);
                check_limit(Limit::RangeLength, digits.len() as u64)?;
            }
        })
    }
}

/// The p-adic numbers `mantissa * p^exponent + O(p^(exponent + precision))`.
///
/// The mantissa is below `p^precision` and is no multiple of `p`, unless no digit is known: then both it and the
/// precision are 0. A sum whose lowest digits cancel has fewer digits than its terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HenselCode {
    prime: u64,
    mantissa: Integer,
    exponent: i64,
    precision: u64,
}

impl HenselCode {
    /// The first digits of a rational, for a prime below `2^63`. Zero has the code `O(p^digits)`.
    pub fn new(context: &Context, value: &Rational, prime: u64, digits: u64) -> Result<Self> {
        context.run(|| {
            Zp::prime_field(prime)?;
            if digits == 0 {
                return Err(Error::InvalidArgument("a Hensel code needs at least one digit".into()));
            }
            let (exponent, numerator, denominator) = split_rational(value, prime).unwrap_or((0, 0.into(), 1.into()));
            let mantissa = numerator * farey::inverse(&denominator, &Integer::from(prime).pow(digits));
            Self::normal(prime, mantissa, exponent.into(), digits)
        })
    }

    fn normal(prime: u64, mantissa: Integer, exponent: i128, digits: u64) -> Result<Self> {
        let mantissa = mantissa.mod_floor(&Integer::from(prime).pow(digits));
        let (lost, mantissa) =
            if mantissa.is_zero() { (digits as i64, mantissa) } else { split_power(mantissa, prime) };
        let exponent = exponent + i128::from(lost);
        check_limit(Limit::Exponent, exponent.unsigned_abs() as u64)?;
        Ok(Self { prime, mantissa, exponent: exponent as i64, precision: digits - lost as u64 })
    }

    /// The prime.
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// The known digits as one integer.
    pub fn mantissa(&self) -> &Integer {
        &self.mantissa
    }

    /// The valuation, or a lower bound for it if no digit is known.
    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    /// The number of known digits.
    pub fn precision(&self) -> u64 {
        self.precision
    }

    /// The known digits, the lowest first.
    pub fn digits(&self, context: &Context) -> Result<Vec<u64>> {
        let (p, mut rest) = (Integer::from(self.prime), self.mantissa.clone());
        let next = |_| {
            checkpoint();
            let digit;
            (rest, digit) = rest.div_rem(&p);
            digit.words().next().unwrap_or(0)
        };
        context.run(|| Ok((0..self.precision).map(next).collect()))
    }

    /// `p^exponent` times the one fraction with this mantissa whose numerator and denominator are at most
    /// `sqrt((p^precision - 1) / 2)`, if there is one. A code without digits has none.
    pub fn to_rational(&self, context: &Context) -> Result<Option<Rational>> {
        context.run(|| {
            let modulus = Integer::from(self.prime).pow(self.precision);
            let order = (&(&modulus - Integer::ONE) >> 1).root(2);
            let (numerator, denominator) = farey::fraction(&self.mantissa, &modulus, &order);
            let found = denominator <= order && numerator.gcd(&denominator).is_one();
            Ok(found.then(|| Rational::new(numerator, denominator) * signed_power(self.prime, self.exponent)))
        })
    }

    fn combine(&self, context: &Context, other: &Self, work: impl FnOnce() -> Result<Self>) -> Result<Self> {
        if self.prime != other.prime {
            return Err(Error::InvalidArgument(format!(
                "the codes have the primes {} and {}",
                self.prime, other.prime
            )));
        }
        context.run(work)
    }

    fn add_multiple(&self, context: &Context, other: &Self, sign: i32) -> Result<Self> {
        self.combine(context, other, || {
            let exponent = self.exponent.min(other.exponent);
            let shift = |code: &Self| code.exponent.abs_diff(exponent);
            let digits = (shift(self) + self.precision).min(shift(other) + other.precision);
            let aligned = |code: &Self| &code.mantissa * Integer::from(self.prime).pow(shift(code).min(digits));
            Self::normal(self.prime, aligned(self) + aligned(other) * Integer::from(sign), exponent.into(), digits)
        })
    }

    /// The sum.
    pub fn add(&self, context: &Context, other: &Self) -> Result<Self> {
        self.add_multiple(context, other, 1)
    }

    /// The difference.
    pub fn sub(&self, context: &Context, other: &Self) -> Result<Self> {
        self.add_multiple(context, other, -1)
    }

    /// The product.
    pub fn mul(&self, context: &Context, other: &Self) -> Result<Self> {
        self.combine(context, other, || {
            let exponent = i128::from(self.exponent) + i128::from(other.exponent);
            Self::normal(self.prime, &self.mantissa * &other.mantissa, exponent, self.precision.min(other.precision))
        })
    }

    /// The quotient; undefined if no digit of the divisor is known.
    pub fn div(&self, context: &Context, divisor: &Self) -> Result<Self> {
        self.combine(context, divisor, || {
            if divisor.precision == 0 {
                return Err(Error::Undefined("division by a Hensel code that may be zero".into()));
            }
            let mantissa = farey::inverse(&divisor.mantissa, &Integer::from(self.prime).pow(divisor.precision));
            self.mul(context, &Self { mantissa, exponent: -divisor.exponent, ..*divisor })
        })
    }
}
