//! The command still keeps the flags, defaults, JSON keys and output files of each release.
//!
//! Each release has a module, and a folder of the same name with what that release wrote when it
//! ran among the files of `inputs`.

mod harness;
mod v0_1;
mod v0_2;
