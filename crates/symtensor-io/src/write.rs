//! Writes each format, and replaces a file only when the new one is complete.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf, is_separator};

use symtensor::{CpTensor, Entry, MAX_UNIQUE_ENTRIES, SparseTensor, SymmetricTensor};

use crate::binary::npy;
use crate::{Error, ErrorKind, Tensor};

type Out<'a> = BufWriter<&'a File>;

/// Writes a tensor in the format of the path's extension, with every digit of every value.
///
/// | extension | content |
/// |---|---|
/// | `.npz` | the packed tensor: `values` in lexicographic order, `order` and `dim`; or a Tucker tensor's `core` and `factors` |
/// | `.npy`, `.mat` | the full array; in `.mat` it is named `A` |
/// | `.tns` | Tensor Toolbox text: a `tensor`, `sptensor` or `ktensor`, by the tensor's form |
/// | `.txt`, `.csv` | the nonzero unique entries, with indices from 1 |
///
/// The new file replaces an old one only when it is complete.
///
/// # Errors
/// If the extension is unknown, the tensor is too large for the format, or writing fails.
pub fn write_tensor(path: impl AsRef<Path>, tensor: &Tensor) -> Result<(), Error> {
    let path = path.as_ref();
    let shape = vec![tensor.as_dyn().dim(); tensor.as_dyn().order()];
    let binary =
        |out: &mut Out<'_>| write_full(tensor, |value| out.write_all(&value.to_le_bytes()));
    replace(path, |out| match extension(path).as_str() {
        "npy" => npy::write_header(out, "f8", &shape).and_then(|()| binary(out)),
        #[cfg(feature = "npz")]
        "npz" => match tensor {
            Tensor::Tucker(tucker) => crate::binary::npz::write_tucker(out, tucker),
            _ => crate::binary::npz::write(out, &*tensor.to_packed()?),
        },
        #[cfg(feature = "mat")]
        "mat" => crate::binary::mat::write_header(out, &shape).and_then(|()| binary(out)),
        #[cfg(not(feature = "npz"))]
        "npz" => Err(Error::needs_feature("npz")),
        #[cfg(not(feature = "mat"))]
        "mat" => Err(Error::needs_feature("mat")),
        "tns" => write_toolbox(out, tensor, &shape),
        "txt" => write_coordinates(out, tensor, "# ", " "),
        "csv" => write_coordinates(out, tensor, "", ","),
        _ => Err(unknown_extension()),
    })
}

/// Checks that [`write_tensor`] could write a tensor of this shape to this path, so that a program
/// can fail before a long computation. The tensor is taken to have few zero entries. Any shape
/// passes for a `.tns` file, since that may hold just the factors of a CP tensor.
///
/// # Errors
/// If the extension is unknown, or the shape is too large for the format.
pub fn check_format(path: impl AsRef<Path>, order: usize, dim: usize) -> Result<(), Error> {
    let path = path.as_ref();
    let fits = match extension(path).as_str() {
        "tns" => Ok(()),
        "npy" | "mat" => check_count((dim as f64).powf(order as f64)),
        "npz" | "txt" | "csv" => symtensor::unique_len(order, dim).map(drop).map_err(Error::from),
        _ => Err(unknown_extension()),
    };
    fits.map_err(|error| error.in_file(path))
}

/// Writes any row-major array as `.npy`, as safely as [`write_tensor`].
///
/// # Errors
/// If the values do not fill the shape, or writing fails.
pub fn write_array(path: impl AsRef<Path>, shape: &[usize], values: &[f64]) -> Result<(), Error> {
    replace(path.as_ref(), |out| {
        if shape.iter().try_fold(1usize, |len, &side| len.checked_mul(side)) != Some(values.len()) {
            return Err(Error::new(
                ErrorKind::Shape,
                format!("{} values do not fill {shape:?}", values.len()),
            ));
        }
        npy::write_header(out, "f8", shape)?;
        Ok(values.iter().try_for_each(|value| out.write_all(&value.to_le_bytes()))?)
    })
}

/// Writes whatever `write` produces, as safely as [`write_tensor`].
///
/// # Errors
/// If writing fails.
pub fn write_with(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<(), Error> {
    replace(path.as_ref(), |out| Ok(write(out)?))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn unknown_extension() -> Error {
    Error::unsupported("the name must end in .npz, .npy, .mat, .tns, .txt or .csv")
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that writing to a path would create or replace, with links resolved.
pub(crate) fn target(path: &Path) -> Result<PathBuf, Error> {
    let refuse = |message: &str| Err(Error::new(ErrorKind::Io, message));
    match fs::metadata(path) {
        Ok(existing) if !existing.is_file() || existing.permissions().readonly() => {
            refuse("this exists, and is not a file that may be replaced")
        }
        Ok(_) => Ok(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())),
        Err(_) if !folder_of(path).is_dir() || path.to_string_lossy().ends_with(is_separator) => {
            refuse("the folder does not exist")
        }
        Err(_) => Ok(match (fs::canonicalize(folder_of(path)), path.file_name()) {
            (Ok(folder), Some(name)) => folder.join(name),
            _ => path.to_owned(),
        }),
    }
}

/// Writes a temporary file in the target's folder, and then renames it to the target.
fn replace(
    path: &Path,
    write: impl FnOnce(&mut Out<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let attempt = || {
        let target = target(path)?;
        let (temporary, _listed) = crate::unfinished::create_in(folder_of(&target))?;
        let mut out = BufWriter::with_capacity(1 << 16, temporary.as_file());
        write(&mut out)?;
        out.into_inner().map_err(|error| error.into_error())?.sync_all()?;
        if let Ok(existing) = fs::metadata(&target) {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.persist(target).map(drop).map_err(|error| error.error.into())
    };
    attempt().map_err(|error: Error| error.in_file(path))
}

fn check_count(count: f64) -> Result<(), Error> {
    if count <= MAX_UNIQUE_ENTRIES as f64 {
        return Ok(());
    }
    let message = format!(
        "the tensor is too large for this format, which would list {count:.3e} entries; use .npz, or .txt if few are not zero"
    );
    Err(Error::new(ErrorKind::TooLarge, message))
}

/// The full array, which is the same in row-major and column-major order.
fn write_full(
    tensor: &Tensor,
    mut write: impl FnMut(f64) -> std::io::Result<()>,
) -> Result<(), Error> {
    check_count((tensor.as_dyn().dim() as f64).powi(tensor.as_dyn().order() as i32))?;
    Ok(tensor
        .to_packed()?
        .try_for_each_fibre(|fibre| fibre.iter().copied().try_for_each(&mut write))?)
}

fn join<T: std::fmt::Debug>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| format!("{item:?}")).collect::<Vec<_>>().join(separator)
}

fn write_entry(
    out: &mut Out<'_>,
    index: &[usize],
    value: f64,
    separator: &str,
) -> std::io::Result<()> {
    index.iter().try_for_each(|i| write!(out, "{}{separator}", i + 1))?;
    writeln!(out, "{value:?}")
}

fn write_coordinates(
    out: &mut Out<'_>,
    tensor: &Tensor,
    prefix: &str,
    separator: &str,
) -> Result<(), Error> {
    let (order, last) = (tensor.as_dyn().order(), tensor.as_dyn().dim() - 1);
    let names: String = (1..=order).map(|k| format!("i{k}{separator}")).collect();
    writeln!(out, "{prefix}{names}value")?;
    let mut shows_dim = false;
    let mut write = |Entry { index, value, .. }| {
        shows_dim |= value != 0.0 && index[order - 1] == last;
        if value == 0.0 { Ok(()) } else { write_entry(out, &index, value, separator) }
    };
    match tensor {
        Tensor::Sparse(sparse) => sparse.entries().try_for_each(&mut write)?,
        _ => tensor.to_packed()?.entries().try_for_each(&mut write)?,
    }
    // A reader takes the dimension from the largest index, so that index must occur.
    if !shows_dim {
        write_entry(out, &vec![last; order], 0.0, separator)?;
    }
    Ok(())
}

fn write_toolbox(out: &mut Out<'_>, tensor: &Tensor, shape: &[usize]) -> Result<(), Error> {
    let keyword = match tensor {
        Tensor::Packed(_) | Tensor::Tucker(_) => "tensor",
        Tensor::Sparse(_) => "sptensor",
        Tensor::Cp(_) => "ktensor",
    };
    writeln!(out, "{keyword}\n{}\n{}", shape.len(), join(shape, " "))?;
    match tensor {
        Tensor::Packed(_) | Tensor::Tucker(_) => {
            write_full(tensor, |value| writeln!(out, "{value:?}"))
        }
        Tensor::Sparse(sparse) => write_permutations(out, sparse),
        Tensor::Cp(cp) => write_factors(out, cp),
    }
}

fn write_permutations(out: &mut Out<'_>, tensor: &SparseTensor) -> Result<(), Error> {
    let count: f64 = tensor.entries().map(|entry| entry.multiplicity).sum();
    check_count(count)?;
    writeln!(out, "{}", count as u64)?;
    for Entry { mut index, value, .. } in tensor.entries() {
        write_entry(out, &index, value, " ")?;
        // Each step gives the next permutation in lexicographic order.
        while let Some(pivot) = index.windows(2).rposition(|pair| pair[0] < pair[1]) {
            index[pivot + 1..].reverse();
            let successor = pivot + 1 + index[pivot + 1..].partition_point(|&i| i <= index[pivot]);
            index.swap(pivot, successor);
            write_entry(out, &index, value, " ")?;
        }
    }
    Ok(())
}

fn write_factors(out: &mut Out<'_>, tensor: &CpTensor) -> Result<(), Error> {
    let (dim, rank) = (tensor.dim(), tensor.weights().len());
    writeln!(out, "{rank}\n{}", join(tensor.weights(), " "))?;
    for _ in 0..tensor.order() {
        writeln!(out, "matrix\n2\n{dim} {rank}")?;
        (0..dim).try_for_each(|i| {
            writeln!(out, "{}", join(tensor.factors().iter().skip(i).step_by(dim), " "))
        })?;
    }
    Ok(())
}

#[cfg(all(test, feature = "npz", feature = "mat"))]
mod tests {
    use super::*;

    #[test]
    fn the_early_check_agrees_with_the_writer() {
        let folder = tempfile::tempdir().unwrap();
        let mut refusals = 0;
        for dim in [3, 1000] {
            let tensor = Tensor::Cp(CpTensor::new(4, dim, vec![1.0], vec![1.0; dim]).unwrap());
            for extension in ["npy", "npz", "mat", "tns", "txt", "CSV", "png"] {
                let path = folder.path().join(format!("a.{extension}"));
                let early = check_format(&path, 4, dim).map_err(|error| error.kind());
                assert_eq!(early, write_tensor(&path, &tensor).map_err(|error| error.kind()));
                refusals += usize::from(early.is_err());
            }
        }
        assert_eq!(refusals, 7);
    }
}
