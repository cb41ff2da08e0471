//! Starts chosen by sampling the form, which in a few dimensions beats any number of random ones.

use beig_linalg::{dot, fill_uniform, norm, power, root, scale};
use symtensor::Scratch;

use crate::options::Options;
use crate::problem::definition::Problem;
use crate::problem::metric::{IDENTITY, Metric};

/// Chooses starts by evaluating the form in many random directions, and keeping the best.
#[derive(Debug, Clone, Copy)]
pub struct Sampling {
    /// The number of random directions.
    pub(crate) samples: usize,
    /// The most to keep.
    pub(crate) wanted: usize,
    /// The least angle between two that are kept.
    pub(crate) reach: f64,
}

impl Sampling {
    /// Tries `samples` directions, and keeps at most `wanted`, no two within the angle `reach`.
    pub fn new(samples: usize, wanted: usize, reach: f64) -> Self {
        Self { samples, wanted, reach }
    }

    /// The best directions, for the seed and the end of the spectrum that `options` give.
    ///
    /// Where B is stretched, a basin that is wide in the whitened variables may be narrow in the
    /// problem's own, and the reverse. Half the directions are then taken in each.
    pub fn best(
        self,
        problem: &Problem<'_>,
        options: &Options,
        scratch: &mut Scratch,
    ) -> Vec<Vec<f64>> {
        if !problem.metric.is_stretched() {
            return self.best_in(&problem.metric, problem, options, scratch);
        }
        let halves = [(&problem.metric, self.wanted.div_ceil(2)), (&IDENTITY, self.wanted / 2)];
        let half =
            |(metric, wanted)| Self { wanted, ..self }.best_in(metric, problem, options, scratch);
        halves.map(half).concat()
    }

    fn best_in(
        self,
        metric: &Metric,
        problem: &Problem<'_>,
        options: &Options,
        scratch: &mut Scratch,
    ) -> Vec<Vec<f64>> {
        let Self { samples, wanted, reach } = self;
        let (dim, (order, b_order)) = (problem.dim(), problem.orders());
        let mut directions = vec![0.0; samples * dim];
        fill_uniform(options.seed, 0, &mut directions);
        directions.chunks_mut(dim).for_each(|u| scale(norm(u).recip(), u));
        let (mut points, mut images) = (directions.clone(), directions.clone());
        points.chunks_mut(dim).for_each(|x| metric.unwhiten(x, scratch));
        let points: Vec<&[f64]> = points.chunks(dim).collect();
        let mut images: Vec<&mut [f64]> = images.chunks_mut(dim).collect();
        problem.a.contract_vector_batch(&points, &mut images, scratch);

        let scored =
            points.iter().zip(&images).zip(directions.chunks(dim)).map(|((x, image), u)| {
                let b_norm = root(problem.b_tensor().contract_scalar(x, scratch), b_order);
                (options.which.sign() * dot(x, image) / power(b_norm, order), *x, u)
            });
        let mut ranked: Vec<_> = scored.collect();
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let nearest = f64::cos(reach);
        let mut chosen: Vec<(&[f64], &[f64])> = Vec::with_capacity(wanted);
        for (_, x, u) in ranked {
            let cosine = |v: &[f64]| if order % 2 == 0 { dot(u, v).abs() } else { dot(u, v) };
            if chosen.len() < wanted
                && (reach == 0.0 || chosen.iter().all(|(_, v)| cosine(v) < nearest))
            {
                chosen.push((x, u));
            }
        }
        chosen.into_iter().map(|(x, _)| x.to_vec()).collect()
    }
}
