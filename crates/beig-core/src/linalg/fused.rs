//! Several updates and dot products in one pass over long vectors, whose time goes to memory.
#![allow(clippy::needless_range_loop)]

use symtensor::support::widely;

const LANES: usize = 8;

/// Calls `step` with the entries of `reads` and `writes` at each position, and adds up what it
/// returns. The order of the sums is fixed, so every instruction set gives the same bits.
#[inline(always)]
pub(crate) fn sweep<const READS: usize, const WRITES: usize, const SUMS: usize>(
    reads: [&[f64]; READS],
    mut writes: [&mut [f64]; WRITES],
    step: impl Fn([f64; READS], &mut [f64; WRITES]) -> [f64; SUMS],
) -> [f64; SUMS] {
    let len = reads.first().map_or_else(|| writes[0].len(), |first| first.len());
    widely(
        len,
        #[inline(always)]
        || {
            let (whole, mut totals) = (len / LANES * LANES, [0.0; SUMS]);
            if whole > 0 {
                let mut sums = [[0.0; LANES]; SUMS];
                for at in 0..len / LANES {
                    block(&reads, &mut writes, at * LANES, &mut sums, &step);
                }
                totals = sums.map(|lanes| lanes.iter().sum());
            }
            let mut sums = totals.map(|total| [total]);
            for at in whole..len {
                block(&reads, &mut writes, at, &mut sums, &step);
            }
            sums.map(|[total]| total)
        },
    )
}

/// Copying the entries in and out tells the compiler that the vectors do not overlap.
#[inline(always)]
fn block<const N: usize, const READS: usize, const WRITES: usize, const SUMS: usize>(
    reads: &[&[f64]; READS],
    writes: &mut [&mut [f64]; WRITES],
    at: usize,
    sums: &mut [[f64; N]; SUMS],
    step: &impl Fn([f64; READS], &mut [f64; WRITES]) -> [f64; SUMS],
) {
    let (mut inputs, mut outputs) = ([[0.0; N]; READS], [[0.0; N]; WRITES]);
    for k in 0..READS {
        inputs[k].copy_from_slice(&reads[k][at..at + N]);
    }
    for k in 0..WRITES {
        outputs[k].copy_from_slice(&writes[k][at..at + N]);
    }
    for lane in 0..N {
        let (mut read, mut written) = ([0.0; READS], [0.0; WRITES]);
        (0..READS).for_each(|k| read[k] = inputs[k][lane]);
        (0..WRITES).for_each(|k| written[k] = outputs[k][lane]);
        let terms = step(read, &mut written);
        (0..WRITES).for_each(|k| outputs[k][lane] = written[k]);
        (0..SUMS).for_each(|k| sums[k][lane] += terms[k]);
    }
    for k in 0..WRITES {
        writes[k][at..at + N].copy_from_slice(&outputs[k]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_gives_the_plain_loop() {
        for len in 0..70 {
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
