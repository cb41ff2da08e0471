//! A start system with exactly the generic number of solutions.
//!
//! Let p ≥ q be the degrees of the two maps. Equation i is hᵢ(x) (wᵢ xᵢ^(p-q) - λ) = 0, where hᵢ is
//! a product of q linear forms xᵢ - ρᵢₖ cₖᵀx. A solution picks one factor from each equation, and
//! then solves a linear system. For q = 1 we take hᵢ = xᵢ, which is a diagonal tensor's Z-problem.

use std::f64::consts::TAU;

use num_complex::Complex64 as C;

use crate::form::Jet;
use crate::linear::{Augmented, ONE, ZERO, bilinear, random_phases};

pub(crate) struct Start {
    dim: usize,
    /// The degree p.
    high: usize,
    /// The degree q.
    low: usize,
    /// The wᵢ.
    weights: Vec<C>,
    /// For each of the q factors, cₖ and ρₖ; none for q = 1.
    mixes: Vec<(Vec<C>, Vec<C>)>,
}

impl Start {
    pub fn new(dim: usize, high: usize, low: usize, seed: u64) -> Self {
        // For p = q the weights are the start system's eigenvalues, so they are spread evenly
        // around the unit circle to keep them distinct.
        let phases = random_phases(seed, 0, dim).into_iter().enumerate();
        let weights = phases
            .map(|(i, phase)| C::cis((TAU * i as f64 + 0.5 * phase.arg()) / dim as f64))
            .collect();
        let mix = |k: u64| {
            let c = random_phases(seed, 2 * k + 1, dim)
                .iter()
                .map(|c| c / (dim as f64).sqrt())
                .collect();
            (c, random_phases(seed, 2 * k + 2, dim))
        };
        let mixes = if low == 1 { Vec::new() } else { (0..low as u64).map(mix).collect() };
        Self { dim, high, low, weights, mixes }
    }

    /// Solution number `path`: its x, and its λ.
    pub fn solution(&self, mut path: usize) -> (Vec<C>, C) {
        let Self { dim, high, low, .. } = *self;
        // `first` is the first equation whose chosen factor is wᵢ xᵢ^(p-q) - λ. Setting its xᵢ to 1
        // fixes the scale of x. The rest of `path` picks the other equations' factors, digit by
        // digit.
        let mut first = 0;
        while let Some(rest) =
            path.checked_sub(low.pow(first as u32) * high.pow((dim - 1 - first) as u32))
        {
            (path, first) = (rest, first + 1);
        }
        let (gap, lambda) = ((high - low) as f64, self.weights[first]);
        let mut system = Augmented::new(dim);
        for (i, row) in system.rows().enumerate() {
            row[i] = ONE;
            if i == first {
                row[dim] = ONE;
                continue;
            }
            let choices = if i < first { low } else { high };
            let choice = path % choices;
            path /= choices;
            if choice >= low {
                row[dim] =
                    C::cis(((lambda / self.weights[i]).arg() + TAU * (choice - low) as f64) / gap);
            } else if let Some((c, rho)) = self.mixes.get(choice) {
                row.iter_mut().zip(c).for_each(|(entry, c)| *entry -= rho[i] * c);
            }
        }
        system.solve();
        let [x, _] = system.solutions;
        (x, lambda)
    }

    /// Writes the map wᵢ xᵢ^(p-q) hᵢ(x) into `high`, and the map hᵢ(x) into `low`.
    pub fn evaluate(&self, x: &[C], high: &mut Jet, low: &mut Jet) {
        let (dim, gap) = (self.dim, self.high - self.low);
        low.jacobian.fill(ZERO);
        if self.mixes.is_empty() {
            low.value.copy_from_slice(x);
            low.jacobian.iter_mut().step_by(dim + 1).for_each(|entry| *entry = ONE);
        } else {
            low.value.fill(ONE);
        }
        for (c, rho) in &self.mixes {
            let mixed = bilinear(c, x);
            for (i, row) in low.jacobian.chunks_exact_mut(dim).enumerate() {
                let (factor, product) = (x[i] - rho[i] * mixed, low.value[i]);
                let along_c = product * rho[i];
                row.iter_mut().zip(c).for_each(|(entry, c)| *entry = *entry * factor - along_c * c);
                row[i] += product;
                low.value[i] *= factor;
            }
        }
        for (i, (row, low_row)) in
            high.jacobian.chunks_exact_mut(dim).zip(low.jacobian.chunks_exact(dim)).enumerate()
        {
            let nearly = (1..gap).fold(self.weights[i], |power, _| power * x[i]);
            let factor = if gap == 0 { nearly } else { nearly * x[i] };
            row.iter_mut().zip(low_row).for_each(|(entry, low)| *entry = factor * low);
            row[i] += nearly * low.value[i] * gap as f64;
            high.value[i] = factor * low.value[i];
        }
    }
}
