//! The private worker threads of a context.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder, Yield};

pub(super) const MAX_THREADS: usize = 1024;
const WORKER_STACK_BYTES: usize = 16 << 20;
/// A thread waits this long before it sleeps. One that is woken is often put on its waker's core, and stays there for
/// some milliseconds.
const SPIN: Duration = Duration::from_millis(2);

/// Waits for the condition without sleeping, but gives up soon.
pub(super) fn spin_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() && start.elapsed() < SPIN {
        std::thread::yield_now();
    }
}

/// Keeps the worker that calls it awake for the next parallel loop, once its present task has ended.
pub(super) fn linger() {
    rayon::spawn(|| spin_until(|| rayon::yield_now() != Some(Yield::Idle)));
}

/// Workers that start on first use, with the process that owns them.
#[derive(Default)]
pub(super) struct Pool(Mutex<Option<(u32, Arc<ThreadPool>)>>);

impl Pool {
    /// The running pool, or `None` if the system refuses to start threads.
    pub(super) fn get(&self, workers: usize) -> Option<Arc<ThreadPool>> {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        forget_inherited(&mut slot);
        if slot.is_none() {
            let builder = ThreadPoolBuilder::new()
                .num_threads(workers)
                .stack_size(WORKER_STACK_BYTES)
                .thread_name(|i| format!("telesum-{i}"));
            *slot = Some((std::process::id(), Arc::new(with_signals_blocked(|| builder.build()).ok()?)));
        }
        slot.as_ref().map(|(_, pool)| Arc::clone(pool))
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        forget_inherited(self.0.get_mut().unwrap_or_else(PoisonError::into_inner));
    }
}

/// After a fork the workers are gone and their locks may be held for ever, so the pool must not even be dropped.
fn forget_inherited(slot: &mut Option<(u32, Arc<ThreadPool>)>) {
    std::mem::forget(slot.take_if(|(owner, _)| *owner != std::process::id()));
}

/// New threads inherit the mask, so the host's signal handlers never run on a worker.
#[cfg(unix)]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    // SAFETY: the sets are plain data, filled before they are read, and the old mask is put back.
    unsafe {
        let (mut all, mut old) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut old);
        let started = start();
        libc::pthread_sigmask(libc::SIG_SETMASK, &old, std::ptr::null_mut());
        started
    }
}

#[cfg(not(unix))]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    start()
}
