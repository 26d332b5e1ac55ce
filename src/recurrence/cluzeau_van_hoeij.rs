//! Hypergeometric solutions over the algebraic closure.
//!
//! Cluzeau and van Hoeij, Computing hypergeometric solutions of linear recurrence equations (2006). A class of
//! solutions needs the constant `c` of its ratio, and a field over which its growths are the same at all roots of
//! each irreducible singularity. Its conjugates over `K(c)` share `c`, so their number is at most the multiplicity
//! of `c`; a singularity whose degree has no divisor that small need not be split.

use std::collections::BTreeSet;

use super::equation::trimmed;
use super::singularity::Singularity;
use super::valuation_growth::narrow;
use super::van_hoeij::{Asymptotics, Family, Search, asymptotics, families};
use crate::context::{Error, Result, trace};
use crate::poly::{MPoly, Poly};
use crate::ratfun::algebraic::{Extension, MAX_FIELD_DEGREE};
use crate::ratfun::{Factored, RatFun};

/// The classes over the least fields that hold them, one for each set of conjugates; with their conjugates they span
/// all hypergeometric solutions. `rational` must be the [`families`] over the trivial extension `base`, and is left out.
pub(super) fn algebraic_families(
    coefficients: &[MPoly],
    n: usize,
    base: &Extension,
    rational: &[Family],
) -> Result<Vec<Family>> {
    let coefficients = trimmed(coefficients, n)?.0;
    let room = |end: &Asymptotics| {
        let found = rational.iter().filter(|family| family.has_asymptotics(end, n)).map(|family| family.polys.len());
        end.multiplicity.saturating_sub(found.sum())
    };
    let mut ends = asymptotics(&coefficients, n);
    ends.retain(|end| room(end) * end.minimal.degree(n) as usize > 1);
    if ends.is_empty() {
        return Ok(Vec::new());
    }
    let mut singularities = Singularity::all(&coefficients, n, true)?;
    narrow(&mut singularities, &coefficients, n, base);
    if singularities.iter().any(|singularity| singularity.growths.is_empty()) {
        return Ok(Vec::new());
    }
    let found = ends.iter().map(|end| with_asymptotics(&coefficients, n, base, end, room(end), singularities.clone()));
    Ok(found.collect::<Result<Vec<_>>>()?.concat())
}

/// The classes over a trivial extension, and then the others.
pub(super) fn all_families(coefficients: &[MPoly], n: usize, base: &Extension) -> Result<Vec<Family>> {
    let mut found = families(coefficients, n, base)?;
    found.extend(algebraic_families(coefficients, n, base, &found)?);
    Ok(found)
}

/// The classes with these asymptotics, of which at most `room` solutions share one constant. The field grows by one
/// root at a time, until that many are found or no singularity is left to split.
fn with_asymptotics(
    coefficients: &[MPoly],
    n: usize,
    base: &Extension,
    end: &Asymptotics,
    mut room: usize,
    mut singularities: Vec<Singularity>,
) -> Result<Vec<Family>> {
    let is_open = |singularity: &Singularity| singularity.growths.start() < singularity.growths.end();
    let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
    let mut larger = base.adjoin(&end.minimal, n)?;
    let mut constant = larger.root.clone();
    loop {
        let field = &larger.field;
        for singularity in std::mem::take(&mut singularities) {
            let class = larger.embed(&singularity.class.clone().into())?.numerator().clone();
            let factors = if is_open(&singularity) { field.factor(&class, n) } else { vec![(class, 1)] };
            singularities.extend(factors.into_iter().map(|(class, _)| Singularity { class, ..singularity.clone() }));
        }
        if field.degree() > 1 {
            trace(2, || format!("slope {}: a search in a field of degree {}", end.slope, field.degree()));
            for ratio in Search::new(coefficients, n, field, &singularities)?.ratios(end.slope, &constant)? {
                let (least, ratio) = descend(field, &constant, &ratio, n)?;
                if least.degree() > 1
                    && seen.insert((least.clone(), ratio.clone()))
                    && let Some(family) = Family::solve(coefficients, ratio, n, &least)?
                {
                    room = room.saturating_sub(family.polys.len() * least.degree() / end.minimal.degree(n) as usize);
                    found.push(family);
                }
            }
        }
        let open = singularities.iter().filter(|singularity| is_open(singularity)).map(|open| &open.class);
        let may_split = open.filter(|class| (2..=room).any(|d| (class.degree(n) as usize).is_multiple_of(d)));
        let Some(class) = may_split.min_by_key(|class| class.degree(n)) else { return Ok(found) };
        if field.degree() * class.degree(n) as usize > MAX_FIELD_DEGREE {
            return Err(Error::Unknown(format!(
                "the search for algebraic solutions needs a field of degree above {MAX_FIELD_DEGREE}"
            )));
        }
        larger = field.adjoin(class, n)?;
        constant = larger.embed(&constant)?;
    }
}

/// A ratio with this constant over the field that its coefficients generate; conjugate ratios give equal results.
fn descend(field: &Extension, constant: &RatFun, ratio: &Factored, n: usize) -> Result<(Extension, Factored)> {
    let monic = |part: Factored| -> Result<Vec<RatFun>> {
        let expanded = part.filter(|factor, _| factor.contains(n)).expand();
        Ok(field.dense(&field.reduce(&expanded)?, n).monic(field).into_coefficients())
    };
    let (above, below) = (monic(ratio.numerator())?, monic(ratio.denominator())?);
    let (field, elements) = field.subfield(&[std::slice::from_ref(constant), &above, &below].concat())?;
    let (above, below) = elements[1..].split_at(above.len());
    let [above, below] = [above, below].map(|c| Factored::from(&Extension::sparse(&Poly::new(c.to_vec(), &field), n)));
    let ratio = field.factored(&(above.div(&below)? * &Factored::from(&elements[0])), n)?;
    Ok((field, ratio))
}
