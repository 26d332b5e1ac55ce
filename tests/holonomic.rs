//! Holonomic sequences and functions. Numbers in brackets refer to Fuerst (2011).

use serde_json::{Value, json};

use crate::support::{answer, ask, number, telesum, with_values};

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

fn at(text: &str, n: i64) -> String {
    with_values(text, &[("n", n)])
}

#[test]
fn the_partial_sums_of_harmonic_numbers_have_the_equations_of_section_4_10() {
    assert_eq!(answer(&["annihilator", "-log(1-z)/(1-z)^2", "z", "--derivative"]), "[4, 5*(z-1), (z-1)^2]");
    let recurrence = "[(n+2)^2, -(n+1)*(2*n+5), (n+1)*(n+2)]";
    assert_eq!(answer(&["operator-to-recurrence", "[4, 5*z-5, (1-z)^2]", "z", "n"]), recurrence);
    assert_eq!(answer(&["operator-to-recurrence", "[2*(1-z)^2, (z-1)^3]", "z", "n", "--rhs", "-1"]), recurrence);
    assert_eq!(answer(&["operator-to-differential", recurrence, "n", "z"]), "[4*z^2, 5*z^2*(z-1), z^2*(z-1)^2]");
    assert_eq!(answer(&["series-formula", "-log(1-x)/(1-x)^2", "x", "n"]), "a(n) = (n+1)*harmonic(n)-n for n >= 0");
}

#[test]
fn the_euler_transform_of_the_fibonacci_numbers_has_the_recurrence_of_section_4_4() {
    assert_eq!(answer(&["annihilator", "sum(binomial(n,k)*fibonacci(k), k, 0, n)", "n"]), "[1, -3, 1] for n >= 0");
}

#[test]
fn recurrences_by_closure_hold_from_their_first_index() {
    for text in [
        "harmonic(n)*fibonacci(n)",
        "fibonacci(3*n-2)^2+fibonacci(-2*n)",
        "(n-4)*2^n+binomial(2*n-7, n)",
        "binomial(5, n)+binomial(-n, n)+1/factorial(3-n)",
        "binomial(3-2*n, n-1)*(n-2)",
        "pochhammer(-4, n)+0^n+catalan(n)",
        "sum(1/(2*k-7), k, n, 2*n)",
        "sum(k*2^k, k, 5-n, n-3)+sum(k, k, n, 6)",
        "sum(sum(1/j, j, 1, k)/k, k, 1, n)",
        "product(k-3, k, 1, n)+product(k^2+1, k, 2, 2*n-4)",
        "sum((-1)^k*binomial(n, k)^2, k, 0, n)*harmonic(n+1, 2, -1)",
        "sum(binomial(n, k)*binomial(n+k, k), k, 0, n)^2",
        "1/((n-6)*binomial(2*n, n))",
    ] {
        let found = ask(json!({"kind": "annihilator", "expr": text, "in": "n"}));
        let (coefficients, from) = (texts(&found["coefficients"]), found["valid_from"].as_i64().unwrap());
        assert!(from < 12, "{text}");
        for n in from..from + 6 {
            let terms: Vec<_> =
                coefficients.iter().zip(n..).map(|(c, m)| format!("({})*({})", at(c, n), at(text, m))).collect();
            assert_eq!(number(&terms.join("+")), "0", "{text} at {n}");
            assert_ne!(number(&at(coefficients[coefficients.len() - 1], n)), "0", "{text} at {n}");
        }
    }
}

#[test]
fn coefficient_recurrences_continue_the_series() {
    for text in [
        "(3*x^4+2*x^3+x^2+1)/(-4+4*x+7*x^2-6*x^3-4*x^4+2*x^5+x^6)",
        "(1+x^7)/(x^2*(1-x))",
        "1+x^3",
        "exp(x)+x^9",
        "2/(1+sqrt(1-4*x))",
        "exp(sqrt(1+x)-1)",
        "log(1+x+sqrt(1+x^2))-log(2)",
        "sin(x/(1-x))*atan(x)",
        "asin(x)^2/x^4",
        "polylog(2, x^2)*(1+x)^(1/3)",
        "((1-sqrt(1-4*x))/(2*x))^(-3)",
        "sum((-x^2/4)^k/factorial(k)^2, k, 0, inf)^2",
        "sum(harmonic(k)*(x/(1+x))^(k+1), k, 2, inf)",
    ] {
        let found = ask(json!({"kind": "series_recurrence", "expr": text, "var": "x", "in": "n"}));
        let values =
            ask(json!({"kind": "recurrence_values", "equations": found["equations"], "first": 0, "count": 22}));
        let series = ask(json!({"kind": "series", "expr": text, "var": "x", "terms": 22}));
        assert_eq!(values["values"], series["coefficients"], "{text}");
    }
}

#[test]
fn coefficients_get_closed_forms() {
    let triangles = "(6*n*(3+n)-1-36*cos(n*pi/2)+64*cos(2*n*pi/3)-9*(3+2*n)*cos(n*pi)-36*sin(n*pi/2))/288";
    for (function, formula) in [
        // Examples 4.4.2, 4.4.3 and 4.7.1, and Corollary 4.4.1.
        (
            "(3*x^4+2*x^3+x^2+1)/(-4+4*x+7*x^2-6*x^3-4*x^4+2*x^5+x^6)",
            "(37*n/108+11/36)*(-2)^(-n)-7*n^2/36+2*n/27-13/72-3*(-1)^n/8",
        ),
        ("x^3/((1-x^2)*(1-x^3)*(1-x^4))", triangles),
        ("(x-log(1+x)+x*log(1+x))/x^2", "(-1)^n*(2*n+3)/((n+1)*(n+2))"),
        ("x/(1-3*x+x^2)", "fibonacci(2*n)"),
    ] {
        let found = ask(json!({"kind": "series_formula", "expr": function, "var": "x", "in": "n"}));
        let formulas = texts(&found["formulas"]);
        assert_eq!(found["valid_from"], 0);
        for n in 0..25 {
            assert_eq!(
                number(&at(formulas[n % formulas.len()], n as i64)),
                number(&at(formula, n as i64)),
                "{function}"
            );
        }
        assert_eq!(answer(&["series-prove", &format!("sum(({formula})*x^n, n, 0, inf) = {function}"), "x"]), "Proved.");
    }
}

#[test]
fn c_finite_sequences_have_rational_generating_functions() {
    for (sequence, wanted) in [
        ("a(n+2) = a(n+1)+a(n), a(0) = 2, a(1) = 1", "(2-x)/(1-x-x^2)"),
        ("a(n+1) = 2*a(n)+n, a(3) = 0", "x^4*(3-2*x)/((1-x)^2*(1-2*x))"),
        ("a(n+1) = a(n), a(0) = 5, a(1) = 0, a(2) = 1", "5+x^2/(1-x)"),
        ("(((1+sqrt(5))/2)^n-((1-sqrt(5))/2)^n)/sqrt(5)", "x/(1-x-x^2)"),
        ("n^2*q^n", "q*x*(1+q*x)/(1-q*x)^3"),
        ("fibonacci(n)^2", "x*(1-x)/((1+x)*(1-3*x+x^2))"),
        ("cos(n*t)", "(1-x*cos(t))/(1-2*x*cos(t)+x^2)"),
    ] {
        let found = answer(&["generating-function", sequence, "n", "x"]);
        assert_eq!(answer(&["series-prove", &format!("{found} = {wanted}"), "x"]), "Proved.", "{sequence}");
    }
    let catalan = "[2, 2*(5*x-1), x*(4*x-1)]";
    assert!(answer(&["generating-function", "catalan(n)", "n", "x"]).ends_with(catalan));
    assert!(answer(&["generating-function", "(n+2)*c(n+1) = (4*n+2)*c(n), c(0) = 1", "n", "x"]).ends_with(catalan));
    assert_eq!(answer(&["operator-from-algebraic", "y = 1+x*y^2", "x", "y"]), catalan);
}

#[test]
fn identities_between_functions_are_decided() {
    let gauss = |a: &str, b: &str, x: &str| {
        format!("sum(pochhammer({a},k)*pochhammer({b},k)/pochhammer(c,k)/factorial(k)*({x})^k, k, 0, inf)")
    };
    for identity in [
        "sin(2*x) = 2*sin(x)*cos(x)",
        "asinh(x) = log(x+sqrt(1+x^2))",
        "asin(x)^2 = sum((2*x)^(2*k)/(2*k^2*binomial(2*k,k)), k, 1, inf)",
        "polylog(2,x)+polylog(2,x/(x-1)) = -log(1-x)^2/2",
        &format!("{} = (1-x)^(-a)*{}", gauss("a", "b", "x"), gauss("a", "c-b", "x/(x-1)")),
    ] {
        assert_eq!(answer(&["series-prove", identity, "x"]), "Proved.", "{identity}");
    }
    for (identity, power) in
        [("cos(x) = 1-x^2/2", 4), ("sin(x)^2+cos(x)^2 = 1+x^40*exp(x)", 40), ("1/(1-x^30) = 1", 30)]
    {
        assert_eq!(ask(json!({"kind": "series_prove", "identity": identity, "var": "x"}))["power"], power);
    }
    assert_eq!(telesum(&["series-prove", "tan(x)*cos(x) = sin(x)+x^99", "x"]).code, 3);
}

#[test]
fn prove_reaches_holonomic_identities() {
    let jacobi = "sum(binomial(n+a,k)*binomial(n+b,n-k)*((x-1)/2)^(n-k)*((x+1)/2)^k, k, 0, n)";
    let franel = "sum(binomial(n,k)^3, k, 0, n)";
    let legendre = |n: &str| format!("sum(binomial({n},k)*binomial({n}+k,k), k, 0, {n})");
    let [p0, p1, p2] = ["n", "n+1", "n+2"].map(legendre);
    for (identity, integers) in [
        // (4.64) equals (4.65) and (4.66).
        (format!("{jacobi} = sum(binomial(n+a+b+k,k)*binomial(n+a,n-k)*((x-1)/2)^k, k, 0, n)"), "n"),
        (format!("{jacobi} = sum(binomial(n+a+b+k,k)*binomial(n+a,k+a)*((x-1)/2)^k, k, 0, n)"), "[a,b]"),
        (
            format!(
                "{jacobi} = sum(binomial(n+a,k)*(-2)^k*(1+x)^(n+a-k)*binomial(2*n+a+b-k,n), k, 0, n+a)/(2^n*(x-1)^a)"
            ),
            "[a,b]",
        ),
        ("fibonacci(n+1)*fibonacci(n-1)-fibonacci(n)^2 = (-1)^n".into(), "n"),
        ("sum(fibonacci(k)^2, k, 0, n) = fibonacci(n)*fibonacci(n+1)".into(), "n"),
        ("sum(harmonic(k)^2, k, 1, n) = (n+1)*harmonic(n)^2-(2*n+1)*harmonic(n)+2*n".into(), "n"),
        (format!("{franel}^2 = {franel}*sum(binomial(n,k)^2*binomial(2*k,n), k, 0, n)"), "n"),
        (format!("(n+2)*{p2}*{p0} = 3*(2*n+3)*{p1}*{p0}-(n+1)*{p0}^2"), "n"),
    ] {
        assert_eq!(answer(&["prove", &identity, "--integers", integers]), "Proved.", "{identity}");
    }
    for (error, first) in [("binomial(n,30)", 30), ("1/factorial(n-25)", 25), ("product(n-j, j, 0, 19)*2^n", 20)] {
        let identity = format!("fibonacci(n+1)*fibonacci(n-1)-fibonacci(n)^2 = (-1)^n+{error}");
        let found = ask(json!({"kind": "prove", "identity": identity, "integers": ["n"]}));
        assert_eq!(found["at"], json!([format!("n = {first}")]), "{error}");
    }
    // A pole far out, which cancels from the difference of the sides.
    let with_pole = "fibonacci(n)^2*(n-40)/(n-40) = fibonacci(n+1)*fibonacci(n-1)-(-1)^n";
    assert_ne!(telesum(&["prove", with_pole, "--integers", "n"]).code, 0);
}

#[test]
fn what_is_not_known_to_be_holonomic_is_refused() {
    for text in ["2^(n^2)", "n^n", "1/fibonacci(n+1)", "sqrt(n)", "factorial(5-n)", "1/binomial(3,n)"] {
        assert_eq!(telesum(&["annihilator", text, "n"]).code, 2, "{text}");
    }
    for text in ["tan(x)", "exp(exp(x))", "x/(exp(x)-1)", "gamma(x)"] {
        assert_eq!(telesum(&["annihilator", text, "x", "--derivative"]).code, 2, "{text}");
    }
    assert_eq!(telesum(&["operator-symmetric-product", "[0]", "[1,1]", "n"]).code, 2);
    assert_eq!(telesum(&["operator-to-recurrence", "[n,1]", "x", "n"]).code, 2);
}
