use super::fields::rational_poly;
use super::*;
use crate::arith::Rational;
use crate::context::{Context, Error};
use crate::poly::dense::miller;
use crate::poly::{PowMethod, Rationals, Ring};

fn check_powers<R: Ring>(ring: &R, f: &Poly<R::Element>, exponent: u64, length: usize) {
    let wanted = (0..exponent).fold(Poly::one(ring), |power, _| power.mul(f, ring));
    let is_unit = ring.inv(&f.coefficient(0, ring)).is_some();
    for &method in PowMethod::ALL {
        assert_eq!(f.pow_with(exponent, method, ring), wanted, "{method:?}");
        assert_eq!(f.pow_truncated(exponent as i64, length, method, ring), Ok(wanted.truncate(length, ring)));
        match f.pow_truncated(-(exponent as i64), length, method, ring) {
            Ok(inverse) => {
                assert_eq!(inverse.mul_truncated(&wanted, length, ring), Poly::one(ring).truncate(length, ring))
            }
            Err(_) => assert!(!is_unit),
        }
        let dividend = f.add(&Poly::monomial(2, ring), ring).pow(exponent + 2, ring);
        assert_eq!(dividend.div_rem_by_power(f, exponent, method, ring).ok(), dividend.div_rem(&wanted, ring));
    }
    if is_unit && length > 0 && ring.characteristic() == 0 {
        assert_eq!(miller::power(ring, f, exponent as i64, length), Some(wanted.truncate(length, ring)));
    }
}

#[test]
fn dense_powers_agree_with_repeated_products() {
    let mut rng = Rng::new(60);
    for round in 0..90 {
        let (exponent, length, size) = (rng.edgy_below(9), rng.edgy_below(20) as usize, rng.edgy_below(6));
        let f = integer_poly(&mut rng, size, [1, 5, 70][round % 3]).inflate(1 + round % 4 / 3, &Integers);
        check_powers(&Integers, &f, exponent, length);
        fields().iter().for_each(|field| check_powers(field, &f.reduce(field), exponent, length));
        check_powers(&Rationals, &rational_poly(&mut rng, 3, 4), exponent, length);
    }
}

/// Caruso's Corollary 5.7.1: the inverse series is a sum over the compositions of the index.
#[test]
fn inverse_series_are_sums_over_compositions() {
    let f = from_words(&[1, -3, 0, 7, 2]);
    let inverse = f.pow_truncated(-1, 11, PowMethod::Recurrence, &Integers).unwrap();
    for index in 1..11 {
        let composition = |cuts: usize| {
            let ends: Vec<usize> = (0..=index).filter(|&i| i == 0 || i == index || cuts >> (i - 1) & 1 == 1).collect();
            Integer::product(ends.windows(2).map(|part| -f.coefficient(part[1] - part[0], &Integers)))
        };
        let sum = (0..1 << (index - 1)).map(composition).fold(Integer::ZERO, |sum, term| sum + term);
        assert_eq!(inverse.coefficient(index, &Integers), sum);
    }
}

/// Caruso's Corollary 5.8.1: the quotient of a power of `x` by `(x^a - d)^m` has coefficients `binomial(m+i-1, i) d^i`.
#[test]
fn quotients_by_powers_of_binomials_have_a_closed_form() {
    let (d, q) = (Rational::new((-5).into(), 3.into()), &Rationals);
    for (a, m) in [(1, 1), (1, 6), (3, 4)] {
        let base = Poly::monomial(a, q).sub(&Poly::constant(d.clone(), q), q);
        let (quotient, _) = Poly::monomial(a * 20, q).div_rem_by_power(&base, m, PowMethod::Auto, q).unwrap();
        let binomial = |i: u64| Integer::factorial(m + i - 1) / Integer::factorial(i) / Integer::factorial(m - 1);
        let wanted = (0..=20 - m).rev().map(|i| q.pow(&d, i) * binomial(i)).collect();
        assert_eq!(quotient, Poly::new(wanted, q).inflate(a, q));
    }
}

#[test]
fn sparse_powers_agree_with_repeated_products() {
    let mut rng = Rng::new(61);
    for round in 0..120 {
        let (exponent, terms) = (rng.edgy_below(9), rng.edgy_below(6) as usize);
        let f = MPoly::random(&mut rng, 1 + round % 4, terms, [1, 4, 100_000_000][round % 3], [2, 66][round % 2]);
        let wanted = (0..exponent).fold(MPoly::one(), |power, _| &power * &f);
        PowMethod::ALL.iter().for_each(|&method| assert_eq!(f.pow_with(exponent, method), wanted, "{method:?}"));
    }
}

#[test]
fn sizes_are_predicted_closely() {
    let [x, y, z] = [0, 1, 2].map(MPoly::variable);
    let mut context = Context::new();
    let is_refused = |context: &Context, f: &MPoly, n| matches!(context.run(|| Ok(f.pow(n))), Err(Error::Limit { .. }));
    assert!(is_refused(&context, &(&(&x + &y) + &(&z + &MPoly::one())), 1_000_000));
    assert!(is_refused(&context, &(&x + &MPoly::one()), 1_000_000));
    assert!(is_refused(&context, &x, u64::MAX));
    context.set_limit(crate::context::Limit::Terms, 401).unwrap();
    let form = &(&x.pow(2) + &(&x * &y)) + &y.pow(2);
    assert!(!is_refused(&context, &form, 200) && is_refused(&context, &form, 201));
    assert_eq!((&x + &y).pow_mod(1 << 30, PowMethod::Auto, &Zp::new(2)), &x.pow(1 << 30) + &y.pow(1 << 30));
    let series = from_words(&[1, 1]).pow_truncated(1 << 40, 2, PowMethod::Auto, &Integers);
    assert_eq!(series, Ok(from_words(&[1, 1 << 40])));
}
