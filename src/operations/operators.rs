//! The arithmetic of shift and differential operators, and matrices of them.

use super::ParameterKind::{self, Flag, Integer, List, Symbol, Text};
use super::{Arguments, Operation, Parameter, Presentation, Record};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Head, Syntax, Variables};
use crate::operator::{self, coefficients, polynomial};
use crate::ore::{Action, Elimination, Operator, OperatorMatrix, Transformed};
use crate::ratfun::RatFun;
use crate::telescope::Proof;

pub(super) const COEFFICIENTS: Parameter =
    Parameter::required("coefficients", List, "The operator, as [c0, ..., cr] or a polynomial in S or D");
pub(super) const IN: Parameter = Parameter::required("in", Symbol, "The variable");
pub(super) const DERIVATIVE: Parameter =
    Parameter::optional("derivative", Flag(false), "Use the derivative D rather than the shift S");
pub(super) const OPERATORS: &[Parameter] = &[
    Parameter::required("left", List, "The first operator, as [c0, ..., cr] or a polynomial in S or D"),
    Parameter::required("right", List, "The second operator"),
    IN,
    DERIVATIVE,
];
const ROWS: Parameter = Parameter::required("rows", List, "The rows of operators, as in [[S-1, n], [0, S]]");
const METHOD: Parameter = Parameter::optional("method", Text, "modular (the default) or fraction_free");
const OF_MATRIX: &[Parameter] = &[ROWS, IN, DERIVATIVE, METHOD];

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "operator_add",
        help: "Add two shift or differential operators",
        parameters: OPERATORS,
        run: |_, arguments| binary(arguments, |a, b| Ok(vec![("coefficients", a.add(b))])),
        describe,
    },
    Operation {
        name: "operator_mul",
        help: "Multiply two operators",
        parameters: OPERATORS,
        run: |_, arguments| binary(arguments, |a, b| Ok(vec![("coefficients", a.mul(b))])),
        describe,
    },
    Operation {
        name: "operator_divide",
        help: "Write one operator as quotient*right + remainder",
        parameters: OPERATORS,
        run: |_, arguments| {
            binary(arguments, |a, b| a.div_rem(b).map(|(q, r)| vec![("quotient", q), ("remainder", r)]))
        },
        describe: |_, answer| {
            Ok(format!("quotient: {}\nremainder: {}", answer.expr("quotient")?, answer.expr("remainder")?))
        },
    },
    Operation {
        name: "operator_gcrd",
        help: "Find the greatest common right divisor of two operators",
        parameters: OPERATORS,
        run: |_, arguments| binary(arguments, |a, b| Ok(vec![("coefficients", a.gcrd(b)?)])),
        describe,
    },
    Operation {
        name: "operator_lclm",
        help: "Find the least common left multiple of two operators, with its cofactors",
        parameters: OPERATORS,
        run: |_, arguments| {
            binary(arguments, |a, b| {
                let (multiple, u, v) = a.lclm_cofactors(b)?;
                Ok(vec![("coefficients", multiple), ("left_cofactor", u), ("right_cofactor", v)])
            })
        },
        describe,
    },
    Operation {
        name: "operator_adjoint",
        help: "Find the adjoint of an operator",
        parameters: &[COEFFICIENTS, IN, DERIVATIVE],
        run: |context, arguments| {
            let adjoint = single(context, arguments)?.adjoint(context)?;
            Ok(Box::new(move || Ok(Record::with_status("ok").with("coefficients", adjoint.coefficients(context)?))))
        },
        describe,
    },
    Operation {
        name: "operator_apply",
        help: "Apply an operator to a function or a sequence",
        parameters: &[COEFFICIENTS, Parameter::required("expr", ParameterKind::Expr, "The function"), IN, DERIVATIVE],
        run: |context, arguments| {
            let value = single(context, arguments)?.apply(context, arguments.expr("expr")?)?;
            Ok(Box::new(move || Ok(Record::with_status("ok").with("value", value))))
        },
        describe: |_, answer| Ok(answer.expr("value")?.to_string()),
    },
    Operation {
        name: "operator_order_basis",
        help: "Find the order basis M of a matrix F of operators, with M*F = R*S^order",
        parameters: &[
            ROWS,
            IN,
            DERIVATIVE,
            Parameter::optional("order", Integer, "The order [default: rows*degree + 1]"),
            METHOD,
        ],
        run: |_, arguments| {
            let (names, matrix, method) = matrix(arguments)?;
            let order = arguments.optional("order", Arguments::count)?.unwrap_or(matrix.revealing_order());
            let Transformed { multiplier, result } = matrix.order_basis(order, method)?;
            let degrees: Vec<usize> = multiplier.iter().enumerate().map(|(i, row)| row[i].order()).collect();
            let record = Record::with_status("ok").with("order", order).with("degrees", degrees);
            present(names, record, vec![("basis", multiplier), ("residual", result)])
        },
        describe: |arguments, answer| {
            Ok(format!("order: {}\n{}", answer.expr("order")?, matrices(arguments, answer, &["basis", "residual"])?))
        },
    },
    Operation {
        name: "operator_rank",
        help: "Find the rank of a matrix of operators",
        parameters: OF_MATRIX,
        run: |_, arguments| {
            let (names, matrix, method) = matrix(arguments)?;
            present(names, Record::with_status("ok").with("rank", matrix.rank(method)?), Vec::new())
        },
        describe: |_, answer| Ok(answer.expr("rank")?.to_string()),
    },
    Operation {
        name: "operator_nullspace",
        help: "Find a basis of the left null space of a matrix of operators",
        parameters: OF_MATRIX,
        run: |_, arguments| {
            let (names, matrix, method) = matrix(arguments)?;
            present(names, Record::with_status("ok"), vec![("basis", matrix.left_null_space(method)?)])
        },
        describe: |arguments, answer| matrices(arguments, answer, &["basis"]),
    },
    Operation {
        name: "operator_row_reduce",
        help: "Find a row-reduced form of a matrix of operators, with its multiplier",
        parameters: OF_MATRIX,
        run: |_, arguments| {
            let (names, matrix, method) = matrix(arguments)?;
            let Transformed { multiplier, result } = matrix.row_reduce(method)?;
            present(names, Record::with_status("ok"), vec![("reduced", result), ("multiplier", multiplier)])
        },
        describe: |arguments, answer| matrices(arguments, answer, &["reduced", "multiplier"]),
    },
];

pub(super) fn describe(_: &Arguments, answer: &Record) -> Result<String> {
    Ok(answer.expr("coefficients")?.to_string())
}

pub(super) fn action(arguments: &Arguments) -> Action {
    if arguments.flag("derivative", false) { Action::Derivative } else { Action::Shift }
}

fn single(context: &Context, arguments: &Arguments) -> Result<operator::Operator> {
    operator::Operator::from_expr(context, arguments.expr("coefficients")?, arguments.word("in")?, action(arguments))
}

type Named<T> = Vec<(&'static str, T)>;

fn binary(
    arguments: &Arguments,
    work: fn(&Operator, &Operator) -> Result<Named<Operator>>,
) -> Result<Presentation<'_>> {
    let operands = [arguments.expr("left")?, arguments.expr("right")?];
    let mut names = Variables::with_main(arguments.word("in")?, operands)?;
    let [left, right] = operands.map(|operand| operator::read(&mut names, operand, action(arguments)));
    let results = work(&left?, &right?)?;
    Ok(Box::new(move || {
        let add = |record: Record, (field, result): &(&str, _)| Ok(record.with(field, coefficients(&names, result)?));
        results.iter().try_fold(Record::with_status("ok"), add)
    }))
}

fn matrix(arguments: &Arguments) -> Result<(Variables, OperatorMatrix, Elimination)> {
    let invalid = |message: String| Err(Error::InvalidArgument(message));
    let method = match arguments.optional("method", Arguments::word)? {
        None | Some("modular") => Elimination::Modular,
        Some("fraction_free") => Elimination::FractionFree,
        Some(other) => return invalid(format!("no method is called `{other}`; there are modular and fraction_free")),
    };
    let (rows, action) = (arguments.list("rows")?, action(arguments));
    let width = rows.first().map_or(0, |row| row.arguments().len());
    if width == 0 || rows.iter().any(|row| *row.head() != Head::List || row.arguments().len() != width) {
        return invalid("`rows` must be a list of lists of operators, of one length and not empty".into());
    }
    let mut names = Variables::with_main(arguments.word("in")?, rows)?;
    let row = |row: &Expr| row.arguments().iter().map(|entry| operator::read(&mut names, entry, action)).collect();
    let entries = rows.iter().map(row).collect::<Result<Vec<_>>>()?;
    Ok((names, OperatorMatrix::new(action, 0, &entries), method))
}

/// Each entry becomes the list of its coefficients. They are many and rarely split, so they are not factored.
fn present<'a>(names: Variables, record: Record, matrices: Named<Vec<Vec<Operator>>>) -> Result<Presentation<'a>> {
    Ok(Box::new(move || {
        let entry = |entry: &Operator| entry.coefficients().iter().map(|c: &RatFun| names.ratfun(c)).collect();
        let row = |row: &Vec<Operator>| row.iter().map(entry).collect::<Vec<Vec<Expr>>>();
        let add = |record: Record, (field, rows): &(&str, Vec<_>)| {
            record.with(field, rows.iter().map(row).collect::<Vec<_>>())
        };
        Ok(matrices.iter().fold(record, add).with("proof", Proof::Exact.name()))
    }))
}

fn matrices(arguments: &Arguments, answer: &Record, fields: &[&str]) -> Result<String> {
    let list = |items: Vec<String>| format!("[{}]", items.join(", "));
    let row = |row: &Expr| {
        list(row.arguments().iter().map(|e| polynomial(e.arguments(), action(arguments), Syntax::Plain)).collect())
    };
    let line = |field| Ok(format!("{field}: {}", list(answer.expr(field)?.arguments().iter().map(row).collect())));
    Ok(fields.iter().copied().map(line).collect::<Result<Vec<_>>>()?.join("\n"))
}
