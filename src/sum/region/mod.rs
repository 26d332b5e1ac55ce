//! Sets of values of the integer symbols, cut out by linear inequalities, equations and congruences.

pub(super) mod linear;

use linear::{Linear, implies, is_infeasible, minimum, normalize};
use num_integer::Integer as _;

use crate::arith::{Integer, Rational};
use crate::context::{Error, Result, checkpoint};
use crate::expr::{Expr, Function, Relation, Variables};
use crate::ratfun::RatFun;
use crate::telescope::term::reordered;

/// A region is never split into more residue classes or hyperplanes than this at once.
const MAX_SLICES: i64 = 1_000;
const MOST_WALLS: usize = 12;
const STEEPEST_WALL: i64 = 4;

/// A region with its own integer coordinates, in which only inequalities are left.
///
/// Each symbol is either `modulus * t + residue` for the coordinate `t` with its own number, or a linear form in the
/// others' coordinates. Forms have one more slope than there are symbols, for the summation variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Region {
    pub(super) symbols: Vec<Linear>,
    pub(super) inequalities: Vec<Linear>,
}

/// A statement about a linear form in the symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    AtLeastZero(Linear),
    Zero(Linear),
    /// The symbol, the modulus and the residue.
    Congruent(usize, Integer, Integer),
}

impl Region {
    /// All integer points.
    pub(super) fn everything(symbols: usize) -> Self {
        Self { symbols: (0..symbols).map(|v| Linear::variable(v, symbols + 1)).collect(), inequalities: Vec::new() }
    }

    pub(super) fn width(&self) -> usize {
        self.symbols.len() + 1
    }

    pub(super) fn coordinates(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.symbols.len()).filter(|&v| !self.symbols[v].slopes[v].is_zero())
    }

    /// The part where the form in the coordinates is at least 0, unless that is proved empty.
    pub(super) fn with(&self, form: Linear) -> Option<Self> {
        Self { symbols: self.symbols.clone(), inequalities: [&self.inequalities[..], &[form]].concat() }.nonempty()
    }

    fn nonempty(mut self) -> Option<Self> {
        self.inequalities = normalize(self.inequalities)?;
        (!is_infeasible(self.inequalities.clone())).then_some(self)
    }

    pub(super) fn implies(&self, form: &Linear) -> bool {
        implies(&self.inequalities, form)
    }

    /// Whether the region holds arbitrarily large cubes of its coordinates.
    pub(super) fn is_wide(&self) -> bool {
        !is_infeasible(self.inequalities.iter().map(|form| form.plus(-&form.constant - Integer::ONE)).collect())
    }

    /// Whether the region has so many walls, or such steep ones, that cutting at them may not end.
    pub(super) fn is_intricate(&self) -> bool {
        let is_steep = |form: &Linear| form.slopes.iter().any(|slope| slope.abs() > STEEPEST_WALL.into());
        self.inequalities.len() > MOST_WALLS || self.inequalities.iter().chain(&self.symbols).any(is_steep)
    }

    /// The product of the moduli of the coordinates.
    pub(super) fn classes(&self) -> Integer {
        Integer::product(self.coordinates().map(|v| self.symbols[v].slopes[v].clone()))
    }

    fn substitute(&self, coordinate: usize, value: &Linear) -> Option<Self> {
        let each = |forms: &[Linear]| forms.iter().map(|form| form.substitute(coordinate, value)).collect();
        Self { symbols: each(&self.symbols), inequalities: each(&self.inequalities) }.nonempty()
    }

    /// The part where a coordinate has this residue.
    pub(super) fn residue_class(&self, coordinate: usize, modulus: &Integer, residue: i64) -> Option<Self> {
        self.substitute(coordinate, &Linear::variable(coordinate, self.width()).scale(modulus).plus(residue))
    }

    /// The parts on which `form / modulus` has integer slopes.
    pub(super) fn residue_classes(&self, form: &Linear, modulus: &Integer) -> Result<Vec<Self>> {
        let mut parts = vec![self.clone()];
        for v in form.variables() {
            let modulus = modulus / modulus.gcd(&form.slopes[v]);
            let count = slices(&modulus)?;
            slices(&(&modulus * Integer::from(parts.len())))?;
            parts =
                parts.iter().flat_map(|part| (0..count).filter_map(|j| part.residue_class(v, &modulus, j))).collect();
        }
        Ok(parts)
    }

    /// The parts where a form in the symbols is 0.
    fn hyperplane(&self, form: &Linear) -> Result<Vec<Self>> {
        let own = self.in_coordinates(form);
        let Some(v) = own.variables().min_by_key(|&v| (own.slopes[v].abs(), std::cmp::Reverse(v))) else {
            return Ok(own.constant.is_zero().then(|| self.clone()).into_iter().collect());
        };
        let solve = |part: Self| {
            let own = part.in_coordinates(form);
            own.constant.checked_div(&own.content())?;
            let own = own.tightened();
            part.substitute(v, &Linear::variable(v, self.width()).combine(&Integer::ONE, &own, &-&own.slopes[v]))
        };
        Ok(self.residue_classes(&own, &own.slopes[v].abs())?.into_iter().filter_map(solve).collect())
    }

    /// The least and greatest value that a form in the coordinates can have, if it is bounded.
    pub(super) fn range(&self, form: &Linear) -> Option<(Integer, Integer)> {
        let high = -minimum(&self.inequalities, &form.scale(&-Integer::ONE))?;
        Some((minimum(&self.inequalities, form)?, high))
    }

    /// The parts on which a bounded form in the coordinates is constant.
    pub(super) fn level_sets(&self, form: &Linear) -> Result<Vec<Self>> {
        let form = form.clone().tightened();
        let (low, high) = self.range(&form).ok_or_else(too_many_cases)?;
        let levels = (0..slices(&(high - &low + Integer::ONE))?).map(|i| form.plus(-&low - Integer::from(i)));
        Ok(levels.map(|level| self.hyperplane(&self.in_symbols(&level))).collect::<Result<Vec<_>>>()?.concat())
    }

    fn in_coordinates(&self, form: &Linear) -> Linear {
        let constant = Linear { slopes: vec![Integer::ZERO; self.width()], constant: form.constant.clone() };
        form.variables().fold(constant, |sum, v| sum.combine(&Integer::ONE, &self.symbols[v], &form.slopes[v]))
    }

    /// A positive multiple of a form in the coordinates, as a form in the symbols.
    fn in_symbols(&self, form: &Linear) -> Linear {
        let common = form.variables().fold(Integer::ONE, |common, v| common.lcm(&self.symbols[v].slopes[v]));
        let mut scaled = form.scale(&common);
        for v in form.variables() {
            scaled.slopes[v] /= &self.symbols[v].slopes[v];
            scaled.constant -= &scaled.slopes[v] * &self.symbols[v].constant;
        }
        scaled
    }

    /// Each coordinate that is not its symbol, as a function of that symbol.
    pub(super) fn rewrite(&self) -> Vec<(usize, RatFun)> {
        let split = self.coordinates().filter(|&v| !self.symbols[v].slopes[v].is_one());
        let inverse = |v: usize| {
            let top = RatFun::from(Linear::variable(v, self.width()).plus(-&self.symbols[v].constant).to_poly());
            (v, &top * &Rational::new(Integer::ONE, self.symbols[v].slopes[v].clone()).into())
        };
        split.map(inverse).collect()
    }

    /// Conditions that describe the region.
    pub(super) fn conditions(&self) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for (v, image) in self.symbols.iter().enumerate() {
            if image.slopes[v].is_zero() {
                let common = image.variables().fold(Integer::ONE, |common, u| common.lcm(&self.symbols[u].slopes[u]));
                let equation =
                    Linear::variable(v, self.width()).combine(&common, &self.in_symbols(image), &-Integer::ONE);
                conditions.push(Condition::Zero(equation.tightened()));
            } else if !image.slopes[v].is_one() {
                conditions.push(Condition::Congruent(v, image.slopes[v].clone(), image.constant.clone()));
            }
        }
        conditions
            .extend(self.inequalities.iter().map(|form| Condition::AtLeastZero(self.in_symbols(form).tightened())));
        conditions
    }

    /// The parts where all conditions hold.
    pub(super) fn restrict(&self, conditions: &[Condition]) -> Result<Vec<Self>> {
        conditions.iter().try_fold(vec![self.clone()], |parts, condition| {
            let restricted = parts.iter().inspect(|_| checkpoint()).map(|part| match condition {
                Condition::AtLeastZero(form) => Ok(part.with(part.in_coordinates(form)).into_iter().collect()),
                Condition::Zero(form) => part.hyperplane(form),
                Condition::Congruent(v, modulus, residue) => {
                    let mut classes = part.residue_classes(&part.symbols[*v], modulus)?;
                    classes.retain(|class| (&class.symbols[*v].constant - residue).is_multiple_of(modulus));
                    Ok(classes)
                }
            });
            Ok(restricted.collect::<Result<Vec<Vec<Self>>>>()?.into_iter().flatten().collect())
        })
    }

    /// Whether the condition is proved to hold throughout.
    pub(super) fn satisfies(&self, condition: &Condition) -> bool {
        match condition {
            Condition::AtLeastZero(form) => self.implies(&self.in_coordinates(form)),
            Condition::Zero(form) => {
                [1, -1].iter().all(|&sign| self.implies(&self.in_coordinates(form).scale(&sign.into())))
            }
            Condition::Congruent(v, modulus, residue) => {
                let difference = self.symbols[*v].plus(-residue);
                difference.content().gcd(&difference.constant).is_multiple_of(modulus)
            }
        }
    }
}

fn too_many_cases() -> Error {
    Error::Unknown("the sum falls into too many cases".into())
}

fn slices(count: &Integer) -> Result<i64> {
    count.to_i64().filter(|&count| count <= MAX_SLICES).ok_or_else(too_many_cases)
}

impl Condition {
    /// The relation, with positive slopes on both sides where that is possible.
    pub(super) fn to_expr(&self, names: &Variables) -> Result<Expr> {
        let (form, relation) = match self {
            Self::AtLeastZero(form) => (form, Relation::GreaterEqual),
            Self::Zero(form) => (form, Relation::Equal),
            Self::Congruent(v, modulus, residue) => {
                let left = Expr::call(Function::Mod, [names.meanings()[*v].clone(), Expr::integer(modulus.clone())]);
                return Ok(Expr::relation(left, Relation::Equal, Expr::integer(residue.mod_floor(modulus))));
            }
        };
        let flip = form.slopes.iter().all(|slope| *slope <= Integer::ZERO);
        let form = form.scale(&if flip { -1 } else { 1 }.into());
        let left = Linear {
            slopes: form.slopes.iter().map(|s| s.clone().max(Integer::ZERO)).collect(),
            constant: Integer::ZERO,
        };
        let right = left.combine(&Integer::ONE, &form, &-Integer::ONE);
        let relation = if flip && relation == Relation::GreaterEqual { Relation::LessEqual } else { relation };
        Ok(Expr::relation(names.poly(&left.to_poly()), relation, reordered(&names.poly(&right.to_poly()))?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    fn value(form: &Linear, point: [i64; 2]) -> Integer {
        &form.slopes[0] * Integer::from(point[0]) + &form.slopes[1] * Integer::from(point[1]) + &form.constant
    }

    fn holds(condition: &Condition, point: [i64; 2]) -> bool {
        match condition {
            Condition::AtLeastZero(form) => !value(form, point).is_negative(),
            Condition::Zero(form) => value(form, point).is_zero(),
            Condition::Congruent(v, modulus, residue) => (Integer::from(point[*v]) - residue).is_multiple_of(modulus),
        }
    }

    #[test]
    fn the_parts_of_a_restriction_cover_its_points_once() {
        let mut rng = Rng::new(14);
        for _ in 0..300 {
            let conditions: Vec<Condition> = (0..3)
                .map(|_| {
                    let slopes = vec![rng.between(-3, 3).into(), rng.between(-3, 3).into(), 0.into()];
                    let form = Linear { slopes, constant: rng.between(-5, 5).into() };
                    match rng.below(4) {
                        0 => Condition::Zero(form),
                        1 => Condition::Congruent(rng.below(2) as usize, rng.between(2, 4).into(), 1.into()),
                        _ => Condition::AtLeastZero(form),
                    }
                })
                .collect();
            let parts = Region::everything(2).restrict(&conditions).unwrap();
            let described: Vec<_> = parts.iter().map(Region::conditions).collect();
            assert!(
                parts
                    .iter()
                    .all(|part| conditions.iter().all(|c| matches!(c, Condition::AtLeastZero(_)) || part.satisfies(c)))
            );
            for point in (-7..8).flat_map(|x| (-7..8).map(move |y| [x, y])) {
                let inside = |conditions: &[Condition]| conditions.iter().all(|condition| holds(condition, point));
                assert_eq!(described.iter().filter(|part| inside(part)).count(), usize::from(inside(&conditions)));
            }
        }
    }
}
