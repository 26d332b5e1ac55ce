//! The running call: its entry guard, and what the code inside it can ask of the context.
//!
//! A cancelled call, or a limit met inside an arithmetic operator, leaves by unwinding with an [`Error`] as the
//! payload. That runs destructors but no panic hook, and [`Context::run`] returns the error.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, Once, PoisonError};
use std::time::Duration;

use super::float_state::DefaultFloatState;
use super::limits::Limits;
use super::pool::{linger, spin_until};
use super::watch::{INTERVAL_MS, Watch, now_ms};
use super::{Context, Error, ImageRequest, Kernel, Limit, Progress, Result};

/// A smaller result is not worth the system calls that hold it against the memory budget.
const BUDGETED_RESULT_BYTES: u64 = 4 << 20;
/// So many cheap steps hide the cost of a checkpoint.
const LONG_PASS: usize = 1 << 12;

/// One thread's part in a call.
struct Call<'a> {
    watch: &'a Watch<'a>,
    on_calling_thread: bool,
    in_parallel: bool,
    next_look_ms: Cell<u64>,
}

thread_local! {
    // The library's thread-local storage is static and scarce, so it holds only a pointer.
    static CURRENT: Cell<*const Call<'static>> = const { Cell::new(std::ptr::null()) };
}

/// Makes a call this thread's current one for the length of `work`, and catches what unwinds from that.
fn within(call: &Call, work: &mut dyn FnMut()) -> Result<()> {
    let outer = CURRENT.replace(std::ptr::from_ref(call).cast());
    let _floats = DefaultFloatState::enter();
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    CURRENT.set(outer);
    outcome.map_err(error_from)
}

#[inline]
fn with_current<T>(read: impl FnOnce(&Context, &Call) -> T) -> Option<T> {
    // SAFETY: `within` borrows the call for as long as the pointer stays in the cell.
    unsafe { CURRENT.get().as_ref() }.map(|call| read(call.watch.context, call))
}

impl<'a> Call<'a> {
    fn new(watch: &'a Watch<'a>) -> Self {
        Self { watch, on_calling_thread: true, in_parallel: false, next_look_ms: Cell::new(now_ms() + INTERVAL_MS) }
    }

    #[cold]
    fn look(&self) {
        self.next_look_ms.set(now_ms() + INTERVAL_MS);
        // A second unwinding, from a destructor, would abort.
        if let Err(cause) = self.watch.look(self.on_calling_thread)
            && !std::thread::panicking()
        {
            leave(self.watch.stop(cause));
        }
    }
}

impl Context {
    /// Runs one call under this context, and turns an interruption or a panic into an error.
    pub(crate) fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let (mut work, mut result) = (Some(work), None);
        self.guard(&mut || result = work.take().map(|work| work()))?;
        result.expect("the work has run")
    }

    fn guard(&self, work: &mut dyn FnMut()) -> Result<()> {
        if with_current(|current, _| std::ptr::eq(current, self)) == Some(true) {
            work();
            return Ok(());
        }
        silence_own_panics();
        let watch = Watch::new(self);
        let outcome = within(&Call::new(&watch), work);
        if outcome == Err(Error::Cancelled) {
            self.canceller.clear();
        } else if watch.was_interrupted() {
            // A loop of short calls would otherwise swallow nearly every Ctrl-C.
            self.canceller.cancel();
        }
        outcome
    }
}

fn leave(cause: Error) -> ! {
    panic::resume_unwind(Box::new(cause))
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
            if CURRENT.get().is_null() {
                earlier(info);
            }
        }));
    });
}

/// Ends the running call if it was cancelled, or is out of time or memory. It costs a few nanoseconds, and every loop
/// that can run long calls it.
#[inline]
pub(crate) fn checkpoint() {
    with_current(|context, call| {
        if context.canceller.is_set() || now_ms() >= call.next_look_ms.get() {
            call.look();
        }
    });
}

/// A checkpoint, if the pass over data that follows has so many cheap steps that its cost vanishes beside them.
#[inline]
pub(crate) fn checkpoint_before(steps: usize) {
    if steps >= LONG_PASS {
        checkpoint();
    }
}

/// The same items, with a checkpoint after every few hundred; for a long loop whose steps are as cheap as one.
pub(crate) fn paced<I: Iterator>(items: I) -> impl Iterator<Item = I::Item> {
    let mut count = 0u8;
    items.inspect(move |_| {
        count = count.wrapping_add(1);
        if count == 0 {
            checkpoint();
        }
    })
}

/// The items of an iterator that knows its length, with checkpoints if they are many: fresh memory is slow to touch.
#[inline]
pub(crate) fn paced_vec<I: Iterator>(items: I) -> Vec<I::Item> {
    #[cold]
    fn long<T>(items: &mut dyn Iterator<Item = T>) -> Vec<T> {
        paced(items).collect()
    }
    let mut items = items;
    if items.size_hint().0 < 16 * LONG_PASS { items.collect() } else { long(&mut items) }
}

/// Fails if `needed` is above the limit. The bytes of a result must also fit in the memory budget.
pub(crate) fn check_limit(limit: Limit, needed: u64) -> Result<()> {
    let allowed = with_current(|context, _| context.limit(limit)).unwrap_or_else(|| Limits::default().get(limit));
    if needed > allowed {
        return Err(Error::Limit { limit, allowed, needed });
    }
    if limit == Limit::ResultBytes && needed >= BUDGETED_RESULT_BYTES {
        return with_current(|_, call| call.watch.afford(needed)).unwrap_or(Ok(()));
    }
    Ok(())
}

/// Ends the running call if `needed` is above the limit; for arithmetic, which returns no `Result`.
pub(crate) fn enforce_limit(limit: Limit, needed: u64) {
    check_limit(limit, needed).unwrap_or_else(|error| leave(error));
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

/// Whether modular images come from a driver.
pub(crate) fn has_driver() -> bool {
    with_current(|context, _| context.driver.is_some()) == Some(true)
}

/// The decoded words of an image. The call ends if the driver fails, or gives words that are no image.
pub(crate) fn drive<T>(request: &ImageRequest, decode: impl FnOnce(Vec<u64>) -> Option<T>) -> T {
    let driven = with_current(|context, _| Some(context.driver.as_ref()?.image(request))).flatten();
    let words = driven.unwrap_or_else(|| Ok(request.compute(request.index))).unwrap_or_else(|error| leave(error));
    decode(words).unwrap_or_else(|| leave(Error::Internal("the image driver gave a malformed image".into())))
}

/// The threads that [`parallel_map`] would use here: 1 inside another parallel loop.
pub(crate) fn threads() -> usize {
    // No lock, which a fork in another thread could leave held.
    static CORES: AtomicUsize = AtomicUsize::new(0);
    let count_cores = || {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        CORES.store(cores, Ordering::Relaxed);
        cores
    };
    match with_current(|context, call| if call.in_parallel { 1 } else { context.threads }).unwrap_or(1) {
        0 => Some(CORES.load(Ordering::Relaxed)).filter(|&cores| cores > 0).unwrap_or_else(count_cores),
        threads => threads,
    }
}

/// `task(0), ..., task(count - 1)`, computed by the caller and the pool. Use it only where the work outweighs
/// waking a thread (some 30 microseconds).
pub(crate) fn parallel_map<T: Send>(count: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if count > 1 && threads() > 1 {
        let done = Mutex::new(Vec::with_capacity(count));
        let keep = |i| {
            let value = task(i);
            done.lock().unwrap_or_else(PoisonError::into_inner).push((i, value));
        };
        if with_current(|_, call| share(call, count, &keep)) == Some(true) {
            let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
            done.sort_unstable_by_key(|&(i, _)| i);
            return done.into_iter().map(|(_, value)| value).collect();
        }
    }
    (0..count).inspect(|_| checkpoint()).map(&task).collect()
}

/// Runs the tasks on the caller and the pool. Returns false, with none of them run, if there can be no pool.
fn share(call: &Call, count: usize, task: &(dyn Fn(usize) + Sync)) -> bool {
    let (watch, threads) = (call.watch, threads());
    let Some(pool) = watch.context.pool.get(threads - 1) else { return false };
    let (next, failed) = (AtomicUsize::new(0), AtomicBool::new(false));
    let attempt = |call: &Call, work: &mut dyn FnMut()| {
        if let Err(cause) = within(call, work) {
            watch.stop(cause);
            failed.store(true, Ordering::Relaxed);
        }
    };
    let drain = || {
        while let Some(i) = Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&i| i < count) {
            if failed.load(Ordering::Relaxed) {
                break;
            }
            checkpoint();
            task(i);
        }
    };
    let workers = threads.min(count) - 1;
    let (busy, finished) = (Mutex::new(workers), Condvar::new());
    let is_waiting = || {
        let busy = busy.lock().unwrap_or_else(PoisonError::into_inner);
        let wait = finished.wait_timeout_while(busy, Duration::from_millis(INTERVAL_MS / 2), |busy| *busy > 0);
        wait.is_ok_and(|(_, wait)| wait.timed_out())
    };
    let own = Call { in_parallel: true, next_look_ms: call.next_look_ms.clone(), ..*call };
    pool.in_place_scope(|scope| {
        for _ in 0..workers {
            scope.spawn(|_| {
                attempt(&Call { on_calling_thread: false, in_parallel: true, ..Call::new(watch) }, &mut || drain());
                linger();
                *busy.lock().unwrap_or_else(PoisonError::into_inner) -= 1;
                finished.notify_one();
            });
        }
        attempt(&own, &mut || {
            drain();
            spin_until(|| busy.try_lock().is_ok_and(|busy| *busy == 0));
            // Only this thread may poll the host, so it goes on looking while it waits.
            while is_waiting() {
                checkpoint();
            }
        });
    });
    call.next_look_ms.set(own.next_look_ms.get());
    if failed.into_inner() {
        leave(watch.stop(Error::Cancelled));
    }
    true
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
    fn the_caller_polls_while_it_waits_for_a_worker() {
        static WORKER_RUNS: AtomicBool = AtomicBool::new(false);
        static CALLER_WAITS: AtomicBool = AtomicBool::new(false);
        let (mut context, caller) = (with_threads(2), std::thread::current().id());
        context.set_poll(Some(Box::new(move || {
            assert_eq!(std::thread::current().id(), caller);
            CALLER_WAITS.load(Ordering::Relaxed)
        })));
        let task = |_| {
            while std::thread::current().id() != caller {
                WORKER_RUNS.store(true, Ordering::Relaxed);
                checkpoint();
            }
            while !WORKER_RUNS.load(Ordering::Relaxed) {
                std::hint::spin_loop();
            }
            CALLER_WAITS.store(true, Ordering::Relaxed);
        };
        assert_eq!(context.run(|| Ok(parallel_map(2, task))), Err(Error::Cancelled));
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
