//! Trigonometric and hyperbolic factors by Euler's formula.
//!
//! Each independent angle `t` gets a parameter for `exp(i t)`, and the sum is solved for generic values of those. It
//! does not change when they are all inverted, so each term may be replaced by its mean with that image, a cosine.

use std::collections::{BTreeMap, BTreeSet};

use num_integer::Integer as _;

use super::binet::replace_factors;
use super::summand::Product;
use super::{Solver, answer, through_parameters, unrecognised};
use crate::arith::{Integer, Rational};
use crate::context::{Error, Result};
use crate::expr::{Expr, Function, Head, Relation, Variables};
use crate::poly::{MPoly, exponent};
use crate::ratfun::{Factored, RatFun};
use crate::sum::answer::SumForm;
use crate::sum::explanation::Note;
use crate::sum::hypergeometric::Generic;
use crate::sum::outcome::Part;
use crate::sum::problem::Problem;
use crate::sum::walk::Step;
use crate::telescope::term::reordered;

/// An angle is divided into at most this many parts, and multiplied by at most this.
const FINEST: i64 = 60;

/// A problem in powers of parameters.
#[derive(Clone)]
pub(super) struct Euler {
    whole: Expr,
    /// Each parameter, with its angle. The first angle is `pi/parts`, for an even number of parts.
    angles: Vec<(Expr, Expr)>,
    parts: u32,
}

/// A term of an argument: the angle, an integer symbol or 1, and the coefficient.
type Multiple = (Expr, Expr, Rational);

fn pi() -> Expr {
    Expr::call(Function::Pi, [])
}

fn imaginary(angle: &Expr) -> Expr {
    Expr::call(Function::Exp, [Expr::call(Function::Sqrt, [Expr::integer(-1)]) * angle.clone()])
}

/// The terms of the argument of a trigonometric call, if that is a polynomial and is linear in the integers.
fn multiples(call: &Expr, problem: &Problem) -> Option<Vec<Multiple>> {
    use Function::{Cos, Cot, Csc, Sec, Sin, Tan};
    let (Head::Function(Sin | Cos | Tan | Cot | Sec | Csc), [x]) = (call.head(), call.arguments()) else { return None };
    let (mut names, parameters) = (Variables::default(), &problem.names.meanings()[problem.symbols + 1..]);
    let has_pole = |part: &Expr| {
        let (Head::Pow, [base, e]) = (part.head(), part.arguments()) else { return false };
        e.as_i64().is_none_or(|e| e < 0) && !base.free_symbols().is_empty()
    };
    // Such a pole could cancel when the argument is read.
    if x.subexpressions().any(has_pole) {
        return None;
    }
    let stand_in = x.fresh_symbol("p");
    let plain = x.fold(|part, arguments| {
        Ok(if *part == pi() { stand_in.clone() } else { Expr::node(part.head().clone(), arguments) })
    });
    let x = names.read(&plain.ok()?).ok()?;
    let term = |(monomial, c): (&[u32], &Integer)| {
        let powers = names.meanings().iter().zip(monomial).filter(|(_, e)| **e > 0);
        let (mut angle, integers): (Vec<_>, Vec<_>) =
            powers.partition(|(name, _)| **name == stand_in || parameters.contains(name));
        angle.sort();
        let is_usable =
            matches!(integers[..], [] | [(_, 1)]) && !matches!(angle[..], [(name, 2..)] if *name == stand_in);
        let product = |powers: Vec<(&Expr, &u32)>| {
            Expr::product(
                powers
                    .into_iter()
                    .map(|(name, e)| if *name == stand_in { pi() } else { name.clone() }.pow(Expr::integer(*e))),
            )
        };
        let c = Rational::new(c.clone(), x.denominator().as_constant()?.clone());
        is_usable.then(|| (product(angle), product(integers), c))
    };
    x.numerator().terms().map(term).collect()
}

/// As [`replace_factors`]; but a call that generic parameters keep from 0 and from poles is also replaced in a base.
fn replace(problem: &Problem, image: &mut dyn FnMut(Function, &[Multiple]) -> Expr) -> Result<Expr> {
    use Function::{Cos, Cosh, Exp, Sin, Sinh};
    let is_generic = |terms: &[Multiple]| {
        terms.iter().all(|(_, n, _)| n.as_integer().is_some())
            && terms.iter().any(|(angle, ..)| !angle.free_symbols().is_empty())
    };
    replace_factors(&problem.whole, |factor| {
        let enter =
            |expr: &Expr, i| matches!(expr.head(), Head::Add | Head::Mul) || *expr.head() == Head::Pow && i == 0;
        let replaced = factor.fold_where(enter, |expr, mut inner: Vec<Expr>| {
            Ok(match (expr.head(), multiples(expr, problem)) {
                (Head::Function(f), Some(terms)) if is_generic(&terms) || expr == factor && matches!(f, Sin | Cos) => {
                    image(*f, &terms)
                }
                (Head::Function(f @ (Sinh | Cosh)), _) if expr == factor => {
                    let [up, down] =
                        [expr.arguments()[0].clone(), -expr.arguments()[0].clone()].map(|x| Expr::call(Exp, [x]));
                    (if *f == Cosh { up + down } else { up - down }) / Expr::integer(2)
                }
                _ => {
                    inner.extend_from_slice(&expr.arguments()[inner.len()..]);
                    Expr::node(expr.head().clone(), inner)
                }
            })
        });
        replaced.map(Some)
    })
}

impl Euler {
    /// `None` if the problem has no factor of this kind.
    pub(super) fn new(problem: &Problem) -> Result<Option<Self>> {
        let mut parts = BTreeMap::from([(pi(), Integer::from(2))]);
        let mut is_small = true;
        let changed = replace(problem, &mut |_, terms| {
            for (angle, _, c) in terms {
                let known = parts.entry(angle.clone()).or_insert(Integer::ONE);
                *known = known.lcm(c.denom());
                is_small &= *known <= FINEST.into() && c.numer().abs() <= FINEST.into();
            }
            Expr::integer(0)
        })?;
        // An index that also names a parameter would be taken for an angle.
        let mut sums = problem.whole.subexpressions().filter(|part| *part.head() == Head::Function(Function::Sum));
        let is_shadowed = sums.any(|sum| problem.names.meanings()[problem.symbols + 1..].contains(&sum.arguments()[1]));
        if changed == problem.whole || !is_small || is_shadowed {
            return Ok(None);
        }
        let (mut used, mut names) = (problem.whole.clone(), BTreeMap::new());
        let order: Vec<Expr> =
            [pi()].into_iter().chain(parts.keys().filter(|angle| **angle != pi()).cloned()).collect();
        for angle in &order {
            let name = used.fresh_symbol(if *angle == pi() { "omega" } else { "w" });
            used = Expr::list([used, name.clone()]);
            names.insert(angle, name);
        }
        let unit = names[&pi()].clone().pow(Expr::integer(&parts[&pi()] / Integer::from(2)));
        let whole = replace(problem, &mut |function, terms| {
            let power = |sign: i64| {
                Expr::product(terms.iter().map(|(angle, n, c)| {
                    let is_sign = *angle == pi() && c.is_integer();
                    let (base, count) = if is_sign {
                        (Expr::integer(-1), c.clone())
                    } else {
                        (names[angle].clone(), c * &parts[angle])
                    };
                    base.pow(Expr::integer(count.to_integer() * Integer::from(sign)) * n.clone())
                }))
            };
            let (cos, sin) =
                ((power(1) + power(-1)) / Expr::integer(2), (power(1) - power(-1)) / (Expr::integer(2) * unit.clone()));
            match function {
                Function::Cos => cos,
                Function::Sin => sin,
                Function::Tan => sin / cos,
                Function::Cot => cos / sin,
                Function::Sec => Expr::integer(1) / cos,
                _ => Expr::integer(1) / sin,
            }
        })?;
        let angles =
            order.iter().map(|angle| (names[angle].clone(), angle.clone() / Expr::integer(parts[angle].clone())));
        Ok(Some(Self { whole, angles: angles.collect(), parts: parts[&pi()].to_i64().unwrap_or(2) as u32 }))
    }

    /// The outcomes, and what their denominators hold.
    pub(super) fn parts(&self, problem: &Problem) -> Result<(Vec<Part>, Denominators)> {
        let mut note = Note::default().words("By Euler's formula,").equation(Expr::symbol("S"), self.whole.clone());
        for (name, angle) in self.angles.iter().filter(|(name, _)| self.whole.subexpressions().any(|part| part == name))
        {
            note = note.equation(name.clone(), imaginary(angle));
        }
        let mut denominators = Denominators::default();
        let parts = through_parameters(problem, &self.whole, &note, |solver, value| {
            Circle::new(solver, self, &mut denominators)?.real_form(value)
        })?;
        Ok((parts, denominators))
    }

    /// The answer, with cases for the angles at which a parameter is 1 or -1 and a denominator vanishes.
    pub(super) fn generic(&self, problem: &Problem) -> Result<Generic> {
        let (parts, Denominators { ends, others }) = self.parts(problem)?;
        let mut generic = answer(problem, &parts)?;
        let SumForm::Closed(cases) = &mut generic.form else { return Ok(generic) };
        let mut excluded: Vec<Expr> =
            others.into_iter().map(|x| Expr::relation(x, Relation::NotEqual, Expr::integer(0))).collect();
        let mut special = Vec::new();
        for (i, value) in ends {
            let ((name, angle), value) = (&self.angles[i], Expr::integer(value));
            let condition =
                |relation| Expr::relation(Expr::call(Function::Cos, [angle.clone()]), relation, value.clone());
            let there =
                Self { whole: self.whole.substitute(name.as_symbol().unwrap_or_default(), &value)?, ..self.clone() };
            match there.generic(problem) {
                Ok(Generic { form: SumForm::Closed(cases), gaps, .. }) if gaps.is_empty() => {
                    special.extend(cases.into_iter().map(|mut case| {
                        case.conditions.insert(0, condition(Relation::Equal));
                        case
                    }))
                }
                Ok(_) | Err(Error::Unknown(_) | Error::Unsupported(_)) => excluded.push(condition(Relation::NotEqual)),
                Err(error) => return Err(error),
            }
        }
        for case in cases.iter_mut() {
            let symbols = case.value.free_symbols();
            case.conditions
                .extend(excluded.iter().filter(|relation| symbols.is_superset(&relation.free_symbols())).cloned());
        }
        cases.splice(..0, special);
        Ok(generic)
    }
}

/// The denominators that vanish for some angles.
#[derive(Default)]
pub(super) struct Denominators {
    /// A parameter, and its value 1 or -1.
    ends: BTreeSet<(usize, i64)>,
    /// Single sines and cosines that have other zeros too.
    others: BTreeSet<Expr>,
}

/// The way back from the parameters to their angles, on one region.
struct Circle<'c, 's, 'w, 'a> {
    solver: &'c mut Solver<'s, 'w, 'a>,
    euler: &'c Euler,
    denominators: &'c mut Denominators,
    /// The variable of each parameter, and its angle.
    angles: Vec<(usize, RatFun)>,
    pi: RatFun,
}

impl<'c, 's, 'w, 'a> Circle<'c, 's, 'w, 'a> {
    fn new(solver: &'c mut Solver<'s, 'w, 'a>, euler: &'c Euler, denominators: &'c mut Denominators) -> Step<Self> {
        let mut angles = Vec::new();
        for (name, angle) in &euler.angles {
            angles.push((solver.walk.shared.constants.variables.number(name), solver.walk.rational(angle)?));
        }
        Ok(Self { pi: solver.walk.rational(&pi())?, solver, euler, denominators, angles })
    }

    fn turns(&self, f: &MPoly) -> bool {
        self.angles.iter().any(|(v, _)| f.contains(*v))
    }

    /// The polynomial with its parameters inverted, times their highest powers.
    fn mirrored(&self, f: &MPoly) -> MPoly {
        self.angles.iter().fold(f.clone(), |f, (v, _)| {
            MPoly::from_coefficients_in(*v, &f.coefficients_in(*v).into_iter().rev().collect::<Vec<_>>())
        })
    }

    /// The terms of a polynomial, as coefficients by angle.
    fn waves(&self, f: &MPoly) -> BTreeMap<RatFun, RatFun> {
        let mut waves = BTreeMap::new();
        for (monomial, c) in f.terms() {
            let angle: RatFun = self.angles.iter().map(|(v, t)| t * &RatFun::integer(exponent(monomial, *v))).sum();
            let is_angle = |v| self.angles.iter().any(|(own, _)| *own == v);
            let rest: Vec<u32> = monomial.iter().enumerate().map(|(v, &e)| if is_angle(v) { 0 } else { e }).collect();
            let known: &mut RatFun = waves.entry(angle).or_insert_with(RatFun::zero);
            *known = &*known + &MPoly::term(&rest, c.clone()).into();
        }
        waves
    }

    /// Fails unless an irreducible polynomial is not 0 at generic angles.
    fn require_nonzero(&self, f: &MPoly) -> Result<()> {
        let root = &MPoly::variable_power(self.angles[0].0, self.euler.parts) + &MPoly::one();
        let roots = Factored::from(&root);
        let cyclotomic = roots.factors().map(|(factor, _)| factor).max_by_key(|factor| factor.total_degree());
        let meanings = self.solver.walk.shared.constants.variables.meanings();
        let is_parameter = |v: usize| v > self.solver.k && meanings[v].as_symbol().is_some();
        if Some(f) == cyclotomic {
            return Err(Error::Unknown("the formula for a general angle has a pole at the given one".into()));
        }
        if f.variables().all(is_parameter) { Ok(()) } else { Err(unrecognised()) }
    }

    /// `cos(angle)` as a multiple of a sine or cosine in a normal form.
    fn cosine(&self, angle: &RatFun) -> Result<(Product, Expr)> {
        let (k, zero, pi) = (self.solver.k, RatFun::zero(), self.pi.variables().next().unwrap_or_default());
        let numerical =
            angle.variables().filter(|&v| v > k && v != pi).try_fold(angle.clone(), |x, v| x.substitute(v, &zero))?;
        let mut turns = numerical.derivative(pi);
        let mut rest = angle - &(&turns * &self.pi);
        let fraction = |x: &RatFun| x.split_integer_part().1;
        let slopes =
            (0..k).map(|v| turns.derivative(v)).chain([turns.clone()]).filter_map(|x| fraction(&x).as_rational());
        let beyond_half =
            slopes.into_iter().find(|x| *x.denom() > 2.into()).is_some_and(|x| x.numer() + x.numer() > *x.denom());
        if if rest.is_zero() { beyond_half } else { rest.numerator().leading_coefficient().is_negative() } {
            (turns, rest) = (-&turns, -&rest);
        }
        let whole: RatFun =
            (0..k).map(|v| &RatFun::integer(turns.derivative(v).split_integer_part().0) * &RatFun::variable(v)).sum();
        let (quarters, twice) = (&(&turns - &whole) * &RatFun::integer(2)).split_integer_part();
        let quarters = quarters.mod_floor(&4.into()).to_i64().unwrap_or(0);
        let angle = &rest + &(&twice.div(&RatFun::integer(2))? * &self.pi);
        let sign = Product::sign(&(&whole + &RatFun::integer((quarters + 1) / 2)))?;
        Ok(match (angle.is_zero(), quarters % 2) {
            (true, odd) => (sign.times(&RatFun::integer(1 - odd)), Expr::integer(1)),
            (false, odd) => {
                (sign, Expr::call([Function::Cos, Function::Sin][odd as usize], [self.solver.walk.expr(&angle)?]))
            }
        })
    }

    /// A polynomial that is its own mirror image up to sign, as `exp(i phase) * scale * amplitude`.
    fn polar(&self, f: &MPoly) -> Result<(RatFun, RatFun, Expr)> {
        let two = RatFun::integer(2);
        let span: RatFun = self.angles.iter().map(|(v, t)| t * &RatFun::integer(f.degree(*v))).sum();
        let phase = if self.mirrored(f) == *f { span } else { &span + &self.pi }.div(&two)?;
        let mut terms: BTreeMap<Expr, RatFun> = BTreeMap::new();
        for (angle, c) in self.waves(f) {
            let (sign, wave) = self.cosine(&(&angle - &phase))?;
            let known = terms.entry(wave).or_insert_with(RatFun::zero);
            *known = &*known + &(&c * &sign.weight.rational);
        }
        terms.retain(|_, c| !c.is_zero());
        if let Some((wave, c)) = terms.first_key_value().filter(|_| terms.len() == 1) {
            return Ok((phase, c.clone(), wave.clone()));
        }
        let terms = terms.into_iter().map(|(wave, c)| Ok(self.solver.walk.expr(&c)? * wave));
        Ok((phase, RatFun::one(), reordered(&Expr::sum(terms.collect::<Result<Vec<_>>>()?))?))
    }

    /// Notes where a denominator vanishes.
    fn record(&mut self, f: &MPoly, amplitude: &Expr) {
        for (factor, _) in Factored::from(f).factors() {
            let is_end =
                |&(i, value): &(usize, i64)| *factor == &MPoly::variable(self.angles[i].0) - &MPoly::constant(value);
            let mut ends = (0..self.angles.len()).flat_map(|i| [(i, 1), (i, -1)]);
            match ends.find(is_end) {
                _ if amplitude.free_symbols().is_empty() => {}
                Some(end) => _ = self.denominators.ends.insert(end),
                None => self.denominators.others.extend((*amplitude.head() != Head::Add).then(|| amplitude.clone())),
            }
        }
    }

    fn real_form(&mut self, value: &Expr) -> Step<Expr> {
        let names: Vec<Expr> = self.euler.angles.iter().map(|(name, _)| name.clone()).collect();
        let products = self.solver.exponential_polynomial(value, &names)?;
        let mut is_real = true;
        for product in &products {
            let below = Factored::from(product.weight.rational.denominator());
            let bases = product.weight.powers.keys().map(RatFun::numerator).filter(|f| self.turns(f));
            is_real &= bases.clone().all(|f| f.len() == 1 || [f.clone(), -f].contains(&self.mirrored(f)));
            let poles = below.factors().map(|(f, _)| f).filter(|f| self.turns(f));
            bases.chain(poles).try_for_each(|f| self.require_nonzero(f))?;
        }
        if !is_real {
            let substitute = |value: Expr, (name, angle): &(Expr, Expr)| {
                value.substitute(name.as_symbol().unwrap_or_default(), &imaginary(angle))
            };
            return Ok(self.euler.angles.iter().try_fold(value.clone(), substitute)?);
        }
        let mut collected: BTreeMap<Expr, Vec<Expr>> = BTreeMap::new();
        for product in products {
            self.collect(product, &mut collected)?;
        }
        let mut terms = Vec::new();
        for (wave, coefficients) in collected.into_iter().rev() {
            let coefficient = self.solver.simplify(&Expr::sum(coefficients))?;
            terms.extend((coefficient.as_i64() != Some(0)).then(|| coefficient * wave));
        }
        Ok(Expr::sum(terms))
    }

    /// Adds the mean of a product and its image to the coefficients of the waves.
    fn collect(&mut self, mut product: Product, collected: &mut BTreeMap<Expr, Vec<Expr>>) -> Result<()> {
        let (mut above, below) =
            (product.weight.rational.numerator().clone(), Factored::from(product.weight.rational.denominator()));
        let (turning, fixed) =
            std::mem::take(&mut product.weight.powers).into_iter().partition(|(base, _)| self.turns(base.numerator()));
        let mut powers: Vec<(MPoly, RatFun)> =
            BTreeMap::into_iter(turning).map(|(base, e): (RatFun, _)| (base.numerator().clone(), e)).collect();
        product.weight.powers = fixed;
        product.weight.rational =
            (below.filter(|f, _| !self.turns(f)) * &below.unit().clone().into()).expand().inv()?;
        for (f, e) in below.factors().filter(|(f, _)| self.turns(f)) {
            let image = self.mirrored(f).split_content().1;
            let known = below.valuation(&image);
            if f.len() == 1 || image == *f {
                powers.push((f.clone(), RatFun::integer(-e)));
            } else if (e, f) > (known, &image) {
                above = &above * &image.pow((e - known).unsigned_abs());
                powers.push((f * &image, RatFun::integer(-e)));
            }
        }
        // Factors such as w - 1 and w + 1 come to one sine.
        let mut merged: Vec<(MPoly, RatFun)> = Vec::new();
        for (f, e) in powers {
            match merged.iter_mut().find(|(g, own)| *own == e && f.len() > 1 && g.len() > 1 && (g * &f).len() == 2) {
                Some((g, _)) => *g = &*g * &f,
                None => merged.push((f, e)),
            }
        }
        let (mut phase, mut amplitudes) = (RatFun::zero(), BTreeMap::new());
        for (f, e) in merged {
            if f.len() == 1 {
                phase = &phase + &(&e * &self.waves(&f).into_keys().sum());
                continue;
            }
            let (own, scale, amplitude) = self.polar(&f)?;
            if e.as_integer().is_some() {
                self.record(&f, &amplitude);
            }
            (phase, product.weight) = (&phase + &(&own * &e), product.weight.with_power(&scale, &e)?);
            let known = amplitudes.entry(amplitude).or_insert_with(RatFun::zero);
            *known = &*known + &e;
        }
        amplitudes.retain(|amplitude, _| amplitude.as_i64() != Some(1));
        for (angle, c) in self.waves(&above) {
            let (sign, mut wave) = self.cosine(&(&angle + &phase))?;
            let mut powers = amplitudes.clone();
            if let Some(e) = powers.get_mut(&wave).filter(|e| e.as_integer().is_some()) {
                (*e, wave) = (&*e + &RatFun::one(), Expr::integer(1));
            }
            powers.retain(|_, e| !e.is_zero());
            let (mut kept, mut coefficient) = (Vec::new(), self.solver.product_text(&product.times(&c).mul(&sign)?)?);
            for (amplitude, e) in [(wave, RatFun::one())].into_iter().chain(powers) {
                let exponent = self.solver.walk.expr(&e)?;
                let Some(square) = self.square_of_double(&amplitude) else {
                    kept.push(if exponent.as_i64() == Some(1) { amplitude } else { amplitude.pow(exponent) });
                    continue;
                };
                // In the coefficient, a symbolic power of a root would ask for residue classes.
                let root = Expr::integer(square).pow(self.solver.walk.expr(&e.div(&RatFun::integer(2))?)?);
                coefficient = coefficient / Expr::integer(2).pow(exponent);
                match (square, e.as_integer()) {
                    (1, _) => {}
                    (_, Some(_)) => coefficient = coefficient * root,
                    (_, None) => kept.insert(0, root),
                }
            }
            collected.entry(Expr::product(kept)).or_default().push(coefficient);
        }
        Ok(())
    }

    /// The square of twice the amplitude, if that is the sine or cosine of pi/3, pi/4 or pi/6.
    fn square_of_double(&self, amplitude: &Expr) -> Option<i64> {
        let (Head::Function(f @ (Function::Sin | Function::Cos)), [angle]) = (amplitude.head(), amplitude.arguments())
        else {
            return None;
        };
        let is_angle = |parts: i64| {
            self.pi.div(&RatFun::integer(parts)).and_then(|x| self.solver.walk.expr(&x)).is_ok_and(|x| x == *angle)
        };
        let (_, square) = [(3, 1), (4, 2), (6, 3)].into_iter().find(|&(parts, _)| is_angle(parts))?;
        Some(if *f == Function::Cos { square } else { 4 - square })
    }
}
