//! Operations on polynomials.

use super::Operation;

pub(super) const OPERATIONS: &[Operation] = &[];
