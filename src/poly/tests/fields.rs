use super::*;
use crate::arith::Rational;
use crate::poly::dense::{euclid, school, shift, subresultant};
use crate::poly::{DivMethod, Multivariate, MultivariateQ, MultivariateZp, QPoly, Rationals, Ring};

fn rational(rng: &mut Rng, bits: u64) -> Rational {
    Rational::new(rng.edgy_integer(bits), rng.edgy_integer(bits.min(8)).abs() + Integer::ONE)
}

pub(super) fn rational_poly(rng: &mut Rng, most: u64, bits: u64) -> Poly<Rational> {
    Poly::new((0..rng.edgy_below(most + 1)).map(|_| rational(rng, bits)).collect(), &Rationals)
}

#[test]
fn cleared_denominators_agree_with_fractions() {
    let (mut rng, q) = (Rng::new(50), &Rationals);
    for round in 0..150 {
        let [g, a, b] = [3, 6, 5].map(|most| rational_poly(&mut rng, most, [2, 9, 70][round % 3]));
        let (a, b) = (a.mul(&g, q), b.mul(&g, q));
        let (gcd, s, t) = a.extended_gcd(&b, q);
        assert_eq!(gcd, euclid::gcd(q, &a, &b));
        assert_eq!(s.mul(&a, q).add(&t.mul(&b, q), q), gcd);
        assert!(b.is_zero() || s.len() <= b.degree() - gcd.degree());
        if a.len() >= b.len() {
            assert_eq!(a.div_rem(&b, q), school::div_rem(q, &a, &b));
        }
        let (by, mut shifted) = (rational(&mut rng, 5), a.coefficients().to_vec());
        shift::horner(q, &mut shifted, &by);
        assert_eq!(a.shift(&by, q).coefficients(), shifted);
    }
}

#[test]
fn resultants_agree_with_products_over_roots() {
    let (mut rng, z) = (Rng::new(51), &Integers);
    for round in 0..150 {
        let roots: Vec<Integer> = (0..1 + round % 14).map(|_| rng.edgy_integer(4)).collect();
        let length = 2 + rng.below(15);
        let (a, b) =
            (Poly::from_roots(&roots, z).scale(&3.into(), z), integer_poly(&mut rng, length, [1, 66][round % 2]));
        if b.is_constant() {
            continue;
        }
        let wanted = Integer::product(roots.iter().map(|x| b.evaluate(x, z))) * Integer::from(3).pow(b.degree() as u64);
        assert_eq!(a.resultant(&b, z), wanted);
        assert_eq!(subresultant::resultant(z, &a, &b), wanted);
        let swapped = if a.degree() * b.degree() % 2 == 1 { -&wanted } else { wanted };
        let (a, b) = (Poly::from_fraction(&a, &2.into()), Poly::from_fraction(&b, &Integer::ONE));
        let swapped = Rational::new(swapped, &Integer::ONE << b.degree() as u64);
        assert_eq!(b.resultant(&a, &Rationals), swapped);
        assert_eq!(euclid::resultant(&Rationals, &b, &a), swapped);
    }
}

#[test]
fn multivariate_resultants_commute_with_evaluation() {
    let mut rng = Rng::new(52);
    for _ in 0..60 {
        let [a, b] = [(); 2].map(|()| MPoly::random(&mut rng, 3, 4, 3, 5));
        let point = [1009, 0, -77].map(Integer::from);
        let wanted = a.dense_image(1, &point).resultant(&b.dense_image(1, &point), &Integers);
        assert_eq!(a.resultant(&b, 1).dense_image(1, &point), Poly::constant(wanted, &Integers));
        assert_eq!(a.to_univariate(3).gcd(&b.to_univariate(3), &Multivariate), a.gcd(&b).to_univariate(3));
    }
}

#[test]
fn fractions_are_recovered_from_values_and_from_series() {
    let (mut rng, q) = (Rng::new(53), &Rationals);
    for _ in 0..60 {
        let r = rational_poly(&mut rng, 4, 6);
        let t = rational_poly(&mut rng, 3, 6).mul_x_power(1, q).add(&Poly::one(q), q);
        if !r.gcd(&t, q).is_constant() {
            continue;
        }
        let series = t.pow_truncated(-1, 9, Default::default(), q).unwrap().mul(&r, q);
        assert_eq!(series.pade(4, 4, q), Ok(Some((r.clone(), t.clone()))));
        let points: Vec<Rational> = (0..8).map(|i| Integer::from(100_003 + i).into()).collect();
        let values: Vec<Rational> = points.iter().map(|x| r.evaluate(x, q) / t.evaluate(x, q)).collect();
        let wanted = (r.scale(&t.leading().unwrap().recip(), q), t.monic(q));
        assert_eq!(Poly::cauchy_interpolate(&points, &values, 3, q), Ok(Some(wanted)));
    }
    // No fraction of degrees 1 and 1 agrees with 1 + x^2, or takes one value twice and another once.
    let field = Zp::new(101);
    assert_eq!(Poly::new(vec![1, 0, 1], &field).pade(1, 1, &field), Ok(None));
    assert_eq!(Poly::cauchy_interpolate(&[0, 1, 2], &[1, 1, 2], 1, &field), Ok(None));
    assert!(Poly::interpolate(&[1, 1], &[1, 1], &field).is_err());
}

#[test]
fn sparse_remainders_have_no_divisible_term() {
    let (mut rng, field) = (Rng::new(55), Zp::new(7));
    let is_reduced = |r: &MPoly, b: &MPoly| {
        r.terms().all(|(m, _)| MPoly::term(m, 1.into()).checked_div(&MPoly::term(b.monomial(0), 1.into())).is_none())
    };
    for round in 0..100 {
        let stretch = [1, 10_000_000][round % 2];
        let [a, b] = [(6, 5), (3, 2)].map(|(terms, degree)| {
            MPoly::random(&mut rng, 1 + round % 3, terms, degree, 5).map_exponents(|_, e| e * stretch)
        });
        let (f, g) = (QPoly::new(a.clone(), 6.into()).unwrap(), QPoly::new(b.clone(), 10.into()).unwrap());
        match f.div_rem(&g, DivMethod::Auto) {
            Ok((q, r)) => {
                assert!(MultivariateQ.add(&MultivariateQ.mul(&q, &g), &r) == f && is_reduced(r.numerator(), &b))
            }
            Err(_) => assert!(b.is_zero()),
        }
        let (a, b) = (a.reduce(&field), b.reduce(&field));
        match a.div_rem_mod(&b, DivMethod::Auto, &field) {
            Ok((q, r)) => assert!((&(&q * &b) + &r).reduce(&field) == a && is_reduced(&r, &b)),
            Err(_) => assert!(b.is_zero()),
        }
        let value = |(monomial, c): (&[u32], &Integer)| {
            monomial.iter().zip([2, 3, 5]).fold(field.reduce(c), |value, (&e, x)| value * field.pow(x, e.into()) % 7)
        };
        assert_eq!(a.term_values(&field, &[2, 3, 5]), a.terms().map(value).collect::<Vec<_>>());
    }
}

#[test]
fn sparse_input_over_prime_fields_is_deflated() {
    let (field, y, one) = (Zp::prime_field(3).unwrap(), MPoly::variable(1), MPoly::one());
    let binomial = |power: u64, lowest: u64| (&(&y.pow(power) - &one) * &y.pow(lowest)).reduce(&field);
    assert_eq!(binomial(300_000_000, 5).gcd_mod(&binomial(200_000_000, 8), &field), binomial(100_000_000, 5));
    assert_eq!(MPoly::zero().gcd_mod(&binomial(4, 2), &field), binomial(4, 2));
    let factors = vec![(y.clone(), 100_000_000), (&y + &one, 3), (binomial(1, 0), 3)];
    assert_eq!(binomial(6, 100_000_000).factor_mod(&field), Ok((1, factors)));
    assert_eq!(y.gcd_mod(&MPoly::variable(0), &field), one);
    assert!([0, 1, 9, u64::MAX].into_iter().all(|p| Zp::prime_field(p).is_err()));
}

#[test]
fn sparse_rings_obey_the_ring_laws() {
    fn check<R: Ring>(ring: &R, [a, b, c]: [R::Element; 3]) {
        let product = ring.mul(&ring.add(&a, &b), &c);
        assert_eq!(ring.sub(&product, &ring.mul(&b, &c)), ring.mul(&a, &c));
        assert_eq!(ring.checked_div(&product, &c), (!ring.is_zero(&c)).then(|| ring.add(&a, &b)));
        assert_eq!(ring.pow(&a, 7), (0..7).fold(ring.one(), |power, _| ring.mul(&power, &a)));
    }
    let mut rng = Rng::new(54);
    for round in 0..40 {
        let polys = [(); 3].map(|()| MPoly::random(&mut rng, 1 + round % 3, round % 5, [3, 1_000_000][round % 2], 66));
        fields().into_iter().for_each(|p| check(&MultivariateZp(p), polys.clone().map(|f| f.reduce(&p))));
        check(&MultivariateQ, polys.map(|f| QPoly::new(f, [-6, 4, 1][rng.below(3) as usize].into()).unwrap()));
    }
    let half = QPoly::new(MPoly::variable(1), 2.into()).unwrap();
    let f = MultivariateQ.add(&MPoly::variable_power(0, 2).into(), &half);
    assert_eq!(f.substitute(0, &half), MultivariateQ.add(&MultivariateQ.pow(&half, 2), &half));
}
