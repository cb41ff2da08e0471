//! What to look for, and how.

pub(crate) mod fcg;

use self::fcg::FcgOptions;
use crate::error::{Error, check_direction, require};
use crate::names::names;

/// Which end of the spectrum to look for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Which {
    /// Local maxima of A xᵐ on B x^m' = 1.
    #[default]
    Largest,
    /// Local minima.
    Smallest,
}

names!(Which, "end of the spectrum", { Largest => "largest", Smallest => "smallest" });

impl Which {
    /// The methods minimise `sign` · A xᵐ.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Largest => -1.0,
            Self::Smallest => 1.0,
        }
    }
}

/// A local method. Each keeps its iterates on B x^m' = 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The method measured to be fastest, which is [`Hybrid`](Self::Hybrid). That may change;
    /// [`Solution::method`](crate::Solution::method) reports it.
    ///
    /// It also replaces up to five random starts by informed ones. One is the vector of all ones.
    /// Up to n = 4, the others are the best of many sampled directions; for a larger n, there is the
    /// coordinate axis with the best value.
    ///
    /// For Z-eigenpairs of a [Tucker tensor](symtensor::TuckerTensor) from random starts, it works in the
    /// tensor's few directions, and evaluates each eigenpair in all n.
    #[default]
    Auto,
    /// The feasible conjugate gradient method: x ← (x + αd) / ‖x + αd‖_B, with the modified PRP
    /// direction d and an Armijo search for α. [`FcgOptions`] holds its settings.
    ///
    /// **Requirements:** B positive definite, of any even order.
    ///
    /// **Reference:** Xu, Li and Li, "A Feasible Conjugate Gradient Method for Calculating
    /// B-Eigenpairs of Symmetric Tensors", Algorithms 1 and 2. The
    /// [front page](crate#the-paper-in-the-code) maps that paper to this crate.
    #[doc(alias = "FCG")]
    Fcg,
    /// The adaptive shifted power method: each step takes the least shift that makes the objective
    /// locally convex, with a margin of τ = 1e-6.
    ///
    /// **Requirements:** Z-eigenpairs, or A and B of the same even order.
    ///
    /// **Reference:** Kolda and Mayo, 2014.
    #[doc(alias = "GEAP")]
    Geap,
    /// The shifted power method x ← ±(A x^(m-1) + αx) / ‖·‖, with a fixed [shift](Options::shift).
    ///
    /// **Requirements:** Z-eigenpairs.
    ///
    /// **Reference:** Kolda and Mayo, 2011.
    #[doc(alias = "SS-HOPM")]
    Sshopm,
    /// Newton's method in a trust region on the tangent space, solved by truncated conjugate
    /// gradients and preconditioned with B. It converges quadratically, and moves off saddles.
    ///
    /// **Requirements:** B positive definite, of any even order.
    TrustRegion,
    /// Barzilai-Borwein gradient steps, preconditioned with B, until the residual is small, and then
    /// [`TrustRegion`](Self::TrustRegion). It takes more iterations than that alone, but most are
    /// several times cheaper.
    ///
    /// **Requirements:** B positive definite, of any even order.
    Hybrid,
}

names!(Method, "method", {
    Auto => "auto",
    Fcg => "fcg",
    Geap => "geap",
    Sshopm => "sshopm",
    TrustRegion => "trust-region",
    Hybrid => "hybrid",
});

/// How the size of r = A x^(m-1) - λ B x^(m'-1) is measured.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Residual {
    /// ‖r‖ / max(|λ| ‖B x^(m'-1)‖, a), where a is the typical ‖A u^(m-1)‖ at a random u as long as
    /// x. Scaling A or B does not change it.
    ///
    /// Where a is the larger of the two, a start that has reached the tolerance takes further Newton
    /// steps, until ‖r‖ is at most the tolerance times |λ| ‖B x^(m'-1)‖, or is all rounding error.
    /// These count as iterations.
    ///
    /// The norm is Euclidean for Z and H, and √(rᵀD⁻¹r) for D. For a general B whose surface is far
    /// from a sphere, a matrix that approximates the surface's shape takes the place of D.
    #[default]
    Relative,
    /// The paper's Res, equation (4.1): ‖r‖₂ / max(|λ|, 1). It is meaningful only for entries of size
    /// about 1.
    #[doc(alias = "Res")]
    Paper,
}

names!(Residual, "residual", { Relative => "relative", Paper => "paper" });

/// The arithmetic in which a run contracts A. Every result is evaluated in `f64` either way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// The cheapest that serves each step: a copy of the tensor in `f32` far from a solution, and a
    /// quadratic model near one. An observer then sees values that are right to four digits or more,
    /// and gradients and residuals that are right to about a tenth.
    ///
    /// It applies from 16 starts on, to a tensor that offers such a copy, as a large packed one does.
    /// A stretched B and the exact curve search get `f64` throughout.
    #[default]
    Mixed,
    /// `f64` throughout, for those who study the iterates.
    Double,
}

names!(Precision, "precision", { Mixed => "mixed", Double => "double" });

#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum Starts {
    #[default]
    Default,
    Random(usize),
    Given(Vec<Vec<f64>>),
}

/// What to look for, and how. Values are checked when a solve begins.
///
/// ```
/// use beig_core::{Method, Options, Which};
///
/// let options = Options::new().which(Which::Smallest).method(Method::Fcg).starts(1000);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[must_use]
pub struct Options {
    pub(crate) which: Which,
    pub(crate) method: Method,
    pub(crate) starts: Starts,
    pub(crate) seed: u64,
    pub(crate) tolerance: f64,
    pub(crate) residual: Residual,
    pub(crate) max_iterations: usize,
    pub(crate) threads: Option<usize>,
    pub(crate) fcg: FcgOptions,
    pub(crate) shift: Option<f64>,
    pub(crate) precision: Precision,
    pub(crate) classify: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            which: Which::default(),
            method: Method::default(),
            starts: Starts::default(),
            seed: Self::DEFAULT_SEED,
            tolerance: Self::DEFAULT_TOLERANCE,
            residual: Residual::default(),
            max_iterations: Self::DEFAULT_MAX_ITERATIONS,
            threads: None,
            fcg: FcgOptions::default(),
            shift: None,
            precision: Precision::default(),
            classify: true,
        }
    }
}

impl Options {
    /// The default number of starts.
    pub const DEFAULT_STARTS: usize = 100;
    /// The default seed.
    pub const DEFAULT_SEED: u64 = 0;
    /// The default tolerance. The error in λ is about its square, which is rounding error.
    pub const DEFAULT_TOLERANCE: f64 = 1e-8;
    /// The default limit on the iterations of a start.
    pub const DEFAULT_MAX_ITERATIONS: usize = 5000;

    /// The defaults: the largest eigenvalue, from 100 seeded starts, on all cores.
    pub fn new() -> Self {
        Self::default()
    }

    /// The end of the spectrum.
    pub fn which(self, which: Which) -> Self {
        Self { which, ..self }
    }

    /// The method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The number of random starts, from 1 to 10⁸.
    ///
    /// A start's components are uniform on [-1, 1] in the variables that make B isotropic, and depend
    /// only on the seed and its number.
    pub fn starts(self, count: usize) -> Self {
        Self { starts: Starts::Random(count), ..self }
    }

    /// Your own starts, in place of random ones. They need not be normalised.
    pub fn start_vectors<V: Into<Vec<f64>>>(self, vectors: impl IntoIterator<Item = V>) -> Self {
        Self { starts: Starts::Given(vectors.into_iter().map(Into::into).collect()), ..self }
    }

    /// The seed of the random starts. Default: 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// A start has converged when its residual is at most this. Default: 1e-8.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// How the residual is measured.
    pub fn residual(self, residual: Residual) -> Self {
        Self { residual, ..self }
    }

    /// The most iterations for each start. Default: 5000.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// The most threads to use. Default: the current rayon pool. The result does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The settings of [`Method::Fcg`].
    pub fn fcg(self, fcg: FcgOptions) -> Self {
        Self { fcg, ..self }
    }

    /// The size |α| of the shift of [`Method::Sshopm`], in the units of A; its sign follows
    /// [`which`](Self::which). Default: (m-1) max |λ|, which ensures convergence, with max |λ|
    /// estimated by a short solve.
    pub fn shift(self, shift: f64) -> Self {
        Self { shift: Some(shift), ..self }
    }

    /// The arithmetic of the contractions. Default: mixed.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    /// Whether to find the type of each eigenpair. Default: yes.
    ///
    /// On a matrix-free tensor that can take as long as the run itself. Without it, every type is
    /// [`Unknown`](crate::PairType::Unknown), pairs with one eigenvalue are listed once, and no method
    /// moves off a saddle that it has converged to. A stack's list of maxima is always classified.
    pub fn classify(self, classify: bool) -> Self {
        Self { classify, ..self }
    }

    pub(crate) fn start_count(&self) -> usize {
        match &self.starts {
            Starts::Default => Self::DEFAULT_STARTS,
            Starts::Random(count) => *count,
            Starts::Given(vectors) => vectors.len(),
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let starts = self.start_count();
        require((1..=100_000_000).contains(&starts), "the number of starts", "from 1 to 10^8")?;
        require(self.tolerance > 0.0 && self.tolerance < 1.0, "the tolerance", "between 0 and 1")?;
        let shift = self.shift.unwrap_or(0.0);
        require((0.0..f64::INFINITY).contains(&shift), "the shift", "finite and not negative")?;
        self.fcg.validate()
    }

    pub(crate) fn validate_starts(&self, dim: usize) -> Result<(), Error> {
        let Starts::Given(vectors) = &self.starts else { return Ok(()) };
        vectors.iter().enumerate().try_for_each(|(index, x)| check_direction(index, dim, x))
    }
}
