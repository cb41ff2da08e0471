//! FROSTT with a size header: the order and perhaps the number of entries, then the sizes.

use symtensor::MAX_ORDER;

use super::coordinates::Coordinates;
use super::lines::{lines, uncommented};
use super::matrix::Matrix;
use crate::binary::cube;
use crate::{Error, ErrorKind, Note, ReadOptions, Tensor};

pub(super) struct Header {
    count: Option<usize>,
    pub sizes: Vec<usize>,
    /// The line of the first entry.
    start: usize,
}

/// The header, if the text opens with the order m, then m sizes, then an entry of m + 1 fields. A
/// plain table cannot match, because its rows have equal widths.
pub(super) fn header(text: &str) -> Option<Header> {
    let mut rows = lines(text).filter_map(|(line, whole)| {
        let words = uncommented(whole).split(|c: char| c.is_whitespace() || c == ',' || c == ';');
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).take(MAX_ORDER + 2).collect();
        (!words.is_empty()).then_some((line, words))
    });
    let mut whole =
        || rows.next()?.1.iter().map(|w| w.parse().ok()).collect::<Option<Vec<usize>>>();
    let (counts, sizes) = (whole()?, whole()?);
    let (start, entry) = rows.next()?;
    let order = sizes.len();
    (counts.len() <= 2 && counts[0] == order && order >= 2 && entry.len() == order + 1)
        .then(|| Header { count: counts.get(1).copied(), sizes, start })
}

impl Header {
    pub fn read(
        self,
        text: &str,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Tensor, Error> {
        let (_, dim) = cube(&self.sizes)?;
        let matrix = self.entries(text, options, notes)?;
        Coordinates::new(&matrix, &options.clone().dim(dim), notes)?
            .into_tensor(options.unlisted.unwrap_or_default(), notes)
    }

    pub fn entries(
        &self,
        text: &str,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Matrix, Error> {
        let options = options.clone().header(false).skip_lines(self.start - 1);
        let matrix = Matrix::parse(text, &options, notes)?;
        let found = matrix.lines.len();
        if let Some(count) = self.count.filter(|&count| count != found) {
            let kind = if found < count { ErrorKind::Truncated } else { ErrorKind::Malformed };
            let message = format!("the header declares {count} entries, but there are {found}");
            return Err(Error::new(kind, message));
        }
        Ok(matrix)
    }
}
