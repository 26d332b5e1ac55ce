//! Operations on polynomials.

use super::ParameterKind::{self, Flag, Integer, List, Symbol, Text};
use super::{Arguments, Operation, Parameter, Presentation, Record, Value};
use crate::arith::Rational;
use crate::context::{Context, Error, Result};
use crate::expr::polynomial::{Factorization, Polynomial, PolynomialMethod, expansion, number};
use crate::expr::{Expr, Head, Relation};

const fn expr(name: &'static str, help: &'static str) -> Parameter {
    Parameter::required(name, ParameterKind::Expr, help)
}

const POLYNOMIAL: Parameter = expr("expr", "The polynomial");
const UNIVARIATE: Parameter = expr("expr", "A polynomial in one variable");
const OTHER: Parameter = expr("other", "The other polynomial");
const VAR: Parameter = Parameter::required("var", Symbol, "The variable");
pub(super) const MODULUS: Parameter =
    Parameter::optional("modulus", ParameterKind::Expr, "Compute modulo this prime below 2^63");
const POWER_METHOD: Parameter = Parameter::optional("method", Text, "auto, squaring or recurrence");

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "expand",
        help: "Multiply out an expression; functions and constants count as variables",
        parameters: &[
            expr("expr", "The expression"),
            Parameter::optional("method", Text, "A method of poly_mul for the products, or of poly_pow for the powers"),
            MODULUS,
        ],
        run: |_, arguments| value(expansion(arguments.expr("expr")?, modulus(arguments)?, method(arguments)?)?),
        describe: describe_value,
    },
    Operation {
        name: "gcd",
        help: "Find the greatest common divisor of polynomials",
        parameters: &[Parameter::required("exprs", List, "The polynomials"), MODULUS],
        run: |context, arguments| {
            let modulus = modulus(arguments)?;
            let read = |expr| Polynomial::from_expr(context, expr, modulus);
            let zero = Polynomial::from_terms(context, &[], &[], modulus)?;
            value(arguments.list("exprs")?.iter().try_fold(zero, |gcd, expr| gcd.gcd(context, &read(expr)?))?)
        },
        describe: describe_value,
    },
    Operation {
        name: "factor",
        help: "Factor a polynomial into irreducible ones",
        parameters: &[POLYNOMIAL, MODULUS],
        run: |context, arguments| factorization(polynomial(context, arguments, "expr")?.factor(context)?),
        describe: describe_value,
    },
    Operation {
        name: "square_free",
        help: "Split a polynomial into square-free parts, one for each multiplicity",
        parameters: &[POLYNOMIAL, MODULUS],
        run: |context, arguments| factorization(polynomial(context, arguments, "expr")?.square_free(context)?),
        describe: describe_value,
    },
    Operation {
        name: "poly_roots",
        help: "Find the rational roots of a polynomial, with their multiplicities",
        parameters: &[UNIVARIATE, Parameter::optional("integer", Flag(false), "Only the integer roots"), MODULUS],
        run: roots,
        describe: |_, answer| Ok(answer.expr("roots")?.to_string()),
    },
    Operation {
        name: "extended_gcd",
        help: "Write the monic gcd of two polynomials f and g as s*f + t*g",
        parameters: &[UNIVARIATE, OTHER, MODULUS],
        run: |context, arguments| {
            let [f, g] = pair(context, arguments, "other")?;
            fields(["gcd", "s", "t"], f.extended_gcd(context, &g)?.into())
        },
        describe: describe_fields,
    },
    Operation {
        name: "resultant",
        help: "Eliminate a variable from two polynomials",
        parameters: &[POLYNOMIAL, OTHER, VAR, MODULUS],
        run: |context, arguments| {
            let [f, g] = pair(context, arguments, "other")?;
            value(f.resultant(context, &g, arguments.word("var")?)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "poly_mul",
        help: "Multiply two polynomials",
        parameters: &[
            POLYNOMIAL,
            OTHER,
            Parameter::optional("method", Text, "auto, school, karatsuba, ntt, geobucket, heap or array"),
            MODULUS,
        ],
        run: |context, arguments| {
            let [f, g] = pair(context, arguments, "other")?;
            value(f.mul(context, &g, method(arguments)?)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "poly_pow",
        help: "Raise a polynomial to a power",
        parameters: &[POLYNOMIAL, expr("exponent", "An integer from 0"), POWER_METHOD, MODULUS],
        run: |context, arguments| {
            let f = polynomial(context, arguments, "expr")?;
            value(f.pow(context, natural(arguments, "exponent")?, method(arguments)?)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "poly_pow_truncated",
        help: "Find the first terms of a positive or negative power of a polynomial",
        parameters: &[
            POLYNOMIAL,
            expr("exponent", "An integer"),
            VAR,
            Parameter::required("terms", Integer, "The first power of the variable that is left out"),
            POWER_METHOD,
            MODULUS,
        ],
        run: |context, arguments| {
            let (f, var) = (polynomial(context, arguments, "expr")?, arguments.word("var")?);
            let exponent = word(arguments, "exponent")?.ok_or_else(|| out_of_range("exponent", "-2^63"))?;
            value(f.pow_truncated(context, exponent, var, arguments.count("terms")?, method(arguments)?)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "poly_divide",
        help: "Divide one polynomial by another, with a remainder",
        parameters: &[
            POLYNOMIAL,
            expr("divisor", "The divisor"),
            Parameter::positional("var", Symbol, "The main variable [default: the first in the alphabet]"),
            Parameter::optional("method", Text, "auto, school or newton"),
            MODULUS,
        ],
        run: |context, arguments| {
            let ([f, g], var) = (pair(context, arguments, "divisor")?, arguments.optional("var", Arguments::word)?);
            fields(["quotient", "remainder"], f.div_rem(context, &g, var, method(arguments)?)?.into())
        },
        describe: describe_fields,
    },
    Operation {
        name: "poly_divide_by_power",
        help: "Divide a polynomial by a power of another, with a remainder",
        parameters: &[
            POLYNOMIAL,
            expr("base", "The base of the divisor"),
            expr("exponent", "The exponent of the divisor"),
            VAR,
            POWER_METHOD,
            MODULUS,
        ],
        run: |context, arguments| {
            let ([f, base], exponent) = (pair(context, arguments, "base")?, natural(arguments, "exponent")?);
            let found = f.div_rem_by_power(context, &base, exponent, arguments.word("var")?, method(arguments)?)?;
            fields(["quotient", "remainder"], found.into())
        },
        describe: describe_fields,
    },
    Operation {
        name: "poly_evaluate",
        help: "Put numbers in place of variables of a polynomial",
        parameters: &[POLYNOMIAL, Parameter::required("at", List, "The values, as in [x = 2, y = 1/3]"), MODULUS],
        run: |context, arguments| {
            let point = arguments.list("at")?.iter().map(coordinate).collect::<Result<Vec<_>>>()?;
            value(polynomial(context, arguments, "expr")?.evaluate(context, &point)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "poly_shift",
        help: "Shift a variable of a polynomial by a number",
        parameters: &[POLYNOMIAL, VAR, expr("by", "The rational number that is added to it"), MODULUS],
        run: |context, arguments| {
            let by = number(arguments.expr("by")?)?;
            value(polynomial(context, arguments, "expr")?.shift(context, arguments.word("var")?, &by)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "poly_derivative",
        help: "Differentiate a polynomial",
        parameters: &[POLYNOMIAL, VAR, MODULUS],
        run: |context, arguments| {
            value(polynomial(context, arguments, "expr")?.derivative(context, arguments.word("var")?)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "poly_compose",
        help: "Put a polynomial in place of a variable of another",
        parameters: &[POLYNOMIAL, VAR, expr("inner", "The polynomial that replaces it"), MODULUS],
        run: |context, arguments| {
            let [f, inner] = pair(context, arguments, "inner")?;
            value(f.compose(context, arguments.word("var")?, &inner)?)
        },
        describe: describe_value,
    },
    Operation {
        name: "interpolate",
        help: "Find the polynomial or the fraction with given values",
        parameters: &[
            Parameter::required("points", List, "Distinct rational numbers"),
            Parameter::required("values", List, "The value at each"),
            VAR,
            Parameter::optional("numerator_degree", Integer, "Find a fraction with at most this degree above (Cauchy)"),
            MODULUS,
        ],
        run: interpolate,
        describe: describe_value,
    },
    Operation {
        name: "pade",
        help: "Find the Pade approximant to the start of a series",
        parameters: &[
            UNIVARIATE,
            Parameter::required("numerator_degree", Integer, "The greatest degree of the numerator"),
            Parameter::required("denominator_degree", Integer, "The greatest degree of the denominator"),
            MODULUS,
        ],
        run: |context, arguments| {
            let (top, bottom) = (arguments.count("numerator_degree")?, arguments.count("denominator_degree")?);
            fraction(polynomial(context, arguments, "expr")?.pade(context, top, bottom)?)
        },
        describe: describe_value,
    },
];

/// The value of an argument such as `2^61-1`, if it is an integer that fits a word.
fn word(arguments: &Arguments, name: &str) -> Result<Option<i64>> {
    let value = number(arguments.expr(name)?)?;
    Ok(value.numer().to_i64().filter(|_| value.is_integer()))
}

fn out_of_range(name: &str, least: &str) -> Error {
    Error::InvalidArgument(format!("`{name}` must be an integer from {least} to 2^63-1"))
}

fn natural(arguments: &Arguments, name: &str) -> Result<u64> {
    word(arguments, name)?.and_then(|value| value.try_into().ok()).ok_or_else(|| out_of_range(name, "0"))
}

pub(super) fn modulus(arguments: &Arguments) -> Result<Option<u64>> {
    arguments.optional("modulus", natural)
}

fn method(arguments: &Arguments) -> Result<PolynomialMethod> {
    PolynomialMethod::from_name(arguments.optional("method", Arguments::word)?.unwrap_or("auto"))
}

fn polynomial(context: &Context, arguments: &Arguments, name: &str) -> Result<Polynomial> {
    Polynomial::from_expr(context, arguments.expr(name)?, modulus(arguments)?)
}

/// The polynomials `expr` and `second`.
fn pair(context: &Context, arguments: &Arguments, second: &str) -> Result<[Polynomial; 2]> {
    Ok([polynomial(context, arguments, "expr")?, polynomial(context, arguments, second)?])
}

fn coordinate(equation: &Expr) -> Result<(&str, Rational)> {
    match (equation.head(), equation.arguments()) {
        (Head::Relation(Relation::Equal), [var, value]) if let Some(var) = var.as_symbol() => Ok((var, number(value)?)),
        _ => Err(Error::InvalidArgument(format!("{} is not of the form symbol = number", equation.quoted()))),
    }
}

fn fields<'a, const N: usize>(names: [&'static str; N], values: [Polynomial; N]) -> Result<Presentation<'a>> {
    let add = |record: Record, (name, value): (&str, Polynomial)| record.with(name, value.to_expr());
    Ok(Box::new(move || Ok(names.into_iter().zip(values).fold(Record::with_status("ok"), add))))
}

fn value<'a>(value: Polynomial) -> Result<Presentation<'a>> {
    fields(["value"], [value])
}

fn with_multiplicities(items: impl Iterator<Item = (Expr, u32)>) -> Vec<Vec<Value>> {
    items.map(|(item, multiplicity)| vec![item.into(), i64::from(multiplicity).into()]).collect()
}

fn factorization<'a>(found: Factorization) -> Result<Presentation<'a>> {
    Ok(Box::new(move || {
        Ok(Record::with_status("ok")
            .with("unit", Expr::rational(&found.unit))
            .with("factors", with_multiplicities(found.factors.iter().map(|(f, e)| (f.to_expr(), *e))))
            .with("value", found.to_expr()))
    }))
}

fn fraction<'a>(found: Option<(Polynomial, Polynomial)>) -> Result<Presentation<'a>> {
    Ok(Box::new(move || {
        let Some((top, bottom)) = found else { return Ok(Record::with_status("inconsistent")) };
        let (top, bottom) = (top.to_expr(), bottom.to_expr());
        let record = Record::with_status("ok").with("value", top.clone() / bottom.clone());
        Ok(record.with("numerator", top).with("denominator", bottom))
    }))
}

fn roots<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let mut roots = polynomial(context, arguments, "expr")?.roots(context)?;
    roots.retain(|(root, _)| root.is_integer() || !arguments.flag("integer", false));
    Ok(Box::new(move || {
        let roots = with_multiplicities(roots.iter().map(|(root, e)| (Expr::rational(root), *e)));
        Ok(Record::with_status("ok").with("roots", roots))
    }))
}

fn interpolate<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let numbers = |name| arguments.list(name)?.iter().map(number).collect::<Result<Vec<_>>>();
    let (points, values) = (numbers("points")?, numbers("values")?);
    let (var, modulus) = (arguments.word("var")?, modulus(arguments)?);
    match arguments.optional("numerator_degree", Arguments::count)? {
        Some(degree) => fraction(Polynomial::cauchy_interpolate(context, var, &points, &values, degree, modulus)?),
        None => value(Polynomial::interpolate(context, var, &points, &values, modulus)?),
    }
}

fn describe_value(_: &Arguments, answer: &Record) -> Result<String> {
    match answer.status() {
        "inconsistent" => Ok("No fraction of these degrees fits.".into()),
        _ => Ok(answer.expr("value")?.to_string()),
    }
}

fn describe_fields(_: &Arguments, answer: &Record) -> Result<String> {
    let lines = answer.iter().skip(1).map(|(name, value)| format!("{name} = {}", value.to_expr()));
    Ok(lines.collect::<Vec<_>>().join("\n"))
}
