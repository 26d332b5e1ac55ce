//! Linear systems through the library, the batch protocol and the commands, and matrices in files.

use serde_json::{Value, json};
use telesum::{Context, DecimalMark, Error, Limit, LinearMethod, LinearOptions, LinearSolution, Matrix, ReadOptions};

use crate::support::{batch, program, root, run, telesum};

const PLAIN: &str = "[[2, 1/2, -1], [1/3, 4, 5/4], [0, -2401/2, 7]]";

fn ask(request: Value) -> Value {
    batch(request.to_string().as_bytes()).remove(0)
}

/// The answer, which must be the same for every method that applies.
fn with_every_method(request: Value, applies: fn(LinearMethod) -> bool) -> Value {
    let methods = LinearMethod::ALL.iter().map(|&method| {
        let mut request = request.clone();
        request["method"] = method.name().into();
        request.to_string()
    });
    let answers = batch(methods.collect::<Vec<_>>().join("\n").as_bytes());
    for (method, answer) in LinearMethod::ALL.iter().copied().zip(&answers) {
        if applies(method) {
            assert_eq!(answer, &answers[0], "{method:?}");
        } else {
            assert_eq!(answer["error"]["code"], "unsupported", "{method:?}");
        }
    }
    answers[0].clone()
}

#[test]
fn a_singular_system_gives_a_solution_and_the_null_space_or_a_witness() {
    let solve = |rhs| {
        with_every_method(
            json!({"kind": "solve", "matrix": [[1, 2, 3], ["2", "5/2", 3], [7, 8, 9]], "rhs": rhs}),
            |_| true,
        )
    };
    let wanted =
        json!({"status": "ok", "solution": ["1/2", "0", "0"], "nullspace": [["1", "-2", "1"]], "proof": "exact"});
    assert_eq!(solve(json!(["1/2", 1, "3.5"])), wanted);
    assert_eq!(
        solve(json!([1, 0, 0])),
        json!({"status": "inconsistent", "witness": ["1", "-4", "1"], "proof": "exact"})
    );
    assert_eq!(solve(json!([[1, 2], [2, "5/2"], [7, 8]]))["solution"], json!([["1", "0"], ["0", "1"], ["0", "0"]]));
    assert_eq!(solve(json!([[1, 0], [2, "1/3"], [7, 0]]))["status"], "inconsistent");
}

#[test]
fn parameters_give_the_generic_answer() {
    let matrix = json!([["x+1", 2, 0], [1, "x", 3], ["x", 1, "x-1"]]);
    let answer = with_every_method(
        json!({"kind": "solve", "matrix": matrix, "rhs": ["x+1", "1+3*a", "x+a*x-a"]}),
        LinearMethod::takes_parameters,
    );
    assert_eq!(answer["solution"], json!(["1", "0", "a"]));
    let applies = |method: LinearMethod| method.takes_parameters() && method.proves_determinants();
    assert_eq!(with_every_method(json!({"kind": "determinant", "matrix": matrix}), applies)["value"], "x^3-1");
    let minor =
        with_every_method(json!({"kind": "rank_minor", "matrix": [[0, 0, 0], [0, "a", "1/b"], [0, 1, "b"]]}), applies);
    assert_eq!(
        [&minor["rows"], &minor["columns"], &minor["minor"]],
        [&json!([2, 3]), &json!([2, 3]), &json!("(a*b^2-1)/b")]
    );
    let inverse =
        with_every_method(json!({"kind": "inverse", "matrix": [["1/x", 1], [0, "y"]]}), LinearMethod::takes_parameters);
    assert_eq!(inverse["matrix"], json!([["x", "-x/y"], ["0", "1/y"]]));
}

#[test]
fn the_hilbert_matrix_has_its_known_inverse_and_determinant() {
    let hilbert = |n: usize| Vec::from_iter((0..n).map(|i| Vec::from_iter((0..n).map(|j| format!("1/{}", i + j + 1)))));
    let inverse = with_every_method(json!({"kind": "inverse", "matrix": hilbert(12)}), |_| true);
    assert_eq!([&inverse["matrix"][0][0], &inverse["matrix"][11][11]], ["144", "11445589052352"]);
    let determinant =
        with_every_method(json!({"kind": "determinant", "matrix": hilbert(5)}), LinearMethod::proves_determinants);
    assert_eq!(determinant["value"], "1/266716800000");
}

#[test]
fn zero_and_empty_matrices() {
    let context = &Context::new();
    let zero = |rows, columns| {
        Matrix::from_exprs(context, rows, columns, &vec![telesum::Expr::integer(0); rows * columns]).unwrap()
    };
    for options in &LinearMethod::ALL.iter().copied().map(LinearOptions::from).collect::<Vec<_>>() {
        for (rows, columns) in [(0, 0), (0, 2), (2, 0), (3, 2)] {
            let (matrix, identity) = (zero(rows, columns), ["[]", "", "[[1, 0], [0, 1]]"][columns]);
            let null_space = Matrix::parse(context, identity).unwrap();
            assert_eq!(matrix.rank(context, options), Ok(0));
            assert_eq!(matrix.echelon_form(context, options), Ok((matrix.clone(), Vec::new())));
            let solution = LinearSolution::Consistent { particular: zero(columns, 1), null_space };
            assert_eq!(matrix.solve(context, &zero(rows, 1), options), Ok(solution));
        }
        assert_eq!(zero(0, 0).inverse(context, options), Ok(zero(0, 0)));
        assert_eq!(zero(2, 2).inverse(context, options), Err(Error::Undefined("the matrix is singular".into())));
    }
    let determinant = |size| zero(size, size).determinant(context, LinearMethod::Dixon).unwrap().to_string();
    assert_eq!([determinant(0), determinant(2)], ["1", "0"]);
    assert_eq!(ask(json!({"kind": "solve", "matrix": [[], []], "rhs": [0, 3]}))["witness"], json!(["0", "1"]));
    assert_eq!(ask(json!({"kind": "solve", "matrix": [], "rhs": []}))["solution"], json!([]));
}

#[test]
fn equations_name_their_unknowns() {
    let answer = ask(json!({"kind": "solve", "matrix": ["y + a*x = 1", "x/2 == y"], "unknowns": ["y", "x"]}));
    assert_eq!([&answer["unknowns"], &answer["solution"]], [&json!(["y", "x"]), &json!(["1/(2*a+1)", "2/(2*a+1)"])]);
    let file = run(program().args(["solve", "-"]), b"Two equations\r\n\r\nx + y = 3\r\nx - y = 0.5;\r\n");
    assert_eq!(file.stdout, "x = 7/4\ny = 5/4\n");
}

#[test]
fn bad_requests_name_the_cause() {
    for (request, words) in [
        (json!({"kind": "solve", "matrix": [[1, 2], [3]], "rhs": [1, 2]}), "row 2 is not a list of 2 entries"),
        (json!({"kind": "solve", "matrix": [[1], [3]], "rhs": [1]}), "has 2 row(s), but the right side has 1"),
        (json!({"kind": "solve", "matrix": [[1]]}), "give the right side"),
        (json!({"kind": "solve", "matrix": ["a*x = 1"]}), "is not linear in a, x; name the unknowns"),
        (json!({"kind": "solve", "matrix": ["x < 1"]}), "has no `=`"),
        (json!({"kind": "rank", "matrix": [[1, "sin(x)"]]}), "row 1, column 2: `sin(x)` is not a rational function"),
        (json!({"kind": "rank", "matrix": [["1/(x-x)"]]}), "row 1, column 1: division by zero"),
        (json!({"kind": "rank", "matrix": [[1]], "method": "lu"}), "no method for linear systems is called `lu`"),
        (json!({"kind": "rank", "matrix": [[1]], "delay": 3}), "needs the method"),
        (json!({"kind": "rank", "matrix": [[1]], "method": "hybrid", "black_list": [2]}), "beyond the 1 column(s)"),
        (json!({"kind": "inverse", "matrix": [[1, 2]]}), "a 1 by 2 matrix has no inverse"),
        (json!({"kind": "hensel_code", "value": "1/3", "prime": 6, "digits": 2}), "not a prime"),
    ] {
        let answer = ask(request);
        assert!(answer["error"]["message"].as_str().is_some_and(|message| message.contains(words)), "{answer}");
    }
}

#[test]
fn sizes_are_refused_beforehand() {
    let context = &Context::new();
    let huge = Matrix::parse(context, "%%MatrixMarket matrix coordinate real general\n9000000 9000000 0");
    assert!(matches!(huge, Err(Error::Limit { limit: Limit::MatrixEntries, .. })));
    let sparse = Matrix::parse(context, "[[x^100000*y^100000, 1]]").unwrap();
    assert!(matches!(sparse.null_space(context, &LinearMethod::Cramer.into()), Err(Error::Limit { .. })));
    assert_eq!(sparse.null_space(context, &LinearOptions::default()).unwrap().to_string(), "[[-1, x^100000*y^100000]]");
}

fn read_options(header: Option<bool>, decimal: Option<DecimalMark>) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.header, options.decimal) = (header, decimal);
    options
}

fn read(bytes: &[u8], options: ReadOptions) -> String {
    Matrix::read(&Context::new(), bytes, &options).map_or_else(|error| error.to_string(), |matrix| matrix.to_string())
}

#[test]
fn every_way_to_save_a_matrix_gives_the_same_one() {
    let file = |name: &str| std::fs::read_to_string(root().join("tests/matrices").join(name)).unwrap();
    let csv = file("plain.csv");
    let texts = [
        csv.clone(),
        file("sparse.mtx"),
        file("system.json"),
        csv.replace(',', "\t"),
        csv.replace(',', "  "),
        csv.replace(',', " ; ").replace('\n', "\r\n\r\n"),
        csv.replace('\n', ",,\r,,,,\r").replace('-', "\u{2212}"),
        format!("\"{}\"", csv.trim().replace(',', "\",\"").replace('\n', "\"\n\"")),
        format!("Report for March, page 1\n# exported\n{csv}"),
        format!("Results,,\ncol1,col2,col3\n{csv}"),
        format!("sep=|\nfirst column|b|c\n{}", csv.replace(',', "|")),
        ",0,1,2\n0,2,.5,-1\n1,1/3,4.,125E-2\n2,0,-1200.5,7".into(),
        "(* saved *)\nm = {{2, 0.5, -1}, {1/3, 2 (1 + x - x) + 2, 125*^-2},\n {0, -1200.5, 7}};".into(),
        "A := Matrix(3, 3, [[2, .5, -1], [1/3, 2**2, 1.25], [0, -1200.5, 7]]):".into(),
        "/* saved */ A: matrix([2, 0.5, -1], [1/3, 4, 1.25], [0, -1.2005e3, 7])$".into(),
        "%%MatrixMarket matrix array real general\n3 3\n2\n1/3\n0\n.5\n4\n-1200.5\n-1\n1.25\n7\n".into(),
    ];
    for text in texts {
        let marked = format!("\u{feff}{text}");
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let encodings =
            [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(&text, u16::to_le_bytes)];
        for bytes in encodings.iter().map(Vec::as_slice).chain([text.as_bytes(), marked.as_bytes()]) {
            assert_eq!(read(bytes, ReadOptions::default()), PLAIN, "{text}");
        }
    }
    let comma = read_options(None, Some(DecimalMark::Comma));
    assert_eq!(read(file("spreadsheet.csv").as_bytes(), comma), PLAIN);
    assert_eq!(read(b"1,5\n2,5", comma), "[[3/2], [5/2]]");
    let skew = b"%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 5";
    assert_eq!(read(skew, ReadOptions::default()), "[[0, -5], [5, 0]]");
}

#[test]
fn what_is_ambiguous_or_damaged_is_named() {
    for (text, words) in [
        ("a,b\n1,2", "line 1: the first row could be a header or a row of symbols; pass --header"),
        (
            "1;2\n\n3;4,5",
            "line 3, column 2: `4,5` may have a decimal comma or a comma between thousands; pass --decimal",
        ),
        ("1;2.500", "may have a decimal point or a point between thousands"),
        ("2x,y\n1,2", "line 1, column 1: `2x` is no expression"),
        ("1,2\n3", "line 1, column 1: `1,2` may have a decimal comma"),
        ("1,2\n3,4,5", "line 2: the row has 3 cell(s), but line 1 has 2"),
        (",2\n3,4", "line 1, column 1: the entry is empty"),
        ("1,2\n#N/A,4", "line 2, column 1: `#N/A` stands for a missing value"),
        ("1,12 kg", "an operator is missing"),
        ("[[1 234]]", "an operator is missing"),
        ("2e+3f = 1", "may be a product with `e`"),
        ("1,2-Jan", "looks like a date"),
        ("1,(5)", "may be a negative number"),
        ("1,2\nTotal,2", "line 2: a row of totals"),
        ("{{1, I}}", "imaginary unit"),
        ("[[1, 2],\n [3, null]]", "line 2: `null` stands for a missing value"),
        ("[[1, 2]]\n[[3, 4]]", "line 2: more text follows"),
        ("[[1, 2], [3, 4", "expected `,` or `]`"),
        ("Matrix(2, 2, [[1, 2], [3, 4]], shape = symmetric)", "without options"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1",
            "line 2: 2 entries are announced, but 1 follow",
        ),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n1 1 2",
            "line 4: the entry (1, 1) is given twice",
        ),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 1", "line 3: the entry lies outside"),
        (" \n", "holds no matrix"),
    ] {
        let message = read(text.as_bytes(), ReadOptions::default());
        assert!(message.contains(words), "{text}: {message}");
    }
    let with_header = |header| read(b"a,b\n1,2", read_options(Some(header), None));
    assert_eq!([with_header(true), with_header(false)], ["[[1, 2]]", "[[a, b], [1, 2]]"]);
}

#[test]
fn commands_take_files() {
    let path = root().join("tests/matrices/system.json");
    let path = path.to_str().unwrap();
    let inline = telesum(&["solve", PLAIN, "[1, 2, 3]"]);
    assert_eq!((inline.code, &inline.stdout), (0, &telesum(&["solve", path, path]).stdout));
    assert_eq!(telesum(&["solve", "[[1, 2], [2, 5]]", "--augmented"]).code, 1);
    let missing = telesum(&["rank", "no-such-file.csv"]);
    assert!(missing.code == 2 && missing.stderr.contains("cannot read `no-such-file.csv`"));
}
