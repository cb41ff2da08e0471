//! Tucker storage: a small core tensor, and the directions that it acts on.

use beig_linalg::{assign, axpy, dot, matvec, zeros};

use crate::error::check_len;
use crate::index::check_shape;
use crate::{Error, PackedTensor, Scratch, SymmetricTensor};

/// The tensor whose form is C (Uᵀx)ᵐ, for a *core* C of dimension k and n × k *factors* U.
///
/// A contraction costs O(k n), and one of the core. The columns of U need not be orthogonal.
///
/// ```
/// use symtensor::{PackedTensor, SymmetricTensor, TuckerTensor};
///
/// // The form 2 (x + y + z)(x - z).
/// let core = PackedTensor::from_unique(2, 2, [0.0, 1.0, 0.0])?;
/// let a = TuckerTensor::new(core, 3, vec![1.0, 1.0, 1.0, 1.0, 0.0, -1.0])?;
/// assert_eq!(a.scalar_at(&[3.0, 2.0, 1.0])?, 24.0);
/// # Ok::<(), symtensor::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct TuckerTensor {
    core: PackedTensor,
    dim: usize,
    factors: Vec<f64>,
}

impl TuckerTensor {
    /// The tensor with this core, and one column of U, of `dim` numbers, after another.
    ///
    /// # Errors
    /// If the shape is past a limit, the lengths disagree or a number is not finite.
    pub fn new(core: PackedTensor, dim: usize, factors: Vec<f64>) -> Result<Self, Error> {
        check_shape(core.order(), dim)?;
        check_len("length of the factors", core.dim().saturating_mul(dim), factors.len())?;
        if let Some(at) = factors.iter().position(|value| !value.is_finite()) {
            let (index, value) = (vec![at % dim, at / dim], factors[at]);
            return Err(Error::NotFinite { what: "factor component", index, value });
        }
        Ok(Self { core, dim, factors })
    }

    /// The core C.
    pub fn core(&self) -> &PackedTensor {
        &self.core
    }

    /// The columns of U, one after another.
    pub fn factors(&self) -> &[f64] {
        &self.factors
    }

    /// The core and the factors.
    pub fn into_parts(self) -> (PackedTensor, Vec<f64>) {
        (self.core, self.factors)
    }

    /// U z.
    ///
    /// # Errors
    /// If `z` has not the core's dimension, or the result does not fit in memory.
    pub fn combination(&self, z: &[f64]) -> Result<Vec<f64>, Error> {
        check_len("length of the vector", self.core.dim(), z.len())?;
        let too_large = |_| Error::TooLarge { order: 1, dim: self.dim, entries: self.dim as f64 };
        let mut x = zeros(self.dim).map_err(too_large)?;
        self.combine(z, &mut x);
        Ok(x)
    }

    fn combine(&self, z: &[f64], out: &mut [f64]) {
        let mut columns = z.iter().zip(self.factors.chunks_exact(self.dim));
        columns.next().into_iter().for_each(|(&weight, first)| assign(weight, first, out));
        columns.for_each(|(&weight, column)| axpy(weight, column, out));
    }

    /// Calls `work` with Uᵀx, Uᵀv and room for a third vector of the core.
    fn in_core(
        &self,
        x: &[f64],
        v: Option<&[f64]>,
        scratch: &mut Scratch,
        work: impl FnOnce(&[f64], &[f64], &mut [f64], &mut Scratch),
    ) {
        let rank = self.core.dim();
        scratch.with(3 * rank, |memory, scratch| {
            let (y, rest) = memory.split_at_mut(rank);
            let (w, out) = rest.split_at_mut(rank);
            matvec(&self.factors, x, y);
            v.into_iter().for_each(|v| matvec(&self.factors, v, w));
            work(y, w, out, scratch);
        });
    }

    /// The same tensor in packed form.
    ///
    /// # Errors
    /// If that does not fit in memory, or an entry overflows.
    pub fn to_packed(&self) -> Result<PackedTensor, Error> {
        let (order, rank) = (self.order(), self.core.dim());
        crate::unique_len(order, self.dim)?;
        let row = |i: usize| self.factors[i..].iter().step_by(self.dim).copied().collect();
        let rows: Vec<Vec<f64>> = (0..self.dim).map(row).collect();
        // `stages[j]` is the core, contracted with the rows that the first j places of `last` name.
        // `linear` is what all but the last place leave.
        let (mut stages, mut linear) = (vec![self.core.clone()], Vec::new());
        let mut last = vec![usize::MAX; order];
        let mut entry = |index: &[usize]| -> Result<f64, Error> {
            let same = index.iter().zip(&last).take_while(|(new, old)| new == old).count();
            if same < order - 1 {
                stages.truncate(same + 1);
                for place in same..order - 2 {
                    let lower = stages[place].contract(&rows[index[place]], 1)?;
                    stages.push(PackedTensor::from_unique(order - place - 1, rank, lower)?);
                }
                linear = stages[order - 2].vector_at(&rows[index[order - 2]])?;
                last.copy_from_slice(index);
            }
            Ok(dot(&linear, &rows[index[order - 1]]))
        };
        // Only an overflow can fail on the way, and it is reported as an entry that is not finite.
        let mut has_failed = false;
        PackedTensor::from_fn(order, self.dim, |index| {
            let value = if has_failed { None } else { entry(index).ok() };
            has_failed = value.is_none();
            value.unwrap_or(f64::INFINITY)
        })
    }
}

impl SymmetricTensor for TuckerTensor {
    fn order(&self) -> usize {
        self.core.order()
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.in_core(x, None, scratch, |y, _, image, scratch| {
            self.core.contract_vector(y, image, scratch);
            self.combine(image, out);
        });
    }

    fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.in_core(x, Some(v), scratch, |y, w, image, scratch| {
            scratch.with(y.len() * y.len(), |matrix, scratch| {
                self.core.contract_matrix(y, matrix, scratch);
                matvec(matrix, w, image);
            });
            self.combine(image, out);
        });
    }

    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.in_core(x, Some(d), scratch, |y, w, _, scratch| {
            self.core.contract_line(y, w, out, scratch)
        });
    }

    fn tucker(&self) -> Option<&TuckerTensor> {
        Some(self)
    }
}
