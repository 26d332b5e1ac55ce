//! Formal series. The examples are from Fuerst (2011), chapters 2 and 4, unless they test a limit of the class.

use serde_json::json;
use telesum::{Context, Error, Expr, Function, Limit, Series};

use crate::support::{answer, batch, telesum};

fn expand(text: &str, precision: i64, modulus: Option<u64>) -> Result<Series, Error> {
    Series::parse(&Context::new(), text, "x", precision, modulus)
}

fn coefficients(text: &str, count: i64) -> String {
    let all = expand(text, count, None).unwrap().coefficients(&Context::new(), 0..count).unwrap();
    all.iter().map(Expr::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn classical_series_have_their_coefficients() {
    for (text, wanted) in [
        ("x/(exp(x)-1)", "1 -1/2 1/12 0 -1/720 0 1/30240"),
        ("(1-4*x)^(-1/2)", "1 2 6 20 70 252"),
        ("(1+x)^(1/3)", "1 1/3 -1/9 5/81 -10/243"),
        ("log(1+(exp(x)-1))", "0 1 0 0 0 0"),
        ("exp(log(1+x))-1", "0 1 0 0 0 0"),
        ("(-log(1-x))^3/6", "0 0 0 1/6 1/4 7/24 5/16"),
        ("(exp(x)-1)^3/6", "0 0 0 1/6 1/4 5/24 1/8"),
        ("x^3/product(1-j*x, j, 1, 3)", "0 0 0 1 6 25 90 301"),
        ("x^3/((1-x^2)*(1-x^3)*(1-x^4))", "0 0 0 1 0 1 1 2 1 3 2 4"),
        ("(x-log(1+x)+x*log(1+x))/x^2", "3/2 -5/6 7/12 -9/20"),
        ("-log(1-x)/(1-x)^2", "0 1 5/2 13/3 77/12"),
        ("(1+log(1-x)/x)^3", "0 0 0 -1/8 -1/4 -17/48"),
        ("tan(x)+sec(x)", "1 1 1/2 1/3 5/24 2/15"),
        ("acot(-x)", "-pi/2 1 0 -1/3"),
        ("asin(x)", "0 1 0 1/6 0 3/40"),
        ("tanh(atanh(x+x^2))", "0 1 1 0 0 0"),
        ("polylog(2, x)", "0 1 1/4 1/9"),
        ("sum(catalan(k)*x^k, k, 0, inf)", "1 1 2 5 14"),
        ("(1+x)^a", "1 a (a^2-a)/2"),
        ("(1+x)^(1/x)", "exp(1) -exp(1)/2 11*exp(1)/24"),
        ("sin(pi/6+x)", "1/2 sqrt(3)/2 -1/4"),
        ("(sin(x)-x)/x^3", "-1/6 0 1/120"),
    ] {
        assert_eq!(coefficients(text, wanted.split(' ').count() as i64), wanted, "{text}");
    }
}

#[test]
fn fractional_powers_and_logarithms_may_cancel() {
    for (text, wanted) in [
        ("cos(sqrt(x))", "1 -1/2 1/24 -1/720"),
        ("cos(sqrt(-x))", "1 1/2 1/24 1/720"),
        ("sinh(sqrt(a*x))/sqrt(a*x)", "1 a/6 a^2/120"),
        ("asin(sqrt(x))^2", "0 1 1/3 8/45"),
        ("acos(1-x)^2", "0 2 1/3 4/45"),
        ("atanh(sqrt(x))/sqrt(x)", "1 1/3 1/5 1/7 1/9 1/11 1/13 1/15 1/17 1/19"),
        ("(sqrt(1+sqrt(x))+sqrt(1-sqrt(x)))/2", "1 -1/8 -5/128"),
        ("x^(1/2)*x^(1/3)*(x+x^2)^(1/6)", "0 1 1/6 -5/72"),
        ("sqrt(x)^3/sqrt((1+x^9)^2-1-2*x^9+x^3)", "1 0 0"),
        ("sqrt(x)^81/sqrt((1+x^41)*(1+x^40)-1-x^40-x^41)", "1 0 0"),
        ("sum(sqrt(x)^(2*k), k, 0, inf)", "1 1 1"),
        ("log(x*(1+x))-log(x)", "0 1 -1/2 1/3"),
        ("log(2*x)-2*log(sin(sqrt(x)))", "log(2) 1/3 1/90"),
        ("1+x^(7/2)+x^4*log(x)", "1 0 0"),
    ] {
        assert_eq!(coefficients(text, wanted.split(' ').count() as i64), wanted, "{text}");
    }
    assert_eq!(expand("cot(sqrt(x))/sqrt(x)", 2, None).unwrap().to_string(), "1/x-1/3-x/45+O(x^2)");
    assert_eq!(expand("atanh(sqrt(x))/sqrt(x)", 3, Some(7)).unwrap().to_string(), "1+5*x+3*x^2+O(x^3)");
    for text in ["x^(7/2)", "x^4*log(x)", "x^9*exp(-8*log(x))", "x^9*x^(x-17/2)", "1/log(x)", "x^(1/1000)"] {
        assert!(matches!(expand(text, 4, None), Err(Error::Unsupported(_))), "{text}");
    }
}

#[test]
fn the_residue_rules_hold() {
    // A derivative has no residue, and that of g'/g^(n+1) is 1 only for n = 0.
    let (context, g) = (Context::new(), expand("sin(x)+a*x^2", 8, None).unwrap());
    let slope = g.derivative(&context).unwrap();
    for n in -1..4 {
        let power = g.pow(&context, &Expr::integer(-n - 1)).unwrap();
        assert_eq!(slope.mul(&context, &power).unwrap().residue(&context).unwrap(), Expr::integer(i64::from(n == 0)));
        assert_eq!(power.derivative(&context).unwrap().residue(&context).unwrap(), Expr::integer(0));
    }
    // The kernels of Monthly problem 11545 and of the alternating sum of harmonic numbers, with their signs corrected.
    for (n, odd_factorial, reciprocal) in [(1, "1", "1"), (2, "3", "1/2"), (3, "15", "1/3")] {
        assert_eq!(answer(&["series-residue", &format!("(1+u)^({n}-1)*log(1+u)/u^({n}+1)"), "u"]), reciprocal);
        let kernel = format!("(-1)^{n}*factorial(2*{n})*(1+log(1-x)/x)^{n}/factorial({n})/x^({n}+1)");
        assert_eq!(answer(&["series-residue", &kernel, "x"]), odd_factorial);
    }
}

#[test]
fn lagrange_inversion_and_roots() {
    for (arguments, wanted) in [
        (&["series-revert", "x*exp(-x)", "x", "6"][..], "x+x^2+3*x^3/2+8*x^4/3+125*x^5/24+O(x^6)"),
        (&["series-lagrange", "(1+x)^3", "x*(1+x)^2", "x", "7"], "1+3*x-3*x^2+10*x^3-42*x^4+198*x^5-1001*x^6+O(x^7)"),
        (&["series-lagrange", "exp(a*x)", "x*exp(-x)", "x", "3"], "1+a*x+(a^2+2*a)*x^2/2+O(x^3)"),
        (&["series-revert", "x+x^2", "x", "17", "--modulus", "2"], "x+x^2+x^4+x^8+x^16+O(x^17)"),
        (&["series-compose", "1/x", "sin(x)", "x", "2"], "1/x+x/6+O(x^2)"),
        (&["series-roots", "y = 1+x*y^2", "x", "y", "3"], "y = 1+x+2*x^2+O(x^3)\ny = 1/x-1-x-2*x^2+O(x^3)"),
        (&["series-roots", "y = x*exp(y)", "x", "y", "4", "--start", "0"], "y = x+x^2+3*x^3/2+O(x^4)"),
        (&["series-roots", "y^2 = x^2+x^3", "x", "y", "3"], "y = -x-x^2/2+O(x^3)\ny = x+x^2/2+O(x^3)"),
        (&["series-roots", "y^2 = x", "x", "y"], "No root is a Laurent series over this field."),
    ] {
        assert_eq!(answer(arguments), wanted, "{arguments:?}");
    }
}

#[test]
fn an_expansion_modulo_a_prime_is_the_image_of_that_over_q() {
    let context = Context::new();
    for (text, p) in [
        ("(1-sqrt(1-4*x))/(2*x)", 2),
        ("(1-4*x)^(-1/2)", 3),
        ("1/(1-x-x^2)^7", 7),
        ("exp(sin(x))/cos(x)", 31),
        ("exp(3*log(1+x))", 5),
    ] {
        let rational = expand(text, 30, None).unwrap().coefficients(&context, 0..30).unwrap();
        assert_eq!(
            expand(text, 30, Some(p)),
            Series::from_coefficients(&context, "x", &rational, 0, Some(p)),
            "{text}"
        );
    }
    assert!(matches!(expand("exp(x)", 8, Some(7)), Err(Error::Undefined(_))));
    assert!(matches!(expand("a*x", 8, Some(7)), Err(Error::Unsupported(_))));
    assert!(matches!(expand("x", 8, Some(8)), Err(Error::InvalidArgument(_))));
}

#[test]
fn a_hidden_zero_is_never_a_divisor() {
    assert_eq!(expand("x/(sqrt(2)^2-2+x)", 2, None).unwrap().to_string(), "1+O(x^2)");
    assert_eq!(expand("x/(4^a-(2^a)^2+x)", 2, None).unwrap().to_string(), "1+O(x^2)");
    for text in ["1/(sin(a)^2+cos(a)^2-1+x)", "1/(sin(x)^2+cos(x)^2-1)"] {
        assert!(matches!(expand(text, 2, None), Err(Error::Unknown(_))), "{text}");
    }
    assert!(matches!(expand("1/((1+x)^2-1-2*x-x^2)", 2, None), Err(Error::Undefined(_))));
    assert_eq!(expand("x^900/((1+x^900)-1)", 2, None).unwrap().to_string(), "1+O(x^2)");
}

#[test]
fn what_is_no_laurent_series_is_refused() {
    for text in
        ["sqrt(x)", "log(x)", "exp(1/x)", "x^a", "x^x", "abs(x)", "acoth(x)", "asin(1+x)", "sum(1/(1+x)^k, k, 0, inf)"]
    {
        assert!(matches!(expand(text, 4, None), Err(Error::Unsupported(_))), "{text}");
    }
    assert!(matches!(expand("1/(1-x)", i64::MAX, None), Err(Error::Limit { limit: Limit::SeriesLength, .. })));
    let (context, unknown) = (Context::new(), expand("x^5", 3, None).unwrap());
    assert!(matches!(unknown.inverse(&context), Err(Error::Unknown(_))));
    assert!(matches!(unknown.apply(&context, Function::Binomial), Err(Error::InvalidArgument(_))));
    assert_eq!(unknown.apply(&context, Function::Cos).unwrap().to_string(), "1+O(x^3)");
    assert_eq!(telesum(&["series-roots", "sin(y)^2 = x", "x", "y", "--start", "0"]).code, 2);
}

#[test]
fn the_batch_answer_lists_the_coefficients_from_the_constant_one() {
    let answers = batch(br#"{"kind":"series","expr":"1/(x^2*(1-2*x))","var":"x","terms":2}"#);
    assert_eq!((&answers[0]["coefficients"], &answers[0]["principal_part"]), (&json!(["4", "8"]), &json!(["1", "2"])));
}
