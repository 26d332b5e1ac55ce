//! The operations on a matrix, each read from a proved echelon form.

use super::bounds::{degree_bounds, minor_bits};
use super::echelon::{self, Echelon};
use super::entry::make_primitive;
use super::lu::Lu;
use super::scaled::quotient;
use super::system::{Column, System, fresh_point};
use super::{Dense, Entry, LinearMethod, LinearOptions, Scaled};
use crate::context::{Error, Result};
use crate::poly::MPoly;
use crate::ratfun::RatFun;

/// The answer to `A X = B`.
pub(crate) enum Solved<E> {
    /// The solution that is zero in the free unknowns, and the null space of `A`.
    Consistent(Scaled<E>, Scaled<E>),
    /// One row `y` with `y A = 0` and `y B != 0`.
    Inconsistent(Scaled<E>),
}

impl<E: Entry> Scaled<E> {
    pub(crate) fn rank(&self, options: &LinearOptions) -> Result<usize> {
        echelon::rank(&self.numerators, options)
    }

    /// The first columns that are independent at one point. They are independent, but there may be more.
    pub(crate) fn probable_pivots(&self) -> Vec<usize> {
        echelon::image(&self.numerators, 0).pivots
    }

    /// A basis, as rows; see [`Echelon::null_space`].
    pub(crate) fn null_space(&self, options: &LinearOptions) -> Result<Self> {
        Echelon::new(&self.numerators, options)?.null_space(self.columns()).map(Self::from)
    }

    /// The reduced row echelon form, with its zero rows, and the pivot columns.
    pub(crate) fn echelon_form(&self, options: &LinearOptions) -> Result<(Self, Vec<usize>)> {
        let Echelon { pivots, free, combinations } = Echelon::new(&self.numerators, options)?;
        let combinations: Vec<_> = combinations.iter().collect();
        let part = Self::from_columns(self.rows(), &combinations, |i| (i < pivots.len()).then_some(i))?;
        let numerators = Dense::from_fn(self.rows(), self.columns(), |i, j| match free.binary_search(&j) {
            Ok(k) => part.numerators.rows[i][k].clone(),
            Err(_) if pivots.get(i) == Some(&j) => part.denominators[i].clone(),
            Err(_) => E::integer(0),
        })?;
        Ok((Self { numerators, denominators: part.denominators }, pivots))
    }

    /// For sides with as many rows. The matrix is taken, so that a large one is held only once.
    pub(crate) fn solve(self, sides: &Self, options: &LinearOptions) -> Result<Solved<E>> {
        let unknowns = self.columns();
        let both = self.beside(sides)?;
        let echelon = Echelon::new(&both.numerators, options)?;
        if echelon.pivots.last().is_some_and(|&last| last >= unknowns) {
            return both.witness(unknowns, options).map(Solved::Inconsistent);
        }
        let columns: Vec<&Column<E>> = echelon.combinations[unknowns - echelon.pivots.len()..].iter().collect();
        let particular = Self::from_columns(unknowns, &columns, |j| echelon.pivots.binary_search(&j).ok())?;
        Ok(Solved::Consistent(particular, echelon.null_space(unknowns)?.into()))
    }

    /// The first vector of the left null space's echelon basis that does not annihilate the columns after the unknowns'.
    fn witness(&self, unknowns: usize, options: &LinearOptions) -> Result<Self> {
        let Self { numerators: both, denominators } = self;
        let transpose = Dense::from_fn(unknowns, self.rows(), |j, i| both.rows[i][j].clone())?;
        let basis = Echelon::new(&transpose, &options.for_transpose())?.null_space(self.rows())?;
        let misses = |y: &Vec<E>, j: usize| {
            !y.iter().zip(&both.rows).fold(E::integer(0), |sum, (y, row)| sum.minus(&y.times(&row[j]))).is_zero()
        };
        let found = basis.rows.into_iter().find(|y| (unknowns..both.columns).any(|j| misses(y, j)));
        let found = found.ok_or_else(|| Error::Internal("an inconsistent system has no witness".into()))?;
        let mut row: Vec<E> = found.iter().zip(denominators).map(|(y, scale)| y.times(scale)).collect();
        make_primitive(&mut row);
        Ok(Dense { rows: vec![row], columns: self.rows() }.into())
    }

    /// For a square matrix; `None` if it is singular.
    pub(crate) fn inverse(&self, options: &LinearOptions) -> Result<Option<Self>> {
        let size = self.rows();
        if self.rank(options)? < size {
            return Ok(None);
        }
        let identity = Dense::from_fn(size, size, |i, j| E::integer((i == j).into()))?;
        let echelon = Echelon::new(&self.clone().beside(&identity.into())?.numerators, options)?;
        Self::from_columns(size, &echelon.combinations.iter().collect::<Vec<_>>(), Some).map(Some)
    }

    /// For a square matrix.
    pub(crate) fn determinant(&self, method: LinearMethod) -> Result<RatFun> {
        if self.rank(&method.into())? < self.rows() {
            return Ok(RatFun::zero());
        }
        self.minor(&System::whole(&self.numerators, self.rows()), method)
    }

    /// The first independent rows and columns, and their determinant, which is not zero.
    pub(crate) fn rank_minor(&self, method: LinearMethod) -> Result<(Vec<usize>, Vec<usize>, RatFun)> {
        let rows = echelon::pivots(&self.numerators.transposed()?, &method.into())?;
        let columns = echelon::pivots(&self.numerators, &method.into())?;
        let system = System::new(&self.numerators, rows.clone(), columns, rows.len());
        let value = self.minor(&system, method)?;
        Ok((rows, system.columns, value))
    }

    /// Every method's determinant is exact by its bounds. One more image guards against a fault.
    fn minor(&self, system: &System<E>, method: LinearMethod) -> Result<RatFun> {
        let value = if system.unknowns == 0 { E::integer(1) } else { E::determinant(system, method)? };
        let (field, point) = fresh_point(self.numerators.width());
        if Lu::of_system(system, field, &point).determinant() != value.residue(&field, &point) {
            return Err(Error::Internal("a determinant fails its check".into()));
        }
        Ok(quotient(&value, &system.rows.iter().fold(E::integer(1), |scale, &i| scale.times(&self.denominators[i]))))
    }
}

impl Scaled<MPoly> {
    /// Bounds for every minor of the rows cleared of denominators: its degree in each variable, and the bits of its
    /// coefficients.
    pub(crate) fn minor_bounds(&self, width: usize) -> (Vec<u64>, u64) {
        let system = System::whole(&self.numerators, self.rows().min(self.columns()));
        (degree_bounds(&system, width), minor_bits(&system))
    }
}
