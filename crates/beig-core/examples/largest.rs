//! The largest Z-eigenpair of a tensor in memory.

use beig_core::{Error, Options, PackedTensor, Problem};

fn main() -> Result<(), Error> {
    let a = PackedTensor::from_fn(4, 20, |index| ((index.iter().sum::<usize>() + 4) as f64).sin())?;
    let solution = Problem::z(&a)?.solve(&Options::new())?;
    let best = solution.best().ok_or(Error::NotConverged)?;
    println!(
        "λ = {:.4}, a {} reached by {} of 100 starts",
        best.value, best.pair_type, best.occurrences
    );
    // Table 2 of Xu, Li and Li.
    assert!((best.value - 101.8).abs() < 0.05);
    Ok(())
}
