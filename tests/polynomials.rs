//! Polynomials: identities between the operations over every kind of field, normal forms, and refusals.

use serde_json::{Value, json};
use telesum::PolynomialMethod::{self, *};
use telesum::{Context, Error, Integer, Limit, Polynomial, Rational};

use crate::support::batch;

const MODULI: [Option<u64>; 6] = [None, Some(2), Some(5), Some(101), Some(1_000_003), Some((1 << 61) - 1)];
const UNIVARIATE: [&str; 7] = ["0", "-3/7", "x", "x^2/3-x+1", "-7*x^5+x^4+x/9-11", "(x+1)^5*(x-2)", "x^31+3"];
const MULTIVARIATE: [&str; 4] = ["x*y-z/3", "(x+y+1)^2", "x^3+a*x+1", "y^2-7"];

fn read(text: &str, modulus: Option<u64>) -> Polynomial {
    Polynomial::parse(&Context::new(), text, modulus).unwrap()
}

fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::new(Integer::from(numerator), Integer::from(denominator))
}

/// Runs a check on every pair of the texts over every field.
fn for_pairs(texts: &[&str], check: impl Fn(&Context, &Polynomial, &Polynomial, &dyn Fn(String) -> Polynomial)) {
    let context = Context::new();
    for modulus in MODULI {
        for (f, g) in texts.iter().flat_map(|f| texts.iter().map(move |g| (f, g))) {
            check(&context, &read(f, modulus), &read(g, modulus), &|text| read(&text, modulus));
        }
    }
}

fn all_texts() -> Vec<&'static str> {
    [&UNIVARIATE[..], &MULTIVARIATE].concat()
}

fn ask(request: Value) -> Value {
    batch(request.to_string().as_bytes()).remove(0)
}

#[test]
fn every_method_gives_the_same_product_and_power() {
    for_pairs(&all_texts(), |context, f, g, read| {
        let product = read(format!("(({f})+({g}))^2-({f})*(({f})+({g}))-({g})^2"));
        for method in [Auto, School, Karatsuba, Ntt, Geobucket, Heap, Array] {
            assert_eq!(f.mul(context, g, method).unwrap(), product, "{f}, {g}, {method:?}");
        }
        let cube = read(format!("({f})*({f})*({f})"));
        for method in [Auto, Squaring, Recurrence] {
            match f.pow(context, 3, method) {
                Ok(power) => assert_eq!(power, cube),
                Err(_) => assert!(method == Recurrence && (f.modulus() < Some(100) || f.variables().len() > 1)),
            }
        }
    });
}

#[test]
fn quotients_and_remainders_add_up() {
    for_pairs(&all_texts(), |context, f, g, read| {
        if g.is_zero() {
            return assert!(matches!(f.div_rem(context, g, None, Auto), Err(Error::Undefined(_))));
        }
        let (q, r) = f.div_rem(context, g, Some("x"), Auto).unwrap();
        assert_eq!(read(format!("({q})*({g})+({r})")), *f);
        for found in [School, Newton].map(|method| f.div_rem(context, g, Some("x"), method)) {
            match found {
                Ok(found) => assert_eq!(found, (q.clone(), r.clone())),
                Err(_) => assert!(f.variables().iter().chain(g.variables()).any(|v| v.to_string() != "x")),
            }
        }
        let leading = g.coefficient(context, "x", g.degree("x").unwrap()).unwrap();
        let wanted = f.div_rem(context, &read(format!("({g})^2")), Some("x"), Auto).unwrap();
        assert_eq!(f.div_rem_by_power(context, g, 2, "x", Auto).ok(), leading.as_constant().map(|_| wanted));
    });
}

#[test]
fn truncated_powers_are_inverse_to_each_other() {
    let context = Context::new();
    for modulus in MODULI {
        for text in ["3", "1-x", "7/3+a*x+x^2", "1+x^3+x^100000000"] {
            let f = read(text, modulus);
            let [up, down] = [4, -4].map(|exponent| f.pow_truncated(&context, exponent, "x", 9, Auto).unwrap());
            let product = up.mul(&context, &down, Auto).unwrap();
            assert_eq!(product.pow_truncated(&context, 1, "x", 9, Auto).unwrap(), read("1", modulus), "{text}");
            assert!(down.degree("x") < Some(9));
        }
    }
    assert!(matches!(read("x+a", None).pow_truncated(&context, -1, "x", 3, Auto), Err(Error::Undefined(_))));
}

#[test]
fn a_series_with_parameters_stops_at_the_limit() {
    let mut context = Context::new();
    context.set_limit(Limit::ResultBytes, 100_000).unwrap();
    let series = read("1-a*x-b*x^2", None).pow_truncated(&context, -1, "x", 1_000_000, Auto);
    assert!(matches!(series, Err(Error::Limit { limit: Limit::ResultBytes, .. })));
}

#[test]
fn substitution_agrees_with_expansion() {
    for_pairs(&all_texts(), |context, f, g, read| {
        let at = |value: &str| read(f.to_string().replace('x', &format!("({value})")));
        if g.term_count() <= 3 || f.degree("x") < Some(10) {
            assert_eq!(f.compose(context, "x", g).unwrap(), at(&g.to_string()), "{f}, {g}");
        }
        if g.is_zero() {
            assert_eq!(f.shift(context, "x", &ratio(-2, 3)).unwrap(), at("x-2/3"));
            assert_eq!(f.shift(context, "x", &ratio(4, 1)).unwrap(), at("x+4"));
            assert_eq!(f.evaluate(context, &[("w", ratio(1, 1)), ("x", ratio(2, 7))]).unwrap(), at("2/7"));
            let slope = at("x+h").coefficient(context, "h", 1).unwrap();
            assert_eq!(f.derivative(context, "x").unwrap(), slope);
        }
    });
}

#[test]
fn gcds_take_common_factors_along() {
    for_pairs(&all_texts(), |context, f, g, read| {
        let gcd = f.gcd(context, g).unwrap();
        assert!(gcd.is_zero() || [f, g].iter().all(|h| h.div_rem(context, &gcd, None, Auto).unwrap().1.is_zero()));
        let [a, b, wanted] = [f, g, &gcd].map(|h| read(format!("({h})*(x^2*y+x+y+3)")));
        assert_eq!(a.gcd(context, &b).unwrap(), wanted, "{f}, {g}");
    });
}

#[test]
fn bezout_identities_and_resultants_agree() {
    for_pairs(&UNIVARIATE, |context, f, g, read| {
        let (gcd, s, t) = f.extended_gcd(context, g).unwrap();
        assert_eq!(read(format!("({s})*({f})+({t})*({g})")), gcd);
        assert_eq!(gcd.degree("x"), f.gcd(context, g).unwrap().degree("x"));
        let resultant = f.resultant(context, g, "x").unwrap();
        assert_eq!(resultant.is_zero(), f.is_zero() || g.is_zero() || gcd.degree("x") > Some(0));
        let value = read("x-y/3".into()).resultant(context, f, "x").unwrap();
        assert_eq!(value, read(f.to_string().replace('x', "(y/3)")));
    });
}

#[test]
fn factors_multiply_back() {
    for_pairs(&all_texts(), |context, f, g, read| {
        let product = read(format!("({f})*({g})^2"));
        for found in [product.factor(context), product.square_free(context)] {
            match found {
                Ok(found) => assert_eq!(read(found.to_expr().to_string()), product),
                Err(_) => assert!(f.modulus().is_some() && product.variables().len() > 1),
            }
        }
    });
}

#[test]
fn roots_of_unity_are_split_by_their_order() {
    let context = Context::new();
    let totient = |n: u32| (1..=n).filter(|&k| num_integer::gcd(k, n) == 1).count() as u32;
    for (n, sign) in [(100_000, '-'), (2310, '-'), (360, '+')] {
        let is_order = |d: &u32| if sign == '-' { n % d == 0 } else { 2 * n % d == 0 && n % d != 0 };
        let mut wanted: Vec<u32> = (1..=2 * n).filter(is_order).map(totient).collect();
        wanted.sort_unstable();
        let found = read(&format!("x^{n}{sign}1"), None).factor(&context).unwrap();
        assert_eq!(found.factors.iter().map(|(f, _)| f.degree("x").unwrap()).collect::<Vec<_>>(), wanted);
    }
    // A unit that is no root of unity may split in other ways.
    assert_eq!(read("x^4-3*x^2+1", None).factor(&context).unwrap().to_expr().to_string(), "(x^2-x-1)*(x^2+x-1)");
}

#[test]
fn accessors_and_constructors_are_inverse() {
    let context = Context::new();
    let f = read("(b-a/2)^3+c-c", None);
    let terms: Vec<_> = f.terms().map(|(exponents, c)| (exponents.to_vec(), c)).collect();
    assert_eq!(terms[0], (vec![3, 0], ratio(-1, 8)));
    assert_eq!(Polynomial::from_terms(&context, &["a", "b"], &terms, None).unwrap(), f);
    assert!(Polynomial::from_terms(&context, &["a", "a"], &terms, None).is_err());
    assert!(Polynomial::from_terms(&context, &["a"], &terms, None).is_err() && f.coefficients(&context).is_err());
    assert_eq!(Polynomial::from_rational_function(&context, &f.to_rational_function(&context).unwrap()).unwrap(), f);
    let coefficients = [ratio(0, 1), ratio(-1, 2), ratio(0, 1), ratio(3, 1)];
    let g = Polynomial::from_coefficients(&context, "t", &coefficients, None).unwrap();
    assert_eq!(g.coefficients(&context).unwrap(), coefficients);
    assert_eq!((g.degree("t"), g.degree("x"), read("0", None).degree("t")), (Some(3), Some(0), None));
    assert!(PolynomialMethod::ALL.iter().all(|&method| PolynomialMethod::from_name(method.name()) == Ok(method)));
}

#[test]
fn units_signs_and_constants_are_normal() {
    for (expr, unit, factors) in [
        ("0", "0", json!([])),
        ("6", "6", json!([])),
        ("x/2+1/2", "1/2", json!([["x+1", 1]])),
        ("(2*y-4*x)^3/3", "-8/3", json!([["2*x-y", 3]])),
        ("-x^(10^8)", "-1", json!([["x", 100_000_000]])),
    ] {
        let answer = ask(json!({"kind": "factor", "expr": expr}));
        assert_eq!((&answer["unit"], &answer["factors"]), (&json!(unit), &factors), "{expr}");
    }
    for (exprs, gcd) in [
        (json!([]), "0"),
        (json!(["0", "0"]), "0"),
        (json!(["1-x"]), "x-1"),
        (json!(["12", "-18*x", "0"]), "6"),
        (json!(["x^2/2-1/2", "x/3+1/3"]), "x/6+1/6"),
        (json!(["x^(3*10^8)-1", "x^(2*10^8)-1"]), "x^100000000-1"),
    ] {
        assert_eq!(ask(json!({"kind": "gcd", "exprs": exprs}))["value"], gcd);
    }
    for (expr, value) in [
        ("0^0+binomial(4,2)*x/factorial(3)+1/factorial(-1)", "x+1"),
        ("(2^n-sin(x))*(2^n+sin(x))+sin(x)^2-(2^n)^2", "0"),
        ("(x^(10^8)-1)*(x^(10^8)+1)", "x^200000000-1"),
    ] {
        assert_eq!(ask(json!({"kind": "expand", "expr": expr}))["value"], value);
    }
}

#[test]
fn a_long_factorisation_ends_at_the_time_limit() {
    let mut context = Context::new();
    context.set_limit(Limit::TimeMs, 300).unwrap();
    for modulus in [None, Some(2)] {
        let found = read("x^50000+x+1", modulus).factor(&context);
        assert!(matches!(found, Err(Error::Limit { limit: Limit::TimeMs, .. })), "{found:?}");
    }
}

#[test]
fn refusals_name_their_cause() {
    let wide = "(a*b*c)^(10^8)+1";
    for (request, code, words) in [
        (json!({"kind": "expand", "expr": "(x+y+z+1)^1000000"}), "limit", "terms"),
        (json!({"kind": "expand", "expr": "(x+y+z+1)^1000000", "modulus": "2^61-1"}), "limit", "terms"),
        (json!({"kind": "expand", "expr": "x^(10^30)"}), "limit", "exponent"),
        (json!({"kind": "expand", "expr": "x/0"}), "undefined", "no value"),
        (json!({"kind": "expand", "expr": "inf-inf"}), "unsupported", "not a polynomial"),
        (json!({"kind": "expand", "expr": "x/7", "modulus": 7}), "undefined", "modulo 7"),
        (json!({"kind": "expand", "expr": "x", "modulus": 0}), "invalid_argument", "not a prime"),
        (json!({"kind": "expand", "expr": "x", "method": "newton"}), "invalid_argument", "does not apply"),
        (json!({"kind": "expand", "expr": "x", "method": "fast"}), "invalid_argument", "no method"),
        (json!({"kind": "factor", "expr": "sin(x)"}), "unsupported", "not a polynomial"),
        (json!({"kind": "factor", "expr": "x^(10^8)+x+1"}), "limit", "degree"),
        (json!({"kind": "factor", "expr": "x^100000+x+1"}), "limit", "result_bytes"),
        (json!({"kind": "poly_mul", "expr": wide, "other": wide, "method": "array"}), "invalid_argument", "2^64"),
        (json!({"kind": "poly_mul", "expr": wide, "other": wide, "method": "ntt"}), "limit", "degree"),
        (json!({"kind": "poly_pow", "expr": "x", "exponent": -1}), "invalid_argument", "from 0"),
        (json!({"kind": "poly_roots", "expr": "0"}), "undefined", "zero polynomial"),
        (json!({"kind": "poly_roots", "expr": "x-y"}), "unsupported", "one variable"),
        (json!({"kind": "poly_evaluate", "expr": "x", "at": ["x=pi"]}), "invalid_argument", "not a rational"),
        (json!({"kind": "poly_shift", "expr": "x^(10^6)", "var": "x", "by": 1}), "limit", "result_bytes"),
        (
            json!({"kind": "interpolate", "points": [1, 1], "values": [2, 2], "var": "x"}),
            "invalid_argument",
            "distinct",
        ),
    ] {
        let error = &ask(request.clone())["error"];
        assert!(error["code"] == code && error["message"].as_str().unwrap().contains(words), "{request}: {error}");
    }
}
