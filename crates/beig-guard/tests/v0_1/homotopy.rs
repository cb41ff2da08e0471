//! The released items of `beig-homotopy`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};

use beig_core::{Control, Kind, PairType};
use beig_guard::{AutoTraits, fields, implements, unit_variants};
use beig_homotopy::{
    ComplexEigenpair, Error, Extremes, Incomplete, Options, Progress, RealEigenpair, Spectrum,
};
use num_complex::Complex64;
use symtensor::{PackedTensor, SymmetricTensor};

fn free_items() {
    let _: fn(&PackedTensor, &Kind, &Options) -> Result<Spectrum, Error> =
        beig_homotopy::all_eigenpairs;
    let _: fn(
        &PackedTensor,
        &Kind,
        &Options,
        &(dyn Fn(Progress) -> Control + Sync),
    ) -> Result<Spectrum, Error> = beig_homotopy::all_eigenpairs_observed;
}

fn error() {
    implements!(Error: AutoTraits, Clone, From<beig_core::Error>, From<symtensor::Error>, PartialEq, StdError);
    let _: fn(beig_core::Error) -> Error = Error::Problem;
    fields!(Error::TooManyPaths { paths: f64, limit: usize });
    fields!(Error::TooLarge { dim: usize, limit: usize });
}

fn options() {
    implements!(Options: AutoTraits, Clone, Debug, Default, Eq);
    const _: usize = Options::DEFAULT_MAX_PATHS;
    let _: fn() -> Options = Options::new;
    let _: fn(Options, u64) -> Options = Options::seed;
    let _: fn(Options, usize) -> Options = Options::threads;
    let _: fn(Options, usize) -> Options = Options::max_paths;
    let _: fn(&Options, &dyn SymmetricTensor, &Kind) -> Result<usize, Error> = Options::path_count;
}

fn progress() {
    implements!(Progress: AutoTraits, Copy, Debug, Eq);
    fields!(Progress { done: usize, planned: usize });
}

fn complex_eigenpair() {
    implements!(ComplexEigenpair: AutoTraits, Clone, Debug, PartialEq);
    fields!(ComplexEigenpair {
        value: Complex64,
        vector: Vec<Complex64>,
        residual: f64,
        degenerate: bool,
    });
}

fn extremes() {
    implements!(Extremes: AutoTraits, Copy, Debug, PartialEq);
    fields!(Extremes { largest: f64, smallest: f64, positive_definite: Option<bool> });
}

fn incomplete() {
    implements!(Incomplete: AutoTraits, Copy, Debug, Display, Eq);
    unit_variants!(Incomplete: Singular, LostPaths, Stopped);
}

fn real_eigenpair() {
    implements!(RealEigenpair: AutoTraits, Clone, Debug, PartialEq);
    fields!(RealEigenpair { value: f64, vector: Vec<f64>, residual: f64, pair_type: PairType });
}

fn spectrum() {
    implements!(Spectrum: AutoTraits, Clone, Debug, PartialEq);
    fields!(Spectrum {
        eigenpairs: Vec<RealEigenpair>,
        complex: Vec<ComplexEigenpair>,
        paths: usize,
        found: usize,
        incomplete: Option<Incomplete>,
        extremes: Option<Extremes>,
        seed: u64,
    });
    let _: fn(&Spectrum) -> bool = Spectrum::is_complete;
}

fn re_exports() {
    let _: fn(beig_homotopy::beig_core::Error) -> beig_core::Error = |same| same;
    let _: fn(beig_homotopy::Complex64) -> Complex64 = |same| same;
    let _: fn(beig_homotopy::Kind) -> Kind = |same| same;
    let _: fn(beig_homotopy::PackedTensor) -> PackedTensor = |same| same;
    let _: fn(beig_homotopy::PairType) -> PairType = |same| same;
}
