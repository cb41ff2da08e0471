//! Every documented public item of release 0.1.0. The test is that this compiles.
//!
//! An error here means that some program written against that release no longer builds: restore
//! the item, and leave the list alone. A plain function is pinned by its pointer type, and a generic
//! one by a caller with the released signature.

#![allow(dead_code, reason = "nothing here needs to run")]
#![allow(clippy::type_complexity, reason = "signatures are spelled out in full")]
#![allow(clippy::extra_unused_lifetimes, reason = "the bodies use them")]

mod bench;
mod generators;
mod homotopy;
mod io;
mod solvers;
mod tensors;
