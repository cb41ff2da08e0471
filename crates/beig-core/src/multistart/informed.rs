//! The starts that [`Method::Auto`] puts in place of a few random ones.

use symtensor::Scratch;

use super::sampling::Sampling;
use crate::local::job::InformedStart;
use crate::options::{Method, Options, Starts};
use crate::problem::definition::Problem;

/// At most one start in this many is informed, so that the count of starts that reach each eigenpair
/// still reflects the size of its basin.
const STARTS_PER_INFORMED: usize = 4;
/// Up to this dimension, sampling the form finely enough to see each peak costs less than a few runs.
const LARGEST_SAMPLED_DIM: usize = 4;
/// The most directions that are sampled.
const MOST_SAMPLES: usize = 4096;
/// The most samples that become starts.
const SAMPLED_STARTS: usize = 4;

pub(crate) fn informed_starts(problem: &Problem<'_>, options: &Options) -> Vec<InformedStart> {
    let (dim, most) = (problem.dim(), options.start_count() / STARTS_PER_INFORMED);
    if options.method != Method::Auto || matches!(options.starts, Starts::Given(_)) || most == 0 {
        return Vec::new();
    }
    let mut starts = vec![InformedStart::Positive];
    if (2..=LARGEST_SAMPLED_DIM).contains(&dim) {
        let order = problem.orders().0.max(problem.orders().1);
        let samples = (4 * order.pow(dim as u32 - 1)).min(MOST_SAMPLES);
        let sampling = Sampling { samples, wanted: SAMPLED_STARTS, reach: 2.0 / order as f64 };
        let best = sampling.best(problem, options, &mut Scratch::new());
        starts.extend(best.into_iter().map(InformedStart::Vector));
    } else if !problem.metric.is_stretched() {
        starts.extend(best_axis(problem, options).map(InformedStart::Axis));
    }
    starts.truncate(most);
    starts
}

/// The coordinate axis on which f is best, unless f is the same on all of them.
fn best_axis(problem: &Problem<'_>, options: &Options) -> Option<usize> {
    let (order, b_order) = problem.orders();
    let mut values = problem.a.diagonal_entries()?;
    for (value, b) in values.iter_mut().zip(problem.b_tensor().diagonal_entries()?) {
        let signed = if order % 2 == 1 { -value.abs() } else { options.which.sign() * *value };
        *value = signed / b.powf(order as f64 / b_order as f64);
    }
    let best = (0..values.len()).min_by(|&i, &j| values[i].total_cmp(&values[j]))?;
    values.iter().any(|&value| value != values[best]).then_some(best)
}
