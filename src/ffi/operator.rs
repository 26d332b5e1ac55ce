//! The handle of a shift or differential operator.

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::ctx::{guard, produce, tsum_ctx};
use super::expr::{syntax_from, tsum_expr};
use super::pointers::{choice, owned_string, required, text};
use super::status::tsum_status;
use crate::context::{Context, Result};
use crate::expr::Expr;
use crate::operator::Operator;
use crate::ore::Action;

/// c_0 + c_1 D + ... + c_r D^r, where D is the shift or the derivative in one variable, and the coefficients are
/// rational in it and in any parameters. Operators that are combined must share the action and the variable.
pub struct tsum_operator(Operator);

/// What an operator's symbol does to a function.
#[repr(C)]
pub enum tsum_action {
    /// S takes f(x) to f(x+1).
    TSUM_ACTION_SHIFT = 0,
    /// D takes f(x) to f'(x).
    TSUM_ACTION_DERIVATIVE = 1,
}

fn boxed(operator: Operator) -> Box<tsum_operator> {
    Box::new(tsum_operator(operator))
}

fn action_from(action: c_int) -> Result<Action> {
    let meanings = [
        (tsum_action::TSUM_ACTION_SHIFT as c_int, Action::Shift),
        (tsum_action::TSUM_ACTION_DERIVATIVE as c_int, Action::Derivative),
    ];
    choice(action, &meanings, "tsum_action")
}

fn binary(
    ctx: Option<&tsum_ctx>,
    [a, b]: [Option<&tsum_operator>; 2],
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
    work: fn(&Operator, &Context, &Operator) -> Result<Operator>,
) -> tsum_status {
    produce(ctx, out, |context| work(&required(a, "a")?.0, context, &required(b, "b")?.0).map(boxed))
}

/// The operator with the list of coefficients [c0, ..., cr], or a polynomial in S for the shift or in D for the
/// derivative, as in (n+1)*S - 2. A factor with the variable may not stand to the right of S or D. `action` is a
/// `tsum_action`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_operator_from_expr(
    ctx: Option<&tsum_ctx>,
    expr: Option<&tsum_expr>,
    var: *const c_char,
    action: c_int,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let var = unsafe { text(var, "var") }?;
        Operator::from_expr(context, &required(expr, "expr")?.0, var, action_from(action)?).map(boxed)
    })
}

/// As `tsum_operator_from_expr`, from text. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_operator_parse(
    ctx: Option<&tsum_ctx>,
    text: *const c_char,
    var: *const c_char,
    action: c_int,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (text, var) = unsafe { (self::text(text, "text")?, self::text(var, "var")?) };
        Operator::parse(context, text, var, action_from(action)?).map(boxed)
    })
}

/// Frees an operator.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_free(op: Option<Box<tsum_operator>>) {
    drop(op);
}

/// Whether it is in the shift or in the derivative.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_action(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<tsum_action>>,
) -> tsum_status {
    produce(ctx, out, |_| {
        Ok(match required(op, "op")?.0.action() {
            Action::Shift => tsum_action::TSUM_ACTION_SHIFT,
            Action::Derivative => tsum_action::TSUM_ACTION_DERIVATIVE,
        })
    })
}

/// The name of the variable. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_variable(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(owned_string(required(op, "op")?.0.variable().into())))
}

/// The order r, which is -1 for the operator 0.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_order(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<i64>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(op, "op")?.0.order().map_or(-1, |order| order as i64)))
}

/// The list [c0, ..., cr], which is empty for the operator 0. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_coefficients(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(op, "op")?.0.coefficients(context).map(Expr::list).map(tsum_expr::boxed))
}

/// The polynomial in S or D as text in a `tsum_syntax`, with each coefficient on the left. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_to_string(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    syntax: c_int,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> tsum_status {
    produce(ctx, out, |context| required(op, "op")?.0.to_text(context, syntax_from(syntax)?).map(owned_string))
}

/// Whether two operators have the same action, variable and coefficients.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_equal(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_operator>,
    b: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<bool>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(a, "a")?.0 == required(b, "b")?.0))
}

/// a + b. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_add(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_operator>,
    b: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    binary(ctx, [a, b], out, Operator::add)
}

/// a - b. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_sub(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_operator>,
    b: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    binary(ctx, [a, b], out, Operator::sub)
}

/// The product a b, which applies b first. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_mul(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_operator>,
    b: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    binary(ctx, [a, b], out, Operator::mul)
}

/// Writes a = quotient b + remainder, where the remainder is of lower order than b. The caller frees both outputs.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_div_rem(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_operator>,
    b: Option<&tsum_operator>,
    quotient: Option<&mut MaybeUninit<Box<tsum_operator>>>,
    remainder: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    guard(ctx, |context| {
        let (quotient, remainder) = (required(quotient, "quotient")?, required(remainder, "remainder")?);
        let (q, r) = required(a, "a")?.0.div_rem(context, &required(b, "b")?.0)?;
        quotient.write(boxed(q));
        remainder.write(boxed(r));
        Ok(())
    })
}

/// The primitive greatest common right divisor, whose solutions are the common ones. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_gcrd(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_operator>,
    b: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    binary(ctx, [a, b], out, Operator::gcrd)
}

/// The primitive least common left multiple, whose solutions are the sums of solutions. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_lclm(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_operator>,
    b: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    binary(ctx, [a, b], out, Operator::lclm)
}

/// The primitive operator of least order for the products of solutions. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_symmetric_product(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_operator>,
    b: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    binary(ctx, [a, b], out, Operator::symmetric_product)
}

/// The left multiple by a function whose coefficients are coprime polynomials, with a positive leading term. The caller
/// frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_primitive(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(op, "op")?.0.primitive(context).map(boxed))
}

/// The sum of (-D)^i c_i for the derivative, and of S^(r-i) c_i for the shift. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_adjoint(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(op, "op")?.0.adjoint(context).map(boxed))
}

/// The operator for the partial sums of the solutions, or for their antiderivatives. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_partial_sum(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(op, "op")?.0.partial_sum(context).map(boxed))
}

/// For a differential operator, the recurrence in `var` of the coefficients of its Laurent series solutions. The caller
/// frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_operator_to_recurrence(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    // SAFETY: the calling rules.
    produce(ctx, out, |context| required(op, "op")?.0.to_recurrence(context, unsafe { text(var, "var") }?).map(boxed))
}

/// For a shift operator that annihilates a sequence at all integers, the differential operator in `var` of its
/// generating function. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_operator_to_differential(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    var: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_operator>>>,
) -> tsum_status {
    // SAFETY: the calling rules.
    produce(ctx, out, |context| required(op, "op")?.0.to_differential(context, unsafe { text(var, "var") }?).map(boxed))
}

/// The operator applied to a function. A rational function gives one in lowest terms, and the shifts of any other are
/// written out. The derivative also takes hyperexponential functions, and holonomic ones whose own equation shows that
/// the result is a multiple of them. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operator_apply(
    ctx: Option<&tsum_ctx>,
    op: Option<&tsum_operator>,
    function: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(op, "op")?.0.apply(context, &required(function, "function")?.0).map(tsum_expr::boxed)
    })
}
