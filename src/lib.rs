//! Exact symbolic summation.

mod arith;
mod context;
mod poly;

pub use arith::{Integer, Rational};
pub use context::{Canceller, Context, Error, Kernel, Limit, Progress, Result};
