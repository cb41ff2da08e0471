//! A generalized problem with orders 3 and 4: the extremes of x²y on the curve x⁴ + 2y⁴ = 1.

use beig_core::{Error, Method, Options, PackedTensor, Problem, Which};

fn main() -> Result<(), Error> {
    let a = PackedTensor::from_polynomial(3, 2, [([2, 1], 1.0)])?;
    let b = PackedTensor::from_polynomial(4, 2, [([4, 0], 1.0), ([0, 4], 2.0)])?;
    let problem = Problem::b(&a, &b)?;
    for which in [Which::Largest, Which::Smallest] {
        let solution = problem.solve(&Options::new().which(which).method(Method::Fcg))?;
        let best = solution.best().ok_or(Error::NotConverged)?;
        println!("{which:?}: λ = {:.6} at {:.6?}", best.value, best.vector);
        // By Lagrange multipliers, x⁴ = 2/3 and y⁴ = 1/6.
        assert!((best.value.abs() - (2.0f64 / 27.0).powf(0.25)).abs() < 1e-10);
    }
    Ok(())
}
