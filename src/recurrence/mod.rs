//! Solutions of linear recurrences.
