//! Thread pools that are kept for the next call, and carry the caller's tracing subscriber.

use std::cell::Cell;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;

/// A pool, and the process that started its threads.
struct Kept {
    pool: Option<ThreadPool>,
    process: u32,
}

impl Drop for Kept {
    fn drop(&mut self) {
        // A forked child has none of the pool's threads, and could hang in trying to wake them.
        if self.process != std::process::id() {
            std::mem::forget(self.pool.take());
        }
    }
}

thread_local! {
    /// Each calling thread keeps its own pool, so that callers never wait for each other's work.
    static LAST_POOL: Cell<Option<Kept>> = const { Cell::new(None) };
}

/// Runs `work` in a pool of at most `threads` threads, under the caller's tracing subscriber.
///
/// With `None` it runs in the current rayon pool. Otherwise the calling thread keeps the pool until it
/// asks for another size or ends, so a loop over small problems starts its threads only once.
///
/// # Errors
/// If `threads` is zero, or the threads cannot be started.
pub fn on_threads<R: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> R + Send,
) -> Result<R, Error> {
    const MOST_THREADS: usize = 256;
    let Some(threads) = threads.map(|threads| threads.min(MOST_THREADS)) else { return Ok(work()) };
    crate::error::require(threads > 0, "the number of threads", "at least 1")?;
    let process = std::process::id();
    let kept = LAST_POOL.try_with(Cell::take).ok().flatten().filter(|kept| kept.process == process);
    let pool = kept.and_then(|mut kept| kept.pool.take());
    let pool = match pool.filter(|pool| pool.current_num_threads() == threads) {
        Some(pool) => pool,
        None => (ThreadPoolBuilder::new().num_threads(threads).build())
            .map_err(|error| Error::Threads(error.to_string()))?,
    };
    let trace = Trace::current();
    let result = pool.install(|| trace.resume(work));
    // This fails only while the thread is ending, when there is no next call.
    let _ = LAST_POOL.try_with(|last| last.set(Some(Kept { pool: Some(pool), process })));
    Ok(result)
}

/// The subscriber and span of a thread, to carry to another.
pub(crate) struct Trace(tracing::Dispatch, tracing::Span);

impl Trace {
    pub fn current() -> Self {
        Self(tracing::dispatcher::get_default(Clone::clone), tracing::Span::current())
    }

    pub fn resume<R>(&self, work: impl FnOnce() -> R) -> R {
        if self.0.is::<tracing::subscriber::NoSubscriber>() {
            return work();
        }
        tracing::dispatcher::with_default(&self.0, || self.1.in_scope(work))
    }
}
