//! Every method against plain elimination over the field, with primes and points made unlucky on purpose.

use super::echelon::{Echelon, attempt_point, image};
use super::system::System;
use super::*;
use crate::arith::lanes::for_each_kernel;
use crate::arith::{Integer, Rational, Rng, prime};
use crate::context::Context;
use crate::poly::MPoly;
use crate::ratfun::algebraic::echelon;
use crate::ratfun::{RatFun, RatFuns};

fn methods<E: Entry>() -> impl Iterator<Item = LinearMethod> {
    let numeric = std::any::TypeId::of::<E>() == std::any::TypeId::of::<Integer>();
    LinearMethod::ALL.iter().copied().filter(move |method| numeric || method.takes_parameters())
}

fn functions<E: Entry>(matrix: &Scaled<E>) -> Vec<Vec<RatFun>> {
    (0..matrix.rows()).map(|i| (0..matrix.columns()).map(|j| matrix.entry(i, j)).collect()).collect()
}

/// By expansion along the first row.
fn plain_determinant(rows: &[Vec<RatFun>]) -> RatFun {
    let Some((first, rest)) = rows.split_first() else { return RatFun::one() };
    let minor =
        |j: usize| plain_determinant(&rest.iter().map(|row| [&row[..j], &row[j + 1..]].concat()).collect::<Vec<_>>());
    first.iter().enumerate().rev().fold(RatFun::zero(), |sum, (j, entry)| &(entry * &minor(j)) - &sum)
}

fn agrees_with_plain_elimination<E: Entry>(matrix: &Scaled<E>) {
    let mut wanted = functions(matrix);
    let pivots = echelon(&RatFuns, &mut wanted).unwrap();
    wanted.resize(matrix.rows(), vec![RatFun::zero(); matrix.columns()]);
    let basis = matrix.null_space(&LinearOptions::default()).unwrap();
    let (rows, columns, minor) = matrix.rank_minor(LinearMethod::Auto).unwrap();
    let part: Vec<Vec<RatFun>> = rows.iter().map(|&i| columns.iter().map(|&j| matrix.entry(i, j)).collect()).collect();
    assert!(columns == pivots && !minor.is_zero() && minor == plain_determinant(&part));
    for method in methods::<E>() {
        let (form, found) = matrix.echelon_form(&method.into()).unwrap();
        assert_eq!((&functions(&form), &found), (&wanted, &pivots), "{method:?}");
        assert_eq!(matrix.null_space(&method.into()).unwrap(), basis, "{method:?}");
        assert_eq!(matrix.rank(&method.into()), Ok(pivots.len()), "{method:?}");
        if method.proves_determinants() {
            assert_eq!(matrix.rank_minor(method).unwrap().2, minor, "{method:?}");
        }
    }
}

/// A product of two random matrices, so that its rank is often low.
fn random_matrix<E: Entry>(rng: &mut Rng, most: u64, mut entry: impl FnMut(&mut Rng) -> E) -> Scaled<E> {
    let [rows, inner, columns] = [(); 3].map(|()| rng.below(most + 1) as usize);
    let left: Vec<E> = (0..rows * inner).map(|_| entry(rng)).collect();
    let right: Vec<E> = (0..inner * columns).map(|_| entry(rng)).collect();
    let product = |i: usize, j: usize| {
        (0..inner).fold(E::integer(0), |sum, k| sum.minus(&left[i * inner + k].times(&right[k * columns + j])))
    };
    Dense::from_fn(rows, columns, product).unwrap().into()
}

fn first_primes(count: usize) -> Integer {
    Integer::product((0..count).map(|i| prime(i).modulus().into()))
}

fn matrix<E: Entry, const N: usize>(rows: &[[E; N]]) -> Scaled<E> {
    Dense { rows: rows.iter().map(|row| row.to_vec()).collect(), columns: N }.into()
}

#[test]
fn random_integer_matrices() {
    let mut rng = Rng::new(24);
    for round in 0..60 {
        agrees_with_plain_elimination(&random_matrix(&mut rng, 6, |rng| rng.edgy_integer([2, 14, 200][round % 3])));
    }
}

#[test]
fn random_polynomial_matrices() {
    let mut rng = Rng::new(25);
    for_each_kernel(|| {
        for round in 0..15 {
            agrees_with_plain_elimination(&random_matrix(&mut rng, 4, |rng| MPoly::random(rng, round % 4, 2, 1, 40)));
        }
    });
}

#[test]
fn lifting_agrees_with_elimination_on_threads_and_at_the_limits_of_a_limb() {
    let (mut rng, mut context) = (Rng::new(26), Context::new());
    context.set_threads(3).unwrap();
    for (size, bits) in [(17, 31), (33, 32), (20, 130), (64, 30), (90, 3)] {
        let top = (&Integer::ONE << bits) - Integer::ONE;
        let cells: Vec<Integer> = (0..size * (size + 2)).map(|_| &top - Integer::from(rng.below(9))).collect();
        let matrix = Dense::from_fn(size, size + 2, |i, j| cells[i * (size + 2) + j].clone()).unwrap();
        let system = System::whole(&matrix, size);
        let solve = |method: LinearMethod| context.run(|| Integer::solve(&system, &method.into())).unwrap();
        let mut wanted = solve(LinearMethod::FractionFree);
        for method in [LinearMethod::Dixon, LinearMethod::Pirastu, LinearMethod::Multimodular] {
            assert_eq!(solve(method), wanted, "{method:?}");
        }
        assert!(Integer::satisfies(&system, &wanted));
        wanted[1].numerators[size - 1] += first_primes(3);
        assert!(!Integer::satisfies(&system, &wanted));
    }
}

#[test]
fn primes_that_lower_the_rank_or_move_a_pivot_are_survived() {
    let n = |x: i32| Integer::from(x);
    let hidden_rank = matrix(&[[n(1), n(1), n(1)], [n(1), first_primes(5) + n(1), n(1)]]);
    let moved_pivot = matrix(&[[first_primes(5), n(1), n(0)], [n(0), n(0), n(1)]]);
    for unlucky in [hidden_rank, moved_pivot, matrix(&[[first_primes(2)]])] {
        assert_ne!(
            image(&unlucky.numerators, 0).pivots,
            Echelon::new(&unlucky.numerators, &LinearOptions::default()).unwrap().pivots
        );
        agrees_with_plain_elimination(&unlucky);
    }
}

#[test]
fn a_solution_that_looks_small_modulo_the_first_primes_is_not_believed() {
    for b in [first_primes(12), first_primes(24), Integer::from(prime(0).modulus()).pow(12)] {
        let side = &MPoly::variable(0) + &MPoly::constant(b.clone());
        agrees_with_plain_elimination(&matrix(&[[MPoly::one(), side]]));
        agrees_with_plain_elimination(&matrix(&[[Integer::ONE, b + Integer::from(2)]]));
    }
}

#[test]
fn a_point_that_lowers_the_rank_is_survived() {
    let (one, x) = (MPoly::one(), MPoly::variable(0));
    let vanishing = &x - &MPoly::constant(attempt_point(0, 1).1[0]);
    let unlucky =
        matrix(&[[vanishing.clone(), vanishing.clone(), &x * &vanishing], [one.clone(), x.clone(), one.clone()]]);
    assert_eq!(image(&unlucky.numerators, 0).pivots, [0]);
    agrees_with_plain_elimination(&unlucky);
    agrees_with_plain_elimination(&matrix(&[
        [x.scale(&first_primes(3)), one.clone(), x.clone()],
        [MPoly::zero(), x, one],
    ]));
}

#[test]
fn a_pivot_that_seems_unchanged_at_the_first_point_is_inverted_again() {
    let (one, x) = (MPoly::one(), MPoly::variable(0));
    let vanishing = &x - &MPoly::constant(attempt_point(0, 1).1[0]);
    agrees_with_plain_elimination(&matrix(&[[x.clone(), vanishing.clone(), one.clone()], [vanishing, &x + &one, x]]));
}

#[test]
fn black_lists_and_delays_change_nothing() {
    let mut rng = Rng::new(27);
    let cells: Vec<MPoly> = (0..24).map(|_| MPoly::random(&mut rng, 2, 3, 2, 8)).collect();
    let matrix = Scaled::from(Dense::from_fn(4, 6, |i, j| cells[6 * i + j].clone()).unwrap());
    let wanted = matrix.null_space(&LinearMethod::FractionFree.into());
    for method in LinearMethod::ALL.iter().copied().filter(|method| method.interpolates()) {
        for (black_list, delay) in [(vec![1], 0), (vec![0, 3, 5], 40), (vec![0, 1, 2, 3], 0)] {
            assert_eq!(matrix.null_space(&LinearOptions { method, black_list, delay }), wanted, "{method:?}");
        }
    }
}

fn rational(numerator: i64, denominator: i64) -> Rational {
    Rational::new(numerator.into(), denominator.into())
}

#[test]
fn hensel_codes_lose_the_digits_that_cancel() {
    let context = &Context::new();
    let code = |n, d| HenselCode::new(context, &rational(n, d), 5, 4).unwrap();
    let parts = |code: &HenselCode| (code.mantissa().to_i64().unwrap(), code.exponent(), code.precision());
    assert_eq!([parts(&code(3, 4)), parts(&code(7, 50))], [(157, 0, 4), (316, -2, 4)]);
    assert_eq!(code(7, 50).to_rational(context), Ok(Some(rational(7, 50))));
    assert_eq!(parts(&code(1, 7).add(context, &code(24, 7)).unwrap()), (18, 2, 2));
    let nothing = code(1, 7).sub(context, &code(1, 7)).unwrap();
    assert_eq!((parts(&nothing), nothing.to_rational(context)), ((0, 4, 0), Ok(None)));
    assert!(code(1, 2).div(context, &nothing).is_err());
    let expansion = PadicExpansion::new(context, &rational(3, 100), 5).unwrap();
    assert_eq!(
        expansion,
        PadicExpansion { valuation: Some(-2), norm: rational(25, 1), prefix: vec![2], period: vec![1] }
    );
}

#[test]
fn every_digit_of_hensel_arithmetic_is_true() {
    let (mut rng, context) = (Rng::new(28), &Context::new());
    for round in 0..600 {
        let p = [2, 3, 5][round % 3];
        let [a, b] = [(); 2].map(|()| rational(rng.between(1, 60) * [1, -1][round % 2], rng.between(1, 60)));
        let [x, y] = [&a, &b].map(|value| HenselCode::new(context, value, p, 1 + rng.below(6)).unwrap());
        let codes = [x.add(context, &y), x.sub(context, &y), x.mul(context, &y), x.div(context, &y)];
        for (code, exact) in codes.into_iter().map(Result::unwrap).zip([&a + &b, &a - &b, &a * &b, &a / &b]) {
            let PadicExpansion { valuation, prefix, period, .. } = PadicExpansion::new(context, &exact, p).unwrap();
            let digits = prefix.iter().chain(period.iter().cycle()).take(code.precision() as usize);
            assert!(code.digits(context).unwrap().iter().eq(digits));
            assert!(
                valuation == Some(code.exponent())
                    || code.precision() == 0 && valuation.is_none_or(|v| v > code.exponent())
            );
        }
    }
}
