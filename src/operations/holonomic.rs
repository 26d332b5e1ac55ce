//! Closure properties of operators, and the passage between functions and their coefficients.

use super::ParameterKind::{self, Equations, Integer, Symbol};
use super::operators::{COEFFICIENTS, DERIVATIVE, IN, OPERATORS, action, describe};
use super::recurrences::{describe_solution, solution};
use super::series::{VAR, expr};
use super::{Arguments, Operation, Parameter, Presentation, Record};
use crate::context::{Context, Error, Result};
use crate::expr::{Expr, Head, Relation, Variables};
use crate::generating::Series;
use crate::generating::holonomic::{self, Generating};
use crate::ore::{Action, Operator};
use crate::poly::MPoly;
use crate::ratfun::Factored;
use crate::recurrence::Recurrence;
use crate::sum::sum_equation;
use crate::telescope::Proof;

const INDEX: Parameter = Parameter::required("in", Symbol, "The index of the coefficients");
const RHS: Parameter = Parameter::optional("rhs", ParameterKind::Expr, "The right side of the equation [default: 0]");
const FUNCTION: &[Parameter] = &[expr("expr", "A holonomic function"), VAR, INDEX];

pub(super) const OPERATIONS: &[Operation] = &[
    Operation {
        name: "annihilator",
        help: "Find a linear recurrence or differential equation for an expression",
        parameters: &[expr("expr", "A holonomic sequence or function"), IN, DERIVATIVE],
        run: annihilator,
        describe: |arguments, answer| match answer.expr("valid_from") {
            Ok(from) => Ok(format!("{} for {} >= {from}", answer.expr("coefficients")?, arguments.word("in")?)),
            Err(_) => describe(arguments, answer),
        },
    },
    Operation {
        name: "operator_symmetric_product",
        help: "Find the operator for the products of the solutions of two operators",
        parameters: OPERATORS,
        run: |_, arguments| {
            let (mut names, action) = (variables(arguments, "in", &["left", "right"])?, action(arguments));
            let [left, right] = ["left", "right"].map(|name| operator(&mut names, arguments, name, action));
            let product = left?.symmetric_product(&right?)?;
            present(names, product.primitive(), arguments.word("in")?)
        },
        describe,
    },
    Operation {
        name: "operator_partial_sum",
        help: "Find the operator for the partial sums or the antiderivatives of the solutions",
        parameters: &[COEFFICIENTS, IN, DERIVATIVE],
        run: |_, arguments| {
            let mut names = variables(arguments, "in", &["coefficients"])?;
            let sums = operator(&mut names, arguments, "coefficients", action(arguments))?.of_partial_sums();
            present(names, sums.without_denominators(), arguments.word("in")?)
        },
        describe,
    },
    Operation {
        name: "operator_to_recurrence",
        help: "Turn a differential equation into the recurrence of its series' coefficients",
        parameters: &[COEFFICIENTS, VAR, INDEX, RHS],
        run: |_, arguments| {
            let mut names = variables(arguments, "var", &["coefficients", "rhs"])?;
            let mut equation = operator(&mut names, arguments, "coefficients", Action::Derivative)?;
            if let Some(rhs) = arguments.optional("rhs", Arguments::expr)? {
                equation = holonomic::differential_equation(rhs, &mut names, &sum_equation)?.mul(&equation);
            }
            present(names, equation.to_recurrence()?.without_denominators(), arguments.word("in")?)
        },
        describe,
    },
    Operation {
        name: "operator_to_differential",
        help: "Turn a recurrence into the differential operator of its generating function",
        parameters: &[COEFFICIENTS, INDEX, VAR],
        run: |_, arguments| {
            let mut names = variables(arguments, "in", &["coefficients"])?;
            let equation = operator(&mut names, arguments, "coefficients", Action::Shift)?.to_differential()?;
            present(names, equation.without_denominators(), arguments.word("var")?)
        },
        describe,
    },
    Operation {
        name: "operator_from_algebraic",
        help: "Find the differential equation of the roots y(x) of a polynomial",
        parameters: &[
            expr("equation", "A polynomial equation, or a polynomial that is to be 0"),
            IN,
            Parameter::required("unknown", Symbol, "The symbol that stands for the function"),
        ],
        run: from_algebraic,
        describe,
    },
    Operation {
        name: "series_recurrence",
        help: "Find a recurrence for the coefficients of a function, with its initial values",
        parameters: FUNCTION,
        run: |context, arguments| {
            let found = coefficient_recurrence(context, arguments)?;
            Ok(Box::new(move || {
                Ok(Record::with_status("ok")
                    .with("coefficients", found.coefficients().to_vec())
                    .with("equations", found.to_equations().arguments().to_vec()))
            }))
        },
        describe: |_, answer| {
            Ok(answer.expr("equations")?.arguments().iter().map(Expr::to_string).collect::<Vec<_>>().join(", "))
        },
    },
    Operation {
        name: "series_formula",
        help: "Find a formula for the n-th coefficient of a rational or holonomic function",
        parameters: FUNCTION,
        run: |context, arguments| solution(context, coefficient_recurrence(context, arguments)?),
        describe: describe_solution,
    },
    Operation {
        name: "generating_function",
        help: "Find the generating function of a sequence, or its differential equation",
        parameters: &[
            Parameter::required("sequence", Equations, "A term, or a recurrence with its first values"),
            INDEX,
            VAR,
            Parameter::optional("from", Integer, "The first index of a term [default: 0]"),
        ],
        run: generating_function,
        describe: |_, answer| match answer.expr("value") {
            Ok(value) => Ok(value.to_string()),
            Err(_) => Ok(format!("A solution of the differential operator {}", answer.expr("coefficients")?)),
        },
    },
    Operation {
        name: "series_prove",
        help: "Prove or refute that two holonomic functions have the same Laurent series",
        parameters: &[expr("identity", "An equation"), VAR],
        run: prove,
        describe: |arguments, answer| {
            let Ok(power) = answer.expr("power") else { return Ok("Proved.".into()) };
            let (x, left, right) = (arguments.word("var")?, answer.expr("left")?, answer.expr("right")?);
            Ok(format!("Refuted at {x}^{power}: the left side has {left}, and the right side has {right}."))
        },
    },
];

fn variables(arguments: &Arguments, main: &str, others: &[&str]) -> Result<Variables> {
    Variables::with_main(arguments.word(main)?, others.iter().filter_map(|name| arguments.expr(name).ok()))
}

fn operator(names: &mut Variables, arguments: &Arguments, name: &str, action: Action) -> Result<Operator> {
    let operator = crate::operator::read(names, arguments.expr(name)?, action)?;
    if operator.is_zero() { Err(Error::InvalidArgument(format!("the operator `{name}` is 0"))) } else { Ok(operator) }
}

/// The expression with the variable 0 under a name that must be its own or a new one.
fn renamed(names: &Variables, expr: Expr, name: &str) -> Result<Expr> {
    let old = names.meanings()[0].as_symbol().unwrap_or_default();
    if old != name && expr.free_symbols().contains(name) {
        return Err(Error::InvalidArgument(format!("{name} is a parameter, so it cannot be the new variable")));
    }
    expr.substitute(old, &Expr::symbol(name))
}

fn printed(names: &Variables, coefficients: &[MPoly], name: &str) -> Result<Vec<Expr>> {
    coefficients.iter().map(|c| renamed(names, names.readable(&Factored::one(), c), name)).collect()
}

fn present(names: Variables, coefficients: Vec<MPoly>, name: &str) -> Result<Presentation<'_>> {
    Ok(Box::new(move || Ok(Record::with_status("ok").with("coefficients", printed(&names, &coefficients, name)?))))
}

fn annihilator<'a>(_: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let (mut names, expr, x) = (variables(arguments, "in", &["expr"])?, arguments.expr("expr")?, arguments.word("in")?);
    if action(arguments) == Action::Derivative {
        let found = holonomic::differential_equation(expr, &mut names, &sum_equation)?;
        return present(names, found.primitive(), x);
    }
    let found = holonomic::recurrence(expr, &mut names, 0, false, &sum_equation)?;
    holonomic::values_of(expr, &mut names, found.from..found.witnesses_end)?;
    let fields = present(names, found.operator.primitive(), x)?;
    Ok(Box::new(move || Ok(fields()?.with("valid_from", found.from))))
}

/// The two sides of an equation; a lone expression is to be 0.
fn sides(equation: &Expr) -> [Expr; 2] {
    match (equation.head(), equation.arguments()) {
        (Head::Relation(Relation::Equal), [left, right]) => [left.clone(), right.clone()],
        _ => [equation.clone(), Expr::integer(0)],
    }
}

fn from_algebraic<'a>(_: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let (mut names, [left, right]) = (variables(arguments, "in", &["equation"])?, sides(arguments.expr("equation")?));
    let (unknown, poly) = (arguments.expr("unknown")?, &names.read(&left)? - &names.read(&right)?);
    let y = names.number(unknown);
    if y == 0 || !poly.numerator().contains(y) {
        return Err(Error::InvalidArgument(format!(
            "{unknown} must occur in the equation, and differ from the variable"
        )));
    }
    let identity = Operator::new(Action::Derivative, 0, [MPoly::constant(-1), MPoly::variable(0)]);
    let mut all = Operator::new(Action::Derivative, 0, [MPoly::one()]);
    for (factor, _) in Factored::from(poly.numerator()).factors().filter(|(factor, _)| factor.contains(y)) {
        all = all.lclm(&identity.at_algebraic(factor, y)?)?;
    }
    present(names, all.primitive(), arguments.word("in")?)
}

fn coefficient_recurrence(context: &Context, arguments: &Arguments) -> Result<Recurrence> {
    let symbols = [arguments.word("var")?, arguments.word("in")?];
    holonomic::coefficient_recurrence(context, arguments.expr("expr")?, symbols, &sum_equation)
}

fn generating_function<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let (sequence, n, x) = (arguments.expr("sequence")?, arguments.word("in")?, arguments.word("var")?);
    let first = arguments.optional("from", super::series::index)?;
    let (names, found) = holonomic::generating_function(context, sequence, n, first, &sum_equation)?;
    Ok(Box::new(move || match found {
        Generating::Rational(f) => {
            let value = names.readable_ratfun(&f)?;
            Ok(Record::with_status("rational").with("value", renamed(&names, value, x)?))
        }
        Generating::Holonomic(operator) => {
            Ok(Record::with_status("holonomic").with("coefficients", printed(&names, &operator.primitive(), x)?))
        }
    }))
}

fn prove<'a>(context: &'a Context, arguments: &'a Arguments) -> Result<Presentation<'a>> {
    let ([left, right], x) = (sides(arguments.expr("identity")?), arguments.word("var")?);
    let difference = left.clone() - Expr::node(Head::Add, vec![right.clone()]);
    let record = match holonomic::first_difference(&difference, x, &sum_equation)? {
        None => Record::with_status("proved"),
        Some(power) => {
            let of = |side: &Expr| Series::from_expr(context, side, x, power + 1, None)?.coefficient(context, power);
            Record::with_status("refuted").with("power", power).with("left", of(&left)?).with("right", of(&right)?)
        }
    };
    Ok(Box::new(move || Ok(record.with("proof", Proof::Exact.name()))))
}
