//! Linear factors without lifting: at a simple zero of a linear factor, the gradient is that factor's, up to a constant.

use num_traits::Zero;

use crate::arith::{Integer, Rational, prime};
use crate::poly::{MPoly, Poly, Terms};

/// Ratios of coefficients are recovered up to this numerator and denominator, small enough to be no accident.
const LARGEST_PART: i64 = 1 << 22;

/// The linear factor of `f` that has this image at the point, and the quotient by its power; none if the attempt
/// fails, which proves nothing.
pub(super) fn divide_out(
    f: &MPoly,
    main: usize,
    point: &[Integer],
    image: &Poly<Integer>,
    power: u32,
) -> Option<(MPoly, MPoly)> {
    let [constant, slope] = image.coefficients() else { return None };
    if power == 1 && f.is_linear() {
        return Some((f.clone(), MPoly::one()));
    }
    let (field, root) = (prime(0), Rational::new_raw(-constant, slope.clone()));
    let mut zero: Vec<u64> = point.iter().map(|x| field.reduce(x)).collect();
    zero[main] = field.reduce_rational(&root)?;
    let derivative = (1..power).fold(None, |g: Option<MPoly>, _| Some(g.as_ref().unwrap_or(f).derivative(main)));
    let simple = derivative.as_ref().unwrap_or(f);
    // Each variable times the partial derivative in it.
    let mut sums = vec![0u128; point.len()];
    for ((monomial, _), value) in simple.terms().zip(simple.term_values(&field, &zero)) {
        sums.iter_mut().zip(monomial).for_each(|(sum, &e)| *sum += u128::from(value) * u128::from(e));
    }
    let mut inverses = zero.clone();
    inverses[main] = field.reduce_wide(sums[main]);
    field.invert_all(&mut inverses)?;
    let (scale, mut denominator) = (field.mul(zero[main], inverses[main]), Integer::ONE);
    let mut coefficients = vec![Rational::zero(); point.len()];
    for v in (0..point.len()).filter(|&v| v != main) {
        let residue = field.mul(field.mul(field.reduce_wide(sums[v]), inverses[v]), scale);
        let ratio = field.small_fraction(residue, LARGEST_PART).map(|(n, d)| Rational::new_raw(n.into(), d.into()))?;
        denominator = denominator.lcm(ratio.denom());
        coefficients[v] = ratio;
    }
    coefficients[main] = Integer::ONE.into();
    let (mut terms, mut monomial) = (Terms::with_capacity(point.len(), point.len() + 1), vec![0; point.len()]);
    // Everything is multiplied by the slope, which keeps the constant term an integer.
    let mut rest = constant * &denominator;
    for (v, (ratio, x)) in coefficients.iter().zip(point).enumerate() {
        let coefficient = &denominator / ratio.denom() * ratio.numer() * slope;
        if v != main {
            rest -= &coefficient * x;
        }
        monomial[v] = 1;
        terms.push(&monomial, coefficient);
        monomial[v] = 0;
    }
    terms.push(&monomial, rest);
    let factor = terms.finish().split_content().1;
    let quotient = (1..power).try_fold(f.checked_div(&factor)?, |quotient, _| quotient.checked_div(&factor))?;
    Some((factor, quotient))
}
