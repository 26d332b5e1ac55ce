//! Operations on recurrences.
