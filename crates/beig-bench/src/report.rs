//! Results as tables, written both as Markdown and as JSON.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use serde::Serialize;
use serde_json::Value;

/// A value in full for JSON, and rounded for Markdown.
pub struct Cell {
    value: Value,
    text: String,
}

impl Cell {
    pub fn number(value: f64, digits: usize) -> Self {
        Self { value: value.into(), text: significant(value, digits) }
    }

    pub fn missing() -> Self {
        Self { value: Value::Null, text: "-".into() }
    }

    /// Puts the paper's figure beside ours.
    pub fn beside(self, printed: Option<&str>) -> Self {
        let Some(printed) = printed else { return self };
        let value = serde_json::json!({ "ours": self.value, "paper": printed.parse::<f64>().ok() });
        Self { value, text: format!("{} ({printed})", self.text) }
    }
}

pub fn significant(value: f64, digits: usize) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size @ 1e-4..1e5 => {
            format!("{value:.*}", (digits as f64 - 1.0 - size.log10().floor()).max(0.0) as usize)
        }
        _ => format!("{value:.*e}", digits - 1),
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::number(value, 3)
    }
}

impl From<Option<f64>> for Cell {
    fn from(value: Option<f64>) -> Self {
        value.map_or_else(Self::missing, Self::from)
    }
}

impl From<usize> for Cell {
    fn from(value: usize) -> Self {
        Self { value: value.into(), text: value.to_string() }
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self { value: text.clone().into(), text }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// A shape (m, n).
impl From<(usize, usize)> for Cell {
    fn from((order, dim): (usize, usize)) -> Self {
        format!("({order},{dim})").into()
    }
}

/// A row of cells from values of mixed types.
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::report::Cell::from($value)),*] };
}
pub(crate) use row;

pub struct Table {
    title: String,
    columns: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(title: impl Into<String>, columns: &[&'static str]) -> Self {
        let title = title.into();
        let _ = writeln!(std::io::stderr(), "running: {title}");
        Self { title, columns: columns.to_vec(), rows: Vec::new() }
    }

    fn json(&self) -> Value {
        let object = |row: &Vec<Cell>| {
            Value::from_iter(
                self.columns.iter().zip(row).map(|(&name, cell)| (name, cell.value.clone())),
            )
        };
        serde_json::json!({ "title": self.title, "rows": self.rows.iter().map(object).collect::<Value>() })
    }
}

#[derive(Serialize)]
struct Hardware {
    processor: String,
    cores: usize,
    instruction_set: String,
    system: &'static str,
}

pub struct Report {
    seed: u64,
    pub notes: Vec<String>,
    pub tables: Vec<Table>,
}

impl Report {
    pub fn new(seed: u64) -> Self {
        Self { seed, notes: Vec::new(), tables: Vec::new() }
    }

    /// Writes `stem.md` and `stem.json`, and prints the former.
    pub fn publish(&self, stem: &Path) -> anyhow::Result<()> {
        let hardware = Hardware {
            processor: crate::measure::proc_field("/proc/cpuinfo", "model name")
                .unwrap_or(std::env::consts::ARCH.into()),
            cores: crate::measure::cores(),
            instruction_set: symtensor::InstructionSet::fastest().to_string(),
            system: std::env::consts::OS,
        };
        let Hardware { processor, cores, instruction_set, system } = &hardware;
        let mut text = format!(
            "Seed {}; {processor}, {cores} cores, {instruction_set}, {system}.\n",
            self.seed
        );
        self.notes.iter().try_for_each(|note| write!(text, "\n{note}\n"))?;
        for Table { title, columns, rows } in &self.tables {
            writeln!(
                text,
                "\n### {title}\n\n| {} |\n|{}",
                columns.join(" | "),
                "---|".repeat(columns.len())
            )?;
            for row in rows {
                writeln!(
                    text,
                    "| {} |",
                    row.iter().map(|cell| cell.text.as_str()).collect::<Vec<_>>().join(" | ")
                )?;
            }
        }
        let tables: Value = self.tables.iter().map(Table::json).collect();
        let json = serde_json::json!({ "seed": self.seed, "hardware": hardware, "notes": self.notes, "tables": tables });
        std::fs::write(stem.with_extension("json"), serde_json::to_string_pretty(&json)?)?;
        std::fs::write(stem.with_extension("md"), &text)?;
        // The files are written, so a closed pipe loses nothing.
        let _ =
            writeln!(std::io::stdout(), "{text}\nWritten to {0}.md and {0}.json", stem.display());
        Ok(())
    }
}
