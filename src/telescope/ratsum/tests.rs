use super::*;
use crate::expr::{Expr, Variables};
use crate::ratfun::Factored;

#[test]
fn decomposes_on_numbered_variables() {
    let expr = Expr::read("k^3 + 1/(k*(k+2)) + a/(2*k+1)^2 + 1/(k^2+z)").unwrap();
    let mut names = Variables::new(&["k"], [&expr]);
    let f = names.read(&expr).unwrap();
    let Decomposition { summable, remainder } = decompose(&Factored::from(&f), 0).unwrap();
    assert_eq!(&(&summable.shift(0, &1.into()) - &summable) + &remainder, f);
    assert_eq!(
        polygamma_sum(&remainder, 0, &Expr::read("n+1").unwrap(), &names).unwrap().to_string(),
        "-a*polygamma(1, n+3/2)/4+rootsum(z+z1^2, z1, -z1*polygamma(0, n-z1+1)/(2*z))"
    );
}
