//! Series in classical orthogonal polynomials, and integrals of Legendre polynomials.

use std::collections::BTreeSet;

use super::ParameterKind::{Equations, Integer};
use super::{Arguments, Operation, Parameter, Presentation, Record};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Head, Relation};
use crate::ore::{Action, Operator};
use crate::orthogonal::{self, Basis, CoefficientRecurrence};
use crate::poly::MPoly;
use crate::ratfun::Factored;
use crate::sum::sum_equation;
use crate::telescope::Proof;

const BASIS: Parameter = Parameter::required("basis", Equations, "The polynomials, as in jacobi(n,a,b,x)");
const N: Parameter = Parameter::required("n", Integer, "The degree of the first polynomial");
const M: Parameter = Parameter::required("m", Integer, "The degree of the second");

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "orthogonal_recurrence",
        help: "Find a recurrence for the coefficients of a series in classical polynomials",
        parameters: &[
            Parameter::required("expr", Equations, "A function, or the list [c0, ..., cr] of a differential operator"),
            BASIS,
        ],
        run: recurrence,
        describe: |_, answer| {
            let items = |name| Ok(answer.expr(name)?.arguments().iter().map(Expr::to_string).collect::<Vec<_>>());
            let [first, naturals]: [Result<_>; 2] = ["first", "naturals"].map(items);
            let (equation, n, from) = (answer.expr("equation")?, answer.expr("in")?, answer.expr("valid_from")?);
            let naturals = naturals?.join(", ");
            let naturals = if naturals.is_empty() { naturals } else { format!(" and natural {naturals}") };
            Ok([vec![format!("{equation}  for {n} >= {from}{naturals}")], first?].concat().join("\n"))
        },
    },
    Operation {
        name: "orthogonal_expand",
        help: "Write a polynomial as a combination of classical polynomials",
        parameters: &[Parameter::required("expr", Equations, "A polynomial, such as legendre(2,x)^2"), BASIS],
        run: |_, arguments| {
            let mut basis = Basis::read(arguments.expr("basis")?, arguments.expr("expr")?)?;
            let f = orthogonal::polynomial(arguments.expr("expr")?, &mut basis)?;
            let coefficients = basis.expand(&f)?;
            Ok(Box::new(move || {
                let printed = coefficients.iter().map(|c| basis.names.readable_ratfun(c));
                Ok(Record::with_status("ok").with("coefficients", printed.collect::<Result<Vec<_>>>()?))
            }))
        },
        describe: |_, answer| Ok(answer.expr("coefficients")?.to_string()),
    },
    Operation {
        name: "legendre_moments",
        help: "Integrate x^j times two Legendre polynomials over [-1, 1], for j = 0, 1, ...",
        parameters: &[N, M, Parameter::required("terms", Integer, "The number of integrals")],
        run: |_, arguments| {
            let moments =
                orthogonal::legendre_moments(arguments.count("n")?, arguments.count("m")?, arguments.count("terms")?)?;
            Ok(Box::new(move || {
                Ok(Record::with_status("ok").with("values", moments.iter().map(Expr::rational).collect::<Vec<_>>()))
            }))
        },
        describe: |_, answer| Ok(answer.expr("values")?.to_string()),
    },
    Operation {
        name: "legendre_triple",
        help: "Integrate the product of three Legendre polynomials over [-1, 1]",
        parameters: &[N, M, Parameter::required("k", Integer, "The degree of the third")],
        run: |_, arguments| {
            let value =
                orthogonal::legendre_triple([arguments.count("n")?, arguments.count("m")?, arguments.count("k")?])?;
            Ok(Box::new(move || Ok(Record::with_status("ok").with("value", Expr::rational(&value)))))
        },
        describe: |_, answer| Ok(answer.expr("value")?.to_string()),
    },
];

fn recurrence<'a>(_: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let expr = arguments.expr("expr")?;
    let mut basis = Basis::read(arguments.expr("basis")?, expr)?;
    let (operator, naturals) = if *expr.head() == Head::List {
        let coefficients = expr.arguments().iter().map(|c| basis.names.read(c)).collect::<Result<Vec<_>>>()?;
        (Operator::new(Action::Derivative, 0, coefficients).without_denominators(), BTreeSet::new())
    } else {
        orthogonal::differential_equation(expr, &mut basis, &sum_equation)?
    };
    if operator.is_empty() {
        return Err(Error::InvalidArgument("the operator `expr` is 0".into()));
    }
    let symbols = naturals.iter().flat_map(Expr::free_symbols);
    let integers: Vec<usize> = symbols.map(|name| basis.names.number(&Expr::symbol(name))).collect();
    let CoefficientRecurrence { coefficients, valid_from, first, weight } =
        orthogonal::coefficient_recurrence(&operator, &basis, &integers)?;
    Ok(Box::new(move || {
        let (names, n) = (&basis.names, &basis.names.meanings()[1]);
        let printed = |row: &[MPoly]| row.iter().map(|c| names.readable(&Factored::one(), c)).collect::<Vec<_>>();
        let c = Expr::list(names.meanings().iter().cloned()).fresh_symbol("c");
        let equation = |row: &[Expr], start: &Expr| {
            let at = |i| {
                Expr::node(
                    Head::Apply(c.as_symbol().unwrap_or_default().into()),
                    vec![start.clone() + Expr::integer(i)],
                )
            };
            let terms = row.iter().enumerate().rev().filter(|(_, factor)| factor.as_i64() != Some(0));
            Expr::relation(
                Expr::sum(terms.map(|(i, factor)| factor.clone() * at(i))),
                Relation::Equal,
                Expr::integer(0),
            )
        };
        let coefficients = printed(&coefficients);
        Ok(Record::with_status("ok")
            .with("in", n.clone())
            .with("equation", equation(&coefficients, n))
            .with("coefficients", coefficients)
            .with("valid_from", valid_from)
            .with("first", first.iter().map(|row| equation(&printed(row), &Expr::integer(0))).collect::<Vec<_>>())
            .with("naturals", naturals.into_iter().collect::<Vec<_>>())
            .with("weight", names.factored(&weight))
            .with("proof", Proof::Exact.name()))
    }))
}
