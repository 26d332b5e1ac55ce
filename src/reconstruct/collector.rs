//! Joins the images of the best shape into a candidate over Z.

use std::cmp::Ordering;

use super::image::{Image, Shape};
use crate::arith::{Crt, reconstruct_vector};
use crate::poly::{MPoly, Terms};

#[derive(Default)]
pub(super) struct Collector {
    images: Vec<Image>,
}

impl Collector {
    /// Keeps the image unless a better shape is known, and drops those of a worse one.
    pub(super) fn add(&mut self, image: Image) {
        match self.images.first().map_or(Ordering::Equal, |kept| image.shape.cmp(&kept.shape)) {
            Ordering::Less => {}
            Ordering::Equal => self.images.push(image),
            Ordering::Greater => self.images = vec![image],
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.images.is_empty()
    }

    /// The points that each variable took, which saves later images the search.
    pub(super) fn hint(&self) -> &[usize] {
        self.images.first().map_or(&[], |image| &image.line_lengths)
    }

    pub(super) fn shape(&self) -> &[i64] {
        self.images.first().map_or(&[], |Image { shape: Shape { probe, .. }, .. }| probe)
    }

    /// The primitive vector that agrees with the images, if its coefficients are short enough to be believed.
    pub(super) fn candidate(&self) -> Option<Vec<MPoly>> {
        let first = self.images.first()?;
        // A coefficient that one prime divides is missing from that image alone.
        let others = self.images.iter().skip(1).filter(|image| image.support != first.support);
        let mut support: Vec<&Vec<u32>> = others.chain([first]).flat_map(|image| &image.support).collect();
        if support.len() > first.support.len() {
            support.sort_unstable_by(|a, b| b.cmp(a));
            support.dedup();
        }
        let crt = Crt::new(&self.images.iter().map(|image| image.field).collect::<Vec<_>>());
        let residues = |i: usize| {
            let (entry, term, support) = (i / support.len(), i % support.len(), &support);
            self.images.iter().map(move |image| {
                let whole = image.support.len() == support.len();
                let place = if whole { Ok(term) } else { image.support.binary_search_by(|m| support[term].cmp(m)) };
                place.map_or(0, |place| image.coefficients[entry][place])
            })
        };
        let (coefficients, _) = reconstruct_vector(&crt, first.coefficients.len() * support.len(), residues)?;
        let mut coefficients = coefficients.into_iter();
        let entry = |_| {
            let length = coefficients.as_slice()[..support.len()].iter().filter(|c| !c.is_zero()).count();
            let mut terms = Terms::with_capacity(support[0].len(), length);
            support.iter().zip(&mut coefficients).for_each(|(monomial, c)| terms.push(monomial, c));
            terms.finish()
        };
        Some((0..first.coefficients.len()).map(entry).collect())
    }
}
