//! Lets several starts share each pass over the tensor.
//!
//! A method is an `async` function that pauses wherever it needs a contraction of A. A worker
//! keeps one such function going in each lane, collects their requests, and serves them with one
//! batched call. There is no runtime and no waking: the worker simply polls each lane in turn.

use std::cell::RefCell;
use std::pin::pin;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Waker};

use symtensor::{Scratch, SymmetricTensor};

use crate::error::Error;
use crate::local::contractor::{Contractor, Request, Slot};
use crate::local::endpoint::Endpoint;
use crate::local::job::{Job, LANES};
use crate::local::run::run_start;
use crate::local::state::Workspace;

/// Hands out the numbers of the starts.
pub(crate) struct Queue {
    next: AtomicUsize,
    end: usize,
}

impl Queue {
    pub fn new(starts: std::ops::Range<usize>) -> Self {
        Self { next: AtomicUsize::new(starts.start), end: starts.end }
    }

    fn take(&self) -> Option<usize> {
        Some(self.next.fetch_add(1, Ordering::Relaxed)).filter(|&start| start < self.end)
    }
}

type Endpoints = Vec<(usize, Result<Endpoint, Error>)>;

/// One thread's memory, kept from chunk to chunk.
pub(crate) struct Worker {
    batched: bool,
    lanes: Vec<Workspace>,
    pub scratch: RefCell<Scratch>,
}

impl Worker {
    /// A worker with `lanes` batched lanes, or one direct lane. With `spread`, each contraction may
    /// use all the threads.
    pub fn new(lanes: Option<usize>, spread: bool) -> Self {
        Self {
            batched: lanes.is_some(),
            lanes: (0..lanes.unwrap_or(1)).map(|_| Workspace::default()).collect(),
            scratch: RefCell::new(if spread { Scratch::parallel() } else { Scratch::new() }),
        }
    }

    /// Runs starts until the queue is empty.
    pub fn drain(&mut self, job: &Job<'_>, queue: &Queue) -> Endpoints {
        let (ends, context) =
            (RefCell::new(Endpoints::new()), &mut Context::from_waker(Waker::noop()));
        let contractor =
            Contractor { a: job.objective.problem.a, slot: None, scratch: &self.scratch };
        if !self.batched {
            let finished =
                pin!(lane(job, queue, contractor, &mut self.lanes[0], &ends)).poll(context);
            debug_assert!(finished.is_ready(), "a direct lane never pauses");
            return ends.take();
        }
        let mut slots: Vec<RefCell<Slot>> = Vec::new();
        slots.resize_with(self.lanes.len(), RefCell::default);
        let mut running: Vec<_> = (self.lanes.iter_mut().zip(&slots))
            .map(|(workspace, slot)| {
                Box::pin(lane(
                    job,
                    queue,
                    Contractor { slot: Some(slot), ..contractor },
                    workspace,
                    &ends,
                ))
            })
            .collect();
        loop {
            running.retain_mut(|lane| lane.as_mut().poll(context).is_pending());
            if running.is_empty() {
                return ends.take();
            }
            serve(contractor.a, &slots, &mut self.scratch.borrow_mut());
        }
    }
}

async fn lane(
    job: &Job<'_>,
    queue: &Queue,
    contractor: Contractor<'_>,
    workspace: &mut Workspace,
    ends: &RefCell<Endpoints>,
) {
    while !job.stopped.load(Ordering::Relaxed)
        && let Some(start) = queue.take()
    {
        let end = run_start(job, contractor, workspace, start).await;
        let failed = end.is_err();
        ends.borrow_mut().push((start, end));
        if failed {
            return;
        }
    }
}

/// Serves up to [`LANES`] of the most common request. The other lanes wait, which brings them
/// into step.
fn serve(a: &dyn SymmetricTensor, slots: &[RefCell<Slot>], scratch: &mut Scratch) {
    let waiting = |request| slots.iter().filter(move |slot| slot.borrow().request == Some(request));
    let requests = [Request::Matrix, Request::Line, Request::Vector];
    let Some(request) = requests.into_iter().max_by_key(|&request| waiting(request).count()) else {
        return;
    };
    let mut borrowed = [const { None }; LANES];
    for (borrowed, slot) in borrowed.iter_mut().zip(waiting(request)) {
        *borrowed = Some(slot.borrow_mut());
    }
    let (mut xs, mut ds, mut count) = ([&[][..]; LANES], [&[][..]; LANES], 0);
    let mut outs: [&mut [f64]; LANES] = Default::default();
    for slot in borrowed.iter_mut().flatten() {
        let Slot { request, x, d, out } = &mut **slot;
        (*request, xs[count], ds[count], outs[count]) = (None, x, d, out);
        count += 1;
    }
    let (xs, ds, outs) = (&xs[..count], &ds[..count], &mut outs[..count]);
    match request {
        Request::Vector => a.contract_vector_batch(xs, outs, scratch),
        Request::Matrix => a.contract_matrix_batch(xs, outs, scratch),
        Request::Line => a.contract_line_batch(xs, ds, outs, scratch),
    }
}
