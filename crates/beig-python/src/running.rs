//! Runs the libraries without the GIL, while the calling thread listens for Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use beig_core::{Control, Observer, Step};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const LISTENING_PERIOD: Duration = Duration::from_millis(50);

/// Tells a solver to stop once a Python signal handler has raised an exception, as on Ctrl-C.
#[derive(Clone, Default)]
pub struct Stop(pub Arc<AtomicBool>);

impl Stop {
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn control(&self) -> Control {
        if self.is_requested() { Control::StopAll } else { Control::Continue }
    }
}

impl Observer for Stop {
    fn step(&self, _: &Step<'_>) -> Control {
        self.control()
    }
}

/// The thread pool of this process.
///
/// A forked child inherits no threads, so rayon's global pool would hang there. This pool records the
/// id of its process, and a child builds a new one. Python forks under the GIL, and the lock is taken
/// only under the GIL, so a child never inherits it locked.
fn pool(_: Python<'_>) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut current = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = current.filter(|&(owner, _)| owner == std::process::id()) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new()
        .build()
        .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    Ok(current.insert((std::process::id(), Box::leak(Box::new(pool)))).1)
}

/// Waits for a result, and checks for signals meanwhile.
fn listen<T>(receiver: &Receiver<PyResult<T>>, stop: &Stop) -> PyResult<T> {
    loop {
        match receiver.recv_timeout(LISTENING_PERIOD) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {
                Python::attach(|py| py.check_signals()).inspect_err(|_| stop.request())?
            }
            Err(error) => return Err(PyRuntimeError::new_err(error.to_string())),
        }
    }
}

/// Runs `work` on the pool without the GIL, while this thread checks for signals.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce(&Stop) -> PyResult<T> + Send) -> PyResult<T> {
    let (pool, stop) = (pool(py)?, &Stop::default());
    py.detach(|| {
        let (sender, receiver) = channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(stop))));
            listen(&receiver, stop)
        })
    })
}

/// As [`run`], but a signal does not wait for the work to end. Reading needs that, since it may be
/// blocked on a pipe, or in a step that does not look at `stop`.
pub fn run_apart<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Stop) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (stop, (sender, receiver)) = (Stop::default(), channel());
    let theirs = stop.clone();
    // Work that is left behind must not hold a thread of the shared pool. The global one would hang
    // after a fork.
    let alone = ThreadPoolBuilder::new().num_threads(1).panic_handler(drop).build();
    let alone = alone.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    alone.spawn(move || drop(sender.send(work(&theirs))));
    py.detach(move || listen(&receiver, &stop))
}
