//! The polynomial handle.
