//! The context handle, and the guard that every fallible function goes through.

use std::ffi::{CString, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::sync::{Mutex, TryLockError};

use super::pointers::{c_string, choice, deliver, text};
use super::status::tsum_status;
use crate::context::{Canceller, Context, Convention, Error, Kernel, Limit, Progress, Result};

/// Options, limits, callbacks, worker threads and the last error. It serves one call at a time.
pub struct tsum_ctx {
    state: Mutex<State>,
    canceller: Canceller,
}

#[derive(Default)]
struct State {
    context: Context,
    message: CString,
    column: usize,
}

impl tsum_ctx {
    /// Runs `work` on the state, unless another call holds it.
    fn with_state<T>(&self, work: impl FnOnce(&mut State) -> T) -> Option<T> {
        match self.state.try_lock() {
            Ok(mut state) => Some(work(&mut state)),
            Err(TryLockError::Poisoned(state)) => Some(work(&mut state.into_inner())),
            Err(TryLockError::WouldBlock) => None,
        }
    }
}

/// Runs a change of options, which cannot panic, and records its outcome.
fn configure(ctx: Option<&tsum_ctx>, work: impl FnOnce(&mut Context) -> Result<()>) -> tsum_status {
    let Some(ctx) = ctx else { return tsum_status::TSUM_ERROR_INVALID_ARGUMENT };
    let outcome = ctx.with_state(|state| {
        let error = work(&mut state.context).err();
        state.message = error.as_ref().map(|error| c_string(error.to_string())).unwrap_or_default();
        state.column = if let Some(Error::Parse { column, .. }) = error { column } else { 0 };
        error.as_ref().map_or(tsum_status::TSUM_OK, tsum_status::from)
    });
    outcome.unwrap_or(tsum_status::TSUM_ERROR_BUSY)
}

/// Runs one call under the entry guard, and records its outcome.
pub(super) fn guard(ctx: Option<&tsum_ctx>, work: impl FnOnce(&Context) -> Result<()>) -> tsum_status {
    configure(ctx, |context| context.run(|| work(context)))
}

/// As [`guard`], for a call with one output.
pub(super) fn produce<T>(
    ctx: Option<&tsum_ctx>,
    out: Option<&mut MaybeUninit<T>>,
    work: impl FnOnce(&Context) -> Result<T>,
) -> tsum_status {
    guard(ctx, |context| deliver(out, || work(context)))
}

/// A new context with the default options; never NULL. Free it with `tsum_ctx_free`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ctx_new() -> Box<tsum_ctx> {
    let state = State::default();
    Box::new(tsum_ctx { canceller: state.context.canceller(), state: Mutex::new(state) })
}

/// Frees a context and ends its threads. No call may be running on it. Other handles stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ctx_free(ctx: Option<Box<tsum_ctx>>) {
    drop(ctx);
}

/// The cause of the last call's failure, or "" after a success; never NULL. The context owns the text, which lasts
/// until its next call.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ctx_error_message(context: Option<&tsum_ctx>) -> *const c_char {
    let Some(context) = context else { return c"the context is NULL".as_ptr() };
    context.with_state(|state| state.message.as_ptr()).unwrap_or(c"the context is serving another call".as_ptr())
}

/// The place of the last parse error, in characters from 1; 0 after any other outcome.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ctx_error_column(context: Option<&tsum_ctx>) -> usize {
    context.and_then(|context| context.with_state(|state| state.column)).unwrap_or(0)
}

/// Ends the running call with `TSUM_ERROR_CANCELLED`, or the next computation if none is running. It may be called
/// from any thread, a callback or a signal handler.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ctx_cancel(ctx: Option<&tsum_ctx>) {
    ctx.inspect(|ctx| ctx.canceller.cancel());
}

/// Withdraws a cancellation that no call has yet answered.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ctx_clear_cancel(ctx: Option<&tsum_ctx>) {
    ctx.inspect(|ctx| ctx.canceller.clear());
}

/// Decides whether a long call should end: any result but 0 cancels it. It runs on the calling thread only, about every
/// 10 ms, also while that thread waits for the workers. It must return normally.
pub type tsum_poll_callback = Option<unsafe extern "C" fn(data: *mut c_void) -> c_int>;

/// Sets the poll callback, or removes it if it is NULL. `data` is passed on and stays the caller's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ctx_set_poll(
    ctx: Option<&tsum_ctx>,
    callback: tsum_poll_callback,
    data: *mut c_void,
) -> tsum_status {
    let data = data.expose_provenance();
    configure(ctx, |context| {
        context.set_poll(callback.map(|callback| {
            // SAFETY: the caller vouches for its own function and data.
            Box::new(move || unsafe { callback(std::ptr::with_exposed_provenance_mut(data)) != 0 }) as _
        }));
        Ok(())
    })
}

/// Sets whether SIGINT cancels a call; by default the library leaves signals alone. The host's handler is set aside
/// while any such call runs, and is not told of the signal. A signal that comes too late to stop its call acts as
/// `tsum_ctx_cancel`.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ctx_set_interruptible(ctx: Option<&tsum_ctx>, on: bool) -> tsum_status {
    configure(ctx, |context| {
        context.set_interruptible(on);
        Ok(())
    })
}

/// Sets the threads that a call may use, the caller's included. The default, 0, means one for each core.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ctx_set_threads(ctx: Option<&tsum_ctx>, threads: usize) -> tsum_status {
    configure(ctx, |context| context.set_threads(threads))
}

/// An implementation of the modular arithmetic. All give the same answers.
#[repr(C)]
pub enum tsum_kernel {
    TSUM_KERNEL_AUTO = 0,
    TSUM_KERNEL_SCALAR = 1,
    TSUM_KERNEL_AVX2 = 2,
    TSUM_KERNEL_AVX512 = 3,
}

/// Forces a `tsum_kernel`. Fails with `TSUM_ERROR_UNSUPPORTED` if the processor lacks it.
#[unsafe(no_mangle)]
pub extern "C" fn tsum_ctx_set_kernel(ctx: Option<&tsum_ctx>, kernel: c_int) -> tsum_status {
    let meanings = [
        (tsum_kernel::TSUM_KERNEL_AUTO as c_int, Kernel::Auto),
        (tsum_kernel::TSUM_KERNEL_SCALAR as c_int, Kernel::Scalar),
        (tsum_kernel::TSUM_KERNEL_AVX2 as c_int, Kernel::Avx2),
        (tsum_kernel::TSUM_KERNEL_AVX512 as c_int, Kernel::Avx512),
    ];
    configure(ctx, |context| context.set_kernel(choice(kernel, &meanings, "tsum_kernel")?))
}

/// Makes sums, identities and their answers follow another system's convention. The name "binomial" takes "zero"
/// (the default), "symmetric" (Mathematica) or "off_diagonal" (Maxima); "reversed_range" takes "empty" (the default)
/// or "negated" (SymPy).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ctx_set_convention(
    ctx: Option<&tsum_ctx>,
    name: *const c_char,
    value: *const c_char,
) -> tsum_status {
    configure(ctx, |context| {
        // SAFETY: the calling rules.
        let (name, value) = unsafe { (text(name, "name")?, text(value, "value")?) };
        Convention::from_names(name, value).map(|convention| context.set_convention(convention))
    })
}

/// Changes the limit with this name: "input_bytes", "nesting", "exponent", "degree", "terms", "integer_bits",
/// "matrix_entries", "series_length", "range_length" or "result_bytes"; or, for each call, "time_ms" (0 means none) or
/// "memory_bytes" (0 means half of the machine's).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ctx_set_limit(ctx: Option<&tsum_ctx>, name: *const c_char, value: u64) -> tsum_status {
    // SAFETY: the calling rules.
    configure(ctx, |context| context.set_limit(Limit::from_name(unsafe { text(name, "name") }?)?, value))
}

/// Reads the limit with this name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ctx_limit(
    ctx: Option<&tsum_ctx>,
    name: *const c_char,
    out: Option<&mut MaybeUninit<u64>>,
) -> tsum_status {
    // SAFETY: the calling rules.
    produce(ctx, out, |context| Ok(context.limit(Limit::from_name(unsafe { text(name, "name") }?)?)))
}

/// Receives the stage of a long call, its finished steps, and all its steps or 0 if that is not known. The text
/// lasts until it returns. It runs on the calling thread, may call `tsum_ctx_cancel`, and must return normally.
pub type tsum_progress_callback =
    Option<unsafe extern "C" fn(data: *mut c_void, stage: *const c_char, done: u64, total: u64)>;

/// Receives one line of the trace, under the rules of `tsum_progress_callback`.
pub type tsum_trace_callback = Option<unsafe extern "C" fn(data: *mut c_void, line: *const c_char)>;

/// Sets the progress callback, or removes it if it is NULL. `data` is passed on and stays the caller's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ctx_set_progress(
    ctx: Option<&tsum_ctx>,
    callback: tsum_progress_callback,
    data: *mut c_void,
) -> tsum_status {
    let data = data.expose_provenance();
    configure(ctx, |context| {
        context.set_progress(callback.map(|callback| {
            Box::new(move |Progress { stage, done, total }| {
                let data = std::ptr::with_exposed_provenance_mut(data);
                // SAFETY: the caller vouches for its own function and data.
                unsafe { callback(data, c_string(stage.into()).as_ptr(), done, total.unwrap_or(0)) }
            }) as _
        }));
        Ok(())
    })
}

/// Sets the trace callback, or removes it if it is NULL. Level 1 gives the main steps, and level 2 adds every order
/// and prime that is tried. `data` is passed on and stays the caller's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tsum_ctx_set_trace(
    ctx: Option<&tsum_ctx>,
    level: u32,
    callback: tsum_trace_callback,
    data: *mut c_void,
) -> tsum_status {
    let data = data.expose_provenance();
    configure(ctx, |context| {
        let forward = callback.map(|callback| {
            // SAFETY: the caller vouches for its own function and data.
            Box::new(move |line: &str| unsafe {
                callback(std::ptr::with_exposed_provenance_mut(data), c_string(line.into()).as_ptr());
            }) as _
        });
        context.set_trace(level, forward);
        Ok(())
    })
}
