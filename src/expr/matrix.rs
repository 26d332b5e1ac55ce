//! Matrices with named variables.
