//! Factoring and square-free decomposition of sparse polynomials over Z.
//!
//! All variables but one are replaced by integers, the image is factored, and its factors are lifted. A divisor that is
//! primitive in the remaining variable, and whose image is irreducible of the same degree, is irreducible. So a product
//! proves the result, and a point that splits the image too far only costs another try.

mod hensel;
mod linear;

use super::zippel::{Problem, Rebuilt, divisor_bits};
use super::{MPoly, Poly};
use crate::arith::{Integer, Rng, prime};
use crate::context::checkpoint;

type Factors = Vec<(MPoly, u32)>;

impl MPoly {
    /// The signed content and the irreducible factors over Q with their multiplicities. Each is primitive with a
    /// positive leading coefficient; they ascend by total degree and then by `Ord`. Zero gives 0 and no factors.
    pub(crate) fn factor(&self) -> (Integer, Factors) {
        let (content, mut factors, rest) = self.split_term_content();
        let mut strides = vec![0; rest.width()];
        rest.refine_strides(&mut strides);
        if strides.iter().any(|&stride| stride > 1) && rest.only_variable().is_none() {
            let mut coarse = Vec::new();
            split(rest.map_exponents(|v, e| e / strides[v].max(1)), 1, &mut coarse);
            for (factor, multiplicity) in coarse {
                split(factor.map_exponents(|v, e| e * strides[v]), multiplicity, &mut factors);
            }
        } else {
            split(rest, 1, &mut factors);
        }
        factors.sort_by(|(f, _), (g, _)| (f.total_degree(), f).cmp(&(g.total_degree(), g)));
        (content, factors)
    }

    /// The signed content and the square-free, pairwise coprime parts by ascending multiplicity, each primitive with a
    /// positive leading coefficient (Yun, On square-free decomposition algorithms, 1976).
    pub(crate) fn square_free(&self) -> (Integer, Factors) {
        let (content, mut parts, mut rest) = self.split_term_content();
        while let Some(variable) = rest.variables().min_by_key(|&v| rest.degree(v)) {
            let inner = rest.content_in(variable);
            let primitive = std::mem::replace(&mut rest, inner).exact_div(&rest);
            let (_, mut radical, mut slope) = primitive.gcd_cofactors(&primitive.derivative(variable));
            for multiplicity in 1.. {
                if radical.is_constant() {
                    break;
                }
                checkpoint();
                let part;
                (part, radical, slope) = radical.gcd_cofactors(&(&slope - &radical.derivative(variable)));
                parts.extend((!part.is_constant()).then_some((part, multiplicity)));
            }
        }
        parts.sort_by_key(|&(_, multiplicity)| multiplicity);
        let join = |run: &[(Self, u32)]| (run.iter().fold(Self::one(), |product, (f, _)| &product * f), run[0].1);
        (content, parts.chunk_by(|a, b| a.1 == b.1).map(join).collect())
    }

    /// The signed content, the variables that divide the polynomial, and the rest.
    fn split_term_content(&self) -> (Integer, Factors, Self) {
        if self.is_constant() {
            return (self.leading_coefficient().clone(), Vec::new(), Self::one());
        }
        let term = self.term_content();
        let variables = term.variables().map(|v| (Self::variable(v), term.degree(v))).collect();
        (term.leading_coefficient().clone(), variables, self.exact_div(&term))
    }
}

/// Adds the factors of `f^multiplicity`, where `f` has a positive leading coefficient and no term but 1 divides it.
fn split(mut f: MPoly, multiplicity: u32, factors: &mut Factors) {
    let mut rng = Rng::new(f.len() as u64);
    let mut setbacks = 0;
    while let Some(main) = f.variables().min_by_key(|&v| f.degree(v)) {
        checkpoint();
        if f.is_linear() {
            return factors.push((f, multiplicity));
        }
        if let Some(dense) = f.to_dense(main) {
            let found = dense.factor().1.into_iter();
            return factors.extend(found.map(|(g, e)| (MPoly::from_dense(main, g), e * multiplicity)));
        }
        let degree = f.degree(main);
        if degree == 1 {
            let content = f.content_in(main);
            factors.push((f.exact_div(&content), multiplicity));
            f = content;
            continue;
        }
        // Small values keep the image cheap, and larger ones make an accident less likely.
        let range = (32 * u64::from(degree.min(16)).pow(2)) << (2 * setbacks).min(32);
        let point: Vec<Integer> = (0..f.width()).map(|_| (range / 4 + rng.below(range)).into()).collect();
        let image = f.dense_image(main, &point);
        setbacks += 1;
        if image.degree() < degree as usize {
            continue;
        }
        let mut images = image.factor().1;
        images.retain(|(image, power)| {
            let Some((factor, quotient)) = linear::divide_out(&f, main, &point, image, *power) else { return true };
            factors.push((factor, power * multiplicity));
            f = quotient;
            false
        });
        if images.is_empty() {
            setbacks = 0;
            continue;
        }
        let content = f.content_in(main);
        let primitive = f.exact_div(&content);
        if let Some(found) = lift_with_multiplicities(&primitive, main, &point, images, &mut rng) {
            factors.extend(found.into_iter().map(|(factor, power)| (factor, power * multiplicity)));
            (f, setbacks) = (content, 0);
        }
    }
}

/// The factors of `f`, which is primitive in the main variable, from those of its image; none if the point is unlucky.
fn lift_with_multiplicities(
    f: &MPoly,
    main: usize,
    point: &[Integer],
    images: Vec<(Poly<Integer>, u32)>,
    rng: &mut Rng,
) -> Option<Factors> {
    let (images, powers): (Vec<_>, Vec<_>) = images.into_iter().unzip();
    let radical = powers.iter().any(|&power| power > 1).then(|| f.gcd_cofactors(&f.derivative(main)).1);
    let radical = radical.as_ref().unwrap_or(f);
    // With equal degrees, the image of the radical is square-free, and the image has the multiplicities of `f`.
    (radical.degree(main) as usize == images.iter().map(Poly::degree).sum::<usize>()).then_some(())?;
    let factors = if images.len() == 1 { vec![radical.clone()] } else { lift(radical, main, point, &images, rng)? };
    Some(factors.into_iter().zip(powers).collect())
}

/// The factors of a square-free `f` that have these images, in their order.
fn lift(f: &MPoly, main: usize, point: &[Integer], images: &[Poly<Integer>], rng: &mut Rng) -> Option<Vec<MPoly>> {
    let mut variables: Vec<usize> = f.variables().filter(|&v| v != main).collect();
    variables.sort_by_key(|&v| f.degree(v));
    let mut rebuilt: Vec<Rebuilt> = images.iter().map(|_| Rebuilt::new()).collect();
    let image = f.dense_image(main, point);
    for field in (0..).map(prime) {
        checkpoint();
        let reduced = image.reduce(&field);
        let is_square_free = reduced.gcd(&reduced.derivative(&field), &field).is_constant();
        if reduced.len() < image.len() || !is_square_free || field.reduce(f.leading_coefficient()) == 0 {
            continue;
        }
        let anchor: Vec<u64> = point.iter().map(|x| field.reduce(x)).collect();
        let start: Vec<Poly<u64>> = images.iter().map(|image| image.reduce(&field)).collect();
        let problem = Problem { field, inputs: &[f], main, variables: &variables, anchor: &anchor };
        let found =
            problem.solve(&start, rng, |v, inputs, factors| hensel::lift(&field, &inputs[0], factors, anchor[v]))?;
        for (factor, image) in rebuilt.iter_mut().zip(found) {
            factor.push(&field, image, f.leading_coefficient())?;
        }
        if let Some(factors) = rebuilt.iter().map(Rebuilt::candidate).collect::<Option<Vec<_>>>()
            && factors.iter().zip(images).all(|(g, image)| g.dense_image(main, point).split_content().1 == *image)
            && factors.iter().fold(MPoly::one(), |product, g| &product * g) == *f
        {
            return Some(factors);
        }
        if rebuilt[0].modulus_bits() > divisor_bits(f) {
            break;
        }
    }
    None
}
