//! The settings of the feasible conjugate gradient method.

use crate::error::{Error, require, require_positive};
use crate::names::names;

/// The search direction of the feasible descent framework.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// d = -F + βd' - θy, where d' is the last direction and y the last change in F: equation (2.10)
    /// and Algorithm 2. It has dᵀF = -‖F‖² whatever the step.
    #[default]
    ModifiedPrp,
    /// d = -F (the simplest case of Algorithm 1).
    SteepestDescent,
}

names!(Direction, "direction", { ModifiedPrp => "modified-prp", SteepestDescent => "steepest-descent" });

/// How the step α along x(α) is found.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CurveSearch {
    /// The largest α = δρⁱ with f(x(α)) ≤ f(x) + σ₁ α Fᵀd - σ₂ α² ‖d‖²: condition (2.13).
    #[default]
    Armijo,
    /// The α that minimises f(x(α)) over the whole line: problem (2.14).
    Exact,
}

names!(CurveSearch, "curve search", { Armijo => "armijo", Exact => "exact" });

/// The first step δ that the Armijo search tries.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum InitialStep {
    /// δₖ = |Fᵀd / dᵀHd| of equation (2.17), cut back to 100 ‖x‖ / ‖d‖ where the curvature nearly
    /// vanishes.
    #[default]
    Estimated,
    /// A constant.
    Constant(f64),
}

/// The settings of [`Method::Fcg`](crate::Method::Fcg). The defaults are the paper's.
///
/// σ₂ and a constant δ refer to A and B after both are scaled to a typical size of 1. Where
/// |λ| + ‖F‖ is below 1 in those units, σ₂ is multiplied by it, so that a flat f allows long steps.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[must_use]
pub struct FcgOptions {
    pub(crate) direction: Direction,
    pub(crate) search: CurveSearch,
    pub(crate) initial_step: InitialStep,
    pub(crate) sigma1: f64,
    pub(crate) sigma2: f64,
    pub(crate) rho: f64,
    pub(crate) preconditioned: bool,
}

impl Default for FcgOptions {
    fn default() -> Self {
        Self {
            direction: Direction::default(),
            search: CurveSearch::default(),
            initial_step: InitialStep::default(),
            sigma1: 1e-4,
            sigma2: 1e-4,
            rho: 0.1,
            preconditioned: false,
        }
    }
}

impl FcgOptions {
    /// The paper's settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The search direction.
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    /// The curve search.
    pub fn search(self, search: CurveSearch) -> Self {
        Self { search, ..self }
    }

    /// The first step of the Armijo search.
    pub fn initial_step(self, initial_step: InitialStep) -> Self {
        Self { initial_step, ..self }
    }

    /// σ₁, between 0 and 1. Default: 1e-4.
    pub fn sigma1(self, sigma1: f64) -> Self {
        Self { sigma1, ..self }
    }

    /// σ₂, positive. Default: 1e-4.
    pub fn sigma2(self, sigma2: f64) -> Self {
        Self { sigma2, ..self }
    }

    /// The backtracking factor ρ, between 0 and 1. Default: 0.1.
    pub fn rho(self, rho: f64) -> Self {
        Self { rho, ..self }
    }

    /// Whether to run in the variables that make B isotropic, so that a badly conditioned D costs no
    /// extra iterations. Default: no, as in the paper.
    pub fn preconditioned(self, preconditioned: bool) -> Self {
        Self { preconditioned, ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        for (value, name) in [(self.sigma1, "sigma1"), (self.rho, "rho")] {
            require(value > 0.0 && value < 1.0, name, "between 0 and 1")?;
        }
        if let InitialStep::Constant(step) = self.initial_step {
            require_positive(step, "the initial step")?;
        }
        require_positive(self.sigma2, "sigma2")
    }
}
