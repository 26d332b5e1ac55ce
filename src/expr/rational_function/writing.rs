//! Partial fractions as expressions.

use crate::arith::Rational;
use crate::context::checkpoint;
use crate::expr::{Expr, Function, Variables};
use crate::ratfun::{PartialFraction, PartialFractions, RatFun, RootFractions};

/// A denominator in the parameters is printed as a product up to this many terms.
const FACTOR_FOR_PRINTING_TERMS: usize = 200;

impl Variables {
    /// The function as a sum of terms with rational coefficients, if it is a polynomial.
    pub(crate) fn expanded(&self, f: &RatFun) -> Expr {
        let Some(denominator) = f.denominator().as_constant() else { return self.ratfun(f) };
        self.poly_over(f.numerator(), denominator)
    }

    /// `coefficient * expr`, with the sign and the integer content in front.
    pub(crate) fn multiple(&self, coefficient: &RatFun, expr: Expr) -> Expr {
        let [(above, top), (below, bottom)] =
            [coefficient.numerator(), coefficient.denominator()].map(|poly| poly.clone().split_content());
        let bottom = if bottom.len() <= FACTOR_FOR_PRINTING_TERMS { bottom.factor().1 } else { vec![(bottom, 1)] };
        let primitive =
            bottom.iter().map(|(poly, e)| (poly, -i64::from(*e))).chain((!top.is_one()).then_some((&top, 1)));
        self.product(&Rational::new_raw(above, below), primitive) * expr
    }

    /// The polynomial and the fractions as a sum, the simplest factors first.
    pub(crate) fn partial_fractions(&self, f: &PartialFractions) -> Expr {
        let fraction = |PartialFraction { numerator, factor, power }: &PartialFraction| {
            checkpoint();
            self.multiple(numerator, self.poly(factor).pow(Expr::integer(-i64::from(*power))))
        };
        Expr::sum([self.expanded(&f.polynomial)].into_iter().chain(f.in_reading_order().into_iter().map(fraction)))
    }

    /// The sum of `term(names, root, k, coefficients[k])` over the roots and the non-zero coefficients. Several roots
    /// are bound by `rootsum` to a symbol that occurs neither among these variables nor in `beside`.
    pub(crate) fn root_sum(
        &self,
        fractions: &RootFractions,
        x: usize,
        beside: &Expr,
        term: impl Fn(&Self, &RatFun, u64, &RatFun) -> Expr,
    ) -> Expr {
        let coefficients = (0..).zip(&fractions.coefficients).filter(|(_, c)| !c.is_zero());
        if let Some(root) = fractions.only_root(x) {
            return Expr::sum(coefficients.map(|(k, c)| term(self, &root, k, c)));
        }
        let is_taken = |name: &str| self.meanings().iter().chain([beside]).any(|e| e.free_symbols().contains(name));
        let (mut name, mut count) = ("z".to_owned(), 0);
        while is_taken(&name) {
            count += 1;
            name = format!("z{count}");
        }
        let (mut names, symbol) = (self.clone(), Expr::symbol(&name));
        let z = names.number(&symbol);
        let bind = |v| if v == x { z } else { v };
        let body = Expr::sum(coefficients.map(|(k, c)| term(&names, &RatFun::variable(z), k, &c.rename(bind))));
        Expr::call(Function::RootSum, [names.poly(&fractions.roots.rename(bind)), symbol, body])
    }
}
