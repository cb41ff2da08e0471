//! Hands the embedding to the engine, and maps its answer back.

use beig_global::{Budget, Control, Extreme, Kind, Obstacle, Progress, Which, extreme_observed};
use beig_linalg::{inverse_power_of_two, max_abs};
use num_complex::Complex64;
use symtensor::{SymmetricTensor, unique_len};

use crate::array::{Array, Entries, Field};
use crate::dense::Dense;
use crate::dicke::Dicke;
use crate::embedding::Embedding;
use crate::error::{Error, SIZES};
use crate::fit::Fit;
use crate::form::{Form, Symmetry, roundings};
use crate::implicit::Implicit;
use crate::options::Options;
use crate::result::{Factors, Norm, Proof};

/// An embedding of this many unique entries is stored, however small the array. A proof needs it
/// stored, and none is in reach beyond.
const STORED_ENTRIES: usize = 1 << 15;
/// What the unfoldings may take for each second of the budget: about a third of it.
const UNFOLDING_MULTIPLICATIONS: f64 = 4e9;
/// The default work counts as a budget of this many seconds.
const DEFAULT_SECONDS: f64 = 10.0;
/// A value within this share of a known bound is proved, with room left for rounding.
const SUFFICIENT_GAP: f64 = 0.5 * Extreme::PROVED_GAP;

type Observer<'a> = dyn Fn(Progress) -> Control + Sync + 'a;

/// Finds the spectral norm of an array and its best rank-one fit, and proves them where it can.
///
/// # Errors
/// If an option is invalid. Not finding a proof is no error: see [`Norm::proved`].
pub fn norm(array: &Array<'_>, options: &Options) -> Result<Norm, Error> {
    norm_observed(array, options, &|_| Control::Continue)
}

/// [`norm`], calling `observer` often, from any thread, with the best norm so far. An answer other
/// than [`Control::Continue`] ends the work.
///
/// # Errors
/// As [`norm`].
pub fn norm_observed(
    array: &Array<'_>,
    options: &Options,
    observer: &(dyn Fn(Progress) -> Control + Sync),
) -> Result<Norm, Error> {
    let budget = Budget::new(options.seconds)?;
    let size = beig_linalg::norm(array.floats());
    if size != 0.0 && !SIZES.contains(&size) {
        return Err(Error::OutOfRange);
    }
    let scale = if size == 0.0 { 1.0 } else { inverse_power_of_two(max_abs(array.floats())) };
    let work = Work { array, options, observer, scale, size: scale * size, budget };
    beig_core::on_threads(options.threads, || work.run())?
}

fn lesser(bound: (f64, Proof), other: Option<(f64, Proof)>) -> (f64, Proof) {
    other.filter(|other| other.0 < bound.0).unwrap_or(bound)
}

struct Work<'a> {
    array: &'a Array<'a>,
    options: &'a Options,
    observer: &'a Observer<'a>,
    /// A power of two. Everything is computed for the array times this.
    scale: f64,
    /// The Frobenius norm, scaled.
    size: f64,
    budget: Budget,
}

impl Work<'_> {
    fn field(&self) -> Field {
        if self.options.complex { Field::Complex } else { self.array.field() }
    }

    fn run(&self) -> Result<Norm, Error> {
        match self.array.entries {
            Entries::Dicke(coefficients) => {
                self.solve(&Dicke(coefficients.iter().map(|c| c * self.scale).collect()), None)
            }
            Entries::Dense(floats, field) => {
                // An axis of one entry changes nothing, but a form needs two.
                let mut sides = self.array.shape().to_vec();
                sides.retain(|&side| side > 1);
                sides.resize(sides.len().max(2), 1);
                let dense = Dense { sides, floats, field, scale: self.scale };
                self.solve(&dense, Some(&dense))
            }
        }
    }

    fn solve(&self, form: &dyn Form, dense: Option<&Dense<'_>>) -> Result<Norm, Error> {
        let Symmetry { groups, remainder } = form.symmetry();
        let has_real_factors = dense.is_some_and(Dense::has_real_factors);
        let free =
            Embedding::new(groups, if has_real_factors { Field::Real } else { self.field() });
        let fixed = free.clone().with_fixed_phases();
        let floats = self.array.floats().len();
        let is_small = unique_len(fixed.order(), fixed.dim())
            .is_ok_and(|len| len <= STORED_ENTRIES.max(floats / 4));

        let seconds = self.options.seconds.unwrap_or(DEFAULT_SECONDS);
        let unfolding = form.unfolding_bound(UNFOLDING_MULTIPLICATIONS * seconds);
        let frobenius = (self.size * (1.0 + roundings(floats + 2)), Proof::Frobenius);
        let known = lesser(frobenius, unfolding.ok().map(|bound| (bound, Proof::Unfolding)));
        let (ends, embedding) = match dense.filter(|_| !is_small) {
            Some(dense) => (self.ends(&Implicit::new(dense, &free), &free, known.0)?, &free),
            None => (self.ends(&fixed.packed(form)?, &fixed, known.0)?, &fixed),
        };

        let highest = ends.iter().max_by(|a, b| a.value.abs().total_cmp(&b.value.abs()));
        let best = highest.unwrap_or(&ends[0]);
        let fit = Fit::at(form, embedding, &best.vector);
        let eigenvalues = ends
            .iter()
            .try_fold(0.0_f64, |most, end| Some(most.max(end.bound?.abs())))
            .filter(|_| ends.len() == embedding.ends().len());
        let embedded = eigenvalues.zip(best.proof()).map(|(eigenvalue, proof)| {
            let bound = eigenvalue * embedding.norm_per_eigenvalue() + remainder;
            (bound * (1.0 + roundings(8 * form.order())), Proof::Embedding(proof))
        });
        let (bound, proof) = lesser(known, embedded);

        let proved = bound - fit.attained <= Extreme::PROVED_GAP * fit.value;
        let obstacle = match ends.iter().find_map(|end| end.obstacle) {
            Some(Obstacle::MatrixFree) => unfolding.err().unwrap_or(Obstacle::TooLarge),
            None | Some(Obstacle::Sufficient) => Obstacle::Rounding,
            Some(obstacle) => obstacle,
        };
        Ok(Norm {
            value: fit.value.min(bound) / self.scale,
            relative_error: if self.size == 0.0 { 0.0 } else { fit.error / self.size },
            converged: best.converged,
            bound: bound / self.scale,
            attained: fit.attained / self.scale,
            proved,
            proof,
            obstacle: (!proved).then_some(obstacle),
            factors: self.factors(fit.vectors),
            depends_on_field: self.array.field() == Field::Real && !has_real_factors,
            is_vector: self.array.shape().iter().filter(|&&side| side > 1).count() < 2,
        })
    }

    /// The extremes of the embedding, until one of them meets the `known` bound on the norm.
    fn ends(
        &self,
        tensor: &dyn SymmetricTensor,
        embedding: &Embedding,
        known: f64,
    ) -> Result<Vec<Extreme>, Error> {
        let sufficient = (1.0 - SUFFICIENT_GAP) * known / embedding.norm_per_eigenvalue();
        let norm_per_eigenvalue = embedding.norm_per_eigenvalue() / self.scale;
        let (mut ends, count) = (Vec::new(), embedding.ends().len());
        for (done, &which) in embedding.ends().iter().enumerate() {
            let options = beig_global::Options::new()
                .which(which)
                .seed(self.options.seed)
                .sufficient(if which == Which::Largest { sufficient } else { -sufficient });
            let options = self.budget.share(options, done, count);
            let observer = |mut progress: Progress| {
                progress.value = progress.value.map(|value| value.abs() * norm_per_eigenvalue);
                (self.observer)(progress.within(done, count))
            };
            ends.push(extreme_observed(tensor, &Kind::Z, &options, &observer)?);
            if ends[done].value.abs() >= sufficient {
                break;
            }
        }
        Ok(ends)
    }

    /// Puts back the axes of one entry.
    fn factors(&self, vectors: Vec<Vec<Complex64>>) -> Factors {
        let (long, short): (Vec<_>, Vec<_>) =
            vectors.into_iter().partition(|vector| vector.len() > 1);
        let mut long = long.into_iter();
        let vector = |&side: &usize| (side > 1).then(|| long.next()).flatten();
        let mut all: Vec<_> = self
            .array
            .shape()
            .iter()
            .map(vector)
            .map(|x| x.unwrap_or(vec![Complex64::ONE]))
            .collect();
        // The axes that pad a vector to a matrix are dropped, so their phases move to the first factor.
        let phase: Complex64 = short.iter().flatten().product();
        all[0].iter_mut().for_each(|component| *component = *component * phase + Complex64::ZERO);
        match self.field() {
            Field::Real => {
                Factors::Real(all.iter().map(|x| x.iter().map(|z| z.re).collect()).collect())
            }
            Field::Complex => Factors::Complex(all),
        }
    }
}
