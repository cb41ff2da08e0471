//! The released items of `beig-core`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;

use beig_core::{
    Centrality, ComponentCentrality, Control, CurveSearch, Direction, Eigenpair, Error, FcgOptions,
    InitialStep, Kind, Method, Observer, Options, PairType, Perron, PerronOptions, Point, Problem,
    Residual, Run, Solution, Status, Step, Which,
};
use beig_guard::{AutoTraits, fields, implements, unit_variants};
use symtensor::{Hypergraph, PackedTensor, SymmetricTensor};

fn free_items() {
    let _: fn(&Hypergraph, &PerronOptions) -> Result<Centrality, Error> = beig_core::centrality;
    let _: fn(&dyn SymmetricTensor, &PerronOptions) -> Result<Perron, Error> = beig_core::perron;
    fn solve_stack<E: From<Error> + Send>(
        count: usize,
        options: &Options,
        item: impl Fn(usize) -> Result<(PackedTensor, Kind), E> + Sync,
    ) -> Result<Vec<Result<Eigenpair, E>>, Error> {
        beig_core::solve_stack::<E>(count, options, item)
    }
}

fn centrality() {
    implements!(Centrality: AutoTraits, Clone, Debug, PartialEq);
    fields!(Centrality { whole: Perron, components: Vec<ComponentCentrality> });
}

fn component_centrality() {
    implements!(ComponentCentrality: AutoTraits, Clone, Debug, PartialEq);
    fields!(ComponentCentrality { nodes: Vec<usize>, result: Perron });
}

fn error() {
    implements!(Error: AutoTraits, Clone, From<symtensor::Error>, PartialEq, StdError);
    let _: fn(symtensor::Error) -> Error = Error::Tensor;
    fields!(Error::DimMismatch { a: usize, b: usize });
    let _: fn(usize) -> Error = Error::OddOrderOfB;
    let _: fn(usize) -> Error = Error::OddOrderForH;
    fields!(Error::NotPositiveDefinite { value: f64 });
    let _: fn(&'static str) -> Error = Error::NotFinite;
    fields!(Error::Vector { index: usize, fault: String });
    fields!(Error::Option { name: &'static str, requirement: &'static str });
    fields!(Error::GeapOrders { a: usize, b: usize });
    let _: Error = Error::SshopmNeedsZ;
    let _: fn(usize) -> Error = Error::NotNonnegative;
    let _: Error = Error::EmptyHypergraph;
    let _: Error = Error::NotConverged;
    let _: fn(usize) -> Error = Error::OutOfMemory;
    let _: fn(String) -> Error = Error::Threads;
}

fn curve_search() {
    implements!(CurveSearch: AutoTraits, Copy, Debug, Default, Eq, Hash);
    unit_variants!(CurveSearch: Armijo, Exact);
}

fn direction() {
    implements!(Direction: AutoTraits, Copy, Debug, Default, Eq, Hash);
    unit_variants!(Direction: ModifiedPrp, SteepestDescent);
}

fn fcg_options() {
    implements!(FcgOptions: AutoTraits, Copy, Debug, Default, PartialEq);
    let _: fn() -> FcgOptions = FcgOptions::new;
    let _: fn(FcgOptions, Direction) -> FcgOptions = FcgOptions::direction;
    let _: fn(FcgOptions, CurveSearch) -> FcgOptions = FcgOptions::search;
    let _: fn(FcgOptions, InitialStep) -> FcgOptions = FcgOptions::initial_step;
    let _: fn(FcgOptions, f64) -> FcgOptions = FcgOptions::sigma1;
    let _: fn(FcgOptions, f64) -> FcgOptions = FcgOptions::sigma2;
    let _: fn(FcgOptions, f64) -> FcgOptions = FcgOptions::rho;
    let _: fn(FcgOptions, bool) -> FcgOptions = FcgOptions::preconditioned;
}

fn initial_step() {
    implements!(InitialStep: AutoTraits, Copy, Debug, Default, PartialEq);
    let _: InitialStep = InitialStep::Estimated;
    let _: fn(f64) -> InitialStep = InitialStep::Constant;
}

fn control() {
    implements!(Control: AutoTraits, Copy, Debug, Default, Eq, Hash);
    unit_variants!(Control: Continue, StopRun, StopAll);
}

fn step<'a>() {
    implements!(Step<'_>: Send, Sync, Unpin, Debug);
    let _: fn(&Step<'a>) -> usize = Step::start;
    let _: fn(&Step<'a>) -> usize = Step::iteration;
    let _: fn(&Step<'a>) -> f64 = Step::value;
    let _: fn(&Step<'a>) -> f64 = Step::residual;
    let _: fn(&Step<'a>) -> Vec<f64> = Step::vector;
    let _: fn(&Step<'a>) -> Vec<f64> = Step::gradient;
    let _: fn(&Step<'a>) -> Option<Vec<f64>> = Step::direction;
}

fn method() {
    implements!(Method: AutoTraits, Copy, Debug, Default, Display, Eq, Hash);
    unit_variants!(Method: Auto, Fcg, Geap, Sshopm, TrustRegion, Hybrid);
}

fn options() {
    implements!(Options: AutoTraits, Clone, Debug, Default, PartialEq);
    const _: usize = Options::DEFAULT_STARTS;
    let _: fn() -> Options = Options::new;
    let _: fn(Options, Which) -> Options = Options::which;
    let _: fn(Options, Method) -> Options = Options::method;
    let _: fn(Options, usize) -> Options = Options::starts;
    let _: fn(Options, u64) -> Options = Options::seed;
    let _: fn(Options, f64) -> Options = Options::tolerance;
    let _: fn(Options, Residual) -> Options = Options::residual;
    let _: fn(Options, usize) -> Options = Options::max_iterations;
    let _: fn(Options, usize) -> Options = Options::threads;
    let _: fn(Options, FcgOptions) -> Options = Options::fcg;
    let _: fn(Options, f64) -> Options = Options::shift;
    fn start_vectors<V: Into<Vec<f64>>>(
        this: Options,
        vectors: impl IntoIterator<Item = V>,
    ) -> Options {
        Options::start_vectors::<V>(this, vectors)
    }
}

fn residual() {
    implements!(Residual: AutoTraits, Copy, Debug, Default, Eq, Hash);
    unit_variants!(Residual: Relative, Paper);
}

fn which() {
    implements!(Which: AutoTraits, Copy, Debug, Default, Eq, Hash);
    unit_variants!(Which: Largest, Smallest);
}

fn perron() {
    implements!(Perron: AutoTraits, Clone, Debug, PartialEq);
    fields!(Perron {
        value: f64,
        lower: f64,
        upper: f64,
        vector: Vec<f64>,
        iterations: usize,
        converged: bool,
    });
}

fn perron_options() {
    implements!(PerronOptions: AutoTraits, Clone, Debug, Default, PartialEq);
    let _: fn() -> PerronOptions = PerronOptions::new;
    let _: fn(PerronOptions, f64) -> PerronOptions = PerronOptions::tolerance;
    let _: fn(PerronOptions, usize) -> PerronOptions = PerronOptions::threads;
    let _: fn(PerronOptions, usize) -> PerronOptions = PerronOptions::max_iterations;
}

fn point<'a>() {
    implements!(Point<'_>: Send, Sync, Unpin, Clone, Debug);
    let _: for<'b> fn(&'b Point<'a>) -> &'b [f64] = Point::vector;
    let _: fn(&Point<'a>) -> f64 = Point::value;
    let _: for<'b> fn(&'b Point<'a>) -> &'b [f64] = Point::gradient;
    let _: fn(&Point<'a>, Residual) -> f64 = Point::residual;
    let _: fn(&Point<'a>) -> Result<Vec<f64>, Error> = Point::hessian;
    let _: fn(&Point<'a>, &[f64]) -> Result<Vec<f64>, Error> = Point::hessian_product;
    let _: fn(&Point<'a>, &[f64], f64) -> Result<Point<'a>, Error> = Point::along;
    let _: fn(&Point<'a>) -> Result<PairType, Error> = Point::pair_type;
}

fn kind() {
    implements!(Kind: AutoTraits, Clone, Debug, Default, PartialEq);
    let _: Kind = Kind::Z;
    let _: Kind = Kind::H;
    let _: fn(Vec<f64>) -> Kind = Kind::D;
    let _: fn(PackedTensor) -> Kind = Kind::B;
}

fn problem<'a>() {
    implements!(Problem<'_>: Send, Sync, Unpin, Debug);
    let _: fn(&'a dyn SymmetricTensor) -> Result<Problem<'a>, Error> = Problem::z;
    let _: fn(&'a dyn SymmetricTensor) -> Result<Problem<'a>, Error> = Problem::h;
    let _: fn(&'a dyn SymmetricTensor, &[f64]) -> Result<Problem<'a>, Error> = Problem::d;
    let _: fn(&'a dyn SymmetricTensor, &'a dyn SymmetricTensor) -> Result<Problem<'a>, Error> =
        Problem::b;
    let _: fn(&'a dyn SymmetricTensor, &'a Kind) -> Result<Problem<'a>, Error> = Problem::new;
    let _: fn(&Problem<'a>) -> usize = Problem::dim;
    let _: fn(&Problem<'a>) -> (usize, usize) = Problem::orders;
    let _: fn(&Problem<'a>, &[f64]) -> Result<f64, Error> = Problem::b_norm;
    let _: for<'b> fn(&'b Problem<'a>, &[f64]) -> Result<Point<'b>, Error> = Problem::at;
    let _: fn(&Problem<'a>, &Options) -> Result<Solution, Error> = Problem::solve;
    let _: fn(&Problem<'a>, &Options, &dyn Observer) -> Result<Solution, Error> =
        Problem::solve_observed;
}

fn eigenpair() {
    implements!(Eigenpair: AutoTraits, Clone, Debug, PartialEq);
    fields!(Eigenpair {
        value: f64,
        vector: Vec<f64>,
        residual: f64,
        pair_type: PairType,
        occurrences: usize,
        mean_iterations: f64,
    });
}

fn pair_type() {
    implements!(PairType: AutoTraits, Copy, Debug, Display, Eq, Hash);
    unit_variants!(PairType: Maximum, Minimum, Saddle, Degenerate, Unknown);
}

fn run() {
    implements!(Run: AutoTraits, Copy, Debug, PartialEq);
    fields!(Run {
        start: usize,
        status: Status,
        value: f64,
        residual: f64,
        iterations: usize,
        backtracks: usize,
        contractions: usize,
    });
}

fn solution() {
    implements!(Solution: AutoTraits, Clone, Debug, PartialEq);
    fields!(Solution {
        eigenpairs: Vec<Eigenpair>,
        runs: Vec<Run>,
        unfinished: Option<Vec<f64>>,
        method: Method,
        seed: u64,
    });
    let _: fn(&Solution) -> Option<&Eigenpair> = Solution::best;
    let _: fn(&Solution) -> usize = Solution::converged_starts;
}

fn status() {
    implements!(Status: AutoTraits, Copy, Debug, Eq, Hash);
    unit_variants!(Status: Converged, IterationLimit, Stalled, Stopped);
}

fn observer<T: Observer + ?Sized, F: Fn(&Step<'_>) -> Control + Sync>() {
    let _: fn(&T, &Step<'_>) -> Control = T::step;
    let _: fn(&T, &Run) = T::finished;
    implements!(&T: Send);
    implements!(F: Observer);

    // No method is required.
    struct Minimal;
    impl Observer for Minimal {}
}

fn lifetimes_can_be_shortened<'short, 'long: 'short>() {
    let _: fn(Problem<'long>) -> Problem<'short> = |same| same;
    let _: fn(Point<'long>) -> Point<'short> = |same| same;
    let _: fn(Step<'long>) -> Step<'short> = |same| same;
}

fn re_exports() {
    let _: fn(beig_core::symtensor::Error) -> symtensor::Error = |same| same;
    let _: fn(beig_core::PackedTensor) -> PackedTensor = |same| same;
    let _: fn(&dyn beig_core::SymmetricTensor) -> &dyn SymmetricTensor = |same| same;
}
