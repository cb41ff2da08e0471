//! Several updates and dot products in one pass over long vectors, whose time goes to memory.
#![allow(clippy::needless_range_loop)]

use crate::simd::vectorized;

/// Positions are taken in blocks of this many, with a partial sum for each place in a block. No step
/// of the inner loop then waits for another, so it can run in SIMD registers.
const BLOCK: usize = 128;

/// Calls `step` with the entries of `reads` and `writes` at each position, and adds up what it
/// returns. The order of the sums is fixed, so every instruction set gives the same bits.
///
/// # Panics
/// If there is no vector, or one is shorter than the first.
#[inline(always)]
pub fn sweep<const READS: usize, const WRITES: usize, const SUMS: usize>(
    reads: [&[f64]; READS],
    mut writes: [&mut [f64]; WRITES],
    step: impl Fn([f64; READS], &mut [f64; WRITES]) -> [f64; SUMS] + Copy,
) -> [f64; SUMS] {
    let len = reads.first().map_or_else(|| writes[0].len(), |first| first.len());
    let (whole, mut totals) = (len / BLOCK * BLOCK, [0.0; SUMS]);
    if whole > 0 {
        totals = vectorized(
            len,
            #[inline(always)]
            || {
                let (mut partial, step) = ([[0.0; BLOCK]; SUMS], step);
                for at in (0..whole).step_by(BLOCK) {
                    let (mut from, mut to) =
                        (reads, writes.each_mut().map(|write| &mut write[at..at + BLOCK]));
                    (0..READS).for_each(|k| from[k] = &reads[k][at..at + BLOCK]);
                    for i in 0..BLOCK {
                        let terms = apply(&from, &mut to, i, step);
                        (0..SUMS).for_each(|k| partial[k][i] += terms[k]);
                    }
                }
                partial.map(|partial| partial.iter().sum())
            },
        );
    }
    for i in whole..len {
        let terms = apply(&reads, &mut writes, i, step);
        (0..SUMS).for_each(|k| totals[k] += terms[k]);
    }
    totals
}

#[inline(always)]
fn apply<const READS: usize, const WRITES: usize, const SUMS: usize>(
    reads: &[&[f64]; READS],
    writes: &mut [&mut [f64]; WRITES],
    i: usize,
    step: impl Fn([f64; READS], &mut [f64; WRITES]) -> [f64; SUMS],
) -> [f64; SUMS] {
    let (mut read, mut written) = ([0.0; READS], [0.0; WRITES]);
    (0..READS).for_each(|k| read[k] = reads[k][i]);
    (0..WRITES).for_each(|k| written[k] = writes[k][i]);
    let terms = step(read, &mut written);
    (0..WRITES).for_each(|k| writes[k][i] = written[k]);
    terms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_gives_the_plain_loop() {
        for len in 0..300 {
            let x: Vec<f64> = (0..len).map(f64::from).collect();
            let mut y = vec![1.0; x.len()];
            let sums = sweep([&x], [&mut y], |[x], [y]| {
                *y += 2.0 * x;
                [*y, x]
            });
            assert!(y.iter().zip(&x).all(|(y, x)| *y == 1.0 + 2.0 * x));
            assert_eq!(sums, [f64::from(len * len), f64::from(len * (len - 1) / 2)]);
        }
    }
}
