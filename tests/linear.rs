//! Operations on linear systems.
