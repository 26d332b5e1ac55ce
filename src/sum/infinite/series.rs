//! One infinite sum: its first terms as they were typed, the convergence of the rest, and a method for each component.
//!
//! Components that diverge may cancel. So a method gives the asymptotic expansion of the sum over `k < N`, without the
//! terms that tend to 0, as a polynomial in placeholders for `N`, `log(N)`, `(-1)^N` and fractional powers of `N`.

use super::super::pieces::SHORT;
use super::super::piecewise::is_piecewise;
use super::super::problem::{Summation, is_sum, outside_binders};
use super::super::walk::{Step, Stop};
use super::convergence::Demand;
use super::factors::Splitter;
use super::run::{Run, int, no_closed_form, optional, small, unknown};
use super::tail::{Component, Tail};
use crate::context::{Error, Limit, check_limit};
use crate::expr::{Expr, Function, Head};
use crate::poly::MPoly;
use crate::ratfun::RatFun;

/// The name of the placeholders that grow or oscillate with `N`.
const GROWING: &str = "growing";
/// A finite sum of at most this many terms may be added up as it was typed.
const LONGEST_LIST: i64 = 1_000;

/// A range of summation that is infinite at one end.
pub(super) struct Side {
    /// 1 if that is the upper end, and -1 otherwise.
    pub(super) direction: i64,
    /// The other end, times the direction.
    pub(super) from: RatFun,
    pub(super) tail: Tail,
}

/// 1 for `inf`, -1 for `-inf`, and 0 for a finite bound.
pub(super) fn infinity(bound: &Expr) -> Step<i64> {
    let infinity = Expr::call(Function::Infinity, []);
    match bound {
        _ if *bound == infinity => Ok(1),
        _ if *bound == -infinity.clone() => Ok(-1),
        _ if bound.subexpressions().any(|part| *part == infinity) => {
            Err(Error::Unsupported(format!("the bound {} is neither finite, `inf` nor `-inf`", bound.quoted())).into())
        }
        _ => Ok(0),
    }
}

impl Run<'_, '_, '_> {
    /// The placeholder for a function of `N`.
    pub(super) fn growing(&mut self, function: &str) -> Step<usize> {
        Ok(self.placeholder(GROWING, vec![Expr::node(Head::Text(function.into()), Vec::new())]))
    }

    pub(super) fn grows(&self, v: usize) -> bool {
        matches!(self.meaning(v).head(), Head::Apply(name) if &**name == GROWING)
    }

    /// The value of an expression in sums.
    pub(super) fn whole(&mut self, expr: &Expr) -> Step<RatFun> {
        let enter = |expr: &Expr, i| outside_binders(expr, i) && expr.subexpressions().any(is_sum);
        let value = expr.try_fold(enter, |expr, values| match expr.arguments() {
            [term, index, from, to] if is_sum(expr) => {
                let variable = self.index_name();
                let term = term.substitute(index.as_symbol().unwrap_or_default(), &Expr::symbol(&variable))?;
                self.summation(&Summation { term, variable, from: from.clone(), to: to.clone() }).map(Some)
            }
            _ if values.is_empty() => self.read(expr, &[]).map(Some),
            _ => self.node(expr, values),
        })?;
        let value = value.ok_or_else(|| Error::Undefined(format!("{} is a pole", expr.quoted())))?;
        let value = self.reduce(&value)?;
        self.reflected(value)
    }

    /// The infinite parts of a range; none if it is finite or empty.
    pub(super) fn sides(&mut self, sum: &Summation) -> Step<Vec<Side>> {
        let ends = match (infinity(&sum.from)?, infinity(&sum.to)?) {
            (0, 1) => vec![(1, sum.from.clone())],
            (-1, 0) => vec![(-1, -sum.to.clone())],
            (-1, 1) => vec![(1, Expr::integer(0)), (-1, Expr::integer(1))],
            _ => Vec::new(),
        };
        let mut sides = Vec::new();
        for (direction, bound) in ends {
            let from = self.walk.rational(&bound)?;
            self.walk.require_integer_slopes(&from)?;
            if !from.denominator().is_one() {
                return Err(Error::Undefined(format!("the bound {} is not an integer", bound.quoted())).into());
            }
            let image = Expr::integer(direction) * Expr::symbol(&sum.variable);
            let tail = self.tail(&sum.term.substitute(&sum.variable, &image)?, &from)?;
            sides.push(Side { direction, from, tail });
        }
        Ok(sides)
    }

    fn summation(&mut self, sum: &Summation) -> Step<RatFun> {
        if infinity(&sum.from)? == 0 && infinity(&sum.to)? == 0 {
            let (from, to) = (self.read(&sum.from, &[])?, self.read(&sum.to, &[])?);
            let is_short =
                small(&from).zip(small(&to)).is_some_and(|(from, to)| (0..LONGEST_LIST).contains(&(to - from)));
            return if is_short { self.head(sum, 1, &from, &(&to + &int(1))) } else { self.finite(sum) };
        }
        if let Some(value) = self.cauchy_product(sum)? {
            return Ok(value);
        }
        let (sides, mut total) = (self.sides(sum)?, RatFun::zero());
        for Side { direction, from, tail } in &sides {
            total = &total + &self.head(sum, *direction, from, &tail.first())?;
        }
        // From here on the terms are regular, so a division by zero is no fault of the input.
        match self.tails(&sides) {
            Err(Stop::Error(Error::Undefined(_))) if !self.has_diverged => no_closed_form(),
            value => Ok(&total + &value?),
        }
    }

    fn finite(&mut self, sum: &Summation) -> Step<RatFun> {
        let (mut closed, mut pieces) = (Vec::new(), Vec::new());
        self.walk.cut(sum, &mut closed, &mut pieces)?;
        let solved = self.walk.solve(pieces, closed, &[])?;
        if solved.open.is_some() {
            unknown("a finite part of the sum has no closed form")
        } else {
            self.import(&solved.closed)
        }
    }

    /// The terms from `from` up to before `end`, at these multiples of the direction.
    fn head(&mut self, sum: &Summation, direction: i64, from: &RatFun, end: &RatFun) -> Step<RatFun> {
        let parts = Splitter { names: self.names(), k: self.k }.split(&sum.term)?;
        let is_plain = parts.keys().all(|monomial| monomial.is_empty());
        let at = |x: &RatFun| x * &int(direction);
        let is_typed = !sum.term.subexpressions().any(is_piecewise);
        let Some(count) = small(&(end - from)).filter(|&count| is_typed && (!is_plain || count <= SHORT)) else {
            let ends = [self.walk.expr(&at(from))?, self.walk.expr(&at(&(end - &int(1))))?];
            let [from, to] = if direction == 1 { ends } else { [ends[1].clone(), ends[0].clone()] };
            return self.finite(&Summation { from, to, ..sum.clone() });
        };
        check_limit(Limit::RangeLength, count.unsigned_abs())?;
        let mut values = Vec::new();
        for k in (0..count).map(|j| at(&(from + &int(j)))) {
            match self.read(&sum.term, &[(&sum.variable, &k)]) {
                Err(Stop::Error(Error::Undefined(cause))) => {
                    return Err(
                        Error::Undefined(format!("{cause} at {} = {}", sum.variable, self.walk.expr(&k)?)).into()
                    );
                }
                value => values.push(value?),
            }
        }
        Ok(values.into_iter().sum())
    }

    /// Each side must converge by itself.
    fn tails(&mut self, sides: &[Side]) -> Step<RatFun> {
        let mut all = Vec::new();
        for Side { tail, .. } in sides {
            let classes = tail.classes.iter().map(|terms| self.components(terms, &tail.start));
            all.push(classes.collect::<Step<Vec<_>>>()?);
        }
        if let [up, down] = &all[..]
            && let ([a], [b]) = (&up.concat()[..], &down.concat()[..])
            && self.exclude_each_other(a, b)?
        {
            self.require_growth(a)?;
            self.require_growth(b)?;
            return Err(self.diverges("the terms do not tend to 0 at both ends".into()));
        }
        let mut failing = Vec::new();
        for classes in &all {
            // Grouped terms converge as the single ones do, if those tend to 0.
            for class in classes.iter().filter(|_| classes.len() > 1) {
                if !self.failures(class, Demand::TendsToZero)?.is_empty() {
                    return unknown("the terms are not known to tend to 0");
                }
            }
            failing.push(self.failures(&classes.concat(), Demand::Summable)?);
        }
        let mut total = RatFun::zero();
        for (classes, failing) in all.iter().zip(failing) {
            let mut values = Vec::new();
            for (i, component) in classes.concat().iter().enumerate() {
                values.push(self.sum_of(component, !failing.contains(&i))?);
            }
            total = &total + &self.limit(&values.into_iter().sum())?;
        }
        Ok(total)
    }

    /// The components that do not meet the demand. It fails if they cannot cancel.
    fn failures(&mut self, components: &[Component], demand: Demand) -> Step<Vec<usize>> {
        let (mut failing, mut passing) = (Vec::new(), Vec::new());
        for (i, component) in components.iter().enumerate() {
            if component.factors.others.is_empty() && !self.meets(component, demand)? {
                failing.push(i);
            } else {
                passing.push(component);
            }
        }
        if !failing.is_empty() && (self.is_absolute || passing.iter().any(|c| !c.factors.others.is_empty())) {
            return unknown("the series is not known to converge");
        }
        self.refute(&failing.iter().map(|&i| &components[i]).collect::<Vec<_>>(), &passing)?;
        Ok(failing)
    }

    /// The expansion of the partial sums of a component.
    fn sum_of(&mut self, c: &Component, converges: bool) -> Step<RatFun> {
        let factors = &c.factors;
        if !converges && (c.has_gammas() || small(&c.z).is_none_or(|z| z.abs() != 1)) {
            return unknown("the series is not known to converge");
        }
        // The growth is another where the degree of a denominator falls.
        for leading in self.leading_coefficients(&c.rational.denominator())? {
            if self.are_parameters(leading.variables()) {
                self.require_nonzero(&leading)?;
            }
        }
        if let Some(precision) = self.precision.filter(|_| converges && factors.others.is_empty())
            && let Some(ball) = optional(self.enclose_sum(c, precision))?
        {
            let variable = self.placeholder("enclosure", vec![Expr::integer(self.enclosures.len())]);
            self.enclosures.insert(variable, ball);
            return Ok(RatFun::variable(variable));
        }
        let has_powers = !factors.logs.is_empty() || !factors.powers.is_empty();
        let value = match (c.has_gammas(), !factors.harmonics.is_empty(), has_powers) {
            (_, _, false) if !factors.others.is_empty() => self.by_generating_function(c)?,
            _ if !factors.others.is_empty() => return no_closed_form(),
            (false, false, false) => self.rational_sum(&c.rational, &c.z)?,
            (false, true, false) => self.harmonic_sum(c)?,
            (false, false, true) => self.power_sum(c)?,
            (true, false, false) => self.by_contiguity(c)?,
            (true, true, false) => self.by_generating_function(c)?,
            _ => return no_closed_form(),
        };
        self.reduce(&(&value * &c.scale))
    }

    /// The limit of an expansion in `N`.
    fn limit(&mut self, expansion: &RatFun) -> Step<RatFun> {
        let (n, expansion) = (self.growing("N")?, self.reduce(expansion)?);
        let shift = expansion.denominator().degree(n);
        let below = expansion.denominator().coefficient_of(n, shift);
        let mut constant = RatFun::zero();
        for (monomial, c) in Self::collect(expansion.numerator(), &|v| self.grows(v)) {
            let c = RatFun::new(&c, &below)?;
            if monomial == MPoly::variable_power(n, shift) {
                constant = c;
            } else if monomial.degree(n) >= shift {
                // Outside its conditions, another component might cancel this.
                if !self.domain.is_everything() {
                    return unknown("the series is not known to converge");
                }
                self.require_nonzero(&c)?;
                return Err(self.diverges("the partial sums have no limit, by their asymptotic expansion".into()));
            }
        }
        Ok(constant)
    }
}
