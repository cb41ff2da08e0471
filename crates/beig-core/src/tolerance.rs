//! The thresholds that depend on each other. All are relative, in units where A and B have size 1.
//! One that concerns a single method stands in that method's file.

/// The rounding error of a computed λ, which sums thousands of terms: some 50 ε.
pub(crate) const VALUE_ROUNDING: f64 = 1e-14;

/// The same for a contraction in single precision, and for its gradient and Hessian.
pub(crate) const SINGLE_ROUNDING: f64 = 2e-6;

/// No endpoint's λ is trusted beyond this, however small its residual. It lies above
/// [`VALUE_ROUNDING`], since a Newton step may be accepted that loses that much.
pub(crate) const VALUE_ERROR_FLOOR: f64 = 1e-13;

/// An endpoint's λ lies within this many residuals of its eigenvalue. The error is of second order
/// at a strict extremum, but of first order at a degenerate one.
pub(crate) const VALUE_ERROR_FACTOR: f64 = 10.0;

/// A move off a critical point must gain this much: [`VALUE_ERROR_FACTOR`] times
/// [`VALUE_ERROR_FLOOR`]. The merge would take a smaller gain for the same eigenvalue, and rounding
/// alone could keep a run moving along a ring of eigenvectors.
pub(crate) const ESCAPE_GAIN: f64 = 1e-12;

/// A computed residual may be wrong by this much, so two vectors its square root apart may be one.
pub(crate) const RESIDUAL_ROUNDING: f64 = VALUE_ROUNDING;

/// No Newton step improves a residual this small.
pub(crate) const RESIDUAL_FLOOR: f64 = 4.0 * f64::EPSILON;

/// An eigenvalue of the Hessian has a sign if it exceeds this times m √residual. At distance t from
/// a degenerate critical point, the residual is O(t²) and the eigenvalue O(t). The merge relies on
/// it: where the curvature is that large, x lies within √residual of its eigenvector.
pub(crate) const CURVATURE_FACTOR: f64 = 4.0;

/// A metric with less stretch than this saves fewer
/// iterations than its products cost.
pub(crate) const USEFUL_STRETCH: f64 = 2.0;

/// With more stretch than this, the basins are few and may be narrow, which gradient steps handle
/// badly. It lies above [`USEFUL_STRETCH`], so that a general B has a metric by then.
pub(crate) const NARROW_STRETCH: f64 = 4.0;
