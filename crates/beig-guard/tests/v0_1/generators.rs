//! The released items of `beig-gen`.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use beig_gen::SumTensor;
use beig_gen::strategies;
use beig_gen::symtensor::Error;
use beig_guard::{AutoTraits, implements};
use proptest::strategy::Strategy;
use symtensor::{CpTensor, PackedTensor, SymmetricTensor};

fn free_items() {
    let _: fn() -> PackedTensor = beig_gen::kofidis_regalia;
    let _: fn() -> PackedTensor = beig_gen::kolda_mayo_cubic;
    let _: fn(usize, usize) -> Result<PackedTensor, Error> = beig_gen::sine;
    let _: fn(usize, usize, u64) -> Result<PackedTensor, Error> = beig_gen::diagonally_dominant;
    let _: fn(usize, usize, u64) -> Result<CpTensor, Error> = beig_gen::orthogonally_decomposable;
    let _: fn(usize, u64) -> Result<Vec<f64>, Error> = beig_gen::random_positive_definite;
    let _: fn(usize, usize, u64) -> Result<PackedTensor, Error> = beig_gen::random_uniform;
    let _: fn(usize, usize) -> Result<SumTensor, Error> = beig_gen::alternating_harmonic;
    let _: fn(usize, usize) -> Result<SumTensor, Error> = beig_gen::arctan;
    let _: fn(usize, usize) -> Result<SumTensor, Error> = beig_gen::arctan_reciprocal;
    let _: fn(usize, usize, u64) -> Result<SumTensor, Error> = beig_gen::random_sum;
    fn tensor(
        orders: RangeInclusive<usize>,
        dims: RangeInclusive<usize>,
    ) -> impl Strategy<Value = PackedTensor> + AutoTraits {
        strategies::tensor(orders, dims)
    }
    fn vector(dim: usize) -> impl Strategy<Value = Vec<f64>> + AutoTraits {
        strategies::vector(dim)
    }
    fn tensor_and_vector(
        orders: RangeInclusive<usize>,
        dims: RangeInclusive<usize>,
    ) -> impl Strategy<Value = (PackedTensor, Vec<f64>)> + AutoTraits {
        strategies::tensor_and_vector(orders, dims)
    }
    fn positive_definite_matrix(dim: usize) -> impl Strategy<Value = Vec<f64>> + AutoTraits {
        strategies::positive_definite_matrix(dim)
    }
    fn positive_definite_tensor(
        order: usize,
        dim: usize,
    ) -> impl Strategy<Value = PackedTensor> + AutoTraits {
        strategies::positive_definite_tensor(order, dim)
    }
}

fn sum_tensor() {
    implements!(SumTensor: AutoTraits, Clone, Debug, PartialEq, SymmetricTensor);
    let _: fn(&SumTensor) -> &[f64] = SumTensor::terms;
    let _: fn(&SumTensor) -> Result<PackedTensor, Error> = SumTensor::to_packed;
}

fn re_exports() {
    let _: fn(Error) -> symtensor::Error = |same| same;
}
