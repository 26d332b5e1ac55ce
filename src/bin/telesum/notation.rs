//! The syntaxes of the input and the output, and expressions that come from a file.

use std::borrow::Cow;
use std::io::{self, Read};

use clap::ArgMatches;
use telesum::{Error, Result, Syntax, decode_text};

#[derive(Clone, Copy)]
pub struct Notation {
    /// `None` is detected.
    pub input: Option<Syntax>,
    pub output: Syntax,
}

impl Notation {
    /// What the general options ask for.
    pub fn new(matches: &ArgMatches) -> Self {
        let named = |option| matches.get_one::<String>(option).and_then(|name| Syntax::from_name(name).ok());
        Self { input: named("syntax"), output: named("output").unwrap_or_default() }
    }
}

/// The text of standard input for `-`, that of the file for `@FILE`, and else the argument itself.
pub fn text(argument: &str) -> Result<Cow<'_, str>> {
    let (name, bytes) = match argument.strip_prefix('@') {
        _ if matches!(argument, "-" | "@-") => {
            let mut bytes = Vec::new();
            ("standard input", io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        }
        Some(path) => (path, std::fs::read(path)),
        None => return Ok(argument.into()),
    };
    let text =
        bytes.map_err(|error| error.to_string()).and_then(|bytes| decode_text(&bytes).map_err(|e| e.to_string()));
    match text {
        Ok(text) if text.contains(char::REPLACEMENT_CHARACTER) => {
            Err(Error::InvalidArgument(format!("{name} is in a legacy code page; save it as UTF-8")))
        }
        Ok(text) => Ok(text.into()),
        Err(cause) => Err(Error::InvalidArgument(format!("cannot read {name}: {cause}"))),
    }
}
