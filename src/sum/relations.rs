//! The truth of a relation at a point.

use crate::arith::Rational;
use crate::expr::{Expr, Head, Relation};

/// The value of each symbol.
pub(super) type Symbols<'a> = &'a dyn Fn(&str) -> Option<Rational>;

/// Whether a relation holds; `None` if a side is not known to be rational.
pub(super) fn holds(relation: &Expr, symbol: Symbols) -> Option<bool> {
    let (Head::Relation(relation), [left, right]) = (relation.head(), relation.arguments()) else { return None };
    let order = left.evaluate(symbol).ok()??.cmp(&right.evaluate(symbol).ok()??);
    Some(match relation {
        Relation::Equal => order.is_eq(),
        Relation::NotEqual => order.is_ne(),
        Relation::Less => order.is_lt(),
        Relation::LessEqual => order.is_le(),
        Relation::Greater => order.is_gt(),
        Relation::GreaterEqual => order.is_ge(),
    })
}

/// The same for sides that need not be rational, where a ball around their difference proves it.
pub(super) fn decide(relation: &Expr, symbol: Symbols) -> Option<bool> {
    if let Some(holds) = holds(relation, symbol) {
        return Some(holds);
    }
    let (Head::Relation(sign), [left, right]) = (relation.head(), relation.arguments()) else { return None };
    let gap = (left.clone() - right.clone()).enclose(symbol, 64).ok()?;
    match sign {
        Relation::Equal | Relation::NotEqual if gap.is_zero() => Some(*sign == Relation::Equal),
        _ if gap.contains_zero() => None,
        Relation::Equal | Relation::NotEqual => Some(*sign == Relation::NotEqual),
        Relation::Less | Relation::LessEqual => Some(gap.re.is_negative()),
        Relation::Greater | Relation::GreaterEqual => Some(gap.re.is_positive()),
    }
}
