//! The commands and flags, built from the table of operations.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, Styles};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use telesum::{Context, Convention, Error, Kernel, Limit, Operation, Parameter, ParameterKind, Result, Syntax};

use super::matrix_file;
use super::notation::Notation;

pub const NOTES: &str = "\
An expression may be given as @FILE, or as - for standard input.

Exit codes:
  0  an answer
  1  a proof that there is none, or that the claim is false
  2  bad usage or input
  3  the question could not be decided
  4  a limit was reached
  5  an internal error, or a failure to read or write
130  interrupted";
const BATCH: &str = "Answer one JSON request on each line of standard input";
const MANUAL: &str = "Print the man page";
const COMPLETIONS: &str = "Print the completions for a shell";

fn dashed(name: &str) -> String {
    name.replace('_', "-")
}

pub fn operation(command: &str) -> Result<&'static Operation> {
    Operation::find(&command.replace('-', "_"))
}

/// The commands under their subjects, for which clap has no headings.
fn listing() -> String {
    let styles = Styles::default();
    let (heading, literal) = (styles.get_header(), styles.get_literal());
    let width = Operation::all().map(|operation| operation.name().len()).max().unwrap_or(0);
    let line = |name: &str, help: &str| format!("  {literal}{:width$}{literal:#}  {help}\n", dashed(name));
    let group = |title: &str, lines: String| format!("{heading}{title}:{heading:#}\n{lines}\n");
    let subjects = Operation::by_subject().map(|(title, operations)| {
        group(title, operations.iter().map(|operation| line(operation.name(), operation.help())).collect())
    });
    let others = line("batch", BATCH)
        + &line("manual", MANUAL)
        + &line("completions", COMPLETIONS)
        + &line("help", "Print this list, or the arguments of a command");
    let options = format!("{heading}Options:{heading:#}\n");
    subjects.chain([group("Other commands", others), options]).collect()
}

/// Seconds, as in `2.5`, in milliseconds.
fn milliseconds(text: &str) -> std::result::Result<u64, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0).ok_or("expected a positive number")?;
    Ok((seconds * 1000.0).ceil() as u64)
}

/// A size, as in `500M`, in bytes.
fn bytes(text: &str) -> std::result::Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"].iter().position(|prefix| {
        unit.strip_prefix(prefix).is_some_and(|rest| matches!(rest, "" | "B") || rest == "IB" && !prefix.is_empty())
    });
    let size = number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024f64.powi(power as i32));
    Ok(size.filter(|size| *size >= 1.0).ok_or("expected a size such as 500M or 2G")? as u64)
}

pub fn command() -> Command {
    let option =
        |name: &'static str, help| Arg::new(name).long(name).help(help).global(true).help_heading("General options");
    let subcommand = |operation: &Operation| {
        let takes_files = operation.parameters().iter().any(|parameter| parameter.kind() == ParameterKind::Matrix);
        Command::new(dashed(operation.name()))
            .about(operation.help())
            .args(operation.parameters().iter().map(argument))
            .args(takes_files.then(matrix_file::flags).into_iter().flatten())
    };
    Command::new("telesum")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Exact symbolic summation")
        .after_help(NOTES)
        .help_template(format!("{{about}}\n\n{{usage-heading}} {{usage}}\n\n{}{{options}}{{after-help}}", listing()))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(Operation::all().map(subcommand))
        .subcommand(Command::new("batch").about(BATCH))
        .subcommand(Command::new("manual").about(MANUAL))
        .subcommand(
            Command::new("completions")
                .about(COMPLETIONS)
                .arg(Arg::new("shell").help("The shell").required(true).value_parser(value_parser!(Shell))),
        )
        .args([
            option("json", "Print the answer as the batch protocol does").action(ArgAction::SetTrue),
            option("syntax", "The syntax of the input [default: detected]")
                .value_name("NAME")
                .value_parser(PossibleValuesParser::new(Syntax::ALL.iter().map(|own| own.name())))
                .ignore_case(true),
            option("output", "The syntax of the answer [default: plain]")
                .value_name("NAME")
                .value_parser(PossibleValuesParser::new(Syntax::ALL.iter().map(|own| own.name())))
                .ignore_case(true),
            option("timing", "Add the time of the computation").action(ArgAction::SetTrue),
            option("verbose", "Trace the main steps on standard error; twice for every order and prime")
                .short('v')
                .action(ArgAction::Count),
            option("threads", "The threads to use [default: one for each core]")
                .value_name("N")
                .value_parser(value_parser!(usize)),
            option("kernel", "Force the arithmetic kernel")
                .value_name("NAME")
                .value_parser(PossibleValuesParser::new(Kernel::ALL.iter().map(|own| own.name()))),
            option("time-limit", "Give up a computation after this time")
                .value_name("SECONDS")
                .value_parser(milliseconds),
            option("memory-limit", "Give up a computation that takes more memory, as in 500M or 2G")
                .value_name("SIZE")
                .value_parser(bytes),
            option("checkpoint", "Save the finished modular images here, and resume from them")
                .value_name("DIR")
                .value_parser(value_parser!(PathBuf)),
            option("convention", "Follow another system, as in binomial=symmetric or reversed_range=negated")
                .value_name("NAME=VALUE")
                .action(ArgAction::Append),
            option("limit", "Change a limit, as in degree=1000").value_name("NAME=N").action(ArgAction::Append),
        ])
}

/// A value may begin with a minus, so a mistyped option would otherwise be read as a symbol with two of them.
fn not_an_option(text: &str) -> std::result::Result<String, &'static str> {
    match text.strip_prefix("--") {
        Some(name) if name.starts_with(|c: char| c.is_ascii_alphabetic()) => Err("the command has no such option"),
        _ => Ok(text.into()),
    }
}

fn argument(parameter: &Parameter) -> Arg {
    let (arg, name) = (Arg::new(parameter.name()).help(parameter.help()), dashed(parameter.name()));
    match parameter.kind() {
        ParameterKind::Flag(default) => {
            arg.long(if default { format!("no-{name}") } else { name }).action(ArgAction::SetTrue)
        }
        _ => {
            let arg =
                arg.value_name(parameter.name().to_uppercase()).allow_hyphen_values(true).value_parser(not_an_option);
            if parameter.is_positional() { arg.required(parameter.is_required()) } else { arg.long(name) }
        }
    }
}

impl Notation {
    /// What the general options ask for.
    pub fn new(matches: &ArgMatches) -> Self {
        let named = |option| matches.get_one::<String>(option).and_then(|name| Syntax::from_name(name).ok());
        Self { input: named("syntax"), output: named("output").unwrap_or_default() }
    }
}

/// The context that the general options describe.
pub fn context(matches: &ArgMatches) -> Result<Context> {
    let mut context = Context::new();
    context.set_threads(matches.get_one("threads").copied().unwrap_or(0))?;
    if let Some(name) = matches.get_one::<String>("kernel") {
        context.set_kernel(Kernel::from_name(name)?)?;
    }
    for (option, limit) in [("time-limit", Limit::TimeMs), ("memory-limit", Limit::MemoryBytes)] {
        context.set_limit(limit, matches.get_one(option).copied().unwrap_or(0))?;
    }
    for setting in matches.get_many::<String>("convention").into_iter().flatten() {
        let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
        context.set_convention(Convention::from_names(name, value)?);
    }
    for setting in matches.get_many::<String>("limit").into_iter().flatten() {
        let parts = setting.split_once('=').and_then(|(name, value)| Some((name, value.parse().ok()?)));
        let (name, value) =
            parts.ok_or_else(|| Error::InvalidArgument(format!("`{setting}` is not of the form NAME=N")))?;
        context.set_limit(Limit::from_name(name)?, value)?;
    }
    context.set_trace(matches.get_count("verbose").into(), Some(Box::new(|line| _ = writeln!(io::stderr(), "{line}"))));
    Ok(context)
}
