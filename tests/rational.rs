//! Operations on rational functions.
