//! Symbols and functions in LaTeX's math mode, with nothing beyond amsmath.

use super::{Level, Printed, Printer};
use crate::expr::{Expr, Function, Head};

/// The text in round brackets, which grow only if it may be tall: TeX breaks no line inside `\left` and `\right`.
pub(super) fn bracket(text: &str) -> String {
    let is_tall = ["\\frac", "\\binom", "\\sum", "\\prod"].iter().any(|command| text.contains(command));
    if is_tall { format!("\\left({text}\\right)") } else { format!("({text})") }
}

pub(super) fn name(name: &str) -> String {
    let is_letter = |text: &str| text.len() == 1 && text != "_";
    match name.split_once('_') {
        None if is_letter(name) => name.into(),
        // Scripts on C and H are binomial coefficients and harmonic numbers.
        Some((letter, index))
            if is_letter(letter)
                && !["C", "H"].contains(&letter)
                && index.parse::<u64>().is_ok_and(|number| number.to_string() == index) =>
        {
            format!("{letter}_{{{index}}}")
        }
        _ => format!("\\mathit{{{}}}", name.replace('_', "\\_")),
    }
}

pub(super) fn text(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' | '~' => format!("\\{c}{{}}"),
        '<' | '>' | '|' => format!("${c}$"),
        ' '..='~' => c.into(),
        _ => format!("U+{:04X}", c as u32),
    });
    format!("\\text{{{}}}", escaped.collect::<String>())
}

/// What stands between two factors: a dot only where digits would run together or look like a mixed number.
pub(super) fn times(left: &str, right: &str) -> &'static str {
    let digit = |c: char| c.is_ascii_digit();
    if right.starts_with(digit) || left.ends_with(digit) && right.starts_with("\\frac") { " \\cdot " } else { " " }
}

/// The terms of a sum, with brackets around each summation sign whose index also occurs outside it.
pub(super) fn delimited(sum: &Expr, mut terms: Vec<Printed>) -> Vec<Printed> {
    let mut free = None;
    for (term, printed) in sum.arguments().iter().zip(&mut terms).filter(|(_, term)| term.level < Level::Product) {
        let binders = term.subexpressions().filter(|e| matches!(e.head(), Head::Function(f) if !f.scope().is_empty()));
        let mut indices = binders.filter_map(|binder| binder.arguments()[1].as_symbol());
        if indices.any(|index| free.get_or_insert_with(|| sum.free_symbols()).contains(index)) {
            (printed.text, printed.level) = (bracket(&printed.text), Level::Atom);
        }
    }
    terms
}

pub(super) fn function(printer: Printer, function: Function, mut arguments: Vec<Printed>) -> Printed {
    use Function::*;
    match function {
        Factorial => return Printed::new(printer.whole(arguments.remove(0), Level::Atom) + "!", Level::Power),
        Sum | Product | RootSum => {
            let body = printer.whole(arguments.remove(if function == RootSum { 2 } else { 0 }), Level::Operator);
            let sign = if function == Product { "\\prod" } else { "\\sum" };
            let parts = printer.items(arguments);
            let range = match &parts[..] {
                [k, lo, hi] => format!("_{{{k}={lo}}}^{{{hi}}}"),
                _ => format!("_{{{} : {} = 0}}", parts[1], parts[0]),
            };
            return Printed::new(format!("{sign}{range} {body}"), Level::Operator);
        }
        _ => {}
    }
    let arguments = printer.items(arguments);
    let applied = |head: &str| format!("{head}{}", bracket(&arguments.join(", ")));
    let (text, level) = match (function, &arguments[..]) {
        (Pi, _) => ("\\pi".into(), Level::Atom),
        (EulerGamma, _) => ("\\gamma_{\\mathrm{E}}".into(), Level::Atom),
        (Infinity, _) => ("\\infty".into(), Level::Atom),
        (Binomial, [n, k]) => (format!("\\binom{{{n}}}{{{k}}}"), Level::Atom),
        (Pochhammer, [x, k]) => (format!("{}_{{{k}}}", bracket(x)), Level::Atom),
        (Harmonic, [n]) => (format!("H_{{{n}}}"), Level::Power),
        (Harmonic, [n, r]) => (format!("H_{{{n}}}^{{({r})}}"), Level::Power),
        (Floor, [x]) => (format!("\\left\\lfloor {x}\\right\\rfloor"), Level::Atom),
        (Ceiling, [x]) => (format!("\\left\\lceil {x}\\right\\rceil"), Level::Atom),
        (Abs, [x]) => (format!("\\left|{x}\\right|"), Level::Atom),
        (Sqrt, [x]) => (format!("\\sqrt{{{x}}}"), Level::Power),
        (Gamma, _) => (applied("\\Gamma"), Level::Atom),
        (Zeta, _) => (applied("\\zeta"), Level::Atom),
        (Polygamma, [m, x]) => (format!("\\psi^{{({m})}}{}", bracket(x)), Level::Power),
        (Polylog, [s, x]) => (format!("\\operatorname{{Li}}_{{{s}}}{}", bracket(x)), Level::Power),
        (Asin | Acos | Atan, _) => (applied(&format!("\\arc{}", &function.name()[1..])), Level::Power),
        (Min | Max | Exp | Log | Sin | Cos | Tan | Cot | Sec | Csc | Sinh | Cosh | Tanh | Coth, _) => {
            (applied(&format!("\\{}", function.name())), Level::Power)
        }
        _ => (applied(&format!("\\operatorname{{{}}}", function.name())), Level::Atom),
    };
    Printed::new(text, level)
}
