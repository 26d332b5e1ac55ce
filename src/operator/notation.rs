//! Operators as lists of coefficients, and as polynomials in `S` or `D`.

use crate::context::{Error, Limit, Result, check_limit};
use crate::expr::{Expr, Head, Syntax, Variables};
use crate::ore::{Action, Operator};
use crate::ratfun::RatFun;

fn symbol(action: Action) -> &'static str {
    match action {
        Action::Shift => "S",
        Action::Derivative => "D",
    }
}

fn invalid<T>(message: String) -> Result<T> {
    Err(Error::InvalidArgument(message))
}

pub(super) fn require_free_variable(names: &Variables) -> Result<()> {
    match names.meanings()[0].as_symbol() {
        Some(name @ ("S" | "D")) => invalid(format!("{name} stands for an operator, so it cannot be the variable")),
        _ => Ok(()),
    }
}

/// The operator in the variable 0 that a polynomial in its symbol denotes, or a list `[c0, ..., cr]` of them.
pub(crate) fn read(names: &mut Variables, expr: &Expr, action: Action) -> Result<Operator> {
    require_free_variable(names)?;
    let (symbols, own) = (expr.free_symbols(), symbol(action));
    match action {
        Action::Shift if symbols.contains("D") => {
            return invalid("D is the derivative, but the shift S is asked for".into());
        }
        Action::Derivative if symbols.contains("S") => {
            return invalid("S is the shift, but the derivative D is asked for".into());
        }
        _ => {}
    }
    let items = if *expr.head() == Head::List { expr.arguments() } else { std::slice::from_ref(expr) };
    let generator = symbols.contains(own).then(|| names.number(&Expr::symbol(own)));
    let mut sums: Vec<RatFun> = Vec::new();
    for (i, item) in items.iter().enumerate() {
        let value = names.read(item)?;
        let Some(d) = generator.filter(|&d| value.contains(d)) else {
            sums.resize(sums.len().max(i + 1), RatFun::zero());
            sums[i] = &sums[i] + &value;
            continue;
        };
        if value.denominator().contains(d) {
            return invalid(format!("{} is no polynomial in {own}", item.quoted()));
        }
        require_coefficients_on_the_left(item, &names.meanings()[0], own)?;
        let order = i + value.numerator().degree(d) as usize;
        check_limit(Limit::Degree, order as u64)?;
        sums.resize(sums.len().max(order + 1), RatFun::zero());
        for (power, part) in value.numerator().parts_in(d) {
            sums[i + power as usize] = &sums[i + power as usize] + &RatFun::new(&part, value.denominator())?;
        }
    }
    Ok(Operator::new(action, 0, sums))
}

/// Hosts reorder products, so only those are read whose value does not depend on whether `D` commutes.
fn require_coefficients_on_the_left(expr: &Expr, x: &Expr, own: &str) -> Result<()> {
    let found = expr.fold(|expr, parts: Vec<(bool, bool)>| {
        let is_unclear = match expr.head() {
            Head::Mul => parts.iter().skip_while(|(has_d, _)| !has_d).skip(1).any(|&(_, has_x)| has_x),
            Head::Pow => parts[0] == (true, true),
            _ => false,
        };
        if is_unclear {
            let expr = expr.quoted();
            return invalid(format!(
                "in {expr}, {x} stands to the right of {own}; write coefficients first, or as a list"
            ));
        }
        Ok(parts.iter().fold((expr.as_symbol() == Some(own), expr == x), |all, part| (all.0 | part.0, all.1 | part.1)))
    });
    found.map(|_| ())
}

/// The coefficients, factored as far as that is quick.
pub(crate) fn coefficients(names: &Variables, operator: &Operator) -> Result<Vec<Expr>> {
    operator.coefficients().iter().map(|c| names.readable_ratfun(c)).collect()
}

/// The text of the sum of `c_i * basis(i)`, the last first, with each coefficient on the left.
pub(crate) fn combination(coefficients: &[Expr], basis: impl Fn(usize) -> String) -> String {
    combination_in(Syntax::Plain, coefficients, basis)
}

fn combination_in(syntax: Syntax, coefficients: &[Expr], basis: impl Fn(usize) -> String) -> String {
    let times = if syntax == Syntax::Latex { " " } else { "*" };
    let mut text = String::new();
    for (i, c) in coefficients.iter().enumerate().rev().filter(|(_, c)| c.as_i64() != Some(0)) {
        let factor = if *c.head() == Head::Add { format!("({})", c.render(syntax)) } else { c.render(syntax) };
        let (is_negative, factor) = factor.strip_prefix('-').map_or((false, &factor[..]), |rest| (true, rest));
        text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(is_negative)];
        text += &match (factor, &basis(i)[..]) {
            (only, "1") | ("1", only) => only.to_string(),
            (factor, basis) => format!("{factor}{times}{basis}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}

/// The text of the operator with these coefficients.
pub(crate) fn polynomial(coefficients: &[Expr], action: Action, syntax: Syntax) -> String {
    combination_in(syntax, coefficients, |power| match power {
        0 => "1".into(),
        _ => Expr::symbol(symbol(action)).pow(Expr::integer(power)).render(syntax),
    })
}
