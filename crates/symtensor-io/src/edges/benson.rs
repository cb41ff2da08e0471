//! The format of Benson's data sets: one file has each edge's size, and another all their nodes.

use std::path::{Path, PathBuf};

use super::labelled::{Builder, EdgeList};
use crate::error::{Error, quote};
use crate::text::{lines, room};

const NODES: &str = "-simplices";
const SIZES: &str = "-nverts";

/// The file of sizes that goes with a file of nodes. Either may be gzipped.
pub(crate) fn sizes_file(path: &Path) -> Result<Option<PathBuf>, Error> {
    let beside = |own: &str, other: &str| {
        let (stem, end) = path.file_name()?.to_str()?.rsplit_once(own)?;
        let plain = format!("{stem}{other}{}", end.strip_suffix(".gz").unwrap_or(end));
        [plain.clone(), plain + ".gz"]
            .map(|name| path.with_file_name(name))
            .into_iter()
            .find(|path| path.is_file())
    };
    match beside(SIZES, NODES) {
        Some(nodes) => Err(Error::unsupported(format!(
            "this file holds only the sizes of the edges; give {}",
            nodes.display()
        ))),
        None => Ok(beside(NODES, SIZES)),
    }
}

pub(crate) fn parse(nodes: &str, sizes: &str, sizes_path: &Path) -> Result<EdgeList, Error> {
    fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
        lines(text)
            .flat_map(|(number, line)| line.split_whitespace().map(move |word| (number, word)))
    }
    let name = sizes_path.display();
    let size = |(line, word): (usize, &str)| {
        word.parse::<u32>().map_err(|_| {
            Error::malformed(format!(
                "line {line} of {name} has {}, which is not a size",
                quote(word)
            ))
        })
    };
    let (listed, mut sizes) = (words(sizes), Vec::new());
    for word in listed {
        room::push(&mut sizes, size(word)?)?;
    }
    let (wanted, found) =
        (sizes.iter().map(|&size| u64::from(size)).sum::<u64>(), words(nodes).count());
    if wanted != found as u64 {
        return Err(Error::malformed(format!(
            "it lists {found} nodes, but the sizes in {name} add up to {wanted}"
        )));
    }
    let (mut builder, mut labels, mut edge) = (Builder::default(), words(nodes), Vec::new());
    for size in sizes {
        let mut last_line = 1;
        edge.clear();
        for (line, label) in labels.by_ref().take(size as usize) {
            room::push(&mut edge, builder.node(label)?)?;
            last_line = line;
        }
        builder.edge(&mut edge, 1.0).map_err(|error| error.at_line(last_line))?;
    }
    builder.finish()
}
