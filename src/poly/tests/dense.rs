use super::*;
use crate::arith::lanes::for_each_kernel;
use crate::poly::dense::{euclid, school};
use crate::poly::{DivMethod, MulMethod, Ring};

fn plain_product<R: Ring>(ring: &R, a: &Poly<R::Element>, b: &Poly<R::Element>) -> Poly<R::Element> {
    if a.is_zero() || b.is_zero() {
        Poly::zero()
    } else {
        Poly::new(school::mul(ring, a.coefficients(), b.coefficients()), ring)
    }
}

#[test]
fn modular_products_and_divisions_agree() {
    for_each_kernel(|| {
        let mut rng = Rng::new(10);
        for field in fields() {
            for size in [3, 9, 20, 40, 130, 400] {
                let (m, n) = (rng.edgy_below(size), rng.edgy_below(size));
                let (a, b) = (residue_poly(&mut rng, m, &field), residue_poly(&mut rng, n, &field));
                for &method in MulMethod::ALL {
                    assert_eq!(a.mul_with(&b, method, &field), plain_product(&field, &a, &b), "{method:?}");
                    assert_eq!(a.mul_with(&a, method, &field), plain_product(&field, &a, &a), "{method:?}");
                }
                let rest = residue_poly(&mut rng, b.degree() as u64, &field);
                let dividend = a.mul(&b, &field).add(&rest, &field);
                for &method in DivMethod::ALL {
                    let wanted = (!b.is_zero()).then(|| (a.clone(), rest.clone()));
                    assert_eq!(dividend.div_rem_with(&b, method, &field), wanted, "{method:?}");
                }
            }
        }
    });
}

#[test]
fn long_transforms_agree_with_school_products() {
    let mut rng = Rng::new(11);
    for (field, length) in fields().into_iter().zip([2100, 4200, 1100, 2500, 300, 1100, 9000]) {
        let (a, b) = (residue_poly(&mut rng, length, &field), residue_poly(&mut rng, length + 5, &field));
        assert_eq!(a.mul_with(&b, MulMethod::Ntt, &field), a.mul_with(&b, MulMethod::School, &field));
    }
}

#[test]
fn integer_products_and_quotients_agree() {
    let mut rng = Rng::new(12);
    for round in 0..150 {
        let (size, bits) = ([4, 30, 30, 30, 200][round % 5], [1, 20, 63, 64, 140, 700][round % 6]);
        let (m, n, other_bits) = (rng.edgy_below(size), rng.edgy_below(size), rng.edgy_below(bits + 1));
        let (a, b) = (integer_poly(&mut rng, m, bits), integer_poly(&mut rng, n, other_bits));
        let product = plain_product(&Integers, &a, &b);
        for &method in MulMethod::ALL {
            assert_eq!(a.mul_with(&b, method, &Integers), product, "{method:?}");
        }
        assert_eq!(product.checked_div(&b, &Integers), (!b.is_zero()).then(|| a.clone()));
        if b.degree() > 1 {
            assert_eq!(product.add(&from_words(&[0, 1]), &Integers).checked_div(&b, &Integers), None);
        }
    }
}

#[test]
fn extreme_coefficients_fit_the_primes() {
    for bits in (1..160).step_by(3) {
        let top = (&Integer::ONE << bits) - Integer::ONE;
        let a = Poly::new(vec![top; 15], &Integers);
        for b in [a.clone(), a.neg(&Integers)] {
            assert_eq!(a.mul_with(&b, MulMethod::Ntt, &Integers), plain_product(&Integers, &a, &b));
        }
    }
}

#[test]
fn modular_gcds_agree_with_euclid() {
    for_each_kernel(|| {
        let mut rng = Rng::new(13);
        for field in fields() {
            for size in [2, 5, 12, 12, 30, 30, 260] {
                let [g, a, b] = [(); 3].map(|()| {
                    let length = rng.edgy_below(size);
                    residue_poly(&mut rng, length, &field)
                });
                let (a, b) = (a.mul(&g, &field), b.mul(&g, &field));
                let (gcd, s, t) = a.extended_gcd(&b, &field);
                assert_eq!(a.gcd(&b, &field), euclid::gcd(&field, &a, &b));
                assert_eq!(a.gcd(&b, &field), gcd);
                assert_eq!(s.mul(&a, &field).add(&t.mul(&b, &field), &field), gcd);
            }
        }
    });
}

#[test]
fn the_half_gcd_agrees_with_euclid() {
    let mut rng = Rng::new(14);
    for field in [Zp::new(3), crate::arith::prime(0)] {
        let [g, a, b] = [1500, 5200, 5000].map(|length| residue_poly(&mut rng, length, &field));
        let (a, b) = (a.mul(&g, &field), b.mul(&g, &field));
        assert_eq!(a.gcd(&b, &field), euclid::gcd(&field, &a, &b));
    }
}

#[test]
fn shifts_and_compositions_agree_with_values() {
    let mut rng = Rng::new(15);
    for length in [0, 1, 2, 7, 64, 65, 150] {
        let (f, g) = (integer_poly(&mut rng, length, 70), integer_poly(&mut rng, 3, 5));
        let (by, x) = (rng.edgy_integer(9), rng.edgy_integer(66));
        assert_eq!(f.shift(&by, &Integers).evaluate(&x, &Integers), f.evaluate(&(&x + &by), &Integers));
        assert_eq!(f.compose(&g, &Integers).evaluate(&x, &Integers), f.evaluate(&g.evaluate(&x, &Integers), &Integers));
        for field in fields() {
            assert_eq!(f.reduce(&field).shift(&field.reduce(&by), &field), f.shift(&by, &Integers).reduce(&field));
        }
    }
}
