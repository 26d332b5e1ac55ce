//! The rational function handle.

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::ctx::{produce, tsum_ctx};
use super::expr::{syntax_from, tsum_expr};
use super::pointers::{self, owned_string, required};
use super::status::tsum_status;
use crate::expr::RationalFunction;

/// A rational function over Q in named variables, in lowest terms.
pub struct tsum_ratfun(pub(super) RationalFunction);

impl tsum_ratfun {
    pub(super) fn boxed(function: RationalFunction) -> Box<Self> {
        Box::new(Self(function))
    }
}

/// Reads the plain syntax. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_parse(
    ctx: Option<&tsum_ctx>,
    text: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    // SAFETY: the calling rules.
    produce(ctx, out, |context| {
        RationalFunction::parse(context, unsafe { pointers::text(text, "text") }?).map(tsum_ratfun::boxed)
    })
}

/// The function that an expression in integers, symbols and integer powers denotes. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_from_expr(
    ctx: Option<&tsum_ctx>,
    expr: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        RationalFunction::from_expr(context, &required(expr, "expr")?.0).map(tsum_ratfun::boxed)
    })
}

/// Frees a rational function.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_free(ratfun: Option<Box<tsum_ratfun>>) {
    drop(ratfun);
}

/// The numerator over the denominator, both multiplied out. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_to_expr(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_expr::boxed(required(ratfun, "ratfun")?.0.to_expr())))
}

/// The function as a number times powers of irreducible polynomials. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_to_factored_expr(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(ratfun, "ratfun")?.0.to_factored_expr(context).map(tsum_expr::boxed))
}

/// The function as text in a `tsum_syntax`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_to_string(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    syntax: c_int,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(ratfun, "ratfun")?.0.to_expr().to_text(context, syntax_from(syntax)?).map(owned_string)
    })
}

/// Whether two functions are equal.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_equal(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_ratfun>,
    b: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<bool>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(a, "a")?.0 == required(b, "b")?.0))
}

/// `a + b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_add(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_ratfun>,
    b: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.add(context, &required(b, "b")?.0).map(tsum_ratfun::boxed))
}

/// `a - b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_sub(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_ratfun>,
    b: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.sub(context, &required(b, "b")?.0).map(tsum_ratfun::boxed))
}

/// `a * b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_mul(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_ratfun>,
    b: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.mul(context, &required(b, "b")?.0).map(tsum_ratfun::boxed))
}

/// `a / b`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_div(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_ratfun>,
    b: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(a, "a")?.0.div(context, &required(b, "b")?.0).map(tsum_ratfun::boxed))
}
