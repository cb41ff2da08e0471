//! The embedding of a large array, which is never stored: its contractions are the array's own.
//!
//! The form is Re Σ a x̄ ȳ z̄. A complex array is read as a real one with one more axis, of two, whose
//! vector is always (1, i).

use beig_linalg::{axpy, matvec};
use num_complex::Complex64;
use symtensor::{Hints, Scratch, SymmetricTensor};

use crate::array::Field;
use crate::contraction::{Batch, gradients, zeros};
use crate::dense::Dense;
use crate::embedding::Embedding;
use crate::form::{Vectors, outer};

/// The vectors of one pass over the array. Fewer are padded, so that each is rounded the same way.
const LANES: usize = 16;
/// A batch keeps about this many copies of its vectors.
const COPIES: usize = 4;
/// A batch may take this many floats, however small the array is.
const FREE_FLOATS: usize = 1 << 16;
/// The matrix takes a pass for each pair of axes, which is too many beyond this order.
const LARGEST_FORMED_ORDER: usize = 4;

pub(crate) struct Implicit<'a> {
    array: &'a Dense<'a>,
    /// Its phases are not fixed, so every component has all its parts.
    embedding: &'a Embedding,
    /// For each axis, where its vector begins in a point.
    starts: Vec<usize>,
}

impl<'a> Implicit<'a> {
    pub fn new(array: &'a Dense<'a>, embedding: &'a Embedding) -> Self {
        let lens = embedding.groups.iter().map(|group| group.side * embedding.field.parts());
        let starts: Vec<usize> =
            lens.scan(0, |next, len| Some(std::mem::replace(next, *next + len))).collect();
        Self { array, embedding, starts: embedding.on_axes(&starts) }
    }

    /// The tensor's form divided by Re Σ a x̄ ȳ z̄, for the entries as they are stored.
    fn weight(&self) -> f64 {
        self.array.scale * self.embedding.arrangements()
    }

    /// Whether this many floats of working memory are little beside the array.
    fn has_room_for(&self, floats: usize) -> bool {
        floats <= self.array.floats.len().max(FREE_FLOATS)
    }

    fn contract<const L: usize>(&self, xs: &[&[f64]], outs: &mut [&mut [f64]]) {
        match self.embedding.field {
            Field::Real => self.contract_parts::<L, 1>(xs, outs),
            Field::Complex => self.contract_parts::<L, 2>(xs, outs),
        }
    }

    fn contract_parts<const L: usize, const P: usize>(
        &self,
        xs: &[&[f64]],
        outs: &mut [&mut [f64]],
    ) {
        let mut vectors: Vec<Batch<L, P>> =
            self.array.sides.iter().map(|&side| zeros(side)).collect();
        for (vector, &start) in vectors.iter_mut().zip(&self.starts) {
            for (at, lanes) in vector.as_flattened_mut().iter_mut().enumerate() {
                let conjugate = if at % P == 1 { -1.0 } else { 1.0 };
                lanes.iter_mut().zip(xs).for_each(|(lane, x)| *lane = conjugate * x[start + at]);
            }
        }
        if self.array.field == Field::Complex {
            let mut units = zeros(2);
            (units[0][0], units[1][P - 1]) = ([1.0; L], [1.0; L]);
            vectors.push(units);
        }
        outs.iter_mut().for_each(|out| out.fill(0.0));
        let weight = self.weight() / self.order() as f64;
        for (gradient, &start) in gradients(self.array.floats, &vectors).iter().zip(&self.starts) {
            for (at, lanes) in gradient.as_flattened().iter().enumerate() {
                outs.iter_mut().zip(lanes).for_each(|(out, lane)| out[start + at] += weight * lane);
            }
        }
    }

    /// The real and imaginary parts of the array, contracted on all axes but two.
    fn pair(&self, vectors: &Vectors, [one, other]: [usize; 2]) -> [Vec<f64>; 2] {
        let [before, between, after] =
            [&vectors[..one], &vectors[one + 1..other], &vectors[other + 1..]].map(outer);
        let after: [Vec<f64>; 2] =
            [after.iter().map(|z| z.re).collect(), after.iter().map(|z| z.im).collect()];
        let (rows, columns) = (vectors[one].len(), vectors[other].len());
        let is_complex = self.embedding.field == Field::Complex;
        let (mut sums, mut line) =
            ([(); 2].map(|()| vec![0.0; rows * columns]), vec![0.0; columns]);
        let mut blocks = self.array.floats.chunks_exact(columns * after[0].len());
        for (left, row) in before.iter().flat_map(|left| (0..rows).map(move |row| (left, row))) {
            for (middle, block) in between.iter().zip(&mut blocks) {
                let mut add = |weight: Complex64, line: &[f64]| {
                    let [re, im] = sums.each_mut().map(|sum| &mut sum[row * columns..][..columns]);
                    axpy(weight.re, line, re);
                    if is_complex {
                        axpy(weight.im, line, im);
                    }
                };
                if other + 1 == vectors.len() {
                    add(left * middle, block);
                    continue;
                }
                let units = [Complex64::ONE, Complex64::I];
                for (part, unit) in after.iter().zip(units).take(self.embedding.field.parts()) {
                    matvec(block, part, &mut line);
                    add(left * middle * unit, &line);
                }
            }
        }
        sums
    }
}

impl SymmetricTensor for Implicit<'_> {
    fn order(&self) -> usize {
        self.starts.len()
    }

    fn dim(&self) -> usize {
        self.embedding.dim()
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
        self.contract::<1>(&[x], &mut [out]);
    }

    fn contract_vector_batch(&self, xs: &[&[f64]], outs: &mut [&mut [f64]], _: &mut Scratch) {
        let lanes = if self.hints().batches_vectors { LANES } else { 1 };
        for (xs, outs) in xs.chunks(lanes).zip(outs.chunks_mut(lanes)) {
            if lanes == 1 { self.contract::<1>(xs, outs) } else { self.contract::<LANES>(xs, outs) }
        }
    }

    fn contract_matrix(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
        let mut vectors = self.embedding.on_axes(&self.embedding.split(x));
        vectors.iter_mut().flatten().for_each(|component| *component = component.conj());
        if self.array.field == Field::Complex {
            vectors.push(vec![Complex64::ONE, Complex64::I]);
        }
        let (order, dim, parts) = (self.order(), self.dim(), self.embedding.field.parts());
        let weight = self.weight() / (order * (order - 1)) as f64;
        out.fill(0.0);
        for (one, other) in (0..order).flat_map(|other| (0..other).map(move |one| (one, other))) {
            let ([re, im], columns) = (self.pair(&vectors, [one, other]), vectors[other].len());
            for i in 0..vectors[one].len() * parts {
                for j in 0..columns * parts {
                    // Each imaginary coordinate brings a factor of -i.
                    let at = i / parts * columns + j / parts;
                    let entry = weight * [re[at], im[at], -re[at]][i % parts + j % parts];
                    let (row, column) = (self.starts[one] + i, self.starts[other] + j);
                    out[row * dim + column] += entry;
                    out[column * dim + row] += entry;
                }
            }
        }
    }

    fn hints(&self) -> Hints {
        let (dim, passes) = (self.dim(), 2 * self.embedding.field.parts());
        let is_batched = self.has_room_for(COPIES * LANES * dim);
        Hints::default()
            .batches_vectors(is_batched)
            .batch_width(if is_batched { LANES } else { 0 })
            .forms_matrix(self.order() <= LARGEST_FORMED_ORDER && self.has_room_for(dim * dim))
            .multiplications(passes * self.array.floats.len())
    }
}

#[cfg(test)]
mod tests {
    use beig_linalg::{fill_uniform, max_abs};

    use super::*;
    use crate::form::Form;

    #[test]
    fn contracts_as_the_stored_embedding_does() {
        use Field::{Complex, Real};
        let shapes: [&[usize]; 5] = [&[3, 4], &[5, 1], &[2, 3, 4], &[3, 2, 2, 3], &[2; 5]];
        for (sides, (field, vectors)) in shapes.into_iter().flat_map(|sides| {
            [(Real, Real), (Real, Complex), (Complex, Complex)].map(|fields| (sides, fields))
        }) {
            let mut random = vec![0.0; sides.iter().product::<usize>() * field.parts()];
            fill_uniform(1, 0, &mut random);
            // Equal entries make every two axes of one side symmetric.
            for floats in [&random, &vec![0.5; random.len()]] {
                let array = Dense { sides: sides.to_vec(), floats, field, scale: 0.25 };
                let embedding = Embedding::new(array.symmetry().groups, vectors);
                let stored = embedding.packed(&array).unwrap();
                let (implicit, dim) = (Implicit::new(&array, &embedding), embedding.dim());
                let mut points = vec![0.0; (LANES + 3) * dim];
                fill_uniform(2, 0, &mut points);
                let results = [&implicit as &dyn SymmetricTensor, &stored].map(|tensor| {
                    let (xs, mut all) = (points.chunks(dim).collect::<Vec<_>>(), points.clone());
                    let mut outs: Vec<_> = all.chunks_mut(dim).collect();
                    tensor.contract_vector_batch(&xs, &mut outs, &mut Scratch::new());
                    [all, tensor.vector_at(xs[0]).unwrap(), tensor.matrix_at(xs[0]).unwrap()]
                        .concat()
                });
                let allowed = 1e-13 * max_abs(&results[1]);
                assert!(results[0].iter().zip(&results[1]).all(|(a, b)| (a - b).abs() < allowed));
            }
        }
    }
}
