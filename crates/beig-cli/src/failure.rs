//! Turns errors into a message, a hint in terms of flags, and an exit status.

use std::process::ExitCode;

use symtensor_io::ErrorKind;

use crate::stderr::diagnose;

/// Follows a message about the file of `--b` that names a flag.
pub const FLAGS_OF_B: &str = "flags for this file go inside --b-flags '…'";
const CHOOSE_COLUMNS: &str = "--columns chooses the columns, by name or number";

#[derive(Debug)]
pub enum Failure {
    /// Bad input or usage.
    Input { message: String, hint: Option<&'static str> },
    /// The input was fine, and no result was reached.
    NoResult(String),
    /// The reader of stdout closed the pipe, as `head` does. That is not an error.
    ClosedPipe,
}

impl Failure {
    pub fn input(message: impl ToString) -> Self {
        Self::Input { message: message.to_string(), hint: None }
    }

    pub fn report(self) -> ExitCode {
        match self {
            Self::Input { message, hint } => {
                diagnose("error", message);
                hint.into_iter().for_each(|hint| diagnose("hint", hint));
                ExitCode::from(2)
            }
            Self::NoResult(message) => {
                diagnose("error", message);
                ExitCode::from(1)
            }
            Self::ClosedPipe => ExitCode::SUCCESS,
        }
    }

    /// Converts an error in the file of A, which may hold an array that only `beig norm` takes.
    pub fn in_a_file(error: symtensor_io::Error) -> Self {
        let hint = match error.kind() {
            _ if !error.is_other_array() => return error.into(),
            ErrorKind::NotSymmetric => {
                "`beig norm` finds the spectral norm and best rank-one fit of the array as it is; \
                 --symmetrize averages each entry over its permutations, which keeps only the form A x^m"
            }
            _ => "`beig norm` finds the spectral norm and best rank-one fit of any array",
        };
        Self::Input { message: error.to_string(), hint: Some(hint) }
    }

    /// Converts an error in a table of samples, whose columns have a flag of their own.
    pub fn in_samples(error: symtensor_io::Error) -> Self {
        match error.kind() {
            ErrorKind::WhichColumns => {
                Self::Input { message: error.to_string(), hint: Some(CHOOSE_COLUMNS) }
            }
            _ => error.into(),
        }
    }

    /// Converts an error in the file of `--b`. It needs its own hints, since the flags for reading
    /// apply only to the file of A.
    pub fn in_b_file(error: symtensor_io::Error) -> Self {
        let hint = match error.kind() {
            ErrorKind::WhichVariable => "choose one with --b-var NAME",
            ErrorKind::WhichLayout => {
                "choose with --b-flags '--layout grid' or --b-flags '--layout coordinates'"
            }
            ErrorKind::MaybeHeader => "choose with --b-flags --header or --b-flags --no-header",
            _ if error.to_string().contains(" --") => FLAGS_OF_B,
            _ => return error.into(),
        };
        Self::Input { message: error.to_string(), hint: Some(hint) }
    }
}

impl From<symtensor_io::Error> for Failure {
    fn from(error: symtensor_io::Error) -> Self {
        let hint = match error.kind() {
            ErrorKind::NotSymmetric if !error.is_triangle() => {
                Some("--symmetrize averages each entry over its permutations")
            }
            ErrorKind::WhichVariable => Some("choose one with --var NAME"),
            ErrorKind::WhichLayout => Some("choose with --layout grid or --layout coordinates"),
            ErrorKind::WhichOrder => Some("--order M takes the edges of size M"),
            ErrorKind::EdgeTooLarge => {
                Some("--max-size M leaves out the edges with more than M nodes")
            }
            ErrorKind::MaybeHeader => Some("choose with --header or --no-header"),
            ErrorKind::WhichColumns => Some(
                "choose with --node-columns, --edge-column and --weight-column, by name or number",
            ),
            ErrorKind::MaybeWeights => Some("choose with --weighted or --unweighted"),
            _ => None,
        };
        Self::Input { message: error.to_string(), hint }
    }
}

impl From<beig_core::Error> for Failure {
    fn from(error: beig_core::Error) -> Self {
        use beig_core::Error as E;
        let hint = match error {
            E::OddOrderForH(_) => Some(
                "--kind z takes any order, and so does `beig extreme --kind h` for a nonnegative tensor",
            ),
            E::GeapOrders { .. } | E::SshopmNeedsZ => {
                Some("leave out --method, or use --method fcg")
            }
            E::NotConverged | E::Threads(_) => return Self::NoResult(error.to_string()),
            _ => None,
        };
        Self::Input { message: error.to_string(), hint }
    }
}

impl From<beig_homotopy::Error> for Failure {
    fn from(error: beig_homotopy::Error) -> Self {
        let hint = match error {
            beig_homotopy::Error::Problem(error) => return error.into(),
            beig_homotopy::Error::TooManyPaths { .. } => {
                "--max-paths N raises the limit; `beig extreme` finds the extreme eigenpairs of large tensors"
            }
            _ => "`beig extreme` finds the extreme eigenpairs",
        };
        Self::Input { message: error.to_string(), hint: Some(hint) }
    }
}

impl From<beig_global::Error> for Failure {
    fn from(error: beig_global::Error) -> Self {
        let hint = match error {
            beig_global::Error::Problem(error) => return error.into(),
            beig_global::Error::OddOrderForH { .. } => Some("--kind z takes any order"),
            _ => None,
        };
        Self::Input { message: error.to_string(), hint }
    }
}

impl From<beig_norm::Error> for Failure {
    fn from(error: beig_norm::Error) -> Self {
        match error {
            beig_norm::Error::Search(error) => error.into(),
            _ => Self::input(error),
        }
    }
}

impl From<beig_moments::Error> for Failure {
    fn from(error: beig_moments::Error) -> Self {
        use beig_moments::Error as E;
        let hint = match error {
            E::Search(error) => return error.into(),
            E::Constant(_) | E::Dependent { .. } | E::TooFewRows { .. } => Some(CHOOSE_COLUMNS),
            _ => None,
        };
        Self::Input { message: error.to_string(), hint }
    }
}

impl From<beig_mri::Error> for Failure {
    fn from(error: beig_mri::Error) -> Self {
        match error {
            beig_mri::Error::Solver(error) => error.into(),
            _ => Self::input(error),
        }
    }
}

impl From<symtensor::Error> for Failure {
    fn from(error: symtensor::Error) -> Self {
        Self::input(error)
    }
}
