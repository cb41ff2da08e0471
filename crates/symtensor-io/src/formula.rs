//! Reads a formula with `symtensor-formula`, and gives the outcome this crate's notes and errors.

use symtensor::SymmetricTensor;
use symtensor_formula::{self as formula, Assumption};

use crate::binary::check_shape;
use crate::{Doubt, DoubtKind, Error, ErrorKind, Loaded, Note, ReadOptions, Tensor};

/// Two minus signs, or the start of a comment if the options have the mark `-`.
const DASHES: &str = "--";

/// The tensor A whose form A xᵐ is the formula. [`Loaded::variables`] names the axes.
/// [`symtensor_formula`] lists the notations, and is all that a program without files needs.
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
    Ok(Loaded::new(value, notes))
}

pub(crate) fn parse(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Tensor, Error> {
    let mut known = formula::Options::new();
    if let Some(names) = &options.variables {
        known = known.variables(names);
    }
    if let Some(dim) = options.dim {
        known = known.dim(dim);
    }
    let uncommented = options.comments.as_ref().filter(|marks| marks.contains('-')).map(|_| {
        let code =
            text.split('\n').map(|line| line.split_once(DASHES).map_or(line, |(code, _)| code));
        code.collect::<Vec<_>>().join("\n")
    });
    let form = formula::parse(uncommented.as_deref().unwrap_or(text), &known).map_err(to_error)?;
    check_shape(form.tensor.order(), form.tensor.dim())?;
    let tensor = Tensor::cheaper_form(form.tensor)?;
    notes.push(Note::Variables(form.variables));
    notes.extend(form.assumptions.into_iter().map(to_note));
    notes.extend(form.doubts.into_iter().filter_map(|doubt| {
        let remedy = match (doubt.text == DASHES, &options.comments) {
            (true, Some(_)) => return None,
            (true, None) => {
                "confirm with --comments none, or make it a comment with --comments -".into()
            }
            (false, _) => doubt.remedy,
        };
        Some(Note::Doubt(Doubt::new(DoubtKind::Formula, doubt.text, doubt.assumed, remedy)))
    }));
    Ok(tensor)
}

fn to_note(assumption: Assumption) -> Note {
    match assumption {
        Assumption::Product { text, factors, .. } => Note::Product { text, factors },
        Assumption::OneVariable(name) => Note::OneVariable(name),
        Assumption::Number(text) => Note::Number(text),
        Assumption::Divisor(text) => Note::Divisor(text),
        other => Note::Assumed(other.to_string()),
    }
}

fn to_error(error: formula::Error) -> Error {
    let kind = match error.kind() {
        formula::ErrorKind::Shape => ErrorKind::Shape,
        formula::ErrorKind::NotFinite => ErrorKind::NotFinite,
        formula::ErrorKind::TooLarge => ErrorKind::TooLarge,
        _ => ErrorKind::Malformed,
    };
    let unplaced = Error::new(kind, error.message());
    match error.line().zip(error.column()) {
        Some((line, column)) => unplaced.at_line(line).at_column(column),
        None => unplaced,
    }
}
