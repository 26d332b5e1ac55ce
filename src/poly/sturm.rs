//! The number of real roots in an interval, by Sturm's theorem.

use num_traits::{Signed, Zero};

use super::{Poly, Rationals};
use crate::arith::{Integer, Rational};
use crate::context::checkpoint;

impl Poly<Integer> {
    /// The number of distinct real roots of a non-zero polynomial strictly between `from < to`. `None` stands for the
    /// infinity on that side. Neither end may be a multiple root.
    pub(crate) fn count_roots_between(&self, from: Option<&Rational>, to: Option<&Rational>) -> usize {
        let f = Poly::from_fraction(self, &Integer::ONE);
        let mut chain = vec![f.clone(), f.derivative(&Rationals)];
        while let [.., a, b] = &chain[..]
            && !b.is_zero()
        {
            checkpoint();
            chain.push(a.rem(b, &Rationals).neg(&Rationals));
        }
        let runs_of_signs = |end: Option<&Rational>, is_lower: bool| {
            let is_negative = |g: &Poly<Rational>| match end {
                Some(end) => Some(g.evaluate(end, &Rationals)).filter(|y| !y.is_zero()).map(|y| y.is_negative()),
                None => g.leading().map(|c| c.is_negative() != (is_lower && g.degree() % 2 == 1)),
            };
            chain.iter().filter_map(is_negative).collect::<Vec<_>>().chunk_by(|a, b| a == b).count()
        };
        let ends_at_root = to.is_some_and(|to| f.evaluate(to, &Rationals).is_zero());
        runs_of_signs(from, true) - runs_of_signs(to, false) - usize::from(ends_at_root)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::Integers;

    #[test]
    fn roots_at_the_ends_and_complex_ones_are_not_counted() {
        let roots = [-3, 0, 2].map(Integer::from);
        let complex = Poly::new([1, 0, 1].map(Integer::from).to_vec(), &Integers);
        let f = Poly::from_roots(&roots, &Integers).mul(&complex, &Integers);
        let ends = || (-4..=3).map(Some).chain([None]);
        for (from, to) in ends().flat_map(|from| ends().map(move |to| (from, to))) {
            let (low, high) = (from.unwrap_or(i64::MIN), to.unwrap_or(i64::MAX));
            let [from, to] = [from, to].map(|end| end.map(|end| Rational::from(Integer::from(end))));
            if low < high {
                let inside = roots.iter().filter(|root| **root > low.into() && **root < high.into()).count();
                assert_eq!(f.count_roots_between(from.as_ref(), to.as_ref()), inside, "{low}, {high}");
            }
        }
    }
}
