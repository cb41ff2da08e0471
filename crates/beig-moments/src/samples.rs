//! The user's table, checked.

use crate::error::Error;

/// A borrowed table with one sample in each row, and one variable in each column. NaN is a missing value.
#[derive(Debug, Clone)]
pub struct Samples<'a> {
    pub(crate) values: &'a [f64],
    columns: usize,
    names: Option<Vec<String>>,
}

impl<'a> Samples<'a> {
    /// The table with these rows, one after another.
    ///
    /// # Errors
    /// If the values do not fill whole rows, or there is no column.
    pub fn new(columns: usize, values: &'a [f64]) -> Result<Self, Error> {
        if columns == 0 || !values.len().is_multiple_of(columns) {
            return Err(Error::Shape { what: "numbers", found: values.len(), columns });
        }
        Ok(Self { values, columns, names: None })
    }

    /// Names the columns, for results and messages. Default: "column 1", "column 2", ….
    ///
    /// # Errors
    /// If there is not one name for each.
    pub fn named(self, names: impl IntoIterator<Item = impl Into<String>>) -> Result<Self, Error> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        if names.len() != self.columns {
            return Err(Error::Shape { what: "names", found: names.len(), columns: self.columns });
        }
        Ok(Self { names: Some(names), ..self })
    }

    /// The number of variables.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of samples, complete or not.
    pub fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub(crate) fn name(&self, column: usize) -> String {
        self.names
            .as_ref()
            .map_or_else(|| format!("column {}", column + 1), |names| names[column].clone())
    }

    /// A column's name for a message.
    pub(crate) fn quoted(&self, column: usize) -> String {
        let name = self.name(column);
        if self.names.is_some() { format!("{name:?}") } else { name }
    }

    /// Refuses the first value that is `wrong`.
    pub(crate) fn refuse(&self, wrong: impl Fn(f64) -> bool) -> Result<(), Error> {
        self.values.iter().position(|&value| wrong(value)).map_or(Ok(()), |at| {
            let (row, column) = (at / self.columns, self.quoted(at % self.columns));
            Err(Error::NotFinite { row, column, value: self.values[at] })
        })
    }

    /// The columns with missing values, the emptiest first.
    pub(crate) fn gaps(&self) -> Vec<String> {
        let mut counts = std::collections::BTreeMap::<usize, usize>::new();
        for (at, _) in self.values.iter().enumerate().filter(|(_, value)| value.is_nan()) {
            *counts.entry(at % self.columns).or_default() += 1;
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts.into_iter().map(|(column, _)| self.quoted(column)).collect()
    }
}

/// The rows of `values` that lack nothing.
pub(crate) fn complete(values: &[f64], columns: usize) -> impl Iterator<Item = &[f64]> {
    values.chunks_exact(columns).filter(|row| !row.iter().any(|value| value.is_nan()))
}
