//! Exact linear systems.
