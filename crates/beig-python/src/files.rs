//! Files, and the families of test tensors.

use std::path::{Path, PathBuf};

use beig_gen::{Family, FamilyTensor};
use pyo3::prelude::*;
use symtensor_io::{
    Column, EdgeList, ErrorKind, IndexBase, Layout, Loaded, ReadOptions, Remarks, Tensor as Form,
    Unlisted, is_saved_in,
};

use crate::convert::{Dict, Settings, With, dict, refuse, refuse_tensor};
use crate::running::{run, run_apart};
use crate::tensor::{Tensor, check_output};

#[derive(FromPyObject)]
enum ColumnName {
    Number(usize),
    Name(String),
}

impl From<ColumnName> for Column {
    fn from(column: ColumnName) -> Self {
        match column {
            ColumnName::Number(number) => Self::Number(number),
            ColumnName::Name(name) => Self::Name(name),
        }
    }
}

fn one_of<T: Copy>(
    settings: Settings<'_, '_>,
    name: &str,
    choices: [(&str, T); 2],
) -> PyResult<Option<T>> {
    let Some(given) = settings.get::<Bound<'_, PyAny>>(name)?.map(|value| value.to_string()) else {
        return Ok(None);
    };
    let found = choices.iter().find(|(text, _)| *text == given).map(|&(_, value)| Some(value));
    found.ok_or_else(|| {
        refuse(format!("{name} must be {} or {}, not {given}", choices[0].0, choices[1].0))
    })
}

pub fn options(settings: Settings<'_, '_>) -> PyResult<ReadOptions> {
    Ok(ReadOptions::new()
        .with(settings.get("symmetrize")?, ReadOptions::symmetrize)
        .with(settings.get::<String>("var")?, ReadOptions::variable)
        .with(settings.get("dim")?, ReadOptions::dim)
        .with(settings.get::<Vec<usize>>("shape")?, ReadOptions::shape)
        .with(settings.get::<Vec<ColumnName>>("columns")?, ReadOptions::data_columns)
        .with(
            one_of(settings, "index_base", [("0", IndexBase::Zero), ("1", IndexBase::One)])?,
            ReadOptions::index_base,
        )
        .with(
            one_of(
                settings,
                "layout",
                [("coordinates", Layout::Coordinates), ("grid", Layout::Grid)],
            )?,
            ReadOptions::layout,
        )
        .with(
            one_of(
                settings,
                "unlisted",
                [("symmetric", Unlisted::Symmetric), ("zero", Unlisted::Zero)],
            )?,
            ReadOptions::unlisted,
        )
        .with(settings.choice("separator")?, ReadOptions::separator)
        .with(settings.choice("decimal")?, ReadOptions::decimal)
        .with(settings.get::<String>("comments")?, ReadOptions::comments)
        .with(settings.get("skip_lines")?, ReadOptions::skip_lines)
        .with(settings.get("row_labels")?, ReadOptions::row_labels)
        .with(settings.get::<Vec<ColumnName>>("index_columns")?, ReadOptions::index_columns)
        .with(settings.get::<ColumnName>("value_column")?, ReadOptions::value_column)
        .with(settings.get::<Vec<String>>("variables")?, ReadOptions::variables)
        .with(settings.get::<String>("missing")?, ReadOptions::missing)
        .with(settings.get("weighted")?, ReadOptions::weighted)
        .with(settings.get("header")?, ReadOptions::header)
        .with(settings.get::<Vec<ColumnName>>("node_columns")?, ReadOptions::node_columns)
        .with(settings.get::<ColumnName>("edge_column")?, ReadOptions::edge_column)
        .with(settings.get::<ColumnName>("weight_column")?, ReadOptions::weight_column))
}

#[pyfunction]
pub fn read_tensor(path: PathBuf, settings: &Dict<'_>) -> PyResult<Tensor> {
    let options = options(Settings(settings))?;
    let is_matrix = Settings(settings).get("is_matrix")? == Some(true);
    run_apart(settings.py(), move |stop| {
        let options = options.interrupt(stop.0.clone());
        let loaded = match is_matrix {
            true => symtensor_io::read_matrix_tensor(&path, &options),
            false => symtensor_io::read_tensor(&path, &options),
        };
        Ok(Tensor::loaded(Some(&path), loaded.map_err(refuse_tensor)?))
    })
}

#[pyfunction]
pub fn write_tensor(
    py: Python<'_>,
    path: PathBuf,
    tensor: &Tensor,
    in_place: bool,
) -> PyResult<()> {
    let form = tensor.stored()?;
    run(py, |_| match check_output(&path, &[Some(tensor)]) {
        Err(error)
            if error.kind() == ErrorKind::SameFile && !in_place && !is_saved_in(&path, form) =>
        {
            Err(refuse(format!("{error}; in_place=True replaces it with the tensor alone")))
        }
        _ => symtensor_io::write_tensor(&path, form).map_err(refuse),
    })
}

#[pyfunction]
pub fn read_edges<'py>(path: PathBuf, settings: &Dict<'py>) -> PyResult<Dict<'py>> {
    let (py, options) = (settings.py(), options(Settings(settings))?);
    let file = path.clone();
    let loaded = run_apart(py, move |stop| {
        symtensor_io::read_edges(file, &options.interrupt(stop.0.clone())).map_err(refuse)
    })?;
    edge_report(py, Some(&path), &loaded)
}

#[pyfunction]
pub fn parse_edges<'py>(text: String, settings: &Dict<'py>) -> PyResult<Dict<'py>> {
    let (py, options) = (settings.py(), options(Settings(settings))?);
    let loaded = run_apart(py, move |stop| {
        symtensor_io::parse_edges(&text, &options.interrupt(stop.0.clone())).map_err(refuse)
    })?;
    edge_report(py, None, &loaded)
}

fn edge_report<'py>(
    py: Python<'py>,
    file: Option<&Path>,
    loaded: &Loaded<EdgeList>,
) -> PyResult<Dict<'py>> {
    let (members, weights): (Vec<_>, Vec<_>) = loaded.value.iter().unzip();
    let Remarks { notes, warnings, .. } = Remarks::new(file, &loaded.notes);
    dict!(py,
        "members" => members,
        "weights" => weights,
        "notes" => notes,
        "warnings" => warnings,
    )
}

#[pyfunction]
pub fn generate(settings: &Dict<'_>) -> PyResult<Tensor> {
    let (py, settings) = (settings.py(), Settings(settings));
    let family: Family = settings.require::<String>("family")?.parse().map_err(refuse)?;
    let (order, dim, seed) =
        (settings.get("order")?, settings.get("dim")?, settings.require("seed")?);
    run(py, |_| match family.build(order, dim, seed).map_err(refuse)? {
        FamilyTensor::Cp(tensor) => Ok(Form::Cp(tensor).into()),
        FamilyTensor::Tucker(tensor) => Ok(Form::Tucker(tensor).into()),
        other => Ok(Form::Packed(other.into_packed().map_err(refuse)?).into()),
    })
}
