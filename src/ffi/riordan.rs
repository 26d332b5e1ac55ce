//! The handle of a Riordan array.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::ctx::{produce, tsum_ctx};
use super::expr::tsum_expr;
use super::pointers::{prime, required, text};
use super::series::tsum_series;
use super::status::tsum_status;
use crate::expr::Expr;
use crate::generating::Riordan;

/// The lower triangle whose entry d(n,k) is the coefficient of x^n in g f^k, where f has no constant term. Only one in
/// which g has the order 0 and f the order 1 has an inverse and A- and Z-sequences.
pub struct tsum_riordan(Riordan);

impl tsum_riordan {
    fn boxed(array: Riordan) -> Box<Self> {
        Box::new(Self(array))
    }
}

/// The array of two series. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_new(
    ctx: Option<&tsum_ctx>,
    g: Option<&tsum_series>,
    f: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_riordan>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        Riordan::new(context, &required(g, "g")?.0, &required(f, "f")?.0).map(tsum_riordan::boxed)
    })
}

/// The array with d(0,0) = corner, in which d(n+1,k+1) is the sum of a_j d(n,k+j), and d(n+1,0) the sum of z_j d(n,j).
/// The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_from_sequences(
    ctx: Option<&tsum_ctx>,
    corner: Option<&tsum_expr>,
    a: Option<&tsum_series>,
    z: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_riordan>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        Riordan::from_sequences(context, &required(corner, "corner")?.0, &required(a, "a")?.0, &required(z, "z")?.0)
            .map(tsum_riordan::boxed)
    })
}

/// The invertible array that begins with a list of rows, or NULL if there is none. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_riordan_from_rows(
    ctx: Option<&tsum_ctx>,
    rows: Option<&tsum_expr>,
    var: *const c_char,
    modulus: u64,
    out: Option<&mut MaybeUninit<Option<Box<tsum_riordan>>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        let found = Riordan::from_rows(context, &required(rows, "rows")?.0, var, prime(modulus))?;
        Ok(found.ok().map(tsum_riordan::boxed))
    })
}

/// Frees an array.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_free(array: Option<Box<tsum_riordan>>) {
    drop(array);
}

/// The series of the column 0. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_g(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_series::boxed(required(array, "array")?.0.g().clone())))
}

/// The quotient of a column by the one before. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_f(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_series::boxed(required(array, "array")?.0.f().clone())))
}

/// The number of rows that the precision of the two series determines.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_row_count(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    out: Option<&mut MaybeUninit<usize>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(array, "array")?.0.row_count()))
}

/// The entry whose row and column are both below the row count. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_entry(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    row: usize,
    column: usize,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(array, "array")?.0.entry(context, row, column).map(tsum_expr::boxed))
}

/// The list of the first rows, each up to the diagonal. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_rows(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    count: usize,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        let rows = required(array, "array")?.0.rows(context, count)?;
        Ok(tsum_expr::boxed(Expr::list(rows.into_iter().map(Expr::list))))
    })
}

/// The product of the matrices. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_mul(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_riordan>,
    b: Option<&tsum_riordan>,
    out: Option<&mut MaybeUninit<Box<tsum_riordan>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.mul(context, &required(b, "b")?.0).map(tsum_riordan::boxed))
}

/// The inverse matrix. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_inverse(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    out: Option<&mut MaybeUninit<Box<tsum_riordan>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(array, "array")?.0.inverse(context).map(tsum_riordan::boxed))
}

/// The product with the column of the coefficients of a power series. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_apply(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    series: Option<&tsum_series>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(array, "array")?.0.apply(context, &required(series, "series")?.0).map(tsum_series::boxed)
    })
}

/// The series whose coefficient n is the sum of d(n,k) weight^k. `weight` may be NULL for 1. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_row_sums(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    weight: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        let weight = weight.map_or_else(|| Expr::integer(1), |weight| weight.0.clone());
        required(array, "array")?.0.row_sums(context, &weight).map(tsum_series::boxed)
    })
}

/// The series of the A-sequence. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_a_sequence(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(array, "array")?.0.a_sequence(context).map(tsum_series::boxed))
}

/// The series of the Z-sequence. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_riordan_z_sequence(
    ctx: Option<&tsum_ctx>,
    array: Option<&tsum_riordan>,
    out: Option<&mut MaybeUninit<Box<tsum_series>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(array, "array")?.0.z_sequence(context).map(tsum_series::boxed))
}
