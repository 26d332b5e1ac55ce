//! Rational summation with named variables.

use super::{
    Decomposition, RatsumMethod, abramov, by_classes, direct, disguise, malm_subramaniam, moenck, paule,
    pirastu_strehl, polygamma,
};
use crate::arith::Integer;
use crate::context::{Context, Error, Result, checkpoint};
use crate::expr::{Expr, RationalFunction, Variables};
use crate::poly::MPoly;
use crate::ratfun::{PartialFraction, PartialFractions, Quotient, RatFun, shift_representative};

/// The summation variable.
pub(super) const X: usize = 0;

/// How to decompose a rational function.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RatsumOptions {
    /// The algorithm.
    pub method: RatsumMethod,
    /// For the direct method: irreducible polynomials, at most one in each shift class, at which that class is to have
    /// its remainder.
    pub remainder_at: Vec<Expr>,
}

/// `f(x) = S(x+1) - S(x) + R(x)`, exactly checked. `R` is proper and its denominator has the least degree; the
/// polynomial part of `S` has no constant term. Both are held as partial fractions.
#[derive(Clone, Debug)]
pub struct RationalSum {
    names: Variables,
    parts: Decomposition<PartialFractions>,
    /// The term as it was given, if that has functions or constants.
    typed: Option<Expr>,
}

/// Decomposes a rational function of `var`, whose other symbols are generic parameters. By default the denominator of
/// the summable part has the least degree that a least remainder allows.
///
/// The term may hold constants such as `sqrt(5)`, and may be rational in disguise, as `x!/(x+2)!` is.
pub fn ratsum(context: &Context, term: &Expr, var: &str, options: &RatsumOptions) -> Result<RationalSum> {
    context.run(|| {
        let mut names = Variables::with_main(var, options.remainder_at.iter().chain([term]))?;
        match names.read_summands(term, X) {
            Err(Error::Unsupported(_)) => {
                let (names, summands) = disguise::summands(term, &names)?;
                Ok(RationalSum { typed: Some(term.clone()), ..RationalSum::new(names, &summands, options)? })
            }
            summands => RationalSum::new(names, &summands?, options),
        }
    })
}

impl RationalFunction {
    /// As [`ratsum`], which is faster where the function is at hand as a sum or with a factored denominator.
    pub fn ratsum(&self, context: &Context, var: &str, options: &RatsumOptions) -> Result<RationalSum> {
        context.run(|| {
            let mut names = Variables::with_main(var, options.remainder_at.iter().chain(self.variables()))?;
            let f = Quotient::from_ratfun(&self.value_in(&mut names), X);
            RationalSum::new(names, &[f], options)
        })
    }
}

/// The polynomials of [`RatsumOptions::remainder_at`], made primitive.
fn places(names: &mut Variables, options: &RatsumOptions) -> Result<Vec<MPoly>> {
    let (mut places, mut classes) = (Vec::new(), Vec::new());
    for place in &options.remainder_at {
        let invalid =
            |cause| Err(Error::InvalidArgument(format!("the remainder cannot be at {}: {cause}", place.quoted())));
        let poly = names.read(place)?;
        let mut factors = poly.numerator().factor().1;
        factors.retain(|(factor, _)| factor.contains(X));
        let (false, [(factor, 1)]) = (poly.denominator().contains(X), &factors[..]) else {
            return invalid("it is no irreducible polynomial in the variable");
        };
        let class = shift_representative(factor, X).0;
        if options.method != RatsumMethod::Direct {
            return invalid("only the direct method can choose");
        } else if classes.contains(&class) {
            return invalid("its shift class has a place already");
        }
        classes.push(class);
        places.push(factor.clone());
    }
    Ok(places)
}

impl RationalSum {
    fn new(mut names: Variables, f: &[Quotient], options: &RatsumOptions) -> Result<Self> {
        let places = places(&mut names, options)?;
        let (polynomial, classes) = match options.method {
            RatsumMethod::Direct => {
                let fractions = PartialFractions::of_sum(f, X)?;
                let classes = direct::decompose(&fractions, &places, X)?;
                (fractions.polynomial, classes)
            }
            RatsumMethod::Moenck => by_classes::decompose(f, moenck::decompose, X)?,
            RatsumMethod::Abramov => by_classes::decompose(f, abramov::plain, X)?,
            RatsumMethod::ModifiedAbramov => by_classes::decompose(f, abramov::modified, X)?,
            RatsumMethod::Paule => by_classes::decompose(f, paule::decompose, X)?,
            RatsumMethod::MalmSubramaniam => by_classes::decompose(f, malm_subramaniam::decompose, X)?,
            RatsumMethod::PirastuStrehl => by_classes::decompose(f, pirastu_strehl::decompose, X)?,
        };
        Ok(Self { parts: Decomposition::checked(f, &polynomial, classes, X)?, names, typed: None })
    }

    /// Whether the function has a rational antidifference, that is, whether `R` is 0.
    pub fn is_summable(&self) -> bool {
        self.parts.remainder.fractions.is_empty()
    }

    /// The degree of the denominator of `S`.
    pub fn summable_degree(&self) -> usize {
        self.parts.summable.denominator_degree(X)
    }

    /// The degree of the denominator of `R`.
    pub fn remainder_degree(&self) -> usize {
        self.parts.remainder.denominator_degree(X)
    }

    /// `S` over one denominator, which can be far larger than its partial fractions. It must hold no constant such as
    /// `sqrt(5)`, which a [`RationalFunction`] cannot.
    pub fn summable(&self, context: &Context) -> Result<RationalFunction> {
        self.combined(context, &self.parts.summable)
    }

    /// `R` over one denominator, likewise.
    pub fn remainder(&self, context: &Context) -> Result<RationalFunction> {
        self.combined(context, &self.parts.remainder)
    }

    fn combined(&self, context: &Context, part: &PartialFractions) -> Result<RationalFunction> {
        context.run(|| self.function(&part.to_quotient(X)?.expand()))
    }

    fn function(&self, value: &RatFun) -> Result<RationalFunction> {
        match value.variables().map(|v| &self.names.meanings()[v]).find(|meaning| meaning.as_symbol().is_none()) {
            Some(constant) => Err(Error::Unsupported(format!("a rational function cannot hold {}", constant.quoted()))),
            None => Ok(RationalFunction::new(&self.names, value)),
        }
    }

    /// `S` as a polynomial plus partial fractions.
    pub fn summable_expr(&self, context: &Context) -> Result<Expr> {
        context.run(|| Ok(self.names.partial_fractions(&self.parts.summable)))
    }

    /// `R` as partial fractions.
    pub fn remainder_expr(&self, context: &Context) -> Result<Expr> {
        context.run(|| Ok(self.names.partial_fractions(&self.parts.remainder)))
    }

    /// An antidifference of `R` in polygamma functions, with `rootsum` where the roots are not rational.
    pub fn polygamma(&self, context: &Context) -> Result<Expr> {
        context.run(|| polygamma::of_fractions(&self.parts.remainder, X, &self.names.meanings()[X], &self.names))
    }

    /// The sum of a summable function, taken in lowest terms, over the integers `from..=to`; 0 if there are none.
    /// It is undefined if one of them is a pole. A term in disguise must have its rational function's values there.
    pub fn definite(&self, context: &Context, from: &Integer, to: &Integer) -> Result<RationalFunction> {
        context.run(|| self.function(&self.between(from, to)?))
    }

    /// The same as an expression, which may hold constants.
    pub(crate) fn definite_expr(&self, from: &Integer, to: &Integer) -> Result<Expr> {
        let value = self.between(from, to)?;
        match self.function(&value) {
            Ok(function) => Ok(function.to_expr()),
            Err(_) => self.names.readable_ratfun(&value),
        }
    }

    fn between(&self, from: &Integer, to: &Integer) -> Result<RatFun> {
        if to < from {
            return Ok(RatFun::zero());
        }
        let term = self.parts.term(X);
        let mut poles = term.fractions.iter().filter_map(|fraction| integer_root(&fraction.factor));
        if let Some(pole) = poles.find(|pole| (from..=to).contains(&pole)) {
            return Err(Error::Undefined(format!("the term has a pole at {} = {pole}", self.names.meanings()[X])));
        }
        if !self.is_summable() {
            return Err(Error::Unsupported("the term has no rational antidifference".into()));
        }
        if let Some(typed) = &self.typed {
            disguise::require_faithful(
                typed,
                &self.names.partial_fractions(&term),
                &self.names.meanings()[X],
                from,
                to,
            )?;
        }
        Ok(&self.regular_value(&(to + Integer::ONE))? - &self.regular_value(from)?)
    }

    /// The constant term of the Laurent series of `S`. These telescope too, where `S` has poles that the term lacks.
    fn regular_value(&self, point: &Integer) -> Result<RatFun> {
        let PartialFractions { polynomial, fractions } = &self.parts.summable;
        let regular = fractions.iter().filter(|fraction| integer_root(&fraction.factor).as_ref() != Some(point));
        let point = RatFun::integer(point.clone());
        let value = |PartialFraction { numerator, factor, power }: &PartialFraction| {
            checkpoint();
            let below = RatFun::from(factor.substitute(X, point.numerator())).pow((*power).into())?;
            numerator.substitute(X, &point)?.div(&below)
        };
        regular.map(value).chain([polynomial.substitute(X, &point)]).sum()
    }
}

/// The integer at which an irreducible polynomial vanishes for all values of the parameters, if there is one.
fn integer_root(factor: &MPoly) -> Option<Integer> {
    (&MPoly::variable(X) - factor).as_constant().cloned()
}
