//! Long sums by geobuckets (Yan, The geobucket data structure for polynomials, 1998).

use super::MPoly;
use crate::context::{Limit, checkpoint, enforce_limit};

/// The sum. Bucket `i` holds fewer than `4^(i + 1)` terms, so only polynomials of like lengths are merged.
pub(super) fn sum(summands: impl Iterator<Item = MPoly>) -> MPoly {
    let mut buckets: Vec<MPoly> = Vec::new();
    for mut carry in summands {
        while !carry.is_zero() {
            checkpoint();
            enforce_limit(Limit::Terms, carry.len() as u64);
            let level = carry.len().ilog(4) as usize;
            buckets.resize(buckets.len().max(level + 1), MPoly::zero());
            let resident = std::mem::take(&mut buckets[level]);
            if resident.is_zero() {
                buckets[level] = carry;
                break;
            }
            carry = &carry + &resident;
        }
    }
    buckets.into_iter().reduce(|sum, bucket| &sum + &bucket).unwrap_or_default()
}
