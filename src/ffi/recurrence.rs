//! The recurrence handle, and the handle of its solution.

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::ctx::{produce, tsum_ctx};
use super::expr::tsum_expr;
use super::pointers::{choice, handles, item, owned_string, required, text};
use super::status::tsum_status;
use crate::expr::Expr;
use crate::recurrence::{Recurrence, RecurrenceSolution, SolutionBases, SolutionKind};

/// c_0 a(n) + ... + c_r a(n+r) = rhs with coefficients that are rational in n, and any number of given values.
pub struct tsum_recurrence(Recurrence);

/// The formula for the solution of a recurrence.
pub struct tsum_recurrence_solution(RecurrenceSolution);

/// A space of solutions of a recurrence.
#[repr(C)]
pub enum tsum_space {
    TSUM_SPACE_POLYNOMIAL = 0,
    /// Its basis has the polynomial solutions first.
    TSUM_SPACE_RATIONAL = 1,
    /// Over the algebraic closure; each solution is given by its ratio y(n+1)/y(n).
    TSUM_SPACE_HYPERGEOMETRIC = 2,
}

/// What kind of answer a solution is.
#[repr(C)]
pub enum tsum_solution_form {
    /// A formula without sums.
    TSUM_SOLUTION_CLOSED = 0,
    /// A formula in nested indefinite sums.
    TSUM_SOLUTION_NESTED = 1,
    /// No formula, and provably no linear combination of hypergeometric terms.
    TSUM_SOLUTION_NOT_HYPERGEOMETRIC = 2,
}

fn boxed(recurrence: Recurrence) -> Box<tsum_recurrence> {
    Box::new(tsum_recurrence(recurrence))
}

fn list(items: Vec<Expr>) -> Box<tsum_expr> {
    tsum_expr::boxed(Expr::list(items))
}

/// Reads equations such as "a(n+1) = (n+1)*a(n) + 1, a(0) = 1". The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_recurrence_parse(
    ctx: Option<&tsum_ctx>,
    text: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_recurrence>>>,
) -> tsum_status {
    // SAFETY: the calling rules.
    produce(ctx, out, |context| Recurrence::parse(context, unsafe { self::text(text, "text") }?).map(boxed))
}

/// The recurrence in an equation, or in a list with its given values. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_from_equations(
    ctx: Option<&tsum_ctx>,
    equations: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_recurrence>>>,
) -> tsum_status {
    produce(ctx, out, |context| Recurrence::from_equations(context, &required(equations, "equations")?.0).map(boxed))
}

/// The recurrence in the variable `n` with the coefficients c_0, ..., c_r and the values a(start), a(start+1), ...,
/// of which there may be none. `rhs` may be NULL for 0. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_recurrence_new(
    ctx: Option<&tsum_ctx>,
    coefficients: *const Option<&tsum_expr>,
    coefficient_count: usize,
    rhs: Option<&tsum_expr>,
    n: *const c_char,
    start: i64,
    values: *const Option<&tsum_expr>,
    value_count: usize,
    out: Option<&mut MaybeUninit<Box<tsum_recurrence>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (coefficients, n, values) = unsafe {
            (
                handles(coefficients, coefficient_count, "coefficients")?,
                text(n, "n")?,
                handles(values, value_count, "values")?,
            )
        };
        let [coefficients, values] =
            [coefficients, values].map(|list| list.iter().map(|e| e.0.clone()).collect::<Vec<_>>());
        let rhs = rhs.map_or_else(|| Expr::integer(0), |rhs| rhs.0.clone());
        Recurrence::new(context, &coefficients, &rhs, n, start, &values).map(boxed)
    })
}

/// Frees a recurrence.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_free(recurrence: Option<Box<tsum_recurrence>>) {
    drop(recurrence);
}

/// The order r.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_order(
    ctx: Option<&tsum_ctx>,
    recurrence: Option<&tsum_recurrence>,
    out: Option<&mut MaybeUninit<usize>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(recurrence, "recurrence")?.0.order()))
}

/// The name of the index. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_variable(
    ctx: Option<&tsum_ctx>,
    recurrence: Option<&tsum_recurrence>,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(owned_string(required(recurrence, "recurrence")?.0.variable().into())))
}

/// The coefficient c_index. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_coefficient(
    ctx: Option<&tsum_ctx>,
    recurrence: Option<&tsum_recurrence>,
    index: usize,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| {
        item(required(recurrence, "recurrence")?.0.coefficients(), index).cloned().map(tsum_expr::boxed)
    })
}

/// The right side. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_rhs(
    ctx: Option<&tsum_ctx>,
    recurrence: Option<&tsum_recurrence>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_expr::boxed(required(recurrence, "recurrence")?.0.rhs().clone())))
}

/// The list of the recurrence and its given values, as equations. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_to_equations(
    ctx: Option<&tsum_ctx>,
    recurrence: Option<&tsum_recurrence>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(tsum_expr::boxed(required(recurrence, "recurrence")?.0.to_equations())))
}

/// A basis of a `tsum_space` of solutions for the right side 0, as a list. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_basis(
    ctx: Option<&tsum_ctx>,
    recurrence: Option<&tsum_recurrence>,
    space: c_int,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        use tsum_space::*;
        let places =
            [TSUM_SPACE_POLYNOMIAL, TSUM_SPACE_RATIONAL, TSUM_SPACE_HYPERGEOMETRIC].map(|space| space as usize);
        let place = choice(space, &places.map(|place| (place as c_int, place)), "tsum_space")?;
        let SolutionBases { polynomial, rational, hypergeometric } =
            required(recurrence, "recurrence")?.0.bases(context)?;
        Ok(list(vec![polynomial, rational, hypergeometric].swap_remove(place)))
    })
}

/// The list of `count` values from the index `first` on. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_values(
    ctx: Option<&tsum_ctx>,
    recurrence: Option<&tsum_recurrence>,
    first: i64,
    count: usize,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(recurrence, "recurrence")?.0.values(context, first, count).map(list))
}

/// A formula for the sequence, or a proof that it has no hypergeometric one. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_solve(
    ctx: Option<&tsum_ctx>,
    recurrence: Option<&tsum_recurrence>,
    out: Option<&mut MaybeUninit<Box<tsum_recurrence_solution>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(recurrence, "recurrence")?.0.solve(context).map(tsum_recurrence_solution).map(Box::new)
    })
}

/// Frees a solution.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_solution_free(solution: Option<Box<tsum_recurrence_solution>>) {
    drop(solution);
}

/// Whether there is a formula, and of what kind.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_solution_kind(
    ctx: Option<&tsum_ctx>,
    solution: Option<&tsum_recurrence_solution>,
    out: Option<&mut MaybeUninit<tsum_solution_form>>,
) -> tsum_status {
    produce(ctx, out, |_| {
        Ok(match required(solution, "solution")?.0.kind {
            SolutionKind::Closed => tsum_solution_form::TSUM_SOLUTION_CLOSED,
            SolutionKind::Nested => tsum_solution_form::TSUM_SOLUTION_NESTED,
            SolutionKind::NotHypergeometric => tsum_solution_form::TSUM_SOLUTION_NOT_HYPERGEOMETRIC,
        })
    })
}

/// The index from which the formulas hold.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_solution_valid_from(
    ctx: Option<&tsum_ctx>,
    solution: Option<&tsum_recurrence_solution>,
    out: Option<&mut MaybeUninit<i64>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(solution, "solution")?.0.valid_from))
}

/// The list of the formulas; the value at n is the one at the place n modulo their number. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_solution_formulas(
    ctx: Option<&tsum_ctx>,
    solution: Option<&tsum_recurrence_solution>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(list(required(solution, "solution")?.0.formulas.clone())))
}

/// The list of the values from the beginning of the sequence until the formulas hold. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_recurrence_solution_earlier_values(
    ctx: Option<&tsum_ctx>,
    solution: Option<&tsum_recurrence_solution>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(list(required(solution, "solution")?.0.earlier.clone())))
}
