//! Indefinite summation of rational functions.
