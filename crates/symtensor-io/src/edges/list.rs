//! An edge list: one edge to a line, with any labels.

use std::borrow::Cow;

use super::labelled::{Builder, EdgeList};
use crate::error::quote;
use crate::text::{NumberReader, Separator, lines, split};
use crate::{Error, ErrorKind, Note, ReadOptions};

struct Row<'a> {
    line: usize,
    fields: Vec<Cow<'a, str>>,
}

pub(super) fn parse(
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<EdgeList, Error> {
    let (mut rows, separator) = rows(text, notes)?;
    let headings = count_headings(&rows);
    notes.extend(rows[..headings].iter().map(|row| Note::Heading(row.line)));
    let names = rows[..headings].last().map_or(&[][..], |header| &header.fields);
    let column = names.iter().position(|name| is_weight_name(name));
    // A weight that the header puts last is each row's last field, since edges may differ in size.
    let fixed_column = column.filter(|column| column + 1 < names.len());
    notes.extend(fixed_column.filter(|&column| column >= 2).map(|_| Note::ExtraColumns));
    rows.drain(..headings);
    let weighted = options.weighted.unwrap_or(column.is_some());
    if options.weighted.is_none() && !weighted {
        refuse_likely_weights(&rows)?;
    }

    let (mut builder, mut reader, mut nodes) =
        (Builder::default(), NumberReader::default(), Vec::new());
    if separator == Separator::Char(';') {
        reader.saw_semicolons();
    }
    for Row { line, mut fields } in rows {
        match fixed_column.filter(|&column| weighted && column < fields.len()) {
            Some(column @ 2..) => fields.truncate(column + 1),
            Some(column) => fields[column..].rotate_left(1),
            None => {}
        }
        let weight = match fields.pop_if(|_| weighted) {
            Some(field) => reader.read(line, &field)?,
            None => 1.0,
        };
        nodes.clear();
        nodes.extend(fields.iter().map(|label| builder.node(label)));
        builder.edge(&mut nodes, weight).map_err(|error| error.at_line(line))?;
    }
    reader.finish()?;
    tidy_float_labels(&mut builder.list.labels);
    Ok(builder.list)
}

/// The lines that are not comments, split by the separator that most of them use.
fn rows<'a>(text: &'a str, notes: &mut Vec<Note>) -> Result<(Vec<Row<'a>>, Separator), Error> {
    // Labels may be hashtags, so `#x` opens a comment only in a file without them.
    let is_tag = |word: &str| {
        word.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
    };
    let has_tags = text.contains('#')
        && lines(text).any(|(_, line)| {
            let mut words = line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
            words.next().is_some_and(|first| is_tag(first) || !first.starts_with(['#', '%', '/']))
                && words.any(is_tag)
        });
    let is_comment = |line: &str| {
        line.starts_with('%')
            || line.starts_with("//")
            || line.starts_with("sep=")
            || line.starts_with('#') && !(has_tags && is_tag(line))
    };
    let content = lines(text)
        .map(|(number, line)| (number, line.trim()))
        .filter(|(_, line)| !is_comment(line));
    let content = content
        .map(|(number, line)| (number, line.split_once(" # ").map_or(line, |(edge, _)| edge)));

    // NetworkX ends each edge with a dictionary of its attributes.
    let content = content.map(|(number, line)| (number, line.strip_suffix("{}").unwrap_or(line)));
    if let Some((line, _)) =
        content.clone().find(|(_, line)| line.contains(" {'") && line.ends_with('}'))
    {
        let message = "edge attributes cannot be read; in NetworkX, use write_weighted_edgelist, or data=False";
        return Err(Error::unsupported(message).at_line(line));
    }
    notes.extend(
        lines(text)
            .find(|(_, line)| !has_tags && is_tag(line))
            .map(|(number, _)| Note::Comment(number)),
    );

    let sample: Vec<&str> = content.clone().take(1000).map(|(_, line)| line).collect();
    let mut fields = Vec::new();
    let mut splits =
        |line, c: char| split(line, Separator::Char(c), &mut fields).is_ok() && fields.len() > 1;
    let mut common = |c: char| {
        let with = sample.iter().filter(|line| splits(line, c)).count();
        with > 0
            && with >= sample.iter().filter(|line| !line.contains(c) && line.contains(' ')).count()
    };
    let separator = ['\t', ';', '|', ',']
        .into_iter()
        .find(|&c| common(c))
        .map_or(Separator::Blanks, Separator::Char);
    let rows = content.map(|(line, content)| {
        let mut fields = Vec::new();
        split(content, separator, &mut fields).map_err(|error| error.at_line(line))?;
        fields.retain(|field| !field.is_empty());
        Ok(Row { line, fields })
    });
    Ok((rows.collect::<Result<_, Error>>()?, separator))
}

fn is_number(field: &str) -> bool {
    field.ends_with(|c: char| c.is_ascii_digit()) && field.replace(',', ".").parse::<f64>().is_ok()
}

fn is_weight_name(name: &str) -> bool {
    ["weight", "weights"].iter().any(|known| name.eq_ignore_ascii_case(known))
}

fn is_column_name(field: &str) -> bool {
    const STEMS: [&str; 12] = [
        "node", "vertex", "tag", "member", "author", "item", "column", "col", "source", "target",
        "from", "to",
    ];
    let stem = field.trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = stem.split([' ', '_']).next().unwrap_or(stem);
    is_weight_name(field) || STEMS.iter().any(|known| stem.eq_ignore_ascii_case(known))
}

/// How many of the first rows are titles or a header. Any words can be labels, so that takes
/// evidence: words above rows of numbers, or usual column names that no edge uses.
fn count_headings(rows: &[Row<'_>]) -> usize {
    const MOST: usize = 5;
    let numeric = |row: &Row<'_>| row.fields.iter().all(|field| is_number(field));
    let wordy = rows.iter().take(MOST + 1).take_while(|row| !numeric(row)).count();
    // Only the last of them may be as wide as the edges, and then it must hold no number.
    let heads = |at: usize| {
        let fields = &rows[at].fields;
        let numbers = fields.iter().filter(|field| is_number(field)).count();
        match fields.len() == rows[wordy].fields.len() {
            true => at + 1 == wordy && numbers == 0,
            false => 2 * numbers <= fields.len(),
        }
    };
    if wordy <= MOST
        && wordy < rows.len()
        && (0..wordy).all(heads)
        && rows[wordy..].iter().all(numeric)
    {
        return wordy;
    }
    let is_header = |at: &usize| {
        let names = &rows[*at].fields;
        // A lone line of such names is still an edge, unless one of them is `weight`.
        let named = at + 1 < rows.len() && names.iter().all(|name| is_column_name(name))
            || names.iter().any(|name| is_weight_name(name))
                && rows[at + 1..].iter().all(|row| row.fields.iter().any(|field| is_number(field)));
        named
            && !rows[at + 1..]
                .iter()
                .any(|row| row.fields.iter().any(|field| names.contains(field)))
    };
    let header = (0..rows.len().min(MOST)).find(is_header);
    let is_title = |row: &Row<'_>, at: usize| row.fields.len() != rows[at].fields.len();
    header.filter(|&at| rows[..at].iter().all(|row| is_title(row, at))).map_or(0, |at| at + 1)
}

/// A last column of numbers with fractions, beside labels without any, would pass for nodes.
fn refuse_likely_weights(rows: &[Row<'_>]) -> Result<(), Error> {
    let decimal = |field: &Cow<'_, str>| field.contains(['.', ',']) && is_number(field);
    let Some(example) = rows.iter().find(|row| row.fields.last().is_some_and(decimal)) else {
        return Ok(());
    };
    let fits = |row: &Row<'_>| {
        row.fields
            .split_last()
            .is_some_and(|(last, rest)| is_number(last) && !rest.iter().any(decimal))
    };
    if !rows.iter().all(fits) {
        return Ok(());
    }
    let field = quote(&example.fields[example.fields.len() - 1]);
    Err(Error::new(ErrorKind::MaybeWeights, format!("{field} looks like a weight, not a node"))
        .at_line(example.line))
}

/// Turns labels such as `1.0e+00`, from NumPy's `savetxt`, into `1`.
fn tidy_float_labels(labels: &mut Vec<String>) {
    let whole = |label: &String| {
        let number =
            label.parse::<f64>().ok().filter(|number| label.contains('.') && number.fract() == 0.0);
        number.map(|number| number.to_string())
    };
    if let Some(tidy) = labels.iter().map(whole).collect::<Option<Vec<_>>>()
        && tidy.iter().collect::<std::collections::HashSet<_>>().len() == tidy.len()
    {
        *labels = tidy;
    }
}
