//! Recurrences that are built from known solutions must give those solutions back.

use super::*;
use crate::arith::Rng;
use crate::context::Context;
use crate::expr::{Expr, Variables};
use crate::ore::{Action, Operator};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

fn read(names: &mut Variables, text: &str) -> RatFun {
    names.read(&Expr::parse(&Context::new(), text).unwrap()).unwrap()
}

/// A product of a few small factors in `n`, the variable 0, and at times in the parameter 1.
fn random_function(rng: &mut Rng, factors: usize, parameter: bool) -> Factored {
    let (n, mut function) = (MPoly::variable(0), Factored::one());
    for _ in 0..factors {
        let class = match rng.below(6) {
            0 => &n.scale(&2.into()) + &MPoly::one(),
            1 => &(&n * &n) + &MPoly::one(),
            2 if parameter => &n + &MPoly::variable(1),
            _ => n.clone(),
        };
        function.push(class.shift(0, &rng.between(-4, 4).into()), rng.between(-1, 1));
    }
    function
}

fn annihilator(ratios: &[Factored]) -> Operator {
    let first_order = ratios.iter().map(|ratio| Operator::new(Action::Shift, 0, [-&ratio.expand(), RatFun::one()]));
    first_order.reduce(|a, b| a.lclm(&b).unwrap()).unwrap()
}

#[test]
fn the_terms_of_a_common_multiple_are_recovered() {
    let mut rng = Rng::new(41);
    for round in 0..60 {
        let mut ratios: Vec<Factored> = Vec::new();
        for _ in 0..2 + round % 2 {
            let multiple = random_function(&mut rng, 2, round % 4 == 0);
            let kernel = match ratios.last().filter(|_| rng.below(3) == 0) {
                Some(similar) => similar.clone(),
                None => random_function(&mut rng, 3, round % 4 == 0) * &Factored::integer([1, 1, -1, 2][round % 4]),
            };
            ratios.push(kernel * &multiple.shift(0, 1).div(&multiple).unwrap());
        }
        let operator = annihilator(&ratios);
        let found = hypergeometric_solutions(&operator.primitive(), 0).unwrap();
        assert_eq!(found.len(), operator.order(), "{ratios:?}");
        assert_eq!(annihilator(&found).primitive(), operator.primitive());
    }
}

#[test]
fn a_rational_solution_is_recovered_from_its_image() {
    let mut rng = Rng::new(42);
    for round in 0..80 {
        let [y, kernel] = [4, 3].map(|factors| random_function(&mut rng, factors, round % 3 == 0));
        let left = Operator::new(Action::Shift, 0, (0..2).map(|_| random_function(&mut rng, 2, false).expand()));
        let coefficients = left.mul(&annihilator(&[kernel.shift(0, 1).div(&kernel).unwrap()])).primitive();
        let operator = Operator::recurrence(&coefficients, 0);
        let rhs = operator.apply(&y.expand());
        let Solutions { particular, basis } = rational_solutions(&coefficients, &rhs, 0).unwrap();
        assert_eq!(operator.apply(&particular.unwrap()), rhs);
        assert!(!basis.is_empty() && basis.iter().all(|y| operator.apply(y).is_zero()));
        assert_eq!(rational_solutions(&coefficients, &RatFun::zero(), 0).unwrap().basis.len(), basis.len());

        let poly = y.numerator().expand();
        let found = polynomial_solutions(&coefficients, &operator.apply(&poly), 0).unwrap().particular.unwrap();
        assert!(!found.denominator().contains(0) && operator.apply(&(&found - &poly)).is_zero());
    }
}

#[test]
fn classical_recurrences_have_no_solutions() {
    let mut names = Variables::new(&["n"], []);
    for texts in [["(n+1)^3", "-(2*n+3)*(17*n^2+51*n+39)", "(n+2)^3"], ["-8*(n+1)^2", "-(7*n^2+21*n+16)", "(n+2)^2"]] {
        let coefficients = texts.map(|text| read(&mut names, text).numerator().clone());
        assert_eq!(hypergeometric_solutions(&coefficients, 0), Ok(Vec::new()));
    }
    let difference = [MPoly::constant(-1), MPoly::one()];
    assert_eq!(rational_solutions(&difference, &read(&mut names, "1/(n+1)"), 0).unwrap().particular, None);
}

#[test]
fn a_large_telescoper_has_its_binomial_solution() {
    let context = Context::new();
    let term = Expr::parse(&context, "r/(r-3*k)*binomial(r-3*k,k)*binomial(p+3*k,n-k)").unwrap();
    let telescoper = crate::zeilberger(&context, &term, "k", "n", Default::default()).unwrap().unwrap();
    let mut names = Variables::new(&["n"], [&term]);
    let coefficients = telescoper.coefficients(&context).unwrap();
    let coefficients: Vec<MPoly> = coefficients.iter().map(|c| names.read(c).unwrap().numerator().clone()).collect();
    let found = hypergeometric_solutions(&coefficients, 0).unwrap();
    assert!(found.contains(&Factored::from(&read(&mut names, "(p+r-n)/(n+1)"))));
}
