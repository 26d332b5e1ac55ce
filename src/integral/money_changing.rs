//! The ways in which several people can pay an amount together: the coefficients of `product of (1 - x^coin)^-people`
//! (Apagodu and Zeilberger, Five applications of Wilf-Zeilberger theory to enumeration and probability, 2007).

use super::integrand::{Integrand, N};
use super::sequence::{Sequence, coordinates, vectors};
use crate::context::{Error, Limit, Result, check_limit};
use crate::expr::Expr;
use crate::ore::{Action, Operator};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

const X: usize = N + 1;

/// The recurrence in the amount `n`. It compares coefficients in `q f' = p f`, and so needs no certificate.
pub(crate) fn money_changing(coins: &[Expr], people: &Expr, n: &str) -> Result<Sequence> {
    let coins = vectors(coins, "coins")?;
    if coins.iter().any(|coin| coin.len() != 1 || coin[0] <= 0) || people.free_symbols().contains(n) {
        return Err(Error::InvalidArgument(format!("the coins must be positive integers, and the people free of {n}")));
    }
    check_limit(Limit::Terms, coins.iter().map(|coin| coin[0] as u64).sum::<u64>().saturating_pow(2))?;
    let x = coordinates(1, &(people.clone() + Expr::symbol(n))).remove(0);
    let factor = |coin: &Vec<i64>| (Expr::integer(1) - x.clone().pow(Expr::integer(coin[0]))).pow(-people.clone());
    let symbols = [x.as_symbol().unwrap_or_default()];
    let function = Integrand::read(&Expr::product(coins.iter().map(factor)), &symbols, n, Action::Shift)?;
    let logarithmic = function.logarithmic_derivative(&Factored::one(), X)?;
    let (p, q) = (logarithmic.numerator() * &MPoly::variable(X), logarithmic.denominator());

    let order = q.degree(X).max(p.degree(X));
    let coefficient = |i: u32| {
        let index = &MPoly::variable(N) + &MPoly::constant(i64::from(i));
        &(&q.coefficient_of(X, order - i) * &index) - &p.coefficient_of(X, order - i)
    };
    let operator = Operator::new(Action::Shift, N, (0..=order).map(coefficient));
    let content = Factored::from(operator.normaliser().denominator());
    Sequence::new(operator.primitive(), &content, &function.names, &|count| {
        let mut values = vec![RatFun::one()];
        for m in 1..count {
            let weight =
                |i: u32| RatFun::from(coefficient(i).substitute(N, &MPoly::constant(m as i64 - i64::from(order))));
            let known: RatFun = values.iter().rev().zip((0..order).rev()).map(|(value, i)| value * &weight(i)).sum();
            values.push((-&known).div(&weight(order))?);
        }
        Ok(values)
    })
}
