//! The command line. Doc comments here are the text of `--help`.

use std::path::PathBuf;

use beig_core::{KindName, Method, Options, PerronOptions, Precision, Which};
use beig_gen::Family;
use clap::{Args, Parser, Subcommand, ValueEnum};
use symtensor_io::Content;

use crate::choices::{self, scientific};
use crate::read_args::{
    ArrayReading, EdgeReading, FlagsOfB, Reading, SampleReading, Table, TextReading,
};
use crate::scan_args::{Kurtosis, Peaks};

/// Eigenpairs of real symmetric tensors: A x^(m-1) = λ B x^(m'-1), with B x^m' = 1
#[derive(Debug, Parser)]
#[command(
    name = "beig",
    version,
    after_help = "\
Tensor files: .npy, .npz, MATLAB .mat (v5 to v7), Tensor Toolbox text, and text or CSV with one
entry to a line, such as `1 1 2 0.5`.

Exit status: 0 for a result; 1 if the input was fine but no result was reached; 2 for bad input.

Try it:
  beig gen kofidis-regalia --out a.txt
  beig extreme a.txt"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Find the largest or smallest eigenvalue, with a proof where one can be had
    Extreme(Extreme),
    /// Check a certificate that `beig extreme` wrote; the exit status is 1 if it does not hold
    Check(Check),
    /// List local maxima or minima, by a local method from many starts
    Solve(Solve),
    /// Find every real eigenpair of a small tensor, and say whether the list is complete
    All(All),
    /// Find the spectral norm and the best rank-one fit of any array, real or complex
    Norm(Norm),
    /// Find the combination of a table's columns with the extreme kurtosis or skewness
    Moments(Moments),
    /// Find the extreme eigenpair of each of many small tensors
    Stack(Stack),
    /// Find the H-spectral radius and node centrality of a hypergraph
    Hypergraph(Hypergraph),
    /// Map the largest or smallest apparent kurtosis of a diffusion MRI scan
    Kurtosis(Kurtosis),
    /// Find the peaks of each voxel's fibre distribution
    Peaks(Peaks),
    /// Show how a file is read: the flags that would say so, and what comes out
    Show(Show),
    /// Write a test tensor to a file
    Gen(Generate),
    /// Write a tensor file in another format, without loss
    Convert(Convert),
}

#[derive(Debug, Args)]
pub struct Extreme {
    /// The tensor A, or a text file with a formula
    pub file: PathBuf,
    /// Which end of the spectrum to look for
    #[arg(long, default_value_t, value_parser = choices::which())]
    pub which: Which,
    /// Work for this long, or until there is a proof [default: a fixed amount of work]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub seconds: Option<f64>,
    /// Look only among x ≥ 0, for kind z or h; the smallest value then decides copositivity
    #[arg(long)]
    pub nonnegative: bool,
    /// Write the proof of the bound here, as JSON
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub text: TextReading,
}

#[derive(Debug, Args)]
pub struct Check {
    /// The tensor A, or a text file with a formula
    pub file: PathBuf,
    /// The JSON file from `beig extreme --certificate`
    pub certificate: PathBuf,
    /// Print one JSON object, with every digit
    #[arg(long)]
    pub json: bool,
    /// Kind of eigenpair [default: the certificate's, or z if it records none]
    #[arg(long, value_parser = choices::kind(), ignore_case = true, help_heading = "Eigenproblem")]
    pub kind: Option<KindName>,
    #[command(flatten)]
    pub given: FileOfB,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub text: TextReading,
}

#[derive(Debug, Args)]
pub struct Solve {
    /// The tensor A
    pub file: PathBuf,
    /// Number of random starts; more of them find rarer extremes
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_STARTS)]
    pub starts: usize,
    /// Start from the vectors in this file, one to a row, in place of random ones
    #[arg(long, value_name = "FILE", conflicts_with = "starts")]
    pub start: Option<PathBuf>,
    /// Draw the residual and the eigenvalue of the first 100 runs against the iteration
    #[arg(long, value_name = "FILE.svg", value_parser = choices::svg_file)]
    pub plot: Option<PathBuf>,
    /// Size of the fixed shift of --method sshopm [default: one that ensures convergence]
    #[arg(long, value_name = "ALPHA")]
    pub shift: Option<f64>,
    /// Arithmetic of the steps; every result is evaluated in f64
    #[arg(long, default_value_t, value_parser = choices::precision())]
    pub precision: Precision,
    /// Skip finding each pair's type: faster, but a start may end at a saddle, and pairs with one eigenvalue are listed once
    #[arg(long)]
    pub no_classify: bool,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub text: TextReading,
}

#[derive(Debug, Args)]
pub struct All {
    /// The tensor A
    pub file: PathBuf,
    /// Also list the complex eigenpairs
    #[arg(long)]
    pub complex: bool,
    /// Refuse a problem with more homotopy paths than this; there is one for each complex eigenpair
    #[arg(long, value_name = "N", default_value_t = beig_homotopy::Options::DEFAULT_MAX_PATHS)]
    pub max_paths: usize,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub text: TextReading,
}

#[derive(Debug, Args)]
pub struct Norm {
    /// An array with any sides; in a text file of entries, those not listed are zero
    pub file: PathBuf,
    /// Take complex vectors for a real array too; they can give a larger norm
    #[arg(long)]
    pub complex: bool,
    /// Fold a vector to these sides, with the last index running fastest
    #[arg(long, value_name = "N,N,…", value_delimiter = ',')]
    pub shape: Option<Vec<usize>>,
    /// Work for this long, or until there is a proof [default: a fixed amount of work]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub seconds: Option<f64>,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub reading: ArrayReading,
    #[command(flatten)]
    pub text: TextReading,
}

#[derive(Debug, Args)]
pub struct Moments {
    /// A table or a matrix, with one sample in each row and one variable in each column
    pub file: PathBuf,
    /// 4 for the kurtosis, m4 / m2^2 with divisor N and not the excess; 3 for the skewness
    #[arg(long, value_name = "3|4", default_value_t = beig_moments::Order::default().number())]
    pub order: usize,
    /// Which extreme to look for
    #[arg(long, default_value_t, value_parser = choices::which())]
    pub which: Which,
    /// Number of directions; each is uncorrelated with those before it
    #[arg(long, value_name = "K", default_value_t = 1)]
    pub num: usize,
    /// Write the projected samples here, with mean 0 and variance 1: .csv or .npy
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Draw their histogram beside a normal density
    #[arg(long, value_name = "FILE.svg", value_parser = choices::svg_file)]
    pub plot: Option<PathBuf>,
    /// Work for this long, or until there is a proof [default: a fixed amount of work]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub seconds: Option<f64>,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub reading: SampleReading,
}

#[derive(Debug, Args)]
pub struct Stack {
    /// A .npy, .npz or .mat array of shape count×n×…×n; --b may hold one item for each, or one for all
    pub file: PathBuf,
    /// Write the results here: .npy (the eigenvalues, NaN where an item failed), .csv or .json
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Number of starts for each item [default: 8 to 100, by the size of the items]
    #[arg(long, value_name = "N")]
    pub starts: Option<usize>,
    /// Also give this many of each item's best local maxima or minima, under `maxima` in the JSON
    #[arg(long, value_name = "K")]
    pub num: Option<usize>,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Debug, Args)]
pub struct Hypergraph {
    /// An edge list, with one edge on each line; an incidence table; JSON; .hgr; or a -simplices file
    pub file: PathBuf,
    /// Kind of eigenvector
    #[arg(long, default_value = "h", ignore_case = true)]
    pub kind: CentralityKind,
    /// Take only the edges with this many nodes
    #[arg(long, value_name = "M")]
    pub order: Option<usize>,
    /// Leave out the edges with more nodes than this
    #[arg(long, value_name = "M")]
    pub max_size: Option<usize>,
    /// Take each edge once, in place of adding up its repeats
    #[arg(long)]
    pub unique: bool,
    /// Write the ranking here, as CSV
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Stop when the lower and upper bounds agree to this relative accuracy, or for z the residual is this
    #[arg(long, value_name = "T", default_value = scientific(PerronOptions::DEFAULT_TOLERANCE))]
    pub tol: f64,
    /// Most iterations [default: 100000, or more for a small hypergraph]
    #[arg(long, value_name = "K")]
    pub max_iter: Option<usize>,
    /// Most threads to use [default: all cores]
    #[arg(long, value_name = "T")]
    pub threads: Option<usize>,
    /// Print one JSON object, with every node
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub edges: EdgeReading,
    #[command(flatten)]
    pub table: Table,
}

#[derive(Debug, Args)]
pub struct Show {
    /// A file of a symmetric tensor, a stack, edges, a scan or a certificate
    pub file: PathBuf,
    /// What to read it as [default: what the flags imply, or else the first that it can be]
    #[arg(long = "as", value_name = "CONTENT", value_parser = choices::content())]
    pub content: Option<Content>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub text: TextReading,
    #[command(flatten)]
    pub edges: EdgeReading,
}

#[derive(Debug, Args)]
pub struct Generate {
    /// Which tensor; the example numbers are those of Xu, Li and Li
    #[arg(value_parser = choices::family())]
    pub family: Family,
    /// Order of the tensor [default: 4, unless the family has its own]
    #[arg(long, value_name = "M")]
    pub order: Option<usize>,
    /// Dimension of the tensor [default: 5, unless the family has its own]
    #[arg(long, value_name = "N")]
    pub dim: Option<usize>,
    /// Seed of a random family; it gives the same tensor everywhere
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// File to write: .npz (packed), .npy, .mat, .tns (Tensor Toolbox), .txt or .csv
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct Convert {
    /// File to read, in any supported format
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// File to write: .npz (packed), .npy, .mat, .tns (Tensor Toolbox), .txt or .csv
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// Let OUT be the file IN, though all else that it holds is then lost
    #[arg(long)]
    pub in_place: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub text: TextReading,
}

#[derive(Debug, Args)]
pub struct Common {
    /// Seed of the random choices; the same seed gives the same result on any number of threads
    #[arg(long, value_name = "S", default_value_t = Options::DEFAULT_SEED)]
    pub seed: u64,
    /// Most threads to use [default: all cores]
    #[arg(long, value_name = "T")]
    pub threads: Option<usize>,
    /// Print one JSON object, with every digit
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct Search {
    /// Which end of the spectrum to look for
    #[arg(long, default_value_t, value_parser = choices::which())]
    pub which: Which,
    /// Local method
    #[arg(long, default_value_t, value_parser = choices::method())]
    pub method: Method,
    /// A start has converged when its relative residual is at most this
    #[arg(long, value_name = "T", default_value = scientific(Options::DEFAULT_TOLERANCE))]
    pub tol: f64,
    /// Most iterations for each start
    #[arg(long, value_name = "K", default_value_t = Options::DEFAULT_MAX_ITERATIONS)]
    pub max_iter: usize,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Eigenproblem")]
pub struct Problem {
    /// Kind of eigenpair
    #[arg(long, default_value_t, value_parser = choices::kind(), ignore_case = true)]
    pub kind: KindName,
    #[command(flatten)]
    pub given: FileOfB,
}

#[derive(Debug, Clone, Args)]
#[command(next_help_heading = "Eigenproblem")]
pub struct FileOfB {
    /// The matrix D for --kind d, or the tensor B for --kind b
    #[arg(long, value_name = "FILE")]
    pub b: Option<PathBuf>,
    /// Array to read from the --b file, if that is a .mat or .npz with several
    #[arg(long, value_name = "NAME", requires = "b")]
    pub b_var: Option<String>,
    /// Flags for reading the --b file, in one argument, such as "--separator tab --no-header"
    #[arg(long, value_name = "FLAGS", requires = "b", allow_hyphen_values = true, value_parser = FlagsOfB::from_text)]
    pub b_flags: Option<FlagsOfB>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CentralityKind {
    /// The H-eigenvector, which is unique in a connected hypergraph
    H,
    /// A Z-eigenvector, reached from the uniform vector
    Z,
}
