//! The running call: its entry guard, and what the code inside it can ask of the context.
//!
//! A cancelled call, or a limit met inside an arithmetic operator, leaves by unwinding with an [`Error`] as the
//! payload. That runs destructors but no panic hook, and [`Context::run`] returns the error.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, Once, OnceLock, PoisonError};

use super::float_state::DefaultFloatState;
use super::limits::Limits;
use super::{Context, Error, Kernel, Limit, Progress, Result};

#[derive(Clone, Copy)]
struct Call {
    context: *const Context,
    on_calling_thread: bool,
    in_parallel: bool,
}

thread_local! {
    static CURRENT: Cell<Option<Call>> = const { Cell::new(None) };
}

/// Makes a call this thread's current one for the length of `work`.
fn within<T>(context: &Context, on_calling_thread: bool, in_parallel: bool, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Call>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0);
        }
    }
    let _restore = Restore(CURRENT.replace(Some(Call { context, on_calling_thread, in_parallel })));
    let _floats = DefaultFloatState::enter();
    work()
}

fn with_current<T>(read: impl FnOnce(&Context, Call) -> T) -> Option<T> {
    // SAFETY: `within` borrows the context for as long as the pointer stays in the cell.
    CURRENT.get().map(|call| read(unsafe { &*call.context }, call))
}

impl Context {
    /// Runs one call under this context, and turns an interruption or a panic into an error.
    pub(crate) fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if with_current(|current, _| std::ptr::eq(current, self)) == Some(true) {
            return work();
        }
        silence_own_panics();
        let result = within(self, true, false, || panic::catch_unwind(AssertUnwindSafe(work)))
            .unwrap_or_else(|payload| Err(error_from(payload)));
        if matches!(result, Err(Error::Cancelled)) {
            self.canceller.clear();
        }
        result
    }
}

fn error_from(payload: Box<dyn Any + Send>) -> Error {
    match payload.downcast::<Error>() {
        Ok(error) => *error,
        Err(payload) => {
            let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
            Error::Internal(text.unwrap_or("a panic without a message").into())
        }
    }
}

/// A panic inside a call is reported as an error, so it must not print too. Other panics keep the earlier hook.
fn silence_own_panics() {
    static INSTALL: Once = Once::new();
    if cfg!(test) || std::thread::panicking() {
        return;
    }
    INSTALL.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if CURRENT.get().is_none() {
                earlier(info);
            }
        }));
    });
}

/// Ends the running call if it was cancelled. Every loop that can run long calls this.
#[inline]
pub(crate) fn checkpoint() {
    if with_current(|context, _| context.canceller.0.load(Ordering::Relaxed)) == Some(true) {
        panic::resume_unwind(Box::new(Error::Cancelled));
    }
}

/// Fails if `needed` is above the limit.
pub(crate) fn check_limit(limit: Limit, needed: u64) -> Result<()> {
    let allowed = with_current(|context, _| context.limit(limit)).unwrap_or_else(|| Limits::default().get(limit));
    if needed > allowed { Err(Error::Limit { limit, allowed, needed }) } else { Ok(()) }
}

/// Ends the running call if `needed` is above the limit; for arithmetic, which returns no `Result`.
pub(crate) fn enforce_limit(limit: Limit, needed: u64) {
    if let Err(error) = check_limit(limit, needed) {
        panic::resume_unwind(Box::new(error));
    }
}

/// The kernel to use: never `Auto`, and always one that the processor has.
pub(crate) fn kernel() -> Kernel {
    with_current(|context, _| context.kernel).unwrap_or_default().resolve()
}

/// Reports progress, and is a checkpoint.
pub(crate) fn progress(stage: &'static str, done: u64, total: Option<u64>) {
    with_current(|context, call| match &context.progress {
        Some(callback) if call.on_calling_thread => callback(Progress { stage, done, total }),
        _ => {}
    });
    checkpoint();
}

/// Adds a line to the trace, if the caller asked for this level of detail.
pub(crate) fn trace(level: u32, line: impl FnOnce() -> String) {
    with_current(|context, call| match &context.trace {
        Some((wanted, callback)) if level <= *wanted && call.on_calling_thread => callback(&line()),
        _ => {}
    });
}

/// The threads that [`parallel_map`] would use here: 1 inside another parallel loop.
pub(crate) fn threads() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    match with_current(|context, call| if call.in_parallel { 1 } else { context.threads }).unwrap_or(1) {
        0 => *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from)),
        threads => threads,
    }
}

/// `task(0), ..., task(count - 1)`, computed by the caller and the pool. Use it only where the work outweighs
/// starting a thread (some 100 microseconds).
pub(crate) fn parallel_map<T: Send>(count: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let threads = threads();
    let shared = with_current(|context, _| {
        let pool = if threads > 1 && count > 1 { context.pool.get(threads - 1) } else { None }?;
        let (next, failed, done) = (AtomicUsize::new(0), AtomicBool::new(false), Mutex::new(Vec::with_capacity(count)));
        let drain = |on_calling_thread: bool| {
            let tasks = || {
                while let Some(i) = Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&i| i < count) {
                    if failed.load(Ordering::Relaxed) {
                        break;
                    }
                    let value = task(i);
                    done.lock().unwrap_or_else(PoisonError::into_inner).push((i, value));
                }
            };
            if let Err(payload) =
                within(context, on_calling_thread, true, || panic::catch_unwind(AssertUnwindSafe(tasks)))
            {
                failed.store(true, Ordering::Relaxed);
                panic::resume_unwind(payload);
            }
        };
        pool.in_place_scope(|scope| {
            (1..threads.min(count)).for_each(|_| scope.spawn(|_| drain(false)));
            drain(true);
        });
        let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
        done.sort_unstable_by_key(|&(i, _)| i);
        Some(done.into_iter().map(|(_, value)| value).collect())
    });
    shared.flatten().unwrap_or_else(|| (0..count).map(&task).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_threads(threads: usize) -> Context {
        let mut context = Context::new();
        context.set_threads(threads).unwrap();
        context
    }

    #[test]
    fn parallel_results_keep_their_order() {
        let squares = with_threads(3).run(|| Ok(parallel_map(100, |i| i * i))).unwrap();
        assert_eq!(squares, (0..100).map(|i| i * i).collect::<Vec<_>>());
    }

    #[test]
    fn cancelling_stops_workers_and_leaves_the_context_usable() {
        let context = with_threads(3);
        let canceller = context.canceller();
        let result = context.run(|| {
            Ok(parallel_map(3, |_| -> () {
                canceller.cancel();
                loop {
                    checkpoint();
                }
            }))
        });
        assert_eq!(result, Err(Error::Cancelled));
        assert_eq!(context.run(|| Ok(parallel_map(2, |_| checkpoint()).len())), Ok(2));
    }

    #[test]
    fn a_panic_becomes_an_internal_error() {
        let result = with_threads(2).run(|| Ok(parallel_map(4, |i| assert!(i != 3, "broken"))));
        assert_eq!(result, Err(Error::Internal("broken".into())));
    }

    #[test]
    fn a_limit_ends_the_call_and_names_itself() {
        let mut context = Context::new();
        context.set_limit(Limit::Degree, 5).unwrap();
        let result = context.run(|| {
            enforce_limit(Limit::Degree, 6);
            Ok(())
        });
        assert_eq!(result.unwrap_err().to_string(), "the limit `degree` of 5 is too low: 6 is needed");
    }
}
