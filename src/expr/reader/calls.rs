//! The meaning of names in each syntax: constants, functions, and the conventions in which systems differ.

use super::token::Clause;
use super::{Reader, refuse};
use crate::arith::Integer;
use crate::context::Result;
use crate::expr::linear_form::LinearForm;
use crate::expr::names::{infinity_sign, is_letter, spelling};
use crate::expr::{Expr, Function, Head, Relation, Syntax};

/// What a name that is applied stands for.
#[derive(Clone, Copy, PartialEq)]
enum Callee {
    Function(Function),
    /// A function whose two arguments come in the other order.
    Swapped(Function),
    Relation(Relation),
    DoubleFactorial,
    FallingFactorial,
    Quotient,
    Power,
    Logarithm(i64),
    /// A command that keeps the value, such as `simplify`.
    Identity,
    Subscript,
    /// A part of a sum over roots, under this head until the sum takes it.
    Binder(&'static str),
}

/// Heads that no name can equal.
pub(super) const LAMBDA: &str = "(lambda)";
pub(super) const ROOTS: &str = "(roots)";

/// The meaning of a name in any syntax and any letter case.
fn callee(name: &str) -> Option<Callee> {
    use Function::*;
    let takes_arguments = |function: &Function| *function.arity().end() > 0;
    if let Some(function) = Function::from_name(name) {
        return Some(function).filter(takes_arguments).map(Callee::Function);
    }
    let name = Some(name).filter(|name| !is_letter(name))?.to_ascii_lowercase();
    Some(match name.as_str() {
        "binom" | "choose" | "comb" | "nchoosek" | "ncr" => Callee::Function(Binomial),
        "fact" => Callee::Function(Factorial),
        "risingfactorial" | "rising_factorial" => Callee::Function(Pochhammer),
        "fib" => Callee::Function(Fibonacci),
        "digamma" => Callee::Function(Polygamma),
        "arccot" => Callee::Function(Acot),
        "summation" | "add" | "nusum" | "gospersum" => Callee::Function(Sum),
        "prod" | "mul" => Callee::Function(Product),
        "lsum" => Callee::Function(RootSum),
        "gen_harmonic_number" => Callee::Swapped(Harmonic),
        "bernpoly" => Callee::Swapped(Bernoulli),
        "eq" => Callee::Relation(Relation::Equal),
        "ne" => Callee::Relation(Relation::NotEqual),
        "factorial2" | "doublefactorial" | "double_factorial" => Callee::DoubleFactorial,
        "ff" | "fallingfactorial" | "falling_factorial" | "factorialpower" => Callee::FallingFactorial,
        "rational" => Callee::Quotient,
        "pow" | "power" => Callee::Power,
        "log2" | "log_2" => Callee::Logarithm(2),
        "log10" | "log_10" => Callee::Logarithm(10),
        "integer" | "simplify" | "fullsimplify" | "simplify_sum" | "expand" | "factor" => Callee::Identity,
        "subscript" => Callee::Subscript,
        "function" | "lambda" => Callee::Binder(LAMBDA),
        "rootof" | "rootsof" => Callee::Binder(ROOTS),
        _ => {
            let is_called = |function: &Function| {
                Syntax::ALL
                    .iter()
                    .filter_map(|syntax| spelling(*function, *syntax))
                    .any(|s| s.eq_ignore_ascii_case(&name))
            };
            Callee::Function(Function::ALL.iter().copied().filter(takes_arguments).find(is_called)?)
        }
    })
}

pub(super) fn is_known(name: &str) -> bool {
    callee(name).is_some()
}

/// Whether the function is one that people write without brackets, as in `sin x`.
pub(super) fn is_elementary(name: &str) -> bool {
    matches!(callee(name), Some(Callee::Function(f)) if (Function::Sqrt..=Function::Acsch).contains(&f))
}

pub(super) fn euler_number() -> Expr {
    Expr::call(Function::Exp, [Expr::integer(1)])
}

pub(super) fn symbol(name: &str) -> Result<Expr> {
    Expr::checked(Head::Symbol(name.into()), Vec::new())
}

/// The function with this name in the plain syntax, applied.
pub(super) fn plain_call(name: &str, arguments: Vec<Expr>) -> Result<Expr> {
    Expr::checked(Function::from_name(name).map_or_else(|| Head::Apply(name.into()), Head::Function), arguments)
}

/// `x!!` for an integer x, by a formula that is hypergeometric if the parity of x is known.
pub(super) fn double_factorial(x: Expr) -> Expr {
    let [one, two] = [1, 2].map(Expr::integer);
    let half_of = |x: Expr| LinearForm::of(&x)?.divided(&Integer::from(2));
    let (start, length) = match half_of(x.clone() + one.clone()) {
        Some((length, true)) => (one / two.clone(), length),
        Some((length, false)) => return two.pow(length.clone()) * Expr::call(Function::Factorial, [length]),
        None => (
            one - Expr::call(Function::Mod, [x.clone(), two.clone()]) / two.clone(),
            Expr::call(Function::Ceiling, [x / two.clone()]),
        ),
    };
    two.pow(length.clone()) * Expr::call(Function::Pochhammer, [start, length])
}

/// The number of insertions, deletions, changes and swaps of neighbours that turn one word into the other.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let mut rows: Vec<Vec<usize>> = vec![(0..=b.len()).collect()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let change = rows[i][j] + usize::from(!a[i].eq_ignore_ascii_case(&b[j]));
            let swap =
                if i > 0 && j > 0 && (a[i], a[i - 1]) == (b[j - 1], b[j]) { rows[i - 1][j - 1] + 1 } else { change };
            row.push(change.min(swap).min(row[j] + 1).min(rows[i][j + 1] + 1));
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

/// The end of a message that proposes the candidate nearest to a mistyped name; empty if none is near.
pub(super) fn similar(name: &str, prefix: &str, candidates: &[&str]) -> String {
    let candidates = candidates.iter().filter(|candidate| candidate.len().abs_diff(name.len()) <= 3);
    match candidates.map(|candidate| (distance(name.as_bytes(), candidate.as_bytes()), candidate)).min() {
        Some((distance, nearest)) if 3 * distance <= name.len() => format!("; did you mean `{prefix}{nearest}`?"),
        _ => String::new(),
    }
}

/// The complaint about a function that is not known.
pub(super) fn unknown(name: &str) -> String {
    let names: Vec<_> = Function::ALL.iter().map(|function| function.name()).collect();
    let advice = match name {
        "B" => "; did you mean `bernoulli`?".into(),
        "C" => "; did you mean `catalan`?".into(),
        "F" => "; did you mean `fibonacci`?".into(),
        "H" => "; did you mean `harmonic`?".into(),
        "S" | "stirling" => "; did you mean `stirling2`?".into(),
        _ => similar(name, "", &names),
    };
    let advice = if advice.is_empty() { format!("; for a product write `{name}*(...)`") } else { advice };
    format!("unknown function `{name}`{advice}")
}

impl Reader<'_> {
    pub(super) fn constant_or_symbol(&self, name: &str) -> Result<Expr> {
        use Syntax::*;
        let constant = |function| Expr::call(function, []);
        let root = |square| Expr::call(Function::Sqrt, [Expr::integer(square)]);
        if let Some(sign) = infinity_sign(name) {
            if name != Function::Infinity.name() {
                self.translate();
            }
            return Ok(Expr::integer(sign) * constant(Function::Infinity));
        }
        Ok(match (name, self.syntax) {
            ("pi" | "%pi" | "S.Pi", _) | ("Pi", Mathematica | Maple) => constant(Function::Pi),
            ("euler_gamma" | "%gamma" | "S.EulerGamma", _) | ("EulerGamma", Mathematica | Sympy) | ("gamma", Maple) => {
                constant(Function::EulerGamma)
            }
            ("%e" | "S.Exp1", _) | ("E", Mathematica | Sympy) => euler_number(),
            ("%i" | "S.ImaginaryUnit", _) | ("I", Mathematica | Maple | Sympy) => root(-1),
            ("%phi", _) | ("GoldenRatio", Mathematica | Sympy) => (Expr::integer(1) + root(5)) / Expr::integer(2),
            ("Degree", Mathematica) => constant(Function::Pi) / Expr::integer(180),
            ("S.Infinity", _) => constant(Function::Infinity),
            ("S.NegativeInfinity", _) => -constant(Function::Infinity),
            ("S.Half", _) => Expr::integer(1) / Expr::integer(2),
            ("S.Zero", _) => Expr::integer(0),
            ("S.One", _) => Expr::integer(1),
            ("S.NegativeOne", _) => Expr::integer(-1),
            ("Catalan", Mathematica | Maple | Sympy)
            | ("ComplexInfinity" | "Indeterminate" | "Glaisher" | "Khinchin", Mathematica)
            | ("undefined", Maple)
            | ("und" | "ind", Maxima)
            | ("zoo" | "nan", Sympy) => return refuse(format!("the constant `{name}` is not supported")),
            (_, Latex) if is_elementary(name) => return refuse(format!("`{name}` needs an argument")),
            _ => return symbol(name),
        })
    }

    fn callee(&self, name: &str, count: usize) -> Option<Callee> {
        match (name, count) {
            _ if self.sequences && self.syntax == Syntax::Plain => Function::from_name(name).and(callee(name)),
            ("C", 2) if !self.sequences => Some(Callee::Function(Function::Binomial)),
            ("S", 1) if self.syntax == Syntax::Sympy => Some(Callee::Identity),
            ("lambda" | "Lambda", 1) => None,
            _ => callee(name),
        }
    }

    pub(super) fn is_function(&self, name: &str, count: usize) -> bool {
        self.callee(name, count).is_some()
    }

    /// A known function applied to what stands in its brackets.
    pub(super) fn call(&self, name: &str, clauses: &[Clause]) -> Result<Expr> {
        if Function::from_name(name).is_none() {
            self.translate();
        }
        match self.callee(name, clauses.len()) {
            Some(Callee::Function(function @ (Function::Sum | Function::Product))) => self.sum(function, name, clauses),
            _ => self.apply(name, clauses.iter().map(Clause::value).collect::<Result<_>>()?),
        }
    }

    pub(super) fn apply(&self, name: &str, arguments: Vec<Expr>) -> Result<Expr> {
        let Some(callee) = self.callee(name, arguments.len()) else { return refuse(unknown(name)) };
        let log = |x: &Expr| Expr::call(Function::Log, [x.clone()]);
        Ok(match (callee, &arguments[..]) {
            (Callee::Function(function), _) => return self.function(function, name, arguments),
            (Callee::Swapped(function), [a, b]) => Expr::call(function, [b.clone(), a.clone()]),
            (Callee::Relation(relation), [a, b]) => Expr::relation(a.clone(), relation, b.clone()),
            (Callee::DoubleFactorial, [x]) => double_factorial(x.clone()),
            (Callee::FallingFactorial, [x, k]) => {
                Expr::call(Function::Pochhammer, [x.clone() - k.clone() + Expr::integer(1), k.clone()])
            }
            (Callee::Quotient, [a, b]) => a.clone() / b.clone(),
            (Callee::Power, [a, b]) => a.clone().pow(b.clone()),
            (Callee::Logarithm(base), [x]) => log(x) / log(&Expr::integer(base)),
            (Callee::Identity, [x]) if name == "S" && !x.free_symbols().is_empty() => return refuse(unknown(name)),
            (Callee::Identity | Callee::Quotient, [x]) => x.clone(),
            (Callee::Subscript, [x, i]) if i.as_integer().is_some() => return symbol(&format!("{x}_{i}")),
            (Callee::Binder(head), [_, _]) => {
                self.binders.borrow_mut().push(name.into());
                Expr::node(Head::Apply(head.into()), arguments)
            }
            _ => return refuse(format!("`{name}` cannot take these arguments")),
        })
    }

    fn function(&self, function: Function, name: &str, mut arguments: Vec<Expr>) -> Result<Expr> {
        use {Function::*, Syntax::*};
        let log = |x: &Expr| Expr::call(Log, [x.clone()]);
        let is_host = !matches!(self.syntax, Plain | Latex);
        match (function, self.syntax, &arguments[..]) {
            (Log, Mathematica, [base, x]) | (Log, Sympy, [x, base]) => return Ok(log(x) / log(base)),
            (Log, _, [_, _]) => return refuse("systems differ on which argument is the base; write `log(x)/log(b)`"),
            (Gamma, Maple, _) if name == "gamma" => {
                return refuse("in Maple `gamma(n)` is a Stieltjes constant; write `GAMMA` for the gamma function");
            }
            (Acot, Maple, [x]) => return Ok(Expr::call(Pi, []) / Expr::integer(2) - Expr::call(Atan, [x.clone()])),
            (Root, ..) if name != "root" || matches!(self.syntax, Maple | Sympy) => {
                return refuse("systems number roots differently; write `root(poly, z, i)` in the plain syntax");
            }
            (RootSum, ..) if name != "rootsum" => return self.root_sum(&arguments),
            (Harmonic, _, [_, _, _]) if is_host => return refuse(format!("`{name}` takes 1 or 2 arguments, not 3")),
            (Polygamma, _, [_]) if name != "polygamma" => arguments.insert(0, Expr::integer(0)),
            // SymPy's bernoulli(1) is +1/2.
            (Bernoulli, Sympy, [_]) => arguments.push(Expr::integer(1)),
            (Bernoulli, Sympy, [_, x]) if x.as_i64() == Some(0) => arguments.truncate(1),
            _ => {}
        }
        Expr::checked(Head::Function(function), arguments)
    }
}
