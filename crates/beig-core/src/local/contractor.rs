//! How a start asks for a contraction of A: at once, or by waiting for a batch.

use std::cell::RefCell;
use std::mem::swap;
use std::task::Poll;

use symtensor::{Scratch, SingleMatrix, SymmetricTensor};

use super::job::{LANES, SINGLE_LANES};
use crate::classify::Classifier;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Request {
    SingleVector,
    SingleMatrix,
    Vector,
    Line,
    Matrix,
}

impl Request {
    /// As they come in a run.
    pub const IN_ORDER: [Self; 5] =
        [Self::SingleVector, Self::SingleMatrix, Self::Vector, Self::Line, Self::Matrix];

    /// How many share a pass over the tensor.
    pub fn width(self) -> usize {
        match self {
            Self::SingleVector | Self::SingleMatrix => SINGLE_LANES,
            _ => LANES,
        }
    }
}

/// The memory that a worker's lanes share. It is never borrowed across a pause.
pub(crate) struct Shared {
    pub scratch: RefCell<Scratch>,
    pub classifier: RefCell<Classifier>,
}

impl Shared {
    pub fn new(scratch: Scratch) -> Self {
        Self { scratch: scratch.into(), classifier: RefCell::default() }
    }
}

/// A lane's request. The buffers are swapped in and out, not copied.
#[derive(Default)]
pub(crate) struct Slot {
    pub request: Option<Request>,
    pub x: Vec<f64>,
    pub d: Vec<f64>,
    pub out: Vec<f64>,
    pub single: SingleMatrix,
}

/// A lane's way to A: through its slot, or directly where starts are not batched.
#[derive(Clone, Copy)]
pub(crate) struct Contractor<'a> {
    pub a: &'a dyn SymmetricTensor,
    pub slot: Option<&'a RefCell<Slot>>,
    pub shared: &'a Shared,
}

impl Contractor<'_> {
    /// The same contractor, without batching.
    pub fn direct(self) -> Self {
        Self { slot: None, ..self }
    }

    /// A x^(m-2) in single precision, which only a batch gives.
    pub async fn contract_single_matrix(self, x: &mut Vec<f64>, out: &mut SingleMatrix) {
        let Some(slot) = self.slot else { unreachable!("a direct run is in double precision") };
        swap(&mut slot.borrow_mut().single, out);
        self.contract(Request::SingleMatrix, x, &mut Vec::new(), &mut Vec::new()).await;
        swap(&mut slot.borrow_mut().single, out);
    }

    /// `d` is read only for a line.
    pub async fn contract(
        self,
        request: Request,
        x: &mut Vec<f64>,
        d: &mut Vec<f64>,
        out: &mut Vec<f64>,
    ) {
        let Some(slot) = self.slot else {
            let scratch = &mut self.shared.scratch.borrow_mut();
            return match request {
                Request::Vector | Request::SingleVector => self.a.contract_vector(x, out, scratch),
                Request::Matrix | Request::SingleMatrix => self.a.contract_matrix(x, out, scratch),
                Request::Line => self.a.contract_line(x, d, out, scratch),
            };
        };
        let mut exchange = |request: Option<Request>| {
            let slot = &mut *slot.borrow_mut();
            slot.request = request;
            swap(&mut slot.x, x);
            swap(&mut slot.d, d);
            swap(&mut slot.out, out);
        };
        exchange(Some(request));
        std::future::poll_fn(|_| match slot.borrow().request {
            Some(_) => Poll::Pending,
            None => Poll::Ready(()),
        })
        .await;
        exchange(None);
    }
}
