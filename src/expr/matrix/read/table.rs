//! Tables with a row on each line: CSV (RFC 4180) and its relatives.

use std::collections::BTreeSet;

use super::cell::{Cells, Dialect};
use super::{DecimalMark, Line, fault, located};
use crate::context::{Error, Result, checkpoint};
use crate::expr::Expr;

/// The separators, each of which may occur within the cells of those before it.
const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];
/// A word of this many letters is hardly a symbol among other words, or a symbol alone on the line above a table.
const WORD_LETTERS: usize = 3;

struct Row<'a> {
    line: usize,
    cells: Vec<&'a str>,
}

/// The separator that a spreadsheet's line `sep=;` declares.
pub(super) fn declared_separator(line: &str) -> Option<char> {
    line.trim_matches(['"', ' ']).strip_prefix("sep=")?.parse().ok().filter(|c| SEPARATORS.contains(c))
}

fn is_word(text: &str) -> bool {
    text.chars().filter(|c| c.is_alphabetic() || *c == char::REPLACEMENT_CHARACTER).count() >= WORD_LETTERS
}

/// Whether the text is words rather than a mistyped expression: it has no arithmetic, and a word stands beside
/// something else or has letters that no symbol has.
pub(super) fn is_prose(text: &str) -> bool {
    let text = text.trim().trim_matches('"');
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_bare = |word: &str| word.chars().all(char::is_alphanumeric);
    let in_a_phrase = words.windows(2).any(|pair| {
        is_bare(pair[0]) && is_word(pair[0]) && pair[1].starts_with(|c: char| c.is_alphanumeric() || c == '(')
    });
    !text.contains(['+', '*', '^', '=', '[', '{'])
        && !text.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        && (in_a_phrase || is_word(text) && (text.ends_with(':') || !text.is_ascii() && is_bare(text)))
}

fn is_name(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_alphabetic() || c == '_') && cell.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn is_label(cell: &str) -> bool {
    is_name(cell)
        || is_prose(cell)
        || cell.split_once(' ').is_some_and(|(name, n)| is_name(name) && n.parse::<u32>().is_ok())
}

/// The cells, trimmed and without their quotes. Without a separator, any space is one.
fn split(line: &str, separator: Option<char>) -> Vec<&str> {
    checkpoint();
    let mut quoted = false;
    let cells = line.split(|c: char| {
        quoted ^= c == '"';
        !quoted && separator.map_or(c == ' ', |separator| c == separator)
    });
    fn unquoted(cell: &str) -> &str {
        cell.trim().strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell).trim()
    }
    cells.filter(|cell| separator.is_some() || !cell.trim().is_empty()).map(unquoted).collect()
}

/// The first separator that the last line and half of all lines have. Spaces separate only what has no loose operator.
fn separator(lines: &[Line], decimal: Option<DecimalMark>) -> Option<char> {
    let separates = |&c: &char| {
        let has = |line: &&Line| line.text.contains(c) && split(line.text.trim(), Some(c)).len() > 1;
        lines.last().is_some_and(|last| has(&last)) && 2 * lines.iter().filter(has).count() >= lines.len()
    };
    let has_loose_operator = |line: &Line| {
        let is_loose =
            |word: &&str| word.ends_with(['+', '-', '*', '/', '^', '(']) || word.starts_with(['*', '/', '^', ')']);
        !is_prose(line.text) && split(line.text, None).iter().any(is_loose)
    };
    let candidates = SEPARATORS.iter().filter(|&&c| c != ',' || decimal != Some(DecimalMark::Comma));
    candidates.copied().find(separates).or_else(|| lines.iter().any(has_loose_operator).then_some('\n'))
}

pub(super) fn read(mut lines: Vec<Line>, header: Option<bool>, cells: &mut Cells) -> Result<Expr> {
    let declared = lines.first().and_then(|line| declared_separator(line.text));
    lines.drain(..usize::from(declared.is_some()));
    lines.retain(|line| line.text.contains(|c: char| !c.is_whitespace() && c != '"' && !SEPARATORS.contains(&c)));
    let separator = declared.or_else(|| separator(&lines, cells.decimal));
    let mut rows: Vec<Row> =
        lines.iter().map(|line| Row { line: line.number, cells: split(line.text, separator) }).collect();
    let titles =
        (0..rows.len().saturating_sub(1)).take_while(|&i| is_title(lines[i].text, &rows[i], &rows[i + 1..])).count();
    rows.drain(..titles);
    drop_empty_columns(&mut rows);
    let names = take_header(&mut rows, header)?;
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else {
        return Err(Error::InvalidArgument("the table has no rows".into()));
    };
    if last
        .cells
        .first()
        .is_some_and(|cell| ["total", "totals", "sum"].iter().any(|word| word.eq_ignore_ascii_case(cell)))
    {
        return Err(fault(last.line, "a row of totals is no part of a matrix; remove it"));
    }
    let width = names.as_ref().unwrap_or(first).cells.len();
    let dialect = if separator == Some(';') { Dialect::Semicolons } else { Dialect::Table };
    let read_row = |row: &Row| {
        if row.cells.len() != width {
            let (line, count) = (names.as_ref().unwrap_or(first).line, row.cells.len());
            let hint = if separator == Some(',') { "; if a comma is a decimal mark, pass --decimal comma" } else { "" };
            return Err(fault(row.line, format!("the row has {count} cell(s), but line {line} has {width}{hint}")));
        }
        if names
            .as_ref()
            .is_some_and(|names| names.cells == row.cells && !row.cells.iter().any(|c| c.parse::<i64>().is_ok()))
        {
            return Err(fault(row.line, "the header is repeated; remove it"));
        }
        let place = |j: usize| format!("line {}, column {}", row.line, j + 1);
        let entries =
            row.cells.iter().enumerate().map(|(j, cell)| cells.read(cell, dialect).map_err(|e| located(e, place(j))));
        entries.collect::<Result<Vec<_>>>().map(Expr::list)
    };
    rows.iter().map(read_row).collect::<Result<Vec<_>>>().map(Expr::list)
}

/// Words above the table that do not fill a row of it.
fn is_title(text: &str, row: &Row, below: &[Row]) -> bool {
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let (count, width) = (filled(row), below.last().map_or(0, filled));
    let is_text = row.cells.first().is_some_and(|&cell| is_prose(cell) || count == 1 && is_name(cell) && is_word(cell));
    let has_corner = count + 1 == width && row.cells.first() == Some(&"");
    count != width && !has_corner && (is_text || is_prose(text) && row.cells.first().is_some_and(|cell| is_name(cell)))
}

fn drop_empty_columns(rows: &mut [Row]) {
    let used = |row: &Row| row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let end = rows.iter().map(used).max().unwrap_or(0);
    let start = rows.iter().filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty())).min().unwrap_or(0);
    for row in rows {
        row.cells.truncate(end);
        row.cells.drain(..start.min(row.cells.len()));
    }
}

/// Whether the cells are labels, or count up from 0 or 1.
fn are_labels<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let counts_from = |first| cells.clone().zip(first..).all(|(cell, number)| cell.parse() == Ok::<u64, _>(number));
    cells.clone().all(is_label) || counts_from(0) || counts_from(1)
}

/// Removes the header, if there is one, and with it the row labels under an empty corner.
fn take_header<'a>(rows: &mut Vec<Row<'a>>, header: Option<bool>) -> Result<Option<Row<'a>>> {
    let Some((first, body)) = rows.split_first().filter(|_| header != Some(false)) else { return Ok(None) };
    let has_row_labels = first.cells.first() == Some(&"")
        && are_labels(first.cells[1..].iter().copied())
        && are_labels(body.iter().map(|row| row.cells.first().copied().unwrap_or_default()));
    if has_row_labels {
        rows.iter_mut().for_each(|row| _ = row.cells.remove(0));
    } else if header.is_none() {
        if body.is_empty() || !first.cells.iter().all(|cell| is_label(cell)) {
            return Ok(None);
        }
        let is_numbered = |cell: &&str| {
            let word = cell.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
            word.len() < cell.len() && ["col", "column", "field"].iter().any(|name| name.eq_ignore_ascii_case(word))
        };
        if first.cells.iter().all(|cell| is_name(cell) && cell.is_ascii()) && !first.cells.iter().all(is_numbered) {
            let names: BTreeSet<&str> = first.cells.iter().copied().collect();
            if names.len() < first.cells.len() {
                return Ok(None);
            }
            let message = "the first row could be a header or a row of symbols; pass --header yes or --header no";
            return Err(fault(first.line, message));
        }
    }
    Ok(Some(rows.remove(0)))
}
