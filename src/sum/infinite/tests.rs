//! Infinite sums against values in floating point, which share no code with them.
//!
//! `TELESUM_RANDOM_SUMS` sets the number of random sums, and `TELESUM_FIRST_SEED` where they start.

use std::collections::BTreeMap;

use super::super::problem::Problem;
use super::super::relations::decide;
use super::super::{Sum, SumForm, SumOptions};
use super::decimal::{by_series, decimal};
use super::factors::instance;
use super::safety_net::check;
use super::table::THEOREMS;
use crate::arith::{Rational, Rng};
use crate::context::{Context, Error, Result};
use crate::expr::Expr;

const IN_CI: u64 = 120;
/// The partial sums that are extrapolated have up to 2 to this power of terms.
const DOUBLINGS: usize = 17;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

fn read(text: &str) -> Expr {
    Expr::read(text).unwrap()
}

fn evaluate(text: &str) -> Result<Sum> {
    let options = SumOptions { integers: vec!["n".into()], ..SumOptions::default() };
    Sum::evaluate(&Context::new(), &read(text), &options)
}

/// A hypergeometric factor that is 1 at `k = 0`, and grows like `k!^factorial * base^k * k^exponent`.
struct Kernel {
    text: &'static str,
    quotient: fn(f64, f64) -> f64,
    factorial: i32,
    base: (i64, i64),
    exponent: fn(f64) -> f64,
}

const fn kernel(
    text: &'static str,
    quotient: fn(f64, f64) -> f64,
    factorial: i32,
    base: (i64, i64),
    exponent: fn(f64) -> f64,
) -> Kernel {
    Kernel { text, quotient, factorial, base, exponent }
}

const KERNELS: [Kernel; 11] = [
    kernel("1", |_, _| 1.0, 0, (1, 1), |_| 0.0),
    kernel("1/factorial(k)", |k, _| 1.0 / (k + 1.0), -1, (1, 1), |_| 0.0),
    kernel("1/factorial(2*k+1)", |k, _| 1.0 / ((2.0 * k + 2.0) * (2.0 * k + 3.0)), -2, (1, 1), |_| 0.0),
    kernel("factorial(k)", |k, _| k + 1.0, 1, (1, 1), |_| 0.0),
    kernel("binomial(2*k,k)", |k, _| (4.0 * k + 2.0) / (k + 1.0), 0, (4, 1), |_| -0.5),
    kernel("1/binomial(2*k,k)", |k, _| (k + 1.0) / (4.0 * k + 2.0), 0, (1, 4), |_| 0.5),
    kernel("binomial(2*k,k)^2", |k, _| ((4.0 * k + 2.0) / (k + 1.0)).powi(2), 0, (16, 1), |_| -1.0),
    kernel("binomial(1/3,k)", |k, _| (1.0 / 3.0 - k) / (k + 1.0), 0, (-1, 1), |_| -4.0 / 3.0),
    kernel(
        "pochhammer(1/3,k)*pochhammer(-1/4,k)/(pochhammer(7/5,k)*factorial(k))",
        |k, _| (k + 1.0 / 3.0) * (k - 0.25) / ((k + 1.4) * (k + 1.0)),
        0,
        (1, 1),
        |_| 1.0 / 12.0 - 2.4,
    ),
    kernel("binomial(n+k,k)", |k, n| (n + k + 1.0) / (k + 1.0), 0, (1, 1), |n| n),
    kernel("1/binomial(n+k,k)", |k, n| (k + 1.0) / (n + k + 1.0), 0, (1, 1), |n| -n),
];

/// `kernel * z^k * product of (a*k^2 + b*k + c + d*n)^e * product of harmonic(slope*k + offset, order, sign)`.
struct Series {
    kernel: &'static Kernel,
    /// `z` times the kernel's base; `None` for the parameter `x`.
    ratio: Option<(i64, i64)>,
    factors: Vec<([i64; 4], i32)>,
    harmonics: Vec<[i64; 4]>,
    /// `None` for `-inf`.
    from: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Truth {
    Value(f64),
    Diverges,
    Pole,
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.below(items.len() as u64) as usize]
}

impl Series {
    fn random(rng: &mut Rng) -> Self {
        let family = rng.below(10);
        let kernel = &KERNELS[if family < 6 { 0 } else { rng.between(1, KERNELS.len() as i64 - 1) as usize }];
        let ratios = [(1, 1), (1, 1), (1, 1), (-1, 1), (-1, 1), (1, 2), (-1, 3), (1, 4), (3, 2)];
        let ratio = (rng.below(5) > 0).then(|| pick(rng, &ratios));
        let mut factors = Vec::new();
        let (slopes, count): (&[i64], _) = match family {
            0..3 => (&[1, 1, 1, 2, 2, 3, 4, 6], rng.between(1, 3)),
            3..6 => (&[1, 1, 1, 1, 2], rng.between(1, 2)),
            _ => (&[1, 1, 2], rng.between(0, 2)),
        };
        for _ in 0..count {
            let square = i64::from(family < 3 && rng.below(6) == 0);
            let constant = pick(rng, &[-3, -1, 0, 1, 1, 1, 2, 3, 5]);
            let shift = i64::from(square == 0 && !(3..6).contains(&family) && rng.below(8) == 0);
            factors.push(([square, pick(rng, slopes) - square, constant, shift], pick(rng, &[-1, -1, -2])));
        }
        if rng.below(3) == 0 {
            factors.push(([0, pick(rng, &[1, 2, 3]), rng.between(-3, 3), 0], pick(rng, &[1, 1, 2])));
        }
        let harmonic = |rng: &mut Rng| {
            [pick(rng, &[1, 1, 1, 2]), pick(rng, &[0, 0, 1, 2]), pick(rng, &[1, 1, 2]), pick(rng, &[1, 1, 1, -1])]
        };
        let count = if (3..6).contains(&family) { pick(rng, &[1, 1, 1, 2]) } else { 0 };
        let harmonics = (0..count).map(|_| harmonic(rng)).collect();
        let starts: &[_] = if family < 3 {
            &[None, Some(-2), Some(0), Some(1), Some(1), Some(4)]
        } else {
            &[Some(0), Some(1), Some(1), Some(2), Some(4)]
        };
        Self { kernel, ratio, factors, harmonics, from: pick(rng, starts) }
    }

    fn text(&self) -> String {
        let ((p, q), mut factors) = (self.kernel.base, vec![self.kernel.text.to_owned()]);
        factors.push(format!("({}*{q}/({p}))^k", self.ratio.map_or("x".into(), |(p, q)| format!("{p}/{q}"))));
        factors.extend(
            self.factors.iter().map(|([a, b, c, d], e)| format!("({a}*k^2+{b}*k+{c}+{d}*n)^({e})").replace("+0*n", "")),
        );
        factors.extend(self.harmonics.iter().map(|[a, b, r, x]| format!("harmonic({a}*k+{b},{r},{x})")));
        format!("sum({}, k, {}, inf)", factors.join("*"), self.from.map_or("-inf".into(), |from| from.to_string()))
    }

    /// The terms at `from`, `from + step`, and so on; `None` at a pole.
    fn terms(&self, from: i64, step: i64, count: usize, n: i64, ratio: f64) -> Option<Vec<f64>> {
        let z = ratio * self.kernel.base.1 as f64 / self.kernel.base.0 as f64;
        let mut power = (0..from).fold(z.powi(from as i32), |x, k| x * (self.kernel.quotient)(k as f64, n as f64));
        let (mut harmonics, mut terms) = (vec![(0.0, 0); self.harmonics.len()], Vec::new());
        for k in (0..count as i64).map(|j| from + step * j) {
            let mut term = power;
            for ([a, b, c, d], e) in &self.factors {
                term *= ((a * k * k + b * k + c + d * n) as f64).powi(*e);
            }
            for ([a, b, r, x], (value, done)) in self.harmonics.iter().zip(&mut harmonics) {
                while *done < a * k + b {
                    *done += 1;
                    *value += (if *done % 2 == 0 { 1.0 } else { *x as f64 }) / (*done as f64).powi(*r as i32);
                }
                term *= *value;
            }
            terms.push(Some(term).filter(|term| term.is_finite())?);
            power *= z.powi(step as i32) * (self.kernel.quotient)(k as f64, n as f64);
        }
        Some(terms)
    }

    fn side(&self, from: i64, step: i64, n: i64, ratio: f64) -> Truth {
        let Some(first) = self.terms(from, step, 16, n, ratio) else { return Truth::Pole };
        let degree = |([a, ..], e): &([i64; 4], i32)| f64::from(e * if *a == 0 { 1 } else { 2 });
        let s = (self.kernel.exponent)(n as f64) + self.factors.iter().map(degree).sum::<f64>();
        let (ratio_outwards, terms) =
            (ratio.powi(step as i32), |count| self.terms(from, step, count, n, ratio).unwrap());
        let mut sums = match self.kernel.factorial {
            _ if ratio == 0.0 => return Truth::Value(first.iter().sum()),
            1.. => return Truth::Diverges,
            _ if self.kernel.factorial < 0 || ratio_outwards.abs() < 1.0 => {
                return Truth::Value(terms(300).iter().sum());
            }
            _ if ratio_outwards.abs() > 1.0 || s >= if ratio == 1.0 { -1.0 } else { 0.0 } => return Truth::Diverges,
            _ => partial_sums(&terms(1 << DOUBLINGS)),
        };
        // Richardson's method; a power that comes with logarithms is removed once more for each.
        let logs = self.harmonics.iter().filter(|h| h[2] == 1 && h[3] == 1).count();
        let powers = (0..).map(|j| s + 1.0 - f64::from(j)).filter(|&p| p < 0.0).flat_map(|p| vec![p; logs + 1]);
        for factor in powers.take(sums.len() - 1).map(f64::exp2) {
            sums = sums.windows(2).map(|pair| (pair[1] - factor * pair[0]) / (1.0 - factor)).collect();
        }
        Truth::Value(sums[0])
    }

    fn truth(&self, n: i64, ratio: f64) -> Truth {
        let Some(from) = self.from else {
            return match (self.side(0, 1, n, ratio), self.side(-1, -1, n, ratio)) {
                (Truth::Value(a), Truth::Value(b)) => Truth::Value(a + b),
                (Truth::Pole, _) | (_, Truth::Pole) => Truth::Pole,
                _ => Truth::Diverges,
            };
        };
        self.side(from, 1, n, ratio)
    }
}

/// The sums of the first `2^j` terms from `j = 8` on, by Kahan's method.
fn partial_sums(terms: &[f64]) -> Vec<f64> {
    let (mut sum, mut lost, mut sums) = (0.0, 0.0, Vec::new());
    for (count, term) in (1usize..).zip(terms) {
        let next = sum + (term - lost);
        (sum, lost) = (next, (next - sum) - (term - lost));
        sums.extend((count >= 256 && count.is_power_of_two()).then_some(sum));
    }
    sums
}

fn assert_near(text: &str, value: f64, truth: Truth) {
    assert!(
        matches!(truth, Truth::Value(x) if (x - value).abs() < 1e-7 * x.abs().max(1.0)),
        "{text}: {value}, but {truth:?}"
    );
}

/// The status of the answer. Panics if it is wrong.
fn judge(series: &Series) -> &'static str {
    let (text, context) = (series.text(), Context::new());
    let (whole, sum) = (read(&text), evaluate(&text));
    let has_n = whole.free_symbols().contains("n");
    let ratios =
        series.ratio.map_or_else(|| vec![(1, 5), (-2, 5), (0, 1), (1, 1), (-1, 1), (2, 1)], |ratio| vec![ratio]);
    for (n, (p, q)) in (0..if has_n { 5 } else { 1 }).flat_map(|n| ratios.iter().map(move |&ratio| (n, ratio))) {
        let (truth, place) = (series.truth(n, p as f64 / q as f64), format!("{text} at n = {n}, x = {p}/{q}"));
        let symbol = |name: &str| {
            Some(if name == "n" { Rational::new(n.into(), 1.into()) } else { Rational::new(p.into(), q.into()) })
        };
        match sum.as_ref().map(Sum::form) {
            Ok(SumForm::Closed(cases)) => {
                let case = cases.iter().find(|case| case.conditions.iter().all(|c| decide(c, &symbol) == Some(true)));
                let value = case.and_then(|case| context.run(|| case.value.enclose(&symbol, 160)).ok());
                // A parameter that makes a term undefined is outside the promise.
                if let Some(value) = value.filter(|_| truth != Truth::Pole || p != 0) {
                    assert!(value.im.magnitude() < -60, "{place} is not real");
                    assert_near(&place, value.re.to_decimal(15).map_or(0.0, |x| x.parse().unwrap()), truth);
                }
                let is_inside = matches!(truth, Truth::Value(_)) && p.abs() < q && series.ratio.is_some() && !has_n;
                assert!(case.is_some() || !is_inside, "{place} is not covered");
            }
            Ok(SumForm::Divergent(_)) => assert!(!matches!(truth, Truth::Value(_)), "{place} converges"),
            Ok(SumForm::Undefined(_)) => assert_eq!(truth, Truth::Pole, "{place}"),
            Ok(SumForm::Recurrence(r))
                if r.conditions.iter().all(|c| decide(c, &symbol) == Some(true)) && n >= r.valid_from =>
            {
                let number = |x: &Expr| {
                    context
                        .run(|| x.enclose(&symbol, 160))
                        .unwrap()
                        .re
                        .to_decimal(15)
                        .map_or(0.0, |x| x.parse().unwrap())
                };
                let value = |(i, c): (i64, &Expr)| match series.truth(n + i, p as f64 / q as f64) {
                    Truth::Value(x) => x * number(c),
                    other => panic!("{place}: {other:?}"),
                };
                let terms: Vec<f64> = (0..).zip(&r.coefficients).map(value).chain([-number(&r.rhs)]).collect();
                let scale = terms.iter().fold(1.0, |most, x| x.abs().max(most));
                assert_near(&place, terms.iter().sum::<f64>() / scale, Truth::Value(0.0));
            }
            Ok(SumForm::Recurrence(_)) | Err(Error::Unknown(_)) => {}
            Err(error) => panic!("{text}: {error}"),
        }
        if whole.free_symbols().is_empty() && matches!(truth, Truth::Value(_)) {
            match context.run(|| by_series(&Problem::new(&whole, &SumOptions::default())?, 20)) {
                Ok(digits) => {
                    assert_near(&place, digits.parse().unwrap(), truth);
                    if let Some(Ok(closed)) = sum.as_ref().ok().map(|sum| sum.to_decimal(&context, 20)) {
                        assert_eq!(closed[..closed.len().min(17)], digits[..digits.len().min(17)], "{place}");
                    }
                }
                Err(error) => assert!(matches!(error, Error::Unknown(_)), "{place}: {error}"),
            }
        }
    }
    match sum.as_ref().map(Sum::form) {
        Ok(SumForm::Closed(_)) => "closed",
        Ok(SumForm::Recurrence(_)) => "recurrence",
        Ok(SumForm::Divergent(_)) => "divergent",
        Ok(SumForm::Undefined(_)) => "undefined",
        Err(error) => {
            println!("{text}: {error}");
            "unknown"
        }
    }
}

#[test]
fn random_series_are_right_and_mostly_answered() {
    let (first, count) = (setting("TELESUM_FIRST_SEED", 0), setting("TELESUM_RANDOM_SUMS", IN_CI));
    let (mut tally, mut failures) = (BTreeMap::<&str, u64>::new(), Vec::new());
    for seed in first..first + count {
        match std::panic::catch_unwind(|| judge(&Series::random(&mut Rng::new(seed)))) {
            Ok(status) => *tally.entry(status).or_default() += 1,
            Err(_) => failures.push(seed),
        }
    }
    println!("{tally:?}");
    assert!(failures.is_empty(), "the seeds {failures:?} fail");
    assert!(3 * tally.get("unknown").unwrap_or(&0) <= count, "{tally:?}");
}

#[test]
fn each_theorem_of_the_table_agrees_with_its_series() {
    let point = [("a", "31/7"), ("b", "-2/11"), ("c", "9/13"), ("d", "-3/17"), ("e", "101/19")];
    let point = point.into_iter().chain([("z", "1/4096"), ("w", "1/64"), ("t", "1/16"), ("v", "1/8")]);
    let values: Vec<(&str, Expr)> = point.map(|(name, value)| (name, read(value))).collect();
    for theorem in THEOREMS {
        let rising = |list: &str| {
            list.split(',').filter(|a| !a.is_empty()).map(|a| format!("*pochhammer({a},k)")).collect::<String>()
        };
        let text =
            format!("sum(({})^k{}/(factorial(k){}),k,0,inf)", theorem.z, rising(theorem.upper), rising(theorem.lower));
        // Watson's series needs a larger `c`, and Dixon's a smaller one.
        let c = read(if theorem.faster.is_some_and(|(name, _)| name == 'c') { "45/13" } else { "9/13" });
        let bound: Vec<(&str, &Expr)> =
            [("c", &c)].into_iter().chain(values.iter().map(|(name, x)| (*name, x))).collect();
        let context = Context::new();
        let series = context.run(|| by_series(&Problem::new(&instance(&text, &bound)?, &SumOptions::default())?, 25));
        let value = context.run(|| Ok(instance(theorem.value, &bound)?.enclose(&|_| None, 200)?.re.to_decimal(25)));
        assert_eq!(series.map(Some), value, "{}", theorem.value);
    }
}

#[test]
fn classical_sums_have_their_values() {
    for (term, from, wanted) in [
        ("1/k-3/(3*k+2)", "1", "3/2+pi/(2*sqrt(3))-3*log(3)/2"),
        ("(-1)^k/(k^2+1)", "-inf", "pi/sinh(pi)"),
        ("(4/(8*k+1)-2/(8*k+4)-1/(8*k+5)-1/(8*k+6))/16^k", "0", "pi"),
        ("harmonic(k)-euler_gamma-log(k)-1/(2*k)", "1", "(1+euler_gamma-log(2*pi))/2"),
        ("zeta(2)-harmonic(k,2)-1/k", "1", "1-pi^2/6"),
        ("(-1)^k*log(1+1/k)", "1", "log(2/pi)"),
        ("1/(sqrt(k*(k+1))*(sqrt(k)+sqrt(k+1)))", "1", "1"),
        ("harmonic(k)^2/k^2", "1", "17*pi^4/360"),
        ("harmonic(k)/(k^2*2^k)", "1", "zeta(3)-pi^2*log(2)/12"),
        ("(-1)^k*(4*k+1)*binomial(2*k,k)^3/64^k", "0", "2/pi"),
        ("sin(k)^2/k^2", "1", "(pi-1)/2"),
        ("(-1)^k*cos(2*k)/k^2", "1", "1-pi^2/12"),
        ("(zeta(k)-1)/k", "2", "1-euler_gamma"),
        ("zeta(2*k)-1", "1", "3/4"),
        ("k*bernoulli(k)/factorial(k)", "1", "-1/(exp(1)-1)^2"),
        ("bernoulli(2*k)/factorial(2*k)", "0", "coth(1/2)/2"),
        ("(k+2)^k*(exp(-1/3)/3)^k/factorial(k)", "0", "3*exp(2/3)/2"),
        ("stirling1(k,2)/(2^k*factorial(k))", "0", "log(3/2)^2/2"),
        ("sum(fibonacci(j)*fibonacci(k-j),j,0,k)/3^k", "0", "9/25"),
        ("product(j/(2*j-1),j,1,k)", "2", "pi/2"),
        ("1/product(j,j,1,k)", "0", "exp(1)"),
        ("sqrt((k-5)^2)/2^k", "0", "65/8"),
        ("((k-300)^2)^(1/2)/2^k", "0", "598+1/2^298"),
        ("sqrt(1/(k^2-10))*sqrt(k^2-10)/2^k", "0", "-7/4"),
    ] {
        let (text, context) = (format!("sum({term},k,{from},inf)"), Context::new());
        let SumForm::Closed(cases) = evaluate(&text).unwrap_or_else(|error| panic!("{text}: {error}")).form else {
            panic!("{text}")
        };
        let gap = context.run(|| (cases[0].value.clone() - read(wanted)).enclose(&|_| None, 128)).unwrap();
        assert!(cases[0].conditions.is_empty() && gap.magnitude() < -100, "{text}: {cases:?}");
    }
}

#[test]
fn a_sum_that_converges_somewhere_is_not_called_divergent() {
    for term in ["(x^k-1)/k", "y/k", "factorial(k)*x^k", "binomial(a,k)*2^k", "(y*k+1)/k^2", "n/k", "1/k^s-1/k"] {
        let sum = evaluate(&format!("sum({term},k,1,inf)"));
        assert!(!matches!(sum.as_ref().map(Sum::form), Ok(SumForm::Divergent(_))), "{term}");
    }
    for term in
        ["(-1)^k", "2^k+(-2)^k", "sin(k)", "1/((k+1)*log(k+1))", "harmonic(k)-log(k)-euler_gamma", "(-1)^floor(k/2)"]
    {
        let sum = evaluate(&format!("sum({term},k,1,inf)"));
        assert!(matches!(sum.as_ref().map(Sum::form), Ok(SumForm::Divergent(_))), "{term}");
    }
}

#[test]
fn a_pole_inside_an_argument_is_not_cancelled() {
    for function in ["log", "sqrt", "sin", "harmonic", "zeta"] {
        let sum = evaluate(&format!("sum({function}((k^2-9)/(k-3))/2^k,k,0,inf)"));
        let is_refused =
            matches!(sum.as_ref().map(Sum::form), Ok(SumForm::Undefined(cause)) if cause.ends_with("k = 3"));
        assert!(is_refused, "{function}");
    }
}

#[test]
fn a_value_from_a_recurrence_keeps_the_conditions_of_convergence() {
    let sum = evaluate("sum(x^k*binomial(2*k,k)/(k+n+1),k,0,inf)").unwrap();
    let SumForm::Closed(cases) = sum.at(&Context::new(), &read("n = 2")).unwrap().form else { panic!() };
    assert_eq!(Expr::list(cases[0].conditions.clone()).to_string(), "[abs(x) <= 1/4, x != 0]");
}

#[test]
fn the_zeros_of_a_root_in_a_denominator_get_cases() {
    let SumForm::Closed(cases) = evaluate("sum(1/(k^2+x*k+1),k,0,inf)").unwrap().form else { panic!() };
    assert!(cases.iter().any(|case| case.conditions == [read("x = 2")] && case.value.to_string() == "pi^2/6"));
}

#[test]
fn the_safety_net_stops_a_false_value() {
    for (text, right, wrong) in [
        ("sum(1/k^2,k,1,inf)", "pi^2/6", "1644/1000"),
        ("sum(harmonic(k)/k^2,k,1,inf)", "2*zeta(3)", "zeta(3)"),
        ("sum(x^k/k,k,1,inf)", "-log(1-x)", "log(1+x)"),
    ] {
        let verdict = |value: &str| {
            let case = super::Case { conditions: Vec::new(), value: read(value) };
            Context::new().run(|| check(&Problem::new(&read(text), &SumOptions::default())?, &[case]))
        };
        assert_eq!(verdict(right), Ok(()));
        assert!(matches!(verdict(wrong), Err(Error::Internal(_))), "{text}");
    }
}

#[test]
fn digits_need_a_number_and_a_bound() {
    let digits = |text: &str, count| decimal(&Context::new(), &read(text), count);
    assert_eq!(digits("sum(log(k)/k^2,k,1,inf)", 25).as_deref(), Ok("0.9375482543158437537025741"));
    assert_eq!(digits("sum(sqrt(-1)^k/k,k,1,inf)", 5).as_deref(), Ok("-0.34657+0.78540*sqrt(-1)"));
    assert_eq!(digits("pi*(5/3)^(10^5)", 5).as_deref(), Ok("2.3557e22185"));
    assert!(matches!(digits("zeta(-90001/2)", 5), Err(Error::Unknown(_))));
    assert!(matches!(digits("sum(x^k,k,0,inf)", 5), Err(Error::InvalidArgument(_))));
    assert!(matches!(digits("sum(1/k,k,1,inf)", 5), Err(Error::Undefined(_))));
    assert!(matches!(digits("sum(1/(k*log(k)^2),k,2,inf)", 5), Err(Error::Unknown(_))));
    assert!(matches!(digits("pi", u64::MAX), Err(Error::Limit { .. })));
}
