//! Hands out the numbers of the starts, and passes their ends on in that order.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::Error;
use crate::local::endpoint::Endpoint;

type Take<'a> = dyn FnMut(Endpoint) + Send + 'a;

/// The order makes a result independent of the threads.
pub(crate) struct Queue<'a>(Mutex<State<'a>>);

struct State<'a> {
    left: Range<usize>,
    /// The start whose end is passed on next.
    due: usize,
    /// The most starts that are out at once, which bounds the memory of those that ended early.
    window: usize,
    early: BTreeMap<usize, Result<Endpoint, Error>>,
    error: Option<Error>,
    take: &'a mut Take<'a>,
}

impl<'a> Queue<'a> {
    pub fn new(starts: Range<usize>, window: usize, take: &'a mut Take<'a>) -> Self {
        let (due, early) = (starts.start, BTreeMap::new());
        Self(Mutex::new(State { left: starts, due, window, early, error: None, take }))
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` also while the window is full. To wait could deadlock a thread that steals work.
    pub fn next(&self) -> Option<usize> {
        let mut state = self.state();
        (state.left.start - state.due < state.window).then(|| state.left.next()).flatten()
    }

    pub fn hand_in(&self, start: usize, mut end: Result<Endpoint, Error>) {
        let state = &mut *self.state();
        if end.is_err() {
            state.left.end = state.left.start;
        }
        if start != state.due {
            state.early.insert(start, end);
            return;
        }
        loop {
            match end {
                Ok(end) => (state.take)(end),
                Err(error) => return state.error = Some(error),
            }
            state.due += 1;
            let Some(next) = state.early.remove(&state.due) else { return };
            end = next;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.state().left.is_empty()
    }

    /// The error of the first start that had one.
    pub fn finish(self) -> Result<(), Error> {
        self.state().error.take().map_or(Ok(()), Err)
    }
}
