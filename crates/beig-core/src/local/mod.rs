//! The local methods, each written for one start. They all minimise.

pub(crate) mod contractor;
pub(crate) mod curve;
pub(crate) mod endpoint;
pub(crate) mod fcg;
pub(crate) mod hybrid;
pub(crate) mod job;
pub(crate) mod newton;
pub(crate) mod power;
pub(crate) mod refine;
pub(crate) mod run;
pub(crate) mod single;
pub(crate) mod state;
pub(crate) mod trust_region;
