use beig_gen::*;
use symtensor::{PackedTensor, Symmetry};
use symtensor_io::{Tensor, write_tensor};

use crate::args::{Family, Generate};
use crate::failure::Failure;
use crate::input::{describe, headline};
use crate::output;

pub fn run(args: &Generate) -> Result<(), Failure> {
    let tensor = build(args)?;
    let (order, dim) = (tensor.as_dyn().order(), tensor.as_dyn().dim());
    if args.order.is_some_and(|asked| asked != order) {
        return Err(Failure::input(format!(
            "this family always has order {order}; leave out --order"
        )));
    }
    if args.dim.is_some_and(|asked| asked != dim) {
        return Err(Failure::input(format!(
            "this family always has dimension {dim}; leave out --dim"
        )));
    }
    write_tensor(&args.out, &tensor)?;
    output::print(|out| writeln!(out, "wrote {}", headline(&args.out, &describe(&tensor), &[])))
}

fn build(args: &Generate) -> Result<Tensor, symtensor::Error> {
    let usual_order = match args.family {
        Family::AlternatingHarmonic => 3,
        Family::RandomPositiveDefinite => 2,
        _ => 4,
    };
    let (order, dim, seed) = (args.order.unwrap_or(usual_order), args.dim.unwrap_or(5), args.seed);
    symtensor::unique_len(order, dim)?;
    Ok(Tensor::Packed(match args.family {
        Family::KoldaMayoCubic => kolda_mayo_cubic(),
        Family::KofidisRegalia => kofidis_regalia(),
        Family::Sine => sine(order, dim)?,
        Family::RandomUniform => random_uniform(order, dim, seed)?,
        Family::Arctan => arctan(order, dim)?.to_packed()?,
        Family::ArctanReciprocal => arctan_reciprocal(order, dim)?.to_packed()?,
        Family::RandomSum => random_sum(order, dim, seed)?.to_packed()?,
        Family::RandomPositiveDefinite => PackedTensor::from_dense(
            2,
            dim,
            &random_positive_definite(dim, seed)?,
            Symmetry::Check,
        )?,
        Family::DiagonallyDominant => diagonally_dominant(order, dim, seed)?,
        Family::OrthogonallyDecomposable => {
            return orthogonally_decomposable(order, dim, seed).map(Tensor::Cp);
        }
        Family::AlternatingHarmonic => alternating_harmonic(order, dim)?.to_packed()?,
    }))
}
