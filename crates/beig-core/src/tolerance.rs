//! The thresholds that depend on each other. All are relative, in units where A and B have size 1.
//! A threshold that concerns only one method is in that method's file.

/// The rounding error of a computed λ, which sums thousands of terms: some 50 ε.
pub(crate) const VALUE_ROUNDING: f64 = 1e-14;

/// The rounding error of λ, of the gradient and of the Hessian, when A is in single precision.
pub(crate) const SINGLE_ROUNDING: f64 = 1e-6;

/// The least error assumed in an endpoint's λ, however small its residual. It lies above
/// [`VALUE_ROUNDING`], since a Newton step that raises λ by that much can still be accepted.
pub(crate) const VALUE_ERROR_FLOOR: f64 = 1e-13;

/// An endpoint's λ lies within this many times its residual of the eigenvalue. The error is of
/// second order in the residual at a strict extremum, but of first order at a degenerate one.
pub(crate) const VALUE_ERROR_FACTOR: f64 = 10.0;

/// A move off a critical point must lower λ by this much: [`VALUE_ERROR_FACTOR`] times
/// [`VALUE_ERROR_FLOOR`]. Two values closer than that are merged as one eigenvalue. With a smaller
/// threshold, rounding alone could keep a run moving along a ring of eigenvectors.
pub(crate) const ESCAPE_GAIN: f64 = 1e-12;

/// The rounding error of a computed residual. The error in x can be the square root of the residual,
/// so two vectors within the square root of this may be the same eigenvector.
pub(crate) const RESIDUAL_ROUNDING: f64 = VALUE_ROUNDING;

/// No Newton step improves a residual this small.
pub(crate) const RESIDUAL_FLOOR: f64 = 4.0 * f64::EPSILON;

/// The sign of an eigenvalue of the Hessian is trusted if its size exceeds this times m √residual.
/// At distance t from a degenerate critical point, the residual is O(t²) and the eigenvalue O(t).
/// Merging endpoints relies on this: where the curvature is that large, x lies within √residual of
/// its eigenvector.
pub(crate) const CURVATURE_FACTOR: f64 = 4.0;

/// A metric's stretch is the mean eigenvalue of M⁻¹, which is 1 for the identity. With less stretch
/// than this, products with the metric cost more than the iterations that they save.
pub(crate) const USEFUL_STRETCH: f64 = 2.0;

/// With more stretch than this, the basins are few and may be narrow, which gradient steps handle
/// badly. It lies above [`USEFUL_STRETCH`], since a general B gets a metric only from there on.
pub(crate) const NARROW_STRETCH: f64 = 4.0;
