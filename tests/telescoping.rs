//! Gosper, Zeilberger and the verifier through the Rust interface.

use telesum::{Context, Error, Expr, Kernel, RationalFunction, Syntax, Telescoper, ZeilbergerOptions};

fn parse(text: &str) -> Expr {
    Expr::parse(&Context::new(), text).unwrap()
}

fn gosper(term: &str) -> Result<Option<String>, Error> {
    let context = Context::new();
    let found = telesum::gosper(&context, &parse(term), "k")?;
    Ok(found.map(|found| found.certificate(&context).unwrap().unwrap().to_string()))
}

fn zeilberger(context: &Context, term: &str, certificate: bool) -> Option<Telescoper> {
    let mut options = ZeilbergerOptions::default();
    options.certificate = certificate;
    telesum::zeilberger(context, &parse(term), "k", "n", &options).unwrap()
}

fn same_function(a: &str, b: &str) -> bool {
    let context = Context::new();
    RationalFunction::parse(&context, a).unwrap() == RationalFunction::parse(&context, b).unwrap()
}

#[test]
fn gosper_finds_known_certificates() {
    for (term, wanted) in [
        ("0", "0"),
        ("5", "k"),
        ("k", "(k-1)/2"),
        ("x^k", "1/(x-1)"),
        ("(-1)^k*binomial(n,k)", "-k/n"),
        ("binomial(k,m)", "(k-m)/(m+1)"),
        ("binomial(2*k,k)/4^k", "2*k"),
        ("binomial(-1,k)", "-1/2"),
        ("pochhammer(-6,k)/factorial(k)", "-k/6"),
        ("(4*k+1)*factorial(k)/factorial(2*k+1)", "-2*(2*k+1)/(4*k+1)"),
        ("2^k*(k^2-2*k)/((k^2+1)*(k^2+2*k+2))", "(k^2+2*k+2)/(k^2-2*k)"),
        ("binomial(n+1,k)/2^(n+1)-binomial(n,k)/2^n", "k/(n-2*k+1)"),
        ("(k-2)*factorial(k/2)*factorial((k-1)/2)+factorial(k/2)*factorial((k-1)/2)", "2/(k-1)"),
        ("pochhammer(1/2,k)/factorial(k)+binomial(2*k,k)/4^k+(-1)^k*binomial(-1/2,k)", "2*k"),
        ("(pochhammer(a,2*k)/4^k-pochhammer(a/2,k)*pochhammer(a/2+1/2,k))*factorial(k)+1", "k"),
        ("k*factorial(k)*(1+1/factorial(-2))", "1/k"),
    ] {
        let got = gosper(term).unwrap().unwrap_or_else(|| panic!("{term} is summable"));
        assert!(same_function(&got, wanted), "{term}: {got}");
    }
}

#[test]
fn the_degree_bound_depends_on_the_parameters() {
    let term = |c| format!("pochhammer(a,k)*pochhammer(b,k)/(pochhammer(a+1/2,k)*pochhammer({c},k))");
    assert!(gosper(&term("b+9/2")).unwrap().is_some());
    assert_eq!(gosper(&term("b+14/3")), Ok(None));
    assert_eq!(gosper(&term("c")), Ok(None));
}

#[test]
fn gosper_proves_that_there_is_no_antidifference() {
    for term in ["1/k", "factorial(k)", "binomial(n,k)", "1/(k*(k+a))", "1/(k^2+1)", "pi^k/k", "sqrt(2)*2^k/k"] {
        assert_eq!(gosper(term), Ok(None), "{term}");
    }
}

#[test]
fn constants_keep_their_relations() {
    assert_eq!(gosper("4^(a*k)-2^(a*k)*2^(a*k)").unwrap().unwrap(), "0");
    assert_eq!(gosper("exp(u*k)/exp(u*k/2)").unwrap().unwrap(), "1/(exp(u/2)-1)");
    assert_eq!(gosper("1/(k+4^a)-1/(k+(2^a)^2+1)").unwrap().unwrap(), "-(k+(2^a)^2+1)");
    for term in ["(sin(x)^2+cos(x)^2)^k", "(log(6)-log(2)-log(3))/k", "1/(k+gamma(1/2)^2)-1/(k+pi+1)"] {
        assert!(matches!(gosper(term), Err(Error::Unknown(_))), "{term}");
    }
}

#[test]
fn other_terms_get_an_error_that_names_the_factor() {
    for (term, factor) in [
        ("2*k^k", "`k^k`"),
        ("k*2^(k^2)", "`2^(k^2)`"),
        ("factorial(k)*factorial(k^2)", "`factorial(k^2)`"),
        ("harmonic(k)/k", "`harmonic(k)`"),
        ("factorial(k)*(2^k+1)", "`2^k+1`"),
        ("k*factorial(-3)", "`factorial(-3)`"),
    ] {
        let message = gosper(term).unwrap_err().to_string();
        assert!(message.starts_with(factor), "{term}: {message}");
    }
}

#[test]
fn zeilberger_finds_the_least_order_or_proves_that_there_is_none() {
    let context = Context::new();
    for (term, order) in [
        ("(-1)^k*binomial(n,k)", Some(0)),
        ("binomial(a,k)*binomial(b,n-k)", Some(1)),
        ("binomial(n,4*k)", Some(3)),
        ("binomial(n,k)^9", Some(5)),
        ("r/(r-2*k)*binomial(r-2*k,k)*binomial(p+2*k,n-k)", Some(4)),
        ("1/(n*(k+1)+1)-1/(n*k+1)", Some(0)),
        ("1/(n^2+(k+1)^2)-1/(n^2+k^2)+1/(n+2*k+1)", Some(2)),
        ("1/((n+3*k)^2+a)", Some(3)),
        ("binomial(n,k+1)/(n*k+n+1)-binomial(n,k)/(n*k+1)+binomial(n,k)", Some(1)),
        ("1/(n^2+k^2)", None),
        ("1/(n+a*k)", None),
        ("binomial(n,k)/(n*k+1)", None),
        ("binomial(n,k)*(1/(n*k+n+1)-1/(n*k+1))", None),
    ] {
        let [with, without] = [true, false].map(|certificate| zeilberger(&context, term, certificate));
        assert_eq!(with.as_ref().map(Telescoper::order), order, "{term}");
        let coefficients = |found: Option<Telescoper>| found.map(|found| found.coefficients(&context));
        assert_eq!(coefficients(with), coefficients(without), "{term}");
    }
}

#[test]
fn a_telescoper_annihilates_directly_computed_sums() {
    let context = Context::new();
    let coefficients = zeilberger(&context, "binomial(n,k)^10", false).unwrap().coefficients(&context).unwrap();
    let sum =
        |n: u64| (0..=n).map(|k| format!("{}^10", (0..k).fold(1, |b, j| b * (n - j) / (j + 1)))).collect::<Vec<_>>();
    for n in [0, 3, 20] {
        let terms = (n..)
            .zip(&coefficients)
            .map(|(m, c)| format!("({})*({})", c.to_string().replace('n', &n.to_string()), sum(m).join("+")));
        assert!(same_function(&terms.collect::<Vec<_>>().join("+"), "0"));
    }
}

#[test]
fn every_kernel_and_thread_count_gives_the_same_text() {
    for term in ["binomial(n,k)^8", "binomial(n,k)^2*binomial(2*k,k+a)*x^k", "1/(k*(k+7)*(n+k))"] {
        let settings = Kernel::ALL.iter().copied().filter(|kernel| kernel.is_available()).zip([1, 2, 3, 1]);
        let mut texts: Vec<_> = settings
            .map(|(kernel, threads)| {
                let mut context = Context::new();
                context.set_kernel(kernel).unwrap();
                context.set_threads(threads).unwrap();
                let found = zeilberger(&context, term, true).unwrap();
                (found.to_text(&context, Syntax::Plain).unwrap(), found.certificate(&context).unwrap())
            })
            .collect();
        texts.dedup();
        assert_eq!(texts.len(), 1, "{term}");
    }
}

#[test]
fn the_verifier_reads_what_the_solver_prints_and_rejects_a_change() {
    let context = Context::new();
    for term in ["binomial(n,k)^5", "binomial(n,k)*exp(u*k)*(k+pi)", "binomial(a,k)*binomial(b,n-k)*(1+2^a*k)"] {
        let found = zeilberger(&context, term, true).unwrap();
        let coefficients = found.coefficients(&context).unwrap();
        let certificate = found.certificate(&context).unwrap().unwrap();
        for (change, valid) in [("", true), ("+1/(n+k)", false), ("*2", false)] {
            let changed = parse(&format!("{certificate}{change}"));
            assert_eq!(telesum::verify(&context, &parse(term), "k", Some("n"), &coefficients, &changed), Ok(valid));
        }
    }
    for coefficient in ["0", "k"] {
        let verdict = telesum::verify(&context, &parse("1/k"), "k", None, &[parse(coefficient)], &parse("0"));
        assert!(matches!(verdict, Err(Error::InvalidArgument(_))));
    }
}
