//! `solve_recurrence`, `recurrence` and `recurrence_values`.

use super::ParameterKind::{Equations, Integer, List, Symbol};
use super::{Arguments, Operation, Parameter, Presentation, Record, Value};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Head};
use crate::recurrence::{Bases, Recurrence, SolutionKind};
use crate::telescope::Proof;

pub(super) const TEXT: Parameter =
    Parameter::positional("text", Equations, "As in `a(n+1) = (n+1)*a(n) + 1, a(0) = 1`");
pub(super) const EQUATIONS: Parameter =
    Parameter::optional("equations", Equations, "A list of equations, in place of the text");

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "solve_recurrence",
        help: "Find a formula for the solution of a linear recurrence",
        parameters: &[TEXT, EQUATIONS],
        run: solve,
        describe: describe_solution,
    },
    Operation {
        name: "recurrence",
        help: "Find all polynomial, rational and hypergeometric solutions of a homogeneous recurrence",
        parameters: &[
            Parameter::required("coefficients", List, "[c0, ..., cr] in c0*y(n) + ... + cr*y(n+r) = 0"),
            Parameter::required("in", Symbol, "The variable of the recurrence"),
        ],
        run: bases,
        describe: |_, answer| {
            lines(
                answer,
                &[
                    ("polynomial", "polynomial: "),
                    ("rational", "rational: "),
                    ("hypergeometric", "hypergeometric, by ratio: "),
                ],
            )
        },
    },
    Operation {
        name: "recurrence_values",
        help: "Compute values of the solution of a linear recurrence",
        parameters: &[
            TEXT,
            Parameter::positional("first", Integer, "The first index"),
            Parameter::positional("count", Integer, "The number of values [default: 1]"),
            EQUATIONS,
        ],
        run: values,
        describe: |_, answer| {
            Ok(answer.expr("values")?.arguments().iter().map(Expr::to_string).collect::<Vec<_>>().join("\n"))
        },
    },
];

/// A line for each field, after its label.
fn lines(answer: &Record, fields: &[(&str, &str)]) -> Result<String> {
    let lines = fields.iter().map(|(name, label)| Ok(format!("{label}{}", answer.expr(name)?)));
    Ok(lines.collect::<Result<Vec<_>>>()?.join("\n"))
}

pub(super) fn recurrence(context: &Context, arguments: &Arguments) -> Result<Recurrence> {
    let equations = match (arguments.has("text"), arguments.has("equations")) {
        (true, true) => return Err(Error::InvalidArgument("give either `text` or `equations`".into())),
        (false, true) => arguments.expr("equations")?,
        _ => arguments.expr("text")?,
    };
    match equations.head() {
        Head::Text(text) => Recurrence::parse(context, text),
        _ => Recurrence::from_equations(context, equations),
    }
}

fn solve<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    solution(context, recurrence(context, arguments)?)
}

pub(super) fn solution(context: &Context, recurrence: Recurrence) -> Result<Presentation<'_>> {
    let solution = recurrence.solve(context)?;
    Ok(Box::new(move || {
        let status = match solution.kind {
            SolutionKind::Closed => "closed",
            SolutionKind::Nested => "nested",
            SolutionKind::NotHypergeometric => "not_hypergeometric",
        };
        let earlier = (solution.valid_from - solution.earlier.len() as i64..).zip(solution.earlier);
        Ok(Record::with_status(status)
            .with("name", recurrence.name())
            .with("in", recurrence.variable())
            .with("valid_from", solution.valid_from)
            .with("formulas", solution.formulas)
            .with("initial", earlier.fold(Record::default(), |record, (i, value)| record.with(&i.to_string(), value)))
            .with("proof", Proof::Exact.name()))
    }))
}

pub(super) fn describe_solution(_: &Arguments, answer: &Record) -> Result<String> {
    let word = |field| if let Some(Value::Text(word)) = answer.get(field) { word.as_str() } else { "" };
    let (name, n, from, formulas) = (word("name"), word("in"), answer.expr("valid_from")?, answer.expr("formulas")?);
    let mut lines = Vec::new();
    if let Some(Value::Record(initial)) = answer.get("initial") {
        lines.extend(initial.iter().map(|(index, value)| format!("{name}({index}) = {}", value.to_expr())));
    }
    let period = formulas.arguments().len();
    for (residue, formula) in formulas.arguments().iter().enumerate() {
        let class = if period > 1 { format!(", mod({n}, {period}) = {residue}") } else { String::new() };
        lines.push(format!("{name}({n}) = {formula} for {n} >= {from}{class}"));
    }
    lines.extend((period == 0).then(|| format!("{name}({n}) is no linear combination of hypergeometric terms.")));
    Ok(lines.join("\n"))
}

fn bases<'a>(_: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let bases = Bases::new(arguments.list("coefficients")?, arguments.word("in")?)?;
    Ok(Box::new(move || {
        let bases = bases.print()?;
        Ok(Record::with_status("ok")
            .with("polynomial", bases.polynomial)
            .with("rational", bases.rational)
            .with("hypergeometric", bases.hypergeometric)
            .with("proof", Proof::Exact.name()))
    }))
}

fn values<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let recurrence = recurrence(context, arguments)?;
    let first =
        arguments.expr("first")?.as_i64().ok_or_else(|| Error::InvalidArgument("`first` is out of range".into()))?;
    let values = recurrence.values(context, first, arguments.optional("count", Arguments::count)?.unwrap_or(1))?;
    Ok(Box::new(move || Ok(Record::with_status("ok").with("values", values))))
}
