//! Operations on rational functions.

use super::ParameterKind::{self, Flag, List, Symbol, Text};
use super::{Arguments, Operation, Parameter, Presentation, Record, Value};
use crate::arith::Integer;
use crate::context::{Context, Error, Result};
use crate::expr::rational_function::{Fraction, ShiftClass, ShiftMethod};
use crate::expr::{Expr, RationalFunction};
use crate::telescope::Proof;
use crate::telescope::ratsum::{self, RatsumMethod, RatsumOptions};

const FUNCTION: Parameter = Parameter::required("expr", ParameterKind::Expr, "The rational function");
const POLYNOMIAL: Parameter = Parameter::required("expr", ParameterKind::Expr, "A polynomial in the variable");
const VAR: Parameter = Parameter::required("var", Symbol, "The variable; other symbols are parameters");
const SHIFT_METHOD: Parameter = Parameter::optional("method", Text, "auto, factoring or resultant");

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "ratsum",
        help: "Write a rational function as S(x+1) - S(x) + R(x) with the least remainder R",
        parameters: &[
            Parameter::required("term", ParameterKind::Expr, "The rational function"),
            VAR,
            Parameter::optional(
                "method",
                Text,
                "auto, direct, moenck, abramov, modified_abramov, paule, malm_subramaniam or pirastu_strehl",
            ),
            Parameter::optional("remainder_at", List, "Irreducible polynomials at which R is to have its poles"),
            Parameter::optional("polygamma", Flag(false), "Add an antidifference of R in polygamma functions"),
            Parameter::optional("from", ParameterKind::Integer, "Add the sum from this integer, if R is 0"),
            Parameter::optional("to", ParameterKind::Integer, "The last integer of that sum"),
        ],
        run: ratsum,
        describe: describe_ratsum,
    },
    Operation {
        name: "normal",
        help: "Bring a rational function to lowest terms",
        parameters: &[FUNCTION],
        run: |context, arguments| {
            let f = function(context, arguments)?;
            let record = ok().with("value", f.to_expr()).with("numerator", f.numerator().to_expr());
            ready(record.with("denominator", f.denominator().to_expr()))
        },
        describe: describe_value,
    },
    Operation {
        name: "ratfun_shift",
        help: "Shift a variable of a rational function by an integer",
        parameters: &[FUNCTION, VAR, Parameter::required("by", ParameterKind::Integer, "What is added to it")],
        run: |context, arguments| {
            let by = integer(arguments, "by")?;
            value(function(context, arguments)?.shift(context, arguments.word("var")?, by)?.to_expr())
        },
        describe: describe_value,
    },
    Operation {
        name: "partial_fractions",
        help: "Expand a rational function in partial fractions",
        parameters: &[FUNCTION, VAR, Parameter::optional("full", Flag(false), "Sum over the roots, without factoring")],
        run: partial_fractions,
        describe: describe_value,
    },
    Operation {
        name: "shift_classes",
        help: "Group the factors that differ by an integer shift, and give each group's spectrum",
        parameters: &[FUNCTION, VAR],
        run: shift_classes,
        describe: describe_classes,
    },
    Operation {
        name: "dispersion",
        help: "Find the greatest shift at which a polynomial has a factor in common with itself",
        parameters: &[POLYNOMIAL, VAR, SHIFT_METHOD],
        run: |context, arguments| {
            let (var, method) = (arguments.word("var")?, shift_method(arguments)?);
            value(Expr::integer(function(context, arguments)?.dispersion(context, var, method)?))
        },
        describe: describe_value,
    },
    Operation {
        name: "shift_saturation",
        help: "Fill each shift class of a polynomial to a rectangle",
        parameters: &[POLYNOMIAL, VAR],
        run: |context, arguments| {
            value(function(context, arguments)?.shift_saturation(context, arguments.word("var")?)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "shift_plus",
        help: "Move each factor of a polynomial to the last position of its shift class",
        parameters: &[POLYNOMIAL, VAR],
        run: |context, arguments| value(function(context, arguments)?.shift_plus(context, arguments.word("var")?)?),
        describe: describe_value,
    },
    Operation {
        name: "factor_part",
        help: "Find the greatest divisor of a polynomial that is made of the factors of another",
        parameters: &[POLYNOMIAL, VAR, Parameter::required("of", ParameterKind::Expr, "The other polynomial")],
        run: |context, arguments| {
            let of = RationalFunction::from_expr(context, arguments.expr("of")?)?;
            value(function(context, arguments)?.factor_part(context, arguments.word("var")?, &of)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "gff",
        help: "Find the greatest factorial factorisation of a polynomial",
        parameters: &[POLYNOMIAL, VAR],
        run: |context, arguments| {
            value(function(context, arguments)?.greatest_factorial_factors(context, arguments.word("var")?)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "gosper_form",
        help: "Write a rational function as unit * a(x)/b(x) * c(x+1)/c(x), the Gosper-Petkovsek form",
        parameters: &[FUNCTION, VAR, SHIFT_METHOD],
        run: |context, arguments| {
            let (var, method) = (arguments.word("var")?, shift_method(arguments)?);
            let form = function(context, arguments)?.gosper_form(context, var, method)?;
            ready(ok().with("unit", form.unit).with("a", form.a).with("b", form.b).with("c", form.c))
        },
        describe: |_, answer| {
            let lines = ["unit", "a", "b", "c"].iter().map(|name| Ok(format!("{name} = {}", answer.expr(name)?)));
            Ok(lines.collect::<Result<Vec<_>>>()?.join("\n"))
        },
    },
];

fn function(context: &Context, arguments: &Arguments) -> Result<RationalFunction> {
    RationalFunction::from_expr(context, arguments.expr("expr")?)
}

fn integer<'a>(arguments: &'a Arguments, name: &str) -> Result<&'a Integer> {
    arguments.expr(name)?.as_integer().ok_or_else(|| Error::InvalidArgument(format!("`{name}` must be an integer")))
}

fn shift_method(arguments: &Arguments) -> Result<ShiftMethod> {
    ShiftMethod::from_name(arguments.optional("method", Arguments::word)?.unwrap_or("auto"))
}

fn ok() -> Record {
    Record::with_status("ok")
}

fn ready<'a>(record: Record) -> Result<Presentation<'a>> {
    Ok(Box::new(move || Ok(record)))
}

fn value<'a>(value: impl Into<Value>) -> Result<Presentation<'a>> {
    ready(ok().with("value", value))
}

fn describe_value(_: &Arguments, answer: &Record) -> Result<String> {
    Ok(answer.expr("value")?.to_string())
}

fn ratsum<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let options = RatsumOptions {
        method: RatsumMethod::from_name(arguments.optional("method", Arguments::word)?.unwrap_or("auto"))?,
        remainder_at: arguments.optional("remainder_at", Arguments::list)?.unwrap_or_default().to_vec(),
    };
    let has_range = arguments.has("from") || arguments.has("to");
    let range = if has_range { Some((integer(arguments, "from")?, integer(arguments, "to")?)) } else { None };
    let found = ratsum::ratsum(context, arguments.expr("term")?, arguments.word("var")?, &options)?;
    let polygamma = arguments.flag("polygamma", false).then(|| found.polygamma(context)).transpose()?;
    let value = range.map(|(from, to)| found.definite_expr(from, to)).transpose()?;
    Ok(Box::new(move || {
        Ok(ok()
            .with("summable", found.summable_expr(context)?)
            .with("remainder", found.remainder_expr(context)?)
            .with("summable_degree", found.summable_degree())
            .with("remainder_degree", found.remainder_degree())
            .with_optional("polygamma", polygamma)
            .with_optional("value", value)
            .with("proof", Proof::Exact.name()))
    }))
}

fn describe_ratsum(arguments: &Arguments, answer: &Record) -> Result<String> {
    let (x, s, r) = (arguments.expr("var")?, answer.expr("summable")?, answer.expr("remainder")?);
    let mut text = format!("f({x}) = S({x}+1) - S({x}) + R({x})\nS({x}) = {s}\nR({x}) = {r}");
    if let Ok(polygamma) = answer.expr("polygamma") {
        text += &format!("\nR({x}) = T({x}+1) - T({x})\nT({x}) = {polygamma}");
    }
    if let Ok(value) = answer.expr("value") {
        text += &format!("\nsum(f({x}), {x}, {}, {}) = {value}", arguments.expr("from")?, arguments.expr("to")?);
    }
    Ok(text)
}

fn partial_fractions<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let (f, var) = (function(context, arguments)?, arguments.word("var")?);
    let record = if arguments.flag("full", false) {
        ok().with("value", f.full_partial_fractions(context, var)?)
    } else {
        let found = f.partial_fractions(context, var)?;
        let fields = |Fraction { numerator, factor, power }| {
            Record::default().with("numerator", numerator).with("factor", factor).with("power", i64::from(power))
        };
        let fractions: Vec<Record> = found.fractions.into_iter().map(fields).collect();
        ok().with("value", found.sum).with("polynomial", found.polynomial).with("fractions", fractions)
    };
    ready(record.with("proof", Proof::Exact.name()))
}

fn shift_classes<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let pairs = |steps: Vec<(Integer, i64)>| -> Vec<Vec<Value>> {
        steps.into_iter().map(|(position, e)| vec![Expr::integer(position).into(), e.into()]).collect()
    };
    let fields = |class: &ShiftClass| {
        Record::default()
            .with("factor", class.factor.clone())
            .with("spectrum", pairs(class.spectrum.clone()))
            .with("differences", pairs(class.differences()))
            .with("running_sums", pairs(class.running_sums()))
            .with("running_maxima", pairs(class.running_maxima()))
    };
    let classes = function(context, arguments)?.shift_classes(context, arguments.word("var")?)?;
    ready(ok().with("classes", classes.iter().map(fields).collect::<Vec<_>>()))
}

fn describe_classes(arguments: &Arguments, answer: &Record) -> Result<String> {
    let mut lines = Vec::new();
    if let Some(Value::List(classes)) = answer.get("classes") {
        for class in classes {
            if let Value::Record(class) = class {
                lines.push(format!("{}: {}", class.expr("factor")?, class.expr("spectrum")?));
            }
        }
    }
    Ok(if lines.is_empty() { format!("No factor contains {}.", arguments.expr("var")?) } else { lines.join("\n") })
}
