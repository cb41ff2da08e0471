//! Many starts, arranged over lanes and threads and merged into one solution.

pub(crate) mod informed;
pub(crate) mod layout;
pub(crate) mod merge;
pub(crate) mod part;
pub(crate) mod queue;
pub(crate) mod sampling;
pub(crate) mod setup;
pub(crate) mod solve;
pub(crate) mod worker;
