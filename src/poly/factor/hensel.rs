//! Linear Hensel lifting of a bivariate factorisation over a prime field (Bernardin, On bivariate Hensel lifting and its
//! parallelization, 1998).

use crate::arith::Zp;
use crate::arith::lanes::slices;
use crate::context::checkpoint;
use crate::poly::Poly;
use crate::poly::zippel::Bivariate;

/// A power series in `y` whose coefficients are polynomials in `x`.
type Series = Vec<Poly<u64>>;

/// The factors of `f` that are proportional to the `images` at `y = anchor`, each primitive in `x`. None if there are
/// none, or if the images are not coprime.
pub(super) fn lift(field: &Zp, f: &Bivariate, images: &[Poly<u64>], anchor: u64) -> Option<Vec<Bivariate>> {
    let (f, precision) = (f.shift(anchor, field), f.height());
    let (leading, start) = (f.column(f.width() - 1, field), f.row(0, field));
    (start.len() == f.width()).then_some(())?;
    // f = leading * factors[0] * factors[1] * ..., with monic factors; products[i] is the part before factors[i].
    let mut factors: Vec<Series> = images.iter().map(|image| vec![image.monic(field)]).collect();
    let constants = (0..precision).map(|k| Poly::constant(leading.coefficient(k, field), field));
    let mut products: Vec<Series> = vec![constants.collect()];
    for i in 1..factors.len() {
        products.push(vec![products[i - 1][0].mul(&factors[i - 1][0], field)]);
    }
    let invert = |g: &Series| start.checked_div(&g[0], field)?.inverse_mod(&g[0], field);
    let inverses: Vec<Poly<u64>> = factors.iter().map(invert).collect::<Option<_>>()?;
    for k in 1..precision {
        checkpoint();
        // The coefficient of y^k in each product, if the factors had none.
        let mut partial = products[0][k].clone();
        for i in 0..factors.len() {
            let known = (1..k).map(|j| (products[i][k - j].coefficients(), factors[i][j].coefficients()));
            let pairs: Vec<_> = known.chain([(partial.coefficients(), factors[i][0].coefficients())]).collect();
            partial = Poly::new(slices::sum_of_products(field, &pairs), field);
            if let Some(next) = products.get_mut(i + 1) {
                next.push(partial.clone());
            }
        }
        let (error, mut change) = (f.row(k, field).sub(&partial, field), Poly::zero());
        for i in 0..factors.len() {
            let base = &factors[i][0];
            let digit = error.rem(base, field).mul(&inverses[i], field).rem(base, field);
            if i + 1 < factors.len() {
                change = change.mul(base, field).add(&products[i][0].mul(&digit, field), field);
                products[i + 1][k] = products[i + 1][k].add(&change, field);
            }
            factors[i].push(digit);
        }
    }
    let finish = |series: &Series| {
        let width = series[0].len();
        let mut scaled = Bivariate::new(width, vec![0; width * precision]);
        for (k, digit) in series.iter().enumerate() {
            scaled.add_product(digit.coefficients(), leading.mul_x_power(k, field).coefficients(), field);
        }
        scaled.primitive_part(field).shift(field.neg(anchor), field)
    };
    let lifted: Vec<Bivariate> = factors.iter().map(finish).collect();
    // A series that is no polynomial fills all its precision.
    (lifted.iter().map(|g| g.height() - 1).sum::<usize>() < precision).then_some(lifted)
}
