//! Linear equations with named unknowns, as a matrix and a right side.

use super::Matrix;
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Head, Relation, Variables};
use crate::linalg::Scaled;
use crate::poly::MPoly;
use crate::ratfun::RatFun;

/// The system `matrix * unknowns = side`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinearEquations {
    /// The unknown of each column.
    pub unknowns: Vec<String>,
    /// A row for each equation.
    pub matrix: Matrix,
    /// One column.
    pub side: Matrix,
}

impl LinearEquations {
    /// The system for these unknowns, with the other symbols as parameters. If no unknown is named, every symbol is
    /// one, in alphabetical order.
    pub fn new(context: &Context, equations: &[Expr], unknowns: &[&str]) -> Result<Self> {
        context.run(|| {
            let symbols = Variables::new(&[], equations);
            let symbols: Vec<&str> = symbols.meanings().iter().filter_map(Expr::as_symbol).collect();
            let hint = if unknowns.is_empty() { "; name the unknowns with --unknowns" } else { "" };
            let unknowns = if unknowns.is_empty() { &symbols } else { unknowns };
            let parameters: Vec<&str> = symbols.iter().copied().filter(|name| !unknowns.contains(name)).collect();
            let mut variables = Variables::new(&[&parameters, unknowns].concat(), []);
            if variables.meanings().len() < parameters.len() + unknowns.len() {
                return Err(Error::InvalidArgument("an unknown is named twice".into()));
            }
            let first = parameters.len();
            let difference = |(i, equation): (usize, &Expr)| {
                let fault =
                    |what: &str| Error::InvalidArgument(format!("equation {}, {}, {what}", i + 1, equation.quoted()));
                let (Head::Relation(Relation::Equal), [left, right]) = (equation.head(), equation.arguments()) else {
                    return Err(fault("has no `=`"));
                };
                let difference = &variables.read(left)? - &variables.read(right)?;
                let degree = |monomial: &[u32]| monomial.iter().skip(first).map(|&e| u64::from(e)).sum::<u64>();
                if difference.denominator().width() > first
                    || difference.numerator().terms().any(|(m, _)| degree(m) > 1)
                {
                    return Err(fault(&format!("is not linear in {}{hint}", unknowns.join(", "))));
                }
                Ok(difference)
            };
            let differences: Vec<RatFun> = equations.iter().enumerate().map(difference).collect::<Result<_>>()?;
            let part = |columns, numerator: &(dyn Fn(&MPoly, usize) -> MPoly + Sync)| {
                let entries = Scaled::from_fractions(equations.len(), columns, 0, |i, j| {
                    let value = RatFun::new(&numerator(differences[i].numerator(), j), differences[i].denominator())?;
                    Ok((value.numerator().clone(), Some(value.denominator().clone())))
                })?;
                Ok::<_, Error>(Matrix { variables: Variables::new(&parameters, []), entries: entries.into() })
            };
            Ok(Self {
                unknowns: unknowns.iter().map(|&name| name.into()).collect(),
                matrix: part(unknowns.len(), &|poly, j| poly.coefficient_of(first + j, 1))?,
                side: part(1, &|poly, _| (first..poly.width()).fold(-poly, |rest, v| rest.coefficient_of(v, 0)))?,
            })
        })
    }
}
