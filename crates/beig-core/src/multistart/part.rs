//! A range of the starts of a solve, which may run on another machine.

use std::fmt;
use std::ops::Range;

use beig_linalg::{fill_uniform, norm};

use super::merge::Merger;
use super::solve::{prepare, run_range};
use crate::error::{Error, require};
use crate::local::endpoint::Endpoint;
use crate::observer::{Observer, Unobserved};
use crate::options::fcg::{CurveSearch, Direction, FcgOptions, InitialStep};
use crate::options::{Method, Options, Precision, Residual, Starts, Which};
use crate::problem::definition::Problem;
use crate::solution::{PairType, Run, Solution, Status};
use crate::threads::on_threads;

const MAGIC: u64 = u64::from_le_bytes(*b"beigpart");
const VERSION: u64 = 2;
/// This version lacks [`Origin::digest`].
const FIRST_VERSION: u64 = 1;
/// The number of words that an endpoint takes, apart from its vector.
const FIELDS: usize = 11;
/// Two probes match if they differ by at most this share. Rounding on another processor changes them
/// by far less.
const SAME_PROBE: f64 = 1e-9;

/// The results of some of the starts of a solve, each with its last vector.
///
/// ```
/// use beig_core::{Options, PackedTensor, Part, Problem};
///
/// let a = PackedTensor::from_unique(4, 2, [1.0, 0.0, 0.0, 0.0, 2.0])?;
/// let (problem, options) = (Problem::z(&a)?, Options::new().starts(100));
/// let sent = problem.solve_part(&options, 60..100)?.to_bytes();
/// let parts = [Part::from_bytes(&sent)?, problem.solve_part(&options, 0..60)?];
/// assert_eq!(problem.merge_parts(&options, parts)?, problem.solve(&options)?);
/// # Ok::<(), beig_core::Error>(())
/// ```
pub struct Part {
    origin: Origin,
    ends: Vec<Endpoint>,
}

/// A fingerprint of the problem and the options, by which a part of another solve is refused.
struct Origin {
    /// n, m, m', the number of starts, the iteration limit, the end of the spectrum, the method, the
    /// seed and the tolerance.
    settings: [u64; 9],
    probe: Probe,
    /// A hash of the other options that change a result. A part of the first version has none.
    digest: Option<u64>,
}

/// Two numbers that depend on A and B, taken at one fixed random x.
struct Probe {
    /// The length of A x^(m-1).
    image_length: f64,
    /// A xᵐ, once x is scaled to B x^m' = 1.
    value: f64,
}

impl Origin {
    fn new(problem: &Problem<'_>, options: &Options) -> Result<Self, Error> {
        let (mut x, (order, b_order)) = (vec![0.0; problem.dim()], problem.orders());
        fill_uniform(0, 0, &mut x);
        let mut image = x.clone();
        problem.a.contract_vector(&x, &mut image, &mut symtensor::Scratch::new());
        let (which, method) = (code(Which::ALL, options.which), code(Method::ALL, options.method));
        let counts = [x.len(), order, b_order, options.start_count(), options.max_iterations]
            .map(|count| count as u64);
        let mut settings =
            [0, 0, 0, 0, 0, which, method, options.seed, options.tolerance.to_bits()];
        settings[..counts.len()].copy_from_slice(&counts);
        let probe = Probe { image_length: norm(&image), value: problem.at(&x)?.value() };
        Ok(Self { settings, probe, digest: Some(digest(options)) })
    }

    fn matches(&self, other: &Self) -> bool {
        let is_close = |a: f64, b: f64| a == b || (a - b).abs() <= SAME_PROBE * a.abs();
        self.settings == other.settings
            && self.digest.zip(other.digest).is_none_or(|(own, other)| own == other)
            && is_close(self.probe.image_length, other.probe.image_length)
            && is_close(self.probe.value, other.probe.value)
    }
}

/// Hashes the start vectors and the other settings that the chosen method reads. The hash is
/// FNV-1a, since that of the standard library may differ between builds.
fn digest(options: &Options) -> u64 {
    let mut words = vec![
        code(Residual::ALL, options.residual),
        code(Precision::ALL, options.precision),
        options.classify.into(),
    ];
    match options.method {
        Method::Sshopm => words.extend([options.shift.map_or(u64::MAX, f64::to_bits)]),
        Method::Fcg => {
            let FcgOptions { direction, search, initial_step, sigma1, sigma2, rho, preconditioned } =
                options.fcg;
            let step = match initial_step {
                InitialStep::Estimated => 0.0,
                InitialStep::Constant(step) => step,
            };
            words.extend([code(Direction::ALL, direction), code(CurveSearch::ALL, search)]);
            words.extend([step, sigma1, sigma2, rho, preconditioned.into()].map(f64::to_bits));
        }
        _ => {}
    }
    let given = match &options.starts {
        Starts::Given(vectors) => &vectors[..],
        Starts::Default | Starts::Random(_) => &[],
    };
    let words = words.into_iter().chain(given.iter().flatten().map(|x| x.to_bits()));
    words.flat_map(u64::to_le_bytes).fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

/// The number that stands for an enum's value in the bytes: its place in `all`. So a new variant must
/// go at the end of that list.
fn code<T: PartialEq>(all: &[T], value: T) -> u64 {
    all.iter().take_while(|&other| *other != value).count() as u64
}

impl Problem<'_> {
    /// Runs only these starts of the solve that `options` describe.
    ///
    /// # Errors
    /// As [`solve`](Self::solve), and if the range goes past the number of starts.
    pub fn solve_part(&self, options: &Options, starts: Range<usize>) -> Result<Part, Error> {
        self.solve_part_observed(options, starts, &Unobserved)
    }

    /// [`solve_part`](Self::solve_part), with an observer.
    ///
    /// # Errors
    /// As [`solve_part`](Self::solve_part).
    pub fn solve_part_observed(
        &self,
        options: &Options,
        starts: Range<usize>,
        observer: &dyn Observer,
    ) -> Result<Part, Error> {
        options.validate()?;
        options.validate_starts(self.dim())?;
        require(
            starts.end <= options.start_count(),
            "the range of a part",
            "within the number of starts",
        )?;
        on_threads(options.threads, || {
            let mut ends = Vec::new();
            run_range(&prepare(self, options, observer)?, starts, |end| ends.push(end))?;
            Ok(Part { origin: Origin::new(self, options)?, ends })
        })?
    }

    /// The solution of all the parts, in any order. A start that ran twice counts once, and any that are
    /// missing give a [warning](Solution::warnings).
    ///
    /// It is what [`solve`](Self::solve) gives, with one exception: parts run in all n dimensions, where
    /// [`Method::Auto`] would work in the few directions of a Tucker tensor.
    ///
    /// # Errors
    /// If a part is seen to be of another problem, or of other options.
    pub fn merge_parts(
        &self,
        options: &Options,
        parts: impl IntoIterator<Item = Part>,
    ) -> Result<Solution, Error> {
        options.validate()?;
        let (origin, mut ends) = (Origin::new(self, options)?, Vec::new());
        for part in parts {
            if !origin.matches(&part.origin) {
                return Err(Error::UnsuitablePart("is of another problem, or of other options"));
            }
            ends.extend(part.ends);
        }
        ends.sort_by_key(|end| (end.run.start, end.run.status == Status::Stopped));
        ends.dedup_by_key(|end| end.run.start);
        let job = prepare(self, options, &Unobserved)?;
        let mut merger = Merger::new(job.objective, options);
        ends.into_iter().for_each(|end| merger.add(end));
        Ok(merger.finish(job.method, options))
    }
}

impl Part {
    /// The part as little-endian words of 8 bytes: `beigpart`, the format's version, the number of
    /// starts, a fingerprint of the problem and the options, and each start's result.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Origin { settings, digest, .. } = self.origin;
        let version = if digest.is_some() { VERSION } else { FIRST_VERSION };
        let head =
            [MAGIC, version, self.ends.len() as u64].into_iter().chain(digest).chain(settings);
        let ends = self.ends.iter().flat_map(
            |Endpoint { run, x, pair_type, value, value_scale, residual }| {
                let counts = [run.start, run.iterations, run.backtracks, run.contractions]
                    .map(|count| count as u64);
                let codes = [code(Status::ALL, run.status), code(PairType::ALL, *pair_type)];
                let numbers = [run.value, run.residual, *value, *value_scale, *residual];
                counts
                    .into_iter()
                    .chain(codes)
                    .chain(numbers.into_iter().chain(x.iter().copied()).map(f64::to_bits))
            },
        );
        let Probe { image_length, value } = self.origin.probe;
        head.chain([image_length, value].map(f64::to_bits))
            .chain(ends)
            .flat_map(u64::to_le_bytes)
            .collect()
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    ///
    /// # Errors
    /// If the bytes are not a whole part, or are of a later version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let words: Vec<u64> =
            bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect();
        let part = match &words[..] {
            [MAGIC, FIRST_VERSION, count, rest @ ..] => {
                Self::from_words(*count as usize, None, rest)
            }
            [MAGIC, VERSION, count, digest, rest @ ..] => {
                Self::from_words(*count as usize, Some(*digest), rest)
            }
            [MAGIC, version, _, ..] if *version > VERSION => {
                return Err(Error::UnsuitablePart("was written by a later version"));
            }
            _ => None,
        };
        part.ok_or(Error::UnsuitablePart("is damaged or cut short"))
    }

    fn from_words(count: usize, digest: Option<u64>, words: &[u64]) -> Option<Self> {
        let (&settings, rest) = words.split_first_chunk()?;
        let (probe, rest) = rest.split_first_chunk()?;
        let [image_length, value] = probe.map(f64::from_bits);
        let origin = Origin { settings, probe: Probe { image_length, value }, digest };
        let width = FIELDS
            .checked_add(settings[0] as usize)
            .filter(|width| width.checked_mul(count) == Some(rest.len()))?;
        let end = |words: &[u64]| {
            let [start, iterations, backtracks, contractions, status, pair_type] =
                std::array::from_fn(|at| words[at] as usize);
            let [own_value, own_residual, value, value_scale, residual] =
                std::array::from_fn(|at| f64::from_bits(words[6 + at]));
            let (status, pair_type) = (*Status::ALL.get(status)?, *PairType::ALL.get(pair_type)?);
            let run = Run {
                start,
                status,
                value: own_value,
                residual: own_residual,
                iterations,
                backtracks,
                contractions,
            };
            let x = words[FIELDS..].iter().copied().map(f64::from_bits).collect();
            Some(Endpoint { run, x, pair_type, value, value_scale, residual })
        };
        Some(Self { origin, ends: rest.chunks(width).map(end).collect::<Option<_>>()? })
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Part {{ starts: {}, .. }}", self.ends.len())
    }
}
