//! What the second release added to `beig-core`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::str::FromStr;

use beig_core::{
    Bracket, Centrality, Control, CurveSearch, Direction, Eigenpair, Error, ItemFault, Kind,
    KindName, Method, Observer, Options, PairType, Part, Perron, PerronOptions, Problem, Residual,
    Setting, Solution, StackProblem, StackSolution, Status, Warning, Which, ZCentrality,
};
use beig_guard::{AutoTraits, fields, implements, unit_variants};
use symtensor::{MixedHypergraph, PackedTensor, SymmetricTensor};

fn free_items() {
    let _: fn(
        &MixedHypergraph,
        &PerronOptions,
        &(dyn Fn(Bracket) -> Control + Sync),
    ) -> Result<Centrality, Error> = beig_core::mixed_centrality;
    let _: fn(
        &dyn SymmetricTensor,
        &PerronOptions,
        &(dyn Fn(Bracket) -> Control + Sync),
    ) -> Result<Perron, Error> = beig_core::perron_observed;
    let _: fn(
        &dyn SymmetricTensor,
        &PerronOptions,
        &(dyn Fn(f64) -> Control + Sync),
    ) -> Result<ZCentrality, Error> = beig_core::z_centrality;
}

fn enums_with_names() {
    macro_rules! has_names {
        ($($type:ident),+) => {$(
            implements!($type: Display, FromStr<Err = Error>);
            const _: &[$type] = $type::ALL;
            let _: fn($type) -> &'static str = $type::name;
        )+};
    }
    has_names!(CurveSearch, Direction, KindName, Method, PairType, Residual, Status, Which);
}

fn error() {
    fields!(Error::SingularD { condition: f64 });
    let _: fn(&'static str) -> Error = Error::UnsuitablePart;
    let _: fn(String) -> Error = Error::UnsuitableB;
    fields!(Error::UnknownName { what: &'static str, given: String, known: &'static [&'static str] });
    fields!(Error::NeedsMemory { what: &'static str, bytes: usize });
}

fn options() {
    const _: u64 = Options::DEFAULT_SEED;
    const _: f64 = Options::DEFAULT_TOLERANCE;
    const _: usize = Options::DEFAULT_MAX_ITERATIONS;
    let _: fn(&Options) -> Vec<Warning> = Options::warnings;
}

fn kind_name() {
    implements!(KindName: AutoTraits, Copy, Debug, Default, Eq, Hash);
    unit_variants!(KindName: Z, H, D, B);
    let _: fn(KindName) -> bool = KindName::takes_b;
    let _: fn(KindName, Option<PackedTensor>) -> Result<Kind, Error> = KindName::with_b;
}

fn problem<'a>() {
    let _: fn(&Problem<'a>, &Options, Range<usize>) -> Result<Part, Error> = Problem::solve_part;
    let _: fn(&Problem<'a>, &Options, Range<usize>, &dyn Observer) -> Result<Part, Error> =
        Problem::solve_part_observed;
    fn merge_parts(
        this: &Problem<'_>,
        options: &Options,
        parts: impl IntoIterator<Item = Part>,
    ) -> Result<Solution, Error> {
        Problem::merge_parts(this, options, parts)
    }
}

fn part() {
    implements!(Part: AutoTraits, Debug);
    let _: fn(&Part) -> Vec<u8> = Part::to_bytes;
    let _: fn(&[u8]) -> Result<Part, Error> = Part::from_bytes;
}

fn solution() {
    implements!(Eigenpair: Display);
    implements!(Solution: Display);
    let _: fn(&Solution) -> Option<usize> = Solution::rarely_reached;
    let _: fn(&Solution) -> &[Warning] = Solution::warnings;
    let _: fn(&Solution) -> usize = Solution::contractions;
}

fn warning() {
    implements!(Warning: AutoTraits, Copy, Debug, Display, PartialEq);
    fields!(Warning::Stopped { converged: usize, starts: usize });
    fields!(Warning::IterationLimit { starts: usize, limit: usize });
    fields!(Warning::Stalled { starts: usize, tolerance: f64 });
    let _: fn(Which) -> Warning = Warning::NotTheExtreme;
    fields!(Warning::IgnoredSetting { setting: Setting, method: Method });
}

fn setting() {
    implements!(Setting: AutoTraits, Copy, Debug, Eq, Hash);
    unit_variants!(Setting: Shift, Fcg, Armijo);
}

fn perron() {
    const _: f64 = PerronOptions::DEFAULT_TOLERANCE;
    fields!(Perron { vector_error: f64 });
    let _: fn(&Centrality) -> Vec<String> = Centrality::warnings;
}

fn bracket() {
    implements!(Bracket: AutoTraits, Copy, Debug, PartialEq);
    fields!(Bracket { iterations: usize, lower: f64, upper: f64 });
}

fn z_centrality() {
    implements!(ZCentrality: AutoTraits, Clone, Debug, PartialEq);
    fields!(ZCentrality { value: f64, vector: Vec<f64>, residual: f64, iterations: usize, converged: bool });
    const _: &str = ZCentrality::NOTE;
    let _: fn(&ZCentrality) -> Vec<String> = ZCentrality::warnings;
}

fn stack_problem() {
    implements!(StackProblem: AutoTraits, Clone, Debug);
    let _: fn(usize, usize, usize) -> Result<StackProblem, Error> = StackProblem::new;
    let _: fn(StackProblem, Kind) -> Result<StackProblem, Error> = StackProblem::kind;
    let _: fn(StackProblem, KindName, usize, usize, usize) -> Result<StackProblem, Error> =
        StackProblem::each_b;
    let _: fn(StackProblem, usize) -> StackProblem = StackProblem::maxima;
    fn solve<E: Send>(
        this: &StackProblem,
        options: &Options,
        fill: impl Fn(usize, &mut [f64], &mut [f64]) -> Result<(), E> + Sync,
    ) -> Result<StackSolution<E>, Error> {
        StackProblem::solve::<E>(this, options, fill)
    }
    fn solve_observed<E: Send>(
        this: &StackProblem,
        options: &Options,
        fill: impl Fn(usize, &mut [f64], &mut [f64]) -> Result<(), E> + Sync,
        observer: &(dyn Fn(usize) -> Control + Sync),
    ) -> Result<StackSolution<E>, Error> {
        StackProblem::solve_observed::<E>(this, options, fill, observer)
    }
}

fn stack_solution<E: AutoTraits + Clone + Debug>() {
    implements!(StackSolution<E>: AutoTraits, Clone, Debug);
    fields!(StackSolution<E> {
        values: Vec<f64>,
        vectors: Vec<f64>,
        faults: Vec<(usize, ItemFault<E>)>,
        maxima: Vec<Vec<Eigenpair>>,
    });
}

fn item_fault<E: AutoTraits + Clone + Debug + Display + PartialEq, Unbounded>() {
    implements!(ItemFault<E>: AutoTraits, Clone, Debug, Display, PartialEq);
    implements!(ItemFault<Unbounded>: From<Error>);
    let _: fn(Unbounded) -> ItemFault<Unbounded> = ItemFault::Entries;
    let _: fn(Error) -> ItemFault<Unbounded> = ItemFault::Invalid;
    let _: ItemFault<Unbounded> = ItemFault::NotConverged;
    let _: ItemFault<Unbounded> = ItemFault::Interrupted;
}
