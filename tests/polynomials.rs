//! Operations on polynomials.
