//! `beig gen`: writes a member of a family of test tensors.

use beig_gen::{FamilyError, FamilyTensor};
use symtensor_io::{Tensor, check_format, write_tensor};

use crate::args::Generate;
use crate::failure::Failure;
use crate::input::{describe, headline};
use crate::output;

pub fn run(args: &Generate) -> Result<(), Failure> {
    let family = args.family;
    let (order, dim) = family.shape(args.order, args.dim).map_err(explain)?;
    check_format(&args.out, order, dim)?;
    let tensor = match family.build(args.order, args.dim, args.seed).map_err(explain)? {
        FamilyTensor::Cp(tensor) => Tensor::Cp(tensor),
        other => Tensor::Packed(other.into_packed()?),
    };
    write_tensor(&args.out, &tensor)?;
    let headline = headline(&args.out, &describe(&tensor), &[]);
    output::announce(output::print(|out| writeln!(out, "wrote {headline}")))
}

fn explain(error: FamilyError) -> Failure {
    match error {
        FamilyError::FixedOrder(_) => Failure::input(format!("{error}; leave out --order")),
        FamilyError::FixedDim(_) => Failure::input(format!("{error}; leave out --dim")),
        _ => Failure::input(error),
    }
}
