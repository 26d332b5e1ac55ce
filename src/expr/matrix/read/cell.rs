//! One entry of a file, rewritten into the plain syntax with its decimals made exact.

use std::collections::{BTreeSet, HashMap};

use super::DecimalMark;
use crate::context::{Error, Limit, Result, checkpoint, enforce_limit, paced};
use crate::expr::{Expr, Head};

/// Integers of smaller size share one expression, which keeps a large matrix of them small.
const SHARED_INTEGERS: u64 = 1 << 15;
const MISSING: [&str; 10] = ["na", "n/a", "#n/a", "nan", "null", "none", "true", "false", "-", "?"];
const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// What differs between the places that an entry comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Plain,
    /// A spreadsheet may have turned a fraction into a date, or a negative number into a bracket.
    Table,
    /// A table with semicolons, which comes from where a point may separate thousands.
    Semicolons,
    /// `I` is the imaginary unit.
    Maple,
    /// So it is here, and a product needs no sign.
    Mathematica,
}

impl Dialect {
    fn is_table(self) -> bool {
        matches!(self, Self::Table | Self::Semicolons)
    }
}

pub(super) struct Cells {
    pub(super) decimal: Option<DecimalMark>,
    integers: HashMap<i64, Expr>,
    powers: BTreeSet<Expr>,
    count: u64,
}

impl Cells {
    pub(super) fn new(decimal: Option<DecimalMark>) -> Self {
        Self { decimal, integers: HashMap::new(), powers: BTreeSet::new(), count: 0 }
    }

    pub(super) fn read(&mut self, text: &str, dialect: Dialect) -> Result<Expr> {
        checkpoint();
        self.count += 1;
        enforce_limit(Limit::MatrixEntries, self.count);
        let text = text.trim();
        match text.parse::<i64>() {
            Ok(x) if x.unsigned_abs() < SHARED_INTEGERS => {
                return Ok(self.integers.entry(x).or_insert_with(|| Expr::integer(x)).clone());
            }
            Ok(x) => return Ok(Expr::integer(x)),
            Err(_) if text.is_empty() => {
                return Err(Error::InvalidArgument("the entry is empty; write 0 for zero".into()));
            }
            Err(_) => {}
        }
        let fault = |cause: &str| {
            let shown: String = text.chars().take(40).collect();
            Error::InvalidArgument(format!("`{shown}{}` {cause}", if shown.len() < text.len() { "..." } else { "" }))
        };
        // `N/a` and `n/a` are fractions anywhere but in a spreadsheet.
        let in_table = dialect.is_table();
        if MISSING.iter().any(|word| word.eq_ignore_ascii_case(text)) && (in_table || !text.contains('/')) {
            return Err(fault("stands for a missing value; if it is an expression, put it in brackets"));
        }
        if let Some(cause) = in_table.then(|| spreadsheet_damage(text)).flatten() {
            return Err(fault(cause));
        }
        let entry = Expr::read(&self.rewrite(text, dialect).map_err(fault)?).map_err(|error| match error {
            Error::Parse { message, .. } => fault(&format!("is no expression: {message}")),
            other => other,
        })?;
        Ok(self.with_shared_powers(&entry, 2))
    }

    /// The same expression, with one copy for the whole file of each symbol and simple power that stands within so
    /// many sums and products. That keeps a matrix of polynomials small.
    fn with_shared_powers(&mut self, expr: &Expr, levels: u32) -> Expr {
        match (expr.head(), expr.arguments()) {
            (Head::Add | Head::Mul, operands) if levels > 0 => {
                let operands = paced(operands.iter()).map(|operand| self.with_shared_powers(operand, levels - 1));
                Expr::node(expr.head().clone(), operands.collect())
            }
            (Head::Symbol(_) | Head::Pow, _) if expr.size() <= 3 => {
                self.powers.get(expr).cloned().unwrap_or_else(|| {
                    self.powers.insert(expr.clone());
                    expr.clone()
                })
            }
            _ => expr.clone(),
        }
    }

    fn rewrite(&self, text: &str, dialect: Dialect) -> std::result::Result<String, &'static str> {
        let text = text.replace(['\u{2212}', '\u{2013}'], "-").replace(['\u{d7}', '\u{b7}'], "*");
        let text = text.replace("**", "^").replace("==", "=");
        let (mut rest, mut plain, mut after_operand) = (text.as_str(), String::new(), false);
        while let Some(c) = rest.chars().next() {
            let is_name = c.is_ascii_alphabetic() || c == '_';
            let is_number = c.is_ascii_digit() || c == '.' || c == ',';
            // A number after an operand is a missing comma, and in a table a name there may be a unit.
            if after_operand && (c.is_ascii_digit() || c == '.' || is_name && dialect.is_table()) {
                return Err("is no expression: an operator is missing");
            }
            if dialect == Dialect::Mathematica && after_operand && (is_name || c == '(') {
                plain.push('*');
            }
            let token = if is_name {
                take_while(&mut rest, |c| c.is_ascii_alphanumeric() || c == '_')
            } else if is_number {
                &self.number(&mut rest, dialect)?
            } else {
                take(&mut rest, c.len_utf8())
            };
            if token == "I" && matches!(dialect, Dialect::Maple | Dialect::Mathematica) {
                return Err("holds the imaginary unit, which is not rational");
            }
            plain.push_str(token);
            after_operand = is_name || is_number || c == ')' || after_operand && c.is_whitespace();
        }
        Ok(plain)
    }

    fn number(&self, rest: &mut &str, dialect: Dialect) -> std::result::Result<String, &'static str> {
        let run = take_while(rest, |c| c.is_ascii_digit() || c == '.' || c == ',');
        let (mark, separator) = match self.decimal {
            Some(DecimalMark::Comma) => (',', '.'),
            None if run.contains(',') => {
                return Err(
                    "may have a decimal comma or a comma between thousands; pass --decimal comma or --decimal point",
                );
            }
            None if dialect == Dialect::Semicolons && is_grouped(run, '.') => {
                return Err(
                    "may have a decimal point or a point between thousands; pass --decimal point or --decimal comma",
                );
            }
            _ => ('.', ','),
        };
        let (whole, decimals) = run.split_once(mark).unwrap_or((run, ""));
        if decimals.contains(['.', ','])
            || whole.contains(separator) && !is_grouped(whole, separator)
            || whole.len() + decimals.len() == 0
        {
            return Err("is no number with this decimal mark; see --decimal");
        }
        let exponent =
            exponent(rest, dialect)?.checked_sub(decimals.len() as i64).ok_or("has too large an exponent")?;
        let digits = whole.replace(separator, "") + decimals;
        Ok(if exponent == 0 { digits } else { format!("({digits}*10^({exponent}))") })
    }
}

fn take<'a>(rest: &mut &'a str, length: usize) -> &'a str {
    let taken;
    (taken, *rest) = rest.split_at(length);
    taken
}

fn take_while<'a>(rest: &mut &'a str, belongs: fn(char) -> bool) -> &'a str {
    take(rest, rest.find(|c| !belongs(c)).unwrap_or(rest.len()))
}

/// The power of ten that follows a number; 0 if none does.
fn exponent(rest: &mut &str, dialect: Dialect) -> std::result::Result<i64, &'static str> {
    let Some(signed) = rest.strip_prefix(['e', 'E']).or(rest.strip_prefix("*^")) else { return Ok(0) };
    let mut after = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    if take_while(&mut after, |c| c.is_ascii_digit()).is_empty() {
        return Ok(0);
    }
    if (dialect == Dialect::Mathematica || after.starts_with(char::is_alphabetic)) && !rest.starts_with('*') {
        return Err("may be a product with `e` or have an exponent; write `*e` or `*^`");
    }
    *rest = after;
    signed[..signed.len() - after.len()].parse().map_err(|_| "has too large an exponent")
}

/// Whether the digits stand in groups of three.
fn is_grouped(number: &str, separator: char) -> bool {
    number.split_once(separator).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.split(separator).all(|group| group.len() == 3)
    })
}

/// Why a cell that reads as arithmetic is probably none.
fn spreadsheet_damage(text: &str) -> Option<&'static str> {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let is_month = |part: &str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(part));
    let is_date = |separator| {
        let parts: Vec<&str> = text.splitn(4, separator).collect();
        parts.iter().all(|part| is_digits(part) || is_month(part))
            && (parts.len() == 3 || parts.len() == 2 && parts.iter().any(|part| is_month(part)))
    };
    if is_date('-') || is_date('/') {
        return Some("looks like a date; if it is an expression, put it in brackets");
    }
    let inner = text.strip_prefix('(')?.strip_suffix(')')?;
    inner
        .split(['.', ','])
        .all(is_digits)
        .then_some("may be a negative number, as in accounts; write it without brackets")
}
