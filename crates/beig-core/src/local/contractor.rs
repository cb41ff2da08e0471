//! How a start asks for a contraction of A: at once, or by waiting for a batch.

use std::cell::{RefCell, RefMut};
use std::mem::swap;
use std::task::Poll;

use symtensor::{Scratch, SingleMatrix, SymmetricTensor};

use crate::classify::Classifier;

/// A contraction of A that a run can ask for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Request {
    /// A x^(m-1) in single precision.
    SingleVector,
    /// The coefficients of the polynomial A (x + αd)ᵐ, in single precision.
    SingleLine,
    /// A x^(m-2) in single precision.
    SingleMatrix,
    /// A x^(m-1).
    Vector,
    /// The coefficients of the polynomial A (x + αd)ᵐ.
    Line,
    /// A x^(m-2).
    Matrix,
}

impl Request {
    /// All the requests, in the order in which a run comes to need them.
    pub const IN_ORDER: [Self; 6] = [
        Self::SingleVector,
        Self::SingleLine,
        Self::SingleMatrix,
        Self::Vector,
        Self::Line,
        Self::Matrix,
    ];

    pub fn is_single(self) -> bool {
        matches!(self, Self::SingleVector | Self::SingleLine | Self::SingleMatrix)
    }
}

/// The memory that a worker's lanes share. It is never borrowed across an `await`.
pub(crate) struct Shared {
    pub scratch: RefCell<Scratch>,
    pub classifier: RefCell<Classifier>,
}

impl Shared {
    pub fn new(scratch: Scratch) -> Self {
        Self { scratch: scratch.into(), classifier: RefCell::default() }
    }
}

/// Where a lane leaves its request for the worker, which clears `request` once it has written the
/// result. The buffers are swapped in and out, not copied.
#[derive(Default)]
pub(crate) struct Slot {
    pub request: Option<Request>,
    pub x: Vec<f64>,
    pub d: Vec<f64>,
    pub out: Vec<f64>,
    pub single: SingleMatrix,
}

/// Contracts A for one lane: in a batch if the lane has a slot, and otherwise at once.
#[derive(Clone, Copy)]
pub(crate) struct Contractor<'a> {
    pub a: &'a dyn SymmetricTensor,
    pub slot: Option<&'a RefCell<Slot>>,
    pub shared: &'a Shared,
}

impl<'a> Contractor<'a> {
    /// The scratch that all lanes share. It must be dropped before the next `await`.
    pub fn scratch(self) -> RefMut<'a, Scratch> {
        self.shared.scratch.borrow_mut()
    }

    /// The same contractor, without batching.
    pub fn direct(self) -> Self {
        Self { slot: None, ..self }
    }

    /// A x^(m-2) in single precision. Only batched runs use single precision, so a slot is required.
    pub async fn contract_single_matrix(self, x: &mut Vec<f64>, out: &mut SingleMatrix) {
        let Some(slot) = self.slot else { unreachable!("a direct run is in double precision") };
        swap(&mut slot.borrow_mut().single, out);
        self.contract(Request::SingleMatrix, x, &mut Vec::new(), &mut Vec::new()).await;
        swap(&mut slot.borrow_mut().single, out);
    }

    /// Writes the requested contraction at `x` to `out`. Only a line reads `d`.
    pub async fn contract(
        self,
        request: Request,
        x: &mut Vec<f64>,
        d: &mut Vec<f64>,
        out: &mut Vec<f64>,
    ) {
        let Some(slot) = self.slot else {
            let scratch = &mut self.scratch();
            return match request {
                Request::Vector | Request::SingleVector => self.a.contract_vector(x, out, scratch),
                Request::Matrix | Request::SingleMatrix => self.a.contract_matrix(x, out, scratch),
                Request::Line | Request::SingleLine => self.a.contract_line(x, d, out, scratch),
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
