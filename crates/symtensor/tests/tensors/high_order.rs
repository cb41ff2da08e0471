//! The default contractions up to the highest order, against the closed forms of built-in tensors.

use beig_linalg::{axpy, dot, norm, scale};
use symtensor::*;

use crate::properties::random;

pub const ORDERS: [usize; 9] = [2, 3, 8, 16, 24, 32, 64, MAX_ORDER - 1, MAX_ORDER];

/// Hides everything but the three required methods.
pub struct Minimal<T>(pub T);

impl<T: SymmetricTensor> SymmetricTensor for Minimal<T> {
    fn order(&self) -> usize {
        self.0.order()
    }
    fn dim(&self) -> usize {
        self.0.dim()
    }
    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.0.contract_vector(x, out, scratch);
    }
}

fn orthonormal_pair(seed: u64, dim: usize) -> (Vec<f64>, Vec<f64>) {
    let (mut x, mut d) = (random(seed, 0, dim), random(seed, 1, dim));
    scale(norm(&x).recip(), &mut x);
    axpy(-dot(&x, &d), &x, &mut d);
    scale(norm(&d).recip(), &mut d);
    (x, d)
}

#[test]
fn the_default_line_is_accurate_in_every_coefficient() {
    for (order, seed) in ORDERS.into_iter().flat_map(|order| (0..10).map(move |s| (order, s))) {
        let (x, d) = orthonormal_pair(seed, 4);
        // Each of these forms reaches 1 on the circle through x and d, and no more.
        let factor = x.iter().zip(&d).map(|(x, d)| 0.8 * x + 0.6 * d).collect();
        let rank_one = CpTensor::new(order, 4, vec![1.0], factor).unwrap();
        let sphere = QuadraticPower::identity(order / 2 * 2, 4).unwrap();
        for tensor in [&rank_one as &dyn SymmetricTensor, &sphere] {
            let m = tensor.order();
            let (mut found, mut exact) = (vec![f64::NAN; m + 1], vec![f64::NAN; m + 1]);
            Minimal(tensor).contract_line(&x, &d, &mut found, &mut Scratch::new());
            tensor.contract_line(&x, &d, &mut exact, &mut Scratch::new());
            let mut binomial = 1.0;
            for k in 0..=m {
                let error = (found[k] - exact[k]).abs() / binomial;
                assert!(error < 1e-12, "order {m}, coefficient {k}: {error:e}");
                binomial *= (m - k) as f64 / (k + 1) as f64;
            }
        }
    }
}

#[test]
fn the_default_line_takes_zero_and_parallel_vectors() {
    let cube = Minimal(DiagonalTensor::identity(3, 2).unwrap());
    let line = |x: [f64; 2], d: [f64; 2]| {
        let mut out = [f64::NAN; 4];
        cube.contract_line(&x, &d, &mut out, &mut Scratch::new());
        out
    };
    assert_eq!(line([0.0, 0.0], [1.0, 2.0]), [0.0, 0.0, 0.0, 9.0]);
    assert_eq!(line([1.0, 2.0], [0.0, 0.0]), [9.0, 0.0, 0.0, 0.0]);
    assert_eq!(line([1.0, 0.0], [-2.0, 0.0]), [1.0, -6.0, 12.0, -8.0]);
}

#[test]
fn the_default_product_is_accurate_where_the_form_grows_fast() {
    for order in ORDERS {
        let (x, v) = orthonormal_pair(1, 4);
        let factor = x.iter().zip(&v).map(|(x, v)| x + 4.0 * v).collect();
        let tensor = CpTensor::new(order, 4, vec![1.0], factor).unwrap();
        let (mut found, mut exact) = ([f64::NAN; 4], [f64::NAN; 4]);
        Minimal(&tensor).contract_product(&x, &v, &mut found, &mut Scratch::new());
        tensor.contract_product(&x, &v, &mut exact, &mut Scratch::new());
        axpy(-1.0, &exact, &mut found);
        let error = norm(&found) / norm(&exact);
        assert!(error < 1e-12, "order {order}: {error:e}");
    }
}
