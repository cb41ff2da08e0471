//! Reads and writes symmetric tensors and hypergraphs, and reads arrays and tables of samples.
//!
//! ```
//! use symtensor_io::symtensor::SymmetricTensor;
//! use symtensor_io::{ReadOptions, read_tensor, write_tensor};
//!
//! let text = std::env::temp_dir().join(format!("tensor-{}.csv", std::process::id()));
//! std::fs::write(&text, "i,j,k,value\n1,1,1,0.5\n2,1,1,-3\n")?;
//!
//! let tensor = read_tensor(&text, &ReadOptions::new())?.value;
//! assert_eq!((tensor.as_dyn().order(), tensor.as_dyn().dim()), (3, 2));
//! write_tensor(&text, &tensor)?; // now with sorted indices
//! std::fs::remove_file(text)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A file's format is told from its content when reading, and from its extension when writing.
//!
//! | format | extension | feature |
//! |---|---|---|
//! | NumPy array | `.npy` | |
//! | NumPy archive: one array, or a packed tensor as `values`, `order` and `dim` | `.npz` | `npz` |
//! | MATLAB v5 to v7 | `.mat` | `mat` |
//! | Tensor Toolbox text: `tensor`, `sptensor`, `matrix`, `ktensor` | `.tns` | |
//! | coordinate text (`i j k value`), FROSTT, CSV, or a grid of numbers | `.txt`, `.csv` | |
//! | a formula such as `x^4 + y^4 - x^2 y^2`: see [`parse_formula`] | | |
//! | edge list, incidence table, hMETIS, or Benson's pair of files | | |
//! | any text, gzipped | | `gzip` |
//! | Hypergraph Interchange Format | | `hif` |
//!
//! All features are on by default. A header or an index that implies more than [`MAX_FILE_DIM`] or the
//! limits of [`symtensor`], or more data than the file holds, is refused before anything is allocated.

mod array;
mod averaging;
mod binary;
mod buffer;
mod dense;
mod dialect;
mod doubt;
mod edges;
mod error;
mod formula;
mod interrupt;
mod kruskal;
mod limits;
mod loaded;
mod memory;
mod options;
mod outputs;
mod precision;
mod preview;
mod read;
mod remarks;
mod samples;
mod signature;
mod source;
mod stack;
mod text;
mod unfinished;
mod vectors;
mod write;

pub use array::read_array;
pub use dense::DenseArray;
pub use dialect::{Decimal, Dialect, Role, Separator};
pub use doubt::{Doubt, DoubtKind};
pub use edges::{EdgeList, LabelledHypergraph, Selected, Selection};
pub use error::{Error, ErrorKind};
pub use formula::parse_formula;
pub use limits::{MAX_ARRAY_ENTRIES, MAX_BUFFERED_BYTES, MAX_FILE_DIM};
pub use loaded::{LeftOut, Loaded, Note, Tensor};
pub use options::{Column, IndexBase, Layout, ReadOptions, Unlisted};
pub use outputs::{check_outputs, is_saved_in};
pub use precision::Precision;
pub use preview::{Content, Preview, preview};
pub use read::{
    parse_edges, read_edges, read_matrix, read_matrix_tensor, read_stack, read_stack_or_tensor,
    read_tensor,
};
pub use remarks::Remarks;
pub use samples::{SampleTable, read_samples};
pub use stack::{Stack, StackOrTensor};
pub use symtensor;
pub use unfinished::discard_unfinished_writes;
pub use vectors::read_vectors;
pub use write::{check_format, write_array, write_tensor, write_with};
