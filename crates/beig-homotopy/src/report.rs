//! The serialized form of a spectrum.

use beig_core::Which;
use beig_global::Span;
use num_complex::Complex64;
use serde::Serialize;

use crate::spectrum::{ComplexEigenpair, RealEigenpair, Spectrum};

#[derive(Serialize)]
struct Report<'a> {
    eigenpairs: &'a [RealEigenpair],
    #[serde(skip_serializing_if = "Option::is_none")]
    complex_eigenpairs: Option<Vec<ComplexPair>>,
    complete: bool,
    reason: Option<String>,
    paths: usize,
    found: usize,
    largest: Option<f64>,
    smallest: Option<f64>,
    largest_interval: Option<[f64; 2]>,
    smallest_interval: Option<[f64; 2]>,
    positive_definite: Option<bool>,
}

#[derive(Serialize)]
struct ComplexPair {
    value: [f64; 2],
    vector: Vec<[f64; 2]>,
    residual: f64,
    degenerate: bool,
}

impl ComplexPair {
    fn new(
        &ComplexEigenpair { value, ref vector, residual, degenerate }: &ComplexEigenpair,
    ) -> Self {
        let re_im = |z: &Complex64| [z.re, z.im];
        Self {
            value: re_im(&value),
            vector: vector.iter().map(re_im).collect(),
            residual,
            degenerate,
        }
    }
}

impl Spectrum {
    /// The keys of `beig all --json` from `eigenpairs` to `positive_definite`. With `complex` they
    /// include `complex_eigenpairs`, whose numbers are written as `[re, im]`. This needs the feature
    /// `serde`.
    pub fn report(&self, complex: bool) -> impl Serialize + '_ {
        Report {
            eigenpairs: &self.eigenpairs,
            complex_eigenpairs: complex
                .then(|| self.complex.iter().map(ComplexPair::new).collect()),
            complete: self.is_complete(),
            reason: self.incomplete.map(|reason| reason.to_string()),
            paths: self.paths,
            found: self.found,
            largest: self.largest(),
            smallest: self.smallest(),
            largest_interval: self.interval(Which::Largest).map(Span::ends),
            smallest_interval: self.interval(Which::Smallest).map(Span::ends),
            positive_definite: self.positive_definite(),
        }
    }
}
