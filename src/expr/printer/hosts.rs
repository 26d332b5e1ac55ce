//! Symbols and functions as Mathematica, Maple, Maxima and SymPy write them.

use std::convert::Infallible;

use crate::context::{Limit, enforce_limit};
use crate::expr::linear_form::is_reversed;
use crate::expr::names::{is_letter, is_reserved, spelling};
use crate::expr::{Expr, Function, Head, Syntax};

/// A name of the user's, written so that the system gives it no meaning. `class` is what SymPy is to make of it.
pub(super) fn name(name: &str, class: &str, syntax: Syntax) -> String {
    let is_free = |taken: &str| is_letter(name) && !name.starts_with(|c| taken.contains(c));
    match syntax {
        Syntax::Mathematica => {
            let is_own = name.starts_with(|c: char| c.is_ascii_lowercase()) || is_free("CDEIKNO");
            format!("{}{}", if is_own { "" } else { "Global`" }, name.replace('_', "$"))
        }
        Syntax::Sympy if class != "Symbol" || !is_free("CEINOQS") => format!("{class}('{name}')"),
        _ if is_reserved(name, syntax) => format!("{name}_"),
        // Hundreds of ordinary words are options with a value.
        Syntax::Maxima if !is_letter(name) => format!("'{name}"),
        _ => name.into(),
    }
}

/// A function with a fixed meaning, applied to the texts of its arguments.
pub(super) fn function(function: Function, arguments: &[String], syntax: Syntax) -> String {
    use {Function::*, Syntax::*};
    let own = spelling(function, syntax);
    match (syntax, function, own.unwrap_or_default(), arguments) {
        (_, _, head, []) => head.into(),
        (Mathematica, Sum | Product, head, [term, k, lo, hi]) => format!("{head}[{term}, {{{k}, {lo}, {hi}}}]"),
        (Maple, Sum | Product, head, [term, k, lo, hi]) => format!("{head}({term}, {k} = {lo} .. {hi})"),
        (Sympy, Sum | Product, head, [term, k, lo, hi]) => format!("{head}({term}, ({k}, {lo}, {hi}))"),
        (Mathematica, RootSum, head, [p, z, body]) => format!("{head}[Function[{z}, {p}], Function[{z}, {body}]]"),
        (Maple, RootSum, head, [p, z, body]) => format!("{head}({body}, {z} = RootOf({p}, {z}))"),
        (Maxima, RootSum, head, [p, z, body]) => format!("{head}({body}, {z}, rootsof({p}, {z}))"),
        (Sympy, RootSum, head, [p, z, body]) => format!("{head}({p}, Lambda({z}, {body}), {z})"),
        (Maxima, Polygamma | Polylog, head, [order, x]) => format!("{head}[{order}]({x})"),
        (Maxima, Harmonic, _, [n, r]) => format!("gen_harmonic_number({r}, {n})"),
        (Maxima, Bernoulli, _, [n, x]) => format!("bernpoly({x}, {n})"),
        // SymPy's bernoulli(1) is +1/2.
        (Sympy, Bernoulli, head, [n]) => format!("{head}({n}, 0)"),
        (_, _, "", _) => call(&name(function.name(), "Function", syntax), arguments, syntax),
        (_, _, head, _) => call(head, arguments, syntax),
    }
}

pub(super) fn call(head: &str, arguments: &[String], syntax: Syntax) -> String {
    let (open, close) = if syntax == Syntax::Mathematica { ('[', ']') } else { ('(', ')') };
    format!("{head}{open}{}{close}", arguments.join(", "))
}

/// The expression with what the system lacks, or means otherwise, replaced by its definition.
pub(super) fn with_definitions(expr: &Expr, syntax: Syntax) -> Expr {
    use {Function::*, Syntax::*};
    let define = |expr: &Expr, arguments: Vec<Expr>| {
        let defined = match (expr.head(), syntax, &arguments[..]) {
            (_, _, []) => expr.clone(),
            (Head::Function(Harmonic), _, [n, r, x]) => {
                let j = Expr::list(arguments.clone()).fresh_symbol("j");
                let term = x.clone().pow(j.clone()) / j.clone().pow(r.clone());
                Expr::call(Sum, [term, j, Expr::integer(1), n.clone()])
            }
            (Head::Function(f @ (Sum | Product)), Maple | Sympy, [_, _, lo, hi]) if is_reversed(lo, hi) => {
                Expr::integer(i64::from(*f == Product))
            }
            (Head::Function(Catalan), Maple | Maxima, [n]) => {
                Expr::call(Binomial, [Expr::integer(2) * n.clone(), n.clone()]) / (n.clone() + Expr::integer(1))
            }
            (Head::Function(Mod), Maple, [x, m]) => x.clone() - m.clone() * Expr::call(Floor, [x.clone() / m.clone()]),
            // Maple's arccot is on another branch for negative x.
            (Head::Function(Acot), Maple, [x]) => Expr::call(Atan, [Expr::integer(1) / x.clone()]),
            (head, _, _) => Expr::node(head.clone(), arguments),
        };
        enforce_limit(Limit::Terms, defined.size());
        Ok::<_, Infallible>(defined)
    };
    let Ok(defined) = expr.try_fold(|_, _| true, define);
    defined
}
