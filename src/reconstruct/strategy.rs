//! The choices that change how an image is found, but not the image.

use super::Job;

/// From this cost of a point, the points that a vector reconstruction saves outweigh its overhead.
const VECTOR_COST: u64 = 300;

/// How a job is interpolated.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Strategy {
    /// Whether the denominator on a line comes from all entries at once, or from one combination of them by Euclid's
    /// algorithm. `None` chooses by the cost of a point.
    pub(crate) vector: Option<bool>,
    /// Keeps every monomial within the degrees, where Zippel's method drops those that vanish at the anchors.
    pub(crate) dense: bool,
    /// The points that are taken on a line before the first attempt to interpolate.
    pub(crate) delay: usize,
}

impl Strategy {
    /// Two entries are one quotient, which has nothing to share.
    pub(super) fn uses_vector(&self, job: &impl Job) -> bool {
        self.vector.unwrap_or_else(|| job.outputs() > 2 && job.cost() >= VECTOR_COST)
    }
}
