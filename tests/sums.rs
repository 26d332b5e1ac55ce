//! Definite sums and proofs through the Rust interface.

use serde_json::json;
use telesum::{Context, Error, Expr, Sum, SumForm, SumOptions, Syntax, Verdict};

use crate::support::batch;

fn parse(text: &str) -> Expr {
    Expr::parse(&Context::new(), text).unwrap()
}

/// Each fact is an integer symbol or an assumption.
fn options(facts: &[&str]) -> SumOptions {
    let mut options = SumOptions::default();
    for &fact in facts {
        if fact.len() == 1 { options.integers.push(fact.into()) } else { options.assumptions.push(parse(fact)) }
    }
    options
}

fn evaluate(text: &str, facts: &[&str]) -> Sum {
    Sum::evaluate(&Context::new(), &parse(text), &options(facts)).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn text(sum: &Sum) -> String {
    sum.to_text(&Context::new(), Syntax::Plain).unwrap().replace('\n', ";")
}

fn prove(identity: &str) -> Result<Verdict, Error> {
    telesum::prove(&Context::new(), &parse(identity), &SumOptions::default())
}

#[test]
fn a_lower_bound_on_the_symbol_keeps_the_recurrence_of_a_series() {
    for (fact, first) in [("n >= 0", 0), ("n > 1", 2)] {
        let request = json!({"kind": "sum", "text": "sum(1/(k+n)!, k, 0, inf)", "integers": ["n"], "assume": [fact]});
        let answer = &batch(request.to_string().as_bytes())[0];
        assert_eq!((&answer["rhs"], &answer["valid_from"]), (&json!("-1/factorial(n)"), &json!(first)), "{answer}");
    }
}

#[test]
fn classical_identities_print_as_in_a_textbook() {
    for line in include_str!("data/identities.txt").lines().filter(|line| !line.starts_with('#')) {
        let [term, from, to, wanted] = line.split(" | ").collect::<Vec<_>>()[..] else { panic!("{line}") };
        assert_eq!(text(&evaluate(&format!("sum({term}, k, {from}, {to})"), &[])), wanted, "{term}");
    }
}

#[test]
fn edges_get_their_own_cases() {
    for (sum, facts, wanted) in [
        ("sum((-1)^k*binomial(n,k), k, 0, n)", &[][..], "1  if n = 0;0  otherwise"),
        ("sum((-1)^k*(n-k)^2*binomial(2*n,k), k, 0, n)", &[], "1  if n = 1;0  otherwise"),
        ("sum(binomial(2*k-3,k)/4^k, k, 0, n)", &[], "1  if n = 0;(n+2)*binomial(2*n, n)/4^(n+1)+3/8  otherwise"),
        ("sum(k^2/n^3, k, 0, n-1)", &[], "0  if n = 0;(n-1)*(2*n-1)/(6*n^2)  otherwise"),
        ("sum(k, k, 10, 5)", &[], "0"),
        ("sum(0^k/factorial(k), k, 0, n)", &[], "1"),
        ("sum(n^k, k, 0, n)", &[], "2  if n = 1;n^(n+1)/(n-1)-1/(n-1)  otherwise"),
        (
            "sum((-1)^k*binomial(x,k)*binomial(x,n-k), k, 0, n)",
            &[],
            "0  if mod(n, 2) = 1;(-1)^(n/2)*binomial(x, n/2)  otherwise",
        ),
        ("sum(1/(k*(k+1)), k, -3, n)", &[], "undefined: `1/(k*(k+1))` has no value at k = -1"),
        ("sum((k-3)/(k-3), k, 0, 9)", &[], "undefined: `1/(k-3)` has no value at k = 3"),
        ("sum(binomial(n,k)*binomial(k,m), k, 0, n)", &["m"], "2^(n-m)*binomial(n, m)"),
        ("sum(binomial(r,k)*binomial(p,n-k), k, 0, n)", &["p", "r"], "binomial(p+r, n)"),
        ("sum(k, k, m, n)", &["m <= n"], "(m+n)*(n-m+1)/2"),
        ("sum(zeta(k), k, 0, 2)", &[], "undefined: `zeta(k)` has no value at k = 1"),
        ("sum(tan(k*pi/2), k, 0, 2)", &[], "undefined: `tan(k*pi/2)` has no value at k = 1"),
        ("sum(polygamma(0,n-k), k, 0, n)", &[], "undefined: `polygamma(0, n-k)` has no value at k = n"),
        ("sum(k, k, 1, sum(j, j, 1, 3))", &[], "21"),
        ("sum(exp(k*x), k, 0, n)", &[], "n+1  if x = 0;exp(n*x+x)/(exp(x)-1)+1/(1-exp(x))  if 1-exp(x) != 0"),
        ("k+sum(sum(1, j, 4, k)/2^k, k, 0, inf)", &["k", "k >= 5"], "(4*k+1)/4"),
        ("sum(1, k, 1, n)", &["n >= -4"], "0  if n <= -1;n  otherwise"),
    ] {
        assert_eq!(text(&evaluate(sum, facts)), wanted, "{sum}");
    }
}

/// `binomial(a,a)` is 0 at `a = -1`, and `pochhammer(0,a)` is 1 at `a = 0`, unlike their limits.
#[test]
fn no_value_is_claimed_where_a_binomial_jumps() {
    for (sum, wanted) in [
        ("sum(binomial(a+k,a), k, 0, n)", "binomial(n+a+1, n)  if 1/gamma(a+1) != 0"),
        ("sum(binomial(a-k,a-n), k, 0, n)", "binomial(a+1, n)  if 1/gamma(a-n+1) != 0"),
        ("sum(binomial(a,a+k+1), k, 0, n)", "0  if 1/gamma(a+1) != 0"),
        ("sum(sum(binomial(a+j,a), j, 0, k), k, 0, n)", "binomial(n+a+2, n)  if 1/gamma(a+1) != 0"),
        ("sum(binomial(a-k,a)*x^k, k, 0, inf)", "1  if sin(pi*(a+1)) != 0"),
        ("sum(k/binomial(-1,a), k, 0, n)", "0  if sin(pi*a) != 0"),
        ("sum(binomial(a+k/2,a+k/2-1), k, 0, n)", "(n+4*a)*(n+1)/4  if product(1/gamma(a+k/2+1), k, 0, n) != 0"),
        (
            "sum(pochhammer(k,a), k, 0, n)",
            "-1  if a = -1 and n = 0;factorial(n+a)/((a+1)*factorial(n-1))  if 1/gamma(a) != 0",
        ),
        ("sum(pochhammer(k+1,a), k, 0, n)", "factorial(n+a+1)/((a+1)*factorial(n))"),
        ("sum(binomial(a+k,k), k, 0, n)", "binomial(n+a+1, n)"),
    ] {
        assert_eq!(text(&evaluate(sum, &[])), wanted, "{sum}");
    }
    let at = evaluate("sum(binomial(a-k,a-n), k, 0, n)", &[]).at(&Context::new(), &parse("n = 2")).unwrap();
    assert_eq!(text(&at), "binomial(a+1, 2)  if 1/gamma(a-2+1) != 0");
}

#[test]
fn periodic_factors_are_summed_by_residue_classes() {
    for (sum, point, wanted) in [
        ("sum(cos(2*k*pi/3)^3, k, 0, n)", "n = 100", "205/8"),
        ("sum(k*sec(k*pi/3), k, 0, n)", "n = 100", "-253"),
        ("sum((-1)^(k*(k-1)/2)*k, k, 0, n)", "n = 99", "-100"),
        ("sum(floor(k^2/4), k, 0, n)", "n = 100", "84575"),
        ("sum(mod(k^2,3), k, 0, n)", "n = 100", "67"),
    ] {
        assert_eq!(text(&evaluate(sum, &[]).at(&Context::new(), &parse(point)).unwrap()), wanted, "{sum}");
    }
}

#[test]
fn known_constants_and_bases_are_simplified() {
    for (sum, wanted) in [
        ("sum(binomial(n,k)*cos(k*pi/2), k, 0, n)", "2^(n/2)*cos(n*pi/4)"),
        ("sum(binomial(n,k)*sin(k*pi/3), k, 0, n)", "3^(n/2)*sin(n*pi/6)"),
        ("sum((2*cos(pi/3))^k, k, 0, n)", "n+1"),
        ("sum((1+sqrt(2))^2-sqrt(8), k, 1, n)", "3*n"),
        ("sum(sin(k*pi/4)/k, k, 1, inf)", "3*pi/8"),
        ("sum(1/(n+2)^k, k, 0, inf)", "(n+2)/(n+1)"),
    ] {
        assert_eq!(text(&evaluate(sum, &["n"])), wanted, "{sum}");
    }
}

#[test]
fn a_point_is_checked_and_used_without_a_general_answer() {
    for (at, wanted) in [
        (&["n = 2"][..], "sin(1)+sin(4)"),
        (&["n = -3"], "outside the assumptions"),
        (&["n = 3", "n = 2"], "more than one value"),
        (&["n = 3", "k = 2"], "not an integer symbol"),
    ] {
        let request = json!({"kind": "sum", "text": "sum(sin(k^2), k, 0, n)", "at": at, "digits": 5});
        let answer = &batch(request.to_string().as_bytes())[0];
        assert!(answer.to_string().contains(wanted), "{answer}");
    }
}

#[test]
fn a_refusal_names_its_cause() {
    for (sum, code, cause) in [
        ("sum(stirling2(n,k), k, 0, n)", "unknown", "no rule of the method of coefficients applies"),
        ("sum(stirling2(n,k)*tan(k), k, 0, n)", "unsupported", "does not take `tan(k)`"),
        ("sum(cos(k*x*n/n), k, 0, n)", "unsupported", "does not take `cos(k*x*n/n)`"),
        ("sum(cos(2*k*pi/3)^3+cos(k*x), k, 0, n)", "unknown", "has a pole at the given one"),
        ("sum(product(2^j, j, 1, k), k, 0, n)", "unsupported", "the product of `2^j`"),
        ("sum(sum(tan(j*k), j, 0, k), k, 0, 300)", "unknown", "an inner sum"),
    ] {
        let error = Sum::evaluate(&Context::new(), &parse(sum), &SumOptions::default()).unwrap_err();
        assert!(error.code() == code && error.to_string().contains(cause), "{sum}: {error}");
    }
}

#[test]
fn harmonic_sums_are_reduced_to_independent_ones() {
    for (sum, wanted) in [
        ("sum(harmonic(k)^2, k, 1, n)", "harmonic(n)^2*(n+1)-harmonic(n)*(2*n+1)+2*n"),
        ("sum((-1)^k*harmonic(k), k, 1, n)", "(-1)^n*harmonic(n)/2+harmonic(n, 1, -1)/2"),
        ("sum(binomial(n,k)*harmonic(k), k, 0, n)", "harmonic(n)*2^n-harmonic(n, 1, 1/2)*2^n"),
        ("sum(polygamma(0,k+a), k, 0, n)", "polygamma(0, n+a)*(n+a)+polygamma(0, a)*(1-a)-n"),
        ("sum(harmonic(k-1), k, 0, n)", "undefined: `harmonic(-1)` has no value at k = 0"),
    ] {
        assert_eq!(text(&evaluate(sum, &[])), wanted, "{sum}");
    }
    for equal in [
        [
            "sum(harmonic(k)/k, k, 1, n)",
            "sum((-1)^(k+1)*binomial(n,k)/k^2, k, 1, n)",
            "sum(sum(1/(j*k), k, j, n), j, 1, n)",
        ],
        ["sum((-1)^(k+1)/k, k, 1, 2*n)", "sum(1/(n+k), k, 1, n)", "sum(1/(2*k*(2*k-1)), k, 1, n)"],
        ["sum(harmonic(k), k, 1, n)", "sum(harmonic(k+1), k, 0, n-1)", "sum((n+1-k)/k, k, 1, n)"],
    ] {
        let texts = equal.map(|sum| text(&evaluate(sum, &[])));
        assert!(texts.iter().all(|text| *text == texts[0]), "{texts:?}");
    }
}

#[test]
fn nested_sums_keep_their_empty_ranges() {
    for (sum, point, wanted) in [
        ("sum(sum(1, j, k, n-3), k, 1, n)", "n = 1", "0"),
        ("sum(sum(j, j, 3, k), k, 1, n)", "n = 2", "0"),
        ("sum(sum(j, j, 3, k), k, 1, n)", "n = 5", "22"),
        ("sum(product(2*j+1, j, 1, k-1), k, floor(n/2), floor((n+1)/3))", "n = 5", "3"),
        ("sum(harmonic(n,2)*binomial(n,k), k, floor(n/2), floor((n+1)/3))", "n = 2", "5/2"),
        ("product(k-2, k, 1, n)", "n = 1", "-1"),
    ] {
        assert_eq!(text(&evaluate(sum, &[]).at(&Context::new(), &parse(point)).unwrap()), wanted, "{sum}");
    }
    let squares = "sum(sum(binomial(n,j), j, 0, k)^2, k, 0, n) = (n+2)*2^(2*n-1)-n*binomial(2*n,n)/2";
    assert!(matches!(prove(squares), Ok(Verdict::Proved { .. })));
    let andrews_paule = "sum(sum(binomial(k+j,k)^2*binomial(4*n-2*k-2*j,2*n-2*k), j, 0, n), k, 0, n)";
    assert_eq!(text(&evaluate(andrews_paule, &[])), "(2*n+1)*binomial(2*n, n)^2");
}

#[test]
fn fuersts_double_and_harmonic_sums_in_two_symbols() {
    let monthly = "sum(sum((-1)^k*binomial(m+n-2*(k+1),n)*binomial(r,k), k, 0, r), r, 0, n) = binomial(m+n,n)";
    assert!(matches!(prove(monthly), Ok(Verdict::Proved { .. })));
    let harmonic = "sum(binomial(k,m)*harmonic(k), k, 0, n-1) = binomial(n,m+1)*(harmonic(n)-1/(m+1))";
    let verdict = telesum::prove(&Context::new(), &parse(harmonic), &options(&["m"]));
    assert!(matches!(verdict, Ok(Verdict::Proved { .. })));
}

#[test]
fn a_long_range_is_not_looped_over() {
    for (sum, wanted) in [
        ("sum(2*k, k, 0, 10^10)", "100000000010000000000"),
        ("sum(1/k, k, 1, 10^10)", "harmonic(10000000000)"),
        ("sum(k*factorial(k), k, 0, 10^6)", "factorial(1000001)-1"),
        ("sum(x^k, k, 0, 10^12)", "1000000000001  if x = 1;x^1000000000001/(x-1)+1/(1-x)  otherwise"),
    ] {
        assert_eq!(text(&evaluate(sum, &[])), wanted);
    }
}

#[test]
fn a_sum_may_satisfy_a_smaller_recurrence_than_its_telescoper() {
    let sum = evaluate("sum((-1)^k*binomial(n,k)*binomial(3*k,n), k, 0, n)", &[]);
    assert_eq!(text(&sum), "(-1)^n*3^n");
    let sum = evaluate(
        "sum(binomial(n,k)^3, k, 0, n) + sum(binomial(n,k)^2*binomial(2*k,n)+binomial(n,k)^4, k, 0, n) - sum(binomial(n,k)^4, k, -1, n)",
        &[],
    );
    let SumForm::Recurrence(recurrence) = sum.form() else { panic!("{sum:?}") };
    assert_eq!(recurrence.coefficients.len(), 3);
}

#[test]
fn values_come_from_the_recurrence_or_the_cases() {
    for (sum, point, wanted) in [
        ("sum(binomial(n,k)^2*binomial(n+k,k)^2, k, 0, n)", "n = 7", "584307365"),
        ("sum(factorial(k), k, 0, n)", "n = 10", "4037914"),
        ("sum(binomial(n,k)^2*x^k, k, 0, n)", "n = 3", "(x+1)*(x^2+8*x+1)"),
        ("sum(binomial(n,k), k, 0, m)", "[n = 6, m = 2]", "22"),
    ] {
        assert_eq!(text(&evaluate(sum, &["n"]).at(&Context::new(), &parse(point)).unwrap()), wanted);
    }
    let at_pole = evaluate("sum(1/(k-3), k, 0, n)", &[]).at(&Context::new(), &parse("n = 3"));
    assert!(matches!(at_pole, Err(Error::Undefined(_))));
}

#[test]
fn identities_are_proved() {
    let phi = |x: i32| format!("(1+2*sum(1/(({x}*k)^3-{x}*k), k, 1, n))");
    for identity in [
        "sum(binomial(n,k)^3, k, 0, n) = sum(binomial(n,k)^2*binomial(2*k,n), k, 0, n)".into(),
        "sum((-1)^(k-1)*binomial(n,k)/k, k, 1, n) = harmonic(n)".into(),
        "sum(1/(n+k), k, 1, n) = sum((-1)^(k+1)/k, k, 1, 2*n)".into(),
        "sum(binomial(n-k,k), k, 0, n) = fibonacci(n+1)".into(),
        "sum(1/(k+x)^2, k, 1, n) = harmonic(n+x,2)-harmonic(x,2)".into(),
        "sum(harmonic(k+x), k, 1, n) = (n+x+1)*harmonic(n+x)-(x+1)*harmonic(x)-n".into(),
        "sum((1+3*(n-2*k)*harmonic(k))*binomial(n,k)^3, k, 0, n) = (-1)^n".into(),
        "sum(sum(1/(k-j), j, 1, k-1), k, 1, n) = n*harmonic(n)-n".into(),
        "sum(binomial(n,k)*binomial(n+k,k)*sum(binomial(k,j)^3, j, 0, k), k, 0, n) \
         = sum(binomial(n,k)^2*binomial(n+k,k)^2, k, 0, n)"
            .into(),
        format!("sum(1/(n+k), k, 1, 2*n+1) = {}", phi(3)),
        format!("{} = 2/3*sum(1/(n+k), k, 1, n) + sum(1/(2*n+2*k+1), k, 0, 2*n)", phi(6)),
    ] {
        let identity: String = identity;
        assert!(matches!(prove(&identity), Ok(Verdict::Proved { .. })), "{identity}");
    }
}

#[test]
fn the_wz_pair_passes_the_verifier() {
    let Ok(Verdict::Proved { wz_pair: Some((f, g)), .. }) = prove("sum(binomial(n,k)^2, k, 0, n) = binomial(2*n,n)")
    else {
        panic!()
    };
    let certificate = parse(&format!("({g})/({f})"));
    assert_eq!(
        telesum::verify(&Context::new(), &f, "k", Some("n"), &[parse("-1"), parse("1")], &certificate),
        Ok(true)
    );
}

#[test]
fn a_false_identity_gets_its_least_counterexample() {
    for (identity, least) in [
        ("sum((-1)^k*binomial(n,k), k, 0, n) = 0", "n = 0"),
        ("sum(binomial(n,k), k, 0, min(n,4)) = 2^n", "n = 5"),
        ("sum(k, k, 1, n) = n*(n+1)/2 + binomial(n,30)", "n = 30"),
        ("sum(1, k, 1, n) = n*(n-70)/(n-70)", "n = 70"),
        ("sum(binomial(n,k)^3, k, 0, n) = sum(binomial(n,k)^4, k, 0, n)", "n = 2"),
    ] {
        let Ok(Verdict::Refuted { point, .. }) = prove(identity) else { panic!("{identity}") };
        assert_eq!(point, [parse(least)]);
    }
}

#[test]
fn the_batch_protocol_gives_a_recurrence_with_its_initial_values() {
    let answer = &batch(br#"{"kind":"sum","term":"factorial(k)","var":"k","from":"1","to":"n"}"#)[0];
    let wanted = serde_json::json!(["recurrence", "n", ["-1", "1"], "factorial(n+1)", 0, {"0": "0"}]);
    assert_eq!(
        serde_json::json!(["status", "in", "coefficients", "rhs", "valid_from", "initial"].map(|key| &answer[key])),
        wanted
    );
}
