//! The printer of the plain syntax.

use std::fmt;

use super::{Expr, Head};
use crate::context::{Context, Result};

/// A notation for expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// ASCII with every `*` written, as in `(-1)^k*binomial(n, k)`.
    #[default]
    Plain,
}

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Relation,
    Sum,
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

    /// The text without sign and reciprocal, bracketed if it binds less tightly than `level`.
    fn bare(self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text }
    }

    /// The whole text, bracketed if it binds less tightly than `level`.
    fn whole(mut self, level: Level) -> String {
        let negative = self.negative;
        if self.reciprocal {
            self = Self::new(format!("1/{}", self.bare(Level::Power)), Level::Product);
        }
        if negative {
            self = Self::new(format!("-{}", self.bare(Level::Product)), Level::Sum);
        }
        self.bare(level)
    }
}

fn sum(terms: Vec<Printed>) -> Printed {
    let mut text = String::new();
    for term in terms.into_iter().map(|term| term.whole(Level::Sum)) {
        if !text.is_empty() && !term.starts_with('-') {
            text.push('+');
        }
        text += &term;
    }
    Printed::new(if text.is_empty() { "0".into() } else { text }, Level::Sum)
}

fn product(factors: Vec<Printed>) -> Printed {
    let negative = factors.iter().fold(false, |sign, factor| sign ^ factor.negative);
    let (below, above): (Vec<_>, Vec<_>) = factors.into_iter().filter(|f| f.text != "1").partition(|f| f.reciprocal);
    let join = |mut factors: Vec<Printed>| match factors.len() {
        0 => Printed::new("1".into(), Level::Atom),
        1 => factors.swap_remove(0),
        _ => Printed::new(
            factors.into_iter().map(|f| f.bare(Level::Product)).collect::<Vec<_>>().join("*"),
            Level::Product,
        ),
    };
    let unsigned = match below.is_empty() {
        true => join(above),
        false => Printed::new(
            format!("{}/{}", join(above).bare(Level::Product), join(below).bare(Level::Power)),
            Level::Product,
        ),
    };
    Printed { negative, ..unsigned }
}

fn power(base: Printed, exponent: Printed, exponent_is_integer: bool) -> Printed {
    if !(exponent_is_integer && exponent.negative) {
        return Printed::new(format!("{}^{}", base.whole(Level::Atom), exponent.whole(Level::Atom)), Level::Power);
    }
    let divisor = match exponent.text.as_str() {
        "1" if !base.negative && !base.reciprocal => base,
        "1" => Printed::new(base.whole(Level::Atom), Level::Atom),
        size => Printed::new(format!("{}^{size}", base.whole(Level::Atom)), Level::Power),
    };
    Printed { reciprocal: true, ..divisor }
}

fn print(expr: &Expr, mut arguments: Vec<Printed>) -> Printed {
    let atom = |text: String| Printed::new(text, Level::Atom);
    let items =
        |items: Vec<Printed>| items.into_iter().map(|item| item.whole(Level::Relation)).collect::<Vec<_>>().join(", ");
    match expr.head() {
        Head::Integer(value) => Printed { negative: value.is_negative(), ..atom(value.abs().to_string()) },
        Head::Symbol(name) => atom(name.to_string()),
        Head::Text(text) => atom(format!("\"{}\"", text.escape_default())),
        Head::Boolean(value) => atom(value.to_string()),
        Head::Function(constant) if arguments.is_empty() => atom(constant.name().into()),
        Head::Function(function) => atom(format!("{}({})", function.name(), items(arguments))),
        Head::Apply(name) => atom(format!("{name}({})", items(arguments))),
        Head::List => atom(format!("[{}]", items(arguments))),
        Head::Add => sum(arguments),
        Head::Mul => product(arguments),
        Head::Pow => power(arguments.remove(0), arguments.remove(0), expr.arguments()[1].as_integer().is_some()),
        Head::Relation(relation) => {
            let [left, right] = [(); 2].map(|()| arguments.remove(0).whole(Level::Sum));
            Printed::new(format!("{left} {} {right}", relation.sign()), Level::Relation)
        }
    }
}

impl Expr {
    /// The expression as text.
    pub fn to_text(&self, context: &Context, syntax: Syntax) -> Result<String> {
        context.run(|| match syntax {
            Syntax::Plain => Ok(self.to_string()),
        })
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
        let printed = self.fold(|expr, arguments| Ok(print(expr, arguments))).map_err(|_| fmt::Error)?;
        f.write_str(&printed.whole(Level::Relation))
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
