//! The local methods, each written for one start. They all minimise.

mod approach;
mod curve;
mod fcg;
mod power;
mod trust_region;

pub(crate) use approach::approach;
pub(crate) use curve::Curve;
pub(crate) use fcg::fcg;
pub(crate) use power::shifted_power;
pub(crate) use trust_region::{resolve_small_value, trust_region};
