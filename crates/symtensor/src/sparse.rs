//! Sparse storage: the nonzero unique entries.

use std::sync::Arc;

use beig_linalg::scale;

use crate::index::{check_shape, sorted, sorted_multiplicity};
use crate::tensor::EntryVisitor;
use crate::terms::{
    Terms, add_gradient, add_half_hessian, add_hessian_product, add_line, add_transposed,
    with_order,
};
use crate::{Entry, Error, ExactForm, Hints, PackedTensor, Scratch, SymmetricTensor};

/// A symmetric tensor that stores only its nonzero unique entries.
///
/// Memory and the time of a contraction are in proportion to their number.
#[derive(Debug, Clone)]
pub struct SparseTensor {
    order: usize,
    dim: usize,
    /// The sorted indices, one after another, in lexicographic order.
    indices: Vec<u32>,
    values: Vec<f64>,
    /// Each value times its multiplicity: the coefficient of its monomial.
    coefficients: Vec<f64>,
    exact_form: Option<Arc<dyn ExactForm>>,
}

impl PartialEq for SparseTensor {
    fn eq(&self, other: &Self) -> bool {
        (self.order, self.dim, &self.indices, &self.values)
            == (other.order, other.dim, &other.indices, &other.values)
    }
}

impl SparseTensor {
    /// The tensor with these `(index, value)` entries, and zeros elsewhere.
    ///
    /// Any one permutation of an index stands for all. An entry may be repeated with the same value.
    ///
    /// # Errors
    /// If the shape is past a limit, an index is invalid, a value is not finite, or repeats differ.
    pub fn from_entries<I: AsRef<[usize]>>(
        order: usize,
        dim: usize,
        entries: impl IntoIterator<Item = (I, f64)>,
    ) -> Result<Self, Error> {
        check_shape(order, dim)?;
        let (mut given, mut indices, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (index, value) in entries {
            let index = index.as_ref();
            indices.extend(sorted(order, dim, index)?.iter().map(|&i| i as u32));
            if !value.is_finite() {
                return Err(Error::NotFinite { what: "entry", index: index.to_vec(), value });
            }
            given.extend(index.iter().map(|&i| i as u32));
            values.push(value);
        }
        let given = |entry: usize| widen(&given[entry * order..][..order]);
        Self::merge(order, dim, &indices, |repeats| {
            let first_value = values[repeats[0]];
            match repeats.iter().find(|&&entry| values[entry] != first_value) {
                None => Ok(first_value),
                Some(&other) => Err(Error::NotSymmetric {
                    first: given(repeats[0]),
                    first_value,
                    second: given(other),
                    second_value: values[other],
                    is_triangle: false,
                }),
            }
        })
    }

    /// Builds the tensor from a list of sorted indices that may repeat. For each distinct index,
    /// `value_of` gets its positions in the list and returns the entry.
    pub(crate) fn merge(
        order: usize,
        dim: usize,
        indices: &[u32],
        value_of: impl Fn(&[usize]) -> Result<f64, Error>,
    ) -> Result<Self, Error> {
        let index = |entry: usize| &indices[entry * order..][..order];
        let mut ranked: Vec<usize> = (0..indices.len() / order).collect();
        ranked.sort_by_key(|&entry| index(entry));
        let mut tensor = Self {
            order,
            dim,
            indices: vec![],
            values: vec![],
            coefficients: vec![],
            exact_form: None,
        };
        for repeats in ranked.chunk_by(|&a, &b| index(a) == index(b)) {
            let (index, value) = (index(repeats[0]), value_of(repeats)?);
            let coefficient = value * sorted_multiplicity(index);
            if !coefficient.is_finite() {
                return Err(Error::Overflow { index: widen(index), value });
            }
            if value != 0.0 {
                tensor.indices.extend_from_slice(index);
                tensor.values.push(value);
                tensor.coefficients.push(coefficient);
            }
        }
        Ok(tensor)
    }

    /// Records the form that the entries were rounded from. Copies and the packed form keep it,
    /// a change to an entry drops it, and equality ignores it.
    #[must_use]
    pub fn with_exact_form(self, form: Arc<dyn ExactForm>) -> Self {
        Self { exact_form: Some(form), ..self }
    }

    /// The stored entries, in lexicographic order.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry> + '_ {
        self.indices.chunks_exact(self.order).zip(&self.values).map(|(index, &value)| Entry {
            index: widen(index),
            value,
            multiplicity: sorted_multiplicity(index),
        })
    }

    /// The same tensor in packed form.
    ///
    /// # Errors
    /// If that does not fit in memory.
    pub fn to_packed(&self) -> Result<PackedTensor, Error> {
        let mut packed = PackedTensor::zeros(self.order, self.dim)?;
        self.entries().try_for_each(|entry| packed.set(&entry.index, entry.value))?;
        packed.exact_form.clone_from(&self.exact_form);
        Ok(packed)
    }

    /// Zeroes `out`, calls `add(terms, out)` to add all the terms to it, and divides it by
    /// `divisor`.
    fn sum_terms(
        &self,
        divisor: usize,
        out: &mut [f64],
        scratch: &mut Scratch,
        add: impl Fn(Terms<'_>, &mut [f64]) + Sync,
    ) {
        let (count, order) = (self.values.len(), self.order);
        let parts = scratch.part_count(self.indices.len(), out.len());
        scratch.sum_parts(parts, 0, out, |part, out, _| {
            let (start, end) = (count * part / parts, count * (part + 1) / parts);
            let indices = &self.indices[start * order..end * order];
            out.fill(0.0);
            add(Terms { order, indices, coefficients: &self.coefficients[start..end] }, out);
        });
        scale((divisor as f64).recip(), out);
    }
}

fn widen(index: &[u32]) -> Vec<usize> {
    index.iter().map(|&i| i as usize).collect()
}

impl SymmetricTensor for SparseTensor {
    fn order(&self) -> usize {
        self.order
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.sum_terms(self.order, out, scratch, |terms, out| {
            with_order!(self.order, add_gradient(terms, x, out));
        });
    }

    fn contract_product(&self, x: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.sum_terms(self.order * (self.order - 1), out, scratch, |terms, out| {
            with_order!(self.order, add_hessian_product(terms, x, v, out));
        });
    }

    fn contract_matrix(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.sum_terms(self.order * (self.order - 1), out, scratch, |terms, out| {
            with_order!(self.order, add_half_hessian(terms, x, out));
        });
        add_transposed(self.dim, out);
    }

    fn contract_line(&self, x: &[f64], d: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.sum_terms(1, out, scratch, |terms, out| {
            with_order!(self.order, add_line(terms, x, d, out));
        });
    }

    fn hints(&self) -> Hints {
        let matrix_len = self.dim.saturating_mul(self.dim);
        Hints::default().forms_matrix(matrix_len <= 4 * self.indices.len())
    }

    fn diagonal_entries(&self) -> Option<Vec<f64>> {
        let mut diagonal = vec![0.0; self.dim];
        for (index, &value) in self.indices.chunks_exact(self.order).zip(&self.values) {
            if index[0] == index[self.order - 1] {
                diagonal[index[0] as usize] = value;
            }
        }
        Some(diagonal)
    }

    fn exact_form(&self) -> Option<&dyn ExactForm> {
        self.exact_form.as_deref()
    }

    fn visit_entries(&self, visit: &mut EntryVisitor<'_>) -> bool {
        let mut wide = vec![0; self.order];
        let _ = self.indices.chunks_exact(self.order).zip(&self.values).try_for_each(
            |(index, &value)| {
                wide.iter_mut().zip(index).for_each(|(wide, &i)| *wide = i as usize);
                visit(&wide, value)
            },
        );
        true
    }
}
