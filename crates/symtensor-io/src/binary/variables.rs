//! Chooses among the named arrays of a `.mat` or `.npz` file.

use super::describe;
use crate::error::quote;
use crate::{Error, ErrorKind, Note, ReadOptions};

pub(crate) struct Variable {
    pub name: String,
    pub content: Content,
}

pub(crate) enum Content {
    Numbers(Vec<usize>),
    /// It may be the tensor, in a form that cannot be read.
    Opaque(&'static str),
    Other(&'static str),
}

impl Variable {
    /// Numbers, vectors and text that were saved beside the tensor do not make the choice unclear.
    fn may_be_tensor(&self) -> bool {
        match &self.content {
            Content::Numbers(shape) => shape.iter().filter(|&&side| side > 1).count() >= 2,
            Content::Opaque(_) => true,
            Content::Other(_) => false,
        }
    }
}

/// The position of the variable to read.
pub(crate) fn choose(
    variables: &[Variable],
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<usize, Error> {
    let fits = |variable: &Variable| match &options.variable {
        Some(name) => variable.name == *name,
        None => variables.len() == 1 || variable.may_be_tensor(),
    };
    let fitting: Vec<usize> = (0..variables.len()).filter(|&at| fits(&variables[at])).collect();
    if let [only] = fitting[..] {
        notes.push(Note::Variable(variables[only].name.clone()));
        return Ok(only);
    }
    // A matrix is as likely to be D or a table, but a higher order is plainly a tensor.
    let (arrays, unread): (Vec<usize>, Vec<usize>) = fitting.iter().partition(
        |&&at| !matches!(variables[at].content, Content::Opaque(what) if what != "an object"),
    );
    if let [only] = arrays[..]
        && matches!(&variables[only].content, Content::Numbers(shape) if shape.len() > 2)
    {
        notes.push(Note::Variable(variables[only].name.clone()));
        notes.extend(unread.iter().map(|&at| Note::Unread(variables[at].name.clone())));
        return Ok(only);
    }
    if variables.is_empty() {
        return Err(Error::new(ErrorKind::Shape, "the file holds no arrays"));
    }
    let listed = variables.iter().take(30).map(|variable| match &variable.content {
        Content::Numbers(shape) => format!("{} ({})", quote(&variable.name), describe(shape)),
        Content::Opaque(what) | Content::Other(what) => {
            format!("{} ({what})", quote(&variable.name))
        }
    });
    let problem = match &options.variable {
        Some(name) if fitting.is_empty() => format!("there is no array {}", quote(name)),
        _ => "it is not clear which array to read".into(),
    };
    let message = format!("{problem}; the file holds {}", listed.collect::<Vec<_>>().join(", "));
    Err(Error::new(ErrorKind::WhichVariable, message))
}

/// The most bytes that deflate can unpack from this many.
pub(crate) fn most_inflated(compressed: u64) -> u64 {
    compressed.saturating_mul(1032)
}
