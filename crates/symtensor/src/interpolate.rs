//! Derivatives from A x^(m-1) alone. A tensor's form is a polynomial of known degree, so enough
//! samples give them exactly, and the samples can lie far apart, where rounding is harmless.

use std::f64::consts::PI;

use crate::support::{axpy, norm, power};
use crate::{Scratch, SymmetricTensor};

fn step_to(point: &mut [f64], x: &[f64], step: f64, d: &[f64]) {
    point.copy_from_slice(x);
    axpy(step, d, point);
}

/// (A x^(m-2)) v by the central difference that is exact for degree m - 1.
pub(crate) fn product<T: SymmetricTensor + ?Sized>(
    tensor: &T,
    x: &[f64],
    v: &[f64],
    out: &mut [f64],
    scratch: &mut Scratch,
) {
    let order = tensor.order();
    if order == 2 {
        return tensor.contract_vector(v, out, scratch);
    }
    out.fill(0.0);
    let (x_norm, v_norm) = (norm(x), norm(v));
    if x_norm == 0.0 || v_norm == 0.0 {
        return;
    }
    let pairs = order / 2;
    let spacing = x_norm / (v_norm * (2 * pairs) as f64);
    scratch.with(2 * x.len(), |memory, scratch| {
        let (point, sample) = memory.split_at_mut(x.len());
        let mut ratio = -1.0;
        for j in 1..=pairs {
            ratio *= -((pairs + 1 - j) as f64) / (pairs + j) as f64;
            for step in [j as f64 * spacing, -(j as f64) * spacing] {
                step_to(point, x, step, v);
                tensor.contract_vector(point, sample, scratch);
                axpy(ratio / (step * (order - 1) as f64), sample, out);
            }
        }
    });
}

/// The coefficients of A (x + αd)ᵐ from its values at Chebyshev points.
pub(crate) fn line<T: SymmetricTensor + ?Sized>(
    tensor: &T,
    x: &[f64],
    d: &[f64],
    out: &mut [f64],
    scratch: &mut Scratch,
) {
    let order = tensor.order();
    let (x_norm, d_norm) = (norm(x), norm(d));
    if x_norm == 0.0 || d_norm == 0.0 {
        out.fill(0.0);
        out[0] = tensor.contract_scalar(x, scratch);
        out[order] = tensor.contract_scalar(d, scratch);
        return;
    }
    let reach = x_norm / d_norm;
    let node = |i: usize| (PI * i as f64 / order as f64).cos();
    scratch.with(x.len(), |point, scratch| {
        for (i, value) in out.iter_mut().enumerate() {
            step_to(point, x, reach * node(i), d);
            *value = tensor.contract_scalar(point, scratch);
        }
    });
    // Björck and Pereyra: divided differences, then from Newton's basis to powers.
    for k in 0..order {
        for i in (k + 1..=order).rev() {
            out[i] = (out[i] - out[i - 1]) / (node(i) - node(i - k - 1));
        }
    }
    for k in (0..order).rev() {
        for i in k..order {
            out[i] -= node(k) * out[i + 1];
        }
    }
    for (k, coefficient) in out.iter_mut().enumerate() {
        *coefficient /= power(reach, k);
    }
}
