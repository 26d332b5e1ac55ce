//! Linear operators in the shift or the derivative.
