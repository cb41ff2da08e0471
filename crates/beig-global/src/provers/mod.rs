//! The ways of proving a bound. A new one is a file here, and a line in [`cheapest_first`].

mod perron;
mod prover;
mod squares;
mod zero;

pub(crate) use perron::obstacle as perron_obstacle;
pub(crate) use prover::Cost;
use prover::Prover;

pub(crate) fn cheapest_first() -> [&'static dyn Prover; 10] {
    [
        &zero::Zero,
        &perron::OneSigned,
        &squares::First,
        &squares::Again,
        &perron::MixedSigns,
        &squares::Thorough { multiplier: 0 },
        &squares::Thorough { multiplier: 1 },
        &squares::Thorough { multiplier: 2 },
        &squares::Thorough { multiplier: 3 },
        &squares::Thorough { multiplier: 4 },
    ]
}
