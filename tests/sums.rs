//! Operations on sums.
