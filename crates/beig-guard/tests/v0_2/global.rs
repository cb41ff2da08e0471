//! The released items of `beig-global`, with its `serde` feature.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;

use beig_core::{Control, Kind, Which};
use beig_global::{
    Certificate, Constraint, Error, Extreme, Obstacle, Options, Progress, Proof, Rejection, Stage,
};
use beig_guard::{AutoTraits, fields, implements, unit_variants};
use serde::Serialize;
use serde::de::DeserializeOwned;
use symtensor::{PackedTensor, SymmetricTensor};

fn free_items() {
    fn extreme<'a>(
        a: &'a dyn SymmetricTensor,
        b: impl Into<Constraint<'a>>,
        options: &Options,
    ) -> Result<Extreme, Error> {
        beig_global::extreme(a, b, options)
    }
    fn extreme_observed<'a>(
        a: &'a dyn SymmetricTensor,
        b: impl Into<Constraint<'a>>,
        options: &Options,
        observer: &(dyn Fn(Progress) -> Control + Sync),
    ) -> Result<Extreme, Error> {
        beig_global::extreme_observed(a, b, options, observer)
    }
}

fn certificate() {
    implements!(Certificate: AutoTraits, Clone, Debug, DeserializeOwned, PartialEq, Serialize);
    let _: fn(&Certificate) -> Which = Certificate::which;
    let _: fn(&Certificate) -> f64 = Certificate::bound;
    let _: fn(&Certificate) -> Proof = Certificate::proof;
    fn check<'a>(
        this: &Certificate,
        a: &dyn SymmetricTensor,
        b: impl Into<Constraint<'a>>,
    ) -> Result<(), Rejection> {
        Certificate::check(this, a, b)
    }
}

fn proof() {
    implements!(Proof: AutoTraits, Copy, Debug, Display, Eq, Hash);
    unit_variants!(Proof: SumOfSquares, Perron, Zero);
}

fn rejection() {
    implements!(Rejection: AutoTraits, Copy, Eq, StdError);
    let _: fn(u32) -> Rejection = Rejection::Version;
    let _: fn(&'static str) -> Rejection = Rejection::Malformed;
    let _: Rejection = Rejection::MatrixFree;
    let _: Rejection = Rejection::Fails;
}

fn constraint<'a>() {
    implements!(Constraint<'_>: Send, Sync, Unpin, Copy, Debug);
    let _: fn(&'a Kind) -> Constraint<'a> = From::from;
    let _: Constraint<'a> = Constraint::Z;
    let _: Constraint<'a> = Constraint::H;
    let _: fn(&'a [f64]) -> Constraint<'a> = Constraint::D;
    let _: fn(&'a dyn SymmetricTensor) -> Constraint<'a> = Constraint::B;
}

fn error() {
    implements!(Error: AutoTraits, Clone, From<beig_core::Error>, From<symtensor::Error>, PartialEq, StdError);
    let _: fn(beig_core::Error) -> Error = Error::Problem;
    let _: fn(f64) -> Error = Error::Seconds;
    fields!(Error::OddOrderForH { order: usize, which: Which });
}

fn options() {
    implements!(Options: AutoTraits, Clone, Debug, Default, PartialEq);
    let _: fn() -> Options = Options::new;
    let _: fn(Options, Which) -> Options = Options::which;
    let _: fn(Options, f64) -> Options = Options::seconds;
    let _: fn(Options, u64) -> Options = Options::seed;
    let _: fn(Options, usize) -> Options = Options::threads;
}

fn stage() {
    implements!(Stage: AutoTraits, Copy, Debug, Eq, Hash);
    unit_variants!(Stage: Search, Proof);
}

fn progress() {
    implements!(Progress: AutoTraits, Copy, Debug, PartialEq);
    fields!(Progress { stage: Stage, fraction: f64, value: Option<f64> });
}

fn extreme() {
    implements!(Extreme: AutoTraits, Clone, Debug, Display, PartialEq);
    fields!(Extreme {
        which: Which,
        value: f64,
        vector: Vec<f64>,
        residual: f64,
        converged: bool,
        bound: Option<f64>,
        proved: bool,
        positive_definite: Option<bool>,
        certificate: Option<Certificate>,
        obstacle: Option<Obstacle>,
    });
    const _: f64 = Extreme::PROVED_GAP;
    let _: fn(&Extreme) -> Option<Proof> = Extreme::proof;
    let _: fn(&Extreme) -> Vec<String> = Extreme::warnings;
}

fn obstacle() {
    implements!(Obstacle: AutoTraits, Copy, Debug, Display, Eq, Hash);
    unit_variants!(Obstacle: Stopped, OutOfTime, MatrixFree, TooLarge, GapRemains);
}

fn lifetimes_can_be_shortened<'short, 'long: 'short>() {
    let _: fn(Constraint<'long>) -> Constraint<'short> = |same| same;
}

fn re_exports() {
    let _: fn(beig_global::beig_core::Error) -> beig_core::Error = |same| same;
    let _: fn(beig_global::Control) -> Control = |same| same;
    let _: fn(beig_global::Kind) -> Kind = |same| same;
    let _: fn(beig_global::PackedTensor) -> PackedTensor = |same| same;
    let _: fn(beig_global::Which) -> Which = |same| same;
}
