//! Answers against direct summation, with both evaluated by the other system's definitions.

use num_traits::{One, Signed, Zero};

use crate::arith::{Integer, Rational, Rng};
use crate::context::{Context, Convention, Error};
use crate::expr::{Expr, Function, Head};
use crate::sum::relations::holds;
use crate::sum::{Sum, SumForm, SumOptions, Verdict, prove};

use Convention::{BinomialOffDiagonal, BinomialSymmetric, ReversedRangeNegated};

fn context(convention: Convention) -> Context {
    let mut context = Context::new();
    context.set_convention(convention);
    context
}

fn options(assumptions: &[&str]) -> SumOptions {
    let assumptions = assumptions.iter().map(|text| Expr::read(text).unwrap()).collect();
    SumOptions { integers: vec!["m".into(), "n".into()], assumptions, ..SumOptions::default() }
}

fn text(convention: Convention, sum: &str, assumptions: &[&str]) -> String {
    let context = context(convention);
    let sum = Sum::evaluate(&context, &Expr::read(sum).unwrap(), &options(assumptions)).unwrap();
    sum.to_text(&context, crate::expr::Syntax::Plain).unwrap().replace('\n', ";")
}

/// The value of an expression without free symbols.
fn by_definition(convention: Convention, expr: &Expr) -> Option<Rational> {
    let value = |expr: &Expr| by_definition(convention, expr);
    if let (Head::Function(Function::Sum), [term, k, lo, hi]) = (expr.head(), expr.arguments()) {
        let (lo, hi) = (value(lo)?.to_integer().to_i64()?, value(hi)?.to_integer().to_i64()?);
        let at = |j: i64| value(&term.substitute(k.as_symbol()?, &Expr::integer(j)).ok()?);
        let gap = if convention == ReversedRangeNegated { hi + 1..lo } else { 0..0 };
        return Some((lo..=hi).map(at).sum::<Option<Rational>>()? - gap.map(at).sum::<Option<Rational>>()?);
    }
    if let (Head::Function(Function::Binomial), [x, k]) = (expr.head(), expr.arguments()) {
        let (x, mut k) = (value(x)?, value(k)?);
        let is_reflected = convention == BinomialSymmetric && k <= x || convention == BinomialOffDiagonal && k < x;
        if is_reflected && x.is_negative() && x.is_integer() {
            k = &x - k;
        }
        let factor = |j: i64| (&x - Integer::from(j)) / Integer::from(j + 1);
        let start = if k.is_negative() { Rational::zero() } else { Rational::one() };
        return k.is_integer().then_some((0..k.to_integer().to_i64()?).map(factor).fold(start, |all, f| all * f));
    }
    let is_special = |part: &Expr| matches!(part.head(), Head::Function(Function::Sum | Function::Binomial));
    let part = |part: &Expr| match part.subexpressions().any(is_special) {
        true => value(part).as_ref().map(Expr::rational),
        false => Some(part.clone()),
    };
    let parts = expr.arguments().iter().map(part).collect::<Option<_>>()?;
    Expr::node(expr.head().clone(), parts).evaluate(&|_| None).ok()?
}

/// The number of points at which a closed form was compared.
fn check(convention: Convention, text: &str, is_signed: bool) -> usize {
    let question = Expr::read(text).unwrap();
    let options = options(if is_signed { &["m > -inf", "n > -inf"] } else { &[] });
    let cases = match Sum::evaluate(&context(convention), &question, &options).map(|sum| sum.form) {
        Ok(SumForm::Closed(cases)) => cases,
        Ok(_) | Err(Error::Unknown(_)) => return 0,
        Err(error) => panic!("{text}: {error}"),
    };
    let values = |name| if question.free_symbols().contains(name) { -4 * i64::from(is_signed)..5 } else { 0..1 };
    let parameters = if question.free_symbols().contains("x") { -4..2 } else { 0..1 };
    let mut compared = 0;
    for (m, n) in values("m").flat_map(|m| values("n").map(move |n| (m, n))) {
        for x in parameters.clone() {
            let at = |expr: &Expr| {
                let point = [("m", m), ("n", n), ("x", x)].into_iter();
                point.fold(expr.clone(), |expr, (name, value)| expr.substitute(name, &Expr::integer(value)).unwrap())
            };
            let case = cases.iter().find(|case| case.conditions.iter().all(|c| holds(&at(c), &|_| None).unwrap()));
            let Some(case) = case else { continue };
            let [claim, truth] = [&case.value, &question].map(|expr| by_definition(convention, &at(expr)));
            if !question.free_symbols().contains("x") || claim.is_some() && truth.is_some() {
                assert_eq!(claim, truth, "{convention:?}: {text} = {} at m = {m}, n = {n}, x = {x}", case.value);
                compared += 1;
            }
        }
    }
    compared
}

#[test]
fn answers_hold_by_the_other_conventions() {
    for convention in [BinomialSymmetric, BinomialOffDiagonal, ReversedRangeNegated] {
        for (text, is_signed) in [
            ("sum(binomial(k-1,m-1), k, 0, n)", false),
            ("sum(binomial(k-2,k-3), k, -2, n)", false),
            ("sum(binomial(-2,k), k, -n, n)", false),
            ("sum((-1)^k*binomial(n,k), k, 0, m-1)", false),
            ("sum(binomial(k/2,k), k, -7, 0)", false),
            ("sum((-1)^k*binomial(x,k), k, -3, n)", false),
            ("sum((-1)^k*binomial(x,k), k, 0, n-2)", false),
            ("sum(k^2, k, m, n)", true),
            ("sum(binomial(n,k), k, 0, n)", true),
            ("sum(binomial(k,m), k, 0, n)", true),
            ("sum(1/(k*(k+1)), k, 3, n)", true),
            ("sum(2^k, k, 5, 1)", false),
        ] {
            assert!(check(convention, text, is_signed) > 0, "{convention:?}: {text}");
        }
    }
}

#[test]
fn random_answers_hold_by_the_other_conventions() {
    let count = std::env::var("TELESUM_RANDOM_SUMS").map_or(36, |text| text.parse().unwrap());
    let mut compared = 0;
    for seed in 0..count {
        let mut rng = Rng::new(seed);
        let mut pick = |items: &[&'static str]| items[rng.below(items.len() as u64) as usize];
        let (top, bottom) = (pick(&["k", "-k", "n", "-n", "k-n", "n+k", "-1"]), pick(&["k", "-k", "k-n", "1", "-2"]));
        let (shift, weight) = (pick(&["-2", "-1", "0", "1"]), pick(&["1", "(-1)^k", "k"]));
        let (lo, hi) = (pick(&["0", "2", "-3", "-n", "n"]), pick(&["n", "n-3", "0", "2*n"]));
        let text = format!("sum({weight}*binomial({top}+{shift},{bottom}), k, {lo}, {hi})");
        let convention = [BinomialSymmetric, BinomialOffDiagonal, ReversedRangeNegated][seed as usize % 3];
        compared += check(convention, &text, seed % 2 == 0);
    }
    assert!(compared as u64 > 3 * count, "{compared}");
}

#[test]
fn only_what_differs_is_rewritten() {
    for &convention in Convention::ALL {
        assert_eq!(text(convention, "sum(binomial(n,k)^2, k, 0, n)", &[]), "binomial(2*n, n)");
        assert_eq!(text(convention, "sum(binomial(a,k)*binomial(b,n-k), k, 0, n)", &[]), "binomial(a+b, n)");
    }
    assert_eq!(text(ReversedRangeNegated, "sum(k, k, 1, n)", &["n > -inf"]), "n*(n+1)/2");
    assert_eq!(text(BinomialSymmetric, "sum(binomial(x,k), k, -1, 1)", &[]), "x+1  if x != -1");
}

#[test]
fn identities_follow_the_convention() {
    let identity = Expr::read("sum(binomial(-1,k), k, -1, 0) = 2").unwrap();
    let is_proved =
        |convention| matches!(prove(&context(convention), &identity, &options(&[])), Ok(Verdict::Proved { .. }));
    assert_eq!(Convention::ALL.iter().copied().map(is_proved).collect::<Vec<_>>(), [false, true, false, false, false]);
}
