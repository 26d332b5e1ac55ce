//! Any operation by name, on expression trees.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::ctx::{produce, tsum_ctx};
use super::expr::tsum_expr;
use super::pointers::{array, handles, text};
use super::status::tsum_status;
use crate::context::Error;
use crate::expr::{Expr, Head, Syntax};
use crate::operations::{Arguments, Operation, Parameter, ParameterKind, Record};

/// Runs the operation with this name, as the batch protocol does. `keys[i]` names the argument `values[i]`, which
/// stays the caller's. The key "output" takes the name of a syntax, such as "latex", for the formulas in the fields
/// "text" and "explanation". `*out` is a list of relations `"field" = value`, the first of them the status. The caller
/// frees `*out`.
///
/// An argument or list item with the head `TSUM_HEAD_TEXT` is read as the batch protocol reads a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_call(
    ctx: Option<&tsum_ctx>,
    operation: *const c_char,
    keys: *const *const c_char,
    values: *const Option<&tsum_expr>,
    count: usize,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    produce(ctx, out, |context| {
        // SAFETY: the calling rules.
        let (name, keys, values) =
            unsafe { (text(operation, "operation")?, array(keys, count, "keys")?, handles(values, count, "values")?) };
        let (operation, mut arguments) = (Operation::find(name)?, Arguments::default());
        for (&key, value) in keys.iter().zip(values) {
            // SAFETY: the calling rules.
            match (unsafe { text(key, "a key") }?, value.0.head()) {
                ("output", Head::Text(name) | Head::Symbol(name)) => arguments.set_output(Syntax::from_name(name)?),
                ("output", _) => return Err(Error::InvalidArgument("`output` must be the name of a syntax".into())),
                (key, _) => {
                    let parameter = operation.parameter(key)?;
                    arguments.set(parameter, parameter.read_texts(context, &value.0)?)?
                }
            }
        }
        Ok(tsum_expr::boxed(operation.call(context, &arguments)?.fields.to_expr()))
    })
}

/// Lists the operations of `tsum_call`. Each is a list of relations like its answers, with the fields "name", "help"
/// and "parameters". Each parameter has "name", "kind", "required", "positional" and "help". The kinds are "expr",
/// "list", "equations", "matrix", "symbol", "integer", "text" and "flag"; a flag also has a "default". Later versions
/// may add operations, parameters, kinds and fields. The caller frees `*out`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_operations(
    ctx: Option<&tsum_ctx>,
    out: Option<&mut MaybeUninit<Box<tsum_expr>>>,
) -> tsum_status {
    let describe = |operation: &Operation| {
        let parameters: Vec<Record> = operation.parameters().iter().map(describe_parameter).collect();
        let record = Record::default().with("name", operation.name()).with("help", operation.help());
        record.with("parameters", parameters).to_expr()
    };
    produce(ctx, out, |_| Ok(tsum_expr::boxed(Expr::list(Operation::all().map(describe)))))
}

fn describe_parameter(parameter: &Parameter) -> Record {
    let (kind, default) = match parameter.kind() {
        ParameterKind::Expr => ("expr", None),
        ParameterKind::List | ParameterKind::Terms => ("list", None),
        ParameterKind::Equations => ("equations", None),
        ParameterKind::Matrix => ("matrix", None),
        ParameterKind::Symbol => ("symbol", None),
        ParameterKind::Integer => ("integer", None),
        ParameterKind::Text => ("text", None),
        ParameterKind::Flag(default) => ("flag", Some(default)),
    };
    Record::default()
        .with("name", parameter.name())
        .with("kind", kind)
        .with("required", parameter.is_required())
        .with("positional", parameter.is_positional())
        .with("help", parameter.help())
        .with_optional("default", default)
}
