//! Sparse storage: the nonzero unique entries.

use crate::index::{check_shape, sorted, sorted_multiplicity};
use crate::support::scale;
use crate::tensor::EntryVisitor;
use crate::{Entry, Error, Hints, MAX_ORDER, PackedTensor, Scratch, SymmetricTensor};

/// A symmetric tensor that stores only its nonzero unique entries.
///
/// Memory and the time of a contraction are in proportion to their number.
#[derive(Debug, Clone, PartialEq)]
pub struct SparseTensor {
    order: usize,
    dim: usize,
    /// The sorted indices, one after another, in lexicographic order.
    indices: Vec<u32>,
    values: Vec<f64>,
    /// Each value times its multiplicity: the coefficient of its monomial.
    coefficients: Vec<f64>,
}

/// Calls a kernel with the order as a constant where it is low, so that its loops unroll.
macro_rules! with_order {
    ($order:expr, $kernel:ident $arguments:tt) => {
        match $order {
            2 => $kernel::<2> $arguments,
            3 => $kernel::<3> $arguments,
            4 => $kernel::<4> $arguments,
            5 => $kernel::<5> $arguments,
            6 => $kernel::<6> $arguments,
            _ => $kernel::<MAX_ORDER> $arguments,
        }
    };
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
                }),
            }
        })
    }

    /// Builds from sorted indices; `value_of` gets the positions of those that are equal.
    pub(crate) fn merge(
        order: usize,
        dim: usize,
        indices: &[u32],
        value_of: impl Fn(&[usize]) -> Result<f64, Error>,
    ) -> Result<Self, Error> {
        let index = |entry: usize| &indices[entry * order..][..order];
        let mut ranked: Vec<usize> = (0..indices.len() / order).collect();
        ranked.sort_by_key(|&entry| index(entry));
        let mut tensor = Self { order, dim, indices: vec![], values: vec![], coefficients: vec![] };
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
        Ok(packed)
    }

    /// Adds `add(terms, out)` over all terms into a zeroed `out`, and divides by `divisor`.
    fn sum_terms(
        &self,
        divisor: usize,
        out: &mut [f64],
        scratch: &mut Scratch,
        add: impl Fn(Terms<'_>, &mut [f64]) + Sync,
    ) {
        let (count, order) = (self.values.len(), self.order);
        let parts = scratch.parts(self.indices.len(), out.len());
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

struct Terms<'a> {
    order: usize,
    indices: &'a [u32],
    coefficients: &'a [f64],
}

impl<'a> Terms<'a> {
    #[inline(always)]
    fn iter<const M: usize>(self) -> impl Iterator<Item = (&'a [u32], &'a f64)> {
        let order = if M == MAX_ORDER { self.order } else { M };
        self.indices.chunks_exact(order).zip(self.coefficients)
    }
}

/// Each partial derivative of a monomial is the product of the factors before and after it.
fn add_gradient<const M: usize>(terms: Terms<'_>, x: &[f64], out: &mut [f64]) {
    let mut before = [0.0; M];
    for (index, &coefficient) in terms.iter::<M>() {
        let mut product = coefficient;
        for (before, &i) in before.iter_mut().zip(index) {
            *before = product;
            product *= x[i as usize];
        }
        let mut after = 1.0;
        for (before, &i) in before.iter().zip(index).rev() {
            out[i as usize] += before * after;
            after *= x[i as usize];
        }
    }
}

/// [`add_gradient`], with every product carrying its derivative along v.
fn add_hessian_product<const M: usize>(terms: Terms<'_>, x: &[f64], v: &[f64], out: &mut [f64]) {
    let times = |[value, slope]: [f64; 2], i: usize| [value * x[i], slope * x[i] + value * v[i]];
    let mut before = [[0.0; 2]; M];
    for (index, &coefficient) in terms.iter::<M>() {
        let mut product = [coefficient, 0.0];
        for (before, &i) in before.iter_mut().zip(index) {
            *before = product;
            product = times(product, i as usize);
        }
        let mut after = [1.0, 0.0];
        for (before, &i) in before.iter().zip(index).rev() {
            out[i as usize] += before[0] * after[1] + before[1] * after[0];
            after = times(after, i as usize);
        }
    }
}

/// Adds a matrix T with T + Tᵀ the Hessian.
fn add_half_hessian<const M: usize>(terms: Terms<'_>, x: &[f64], out: &mut [f64]) {
    let mut after = [0.0; M];
    for (index, &coefficient) in terms.iter::<M>() {
        let mut product = 1.0;
        for (after, &i) in after.iter_mut().zip(index).rev() {
            *after = product;
            product *= x[i as usize];
        }
        let mut before = coefficient;
        for (p, &i) in index.iter().enumerate() {
            let mut between = before;
            for (after, &j) in after.iter().zip(index).skip(p + 1) {
                out[i as usize * x.len() + j as usize] += between * after;
                between *= x[j as usize];
            }
            before *= x[i as usize];
        }
    }
}

fn add_line<const M: usize>(terms: Terms<'_>, x: &[f64], d: &[f64], out: &mut [f64]) {
    let mut higher = [0.0; M];
    for (index, &coefficient) in terms.iter::<M>() {
        let mut constant = coefficient;
        for (degree, &i) in index.iter().enumerate() {
            let (x, d) = (x[i as usize], d[i as usize]);
            higher[degree] = 0.0;
            for k in (1..=degree).rev() {
                higher[k] = higher[k] * x + higher[k - 1] * d;
            }
            higher[0] = higher[0] * x + constant * d;
            constant *= x;
        }
        out[0] += constant;
        out[1..].iter_mut().zip(&higher).for_each(|(out, term)| *out += term);
    }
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
        for i in 0..self.dim {
            for j in i..self.dim {
                let sum = out[i * self.dim + j] + out[j * self.dim + i];
                (out[i * self.dim + j], out[j * self.dim + i]) = (sum, sum);
            }
        }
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
