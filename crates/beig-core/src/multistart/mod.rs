//! Many starts, arranged over lanes and threads and merged into one solution.
//!
//! Each thread has a *worker*, which keeps several runs going at once, one in each of its *lanes*.
//! Workers take starts from one queue, which passes the runs' *endpoints* to the merger in order.

pub(crate) mod informed;
pub(crate) mod layout;
pub(crate) mod merge;
pub(crate) mod part;
pub(crate) mod queue;
mod reduced;
pub(crate) mod sampling;
pub(crate) mod setup;
pub(crate) mod solve;
pub(crate) mod worker;
