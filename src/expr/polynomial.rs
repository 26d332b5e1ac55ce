//! Polynomials with named variables.
