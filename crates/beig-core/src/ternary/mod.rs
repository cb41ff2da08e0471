//! The local maxima of forms in three variables on the sphere or an ellipsoid, with one form in each
//! SIMD lane and no allocation. It samples the sphere by one matrix product, and climbs from the
//! samples that stand out. Whenever it is in doubt it says so, and the general solver takes over.

mod candidates;
mod climber;
mod form;
mod grid;
mod lanes;
mod newton;
pub(crate) mod search;
