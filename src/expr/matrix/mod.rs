//! Matrices of rationals, or of rational functions with named variables.

mod algebra;
mod entries;
mod equations;
mod read;

use std::borrow::Cow;
use std::fmt;

pub use algebra::{LinearSolution, MinorBounds, RankMinor};
pub use equations::LinearEquations;
pub(crate) use read::read_argument;
pub use read::{DecimalMark, ReadOptions};

use super::{Expr, RationalFunction, Variables};
use crate::arith::{Integer, Rational};
use crate::context::{Context, Error, Limit, Result, check_limit, checkpoint};
use crate::linalg::{Entry, Scaled};
use crate::poly::MPoly;
use crate::ratfun::RatFun;

/// A matrix over Q or Q(x1, ..., xm). Rows and columns count from 0, and either number may be 0.
///
/// ```
/// use telesum::{Context, LinearOptions, Matrix};
///
/// let context = Context::new();
/// let matrix = Matrix::parse(&context, "[[n, 1, 0], [0, n, 1/2]]")?;
/// let basis = matrix.null_space(&context, &LinearOptions::default())?;
/// assert_eq!(basis.to_string(), "[[1, -n, 2*n^2]]");
/// # Ok::<(), telesum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matrix {
    /// In alphabetical order; not all need occur.
    variables: Variables,
    entries: Entries,
}

#[derive(Clone, Debug)]
enum Entries {
    Numbers(Scaled<Integer>),
    /// At least one is not constant.
    Functions(Scaled<MPoly>),
}

impl From<Scaled<Integer>> for Entries {
    fn from(numbers: Scaled<Integer>) -> Self {
        Self::Numbers(numbers)
    }
}

impl From<Scaled<MPoly>> for Entries {
    fn from(functions: Scaled<MPoly>) -> Self {
        if functions.numerators.width() == 0 && functions.denominators.iter().all(MPoly::is_constant) {
            return Self::Numbers(functions.map(|constant| constant.leading_coefficient().clone()));
        }
        Self::Functions(functions)
    }
}

/// Evaluates the body with the entries, of whichever kind they are.
macro_rules! with_entries {
    ($matrix:expr, $entries:ident => $body:expr) => {
        match &$matrix.entries {
            Entries::Numbers($entries) => $body,
            Entries::Functions($entries) => $body,
        }
    };
}
use with_entries;

fn check_count(rows: usize, columns: usize, count: usize) -> Result<()> {
    if rows.checked_mul(columns) != Some(count) {
        return Err(Error::InvalidArgument(format!("a {rows} by {columns} matrix cannot have {count} entries")));
    }
    Ok(())
}

impl Matrix {
    /// The matrix with these entries, row after row.
    pub fn from_rationals(context: &Context, rows: usize, columns: usize, entries: &[Rational]) -> Result<Self> {
        check_count(rows, columns, entries.len())?;
        let entry = |i: usize, j: usize| match &entries[i * columns + j] {
            entry if entry.denom().is_zero() => Err(Error::division_by_zero()),
            entry if entry.denom().is_one() => Ok((entry.numer().clone(), None)),
            entry => Ok(entry.reduced().into_raw()).map(|(numerator, denominator)| (numerator, Some(denominator))),
        };
        context.run(|| {
            check_limit(Limit::MatrixEntries, entries.len() as u64)?;
            Ok(Self {
                variables: Variables::default(),
                entries: Scaled::from_fractions(rows, columns, 0, entry)?.into(),
            })
        })
    }

    /// The matrix with these entries, row after row. Each is built from integers, symbols and integer powers.
    pub fn from_exprs(context: &Context, rows: usize, columns: usize, entries: &[Expr]) -> Result<Self> {
        check_count(rows, columns, entries.len())?;
        context.run(|| Self::from_entries(rows, columns, |i| &entries[i * columns..][..columns]))
    }

    /// The matrix that a list of rows denotes. A list of entries is one column.
    pub fn from_expr(context: &Context, list: &Expr) -> Result<Self> {
        context.run(|| Self::from_list(list))
    }

    /// Reads the contents of a file, in any format of [`ReadOptions::read`].
    pub fn read(context: &Context, bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        Self::from_expr(context, &options.read(context, bytes, "matrix")?)
    }

    /// As [`Self::read`], with the default options.
    pub fn parse(context: &Context, text: &str) -> Result<Self> {
        Self::read(context, text.as_bytes(), &ReadOptions::default())
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        with_entries!(self, entries => entries.rows())
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        with_entries!(self, entries => entries.columns())
    }

    /// Whether an entry is not a number.
    pub fn has_parameters(&self) -> bool {
        matches!(self.entries, Entries::Functions(_))
    }

    /// One entry, in lowest terms.
    pub fn entry(&self, context: &Context, row: usize, column: usize) -> Result<RationalFunction> {
        context.run(|| Ok(RationalFunction::new(&self.variables, &self.checked_entry(row, column)?)))
    }

    /// One entry, if it is a number.
    pub fn rational(&self, context: &Context, row: usize, column: usize) -> Result<Option<Rational>> {
        context.run(|| Ok(self.checked_entry(row, column)?.as_rational()))
    }

    /// The list of the rows, with each entry as a quotient of polynomials that are multiplied out.
    pub fn to_expr(&self, context: &Context) -> Result<Expr> {
        context.run(|| Ok(self.to_list()))
    }

    fn checked_entry(&self, row: usize, column: usize) -> Result<RatFun> {
        let (rows, columns) = (self.row_count(), self.column_count());
        if row >= rows || column >= columns {
            return Err(Error::InvalidArgument(format!("a {rows} by {columns} matrix has no entry ({row}, {column})")));
        }
        Ok(with_entries!(self, entries => entries.entry(row, column)))
    }

    fn to_list(&self) -> Expr {
        let entry = |i, j| {
            checkpoint();
            self.variables.ratfun(&with_entries!(self, entries => entries.entry(i, j)))
        };
        Expr::list((0..self.row_count()).map(|i| Expr::list((0..self.column_count()).map(|j| entry(i, j)))))
    }

    /// Another matrix in the same variables.
    fn with(&self, entries: impl Into<Entries>) -> Self {
        Self { variables: self.variables.clone(), entries: entries.into() }
    }

    /// The entries as polynomials in alphabetical variables that include this matrix's.
    fn functions_in(&self, variables: &Variables) -> Cow<'_, Scaled<MPoly>> {
        match &self.entries {
            Entries::Numbers(numbers) => Cow::Owned(numbers.map(Entry::to_poly)),
            Entries::Functions(functions) if *variables == self.variables => Cow::Borrowed(functions),
            Entries::Functions(functions) => {
                let mut variables = variables.clone();
                let numbers: Vec<usize> = self.variables.meanings().iter().map(|name| variables.number(name)).collect();
                Cow::Owned(functions.map(|poly| poly.rename(|v| numbers[v])))
            }
        }
    }

    fn variables_with(&self, other: &Self) -> Variables {
        Variables::new(&[], self.variables.meanings().iter().chain(other.variables.meanings()))
    }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        if let (Entries::Numbers(a), Entries::Numbers(b)) = (&self.entries, &other.entries) {
            return a == b;
        }
        let variables = self.variables_with(other);
        self.functions_in(&variables) == other.functions_in(&variables)
    }
}

impl Eq for Matrix {}

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.to_list().fmt(f)
    }
}
