//! Hands out the numbers of the starts, and passes their endpoints on in that order.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::Error;
use crate::local::endpoint::Endpoint;

/// What receives the endpoints.
type Take<'a> = dyn FnMut(Endpoint) + Send + 'a;

/// The starts of a solve. Endpoints leave it in the order of the starts, whichever run ends first, so
/// the result does not depend on the threads.
pub(crate) struct Queue<'a>(Mutex<State<'a>>);

struct State<'a> {
    /// The starts that have not been handed out.
    left: Range<usize>,
    /// The start whose endpoint is passed on next.
    due: usize,
    /// The most starts that may be handed out and not yet passed on. It bounds the size of `early`.
    window: usize,
    /// Whether the window has filled up. No start is then handed out until [`Queue::open`].
    is_closed: bool,
    /// The endpoints that wait for an earlier start to end.
    early: BTreeMap<usize, Result<Endpoint, Error>>,
    error: Option<Error>,
    take: &'a mut Take<'a>,
}

impl<'a> Queue<'a> {
    pub fn new(starts: Range<usize>, window: usize, take: &'a mut Take<'a>) -> Self {
        let (due, early) = (starts.start, BTreeMap::new());
        Self(Mutex::new(State {
            left: starts,
            due,
            window,
            is_closed: false,
            early,
            error: None,
            take,
        }))
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next start, if any is left in this round. A full window ends the round for all workers,
    /// which then begin the next one together. Blocking here instead could deadlock, since rayon may
    /// have paused the run that is due lower on this same thread's stack.
    pub fn next(&self) -> Option<usize> {
        let mut state = self.state();
        state.is_closed |= state.left.start - state.due >= state.window;
        if state.is_closed { None } else { state.left.next() }
    }

    /// Takes a run's endpoint, and passes on all that are now due. An error cancels the starts left.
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

    /// Begins a round, and returns whether any start is left for it.
    pub fn open(&self) -> bool {
        let mut state = self.state();
        state.is_closed = false;
        !state.left.is_empty()
    }

    /// The error of the first start that had one.
    pub fn finish(self) -> Result<(), Error> {
        self.state().error.take().map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solution::{PairType, Run, Status};

    fn end(start: usize) -> Result<Endpoint, Error> {
        let (status, value, residual) = (Status::Converged, 0.0, 0.0);
        let run =
            Run { start, status, value, residual, iterations: 0, backtracks: 0, contractions: 0 };
        Ok(Endpoint {
            run,
            x: vec![],
            pair_type: PairType::Unknown,
            value,
            value_scale: 1.0,
            residual,
        })
    }

    #[test]
    fn a_full_window_ends_the_round_and_ends_come_in_order() {
        let mut seen = Vec::new();
        let take = &mut |end: Endpoint| seen.push(end.run.start);
        let queue = Queue::new(5..10, 2, take);
        assert_eq!([queue.next(), queue.next(), queue.next()], [Some(5), Some(6), None]);
        [6, 5].into_iter().for_each(|start| queue.hand_in(start, end(start)));
        assert!(queue.next().is_none() && queue.open());
        assert_eq!([queue.next(), queue.next()], [Some(7), Some(8)]);
        queue.hand_in(8, Err(Error::NotConverged));
        queue.hand_in(7, end(7));
        assert!(!queue.open());
        assert_eq!(queue.finish(), Err(Error::NotConverged));
        assert_eq!(seen, [5, 6, 7]);
    }
}
