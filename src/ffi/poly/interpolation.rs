//! Polynomial handles that fit values or a series.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::{numbers, prime, tsum_poly};
use crate::context::Result;
use crate::expr::polynomial::Polynomial;
use crate::ffi::ctx::{guard, produce, tsum_ctx};
use crate::ffi::expr::tsum_expr;
use crate::ffi::pointers::{required, text};
use crate::ffi::status::tsum_status;

/// Writes a fraction, or NULL twice if there is none. The pointers are checked first.
fn deliver_fraction(
    numerator: Option<&mut MaybeUninit<Option<Box<tsum_poly>>>>,
    denominator: Option<&mut MaybeUninit<Option<Box<tsum_poly>>>>,
    work: impl FnOnce() -> Result<Option<(Polynomial, Polynomial)>>,
) -> Result<()> {
    let (numerator, denominator) = (required(numerator, "numerator")?, required(denominator, "denominator")?);
    let (top, bottom) = work()?.unzip();
    numerator.write(top.map(tsum_poly::boxed));
    denominator.write(bottom.map(tsum_poly::boxed));
    Ok(())
}

/// The polynomial in `var` of least degree with these rational values at these distinct rational points. The caller
/// frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_interpolate(
    ctx: Option<&tsum_ctx>,
    var: *const c_char,
    points: *const Option<&tsum_expr>,
    values: *const Option<&tsum_expr>,
    count: usize,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (var, points, values) =
            unsafe { (text(var, "var")?, numbers(points, count, "points")?, numbers(values, count, "values")?) };
        Polynomial::interpolate(context, var, &points, &values, prime(modulus)).map(tsum_poly::boxed)
    })
}

/// The fraction in lowest terms with these values at these distinct points, with a numerator of at most
/// `numerator_degree` and a monic denominator of a degree below `count - numerator_degree`. Both outputs are NULL if
/// there is none; the caller frees them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_cauchy_interpolate(
    ctx: Option<&tsum_ctx>,
    var: *const c_char,
    points: *const Option<&tsum_expr>,
    values: *const Option<&tsum_expr>,
    count: usize,
    numerator_degree: usize,
    modulus: u64,
    numerator: Option<&mut MaybeUninit<Option<Box<tsum_poly>>>>,
    denominator: Option<&mut MaybeUninit<Option<Box<tsum_poly>>>>,
) -> tsum_status {
    guard(ctx, |context| {
        // SAFETY: the calling rules.
        let (var, points, values) =
            unsafe { (text(var, "var")?, numbers(points, count, "points")?, numbers(values, count, "values")?) };
        deliver_fraction(numerator, denominator, || {
            Polynomial::cauchy_interpolate(context, var, &points, &values, numerator_degree, prime(modulus))
        })
    })
}

/// The fraction in lowest terms, of at most these degrees, that agrees with a polynomial in one variable up to the sum
/// of the degrees. The denominator is 1 at 0. Both outputs are NULL if there is none; the caller frees them.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_pade(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    numerator_degree: usize,
    denominator_degree: usize,
    numerator: Option<&mut MaybeUninit<Option<Box<tsum_poly>>>>,
    denominator: Option<&mut MaybeUninit<Option<Box<tsum_poly>>>>,
) -> tsum_status {
    guard(ctx, |context| {
        deliver_fraction(numerator, denominator, || {
            required(poly, "poly")?.0.pade(context, numerator_degree, denominator_degree)
        })
    })
}
