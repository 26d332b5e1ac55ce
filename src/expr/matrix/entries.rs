//! From expressions to the entries of a matrix.

use std::collections::BTreeSet;
use std::mem::discriminant;

use super::Matrix;
use crate::arith::Integer;
use crate::context::{Error, Limit, Result, check_limit};
use crate::expr::{Expr, Head, Variables};
use crate::linalg::{Dense, Scaled, map_indices};
use crate::poly::{MPoly, Terms};

/// Reading a node of an expression costs about this many modular multiplications.
const NODE_COST: u64 = 30;

impl Matrix {
    pub(super) fn from_list(list: &Expr) -> Result<Self> {
        if *list.head() != Head::List {
            return Err(Error::InvalidArgument(format!("a matrix is a list of rows, not {}", list.quoted())));
        }
        let rows = list.arguments();
        let Some(first) = rows.iter().find(|row| *row.head() == Head::List) else {
            return Self::from_entries(rows.len(), rows.len().min(1), |i| &rows[i..=i]);
        };
        let columns = first.arguments().len();
        if let Some(i) = rows.iter().position(|row| *row.head() != Head::List || row.arguments().len() != columns) {
            return Err(Error::InvalidArgument(format!(
                "row {} is not a list of {columns} entries like the others",
                i + 1
            )));
        }
        Self::from_entries(rows.len(), columns, |i| rows[i].arguments())
    }

    pub(super) fn from_entries<'a>(
        rows: usize,
        columns: usize,
        row: impl Fn(usize) -> &'a [Expr] + Sync,
    ) -> Result<Self> {
        check_limit(Limit::MatrixEntries, (rows as u64).saturating_mul(columns as u64))?;
        Dense::<Integer>::check_shape(rows, columns)?;
        let work = (0..rows).flat_map(&row).map(Expr::size).fold(0, u64::saturating_add).saturating_mul(NODE_COST);
        let polynomial = |i: usize, j: usize, names: &[&str]| {
            let Some(poly) = expanded(&row(i)[j], names) else { return Ok(None) };
            check_limit(Limit::Exponent, (0..poly.width()).map(|v| poly.degree(v)).max().unwrap_or(0).into())?;
            Ok(Some(poly))
        };
        // Most often the entries are polynomials in the symbols of the first row, and then one pass is enough.
        let names = Vec::from_iter((0..rows.min(1)).flat_map(|i| symbols(row(i))));
        if !names.is_empty() {
            let entry = |i, j| Ok((polynomial(i, j, &names)?.ok_or_else(|| Error::Unsupported(String::new()))?, None));
            if let Ok(entries) = Scaled::from_fractions(rows, columns, work, entry) {
                return Ok(Self { variables: Variables::new(&names, []), entries: entries.into() });
            }
        }
        let names = map_indices(rows, work, |i| symbols(row(i)));
        let names = Vec::from_iter(names.into_iter().flatten().collect::<BTreeSet<_>>());
        let variables = Variables::new(&names, []);
        let function = |i: usize, j: usize| {
            if let Some(poly) = polynomial(i, j, &names)? {
                return Ok((poly, None));
            }
            let value = variables.clone().read(&row(i)[j]).map_err(|error| located(error, i, j))?;
            Ok((value.numerator().clone(), Some(value.denominator().clone())))
        };
        let number = |i: usize, j: usize| match row(i)[j].as_integer() {
            Some(integer) => Ok((integer.clone(), None)),
            None => {
                let value = |constant: MPoly| constant.leading_coefficient().clone();
                function(i, j).map(|(numerator, denominator)| (value(numerator), denominator.map(value)))
            }
        };
        let entries = if names.is_empty() {
            Scaled::from_fractions(rows, columns, work, number)?.into()
        } else {
            Scaled::from_fractions(rows, columns, work, function)?.into()
        };
        Ok(Self { variables, entries })
    }
}

fn symbols(entries: &[Expr]) -> BTreeSet<&str> {
    let (mut symbols, mut pending, mut last) = (BTreeSet::new(), Vec::new(), "");
    for entry in entries.iter().filter(|entry| entry.as_integer().is_none()) {
        pending.push(entry);
        while let Some(expr) = pending.pop() {
            pending.extend(expr.arguments());
            if let Some(name) = expr.as_symbol().filter(|&name| name != last) {
                symbols.insert(name);
                last = name;
            }
        }
    }
    symbols
}

fn located(error: Error, row: usize, column: usize) -> Error {
    let place = |message| format!("row {}, column {}: {message}", row + 1, column + 1);
    match error {
        Error::Unsupported(message) => Error::Unsupported(place(message)),
        Error::Undefined(message) => Error::Undefined(place(message)),
        other => other,
    }
}

/// The polynomial, if it is written as a sum of terms, which then need no arithmetic. The names are sorted.
fn expanded(expr: &Expr, names: &[&str]) -> Option<MPoly> {
    fn operands<'a>(expr: &'a Expr, head: &Head) -> &'a [Expr] {
        if discriminant(expr.head()) == discriminant(head) { expr.arguments() } else { std::slice::from_ref(expr) }
    }
    if let Some(integer) = expr.as_integer() {
        return Some(if integer.is_zero() { MPoly::zero() } else { MPoly::constant(integer.clone()) });
    }
    let summands = operands(expr, &Head::Add);
    let (mut terms, mut monomial) = (Terms::with_capacity(names.len(), summands.len()), vec![0u32; names.len()]);
    for term in summands {
        let mut coefficient = Integer::ONE;
        monomial.fill(0);
        for factor in operands(term, &Head::Mul) {
            let (base, power) = match (factor.head(), factor.arguments()) {
                (Head::Integer(value), _) => {
                    coefficient = if coefficient.is_one() { value.clone() } else { coefficient * value };
                    continue;
                }
                (Head::Pow, [base, power]) => (base, u32::try_from(power.as_i64()?).ok()?),
                _ => (factor, 1),
            };
            let exponent = &mut monomial[names.binary_search(&base.as_symbol()?).ok()?];
            *exponent = exponent.checked_add(power)?;
        }
        terms.push(&monomial, coefficient);
    }
    Some(terms.sum())
}
