//! Several variables that stand for algebraic elements, as one extension.

use super::{Extension, MAX_FIELD_DEGREE};
use crate::context::Result;
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// Variables that are roots of polynomials, each irreducible over the field of the roots before it. So all choices of
/// roots give the same field, and an element is zero for one of them only if it is for all.
pub(crate) struct Tower {
    pub(crate) field: Extension,
    /// Each root by itself, and its place in the field.
    roots: Vec<(Extension, RatFun)>,
    /// The field's generator in terms of the roots.
    generator: MPoly,
}

impl Tower {
    /// The field of the roots, whose polynomials have a degree above 1 and contain no other root. `None` if one is
    /// reducible over the others, or if the degree is too high.
    pub(crate) fn new(generator: usize, roots: Vec<Extension>) -> Result<Option<Self>> {
        let mut tower = Self { field: Extension::trivial(generator), roots: Vec::new(), generator: MPoly::zero() };
        if roots.iter().fold(1usize, |degree, root| degree.saturating_mul(root.degree())) > MAX_FIELD_DEGREE {
            return Ok(None);
        }
        for root in roots {
            let x = root.generator();
            let [(minimal, 1)] = &tower.field.factor(root.minimal(), x)[..] else { return Ok(None) };
            let larger = tower.field.adjoin(minimal, x)?;
            for (_, image) in &mut tower.roots {
                *image = larger.embed(image)?;
            }
            tower.generator = &MPoly::variable(x) + &tower.generator.scale(&larger.shift.into());
            tower.roots.push((root, larger.root));
            tower.field = larger.field;
        }
        Ok(Some(tower))
    }

    pub(crate) fn has_root(&self, variable: usize) -> bool {
        self.roots.iter().any(|(root, _)| root.generator() == variable)
    }

    /// A polynomial in the roots with the powers of each reduced. It is zero exactly if its value is.
    pub(crate) fn simplify(&self, poly: &MPoly) -> Result<RatFun> {
        self.roots.iter().try_fold(poly.clone().into(), |function, (root, _)| root.reduce(&function))
    }

    /// A function of the roots in the field, [factored](Extension::factored) in `x`.
    pub(crate) fn embed(&self, function: &Factored, x: usize) -> Result<Factored> {
        let mut image = Factored::from(function.unit().clone());
        for (factor, e) in function.factors() {
            let replace = |f: RatFun, (root, value): &(Extension, RatFun)| f.substitute(root.generator(), value);
            let factor = self.field.reduce(&self.roots.iter().try_fold(factor.clone().into(), replace)?)?;
            image *= &Factored::from(&factor).pow(e)?;
        }
        self.field.factored(&image, x)
    }

    /// The same function of the roots, as one reduced element times powers of distinct reduced polynomials in `x` that
    /// are irreducible over the field. These behave alike whether the roots are taken as numbers or as variables.
    pub(crate) fn split(&self, function: &Factored, x: usize) -> Result<Factored> {
        let image = self.embed(function, x)?;
        let (mut split, mut constant) = (Factored::one(), Factored::from(image.unit().clone()));
        for (factor, e) in image.factors() {
            match factor.contains(x) {
                true => split *= &Factored::from(&self.express(factor)?).pow(e)?,
                false => constant.push(factor.clone(), e),
            }
        }
        Ok(split * &Factored::from(&self.express_element(&constant.expand())?))
    }

    /// A function over the field in terms of the roots, reduced and with none of them in its denominator.
    pub(crate) fn express_element(&self, element: &RatFun) -> Result<RatFun> {
        let element = self.field.reduce(element)?;
        self.express(element.numerator())?.div(&element.denominator().clone().into())
    }

    /// A polynomial over the field in terms of the roots.
    pub(crate) fn express(&self, poly: &MPoly) -> Result<RatFun> {
        self.simplify(&poly.substitute(self.field.generator(), &self.generator))
    }
}
