//! What the second release added to `symtensor`.

use std::fmt::Debug;
use std::ops::ControlFlow;

use beig_guard::{AutoTraits, fields, implements};
use symtensor::{
    EntryVisitor, Error, Hints, Hypergraph, MixedHypergraph, SymmetricTensor, arithmetic,
};

fn free_items() {
    let _: fn(usize, usize) -> Result<(), Error> = symtensor::check_shape;
    let _: fn(&[f64], &[f64]) -> f64 = arithmetic::dot;
    let _: fn(f64, f64, f64, &mut [f64]) = arithmetic::add_binomial_power;
    let _: fn(f64, usize) -> f64 = arithmetic::power;
}

fn mixed_hypergraph<'a>() {
    implements!(MixedHypergraph: AutoTraits, Clone, Debug, PartialEq, SymmetricTensor);
    let _: fn(&'a Hypergraph) -> MixedHypergraph = From::from;
    let _: fn(&MixedHypergraph) -> usize = MixedHypergraph::edge_count;
    let _: fn(&MixedHypergraph) -> Vec<(Vec<usize>, MixedHypergraph)> = MixedHypergraph::components;
    fn new<I: AsRef<[usize]>>(
        node_count: usize,
        edges: impl IntoIterator<Item = (I, f64)>,
    ) -> Result<MixedHypergraph, Error> {
        MixedHypergraph::new::<I>(node_count, edges)
    }
}

fn hints() {
    fields!(Hints { scratch_bytes: usize });
    let _: fn(Hints, usize) -> Hints = Hints::scratch_bytes;
}

fn entry_visitor<'a>() {
    let _: fn(Box<EntryVisitor<'a>>) -> Box<dyn FnMut(&[usize], f64) -> ControlFlow<()> + 'a> =
        |same| same;
}

fn symmetric_tensor<T: SymmetricTensor + ?Sized>() {
    let _: fn(&T) -> Option<Vec<f64>> = T::diagonal_entries;
    let _: fn(&T, &mut EntryVisitor<'_>) -> bool = T::visit_entries;
    let _: fn(&T) -> Option<(&[f64], &[f64])> = T::rank_one_terms;
}
