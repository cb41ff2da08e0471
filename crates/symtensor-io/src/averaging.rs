//! The warning for averaging that discards more than rounding.

use symtensor::Discarded;

use crate::doubt::{Doubt, DoubtKind};
use crate::error::Notation;

/// How to mirror a full array, in any format.
pub(crate) const COPY_ENTRIES: &str = "copy each entry to the permutations of its index";

/// `subject` names what was averaged, such as "the array".
pub(crate) fn doubt(subject: &str, discarded: &Discarded, way_to_mirror: &str) -> Doubt {
    let Discarded { share, entry, entry_share, is_triangle, .. } = discarded;
    let (share, entry_share) = (percent(*share), percent(*entry_share));
    if *is_triangle {
        let shrunk = if entry.len() == 2 { "halved" } else { "at least halved" };
        let assumed = format!(
            "{subject} looks like a triangle, whose entries off the diagonal averaging has {shrunk}; \
             that discards {share} of the norm, and results are about the symmetric part"
        );
        let remedy = format!("to mirror it, leave out --symmetrize and {way_to_mirror}");
        return Doubt::new(DoubtKind::Triangle, "", assumed, remedy);
    }
    let assumed = format!(
        "averaging discards {share} of the norm of {subject}, and {entry_share} at entry {}, \
         counting from 1, so results are about the symmetric part only",
        Notation::Matlab.index(entry)
    );
    let remedy = "if it was meant to be symmetric, correct it and leave out --symmetrize";
    Doubt::new(DoubtKind::Asymmetry, "", assumed, remedy)
}

fn percent(share: f64) -> String {
    match 100.0 * share {
        ..0.1 => "under 0.1%".into(),
        percent @ ..10.0 => format!("{percent:.1}%"),
        percent => format!("{percent:.0}%"),
    }
}
