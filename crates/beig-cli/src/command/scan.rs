//! `beig kurtosis` and `beig peaks`: images in and out.

use std::path::{Path, PathBuf};

use beig_mri::{Cause, Control, Convention, Format, Image, KurtosisMap, Options, Summary};
use serde::Serialize;
use symtensor_io::write_with;

use crate::failure::Failure;
use crate::input::with;
use crate::output;
use crate::progress::Watch;
use crate::scan_args::{Kurtosis, Peaks, Scan};
use crate::stderr::warn;

#[derive(Serialize)]
struct Report<'a> {
    shape: [usize; 3],
    order: usize,
    voxels: usize,
    #[serde(flatten)]
    summary: &'a Summary,
    interrupted: bool,
    solve_seconds: f64,
    notes: Vec<String>,
    warnings: Vec<String>,
}

pub fn kurtosis(args: &Kurtosis) -> Result<(), Failure> {
    let options = options(&args.scan)?.which(args.which).directions(args.direction.is_some());
    check_formats([&args.scan.out].into_iter().chain(&args.direction).chain(&args.awf))?;
    if args.awf.is_some() {
        KurtosisMap::check_water_fraction(args.which)?;
    }
    let (d, w, mask) = (Image::read(&args.dt)?, Image::read(&args.kt)?, mask(&args.scan)?);
    let (map, seconds) = watched(&d, |observer| {
        beig_mri::kurtosis_observed(&d, &w, mask.as_ref(), &options, observer)
    })?;
    let water_fraction = args.awf.as_ref().map(|_| map.water_fraction()).transpose()?;
    let content = format!("the {} apparent kurtosis", args.which);
    let mut outcome = conclude(&args.scan, &content, Report::new(&d, 4, &map.summary, seconds));
    for (path, image) in [
        (Some(&args.scan.out), Some(&map.kurtosis)),
        (args.direction.as_ref(), map.directions.as_ref()),
        (args.awf.as_ref(), water_fraction.as_ref()),
    ] {
        if let Some((path, image)) = path.zip(image) {
            outcome = save_last(outcome, path, image);
        }
    }
    outcome
}

pub fn peaks(args: &Peaks) -> Result<(), Failure> {
    let options = options(&args.scan)?.num(args.num).threshold(args.threshold);
    Format::of(&args.scan.out)?;
    let (fod, mask) = (Image::read(&args.fod)?, mask(&args.scan)?);
    let (map, seconds) = watched(&fod, |observer| {
        beig_mri::peaks_observed(&fod, mask.as_ref(), &options, observer)
    })?;
    let content = format!("up to {} of order {}", output::count(args.num, "peak"), map.order);
    let report = Report::new(&fod, map.order, &map.summary, seconds);
    save_last(conclude(&args.scan, &content, report), &args.scan.out, &map.peaks)
}

fn options(args: &Scan) -> Result<Options, Failure> {
    let missing = || {
        Failure::input(format!(
            "--convention is required, since a wrong order gives plausible nonsense: {}",
            Convention::guide()
        ))
    };
    let options = Options::new(args.convention.ok_or_else(missing)?)
        .by_index(args.by_index)
        .scanner_axes(args.scanner_axes);
    let options = with(options, args.input_axes, Options::input_axes);
    Ok(with(options, args.threads, Options::threads))
}

fn mask(args: &Scan) -> Result<Option<Image>, Failure> {
    Ok(args.mask.as_ref().map(Image::read).transpose()?)
}

/// Refuses, before the work, an output whose name is that of no format.
fn check_formats<'a>(mut outputs: impl Iterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    Ok(outputs.try_for_each(|path| Format::of(path).map(drop))?)
}

fn watched<T>(
    image: &Image,
    work: impl FnOnce(&(dyn Fn(usize) -> Control + Sync)) -> Result<T, beig_mri::Error>,
) -> Result<(T, f64), Failure> {
    let watch = Watch::new(image.voxels(), "voxels");
    let result = work(&|done| {
        watch.show(done, image.voxels());
        watch.control()
    })?;
    Ok((result, watch.finish().seconds))
}

fn save_last(outcome: Result<(), Failure>, path: &Path, image: &Image) -> Result<(), Failure> {
    output::save_last([outcome], Some(path), |path| {
        let format = Format::of(path)?;
        Ok(write_with(path, |out| image.write_as(out, format))?)
    })
}

impl<'a> Report<'a> {
    fn new(image: &Image, order: usize, summary: &'a Summary, solve_seconds: f64) -> Self {
        Self {
            shape: image.shape(),
            order,
            voxels: summary.voxels(),
            summary,
            interrupted: summary.count(Cause::Interrupted) > 0,
            solve_seconds,
            notes: summary.notes(),
            warnings: summary.warnings.iter().map(ToString::to_string).collect(),
        }
    }
}

/// Prints the report and its warnings, and fails only if no voxel has a result.
fn conclude(args: &Scan, content: &str, report: Report<'_>) -> Result<(), Failure> {
    let summary = report.summary;
    output::report(args.json, &report, |out| {
        writeln!(
            out,
            "{}: {content}, in {:.4} s\n{summary}",
            args.out.display(),
            report.solve_seconds
        )?;
        summary.spatial_notes().iter().try_for_each(|note| writeln!(out, "{note}"))
    })?;
    warn(&report.warnings);
    if summary.solved + summary.count(Cause::NoPeak) == 0 {
        return Err(Failure::NoResult("no voxel has a result".into()));
    }
    Ok(())
}
