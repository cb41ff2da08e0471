//! Detects, once for a file, how its lines become fields: comments, separator and brackets.

use std::borrow::Cow;

use super::fields::{Separator, Visit, add, filled, split};
use super::lines::{lines, uncommented};
use super::numbers::{count_numbers, is_data, is_numeral};
use super::printed::{self, Printed};
use crate::{Error, ErrorKind, Note};

/// How many lines are looked at to detect a file's dialect and header.
pub(super) const SAMPLE: usize = 1000;
/// The longest line of a table, in bytes. It bounds the memory that one row can take.
const LONGEST_LINE: usize = 16 << 20;
const WEIGHT_KEY: &str = "'weight':";

/// What a table's cells hold. Any text can be a label, so headers and comments are harder to
/// recognise among labels than among numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cells {
    Numbers,
    Labels,
}

/// Where rows that are printed as Python lists begin in the text, and whether they have values.
#[derive(Clone, Copy)]
pub(super) struct Lists {
    kind: Printed,
    offset: usize,
    line: usize,
}

pub(super) struct Dialect {
    pub cells: Cells,
    pub separator: Separator,
    pub printed: Option<Lists>,
    /// `#x` is a label, even at the start of a line.
    hashtags: bool,
    /// ` # ` is part of a label, as in `Room # 1`.
    inner_hashes: bool,
    /// Lines end in NetworkX's attributes, as in `a b {'weight': 2}`, and some have a weight.
    weight_attributes: bool,
    /// Lines open with a key, as in `e1: a b c`.
    keyed: bool,
    /// Lines end in a semicolon that separates nothing.
    terminated: bool,
}

impl Dialect {
    pub fn detect(text: &str, cells: Cells, notes: &mut Vec<Note>) -> Result<Self, Error> {
        let mut dialect = Self {
            cells,
            separator: Separator::Blanks,
            printed: None,
            hashtags: cells == Cells::Labels && has_hashtags(text),
            inner_hashes: false,
            weight_attributes: false,
            keyed: false,
            terminated: false,
        };
        let content =
            || lines(text).map(|(_, line)| dialect.content(line)).filter(|c| !c.is_empty());
        let sample: Vec<&str> = content().take(SAMPLE).collect();
        if let Some(printed) = dialect.find_printed(text, notes)? {
            return Ok(Self { printed: Some(printed), ..dialect });
        }
        if text.split('\n').any(|line| line.len() > LONGEST_LINE)
            && let Some((line, _)) = lines(text).find(|(_, line)| line.len() > LONGEST_LINE)
        {
            let message = format!("a line is limited to {} MiB", LONGEST_LINE >> 20);
            return Err(Error::new(ErrorKind::TooLarge, message).at_line(line));
        }
        if cells == Cells::Numbers {
            dialect.separator = number_separator(&sample);
            return Ok(dialect);
        }
        let keyed = sample.len() > 1 && sample.iter().all(|line| after_key(line).is_some());
        notes.extend(keyed.then_some(Note::RowLabels));
        let terminated = sample.iter().all(|line| line.find(';') == Some(line.len() - 1));
        let bare: Vec<&str> = sample
            .iter()
            .map(|&line| attributes(after_key(line).filter(|_| keyed).unwrap_or(line)).0)
            .collect();
        let keys = |line| attributes(line).1.matches("':").count();
        let weighs = |line| attributes(line).1.contains(WEIGHT_KEY);
        let weight_attributes = text.contains(WEIGHT_KEY) && content().any(weighs);
        if text.contains("{'") && content().any(|line| keys(line) > usize::from(weighs(line))) {
            notes.push(Note::Attributes);
        }
        (dialect.separator, dialect.weight_attributes) =
            (label_separator(&bare), weight_attributes);
        (dialect.keyed, dialect.terminated) = (keyed, terminated);
        dialect.detect_comments(text, notes);
        Ok(dialect)
    }

    /// Looks for rows printed as Python lists. They may follow a few title lines, or `edges =`.
    fn find_printed(&self, text: &str, notes: &mut Vec<Note>) -> Result<Option<Lists>, Error> {
        let top: Vec<(usize, &str)> = lines(text)
            .filter(|(_, line)| !self.content(line).is_empty())
            .take(super::SHOWN_LINES + 2)
            .map(|(number, line)| (number, without_assignment(line)))
            .collect();
        let Some(at) = top.iter().position(|(_, line)| printed::depth(line) > 0) else {
            return Ok(None);
        };
        let (line, first) = top[at];
        let offset = first.as_ptr() as usize - text.as_ptr() as usize;
        let nested = printed::depth(first) > 1
            || first.len() == 1
                && top.get(at + 1).is_some_and(|(_, next)| printed::depth(next) > 0);
        // One square bracket opens a matrix in MATLAB, whose rows are lines.
        let is_matlab = self.cells == Cells::Numbers && first.starts_with('[') && !nested;
        let is_like_data =
            |(_, title): &(usize, &str)| title.split([' ', '\t', ',', ';']).all(is_numeral);
        // A line with `*` above the brackets must not be skipped as a title. It belongs to a
        // formula, or is MATLAB's common factor, such as `1.0e-03 *`.
        let is_product =
            self.cells == Cells::Numbers && top[..at].iter().any(|(_, title)| title.contains('*'));
        if is_matlab || is_product || top[..at].iter().any(is_like_data) {
            return Ok(None);
        }
        let mut fits = true;
        let mut check = |_, fields: &[Cow<'_, str>]| {
            fits = self.cells == Cells::Labels || is_data(fields);
            Ok(fits)
        };
        match printed::scan(&text[offset..], line, &mut check) {
            Ok(_) if !fits => Ok(None),
            // A printed dense array is refused, because its rows could be misread as indices and a
            // value.
            Ok(Printed::Plain) | Err(_)
                if self.cells == Cells::Numbers && first.contains("[[[") =>
            {
                let message = "this is an array of three or more axes as Python prints it, which may lack digits; save it with numpy.save";
                Err(Error::unsupported(message).at_line(line))
            }
            Ok(kind) => {
                notes.extend(top[..at].iter().map(|&(line, _)| Note::Heading(line)));
                Ok(Some(Lists { kind, offset, line }))
            }
            // A damaged list is an error. Read as plain text, it would give labels such as `[1`.
            Err(error) if self.cells == Cells::Labels && (nested || is_list(first)) => Err(error),
            Err(_) => Ok(None),
        }
    }

    /// Whether the syntax makes each row's last field a value, as in `{(1, 2): 0.5}`.
    pub fn ends_in_value(&self) -> bool {
        self.weight_attributes || self.printed.is_some_and(|lists| lists.kind == Printed::Valued)
    }

    /// Decides whether ` # ` starts a comment or belongs to a label, and adds a note for each
    /// comment line that could be an edge.
    fn detect_comments(&mut self, text: &str, notes: &mut Vec<Note>) {
        if !['#', '%', '/'].into_iter().any(|mark| text.contains(mark)) {
            return;
        }
        // Prose has a blank after each comma or semicolon, and a row of fields often has none.
        let has_fields = |text: &str| match self.separator {
            Separator::Char(c) => text.split(c).skip(1).any(|field| !field.starts_with(' ')),
            Separator::Blanks => false,
        };
        let (mut doubtful, mut trailing, mut inner, mut in_data) = (Vec::new(), None, false, false);
        let mut more = 0;
        for (number, line) in lines(text).map(|(number, line)| (number, line.trim())) {
            if self.is_comment(line) {
                let rest = line.strip_prefix("//").unwrap_or(&line[1..]);
                let is_like_hashtag =
                    rest.starts_with(char::is_alphanumeric) && !line.starts_with("sep=");
                match is_like_hashtag || in_data && has_fields(line) {
                    true if doubtful.len() < super::SHOWN_LINES => doubtful.push(number),
                    true => more += 1,
                    false => {}
                }
                continue;
            }
            in_data = true;
            if let Some((before, after)) = line.split_once(" # ") {
                inner |= before.matches('"').count() % 2 == 1;
                if let Separator::Char(c) = self.separator
                    && !before.rsplit(c).next().is_some_and(|field| is_numeral(field.trim()))
                {
                    let is_code =
                        after.contains(|c: char| c.is_ascii_digit()) && !after.contains(' ');
                    inner |= is_code || has_fields(after);
                    trailing.get_or_insert(number);
                }
            }
        }
        notes.extend(doubtful.into_iter().map(Note::Comment));
        notes.extend((more > 0).then_some(Note::MoreLines(more)));
        notes.extend(trailing.filter(|_| !inner).map(Note::TrailingComment));
        self.inner_hashes = inner;
    }

    fn is_comment(&self, line: &str) -> bool {
        line.starts_with('%')
            || line.starts_with("//")
            || line.starts_with("sep=")
            || line.starts_with('#') && !(self.hashtags && is_tag(line))
    }

    /// A line without its comment. The result is empty if the whole line is a comment.
    pub fn content<'a>(&self, line: &'a str) -> &'a str {
        match self.cells {
            _ if line.starts_with("sep=") || line.starts_with("```") => "",
            Cells::Numbers => uncommented(line),
            Cells::Labels if self.is_comment(line.trim_start()) => "",
            Cells::Labels if self.inner_hashes || !line.contains('#') => line,
            Cells::Labels => line.split_once(" # ").map_or(line, |(edge, _)| edge),
        }
    }

    pub fn split<'a>(&self, content: &'a str, fields: &mut Vec<Cow<'a, str>>) -> Result<(), Error> {
        if self.cells == Cells::Numbers {
            let content = unbracketed(content);
            let result = split(content, self.separator, fields);
            // A header, or rows pasted in from another file, may use a different separator.
            let has_other_separator = match self.separator {
                Separator::Blanks => content.bytes().any(|b| matches!(b, b';' | b'|' | b',')),
                Separator::Char(c) => !content.contains(c),
            };
            return if has_other_separator {
                split_numbers(content, fields).map(drop)
            } else {
                result
            };
        }
        let content = if self.keyed { after_key(content).unwrap_or(content) } else { content };
        let content = if self.terminated { content.trim_end_matches(';') } else { content };
        let (content, dictionary) = attributes(content);
        split(content, self.separator, fields)?;
        if self.weight_attributes {
            let weight = dictionary.split_once(WEIGHT_KEY).map_or("1", |(_, rest)| {
                let rest = rest.trim_start();
                let plain = || rest.split([',', '}']).next().unwrap_or(rest);
                printed::scalar(rest).map_or_else(plain, |(inside, _)| inside)
            });
            fields.truncate(filled(fields).len());
            add(fields, weight.into())?;
        }
        Ok(())
    }

    /// Visits the rows from line `start` on.
    pub fn scan<'a>(&self, text: &'a str, start: usize, visit: Visit<'_, 'a>) -> Result<(), Error> {
        if let Some(Lists { offset, line, .. }) = self.printed {
            let mut from_start = |line, fields: &[Cow<'a, str>]| {
                if line < start {
                    Ok(true)
                } else {
                    visit(line, fields).map_err(|e| e.or_line(line))
                }
            };
            return printed::scan(&text[offset..], line, &mut from_start).map(drop);
        }
        let mut fields = Vec::new();
        for (line, whole) in lines(text).skip_while(|&(line, _)| line < start) {
            self.split(self.content(whole), &mut fields).map_err(|error| error.at_line(line))?;
            if !filled(&fields).is_empty() && !visit(line, &fields).map_err(|e| e.or_line(line))? {
                break;
            }
        }
        Ok(())
    }
}

/// Strips a leading assignment, such as `edges =`, from a line.
fn without_assignment(line: &str) -> &str {
    let is_name = |name: &str| name.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
    line.split_once('=').filter(|(name, _)| is_name(name)).map_or(line, |(_, value)| value).trim()
}

/// Whether a line is one list, and not several labels that each have brackets.
fn is_list(line: &str) -> bool {
    let inside = line.trim_end_matches([',', ';']).trim_end_matches([']', ')', '}']);
    line.contains(',') && !inside.contains([']', ')', '}'])
}

/// What follows the key of a line such as `e1: a b c`.
fn after_key(line: &str) -> Option<&str> {
    let (key, rest) = line.split_once(": ")?;
    (!key.contains([' ', '\t', ',', ';', '|', '"', '{'])).then_some(rest)
}

fn is_tag(word: &str) -> bool {
    word.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

/// Whether a line of data has a word such as `#rust` after its first, so that such words are
/// labels.
fn has_hashtags(text: &str) -> bool {
    text.contains('#')
        && lines(text).any(|(_, line)| {
            let mut words = line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
            words.next().is_some_and(|first| is_tag(first) || !first.starts_with(['#', '%', '/']))
                && words.any(is_tag)
        })
}

/// Splits a line into its nodes and NetworkX's trailing dictionary of attributes, if it has one.
fn attributes(line: &str) -> (&str, &str) {
    if !line.ends_with('}') {
        return (line, "");
    }
    let start = line.strip_suffix("{}").map(str::len).or_else(|| {
        line.find("{'")
            .filter(|&at| line[..at].ends_with([' ', '\t', ',', ';']) && line[at..].contains("':"))
    });
    line.split_at(start.unwrap_or(line.len()))
}

fn unbracketed(line: &str) -> &str {
    line.trim_matches(['[', ']']).trim_end_matches([';', ' ']).trim_end_matches(']')
}

/// Splits a line of numbers, and returns the separator that it uses. Blanks win over commas if they
/// give at least as many numbers, so the comma in `1 2 0,5` is a decimal comma.
fn split_numbers<'a>(line: &'a str, fields: &mut Vec<Cow<'a, str>>) -> Result<Separator, Error> {
    let separator = [';', '|', ',']
        .into_iter()
        .find(|&c| has_unquoted(line, c))
        .map_or(Separator::Blanks, Separator::Char);
    let result = split(line, separator, fields);
    // If that gave no numbers, the `;` or `|` may be inside a text cell of a comma-separated row.
    if matches!(separator, Separator::Char(';' | '|')) && count_numbers(fields) == 0 {
        let mut cells = Vec::new();
        if split(line, Separator::Char(','), &mut cells).is_ok() && count_numbers(&cells) > 2 {
            *fields = cells;
            return Ok(Separator::Char(','));
        }
    }
    if separator == Separator::Char(',')
        && (result.is_err() || fields.iter().any(|field| field.contains(char::is_whitespace)))
    {
        let mut words = Vec::new();
        if split(line, Separator::Blanks, &mut words).is_ok()
            && count_numbers(&words) >= count_numbers(fields).max(1)
        {
            *fields = words;
            return Ok(Separator::Blanks);
        }
    }
    result.map(|()| separator)
}

/// Whether a character occurs outside quotation marks.
fn has_unquoted(line: &str, c: char) -> bool {
    line.split('"').step_by(2).any(|outside| outside.contains(c))
}

/// The separator of most lines of data.
fn number_separator(sample: &[&str]) -> Separator {
    let mut fields = Vec::new();
    let data: Vec<(&str, Separator)> = sample
        .iter()
        .filter_map(|line| {
            let separator = split_numbers(unbracketed(line), &mut fields).ok()?;
            is_data(&fields).then_some((*line, separator))
        })
        .collect();
    // Splitting at tabs keeps empty cells, and splitting at blanks drops them. Tabs are the
    // separator only if they are used consistently, and not just to align the columns.
    let tabs = |line: &str| line.trim_end().matches('\t').count();
    let is_tabbed = |line: &str| {
        let has_several_numbers =
            |cell: &str| cell.split_whitespace().filter(|word| is_numeral(word)).count() > 1;
        line.trim().contains('\t')
            && !line.split('\t').take(3).any(has_several_numbers)
            && !line.contains(" \t")
    };
    let full = data.iter().filter(|(line, _)| !line.trim().contains("\t\t"));
    let indents = |line: &str| line.len() - line.trim_start_matches('\t').len();
    if let Some(widest) = full.map(|(line, _)| tabs(line)).max()
        && data
            .iter()
            .all(|(line, own)| *own == Separator::Blanks && is_tabbed(line) && tabs(line) <= widest)
        && data.iter().all(|(line, _)| indents(line) == indents(data[0].0) || tabs(line) == widest)
    {
        return Separator::Char('\t');
    }
    let votes = |separator: &Separator| data.iter().filter(|(_, own)| own == separator).count();
    let all = [Separator::Char(','), Separator::Char('|'), Separator::Char(';'), Separator::Blanks];
    all.into_iter().max_by_key(votes).unwrap_or(Separator::Blanks)
}

/// The first of tab, `;`, `|` and `,` that is on every line, or else the first that is on more than
/// half as many lines as the commonest. Blanks separate if none of them is common.
fn label_separator(sample: &[&str]) -> Separator {
    const MARKS: [char; 4] = ['\t', ';', '|', ','];
    let separates =
        |line: &str, c: char| has_unquoted(if c == '\t' { line.trim() } else { line }, c);
    let lines_with = |c: char| sample.iter().filter(|line| separates(line, c)).count();
    let lines_with_only_blanks =
        |c: char| sample.iter().filter(|line| !line.contains(c) && line.contains(' ')).count();
    // In `a b 0,5` the comma is decimal.
    let only_decimal = sample.iter().filter(|line| line.contains(',')).all(|line| {
        line.rsplit_once(' ').is_some_and(|(rest, last)| {
            !rest.contains(',') && rest.contains(' ') && is_numeral(last)
        })
    });
    // A mark that only ends lines, as in `a b;`, is not a separator.
    let inside = |c: char| sample.iter().any(|line| line.trim_end_matches(c).contains(c));
    let marks = MARKS.into_iter().filter(|&c| {
        lines_with(c) >= lines_with_only_blanks(c).max(1)
            && inside(c)
            && !(c == ',' && only_decimal)
    });
    let most = marks.clone().map(lines_with).max().unwrap_or(0);
    let is_prose = |c: char| c == ',' && sample[0].contains(", ");
    let everywhere = marks.clone().find(|&c| lines_with(c) == sample.len() && !is_prose(c));
    everywhere
        .or_else(|| marks.clone().find(|&c| 2 * lines_with(c) > most))
        .map_or(Separator::Blanks, Separator::Char)
}
