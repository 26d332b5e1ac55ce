use super::*;
use crate::arith::Rng;
use crate::context::Context;
use crate::expr::{Expr, RationalFunction, Variables};
use crate::ratfun::Factored;

#[test]
fn decomposes_on_numbered_variables() {
    let expr = Expr::read("k^3 + 1/(k*(k+2)) + a/(2*k+1)^2 + 1/(k^2+z)").unwrap();
    let mut names = Variables::new(&["k"], [&expr]);
    let f = names.read(&expr).unwrap();
    let Decomposition { summable, remainder } = decompose(&Factored::from(&f), 0).unwrap();
    assert_eq!(&(&summable.shift(0, &1.into()) - &summable) + &remainder, f);
    assert_eq!(
        polygamma_sum(&remainder, 0, &Expr::read("n+1").unwrap(), &names).unwrap().to_string(),
        "-a*polygamma(1, n+3/2)/4+rootsum(z+z1^2, z1, -z1*polygamma(0, n-z1+1)/(2*z))"
    );
}

/// A polynomial plus shifted fractions of two classes, with numerators so small that they often cancel.
fn random_term(rng: &mut Rng, classes: [&str; 2]) -> Expr {
    let mut text = format!("{}*x^{}", rng.between(0, 2), rng.below(4));
    for _ in 0..5 {
        let fraction = format!("({})/({})^{}", rng.between(-1, 1), classes[rng.below(2) as usize], rng.between(1, 2));
        text += &format!("+{}", fraction.replace('x', &format!("(x+({}))", rng.between(-2, 2))));
    }
    Expr::read(&text).unwrap()
}

#[test]
fn all_methods_agree_up_to_the_place_of_the_remainder() {
    let (mut rng, context) = (Rng::new(13), Context::new());
    for classes in [["x", "2*x+1"], ["3*x-1", "2*x^2+1"], ["x", "a*x+1"]].repeat(10) {
        let term = random_term(&mut rng, classes);
        let f = RationalFunction::from_expr(&context, &term).unwrap();
        let least = ratsum(&context, &term, "x", &RatsumOptions::default()).unwrap();
        for &method in RatsumMethod::ALL {
            let found = f.ratsum(&context, "x", &RatsumOptions { method, ..Default::default() }).unwrap();
            let (s, r) = (found.summable(&context).unwrap(), found.remainder(&context).unwrap());
            let difference = s.shift(&context, "x", &1.into()).unwrap().sub(&context, &s).unwrap();
            assert_eq!(difference.add(&context, &r).unwrap(), f, "{method:?} on {term}");
            assert_eq!(r.denominator().degree(&context, "x"), Ok(least.remainder_degree() as i64));
            assert_eq!(s.denominator().degree(&context, "x"), Ok(found.summable_degree() as i64));
            assert!(least.summable_degree() <= found.summable_degree(), "{method:?} on {term}");
        }
    }
}

#[test]
fn the_default_is_the_best_of_all_places() {
    let (mut rng, context) = (Rng::new(14), Context::new());
    for _ in 0..100 {
        let term = random_term(&mut rng, ["x", "x"]);
        let degree = |remainder_at| {
            let options = RatsumOptions { remainder_at, ..Default::default() };
            ratsum(&context, &term, "x", &options).unwrap().summable_degree()
        };
        let placed = (-4..=4).map(|j| degree(vec![Expr::symbol("x") + Expr::integer(j)]));
        assert_eq!(placed.min(), Some(degree(Vec::new())), "{term}");
    }
}

#[test]
fn definite_sums_agree_with_adding_terms() {
    let context = Context::new();
    let f = RationalFunction::parse(&context, "x^2 + a/x^2 - a/(x-7)^2 + 1/(x^2+1) - 1/((x+2)^2+1)").unwrap();
    let found = f.ratsum(&context, "x", &RatsumOptions::default()).unwrap();
    let number = |n: i64| RationalFunction::parse(&context, &n.to_string()).unwrap();
    for (from, to) in (-2..10).flat_map(|from| (from - 2..10).map(move |to| (from, to))) {
        let added = (from..=to).try_fold(number(0), |sum, n| sum.add(&context, &f.compose(&context, "x", &number(n))?));
        let code = |error: crate::context::Error| error.code();
        assert_eq!(found.definite(&context, &from.into(), &to.into()).map_err(code), added.map_err(code));
    }
}
