//! Guesses the parts of a dialect that cut a text into rows: comments, separator and brackets.

use super::brackets::{self, CLOSING, OPENING};
use super::fields::Cells;
use super::header::{MOST_TITLES, SAMPLE};
use super::numbers::is_numeral;
use super::rows::{Rows, WEIGHT_KEY, attributes, is_tag, key};
use super::{SHOWN_LINES, separator};
use crate::{Dialect, Doubt, DoubtKind, Error, Note, ReadOptions, Separator};

/// The separator is guessed from lines of about this many bytes in all.
const SAMPLE_BYTES: usize = 1 << 16;

/// Returns the rows, and whether their syntax makes the last field a value, as in `{(1, 2): 0.5}`.
pub(super) fn guess<'a>(
    text: &'a str,
    cells: Cells,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<(Rows<'a>, bool), Error> {
    let dialect = Dialect {
        comments: options.comments.clone().unwrap_or("#%/".into()),
        skip_lines: options.skip_lines.unwrap_or(0),
        ..Dialect::default()
    };
    let mut rows = Rows { text, cells, dialect, interrupt: options.interrupt.clone() };
    let guesses_comments = cells == Cells::Labels && options.comments.is_none();
    if guesses_comments && has_hashtags(&rows) {
        rows.dialect.comments.remove(0);
    }
    if let Some(valued) = find_brackets(&mut rows, options)? {
        rows.dialect.weighted =
            cells == Cells::Labels && options.weighted.unwrap_or(valued) && valued;
        return Ok((rows, valued));
    }
    let content = || rows.lines().map(|(_, line)| rows.content(line)).filter(|c| !c.is_empty());
    let (mut sample, mut bytes) = (Vec::new(), 0);
    for line in content().take(SAMPLE) {
        if bytes > SAMPLE_BYTES && sample.len() > MOST_TITLES {
            break;
        }
        bytes += line.len();
        sample.push(line);
    }
    if cells == Cells::Numbers {
        rows.dialect.separator =
            options.separator.unwrap_or_else(|| separator::of_numbers(&sample));
        return Ok((rows, false));
    }
    let dictionaries = || content().map(|line| attributes(line).1);
    let has_dictionaries = text.contains("{'");
    let valued = has_dictionaries && dictionaries().any(|keys| keys.contains(WEIGHT_KEY));
    let has_others =
        |keys: &&str| keys.matches("':").count() > usize::from(keys.contains(WEIGHT_KEY));
    if let Some(keys) = has_dictionaries.then(|| dictionaries().find(has_others)).flatten() {
        notes.push(Note::Attributes);
        let assumed = "holds attributes other than `weight`, which are not used";
        let doubt = Doubt::new(
            DoubtKind::Columns,
            keys,
            assumed,
            "confirm with --weighted or --unweighted",
        );
        notes.extend(options.weighted.is_none().then_some(Note::Doubt(doubt)));
    }
    let keyed =
        options.row_labels.unwrap_or(sample.len() > 1) && sample.iter().all(|l| key(l).is_some());
    let bare =
        |&line: &&'a str| attributes(key(line).filter(|_| keyed).map_or(line, |(_, rest)| rest)).0;
    let bare: Vec<&str> = sample.iter().map(bare).collect();
    let (separator, rival) =
        options.separator.map_or_else(|| separator::of_labels(&bare), |given| (given, None));
    if let Some(rival) = rival {
        let assumed = format!("is cut at the separator `{separator}`, though `{rival}` fits too");
        let remedy = format!("choose with --separator {separator} or --separator {rival}");
        notes.push(Note::Doubt(Doubt::new(DoubtKind::Separator, sample[0], assumed, remedy)));
    }
    rows.dialect.separator = separator;
    rows.dialect.row_labels = keyed;
    rows.dialect.weighted = valued && options.weighted != Some(false);
    if guesses_comments && text.contains(['#', '%', '/']) {
        check_comments(&mut rows, notes);
    }
    Ok((rows, valued))
}

/// Looks for rows in brackets, which may follow a few titles. If there are any, sets the dialect
/// and returns whether they have values.
fn find_brackets(rows: &mut Rows<'_>, options: &ReadOptions) -> Result<Option<bool>, Error> {
    let is_given = options.separator == Some(Separator::Brackets);
    if options.separator.is_some() && !is_given {
        return Ok(None);
    }
    let top = rows.lines().filter(|(_, line)| !rows.content(line).is_empty());
    let most = if options.skip_lines.is_some() { 1 } else { MOST_TITLES };
    let mut fault = None;
    for (line, whole) in top.take(most).collect::<Vec<_>>() {
        let Some(opening) = brackets::opening(whole) else {
            // A title holds no row of numbers, and no `*` of a formula or of MATLAB's factor.
            let is_data = whole.split([' ', '\t', ',', ';']).all(is_numeral);
            if is_data || rows.cells == Cells::Numbers && whole.contains('*') {
                break;
            }
            continue;
        };
        let checked = brackets::check(rows.starting_at(whole), line, rows.cells);
        // The rows of a printed dense array could be misread as indices and a value.
        if rows.cells == Cells::Numbers
            && checked != Ok(true)
            && ["[[[", "{{{"].iter().any(|s| whole.contains(s))
        {
            let message = "this is a printed array of three or more axes, which may lack digits; save it with numpy.save";
            return Err(Error::unsupported(message).at_line(line));
        }
        match checked {
            Ok(valued) => {
                rows.dialect.separator = Separator::Brackets;
                rows.dialect.skip_lines = options.skip_lines.unwrap_or(line - 1);
                return Ok(Some(valued));
            }
            // A call such as `A = zeros(3, 3, 3)` may come before the entries.
            Err(_)
                if whole[..whole.len() - opening.len()].contains('=')
                    && opening.starts_with('(')
                    && whole.trim_end_matches(';').ends_with(')') => {}
            Err(error) => {
                fault = (is_given || is_meant_as_list(whole, opening, rows.cells)).then_some(error);
                break;
            }
        }
    }
    let none = || is_given.then(|| Error::malformed("no rows in brackets were found"));
    fault.or_else(none).map_or(Ok(None), Err)
}

/// Whether a line opens a damaged list, and not labels that each have brackets.
fn is_meant_as_list(line: &str, opening: &str, cells: Cells) -> bool {
    let (inside, after) = opening[1..].split_once(CLOSING).unwrap_or((&opening[1..], ""));
    let mut words = inside.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
    let is_open = inside.len() + 1 == opening.len();
    let is_whole =
        opening.len() == line.trim_start().len() && after.trim_matches([',', ';']).is_empty();
    match cells {
        _ if inside.trim_start().starts_with(OPENING) => {
            cells == Cells::Labels || inside.contains(',')
        }
        // A title may hold numbers in brackets, as in `shape = [3, 3]`.
        Cells::Numbers | Cells::Mixed => {
            words.all(is_numeral) && (is_open || after.trim_start().starts_with('='))
        }
        Cells::Labels => {
            inside.contains(',') && is_whole
                || (is_open || line.contains('=')) && words.all(is_numeral)
        }
    }
}

/// Whether a line of data has a word such as `#rust` after its first, so that such words are labels.
fn has_hashtags(rows: &Rows<'_>) -> bool {
    rows.text.contains('#')
        && rows.lines().any(|(_, line)| {
            let mut words = line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
            words.next().is_some_and(|first| is_tag(first) || !first.starts_with(['#', '%', '/']))
                && words.any(is_tag)
        })
}

/// Decides whether ` # ` opens a comment or belongs to a label, and doubts each comment that could
/// be part of an edge.
fn check_comments(rows: &mut Rows<'_>, notes: &mut Vec<Note>) {
    const REMEDY: &str = "choose with --comments '#%/' or --comments none";
    let mark = if let Separator::Char(c) = rows.dialect.separator { Some(c) } else { None };
    // Prose has a blank after each comma or semicolon, and a row of fields often has none.
    let has_fields =
        |text: &str| mark.is_some_and(|c| text.split(c).skip(1).any(|f| !f.starts_with(' ')));
    let (mut count, mut trailing, mut inner, mut in_data) = (0, None, false, false);
    for (number, line) in rows.lines().map(|(number, line)| (number, line.trim())) {
        if rows.content(line).is_empty() {
            let rest = line.strip_prefix("//").or(line.strip_prefix(['#', '%'])).unwrap_or("");
            if rest.starts_with(char::is_alphanumeric) || in_data && has_fields(rest) {
                count += 1;
                if count <= SHOWN_LINES {
                    let assumed = "is skipped as a comment, though it could be an edge";
                    let doubt = Doubt::new(DoubtKind::SkippedLine, line, assumed, REMEDY);
                    notes.extend([Note::Comment(number), doubt.on_line(number)]);
                }
            }
            continue;
        }
        in_data = true;
        let Some((before, after)) = line.split_once(" # ") else { continue };
        inner |= before.matches('"').count() % 2 == 1;
        if mark
            .is_some_and(|c| !before.rsplit(c).next().is_some_and(|field| is_numeral(field.trim())))
        {
            inner |= has_fields(after)
                || after.contains(|c: char| c.is_ascii_digit()) && !after.contains(' ');
            trailing.get_or_insert((number, &line[before.len() + 1..]));
        }
    }
    notes.extend((count > SHOWN_LINES).then(|| Note::MoreLines(count - SHOWN_LINES)));
    if inner {
        rows.dialect.comments.retain(|c| c != '#');
    } else if let Some((line, comment)) = trailing.filter(|_| rows.dialect.comments.contains('#')) {
        let assumed = "is skipped as a comment, though it could be part of a label";
        let doubt = Doubt::new(DoubtKind::Label, comment, assumed, REMEDY);
        notes.extend([Note::TrailingComment(line), doubt.on_line(line)]);
    }
}
