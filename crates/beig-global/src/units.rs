//! Units for the variables of a graded form, whose terms differ in size by many orders.
//!
//! An eigenvalue of size L, far below the largest, is lost in the rounding of the large terms unless
//! each variable is measured in a unit that brings its terms in A and in L · B to one size. The search
//! and the proof both work in those units.

use std::ops::ControlFlow;

use beig_check::End;
use beig_core::Problem;
use symtensor::{SymmetricTensor, multiplicity};

/// Units help only if the heights along the axes, with L added, differ by more than this factor.
const USEFUL_SPREAD: f64 = 10.0;

/// The variables u with xᵢ = `units[i]` · uᵢ, which even out the problem at heights of size `level`.
#[derive(Debug, Clone)]
pub(crate) struct Units {
    pub level: f64,
    pub units: Vec<f64>,
}

impl Units {
    pub fn enter(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.units).map(|(x, unit)| x / unit).collect()
    }

    pub fn leave(&self, u: &[f64]) -> Vec<f64> {
        u.iter().zip(&self.units).map(|(u, unit)| u * unit).collect()
    }
}

/// The sizes of A and B along the coordinate axes.
pub(crate) struct Axes<'a> {
    a: &'a dyn SymmetricTensor,
    /// Where each axis meets B x^m' = 1.
    lengths: Vec<f64>,
    /// |A xᵐ| at each of those points.
    sizes: Vec<f64>,
    /// Whether the solvers work in variables that even out B.
    is_whitened: bool,
}

impl<'a> Axes<'a> {
    /// `None` if a tensor does not give its diagonal.
    pub fn new(problem: &'a Problem<'a>) -> Option<Self> {
        let (a, (order, b_order)) = (problem.a_tensor(), problem.orders());
        let mut sizes = a.diagonal_entries()?;
        let mut lengths = problem.b_tensor().diagonal_entries()?;
        for (size, length) in sizes.iter_mut().zip(&mut lengths) {
            *length = beig_linalg::root(*length, b_order).recip();
            *size = (0..order).fold(size.abs(), |size, _| size * *length);
        }
        Some(Self { a, lengths, sizes, is_whitened: !problem.metric().is_identity() })
    }

    /// The largest |A xᵐ| on an axis.
    pub fn largest(&self) -> f64 {
        beig_linalg::max_abs(&self.sizes)
    }

    /// The point of B x^m' = 1 on the axis where the height is greatest.
    pub fn highest(&self, end: End) -> Option<Vec<f64>> {
        let diagonal = self.a.diagonal_entries()?;
        let height = |&i: &usize| end.sign() * self.sizes[i].copysign(diagonal[i]);
        let axis = (0..diagonal.len()).max_by(|i, j| height(i).total_cmp(&height(j)))?;
        Some((0..diagonal.len()).map(|i| if i == axis { self.lengths[i] } else { 0.0 }).collect())
    }

    /// The least |A xᵐ| on an axis, with a stand-in where that is zero, among the variables that occur
    /// in A.
    pub fn smallest(&self) -> Option<f64> {
        self.sizes_at(0.0).into_iter().filter(|&size| size > 0.0).min_by(f64::total_cmp)
    }

    /// The units for heights of this size, unless the solvers' own variables are as good.
    pub fn units(&self, level: f64) -> Option<Units> {
        let excess: Vec<f64> = self.sizes_at(level).iter().map(|size| 1.0 + size / level).collect();
        let least = excess.iter().copied().fold(f64::INFINITY, f64::min);
        let is_uneven = beig_linalg::max_abs(&excess) > USEFUL_SPREAD * least;
        let unit =
            |(length, &excess): (&f64, _)| length / beig_linalg::root(excess, self.a.order());
        let units: Vec<f64> = self.lengths.iter().zip(&excess).map(unit).collect();
        ((is_uneven || self.is_whitened) && units.iter().all(|unit| unit.is_normal()))
            .then_some(Units { level, units })
    }

    /// The sizes on the axes, with a stand-in for each that is zero. The stand-in is the diagonal
    /// entry that would weigh as much as the variable's largest term, when the variables that do have
    /// a diagonal entry are in their units for this level.
    fn sizes_at(&self, level: f64) -> Vec<f64> {
        let (mut sizes, order) = (self.sizes.clone(), self.a.order() as f64);
        if !sizes.contains(&0.0) {
            return sizes;
        }
        // Logarithms keep the products in range.
        let log_unit = |(length, &size): (&f64, &f64)| match size {
            0.0 => length.ln(),
            _ => length.ln() - (size + level).ln() / order,
        };
        let log_units: Vec<f64> = self.lengths.iter().zip(&self.sizes).map(log_unit).collect();
        self.a.visit_entries(&mut |index, entry| {
            let bare = || index.iter().filter(|&&i| self.sizes[i] == 0.0);
            let count = bare().count();
            if count > 0 {
                let log_term = (entry.abs() * multiplicity(index)).ln()
                    + index.iter().map(|&i| log_units[i]).sum::<f64>();
                let stand_in = (log_term * order / count as f64).exp();
                bare().for_each(|&i| sizes[i] = sizes[i].max(stand_in));
            }
            ControlFlow::Continue(())
        });
        sizes
    }
}
