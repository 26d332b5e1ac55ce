//! Reading and printing in every syntax.

use serde_json::json;
use telesum::Syntax::{self, Latex, Maple, Mathematica, Maxima, Plain, Sympy};
use telesum::{Context, Error, Expr, Function, Head, Limit, Relation};

use crate::support::{batch, program, run, telesum};

fn parse(text: &str) -> Result<Expr, Error> {
    Expr::parse(&Context::new(), text)
}

/// Checks each line `left  =>  right` of a table, and reports all that fail.
fn check_table(table: &str, check: impl Fn(&str, &str) -> Result<(), String>) {
    let rows = table.lines().filter(|line| !line.trim().is_empty()).map(|line| line.split_once("  =>  ").unwrap());
    let failures: Vec<_> = rows
        .filter_map(|(left, right)| check(left.trim(), right.trim()).err().map(|got| format!("{left} gave {got}")))
        .collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn check_readings(table: &str) {
    check_table(table, |text, plain| match parse(text) {
        Ok(expr) if expr.to_string() == plain => Ok(()),
        other => Err(format!("{other:?}")),
    });
}

#[test]
fn the_systems_are_detected_and_their_conventions_translated() {
    check_readings(
        r"
        Sum[k Binomial[n, k]^2, {k, 0, n}]  =>  sum(k*binomial(n, k)^2, k, 0, n)
        Sum[k^2, {k, n}]  =>  sum(k^2, k, 1, n)
        Sum[k, {k, 1, 2 n - 1, 2}]  =>  sum(2*k+1, k, 0, n-1)
        Sum[k, {k, 0, n, 3}]  =>  sum(3*k, k, 0, floor(n/3))
        Sum[x^k, {k, n, 1, -1}]  =>  sum(x^(-k+n), k, 0, n-1)
        Sum[j, {k, 1, n}, {j, 1, k}]  =>  sum(sum(j, j, 1, k), k, 1, n)
        Sum[I^k E^k/2 k, {k, 0, \[Infinity]}]  =>  sum(sqrt(-1)^k*exp(k)*k/2, k, 0, inf)
        Log[2, x] + PolyGamma[x] + n (n + 1) + Pi  =>  log(x)/log(2)+polygamma(0, x)+n*(n+1)+pi
        sum(k*binomial(n,k)^2, k=0..n);  =>  sum(k*binomial(n, k)^2, k, 0, n)
        add('combinat:-binomial(n,k)'*I^k*E, 'k'=0...n):  =>  sum(binomial(n, k)*sqrt(-1)^k*E, k, 0, n)
        GAMMA(k)*gamma*arccot(x)  =>  gamma(k)*euler_gamma*(pi/2-atan(x))
        'sum(k*k!, k, 0, n)$  =>  sum(k*factorial(k), k, 0, n)
        nusum(binom(n,k)*%i^k*%e^k*I, k, 0, n), simpsum;  =>  sum(binomial(n, k)*sqrt(-1)^k*exp(k)*I, k, 0, n)
        gen_harmonic_number(2, n)+bernpoly(x, n)+psi[1](x)  =>  harmonic(n, 2)+bernoulli(n, x)+polygamma(1, x)
        Sum(k**2, (k, 0, n)).doit()  =>  sum(k^2, k, 0, n)
        sp.summation(k*sp.Rational(1, 2)**k, [k, 1, sp.oo])  =>  sum(k*(1/2)^k, k, 1, inf)
        Sum(j, (j, 1, k), (k, 1, n))  =>  sum(sum(j, j, 1, k), k, 1, n)
        S(1)/2*ff(x, k)*rf(x, k)*log(x, 2)  =>  pochhammer(x-k+1, k)*pochhammer(x, k)*log(x)/(2*log(2))
        Sum(bernoulli(k)*E**k, (k, 0, n))  =>  sum(bernoulli(k, 1)*exp(k), k, 0, n)
        Sum(k, 1, n, k^2)  =>  sum(k^2, k, 1, n)
        ",
    );
}

#[test]
fn latex_is_read_as_tex_sets_it() {
    check_readings(
        r"
        \sum_{k=0}^{n} k \binom{n}{k}^2  =>  sum(k*binomial(n, k)^2, k, 0, n)
        $\sum_{k=1}^n \frac{1}{k(k+1)}$  =>  sum(1/(k*(k+1)), k, 1, n)
        \sum_{k=0}^n k\cdot{n \choose k}^{2}  =>  sum(k*binomial(n, k)^2, k, 0, n)
        \[ \displaystyle\sum\limits^9_{k=0}k\cdot3 + 1. \]  =>  sum(k*3, k, 0, 9)+1
        \sum_{k=0}^9k2^kx^k  =>  sum(k*2^k*x^k, k, 0, 9)
        \sum_{1\le i<j\le n} ij  =>  sum(sum(i*j, i, 1, j-1), j, 2, n)
        \sum_{0 \le k < n/2} k  =>  sum(k, k, 0, ceiling(n/2)-1)
        \sum_{k \ge 1} \frac1{k^2}  =>  sum(1/k^2, k, 1, inf)
        \sum_{i,j=1}^n H_i H_{j}^{(2)}  =>  sum(sum(harmonic(i)*harmonic(j, 2), j, 1, n), i, 1, n)
        \frac12 \binom nk \left(a\right)_k \sqrt[3]{x}  =>  binomial(n, k)*pochhammer(a, k)*x^(1/3)/2
        \sin^2 kx \cos{\left(y \right)} \log_2 n  =>  sin(k*x)^2*cos(y)*log(n)/log(2)
        \left\lfloor \frac{n}{2} \right\rfloor |x| \lambda x_1 e^x  =>  floor(n/2)*abs(x)*lambda*x_1*e^x
        {n \brace k} \Gamma(k) \max\{a, b\}  =>  stirling2(n, k)*gamma(k)*max(a, b)
        ",
    );
}

#[test]
fn what_people_type_is_read() {
    check_readings(
        "
        sum(2k(k+1), k, 1, n)  =>  sum(2*k*(k+1), k, 1, n)
        (4n)!(2)(3) x(y-z) n (n + 1)  =>  factorial(4*n)*2*3*x*(y-z)*n*(n+1)
        (2n)!! + (2n-1)!! + 5!!  =>  2^n*factorial(n)+2^n*pochhammer(1/2, n)+2^3*pochhammer(1/2, 3)
        n!!  =>  2^ceiling(n/2)*pochhammer(1-mod(n, 2)/2, ceiling(n/2))
        -2**-k!  =>  -2^(-factorial(k))
        C(n,k) (n+1 choose k)  =>  binomial(n, k)*binomial(n+1, k)
        SUM(n choose k, k, 0, n)  =>  sum(binomial(n, k), k, 0, n)
        [0.35, 2.0, 1., .5, 1.5e-3, 2e3]  =>  [7/20, 2, 1, 1/2, 3/2000, 2000]
        [oo, infinity, Infinity, ∞, minf]  =>  [inf, inf, inf, inf, -inf]
        \u{feff}sum(k² −\u{a0}k⁻¹×π, k, 1, n)  =>  sum(k^2-pi/k, k, 1, n)
        ∑ₖ₌₁ⁿ λ₁k·√2  =>  sum(lambda_1*k*sqrt(2), k, 1, n)
        Σ_{k=0}^{n} binomial(n,k)  =>  sum(binomial(n, k), k, 0, n)
        Σ(k, k, 1, n)  =>  sum(k, k, 1, n)
        Σ(k=1 to n) k  =>  sum(k, k, 1, n)
        Sum_{k=0..n} I^k gamma(k)  =>  sum(I^k*gamma(k), k, 0, n)
        sum(k=1, n, k^2)  =>  sum(k^2, k, 1, n)
        sum_(k=1)^n k^2  =>  sum(k^2, k, 1, n)
        sum k = 1 to 20 (k)  =>  sum(k, k, 1, 20)
        sum from k=1 to n+1 of k+1  =>  sum(k+1, k, 1, n+1)
        sum of k^2 for k = 0 to n-1  =>  sum(k^2, k, 0, n-1)
        sum k^2, k=1 to n  =>  sum(k^2, k, 1, n)
        ",
    );
}

#[test]
fn prompts_and_comments_are_passed_over() {
    check_readings(
        r"
        (%i1) sum(k, k, 1, n);  =>  sum(k, k, 1, n)
        (%i)*x  =>  sqrt(-1)*x
        In[12]:= I x (* é *) + 1.5*^3 // Simplify  =>  sqrt(-1)*x+1500
        >>> E**k  # Euler  =>  exp(k)
        > sum(I*k, k=1..n);  =>  sum(sqrt(-1)*k, k, 1, n)
        /* first */ 2*x/*second*/*y;  =>  2*x*y
        \begin{align*} \sum_{k=1}^n k \end{align*} % Gauss  =>  sum(k, k, 1, n)
        sum(𝑘²ℎ*𝐴, 𝑘, 1, 𝑛)  =>  sum(k^2*h*A, k, 1, n)
        ",
    );
    assert_eq!(parse("# a title\n  # in two lines\nx\n+1").unwrap().to_string(), "x+1");
    assert!(matches!(parse("(* é *) x +* y"), Err(Error::Parse { column: 12, .. })));
    for text in ["k % 2", "2*%i1", "> 5", "x (* open", "(*)"] {
        assert!(matches!(parse(text), Err(Error::Parse { .. })), "{text}");
    }
}

#[test]
fn plain_text_keeps_its_meaning() {
    for text in ["I*E^N+Pi+i*e", "gamma*sin^2+to*mod/choose", "sum(a_k*kx*lambda, k, 0, n)", "n != 3", "bernoulli(n)"] {
        assert_eq!(parse(text).unwrap().to_string(), text);
    }
}

#[test]
fn a_doubt_is_an_error_with_a_place_and_advice() {
    let table = r"
        1/2k  =>  4 write `a/(b*c)` or `a/b*c`
        n!/k!(n-k)!  =>  6 denominator
        2^2k  =>  4 exponent
        k*n choose k  =>  5 write `binomial(a, b)`
        (n choose k 2^k)  =>  4 write `binomial(a, b)`
        sum_(k=1)^n k squared  =>  15 unknown word
        sum_(k=1)^n k2^k  =>  13 write `k*2`
        1 000  =>  3 two numbers
        2e-1  =>  1 power of ten
        n!!!  =>  2 repeated factorial
        k² + binomail(n,k)  =>  6 did you mean `binomial`?
        sum(f(k+1), k, 0, n)  =>  5 unknown function `f`
        factorial n  =>  1 in brackets
        log(x, 2)  =>  1 which argument is the base
        I**k  =>  1 imaginary unit
        sum_(k=1)^n H_k  =>  13 a sequence in k
        sum(2 sin(kx), k, 0, n)  =>  11 write `k*x`
        Sum[k, k]  =>  1 no bounds
        Sum[k, {k, {1, 2}}]  =>  1 two bounds
        Root[z^2 - 2, z, 1]  =>  1 number roots differently
        HarmonicNumber[n, 2, x]  =>  1 1 or 2 arguments
        sum(gamma(k), k=1..n)  =>  5 write `GAMMA`
        sum(i*j, i=1..n, j=1..n)  =>  1 the outer one
        sum(k^2, k=1, n)  =>  1 write the range
        Sum(k, (k, 5, 1))  =>  1 backwards
        Sum(k, m, n, k^2)  =>  1 first or last
        1+Lambda(z, z)  =>  3 sum over roots
        \sum_{k=1}^n k^2 + k  =>  20 used after its sum
        \sum_{k=1}^10 k  =>  12 in braces
        \sum_{k=1}^n-1 k  =>  13 in braces
        \sum_k k  =>  1 its bounds
        \sum_{k=1}^n a_k  =>  14 unknown function `a`
        2\frac{1}{2}  =>  2 mixed number
        \sin^{-1} x  =>  1 inverse
        \log k \, x  =>  11 where the argument ends
        \fracc{1}{2}  =>  1 did you mean `\frac`?
        ";
    check_table(table, |text, wanted| match (parse(text), wanted.split_once(' ').unwrap()) {
        (Err(Error::Parse { message, column, .. }), (place, advice))
            if column.to_string() == place && message.contains(advice) =>
        {
            Ok(())
        }
        (other, _) => Err(format!("{other:?}")),
    });
}

#[test]
fn a_symbol_stays_a_symbol_in_every_system() {
    let (context, expr) = (Context::new(), parse("sum(I*E^k*N/2+lambda*n_1+in+1/2, k, 0, inf)").unwrap());
    for (syntax, text) in [
        (Mathematica, "Sum[Global`I*Global`E^k*Global`N/2+lambda*n$1+in+1/2, {k, 0, Infinity}]"),
        (Maple, "Sum(I_*E^k*N/2+lambda*n_1+in_+1/2, k = 0 .. infinity)"),
        (Maxima, "'sum(I*E^k*N/2+'lambda*n_1+'in+1/2, k, 0, inf)"),
        (Sympy, "Sum(Symbol('I')*Symbol('E')**k*Symbol('N')/2+Symbol('lambda')*n_1+Symbol('in')+S(1)/2, (k, 0, oo))"),
        (Latex, r"\sum_{k=0}^{\infty} \left(\frac{I E^{k} N}{2}+\mathit{lambda} n_{1}+\mathit{in}+\frac{1}{2}\right)"),
    ] {
        assert_eq!(expr.to_text(&context, syntax).unwrap(), text);
    }
}

struct Generator {
    context: Context,
    state: u64,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn word<'a>(&mut self, words: &'a str) -> &'a str {
        words.split(' ').nth(self.below(words.split(' ').count())).unwrap()
    }

    fn node(&self, head: Head, arguments: Vec<Expr>) -> Expr {
        Expr::new(&self.context, head, arguments).unwrap()
    }

    fn symbol(&mut self) -> Expr {
        let name =
            self.word("k k n n x f e i I E N S C H D Pi E1 lambda gamma sin ln to do in_ I_ n_1 H_2 a_k _ _x Sum");
        self.node(Head::Symbol(name.into()), Vec::new())
    }

    /// An expression whose functions every system has; those that one lacks are printed by their definitions.
    fn expr(&mut self, depth: usize) -> Expr {
        const FUNCTIONS: &str = "factorial factorial gamma binomial pochhammer fibonacci harmonic stirling1 stirling2 \
            bernoulli floor ceiling abs re im min max sqrt exp log sin cot sech asin acsc atanh zeta polygamma polylog \
            pi euler_gamma inf sum sum sum product root rootsum";
        let head = match self.below(if depth == 0 { 2 } else { 9 }) {
            0 => return Expr::integer([-12, -2, -1, 0, 1, 2, 3, 45][self.below(8)]),
            1 => return self.symbol(),
            2 => Head::Add,
            3 | 4 => Head::Mul,
            5 => Head::Pow,
            _ => Head::Function(Function::from_name(self.word(FUNCTIONS)).unwrap()),
        };
        let count = match head {
            Head::Function(f) => (*f.arity().start() + self.below(2)).min(*f.arity().end()),
            Head::Pow => 2,
            _ => 2 + self.below(2),
        };
        let mut arguments: Vec<_> = (0..count).map(|_| self.expr(depth - 1)).collect();
        match head {
            Head::Function(Function::Sum | Function::Product) => {
                arguments[1] = self.symbol();
                arguments[3] = self.node(Head::Add, vec![arguments[3].clone(), parse("m").unwrap()]);
            }
            Head::Function(Function::Root | Function::RootSum) => arguments[1] = self.symbol(),
            Head::Function(Function::Bernoulli) if count == 2 => arguments[1] = self.symbol(),
            Head::Function(Function::Exp) => arguments[0] = self.symbol(),
            Head::Pow if self.below(2) == 0 => arguments[1] = Expr::integer(-1 - self.below(2) as i64),
            _ => {}
        }
        self.node(head, arguments)
    }
}

/// The plain text once reading and printing no longer change it: the same for trees that differ only in grouping.
fn settled(expr: &Expr) -> String {
    (0..4).fold(expr.to_string(), |text, _| parse(&text).unwrap().to_string())
}

#[test]
fn printing_and_reading_round_trip_in_every_syntax() {
    let (mut generator, mut failures) = (Generator { context: Context::new(), state: 6 }, Vec::new());
    let relations = [Relation::Equal, Relation::NotEqual, Relation::Less, Relation::GreaterEqual];
    for round in 0..4000 {
        let mut expr = generator.expr(1 + round % 4);
        if round % 7 == 0 {
            let sides = vec![expr, generator.expr(1)];
            let items = vec![generator.node(Head::Relation(relations[round % 4]), sides), generator.expr(1)];
            expr = generator.node(Head::List, items);
        }
        let expr = parse(&settled(&expr)).unwrap();
        for &syntax in Syntax::ALL {
            let text = expr.to_text(&generator.context, syntax).unwrap();
            let back = Expr::parse_as(&generator.context, &text, syntax).map(|back| settled(&back));
            if back != Ok(expr.to_string()) {
                failures.push(format!("{expr}  as  {text}  gave  {back:?}"));
            }
        }
    }
    failures.sort_by_key(String::len);
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures[..failures.len().min(25)].join("\n"));
}

#[test]
fn a_function_that_a_system_lacks_is_printed_by_its_definition() {
    let (context, expr) = (Context::new(), parse("[catalan(n), mod(n, 2), acot(x), harmonic(n, 2, j)]").unwrap());
    let wanted = "[binomial(2*n, n)/(n+1), n-2*floor(n/2), arctan(1/x), Sum(j^j1/j1^2, j1 = 1 .. n)]";
    assert_eq!(expr.to_text(&context, Maple).unwrap(), wanted);
    assert_eq!(parse("sum(k, k, 5, 1)").unwrap().to_text(&context, Sympy).unwrap(), "0");
}

#[test]
fn no_mixture_of_tokens_is_an_internal_error() {
    const TOKENS: &str = r"( ) ( ) [ ] { } { } , , + - * / ^ ^ _ _ ! = < .. : ' | $ \ . % 1 23 0.5 1e k n H C S é ² ₁ √ ∑ to of
        from choose mod sum Sum sin log psi Lambda RootOf Symbol \sum \frac \sqrt \binom \left \mathit \le \[ Global` sp.
        (* *) /* */ # (%i1) >>> *^";
    let (mut generator, tokens) = (Generator { context: Context::new(), state: 1 }, TOKENS.replace("\n", ""));
    for round in 0..60_000 {
        let text: String =
            (0..1 + round % 9).map(|i| generator.word(&tokens).to_owned() + [" ", ""][(round >> i) % 2]).collect();
        let result = match Syntax::ALL[round % 6] {
            Plain => parse(&text),
            syntax => Expr::parse_as(&generator.context, &text, syntax),
        };
        match result {
            Err(Error::Parse { column, .. }) => assert!((1..=text.chars().count() + 1).contains(&column), "{text}"),
            Ok(_) | Err(Error::Limit { .. }) => {}
            Err(other) => panic!("{text}: {other}"),
        }
    }
}

#[test]
fn deep_input_meets_the_nesting_limit_on_a_small_stack() {
    let work = || {
        for piece in ["(", "{", "Sin[", r"\frac{", r"\sum_{k=0}^n ", "x^", "⌊"] {
            let result = parse(&(piece.repeat(200_000) + "x"));
            assert!(matches!(result, Err(Error::Limit { limit: Limit::Nesting, .. })), "{piece}: {result:?}");
        }
        for piece in [r"\sqrt", r"\sin ", "√", "sum k=1 to n of "] {
            assert!(matches!(parse(&(piece.repeat(50_000) + " x")), Err(Error::Parse { .. })), "{piece}");
        }
        assert!(matches!(parse("1e999999999999"), Err(Error::Limit { limit: Limit::IntegerBits, .. })));
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn batch_takes_the_syntaxes_and_echoes_what_it_translated() {
    let answers = batch(
        br#"{"kind":"gosper","term":"k k!","var":"k","output":"latex"}
            {"kind":"gosper","term":"nk!","var":"k","syntax":"LaTeX"}
            {"kind":"gosper","term":"k*factorial(k)","var":"k"}
            {"kind":"gosper","term":"k","var":"k","output":"fortran"}"#,
    );
    let wanted = json!({"status": "summable", "certificate": r"\frac{1}{k}", "proof": "exact", "read": {"term": "k*factorial(k)"}});
    assert_eq!(answers[0], wanted);
    assert_eq!(answers[1]["read"], json!({"term": "n*factorial(k)"}));
    assert_eq!(answers[2].get("read"), None);
    assert_eq!(answers[3]["error"]["code"], "invalid_argument");
}

#[test]
fn an_expression_comes_from_a_file_or_standard_input_in_utf_8_or_16() {
    let text = "\u{feff}(x −\r\n 1)²\r\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let path = format!("{}/square.txt", env!("CARGO_TARGET_TMPDIR"));
    for bytes in [text.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        std::fs::write(&path, &bytes).unwrap();
        for output in [run(program().args(["expand", "-"]), &bytes), telesum(&["expand", &format!("@{path}")])] {
            assert_eq!((&*output.stdout, &*output.stderr), ("x^2-2*x+1\n", "Read expr as (x-1)^2\n"));
        }
    }
    assert!(run(program().args(["expand", "-"]), b"x\xb2").stderr.contains("save it as UTF-8"));
    assert_eq!(telesum(&["expand", &format!("@{path}.missing")]).code, 2);
}

#[test]
fn the_output_syntax_reaches_the_text_and_the_proof() {
    let answers = batch(br#"{"kind":"sum","text":"sum(binomial(n,k)^2,k,0,n)","explain":true,"output":"mathematica"}"#);
    assert_eq!(answers[0]["text"], "Binomial[2*n, n]");
    assert!(answers[0]["explanation"].as_str().unwrap().contains("Sum[Binomial[n, k]^2, {k, 0, n}]"));
    let latex = |more: &[&str]| run(program().args(["sum", "2^k", "k", "0", "n", "--output", "latex"]).args(more), b"");
    assert!(latex(&[]).stdout.contains("2^{n"));
    assert!(latex(&["--explain"]).stdout.starts_with("\\documentclass"));
}

#[test]
fn recurrences_are_read_in_every_syntax() {
    let solve = |text: &str, more: &[&str]| run(program().args(["solve-recurrence", text]).args(more), b"");
    for text in [
        "a(n+1) = (n+1)*a(n); a(0) = 1;",
        "[a[n+1] = (n+1)*a[n], a[0] = 1]",
        "{a(n+1) = (n+1)*a(n), a(0) = 1}",
        "{a[n + 1] == (n + 1) a[n], a[0] == 1}",
        "[Eq(a(n+1), (n+1)*a(n)), Eq(a(0), 1)]",
        "a_{n+1} = (n+1) a_n, a_0 = 1",
        "aₙ₊₁ = (n+1)·aₙ, a₀ = 1",
    ] {
        let output = solve(text, &[]);
        assert_eq!(output.stdout, "a(n) = factorial(n) for n >= 0\n", "{text}: {}", output.stderr);
    }
    let text = "a[n+1] == Pi*a[n], a[0] == E";
    assert!(solve(text, &["--syntax", "mathematica"]).stderr.contains("[a(n+1) = pi*a(n), a(0) = exp(1)]"));
    assert!(solve(text, &["--syntax", "maxima"]).stderr.contains("[a(n+1) = Pi*a(n), a(0) = E]"));
}
