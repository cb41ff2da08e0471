//! `beig convert`: one file format to another.

use symtensor_io::{check_outputs, is_saved_in, write_tensor};

use crate::args::Convert;
use crate::failure::Failure;
use crate::input::{describe, headline, note_texts};
use crate::output;

pub fn run(args: &Convert) -> Result<(), Failure> {
    let loaded = args.reading.tensor(&args.input, &args.text)?;
    if let Err(error) = check_outputs(&[&args.input], &[&args.output])
        && !args.in_place
        && !is_saved_in(&args.output, &loaded.value)
    {
        let hint = Some("--in-place replaces it with the tensor alone");
        return Err(Failure::Input { message: error.to_string(), hint });
    }
    write_tensor(&args.output, &loaded.value)?;
    let headline = headline(&args.input, &describe(&loaded.value), &note_texts(&loaded.notes));
    output::announce(output::print(|out| {
        writeln!(out, "{headline}\nwrote {}", args.output.display())
    }))
}
