//! Any operation by name, on expression trees.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::ctx::{produce, tsum_ctx};
use super::expr::tsum_expr;
use super::pointers::{array, handles, text};
use super::status::tsum_status;
use crate::operations::{Arguments, Operation};

/// Runs the operation with this name, as the batch protocol does. `keys[i]` names the argument `values[i]`, which
/// stays the caller's. `*out` is a list of relations `"field" = value`, the first of them the status; the caller
/// frees it.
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
            arguments.set(operation.parameter(unsafe { text(key, "a key") }?)?, value.0.clone())?;
        }
        Ok(tsum_expr::boxed(operation.call(context, &arguments)?.fields.to_expr()))
    })
}
