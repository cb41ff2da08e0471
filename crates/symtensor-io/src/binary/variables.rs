//! Chooses among the named arrays of a `.mat` or `.npz` file.

use super::describe;
use crate::error::quote;
use crate::{DenseArray, Error, ErrorKind, Note, ReadOptions};

pub(crate) struct Variable {
    pub name: String,
    pub content: Content,
}

pub(crate) enum Content {
    /// A numeric array of this shape.
    Numbers(Vec<usize>),
    /// Something that cannot be read but may hold the tensor, such as "a struct".
    Opaque(&'static str),
    /// Something that cannot be the tensor, such as "text".
    Other(&'static str),
}

impl Variable {
    /// False for scalars, vectors and text, which are often saved beside the tensor.
    fn may_be_tensor(&self) -> bool {
        match &self.content {
            Content::Numbers(shape) => shape.iter().filter(|&&side| side > 1).count() >= 2,
            Content::Opaque(_) => true,
            Content::Other(_) => false,
        }
    }

    /// Whether this is an array that can take the shape in the options.
    fn may_be_folded(&self, options: &ReadOptions) -> bool {
        let (Content::Numbers(own), Some(wanted)) = (&self.content, &options.shape) else {
            return false;
        };
        DenseArray::folded(own, wanted).is_ok()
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
        None if options.shape.is_some() && variables.len() > 1 => variable.may_be_folded(options),
        None => variables.len() == 1 || variable.may_be_tensor(),
    };
    let fitting: Vec<usize> = (0..variables.len()).filter(|&at| fits(&variables[at])).collect();
    if let [only] = fitting[..] {
        notes.push(Note::Variable(variables[only].name.clone()));
        return Ok(only);
    }
    // The only readable array is chosen over unreadable variables if it has three or more axes. A
    // matrix is not, because it may be D or a table. An object may be a Tensor Toolbox tensor, so
    // it counts as a rival array.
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

/// An upper bound on the unpacked size of deflated data. Deflate compresses by at most 1032 to 1.
pub(crate) fn most_inflated(compressed: u64) -> u64 {
    compressed.saturating_mul(1032)
}
