//! Exact symbolic summation.
//!
//! Every function that can take long has a [`Context`] with its options and limits, and returns an [`Error`] rather
//! than panic. A cancellation unwinds to that function, so the program must keep `panic = "unwind"`. What has no type
//! of its own here is an [`Operation`], which is called by its name.
//!
//! ```
//! use telesum::{Context, Expr, Sum, SumOptions, Syntax};
//!
//! let context = Context::new();
//! let expr = Expr::parse(&context, "sum(binomial(n,k)^2, k, 0, n)")?;
//! let sum = Sum::evaluate(&context, &expr, &SumOptions::default())?;
//! assert_eq!(sum.to_text(&context, Syntax::Plain)?, "binomial(2*n, n)");
//! # Ok::<(), telesum::Error>(())
//! ```

mod arith;
mod context;
mod exponents;
mod expr;
mod ffi;
mod generating;
mod guess;
mod integral;
mod linalg;
mod operations;
mod operator;
mod ore;
mod orthogonal;
mod poly;
mod ratfun;
mod reconstruct;
mod recurrence;
mod series;
mod sum;
mod telescope;

pub use arith::{Integer, Rational};
pub use context::{Canceller, Context, Convention, Error, ImageDriver, ImageRequest, Kernel, Limit, Progress, Result};
pub use expr::matrix::{DecimalMark, LinearEquations, LinearSolution, Matrix, MinorBounds, RankMinor, ReadOptions};
pub use expr::polynomial::{Factorization, Polynomial, PolynomialMethod, expand};
pub use expr::rational_function::{
    Fraction, FractionExpansion, GosperPetkovsekForm, RationalFunction, ShiftClass, ShiftMethod,
};
pub use expr::{Expr, Function, Head, Reading, Relation, Syntax, decode_text};
pub use generating::{Riordan, Series};
pub use linalg::{HenselCode, LinearMethod, LinearOptions, PadicExpansion};
pub use operations::{Answer, Arguments, Operation, Parameter, ParameterKind, Record, Value};
pub use operator::Operator;
pub use ore::Action;
pub use recurrence::{Recurrence, RecurrenceSolution, SolutionBases, SolutionKind};
pub use sum::{Case, Explanation, Sum, SumForm, SumOptions, SumRecurrence, Verdict, decimal, prove};
pub use telescope::ratsum::{RationalSum, RatsumMethod, RatsumOptions, ratsum};
pub use telescope::{Proof, Telescoper, ZeilbergerOptions, gosper, verify, zeilberger};
