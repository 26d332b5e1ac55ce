//! Operations on linear systems.

use super::Operation;

pub(super) const OPERATIONS: &[Operation] = &[];
