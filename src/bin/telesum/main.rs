//! The command line: one command for each operation of the library, and `batch`.
//!
//! `telesum-mpi` has this file as a module, so the modules here name each other through `super`.

pub(crate) mod batch;
pub(crate) mod checkpoint;
pub(crate) mod command;
mod input;
mod interrupt;
mod json;
mod manual;
mod matrix_file;
pub(crate) mod notation;
mod progress;
mod question;
mod terms_file;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::ArgMatches;
use telesum::{Arguments, Context, Error, Expr, Head, Operation, Parameter, ParameterKind, Syntax};

use self::json::Echo;
use self::notation::Notation;
use self::question::Share;

const NEGATIVE: u8 = 1;
const BAD_INPUT: u8 = 2;
const UNKNOWN: u8 = 3;
const LIMIT: u8 = 4;
pub(crate) const FAULT: u8 = 5;

/// An error, with the text that it points into.
struct Failure {
    error: Error,
    source: Option<String>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, source: None }
    }
}

/// Runs the command line in this process alone.
pub(crate) fn main() -> ExitCode {
    interrupt::exit_on_control_c();
    execute(&command::command().get_matches(), None)
}

/// Runs a command and prints its outcome.
pub(crate) fn execute(matches: &ArgMatches, share: Option<Share>) -> ExitCode {
    let Some((name, matches)) = matches.subcommand() else { return BAD_INPUT.into() };
    match run(name, matches, share) {
        Ok(code) => code.into(),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            _ = writeln!(io::stderr(), "error: {error}");
            FAULT.into()
        }
    }
}

fn run(name: &str, matches: &ArgMatches, share: Option<Share>) -> io::Result<u8> {
    let mut echo = Echo::new();
    let outcome = match command::context(matches) {
        Ok(_) if name == "manual" => return io::stdout().write_all(manual::page().as_bytes()).map(|()| 0),
        Ok(_) if name == "completions" => {
            let script = matches.get_one("shell").copied().map(manual::completions);
            return io::stdout().write_all(&script.unwrap_or_default()).map(|()| 0);
        }
        Ok(_) if name == "batch" && (share.is_some() || matches.contains_id("checkpoint")) => {
            Err(Error::InvalidArgument("a checkpoint or a cluster serves one question, not a batch".into()).into())
        }
        Ok(context) if name == "batch" => {
            return batch::serve(&context, Notation::new(matches), &mut io::stdin().lock(), &mut io::stdout().lock())
                .map(|()| 0);
        }
        Ok(context) => answer(context, name, matches, share, &mut echo),
        Err(error) => Err(error.into()),
    };
    let failure = match outcome {
        Ok((text, code)) => return writeln!(io::stdout(), "{text}").map(|()| code),
        Err(failure) => failure,
    };
    if matches.get_flag("json") {
        writeln!(io::stdout(), "{}", json::with_echo(json::error(&failure.error), &echo))?;
    } else {
        _ = writeln!(io::stderr(), "{}", explain(&failure));
    }
    Ok(match failure.error {
        Error::Unknown(_) => UNKNOWN,
        Error::Limit { .. } => LIMIT,
        Error::Internal(_) | Error::Io(_) => FAULT,
        _ => BAD_INPUT,
    })
}

/// The text to print, and the exit code.
fn answer(
    mut context: Context,
    name: &str,
    matches: &ArgMatches,
    share: Option<Share>,
    echo: &mut Echo,
) -> Result<(String, u8), Failure> {
    let operation = command::operation(name)?;
    let arguments = arguments(&context, operation, matches, echo)?;
    context.set_image_driver(question::driver(operation, &arguments, matches, share)?);
    let _bar =
        (io::stderr().is_terminal() && matches.get_count("verbose") == 0).then(|| progress::Bar::attach(&mut context));
    let answer = operation.call(&context, &arguments)?;
    let (timing, syntax) = (matches.get_flag("timing"), arguments.output());
    let text = if matches.get_flag("json") {
        json::with_echo(json::answer(&context, &answer, syntax, timing)?, echo).to_string()
    } else {
        let time = timing.then(|| format!("\nTime: {:.6} s", answer.elapsed.as_secs_f64()));
        operation.describe(&context, &arguments, &answer)? + &time.unwrap_or_default()
    };
    Ok((text, if answer.is_negative() { NEGATIVE } else { 0 }))
}

fn arguments(
    context: &Context,
    operation: &Operation,
    matches: &ArgMatches,
    echo: &mut Echo,
) -> Result<Arguments, Failure> {
    let mut arguments = Arguments::default();
    arguments.set_output(Notation::new(matches).output);
    for parameter in operation.parameters() {
        let value = if let ParameterKind::Flag(default) = parameter.kind() {
            Expr::new(context, Head::Boolean(default ^ matches.get_flag(parameter.name())), Vec::new())?
        } else if let Some(text) = matches.get_one::<String>(parameter.name()) {
            match parameter.kind() {
                ParameterKind::Matrix => matrix_file::read(context, parameter, text, matches)?,
                ParameterKind::Terms => terms_file::read(context, parameter, text)?,
                _ => read(context, parameter, text, matches, echo)?,
            }
        } else {
            continue;
        };
        arguments.set(parameter, value)?;
    }
    Ok(arguments)
}

/// Reads one argument, and shows how if it was not in the plain syntax.
fn read(
    context: &Context,
    parameter: &Parameter,
    argument: &str,
    matches: &ArgMatches,
    echo: &mut Echo,
) -> Result<Expr, Failure> {
    let text = notation::text(context, argument)?;
    let reading = parameter.read(context, &text, Notation::new(matches).input);
    let reading = reading.map_err(|error| Failure { error, source: Some(text.into()) })?;
    if reading.is_translated && matches.get_flag("json") {
        echo.push((parameter.name(), reading.expr.clone()));
    } else if reading.is_translated {
        let from =
            if reading.syntax == Syntax::Plain { String::new() } else { format!(" ({})", reading.syntax.name()) };
        _ = writeln!(io::stderr(), "Read {}{from} as {}", parameter.name(), reading.expr);
    }
    Ok(reading.expr)
}

/// The message, and for a parse error the text with a caret under the place.
fn explain(failure: &Failure) -> String {
    const REACH: usize = 60;
    match failure {
        Failure { error: Error::Parse { message, column, .. }, source: Some(source) } => {
            let skipped = column.saturating_sub(REACH);
            let shown = source.chars().skip(skipped).take(2 * REACH).map(|c| if c.is_control() { ' ' } else { c });
            format!("error: {message}\n  {}\n  {:>2$}", shown.collect::<String>(), "^", column - skipped)
        }
        Failure { error: Error::Unknown(reason), .. } => format!("unknown: {reason}"),
        Failure { error, .. } => format!("error: {error}"),
    }
}
