use super::*;
use crate::arith::Rational;

/// Irreducible by Eisenstein's criterion at 2, in the variable 0.
fn eisenstein(rng: &mut Rng, width: usize, degree: u32, bits: u64) -> MPoly {
    let odd = |rng: &mut Rng| (&rng.edgy_integer(bits) << 1) + Integer::ONE;
    let middle = MPoly::random(rng, width, 4, degree - 1, bits).scale(&4.into());
    let f = &(&MPoly::term(&[degree], odd(rng)) + &middle) + &MPoly::constant(&odd(rng) << 1);
    f.split_content().1
}

fn assert_factors(mut wanted: Vec<(MPoly, u32)>, content: Integer) {
    wanted.sort();
    wanted.dedup_by(|a, b| a.0 == b.0);
    let f = expand(&content, &wanted);
    let (found_content, mut found) = f.factor();
    found.sort();
    assert_eq!((found_content, &found), (content.clone(), &wanted));
    let (found_content, parts) = f.square_free();
    assert_eq!(found_content, content);
    assert_eq!(expand(&content, &parts), f);
    assert!(wanted.iter().all(|(g, e)| parts.iter().any(|(part, m)| m == e && part.checked_div(g).is_some())));
}

#[test]
fn products_of_irreducibles_are_recovered() {
    let mut rng = Rng::new(30);
    for round in 0..240 {
        let (width, bits) = (1 + round % 4, [1, 6, 70][round % 3]);
        let factor = |rng: &mut Rng| {
            let (degree, turn) = (1 + rng.below(if width == 1 { 9 } else { 3 }) as u32, rng.below(4) as usize);
            let f = eisenstein(rng, width, degree, bits).rename(|v| (v + turn) % width).split_content().1;
            (f, 1 + rng.below(4) as u32 / 3)
        };
        let count = 1 + rng.below(4);
        assert_factors((0..count).map(|_| factor(&mut rng)).collect(), [-6, 1][round % 2].into());
    }
}

#[test]
fn products_of_linear_forms_are_recovered() {
    let mut rng = Rng::new(31);
    for round in 0..300 {
        let bits = [1, 2, 4, 40][round % 4];
        let form = |rng: &mut Rng| {
            let terms = (0..1 + round % 3).map(|v| MPoly::variable(v).scale(&rng.edgy_integer(bits)));
            (&terms.sum::<MPoly>() + &MPoly::constant(rng.edgy_integer(bits))).split_content().1
        };
        let forms = (0..1 + round % 7).map(|_| (form(&mut rng), 1 + rng.below(5) as u32 / 3));
        assert_factors(forms.filter(|(f, _)| !f.is_constant()).collect(), Integer::ONE);
    }
}

#[test]
fn leading_coefficients_need_no_guessing() {
    let [x, y, z] = [0, 1, 2].map(MPoly::variable);
    let one = MPoly::one();
    let f = &(&(&(&y * &z) + &one) * &x.pow(2)) + &(&y.pow(2) + &z.pow(3));
    let g = &(&(&(&y * &z) + &one) * &x.pow(3)) + &(&(&x * &y.pow(2)) - &z.pow(2));
    assert_factors(vec![(f, 2), (g, 1), (&y.pow(2) + &z.pow(2), 1), (x, 3)], 7.into());
    assert_eq!(MPoly::zero().factor(), (Integer::ZERO, Vec::new()));
}

#[test]
fn rational_roots_are_complete() {
    let mut rng = Rng::new(32);
    for round in 0..200 {
        let bits = [2, 6, 70][round % 3];
        let mut roots: Vec<(Rational, u32)> = (0..round % 9)
            .map(|_| {
                (
                    Rational::new(rng.edgy_integer(bits), rng.edgy_integer(bits).abs() + Integer::ONE),
                    1 + rng.below(2) as u32,
                )
            })
            .collect();
        roots.sort();
        roots.dedup_by(|a, b| a.0 == b.0);
        let linear = |r: &Rational| Poly::new(vec![-r.numer(), r.denom().clone()], &Integers);
        let factors = roots.iter().flat_map(|(r, e)| std::iter::repeat_n(linear(r), *e as usize));
        let f = Poly::product(factors.chain([from_words(&[-2, 0, 1]), from_words(&[3, 0, 0, -5])]), &Integers);
        assert_eq!(f.rational_roots(), roots);
        assert_eq!(f.integer_roots().len(), roots.iter().filter(|(r, _)| r.is_integer()).count());
    }
}

#[test]
fn modular_factors_are_irreducible_and_multiply_back() {
    let mut rng = Rng::new(33);
    for field in fields() {
        for length in [2, 3, 5, 9, 9, 14, 40] {
            let [a, b] = [length, length / 2 + 1].map(|length| residue_poly(&mut rng, length, &field));
            let f = Poly::product([a, b.clone(), b.clone(), b], &field);
            let (leading, factors) = f.factor(&field);
            let powers = factors.iter().flat_map(|(g, e)| std::iter::repeat_n(g.clone(), *e as usize));
            assert_eq!(Poly::product(powers, &field).scale(&leading, &field), f);
            assert!(factors.windows(2).all(|pair| pair[0].0 != pair[1].0));
            for (g, _) in factors {
                // Ben-Or's test: no common factor with x^(p^i) - x up to half the degree.
                let x = Poly::monomial(1, &field);
                let mut power = x.clone();
                for _ in 0..g.degree() / 2 {
                    power = (0..field.modulus().ilog2()).rev().fold(power.clone(), |y, bit| {
                        let square = y.mul(&y, &field);
                        if field.modulus() >> bit & 1 == 1 { square.mul(&power, &field) } else { square }
                            .rem(&g, &field)
                    });
                    assert!(g.gcd(&power.sub(&x, &field), &field).is_constant());
                }
            }
        }
    }
}

/// The minimal polynomial of the sum of the square roots. Its factors modulo any prime have degree at most 2.
fn swinnerton_dyer(radicands: &[i64]) -> Poly<Integer> {
    let (x, y) = (MPoly::variable(0), MPoly::variable(1));
    let adjoin = |f: MPoly, &d: &i64| f.substitute(0, &(&x + &y)).resultant(&(&y.pow(2) - &MPoly::constant(d)), 1);
    radicands.iter().fold(x.clone(), adjoin).to_dense(0).unwrap()
}

#[test]
fn many_modular_factors_are_recombined() {
    let z = &Integers;
    let large = swinnerton_dyer(&[2, 3, 5, 7, 11, 13]).shift(&Integer::ONE, z);
    assert_eq!(large.factor().1, [(large.clone(), 1)]);
    let stretched = swinnerton_dyer(&[3, 5, 7, 13]).compose(&from_words(&[1, 1 << 40]), z).split_content().1;
    let mut parts =
        vec![swinnerton_dyer(&[2, 3, 5]), swinnerton_dyer(&[2, 3, 7, 11]), stretched, from_words(&[1, 1, 1])];
    let mut found: Vec<_> = Poly::product(parts.clone(), z).factor().1.into_iter().map(|(f, _)| f).collect();
    found.sort();
    parts.sort();
    assert_eq!(found, parts);
}

#[test]
fn roots_of_unity_give_one_factor_for_each_divisor() {
    let z = &Integers;
    for (n, by) in [(720, 0), (105, 0), (60, 1)] {
        let f = Poly::monomial(n, z).sub(&Poly::one(z), z).shift(&by.into(), z);
        let factors = f.factor().1;
        assert_eq!(factors.len(), (1..=n).filter(|d| n % d == 0).count());
        assert_eq!(Poly::product(factors.into_iter().map(|(g, _)| g), z), f);
    }
}

#[test]
fn every_kernel_lifts_the_same_factors() {
    crate::arith::lanes::for_each_kernel(|| {
        let mut rng = Rng::new(34);
        for degree in [2, 5, 11] {
            let factors = [1, 2].map(|multiplicity| (eisenstein(&mut rng, 3, degree, 60), multiplicity));
            assert_factors(factors.to_vec(), Integer::ONE);
        }
    });
}
