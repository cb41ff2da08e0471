//! The released items of `symtensor`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::sync::Arc;

use beig_guard::{AutoTraits, fields, implements, unit_variants};
use symtensor::{
    Component, CpTensor, DenseBuilder, DiagonalTensor, Entries, Entry, Error, Hints, Hypergraph,
    InstructionSet, PackedTensor, QuadraticPower, Scratch, SparseTensor, SymmetricTensor, Symmetry,
};

fn free_items() {
    const _: usize = symtensor::MAX_DIM;
    const _: usize = symtensor::MAX_ORDER;
    const _: u64 = symtensor::MAX_UNIQUE_ENTRIES;
    let _: fn(&[usize]) -> f64 = symtensor::multiplicity;
    let _: fn(usize, usize) -> Result<usize, Error> = symtensor::unique_len;
    fn check_derivatives(tensor: &(impl SymmetricTensor + ?Sized)) -> Result<(), Error> {
        symtensor::check_derivatives(tensor)
    }
}

fn cp_tensor() {
    implements!(CpTensor: AutoTraits, Clone, Debug, PartialEq, SymmetricTensor);
    let _: fn(usize, usize, Vec<f64>, Vec<f64>) -> Result<CpTensor, Error> = CpTensor::new;
    let _: fn(usize, usize, Vec<f64>) -> Result<CpTensor, Error> = CpTensor::moments;
    let _: fn(&CpTensor) -> &[f64] = CpTensor::weights;
    let _: fn(&CpTensor) -> &[f64] = CpTensor::factors;
    let _: fn(&CpTensor) -> Result<PackedTensor, Error> = CpTensor::to_packed;
}

fn diagonal_tensor() {
    implements!(DiagonalTensor: AutoTraits, Clone, Debug, PartialEq, SymmetricTensor);
    let _: fn(usize, Vec<f64>) -> Result<DiagonalTensor, Error> = DiagonalTensor::new;
    let _: fn(usize, usize) -> Result<DiagonalTensor, Error> = DiagonalTensor::identity;
}

fn error() {
    implements!(Error: AutoTraits, Clone, PartialEq, StdError);
    let _: fn(usize) -> Error = Error::Order;
    let _: fn(usize) -> Error = Error::Dim;
    let _: fn(usize) -> Error = Error::OddOrder;
    fields!(Error::TooLarge { order: usize, dim: usize, entries: f64 });
    fields!(Error::Length { what: &'static str, expected: usize, found: usize });
    fields!(Error::OutOfRange { index: Vec<usize>, dim: usize });
    fields!(Error::NotFinite { what: &'static str, index: Vec<usize>, value: f64 });
    fields!(Error::Overflow { index: Vec<usize>, value: f64 });
    fields!(Error::NotSymmetric {
        first: Vec<usize>,
        first_value: f64,
        second: Vec<usize>,
        second_value: f64,
    });
    fields!(Error::NotPositiveDefinite { size: usize });
    fields!(Error::RepeatedNode { edge: usize, node: usize });
    fields!(Error::EdgeWeight { edge: usize, weight: f64 });
    let _: fn(InstructionSet) -> Error = Error::Unsupported;
    fields!(Error::Inconsistent { property: &'static str, error: f64 });
}

fn component() {
    implements!(Component: AutoTraits, Clone, Debug, PartialEq);
    fields!(Component { nodes: Vec<usize>, graph: Hypergraph });
}

fn hypergraph() {
    implements!(Hypergraph: AutoTraits, Clone, Debug, PartialEq);
    let _: fn(&Hypergraph) -> usize = Hypergraph::order;
    let _: fn(&Hypergraph) -> usize = Hypergraph::node_count;
    let _: fn(&Hypergraph) -> usize = Hypergraph::edge_count;
    let _: fn(&Hypergraph) -> Vec<f64> = Hypergraph::degrees;
    let _: fn(&Hypergraph) -> Result<SparseTensor, Error> = Hypergraph::adjacency;
    let _: fn(&Hypergraph) -> Result<SparseTensor, Error> = Hypergraph::laplacian;
    let _: fn(&Hypergraph) -> Result<SparseTensor, Error> = Hypergraph::signless_laplacian;
    let _: fn(&Hypergraph) -> Vec<Component> = Hypergraph::components;
    fn new<I: AsRef<[usize]>>(
        order: usize,
        node_count: usize,
        edges: impl IntoIterator<Item = (I, f64)>,
    ) -> Result<Hypergraph, Error> {
        Hypergraph::new::<I>(order, node_count, edges)
    }
}

fn entry() {
    implements!(Entry: AutoTraits, Clone, Debug, PartialEq);
    fields!(Entry { index: Vec<usize>, value: f64, multiplicity: f64 });
}

fn instruction_set() {
    implements!(InstructionSet: AutoTraits, Copy, Debug, Display, Eq, Hash);
    unit_variants!(InstructionSet: Portable, Avx2, Avx512, Neon);
    let _: fn() -> InstructionSet = InstructionSet::fastest;
    fn available() -> impl Iterator<Item = InstructionSet> + AutoTraits {
        InstructionSet::available()
    }
}

fn dense_builder() {
    implements!(DenseBuilder: AutoTraits, Debug);
    let _: fn(usize, usize, Symmetry) -> Result<DenseBuilder, Error> = DenseBuilder::new;
    let _: fn(&mut DenseBuilder, &[f64]) -> Result<(), Error> = DenseBuilder::push;
    let _: fn(DenseBuilder) -> Result<PackedTensor, Error> = DenseBuilder::finish;
}

fn entries() {
    implements!(Entries<'_>: AutoTraits, Clone, Debug, ExactSizeIterator, Iterator<Item = Entry>);
}

fn packed_tensor() {
    implements!(PackedTensor: AutoTraits, Clone, Debug, PartialEq, SymmetricTensor);
    let _: fn(usize, usize, &[f64], Symmetry) -> Result<PackedTensor, Error> =
        PackedTensor::from_dense;
    let _: fn(&PackedTensor) -> Result<Vec<f64>, Error> = PackedTensor::to_dense;
    let _: fn(usize, usize) -> Result<PackedTensor, Error> = PackedTensor::zeros;
    let _: fn(&PackedTensor, &[usize]) -> Result<f64, Error> = PackedTensor::get;
    let _: fn(&mut PackedTensor, &[usize], f64) -> Result<(), Error> = PackedTensor::set;
    let _: fn(&PackedTensor) -> Entries<'_> = PackedTensor::entries;
    let _: fn(&PackedTensor) -> f64 = PackedTensor::norm;
    let _: fn(&PackedTensor, f64) -> Result<PackedTensor, Error> = PackedTensor::scaled;
    let _: fn(&PackedTensor, f64, &PackedTensor) -> Result<PackedTensor, Error> =
        PackedTensor::add_scaled;
    let _: fn(&PackedTensor, &[f64], usize) -> Result<Vec<f64>, Error> = PackedTensor::contract;
    let _: fn(&PackedTensor) -> InstructionSet = PackedTensor::instruction_set;
    let _: fn(&mut PackedTensor, InstructionSet) -> Result<(), Error> =
        PackedTensor::set_instruction_set;
    fn try_for_each_fibre<E>(
        this: &PackedTensor,
        visit: impl FnMut(&[f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        PackedTensor::try_for_each_fibre::<E>(this, visit)
    }
    fn from_unique(
        order: usize,
        dim: usize,
        values: impl Into<Vec<f64>>,
    ) -> Result<PackedTensor, Error> {
        PackedTensor::from_unique(order, dim, values)
    }
    fn from_fn(
        order: usize,
        dim: usize,
        entry: impl FnMut(&[usize]) -> f64,
    ) -> Result<PackedTensor, Error> {
        PackedTensor::from_fn(order, dim, entry)
    }
    fn from_polynomial<E: AsRef<[usize]>>(
        order: usize,
        dim: usize,
        terms: impl IntoIterator<Item = (E, f64)>,
    ) -> Result<PackedTensor, Error> {
        PackedTensor::from_polynomial::<E>(order, dim, terms)
    }
    fn values(this: &PackedTensor) -> impl ExactSizeIterator<Item = f64> + AutoTraits + '_ {
        PackedTensor::values(this)
    }
}

fn symmetry() {
    implements!(Symmetry: AutoTraits, Copy, Debug, Default, PartialEq);
    let _: Symmetry = Symmetry::Check;
    let _: fn(f64) -> Symmetry = Symmetry::CheckWithin;
    let _: Symmetry = Symmetry::Symmetrize;
}

fn quadratic_power() {
    implements!(QuadraticPower: AutoTraits, Clone, Debug, PartialEq, SymmetricTensor);
    let _: fn(usize, usize, &[f64]) -> Result<QuadraticPower, Error> = QuadraticPower::new;
    let _: fn(usize, usize) -> Result<QuadraticPower, Error> = QuadraticPower::identity;
    let _: fn(&QuadraticPower) -> Option<&[f64]> = QuadraticPower::cholesky_factor;
}

fn scratch() {
    implements!(Scratch: AutoTraits, Debug, Default);
    let _: fn() -> Scratch = Scratch::new;
    let _: fn() -> Scratch = Scratch::parallel;
    let _: fn(&Scratch) -> bool = Scratch::is_parallel;
    fn with<R>(
        this: &mut Scratch,
        len: usize,
        work: impl FnOnce(&mut [f64], &mut Scratch) -> R,
    ) -> R {
        Scratch::with::<R>(this, len, work)
    }
}

fn sparse_tensor() {
    implements!(SparseTensor: AutoTraits, Clone, Debug, PartialEq, SymmetricTensor);
    let _: fn(&SparseTensor) -> Result<PackedTensor, Error> = SparseTensor::to_packed;
    fn from_entries<I: AsRef<[usize]>>(
        order: usize,
        dim: usize,
        entries: impl IntoIterator<Item = (I, f64)>,
    ) -> Result<SparseTensor, Error> {
        SparseTensor::from_entries::<I>(order, dim, entries)
    }
    fn entries(this: &SparseTensor) -> impl ExactSizeIterator<Item = Entry> + AutoTraits + '_ {
        SparseTensor::entries(this)
    }
}

fn hints() {
    implements!(Hints: AutoTraits, Copy, Debug, Default, Eq);
    fields!(Hints { batches_vectors: bool, batches_matrices: bool, forms_matrix: bool });
    let _: fn(Hints, bool) -> Hints = Hints::batches_vectors;
    let _: fn(Hints, bool) -> Hints = Hints::batches_matrices;
    let _: fn(Hints, bool) -> Hints = Hints::forms_matrix;
}

fn symmetric_tensor<T: SymmetricTensor + ?Sized>() {
    let _: fn(&T) -> usize = T::order;
    let _: fn(&T) -> usize = T::dim;
    let _: fn(&T, &[f64], &mut [f64], &mut Scratch) = T::contract_vector;
    let _: fn(&T, &[f64], &mut Scratch) -> f64 = T::contract_scalar;
    let _: fn(&T, &[f64], &[f64], &mut [f64], &mut Scratch) = T::contract_product;
    let _: fn(&T, &[f64], &mut [f64], &mut Scratch) = T::contract_matrix;
    let _: fn(&T, &[f64], &[f64], &mut [f64], &mut Scratch) = T::contract_line;
    let _: fn(&T, &[&[f64]], &mut [&mut [f64]], &mut Scratch) = T::contract_vector_batch;
    let _: fn(&T, &[&[f64]], &mut [&mut [f64]], &mut Scratch) = T::contract_matrix_batch;
    let _: fn(&T, &[&[f64]], &[&[f64]], &mut [&mut [f64]], &mut Scratch) = T::contract_line_batch;
    let _: fn(&T) -> Hints = T::hints;
    let _: fn(&T, &[f64]) -> Result<f64, Error> = T::scalar_at;
    let _: fn(&T, &[f64]) -> Result<Vec<f64>, Error> = T::vector_at;
    let _: fn(&T, &[f64]) -> Result<Vec<f64>, Error> = T::matrix_at;
    implements!(&T: Send, SymmetricTensor);
    implements!(Box<T>: SymmetricTensor);
    implements!(Arc<dyn SymmetricTensor + Send>: SymmetricTensor);
}

/// Has only the required methods, and is neither `Send` nor `'static`.
struct Minimal<'a>(std::sync::MutexGuard<'a, usize>);

impl SymmetricTensor for Minimal<'_> {
    fn order(&self) -> usize {
        2
    }

    fn dim(&self) -> usize {
        *self.0
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
        out.copy_from_slice(x);
    }
}
