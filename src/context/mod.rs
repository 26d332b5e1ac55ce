//! Options, limits, cancellation, progress, threads and errors.
//!
//! A public function wraps its work in [`Context::run`]. The code below it reaches the context through the free
//! functions of this module, so arithmetic needs no extra argument and can still be stopped in any loop.

mod call;
mod conventions;
mod driver;
mod error;
mod float_state;
mod interrupt;
mod kernel;
mod limits;
mod memory;
mod pool;
#[cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]
mod static_tls;
mod watch;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use call::{
    check_limit, checkpoint, checkpoint_before, enforce_limit, kernel, paced, paced_vec, parallel_map, progress,
    threads, trace,
};
pub(crate) use call::{drive, has_driver};
pub use conventions::Convention;
pub(crate) use conventions::Conventions;
pub use driver::{ImageDriver, ImageRequest};
pub use error::{Error, Result};
pub use kernel::Kernel;
pub use limits::Limit;

/// How far a long call has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being counted, such as `"primes"`.
    pub stage: &'static str,
    /// The steps finished in this stage.
    pub done: u64,
    /// The steps of the whole stage, where that is known beforehand.
    pub total: Option<u64>,
}

type ProgressCallback = Box<dyn Fn(Progress) + Send + Sync>;
type PollCallback = Box<dyn Fn() -> bool + Send + Sync>;
type TraceCallback = Box<dyn Fn(&str) + Send + Sync>;

/// Options, limits, callbacks and worker threads. It serves one call at a time.
#[derive(Default)]
pub struct Context {
    threads: usize,
    kernel: Kernel,
    conventions: Conventions,
    limits: limits::Limits,
    canceller: Canceller,
    progress: Option<ProgressCallback>,
    poll: Option<PollCallback>,
    is_interruptible: bool,
    trace: Option<(u32, TraceCallback)>,
    driver: Option<Arc<dyn ImageDriver>>,
    pool: pool::Pool,
}

impl Context {
    /// A context with the default options. It starts no thread until a call is large enough to gain from one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of threads that a call may use, the caller's included; 0 means one per core.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        if threads > pool::MAX_THREADS {
            return Err(Error::InvalidArgument(format!("at most {} threads can be used", pool::MAX_THREADS)));
        }
        self.threads = threads;
        self.pool = pool::Pool::default();
        Ok(())
    }

    /// Forces the arithmetic kernel. Fails if this processor lacks it.
    pub fn set_kernel(&mut self, kernel: Kernel) -> Result<()> {
        if !kernel.is_available() {
            return Err(Error::Unsupported(format!("this processor cannot run the {} kernel", kernel.name())));
        }
        self.kernel = kernel;
        Ok(())
    }

    /// The present value of a limit.
    pub fn limit(&self, limit: Limit) -> u64 {
        self.limits.get(limit)
    }

    /// Changes a limit. Fails above the largest value that the library's representation allows.
    pub fn set_limit(&mut self, limit: Limit, value: u64) -> Result<()> {
        self.limits.set(limit, value)
    }

    /// Sets or removes the progress callback, which runs on the calling thread only.
    pub fn set_progress(&mut self, callback: Option<ProgressCallback>) {
        self.progress = callback;
    }

    /// Sets or removes a callback that cancels the call by returning true. It runs on the calling thread only, about
    /// every 10 ms of a long call.
    pub fn set_poll(&mut self, callback: Option<PollCallback>) {
        self.poll = callback;
    }

    /// Whether `SIGINT` cancels a call, on Unix. The program's own handler is set aside for the length of each call. A
    /// signal that comes too late to stop its call stops the next computation, as [`Canceller::cancel`] does.
    pub fn set_interruptible(&mut self, on: bool) {
        self.is_interruptible = on;
    }

    /// Sets or removes the callback that receives the trace, a line at a time, on the calling thread only.
    /// Level 1 gives the main steps, and level 2 adds every order and prime that is tried.
    pub fn set_trace(&mut self, level: u32, callback: Option<TraceCallback>) {
        self.trace = callback.map(|callback| (level, callback));
    }

    /// A handle that stops this context's calls from any thread.
    pub fn canceller(&self) -> Canceller {
        self.canceller.clone()
    }
}

/// Stops the running call of a context with [`Error::Cancelled`].
#[derive(Clone, Debug, Default)]
pub struct Canceller(Arc<AtomicBool>);

impl Canceller {
    /// Stops the running call, or the next computation if none is running. Safe in a signal handler.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Withdraws a cancellation that no call has yet answered.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    #[inline]
    fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
