//! NumPy's `.npz`: a zip archive of `.npy` arrays. A packed tensor is the three arrays `values`,
//! `order` and `dim`. A Tucker tensor is `version`, `order`, `core` and `factors`.

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};

use symtensor::{PackedTensor, SymmetricTensor, TuckerTensor};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::variables::{Content, Variable, choose, most_inflated};
use super::{Array, Numbers, check_shape, npy};
use crate::error::Notation;
use crate::{Error, ErrorKind, Note, ReadOptions, Tensor};

const TUCKER_VERSION: usize = 1;

fn explain(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) => error.into(),
        other => Error::malformed(format!("the .npz archive is truncated or corrupt: {other}")),
    }
}

pub(crate) struct Archive {
    zip: ZipArchive<BufReader<File>>,
    len: u64,
    /// Each array's name, and its position in the archive.
    members: Vec<(String, usize)>,
}

impl Archive {
    pub fn new(file: File, len: Option<u64>) -> Result<Self, Error> {
        let len =
            len.ok_or_else(|| Error::unsupported("an .npz archive cannot be read from a pipe"))?;
        let zip = ZipArchive::new(BufReader::new(file)).map_err(explain)?;
        let name =
            |at: usize| Some((zip.name_for_index(at)?.ok()?.strip_suffix(".npy")?.to_owned(), at));
        let members: Vec<_> = (0..zip.len()).filter_map(name).collect();
        if members.is_empty() {
            let message =
                "this zip archive holds no .npy arrays; if it is a spreadsheet, save it as CSV";
            return Err(Error::unsupported(message));
        }
        Ok(Self { zip, len, members })
    }

    fn open(&mut self, position: usize) -> Result<Array<'_>, Error> {
        self.open_as(position, Numbers::Real)
    }

    fn open_as(&mut self, position: usize, numbers: Numbers) -> Result<Array<'_>, Error> {
        let member = self.zip.by_index(position).map_err(explain)?;
        let len = member.size().min(most_inflated(self.len));
        npy::open(Box::new(member), Some(len), numbers)
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.members.iter().find(|member| member.0 == name).map(|member| member.1)
    }

    fn count(&mut self, position: usize, name: &str) -> Result<usize, Error> {
        let array = self.open(position)?;
        match if array.len()? == 1 { array.into_vec()?[0] } else { f64::NAN } {
            number if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
            _ => Err(Error::malformed(format!("`{name}` must be one whole number"))),
        }
    }

    /// The tensor whose unique entries are the array of this name.
    fn unique(
        &mut self,
        position: usize,
        name: &str,
        order: usize,
        dim: usize,
    ) -> Result<PackedTensor, Error> {
        check_shape(order, dim)?;
        let (expected, array) = (symtensor::unique_len(order, dim)?, self.open(position)?);
        if array.len()? != expected || !array.shape.contains(&expected) {
            let message = format!(
                "order {order} and dimension {dim} need a vector of {expected} `{name}`, but it is {}",
                super::describe(&array.shape)
            );
            return Err(Error::new(ErrorKind::Shape, message));
        }
        Ok(PackedTensor::from_unique(order, dim, array.into_vec()?)?)
    }

    /// The packed or Tucker tensor, if the archive holds one and no other array was asked for.
    pub fn tensor(&mut self, options: &ReadOptions) -> Result<Option<Tensor>, Error> {
        let [values, order, dim, version, core, factors] =
            ["values", "order", "dim", "version", "core", "factors"].map(|name| self.find(name));
        if let (Some(values), Some(order), Some(dim)) = (values, order, dim)
            && options.variable.as_ref().is_none_or(|name| name == "values")
        {
            let (order, dim) = (self.count(order, "order")?, self.count(dim, "dim")?);
            return Ok(Some(Tensor::Packed(self.unique(values, "values", order, dim)?)));
        }
        let (Some(order), Some(core), Some(factors), None) =
            (order, core, factors, &options.variable)
        else {
            return Ok(None);
        };
        let missing = Error::malformed(
            "a Tucker tensor needs a `version`, which is 1; or name the array to read",
        );
        let version = self.count(version.ok_or(missing)?, "version")?;
        if version != TUCKER_VERSION {
            let message = format!(
                "this Tucker tensor has version {version}, and this release reads version {TUCKER_VERSION}"
            );
            return Err(Error::unsupported(message));
        }
        let (order, array) = (self.count(order, "order")?, self.open(factors)?);
        let (&[dim, rank], notation) = (&array.shape[..], array.notation) else {
            let message = format!(
                "`factors` must be an n × k matrix, but it is {}",
                super::describe(&array.shape)
            );
            return Err(Error::new(ErrorKind::Shape, message));
        };
        check_shape(order, dim)?;
        let mut columns = array.into_vec()?;
        if notation == Notation::NumPy {
            columns =
                (0..rank).flat_map(|j| columns.iter().skip(j).step_by(rank).copied()).collect();
        }
        let core = self.unique(core, "core", order, rank)?;
        Ok(Some(Tensor::Tucker(TuckerTensor::new(core, dim, columns)?)))
    }

    pub fn array(
        &mut self,
        options: &ReadOptions,
        numbers: Numbers,
        notes: &mut Vec<Note>,
    ) -> Result<Array<'_>, Error> {
        let mut variables = Vec::new();
        for (name, position) in self.members.clone() {
            let content = match self.open_as(position, numbers) {
                Ok(array) => Content::Numbers(array.shape),
                Err(error) if error == Error::complex() => Content::Opaque("complex"),
                Err(error) if error == npy::text_array() => Content::Other("text"),
                Err(error) if error.kind() == ErrorKind::Unsupported => {
                    Content::Opaque("of a type that cannot be read")
                }
                Err(error) => return Err(error),
            };
            variables.push(Variable { name, content });
        }
        self.open_as(self.members[choose(&variables, options, notes)?].1, numbers)
    }
}

pub(crate) fn write(out: impl Write + Seek, tensor: &PackedTensor) -> Result<(), Error> {
    let mut zip = ZipWriter::new(out);
    write_floats(&mut zip, "values.npy", &[tensor.values().len()], tensor.values())?;
    finish(zip, [("order.npy", tensor.order()), ("dim.npy", tensor.dim())])
}

pub(crate) fn write_tucker(out: impl Write + Seek, tensor: &TuckerTensor) -> Result<(), Error> {
    let (mut zip, core, dim) = (ZipWriter::new(out), tensor.core(), tensor.dim());
    write_floats(&mut zip, "core.npy", &[core.values().len()], core.values())?;
    let by_rows = (0..dim).flat_map(|i| tensor.factors()[i..].iter().step_by(dim).copied());
    write_floats(&mut zip, "factors.npy", &[dim, core.dim()], by_rows)?;
    finish(zip, [("version.npy", TUCKER_VERSION), ("order.npy", tensor.order())])
}

fn stored() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(CompressionMethod::Stored)
}

fn write_floats(
    zip: &mut ZipWriter<impl Write + Seek>,
    name: &str,
    shape: &[usize],
    mut values: impl Iterator<Item = f64>,
) -> Result<(), Error> {
    zip.start_file(name, stored().large_file(shape.iter().product::<usize>() >= 1 << 28))
        .map_err(explain)?;
    let mut out = BufWriter::new(zip);
    npy::write_header(&mut out, "f8", shape)?;
    values.try_for_each(|value| out.write_all(&value.to_le_bytes()))?;
    out.into_inner().map_err(|error| error.into_error())?;
    Ok(())
}

/// Adds these whole numbers, and ends the archive.
fn finish(mut zip: ZipWriter<impl Write + Seek>, numbers: [(&str, usize); 2]) -> Result<(), Error> {
    for (name, number) in numbers {
        zip.start_file(name, stored()).map_err(explain)?;
        npy::write_header(&mut zip, "i8", &[])?;
        zip.write_all(&(number as i64).to_le_bytes())?;
    }
    zip.finish().map_err(explain)?;
    Ok(())
}
