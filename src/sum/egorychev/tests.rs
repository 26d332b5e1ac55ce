//! Identities and their variants, against direct summation well beyond the safety net.

use crate::arith::{Integer, Rng};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Function, Head, Relation};
use crate::sum::problem::Problem;
use crate::sum::safety_net::{Point, grid};
use crate::sum::{Case, SumForm, SumOptions, Verdict, prove};

/// The symbols `l`, `m`, `n` and `p` are integers.
fn options() -> SumOptions {
    SumOptions { integers: ["l", "m", "n", "p"].map(String::from).into(), ..SumOptions::default() }
}

/// The cases that this method gives, whether or not another would be tried first.
fn solve(sum: &str) -> Result<(Problem, Vec<Case>)> {
    Context::new().run(|| {
        let problem = Problem::new(&Expr::read(sum)?, &options())?;
        match super::generic(&problem)?.finish(&problem)?.form {
            SumForm::Closed(cases) => Ok((problem, cases)),
            SumForm::Undefined(_) => Ok((problem, Vec::new())),
            form => panic!("{sum}: {form:?}"),
        }
    })
}

/// The answer claims the right rational value wherever the sum has one, and none elsewhere.
fn compare(problem: &Problem, cases: &[Case]) {
    for integers in grid(problem.symbols, [1, 11, 6, 4, 3][problem.symbols]) {
        let point = Point { problem, integers };
        let (claim, truth) = (point.claim(cases).map(Result::unwrap), point.direct(100).ok());
        assert!(truth != Some(None) && claim == truth, "{} at {:?}: {cases:?}", problem.whole, point.integers);
    }
}

fn verdict(identity: &str) -> Result<Verdict> {
    prove(&Context::new(), &Expr::read(identity).unwrap(), &options())
}

#[test]
fn identities_are_found_and_proved() {
    for identity in include_str!("identities.txt").lines().filter(|line| line.starts_with("sum")) {
        let (sum, _) = identity.split_once(" = ").unwrap_or((identity, ""));
        let (problem, cases) = solve(sum).unwrap_or_else(|error| panic!("{sum}: {error}"));
        compare(&problem, &cases);
        assert!(sum == identity || matches!(verdict(identity), Ok(Verdict::Proved { .. })), "{identity}");
    }
}

#[test]
fn variants_are_right_or_refused() {
    let terms = [
        "binomial(n+A,k)*bernoulli(k)",
        "binomial(n,k+A)*bernoulli(n-k+B,x)",
        "binomial(n+A,k+B)*stirling2(k+B,m)",
        "stirling1(n+A,k+B)*x^k",
        "stirling2(n+A,k+B)*(-1)^k*factorial(k)",
        "stirling1(n+A,k+B)*stirling2(k+B,m)",
        "binomial(n+A,k)*(a+k)^(k-1)*(b+n-k)^(n+A-k)",
        "binomial(r+q*k,k)/(r+q*k)*binomial(s-q*k,n-k-B)",
        "(-1)^k*binomial(n+A,k)*(k+B)^m",
        "binomial(n+A,k+B)*fibonacci(k-A)",
        "(k+A)^m",
    ];
    let weights = ["1", "1", "1", "k", "(k^2-n)", "2^k", "(-1)^k", "1/(k+1)", "1/(k-1)"];
    let (mut rng, mut solved) = (Rng::new(9), 0);
    let count = std::env::var("TELESUM_RANDOM_SUMS").map_or(44, |text| text.parse().unwrap());
    for term in terms.iter().cycle().take(count) {
        let term = term.replace('A', &rng.below(3).to_string()).replace('B', &rng.below(2).to_string());
        let (weight, from, to) = (weights[rng.below(weights.len() as u64) as usize], rng.below(3), rng.between(-2, 1));
        match solve(&format!("sum({weight}*{term}, k, {from}, n+({to}))")) {
            Ok((problem, cases)) => {
                compare(&problem, &cases);
                solved += 1;
            }
            Err(error) => assert!(matches!(error, Error::Unsupported(_) | Error::Unknown(_)), "{term}: {error}"),
        }
    }
    assert!(4 * solved > count, "only {solved} were solved");
}

#[test]
fn side_conditions_stop_the_rules() {
    // The first two refute a printed theorem that substitutes a series of order 0 into one that is no polynomial.
    for sum in [
        "sum(binomial(2*k,m), k, 0, m)",
        "sum(binomial(2*k,n)*bernoulli(k)/factorial(k), k, 0, n)",
        "sum(binomial(2*n,k)*bernoulli(k), k, 0, n)",
        "sum(stirling1(n,k)*x^k, k, 0, m)",
        "sum(binomial(n,k)*(a+k)^(k-1)*(b+2*(n-k))^(n-k), k, 0, n)",
        "sum(log(k-x), k, 0, n)",
        "sum(stirling2(n,k), k, 0, n)",
    ] {
        assert!(matches!(solve(sum), Err(Error::Unsupported(_) | Error::Unknown(_))), "{sum}");
    }
}

#[test]
fn false_identities_are_refuted() {
    for (identity, wanted) in [
        ("sum(binomial(n+1,k)*bernoulli(k), k, 0, n) = 0", "[n = 0]"),
        ("sum((-1)^(m-k)*k^n/(factorial(k)*factorial(m-k)), k, 1, m) = stirling2(n,m)", "[m = 0, n = 0]"),
        ("sum(fibonacci(k), k, 0, n) = 2^n-1", "[n = 2]"),
    ] {
        let Ok(Verdict::Refuted { point, .. }) = verdict(identity) else { panic!("{identity}") };
        assert_eq!(Expr::list(point).to_string(), wanted);
    }
}

/// A real value in floating point, for expressions that are not rational.
fn approximate(expr: &Expr, point: &[(&str, f64)]) -> f64 {
    let at = |i: usize| approximate(&expr.arguments()[i], point);
    let all = || (0..expr.arguments().len()).map(at);
    match expr.head() {
        Head::Integer(value) => value.to_i64().unwrap() as f64,
        Head::Symbol(name) => point.iter().find(|(own, _)| *own == &**name).unwrap().1,
        Head::Add => all().sum(),
        Head::Mul => all().product(),
        Head::Pow => at(0).powf(at(1)),
        Head::Relation(Relation::Equal) => f64::from((at(0) - at(1)).abs() < 1e-9),
        Head::Relation(Relation::NotEqual) => f64::from((at(0) - at(1)).abs() >= 1e-9),
        Head::Relation(Relation::LessEqual) => f64::from(at(0) <= at(1)),
        Head::Relation(Relation::GreaterEqual) => f64::from(at(0) >= at(1)),
        Head::Function(Function::Pi) => std::f64::consts::PI,
        Head::Function(Function::Sin) => at(0).sin(),
        Head::Function(Function::Cos) => at(0).cos(),
        Head::Function(Function::Atan) => at(0).atan(),
        Head::Function(Function::RootSum) => {
            let at = |i: usize, z: f64| approximate(&expr.arguments()[i], &[&[("z", z)], point].concat());
            let (a, b, c) =
                ((at(0, 1.0) + at(0, -1.0)) / 2.0 - at(0, 0.0), (at(0, 1.0) - at(0, -1.0)) / 2.0, at(0, 0.0));
            [1.0, -1.0].iter().map(|sign| at(2, (sign * (b * b - 4.0 * a * c).sqrt() - b) / (2.0 * a))).sum()
        }
        Head::Function(Function::Exp) => at(0).exp(),
        Head::Function(Function::Log) => at(0).ln(),
        Head::Function(Function::Sqrt) => at(0).sqrt(),
        Head::Function(Function::Sum) => (at(2) as i64..=at(3) as i64)
            .map(|k| approximate(&expr.arguments()[0], &[&[("k", k as f64)], point].concat()))
            .sum(),
        head => {
            let exact = Expr::node(head.clone(), all().map(|x| Expr::integer(Integer::from(x as i64))).collect());
            exact.evaluate(&|_| None).unwrap().unwrap().numer().to_i64().unwrap() as f64
        }
    }
}

#[test]
fn irrational_sums_agree_numerically() {
    for term in [
        "cos(k*x)",
        "k*sin(k*x)",
        "cos(k*x)^2",
        "sin(y+(2*k-1)*x)",
        "y^k*cos(k*x)",
        "cos(k*pi/3)",
        "sin(k)*cos(k*x)",
        "(-1)^k*binomial(n,k)*sin(k*x)",
        "binomial(n,k)*cos(k*pi/2+x)",
        "binomial(n,k)*3^k*fibonacci(k)",
        "binomial(n,k)*fibonacci(k)^2",
        "binomial(n,k)*4^k*fibonacci(k)",
        "log((2*k+1)/(2*k-1))",
        "binomial(n+k,2*k)",
        "sqrt(k)-sqrt(k-1)",
        "atan(1/k)-atan(1/(k+1))",
        "2*log(k)-log(k+1)",
    ] {
        let (problem, cases) =
            solve(&format!("sum({term}, k, 1, n)")).unwrap_or_else(|error| panic!("{term}: {error}"));
        for (n, x) in (0..9).flat_map(|n| [0.0, 0.7, std::f64::consts::PI].map(|x| (f64::from(n), x))) {
            let point = [("n", n), ("x", x), ("y", 0.3)];
            let case = cases.iter().find(|case| case.conditions.iter().all(|c| approximate(c, &point) == 1.0));
            let (claim, truth) = (approximate(&case.unwrap().value, &point), approximate(&problem.whole, &point));
            assert!((claim - truth).abs() < 1e-8 * (1.0 + truth.abs()), "{term} at {point:?}: {cases:?}");
        }
    }
}

#[test]
fn identities_in_angles_and_fibonacci_numbers_are_proved() {
    for identity in [
        "sum((-1)^k*binomial(n,k)*cos(k*x), k, 0, n) = (-2)^n*cos(n*(x+pi)/2)*sin(x/2)^n",
        "sum((-1)^k*binomial(n,k)*sin(k*x), k, 0, n) = (-2)^n*sin(n*(x+pi)/2)*sin(x/2)^n",
        "sum(sin(k*x), k, 0, n) = sin(n*x/2)*sin((n+1)*x/2)/sin(x/2)",
        "sum(sinh(k*x), k, -n, n) = 0",
        "fibonacci(n+1)*fibonacci(n-1)-fibonacci(n)^2 = (-1)^n",
    ] {
        assert!(matches!(verdict(identity), Ok(Verdict::Proved { .. })), "{identity}");
    }
    let wrong_sign = verdict("sum((-1)^k*binomial(n,k)*cos(k*x), k, 0, n) = 2^n*cos(n*(x+pi)/2)*sin(x/2)^n");
    assert!(!matches!(wrong_sign, Ok(Verdict::Proved { .. })));
}
