//! The Almkvist-Zeilberger algorithm, and its applications to counting and probability.

use super::ParameterKind::{self, Flag, List, Symbol};
use super::{Arguments, Operation, Parameter, Presentation, Record, Value};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Head, Relation, Syntax};
use crate::integral::{self, Boundary, Face, HiddenDice, Identity, Sequence};
use crate::ore::Action;
use crate::telescope::Proof;

const IN: Parameter = Parameter::required("in", Symbol, "The variable of the recurrence");
const WEIGHTS: Parameter =
    Parameter::optional("weights", List, "Their probabilities or weights [default: equally likely]");

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "almkvist_zeilberger",
        help: "Find a recurrence or differential equation for an integral or a residue",
        parameters: &[
            Parameter::required("term", ParameterKind::Expr, "The hyperexponential integrand F"),
            Parameter::required("vars", List, "The variable of integration, or a list of them"),
            IN,
            Parameter::optional("from", List, "The lower bounds, for the boundary terms"),
            Parameter::optional("to", List, "The upper bounds"),
            Parameter::optional("derivative", Flag(false), "Use derivatives in IN, in place of shifts"),
        ],
        run: almkvist_zeilberger,
        describe: describe_identity,
    },
    Operation {
        name: "lattice_paths",
        help: "Find a recurrence for the number of lattice paths",
        parameters: &[
            Parameter::required("steps", List, "The steps, as in [[1,0],[0,1],[1,1]]"),
            IN,
            Parameter::optional("target", List, "The end of the paths, as in [n,m] [default: the diagonal]"),
        ],
        run: |_, arguments| {
            let end = arguments.optional("target", Arguments::list)?;
            let found = integral::lattice_paths(arguments.list("steps")?, arguments.word("in")?, end)?;
            Ok(Box::new(|| sequence(found, arguments)))
        },
        describe: describe_sequence,
    },
    Operation {
        name: "dice",
        help: "Find a recurrence for the chance that dice show a total",
        parameters: &[
            Parameter::required("faces", List, "The numbers on the faces"),
            IN,
            WEIGHTS,
            Parameter::optional("target", List, "The total [default: the expected one]"),
        ],
        run: |_, arguments| walks(arguments, "faces"),
        describe: describe_sequence,
    },
    Operation {
        name: "walks",
        help: "Find a recurrence for the chance that a random walk ends at a point",
        parameters: &[
            Parameter::required("steps", List, "The steps, as in [[1,0],[-1,0],[0,1],[0,-1]]"),
            IN,
            WEIGHTS,
            Parameter::optional("target", List, "The end of the walk [default: the expected one]"),
        ],
        run: |_, arguments| walks(arguments, "steps"),
        describe: describe_sequence,
    },
    Operation {
        name: "money_changing",
        help: "Find a recurrence for the ways to pay an amount in coins",
        parameters: &[
            Parameter::required("coins", List, "The values of the coins"),
            IN,
            Parameter::optional("people", ParameterKind::Expr, "How many pay together [default: 1]"),
        ],
        run: |_, arguments| {
            let people = arguments.optional("people", Arguments::expr)?.map_or(Expr::integer(1), Expr::clone);
            let found = integral::money_changing(arguments.list("coins")?, &people, arguments.word("in")?)?;
            Ok(Box::new(|| sequence(found, arguments)))
        },
        describe: describe_sequence,
    },
    Operation {
        name: "hidden_dice",
        help: "Estimate how often the first of two dice was thrown",
        parameters: &[
            Parameter::required("first", List, "The chances of the faces on the first die"),
            Parameter::required("second", List, "Those on the second die"),
            Parameter::required("counts", List, "How often each face was seen; symbols give recurrences"),
        ],
        run: hidden_dice,
        describe: |_, answer| match answer.expr("value") {
            Ok(value) => Ok(value.to_string()),
            Err(_) => Ok(answer.lines(Syntax::Plain)[1..].join("\n")),
        },
    },
];

fn nonempty(items: Vec<Expr>) -> Option<Vec<Expr>> {
    Some(items).filter(|items| !items.is_empty())
}

/// In one variable the faces add up to the right side.
fn with_boundary(record: Record, boundary: Boundary, variables: usize) -> Record {
    let face = |Face { place, integrand }| Record::default().with("at", place).with("integrand", integrand);
    let record = match variables == 1 || boundary.faces.is_empty() {
        true => record.with("rhs", Expr::sum(boundary.faces.into_iter().map(|face| face.integrand))),
        false => record.with("faces", boundary.faces.into_iter().map(face).collect::<Vec<_>>()),
    };
    record.with_optional("when", nonempty(boundary.conditions)).with_optional("nonzero", nonempty(boundary.nonzero))
}

fn almkvist_zeilberger<'a>(_: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let not_symbol = || Error::InvalidArgument("`vars` must hold symbols".into());
    let variables: Vec<&str> =
        arguments.list("vars")?.iter().map(Expr::as_symbol).collect::<Option<_>>().ok_or_else(not_symbol)?;
    let action = if arguments.flag("derivative", false) { Action::Derivative } else { Action::Shift };
    let identity = Identity::new(arguments.expr("term")?, &variables, arguments.word("in")?, action)?;
    let has_bounds = arguments.has("from") || arguments.has("to");
    let boundary = has_bounds.then(|| identity.boundary(arguments.list("from")?, arguments.list("to")?)).transpose()?;
    Ok(Box::new(move || {
        let coefficients = identity.coefficients();
        let mut record = Record::with_status("telescoper")
            .with("order", coefficients.len() - 1)
            .with("coefficients", coefficients)
            .with("certificates", identity.certificates());
        if let Some(boundary) = boundary {
            record = with_boundary(record, boundary, variables.len());
        }
        Ok(record.with("proof", Proof::Exact.name()))
    }))
}

fn sequence(found: Sequence, arguments: &Arguments) -> Result<Record> {
    let initial = found.initial.into_iter().enumerate();
    Ok(Record::with_status("recurrence")
        .with("in", arguments.expr("in")?.clone())
        .with("coefficients", found.coefficients)
        .with("rhs", Expr::integer(0))
        .with("valid_from", found.valid_from)
        .with("initial", initial.fold(Record::default(), |record, (n, value)| record.with(&n.to_string(), value)))
        .with_optional("when", nonempty(found.conditions))
        .with("proof", Proof::Exact.name()))
}

fn walks<'a>(arguments: &'a Arguments, steps: &str) -> Result<Presentation<'a>> {
    let (weights, target) =
        (arguments.optional("weights", Arguments::list)?, arguments.optional("target", Arguments::list)?);
    let (found, length, end) = integral::walks(arguments.list(steps)?, weights, target, arguments.word("in")?)?;
    Ok(Box::new(|| Ok(sequence(found, arguments)?.with("length", length).with("end", end))))
}

fn hidden_dice<'a>(_: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let dice = HiddenDice::new(arguments.list("first")?, arguments.list("second")?, arguments.list("counts")?)?;
    let mut recurrences = Vec::new();
    for count in dice.symbols() {
        for (power, name) in ["B", "T"].into_iter().enumerate() {
            let (identity, boundary) = dice.recurrence(power, count)?;
            let record = Record::default().with("of", name).with("in", Expr::symbol(count));
            recurrences.push(with_boundary(record.with("coefficients", identity.coefficients()), boundary, 1));
        }
    }
    let record = match recurrences.is_empty() {
        true => Record::with_status("ok").with("value", dice.expectation()?),
        false => Record::with_status("ok").with("recurrences", recurrences),
    };
    Ok(Box::new(|| Ok(record)))
}

/// `sum of c_i * term(i) = right`, with the conditions of the answer.
fn equation(answer: &Record, term: impl Fn(usize) -> Expr, right: &str, mut conditions: Vec<Expr>) -> Result<String> {
    let coefficients = answer.expr("coefficients")?;
    let terms = coefficients.arguments().iter().enumerate().rev().filter(|(_, c)| c.as_i64() != Some(0));
    conditions.extend(answer.expr("when").iter().flat_map(|when| when.arguments().to_vec()));
    let conditions: Vec<String> = conditions.iter().map(Expr::to_string).collect();
    let suffix = if conditions.is_empty() { String::new() } else { format!("  for {}", conditions.join(" and ")) };
    Ok(format!("{} = {right}{suffix}", Expr::sum(terms.map(|(i, c)| c.clone() * term(i)))))
}

fn apply(name: &str, argument: Expr) -> Expr {
    Expr::node(Head::Apply(name.into()), vec![argument])
}

fn describe_sequence(arguments: &Arguments, answer: &Record) -> Result<String> {
    let n = arguments.expr("in")?;
    let mut lines = Vec::new();
    if let (Ok(length), Ok(end)) = (answer.expr("length"), answer.expr("end")) {
        lines.push(match arguments.has("faces") {
            true => format!("a({n}) is for {length} dice with the total {}.", end.arguments()[0]),
            false => format!("a({n}) is for {length} steps that end at {end}."),
        });
    }
    let from = Expr::relation(n.clone(), Relation::GreaterEqual, answer.expr("valid_from")?);
    lines.push(equation(answer, |i| apply("a", n.clone() + Expr::integer(i)), "0", vec![from])?);
    if let Some(Value::Record(initial)) = answer.get("initial") {
        lines.extend(initial.iter().map(|(index, value)| format!("a({index}) = {}", value.to_expr())));
    }
    Ok(lines.join("\n"))
}

fn describe_identity(arguments: &Arguments, answer: &Record) -> Result<String> {
    let (n, variables) = (arguments.expr("in")?, arguments.list("vars")?);
    let term = |name: &'static str| {
        move |i: usize| match arguments.flag("derivative", false) {
            true => apply(&format!("{name}{}", "'".repeat(i)), n.clone()),
            false => apply(name, n.clone() + Expr::integer(i)),
        }
    };
    let derivatives: Vec<String> = variables.iter().map(|x| format!("d/d{x} (R_{x}*F({n}))")).collect();
    let bare = Record::default().with("coefficients", answer.expr("coefficients")?);
    let mut lines = vec![equation(&bare, term("F"), &derivatives.join(" + "), Vec::new())?];
    lines.extend(variables.iter().zip(answer.expr("certificates")?.arguments()).map(|(x, r)| format!("R_{x} = {r}")));
    if arguments.has("from") {
        let right =
            answer.expr("rhs").map_or("the sum of the integrals over these faces".into(), |rhs| rhs.to_string());
        lines.push(equation(answer, term("I"), &right, Vec::new())?);
        let rest = answer.iter().filter(|(name, _)| ["faces", "nonzero"].contains(name));
        lines.extend(
            rest.fold(Record::default(), |record, (name, value)| record.with(name, value.clone())).lines(Syntax::Plain),
        );
    }
    Ok(lines.join("\n"))
}
