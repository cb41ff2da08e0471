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
    check_paths(&args.scan, &[&args.dt, &args.kt], args.direction.iter().chain(&args.awf))?;
    if args.awf.is_some() {
        KurtosisMap::check_water_fraction(args.which)?;
    }
    let (d, w, mask) = (Image::read(&args.dt)?, Image::read(&args.kt)?, mask(&args.scan)?);
    let (map, seconds) = watched(&d, |observer| {
        beig_mri::kurtosis_observed(&d, &w, mask.as_ref(), &options, observer)
    })?;
    save(&args.scan.out, &map.kurtosis)?;
    if let Some((path, directions)) = args.direction.as_ref().zip(map.directions.as_ref()) {
        save(path, directions)?;
    }
    if let Some(path) = &args.awf {
        save(path, &map.water_fraction()?)?;
    }
    let content = format!("the {} apparent kurtosis", args.which);
    conclude(&args.scan, &content, Report::new(&d, 4, &map.summary, seconds))
}

pub fn peaks(args: &Peaks) -> Result<(), Failure> {
    let options = options(&args.scan)?.num(args.num).threshold(args.threshold);
    check_paths(&args.scan, &[&args.fod], [].into_iter())?;
    let (fod, mask) = (Image::read(&args.fod)?, mask(&args.scan)?);
    let (map, seconds) = watched(&fod, |observer| {
        beig_mri::peaks_observed(&fod, mask.as_ref(), &options, observer)
    })?;
    save(&args.scan.out, &map.peaks)?;
    let content = format!("up to {} of order {}", output::count(args.num, "peak"), map.order);
    conclude(&args.scan, &content, Report::new(&fod, map.order, &map.summary, seconds))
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

/// Refuses, before the work, an output that could not be written or would replace another file of this run.
fn check_paths<'a>(
    args: &'a Scan,
    inputs: &[&'a PathBuf],
    more_outputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let resolve = |path: &PathBuf| {
        path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.clone())
    };
    let mut taken: Vec<PathBuf> = inputs.iter().copied().chain(&args.mask).map(resolve).collect();
    for path in [&args.out].into_iter().chain(more_outputs) {
        output::check_folder(path)?;
        Format::of(path)?;
        if taken.contains(&resolve(path)) {
            return Err(Failure::input(format!(
                "{}: this is already an input or an output",
                path.display()
            )));
        }
        taken.push(resolve(path));
    }
    Ok(())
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

fn save(path: &Path, image: &Image) -> Result<(), Failure> {
    let format = Format::of(path)?;
    Ok(write_with(path, |out| image.write_as(out, format))?)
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
