//! Tests that need the solver's own primes and points.

use std::sync::Mutex;

use super::gosper_equation::GosperEquation;
use super::gosper_system::GosperSystem;
use super::{ZeilbergerOptions, gosper, verify, zeilberger};
use crate::arith::lanes::Pack;
use crate::arith::{Integer, Zp, prime};
use crate::context::Context;
use crate::expr::{Expr, Variables};
use crate::ratfun::Factored;
use crate::reconstruct::{Attempt, Job, Probe, reconstruct};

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
            zeilberger(&context, &read(&term), "k", "n", options).unwrap().unwrap().coefficients(&context).unwrap()
        });
        assert_eq!((coefficients[0].len(), &coefficients[0]), (order + 1, &coefficients[1]), "{term}");
    }
}
