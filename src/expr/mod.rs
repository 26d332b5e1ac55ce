//! Expression trees: reading, printing, and the passage to and from polynomials.

mod function;
mod lexer;
mod parser;
mod printer;
pub(crate) mod rational_function;
mod tree;
mod variables;

pub use function::Function;
pub use printer::Syntax;
pub use rational_function::RationalFunction;
pub use tree::{Expr, Head, Relation};
pub(crate) use variables::Variables;
