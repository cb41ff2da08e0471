//! Hands the whitened moments to the engine, once for each direction, and maps its answers back.

use beig_core::{Concern, ConcernKind};
use beig_global::{Budget, Control, Kind, Obstacle, Progress, extreme_observed};
use faer::{ColRef, MatRef};

use crate::centred::Centred;
use crate::error::{Error, list};
use crate::options::{Options, Order};
use crate::result::{Direction, Moments};
use crate::samples::{Samples, complete};
use crate::tensor::of_combinations;
use crate::whitening::{Whitening, deflate, whiten};

/// Finds the combination of the columns with the extreme kurtosis or skewness, and proves it where it
/// can. Rows with missing values are left out, with a warning.
///
/// # Errors
/// If an option is invalid, a value is infinite, a column is constant or depends on others, or there are
/// too few rows. Not finding a proof is no error: see [`Direction::proved`].
pub fn moments(samples: &Samples<'_>, options: &Options) -> Result<Moments, Error> {
    moments_observed(samples, options, &|_| Control::Continue)
}

/// [`moments`], calling `observer` often, from any thread. An answer other than [`Control::Continue`]
/// ends the work with the directions so far.
///
/// # Errors
/// As [`moments`].
pub fn moments_observed(
    samples: &Samples<'_>,
    options: &Options,
    observer: &(dyn Fn(Progress) -> Control + Sync),
) -> Result<Moments, Error> {
    let (budget, columns, num) =
        (Budget::new(options.seconds)?, samples.columns(), options.num.unwrap_or(1));
    if !(1..=columns).contains(&num) {
        return Err(Error::Num { num, columns });
    }
    let mut concerns = Vec::from_iter(check_rows(samples)?);
    let work = || {
        let centred = Centred::new(samples);
        let Whitening { mut basis, warning } = whiten(&centred)?;
        concerns.extend(warning.map(|warning| ConcernKind::Input.saying(warning)));
        let mut directions = Vec::new();
        for done in 0..num {
            let combine = |block: MatRef<'_, f64>| block * &basis;
            let tensor = of_combinations(&centred, basis.ncols(), combine, options.order)?;
            let search = beig_global::Options::new().which(options.which).seed(options.seed);
            let search = budget.share(search, done, num);
            let observer = |progress: Progress| observer(progress.within(done, num));
            let found = extreme_observed(tensor.as_dyn(), &Kind::Z, &search, &observer)?;

            let scaled = &basis * ColRef::from_slice(&found.vector);
            let mut weights: Vec<f64> =
                scaled.iter().zip(&centred.columns).map(|(w, column)| w * column.scale).collect();
            if let Some(column) = weights.iter().position(|weight| !weight.is_finite()) {
                return Err(Error::TinySpread(samples.quoted(column)));
            }
            if options.order == Order::Fourth {
                beig_linalg::orient(&mut weights);
            }
            let is_stopped = found.obstacle == Some(Obstacle::Stopped);
            if done + 1 < num {
                basis = deflate(basis.as_ref(), &found.vector);
            }
            directions.push(Direction::new(found, weights));
            if is_stopped {
                break;
            }
        }
        Ok(Moments {
            order: options.order,
            which: options.which,
            columns: (0..columns).map(|column| samples.name(column)).collect(),
            samples: centred.count,
            directions,
            centring: centred.columns,
            concerns,
        })
    };
    beig_core::on_threads(options.threads, work)?
}

/// Refuses a table that cannot be whitened for its rows, and gives the concern about those left out.
fn check_rows(samples: &Samples<'_>) -> Result<Option<Concern>, Error> {
    samples.refuse(f64::is_infinite)?;
    let (all, columns) = (samples.rows(), samples.columns());
    let rows = complete(samples.values, columns).count();
    if rows <= columns {
        return Err(Error::TooFewRows { rows, columns, gaps: samples.gaps() });
    }
    Ok((rows < all).then(|| {
        let (lacking, gaps) = (all - rows, list(&samples.gaps()));
        let verb = if lacking == 1 { "is" } else { "are" };
        ConcernKind::Input.saying(format!(
            "{lacking} of {all} rows {verb} left out, for missing values in {gaps}"
        ))
    }))
}
