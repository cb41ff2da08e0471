//! The form A (Ty)ᵐ as a tensor, correct to its last digits.
//!
//! Undoing a stretch of s along a rotated axis cancels terms sᵐ times the size of the result, so
//! the sums are carried in twice the working precision.

use std::collections::HashMap;

use symtensor::{Error, PackedTensor, SymmetricTensor};

/// A double-double number: the exact sum of `high` and a correction `low` below its last digit.
#[derive(Clone, Copy, Default)]
struct Double {
    high: f64,
    low: f64,
}

impl Double {
    fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let from_b = sum - a;
        Self { high: sum, low: (a - (sum - from_b)) + (b - from_b) }
    }

    fn add_product(self, Self { high, low }: Self, factor: f64) -> Self {
        let product = high * factor;
        let Self { high: sum, low: error } = Self::sum(self.high, product);
        Self::sum(sum, error + self.low + high.mul_add(factor, -product) + low * factor)
    }
}

/// The ascending indices of one order, each with its position.
type Positions = HashMap<Vec<usize>, usize>;

/// The ascending indices that come from inserting each of 0 to n - 1 into this one.
fn longer(index: &[usize], dim: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..dim).map(move |i| {
        let (below, above) = index.split_at(index.partition_point(|&other| other < i));
        [below, &[i], above].concat()
    })
}

/// `columns` holds the columns of T, one after another.
pub(crate) fn substitute(a: &PackedTensor, columns: &[f64]) -> Result<PackedTensor, Error> {
    let (order, dim) = (a.order(), a.dim());
    // For each index of length k < m, `fibres[k]` holds the positions of its n extensions among the
    // indices of length k + 1.
    let (mut fibres, mut indices) = (Vec::new(), vec![Vec::new()]);
    for _ in 0..order {
        let (mut positions, mut next) = (Positions::new(), Vec::new());
        let position = |index: Vec<usize>| {
            *positions.entry(index).or_insert_with_key(|index| {
                next.push(index.clone());
                next.len() - 1
            })
        };
        let all_longer = indices.iter().flat_map(|index| longer(index, dim));
        fibres.push(all_longer.map(position).collect::<Vec<_>>());
        indices = next;
    }
    let whole = indices.iter().map(|index| Ok(Double { high: a.get(index)?, low: 0.0 }));
    // `partial[k]` is A contracted with the columns that the first k places of `last` name. The
    // next index shares a prefix with `last`, so those contractions are reused.
    let mut partial = vec![whole.collect::<Result<Vec<_>, Error>>()?];
    let mut last = Vec::new();
    let mut result = PackedTensor::zeros(order, dim)?;
    for index in indices {
        let shared = index.iter().zip(&last).take_while(|(i, j)| i == j).count();
        partial.truncate(shared + 1);
        for (depth, &j) in index.iter().enumerate().skip(shared) {
            let contract = |fibre: &[usize]| {
                let terms = fibre.iter().zip(&columns[j * dim..]);
                terms.fold(Double::default(), |sum, (&at, &t)| {
                    sum.add_product(partial[depth][at], t)
                })
            };
            let contracted = fibres[order - 1 - depth].chunks(dim).map(contract).collect();
            partial.push(contracted);
        }
        result.set(&index, partial[order][0].high)?;
        last = index;
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_new_form_takes_the_values_of_the_old() {
        let a = beig_gen::random_uniform(5, 3, 1).unwrap();
        let columns = [1.0, 2.0, -1.0, 0.5, 0.0, 3.0, -2.0, 1.0, 1.0];
        let found = substitute(&a, &columns).unwrap().scalar_at(&[1.0, 2.0, -1.0]).unwrap();
        assert!((found / a.scalar_at(&[4.0, 1.0, 4.0]).unwrap() - 1.0).abs() < 1e-12);
    }

    #[test]
    fn twenty_digits_may_cancel() {
        // (x + y)⁴ is 1 at (s + 1, -s).
        let (a, s) = (PackedTensor::from_fn(4, 2, |_| 1.0).unwrap(), 123_456.75);
        let new = substitute(&a, &[s + 1.0, -s, 0.0, 1.0]).unwrap();
        assert!(new.values().all(|value| (value - 1.0).abs() < 1e-10));
    }
}
