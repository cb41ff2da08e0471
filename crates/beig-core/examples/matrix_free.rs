//! Your own tensor, which is never stored: three methods, a derivative check, and a solve.

use beig_core::symtensor::{Scratch, check_derivatives};
use beig_core::{Error, Options, Problem, SymmetricTensor};

/// The quartic form Σ xᵢ² xᵢ₊₁² around a ring.
struct Ring(usize);

impl SymmetricTensor for Ring {
    fn order(&self) -> usize {
        4
    }

    fn dim(&self) -> usize {
        self.0
    }

    /// A x³ is the form's gradient divided by the order.
    fn contract_vector(&self, x: &[f64], out: &mut [f64], _: &mut Scratch) {
        let n = self.0;
        for (i, out) in out.iter_mut().enumerate() {
            *out = 0.5 * x[i] * (x[(i + n - 1) % n].powi(2) + x[(i + 1) % n].powi(2));
        }
    }
}

fn main() -> Result<(), Error> {
    let ring = Ring(1000);
    check_derivatives(&ring)?;
    let solution = Problem::z(&ring)?.solve(&Options::new().starts(8))?;
    let best = solution.best().ok_or(Error::NotConverged)?;
    // Half the weight on one node and half on its neighbours gives 1/4, in a continuum of ways.
    println!("λ = {:.8} ({})", best.value, best.pair_type);
    assert!((best.value - 0.25).abs() < 1e-8);
    Ok(())
}
