//! Arrays that are in memory already, taken by the same rules as those in files.

use symtensor::PackedTensor;

use crate::binary::{cube, describe};
use crate::error::{Error, ErrorKind, Notation};
use crate::kruskal::Kruskal;
use crate::loaded::{Loaded, Note, Tensor};
use crate::options::ReadOptions;
use crate::precision::Precision;
use crate::stack::Stack;

impl Tensor {
    /// Packs a row-major array, without copying it first.
    ///
    /// # Errors
    /// If its sides differ, or it is not finite and symmetric.
    pub fn from_array(
        shape: &[usize],
        values: &[f64],
        precision: Precision,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (order, dim) = cube(shape)?;
        let (symmetry, stop) = (precision.symmetry(options), options.interrupt.flag());
        let packed = PackedTensor::from_dense_unless(order, dim, values, symmetry, stop);
        packed.map(Self::Packed).map_err(|error| Notation::NumPy.explain(error))
    }

    /// The tensor in a sparse array, which lists every permutation that is not zero, as SciPy's do.
    /// `indices` holds one index after another, counted from 0.
    ///
    /// # Errors
    /// If its sides differ, an index is out of range or repeated, or it is not finite and symmetric.
    pub fn from_sparse_array(
        shape: &[usize],
        indices: &[usize],
        values: &[f64],
        options: &ReadOptions,
    ) -> Result<Loaded<Self>, Error> {
        let (order, dim) = cube(shape)?;
        if indices.len() != order * values.len() {
            let message = format!("{} indices do not fit {} values", indices.len(), values.len());
            return Err(Error::new(ErrorKind::Shape, message));
        }
        let mut notes = Vec::from_iter(options.symmetrize.then_some(Note::Symmetrized));
        let tensor = crate::text::from_listed((order, dim), indices, values, options, &mut notes)?;
        Ok(Loaded::new(tensor, notes))
    }

    /// The tensor in a `ktensor`. Each of `modes` holds that mode's factors, one after another.
    ///
    /// # Errors
    /// If the lengths disagree, or the terms do not add up to a finite symmetric tensor.
    pub fn from_kruskal(
        shape: &[usize],
        weights: Vec<f64>,
        modes: Vec<Vec<f64>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (order, dim) = cube(shape)?;
        if modes.len() != order || modes.iter().any(|mode| mode.len() != dim * weights.len()) {
            let message = format!("{order} factor matrices of {dim}×{} are needed", weights.len());
            return Err(Error::new(ErrorKind::Shape, message));
        }
        Kruskal { sides: shape.to_vec(), weights, modes }
            .into_tensor(options, Notation::NumPyReversed)
    }
}

impl Stack {
    /// Copies a row-major array of shape count×n×…×n.
    ///
    /// # Errors
    /// If it has another shape, or the copy does not fit in memory.
    pub fn from_array(
        shape: &[usize],
        values: &[f64],
        precision: Precision,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Self::with_values(shape, Notation::NumPy, precision.symmetry(options), || {
            if shape.iter().try_fold(1, |len: usize, &side| len.checked_mul(side))
                != Some(values.len())
            {
                let message =
                    format!("{} values do not fill the shape {}", values.len(), describe(shape));
                return Err(Error::new(ErrorKind::Shape, message));
            }
            let (mut copy, message) = (Vec::new(), "a copy of the stack does not fit in memory");
            copy.try_reserve_exact(values.len())
                .map_err(|_| Error::new(ErrorKind::TooLarge, message))?;
            copy.extend_from_slice(values);
            Ok(copy)
        })
    }
}
