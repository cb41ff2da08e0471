//! `beig convert`: one file format to another.

use symtensor_io::{check_outputs, is_saved_in, write_tensor};

use super::written::announce;
use crate::args::Convert;
use crate::failure::Failure;
use crate::input::{describe, headline, remark_on};

pub fn run(args: &Convert) -> Result<(), Failure> {
    let loaded = args.reading.tensor(&args.input, &args.text)?;
    let remarks = remark_on(&args.input, &loaded.notes);
    if let Err(error) = check_outputs(&[&args.input], &[&args.output])
        && !args.in_place
        && !is_saved_in(&args.output, &loaded.value)
    {
        let hint = Some("--in-place replaces it with the tensor alone");
        return Err(Failure::Input { message: error.to_string(), hint });
    }
    write_tensor(&args.output, &loaded.value)?;
    let headline = headline(&args.input, &describe(&loaded.value), &remarks);
    let text = format!("{headline}\nwrote {}", args.output.display());
    announce(args.json, &args.output, &loaded.value, &remarks, &text);
    Ok(())
}
