//! Hypergeometric solutions by their local types.
//!
//! Van Hoeij, Finite singularities and hypergeometric solutions of linear recurrence equations (1999). A class of
//! similar terms is fixed by its growth at each singularity and the constant of its ratio at infinity. Few choices
//! agree with the exponents at infinity (Fuchs's relations); a modular image rejects the rest of the false ones.

use std::collections::BTreeMap;

use super::equation::{trimmed, twisted};
use super::newton_polygon::edges;
use super::singularity::Singularity;
use super::valuation_growth::narrow;
use crate::arith::Integer;
use crate::context::{Error, Limit, Result, check_limit, checkpoint, progress, trace};
use crate::ore::{banded_kernel, indicial, polynomial_kernel};
use crate::poly::{MPoly, Poly};
use crate::ratfun::algebraic::{Extension, Specialisation};
use crate::ratfun::{Factored, RatFun, shift_representative};

/// The local types grow exponentially with the singularities, so the search gives up after this many.
const MAX_LOCAL_TYPES: u64 = 20_000;

/// With more choices of growths than this, narrowing them costs less than trying them.
const FEW_CHOICES: u64 = 64;

/// A class of similar solutions: a term with this ratio, times each of the polynomials. These are in echelon form, by
/// ascending degree.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Family {
    pub(super) field: Extension,
    pub(super) ratio: Factored,
    pub(super) polys: Vec<MPoly>,
}

impl Family {
    /// All solutions over the field that are a polynomial times a term with this ratio, unless there are none.
    pub(super) fn solve(coefficients: &[MPoly], ratio: Factored, n: usize, field: &Extension) -> Result<Option<Self>> {
        let operator = field.reduce_all(twisted(coefficients, &ratio, &Factored::zero(), n)?.0);
        let polys: Vec<MPoly> =
            polynomial_kernel(&operator, &[], n, field)?.into_iter().rev().map(|y| y.poly).collect();
        Ok((!polys.is_empty()).then(|| Self { field: field.clone(), ratio, polys }))
    }

    /// `y(n+1)/y(n)` for each solution.
    pub(super) fn ratios(&self, n: usize) -> Result<Vec<Factored>> {
        let polys = self.polys.iter().map(Factored::from);
        polys.map(|poly| self.field.factored(&(poly.shift(n, 1).div(&poly)? * &self.ratio), n)).collect()
    }

    /// Whether a class over a trivial extension grows in this way.
    pub(super) fn has_asymptotics(&self, end: &Asymptotics, n: usize) -> bool {
        self.ratio.degree(n) == end.slope && leading_constant(&self.ratio, n).ok() == root(&end.minimal, n)
    }

    /// Whether the solutions are rational functions.
    pub(super) fn is_rational(&self, n: usize) -> bool {
        let mut growths: BTreeMap<MPoly, i64> = BTreeMap::new();
        for (factor, e) in self.ratio.factors().filter(|(factor, _)| factor.contains(n)) {
            *growths.entry(shift_representative(factor, n).0).or_default() += e;
        }
        growths.values().all(|&growth| growth == 0) && leading_constant(&self.ratio, n) == Ok(RatFun::one())
    }
}

/// The `c` for which a function grows like `c` times a power of `n`.
pub(super) fn leading_constant(function: &Factored, n: usize) -> Result<RatFun> {
    function.factors().try_fold(function.unit().clone().into(), |constant: RatFun, (factor, e)| {
        Ok(&constant * &RatFun::from(factor.coefficient_of(n, factor.degree(n))).pow(e)?)
    })
}

/// The ratios `y(n+1)/y(n)` of a basis of the solutions that are hypergeometric over Q(parameters). Similar solutions
/// are next to each other. Each is checked exactly.
pub(crate) fn hypergeometric_solutions(coefficients: &[MPoly], n: usize) -> Result<Vec<Factored>> {
    let families = families(coefficients, n, &Extension::trivial_for(n, coefficients))?;
    Ok(families.iter().map(|family| family.ratios(n)).collect::<Result<Vec<_>>>()?.concat())
}

/// The classes of solutions over a trivial extension.
pub(super) fn families(coefficients: &[MPoly], n: usize, base: &Extension) -> Result<Vec<Family>> {
    let coefficients = trimmed(coefficients, n)?.0;
    let mut ends = Vec::new();
    for Asymptotics { slope, minimal, .. } in asymptotics(&coefficients, n) {
        ends.extend(root(&minimal, n).map(|constant| (slope, constant)));
    }
    if ends.is_empty() {
        return Ok(Vec::new());
    }
    let mut singularities = Singularity::all(&coefficients, n, true)?;
    if choices(&singularities) > FEW_CHOICES {
        narrow(&mut singularities, &coefficients, n, base);
    }
    let (search, mut found) = (Search::new(&coefficients, n, base, &singularities)?, Vec::new());
    for (slope, constant) in ends {
        for ratio in search.ratios(slope, &constant)? {
            found.extend(Family::solve(&coefficients, ratio, n, base)?);
        }
    }
    Ok(found)
}

/// Ratios that grow like `c * n^slope`, where `c` is a root of an irreducible polynomial in the variable `n`.
pub(super) struct Asymptotics {
    pub(super) slope: i64,
    pub(super) minimal: MPoly,
    /// At most this many independent solutions have one such `c`.
    pub(super) multiplicity: usize,
}

/// All that the Newton polygon allows a hypergeometric solution.
pub(super) fn asymptotics(coefficients: &[MPoly], n: usize) -> Vec<Asymptotics> {
    let mut ends = Vec::new();
    for edge in edges(coefficients, n) {
        if let Some(slope) = edge.slope.numer().to_i64().filter(|_| edge.slope.is_integer()) {
            let factors = edge.characteristic.factor().1.into_iter().filter(|(factor, _)| factor.contains(n));
            ends.extend(factors.map(|(minimal, e)| Asymptotics { slope, minimal, multiplicity: e as usize }));
        }
    }
    ends
}

/// The root of a polynomial of degree 1.
fn root(poly: &MPoly, n: usize) -> Option<RatFun> {
    (poly.degree(n) == 1).then(|| RatFun::new(&-&poly.coefficient_of(n, 0), &poly.coefficient_of(n, 1)).ok())?
}

fn choices(singularities: &[Singularity]) -> u64 {
    singularities.iter().fold(1, |count, singularity| count.saturating_mul(singularity.growths.clone().count() as u64))
}

/// Growths for some singularities, and the term that they give: its monic ratio is `n^degree (1 + exponent/n + ...)`.
struct Choice {
    growths: Vec<i64>,
    degree: i64,
    exponent: RatFun,
}

fn all_choices(singularities: &[Singularity], n: usize) -> Result<Vec<Choice>> {
    check_limit(Limit::Terms, choices(singularities).saturating_mul(singularities.len() as u64))?;
    let mut choices = vec![Choice { growths: Vec::new(), degree: 0, exponent: RatFun::zero() }];
    for singularity in singularities {
        let (class, degree) = (&singularity.class, singularity.class.degree(n));
        let second = RatFun::new(&class.coefficient_of(n, degree - 1), &class.coefficient_of(n, degree))?;
        let mut longer = Vec::new();
        for growth in singularity.growths.clone() {
            let steps = singularity.steps(growth).into_iter();
            let moment = steps.fold(Integer::ZERO, |sum, (j, step)| sum + Integer::from(j) * Integer::from(step));
            let exponent = &(&second * &RatFun::integer(growth)) - &RatFun::integer(moment * Integer::from(degree));
            for choice in &choices {
                checkpoint();
                longer.push(Choice {
                    growths: [&choice.growths[..], &[growth]].concat(),
                    degree: choice.degree + growth * i64::from(degree),
                    exponent: &choice.exponent + &exponent,
                });
            }
        }
        choices = longer;
    }
    Ok(choices)
}

/// The growths of a choice, and the integer part of its exponent.
type Completion = (Vec<i64>, Integer);

/// The search over one field. Choices for two halves of the singularities meet in the middle.
pub(super) struct Search<'a> {
    coefficients: &'a [MPoly],
    n: usize,
    field: &'a Extension,
    singularities: &'a [Singularity],
    first_half: Vec<Choice>,
    /// By degree and by the exponent modulo integers.
    second_half: BTreeMap<(i64, RatFun), Vec<Completion>>,
    image: Specialisation,
    reduced: Vec<Poly<u64>>,
}

impl<'a> Search<'a> {
    /// The classes of the singularities must have leading coefficients that are free of the generator.
    pub(super) fn new(
        coefficients: &'a [MPoly],
        n: usize,
        field: &'a Extension,
        singularities: &'a [Singularity],
    ) -> Result<Self> {
        let is_balanced = |&i: &usize| choices(&singularities[..i]) >= choices(&singularities[i..]);
        let (first, second) = singularities.split_at((0..singularities.len()).find(is_balanced).unwrap_or(0));
        let mut second_half: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for Choice { growths, degree, exponent } in all_choices(second, n)? {
            let (whole, class) = exponent.split_integer_part();
            second_half.entry((degree, class)).or_default().push((growths, whole));
        }
        let image = Specialisation::all(field).next().expect("the sequence is endless");
        let reduced = coefficients.iter().map(|c| image.dense(c, n)).collect();
        Ok(Self {
            coefficients,
            n,
            field,
            singularities,
            first_half: all_choices(first, n)?,
            second_half,
            image,
            reduced,
        })
    }

    /// One ratio for each class of terms that grow like `constant * n^slope` and may hold a solution. Such a solution
    /// is a polynomial times the term with that ratio.
    pub(super) fn ratios(&self, slope: i64, constant: &RatFun) -> Result<Vec<Factored>> {
        let (mut ratios, mut tried, factored) = (Vec::new(), 0, Factored::from(constant));
        for exponent in self.exponents(slope, &factored)? {
            for first in &self.first_half {
                checkpoint();
                let (whole, class) = (&exponent - &first.exponent).split_integer_part();
                for (growths, used) in self.second_half.get(&(slope - first.degree, class)).into_iter().flatten() {
                    let degree = &whole - used;
                    if degree.is_negative() {
                        continue;
                    }
                    let degree = degree.to_i64().map_or(u64::MAX, i64::unsigned_abs);
                    check_limit(Limit::Degree, degree)?;
                    let mut ratio = factored.clone();
                    for (singularity, &growth) in self.singularities.iter().zip(first.growths.iter().chain(growths)) {
                        let leading = singularity.class.coefficient_of(self.n, singularity.class.degree(self.n));
                        ratio *= &(singularity.ratio(growth, self.n) * &Factored::from(&leading).pow(-growth)?);
                    }
                    tried += 1;
                    progress("local types", tried, None);
                    if tried > MAX_LOCAL_TYPES {
                        return Err(Error::Unknown(
                            "the search for hypergeometric solutions has too many cases".into(),
                        ));
                    }
                    ratios.extend(self.may_have_solution(&ratio, degree as usize).then_some(ratio));
                }
            }
        }
        trace(2, || format!("slope {slope}: {tried} local type(s), of which {} remain modulo a prime", ratios.len()));
        Ok(ratios)
    }

    /// The `d` in the field for which a ratio may be `constant * n^slope * (1 + d/n + ...)`; of those that differ by
    /// integers, the greatest.
    fn exponents(&self, slope: i64, constant: &Factored) -> Result<Vec<RatFun>> {
        let (n, mut classes) = (self.n, BTreeMap::new());
        let ratio = Factored::variable(n).pow(slope)? * constant;
        let operator = self.field.reduce_all(twisted(self.coefficients, &ratio, &Factored::zero(), n)?.0);
        for exponent in self.field.factor(&indicial(&operator, n).1, n).iter().filter_map(|(factor, _)| root(factor, n))
        {
            let (whole, class) = exponent.split_integer_part();
            let greatest = classes.entry(class).or_insert_with(|| whole.clone());
            *greatest = whole.max(greatest.clone());
        }
        Ok(classes.into_iter().map(|(class, whole)| &class + &RatFun::integer(whole)).collect())
    }

    /// False proves that no polynomial of this degree or less makes a solution of the term with this ratio.
    fn may_have_solution(&self, ratio: &Factored, degree: usize) -> bool {
        let field = &self.image.field;
        let [above, below] = [ratio.numerator(), ratio.denominator()].map(|part| {
            let powers = part.factors().flat_map(|(factor, e)| vec![self.image.dense(factor, self.n); e as usize]);
            Poly::product(powers, field).scale(&field.reduce(part.unit().numer()), field)
        });
        let (mut operator, order) = (self.reduced.clone(), self.reduced.len() - 1);
        let (mut rising, mut falling) = (Poly::one(field), Poly::one(field));
        for i in 0..order {
            checkpoint();
            rising = rising.mul(&above.shift(&(i as u64), field), field);
            falling = falling.mul(&below.shift(&((order - 1 - i) as u64), field), field);
            operator[i + 1] = operator[i + 1].mul(&rising, field);
            operator[order - 1 - i] = operator[order - 1 - i].mul(&falling, field);
        }
        banded_kernel(field, operator, &[], degree + 1).is_none_or(|(basis, _)| !basis.is_empty())
    }
}
