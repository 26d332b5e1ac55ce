//! The series handle.

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::ctx::{produce, tsum_ctx};
use super::expr::{syntax_from, tsum_expr};
use super::pointers::{self, handles, owned_string, prime, required};
use super::status::tsum_status;
use crate::context::Error;
use crate::expr::{Expr, Function};
use crate::generating::Series;

/// A formal Laurent series that is known up to an error term O(x^precision), over Q with parameters or over a prime
/// field. A `modulus` is a prime below 2^63, or 0 for Q. The operands of an operation must share it and their variable.
/// An operation that needs a term beyond the precision fails with `TSUM_ERROR_UNKNOWN`.
pub struct tsum_series(pub(super) Series);

impl tsum_series {
    pub(super) fn boxed(series: Series) -> Box<Self> {
        Box::new(Self(series))
    }
}

/// As `tsum_series_from_expr`, from text. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_series_parse(
    ctx: Option<&tsum_ctx>,
    text: *const c_char,
    var: *const c_char,
    precision: i64,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (text, var) = unsafe { (pointers::text(text, "text")?, pointers::text(var, "var")?) };
        Series::parse(context, text, var, precision, prime(modulus)).map(tsum_series::boxed)
    })
}

/// Expands an expression at var = 0, up to the error term var^precision. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_series_from_expr(
    ctx: Option<&tsum_ctx>,
    expr: Option<&tsum_expr>,
    var: *const c_char,
    precision: i64,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { pointers::text(var, "var") }?;
        Series::from_expr(context, &required(expr, "expr")?.0, var, precision, prime(modulus)).map(tsum_series::boxed)
    })
}

/// The series with these coefficients from var^start on; its error term follows the last of them. The caller frees
/// `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_series_from_coefficients(
    ctx: Option<&tsum_ctx>,
    var: *const c_char,
    coefficients: *const Option<&tsum_expr>,
    count: usize,
    start: i64,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (var, coefficients) =
            unsafe { (pointers::text(var, "var")?, handles(coefficients, count, "coefficients")?) };
        let coefficients: Vec<Expr> = coefficients.iter().map(|c| c.0.clone()).collect();
        Series::from_coefficients(context, var, &coefficients, start, prime(modulus)).map(tsum_series::boxed)
    })
}

/// The series unknown(var) that solves an equation and has the constant term `start`, which must be a simple root at
/// var = 0. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_series_from_equation(
    ctx: Option<&tsum_ctx>,
    equation: Option<&tsum_expr>,
    var: *const c_char,
    unknown: *const c_char,
    start: Option<&tsum_expr>,
    precision: i64,
    modulus: u64,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let symbols = unsafe { [pointers::text(var, "var")?, pointers::text(unknown, "unknown")?] };
        let (equation, start) = (&required(equation, "equation")?.0, &required(start, "start")?.0);
        let root = Series::roots(context, equation, symbols, Some(start), precision, prime(modulus))?.pop();
        root.map(tsum_series::boxed).ok_or_else(|| Error::Internal("a simple root is missing".into()))
    })
}

/// Frees a series.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_free(series: Option<Box<tsum_series>>) {
    drop(series);
}

/// The known terms and the error term as text, in a `tsum_syntax`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_to_string(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    syntax: c_int,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.to_text(context, syntax_from(syntax)?).map(owned_string))
}

/// The sum of the known terms. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_to_expr(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.to_expr(context).map(tsum_expr::boxed))
}

/// The name of the variable. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_variable(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(owned_string(required(series, "series")?.0.variable().into())))
}

/// The prime, or 0 over Q.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_modulus(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<u64>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(series, "series")?.0.modulus().unwrap_or(0)))
}

/// The power of the error term.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_precision(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<i64>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(series, "series")?.0.precision()))
}

/// The power of the first term that is not 0, or the precision if none is known.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_order(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<i64>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.order(context))
}

/// The coefficient of a power below the precision. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_coefficient(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    power: i64,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.coefficient(context, power).map(tsum_expr::boxed))
}

/// The coefficient of the power -1. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_residue(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.residue(context).map(tsum_expr::boxed))
}

/// The series with an error term no smaller than this power. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_truncate(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    precision: i64,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.truncate(context, precision).map(tsum_series::boxed))
}

/// The product with a power of the variable. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_shift(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    power: i64,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.shift(context, power).map(tsum_series::boxed))
}

/// The product with an expression that is free of the variable. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_scale(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    factor: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(series, "series")?.0.scale(context, &required(factor, "factor")?.0).map(tsum_series::boxed)
    })
}

/// `a + b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_add(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_series>,
    b: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.add(context, &required(b, "b")?.0).map(tsum_series::boxed))
}

/// `a - b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_sub(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_series>,
    b: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.sub(context, &required(b, "b")?.0).map(tsum_series::boxed))
}

/// `a * b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_mul(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_series>,
    b: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.mul(context, &required(b, "b")?.0).map(tsum_series::boxed))
}

/// `a / b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_div(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_series>,
    b: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.div(context, &required(b, "b")?.0).map(tsum_series::boxed))
}

/// The power with an integer, fractional or symbolic exponent, whose product with the order is an integer. The caller
/// frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_pow(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    exponent: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(series, "series")?.0.pow(context, &required(exponent, "exponent")?.0).map(tsum_series::boxed)
    })
}

/// A function at the series, by its name: "exp", "log", "sqrt", "gamma", "factorial", or a circular or hyperbolic
/// function or its inverse. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_series_apply(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    name: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let name = unsafe { pointers::text(name, "name") }?;
        let function = Function::from_name(name)
            .ok_or_else(|| Error::InvalidArgument(format!("no function is called `{name}`")))?;
        required(series, "series")?.0.apply(context, function).map(tsum_series::boxed)
    })
}

/// The reciprocal. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_inverse(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.inverse(context).map(tsum_series::boxed))
}

/// The derivative. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_derivative(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.derivative(context).map(tsum_series::boxed))
}

/// The antiderivative without a constant term; undefined unless the residue is 0. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_integral(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.integral(context).map(tsum_series::boxed))
}

/// The compositional inverse of a series of order 1. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_revert(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(series, "series")?.0.revert(context).map(tsum_series::boxed))
}

/// The series at an inner one of positive order. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_compose(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    inner: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(series, "series")?.0.compose(context, &required(inner, "inner")?.0).map(tsum_series::boxed)
    })
}

/// Lagrange inversion: the coefficients of the series in the powers of a base of order 1. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_series_in_powers_of(
    ctx: Option<&tsum_ctx>,
    series: Option<&tsum_series>,
    base: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(series, "series")?.0.in_powers_of(context, &required(base, "base")?.0).map(tsum_series::boxed)
    })
}
