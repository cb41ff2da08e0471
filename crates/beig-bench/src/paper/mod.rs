//! Tables 1 to 8 and Figure 1 of Xu, Li and Li, with the paper's stopping rule.

mod printed;

use std::path::Path;

use beig_core::*;
use beig_gen::*;
use beig_plot::Curve;
use indicatif::ProgressBar;
use printed::{Constraint, Family, Printed, Row, TABLES};
use symtensor::QuadraticPower;

use crate::measure::{SAME_VALUE, mean, timed, uniform_starts};
use crate::report::{Cell, Report, Table, row};

/// Figure 1 follows the first start that reaches this fraction of the best value. Taking the very
/// best would let rounding choose among starts that reach the same eigenvalue.
const NEAR_BEST: f64 = 0.999;

type AnyTensor = Box<dyn SymmetricTensor>;

impl Row {
    fn tensors(&self, seed: u64) -> anyhow::Result<(AnyTensor, Option<AnyTensor>)> {
        let Self(family, order, dim, constraint, ..) = *self;
        let a: AnyTensor = match family {
            Family::Cubic => Box::new(kolda_mayo_cubic()),
            Family::Quartic => Box::new(kofidis_regalia()),
            Family::Sine => Box::new(sine(order, dim)?),
            Family::Random => Box::new(random_uniform(order, dim, seed)?),
            Family::Arctan => Box::new(arctan_reciprocal(order, dim)?),
            Family::RandomSum => Box::new(random_sum(order, dim, seed)?),
        };
        let b: Option<AnyTensor> = match constraint {
            Constraint::Z | Constraint::H => None,
            Constraint::D(order) => Some(Box::new(QuadraticPower::new(
                order,
                dim,
                &random_positive_definite(dim, seed)?,
            )?)),
            Constraint::B(order) => Some(Box::new(diagonally_dominant(order, dim, seed)?)),
        };
        Ok((a, b))
    }

    fn lists_each_eigenvalue(&self) -> bool {
        matches!(self.0, Family::Cubic | Family::Quartic)
    }

    fn label(&self) -> String {
        let Self(family, order, dim, constraint, ..) = *self;
        let example = family as usize + 1;
        match constraint {
            Constraint::D(b_order) | Constraint::B(b_order) => {
                format!("m={order}, m'={b_order}, n={dim}")
            }
            _ => format!("Ex. {example}, m={order}, n={dim}"),
        }
    }

    /// The number of starts, which a quick pass cuts for the largest rows.
    fn starts(&self, full: bool) -> usize {
        match self.2 {
            _ if self.lists_each_eigenvalue() => 1000,
            _ if full => 100,
            10_000_000.. => 0,
            1_000_000.. => 6,
            dim if dim >= 100_000 || (80..=200).contains(&dim) && self.0 != Family::RandomSum => 16,
            _ => 100,
        }
    }
}

struct Bar(ProgressBar);

impl Observer for Bar {
    fn finished(&self, _: &Run) {
        self.0.inc(1);
    }
}

/// The paper's stopping rule. Like the paper, the tables do not classify the eigenpairs.
fn paper_options(seed: u64) -> Options {
    Options::new().residual(Residual::Paper).max_iterations(500).classify(false).seed(seed)
}

pub fn run(full: bool, only: Option<u8>, seed: u64, out: &Path) -> anyhow::Result<Report> {
    let mut report = Report::new(seed);
    report.notes.push(
        "The paper's figures are in brackets. Means are over the starts that succeeded, and time is \
         wall seconds on all cores divided by the number of starts."
            .into(),
    );
    let mut cuts = Vec::new();
    for (number, (title, rows)) in
        (1..).zip(TABLES).filter(|(number, _)| only.is_none_or(|only| only == *number))
    {
        let columns = ["tensor", "method", "λ", "occ", "iter", "iter-in", "time", "Res", "suc"];
        let mut table = Table::new(format!("Table {number}: {title}"), &columns);
        for row in rows {
            match row.starts(full) {
                0 => cuts.push(format!("Table {number}, {}: left out", row.label())),
                starts => {
                    if starts < row.starts(true) {
                        cuts.push(format!("Table {number}, {}: {starts} starts", row.label()));
                    }
                    table.rows.extend(run_row(row, starts, seed)?);
                }
            }
        }
        report.tables.push(table);
    }
    if !cuts.is_empty() {
        report.notes.push(format!(
            "This is a quick pass; `--full` runs 100 starts on every row. It cut:\n\n- {}",
            cuts.join("\n- ")
        ));
    }
    if only.is_none_or(|table| table == 3) {
        figure_1(&out.join("figure-1.svg"), seed)?;
    }
    Ok(report)
}

fn run_row(row: &Row, starts: usize, seed: u64) -> anyhow::Result<Vec<Vec<Cell>>> {
    let (a, b) = row.tensors(seed)?;
    let problem = match (&b, row.3) {
        (Some(b), _) => Problem::b(&*a, &**b)?,
        (None, Constraint::H) => Problem::h(&*a)?,
        (None, _) => Problem::z(&*a)?,
    };
    // The paper's starts are uniform. The solver shapes its own starts by a stretched B, so uniform
    // ones are passed in.
    let options = match b {
        Some(_) => paper_options(seed).start_vectors(uniform_starts(starts, a.dim(), seed)),
        None => paper_options(seed).starts(starts),
    };
    let mut cells = Vec::new();
    for (method, printed) in [(Method::Geap, row.5), (Method::Fcg, Some(row.4))] {
        let Some(printed) = printed else { continue };
        let bar = Bar(ProgressBar::new(starts as u64));
        bar.0.set_style(indicatif::ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}")?);
        bar.0.set_message(format!("{}, {method}", row.label()));
        let (seconds, solution) =
            timed(|| problem.solve_observed(&options.clone().method(method), &bar));
        bar.0.finish_and_clear();
        cells.push(summarise(row, printed, &solution?, seconds / starts as f64));
    }
    Ok(cells)
}

fn summarise(row: &Row, printed: Printed, solution: &Solution, seconds: f64) -> Vec<Cell> {
    let printed: Vec<Option<&str>> =
        printed.split(' ').map(|figure| Some(figure).filter(|&figure| figure != "_")).collect();
    let (each, pairs) =
        (row.lists_each_eigenvalue(), || solution.eigenpairs.iter().map(|pair| pair.value));
    let value = match printed[0].and_then(|text| text.parse::<f64>().ok()).filter(|_| each) {
        Some(listed) => pairs().min_by(|a, b| (a - listed).abs().total_cmp(&(b - listed).abs())),
        None => pairs().next(),
    };
    let reaches = |run: &&Run| {
        value.is_some_and(|value| (run.value - value).abs() <= SAME_VALUE * value.abs())
    };
    let succeeded = || solution.runs.iter().filter(|run| run.status == Status::Converged);
    let mean_of =
        |figure: fn(&Run) -> f64| mean(succeeded().filter(|run| !each || reaches(run)).map(figure));
    let figures = row![
        value.map_or_else(Cell::missing, |value| Cell::number(value, 6)),
        succeeded().filter(reaches).count(),
        mean_of(|run| run.iterations as f64),
        mean_of(|run| run.backtracks as f64)
            .filter(|_| solution.method == Method::Fcg)
            .map_or_else(Cell::missing, |n| Cell::number(n, 2)),
        Cell::number(seconds, 2),
        mean_of(|run| run.residual)
            .map_or_else(Cell::missing, |residual| Cell::number(residual, 2)),
        solution.converged_starts(),
    ];
    let mut cells = row![row.label(), solution.method.to_string().to_uppercase()];
    cells.extend(figures.into_iter().zip(printed).map(|(cell, printed)| cell.beside(printed)));
    cells
}

/// The paper does not say which row its figure shows; this is the first of Table 3, from the first
/// start that leads to the largest eigenvalue.
fn figure_1(path: &Path, seed: u64) -> anyhow::Result<()> {
    let a = arctan_reciprocal(3, 100_000)?;
    let (problem, options) = (Problem::z(&a)?, paper_options(seed).starts(12));
    let runs = problem.solve(&options.clone().method(Method::Fcg))?.runs;
    let best = runs.iter().map(|run| run.value).fold(f64::MIN, f64::max);
    let start = runs.iter().position(|run| run.value > NEAR_BEST * best).unwrap_or(0);
    let history = |method| {
        let only_one = |step: &Step<'_>| {
            if step.start() == start { Control::Continue } else { Control::StopRun }
        };
        let recorder = Recorder::before(&only_one).starts(start..start + 1);
        problem.solve_observed(&options.clone().method(method), &recorder)?;
        anyhow::Ok(recorder.into_histories().remove(0))
    };
    let runs = [("FCG", history(Method::Fcg)?), ("GEAP", history(Method::Geap)?)];
    let curves =
        runs.each_ref().map(|(name, run)| Curve::new(&run.value, &run.residual).label(name));
    let title = "Example 5 with m = 3 and n = 100,000, from one start";
    Ok(std::fs::write(path, beig_plot::convergence(title, &curves)?)?)
}
