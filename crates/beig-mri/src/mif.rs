//! MRtrix3's image format: lines of `key: value` up to `END`, and then the data.
//!
//! The header describes axes that are near the scanner's, and its `layout` says in which order and
//! direction they are stored. An [`Image`] has the stored spatial axes, as the NIfTI file that
//! `mrconvert` would make of it has.

use std::io::{self, BufRead, Read};
use std::str::FromStr;

use crate::geometry::Geometry;
use crate::grid::{Grid, Reordering};
use crate::image::{Image, Scaling};
use crate::numbers::{Data, Datatype, Numbers, Stride, count, fault};

pub(crate) const MAGIC: &str = "mrtrix image";
/// A header with a large gradient table and a long history has about a hundredth of this.
const MOST_HEADER_BYTES: u64 = 1 << 23;
/// MRtrix3's own limit.
const MOST_AXES: usize = 16;
/// The data starts at a multiple of this, so that a reader can map it into memory.
const ALIGNMENT: usize = 16;

/// The text before `END`.
struct Header(String);

impl Header {
    /// Returns the header, and the number of bytes that it took.
    fn read(bytes: &mut dyn BufRead) -> io::Result<(Self, u64)> {
        let (mut bytes, mut text) = (bytes.take(MOST_HEADER_BYTES), Vec::new());
        loop {
            let start = text.len();
            if bytes.read_until(b'\n', &mut text)? == 0 {
                return Err(fault(match bytes.limit() {
                    0 => format!("the header has no END line in {} MiB", MOST_HEADER_BYTES >> 20),
                    _ => "the header has no END line; the file is truncated or damaged".into(),
                }));
            }
            if text[start..].trim_ascii() == b"END" {
                return Ok((Self(String::from_utf8_lossy(&text).into()), text.len() as u64));
            }
        }
    }

    /// The value of each line with this key.
    fn values(&self, key: &str) -> impl Iterator<Item = &str> {
        let pairs = self.0.lines().filter_map(|line| line.split('#').next()?.split_once(':'));
        pairs.filter(move |pair| pair.0.trim().eq_ignore_ascii_case(key)).map(|pair| pair.1.trim())
    }

    fn value(&self, key: &str) -> io::Result<&str> {
        self.values(key).last().ok_or_else(|| fault(format!("the header has no `{key}` line")))
    }

    /// The error for a key whose value is not what the format asks for.
    fn invalid(&self, key: &str, expected: &str) -> io::Error {
        const QUOTED_CHARS: usize = 200;
        let lines = self.values(key).collect::<Vec<_>>().join("; ");
        let quoted: String = lines.chars().take(QUOTED_CHARS).collect();
        fault(format!("the header's `{key}` is {quoted:?}, but must be {expected}"))
    }

    fn sides(&self) -> io::Result<Vec<usize>> {
        list(self.value("dim")?)
            .filter(|sides: &Vec<usize>| sides.len() <= MOST_AXES && !sides.contains(&0))
            .ok_or_else(|| self.invalid("dim", &format!("1 to {MOST_AXES} positive integers")))
    }

    /// How each axis is stored. Axes of length 1 are added to make three.
    fn strides(&self, sides: &[usize]) -> io::Result<Vec<Stride>> {
        let text = self.value("layout")?;
        let ranks = list::<usize>(&text.replace('-', ""))
            .filter(|ranks| ranks.len() == sides.len())
            .filter(|ranks| (1..ranks.len()).all(|k| !ranks[..k].contains(&ranks[k])))
            .ok_or_else(|| self.invalid("layout", "a different signed rank for each axis"))?;
        let stride = |(axis, word): (usize, &str)| {
            let faster = (0..sides.len()).filter(|&other| ranks[other] < ranks[axis]);
            let step = count(&faster.map(|other| sides[other]).collect::<Vec<_>>());
            Stride { len: sides[axis], step, is_reversed: word.contains('-') }
        };
        let mut strides: Vec<_> = text.split(',').enumerate().map(stride).collect();
        strides
            .resize(sides.len().max(3), Stride { len: 1, step: count(sides), is_reversed: false });
        Ok(strides)
    }

    /// The type, and whether it is big-endian.
    fn datatype(&self) -> io::Result<(Datatype, bool)> {
        let name = self.value("datatype")?.to_ascii_lowercase();
        let datatype = match name.strip_suffix("le").or(name.strip_suffix("be")).unwrap_or(&name) {
            "bit" => Datatype::Bit,
            "uint8" => Datatype::U8,
            "int8" => Datatype::I8,
            "uint16" => Datatype::U16,
            "int16" => Datatype::I16,
            "uint32" => Datatype::U32,
            "int32" => Datatype::I32,
            "uint64" => Datatype::U64,
            "int64" => Datatype::I64,
            "float32" => Datatype::F32,
            "float64" => Datatype::F64,
            _ => return Err(self.invalid("datatype", "Bit, an integer type, Float32 or Float64")),
        };
        Ok((datatype, name.ends_with("be")))
    }

    fn scaling(&self) -> io::Result<Scaling> {
        let Ok(text) = self.value("scaling") else { return Ok(Scaling::NONE) };
        match list::<f64>(text).as_deref() {
            Some(&[intercept, slope]) if intercept.is_finite() && slope.is_finite() => {
                Ok(Scaling { slope, intercept })
            }
            _ => Err(self.invalid("scaling", "an offset and a multiplier")),
        }
    }

    /// The place of the voxels, for axes that are stored in this order.
    fn geometry(&self, shape: [usize; 3], stored: Reordering) -> io::Result<Geometry> {
        let vox: Vec<f64> =
            list(self.value("vox")?).ok_or_else(|| self.invalid("vox", "numbers"))?;
        let spacing =
            [0, 1, 2].map(|k| vox.get(k).filter(|x| x.is_normal()).map_or(1.0, |x| x.abs()));
        if self.value("transform").is_err() {
            return Ok(Geometry::unplaced(stored.axes.map(|axis| spacing[axis])));
        }
        let row = |text| {
            let [x, y, z, offset]: [f64; 4] = list(text)?.try_into().ok()?;
            Some([x * spacing[0], y * spacing[1], z * spacing[2], offset])
        };
        let rows: Option<Vec<_>> = self.values("transform").take(3).map(row).collect();
        let grid = rows
            .and_then(|rows| Grid::new(shape, rows.try_into().ok()?))
            .ok_or_else(|| self.invalid("transform", "three rows of an invertible affine"))?;
        Ok(Geometry::of(&grid.reordered(stored)))
    }

    /// The number of bytes between the header, of this length, and the data.
    fn gap(&self, len: u64) -> io::Result<u64> {
        let offset = self.value("file")?.strip_prefix('.').map(|text| text.trim().parse::<u64>());
        offset.and_then(|offset| offset.ok()?.checked_sub(len)).ok_or_else(|| {
            self.invalid(
                "file",
                "a dot and an offset past the header; mrconvert makes a .mif of a .mih",
            )
        })
    }
}

fn list<T: FromStr>(text: &str) -> Option<Vec<T>> {
    text.split(',').map(|word| word.trim().parse().ok()).collect()
}

/// Whether walking along these axes, the first fastest, visits the numbers in their stored order.
fn is_contiguous(axes: &[Stride]) -> bool {
    let long = || axes.iter().filter(|axis| axis.len > 1);
    long().all(|axis| !axis.is_reversed) && long().is_sorted_by_key(|axis| axis.step)
}

pub(crate) fn read(bytes: &mut dyn BufRead) -> io::Result<Image> {
    let (header, header_len) = Header::read(bytes)?;
    if !header.0.starts_with(MAGIC) {
        return Err(fault("this is an MRtrix file, but not an image"));
    }
    let sides = header.sides()?;
    let strides = header.strides(&sides)?;
    let (space, further) = strides.split_at(3);
    let mut axes = [0, 1, 2];
    axes.sort_by_key(|&axis| space[axis].step);
    let stored = Reordering { axes, is_reversed: axes.map(|axis| space[axis].is_reversed) };
    let geometry = header.geometry([0, 1, 2].map(|axis| space[axis].len), stored)?;
    let (scaling, (datatype, is_big_endian)) = (header.scaling()?, header.datatype()?);

    io::copy(&mut bytes.take(header.gap(header_len)?), &mut io::sink())?;
    let mut numbers = Data { bytes, len: count(&sides), is_big_endian }.read(datatype)?;
    let space = axes.map(|axis| Stride { is_reversed: false, ..space[axis] });
    // The two usual layouts, with the volumes slowest or fastest, need no copy.
    let by_volume = [&space, further].concat();
    let is_interleaved = !is_contiguous(&by_volume) && is_contiguous(&[further, &space].concat());
    if !is_interleaved && !is_contiguous(&by_volume) {
        numbers = numbers.gather(&by_volume)?;
    }
    let (shape, volumes) =
        (space.map(|axis| axis.len), further.iter().map(|axis| axis.len).product());
    Ok(Image { shape, volumes, numbers, is_interleaved, scaling, geometry })
}

/// The order of a grid's axes that brings them nearest to the scanner's.
fn nearest_to_scanner(grid: &Grid) -> Reordering {
    let trace = |&order: &Reordering| {
        let [x, y, z] = grid.reordered(order).directions();
        x[0] + y[1] + z[2]
    };
    Reordering::all().max_by(|a, b| trace(a).total_cmp(&trace(b))).unwrap_or(Reordering::NONE)
}

/// All that comes before the data in a `.mif` file.
pub(crate) fn header(image: &Image) -> Vec<u8> {
    let order = image.grid().as_ref().map_or(Reordering::NONE, nearest_to_scanner);
    let grid = image.grid().map(|grid| grid.reordered(order));
    let line = |key: &str, space: [String; 3], volumes: &str| match image.volumes {
        1 => format!("{key}: {}\n", space.join(",")),
        _ => format!("{key}: {},{volumes}\n", space.join(",")),
    };
    let spacing = grid.map_or(image.geometry.spacing(), |grid| grid.spacing());
    let rank =
        |k: usize| format!("{}{}", if order.is_reversed[k] { '-' } else { '+' }, order.axes[k]);
    let bits = if matches!(image.numbers, Numbers::F32(_)) { 32 } else { 64 };
    let mut text = format!("{MAGIC}\n");
    text += &line(
        "dim",
        order.axes.map(|axis| image.shape[axis].to_string()),
        &image.volumes.to_string(),
    );
    text += &line("vox", spacing.map(|side| side.to_string()), "1");
    text += &line("layout", [0, 1, 2].map(rank), "+3");
    text += &format!("datatype: Float{bits}LE\n");
    if let Some(grid) = grid {
        for row in (Grid { steps: grid.directions(), ..grid }).rows() {
            text += &format!("transform: {}\n", row.map(|x| x.to_string()).join(","));
        }
    }
    let ending = |offset: usize| format!("file: . {offset}\nEND\n");
    let offset = (text.len() + ending(usize::MAX).len()).next_multiple_of(ALIGNMENT);
    let mut bytes = (text + &ending(offset)).into_bytes();
    bytes.resize(offset, 0);
    bytes
}
