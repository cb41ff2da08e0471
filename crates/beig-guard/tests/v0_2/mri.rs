//! The released items of `beig-mri`.

use std::collections::BTreeMap;
use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use beig_core::{Control, Which};
use beig_guard::{AutoTraits, fields, implements, unit_variants};
use beig_mri::{
    Cause, Compression, Convention, Error, Image, KurtosisMap, Options, PeakMap, Summary, Warning,
};

fn free_items() {
    let _: fn(&Image, &Image, Option<&Image>, &Options) -> Result<KurtosisMap, Error> =
        beig_mri::kurtosis;
    let _: fn(
        &Image,
        &Image,
        Option<&Image>,
        &Options,
        &(dyn Fn(usize) -> Control + Sync),
    ) -> Result<KurtosisMap, Error> = beig_mri::kurtosis_observed;
    let _: fn(&Image, Option<&Image>, &Options) -> Result<PeakMap, Error> = beig_mri::peaks;
    let _: fn(
        &Image,
        Option<&Image>,
        &Options,
        &(dyn Fn(usize) -> Control + Sync),
    ) -> Result<PeakMap, Error> = beig_mri::peaks_observed;
}

fn convention() {
    implements!(Convention: AutoTraits, Copy, Debug, Display, Eq, FromStr<Err = Error>, Hash);
    unit_variants!(Convention: Dipy, Mrtrix, DipyCli);
    const _: &[Convention] = Convention::ALL;
    let _: fn(Convention) -> &'static str = Convention::name;
    let _: fn(Convention) -> &'static str = Convention::writers;
    let _: fn() -> String = Convention::guide;
}

fn error() {
    implements!(Error: AutoTraits, Clone, From<beig_core::Error>, PartialEq, StdError);
    fields!(Error::File { path: PathBuf, fault: String });
    let _: fn(String) -> Error = Error::Shape;
    let _: fn(String) -> Error = Error::Option;
    let _: fn(beig_core::Error) -> Error = Error::Solver;
}

fn image() {
    implements!(Image: AutoTraits, Clone, Debug, Display);
    let _: fn([usize; 3], Vec<f64>) -> Result<Image, Error> = Image::new;
    let _: fn(&Image) -> [usize; 3] = Image::shape;
    let _: fn(&Image) -> usize = Image::voxels;
    let _: fn(&Image) -> usize = Image::volumes;
    let _: fn(&Image, usize, usize) -> f64 = Image::get;
    let _: fn(&Image, &mut dyn Write, Compression) -> io::Result<()> = Image::write;
    fn read(path: impl AsRef<Path>) -> Result<Image, Error> {
        Image::read(path)
    }
}

fn compression() {
    implements!(Compression: AutoTraits, Copy, Debug, Eq);
    unit_variants!(Compression: None, Gzip);
    let _: fn(&Path) -> Result<Compression, Error> = Compression::of;
}

fn options() {
    implements!(Options: AutoTraits, Clone, Debug, PartialEq);
    const _: usize = Options::DEFAULT_PEAKS;
    const _: f64 = Options::DEFAULT_THRESHOLD;
    let _: fn(Convention) -> Options = Options::new;
    let _: fn(Options, usize) -> Options = Options::threads;
    let _: fn(Options, Which) -> Options = Options::which;
    let _: fn(Options, bool) -> Options = Options::directions;
    let _: fn(Options, usize) -> Options = Options::num;
    let _: fn(Options, f64) -> Options = Options::threshold;
}

fn kurtosis_map() {
    implements!(KurtosisMap: AutoTraits, Clone, Debug);
    fields!(KurtosisMap { kurtosis: Image, directions: Option<Image>, summary: Summary });
    let _: fn(&KurtosisMap) -> Result<Image, Error> = KurtosisMap::water_fraction;
    let _: fn(Which) -> Result<(), Error> = KurtosisMap::check_water_fraction;
}

fn peak_map() {
    implements!(PeakMap: AutoTraits, Clone, Debug);
    fields!(PeakMap { peaks: Image, order: usize, summary: Summary });
}

fn cause() {
    implements!(Cause: AutoTraits, Copy, Debug, Display, Hash, Ord);
    unit_variants!(Cause:
        Masked, Empty, NotFinite, NotPositiveDefinite, NoPeak, NotConverged, Interrupted
    );
}

fn summary() {
    implements!(Summary: AutoTraits, Clone, Debug, Default, Display, PartialEq);
    fields!(Summary { solved: usize, skipped: BTreeMap<Cause, usize>, warnings: Vec<Warning> });
    let _: fn(&Summary) -> usize = Summary::voxels;
    let _: fn(&Summary, Cause) -> usize = Summary::count;
}

fn warning() {
    implements!(Warning: AutoTraits, Copy, Debug, Display, Eq);
    let _: fn(Option<Convention>) -> Warning = Warning::NotPositiveDefinite;
    let _: fn(Convention) -> Warning = Warning::OtherBasis;
    let _: fn(&'static str) -> Warning = Warning::OtherPlace;
    let _: fn(usize) -> Warning = Warning::NotConverged;
    let _: Warning = Warning::Interrupted;
}

fn re_exports() {
    let _: fn(beig_mri::beig_core::Error) -> beig_core::Error = |same| same;
    let _: fn(beig_mri::Control) -> Control = |same| same;
    let _: fn(beig_mri::Which) -> Which = |same| same;
}
