//! Which texts are names, what other systems call the functions, and which names they keep for themselves.

use super::{Function, Syntax};

pub(super) fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_'
}

pub(super) fn continues_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The sign of the infinity that the name spells in some system. No such name is a symbol in any syntax.
pub(super) fn infinity_sign(name: &str) -> Option<i64> {
    match name {
        "oo" | "inf" | "Inf" | "INF" | "infty" | "infinity" | "Infinity" | "INFINITY" => Some(1),
        "minf" => Some(-1),
        _ => None,
    }
}

/// Whether the text reads as one name that is not a constant's.
pub(super) fn is_free_name(text: &str) -> bool {
    text.starts_with(starts_name)
        && text.chars().all(continues_name)
        && infinity_sign(text).is_none()
        && Function::from_name(text).is_none_or(|function| *function.arity().end() > 0)
}

/// The names in Mathematica, Maple, Maxima and SymPy; empty where the system has no such function.
#[rustfmt::skip]
fn spellings(function: Function) -> [&'static str; 4] {
    use Function::*;
    match function {
        Factorial => ["Factorial", "factorial", "factorial", "factorial"],
        Gamma => ["Gamma", "GAMMA", "gamma", "gamma"],
        Binomial => ["Binomial", "binomial", "binomial", "binomial"],
        Pochhammer => ["Pochhammer", "pochhammer", "pochhammer", "rf"],
        Catalan => ["CatalanNumber", "", "", "catalan"],
        Fibonacci => ["Fibonacci", "combinat:-fibonacci", "fib", "fibonacci"],
        Harmonic => ["HarmonicNumber", "harmonic", "harmonic_number", "harmonic"],
        Stirling1 => ["StirlingS1", "Stirling1", "stirling1", ""],
        Stirling2 => ["StirlingS2", "Stirling2", "stirling2", ""],
        Bernoulli => ["BernoulliB", "bernoulli", "bern", "bernoulli"],
        Floor => ["Floor", "floor", "floor", "floor"],
        Ceiling => ["Ceiling", "ceil", "ceiling", "ceiling"],
        Mod => ["Mod", "", "mod", "Mod"],
        Abs => ["Abs", "abs", "abs", "Abs"],
        Re => ["Re", "Re", "realpart", "re"],
        Im => ["Im", "Im", "imagpart", "im"],
        Min => ["Min", "min", "min", "Min"],
        Max => ["Max", "max", "max", "Max"],
        Sqrt => ["Sqrt", "sqrt", "sqrt", "sqrt"],
        Exp => ["Exp", "exp", "exp", "exp"],
        Log => ["Log", "ln", "log", "log"],
        Sin => ["Sin", "sin", "sin", "sin"],
        Cos => ["Cos", "cos", "cos", "cos"],
        Tan => ["Tan", "tan", "tan", "tan"],
        Cot => ["Cot", "cot", "cot", "cot"],
        Sec => ["Sec", "sec", "sec", "sec"],
        Csc => ["Csc", "csc", "csc", "csc"],
        Sinh => ["Sinh", "sinh", "sinh", "sinh"],
        Cosh => ["Cosh", "cosh", "cosh", "cosh"],
        Tanh => ["Tanh", "tanh", "tanh", "tanh"],
        Coth => ["Coth", "coth", "coth", "coth"],
        Sech => ["Sech", "sech", "sech", "sech"],
        Csch => ["Csch", "csch", "csch", "csch"],
        Asin => ["ArcSin", "arcsin", "asin", "asin"],
        Acos => ["ArcCos", "arccos", "acos", "acos"],
        Atan => ["ArcTan", "arctan", "atan", "atan"],
        Acot => ["ArcCot", "", "acot", "acot"],
        Asec => ["ArcSec", "arcsec", "asec", "asec"],
        Acsc => ["ArcCsc", "arccsc", "acsc", "acsc"],
        Asinh => ["ArcSinh", "arcsinh", "asinh", "asinh"],
        Acosh => ["ArcCosh", "arccosh", "acosh", "acosh"],
        Atanh => ["ArcTanh", "arctanh", "atanh", "atanh"],
        Acoth => ["ArcCoth", "arccoth", "acoth", "acoth"],
        Asech => ["ArcSech", "arcsech", "asech", "asech"],
        Acsch => ["ArcCsch", "arccsch", "acsch", "acsch"],
        Zeta => ["Zeta", "Zeta", "zeta", "zeta"],
        Polygamma => ["PolyGamma", "Psi", "psi", "polygamma"],
        Polylog => ["PolyLog", "polylog", "li", "polylog"],
        Pi => ["Pi", "Pi", "%pi", "pi"],
        EulerGamma => ["EulerGamma", "gamma", "%gamma", "EulerGamma"],
        Infinity => ["Infinity", "infinity", "inf", "oo"],
        Sum => ["Sum", "Sum", "'sum", "Sum"],
        Product => ["Product", "Product", "'product", "Product"],
        // Each system numbers the roots in an order of its own.
        Root => ["", "", "", ""],
        RootSum => ["RootSum", "Sum", "'lsum", "RootSum"],
    }
}

/// The name of a function in a syntax, if it has one there.
pub(super) fn spelling(function: Function, syntax: Syntax) -> Option<&'static str> {
    match syntax {
        Syntax::Plain | Syntax::Latex => Some(function.name()),
        host => Some(spellings(function)[host as usize - 1]).filter(|name| !name.is_empty()),
    }
}

const MAPLE_RESERVED: &str = "I D O Pi gamma Catalan undefined true false FAIL NULL Digits Order Psi Zeta \
    Chi Beta GAMMA Re Im Sum Product add mul ln ceil root and assuming break by catch description do done elif else end error export fi finally for from \
    global if implies in intersect local minus mod module next not od option options or proc quit read return save \
    stop subset then to try union until use uses while xor";

const MAXIMA_RESERVED: &str = "fib bern und ind zeroa zerob true false and do else elseif for from if next not or \
    step then thru unless while _";

/// Whether the name, less the underscores at its end, is a keyword or constant that no quoting makes a symbol.
/// Such a name is printed with one more underscore.
pub(super) fn is_reserved(name: &str, syntax: Syntax) -> bool {
    let stem = name.trim_end_matches('_');
    match syntax {
        Syntax::Maple => MAPLE_RESERVED.split(' ').any(|word| word == stem),
        Syntax::Maxima => MAXIMA_RESERVED.split(' ').any(|word| word.trim_end_matches('_') == stem),
        _ => false,
    }
}

/// Whether the name is one letter, perhaps with an index, as `x`, `a2` and `n_1` are.
pub(super) fn is_letter(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(|c| c.is_ascii_alphabetic()) && characters.all(|c| c.is_ascii_digit() || c == '_')
}
