//! Every documented public item that the second release, commit e162f47, added to those of `v0_1`.
//! The test is that this compiles.
//!
//! An error here means that some program written against that release no longer builds: restore
//! the item, and leave the list alone. A plain function is pinned by its pointer type, and a generic
//! one by a caller with the released signature.

#![allow(dead_code, reason = "nothing here needs to run")]
#![allow(clippy::type_complexity, reason = "signatures are spelled out in full")]
#![allow(clippy::extra_unused_lifetimes, reason = "the bodies use them")]

mod generators;
mod global;
mod homotopy;
mod io;
mod mri;
mod solvers;
mod tensors;
