//! The matrix handle.

mod algebra;
mod hensel_code;

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::ctx::{guard, produce, tsum_ctx};
use super::expr::{syntax_from, tsum_expr};
use super::pointers::{self, array, choice, handles, owned_string, required, text};
use super::ratfun::tsum_ratfun;
use super::status::tsum_status;
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::expr::Expr;
use crate::expr::matrix::{DecimalMark, LinearEquations, Matrix, ReadOptions};

/// A matrix of rationals or rational functions. Rows and columns count from 0. With parameters, each answer is the one
/// for generic values, and holds where its denominators do not vanish.
pub struct tsum_matrix(Matrix);

fn boxed(matrix: Matrix) -> Box<tsum_matrix> {
    Box::new(tsum_matrix(matrix))
}

fn cells(rows: usize, columns: usize) -> Result<usize> {
    rows.checked_mul(columns).ok_or_else(|| Error::InvalidArgument(format!("no matrix is {rows} by {columns}")))
}

fn exprs(handles: Vec<&tsum_expr>) -> Vec<Expr> {
    handles.into_iter().map(|handle| handle.0.clone()).collect()
}

/// The matrix of `rows * columns` integers, row after row. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_matrix_from_int64(
    ctx: Option<&tsum_ctx>,
    rows: usize,
    columns: usize,
    entries: *const i64,
    out: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let entries = unsafe { array(entries, cells(rows, columns)?, "entries") }?;
        let entries: Vec<Rational> = entries.iter().map(|&x| Integer::from(x).into()).collect();
        Matrix::from_rationals(context, rows, columns, &entries).map(boxed)
    })
}

/// The matrix of `rows * columns` rational functions, row after row. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_matrix_from_exprs(
    ctx: Option<&tsum_ctx>,
    rows: usize,
    columns: usize,
    entries: *const Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let entries = exprs(unsafe { handles(entries, cells(rows, columns)?, "entries") }?);
        Matrix::from_exprs(context, rows, columns, &entries).map(boxed)
    })
}

/// The matrix that a list of rows denotes; a list of entries is one column. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_from_expr(
    ctx: Option<&tsum_ctx>,
    list: Option<&tsum_expr>,
    out: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    produce(ctx, out, |context| Matrix::from_expr(context, &required(list, "list")?.0).map(boxed))
}

/// Reads a matrix from text, as `tsum_matrix_read` does without options. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_matrix_parse(
    ctx: Option<&tsum_ctx>,
    text: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    // SAFETY: the calling rules.
    produce(ctx, out, |context| Matrix::parse(context, unsafe { pointers::text(text, "text") }?).map(boxed))
}

/// Reads the contents of a file: CSV, TSV, Matrix Market, JSON, or a nested list of Mathematica, Maple or Maxima.
/// `header` is 1 if a table's first row names its columns, 0 if not, and -1 to decide from the file. `decimal_mark` is
/// '.', ',' or 0 to decide from the file. What stays ambiguous is an error. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_matrix_read(
    ctx: Option<&tsum_ctx>,
    bytes: *const u8,
    count: usize,
    header: c_int,
    decimal_mark: c_int,
    out: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        let header = choice(header, &[(-1, None), (0, Some(false)), (1, Some(true))], "choice of header")?;
        let marks = [(0, None), (b'.'.into(), Some(DecimalMark::Point)), (b','.into(), Some(DecimalMark::Comma))];
        let options = ReadOptions { header, decimal: choice(decimal_mark, &marks, "decimal mark")? };
        // SAFETY: the calling rules.
        Matrix::read(context, unsafe { array(bytes, count, "bytes") }?, &options).map(boxed)
    })
}

/// The matrix and the right side of linear equations. Without unknowns, every symbol is one, in alphabetical order.
/// The caller frees `*matrix` and `*side`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_matrix_from_equations(
    ctx: Option<&tsum_ctx>,
    equations: *const Option<&tsum_expr>,
    equation_count: usize,
    unknowns: *const *const c_char,
    unknown_count: usize,
    matrix: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
    side: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    guard(ctx, |context| {
        let (matrix, side) = (required(matrix, "matrix")?, required(side, "side")?);
        // SAFETY: the calling rules.
        let (equations, names) = unsafe {
            let names = array(unknowns, unknown_count, "unknowns")?.iter().map(|&name| text(name, "an unknown"));
            (handles(equations, equation_count, "equations")?, names.collect::<Result<Vec<_>>>()?)
        };
        let system = LinearEquations::new(context, &exprs(equations), &names)?;
        matrix.write(boxed(system.matrix));
        side.write(boxed(system.side));
        Ok(())
    })
}

/// Frees a matrix.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_free(matrix: Option<Box<tsum_matrix>>) {
    drop(matrix);
}

/// The number of rows.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_row_count(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    out: Option<&mut MaybeUninit<usize>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(matrix, "matrix")?.0.row_count()))
}

/// The number of columns.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_column_count(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    out: Option<&mut MaybeUninit<usize>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(matrix, "matrix")?.0.column_count()))
}

/// One entry. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_entry(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    row: usize,
    column: usize,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(matrix, "matrix")?.0.entry(context, row, column).map(tsum_ratfun::boxed))
}

/// The list of the rows. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_to_expr(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(matrix, "matrix")?.0.to_expr(context).map(tsum_expr::boxed))
}

/// The list of the rows as text in a `tsum_syntax`. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_to_string(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    syntax: c_int,
    out: Option<&mut MaybeUninit<*mut c_char>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(matrix, "matrix")?.0.to_expr(context)?.to_text(context, syntax_from(syntax)?).map(owned_string)
    })
}
