//! Rational functions and rational summation, on the examples of Pirastu's thesis and on awkward input.

use telesum::{Context, Error, Expr, RationalFunction, RationalSum, RatsumMethod, RatsumOptions, ShiftMethod, ratsum};

use crate::support::batch;

fn function(text: &str) -> RationalFunction {
    RationalFunction::parse(&Context::new(), text).unwrap()
}

fn sum(term: &str, method: RatsumMethod) -> Result<RationalSum, Error> {
    let context = Context::new();
    let mut options = RatsumOptions::default();
    options.method = method;
    ratsum(&context, &Expr::parse(&context, term)?, "x", &options)
}

#[test]
fn a_term_in_disguise_is_summed_where_it_has_the_values_of_its_function() {
    let context = Context::new();
    let between =
        |term: &str, from: i64, to: i64| sum(term, RatsumMethod::Direct)?.definite(&context, &from.into(), &to.into());
    for (term, from, to, wanted) in [
        ("binomial(x,3)", -3, 10, "315"),
        ("pochhammer(x,3)", 1, 3, "90"),
        ("1/binomial(x+3,3)", 0, 2, "27/20"),
        ("x!/(x+2)!", 0, 999_999_998, "999999999/10^9"),
        ("x!/(x-2)!", 0, 4, "20"),
        ("(5-x)!/(4-x)!", 0, 5, "15"),
        ("gamma(x+a+1)/gamma(x+a)", -1, 1, "3*a"),
    ] {
        assert_eq!(between(term, from, to), Ok(function(wanted)), "{term}");
    }
    for (term, from, to) in [("x!/(x+2)!", -9, -5), ("(5-x)!/(4-x)!", 0, 6), ("(x^2-1)!/(x^2-2)!", -3, 3)] {
        assert!(matches!(between(term, from, to), Err(Error::Undefined(_))), "{term}");
    }
    for term in ["binomial(x,x-1)", "binomial(-1,x)*(-1)^x", "x!", "sqrt(5)*x^2"] {
        assert!(matches!(between(term, -2, 3), Err(Error::Unsupported(_))), "{term}");
    }
}

#[test]
fn degrees_are_least_over_the_field_of_the_constants() {
    for (term, degrees) in [
        ("sqrt(5)/(x*(x+1))", (1, 0)),
        ("pi/x^2-pi/(x+2)^2+1/(x+pi)", (4, 1)),
        ("1/(x^2+sqrt(5)*x+1)", (1, 0)),
        ("(x+sqrt(5))/(x^2-5)", (0, 1)),
        ("1/(x^2-2)-1/((x+1+sqrt(2))*(x+1-sqrt(2)))", (2, 0)),
        ("1/(x+sqrt(2)*sqrt(3))^2-1/(x+sqrt(6)+2)^2", (4, 0)),
        ("1/((sqrt(2)-1)*x)-(sqrt(2)+1)/(x+3)", (3, 0)),
        ("1/(x^2+sqrt(3)*x-1)", (0, 2)),
    ] {
        for method in [RatsumMethod::Direct, RatsumMethod::ModifiedAbramov] {
            let found = sum(term, method).unwrap();
            assert_eq!((found.summable_degree(), found.remainder_degree()), degrees, "{term}");
        }
    }
    assert!(matches!(sum("(sin(a)^2+cos(a)^2-1)/x", RatsumMethod::Direct), Err(Error::Unknown(_))));
    assert!(matches!(sum("x/(sqrt(2)^2-2)", RatsumMethod::Direct), Err(Error::Undefined(_))));
}

#[test]
fn each_method_gives_the_degree_of_the_thesis() {
    use RatsumMethod::*;
    let example = "(x^2+1)/(x*(x+1)^4*(x+3))";
    let two_classes = "1/(x^3*(x+2)^2*(x+3)*(x^2+1)*(x^2+4*x+5)^2)";
    let cancelling = "1/x-1/(x+10)+1/(x+11)";
    for (term, method, degree) in [
        (example, Direct, 3),
        (example, Abramov, 6),
        (example, ModifiedAbramov, 3),
        (example, Paule, 9),
        (example, Moenck, 9),
        (example, PirastuStrehl, 3),
        (two_classes, MalmSubramaniam, 13),
        (two_classes, PirastuStrehl, 9),
        (cancelling, ModifiedAbramov, 10),
        (cancelling, Direct, 1),
        ("1/x-1/(x+1)+1/(x+11)", PirastuStrehl, 10),
    ] {
        assert_eq!(sum(term, method).unwrap().summable_degree(), degree, "{method:?} on {term}");
    }
    let (found, context) = (sum(example, Direct).unwrap(), Context::new());
    assert_eq!(found.summable(&context), Ok(function("-(18*x^2+39*x+16)/(24*x*(x+1)*(x+2))")));
    assert_eq!(found.remainder(&context), Ok(function("-(3*x^2+4*x+5)/(4*(x+1)^4)")));
}

#[test]
fn every_method_takes_terms_without_poles() {
    for &method in RatsumMethod::ALL {
        for (term, summable) in [("0", "0"), ("1/a", "x/a"), ("(x^3-x^2)/(x-1)", "x*(x-1)*(2*x-1)/6")] {
            let found = sum(term, method).unwrap();
            assert!(found.is_summable());
            assert_eq!(found.summable(&Context::new()), Ok(function(summable)));
        }
    }
}

#[test]
fn a_huge_dispersion_is_answered_compactly_or_refused() {
    assert_eq!(sum("1/x-1/(x+1)+1/(x+10^18)", RatsumMethod::Direct).unwrap().summable_degree(), 1);
    assert_eq!(sum("1/x-1/(x+1000)", RatsumMethod::Direct).unwrap().summable_degree(), 1000);
    for &method in RatsumMethod::ALL {
        assert_eq!(sum("1/x-1/(x+10^18)", method).unwrap_err().code(), "limit");
        assert_eq!(sum("1/x-1/(x+5*10^6)", method).unwrap_err().code(), "limit");
    }
    let (poly, context) = (function("x*(x+10^30)"), Context::new());
    for method in [ShiftMethod::Factoring, ShiftMethod::Resultant] {
        assert_eq!(poly.dispersion(&context, "x", method).unwrap().to_string(), format!("1{}", "0".repeat(30)));
        assert_eq!(function("(x+10^30)/x").gosper_form(&context, "x", method).unwrap_err().code(), "limit");
    }
    assert_eq!(poly.shift_saturation(&context, "x").unwrap_err().code(), "limit");
}

#[test]
fn threads_do_not_change_the_answer() {
    let term = "1/(x^60*(x+600)*(x^2+1)^20*(2*x+1)*(2*x+1201))";
    let answers = [1, 3].map(|threads| {
        let mut context = Context::new();
        context.set_threads(threads).unwrap();
        let found = ratsum(&context, &Expr::parse(&context, term).unwrap(), "x", &RatsumOptions::default()).unwrap();
        (found.summable_expr(&context).unwrap(), found.remainder_expr(&context).unwrap())
    });
    assert!(answers[0] == answers[1]);
}

#[test]
fn the_shift_structure_is_that_of_the_thesis() {
    let context = Context::new();
    let f = function("(x-3)*(x-2)^2*(x+2)*(x+5)^2/((x-4)*(x+1)^3*(x+3)^2)");
    for method in [ShiftMethod::Factoring, ShiftMethod::Resultant] {
        let form = f.gosper_form(&context, "x", method).unwrap();
        let parts = [form.unit, form.a, form.b, form.c].map(|part| part.to_string());
        assert_eq!(parts, ["1", "(x-2)^2", "(x+1)^2", "(x-4)*(x+1)*(x+3)^2*(x+4)^2"]);
        let with_parameters = function("b*(x+a)*(x+a+4)*(x+9)*(a*x^2+1)*(a*(x+6)^2+1)");
        assert_eq!(with_parameters.dispersion(&context, "x", method), Ok(6.into()));
    }
    let t = function("(x-3)*(x-2)^2*(x+1)^4*(x+2)^2*(x+3)*(x+5)^3*(x+6)");
    let parts: Vec<_> = t.greatest_factorial_factors(&context, "x").unwrap().iter().map(Expr::to_string).collect();
    assert_eq!(parts, ["(x-2)*(x+1)^2*(x+5)^2", "(x-2)*(x+2)*(x+6)", "x+3"]);
    let class = function("x^2*(x+1)*(x+3)^3").shift_classes(&context, "x").unwrap().remove(0);
    let steps = |pairs: &[(i64, i64)]| pairs.iter().map(|&(i, e)| (i.into(), e)).collect::<Vec<_>>();
    assert_eq!(class.differences(), steps(&[(0, 2), (1, -1), (2, -1), (3, 3), (4, -3)]));
    assert_eq!(class.running_sums(), steps(&[(0, 2), (1, 3), (3, 6)]));
    assert_eq!(class.running_maxima(), steps(&[(0, 2), (1, 2), (3, 3)]));
}

#[test]
fn bad_requests_name_their_cause() {
    for (fields, cause) in [
        (r#""term":"1/(x-x)""#, "division by zero"),
        (r#""term":"1/(1/0)""#, "division by zero"),
        (r#""term":"2^x""#, "not a rational function"),
        (r#""term":"x^1000000""#, "limit"),
        (r#""term":"x^1000000/(x+2)""#, "limit"),
        (r#""term":"1/(x^1000000*(x+2))""#, "limit"),
        (r#""term":"1/x","method":"guess""#, "no summation method"),
        (r#""term":"1/x","remainder_at":["x^2-1"]"#, "no irreducible polynomial"),
        (r#""term":"1/x","remainder_at":["x","x+1"]"#, "has a place already"),
        (r#""term":"1/x","remainder_at":["x"],"method":"paule""#, "only the direct method"),
        (r#""term":"1/x","from":1"#, "`to` is missing"),
        (r#""term":"1/x","from":1,"to":5"#, "no rational antidifference"),
    ] {
        let answer = &batch(format!(r#"{{"kind":"ratsum","var":"x",{fields}}}"#).as_bytes())[0];
        assert!(answer["error"]["message"].as_str().is_some_and(|text| text.contains(cause)), "{fields}: {answer}");
    }
}
