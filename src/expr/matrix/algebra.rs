//! The linear algebra of a [`Matrix`]. With parameters, each answer is the one for generic values.

use super::{Entries, Matrix, with_entries};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, RationalFunction, Variables};
use crate::linalg::{LinearMethod, LinearOptions, Scaled, Solved};

/// The answer to `A X = B`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinearSolution {
    /// There is a solution. It holds wherever the system and it are defined.
    Consistent {
        /// The `X` that is zero in the free unknowns.
        particular: Matrix,
        /// As [`Matrix::null_space`] of `A`.
        null_space: Matrix,
    },
    /// There is none.
    Inconsistent {
        /// One primitive row `y` with `y A = 0` and `y B != 0`.
        witness: Matrix,
    },
}

/// A largest minor that is not zero. The rank is its order wherever the entries are defined and it does not vanish.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RankMinor {
    /// The first independent rows.
    pub rows: Vec<usize>,
    /// The first independent columns.
    pub columns: Vec<usize>,
    /// Their determinant; 1 for a zero matrix.
    pub value: RationalFunction,
}

/// Bounds for every minor of a matrix whose rows are cleared of their denominators. With the right sides as further
/// columns, they bound Cramer's numerators and denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MinorBounds {
    /// Each parameter, with a bound on the degree in it.
    pub degrees: Vec<(Expr, u64)>,
    /// Every coefficient is below `2^bits` in absolute value.
    pub bits: u64,
}

impl Matrix {
    fn run<T>(&self, context: &Context, options: &LinearOptions, work: impl FnOnce() -> Result<T>) -> Result<T> {
        options.check(self.column_count(), self.has_parameters())?;
        context.run(work)
    }

    fn check_square(&self, wanted: &str) -> Result<()> {
        match (self.row_count(), self.column_count()) {
            (rows, columns) if rows == columns => Ok(()),
            (rows, columns) => Err(Error::InvalidArgument(format!("a {rows} by {columns} matrix has no {wanted}"))),
        }
    }

    /// The rank.
    pub fn rank(&self, context: &Context, options: &LinearOptions) -> Result<usize> {
        self.run(context, options, || with_entries!(self, entries => entries.rank(options)))
    }

    /// The echelon basis of the null space, as rows. A column is free if it depends on those before it. The vector
    /// for a free column is zero at the other free columns, its entries are coprime polynomials over Z, and its last
    /// that is not zero has a positive leading coefficient.
    pub fn null_space(&self, context: &Context, options: &LinearOptions) -> Result<Self> {
        self.run(context, options, || with_entries!(self, entries => Ok(self.with(entries.null_space(options)?))))
    }

    /// The reduced row echelon form, which has the same shape, and its pivot columns.
    pub fn echelon_form(&self, context: &Context, options: &LinearOptions) -> Result<(Self, Vec<usize>)> {
        self.run(context, options, || {
            with_entries!(self, entries => entries.echelon_form(options).map(|(form, pivots)| (self.with(form), pivots)))
        })
    }

    /// The inverse; undefined if the matrix is singular.
    pub fn inverse(&self, context: &Context, options: &LinearOptions) -> Result<Self> {
        self.check_square("inverse")?;
        let inverse =
            || with_entries!(self, entries => Ok(entries.inverse(options)?.map(|inverse| self.with(inverse))));
        self.run(context, options, inverse)?.ok_or_else(|| Error::Undefined("the matrix is singular".into()))
    }

    /// The determinant; 1 for a matrix without rows.
    pub fn determinant(&self, context: &Context, method: LinearMethod) -> Result<RationalFunction> {
        self.check_square("determinant")?;
        self.run(context, &method.for_determinants()?, || {
            Ok(RationalFunction::new(&self.variables, &with_entries!(self, entries => entries.determinant(method)?)))
        })
    }

    /// A minor outside whose zeros the rank holds.
    pub fn rank_minor(&self, context: &Context, method: LinearMethod) -> Result<RankMinor> {
        self.run(context, &method.for_determinants()?, || {
            let (rows, columns, value) = with_entries!(self, entries => entries.rank_minor(method)?);
            Ok(RankMinor { rows, columns, value: RationalFunction::new(&self.variables, &value) })
        })
    }

    /// The bounds that Cramer's method works with: Hadamard's, and the sums of the degrees of the rows or columns.
    pub fn minor_bounds(&self, context: &Context) -> Result<MinorBounds> {
        context.run(|| {
            let names = self.variables.meanings();
            let (degrees, bits) = self.functions_in(&self.variables).minor_bounds(names.len());
            Ok(MinorBounds { degrees: names.iter().cloned().zip(degrees).collect(), bits })
        })
    }

    /// Solves `self * X = sides`, which has a column for each right side.
    pub fn solve(&self, context: &Context, sides: &Self, options: &LinearOptions) -> Result<LinearSolution> {
        context.run(|| {
            with_entries!(self, entries => self.with(entries.map(Clone::clone))).into_solution(context, sides, options)
        })
    }

    /// As [`Self::solve`], without a copy of the matrix.
    pub(crate) fn into_solution(
        self,
        context: &Context,
        sides: &Self,
        options: &LinearOptions,
    ) -> Result<LinearSolution> {
        if sides.row_count() != self.row_count() {
            let (wanted, found) = (self.row_count(), sides.row_count());
            return Err(Error::InvalidArgument(format!(
                "the matrix has {wanted} row(s), but the right side has {found}"
            )));
        }
        options.check(self.column_count(), self.has_parameters() || sides.has_parameters())?;
        context.run(|| {
            let variables = self.variables_with(sides);
            Ok(match (self.entries, &sides.entries) {
                (Entries::Numbers(a), Entries::Numbers(b)) => named(a.solve(b, options)?, &variables),
                (entries, _) => {
                    let functions = match entries {
                        Entries::Functions(functions) if variables == self.variables => functions,
                        entries => Self { variables: self.variables, entries }.functions_in(&variables).into_owned(),
                    };
                    named(functions.solve(&sides.functions_in(&variables), options)?, &variables)
                }
            })
        })
    }

    /// The null vectors with the known entries, as the solution of the system that has, after this matrix's rows, an
    /// equation for each of those (Caruso 2002, section 3.6.3).
    pub fn complete(
        &self,
        context: &Context,
        known: &[Option<Expr>],
        options: &LinearOptions,
    ) -> Result<LinearSolution> {
        if known.len() != self.column_count() {
            let (wanted, found) = (self.column_count(), known.len());
            return Err(Error::InvalidArgument(format!(
                "the matrix has {wanted} column(s), but the vector has {found}"
            )));
        }
        let places: Vec<usize> = (0..known.len()).filter(|&j| known[j].is_some()).collect();
        let side: Vec<Expr> =
            (0..self.row_count()).map(|_| Expr::integer(0)).chain(known.iter().flatten().cloned()).collect();
        let matrix = context.run(|| with_entries!(self, entries => Ok(self.with(entries.with_unit_rows(&places)?))))?;
        matrix.into_solution(context, &Self::from_exprs(context, side.len(), 1, &side)?, options)
    }
}

fn named<E>(solved: Solved<E>, variables: &Variables) -> LinearSolution
where
    Entries: From<Scaled<E>>,
{
    let matrix = |entries: Scaled<E>| Matrix { variables: variables.clone(), entries: entries.into() };
    match solved {
        Solved::Consistent(particular, null_space) => {
            LinearSolution::Consistent { particular: matrix(particular), null_space: matrix(null_space) }
        }
        Solved::Inconsistent(witness) => LinearSolution::Inconsistent { witness: matrix(witness) },
    }
}
