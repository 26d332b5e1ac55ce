//! Recurrences that are built from known solutions must give those solutions back.

use super::abramov::{Solutions, polynomial_solutions};
use super::values::run_of_values;
use super::*;
use crate::arith::{Integer, Rng};
use crate::context::Context;
use crate::expr::{Expr, Function, Head, Variables};
use crate::ore::{Action, Operator};
use crate::poly::MPoly;
use crate::ratfun::algebraic::{Extension, echelon};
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
    let telescoper = crate::zeilberger(&context, &term, "k", "n", &Default::default()).unwrap().unwrap();
    let mut names = Variables::new(&["n"], [&term]);
    let coefficients = telescoper.coefficients(&context).unwrap();
    let coefficients: Vec<MPoly> = coefficients.iter().map(|c| names.read(c).unwrap().numerator().clone()).collect();
    let found = hypergeometric_solutions(&coefficients, 0).unwrap();
    assert!(found.contains(&Factored::from(&read(&mut names, "(p+r-n)/(n+1)"))));
}

#[test]
fn conjugate_terms_are_recovered_over_the_closure() {
    let mut names = Variables::new(&["n", "a", "z"], []);
    for minimal in ["z^2-2", "3*z^2+z+1", "z^2-a", "z^3-z-1"] {
        for ratio in ["z", "n+z", "(n+z)/(n+1)", "z*(n+z+1)/(n+3*z)", "(n+z)/(n-z)", "(n+z+2)*z/(n+z)", "n^2+z"] {
            let field = Extension::new(2, read(&mut names, minimal).numerator().clone());
            let quotients = equation::shift_quotients(&Factored::from(&read(&mut names, ratio)), 0, field.degree() + 1);
            let columns: Vec<_> =
                quotients.iter().map(|q| field.dense(&field.reduce(&q.expand()).unwrap(), 2)).collect();
            let mut rows =
                (0..field.degree()).map(|t| columns.iter().map(|c| c.coefficient(t, &field)).collect()).collect();
            let order = echelon(&field, &mut rows).unwrap().len();
            let operator = Operator::new(Action::Shift, 0, rows.iter().map(|row| -&row[order]).chain([RatFun::one()]));
            let found = cluzeau_van_hoeij::all_families(&operator.primitive(), 0, &Extension::trivial(2)).unwrap();
            let dimension: usize = found.iter().map(|family| family.field.degree() * family.polys.len()).sum();
            assert_eq!(dimension, order, "{ratio} where {minimal} = 0");
        }
    }
}

/// The expression with its sums and products written out.
fn unrolled(expr: &Expr) -> Expr {
    let bound = |expr: &Expr| expr.evaluate(&|_| None).unwrap().unwrap().numer().to_i64().unwrap();
    match (expr.head(), expr.arguments()) {
        (Head::Function(function @ (Function::Sum | Function::Product)), [term, k, low, high]) => {
            let at = |index| unrolled(&term.substitute(k.as_symbol().unwrap(), &Expr::integer(index)).unwrap());
            let terms = (bound(low)..=bound(high)).map(at);
            if *function == Function::Sum { Expr::sum(terms) } else { Expr::product(terms) }
        }
        (head, arguments) => Expr::node(head.clone(), arguments.iter().map(unrolled).collect()),
    }
}

#[test]
fn formulas_agree_with_the_unrolled_recurrence() {
    const SIDES: [&str; 12] = [
        "0",
        "0",
        "0",
        "n",
        "2^n+1",
        "(-1)^n/(2*n+1)",
        "binomial(2*n,n-3)",
        "1/factorial(4-n)",
        "binomial(-n-1,n)",
        "pochhammer(-n,n)+pochhammer(-3,n)",
        "1/(n+4)^2",
        "binomial(n-5,n-7)",
    ];
    let (context, mut rng, names) = (Context::new(), Rng::new(43), Variables::new(&["n"], []));
    let mut kinds = [0; 3];
    for round in 0..150 {
        let factor = |_| {
            let ratio = (random_function(&mut rng, 2, false)
                * &Factored::integer([1, 1, -1, 2][rng.below(4) as usize]))
                .expand();
            let coefficients = match rng.below(8) {
                0 => vec![-&ratio, RatFun::zero(), RatFun::one()],
                1 => [-1, rng.between(-2, 2), 1].map(RatFun::integer).to_vec(),
                _ => vec![-&ratio, RatFun::one()],
            };
            Operator::new(Action::Shift, 0, coefficients)
        };
        let operator = (0..1 + round % 2).map(factor).reduce(|a, b| a.mul(&b)).unwrap().primitive();
        let start = equation::past_roots(operator.last(), 0, -2).unwrap();
        let coefficients: Vec<Expr> = operator.iter().map(|c| names.poly(c)).collect();
        let values: Vec<Expr> = operator[1..].iter().map(|_| Expr::integer(rng.between(-1, 2))).collect();
        let rhs = Expr::parse(&context, SIDES[rng.below(12) as usize]).unwrap();
        let recurrence = Recurrence::new(&context, &coefficients, &rhs, "n", start, &values).unwrap();
        let text = recurrence.to_equations();
        let Ok(wanted) = recurrence.values(&context, start, 90) else { continue };
        assert_eq!(recurrence.values(&context, start + 85, 5).unwrap(), wanted[85..], "{text}");
        let solution = recurrence.solve(&context).unwrap_or_else(|error| panic!("{text}: {error}"));
        kinds[solution.kind as usize] += 1;
        assert_eq!(solution.earlier, wanted[..(solution.valid_from - start) as usize], "{text}");
        let mut problem = problem::Problem::new(&coefficients, &rhs, "n", start, &[]).unwrap().0;
        for index in (solution.valid_from..solution.valid_from + 6).filter(|_| !solution.formulas.is_empty()) {
            let formula = &solution.formulas[index.rem_euclid(solution.formulas.len() as i64) as usize];
            let value = unrolled(&formula.substitute("n", &Expr::integer(index)).unwrap());
            let error = problem.evaluate(&(value - wanted[(index - start) as usize].clone()), index);
            let is_zero = error.and_then(|error| problem.constants.vanishes(&Factored::from(&error)));
            assert_eq!(is_zero, Ok(true), "{text}: {formula} at {index}");
        }
    }
    assert!(kinds.iter().all(|&count| count >= 3), "{kinds:?}");
}

#[test]
fn a_solution_of_a_right_factor_has_that_recurrence() {
    let (mut rng, mut names) = (Rng::new(44), Variables::new(&["n"], []));
    let apery = ["(n+1)^3", "-(2*n+3)*(17*n^2+51*n+39)", "(n+2)^3"].map(|c| read(&mut names, c).numerator().clone());
    let numbers = run_of_values(&apery, 0, 0, &[1, 5].map(|y| Integer::from(y).into()), 20).unwrap();
    assert_eq!(numbers[4], Integer::from(33_001).into());
    assert_eq!(minimize(&apery, 0, 0, &numbers[..2]), Ok(None));
    for _ in 0..10 {
        let left = annihilator(&[random_function(&mut rng, 3, false)]);
        let whole = left.mul(&Operator::recurrence(&apery, 0)).primitive();
        let start = equation::past_roots([&whole[0], &whole[3]], 0, 0).unwrap();
        let mut values = numbers[start as usize..][..3].to_vec();
        assert_eq!(value_at(&whole, 0, start, &values, 19).as_ref(), Ok(&numbers[19]));
        assert_eq!(minimize(&whole, 0, start, &values), Ok(Some((apery.to_vec(), start))));
        values[2] += Integer::ONE;
        assert_eq!(minimize(&whole, 0, start, &values), Ok(None));
    }
}
