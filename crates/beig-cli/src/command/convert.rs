//! `beig convert`: one file format to another.

use symtensor_io::write_tensor;

use crate::args::Convert;
use crate::failure::Failure;
use crate::input::{describe, headline, note_texts};
use crate::output;

pub fn run(args: &Convert) -> Result<(), Failure> {
    let loaded = args.reading.tensor(&args.input, &args.text)?;
    write_tensor(&args.output, &loaded.value)?;
    let headline = headline(&args.input, &describe(&loaded.value), &note_texts(&loaded.notes));
    output::print(|out| writeln!(out, "{headline}\nwrote {}", args.output.display()))
}
