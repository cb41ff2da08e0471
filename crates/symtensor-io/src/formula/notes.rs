//! Keeps the notes on a long formula few.

use std::mem::discriminant;

use crate::Note;

/// This many of one sort stand for the rest.
const MAX_ALIKE: usize = 3;

pub(super) fn note(notes: &mut Vec<Note>, note: Note) {
    let alike = notes.iter().filter(|other| discriminant(*other) == discriminant(&note));
    if alike.count() < MAX_ALIKE && !notes.contains(&note) {
        notes.push(note);
    }
}
