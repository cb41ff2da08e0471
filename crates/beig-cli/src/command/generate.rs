//! `beig gen`: writes a member of a family of test tensors.

use beig_gen::{FamilyError, FamilyTensor};
use symtensor_io::{Remarks, Tensor, check_format, write_tensor};

use super::written::announce;
use crate::args::Generate;
use crate::failure::Failure;
use crate::input::{describe, headline};

pub fn run(args: &Generate) -> Result<(), Failure> {
    let family = args.family;
    let (order, dim) = family.shape(args.order, args.dim).map_err(explain)?;
    // An .npz holds a sum of any size, by its two factors.
    if !(family.is_sum()
        && args.out.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("npz")))
    {
        check_format(&args.out, order, dim)?;
    }
    let tensor = match family.build(args.order, args.dim, args.seed).map_err(explain)? {
        FamilyTensor::Cp(tensor) => Tensor::Cp(tensor),
        FamilyTensor::Tucker(tensor) => Tensor::Tucker(tensor),
        other => Tensor::Packed(other.into_packed()?),
    };
    write_tensor(&args.out, &tensor)?;
    let remarks = Remarks::default();
    let text = format!("wrote {}", headline(&args.out, &describe(&tensor), &remarks));
    announce(args.json, &args.out, &tensor, &remarks, &text);
    Ok(())
}

fn explain(error: FamilyError) -> Failure {
    match error {
        FamilyError::FixedOrder(_) => Failure::input(format!("{error}; leave out --order")),
        FamilyError::FixedDim(_) => Failure::input(format!("{error}; leave out --dim")),
        _ => Failure::input(error),
    }
}
