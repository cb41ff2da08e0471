//! Conversions from and to the arrays of ndarray, nalgebra and faer.

use crate::error::check_len;
use crate::{CpTensor, Error, PackedTensor, Symmetry, TuckerTensor};

/// A matrix of another library, in any layout. The features `ndarray`, `nalgebra` and `faer` implement
/// it for those crates' matrices and views.
pub trait AsMatrix {
    /// The numbers of rows and columns.
    fn rows_and_columns(&self) -> (usize, usize);

    /// The entry at a place within the matrix.
    fn entry(&self, row: usize, column: usize) -> f64;

    /// The entries, one row after another: the layout of D, and of a table of samples.
    fn row_by_row(&self) -> Vec<f64> {
        let (rows, columns) = self.rows_and_columns();
        (0..rows * columns).map(|at| self.entry(at / columns, at % columns)).collect()
    }

    /// The entries, one column after another: the layout of factors.
    fn column_by_column(&self) -> Vec<f64> {
        let (rows, columns) = self.rows_and_columns();
        (0..rows * columns).map(|at| self.entry(at % rows, at / rows)).collect()
    }
}

impl PackedTensor {
    /// The tensor of order 2 that a symmetric matrix is.
    ///
    /// # Errors
    /// If the matrix is not square, and as [`from_dense`](Self::from_dense).
    pub fn from_matrix(matrix: &impl AsMatrix, symmetry: Symmetry) -> Result<Self, Error> {
        let (rows, columns) = matrix.rows_and_columns();
        check_len("columns of a square matrix", rows, columns)?;
        Self::from_dense(2, rows, &matrix.row_by_row(), symmetry)
    }
}

impl CpTensor {
    /// The tensor whose factors are the columns of a matrix.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn from_columns(
        order: usize,
        weights: Vec<f64>,
        factors: &impl AsMatrix,
    ) -> Result<Self, Error> {
        Self::new(order, factors.rows_and_columns().0, weights, factors.column_by_column())
    }
}

impl TuckerTensor {
    /// The tensor with this core, and the n × k matrix U.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn from_columns(core: PackedTensor, factors: &impl AsMatrix) -> Result<Self, Error> {
        Self::new(core, factors.rows_and_columns().0, factors.column_by_column())
    }
}

/// Converts a library's matrices to tensors, and tensors of order 2 to its owned matrix.
#[cfg(any(feature = "nalgebra", feature = "faer"))]
macro_rules! convert_matrices {
    ($owned:ty; $([$($generics:tt)*] $matrix:ty),+) => {
        $(impl<$($generics)*> AsMatrix for $matrix {
            fn rows_and_columns(&self) -> (usize, usize) {
                (self.nrows(), self.ncols())
            }

            fn entry(&self, row: usize, column: usize) -> f64 {
                self[(row, column)]
            }
        }

        impl<$($generics)*> TryFrom<&$matrix> for PackedTensor {
            type Error = Error;

            fn try_from(matrix: &$matrix) -> Result<Self, Error> {
                Self::from_matrix(matrix, Symmetry::Check)
            }
        })+

        impl TryFrom<&PackedTensor> for $owned {
            type Error = Error;

            fn try_from(tensor: &PackedTensor) -> Result<Self, Error> {
                use crate::SymmetricTensor;
                check_len("order of a matrix", 2, tensor.order())?;
                let (dim, entries) = (tensor.dim(), tensor.to_dense()?);
                Ok(Self::from_fn(dim, dim, |row, column| entries[row * dim + column]))
            }
        }
    };
}

#[cfg(feature = "nalgebra")]
convert_matrices!(
    nalgebra::DMatrix<f64>;
    [R: nalgebra::Dim, C: nalgebra::Dim, S: nalgebra::RawStorage<f64, R, C>] nalgebra::Matrix<f64, R, C, S>
);

#[cfg(feature = "faer")]
convert_matrices!(faer::Mat<f64>; [] faer::Mat<f64>, [] faer::MatRef<'_, f64>);

#[cfg(feature = "ndarray")]
mod arrays {
    use ndarray::{ArrayBase, ArrayD, Data, Dimension, Ix2};

    use super::{AsMatrix, Error, PackedTensor, Symmetry, check_len};
    use crate::SymmetricTensor;

    impl<S: Data<Elem = f64>> AsMatrix for ArrayBase<S, Ix2> {
        fn rows_and_columns(&self) -> (usize, usize) {
            self.dim()
        }

        fn entry(&self, row: usize, column: usize) -> f64 {
            self[[row, column]]
        }
    }

    impl PackedTensor {
        /// The tensor that an array with equal sides holds. This needs the feature `ndarray`.
        ///
        /// # Errors
        /// If the sides differ, and as [`from_dense`](Self::from_dense).
        pub fn from_ndarray<S: Data<Elem = f64>, D: Dimension>(
            array: &ArrayBase<S, D>,
            symmetry: Symmetry,
        ) -> Result<Self, Error> {
            let dim = array.shape().first().copied().unwrap_or(0);
            array.shape().iter().try_for_each(|&side| check_len("side of the array", dim, side))?;
            let standard = array.as_standard_layout();
            Self::from_dense(array.ndim(), dim, standard.as_slice().unwrap_or_default(), symmetry)
        }
    }

    impl<S: Data<Elem = f64>, D: Dimension> TryFrom<&ArrayBase<S, D>> for PackedTensor {
        type Error = Error;

        fn try_from(array: &ArrayBase<S, D>) -> Result<Self, Error> {
            Self::from_ndarray(array, Symmetry::Check)
        }
    }

    impl TryFrom<&PackedTensor> for ArrayD<f64> {
        type Error = Error;

        fn try_from(tensor: &PackedTensor) -> Result<Self, Error> {
            let array =
                Self::from_shape_vec(vec![tensor.dim(); tensor.order()], tensor.to_dense()?);
            Ok(array.expect("a dense tensor has nᵐ entries"))
        }
    }
}
