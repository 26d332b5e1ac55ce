//! Matrices and equations in files, as people and their programs save them. What is ambiguous is an error that names
//! the line, the cause and the option that settles it.

mod cell;
mod market;
mod nested;
mod table;

use cell::{Cells, Dialect};

use crate::context::{Context, Error, Limit, Result, check_limit, checkpoint};
use crate::expr::{Expr, Head, decode_text};

/// The sign before the decimals of a number. The other sign may then separate thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What a file may leave open. `None` is decided from the file, or else is an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Whether the first row of a table names its columns.
    pub header: Option<bool>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
}

impl ReadOptions {
    /// The list of rows, of entries or of equations that a file holds. Decimals are exact.
    ///
    /// The format is found from the contents: a table with commas, semicolons, tabs, bars or spaces; Matrix Market; a
    /// nested list in JSON or in the syntax of Mathematica, Maple or Maxima; or one equation after another. Of a JSON
    /// object, the member called `key` is read. The text is UTF-8, UTF-16 or UTF-32.
    pub fn read(&self, context: &Context, bytes: &[u8], key: &str) -> Result<Expr> {
        context.run(|| {
            check_limit(Limit::InputBytes, bytes.len() as u64)?;
            self.read_text(&decode_text(bytes)?, key)
        })
    }

    fn read_text(&self, text: &str, key: &str) -> Result<Expr> {
        let mut cells = Cells::new(self.decimal);
        if let Some(banner) = lines(text).find(|line| market::is_banner(line.text)) {
            return market::read(text, banner, &mut cells);
        }
        let Some(first) = content(text).find(|line| !table::is_prose(line.text)).or(content(text).next()) else {
            return Err(Error::InvalidArgument("the file holds no matrix".into()));
        };
        if let Some(list) = nested::read(text, first, key, &mut cells) {
            return list;
        }
        if first.text.contains('=') && table::declared_separator(first.text).is_none() {
            return equations(content(text).filter(|line| line.number >= first.number), &mut cells);
        }
        table::read(content(text).collect(), self.header, &mut cells)
    }
}

/// An entry, an equation or a nested list of them, as the batch protocol and the command line give them.
pub(crate) fn read_argument(text: &str) -> Result<Expr> {
    check_limit(Limit::InputBytes, text.len() as u64)?;
    if text.contains(['[', '{']) {
        return ReadOptions::default().read_text(text, "matrix");
    }
    text.parse::<i64>().map(Expr::integer).or_else(|_| Cells::new(None).read(text, Dialect::Plain))
}

#[derive(Clone, Copy)]
struct Line<'a> {
    /// From 1.
    number: usize,
    text: &'a str,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    text.split('\n').inspect(|_| checkpoint()).zip(1..).map(|(text, number)| Line { number, text })
}

/// A fence of Markdown counts as one. `#N/A` and `#DIV/0!` are a spreadsheet's errors, and `%pi` is Maxima's constant.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    let is_data = ["#N/A", "#DIV/", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "%pi", "%i", "%e"];
    (line.starts_with(['#', '%']) || line.starts_with("//") || line.starts_with("```"))
        && !is_data.iter().any(|start| line.starts_with(start))
}

/// The lines that are neither blank nor comments.
fn content(text: &str) -> impl Iterator<Item = Line<'_>> {
    lines(text).filter(|line| !line.text.trim().is_empty() && !is_comment(line.text))
}

fn fault(line: usize, message: impl std::fmt::Display) -> Error {
    Error::InvalidArgument(format!("line {line}: {message}"))
}

/// An error of the input with its place; a limit stays what it is.
fn located(error: Error, place: impl std::fmt::Display) -> Error {
    match error {
        Error::InvalidArgument(message) => Error::InvalidArgument(format!("{place}: {message}")),
        other => other,
    }
}

fn equations<'a>(lines: impl Iterator<Item = Line<'a>>, cells: &mut Cells) -> Result<Expr> {
    let separators: &[char] = if cells.decimal.is_some() { &[';', '$'] } else { &[';', '$', ','] };
    let mut equations = Vec::new();
    for Line { number, text } in lines {
        for part in text.trim_end().trim_end_matches(',').split(separators).filter(|part| !part.trim().is_empty()) {
            let equation =
                cells.read(part, Dialect::Plain).map_err(|error| located(error, format!("line {number}")))?;
            if !matches!(equation.head(), Head::Relation(_)) {
                let hint = if text.contains(',') { "; for a decimal comma pass --decimal comma" } else { "" };
                return Err(fault(number, format!("{} is no equation{hint}", equation.quoted())));
            }
            equations.push(equation);
        }
    }
    Ok(Expr::list(equations))
}
