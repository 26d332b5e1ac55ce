//! Matrices over a field of fractions, with one denominator for each row.

use super::dense::map_indices;
use super::entry::{content, divide_all};
use super::system::Column;
use super::{Dense, Entry};
use crate::context::{Result, checkpoint};
use crate::ratfun::RatFun;

/// The rows that share the search for factors of their denominator.
const BLOCK: usize = 32;

/// Each denominator is positive, and has no factor that divides its whole row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scaled<E> {
    pub(crate) numerators: Dense<E>,
    pub(crate) denominators: Vec<E>,
}

impl<E: Entry> From<Dense<E>> for Scaled<E> {
    fn from(numerators: Dense<E>) -> Self {
        Self { denominators: vec![E::integer(1); numerators.rows.len()], numerators }
    }
}

impl<E: Entry> Scaled<E> {
    /// The matrix of quotients in lowest terms with positive denominators, where `None` stands for 1. Reading
    /// them all takes about this work.
    pub(crate) fn from_fractions(
        rows: usize,
        columns: usize,
        work: u64,
        entry: impl Fn(usize, usize) -> Result<(E, Option<E>)> + Sync,
    ) -> Result<Self> {
        Dense::<E>::check_shape(rows, columns)?;
        let row = |i| {
            // A right side is appended in place.
            let (mut numerators, mut denominators) = (Vec::with_capacity(columns + 1), Vec::new());
            for j in 0..columns {
                let (numerator, denominator) = entry(i, j)?;
                numerators.push(numerator);
                denominators.extend(denominator.filter(|d| !d.is_one()).map(|d| (j, d)));
            }
            let common = E::lcm_of(denominators.iter().map(|(_, d)| d));
            if !common.is_one() {
                for (j, numerator) in numerators.iter_mut().enumerate().rev() {
                    *numerator = match denominators.pop_if(|(at, _)| *at == j) {
                        Some((_, own)) => numerator.times(&common.over(&own)),
                        None => numerator.times(&common),
                    };
                }
            }
            Ok((numerators, common))
        };
        let rows = map_indices(rows, work, row);
        let (rows, denominators) = rows.into_iter().collect::<Result<_>>()?;
        Ok(Self { numerators: Dense { rows, columns }, denominators })
    }

    /// The matrix whose row `i` has the entries number `source(i)` of the columns, or else zeros.
    pub(super) fn from_columns(
        rows: usize,
        columns: &[&Column<E>],
        source: impl Fn(usize) -> Option<usize> + Sync,
    ) -> Result<Self> {
        Dense::<E>::check_shape(rows, columns.len())?;
        let common = E::lcm_of(columns.iter().map(|column| &column.denominator));
        let cofactors: Vec<E> = columns.iter().map(|column| common.over(&column.denominator)).collect();
        let row = |i| -> Vec<E> {
            let entry = |(column, cofactor): (&&Column<E>, &E)| {
                source(i).map_or(E::integer(0), |k| column.numerators[k].times(cofactor))
            };
            columns.iter().zip(&cofactors).map(entry).collect()
        };
        let block = |block: usize| {
            let rows: Vec<Vec<E>> = (block * BLOCK..rows.min((block + 1) * BLOCK)).map(row).collect();
            let leaders: Vec<&E> = rows.iter().filter_map(|row| row.iter().find(|entry| !entry.is_zero())).collect();
            let shared = common.shared_part(&leaders);
            let reduce = |mut row: Vec<E>| {
                let factor = if row.iter().all(E::is_zero) { common.clone() } else { content(&shared, &row) };
                divide_all(&mut row, &factor);
                (row, common.over(&factor))
            };
            rows.into_iter().map(reduce).collect::<Vec<_>>()
        };
        let work = rows as u64 * common.size() * (2 * common.size() + columns.len() as u64);
        let (rows, denominators) = map_indices(rows.div_ceil(BLOCK), work, block).into_iter().flatten().unzip();
        Ok(Self { numerators: Dense { rows, columns: columns.len() }, denominators })
    }

    pub(crate) fn rows(&self) -> usize {
        self.denominators.len()
    }

    pub(crate) fn columns(&self) -> usize {
        self.numerators.columns
    }

    pub(crate) fn entry(&self, i: usize, j: usize) -> RatFun {
        let (numerator, denominator) = (&self.numerators.rows[i][j], &self.denominators[i]);
        // A row of one entry is in lowest terms already.
        if self.columns() == 1 {
            return RatFun::from_coprime(numerator.to_poly(), denominator.to_poly());
        }
        quotient(numerator, denominator)
    }

    /// The image under a map that keeps signs and divisibility.
    pub(crate) fn map<F: Entry>(&self, map: impl Fn(&E) -> F + Sync) -> Scaled<F> {
        let rows = map_indices(self.rows(), self.numerators.pass_cost(), |i| {
            // A right side is appended in place.
            let mut row = Vec::with_capacity(self.columns() + 1);
            row.extend(self.numerators.rows[i].iter().map(&map));
            row
        });
        let denominators = self.denominators.iter().map(&map).collect();
        Scaled { numerators: Dense { rows, columns: self.columns() }, denominators }
    }

    /// This matrix above a row of the identity for each of these columns.
    pub(crate) fn with_unit_rows(&self, columns: &[usize]) -> Result<Self> {
        let units =
            Self::from(Dense::from_fn(columns.len(), self.columns(), |i, j| E::integer((columns[i] == j).into()))?);
        let mut both = self.clone();
        both.numerators.rows.extend(units.numerators.rows);
        both.denominators.extend(units.denominators);
        Ok(both)
    }

    /// This matrix with the columns of another to its right.
    pub(super) fn beside(mut self, other: &Self) -> Result<Self> {
        self.numerators.columns += other.columns();
        Dense::<E>::check_shape(self.rows(), self.columns())?;
        let others = other.numerators.rows.iter().zip(&other.denominators);
        for ((row, own), (more, theirs)) in self.numerators.rows.iter_mut().zip(&mut self.denominators).zip(others) {
            checkpoint();
            let common = E::lcm_of([&*own, theirs]);
            if common != *own {
                let factor = common.over(own);
                row.iter_mut().for_each(|entry| *entry = entry.times(&factor));
            }
            let factor = common.over(theirs);
            row.reserve_exact(more.len());
            row.extend(more.iter().map(|entry| entry.times(&factor)));
            *own = common;
        }
        Ok(self)
    }
}

/// The fraction in lowest terms, for a positive denominator.
pub(super) fn quotient<E: Entry>(numerator: &E, denominator: &E) -> RatFun {
    let common = denominator.gcd(numerator);
    RatFun::from_coprime(numerator.over(&common).to_poly(), denominator.over(&common).to_poly())
}
