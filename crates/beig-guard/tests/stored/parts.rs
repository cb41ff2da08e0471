//! Two parts that together hold the 12 starts of one solve, for the Kofidis-Regalia tensor.

use std::fs;

use beig_core::{Error, Options, PairType, Part, Problem, Solution};
use symtensor::{InstructionSet, PackedTensor, SymmetricTensor};

use crate::{stored, tensor};

const FIRST: &str = "starts-0-7.part";
const SECOND: &str = "starts-7-12.part";
/// The tensor's local maxima on the sphere, to four decimals.
const MAXIMA: [f64; 3] = [0.8893, 0.8169, 0.3633];
const LAST_DECIMAL: f64 = 1e-4;

fn options() -> Options {
    Options::new().starts(12).seed(3)
}

fn part(name: &str) -> Part {
    Part::from_bytes(&fs::read(stored(name)).unwrap()).unwrap()
}

/// The tensor on each instruction set of this processor, since a part may come from another machine.
fn tensors() -> impl Iterator<Item = PackedTensor> {
    InstructionSet::available().map(|instructions| {
        let mut a = tensor("quartic.txt");
        a.set_instruction_set(instructions).unwrap();
        a
    })
}

#[track_caller]
fn assert_has_the_maxima_from_every_start(solution: &Solution, a: &PackedTensor) {
    assert_eq!((solution.converged_starts(), solution.warnings()), (12, &[][..]));
    assert_eq!(solution.eigenpairs.len(), MAXIMA.len());
    for (pair, maximum) in solution.eigenpairs.iter().zip(MAXIMA) {
        let value_at_vector = a.scalar_at(&pair.vector).unwrap();
        assert_eq!(pair.pair_type, PairType::Maximum);
        for value in [pair.value, value_at_vector] {
            assert!((value - maximum).abs() < LAST_DECIMAL, "{value} should be {maximum}");
        }
    }
}

#[test]
fn stored_parts_merge_to_the_released_solution() {
    for a in tensors() {
        let parts = [part(SECOND), part(FIRST)];
        let solution = Problem::z(&a).unwrap().merge_parts(&options(), parts).unwrap();
        assert_has_the_maxima_from_every_start(&solution, &a);

        // These counts come from the files, so they are the same on every processor.
        let occurrences: Vec<_> = solution.eigenpairs.iter().map(|pair| pair.occurrences).collect();
        let iterations: Vec<_> = solution.runs.iter().map(|run| run.iterations).collect();
        assert_eq!(occurrences, [5, 4, 3]);
        assert_eq!(iterations, [8, 6, 4, 14, 10, 10, 9, 11, 6, 5, 6, 7]);
        assert_eq!(solution.contractions(), 120);
    }
}

#[test]
fn a_stored_part_merges_with_a_new_one() {
    for a in tensors() {
        let problem = Problem::z(&a).unwrap();
        let parts = [part(FIRST), problem.solve_part(&options(), 7..12).unwrap()];
        assert_has_the_maxima_from_every_start(
            &problem.merge_parts(&options(), parts).unwrap(),
            &a,
        );
    }
}

#[test]
fn a_stored_part_is_refused_for_another_tensor_or_seed() {
    let a = tensor("quartic.txt");
    for (a, options) in [(a.scaled(1.001).unwrap(), options()), (a, options().seed(4))] {
        let merged = Problem::z(&a).unwrap().merge_parts(&options, [part(FIRST)]);
        assert!(matches!(merged, Err(Error::UnsuitablePart(_))), "{merged:?}");
    }
}
