//! Guesses what separates the fields, from the first lines of a table.

use std::cmp::Reverse;

use super::fields::split;
use super::numbers::{count_numbers, is_data, is_numeral};
use crate::Separator;

/// The first of these wins a tie. Blanks come last.
const MARKS: [char; 4] = ['\t', ';', '|', ','];

/// The marks that stand between fields on some line, and then blanks.
fn candidates(sample: &[&str]) -> Vec<Separator> {
    let marks = MARKS.into_iter().filter(|&c| sample.iter().any(|line| cuts(line, c)));
    marks.map(Separator::Char).chain([Separator::Blanks]).collect()
}

/// Whether a mark occurs inside a line, and outside quotation marks.
fn cuts(line: &str, c: char) -> bool {
    line.trim().trim_end_matches(c).split('"').step_by(2).any(|outside| outside.contains(c))
}

/// The separator that gives the most numbers, and then the fewest other fields. So the comma in
/// `1 2 0,5` is decimal.
pub(super) fn of_numbers(sample: &[&str]) -> Separator {
    let mut all = candidates(sample);
    let tally = |line: &str, separator| {
        let mut fields = Vec::new();
        let line =
            if separator == Separator::Char(';') { line } else { line.trim_end_matches(';') };
        let fits = split(line, separator, &mut fields).is_ok() && is_data(&fields);
        fits.then(|| (count_numbers(&fields), fields.iter().filter(|f| !f.is_empty()).count()))
    };
    let data: Vec<&str> = match all.len() {
        1 => return Separator::Blanks,
        _ => sample
            .iter()
            .copied()
            .filter(|line| all.iter().any(|&s| tally(line, s).is_some()))
            .collect(),
    };
    all.retain(|&separator| separator != Separator::Char('\t') || !tabs_align(&data));
    let score = |&separator: &Separator| {
        let tallies = data.iter().filter_map(|line| tally(line, separator));
        let (rows, numbers, fields) = tallies
            .fold((0, 0, 0), |sum, (numbers, fields)| (sum.0 + 1, sum.1 + numbers, sum.2 + fields));
        ((Reverse(rows), Reverse(numbers), fields), separator)
    };
    match all.iter().map(score).min_by_key(|&(score, _)| score) {
        Some(((Reverse(rows), ..), separator)) if rows == data.len() => separator,
        _ => Separator::Mixed,
    }
}

/// Whether tabs only align the columns, so that two in a row enclose no empty cell.
fn tabs_align(data: &[&str]) -> bool {
    let tabs = |line: &str| line.trim_end().matches('\t').count();
    let indent = |line: &str| line.len() - line.trim_start_matches('\t').len();
    let full = data.iter().filter(|line| !line.trim().contains("\t\t"));
    full.map(|line| tabs(line)).max().is_none_or(|widest| {
        data.iter().any(|line| {
            tabs(line) > widest || tabs(line) < widest && indent(line) != indent(data[0])
        })
    })
}

/// The first mark that is on every line, or else the first that is on more than half as many lines
/// as the commonest. Blanks separate if no mark is common. Also returns a rival, if another
/// separator fits every line too.
pub(super) fn of_labels(sample: &[&str]) -> (Separator, Option<Separator>) {
    let lines_with = |c: char| {
        sample.iter().filter(|line| cuts(line, c) || c != '\t' && line.ends_with(c)).count()
    };
    let only_blanks = |c: char| sample.iter().filter(|l| !l.contains(c) && l.contains(' ')).count();
    // In `a b 0,5` the comma is decimal.
    let only_decimal = sample.iter().filter(|line| line.contains(',')).all(|line| {
        line.rsplit_once([' ', ';', '|']).is_some_and(|(rest, last)| {
            !rest.contains(',') && rest.contains([' ', ';', '|']) && is_numeral(last)
        })
    });
    let marks = MARKS.into_iter().filter(|&c| {
        sample.iter().any(|line| cuts(line, c))
            && lines_with(c) >= only_blanks(c)
            && !(c == ',' && only_decimal)
    });
    let most = marks.clone().map(lines_with).max().unwrap_or(0);
    let is_prose = |c: char| c == ',' && sample[0].contains(", ");
    let mut everywhere = marks.clone().filter(|&c| lines_with(c) == sample.len() && !is_prose(c));
    let Some(best) =
        everywhere.next().or_else(|| marks.clone().find(|&c| 2 * lines_with(c) > most))
    else {
        return (Separator::Blanks, None);
    };
    // The mark may be part of each label, as in `sp|P04637|P53 sp|Q00987|MDM2`.
    let is_in_each_piece = |other: char| {
        sample.iter().all(|line| {
            let counts =
                || line.split(other).map(|piece| piece.trim_matches(best).matches(best).count());
            let first = counts().next().unwrap_or(0);
            cuts(line, other) && first > 0 && counts().all(|count| count == first)
        })
    };
    let rival = everywhere.next().or_else(|| is_in_each_piece(' ').then_some(' '));
    let named = |c| if c == ' ' { Separator::Blanks } else { Separator::Char(c) };
    match rival.filter(|_| best != '\t') {
        Some(other) if best == '|' && is_in_each_piece(other) => (named(other), Some(named(best))),
        rival => (named(best), rival.map(named)),
    }
}
