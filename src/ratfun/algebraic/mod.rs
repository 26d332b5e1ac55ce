//! Algebraic extensions of the field of rational functions.
