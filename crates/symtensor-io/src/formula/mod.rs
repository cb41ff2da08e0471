//! Reads a homogeneous polynomial, written as a formula, as a tensor.

mod form;
mod head;
mod names;
mod notes;
mod parser;
mod polynomial;
mod rounded;
mod source;
mod spelling;
mod tokens;

use crate::{Error, ErrorKind, Loaded, Note, ReadOptions, Tensor};
use names::Variables;
use source::Source;
pub(crate) use tokens::{is_power_or_product, uncommented};

/// The tokens of a formula take some 30 times the memory of its text.
const MAX_BYTES: usize = 16 << 20;

/// The tensor A whose form A xᵐ is the formula. [`Loaded::variables`] names the axes.
///
/// ```
/// use symtensor_io::{ReadOptions, parse_formula};
///
/// let form = parse_formula("f(y, x) = x^4 + 3(x y)^2", &ReadOptions::new())?;
/// assert_eq!(form.variables().unwrap(), ["y", "x"]);
/// assert_eq!(form.value.to_packed()?.get(&[0, 0, 1, 1])?, 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the text is not a homogeneous polynomial of degree 2 or more, has two readings, or is too
/// large once expanded.
pub fn parse_formula(text: &str, options: &ReadOptions) -> Result<Loaded<Tensor>, Error> {
    let mut notes = Vec::new();
    let value = parse(text, options, &mut notes)?;
    Ok(Loaded { value, notes })
}

pub(crate) fn parse(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Tensor, Error> {
    if text.len() > MAX_BYTES {
        let message = format!("a formula is limited to {} MiB of text", MAX_BYTES >> 20);
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let source = Source(text);
    let (tokens, names) = tokens::scan(source)?;
    let (head, body) = head::split(source, &tokens, &names)?;
    let mut readings = Vec::new();
    let given = options.variables.as_deref();
    let variables = Variables::new(source, &names, &head, body, given, &mut readings)?;
    if let Some(dim) = options.dim.filter(|&dim| dim != variables.names.len()) {
        let message = format!(
            "the dimension of a formula is its number of variables, {}, not {dim}; to add \
             variables that do not occur, list them all, as in `f(x, y, z) = …`",
            variables.names.len()
        );
        return Err(Error::new(ErrorKind::Shape, message));
    }
    let polynomial = parser::expand(source, &variables.substitute(body), &mut readings)?;
    // A wrong degree often comes from a name that was meant another way.
    let tensor = form::into_tensor(source, &polynomial, &variables.names)
        .map_err(|error| readings.iter().fold(error, |e, note| e.adding(&format!("; {note}"))))?;
    notes.push(Note::Variables(variables.names));
    notes.append(&mut readings);
    Ok(tensor)
}
