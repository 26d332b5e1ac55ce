//! The handles for matrices, for the options of linear systems, and for Hensel codes.

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

use super::ctx::{guard, produce, tsum_ctx};
use super::expr::{syntax_from, tsum_expr};
use super::pointers::{array, choice, handles, owned_string, required, text};
use super::ratfun::tsum_ratfun;
use super::status::tsum_status;
use crate::arith::{Integer, Rational};
use crate::context::{Context, Error, Result};
use crate::expr::matrix::{DecimalMark, LinearEquations, LinearSolution, Matrix, ReadOptions};
use crate::expr::{Expr, Variables};
use crate::linalg::{HenselCode, LinearMethod, LinearOptions};

/// A matrix of rationals or rational functions. Rows and columns count from 0. With parameters, each answer is the one
/// for generic values, and holds where its denominators do not vanish.
pub struct tsum_matrix(Matrix);

/// How linear systems are solved. No option changes an answer, and NULL always stands for the defaults.
pub struct tsum_linear_options(LinearOptions);

/// The solutions of a linear system, or the proof that there are none.
pub struct tsum_linear_solution(LinearSolution);

/// The p-adic numbers mantissa * p^exponent + O(p^(exponent + precision)).
pub struct tsum_hensel_code(HenselCode);

fn boxed(matrix: Matrix) -> Box<tsum_matrix> {
    Box::new(tsum_matrix(matrix))
}

fn or_default(options: Option<&tsum_linear_options>) -> LinearOptions {
    options.map(|options| options.0.clone()).unwrap_or_default()
}

fn cells(rows: usize, columns: usize) -> Result<usize> {
    rows.checked_mul(columns).ok_or_else(|| Error::InvalidArgument(format!("no matrix is {rows} by {columns}")))
}

fn exprs(handles: Vec<&tsum_expr>) -> Vec<Expr> {
    handles.into_iter().map(|handle| handle.0.clone()).collect()
}

fn index_list(indices: &[usize]) -> Box<tsum_expr> {
    tsum_expr::boxed(Expr::list(indices.iter().copied().map(Expr::integer)))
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
    source: *const c_char,
    out: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    // SAFETY: the calling rules.
    produce(ctx, out, |context| Matrix::parse(context, unsafe { text(source, "source") }?).map(boxed))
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
pub extern "C" fn tsum_matrix_rows(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    out: Option<&mut MaybeUninit<usize>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(matrix, "matrix")?.0.rows()))
}

/// The number of columns.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_columns(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    out: Option<&mut MaybeUninit<usize>>,
) -> tsum_status {
    produce(ctx, out, |_| Ok(required(matrix, "matrix")?.0.columns()))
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

/// Options with a method: auto, fraction_free, gauss_jordan or cramer; for numbers multimodular, dixon or pirastu; or,
/// except for determinants, the rational interpolations heuristic, recursive, hybrid, vector and sparse. These leave
/// the unknowns of the columns in the black list to elimination, and take `delay` points before their first attempt.
/// The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_linear_options_new(
    ctx: Option<&tsum_ctx>,
    method: *const c_char,
    black_list: *const usize,
    count: usize,
    delay: usize,
    out: Option<&mut MaybeUninit<Box<tsum_linear_options>>>,
) -> tsum_status {
    produce(ctx, out, |_| {
        // SAFETY: the calling rules.
        let (name, black_list) = unsafe { (text(method, "method")?, array(black_list, count, "black_list")?.to_vec()) };
        Ok(Box::new(tsum_linear_options(LinearOptions { method: LinearMethod::from_name(name)?, black_list, delay })))
    })
}

/// Frees options.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_linear_options_free(options: Option<Box<tsum_linear_options>>) {
    drop(options);
}

/// The rank.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_rank(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    options: Option<&tsum_linear_options>,
    out: Option<&mut MaybeUninit<usize>>,
) -> tsum_status {
    produce(ctx, out, |context| required(matrix, "matrix")?.0.rank(context, &or_default(options)))
}

/// The echelon basis of the null space, as rows of coprime polynomials over Z. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_null_space(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    options: Option<&tsum_linear_options>,
    out: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(matrix, "matrix")?.0.null_space(context, &or_default(options)).map(boxed))
}

/// The reduced row echelon form. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_echelon_form(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    options: Option<&tsum_linear_options>,
    out: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    produce(ctx, out, |context| Ok(boxed(required(matrix, "matrix")?.0.echelon_form(context, &or_default(options))?.0)))
}

/// The inverse; `TSUM_ERROR_UNDEFINED` if the matrix is singular. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_inverse(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    options: Option<&tsum_linear_options>,
    out: Option<&mut MaybeUninit<Box<tsum_matrix>>>,
) -> tsum_status {
    produce(ctx, out, |context| required(matrix, "matrix")?.0.inverse(context, &or_default(options)).map(boxed))
}

/// The determinant. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_determinant(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    options: Option<&tsum_linear_options>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        required(matrix, "matrix")?.0.determinant(context, or_default(options).method).map(tsum_ratfun::boxed)
    })
}

/// A minor outside whose zeros the rank holds, with the lists of its rows and columns. The caller frees all three.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_rank_minor(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    options: Option<&tsum_linear_options>,
    rows: Option<&mut MaybeUninit<Box<tsum_expr>>>,
    columns: Option<&mut MaybeUninit<Box<tsum_expr>>>,
    out: Option<&mut MaybeUninit<Box<tsum_ratfun>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        let (rows, columns) = (required(rows, "rows")?, required(columns, "columns")?);
        let minor = required(matrix, "matrix")?.0.rank_minor(context, or_default(options).method)?;
        rows.write(index_list(&minor.rows));
        columns.write(index_list(&minor.columns));
        Ok(tsum_ratfun::boxed(minor.value))
    })
}

/// Solves `matrix * X = sides`, which has a column for each right side. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_matrix_solve(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    sides: Option<&tsum_matrix>,
    options: Option<&tsum_linear_options>,
    out: Option<&mut MaybeUninit<Box<tsum_linear_solution>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        let solution =
            required(matrix, "matrix")?.0.solve(context, &required(sides, "sides")?.0, &or_default(options))?;
        Ok(Box::new(tsum_linear_solution(solution)))
    })
}

/// The null vectors with the known entries; an entry that is not known is NULL. A witness refers to the rows and then
/// to the known entries. The caller frees `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_matrix_complete(
    ctx: Option<&tsum_ctx>,
    matrix: Option<&tsum_matrix>,
    known: *const Option<&tsum_expr>,
    count: usize,
    options: Option<&tsum_linear_options>,
    out: Option<&mut MaybeUninit<Box<tsum_linear_solution>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let known = unsafe { array(known, count, "known") }?;
        let known: Vec<_> = known.iter().map(|entry| entry.map(|entry| entry.0.clone())).collect();
        let solution = required(matrix, "matrix")?.0.complete(context, &known, &or_default(options))?;
        Ok(Box::new(tsum_linear_solution(solution)))
    })
}

/// Frees a solution.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_linear_solution_free(solution: Option<Box<tsum_linear_solution>>) {
    drop(solution);
}

/// The solution that is zero in the free unknowns; NULL if the system is inconsistent. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_linear_solution_particular(
    ctx: Option<&tsum_ctx>,
    solution: Option<&tsum_linear_solution>,
    out: Option<&mut MaybeUninit<Option<Box<tsum_matrix>>>>,
) -> tsum_status {
    produce(ctx, out, |_| match &required(solution, "solution")?.0 {
        LinearSolution::Consistent { particular, .. } => Ok(Some(boxed(particular.clone()))),
        LinearSolution::Inconsistent { .. } => Ok(None),
    })
}

/// The basis of the null space, as rows; NULL if the system is inconsistent. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_linear_solution_null_space(
    ctx: Option<&tsum_ctx>,
    solution: Option<&tsum_linear_solution>,
    out: Option<&mut MaybeUninit<Option<Box<tsum_matrix>>>>,
) -> tsum_status {
    produce(ctx, out, |_| match &required(solution, "solution")?.0 {
        LinearSolution::Consistent { null_space, .. } => Ok(Some(boxed(null_space.clone()))),
        LinearSolution::Inconsistent { .. } => Ok(None),
    })
}

/// A row that annihilates the matrix but not the sides; NULL if the system is consistent. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_linear_solution_witness(
    ctx: Option<&tsum_ctx>,
    solution: Option<&tsum_linear_solution>,
    out: Option<&mut MaybeUninit<Option<Box<tsum_matrix>>>>,
) -> tsum_status {
    produce(ctx, out, |_| match &required(solution, "solution")?.0 {
        LinearSolution::Consistent { .. } => Ok(None),
        LinearSolution::Inconsistent { witness } => Ok(Some(boxed(witness.clone()))),
    })
}

/// The first digits of a rational, for a prime below 2^63. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_hensel_code_new(
    ctx: Option<&tsum_ctx>,
    value: Option<&tsum_expr>,
    prime: u64,
    digits: u64,
    out: Option<&mut MaybeUninit<Box<tsum_hensel_code>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        let value = Variables::default().read(&required(value, "value")?.0)?.as_rational();
        let value = value.ok_or_else(|| Error::InvalidArgument("`value` is not a rational number".into()))?;
        HenselCode::new(context, &value, prime, digits).map(tsum_hensel_code).map(Box::new)
    })
}

/// Frees a Hensel code.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_hensel_code_free(code: Option<Box<tsum_hensel_code>>) {
    drop(code);
}

/// `a operation b`, where the operation is '+', '-', '*' or '/'. It has only the digits that stay known. The caller
/// frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_hensel_code_combine(
    ctx: Option<&tsum_ctx>,
    a: Option<&tsum_hensel_code>,
    operation: c_int,
    b: Option<&tsum_hensel_code>,
    out: Option<&mut MaybeUninit<Box<tsum_hensel_code>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        let operations: [(u8, fn(&HenselCode, &Context, &HenselCode) -> _); 4] =
            [(b'+', HenselCode::add), (b'-', HenselCode::sub), (b'*', HenselCode::mul), (b'/', HenselCode::div)];
        let combine = choice(operation, &operations.map(|(sign, f)| (sign.into(), f)), "sign of arithmetic")?;
        combine(&required(a, "a")?.0, context, &required(b, "b")?.0).map(tsum_hensel_code).map(Box::new)
    })
}

/// The exponent, the number of known digits, and the mantissa, which the caller frees.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_hensel_code_parts(
    ctx: Option<&tsum_ctx>,
    code: Option<&tsum_hensel_code>,
    exponent: Option<&mut MaybeUninit<i64>>,
    precision: Option<&mut MaybeUninit<u64>>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |_| {
        let (exponent, precision) = (required(exponent, "exponent")?, required(precision, "precision")?);
        let code = &required(code, "code")?.0;
        exponent.write(code.exponent());
        precision.write(code.precision());
        Ok(tsum_expr::boxed(Expr::integer(code.mantissa().clone())))
    })
}

/// The one short fraction with this code, or NULL if there is none. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_hensel_code_to_rational(
    ctx: Option<&tsum_ctx>,
    code: Option<&tsum_hensel_code>,
    out: Option<&mut MaybeUninit<Option<Box<tsum_expr>>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        Ok(required(code, "code")?.0.to_rational(context)?.map(|value| tsum_expr::boxed(Expr::rational(&value))))
    })
}
