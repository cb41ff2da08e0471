//! The table that every text format starts from. It guesses the lines and columns around the data,
//! and says what it doubts.

use std::borrow::Cow;

use super::fields::{Cells, Row, filled, split};
use super::header::{self, SAMPLE, column, counts_rows};
use super::lines::lines;
use super::names::{self, Meaning, meaning};
use super::numbers::{NumberReader, is_numeral, number};
use super::rows::Rows;
use super::{SHOWN_LINES, syntax};
use crate::error::quote;
use crate::loaded::list;
use crate::{Column, Doubt, DoubtKind, Error, ErrorKind, Note, ReadOptions, Separator};

/// The sample ends once it has this many fields.
const SAMPLE_FIELDS: usize = 100_000;

pub(crate) struct Table<'a> {
    pub rows: Rows<'a>,
    /// The first rows of data.
    pub sample: Vec<Row<'a>>,
    /// The name of each column. It is empty if there is no header.
    pub names: Vec<String>,
    /// The line of the names, unless they are in a comment.
    pub header: Option<usize>,
    /// The first column of data. Those before it are empty or hold row labels.
    pub first: usize,
    /// The syntax makes each row's last field a value, as in `{(1, 2): 0.5}`.
    pub ends_in_value: bool,
}

impl<'a> Table<'a> {
    /// Guesses all that the options leave open, but for the roles of the columns.
    pub fn new(
        text: &'a str,
        cells: Cells,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let (rows, ends_in_value) = syntax::guess(text, cells, options, notes)?;
        let sample = sample(&rows)?;
        let mut table =
            Self { rows, sample, names: Vec::new(), header: None, first: 0, ends_in_value };
        let heading = table.take_headings(options);
        if heading.is_none() && options.header.is_none() {
            table.take_commented_names();
        }
        table.find_row_labels(options, notes);
        if options.skip_lines.is_none() {
            table.note_titles(notes);
        }
        if let Some(row) = heading.filter(|_| options.header.is_none()) {
            table.note_header(&row, notes);
        }
        Ok(table)
    }

    /// Moves the titles and the header out of the sample, and returns the header.
    fn take_headings(&mut self, options: &ReadOptions) -> Option<Row<'a>> {
        let found = match options.header {
            Some(false) => 0,
            _ if self.is_bracketed() => 0,
            _ => header::count_headings(&self.rows, &self.sample),
        };
        let most = if options.skip_lines.is_some() { 1 } else { usize::MAX };
        let is_wanted =
            options.header.unwrap_or(options.columns().any(|c| matches!(c, Column::Name(_))));
        let count = found.min(most).min(self.sample.len());
        let count = match count == 0 && is_wanted && options.header.is_none() {
            true => usize::from(!self.take_commented_names()),
            false => count.max(usize::from(is_wanted)),
        };
        let mut row = self.sample.drain(..count.min(self.sample.len())).next_back()?;
        let separator = self.rows.dialect.separator;
        // A header that was typed above the data may have a separator of its own.
        if self.rows.cells == Cells::Numbers && row.width() == 1 {
            let words = row.text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
            if words.clone().any(names::is_value) {
                row.fields = words.take(SAMPLE).map(Cow::from).collect();
            }
        }
        let is_short = row.margin() == 0
            && self.sample.iter().all(|next| next.width() == row.width() + 1)
            && options
                .row_labels
                .unwrap_or_else(|| header::lacks_label_name(&row, &self.sample, separator));
        if !(is_wanted || is_short || options.skip_lines.is_some())
            && (header::is_factor(&row) || header::is_title(&row, &self.sample, &self.rows))
        {
            self.rows.dialect.skip_lines = row.line;
            return None;
        }
        self.names =
            vec![String::new(); self.margin().saturating_sub(row.margin()) + usize::from(is_short)];
        self.names.extend(filled(&row.fields).iter().map(|name| name.to_string()));
        // A full column under an empty last name holds row labels, if another is the weight.
        let named = self.names.len();
        if self.names.iter().any(|name| meaning(name) == Meaning::Weight)
            && row.fields.len() == named + 1
            && self.sample.iter().all(|row| row.width() == named + 1)
        {
            self.names.push(String::new());
        }
        self.take_header(row.line, options);
        Some(row)
    }

    /// Records that the row on this line is the header.
    pub(super) fn take_header(&mut self, line: usize, options: &ReadOptions) {
        (self.header, self.rows.dialect.header) = (Some(line), true);
        if !self.is_bracketed() {
            self.rows.dialect.skip_lines = options.skip_lines.unwrap_or(line - 1);
        }
    }

    /// Takes names from a comment above the data, as NumPy's `savetxt` writes them. Returns whether
    /// there is such a comment.
    fn take_commented_names(&mut self) -> bool {
        let (first, mut fields) = (self.sample.first().map_or(0, |row| row.line), Vec::new());
        for (_, line) in self.rows.lines().take_while(|&(line, _)| line < first) {
            let comment = line.trim_start_matches(['#', '%', '/', ' ']);
            let comment = comment.split_once(": ").map_or(comment, |(_, names)| names);
            for separator in [self.rows.dialect.separator, Separator::Char(','), Separator::Blanks]
            {
                if split(comment, separator, &mut fields).is_err() || fields.len() < 2 {
                    continue;
                }
                let has = |wanted| fields.iter().any(|name| meaning(name) == wanted);
                let is_header = match self.rows.cells {
                    Cells::Numbers | Cells::Mixed => {
                        fields.last().is_some_and(|name| names::is_value(name))
                    }
                    Cells::Labels => {
                        fields.iter().all(|name| names::is_usual(name) && !name.contains(' '))
                            && self.sample.iter().any(|row| row.width() == fields.len())
                            && (has(Meaning::Node) || has(Meaning::Weight) && fields.len() > 2)
                            && !fields.iter().any(|name| name.eq_ignore_ascii_case("edges"))
                    }
                };
                if is_header {
                    self.names = fields.iter().map(|name| name.to_string()).collect();
                    break;
                }
            }
        }
        !self.names.is_empty()
    }

    /// The number of empty columns on the left.
    fn margin(&self) -> usize {
        self.sample.iter().map(Row::margin).min().unwrap_or(0)
    }

    /// Row labels are a key, a column without a name, words beside numbers, or a count of the rows
    /// whose name is unlike the others.
    fn find_row_labels(&mut self, options: &ReadOptions, notes: &mut Vec<Note>) {
        let at = self
            .margin()
            .min(self.names.iter().position(|name| !name.is_empty()).unwrap_or(usize::MAX));
        let names = self.names.get(at..).unwrap_or_default();
        let unnamed = names.iter().take_while(|name| names::is_unnamed(name)).count();
        let counts = counts_rows(&self.sample, at);
        let is_unnamed = unnamed == 1 || unnamed > 1 && names.len() > unnamed + 1;
        let is_words = self.rows.cells == Cells::Numbers
            && !names.is_empty()
            && self.sample.len() > 1
            && column(&self.sample, at).all(|cell| {
                cell.starts_with(|c: char| c.is_alphabetic() || c == '[') && number(cell).is_none()
            });
        let is_counter = counts
            && self.sample.len() > 1
            && names.len() > 2 + usize::from(names.iter().any(|name| names::is_value(name)))
            && (names::is_counter(&names[0])
                || meaning(&names[0]) == Meaning::Unknown && names::is_outsider(&names[0], names));
        let is_chosen = |column: &Column| self.find(column, usize::MAX) == Ok(at);
        let guess = (self.rows.dialect.row_labels || is_unnamed || is_words || is_counter)
            && !options.columns().any(is_chosen);
        let found = options.row_labels.unwrap_or(guess);
        let is_sure = is_unnamed && (counts || is_words)
            || is_words && column(&self.sample, at).eq(names[1..].iter().map(String::as_str));
        self.first =
            at + if found { unnamed.clamp(1, if is_unnamed { usize::MAX } else { 1 }) } else { 0 };
        self.rows.dialect.row_labels = found;
        notes.extend(found.then_some(Note::RowLabels));
        if found && !is_sure && options.row_labels.is_none() && !options.names_data_columns() {
            notes.push(self.doubt_row_labels(at, "is left out as row labels"));
        }
    }

    /// The doubt whether column `at` holds row labels.
    pub fn doubt_row_labels(&self, at: usize, assumed: &str) -> Note {
        let remedy = "choose with --row-labels or --no-row-labels";
        self.doubt_column(DoubtKind::RowLabels, at, assumed, remedy)
    }

    /// A doubt that quotes a column's name, or else its first cells.
    pub fn doubt_column(&self, kind: DoubtKind, at: usize, assumed: &str, remedy: &str) -> Note {
        let cells = || {
            column(&self.sample, at).take(SHOWN_LINES).chain(["…"]).collect::<Vec<_>>().join(", ")
        };
        let text =
            self.names.get(at).filter(|name| !name.is_empty()).cloned().unwrap_or_else(cells);
        Note::Doubt(Doubt::new(kind, text, format!("(column {}) {assumed}", at + 1), remedy))
    }

    /// The lines that are skipped, less their comments.
    pub(super) fn titles(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let skipped =
            lines(self.rows.text).take_while(|&(line, _)| line <= self.rows.dialect.skip_lines);
        skipped
            .map(|(line, whole)| (line, self.rows.content(whole)))
            .filter(|(_, text)| !text.is_empty())
    }

    /// Notes the titles, and doubts those that could be data: any above labels, and above numbers
    /// those that hold two numbers or a call.
    pub(super) fn note_titles(&self, notes: &mut Vec<Note>) {
        notes.extend(self.titles().take(SHOWN_LINES).map(|(line, _)| Note::Heading(line)));
        let more = self.titles().count().saturating_sub(SHOWN_LINES);
        notes.extend((more > 0).then_some(Note::MoreLines(more)));
        let skipped = self.rows.dialect.skip_lines;
        // An assignment such as `A = eye(3);` gives entries, or at least a dimension.
        let is_call =
            |text: &str| text.split_once('=').is_some_and(|(_, value)| value.contains('('));
        let doubtful = self.titles().filter(|(_, text)| match self.rows.cells {
            Cells::Labels => !text.ends_with('='),
            Cells::Numbers | Cells::Mixed => {
                is_call(text) || has_numbers(text) && !text.ends_with('*')
            }
        });
        for (line, text) in doubtful.take(SHOWN_LINES) {
            let remedy = format!("choose with --skip-lines {skipped} or --skip-lines {}", line - 1);
            let assumed = "is skipped as a title, though it could be data";
            notes.push(Doubt::new(DoubtKind::SkippedLine, text, assumed, remedy).on_line(line));
        }
    }

    /// A header with a usual name for every column is routine. Another is doubted if it could be data.
    fn note_header(&self, row: &Row<'_>, notes: &mut Vec<Note>) {
        let named = || self.names.iter().skip(self.first);
        let usual = named().filter(|name| names::is_usual(name)).count();
        if usual == named().count() && usual > 1 {
            return;
        }
        notes.push(Note::Heading(row.line));
        let is_above_numbers = self.sample.iter().flat_map(Row::names).all(is_numeral);
        let could_be_data = match self.rows.cells {
            _ if self.names.first().is_some_and(|name| names::is_unnamed(name)) => false,
            Cells::Numbers | Cells::Mixed => has_numbers(row.text),
            Cells::Labels if named().any(|name| names::is_value(name)) => false,
            Cells::Labels => usual < 2 && usual < named().count() && !is_above_numbers,
        };
        notes.extend(
            could_be_data.then(|| row.doubt_header("is read as a header, though it could be data")),
        );
    }

    pub fn is_bracketed(&self) -> bool {
        self.rows.dialect.separator == Separator::Brackets
    }

    /// A reader for the table's numbers. Semicolons between the fields mark a decimal comma.
    pub fn number_reader(&self, options: &ReadOptions) -> NumberReader {
        NumberReader::new(options.decimal, self.rows.dialect.separator == Separator::Char(';'))
    }

    /// The place of a column, in a table of this width.
    pub fn find(&self, column: &Column, width: usize) -> Result<usize, Error> {
        let (found, text) = match column {
            Column::Number(number) => {
                (number.checked_sub(1).filter(|&at| at < width), number.to_string())
            }
            Column::Name(name) => {
                let loose = || self.names.iter().position(|known| known.eq_ignore_ascii_case(name));
                (self.names.iter().position(|known| known == name).or_else(loose), quote(name))
            }
        };
        found.ok_or_else(|| self.columns_error(&format!("there is no column {text}")))
    }

    /// The error for columns whose roles are unclear. It lists their names.
    pub fn columns_error(&self, problem: &str) -> Error {
        let names: Vec<String> = (0..self.names.len()).map(|at| self.name(at)).collect();
        let known = match names.is_empty() {
            true => "no header was found".into(),
            false => format!("the columns are {}", list(&names)),
        };
        Error::new(ErrorKind::WhichColumns, format!("{problem}; {known}"))
    }

    /// Notes that these columns are left out. With a `flag` to choose others, that was a guess, and
    /// each is doubted.
    pub fn note_unused(&self, columns: &[usize], flag: Option<&str>, notes: &mut Vec<Note>) {
        let names: Vec<String> = columns.iter().map(|&at| self.name(at)).collect();
        notes.extend((!names.is_empty()).then_some(Note::UnusedColumns(names)));
        let Some(remedy) = flag.map(|flag| format!("choose the columns with {flag}")) else {
            return;
        };
        let doubts = columns
            .iter()
            .map(|&at| self.doubt_column(DoubtKind::Columns, at, "is left out", &remedy));
        notes.extend(doubts.take(SAMPLE));
    }

    /// A column's name, or else its number.
    pub fn name(&self, at: usize) -> String {
        let name = self.names.get(at).filter(|name| !name.is_empty());
        name.map_or_else(|| (at + 1).to_string(), |name| quote(name))
    }
}

/// Whether a text holds two numbers, whatever marks surround them.
fn has_numbers(text: &str) -> bool {
    let words = text.split(|c: char| !c.is_alphanumeric() && !matches!(c, '.' | '_'));
    words.filter(|word| is_numeral(word)).nth(1).is_some()
}

pub(super) fn sample<'a>(source: &Rows<'a>) -> Result<Vec<Row<'a>>, Error> {
    let (mut rows, mut size) = (Vec::new(), 0);
    let mut keep = |row: Row<'a>| {
        size += row.fields.len();
        rows.extend((row.width() > 0).then_some(row));
        rows.len() < SAMPLE && (size < SAMPLE_FIELDS || rows.len() < 2)
    };
    if source.dialect.separator == Separator::Brackets {
        source.each(|line, fields| {
            Ok(keep(Row { line, fields: fields.to_vec(), ..Row::default() }))
        })?;
        return Ok(rows);
    }
    for (line, whole) in source.lines() {
        let (text, mut fields) = (source.content(whole), Vec::new());
        match source.split(text, &mut fields) {
            Err(error) if error.kind() == ErrorKind::TooLarge => return Err(error.at_line(line)),
            // A title may hold an unclosed quotation mark. In data, reading the rows reports it.
            Err(_) if fields.is_empty() => fields.push(text.into()),
            _ => {}
        }
        let before = &source.text[..source.text.len() - source.starting_at(whole).len()];
        let indent = before.len() - before.trim_end_matches(' ').len()
            + usize::from(whole.starts_with('\t'));
        if !keep(Row { line, text, fields, indent, quoted: whole.starts_with('"') }) {
            break;
        }
    }
    Ok(rows)
}
