//! Operations on Riordan arrays, and the binomial transforms that they give.

use super::ParameterKind::{self, Flag, Integer, List};
use super::series::{MODULUS, Read, Request, TERMS, VAR, describe, describe_value, expr, fields, index};
use super::{Arguments, Operation, Parameter, Presentation, Record, Value};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Variables};
use crate::generating::{Riordan, Series};

const G: Parameter = expr("g", "The series of the column 0");
const F: Parameter = expr("f", "The quotient of a column by the one before; it has no constant term");
const ROWS: Parameter = Parameter::positional("terms", Integer, "The number of rows [default: 10]");
const ARRAY: &[Parameter] = &[G, F, VAR, ROWS, MODULUS];
const SEQUENCE: Parameter = expr("expr", "The generating function of the sequence, or the list of its terms");

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "riordan",
        help: "List the rows of the Riordan array whose column k is g*f^k",
        parameters: ARRAY,
        run: |context, arguments| array(context, arguments, &|read| given(context, read)),
        describe: describe_rows,
    },
    Operation {
        name: "riordan_entry",
        help: "Find one entry of a Riordan array",
        parameters: &[
            G,
            F,
            VAR,
            Parameter::required("row", Integer, "The row, from 0"),
            Parameter::required("column", Integer, "The column, from 0"),
            MODULUS,
        ],
        run: |context, arguments| {
            let (request, row) = (Request::new(context, arguments)?, arguments.count("row")?);
            // All entries above the diagonal are 0, like the first of them.
            let column = arguments.count("column")?.min(row.saturating_add(1));
            let array = given(context, &|name| request.read(name, (row.max(column) as i64).saturating_add(1)))?;
            let value = array.entry(context, row, column)?;
            Ok(Box::new(move || Ok(Record::with_status("ok").with("value", value))))
        },
        describe: describe_value,
    },
    Operation {
        name: "riordan_mul",
        help: "Multiply two Riordan arrays",
        parameters: &[
            G,
            F,
            expr("other_g", "g of the right factor"),
            expr("other_f", "f of the right factor"),
            VAR,
            ROWS,
            MODULUS,
        ],
        run: |context, arguments| {
            array(context, arguments, &|read| {
                given(context, read)?.mul(context, &Riordan::new(context, &read("other_g")?, &read("other_f")?)?)
            })
        },
        describe: describe_array,
    },
    Operation {
        name: "riordan_inverse",
        help: "Invert a Riordan array, which gives a pair of inverse relations",
        parameters: ARRAY,
        run: |context, arguments| array(context, arguments, &|read| given(context, read)?.inverse(context)),
        describe: describe_array,
    },
    Operation {
        name: "riordan_apply",
        help: "Apply a Riordan array, or its inverse, to a sequence",
        parameters: &[
            G,
            F,
            SEQUENCE,
            VAR,
            TERMS,
            Parameter::optional("inverse", Flag(false), "Apply the inverse array"),
            MODULUS,
        ],
        run: |context, arguments| {
            let array = [arguments.expr("g")?.clone(), arguments.expr("f")?.clone()];
            transform(context, arguments, array, arguments.flag("inverse", false))
        },
        describe: describe_transform,
    },
    Operation {
        name: "riordan_row_sums",
        help: "Find the series of the row sums of a Riordan array",
        parameters: &[
            G,
            F,
            VAR,
            TERMS,
            Parameter::optional("weight", ParameterKind::Expr, "The column k counts weight^k times [default: 1]"),
            MODULUS,
        ],
        run: |context, arguments| {
            let weight = arguments.optional("weight", Arguments::expr)?.map_or_else(|| Expr::integer(1), Expr::clone);
            let sums =
                Request::new(context, arguments)?.series(&|read| given(context, read)?.row_sums(context, &weight))?;
            Ok(Box::new(move || fields(context, Record::with_status("ok"), &sums)))
        },
        describe,
    },
    Operation {
        name: "riordan_sequences",
        help: "Find the A-sequence and the Z-sequence of a Riordan array",
        parameters: &[G, F, VAR, TERMS, MODULUS],
        run: |context, arguments| {
            let request = Request::new(context, arguments)?;
            let a = request.series(&|read| given(context, read)?.a_sequence(context))?;
            let z = request.series(&|read| given(context, read)?.z_sequence(context))?;
            Ok(Box::new(move || with_series(context, Record::with_status("ok"), [("a", &a), ("z", &z)])))
        },
        describe: |arguments, answer| labelled(arguments, answer, [("a", "A"), ("z", "Z")]),
    },
    Operation {
        name: "riordan_from_sequences",
        help: "Build a Riordan array from its A-sequence and Z-sequence",
        parameters: &[
            expr("a", "The series of the A-sequence, or its list"),
            expr("z", "The series of the Z-sequence, or its list"),
            VAR,
            ROWS,
            Parameter::optional("corner", ParameterKind::Expr, "The entry in row and column 0 [default: 1]"),
            MODULUS,
        ],
        run: |context, arguments| {
            let corner = arguments.optional("corner", Arguments::expr)?.map_or_else(|| Expr::integer(1), Expr::clone);
            array(context, arguments, &|read| Riordan::from_sequences(context, &corner, &read("a")?, &read("z")?))
        },
        describe: describe_array,
    },
    Operation {
        name: "riordan_identify",
        help: "Test whether a triangle is the start of a Riordan array",
        parameters: &[Parameter::required("rows", List, "The list of the rows"), VAR, MODULUS],
        run: identify,
        describe: |arguments, answer| match (answer.expr("row"), answer.expr("column")) {
            (Ok(row), Ok(column)) => Ok(format!("No Riordan array: see the entry in row {row} and column {column}.")),
            _ => labelled(arguments, answer, [("g", "g"), ("f", "f")]),
        },
    },
    Operation {
        name: "euler_transform",
        help: "Transform c(k) into the sums of binomial(n,k)*c(k)",
        parameters: &[SEQUENCE, VAR, TERMS, Parameter::optional("inverse", Flag(false), "Undo the transform"), MODULUS],
        run: |context, arguments| {
            let x = arguments.expr("var")?.clone();
            let below = if arguments.flag("inverse", false) {
                Expr::integer(1) + x.clone()
            } else {
                Expr::integer(1) - x.clone()
            };
            transform(context, arguments, [Expr::integer(1) / below.clone(), x / below], false)
        },
        describe: describe_transform,
    },
    Operation {
        name: "binomial_transform",
        help: "Transform c(k) into the sums of binomial(m+n+a*k, n+(a-b)*k)*c(k) or binomial(m+a*k, n+b*k)*c(k)",
        parameters: &[
            SEQUENCE,
            VAR,
            Parameter::required("a", Integer, "The slope of the upper argument"),
            Parameter::required("b", Integer, "Above a for the first form, and below 0 for the second"),
            TERMS,
            Parameter::optional("m", ParameterKind::Expr, "The offset [default: 0]"),
            MODULUS,
        ],
        run: binomial_transform,
        describe: describe_transform,
    },
];

fn given(context: &Context, read: Read) -> Result<Riordan> {
    Riordan::new(context, &read("g")?, &read("f")?)
}

pub(super) fn with_series(context: &Context, record: Record, series: [(&str, &Series); 2]) -> Result<Record> {
    series
        .into_iter()
        .try_fold(record, |record, (name, f)| Ok(record.with(name, fields(context, Record::default(), f)?)))
}

fn labelled(arguments: &Arguments, answer: &Record, series: [(&str, &str); 2]) -> Result<String> {
    let line = |(name, label): (&str, &str)| match answer.get(name) {
        Some(Value::Record(series)) => Ok(format!("{label} = {}", describe(arguments, series)?)),
        _ => Err(Error::InvalidArgument(format!("the answer has no field `{name}`"))),
    };
    Ok(series.into_iter().map(line).collect::<Result<Vec<_>>>()?.join("\n"))
}

/// The array that `work` finds, with the rows that were asked for.
fn array<'a>(
    context: &'a Context,
    arguments: &'a Arguments,
    work: &dyn Fn(Read) -> Result<Riordan>,
) -> Result<Presentation<'a>> {
    let request = Request::new(context, arguments)?;
    let array = request.refine(&|read| work(read).map(|r| (r.clone(), r.g().precision().min(r.f().precision()))))?;
    let (rows, terms) = (array.rows(context, request.terms as usize)?, request.terms);
    Ok(Box::new(move || {
        let (g, f) = (array.g().truncate(context, terms)?, array.f().truncate(context, terms)?);
        Ok(with_series(context, Record::with_status("ok"), [("g", &g), ("f", &f)])?.with("rows", rows))
    }))
}

pub(super) fn describe_rows(_: &Arguments, answer: &Record) -> Result<String> {
    Ok(answer.expr("rows")?.arguments().iter().map(Expr::to_string).collect::<Vec<_>>().join("\n"))
}

fn describe_array(arguments: &Arguments, answer: &Record) -> Result<String> {
    Ok(labelled(arguments, answer, [("g", "g"), ("f", "f")])? + "\n" + &describe_rows(arguments, answer)?)
}

fn identify<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let found = Riordan::from_rows(
        context,
        arguments.expr("rows")?,
        arguments.word("var")?,
        Request::new(context, arguments)?.modulus,
    )?;
    Ok(Box::new(move || match found {
        Ok(array) => with_series(context, Record::with_status("riordan"), [("g", array.g()), ("f", array.f())]),
        Err((row, column)) => Ok(Record::with_status("not_riordan").with("row", row).with("column", column)),
    }))
}

/// The image of the argument `expr`; if everything is a rational function over Q, also as one.
fn transform<'a>(
    context: &'a Context,
    arguments: &'a Arguments,
    [g, f]: [Expr; 2],
    inverse: bool,
) -> Result<Presentation<'a>> {
    let (request, sequence, x) = (Request::new(context, arguments)?, arguments.expr("expr")?, arguments.word("var")?);
    let image = request.series(&|read| {
        let sequence = read("expr")?;
        let [g, f] = [&g, &f].map(|expr| request.expand(expr, sequence.precision()));
        let array = Riordan::new(context, &g?, &f?)?;
        if inverse { array.inverse(context)? } else { array }.apply(context, &sequence)
    })?;
    let mut names = Variables::new(&[x], [&g, &f, sequence]);
    let function = match [&g, &f, sequence].map(|expr| names.read(expr)) {
        [Ok(g), Ok(f), Ok(sequence)] if !inverse && request.modulus.is_none() => {
            Some(&g * &sequence.substitute(0, &f)?)
        }
        _ => None,
    };
    Ok(Box::new(move || {
        Ok(fields(context, Record::with_status("ok"), &image)?
            .with_optional("function", function.map(|f| names.readable_ratfun(&f)).transpose()?))
    }))
}

fn describe_transform(arguments: &Arguments, answer: &Record) -> Result<String> {
    let series = describe(arguments, answer)?;
    Ok(answer.expr("function").map_or(series.clone(), |function| format!("{function} = {series}")))
}

fn binomial_transform<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let (a, b, x) = (index(arguments, "a")?, index(arguments, "b")?, arguments.expr("var")?);
    let m = arguments.optional("m", Arguments::expr)?.map_or_else(|| Expr::integer(0), Expr::clone);
    if m.free_symbols().contains(arguments.word("var")?) {
        return Err(Error::InvalidArgument(format!("`m` must be free of {x}")));
    }
    let power = |base: &Expr, exponent: i64| base.clone().pow(Expr::integer(exponent));
    let (rising, falling) = (Expr::integer(1) + x.clone(), Expr::integer(1) - x.clone());
    let array = match b {
        ..0 => [rising.clone().pow(m), power(x, -b) * power(&rising, a)],
        _ if b > a => [falling.clone().pow(-m - Expr::integer(1)), power(x, b - a) * power(&falling, -b)],
        _ => return Err(Error::InvalidArgument("`b` must lie above `a` or below 0".into())),
    };
    transform(context, arguments, array, false)
}
