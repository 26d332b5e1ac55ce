//! The reader of the plain syntax. Open brackets are kept on a stack of its own, not on the call stack.

use super::lexer::{Lexer, Token};
use super::{Expr, Function, Head, Relation};
use crate::context::{Context, Error, Limit, Result, check_limit, checkpoint};

impl Expr {
    /// Reads an expression, a relation or a list in the plain syntax. An unknown function is an error.
    pub fn parse(context: &Context, text: &str) -> Result<Self> {
        context.run(|| Self::read(text))
    }

    pub(crate) fn read(text: &str) -> Result<Self> {
        Parser { lexer: Lexer::new(text), sequences: false }.run()
    }

    /// As [`Self::read`], but an unknown function is a sequence of the user's, as in `a(n+1)`.
    pub(crate) fn read_with_sequences(text: &str) -> Result<Self> {
        Parser { lexer: Lexer::new(text), sequences: true }.run()
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    sequences: bool,
}

/// What has been read since one opening bracket, from the loosest binding to the tightest.
#[derive(Default)]
struct Frame {
    /// The head that the bracket's items go under; none for a grouping bracket.
    head: Option<Head>,
    position: usize,
    items: Vec<Expr>,
    left_side: Option<(Expr, Relation)>,
    terms: Vec<Expr>,
    subtract: bool,
    factors: Vec<Expr>,
    divide: bool,
    /// The operands of a chain of `^`, each with whether a minus sign stands before it.
    tower: Vec<(bool, Expr)>,
    negate: bool,
}

impl Frame {
    fn closing_sign(&self) -> char {
        if self.head == Some(Head::List) { ']' } else { ')' }
    }

    fn push_operand(&mut self, operand: Expr) {
        self.tower.push((std::mem::take(&mut self.negate), operand));
    }

    fn end_factor(&mut self, divide_next: bool) -> Result<()> {
        let mut power: Option<Expr> = None;
        while let Some((negate, base)) = self.tower.pop() {
            let value = match power {
                Some(exponent) => Expr::checked(Head::Pow, vec![base, exponent])?,
                None => base,
            };
            power = Some(if negate { -value } else { value });
        }
        let divide = std::mem::replace(&mut self.divide, divide_next);
        self.factors.extend(power.map(|factor| if divide { factor.pow(Expr::integer(-1)) } else { factor }));
        Ok(())
    }

    fn end_term(&mut self, subtract_next: bool) -> Result<()> {
        self.end_factor(false)?;
        let term = Expr::product(self.factors.drain(..));
        self.terms.push(if std::mem::replace(&mut self.subtract, subtract_next) { -term } else { term });
        Ok(())
    }

    fn end_sum(&mut self) -> Result<Expr> {
        self.end_term(false)?;
        let sum = Expr::sum(self.terms.drain(..));
        Expr::checked(sum.head().clone(), sum.arguments().to_vec())
    }

    fn end_item(&mut self) -> Result<Expr> {
        let right = self.end_sum()?;
        Ok(match self.left_side.take() {
            Some((left, relation)) => Expr::relation(left, relation, right),
            None => right,
        })
    }
}

impl Parser<'_> {
    fn run(mut self) -> Result<Expr> {
        let (mut outer, mut frame) = (Vec::<Frame>::new(), Frame::default());
        loop {
            checkpoint();
            if let Some(inner) = self.operand(&mut frame)? {
                outer.push(std::mem::replace(&mut frame, inner));
                check_limit(Limit::Nesting, outer.len() as u64)?;
                continue;
            }
            loop {
                match self.lexer.token()? {
                    Token::Sign('^') => {}
                    Token::Sign(sign @ ('*' | '/')) => frame.end_factor(sign == '/')?,
                    Token::Sign(sign @ ('+' | '-')) => frame.end_term(sign == '-')?,
                    Token::Relation(relation) if frame.left_side.is_none() => {
                        frame.left_side = Some((frame.end_sum()?, relation));
                    }
                    Token::Sign(',') if frame.head.is_some() => {
                        let item = frame.end_item()?;
                        frame.items.push(item);
                    }
                    Token::Sign(sign) if sign == frame.closing_sign() && !outer.is_empty() => {
                        let operand = self.close(std::mem::replace(&mut frame, outer.pop().unwrap_or_default()))?;
                        frame.push_operand(operand);
                        continue;
                    }
                    Token::End if outer.is_empty() => return frame.end_item(),
                    Token::End => return Err(self.expected(&format!("`{}`", frame.closing_sign()))),
                    _ => return Err(self.expected("an operator")),
                }
                break;
            }
        }
    }

    /// Reads signs and then an atom into the frame, or else returns the frame of an opening bracket.
    fn operand(&mut self, frame: &mut Frame) -> Result<Option<Frame>> {
        let atom = loop {
            let token = self.lexer.token()?;
            let position = self.lexer.position();
            let open = |head| Ok(Some(Frame { head, position, ..Frame::default() }));
            match token {
                Token::Sign('+') => {}
                Token::Sign('-') => frame.negate ^= true,
                Token::Sign('(') => return open(None),
                Token::Sign('[') if self.lexer.take(']') => break Expr::list([]),
                Token::Sign('[') => return open(Some(Head::List)),
                Token::Integer(value) => break Expr::integer(value),
                Token::Name(name) => match (Function::from_name(name), self.lexer.take('(')) {
                    (Some(function), true) => return open(Some(Head::Function(function))),
                    (Some(constant), false) if constant.arity().contains(&0) => break Expr::call(constant, []),
                    (None, true) if self.sequences => return open(Some(Head::Apply(name.into()))),
                    (None, true) => return Err(self.lexer.error(position, format!("unknown function `{name}`"))),
                    (_, false) => break Expr::symbol(name),
                },
                _ => return Err(self.expected("an expression")),
            }
        };
        frame.push_operand(atom);
        Ok(None)
    }

    fn close(&self, mut frame: Frame) -> Result<Expr> {
        let last = frame.end_item()?;
        let Some(head) = frame.head else { return Ok(last) };
        frame.items.push(last);
        Expr::checked(head, frame.items).map_err(|error| match error {
            Error::InvalidArgument(message) => self.lexer.error(frame.position, message),
            other => other,
        })
    }

    fn expected(&self, wanted: &str) -> Error {
        self.lexer.error(self.lexer.position(), format!("expected {wanted} but found {}", self.lexer.found()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_bind_as_in_mathematics() {
        for (text, explicit) in [
            ("-x^2", "-(x^2)"),
            ("2^3^x", "2^(3^x)"),
            ("2^-x^2*y", "(2^(-(x^2)))*y"),
            ("a/b*c", "(a/b)*c"),
            ("a - -b + +c", "a+b+c"),
            ("[a <= b+1, []]", "[(a) <= (b+1), [ ]]"),
        ] {
            assert_eq!(Expr::read(text).unwrap(), Expr::read(explicit).unwrap());
        }
    }

    #[test]
    fn errors_name_the_place() {
        for (text, message) in [
            ("", "expected an expression but found the end at column 1"),
            ("binomial(n,k", "expected `)` but found the end at column 13"),
            ("n)", "expected an operator but found `)` at column 2"),
            ("1+binomial(n)", "binomial takes 2 arguments, not 1 at column 3"),
            ("2*foo(k)", "unknown function `foo` at column 3"),
            ("k + §", "unexpected character `§` at column 5"),
            ("sum(k,1,2,3)", "the second argument of sum must be a symbol at column 1"),
        ] {
            assert_eq!(Expr::read(text).unwrap_err().to_string(), message);
        }
    }

    #[test]
    fn depth_needs_no_stack() {
        let work = || {
            let mut context = Context::new();
            let text = format!("{}x{}", "sin(".repeat(20_000), ")".repeat(20_000));
            assert!(matches!(Expr::parse(&context, &text), Err(Error::Limit { limit: Limit::Nesting, .. })));
            context.set_limit(Limit::Nesting, 30_000).unwrap();
            let [a, b] = [(); 2].map(|()| Expr::parse(&context, &text).unwrap());
            assert!(a == b && a.to_string() == text);
        };
        std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
    }
}
