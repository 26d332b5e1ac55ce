//! The gamma functions of a term as binomials, Pochhammer symbols and factorials.
//!
//! The gammas are grouped by their arguments modulo the integers. Each group is then shifted step by step while that
//! simplifies the rational factor or brings its arguments nearer to 0.

use super::{Parts, Textbook};
use crate::arith::{Integer, Rational};
use crate::context::{Result, checkpoint};
use crate::expr::{Expr, Function, Variables};
use crate::poly::MPoly;
use crate::ratfun::{Factored, RatFun};

/// Gauss's formula is tried for these denominators, the larger first.
const DENOMINATORS: [i64; 5] = [6, 5, 4, 3, 2];
/// A group is formed only if its gammas need to move at most this far.
const LARGEST_MISMATCH: u64 = 6;

/// A power of a function of one or two arguments.
struct Block {
    function: Function,
    /// `[x]` for `factorial(x)`, `[x, m]` for `pochhammer(x, m)`, and `[a, b]` for `binomial(a + b, a)`.
    arguments: Vec<RatFun>,
    exponent: i64,
}

fn plus(x: &RatFun, shift: i64) -> RatFun {
    x + &RatFun::integer(shift)
}

fn class(x: &RatFun) -> RatFun {
    x.split_integer_part().1
}

/// Whether `gamma(x)` is known to be finite on the domain: `x` is generic, never an integer, or positive.
fn is_finite(book: &Textbook, x: &RatFun) -> bool {
    let Some(q) = x.denominator().as_constant().filter(|_| x.numerator().width() <= book.indices) else { return true };
    let slopes = x.numerator().terms().filter(|(monomial, _)| monomial.iter().any(|&e| e > 0));
    !slopes.fold(q.clone(), |common, (_, c)| common.gcd(c)).is_one()
        || (book.is_nonnegative)(&(x.numerator() - &MPoly::one()))
}

impl Block {
    /// The gamma functions that it stands for, with the arguments moved by `step`.
    fn gammas(&self, step: [i64; 2]) -> Vec<(RatFun, i64)> {
        let (e, moved): (_, Vec<RatFun>) =
            (self.exponent, self.arguments.iter().zip(step).map(|(x, s)| plus(x, s)).collect());
        match (self.function, &moved[..]) {
            (Function::Binomial, [a, b]) => vec![(plus(&(a + b), 1), e), (plus(a, 1), -e), (plus(b, 1), -e)],
            (_, [x, m]) => vec![(x + m, e), (x.clone(), -e)],
            _ => vec![(plus(&moved[0], 1), e)],
        }
    }

    /// Takes the best step that keeps the value on the domain, and says whether there was one.
    fn improve(&mut self, book: &Textbook, rational: &mut Factored) -> Result<bool> {
        const STEPS: [[i64; 2]; 8] = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, -1], [-1, 1], [1, 1], [-1, -1]];
        let offsets = |step: [i64; 2]| -> i64 {
            let offset = |(x, s): (&RatFun, i64)| {
                x.split_integer_part().0.to_i64().map_or(0, |c| (2 * (c + s)).max(-3 * (c + s)))
            };
            self.arguments.iter().zip(step).map(offset).sum()
        };
        let (before, mut best) = (self.gammas([0, 0]), None::<((i64, i64), [i64; 2], Factored)>);
        let offsets_before = offsets([0, 0]);
        for step in STEPS.into_iter().take(if self.arguments.len() == 1 { 2 } else { STEPS.len() }) {
            let (after, mut change) = (self.gammas(step), Factored::one());
            let mut is_safe = self.function != Function::Pochhammer
                || (book.is_nonnegative)(plus(&self.arguments[1], step[1]).numerator());
            for ((old, e), (new, _)) in before.iter().zip(&after).filter(|(old, new)| old.0 != new.0) {
                let distance = old.split_integer_part().0 - new.split_integer_part().0;
                is_safe &= distance <= Integer::ZERO || is_finite(book, new);
                if !is_safe {
                    break;
                }
                change *= &Factored::rising_factorial(new, &distance)?.pow(*e)?;
            }
            let factors: i64 =
                change.factors().map(|(f, e)| (rational.valuation(f) + e).abs() - rational.valuation(f).abs()).sum();
            let gain = (factors, offsets(step) - offsets_before);
            if is_safe && gain < best.as_ref().map_or((0, 0), |(gain, ..)| *gain) {
                best = Some((gain, step, change));
            }
        }
        let Some((_, step, change)) = best else { return Ok(false) };
        *rational *= &change;
        self.arguments.iter_mut().zip(step).for_each(|(x, s)| *x = plus(x, s));
        Ok(true)
    }

    fn print(&self, book: &Textbook) -> Result<Expr> {
        let call = match (self.function, &self.arguments[..]) {
            (Function::Binomial, [a, b]) => {
                let simplicity = |x: &RatFun| (!book.is_integer(x), x.numerator().len(), x.numerator().height_bits());
                let bottom = if simplicity(b) < simplicity(a) { b } else { a };
                Expr::call(Function::Binomial, [book.argument(&(a + b))?, book.argument(bottom)?])
            }
            (Function::Pochhammer, [x, m]) => Expr::call(Function::Pochhammer, [book.argument(x)?, book.argument(m)?]),
            (_, [x, ..]) if x.as_rational().is_some_and(|x| x == Rational::new((-1).into(), 2.into())) => {
                Expr::call(Function::Sqrt, [Expr::call(Function::Pi, [])])
            }
            (_, arguments) if !book.is_integer(&arguments[0]) && arguments[0].split_integer_part().0.is_negative() => {
                Expr::call(Function::Gamma, [book.argument(&plus(&arguments[0], 1))?])
            }
            (_, arguments) => Expr::call(Function::Factorial, [book.argument(&arguments[0])?]),
        };
        Ok(call.pow(Expr::integer(self.exponent)))
    }
}

impl Parts {
    /// Multiplies by a power of a gamma function, moving it onto the one of its class if there is one.
    fn push_gamma(&mut self, x: RatFun, e: i64) -> Result<()> {
        let target = self.gammas.keys().find(|y| class(y) == class(&x)).unwrap_or(&x).clone();
        self.rational *=
            &Factored::rising_factorial(&target, &(x.split_integer_part().0 - target.split_integer_part().0))?
                .pow(e)?;
        *self.gammas.entry(target).or_default() += e;
        self.gammas.retain(|_, e| *e != 0);
        Ok(())
    }

    fn exponent_of_class(&self, x: &RatFun) -> i64 {
        self.gammas.iter().find(|(y, _)| class(y) == class(x)).map_or(0, |(_, e)| *e)
    }

    /// Turns one set of `pochhammer(j/q, m)`, for all `j` prime to `q`, into `factorial(q*m)` and lower ones.
    fn apply_gauss(&mut self, book: &Textbook, q: i64) -> Result<bool> {
        let fraction = |j: i64| RatFun::from(Rational::new(j.into(), q.into()));
        let found = self.gammas.iter().find_map(|(x, e)| {
            let m = x - &fraction(1);
            let is_there = |j: i64| {
                let sign = |x: &RatFun| self.exponent_of_class(x).signum();
                num_integer::gcd(j, q) > 1
                    || sign(&(&m + &fraction(j))) == e.signum() && sign(&fraction(j)) == -e.signum()
            };
            if !book.is_integer(&m) || m.as_integer().is_some() || !(1..q).all(is_there) {
                return None;
            }
            let mut shifted = (0..=LARGEST_MISMATCH as i64).map(|shift| plus(&m, shift));
            Some((shifted.find(|m| (book.is_nonnegative)(m.numerator()))?, e.signum()))
        });
        let Some((m, e)) = found else { return Ok(false) };
        self.push_gamma(plus(&(&m * &RatFun::integer(q)), 1), e)?;
        self.push_gamma(plus(&m, 1), -e)?;
        for j in 1..q {
            self.push_gamma(&m + &fraction(j), -e)?;
            self.push_gamma(fraction(j), e)?;
        }
        let (shift, linear) = m.split_integer_part();
        self.powers.push(book, &Factored::integer(q).pow(-q * e)?, &linear);
        self.rational *= &Factored::integer(q).pow(-q * e)?.pow(Variables::exponent(&shift)?)?;
        Ok(true)
    }

    /// The first binomial or Pochhammer symbol that the gammas contain.
    fn find_block(&self, book: &Textbook) -> Option<Block> {
        let generic: i64 = self.gammas.iter().filter(|(x, _)| !book.is_integer(x)).map(|(_, e)| e.abs()).sum();
        let plain: i64 = self.gammas.iter().filter(|(x, _)| book.is_integer(x)).map(|(_, e)| e.abs()).sum();
        let pairs = || {
            self.gammas
                .iter()
                .flat_map(|top| self.gammas.iter().map(move |other| (top, other)))
                .filter(|(a, b)| a.1 * b.1 < 0)
        };
        let binomial = pairs().find_map(|((top, &e), (a, &e_a))| {
            let (b, &e_b) = self.gammas.iter().find(|(b, e_b)| e * **e_b < 0 && class(&(a + b)) == class(top))?;
            let count = e.abs().min(if a == b { e_a.abs() / 2 } else { e_a.abs().min(e_b.abs()) });
            let mismatch = &plus(&(a + b), -1) - top;
            let fits = book.is_integer(a) && (book.is_integer(b) || generic <= 2 * plain) && count > 0;
            (fits && mismatch.as_integer()?.abs() <= LARGEST_MISMATCH.into()).then(|| Block {
                function: Function::Binomial,
                arguments: vec![plus(a, -1), plus(b, -1)],
                exponent: count * e.signum(),
            })
        });
        let pochhammer = || {
            let usable =
                pairs().filter(|((end, _), (start, _))| !book.is_integer(start) && book.is_integer(&(*end - *start)));
            let usable = usable.filter_map(|((end, &e), (start, &e_start))| {
                let linear = (end - start).split_integer_part().1;
                let mut lengths = (0..=LARGEST_MISMATCH as i64).map(|shift| plus(&linear, shift));
                let length = lengths.find(|m| (book.is_nonnegative)(m.numerator()))?;
                // The start moves, unless that is far or could put it at a pole.
                let moved = end - &length;
                let is_near =
                    (&moved - start).as_integer()?.abs() <= LARGEST_MISMATCH.into() && is_finite(book, &moved);
                let (start, length) = if is_near { (moved, length) } else { (start.clone(), end - start) };
                (book.is_nonnegative)(length.numerator()).then_some(())?;
                let exponent = e.abs().min(e_start.abs()) * e.signum();
                Some(Block { function: Function::Pochhammer, arguments: vec![start, length], exponent })
            });
            usable.min_by_key(|block| {
                block.arguments[1].numerator().len()
                    + block.arguments[0].variables().filter(|&v| v < book.indices).count()
            })
        };
        binomial.or_else(pochhammer)
    }
}

/// The factors that stand for the gammas. What they leave over goes into the other parts.
pub(super) fn print(book: &Textbook, parts: &mut Parts) -> Result<Vec<Expr>> {
    for (x, e) in std::mem::take(&mut parts.gammas) {
        parts.push_gamma(x, e)?;
    }
    for q in DENOMINATORS {
        while parts.apply_gauss(book, q)? {}
    }
    let mut blocks = Vec::new();
    while let Some(block) = parts.find_block(book) {
        checkpoint();
        block.gammas([0, 0]).into_iter().try_for_each(|(x, e)| parts.push_gamma(x, -e))?;
        blocks.push(block);
    }
    let single = |(x, &exponent)| Block { function: Function::Factorial, arguments: vec![plus(x, -1)], exponent };
    blocks.extend(parts.gammas.iter().map(single));
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for block in &mut blocks {
            while block.improve(book, &mut parts.rational)? {
                checkpoint();
                improved = true;
            }
        }
    }
    blocks.iter().map(|block| block.print(book)).collect()
}
