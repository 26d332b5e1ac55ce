//! Tests that need the solver's own primes and points.

use std::sync::Mutex;

use super::gosper_equation::GosperEquation;
use super::gosper_system::GosperSystem;
use super::reduction::Reduction;
use super::term::{Constants, Reader};
use super::verify::{Quotients, symbols};
use super::zeilberger::{least_relation, proportional};
use super::{ZeilbergerOptions, gosper, verify, zeilberger};
use crate::arith::lanes::{Pack, WIDTH, for_each_kernel};
use crate::arith::{Integer, Rng, Zp, prime};
use crate::context::Context;
use crate::expr::{Expr, Variables};
use crate::ratfun::Factored;
use crate::reconstruct::{Attempt, Failure, Job, Probe, reconstruct};

fn read(text: &str) -> Expr {
    Expr::read(text).unwrap()
}

fn first_primes(count: usize) -> Integer {
    Integer::product((0..count).map(|i| prime(i).modulus().into()))
}

/// A job or a probe that notes the values of the first variable.
#[derive(Clone)]
struct Spy<'a, T>(T, &'a Mutex<Vec<u64>>);

impl<J: Job> Job for Spy<'_, J> {
    type Probe<'a>
        = Spy<'a, J::Probe<'a>>
    where
        Self: 'a;
    fn variables(&self) -> &[usize] {
        self.0.variables()
    }
    fn outputs(&self) -> usize {
        self.0.outputs()
    }
    fn cost(&self) -> u64 {
        self.0.cost()
    }
    fn probe(&self, field: Zp) -> Attempt<Self::Probe<'_>> {
        Ok(Spy(self.0.probe(field)?, self.1))
    }
}

impl<P: Probe> Probe for Spy<'_, P> {
    fn evaluate(&mut self, point: &[Pack], vector: &mut [Pack]) -> Attempt<()> {
        self.1.lock().unwrap().extend(point[0].0);
        self.0.evaluate(point, vector)
    }
}

/// The values of `n` at which the solver samples `binomial(n,k)^2`.
fn solvers_points() -> Vec<u64> {
    let mut variables = Variables::new(&["n", "k"], []);
    let mut factored = |text| Factored::from(&variables.read(&read(text)).unwrap());
    let equation =
        GosperEquation::new(&factored("((n-k)/(k+1))^2"), &[factored("1"), factored("((n+1)/(n+1-k))^2")], 1).unwrap();
    let points = Mutex::new(Vec::new());
    reconstruct(&Spy(GosperSystem::new(&equation, true).unwrap(), &points), |_, _| Ok(Some(()))).unwrap();
    points.into_inner().unwrap()
}

#[test]
fn the_verifier_rejects_what_agrees_at_the_solvers_primes_and_points() {
    let (term, coefficients) = (read("binomial(n,k)^2"), [read("-4*n-2"), read("n+1")]);
    let zero_at_points = solvers_points().iter().map(|x| format!("(n-{x})")).collect::<Vec<_>>().join("*");
    let zero_at_primes = first_primes(40);
    for (error, valid) in [
        ("0".into(), true),
        (zero_at_primes.to_string(), false),
        (zero_at_points.clone(), false),
        (format!("{zero_at_primes}*{zero_at_points}*pochhammer(-k,9)*pochhammer(-n,9)"), false),
    ] {
        let certificate = read(&format!("(-k^2*(3*n-2*k+3)+{error})/(n-k+1)^2"));
        assert_eq!(verify(&Context::new(), &term, "k", Some("n"), &coefficients, &certificate), Ok(valid));
    }
}

#[test]
fn a_term_that_is_summable_modulo_the_first_primes_is_not_called_so() {
    let term = read(&format!("(k+{})*factorial(k)", first_primes(3)));
    assert!(gosper(&Context::new(), &term, "k").unwrap().is_none());
}

#[test]
fn unlucky_primes_and_points_leave_the_telescoper_alone() {
    let (context, big, point) = (Context::new(), first_primes(3), solvers_points()[0]);
    for (term, order) in [
        (format!("binomial(n,k)*({big}-1)^k"), 1),
        (format!("binomial(n,k)^2*({big}+1)^k"), 2),
        (format!("binomial(n,k)*({big}*k+1)"), 1),
        (format!("binomial(n,k)^2*(n-{point})"), 1),
    ] {
        let coefficients = [true, false].map(|certificate| {
            let options = ZeilbergerOptions { certificate, max_order: None };
            zeilberger(&context, &read(&term), "k", "n", &options).unwrap().unwrap().coefficients(&context).unwrap()
        });
        assert_eq!((coefficients[0].len(), &coefficients[0]), (order + 1, &coefficients[1]), "{term}");
    }
}

pub(super) fn quotients(term: &str) -> (Quotients, Variables) {
    let term = read(term);
    let (symbols, indices) = symbols("k", Some("n"), [&term]).unwrap();
    let (term, constants) =
        Constants::collect(&symbols, |constants| Reader { constants, indices }.term(&term)).unwrap();
    (Quotients::new(&term, indices, &constants.variables).unwrap(), constants.variables)
}

const REDUCIBLE: [&str; 10] = [
    "binomial(n,k)",
    "binomial(n,k)^6",
    "binomial(n,k)^7",
    "(-1)^k*binomial(n,k)^5",
    "binomial(n+k,k)^4*2^k",
    "binomial(n,k)^3*binomial(n+k,k)^2*z^k",
    "binomial(2*n,k)^2*binomial(n+k,2*k)*3^n",
    "(k^5+n*k+1)*binomial(n,k)^3",
    "(-1)^k*binomial(n,k)*binomial(5*k,n)",
    "binomial(n,k)^2*pochhammer(a,k)/pochhammer(n+b,k)/factorial(k)",
];

#[test]
fn reduction_agrees_with_gospers_equation_on_a_walk_and_after_a_jump() {
    for term in REDUCIBLE {
        let (quotients, names) = quotients(term);
        let order = least_relation(&quotients, None, true, &names).unwrap().unwrap().coefficients.len() - 1;
        let equation = GosperEquation::new(&quotients.in_k, &quotients.shifts(order), 1).unwrap();
        let system = GosperSystem::new(&equation, false).unwrap();
        let job = Reduction::new(&quotients, order).unwrap().expect(term);
        for_each_kernel(|| {
            let (field, mut rng) = (prime(2), Rng::new(17));
            let mut point: Vec<Pack> = (0..4).map(|_| Pack([(); WIDTH].map(|()| rng.below(1 << 49)))).collect();
            let (mut plain, mut probe) = (system.probe(field).unwrap(), job.probe(field).unwrap());
            let (mut wanted, mut found) = (vec![Pack::ZERO; order + 1], vec![Pack::ZERO; order + 1]);
            for (variable, step) in [(0, 1), (0, 1), (0, 1), (0, 2), (0, 1), (2, 1), (0, 0), (0, 1)] {
                point[variable].0.iter_mut().for_each(|x| *x += step);
                plain.evaluate(&point, &mut wanted).unwrap();
                assert_eq!(probe.evaluate(&point, &mut found), Ok(()), "{term}");
                assert!(proportional(&field, &found, &wanted), "{term}");
            }
            if let Some(lower) = Reduction::new(&quotients, order - 1).unwrap() {
                assert_eq!(lower.probe(field).unwrap().evaluate(&point, &mut found[1..]), Err(Failure::Refuted));
            }
        });
    }
}

#[test]
fn reduction_rebuilds_the_telescoper_that_has_the_certificate() {
    for term in REDUCIBLE {
        let (quotients, names) = quotients(term);
        let mut wanted = least_relation(&quotients, None, true, &names).unwrap().unwrap().coefficients;
        wanted.rotate_right(1);
        let job = Reduction::new(&quotients, wanted.len() - 1).unwrap().unwrap();
        assert_eq!(reconstruct(&job, |vector, _| Ok(Some(vector.to_vec()))), Ok(Some(wanted)), "{term}");
    }
}

/// The poles of `F(n)` and `F(n+1)` lie in different classes, so the multiples of one term do not span the space.
#[test]
fn a_term_that_reduction_cannot_carry_is_left_to_gospers_equation() {
    let (quotients, names) = quotients("binomial(n,k)^4/(n+2*k+1)");
    let [with, without] =
        [true, false].map(|wanted| least_relation(&quotients, None, wanted, &names).unwrap().unwrap());
    assert_eq!(with.coefficients, without.coefficients);
    let job = Reduction::new(&quotients, with.coefficients.len() - 1).unwrap().unwrap();
    let (point, mut vector) = ([Pack::splat(1 << 40); 2], vec![Pack::ZERO; job.outputs()]);
    assert_eq!(job.probe(prime(0)).unwrap().evaluate(&point, &mut vector), Err(Failure::Unlucky));
}
