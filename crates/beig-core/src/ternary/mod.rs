//! The local maxima of a form in three variables on the sphere or an ellipsoid, in about a
//! microsecond and with no allocation. It samples the sphere by one matrix product, and climbs from
//! the samples that stand out. Whenever it is in doubt it says so, and the general solver takes over.

mod ascent;
mod form;
mod grid;
pub(crate) mod search;
