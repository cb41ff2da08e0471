//! Real symmetric tensors and their contractions with a vector.
//!
//! ```
//! use symtensor::{PackedTensor, SymmetricTensor};
//!
//! // The cubic form x³ + 3x²y - 2y³, from its entries a₀₀₀, a₀₀₁, a₀₁₁ and a₁₁₁.
//! let a = PackedTensor::from_unique(3, 2, vec![1.0, 1.0, 0.0, -2.0])?;
//! assert_eq!(a.get(&[1, 0, 0])?, 1.0);
//! assert_eq!(a.scalar_at(&[2.0, 1.0])?, 18.0); // A x³
//! assert_eq!(a.vector_at(&[2.0, 1.0])?, [8.0, 2.0]); // A x²
//! # Ok::<(), symtensor::Error>(())
//! ```
//!
//! Every form implements [`SymmetricTensor`], and so can your own matrix-free type: [`arithmetic`]
//! has the pieces and an example, and [`check_derivatives`] tests the result.
//!
//! | type | stores | suits |
//! |---|---|---|
//! | [`PackedTensor`] | the C(n+m-1, m) unique entries | dense data |
//! | [`SparseTensor`] | the nonzero unique entries | sparse data, and a [`Hypergraph`] |
//! | [`MixedHypergraph`] | edges | the adjacency tensor of edges of several sizes |
//! | [`CpTensor`] | weights and factors | low rank, and moments of a data matrix |
//! | [`TuckerTensor`] | a small core and its factors | a form that depends on few directions |
//! | [`DiagonalTensor`] | the diagonal | Σ wᵢ xᵢᵐ |
//! | [`QuadraticPower`] | a Cholesky factor, or nothing | (xᵀDx)^(m/2) |
//!
//! Throughout, m is the order and n the dimension. Indices start at 0.
//!
//! # Features
//! None is on by default. `beig-core` and `beig-global` have the same ones.
//!
//! | feature | adds |
//! |---|---|
//! | `ndarray` | `TryFrom` between a [`PackedTensor`] and an array of any order; [`AsMatrix`] |
//! | `nalgebra`, `faer` | the same for matrices |
//! | `serde` | `Serialize` and `Deserialize` for packed, sparse, CP, Tucker and diagonal tensors |
//!
//! Vectors are slices and `Vec`s, which those crates lend and take without a copy. A serialized tensor
//! holds its entries as floats, and loses any [`ExactForm`] that they were rounded from.

pub mod arithmetic;
mod check;
mod cp;
mod diagonal;
mod error;
mod foreign;
mod hypergraph;
mod index;
mod interpolate;
mod isa;
mod kernel;
mod limits;
mod low_rank;
mod packed;
mod quadratic;
mod scratch;
#[cfg(feature = "serde")]
mod serialized;
mod single_matrix;
mod sparse;
mod stack;
mod tensor;
mod terms;
mod tucker;

pub use check::check_derivatives;
pub use cp::CpTensor;
pub use diagonal::DiagonalTensor;
pub use error::Error;
pub use foreign::AsMatrix;
pub use hypergraph::{Component, Hypergraph, MixedHypergraph};
pub use index::{Entry, check_shape, multiplicity, unique_len};
pub use isa::InstructionSet;
pub use limits::{MAX_DIM, MAX_ORDER, MAX_UNIQUE_ENTRIES};
pub use low_rank::low_rank;
pub use packed::{
    DenseBuilder, Discarded, Entries, PackedTensor, Permutations, Symmetry, find_asymmetry,
};
pub use quadratic::QuadraticPower;
pub use scratch::Scratch;
pub use single_matrix::SingleMatrix;
pub use sparse::SparseTensor;
pub use stack::TensorStack;
pub use tensor::{EntryVisitor, ExactForm, Hints, SinglePrecision, SymmetricTensor};
pub use tucker::TuckerTensor;
