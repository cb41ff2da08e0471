//! The type of a critical point, from the Hessian on the tangent space.

use std::mem::swap;

use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::{ColMut, MatMut, MatRef, Par};
use symtensor::Scratch;
use symtensor::support::{axpy, dot, fill_uniform, matvec, norm, scale};

use crate::lanczos::Lanczos;
use crate::objective::{Iterate, Objective, fit};
use crate::{Error, PairType};

/// Up to this dimension, the Hessian is formed even for a matrix-free tensor.
const ALWAYS_DENSE: usize = 32;
const MOST_NEWTON_STEPS: usize = 8;

pub(crate) struct Verdict {
    pub pair_type: PairType,
    /// The objective may fall along the escape direction.
    pub may_descend: bool,
    pub contractions: usize,
}

/// Memory for inspecting points.
#[derive(Default)]
pub(crate) struct Inspector {
    /// The Householder vector that takes the last axis to the normal.
    reflector: Vec<f64>,
    /// K in the basis of the other reflected axes, which span the tangent space.
    tangent: Vec<f64>,
    /// Its eigenvalues in ascending order, and its eigenvectors one after another.
    values: Vec<f64>,
    vectors: Vec<f64>,
    stack: Option<MemBuffer>,
}

/// How far from zero an eigenvalue of K must be for its sign to count.
///
/// At distance t from a degenerate critical point, F is O(t²) and the eigenvalue O(t). So one that
/// is no larger than about √‖F‖ may belong to such a point.
fn sign_threshold(objective: &Objective<'_>, point: &Iterate) -> f64 {
    let length = norm(&point.x);
    let size = objective.typical_gradient(length).max(point.value.abs() * norm(&point.normal));
    let residual = (norm(&point.gradient) / size).max(f64::EPSILON);
    4.0 * objective.order as f64 * residual.sqrt() * size / length
}

fn judge(objective: &Objective<'_>, lowest: f64, highest: f64, threshold: f64) -> PairType {
    let (bottom, top) = match objective.a_factor > 0.0 {
        true => (PairType::Minimum, PairType::Maximum),
        false => (PairType::Maximum, PairType::Minimum),
    };
    if lowest > threshold {
        bottom
    } else if highest < -threshold {
        top
    } else if lowest < -threshold && highest > threshold {
        PairType::Saddle
    } else {
        PairType::Degenerate
    }
}

impl Inspector {
    /// Classifies a converged point. Where its accuracy leaves the type open, Newton steps refine
    /// the point first. `spare` is overwritten, and `escape` gets a direction if `may_descend`.
    pub fn inspect(
        &mut self,
        objective: &Objective<'_>,
        point: &mut Iterate,
        spare: &mut Iterate,
        escape: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<Verdict, Error> {
        let dim = point.x.len();
        if dim == 1 {
            // The surface is two points, x and -x.
            let falls = objective.order % 2 == 1 && point.value > 0.0;
            let curvature = if falls { -1.0 } else { 1.0 };
            let pair_type = judge(objective, curvature, curvature, 0.0);
            return Ok(Verdict { pair_type, may_descend: false, contractions: 0 });
        }
        if !point.curvature.is_empty() {
            return self.inspect_dense(objective, point, spare, escape, scratch);
        }
        if dim > ALWAYS_DENSE && !objective.problem.forms_matrix() {
            return Ok(inspect_matrix_free(objective, point, spare, escape, scratch));
        }
        objective.form_curvature(point, scratch)?;
        let verdict = self.inspect_dense(objective, point, spare, escape, scratch)?;
        point.curvature.clear();
        spare.curvature.clear();
        Ok(Verdict { contractions: verdict.contractions + 1, ..verdict })
    }

    fn inspect_dense(
        &mut self,
        objective: &Objective<'_>,
        point: &mut Iterate,
        spare: &mut Iterate,
        escape: &mut [f64],
        scratch: &mut Scratch,
    ) -> Result<Verdict, Error> {
        let mut contractions = 0;
        loop {
            let threshold = sign_threshold(objective, point);
            self.restrict(point, escape)?;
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
                spare.fit(point.x.len(), true)?;
                if self.newton_step(point, spare) {
                    contractions += 1;
                    objective.evaluate(spare, scratch)?;
                    if spare.residual < 0.9 * point.residual {
                        swap(point, spare);
                        continue;
                    }
                }
            }
            // A mix of all the directions of negative curvature, or else of all the flat ones.
            let bound = if lowest < -threshold { 0.5 * lowest } else { threshold };
            fill_uniform(u64::MAX - 2, 0, &mut spare.x);
            self.combine(escape, |k, value| if value <= bound { spare.x[k] } else { 0.0 });
            return Ok(Verdict { pair_type, may_descend: lowest <= threshold, contractions });
        }
    }

    fn restrict(&mut self, point: &Iterate, room: &mut [f64]) -> Result<(), Error> {
        let (dim, last) = (point.x.len(), point.x.len() - 1);
        fit(&mut self.reflector, dim)?;
        fit(&mut self.values, last)?;
        fit(&mut self.tangent, last * last)?;
        fit(&mut self.vectors, last * last)?;
        let w = &mut self.reflector;
        w.copy_from_slice(&point.normal);
        w[last] += norm(&point.normal).copysign(w[last]);
        scale(norm(w).recip(), w);
        // (I - 2wwᵀ) K (I - 2wwᵀ) = K - 2 (w qᵀ + q wᵀ), with q = Kw - (wᵀKw) w.
        matvec(&point.curvature, w, room);
        axpy(-dot(w, room), w, room);
        let rows = self.tangent.chunks_exact_mut(last).zip(point.curvature.chunks_exact(dim));
        for (i, (row, full)) in rows.enumerate() {
            let (w_i, q_i) = (2.0 * w[i], 2.0 * room[i]);
            for (((entry, full), w), q) in row.iter_mut().zip(full).zip(&*w).zip(&*room) {
                *entry = full - w_i * q - q_i * w;
            }
        }
        Ok(())
    }

    /// Whether every eigenvalue exceeds `threshold`: the usual case, which Cholesky settles.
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

    /// Writes Σ weight(k, valueₖ) eigenvectorₖ, in the problem's own coordinates.
    fn combine(&self, out: &mut [f64], weight: impl Fn(usize, f64) -> f64) {
        out.fill(0.0);
        for (k, &value) in self.values.iter().enumerate() {
            axpy(weight(k, value), self.eigenvector(k), &mut out[..self.values.len()]);
        }
        self.reflect(out);
    }

    /// Writes the Newton iterate to `next.x`, leaving out directions in which the step would be
    /// long. Returns false if the point is already as accurate as it can be.
    fn newton_step(&self, point: &Iterate, next: &mut Iterate) -> bool {
        let longest = 0.1 * norm(&point.x);
        next.gradient.copy_from_slice(&point.gradient);
        self.reflect(&mut next.gradient);
        self.combine(&mut next.x, |k, value| {
            let slope = dot(self.eigenvector(k), &next.gradient[..self.values.len()]);
            if slope.abs() < longest * value.abs() { -slope / value } else { 0.0 }
        });
        axpy(1.0, &point.x, &mut next.x);
        point.residual > 4.0 * f64::EPSILON
    }
}

fn inspect_matrix_free(
    objective: &Objective<'_>,
    point: &Iterate,
    spare: &mut Iterate,
    escape: &mut [f64],
    scratch: &mut Scratch,
) -> Verdict {
    let threshold = sign_threshold(objective, point);
    let mut contractions = 0;
    let product = |v: &[f64], out: &mut [f64]| {
        contractions += objective.curvature_product(point, v, out, scratch);
    };
    let mut lanczos = Lanczos::new(product, Some(&point.normal), spare);
    // A loose error bound is trusted only after enough steps to bring out an outlying eigenvalue.
    let settled = |ritz: crate::lanczos::Ritz, steps: usize, size: f64| {
        ritz.error <= 1e-7 * size
            || steps >= 20 && ritz.error <= 0.03 * ritz.value.abs().max(threshold)
    };
    let lowest = lanczos.run(|lowest, state| settled(lowest, state.steps(), state.size));
    let highest = lanczos.highest();
    let is_settled = |ritz| settled(ritz, lanczos.steps(), lanczos.size);
    // Ritz values lie inside the spectrum, so a saddle needs no error bound.
    let pair_type = match judge(objective, lowest.value, highest.value, threshold) {
        PairType::Saddle => PairType::Saddle,
        found if is_settled(if lowest.value < -threshold { highest } else { lowest }) => found,
        _ => PairType::Unknown,
    };
    let may_descend = lowest.value <= threshold;
    if may_descend {
        lanczos.lowest_vector(escape);
    }
    Verdict { pair_type, may_descend, contractions }
}
