use super::*;
use crate::context::{Context, Error};
use crate::poly::SparseMethod;

#[test]
fn every_product_agrees_and_divides() {
    let mut rng = Rng::new(20);
    for round in 0..400 {
        let (width, degree) = [(1, 40), (2, 6), (3, 3), (4, 2), (3, 60), (3, 100_000_000), (7, 1 << 29)][round % 7];
        let bits = [2, 30, 63, 64, 200][round % 5];
        let (m, n, narrow) = (rng.edgy_below(30), rng.edgy_below(30), 1 + rng.edgy_below(width as u64));
        let a = MPoly::random(&mut rng, width, m as usize, degree, bits);
        let b = MPoly::random(&mut rng, narrow as usize, n as usize, degree, bits);
        let product = a.mul_with(&b, SparseMethod::School);
        for &method in SparseMethod::ALL {
            let is_dense = matches!(method, SparseMethod::Karatsuba | SparseMethod::Ntt);
            if degree <= 40 || !is_dense && (degree <= 60 || method != SparseMethod::Array) {
                assert_eq!(a.mul_with(&b, method), product, "{method:?}");
            }
        }
        assert_eq!(product.checked_div(&b), (!b.is_zero()).then(|| a.clone()));
        if b.len() > 1 {
            assert_eq!((&product + &MPoly::one()).checked_div(&b), None);
        }
    }
}

#[test]
fn large_products_agree_on_any_number_of_threads() {
    let mut rng = Rng::new(21);
    let (a, b) = (MPoly::random(&mut rng, 4, 1300, 14, 20), MPoly::random(&mut rng, 4, 1300, 14, 20));
    let wanted = a.mul_with(&b, SparseMethod::Ntt);
    for (threads, method) in [(1, SparseMethod::Array), (3, SparseMethod::Array), (3, SparseMethod::Heap)] {
        let mut context = Context::new();
        context.set_threads(threads).unwrap();
        assert_eq!(context.run(|| Ok(a.mul_with(&b, method) == wanted)), Ok(true));
    }
}

#[test]
fn linear_divisors_are_refused_without_a_long_division() {
    let (x, two) = (MPoly::variable(0), MPoly::constant(2));
    assert_eq!((&x.pow(100_000_000) + &two).checked_div(&(&x - &two)), None);
}

#[test]
fn shifts_agree_with_substitution() {
    let mut rng = Rng::new(22);
    for round in 0..200 {
        let (f, by, v) = (MPoly::random(&mut rng, 3, 8, 5, 70), rng.edgy_integer(65), round % 4);
        assert_eq!(f.shift(v, &by), f.substitute(v, &(&MPoly::variable(v) + &MPoly::constant(by))));
    }
}

#[test]
fn gcds_recover_a_planted_divisor() {
    let mut rng = Rng::new(23);
    for round in 0..600 {
        let (width, bits) = (1 + round % 5, [2, 8, 8, 130][round % 4]);
        let [g, a, content] = [width, width, width.min(2)].map(|width| {
            let terms = 1 + rng.below(5) as usize;
            MPoly::random(&mut rng, width, terms, 3, bits)
        });
        // a and a * r + 1 are coprime.
        let b = &(&a * &MPoly::random(&mut rng, width, 2, 2, bits)) + &MPoly::one();
        let g = &g * &content;
        let (left, right) = (&g * &a, &g * &b);
        let (gcd, p, q) = left.gcd_cofactors(&right);
        assert_eq!(gcd, if g.leading_coefficient().is_negative() { -&g } else { g });
        assert_eq!((&gcd * &p, &gcd * &q), (left.clone(), right.clone()));
        assert_eq!(right.gcd(&left), gcd);
    }
}

#[test]
fn gcds_survive_unlucky_primes() {
    let [p, q] = [0, 1].map(|i| MPoly::constant(crate::arith::prime(i).modulus()));
    let (x, one) = (MPoly::variable(0), MPoly::one());
    for y in [MPoly::variable(1), MPoly::constant(5)] {
        let base = &(&x * &x) + &y;
        for g in [&(&(&p * &x.pow(2)) + &y) + &one, &(&x.pow(3) + &(&(&p * &x) * &y)) + &one, &x.pow(2) + &(&q * &y)] {
            for gap in [&p, &q, &(&p * &q)] {
                assert_eq!((&g * &base).gcd(&(&g * &(&base + gap))), g);
            }
        }
    }
}

#[test]
fn huge_exponents_are_deflated_or_refused() {
    let (x, y, one) = (MPoly::variable_power(0, 100_000_000), MPoly::variable(1), MPoly::one());
    assert_eq!((&x.pow(2) - &one).gcd(&(&x.pow(3) - &one)), &x - &one);
    let (f, g) = (&x + &y, &(&x - &y) + &one);
    assert_eq!(expand(&Integer::ONE, &(&f * &g).factor().1), &f * &g);
    assert_eq!((&f * &g).factor().1.len(), 2);
    let dense = &(&x + &MPoly::variable(0)) + &one;
    assert!(matches!(Context::new().run(|| Ok(dense.factor())), Err(Error::Limit { .. })));
}
