//! Lets several starts share each pass over the tensor.
//!
//! A method is an `async` function that pauses wherever it needs a contraction of A. A worker
//! keeps one such function going in each lane, collects their requests, and serves them with one
//! batched call. There is no runtime and no waking: the worker simply polls each lane in turn.

use std::cell::RefCell;
use std::pin::pin;
use std::sync::atomic::Ordering;
use std::task::{Context, Waker};

use symtensor::{Scratch, SingleMatrix};

use super::queue::Queue;
use crate::local::contractor::{Contractor, Request, Shared, Slot};
use crate::local::job::{Job, WIDEST_PASS};
use crate::local::run::run_start;
use crate::local::state::Workspace;

/// The most starts that one worker keeps going. Two workers can then begin all the default starts at
/// once, so that no late start runs alone.
pub(crate) const MOST_LANES: usize = 64;

/// One thread's memory, kept from start to start.
pub(crate) struct Worker {
    lanes: Vec<Workspace>,
    pub shared: Shared,
    /// `None` if starts are not batched.
    batch_scratch: Option<Scratch>,
}

impl Worker {
    /// A worker that runs one start at a time. With a parallel `scratch`, each contraction may use all
    /// the threads.
    pub fn direct(scratch: Scratch) -> Self {
        Self {
            lanes: vec![Workspace::default()],
            shared: Shared::new(scratch),
            batch_scratch: None,
        }
    }

    /// A worker that keeps `lanes` starts going. With a parallel `scratch`, each batched pass may use
    /// all the threads, which changes no result.
    pub fn batched(lanes: usize, scratch: Scratch) -> Self {
        let lanes = (0..lanes).map(|_| Workspace::default()).collect();
        Self { lanes, shared: Shared::new(Scratch::new()), batch_scratch: Some(scratch) }
    }

    /// Runs starts until the queue has none to give.
    pub fn drain(&mut self, job: &Job<'_>, queue: &Queue<'_>) {
        let context = &mut Context::from_waker(Waker::noop());
        let contractor =
            Contractor { a: job.objective.problem.a_tensor(), slot: None, shared: &self.shared };
        let Some(scratch) = &mut self.batch_scratch else {
            let finished = pin!(lane(job, queue, contractor, &mut self.lanes[0])).poll(context);
            debug_assert!(finished.is_ready(), "a direct lane never pauses");
            return;
        };
        let mut slots: Vec<RefCell<Slot>> = Vec::new();
        slots.resize_with(self.lanes.len(), RefCell::default);
        let begin = |(workspace, slot)| {
            let contractor = Contractor { slot: Some(slot), ..contractor };
            (slot, Box::pin(lane(job, queue, contractor, workspace)))
        };
        let mut running: Vec<_> = self.lanes.iter_mut().zip(&slots).map(begin).collect();
        let widths = Request::IN_ORDER.map(|request| job.width(request));
        let mut turns = [0; Request::IN_ORDER.len()];
        loop {
            running.retain_mut(|(slot, lane)| {
                let is_waiting = slot.borrow().request.is_some();
                is_waiting || lane.as_mut().poll(context).is_pending()
            });
            if running.is_empty() {
                return;
            }
            serve(job, &slots, &widths, &mut turns, scratch);
        }
    }
}

/// One lane: runs starts from the queue, one after another.
async fn lane(
    job: &Job<'_>,
    queue: &Queue<'_>,
    contractor: Contractor<'_>,
    workspace: &mut Workspace,
) {
    while !job.stopped.load(Ordering::Relaxed)
        && let Some(start) = queue.next()
    {
        queue.hand_in(start, run_start(job, contractor, workspace, start).await);
    }
}

/// Serves one sort of request, with one batched contraction.
///
/// Of the sorts that have enough requests to fill a pass, it takes the one that comes latest in a
/// run, so that runs end and free their lanes. If no sort has enough, it takes the earliest, so that
/// those lanes catch up with the others. Lanes take turns: for each sort, `turns` holds the lane
/// that is looked at first.
fn serve(
    job: &Job<'_>,
    slots: &[RefCell<Slot>],
    widths: &[usize],
    turns: &mut [usize],
    scratch: &mut Scratch,
) {
    let mut waiting = [0; Request::IN_ORDER.len()];
    slots
        .iter()
        .filter_map(|slot| slot.borrow().request)
        .for_each(|request| waiting[request as usize] += 1);
    let full = Request::IN_ORDER
        .into_iter()
        .rfind(|&request| waiting[request as usize] >= widths[request as usize]);
    let earliest = Request::IN_ORDER.into_iter().find(|&request| waiting[request as usize] > 0);
    let Some(request) = full.or(earliest) else { return };
    // Only full passes are made, if there is one. A lone thread makes few, so that their results are
    // still in the cache when the lanes read them. With other threads to help, it makes them all.
    let (width, turn) = (widths[request as usize], &mut turns[request as usize]);
    let ready =
        waiting[request as usize].min(if scratch.is_parallel() { MOST_LANES } else { WIDEST_PASS });
    let most = (ready / width).max(1) * width;

    let (mut borrowed, mut count) = ([const { None }; MOST_LANES], 0);
    for at in (*turn..slots.len()).chain(0..*turn) {
        if count < most && slots[at].borrow().request == Some(request) {
            (borrowed[count], *turn) = (Some(slots[at].borrow_mut()), at + 1);
            count += 1;
        }
    }
    let (mut xs, mut ds) = ([&[][..]; MOST_LANES], [&[][..]; MOST_LANES]);
    let mut outs: [&mut [f64]; MOST_LANES] = std::array::from_fn(|_| Default::default());
    let mut unused: [SingleMatrix; MOST_LANES] = std::array::from_fn(|_| Default::default());
    let mut matrices = unused.each_mut();
    for (at, slot) in borrowed[..count].iter_mut().flatten().enumerate() {
        let Slot { request, x, d, out, single } = &mut **slot;
        (*request, xs[at], ds[at], outs[at], matrices[at]) = (None, x, d, out, single);
    }
    let (xs, ds, outs, a) =
        (&xs[..count], &ds[..count], &mut outs[..count], job.tensor_for(request));
    match (request, job.single) {
        (Request::SingleMatrix, Some(a)) => {
            a.contract_single_matrices(xs, &mut matrices[..count], scratch)
        }
        (Request::Vector | Request::SingleVector, _) => a.contract_vector_batch(xs, outs, scratch),
        (Request::Matrix | Request::SingleMatrix, _) => a.contract_matrix_batch(xs, outs, scratch),
        (Request::Line | Request::SingleLine, _) => a.contract_line_batch(xs, ds, outs, scratch),
    }
}
