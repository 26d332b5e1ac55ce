//! Arithmetic and substitution on polynomial handles.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::{names, numbers, prime, tsum_poly};
use crate::context::Result;
use crate::expr::polynomial::{PolynomialMethod, expand, number};
use crate::ffi::ctx::{guard, produce, tsum_ctx};
use crate::ffi::expr::tsum_expr;
use crate::ffi::pointers::{optional_text, required, text};
use crate::ffi::status::tsum_status;

/// The method with this name, or the default for NULL, under the conditions of [`optional_text`].
unsafe fn method_from(name: *const c_char) -> Result<PolynomialMethod> {
    // SAFETY: the caller's promise is passed on.
    unsafe { optional_text(name, "method") }?.map_or(Ok(PolynomialMethod::Auto), PolynomialMethod::from_name)
}

/// `a + b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_add(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_poly>,
    b: Option<&tsum_poly>,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.add(context, &required(b, "b")?.0).map(tsum_poly::boxed))
}

/// `a - b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_poly_sub(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_poly>,
    b: Option<&tsum_poly>,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.sub(context, &required(b, "b")?.0).map(tsum_poly::boxed))
}

/// `a * b`. `method` is "school", "karatsuba", "ntt", "geobucket", "heap", "array", or NULL for the default. The caller
/// frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_mul(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_poly>,
    b: Option<&tsum_poly>,
    method: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let method = unsafe { method_from(method) }?;
        required(a, "a")?.0.mul(context, &required(b, "b")?.0, method).map(tsum_poly::boxed)
    })
}

/// The power; 0^0 is 1. `method` is "squaring", "recurrence", or NULL for the default. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_pow(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    exponent: u64,
    method: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let method = unsafe { method_from(method) }?;
        required(poly, "poly")?.0.pow(context, exponent, method).map(tsum_poly::boxed)
    })
}

/// The series of a power modulo `var^length`. For a negative exponent, the coefficient of `var^0` must be a number
/// other than 0. `method` is as for `tsum_poly_pow`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_pow_truncated(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    exponent: i64,
    var: *const c_char,
    length: usize,
    method: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (var, method) = unsafe { (text(var, "var")?, method_from(method)?) };
        required(poly, "poly")?.0.pow_truncated(context, exponent, var, length, method).map(tsum_poly::boxed)
    })
}

/// The expression multiplied out, with functions and constants as variables. `modulus` is as for a `tsum_poly`, and
/// `method` as for `tsum_poly_mul` or `tsum_poly_pow`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_expr_expand(
    ctx: Option<&tsum_ctx>,
    expr: Option<&tsum_expr>,
    modulus: u64,
    method: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let method = unsafe { method_from(method) }?;
        expand(context, &required(expr, "expr")?.0, prime(modulus), method).map(tsum_expr::boxed)
    })
}

/// Division with a remainder, no term of which is a multiple of the divisor's leading monomial. The order is
/// lexicographic, with `var` first unless it is NULL. `method` is "school", "newton", or NULL for the default. The
/// caller frees both outputs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_div_rem(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    divisor: Option<&tsum_poly>,
    var: *const c_char,
    method: *const c_char,
    quotient: Option<&mut MaybeUninit<Box<tsum_poly>>>,
    remainder: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    guard(ctx, |context| {
        // SAFETY: the calling rules.
        let (method, var) = unsafe { (method_from(method)?, optional_text(var, "var")?) };
        let (quotient, remainder) = (required(quotient, "quotient")?, required(remainder, "remainder")?);
        let (q, r) = required(poly, "poly")?.0.div_rem(context, &required(divisor, "divisor")?.0, var, method)?;
        quotient.write(tsum_poly::boxed(q));
        remainder.write(tsum_poly::boxed(r));
        Ok(())
    })
}

/// Division in `var` by `base^exponent`; the base must have a number as its leading coefficient. `method` is as for
/// `tsum_poly_pow`. The caller frees both outputs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_div_rem_by_power(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    base: Option<&tsum_poly>,
    exponent: u64,
    var: *const c_char,
    method: *const c_char,
    quotient: Option<&mut MaybeUninit<Box<tsum_poly>>>,
    remainder: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    guard(ctx, |context| {
        // SAFETY: the calling rules.
        let (var, method) = unsafe { (text(var, "var")?, method_from(method)?) };
        let (quotient, remainder) = (required(quotient, "quotient")?, required(remainder, "remainder")?);
        let (q, r) =
            required(poly, "poly")?.0.div_rem_by_power(context, &required(base, "base")?.0, exponent, var, method)?;
        quotient.write(tsum_poly::boxed(q));
        remainder.write(tsum_poly::boxed(r));
        Ok(())
    })
}

/// The polynomial with the rational number `values[i]` in place of each `variables[i]`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_evaluate(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    variables: *const *const c_char,
    values: *const Option<&tsum_expr>,
    count: usize,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (variables, values) = unsafe { (names(variables, count)?, numbers(values, count, "values")?) };
        let point: Vec<_> = variables.into_iter().zip(values).collect();
        required(poly, "poly")?.0.evaluate(context, &point).map(tsum_poly::boxed)
    })
}

/// The polynomial at `var + by`, for a rational number `by`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_shift(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    var: *const c_char,
    by: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(poly, "poly")?.0.shift(context, var, &number(&required(by, "by")?.0)?).map(tsum_poly::boxed)
    })
}

/// The derivative in `var`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_derivative(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(poly, "poly")?.0.derivative(context, var).map(tsum_poly::boxed)
    })
}

/// The polynomial with `inner` in place of `var`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_poly_compose(
    ctx: Option<&tsum_ctx>,
    poly: Option<&tsum_poly>,
    var: *const c_char,
    inner: Option<&tsum_poly>,
    out: Option<&mut MaybeUninit<Box<tsum_poly>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(poly, "poly")?.0.compose(context, var, &required(inner, "inner")?.0).map(tsum_poly::boxed)
    })
}
