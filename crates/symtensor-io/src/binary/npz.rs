//! NumPy's `.npz`: a zip archive of `.npy` arrays. A packed tensor is the three arrays `values`,
//! `order` and `dim`.

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write};

use symtensor::{PackedTensor, SymmetricTensor};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::variables::{Content, Variable, choose, most_inflated};
use super::{Array, check_shape, npy};
use crate::{Error, ErrorKind, Note, ReadOptions};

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
        let member = self.zip.by_index(position).map_err(explain)?;
        let len = member.size().min(most_inflated(self.len));
        npy::open(Box::new(member), Some(len))
    }

    /// The packed tensor, if the archive holds one and no other array was asked for.
    pub fn packed(&mut self, options: &ReadOptions) -> Result<Option<PackedTensor>, Error> {
        let find =
            |name: &str| self.members.iter().find(|member| member.0 == name).map(|member| member.1);
        let (Some(values), Some(order), Some(dim)) = (find("values"), find("order"), find("dim"))
        else {
            return Ok(None);
        };
        if options.variable.as_ref().is_some_and(|name| name != "values") {
            return Ok(None);
        }
        let mut count = |position: usize, name: &str| {
            let array = self.open(position)?;
            match if array.len()? == 1 { array.into_vec()?[0] } else { f64::NAN } {
                number if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
                _ => Err(Error::malformed(format!("`{name}` must be one whole number"))),
            }
        };
        let (order, dim) = (count(order, "order")?, count(dim, "dim")?);
        check_shape(order, dim)?;
        let (expected, array) = (symtensor::unique_len(order, dim)?, self.open(values)?);
        if array.len()? != expected || !array.shape.contains(&expected) {
            let message = format!(
                "order {order} and dimension {dim} need a vector of {expected} `values`, but it is {}",
                super::describe(&array.shape)
            );
            return Err(Error::new(ErrorKind::Shape, message));
        }
        Ok(Some(PackedTensor::from_unique(order, dim, array.into_vec()?)?))
    }

    pub fn array(
        &mut self,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Array<'_>, Error> {
        let mut variables = Vec::new();
        for (name, position) in self.members.clone() {
            let content = match self.open(position) {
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
        self.open(self.members[choose(&variables, options, notes)?].1)
    }
}

pub(crate) fn write(out: impl Write + Seek, tensor: &PackedTensor) -> Result<(), Error> {
    let mut zip = ZipWriter::new(out);
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let len = tensor.values().len();
    zip.start_file("values.npy", stored.large_file(len >= 1 << 28)).map_err(explain)?;
    let mut values = BufWriter::new(&mut zip);
    npy::write_header(&mut values, "f8", &[len])?;
    tensor.values().try_for_each(|value| values.write_all(&value.to_le_bytes()))?;
    values.into_inner().map_err(|error| error.into_error())?;
    for (name, number) in [("order.npy", tensor.order()), ("dim.npy", tensor.dim())] {
        zip.start_file(name, stored).map_err(explain)?;
        npy::write_header(&mut zip, "i8", &[])?;
        zip.write_all(&(number as i64).to_le_bytes())?;
    }
    zip.finish().map_err(explain)?;
    Ok(())
}
