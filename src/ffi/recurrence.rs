//! The recurrence handle.
