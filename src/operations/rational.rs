//! Operations on rational functions.

use super::Operation;

pub(super) const OPERATIONS: &[Operation] = &[];
