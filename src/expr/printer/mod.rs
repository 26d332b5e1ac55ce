//! The printer: signs, quotients and brackets, which all syntaxes share.

mod hosts;
mod latex;

use std::convert::Infallible;
use std::fmt;

use super::{Expr, Head, Relation, Syntax};
use crate::context::{Context, Result};

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Relation,
    Sum,
    /// A product that ends in a summation sign and its term, which would swallow a further factor.
    Operator,
    Product,
    Power,
    Atom,
}

/// A text, with a minus sign and a reciprocal still to be applied, which an enclosing product can absorb.
struct Printed {
    text: String,
    level: Level,
    negative: bool,
    reciprocal: bool,
}

impl Printed {
    fn new(text: String, level: Level) -> Self {
        Self { text, level, negative: false, reciprocal: false }
    }

    fn atom(text: impl Into<String>) -> Self {
        Self::new(text.into(), Level::Atom)
    }

    /// Whether Python would compute it in its own integers, whose quotients are floats.
    fn is_arithmetic(&self) -> bool {
        !self.text.contains(|c: char| c.is_ascii_alphabetic())
    }
}

#[derive(Clone, Copy)]
struct Printer(Syntax);

impl Printer {
    /// The text without sign and reciprocal, bracketed if it binds less tightly than `level`.
    fn bare(self, printed: Printed, level: Level) -> String {
        match self.0 {
            _ if printed.level >= level => printed.text,
            Syntax::Latex => latex::bracket(&printed.text),
            _ => format!("({})", printed.text),
        }
    }

    /// The whole text, bracketed if it binds less tightly than `level`.
    fn whole(self, mut printed: Printed, level: Level) -> String {
        let negative = printed.negative;
        if printed.reciprocal {
            printed = self.quotient(Printed::atom("1"), printed);
        }
        if negative {
            printed = Printed::new(format!("-{}", self.bare(printed, Level::Operator)), Level::Sum);
        }
        self.bare(printed, level)
    }

    fn items(self, items: Vec<Printed>) -> Vec<String> {
        items.into_iter().map(|item| self.whole(item, Level::Relation)).collect()
    }

    fn sum(self, terms: Vec<Printed>) -> Printed {
        let mut text = String::new();
        for term in terms.into_iter().map(|term| self.whole(term, Level::Sum)) {
            if !text.is_empty() && !term.starts_with('-') {
                text.push('+');
            }
            text += &term;
        }
        Printed::new(if text.is_empty() { "0".into() } else { text }, Level::Sum)
    }

    fn product(self, factors: Vec<Printed>) -> Printed {
        let negative = factors.iter().fold(false, |sign, factor| sign ^ factor.negative);
        let (below, above): (Vec<_>, Vec<_>) =
            factors.into_iter().filter(|f| f.text != "1").partition(|f| f.reciprocal);
        let unsigned = match below.is_empty() {
            true => self.join(above),
            false => self.quotient(self.join(above), self.join(below)),
        };
        Printed { negative, ..unsigned }
    }

    fn join(self, mut factors: Vec<Printed>) -> Printed {
        let Some(last) = factors.pop() else { return Printed::atom("1") };
        if factors.is_empty() {
            return last;
        }
        let level = if last.level == Level::Operator { Level::Operator } else { Level::Product };
        let mut text = String::new();
        for factor in factors.into_iter().map(|f| self.bare(f, Level::Product)).chain([self.bare(last, level)]) {
            if !text.is_empty() {
                text += if self.0 == Syntax::Latex { latex::times(&text, &factor) } else { "*" };
            }
            text += &factor;
        }
        Printed::new(text, level)
    }

    fn quotient(self, above: Printed, below: Printed) -> Printed {
        let text = match self.0 {
            Syntax::Latex => format!("\\frac{{{}}}{{{}}}", above.text, below.text),
            Syntax::Sympy if above.is_arithmetic() && below.is_arithmetic() => {
                format!("S({})/{}", above.text, self.bare(below, Level::Power))
            }
            _ => format!("{}/{}", self.bare(above, Level::Product), self.bare(below, Level::Power)),
        };
        Printed::new(text, Level::Product)
    }

    fn raised(self, base: Printed, exponent: Printed) -> Printed {
        let may_be_negative = exponent.negative || exponent.level < Level::Atom;
        let may_be_float = self.0 == Syntax::Sympy && may_be_negative && exponent.is_arithmetic();
        let base = match may_be_float && base.is_arithmetic() {
            true => format!("S({})", self.whole(base, Level::Relation)),
            false => self.whole(base, Level::Atom),
        };
        let text = match self.0 {
            Syntax::Latex => format!("{base}^{{{}}}", self.whole(exponent, Level::Relation)),
            Syntax::Sympy => format!("{base}**{}", self.whole(exponent, Level::Atom)),
            _ => format!("{base}^{}", self.whole(exponent, Level::Atom)),
        };
        Printed::new(text, Level::Power)
    }

    fn power(self, base: Printed, exponent: Printed, exponent_is_integer: bool) -> Printed {
        if !(exponent_is_integer && exponent.negative) {
            return self.raised(base, exponent);
        }
        let divisor = match exponent.text.as_str() {
            "1" if !base.negative && !base.reciprocal => base,
            "1" => Printed::atom(self.whole(base, Level::Atom)),
            _ => self.raised(base, Printed::atom(exponent.text)),
        };
        Printed { reciprocal: true, ..divisor }
    }

    fn relation(self, relation: Relation, sides: Vec<Printed>) -> Printed {
        let sides: Vec<_> = sides.into_iter().map(|side| self.whole(side, Level::Sum)).collect();
        let sign = match (self.0, relation) {
            (Syntax::Sympy, Relation::Equal) => return Printed::atom(hosts::call("Eq", &sides, self.0)),
            (Syntax::Sympy, Relation::NotEqual) => return Printed::atom(hosts::call("Ne", &sides, self.0)),
            (Syntax::Mathematica, Relation::Equal) => "==",
            (Syntax::Maple, Relation::NotEqual) => "<>",
            (Syntax::Maxima, Relation::NotEqual) => "#",
            (Syntax::Latex, Relation::NotEqual) => "\\ne",
            (Syntax::Latex, Relation::LessEqual) => "\\le",
            (Syntax::Latex, Relation::GreaterEqual) => "\\ge",
            _ => relation.sign(),
        };
        Printed::new(sides.join(&format!(" {sign} ")), Level::Relation)
    }

    fn node(self, expr: &Expr, mut arguments: Vec<Printed>) -> Printed {
        use Syntax::{Latex, Mathematica, Sympy};
        Printed::atom(match (expr.head(), self.0) {
            (Head::Integer(value), _) => {
                return Printed { negative: value.is_negative(), ..Printed::atom(value.abs().to_string()) };
            }
            (Head::Add, Latex) => return self.sum(latex::delimited(expr, arguments)),
            (Head::Add, _) => return self.sum(arguments),
            (Head::Mul, _) => return self.product(arguments),
            (Head::Pow, _) => {
                return self.power(
                    arguments.remove(0),
                    arguments.remove(0),
                    expr.arguments()[1].as_integer().is_some(),
                );
            }
            (Head::Relation(relation), _) => return self.relation(*relation, arguments),
            (Head::Function(function), Latex) => return latex::function(self, *function, arguments),
            (Head::Function(function), syntax) => hosts::function(*function, &self.items(arguments), syntax),
            (Head::Symbol(name), Latex) => latex::name(name),
            (Head::Symbol(name), syntax) => hosts::name(name, "Symbol", syntax),
            (Head::Apply(name), Latex) => latex::name(name) + &latex::bracket(&self.items(arguments).join(", ")),
            (Head::Apply(name), syntax) => {
                hosts::call(&hosts::name(name, "Function", syntax), &self.items(arguments), syntax)
            }
            (Head::Text(text), Latex) => latex::text(text),
            (Head::Text(text), _) => format!("\"{}\"", text.escape_default()),
            (Head::Boolean(value), Latex) => latex::text(&value.to_string()),
            (Head::Boolean(value), Mathematica | Sympy) => if *value { "True" } else { "False" }.into(),
            (Head::Boolean(value), _) => value.to_string(),
            (Head::List, Latex) => format!("\\left[{}\\right]", self.items(arguments).join(", ")),
            (Head::List, Mathematica) => format!("{{{}}}", self.items(arguments).join(", ")),
            (Head::List, _) => format!("[{}]", self.items(arguments).join(", ")),
        })
    }
}

impl Expr {
    /// The expression as text.
    pub fn to_text(&self, context: &Context, syntax: Syntax) -> Result<String> {
        context.run(|| Ok(self.render(syntax)))
    }

    /// As [`Self::to_text`], within a call that is already running or outside any.
    pub(crate) fn render(&self, syntax: Syntax) -> String {
        let expr = match syntax {
            Syntax::Plain | Syntax::Latex => self.clone(),
            host => hosts::with_definitions(self, host),
        };
        let printer = Printer(syntax);
        let Ok(printed) = expr.try_fold(|_, _| true, |expr, parts| Ok::<_, Infallible>(printer.node(expr, parts)));
        printer.whole(printed, Level::Relation)
    }

    /// The expression in backquotes and cut short, for a message.
    pub(crate) fn quoted(&self) -> String {
        const LONGEST: usize = 120;
        let text = self.to_string();
        if text.len() > LONGEST { format!("`{}...`", &text[..LONGEST]) } else { format!("`{text}`") }
    }
}

/// The plain syntax.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(Syntax::Plain))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;
    use crate::expr::Variables;

    #[test]
    fn usual_forms_print_as_they_are_read() {
        for text in [
            "(-1)^n*factorial(3*n)/factorial(n)^3",
            "n*2^(n-1)",
            "binomial(2*n, n)",
            "-(a+b)/(2*c)-1/x",
            "(1/2)^k*x^(-k)",
            "(a^b)^c+a^(b^c)",
            "1/(-x)",
            "[m <= n-1, pi]",
        ] {
            assert_eq!(Expr::read(text).unwrap().to_string(), text);
        }
    }

    fn random(rng: &mut Rng, depth: u32) -> Expr {
        let operands = |rng: &mut Rng| (0..rng.below(4)).map(|_| random(rng, depth - 1)).collect();
        match rng.below(if depth == 0 { 2 } else { 5 }) {
            0 => Expr::integer(rng.between(-3, 3)),
            1 => Expr::symbol(["x", "y"][rng.below(2) as usize]),
            2 => Expr::node(Head::Add, operands(rng)),
            3 => Expr::node(Head::Mul, operands(rng)),
            _ => Expr::node(Head::Pow, vec![random(rng, depth - 1), Expr::integer(rng.between(-2, 2))]),
        }
    }

    #[test]
    fn printing_and_reading_keep_the_value() {
        let mut rng = Rng::new(10);
        for _ in 0..3000 {
            let (expr, mut variables) = (random(&mut rng, 4), Variables::default());
            assert_eq!(variables.read(&Expr::read(&expr.to_string()).unwrap()), variables.read(&expr), "{expr}");
        }
    }
}
