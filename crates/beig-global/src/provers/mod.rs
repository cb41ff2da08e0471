//! The ways of proving a bound. A new one is a file here, and a line in [`cheapest_first`].

mod bernstein;
mod cliques;
mod direct_sum;
mod graph;
mod low_rank;
mod matrix;
mod part;
mod perron;
mod prover;
mod rank_one;
mod squares;
mod tree;
mod zero;

use bernstein::Bernstein;
pub(crate) use perron::obstacle as perron_obstacle;
pub(crate) use prover::Cost;
use prover::Prover;

pub(crate) fn cheapest_first() -> [&'static dyn Prover; 18] {
    [
        &zero::Zero,
        &perron::OneSigned,
        &direct_sum::DirectSum,
        &low_rank::LowRank,
        &rank_one::RankOneTerms,
        &matrix::Cholesky,
        &cliques::OnTree,
        &Bernstein::First,
        &squares::First,
        &squares::Again,
        &perron::MixedSigns,
        &cliques::OnGroups,
        &squares::Thorough { multiplier: 0 },
        &Bernstein::Late,
        &squares::Thorough { multiplier: 1 },
        &squares::Thorough { multiplier: 2 },
        &squares::Thorough { multiplier: 3 },
        &squares::Thorough { multiplier: 4 },
    ]
}
