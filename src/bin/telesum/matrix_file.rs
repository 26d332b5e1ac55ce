//! A matrix on the command line: a file, standard input, or the text itself.

use std::path::Path;

use clap::{Arg, ArgMatches};
use telesum::{Context, DecimalMark, Error, Expr, Parameter, ReadOptions, Result};

use super::input;

/// The flags that settle what a file leaves open.
pub fn flags() -> [Arg; 2] {
    let flag = |name: &'static str, values: [&'static str; 2], help: &'static str| {
        Arg::new(name).long(name).value_parser(values).help(help).help_heading("Matrix files (- is standard input)")
    };
    [
        flag("header", ["yes", "no"], "Whether the first row of a table names its columns"),
        flag("decimal", ["point", "comma"], "The decimal mark; the other sign may separate thousands"),
    ]
}

pub fn read(context: &Context, parameter: &Parameter, argument: &str, matches: &ArgMatches) -> Result<Expr> {
    let is = |flag: &str, value: &str| matches.get_one::<String>(flag).map(|given| given == value);
    let mut options = ReadOptions::default();
    options.header = is("header", "yes");
    options.decimal = is("decimal", "comma").map(|comma| if comma { DecimalMark::Comma } else { DecimalMark::Point });
    let read = |bytes: &[u8]| options.read(context, bytes, parameter.name());
    if argument.contains(['[', '{', '=']) && !Path::new(argument).exists() {
        return read(argument.as_bytes());
    }
    let path = argument.strip_prefix('@').unwrap_or(argument);
    match read(&input::file(context, path)?) {
        Err(Error::InvalidArgument(message)) => {
            Err(Error::InvalidArgument(format!("{}: {message}", input::name(path))))
        }
        other => other,
    }
}
