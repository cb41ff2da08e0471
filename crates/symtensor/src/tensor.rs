//! The trait through which solvers see a tensor.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};

use beig_linalg::dot;

use crate::error::check_vector;
use crate::index::dense_zeros;
use crate::single_matrix::SingleMatrix;
use crate::{Error, Scratch, TuckerTensor, interpolate};

/// Receives a sorted index and its entry, and says whether to go on.
pub type EntryVisitor<'a> = dyn FnMut(&[usize], f64) -> ControlFlow<()> + 'a;

/// The form whose entries were rounded to make a tensor, such as a formula as it was written.
///
/// Each true entry lies strictly between the two neighbours of the stored float, and is zero where
/// the stored one is.
pub trait ExactForm: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The sign of the unrounded form at an integer vector, or `None` if it is undecided.
    fn sign_at(&self, x: &[i64]) -> Option<Ordering>;
}

/// A real symmetric tensor A of order m and dimension n, seen through its contractions.
///
/// Three methods are required: the order, the dimension and A x^(m-1). Everything else has a
/// default that is exact up to rounding, at the price of a few calls to A x^(m-1); a fast type
/// overrides them. [`check_derivatives`](crate::check_derivatives) tests an implementation.
///
/// ```
/// use symtensor::{Scratch, SymmetricTensor, check_derivatives};
///
/// /// The form (x₀ + … + xₙ₋₁)³.
/// struct Ones(usize);
///
/// impl SymmetricTensor for Ones {
///     fn order(&self) -> usize { 3 }
///     fn dim(&self) -> usize { self.0 }
///     fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
///         out.fill(x.iter().sum::<f64>().powi(2));
///     }
/// }
///
/// check_derivatives(&Ones(5))?;
/// assert_eq!(Ones(2).scalar_at(&[1.0, 2.0])?, 27.0);
/// # Ok::<(), symtensor::Error>(())
/// ```
///
/// # Panics
/// The `contract_*` methods overwrite the caller's buffers, and may panic if a slice does not have
/// the documented length. The `*_at` methods check their input and allocate the result.
pub trait SymmetricTensor: Sync {
    /// The order m, at least 2.
    fn order(&self) -> usize;

    /// The dimension n, at least 1.
    fn dim(&self) -> usize;

    /// Writes the n components of A x^(m-1), the gradient of A xᵐ / m.
    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch);

    /// Returns A xᵐ.
    fn contract_scalar(&self, x: &[f64], scratch: &mut Scratch) -> f64 {
        scratch.with(self.dim(), |vector, scratch| {
            self.contract_vector(x, vector, scratch);
            dot(vector, x)
        })
    }

    /// Writes the n components of (A x^(m-2)) v, without forming the matrix.
    ///
    /// The default takes about m samples of A x^(m-1) near x.
    fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        let vector = |x: &[f64], out: &mut [f64], s: &mut Scratch| self.contract_vector(x, out, s);
        interpolate::product(self.order(), vector, x, v, out, scratch);
    }

    /// Writes the n² entries of the symmetric matrix A x^(m-2).
    fn contract_matrix(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        scratch.with(self.dim(), |unit, scratch| {
            unit.fill(0.0);
            for (i, row) in out.chunks_exact_mut(self.dim()).enumerate() {
                unit[i] = 1.0;
                self.contract_product(x, unit, row, scratch);
                unit[i] = 0.0;
            }
        });
    }

    /// Writes the m + 1 coefficients of the polynomial α ↦ A (x + αd)ᵐ, the constant one first.
    ///
    /// The default takes m + 1 samples of A xᵐ, on the circle through x in the plane of x and d. Its
    /// error is relative to the largest of them: for orthogonal x and d of equal length, coefficient
    /// k is off by rounding error in C(m, k) times that sample. So at high order, a coefficient far
    /// smaller than that has few correct digits; override this method if you need them.
    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        interpolate::line(|x, s| self.contract_scalar(x, s), x, d, out, scratch);
    }

    /// [`contract_vector`](Self::contract_vector) for many vectors, in one pass where that helps.
    ///
    /// In all three batch methods, a vector's result must not depend on which others are in the
    /// batch, or how many. That keeps a solver's answer the same for any number of threads.
    fn contract_vector_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        for (x, out) in xs.iter().zip(outs) {
            self.contract_vector(x, out, scratch);
        }
    }

    /// [`contract_matrix`](Self::contract_matrix) for many vectors.
    fn contract_matrix_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], scratch: &mut Scratch) {
        for (x, out) in xs.iter().zip(outs) {
            self.contract_matrix(x, out, scratch);
        }
    }

    /// [`contract_line`](Self::contract_line) for many lines.
    fn contract_line_batch(
        &self,
        xs: &[&[f64]],
        ds: &[&[f64]],
        outs: &mut [&mut [f64]],
        scratch: &mut Scratch,
    ) {
        for ((x, d), out) in xs.iter().zip(ds).zip(outs) {
            self.contract_line(x, d, out, scratch);
        }
    }

    /// How a solver should best call this tensor. It affects speed only.
    fn hints(&self) -> Hints {
        Hints::default()
    }

    /// A copy in single precision, if its batch methods would be much faster. A large
    /// [`PackedTensor`](crate::PackedTensor) of low order has one, and a wrapper may forward it.
    ///
    /// Each call makes a new copy, of 4 bytes an entry. For vectors of length near 1, its
    /// contractions are accurate to about 1e-6 of the tensor's size.
    fn single_precision(&self) -> Option<Box<dyn SinglePrecision>> {
        None
    }

    /// The n entries whose indices are all equal, if they can be had without n contractions.
    fn diagonal_entries(&self) -> Option<Vec<f64>> {
        None
    }

    /// Shows `visit` each nonzero unique entry once, exactly, and returns true; or returns false
    /// if the entries are not stored. A bound on the eigenvalues needs this, or
    /// [`rank_one_terms`](Self::rank_one_terms).
    fn visit_entries(&self, visit: &mut EntryVisitor<'_>) -> bool {
        let _ = visit;
        false
    }

    /// The weights wᵣ and the factors uᵣ, one after another, if the form is stored as Σ wᵣ (uᵣᵀx)ᵐ.
    fn rank_one_terms(&self) -> Option<(&[f64], &[f64])> {
        None
    }

    /// The core and the factors, if the form is stored as C (Uᵀx)ᵐ. A bound can use these too.
    fn tucker(&self) -> Option<&TuckerTensor> {
        None
    }

    /// The form that the entries were rounded from. `None` means that they are themselves exact.
    fn exact_form(&self) -> Option<&dyn ExactForm> {
        None
    }

    /// A xᵐ.
    ///
    /// # Errors
    /// If `x` has the wrong length or is not finite.
    fn scalar_at(&self, x: &[f64]) -> Result<f64, Error> {
        check_vector(self.dim(), x)?;
        Ok(self.contract_scalar(x, &mut Scratch::new()))
    }

    /// A x^(m-1).
    ///
    /// # Errors
    /// If `x` has the wrong length or is not finite.
    fn vector_at(&self, x: &[f64]) -> Result<Vec<f64>, Error> {
        check_vector(self.dim(), x)?;
        let mut out = vec![0.0; x.len()];
        self.contract_vector(x, &mut out, &mut Scratch::new());
        Ok(out)
    }

    /// A x^(m-2), row by row.
    ///
    /// # Errors
    /// If `x` has the wrong length or is not finite, or the matrix does not fit in memory.
    fn matrix_at(&self, x: &[f64]) -> Result<Vec<f64>, Error> {
        check_vector(self.dim(), x)?;
        let mut out = dense_zeros(2, x.len())?;
        self.contract_matrix(x, &mut out, &mut Scratch::new());
        Ok(out)
    }
}

/// Other crates cannot name this trait, so they cannot implement [`SinglePrecision`].
pub trait Sealed {}

/// The copy that [`SymmetricTensor::single_precision`] makes. Its contractions take and return `f64`
/// as usual, but it can also leave A x^(m-2) in single precision, as a [`SingleMatrix`].
///
/// The trait is sealed: only this crate implements it.
///
/// ```
/// use symtensor::{PackedTensor, Scratch, SingleMatrix, SymmetricTensor};
///
/// // The form (x₀ + … + x₁₉)⁴, for which A x² is all ones at this x.
/// let a = PackedTensor::from_fn(4, 20, |_| 1.0)?;
/// let (x, scratch) = ([0.05; 20], &mut Scratch::new());
/// // A processor without SIMD gains nothing, and gets no copy.
/// if let Some(single) = a.single_precision() {
///     let (mut matrix, mut product) = (SingleMatrix::default(), [0.0; 20]);
///     matrix.reserve(20)?;
///     single.contract_single_matrices(&[&x], &mut [&mut matrix], scratch);
///     matrix.multiply(1.0, &[1.0; 20], &mut product, scratch);
///     assert!((product[0] - 20.0).abs() < 1e-3);
/// }
/// # Ok::<(), symtensor::Error>(())
/// ```
pub trait SinglePrecision: SymmetricTensor + Send + Sealed {
    /// Writes A x^(m-2) for each vector of `xs` to the matching matrix of `outs`.
    ///
    /// # Panics
    /// If the two lists differ in length, a vector does not have n components, or a matrix has not
    /// been [reserved](SingleMatrix::reserve) for dimension n.
    fn contract_single_matrices(
        &self,
        xs: &[&[f64]],
        outs: &mut [&mut SingleMatrix],
        scratch: &mut Scratch,
    );
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<T: SymmetricTensor + ?Sized> SymmetricTensor for $pointer where Self: Sync {
            fn order(&self) -> usize {
                T::order(self)
            }
            fn dim(&self) -> usize {
                T::dim(self)
            }
            fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
                T::contract_vector(self, x, out, scratch);
            }
            fn contract_scalar(&self, x: &[f64], scratch: &mut Scratch) -> f64 {
                T::contract_scalar(self, x, scratch)
            }
            fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], s: &mut Scratch) {
                T::contract_product(self, x, v, out, s);
            }
            fn contract_matrix(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
                T::contract_matrix(self, x, out, scratch);
            }
            fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], s: &mut Scratch) {
                T::contract_line(self, x, d, out, s);
            }
            fn contract_vector_batch(&self, xs: &[&[f64]], to: &mut [&mut [f64]], s: &mut Scratch) {
                T::contract_vector_batch(self, xs, to, s);
            }
            fn contract_matrix_batch(&self, xs: &[&[f64]], to: &mut [&mut [f64]], s: &mut Scratch) {
                T::contract_matrix_batch(self, xs, to, s);
            }
            fn contract_line_batch(
                &self,
                xs: &[&[f64]],
                ds: &[&[f64]],
                outs: &mut [&mut [f64]],
                scratch: &mut Scratch,
            ) {
                T::contract_line_batch(self, xs, ds, outs, scratch);
            }
            fn hints(&self) -> Hints {
                T::hints(self)
            }
            fn diagonal_entries(&self) -> Option<Vec<f64>> {
                T::diagonal_entries(self)
            }
            fn single_precision(&self) -> Option<Box<dyn SinglePrecision>> {
                T::single_precision(self)
            }
            fn visit_entries(&self, visit: &mut EntryVisitor<'_>) -> bool {
                T::visit_entries(self, visit)
            }
            fn rank_one_terms(&self) -> Option<(&[f64], &[f64])> {
                T::rank_one_terms(self)
            }
            fn tucker(&self) -> Option<&TuckerTensor> {
                T::tucker(self)
            }
            fn exact_form(&self) -> Option<&dyn ExactForm> {
                T::exact_form(self)
            }
        }
    )*};
}

forward!(&T, Box<T>, std::sync::Arc<T>);

/// A tensor's advice to solvers. The default suits a matrix-free operator.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hints {
    /// The batch methods for vectors and lines are faster than one call for each vector.
    pub batches_vectors: bool,
    /// So is the batch method for matrices.
    pub batches_matrices: bool,
    /// Forming A x^(m-2) costs no more than a few products with it.
    pub forms_matrix: bool,
    /// About the most bytes of [`Scratch`] that one thread's contractions take, beyond a few vectors.
    pub scratch_bytes: usize,
    /// The number of vectors that a batch method contracts for the price of one, or 0 if that is not
    /// known.
    pub batch_width: usize,
    /// About how many multiplications A x^(m-1) takes for one vector, or 0 if that is not known. A
    /// search plans its work by this where the entries are not listed.
    pub multiplications: usize,
}

impl Hints {
    /// Sets [`batches_vectors`](Self#structfield.batches_vectors).
    #[must_use]
    pub fn batches_vectors(self, batches_vectors: bool) -> Self {
        Self { batches_vectors, ..self }
    }

    /// Sets [`batches_matrices`](Self#structfield.batches_matrices).
    #[must_use]
    pub fn batches_matrices(self, batches_matrices: bool) -> Self {
        Self { batches_matrices, ..self }
    }

    /// Sets [`batch_width`](Self#structfield.batch_width).
    #[must_use]
    pub fn batch_width(self, batch_width: usize) -> Self {
        Self { batch_width, ..self }
    }

    /// Sets [`multiplications`](Self#structfield.multiplications).
    #[must_use]
    pub fn multiplications(self, multiplications: usize) -> Self {
        Self { multiplications, ..self }
    }

    /// Sets [`scratch_bytes`](Self#structfield.scratch_bytes).
    #[must_use]
    pub fn scratch_bytes(self, scratch_bytes: usize) -> Self {
        Self { scratch_bytes, ..self }
    }

    /// Sets [`forms_matrix`](Self#structfield.forms_matrix).
    #[must_use]
    pub fn forms_matrix(self, forms_matrix: bool) -> Self {
        Self { forms_matrix, ..self }
    }
}
