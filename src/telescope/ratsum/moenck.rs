//! Moenck's method (1977), the analogue of Hermite's reduction, on true shift classes (Pirastu 1996, section 1.6.1).
//!
//! Over a saturated denominator `G_j ... G_d`, write the numerator as `h (G_d - G_j) + r G_j`. The function is then the
//! difference of `-h / (G_j ... G_(d-1))` plus `(r + h(x+1) - h(x)) / (G_(j+1) ... G_d)`.

use super::Decomposition;
use super::by_classes::check_square_table;
use crate::arith::Integer;
use crate::context::{Result, checkpoint};
use crate::ratfun::{Class, Quotient, saturation};

pub(super) fn decompose(f: &Quotient, class: &Class, x: usize) -> Result<Decomposition<Vec<Quotient>>> {
    check_square_table(class)?;
    let mut denominator = saturation(&f.denominator, x)?;
    let (mut numerator, mut summable) = (f.numerator_over(&denominator), Vec::new());
    let (mut first, last, height) = (class.first.clone(), class.member(class.dispersion()), class.height());
    let last_power = last.pow(height.unsigned_abs());
    while first != last {
        checkpoint();
        let first_power = first.pow(height.unsigned_abs());
        let (h, r) = numerator.bezout(&(&last_power - &first_power), &first_power, x);
        summable.push(Quotient { numerator: -&h, denominator: denominator.filter(|factor, _| *factor != last) });
        numerator = &r + &(&h.shift(x, &Integer::ONE) - &h);
        denominator.push(first.clone(), -height);
        first = first.shift(x, &Integer::ONE);
    }
    Ok(Decomposition { summable, remainder: vec![Quotient { numerator, denominator }] })
}
