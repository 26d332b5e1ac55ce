//! Asymptotic expansions against published ones and against computed terms.

use serde_json::{Value, json};
use telesum::{Context, Expr, Function, Head, Recurrence, Series, decimal};

use crate::support::{ask, batch};

fn expand(text: &str, order: usize) -> Vec<Value> {
    let answer = ask(json!({"kind": "asymptotics", "text": text, "order": order, "digits": 20}));
    answer["solutions"].as_array().unwrap().clone()
}

fn field<'a>(solution: &'a Value, name: &str) -> &'a str {
    solution[name].as_str().unwrap()
}

/// The formula with a value for the symbol `n`.
fn at(formula: &str, n: &str) -> String {
    let words = formula.split_inclusive(|c: char| !c.is_alphabetic());
    let replaced = |word: &str| match word.strip_prefix('n') {
        Some(rest) if !rest.starts_with(char::is_alphabetic) => format!("({n}){rest}"),
        _ => word.into(),
    };
    words.map(replaced).collect()
}

/// Whether the absolute value of a constant is below 1.
fn is_small(text: &str) -> bool {
    let context = Context::new();
    let size = Expr::parse(&context, &format!("1+re({text})^2+im({text})^2")).unwrap();
    decimal(&context, &size, 5).unwrap_or_else(|error| panic!("{text}: {error}")).parse::<f64>().unwrap() < 2.0
}

/// The fitted constant, with a fraction for each decimal.
fn constant(solution: &Value) -> String {
    let pieces = field(solution, "fitted_constant").split_inclusive(['+', '-', '*']);
    let exact = |piece: &str| {
        let (number, rest) = piece.split_at(piece.trim_end_matches(['+', '-', '*']).len());
        let (number, power) = number.strip_suffix('e').map_or((number, ""), |number| (number, "*10^"));
        number.split_once('.').map_or(piece.into(), |(whole, places)| {
            format!(
                "({whole}+{}/10^{}){power}{rest}",
                places.trim_start_matches('0').parse().unwrap_or(0u128),
                places.len()
            )
        })
    };
    format!("({})", pieces.map(exact).collect::<String>())
}

/// One term, whose constant is right to that many digits, and whose scale and series are those given.
fn assert_published(text: &str, wanted: &str, digits: u32, scale: &str, series: &str) {
    let [solution] = &expand(text, 3)[..] else { panic!("{text} has several terms") };
    assert!(is_small(&format!("({}/({wanted})-1)*10^{digits}", constant(solution))), "{solution}");
    // A series has at most 7 terms, so it is known by 7 values.
    for n in 1..8 {
        for (name, wanted) in [("scale", scale), ("series", series)] {
            let difference = at(&format!("({}-({wanted}))*10^30", field(solution, name)), &n.to_string());
            assert!(is_small(&difference), "{solution}");
        }
    }
}

/// From Apagodu and Zeilberger, Five applications of Wilf-Zeilberger theory to enumeration and probability, 2007. The
/// constant for the dice is that of the local limit theorem; the paper misprints it.
#[test]
fn dice_delannoy_and_basketball_have_their_published_expansions() {
    assert_published(
        "-4*(2*n+1)*(2*n+3)*(2*n+5)*(7*n+13)*(7*n+19)*(7*n+20)*(5*n+11)*(n+1)*(n+2)*a(n) \
         + 4*(7*n+20)*(2*n+3)*(2*n+5)*(n+2)*(25480*n^5+223496*n^4+755066*n^3+1223233*n^2+946889*n+279936)*a(n+1) \
         - (5*n+6)*(2*n+5)*(7*n+6)*(499359*n^6+6777015*n^5+38079431*n^4+113390385*n^3+188723986*n^2+166469280*n\
         +60800544)*a(n+2) + 30*(5*n+6)*(5*n+11)*(5*n+12)*(5*n+13)*(5*n+14)*(7*n+6)*(7*n+12)*(7*n+13)*(n+3)*a(n+3) = 0, \
         a(0) = 1, a(1) = 1/6, a(2) = 73/648",
        "sqrt(3/(35*pi))",
        19,
        "1/sqrt(n)",
        "1-111/(1400*n)-12037/(5488000*n^2)+1367631/(1097600000*n^3)",
    );
    assert_published(
        "(n+2)*f(n+2) - 3*(2*n+3)*f(n+1) + (n+1)*f(n) = 0, f(0) = 1, f(1) = 3",
        "(1+sqrt(2))/(2^(5/4)*sqrt(pi))",
        19,
        "(3+2*sqrt(2))^n/sqrt(n)",
        "1+(3*sqrt(2)/32-1/4)/n+(113/1024-9*sqrt(2)/128)/n^2+(1545*sqrt(2)/32768-245/4096)/n^3",
    );
    assert_published(
        "16*(2*n+3)*(11*n+26)*(n+1)*F(n) - 4*(121*n^3+649*n^2+1135*n+646)*F(n+1) \
         - 2*(n+2)*(176*n^2+680*n+605)*F(n+2) + 5*(n+2)*(n+3)*(11*n+15)*F(n+3) = 0, F(0) = 1, F(1) = 2, F(2) = 14",
        "3730561631316/10^13",
        13,
        "(4+2*sqrt(3))^n/sqrt(n)",
        "1+(67*sqrt(3)/1452-119/484)/n+(6253/117128-7163*sqrt(3)/234256)/n^2\
         +(129625/10307264-32645*sqrt(3)/15460896)/n^3",
    );
}

#[test]
fn factorials_and_harmonic_numbers_have_their_classical_constants() {
    let stirling = "1+1/(12*n)+1/(288*n^2)-139/(51840*n^3)";
    assert_published("a(n+1) = (n+1)*a(n), a(0) = 1", "sqrt(2*pi)", 19, "n^n*exp(-n)*sqrt(n)", stirling);
    let harmonic = expand("a(n+1) = a(n) + 1/(n+1), a(0) = 0", 3);
    assert_eq!(harmonic.iter().map(|y| field(y, "series")).collect::<Vec<_>>(), ["log(n)+1/(2*n)-1/(12*n^2)", "1"]);
    assert!(is_small(&format!("({}-euler_gamma)*10^19", constant(&harmonic[1]))));
}

/// Where expansions are compared with terms.
const INDEX: i64 = 2000;

type Complex = (f64, f64);

fn add(a: Complex, b: Complex) -> Complex {
    (a.0 + b.0, a.1 + b.1)
}

fn exp(a: Complex) -> Complex {
    (a.0.exp() * a.1.cos(), a.0.exp() * a.1.sin())
}

/// A logarithm of the value at `INDEX`, which itself may overflow.
fn logarithm(expr: &Expr) -> Complex {
    let log = |a: Complex| (a.0.hypot(a.1).ln(), a.1.atan2(a.0));
    let parts: Vec<Complex> = expr.arguments().iter().map(logarithm).collect();
    match expr.head() {
        Head::Integer(value) => {
            let text = value.to_string();
            let (first, rest) = text.split_at(text.len().min(18));
            add(log((first.parse().unwrap(), 0.0)), (rest.len() as f64 * std::f64::consts::LN_10, 0.0))
        }
        Head::Symbol(_) => log((INDEX as f64, 0.0)),
        Head::Add => log(parts.into_iter().map(exp).fold((0.0, 0.0), add)),
        Head::Mul => parts.into_iter().fold((0.0, 0.0), add),
        Head::Pow => {
            let (base, power) = (parts[0], exp(parts[1]));
            (base.0 * power.0 - base.1 * power.1, base.0 * power.1 + base.1 * power.0)
        }
        Head::Function(Function::Sqrt) => (parts[0].0 / 2.0, parts[0].1 / 2.0),
        Head::Function(Function::Exp) => exp(parts[0]),
        Head::Function(Function::Log) => log(parts[0]),
        _ => panic!("{expr} is no part of an expansion"),
    }
}

#[test]
fn expansions_agree_with_computed_terms_within_their_remainders() {
    let context = Context::new();
    for (text, count) in [
        ("a(n+2) = a(n+1) + (n+1)*a(n), a(0) = 1, a(1) = 1", 1),
        ("a(n+3) = a(n+2) + (n+1)*(n+2)*a(n), a(0) = 1, a(1) = 1, a(2) = 1", 1),
        ("a(n) = (2*n-1)*a(n-1) - (n-1)*(n-2)*a(n-2), a(0) = 1, a(1) = 1", 1),
        ("(n+2)*a(n+2) = (2*n+2)*a(n+1) - (n+1)*a(n), a(0) = 1, a(1) = 0", 2),
        ("(n+2)^3*a(n+2) = (2*n+3)*(17*n^2+51*n+39)*a(n+1) - (n+1)^3*a(n), a(0) = 1, a(1) = 5", 1),
        ("(n+2)^3*a(n+2) = 2*(2*n+3)*(10*n^2+30*n+23)*a(n+1) - 36*(n+1)*(2*n+1)*(2*n+3)*a(n), a(0) = 1, a(1) = 6", 1),
        ("n*a(n) = (n+1)*a(n-1) + 2*n, a(0) = 0", 2),
        ("(n+1)*a(n+2) = a(n), a(0) = 1, a(1) = 0", 2),
        ("(n+1)^2*a(n+2) = (2*n^2+3*n+1)*a(n+1) - (n^2+n+1)*a(n), a(0) = 1, a(1) = 2", 2),
        ("(n+2)*(n+1)*a(n+2) = (n+1)*(2*n+1)*a(n+1) - n^2*a(n) + 1/(n+1), a(1) = 0, a(2) = 1", 3),
        ("a(n+1) = a(n) + (-1)^n/(n+1), a(0) = 0", 2),
    ] {
        let terms = expand(text, 2);
        assert_eq!(terms.len(), count, "{text}: {terms:?}");
        let value = Recurrence::parse(&context, text).unwrap().values(&context, INDEX, 1).unwrap().remove(0);
        let (size, angle) = logarithm(&value);
        let (mut error, mut bound) = ((-angle.cos(), -angle.sin()), 0.0);
        for y in &terms {
            let log = |text: &str| logarithm(&Expr::parse(&context, text).unwrap());
            let factor = add(add(log(&constant(y)), log(field(y, "scale"))), (-size, 0.0));
            error = add(error, exp(add(factor, log(field(y, "series")))));
            bound += (factor.0 + log(field(y, "remainder")).0).exp();
        }
        assert!(error.0.hypot(error.1) < 5.0 * bound, "{text}: {error:?} against {bound} for {terms:?}");
    }
}

#[test]
fn a_faster_solution_is_kept_however_small_its_constant_unless_that_is_zero() {
    let leading = |values: &str| {
        let term = expand(&format!("a(n+2) = 3*a(n+1) - 2*a(n), {values}"), 0).remove(0);
        format!("{} {}", field(&term, "fitted_constant"), field(&term, "rate"))
    };
    assert_eq!(leading("a(0) = 1/3, a(1) = 1/3"), "0.33333333333333333333 1");
    assert_eq!(leading("a(0) = 1+10^(-400), a(1) = 1+2/10^400"), "1.0000000000000000000e-400 2");
}

#[test]
fn algebraic_and_symbolic_rates_are_exact() {
    let tribonacci = "a(n+3) = a(n+2) + a(n+1) + a(n)";
    let [family] = &expand(tribonacci, 1)[..] else { panic!() };
    assert_eq!((field(family, "minimal_polynomial"), family.get("root")), ("z^3-z^2-z-1", None));
    let [term] = &expand(&format!("{tribonacci}, a(0) = 0, a(1) = 0, a(2) = 1"), 1)[..] else { panic!() };
    assert_eq!((field(term, "rate"), field(term, "root")), ("z", "root(z^3-z^2-z-1, z, 3)"));
    // The constant is 1/(3*z^2-2*z-1), whose minimal polynomial this is.
    assert!(is_small(&at("(44*n^3+4*n-1)*10^18", &constant(term))));
    let legendre = expand("(n+2)*a(n+2) = (2*n+3)*x*a(n+1) - (n+1)*a(n)", 0);
    assert_eq!(legendre.iter().map(|y| field(y, "rate")).collect::<Vec<_>>(), ["x-sqrt(x^2-1)", "x+sqrt(x^2-1)"]);
}

#[test]
fn what_cannot_be_fitted_is_not_guessed() {
    for (text, status) in [
        ("(n+1)*a(n+1) = (5-n)*a(n), a(0) = 1", "zero"),
        ("(n+1)*a(n+1) = (n+10^6)*a(n), a(0) = 1", "unknown"),
        ("a(n+2) = a(n+1) + a(n), a(0) = 1", "formal"),
        ("a(n+2) = 2*sqrt(2)*a(n+1) - 2*a(n)", "unknown"),
        ("a(n+1) = a(n) + 1", "error"),
    ] {
        let answer = batch(json!({"kind": "asymptotics", "text": text}).to_string().as_bytes()).remove(0);
        assert_eq!(answer["status"], status, "{text}: {answer}");
    }
}

/// The scale and the series for `(1-z)^(-a) * (log(1/(1-z))/z)^b`, and at each index their error over the remainder.
fn standard_errors<const N: usize>(a: &str, b: &str, indices: [i64; N]) -> (String, [String; N]) {
    let answer = ask(json!({"kind": "coefficient_asymptotics", "power": a, "log_power": b}));
    let [scale, series, remainder] = ["scale", "series", "remainder"].map(|name| field(&answer, name));
    let (context, text) = (Context::new(), format!("(1-z)^(-({a}))*(log(1/(1-z))/z)^({b})"));
    let function = Series::parse(&context, &text, "z", indices[N - 1] + 1, None).unwrap();
    let error = |n: i64| {
        let value = function.coefficient(&context, n).unwrap();
        at(&format!("((({value})/({scale})-({series}))/({remainder}))"), &n.to_string())
    };
    (format!("({scale})*({series})"), indices.map(error))
}

/// The error over the remainder tends to a constant. A wrong term would make it double with the index.
#[test]
fn errors_of_powers_and_whole_logarithms_decay_as_their_remainders() {
    for (a, b) in [("1/2", "0"), ("-1/2", "1"), ("1", "1"), ("3", "2"), ("0", "2"), ("-2", "1"), ("1/3", "2")] {
        let [near, far] = standard_errors(a, b, [75, 150]).1;
        assert!(is_small(&format!("8*({far}/{near}-1)")), "{a}, {b}");
    }
}

/// No index within reach shows the decay of a series in `1/log(n)`. Its coefficients are `binomial(b, k)` times the
/// derivatives of `1/gamma` at `a` (Flajolet and Odlyzko), which are taken here by differences.
#[test]
fn other_powers_of_the_logarithm_have_the_derivatives_of_the_reciprocal_gamma_function() {
    for (a, b) in [("1", "-1"), ("1", "1/2"), ("2", "-1"), ("0", "-1"), ("1/3", "1/2")] {
        let (expansion, [error]) = standard_errors(a, b, [150]);
        assert!(is_small(&format!("{error}/10")), "{a}, {b}");
        let term = |(k, j): (i64, i64)| {
            format!("binomial({b},{k})*(-1)^({k}-{j})*binomial({k},{j})*(10^12/log(n))^{k}/gamma({a}+({j}+1)/10^12)")
        };
        let terms: Vec<String> = (0..=3).flat_map(|k| (0..=k).map(move |j| (k, j))).map(term).collect();
        let wanted = format!("n^({a}-1)*log(n)^({b})*({})", terms.join("+"));
        assert!(is_small(&at(&format!("(({expansion})/({wanted})-1)*10^9"), "150")), "{a}, {b}: {expansion}");
    }
}
