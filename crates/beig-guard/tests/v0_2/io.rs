//! What the second release added to `symtensor-io`.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hash::Hash;
use std::path::Path;

use beig_guard::{AutoTraits, fields, implements, unit_variants};
use symtensor::MixedHypergraph;
use symtensor_io::{
    Column, EdgeList, Error, ErrorKind, LeftOut, Loaded, Note, Precision, ReadOptions, Selected,
    Selection, Stack, Tensor, Unlisted,
};

fn free_items() {
    let _: fn(&str, &ReadOptions) -> Result<Loaded<Tensor>, Error> = symtensor_io::parse_formula;
    fn check_format(path: impl AsRef<Path>, order: usize, dim: usize) -> Result<(), Error> {
        symtensor_io::check_format(path, order, dim)
    }
    fn discard_unfinished_writes<R>(end: impl FnOnce() -> R) -> R {
        symtensor_io::discard_unfinished_writes::<R>(end)
    }
}

fn edge_list() {
    let _: fn(&EdgeList, Selection) -> Result<Loaded<Selected>, Error> = EdgeList::select;
    fn from_edges<E: IntoIterator<Item: AsRef<str>>>(
        edges: impl IntoIterator<Item = (E, f64)>,
    ) -> Result<EdgeList, Error> {
        EdgeList::from_edges::<E>(edges)
    }
    fn iter(this: &EdgeList) -> impl Iterator<Item = (Vec<&str>, f64)> + AutoTraits {
        EdgeList::iter(this)
    }
}

fn selection() {
    implements!(Selection: AutoTraits, Copy, Debug, Default, Eq);
    let _: fn() -> Selection = Selection::new;
    let _: fn(Selection, usize) -> Selection = Selection::order;
    let _: fn(Selection, usize) -> Selection = Selection::max_size;
    let _: fn(Selection, bool) -> Selection = Selection::unique;
}

fn selected() {
    implements!(Selected: AutoTraits, Clone, Debug, PartialEq);
    fields!(Selected { graph: MixedHypergraph, labels: Vec<String>, sizes: BTreeMap<usize, usize> });
}

fn error() {
    let _: fn(&Error) -> Option<usize> = Error::column;
}

fn error_kind() {
    // The numbers go on from the twelve variants of the first release.
    const _: () = assert!(ErrorKind::EdgeTooLarge as usize == 12);
    const _: () = assert!(ErrorKind::MaybeHeader as usize == 13);
    const _: () = assert!(ErrorKind::WhichColumns as usize == 14);
}

fn loaded<T>() {
    let _: fn(&Loaded<T>) -> Option<&[String]> = Loaded::variables;
}

fn note() {
    let _: fn(Vec<String>) -> Note = Note::Variables;
    fields!(Note::Product { text: String, factors: Vec<String> });
    let _: fn(String) -> Note = Note::OneVariable;
    let _: fn(String) -> Note = Note::Unread;
    let _: fn(String) -> Note = Note::Number;
    let _: fn(String) -> Note = Note::Divisor;
    let _: fn(usize, LeftOut) -> Note = Note::EdgesLeftOut;
    let _: fn(usize) -> Note = Note::NodesLeftOut;
    let _: Note = Note::IgnoredDirection;
    let _: fn(usize) -> Note = Note::UnmatchedWeights;
    let _: fn(String, String, usize) -> Note = Note::SimilarLabels;
    let _: fn(usize) -> Note = Note::MoreLines;
    let _: fn(usize) -> Note = Note::TrailingComment;
    let _: fn(usize) -> Note = Note::NotHeading;
    let _: Note = Note::NotWeights;
    let _: fn(Vec<String>) -> Note = Note::UnusedColumns;
    let _: fn(String) -> Note = Note::Weights;
    let _: fn(String) -> Note = Note::Incidences;
    let _: fn(usize) -> Note = Note::RepeatedIncidences;
    let _: fn(String) -> Note = Note::Missing;
    let _: Note = Note::WholeLabels;
    let _: Note = Note::Attributes;
    let _: Note = Note::NodeWeights;
    let _: fn(String) -> Note = Note::Factor;
    let _: Note = Note::Permutations;
    let _: Note = Note::OneColumn;
    let _: fn(usize) -> Note = Note::LineBreak;
    let _: Note = Note::Display;
}

fn left_out() {
    implements!(LeftOut: AutoTraits, Copy, Debug, Ord);
    let _: LeftOut = LeftOut::TooSmall;
    let _: fn(usize) -> LeftOut = LeftOut::NotOfSize;
    let _: fn(usize) -> LeftOut = LeftOut::LargerThan;
    let _: LeftOut = LeftOut::Weightless;
    let _: LeftOut = LeftOut::Repeated;
}

fn tensor() {
    let _: fn(&[usize], &[f64], Precision, &ReadOptions) -> Result<Tensor, Error> =
        Tensor::from_array;
}

fn stack() {
    let _: fn(&[usize], &[f64], Precision, &ReadOptions) -> Result<Stack, Error> =
        Stack::from_array;
    let _: fn(&Stack, usize, &mut [f64]) -> Result<(), Error> = Stack::write_item;
}

fn precision() {
    implements!(Precision: AutoTraits, Copy, Debug, Eq, Hash);
    unit_variants!(Precision: Exact, Half, Single, Double);
}

fn unlisted() {
    implements!(Unlisted: AutoTraits, Copy, Debug, Default, Eq, Hash);
    unit_variants!(Unlisted: Symmetric, Zero);
}

fn column<'a>() {
    implements!(Column: AutoTraits, Clone, Debug, Eq, Hash);
    let _: fn(&'a str) -> Column = From::from;
    let _: fn(String) -> Column = Column::Name;
    let _: fn(usize) -> Column = Column::Number;
}

fn read_options() {
    let _: fn(ReadOptions, Unlisted) -> ReadOptions = ReadOptions::unlisted;
    let _: fn(ReadOptions, bool) -> ReadOptions = ReadOptions::header;
    fn variables(
        this: ReadOptions,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> ReadOptions {
        ReadOptions::variables(this, names)
    }
    fn node_columns(
        this: ReadOptions,
        columns: impl IntoIterator<Item = impl Into<Column>>,
    ) -> ReadOptions {
        ReadOptions::node_columns(this, columns)
    }
    fn edge_column(this: ReadOptions, column: impl Into<Column>) -> ReadOptions {
        ReadOptions::edge_column(this, column)
    }
    fn weight_column(this: ReadOptions, column: impl Into<Column>) -> ReadOptions {
        ReadOptions::weight_column(this, column)
    }
}
