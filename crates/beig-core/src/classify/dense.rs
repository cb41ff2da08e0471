//! Classification with the matrix K at hand.

use std::mem::swap;

use beig_linalg::{axpy, dot, fill_uniform, matvec, norm, resize, scale};
use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::{ColMut, MatMut, MatRef, Par};
use symtensor::Scratch;

use super::verdict::{Frame, LONGEST_STEP, MOST_NEWTON_STEPS, STALL_RATIO, Verdict, judge};
use crate::error::Error;
use crate::problem::iterate::{Iterate, Spare};
use crate::problem::metric::Metric;
use crate::problem::objective::Objective;
use crate::solution::PairType;
use crate::tolerance::RESIDUAL_FLOOR;

/// Memory for classifying points.
#[derive(Default)]
pub(crate) struct Classifier {
    /// K from a point nearby.
    nearby: Vec<f64>,
    /// K in the whitened variables.
    whitened: Vec<f64>,
    /// The Householder vector that takes the last axis to the normal.
    reflector: Vec<f64>,
    /// K in the basis of the other reflected axes, which span the tangent space.
    tangent: Vec<f64>,
    /// The eigenvalues of `tangent`, in ascending order.
    values: Vec<f64>,
    /// The eigenvectors of `tangent` one after another, or else a Cholesky factor.
    vectors: Vec<f64>,
    /// Working memory for faer.
    stack: Option<MemBuffer>,
}

impl Classifier {
    pub(super) fn classify_dense(
        &mut self,
        objective: &Objective<'_>,
        point: &mut Iterate,
        spare: &mut Spare,
        escape: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<Verdict, Error> {
        let mut contractions = 0;
        loop {
            let frame = Frame::new(objective, point, scratch);
            let threshold = frame.threshold;
            self.restrict(frame.metric, point.normal(), &point.hessian, escape, scratch)?;
            if self.exceeds(threshold) {
                let pair_type = judge(objective, f64::INFINITY, f64::INFINITY, threshold);
                return Ok(Verdict { pair_type, may_descend: false, contractions });
            }
            if !self.decompose() {
                return Ok(Verdict {
                    pair_type: PairType::Unknown,
                    may_descend: false,
                    contractions,
                });
            }
            let (lowest, highest) = (self.values[0], self.values[self.values.len() - 1]);
            let pair_type = judge(objective, lowest, highest, threshold);
            if pair_type == PairType::Degenerate && contractions < MOST_NEWTON_STEPS {
                spare.reserve_like(point)?;
                let next = spare.iterate_mut();
                if self.newton_step(&frame, point, next, scratch) {
                    contractions += 1;
                    objective.evaluate(next, scratch)?;
                    if next.residual < STALL_RATIO * point.residual {
                        swap(point, next);
                        continue;
                    }
                }
            }
            // The escape direction is a random mix of the eigenvectors with the most negative
            // curvature or, if none is clearly negative, of those whose curvature is about zero.
            let bound = if lowest < -threshold { 0.5 * lowest } else { threshold };
            let [weights, ..] = spare.work_vectors();
            fill_uniform(u64::MAX - 2, 0, weights);
            self.combine(escape, |k, value| if value <= bound { weights[k] } else { 0.0 });
            frame.metric.unwhiten(escape, scratch);
            return Ok(Verdict { pair_type, may_descend: lowest <= threshold, contractions });
        }
    }

    /// The point's type, if it is a strict minimum of the objective in spite of the error in its K.
    /// `write_hessian` gives K as it is at another point, `drift` times the length of x away.
    pub fn minimum_despite_drift(
        &mut self,
        objective: &Objective<'_>,
        point: &Iterate,
        write_hessian: impl FnOnce(&mut [f64], &mut Scratch),
        drift: f64,
        buffer: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<Option<PairType>, Error> {
        let frame = Frame::new(objective, point, scratch);
        // K changes by up to m² times the size of the form, over a step as long as x.
        let error = (objective.order.max(objective.b_order) as f64).powi(2) * drift * frame.size
            / frame.length;
        let mut nearby = std::mem::take(&mut self.nearby);
        resize(&mut nearby, buffer.len() * buffer.len())?;
        write_hessian(&mut nearby, scratch);
        self.restrict(frame.metric, point.normal(), &nearby, buffer, scratch)?;
        self.nearby = nearby;
        let is_clear = self.exceeds(frame.threshold + error);
        Ok(is_clear.then(|| judge(objective, f64::INFINITY, f64::INFINITY, 0.0)))
    }

    /// Sets `tangent` to K on the tangent space, in the variables of this metric.
    fn restrict(
        &mut self,
        metric: &Metric,
        normal: &[f64],
        hessian: &[f64],
        buffer: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let (dim, last) = (normal.len(), normal.len() - 1);
        resize(&mut self.reflector, dim)?;
        resize(&mut self.values, last)?;
        resize(&mut self.tangent, last * last)?;
        resize(&mut self.vectors, last * last)?;
        let w = &mut self.reflector;
        w.copy_from_slice(normal);
        metric.whiten_gradient(w, scratch);
        w[last] += norm(w).copysign(w[last]);
        scale(norm(w).recip(), w);
        let mut curvature = hessian;
        if !metric.is_identity() {
            // L⁻¹ K L⁻ᵀ: along the rows, then, after transposing, along them again.
            hessian.clone_into(&mut self.whitened);
            self.whitened
                .chunks_exact_mut(dim)
                .for_each(|row| metric.whiten_gradient(row, scratch));
            (0..dim)
                .for_each(|i| (0..i).for_each(|j| self.whitened.swap(i * dim + j, j * dim + i)));
            self.whitened
                .chunks_exact_mut(dim)
                .for_each(|row| metric.whiten_gradient(row, scratch));
            curvature = &self.whitened;
        }
        // (I - 2wwᵀ) K (I - 2wwᵀ) = K - 2 (w qᵀ + q wᵀ), with q = Kw - (wᵀKw) w.
        matvec(curvature, w, buffer);
        axpy(-dot(w, buffer), w, buffer);
        let rows = self.tangent.chunks_exact_mut(last).zip(curvature.chunks_exact(dim));
        for (i, (row, full)) in rows.enumerate() {
            let (w_i, q_i) = (2.0 * w[i], 2.0 * buffer[i]);
            for (((entry, full), w), q) in row.iter_mut().zip(full).zip(&*w).zip(&*buffer) {
                *entry = full - w_i * q - q_i * w;
            }
        }
        Ok(())
    }

    /// Whether every eigenvalue of `tangent` exceeds `threshold`. That is the usual case, and a
    /// Cholesky factorisation shows it more cheaply than the eigenvalues would.
    fn exceeds(&mut self, threshold: f64) -> bool {
        let size = self.values.len();
        self.vectors.copy_from_slice(&self.tangent);
        self.vectors.iter_mut().step_by(size + 1).for_each(|entry| *entry -= threshold);
        let need = cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default());
        self.stack.take_if(|memory| !MemStack::new(memory).can_hold(need));
        let stack = MemStack::new(self.stack.get_or_insert_with(|| MemBuffer::new(need)));
        let matrix = MatMut::from_column_major_slice_mut(&mut self.vectors, size, size);
        cholesky_in_place(matrix, Default::default(), Par::Seq, stack, Default::default()).is_ok()
    }

    /// Finds the eigenvalues and eigenvectors of `tangent`, and returns whether that succeeded.
    fn decompose(&mut self) -> bool {
        let (size, with_vectors) = (self.values.len(), ComputeEigenvectors::Yes);
        let need =
            self_adjoint_evd_scratch::<f64>(size, with_vectors, Par::Seq, Default::default());
        self.stack.take_if(|memory| !MemStack::new(memory).can_hold(need));
        let values: DiagMut<'_, f64> = ColMut::from_slice_mut(&mut self.values).as_diagonal_mut();
        let result = self_adjoint_evd(
            MatRef::from_column_major_slice(&self.tangent, size, size),
            values,
            Some(MatMut::from_column_major_slice_mut(&mut self.vectors, size, size)),
            Par::Seq,
            MemStack::new(self.stack.get_or_insert_with(|| MemBuffer::new(need))),
            Default::default(),
        );
        result.is_ok() && self.values.iter().all(|value| value.is_finite())
    }

    fn reflect(&self, v: &mut [f64]) {
        axpy(-2.0 * dot(&self.reflector, v), &self.reflector, v);
    }

    fn eigenvector(&self, k: usize) -> &[f64] {
        &self.vectors[k * self.values.len()..][..self.values.len()]
    }

    /// Writes Σ weight(k, valueₖ) eigenvectorₖ, in the frame's variables.
    fn combine(&self, out: &mut [f64], weight: impl Fn(usize, f64) -> f64) {
        out.fill(0.0);
        for (k, &value) in self.values.iter().enumerate() {
            axpy(weight(k, value), self.eigenvector(k), &mut out[..self.values.len()]);
        }
        self.reflect(out);
    }

    /// Writes the Newton iterate to `next.x`, leaving out directions in which the step would be
    /// long. Returns false if the point is already as accurate as it can be.
    fn newton_step(
        &self,
        frame: &Frame<'_>,
        point: &Iterate,
        next: &mut Iterate,
        scratch: &mut Scratch,
    ) -> bool {
        let longest = LONGEST_STEP * frame.length;
        next.gradient.copy_from_slice(&point.gradient);
        frame.metric.whiten_gradient(&mut next.gradient, scratch);
        self.reflect(&mut next.gradient);
        self.combine(&mut next.x, |k, value| {
            let slope = dot(self.eigenvector(k), &next.gradient[..self.values.len()]);
            if slope.abs() < longest * value.abs() { -slope / value } else { 0.0 }
        });
        frame.metric.unwhiten(&mut next.x, scratch);
        axpy(1.0, &point.x, &mut next.x);
        point.residual > RESIDUAL_FLOOR
    }
}
