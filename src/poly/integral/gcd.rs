//! The modular gcd in `Z[x]` (Brown, On Euclid's algorithm and the computation of polynomial greatest common
//! divisors, 1971).

use super::{Integers, Remainders};
use crate::arith::{Integer, prime};
use crate::context::checkpoint;
use crate::poly::Poly;

type Cofactors = (Poly<Integer>, Poly<Integer>, Poly<Integer>);

impl Poly<Integer> {
    /// The gcd with its content and a positive leading coefficient, and the two quotients by it; all 0 if both are.
    pub(crate) fn gcd_cofactors(&self, other: &Self) -> Cofactors {
        let ((a_content, a), (b_content, b)) = (self.clone().split_content(), other.clone().split_content());
        let content = a_content.gcd(&b_content);
        let (gcd, a, b) = match (a.is_zero(), b.is_zero()) {
            (true, true) => return (Self::zero(), a, b),
            (true, false) => (b, a, Self::one(&Integers)),
            (false, true) => (a, Self::one(&Integers), b),
            (false, false) => primitive_gcd(a, b),
        };
        let scaled = |f: Self, factor: Integer| if factor.is_one() { f } else { f.scale(&factor, &Integers) };
        let (a, b) = (scaled(a, a_content / &content), scaled(b, b_content / &content));
        (scaled(gcd, content), a, b)
    }
}

/// A common divisor with the degree of a modular gcd is the gcd, so trial division proves the result.
fn primitive_gcd(a: Poly<Integer>, b: Poly<Integer>) -> Cofactors {
    let (mut length, mut leading, mut gcd) = (a.len().min(b.len()) + 1, None, Remainders::new());
    for field in (0..).map(prime).take_while(|_| !a.is_constant() && !b.is_constant()) {
        checkpoint();
        let (a_image, b_image) = (a.reduce(&field), b.reduce(&field));
        if a_image.len() < a.len() || b_image.len() < b.len() {
            continue;
        }
        let image = a_image.gcd(&b_image, &field);
        if image.is_constant() {
            break;
        }
        if image.len() < length {
            (length, gcd) = (image.len(), Remainders::new());
            if let Some(quotient) = (length == b.len()).then(|| a.checked_div(&b, &Integers)).flatten() {
                return (b, quotient, Poly::one(&Integers));
            }
            if let Some(quotient) = (length == a.len()).then(|| b.checked_div(&a, &Integers)).flatten() {
                return (a, Poly::one(&Integers), quotient);
            }
        } else if image.len() > length {
            continue;
        }
        let leading = leading.get_or_insert_with(|| a.coefficients()[a.degree()].gcd(&b.coefficients()[b.degree()]));
        gcd.push(&field, image.scale(&field.reduce(leading), &field).coefficients());
        if gcd.look_settled() {
            let candidate = Poly::new(gcd.values.clone(), &Integers).split_content().1;
            let divide = |f: &Poly<Integer>| f.checked_div(&candidate, &Integers);
            if let Some((a, b)) = divide(&a).and_then(|a| Some((a, divide(&b)?))).filter(|_| candidate.len() == length)
            {
                return (candidate, a, b);
            }
        }
    }
    (Poly::one(&Integers), a, b)
}
