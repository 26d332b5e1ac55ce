//! `sum` and `prove`.

use super::ParameterKind::{self, Flag, List, Symbol};
use super::{Arguments, Operation, Parameter, Presentation, Record, Value};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Function, Syntax};
use crate::sum::{self, Case, Explanation, Sum, SumForm, SumOptions, Verdict};
use crate::telescope::Proof;

const INTEGERS: Parameter =
    Parameter::optional("integers", List, "Symbols that are integers >= 0, besides those in the bounds");
const ASSUME: Parameter = Parameter::optional("assume", List, "Linear relations between the integers, as in [m <= n]");
const EXPLAIN: Parameter = Parameter::optional("explain", Flag(false), "Add the proof");
const LATEX: Parameter = Parameter::optional("latex", Flag(false), "Give the proof as a LaTeX document");

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "sum",
        help: "Evaluate a sum, as a closed form with its cases or else as a recurrence",
        parameters: &[
            Parameter::positional("term", ParameterKind::Expr, "The term, or without VAR the whole sum"),
            Parameter::positional("var", Symbol, "The summation variable"),
            Parameter::positional("from", ParameterKind::Expr, "The lower bound; without bounds the sum is indefinite"),
            Parameter::positional("to", ParameterKind::Expr, "The upper bound"),
            Parameter::optional("text", ParameterKind::Expr, "The whole sum, in place of the other four"),
            INTEGERS,
            ASSUME,
            Parameter::optional("at", List, "Give the value at these integers, as in n = 100"),
            Parameter::optional(
                "digits",
                ParameterKind::Integer,
                "Add the value to this many digits, with or without a closed form",
            ),
            EXPLAIN,
            LATEX,
        ],
        run: evaluate,
        describe,
    },
    Operation {
        name: "prove",
        help: "Prove or refute an identity between sums and closed forms",
        parameters: &[
            Parameter::required("identity", ParameterKind::Expr, "The equation lhs = rhs"),
            INTEGERS,
            ASSUME,
            EXPLAIN,
            LATEX,
        ],
        run: prove,
        describe,
    },
];

fn options(arguments: &Arguments) -> Result<SumOptions> {
    let list = |name| Ok(arguments.optional(name, Arguments::list)?.unwrap_or_default());
    let name = |item: &Expr| {
        item.as_symbol()
            .map(String::from)
            .ok_or_else(|| Error::InvalidArgument(format!("{} is not a symbol", item.quoted())))
    };
    let (integers, assumptions): (Result<&[Expr]>, Result<&[Expr]>) = (list("integers"), list("assume"));
    Ok(SumOptions {
        integers: integers?.iter().map(name).collect::<Result<_>>()?,
        assumptions: assumptions?.to_vec(),
        explain: arguments.flag("explain", false) || arguments.flag("latex", false),
    })
}

fn evaluate<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let options = options(arguments)?;
    let digits = arguments.optional("digits", Arguments::count)?.map(|digits| digits as u64);
    let whole = match ["text", "term", "var", "from", "to"].map(|name| arguments.expr(name).ok()) {
        [Some(whole), None, None, None, None] | [None, Some(whole), None, None, None] => Some(whole.clone()),
        [None, Some(_), Some(_), None, None] => None,
        [None, Some(term), Some(k), Some(from), Some(to)] => {
            Some(Expr::call(Function::Sum, [term, k, from, to].map(Expr::clone)))
        }
        _ => {
            return Err(Error::InvalidArgument(
                "give a whole sum; or `term` and `var`, with both of `from` and `to` or neither".into(),
            ));
        }
    };
    let mut point = arguments.optional("at", Arguments::expr)?;
    let (sum, first) = match whole {
        Some(mut whole) => {
            let is_open = |found: &Result<Sum>| matches!(found, Err(Error::Unknown(_) | Error::Unsupported(_)));
            let mut found = Sum::evaluate(context, &whole, &options);
            if let Some(point) = point.take_if(|_| is_open(&found)) {
                whole = sum::question_at(context, &whole, &options, point)?;
                found = Sum::evaluate(context, &whole, &SumOptions { assumptions: Vec::new(), ..options });
            }
            match digits.filter(|_| is_open(&found)) {
                Some(digits) => return numerical(context, &whole, digits),
                None => (found?, None),
            }
        }
        None => Sum::indefinite(context, arguments.expr("term")?, arguments.word("var")?, &options)
            .map(|(sum, first)| (sum, Some(first)))?,
    };
    let sum = if let Some(point) = point { sum.at(context, point)? } else { sum };
    let has_value = !matches!(sum.form(), SumForm::Undefined(_) | SumForm::Divergent(_));
    let decimal = digits.filter(|_| has_value).map(|digits| sum.to_decimal(context, digits)).transpose()?;
    Ok(Box::new(move || {
        let mut text = sum.to_text(context, arguments.output())?;
        text.extend(
            first
                .filter(|&first| first != 0)
                .map(|first| format!("\nThis is the sum from {first}, and holds from there on.")),
        );
        text.extend(decimal.as_ref().map(|decimal| format!("\n{decimal}")));
        let record = record(&sum)
            .with_optional("from", first)
            .with_optional("decimal", decimal.as_deref())
            .with("proof", sum.proof().name());
        with_text(context, arguments, record, &text, sum.explanation())
    }))
}

/// The digits of a sum without a closed form.
fn numerical<'a>(context: &Context, whole: &Expr, digits: u64) -> Result<Presentation<'a>> {
    let decimal = sum::decimal(context, whole, digits)?;
    Ok(Box::new(move || {
        Ok(Record::with_status("numerical").with("decimal", decimal.as_str()).with("text", decimal.as_str()))
    }))
}

fn cases(cases: &[Case]) -> Value {
    let case = |case: &Case| Record::default().with("when", case.conditions.clone()).with("value", case.value.clone());
    cases.iter().map(case).collect::<Vec<_>>().into()
}

fn record(sum: &Sum) -> Record {
    match sum.form() {
        SumForm::Undefined(cause) => Record::with_status("undefined").with("reason", cause.as_str()),
        SumForm::Divergent(cause) => Record::with_status("divergent").with("reason", cause.as_str()),
        SumForm::Closed(all) => {
            let gap = |(conditions, cause): &(Vec<Expr>, String)| {
                Record::default().with("when", conditions.clone()).with("reason", cause.as_str())
            };
            let gaps: Vec<Record> = sum.gaps().iter().map(gap).collect();
            Record::with_status("closed")
                .with("cases", cases(all))
                .with_optional("gaps", (!gaps.is_empty()).then_some(gaps))
        }
        SumForm::Recurrence(r) => {
            let initial = r
                .initial
                .iter()
                .fold(Record::default(), |all, (index, value)| all.with(&index.to_string(), value.clone()));
            Record::with_status("recurrence")
                .with("in", Expr::symbol(&r.variable))
                .with("coefficients", r.coefficients.clone())
                .with("rhs", r.rhs.clone())
                .with("valid_from", r.valid_from)
                .with("initial", initial)
                .with_optional("when", (!r.conditions.is_empty()).then(|| r.conditions.clone()))
                .with_optional("start", (!r.start.is_empty()).then(|| cases(&r.start)))
                .with_optional("elsewhere", (!r.elsewhere.is_empty()).then(|| cases(&r.elsewhere)))
                .with_optional("nested", r.nested.as_ref().map(|(value, _)| value.clone()))
                .with_optional("nested_from", r.nested.as_ref().map(|(_, from)| *from))
                .with_optional("hypergeometric", r.is_not_hypergeometric.then_some(false))
        }
    }
}

fn prove<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let verdict = sum::prove(context, arguments.expr("identity")?, &options(arguments)?)?;
    Ok(Box::new(move || {
        let (record, explanation) = match &verdict {
            Verdict::Proved { wz_pair, explanation } => {
                let pair = wz_pair.clone().map(|(f, g)| Record::default().with("F", f).with("G", g));
                (Record::with_status("proved").with_optional("wz_pair", pair), explanation.as_ref())
            }
            Verdict::Refuted { point, sides: [left, right] } => (
                Record::with_status("refuted")
                    .with("at", point.clone())
                    .with_optional("left", left.clone())
                    .with_optional("right", right.clone()),
                None,
            ),
        };
        with_text(
            context,
            arguments,
            record.with("proof", Proof::Exact.name()),
            &verdict.to_text(context, arguments.output())?,
            explanation,
        )
    }))
}

fn proof_syntax(arguments: &Arguments) -> Syntax {
    if arguments.flag("latex", false) { Syntax::Latex } else { arguments.output() }
}

/// Adds the answer for people, and the proof.
fn with_text(
    context: &Context,
    arguments: &Arguments,
    record: Record,
    text: &str,
    explanation: Option<&Explanation>,
) -> Result<Record> {
    let syntax = proof_syntax(arguments);
    let explanation = explanation.map(|explanation| explanation.to_text(context, syntax)).transpose()?;
    Ok(record.with("text", text).with_optional("explanation", explanation.as_deref()))
}

fn describe(arguments: &Arguments, answer: &Record) -> Result<String> {
    let field = |name| if let Some(Value::Text(text)) = answer.get(name) { Some(text.as_str()) } else { None };
    let shown = field("text").filter(|_| proof_syntax(arguments) != Syntax::Latex || field("explanation").is_none());
    Ok(shown.into_iter().chain(field("explanation")).collect::<Vec<_>>().join("\n\n"))
}
