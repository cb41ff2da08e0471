//! Watches each iteration of one start through `tracing`.

use beig_core::{Error, Method, Options, PackedTensor, Problem};

fn main() -> Result<(), Error> {
    tracing_subscriber::fmt()
        .with_max_level(tracing::Level::TRACE)
        .without_time()
        .with_target(false)
        .init();
    let a = PackedTensor::from_fn(3, 4, |index| (index.iter().sum::<usize>() as f64).cos())?;
    let solution = Problem::z(&a)?.solve(&Options::new().method(Method::Fcg).starts(1))?;
    solution.best().map(drop).ok_or(Error::NotConverged)
}
