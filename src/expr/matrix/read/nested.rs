//! Nested lists: JSON, Mathematica's `{{1, 2}}`, Maple's `Matrix([[1, 2]])` and Maxima's `matrix([1, 2])`.

use super::cell::{Cells, Dialect};
use super::{Line, is_comment, located};
use crate::context::{Error, Limit, Result, check_limit};
use crate::expr::{Expr, Head};

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Square,
    Curly,
    Maxima,
    Maple,
}

const OPENINGS: [(&str, Bracket, char); 5] = [
    ("[", Bracket::Square, ']'),
    ("{", Bracket::Curly, '}'),
    ("matrix(", Bracket::Maxima, ')'),
    ("Matrix(", Bracket::Maple, ')'),
    ("Vector(", Bracket::Maple, ')'),
];

/// A value, or its fault with the length of the text from there on. A member of a JSON object that is not the matrix
/// may hold anything, so a fault counts only when the value is used.
type Item = std::result::Result<Expr, (usize, Error)>;

struct Frame<'a> {
    bracket: Bracket,
    closing: char,
    dialect: Dialect,
    keys: Vec<&'a str>,
    items: Vec<Item>,
}

struct Reader<'a> {
    rest: &'a str,
}

/// The list that starts on this line, perhaps after an assignment; `None` if none does.
pub(super) fn read(text: &str, first: Line, key: &str, cells: &mut Cells) -> Option<Result<Expr>> {
    let start: usize = text.split_inclusive('\n').take(first.number - 1).map(str::len).sum();
    let mut reader = Reader { rest: &text[start..] };
    reader.skip();
    let after_name = reader.rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_').trim_start();
    if let Some(value) = [":=", ":", "="].iter().find_map(|sign| after_name.strip_prefix(sign)) {
        reader.rest = value.trim_start();
    }
    OPENINGS.iter().any(|(opening, ..)| reader.rest.starts_with(opening)).then(|| {
        reader.run(key, cells).map_err(|(left, error)| {
            located(error, format!("line {}", text[..text.len() - left].matches('\n').count() + 1))
        })
    })
}

impl<'a> Reader<'a> {
    fn fault<T>(&self, message: impl Into<String>) -> std::result::Result<T, (usize, Error)> {
        Err((self.rest.len(), Error::InvalidArgument(message.into())))
    }

    /// Passes over spaces and comments.
    fn skip(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            let end = match self.rest.get(..2) {
                Some("(*") => "*)",
                Some("/*") => "*/",
                _ if !self.rest.starts_with('"') && is_comment(self.rest) => "\n",
                _ => return,
            };
            self.rest = self.rest.split_once(end).map_or("", |(_, after)| after);
        }
    }

    fn take(&mut self, sign: char) -> bool {
        self.skip();
        self.rest.strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    /// The text of a string, or of an entry up to the comma or bracket that ends it, and whether it is a string.
    fn atom(&mut self) -> (&'a str, bool) {
        let (mut depth, mut escaped, atom) = (0usize, false, self.rest);
        if let Some(quote) = atom.chars().next().filter(|&c| c == '"' || c == '\'') {
            let end = |c| !std::mem::replace(&mut escaped, false) && (c == quote, escaped = c == '\\').0;
            let (text, rest) = atom[1..].split_once(end).unwrap_or((&atom[1..], ""));
            self.rest = rest;
            return (text, true);
        }
        let end = atom.find(|c| {
            let ends = depth == 0 && matches!(c, ',' | ']' | '}' | ')' | '#');
            depth = (depth + usize::from(matches!(c, '(' | '['))).saturating_sub(usize::from(matches!(c, ')' | ']')));
            ends
        });
        let atom = &atom[..end.unwrap_or(atom.len())];
        let length = ["(*", "/*"].iter().filter_map(|comment| atom.find(comment)).min().unwrap_or(atom.len());
        self.rest = &self.rest[length..];
        (&atom[..length], false)
    }

    fn run(&mut self, key: &str, cells: &mut Cells) -> Item {
        let mut open: Vec<Frame> = Vec::new();
        loop {
            self.skip();
            let mut item =
                if let Some(&(opening, bracket, closing)) = OPENINGS.iter().find(|o| self.rest.starts_with(o.0)) {
                    self.rest = &self.rest[opening.len()..];
                    let dialect = match bracket {
                        Bracket::Maple => Dialect::Maple,
                        Bracket::Curly => Dialect::Mathematica,
                        _ => open.last().map_or(Dialect::Plain, |outer| outer.dialect),
                    };
                    open.push(Frame { bracket, closing, dialect, keys: Vec::new(), items: Vec::new() });
                    check_limit(Limit::Nesting, open.len() as u64).map_err(|error| (0, error))?;
                    None
                } else {
                    let (left, (text, quoted)) = (self.rest.len(), self.atom());
                    let Some(frame) = open.last_mut() else { return self.fault("expected a list") };
                    if quoted && frame.bracket == Bracket::Curly && self.take(':') {
                        frame.keys.push(text);
                        frame.dialect = Dialect::Plain;
                        continue;
                    }
                    // JSON may escape a slash, and the algebra systems break a long line with a backslash.
                    let value = match text.contains('\\') {
                        true => cells.read(&text.replace("\\/", "/").replace("\\\n", ""), frame.dialect),
                        false => cells.read(text, frame.dialect),
                    };
                    Some(value.map_err(|error| (left, error)))
                };
            while let Some(frame) = open.last_mut() {
                let needs_comma = item.is_some();
                frame.items.extend(item.take());
                let (has_comma, closing) = (needs_comma && self.take(','), frame.closing);
                if self.take(closing) {
                    item = open.pop().map(|frame| self.close(frame, key, open.is_empty()));
                } else if needs_comma && !has_comma {
                    return self.fault(format!("expected `,` or `{closing}`"));
                } else {
                    break;
                }
            }
            if let Some(list) = item {
                while [';', ':', '$'].into_iter().any(|sign| self.take(sign)) {}
                return if self.rest.is_empty() { list } else { self.fault("more text follows the matrix") };
            }
        }
    }

    fn close(&self, frame: Frame, key: &str, outermost: bool) -> Item {
        let Frame { bracket, keys, mut items, .. } = frame;
        if !keys.is_empty() {
            let mut found =
                (0..keys.len()).filter(|&i| keys[i].eq_ignore_ascii_case(key) || keys.len() == 1 && key == "matrix");
            return match (found.next(), found.next()) {
                (Some(i), None) if outermost && keys.len() == items.len() => items.swap_remove(i),
                _ if outermost => self.fault(format!("the object needs one member called \"{key}\"")),
                _ => self.fault("a row must be a list, not an object"),
            };
        }
        let items = items.into_iter().collect::<std::result::Result<Vec<_>, _>>()?;
        let is_list = |item: &Expr| *item.head() == Head::List;
        match (bracket, &items[..]) {
            (Bracket::Maxima, [rows]) if is_list(rows) && rows.arguments().iter().any(is_list) => Ok(rows.clone()),
            (Bracket::Maple, [sizes @ .., rows]) if is_list(rows) => {
                let lists =
                    std::iter::successors(Some(rows), |list| list.arguments().first().filter(|row| is_list(row)));
                let shape = lists.map(|list| Some(list.arguments().len() as i64));
                if sizes.is_empty() || sizes.iter().map(Expr::as_i64).eq(shape) {
                    return Ok(rows.clone());
                }
                self.fault("the sizes are not those of the list of rows")
            }
            (Bracket::Maple, _) => self.fault("expected the sizes and a list of rows, without options"),
            _ => Ok(Expr::list(items)),
        }
    }
}
