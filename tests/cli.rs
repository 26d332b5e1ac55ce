//! The program's output, exit codes and batch protocol.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{batch, program, run, telesum};

#[test]
fn exit_codes_tell_the_outcomes_apart() {
    for (arguments, code) in [
        (&["gosper", "-k*factorial(k)", "k"][..], 0),
        (&["gosper", "1/k", "k"], 1),
        (&["verify", "k", "k", "k"], 1),
        (&["gosper", "k^k", "k"], 2),
        (&["gosper", "k", "k+1"], 2),
        (&["gosper", "k"], 2),
        (&["gosper", "--jsno", "k"], 2),
        (&["gosper", "k", "k", "--limit", "nonsense=1"], 2),
        (&["gosper", "(sin(1)^2+cos(1)^2)^k", "k"], 3),
        (&["gosper", "k^50", "k", "--limit", "degree=10"], 4),
    ] {
        assert_eq!(telesum(arguments).code, code, "{arguments:?}");
    }
}

#[test]
fn the_help_lists_every_command_under_its_subject() {
    let help = telesum(&["--help"]).stdout;
    for (title, operations) in telesum::Operation::by_subject() {
        let group = help.split("\n\n").find(|group| group.starts_with(&format!("{title}:"))).unwrap();
        let listed = group.lines().skip(1).map(|line| line.split_whitespace().next().unwrap().replace('-', "_"));
        assert!(listed.eq(operations.iter().map(|operation| operation.name())), "{group}");
    }
    assert!(help.contains("\n  batch ") && help.contains("--time-limit"));
}

#[test]
fn a_parse_error_has_a_caret_under_the_place() {
    let output = telesum(&["gosper", "binomial(n,,k)", "k"]);
    assert_eq!(output.stderr, "error: expected an expression but found `,`\n  binomial(n,,k)\n             ^\n");
    assert_eq!(output.stdout, "");
}

#[test]
fn the_trace_shows_each_step() {
    let trace = telesum(&["zeilberger", "binomial(n,k)^2", "k", "n", "-vv"]).stderr;
    for step in
        ["shift quotient in k: (n-k)^2/(k+1)^2", "Gosper form", "degree bound 1", "3 equation(s)", "points", "check"]
    {
        assert!(trace.contains(step), "{step} is not in {trace}");
    }
}

#[test]
fn batch_serves_the_line_after_a_bad_one() {
    let answers = batch(
        b"\xef\xbb\xbf{\"kind\":\"gosper\",\"term\":\"k*factorial(k)\",\"var\":\"k\",\"id\":7}\r\n\
          not json\n\xff\xfe\n[1]\n\n{\"kind\":\"nonsense\"}\n{\"kind\":\"gosper\",\"var\":\"k\"}\n\
          {\"kind\":\"gosper\",\"term\":1.5,\"var\":\"k\"}\n{\"kind\":\"gosper\",\"term\":\"k+\",\"var\":\"k\"}\n\
          {\"kind\":\"gosper\",\"term\":\"1/k\",\"var\":\"k\",\"timing\":true,\"colour\":1}",
    );
    assert_eq!(answers[0], json!({"status": "summable", "certificate": "1/k", "proof": "exact", "id": 7}));
    assert!(answers[1..7].iter().all(|answer| answer["error"]["code"] == "invalid_argument"));
    assert_eq!((&answers[7]["error"]["code"], &answers[7]["error"]["column"]), (&json!("parse"), &json!(3)));
    assert_eq!((&answers[8]["status"], &answers[8]["ignored"]), (&json!("not_summable"), &json!(["colour"])));
    assert!(answers[8]["seconds"].is_f64());
}

#[test]
fn skipping_the_certificate_is_reported_as_probabilistic() {
    let answers = batch(br#"{"kind":"zeilberger","term":"binomial(n,k)","var":"k","in":"n","certificate":false}"#);
    let wanted = json!({"status": "telescoper", "order": 1, "coefficients": ["-2", "1"], "proof": "probabilistic", "error_bound": "2^-100"});
    assert_eq!(answers, [wanted]);
}

#[cfg(unix)]
#[test]
fn control_c_ends_a_computation_with_one_word() {
    let mut command = program();
    // SAFETY: `signal` may be called after a fork. A test that runs in the background inherits an ignored SIGINT.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, || {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            Ok(())
        })
    };
    command.args(["zeilberger", "binomial(n,k)^150", "k", "n", "-v", "--time-limit", "60"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut trace = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    trace.next().unwrap();
    assert_eq!(run(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]), b"").code, 0);
    assert!(trace.last().unwrap().ends_with("interrupted"));
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(130), 0));
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let request = r#"{"kind":"expand","expr":"x"}"#;
    for (arguments, input) in [(&["expand", "-"][..], "x"), (&["batch"], request), (&["--help"], "")] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = program();
        let mut child =
            command.args(arguments).stdin(Stdio::piped()).stdout(writer).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{arguments:?}");
    }
}

#[test]
fn each_limit_can_be_lowered_and_names_itself() {
    let requests = [
        ("input_bytes", json!({"kind": "expand", "expr": "x"})),
        ("nesting", json!({"kind": "expand", "expr": "((((((((((((x))))))))))))"})),
        ("exponent", json!({"kind": "expand", "expr": "x^11"})),
        ("degree", json!({"kind": "gosper", "term": "k^11", "var": "k"})),
        ("terms", json!({"kind": "expand", "expr": "(x+1)^11"})),
        ("integer_bits", json!({"kind": "expand", "expr": "3^1000"})),
        ("result_bytes", json!({"kind": "expand", "expr": "(x+1)^50"})),
        ("matrix_entries", json!({"kind": "rank", "matrix": [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]]})),
        ("series_length", json!({"kind": "series", "expr": "1/(1-x)", "var": "x", "terms": 20})),
        ("range_length", json!({"kind": "sum", "text": "sum(1/(k^2+1), k, 1, 20)"})),
    ];
    for (limit, request) in requests {
        let answer = |value: &str| {
            let output =
                run(program().args(["batch", "--limit", &format!("{limit}={value}")]), request.to_string().as_bytes());
            serde_json::from_str::<serde_json::Value>(&output.stdout).unwrap()
        };
        assert_eq!(answer("10")["error"]["limit"], limit, "{}", answer("10"));
        assert_ne!(answer("100000")["status"], "error", "{limit}");
    }
}
