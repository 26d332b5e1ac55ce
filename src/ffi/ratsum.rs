//! Rational summation.
