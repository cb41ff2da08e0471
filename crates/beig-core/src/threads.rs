//! Thread pools that keep the caller's tracing subscriber.

use crate::error::Error;

/// Runs `work` in a pool of at most `threads` threads, under the caller's tracing subscriber.
///
/// With `None` it runs in the current rayon pool.
///
/// # Errors
/// If `threads` is zero, or the threads cannot be started.
pub fn on_threads<R: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> R + Send,
) -> Result<R, Error> {
    const MOST_THREADS: usize = 256;
    let Some(threads) = threads else { return Ok(work()) };
    crate::error::require(threads > 0, "the number of threads", "at least 1")?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(MOST_THREADS)).build();
    let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
    let trace = Trace::current();
    Ok(pool.install(|| trace.resume(work)))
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
