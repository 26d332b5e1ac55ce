//! Linear relations between sums, which are added one at a time. They are sparse, their unknowns appear as they
//! come, and a search stops at the first that settles it, so there is no matrix to give to `linalg`.

use std::collections::BTreeMap;

use crate::context::{Result, checkpoint};
use crate::ratfun::RatFun;

/// The non-zero coefficients of a linear form.
pub(super) type Form<K> = BTreeMap<K, RatFun>;

pub(super) fn add_term<K: Ord>(form: &mut Form<K>, key: K, c: &RatFun) {
    let sum = form.remove(&key).map_or_else(|| c.clone(), |old| &old + c);
    form.extend((!sum.is_zero()).then_some((key, sum)));
}

/// Forms that are 0, by their largest keys, at which they are 1.
pub(super) struct Echelon<K>(BTreeMap<K, Form<K>>);

impl<K: Ord + Clone> Echelon<K> {
    pub(super) fn new() -> Self {
        Self(BTreeMap::new())
    }

    /// The equal form in which no key leads a relation.
    pub(super) fn reduce(&self, mut form: Form<K>) -> Form<K> {
        let mut reduced = Form::new();
        while let Some((key, c)) = form.pop_last() {
            checkpoint();
            match self.0.get(&key) {
                Some(rest) => rest.iter().for_each(|(other, d)| add_term(&mut form, other.clone(), &-&(&c * d))),
                None => _ = reduced.insert(key, c),
            }
        }
        reduced
    }

    /// Adds a relation, unless no key above `known` is left in it. Returns whether it did.
    pub(super) fn insert(&mut self, relation: Form<K>, known: &K) -> Result<bool> {
        let mut rest = self.reduce(relation);
        let Some((key, leading)) = rest.pop_last().filter(|(key, _)| key > known) else { return Ok(false) };
        let inverse = leading.inv()?;
        rest.values_mut().for_each(|c| *c = &*c * &inverse);
        self.0.insert(key, rest);
        Ok(true)
    }
}
