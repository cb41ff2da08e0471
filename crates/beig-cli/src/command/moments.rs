//! `beig moments`: the combination of a table's columns with the extreme kurtosis or skewness.

use std::io::{self, Write};
use std::path::Path;

use beig_moments::{Direction, Moments, Options, Order, Samples, moments_observed};
use symtensor_io::{ReadOptions, read_samples, write_array, write_with};

use crate::args;
use crate::failure::Failure;
use crate::input::{headline, remark_on, with};
use crate::output::{self, Report, RunFacts, WithVerdict, count};
use crate::progress::Watch;
use crate::stderr::warn_beyond_verdict;
use crate::terminal::printable;

#[derive(Clone, Copy)]
enum OutFormat {
    Npy,
    Csv,
}

pub fn run(args: &args::Moments) -> Result<(), Failure> {
    let options = Options::new()
        .order(Order::try_from(args.order)?)
        .which(args.which)
        .num(args.num)
        .seed(args.common.seed);
    let options =
        with(with(options, args.seconds, Options::seconds), args.common.threads, Options::threads);
    let out_format = args.out.as_deref().map(out_format).transpose()?;
    let loaded = read_samples(&args.file, &args.reading.apply(ReadOptions::new()))
        .map_err(Failure::in_samples)?;
    let (table, remarks) = (&loaded.value, remark_on(&args.file, &loaded.notes));
    let samples = Samples::new(table.names.len(), &table.values)?.named(&table.names)?;

    let watch = Watch::new(100, "%");
    let result = moments_observed(&samples, &options, &|progress| watch.follow(progress))?;
    let facts = RunFacts::new(&remarks, args.common.seed, watch.finish());

    let (verdict, warnings) = (remarks.qualify(&result), result.warnings());
    let report =
        Report::new(WithVerdict { result: result.report(), verdict }, &remarks, &warnings, facts);
    let printed = output::report(args.common.json, &report, |out| {
        let content = format!(
            "{} of {}",
            count(result.samples, "sample"),
            count(samples.columns(), "variable")
        );
        writeln!(out, "{}", printable(&headline(&args.file, &content, &remarks)))?;
        write_text(out, &result, &report.result.verdict, report.facts.solve_seconds)
    });
    warn_beyond_verdict(&result, args.common.json);
    let drawn = output::save_last([printed], args.plot.as_deref(), |path| {
        draw(path, &args.file, &result, &result.project(&samples)?)
    });
    output::save_last([drawn], args.out.as_deref(), |path| {
        let (projected, num) = (result.project(&samples)?, result.directions.len());
        Ok(match out_format {
            Some(OutFormat::Csv) => write_with(path, |out| write_csv(out, &projected, num)),
            _ => write_array(path, &[samples.rows(), num], &projected),
        }?)
    })
}

fn out_format(path: &Path) -> Result<OutFormat, Failure> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("npy") => Ok(OutFormat::Npy),
        Some("csv") => Ok(OutFormat::Csv),
        _ => Err(Failure::input(format!(
            "{}: the name for --out must end in .npy or .csv",
            path.display()
        ))),
    }
}

fn write_text(
    out: &mut dyn Write,
    result: &Moments,
    verdict: &str,
    seconds: f64,
) -> io::Result<()> {
    let name = result.order.name();
    writeln!(
        out,
        "The {} {name} found of a combination with variance 1, in {seconds:.4} s",
        result.which
    )?;
    let row =
        |one: &Direction| [one.value_text(), output::named_vector(&one.weights, &result.columns)];
    output::table(out, [name, "weights"], result.directions.iter().map(row))?;
    writeln!(out, "{verdict}")?;
    output::offer_seconds(out, result.directions.iter().filter_map(Direction::obstacle))
}

/// A row that lacked a value is NaN, since readers would skip an empty line and shift the rest.
fn write_csv(out: &mut dyn Write, projected: &[f64], num: usize) -> io::Result<()> {
    let names: Vec<String> = (1..=num).map(|number| format!("direction_{number}")).collect();
    writeln!(out, "{}", names.join(","))?;
    projected.chunks(num).try_for_each(|row| {
        writeln!(
            out,
            "{}",
            row.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(",")
        )
    })
}

fn draw(path: &Path, file: &Path, result: &Moments, projected: &[f64]) -> Result<(), Failure> {
    let (name, num) = (result.order.name(), result.directions.len());
    let set = |(at, one): (usize, &Direction)| {
        let label = format!("direction {}, with {name} {:.4}", at + 1, one.value);
        (label, projected.iter().skip(at).step_by(num).copied().collect())
    };
    let sets: Vec<_> = result.directions.iter().enumerate().map(set).collect();
    let title =
        format!("{}: the {} {name}", file.file_name().unwrap_or_default().display(), result.which);
    output::save_figure(path, beig_plot::histograms(&title, &sets))
}
