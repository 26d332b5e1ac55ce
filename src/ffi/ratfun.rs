//! The rational function handle.

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::ctx::{produce, tsum_ctx};
use super::expr::{integer, syntax_from, tsum_expr};
use super::pointers::{handles, optional_text, owned_string, required, text};
use super::status::tsum_status;
use crate::expr::rational_function::{Fraction, ShiftClass, ShiftMethod};
use crate::expr::{Expr, RationalFunction};

/// A rational function over Q in named variables, in lowest terms.
pub struct tsum_ratfun(pub(super) RationalFunction);

impl tsum_ratfun {
    pub(super) fn boxed(function: RationalFunction) -> Box<Self> {
        Box::new(Self(function))
    }
}

/// Reads text as `tsum_expr_parse` does. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_parse(
    ctx: Option<&tsum_ctx>,
    text: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        RationalFunction::parse(context, unsafe { self::text(text, "text") }?).map(tsum_ratfun::boxed)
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

/// The quotient of two polynomials in `var`, given by their coefficients from the constant one up. These may be
/// rational functions of other symbols. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_from_coefficients(
    ctx: Option<&tsum_ctx>,
    var: *const c_char,
    numerator: *const Option<&tsum_expr>,
    numerator_count: usize,
    denominator: *const Option<&tsum_expr>,
    denominator_count: usize,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        // SAFETY: the calling rules.
        let lists = unsafe {
            [handles(numerator, numerator_count, "numerator")?, handles(denominator, denominator_count, "denominator")?]
        };
        let [top, bottom] = lists.map(|list| list.iter().map(|c| c.0.clone()).collect::<Vec<_>>());
        RationalFunction::from_coefficients(context, var, &top, &bottom).map(tsum_ratfun::boxed)
    })
}

/// The list of the symbols that occur, in alphabetical order. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_variables(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_expr::boxed(Expr::list(required(ratfun, "ratfun")?.0.variables().to_vec()))))
}

/// The numerator, a polynomial over Z. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_numerator(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_ratfun::boxed(required(ratfun, "ratfun")?.0.numerator())))
}

/// The denominator, a polynomial over Z with a positive leading coefficient. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_denominator(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_ratfun::boxed(required(ratfun, "ratfun")?.0.denominator())))
}

/// The numerator's degree in `var` less the denominator's; undefined for zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_degree(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<i64>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.degree(context, var)
    })
}

/// The coefficient of `var^power`, if the denominator is free of `var`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_coefficient(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    power: u32,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.coefficient(context, var, power).map(tsum_ratfun::boxed)
    })
}

/// The power; 0^0 is 1. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ratfun_pow(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    exponent: i64,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(ratfun, "ratfun")?.0.pow(context, exponent).map(tsum_ratfun::boxed))
}

/// The function at `var + by`, for an integer `by`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_shift(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    by: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.shift(context, var, integer(by, "by")?).map(tsum_ratfun::boxed)
    })
}

/// The function with `inner` in place of `var`; undefined at a pole. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_compose(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    inner: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.compose(context, var, &required(inner, "inner")?.0).map(tsum_ratfun::boxed)
    })
}

/// The derivative in `var`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_derivative(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.derivative(context, var).map(tsum_ratfun::boxed)
    })
}

/// The partial fractions in `var` as a list: the polynomial part, and then a list [numerator, factor, power] for each
/// fraction. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_partial_fractions(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        let found = required(ratfun, "ratfun")?.0.partial_fractions(context, var)?;
        let triple = |Fraction { numerator, factor, power }| Expr::list([numerator, factor, Expr::integer(power)]);
        Ok(tsum_expr::boxed(Expr::list([found.polynomial].into_iter().chain(found.fractions.into_iter().map(triple)))))
    })
}

/// The function as a polynomial plus sums over the roots of the denominator, which is not factored. The caller frees
/// `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_full_partial_fractions(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.full_partial_fractions(context, var).map(tsum_expr::boxed)
    })
}

/// A list with an item [g, [[i, e], ...]] for each shift class, where g(var + i) has the exponent e and i ascends from
/// 0. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_shift_classes(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        let pair = |(i, e)| Expr::list([Expr::integer(i), Expr::integer(e)]);
        let item = |ShiftClass { factor, spectrum }| Expr::list([factor, Expr::list(spectrum.into_iter().map(pair))]);
        let classes = required(ratfun, "ratfun")?.0.shift_classes(context, var)?;
        Ok(tsum_expr::boxed(Expr::list(classes.into_iter().map(item))))
    })
}

/// The dispersion of a polynomial in `var`, an integer of any size. `method` is "factoring", "resultant", or NULL for
/// the default. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_dispersion(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    method: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        // SAFETY: the calling rules.
        let method = ShiftMethod::from_name(unsafe { optional_text(method, "method") }?.unwrap_or("auto"))?;
        required(ratfun, "ratfun")?.0.dispersion(context, var, method).map(Expr::integer).map(tsum_expr::boxed)
    })
}

/// A polynomial in `var` with each shift class filled to a rectangle, factored. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_shift_saturation(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.shift_saturation(context, var).map(tsum_expr::boxed)
    })
}

/// A polynomial in `var` with each factor moved to the last position of its shift class, factored. The caller frees
/// `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_shift_plus(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.shift_plus(context, var).map(tsum_expr::boxed)
    })
}

/// The greatest divisor of a polynomial in `var` that is made of factors of the polynomial `of`, factored. The caller
/// frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_factor_part(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    of: Option<&tsum_ratfun>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.factor_part(context, var, &required(of, "of")?.0).map(tsum_expr::boxed)
    })
}

/// The greatest factorial factorisation [p_1, ..., p_k] of a polynomial in `var`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_greatest_factorial_factors(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        required(ratfun, "ratfun")?.0.greatest_factorial_factors(context, var).map(Expr::list).map(tsum_expr::boxed)
    })
}

/// The Gosper-Petkovsek form unit * a(x)/b(x) * c(x+1)/c(x), as the list [unit, a, b, c]. `method` is as for
/// `tsum_ratfun_dispersion`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ratfun_gosper_form(
    ctx: Option<&tsum_ctx>,
    ratfun: Option<&tsum_ratfun>,
    var: *const c_char,
    method: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        // SAFETY: the calling rules.
        let method = ShiftMethod::from_name(unsafe { optional_text(method, "method") }?.unwrap_or("auto"))?;
        let form = required(ratfun, "ratfun")?.0.gosper_form(context, var, method)?;
        Ok(tsum_expr::boxed(Expr::list([form.unit, form.a, form.b, form.c])))
    })
}
