//! Reads a homogeneous polynomial, written as people write it, as a symmetric tensor.
//!
//! ```
//! use symtensor_formula::symtensor::SymmetricTensor;
//! use symtensor_formula::{Options, parse};
//!
//! let form = parse("f(y, x) = x⁴ + 3(xy)^2", &Options::new())?;
//! assert_eq!(form.variables, ["y", "x"]);
//! assert_eq!(form.tensor.scalar_at(&[1.0, 2.0])?, 28.0);
//! assert_eq!(form.assumptions[0].to_string(), "xy is read as x*y");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | what | how it may be written |
//! |---|---|
//! | power | `x^2`, `x**2`, `x.^2`, `x^{2}`, `x²` |
//! | product | `2*x*y`, `2 x y`, `2·x·y`, `2.*x.*y` |
//! | indexed variable | `x1`, `x_1`, `x_{1}`, `x₁`, `x[1]`, `x(1)`, `x[[1]]`, `Subscript[x, 1]` |
//! | coefficient | `2.5e-3`, `1/3`, `pi`, `sqrt(2)`, `2.5*^-3`, `\frac{1}{3}`, `\sqrt[3]{2}` |
//! | list of variables | `f(x, y) = …`, `f = @(x, y) …`, `f[x_, y_] := …`, `f := (x, y) -> …` |
//! | comment | after `#`, `%` or `//`, or in `(* *)` |
//!
//! The expansion is exact, and each entry is rounded once: the true entry lies strictly between
//! the two neighbours of the stored float, and an entry that is not stored is zero, unless an
//! [`Assumption::Zero`] says otherwise. The tensor carries its [`symtensor::ExactForm`].
//!
//! Text with two likely meanings is an [`Error`]. Where one meaning is much more likely than the
//! other, it is taken and reported as an [`Assumption`]. Where the other could well be
//! meant, there is a [`Doubt`].

mod assumption;
mod ball;
mod budget;
mod coefficient;
mod doubt;
mod error;
mod exact;
mod form;
mod head;
mod identifier;
mod markup;
mod names;
mod parser;
mod polynomial;
mod real;
mod rounded;
mod source;
mod spelling;
mod tokens;

use symtensor::SparseTensor;

pub use assumption::Assumption;
pub use doubt::Doubt;
pub use error::{Error, ErrorKind, list, quote};
use head::Head;
use names::{Joined, Variables};
use source::Source;
pub use symtensor;
use tokens::Token;
pub use tokens::{is_power_or_product, without_comment};

/// The tokens of a formula take some 30 times the memory of its text.
const MAX_BYTES: usize = 16 << 20;

/// What the caller knows about a formula's variables.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Options {
    variables: Option<Vec<String>>,
    dim: Option<usize>,
}

impl Options {
    /// The defaults, which take everything from the formula.
    pub fn new() -> Self {
        Self::default()
    }

    /// The variables, in the order of the tensor's axes. Any other name is an error.
    /// Default: the formula's argument list, or else its names in natural order (x2 before x10).
    pub fn variables(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let names = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
        Self { variables: Some(names), ..self }
    }

    /// Refuses a formula that has any other number of variables, before it is expanded.
    pub fn dim(self, dim: usize) -> Self {
        Self { dim: Some(dim), ..self }
    }
}

/// A formula, as a tensor with named axes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Form {
    /// The symmetric tensor A for which A xᵐ is the formula.
    pub tensor: SparseTensor,
    /// The name of each axis.
    pub variables: Vec<String>,
    /// How ambiguous text was read, which a program should show to its user. A long formula gives
    /// only the first few of each sort.
    pub assumptions: Vec<Assumption>,
    /// The readings that could well be wrong, which a program should show as warnings. A clean
    /// formula has none.
    pub doubts: Vec<Doubt>,
}

/// Expands a formula into its tensor.
///
/// # Errors
/// If the text is not a homogeneous polynomial of degree 2 or more, has two likely meanings,
/// disagrees with the options, or is too large once expanded.
pub fn parse(text: &str, options: &Options) -> Result<Form, Error> {
    if text.len() > MAX_BYTES {
        let message = format!("a formula is limited to {} MiB of text", MAX_BYTES >> 20);
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let source = Source(text);
    let (tokens, names) = tokens::scan(source)?;
    let (head, body) = head::split(source, &tokens, &names)?;
    let formula = Formula { source, names: &names, head, body, options };
    formula.read(Joined::Name).or_else(|error| {
        // `xy + yz + zx` is a form only if its letters are variables of their own.
        let is_joined = |name: &String| {
            spelling::may_be_product(name) && !spelling::is_pi(name) && !spelling::is_sqrt(name)
        };
        if error.kind() == ErrorKind::Shape && names.iter().any(is_joined) {
            formula.read(Joined::Product).or(Err(error))
        } else {
            Err(error)
        }
    })
}

/// A formula that is scanned, and whose names have no meaning yet.
struct Formula<'a> {
    source: Source<'a>,
    names: &'a [String],
    head: Head<'a>,
    body: &'a [Token],
    options: &'a Options,
}

impl Formula<'_> {
    fn read(&self, joined: Joined) -> Result<Form, Error> {
        let Self { source, names, ref head, body, options } = *self;
        let mut assumptions = Vec::new();
        let given = options.variables.as_deref();
        let variables = Variables::new(source, names, head, body, given, joined, &mut assumptions)?;
        if let Some(dim) = options.dim.filter(|&dim| dim != variables.names.len()) {
            let message = format!(
                "the dimension of a formula is its number of variables, {}, not {dim}; to add \
                 variables that do not occur, list them all, as in `f(x, y, z) = …`",
                variables.names.len()
            );
            return Err(Error::new(ErrorKind::Shape, message));
        }
        let polynomial = parser::expand(source, &variables.substitute(body), &mut assumptions)?;
        let doubts = doubt::find(source, body, names, &variables, &polynomial);
        // A wrong degree often comes from a misread name, so the error says what was assumed.
        match form::into_tensor(source, polynomial, &variables.names, &mut assumptions) {
            Ok(tensor) => Ok(Form { tensor, variables: variables.names, assumptions, doubts }),
            Err(error) if doubts.is_empty() => Err(assumptions.iter().fold(error, Error::adding)),
            Err(error) => Err(doubts.iter().fold(error, Error::adding)),
        }
    }
}
