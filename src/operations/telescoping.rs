//! Gosper's and Zeilberger's algorithms, and the check of a certificate.

use super::ParameterKind::{self, Flag, Integer, List, Symbol};
use super::{Arguments, Operation, Parameter, Presentation, Record};
use crate::context::{Context, Result};
use crate::expr::{Expr, Syntax};
use crate::telescope::{self, Proof, ZeilbergerOptions};

const TERM: Parameter = Parameter::required("term", ParameterKind::Expr, "The hypergeometric term F");
const VAR: Parameter = Parameter::required("var", Symbol, "The summation variable");
const IN: Parameter = Parameter::required("in", Symbol, "The variable of the recurrence");

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "gosper",
        help: "Find a hypergeometric antidifference, or prove that there is none",
        parameters: &[TERM, VAR],
        run: gosper,
        describe,
    },
    Operation {
        name: "zeilberger",
        help: "Find the telescoper of least order, or prove that there is none",
        parameters: &[
            TERM,
            VAR,
            IN,
            Parameter::optional("certificate", Flag(true), "Skip the certificate; the check is then probabilistic"),
            Parameter::optional("max_order", Integer, "Look no further than this order (parameterised Gosper)"),
        ],
        run: zeilberger,
        describe,
    },
    Operation {
        name: "telescopers",
        help: "Find a basis of all telescopers up to an order",
        parameters: &[TERM, VAR, IN, Parameter::required("order", Integer, "The greatest order")],
        run: telescopers,
        describe: |_, answer| Ok(answer.lines(Syntax::Plain).join("\n")),
    },
    Operation {
        name: "shift_quotient",
        help: "Find the quotient F(k+1)/F(k) of a hypergeometric term",
        parameters: &[TERM, VAR],
        run: |_, arguments| {
            let value = telescope::shift_quotient(arguments.expr("term")?, arguments.word("var")?)?;
            Ok(Box::new(|| Ok(Record::with_status("ok").with("value", value))))
        },
        describe: |_, answer| Ok(answer.expr("value")?.to_string()),
    },
    Operation {
        name: "verify",
        help: "Check a certificate from any source, exactly",
        parameters: &[
            TERM,
            VAR,
            Parameter::required("certificate", ParameterKind::Expr, "The rational function R, where G = R*F"),
            Parameter::optional("in", Symbol, "The variable of the recurrence"),
            Parameter::optional("coefficients", List, "The telescoper [c0, ..., cr]; [1] if it is left out"),
        ],
        run: verify,
        describe: |_, answer| Ok(format!("The certificate is {}.", answer.status())),
    },
];

fn gosper<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let found = telescope::gosper(context, arguments.expr("term")?, arguments.word("var")?)?;
    Ok(Box::new(move || {
        let record = match found {
            Some(found) => Record::with_status("summable").with_optional("certificate", found.certificate(context)?),
            None => Record::with_status("not_summable"),
        };
        Ok(record.with("proof", Proof::Exact.name()))
    }))
}

fn zeilberger<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let max_order = arguments.optional("max_order", Arguments::count)?;
    let options = ZeilbergerOptions { certificate: arguments.flag("certificate", true), max_order };
    let found = telescope::zeilberger(
        context,
        arguments.expr("term")?,
        arguments.word("var")?,
        arguments.word("in")?,
        &options,
    )?;
    Ok(Box::new(move || {
        let Some(found) = found else {
            return Ok(Record::with_status("no_telescoper")
                .with_optional("max_order", max_order)
                .with("proof", Proof::Exact.name()));
        };
        Ok(Record::with_status("telescoper")
            .with("order", found.order())
            .with("coefficients", found.coefficients(context)?)
            .with_optional("certificate", found.certificate(context)?)
            .with("proof", found.proof().name())
            .with_optional("error_bound", (found.proof() == Proof::Probabilistic).then_some("2^-100")))
    }))
}

fn telescopers<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let (term, k, n) = (arguments.expr("term")?, arguments.word("var")?, arguments.word("in")?);
    let basis = telescope::telescoper_basis(context, term, k, n, arguments.count("order")?)?;
    Ok(Box::new(move || {
        let record = Record::with_status(if basis.is_empty() { "no_telescoper" } else { "telescoper" });
        let fields = |(c, certificate)| Record::default().with("coefficients", c).with("certificate", certificate);
        Ok(record.with("basis", basis.into_iter().map(fields).collect::<Vec<_>>()).with("proof", Proof::Exact.name()))
    }))
}

fn verify<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let one = [Expr::integer(1)];
    let holds = telescope::verify(
        context,
        arguments.expr("term")?,
        arguments.word("var")?,
        arguments.optional("in", Arguments::word)?,
        arguments.optional("coefficients", Arguments::list)?.unwrap_or(&one),
        arguments.expr("certificate")?,
    )?;
    Ok(Box::new(move || {
        Ok(Record::with_status(if holds { "valid" } else { "invalid" }).with("proof", Proof::Exact.name()))
    }))
}

fn describe(arguments: &Arguments, answer: &Record) -> Result<String> {
    let (k, n) = (arguments.expr("var")?, arguments.optional("in", Arguments::expr)?);
    let coefficients = match (answer.status(), arguments.optional("max_order", Arguments::count)?) {
        ("not_summable", _) => return Ok(format!("The term has no hypergeometric antidifference in {k}.")),
        ("no_telescoper", None) => return Ok("The term has no telescoper.".into()),
        ("no_telescoper", Some(order)) => return Ok(format!("The term has no telescoper of order {order} or less.")),
        ("summable", _) => Expr::list([Expr::integer(1)]),
        _ => answer.expr("coefficients")?,
    };
    let at = n.map_or(format!("({k})"), |n| format!("({n},{k})"));
    let rest = match answer.expr("certificate") {
        Ok(certificate) => format!("G{at} = R{at}*F{at}\nR{at} = {certificate}"),
        Err(_) => "G was not computed; the chance of error is at most 2^-100.".into(),
    };
    Ok(format!("{}\n{rest}", telescope::equation(coefficients.arguments(), k, n)))
}
