//! The released items of `symtensor-io`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Write};
use std::path::Path;

use beig_guard::{AutoTraits, fields, implements, unit_variants};
use symtensor::{CpTensor, Hypergraph, PackedTensor, SparseTensor, SymmetricTensor};
use symtensor_io::{
    EdgeList, Error, ErrorKind, IndexBase, LabelledHypergraph, Layout, Loaded, Note, ReadOptions,
    Stack, StackOrTensor, Tensor,
};

fn free_items() {
    const _: usize = symtensor_io::MAX_FILE_DIM;
    const _: u64 = symtensor_io::MAX_BUFFERED_BYTES;
    fn read_edges(
        path: impl AsRef<Path>,
        options: &ReadOptions,
    ) -> Result<Loaded<EdgeList>, Error> {
        symtensor_io::read_edges(path, options)
    }
    fn read_matrix(
        path: impl AsRef<Path>,
        options: &ReadOptions,
    ) -> Result<Loaded<Vec<f64>>, Error> {
        symtensor_io::read_matrix(path, options)
    }
    fn read_stack(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded<Stack>, Error> {
        symtensor_io::read_stack(path, options)
    }
    fn read_stack_or_tensor(
        path: impl AsRef<Path>,
        options: &ReadOptions,
    ) -> Result<Loaded<StackOrTensor>, Error> {
        symtensor_io::read_stack_or_tensor(path, options)
    }
    fn read_tensor(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded<Tensor>, Error> {
        symtensor_io::read_tensor(path, options)
    }
    fn write_array(path: impl AsRef<Path>, shape: &[usize], values: &[f64]) -> Result<(), Error> {
        symtensor_io::write_array(path, shape, values)
    }
    fn write_tensor(path: impl AsRef<Path>, tensor: &Tensor) -> Result<(), Error> {
        symtensor_io::write_tensor(path, tensor)
    }
    fn write_with(
        path: impl AsRef<Path>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        symtensor_io::write_with(path, write)
    }
}

fn edge_list() {
    implements!(EdgeList: AutoTraits, Clone, Debug, Default, PartialEq);
    let _: fn(&EdgeList) -> BTreeMap<usize, usize> = EdgeList::sizes;
    let _: fn(&EdgeList, Option<usize>) -> Result<Loaded<LabelledHypergraph>, Error> =
        EdgeList::uniform;
}

fn labelled_hypergraph() {
    implements!(LabelledHypergraph: AutoTraits, Clone, Debug, PartialEq);
    fields!(LabelledHypergraph { graph: Hypergraph, labels: Vec<String> });
}

fn error() {
    implements!(Error: AutoTraits, Clone, Eq, From<io::Error>, From<symtensor::Error>, StdError);
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> Option<&Path> = Error::path;
    let _: fn(&Error) -> Option<usize> = Error::line;
}

fn error_kind() {
    implements!(ErrorKind: AutoTraits, Copy, Debug, Eq, Hash);
    unit_variants!(ErrorKind:
        Io, Truncated, Malformed, Unsupported, Shape, NotFinite, NotSymmetric, TooLarge,
        WhichVariable, WhichLayout, WhichOrder, MaybeWeights
    );
}

fn loaded<T: AutoTraits + Clone + Debug + PartialEq>() {
    implements!(Loaded<T>: AutoTraits, Clone, Debug, PartialEq);
    fields!(Loaded<T> { value: T, notes: Vec<Note> });
}

fn note() {
    implements!(Note: AutoTraits, Clone, Debug, Display, Eq);
    let _: fn(IndexBase) -> Note = Note::IndexBase;
    let _: Note = Note::Grid;
    let _: Note = Note::NotGrid;
    let _: fn(usize) -> Note = Note::Comment;
    let _: fn(String) -> Note = Note::Variable;
    let _: Note = Note::Symmetrized;
    let _: Note = Note::RowLabels;
    let _: Note = Note::ExtraColumns;
    let _: fn(usize) -> Note = Note::Heading;
    let _: Note = Note::Windows1252;
    let _: fn(usize) -> Note = Note::RepeatedEdges;
    let _: Note = Note::IncidenceWeights;
}

fn tensor() {
    implements!(Tensor: AutoTraits, Clone, Debug, PartialEq);
    let _: fn(PackedTensor) -> Tensor = Tensor::Packed;
    let _: fn(SparseTensor) -> Tensor = Tensor::Sparse;
    let _: fn(CpTensor) -> Tensor = Tensor::Cp;
    let _: fn(&Tensor) -> &dyn SymmetricTensor = Tensor::as_dyn;
    let _: fn(&Tensor) -> Result<Cow<'_, PackedTensor>, symtensor::Error> = Tensor::to_packed;
}

fn index_base() {
    implements!(IndexBase: AutoTraits, Copy, Debug, Eq, Hash);
    unit_variants!(IndexBase: Zero, One);
    let _ = |all: IndexBase| match all {
        IndexBase::Zero | IndexBase::One => {}
    };
}

fn layout() {
    implements!(Layout: AutoTraits, Copy, Debug, Eq, Hash);
    unit_variants!(Layout: Coordinates, Grid);
}

fn read_options() {
    implements!(ReadOptions: AutoTraits, Clone, Debug, Default, Eq);
    let _: fn() -> ReadOptions = ReadOptions::new;
    let _: fn(ReadOptions, bool) -> ReadOptions = ReadOptions::symmetrize;
    let _: fn(ReadOptions, IndexBase) -> ReadOptions = ReadOptions::index_base;
    let _: fn(ReadOptions, usize) -> ReadOptions = ReadOptions::dim;
    let _: fn(ReadOptions, Layout) -> ReadOptions = ReadOptions::layout;
    let _: fn(ReadOptions, bool) -> ReadOptions = ReadOptions::weighted;
    fn variable(this: ReadOptions, name: impl Into<String>) -> ReadOptions {
        ReadOptions::variable(this, name)
    }
}

fn stack() {
    implements!(Stack: AutoTraits, Clone, Debug);
    let _: fn(&Stack) -> usize = Stack::len;
    let _: fn(&Stack) -> bool = Stack::is_empty;
    let _: fn(&Stack) -> usize = Stack::order;
    let _: fn(&Stack) -> usize = Stack::dim;
    let _: fn(&Stack, usize) -> Result<PackedTensor, Error> = Stack::item;
}

fn stack_or_tensor() {
    implements!(StackOrTensor: AutoTraits, Clone, Debug);
    let _: fn(Stack) -> StackOrTensor = StackOrTensor::Stack;
    let _: fn(Tensor) -> StackOrTensor = StackOrTensor::Tensor;
    let _ = |all: StackOrTensor| match all {
        StackOrTensor::Stack(_) | StackOrTensor::Tensor(_) => {}
    };
}

fn re_exports() {
    let _: fn(symtensor_io::symtensor::Error) -> symtensor::Error = |same| same;
}
