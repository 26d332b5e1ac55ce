//! Integrals, residues and counting problems, against direct counting and published recurrences.

use std::collections::HashMap;

use num_bigint::BigInt;
use serde_json::{Value, json};

use crate::support::batch;

fn ask(request: Value) -> Value {
    batch(request.to_string().as_bytes()).remove(0)
}

/// Whether the expression is 0 as a rational function.
fn is_zero(expr: &str) -> bool {
    let answer = ask(json!({"kind": "solve", "matrix": [["1"]], "rhs": [expr]}));
    answer["solution"][0].as_str().unwrap_or_else(|| panic!("{expr}: {answer}")) == "0"
}

fn coefficients(answer: &Value) -> Vec<&str> {
    answer["coefficients"]
        .as_array()
        .unwrap_or_else(|| panic!("{answer}"))
        .iter()
        .map(|c| c.as_str().unwrap())
        .collect()
}

fn assert_proportional(answer: &Value, wanted: &[&str]) {
    let (found, last) = (coefficients(answer), wanted.len() - 1);
    assert_eq!(found.len(), wanted.len(), "{answer}");
    for (c, w) in found.iter().zip(wanted) {
        assert!(is_zero(&format!("({c})*({})-({w})*({})", wanted[last], found[last])), "{answer}");
    }
}

/// The initial values and the recurrence must fit the values, of which there are enough to test it.
fn assert_describes(answer: &Value, values: &[BigInt]) {
    let (c, from) = (coefficients(answer), answer["valid_from"].as_u64().unwrap() as usize);
    assert!(values.len() >= from + c.len() + 4, "{answer}");
    for (n, value) in values.iter().enumerate().take(from + c.len() - 1) {
        assert_eq!(answer["initial"][n.to_string()], value.to_string(), "{answer}");
    }
    let at = |n: usize| {
        let terms =
            c.iter().zip(&values[n..]).map(|(c, value)| format!("({})*{value}", c.replace('n', &n.to_string())));
        format!("({})^2", terms.collect::<Vec<_>>().join("+"))
    };
    assert!(is_zero(&(from..=values.len() - c.len()).map(at).collect::<Vec<_>>().join("+")), "{answer}");
}

fn paths(steps: &[Vec<i64>], end: Vec<i64>, known: &mut HashMap<Vec<i64>, BigInt>) -> BigInt {
    if end.iter().any(|&x| x < 0) || end.iter().all(|&x| x == 0) {
        return u8::from(end.iter().all(|&x| x == 0)).into();
    }
    if !known.contains_key(&end) {
        let total = steps.iter().map(|s| paths(steps, end.iter().zip(s).map(|(x, e)| x - e).collect(), known)).sum();
        known.insert(end.clone(), total);
    }
    known[&end].clone()
}

#[test]
fn lattice_paths_agree_with_direct_counting() {
    for steps in [
        json!([[1, 0], [0, 1], [2, 1]]),
        json!([[1, 0], [0, 1], [2, 0], [0, 2]]),
        json!([[1, 0], [0, 1], [2, 2]]),
        json!([[2, 1], [1, 2]]),
        json!([[1, 0], [1, 0], [0, 3]]),
        json!([[1, 1]]),
        json!([[1, 0], [2, 0]]),
        json!([[1], [2]]),
        json!([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0]]),
        json!([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]]),
        json!([[0, 1, 2], [0, 0, 2], [1, 0, 1]]),
        json!([[0, 1, 2], [2, 0, 1], [1, 2, 0]]),
        json!([[2, 0, 0], [0, 2, 0], [0, 0, 2], [2, 2, 2]]),
        json!([[1, 2, 0], [0, 0, 2], [2, 0, 0], [0, 2, 1]]),
        json!([[1, 1, 0], [0, 0, 1], [2, 2, 1], [0, 2, 2], [1, 2, 1]]),
        json!([[2, 0], [0, 2], [2, 2]]),
    ] {
        let answer = ask(json!({"kind": "lattice_paths", "steps": steps, "in": "n"}));
        let (steps, mut known): (Vec<Vec<i64>>, _) = (serde_json::from_value(steps).unwrap(), HashMap::new());
        let count = coefficients(&answer).len().max(6) as i64 + 10;
        let values: Vec<BigInt> = (0..count).map(|n| paths(&steps, vec![n; steps[0].len()], &mut known)).collect();
        assert_describes(&answer, &values);
    }
}

#[test]
fn dice_agree_with_direct_counting() {
    for (faces, weights, target) in
        [(&[-1i64, 0, 2][..], &[2, 1, 1][..], None), (&[1, 2, 5], &[1, 1, 1], None), (&[-2, 1, 3], &[1, 3, 1], Some(2))]
    {
        let mut request = json!({"kind": "dice", "faces": faces, "weights": weights, "in": "n"});
        target.into_iter().for_each(|target| request["target"] = json!([target]));
        let answer = ask(request);
        let slope = |form: &Value| match form.as_str().unwrap() {
            "n" => 1,
            form => form.trim_end_matches("*n").parse::<i64>().unwrap(),
        };
        let (mut totals, mut values) = (HashMap::from([(0, BigInt::from(1))]), Vec::new());
        for n in 0..20 {
            values
                .push(totals.get(&target.unwrap_or_else(|| n * slope(&answer["end"][0]))).cloned().unwrap_or_default());
            for _ in 0..slope(&answer["length"]) {
                for (total, count) in std::mem::take(&mut totals) {
                    faces
                        .iter()
                        .zip(weights)
                        .for_each(|(face, w)| *totals.entry(total + face).or_default() += &count * w);
                }
            }
        }
        assert_describes(&answer, &values);
    }
}

#[test]
fn the_recurrences_of_apagodu_and_zeilberger() {
    let fair = ask(json!({"kind": "dice", "faces": [1, 2, 3, 4, 5, 6], "in": "n"}));
    assert_eq!(fair["initial"], json!({"0": "1", "1": "1/6", "2": "73/648"}));
    assert_proportional(
        &fair,
        &[
            "-4*(2*n+1)*(2*n+3)*(2*n+5)*(7*n+13)*(7*n+19)*(7*n+20)*(5*n+11)*(n+1)*(n+2)",
            "4*(7*n+20)*(2*n+3)*(2*n+5)*(n+2)*(25480*n^5+223496*n^4+755066*n^3+1223233*n^2+946889*n+279936)",
            "-(5*n+6)*(2*n+5)*(7*n+6)*(499359*n^6+6777015*n^5+38079431*n^4+113390385*n^3+188723986*n^2+166469280*n+60800544)",
            "30*(5*n+6)*(5*n+11)*(5*n+12)*(5*n+13)*(5*n+14)*(7*n+6)*(7*n+12)*(7*n+13)*(n+3)",
        ],
    );
    let king = json!([[1, 0], [0, 1], [1, 1]]);
    assert_proportional(
        &ask(json!({"kind": "lattice_paths", "steps": king, "in": "n"})),
        &["n+1", "-3*(2*n+3)", "n+2"],
    );
    for to in [["n", "m"], ["m", "n"]] {
        let answer = ask(json!({"kind": "lattice_paths", "steps": king, "in": "n", "target": to}));
        assert_proportional(&answer, &["-(n+1)", "-(2*m+1)", "n+2"]);
    }
    assert_proportional(
        &ask(json!({"kind": "lattice_paths", "steps": [[1, 0], [2, 0], [0, 1], [0, 2]], "in": "n"})),
        &[
            "16*(2*n+3)*(11*n+26)*(n+1)",
            "-4*(121*n^3+649*n^2+1135*n+646)",
            "-2*(n+2)*(176*n^2+680*n+605)",
            "5*(n+2)*(n+3)*(11*n+15)",
        ],
    );
    let plane = json!([[1, 0], [-1, 0], [0, 1], [0, -1]]);
    let answer = ask(json!({"kind": "walks", "steps": plane, "in": "n", "weights": [1, 1, 1, 1]}));
    assert_proportional(&answer, &["-4*(2*n+1)^2", "(n+1)^2"]);
    let space = json!([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]]);
    let answer = ask(json!({"kind": "walks", "steps": space, "in": "n", "weights": [1, 1, 1, 1, 1, 1]}));
    assert_proportional(&answer, &["36*(n+1)*(2*n+1)*(2*n+3)", "-2*(2*n+3)*(10*n^2+30*n+23)", "(n+2)^3"]);
}

#[test]
fn money_changing_agrees_with_direct_counting() {
    let coins = [1, 5, 10, 25];
    let wanted = (0..=30).map(|i| match i {
        0 => "-(n+41*r)",
        5 => "-(n+5+47*r)",
        10 | 15 | 20 => "-22*r",
        25 => "n+25-6*r",
        30 => "n+30",
        1..=4 | 26..=29 => "-r",
        _ => "-2*r",
    });
    let answer = ask(json!({"kind": "money_changing", "coins": coins, "in": "n", "people": "r"}));
    assert_proportional(&answer, &wanted.collect::<Vec<_>>());
    let mut ways: Vec<BigInt> = (0..=100).map(|n| u8::from(n == 0).into()).collect();
    assert_describes(&ask(json!({"kind": "money_changing", "coins": coins, "in": "n", "people": 0})), &ways);
    for (people, dollar) in [(1, 242), (2, 122_779), (3, 16_421_652)] {
        for coin in coins {
            (coin..=100).for_each(|n| ways[n] = &ways[n] + &ways[n - coin]);
        }
        assert_eq!(ways[100], dollar.into());
        assert_describes(&ask(json!({"kind": "money_changing", "coins": coins, "in": "n", "people": people})), &ways);
    }
}

#[test]
fn hidden_dice() {
    let dice = |counts: Value| {
        ask(json!({"kind": "hidden_dice", "first": ["1/2", "1/2"], "second": ["1/3", "2/3"], "counts": counts}))
    };
    for (counts, wanted) in [
        ([10, 10], "2863343001597125/4873041614471168"),
        ([1, 0], "8/15"),
        ([0, 1], "10/21"),
        ([1, 1], "53/104"),
        ([2, 2], "1171/2256"),
    ] {
        assert_eq!(dice(json!(counts))["value"], wanted);
    }
    let recurrence = &dice(json!(["a", "b"]))["recurrences"][0];
    assert_eq!(coefficients(recurrence), ["-(a+1)", "a+b+2"]);
    for (a, b) in [("0", "0"), ("3", "1"), ("2", "5")] {
        let difference = format!("{}+6*(2^(-a-b-2)-2^(b+1)/3^(a+b+2))", recurrence["rhs"].as_str().unwrap());
        assert!(is_zero(&difference.replace('a', a).replace('b', b)), "{recurrence}");
    }
}

#[test]
fn boundary_terms_are_kept_or_their_conditions_stated() {
    let integral = |term: &str, from: &str, to: &str| {
        ask(json!({"kind": "almkvist_zeilberger", "term": term, "vars": ["x"], "in": "n", "from": [from], "to": [to]}))
    };
    for (term, from, to, operator, rhs, when) in [
        ("x^n/(1+x^2)", "0", "1", &["1", "0", "1"][..], "1/(n+1)", Value::Null),
        ("x^n*exp(-a*x)", "0", "inf", &["-(n+1)", "a"], "0", json!(["re(a) > 0"])),
        ("(1+x^2)^(-n)", "-inf", "inf", &["-(2*n-1)", "2*n"], "0", json!(["2*n-1 > 0"])),
        ("x^n*exp(x)", "0", "1", &["n+1", "1"], "exp(1)", Value::Null),
        ("x^n*sqrt(1-x)", "0", "1", &["-2*(n+1)", "2*n+5"], "0", Value::Null),
        ("x^n*sqrt(x^2)", "-1", "0", &["1"], "(-1)^n/(n+2)", Value::Null),
        ("x^n*exp(x-1)/factorial(n)", "0", "1", &["1", "1"], "1/((n+1)*factorial(n))", Value::Null),
        ("binomial(2*n-1,n)*x^n*exp(-x)", "0", "inf", &["-2*(2*n+1)", "1"], "0", json!(["n >= 1"])),
        ("binomial(n-3,n)*x^n*exp(-x)", "0", "inf", &["-(n-2)", "1"], "0", Value::Null),
    ] {
        let answer = integral(term, from, to);
        assert_eq!(
            (coefficients(&answer), answer["rhs"].as_str(), &answer["when"]),
            (operator.to_vec(), Some(rhs), &when)
        );
    }
    for (term, to) in [("x^n/(x^2-2)", "2"), ("x^n*exp(x)", "inf"), ("x^n*sin(x)", "1"), ("x^n", "-1")] {
        let answer = integral(term, "0", to);
        assert!(
            answer["rhs"].is_null() && ["error", "unknown"].contains(&answer["status"].as_str().unwrap()),
            "{answer}"
        );
    }
    assert_eq!(integral("x^n/(x+a)", "0", "1")["nonzero"], json!(["x+a"]));
    assert!(integral("x^n/(x+n)", "0", "1")["error"]["message"].as_str().unwrap().contains("moves with n"));
}

#[test]
fn bad_steps_are_errors() {
    for steps in [json!([]), json!([[0, 0]]), json!([[1, -1]]), json!([[1, 0], [1]]), json!([["1/2", 1]]), json!([[]])]
    {
        assert_eq!(ask(json!({"kind": "lattice_paths", "steps": steps, "in": "n"}))["status"], "error", "{steps}");
    }
}
