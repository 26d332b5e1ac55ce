//! The matrix handle.
