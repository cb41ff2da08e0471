//! Proofs by a Perron vector.

use symtensor::{DiagonalTensor, Hypergraph, SparseTensor};

use crate::*;

/// Sunflowers side by side, and one node more. With d petals of size m, the radius is d^(1/m).
fn sunflowers(order: usize, petals: &[usize]) -> SparseTensor {
    let (mut edges, mut nodes) = (Vec::new(), 0);
    for &count in petals {
        let petal = |k: usize| {
            [nodes]
                .into_iter()
                .chain((1..order).map(|i| nodes + k * (order - 1) + i))
                .collect::<Vec<_>>()
        };
        edges.extend((0..count).map(|k| (petal(k), 1.0)));
        nodes += 1 + count * (order - 1);
    }
    Hypergraph::new(order, nodes + 1, edges).unwrap().adjacency().unwrap()
}

#[test]
fn a_reducible_adjacency_tensor_of_any_order() {
    for order in [2, 3, 4, 5, 16] {
        let result = solved(&sunflowers(order, &[3, 500, 499]), &Kind::H, Which::Largest);
        assert_proved(&result, 500f64.powf(1.0 / order as f64), 10.0);
        assert_eq!(result.proof(), Some(Proof::Perron));
    }
}

#[test]
fn laplacians_and_m_tensors() {
    let adjacency = sunflowers(4, &[81, 16]);
    let (dim, degrees) =
        (adjacency.dim(), adjacency.vector_at(&vec![1.0; adjacency.dim()]).unwrap());
    let less_adjacency = |diagonal: &dyn Fn(usize) -> f64| {
        let others = adjacency.entries().map(|entry| (entry.index, -entry.value));
        SparseTensor::from_entries(
            4,
            dim,
            others.chain((0..dim).map(|i| (vec![i; 4], diagonal(i)))),
        )
        .unwrap()
    };
    assert_proved(&solved(&less_adjacency(&|i| degrees[i]), &Kind::H, Which::Smallest), 0.0, 81.0);
    for (shift, verdict) in [(3.5, true), (2.5, false)] {
        let result = solved(&less_adjacency(&|_| shift), &Kind::H, Which::Smallest);
        assert_proved(&result, shift - 3.0, 10.0);
        assert_eq!(result.positive_definite, Some(verdict));
    }
}

#[test]
fn a_diagonal_b_that_is_not_packed() {
    let a = sunflowers(4, &[256]);
    // Weighting the centre by 16 is scaling its variable, and so the form, by 1/2.
    let b = DiagonalTensor::new(4, (0..a.dim()).map(|i| if i == 0 { 16.0 } else { 1.0 }).collect())
        .unwrap();
    assert_proved(&extreme(&a, Constraint::B(&b), &Options::new()).unwrap(), 2.0, 2.0);
}

#[test]
fn odd_order_needs_one_sign() {
    let result = extreme(&beig_gen::kolda_mayo_cubic(), &Kind::H, &Options::new());
    assert!(matches!(result, Err(Error::OddOrderForH { order: 3, .. })));
}

/// The form Σ dᵢ xᵢᵐ + m Σ wᵢ xᵢ xᵢ₊₁^(m-1).
fn chain(order: usize, diagonal: &[f64], links: &[f64], sign: f64) -> SparseTensor {
    let link = |i: usize| Vec::from_iter((0..order).map(|at| i + usize::from(at > 0)));
    let links = links.iter().enumerate().map(|(i, w)| (link(i), sign * w));
    let entries = diagonal.iter().enumerate().map(|(i, d)| (vec![i; order], sign * d));
    SparseTensor::from_entries(order, diagonal.len(), entries.chain(links)).unwrap()
}

/// At both ends, the checked bound is within 1e-8 of the value, which is returned. The value is that of
/// the form at a vector, so the two enclose the extreme.
fn tight_height(order: usize, diagonal: &[f64], links: &[f64]) -> f64 {
    let [height, _] = [(Which::Largest, 1.0), (Which::Smallest, -1.0)].map(|(which, sign)| {
        let a = chain(order, diagonal, links, sign);
        let result = extreme(&a, &Kind::H, &Options::new().which(which)).unwrap();
        let certificate = result.certificate.as_ref().unwrap();
        certificate.check(&a, &Kind::H).unwrap();
        let (bound, value) = (certificate.bound(), result.value);
        assert!((bound / value - 1.0).abs() < 1e-8, "order {order}: {bound}, {value}");
        sign * bound
    });
    height
}

fn with_first(first: f64, dim: usize) -> Vec<f64> {
    Vec::from_iter((0..dim).map(|i| if i == 0 { first } else { 0.0 }))
}

#[test]
fn a_vector_that_decays_out_of_range() {
    // An endless path with d at its first node has the radius d + 1/d.
    assert!((tight_height(2, &with_first(10.0, 2000), &[1.0; 1999]) - 10.1).abs() < 1e-9);
    for (order, dim) in [(3, 150), (3, 20_000), (4, 2000), (7, 2000), (100, 150), (101, 400)] {
        tight_height(order, &with_first(10.0 * order as f64, dim), &vec![1.0; dim - 1]);
    }
}

#[test]
fn a_tail_whose_row_sums_exceed_the_radius() {
    // The far end has a star of 50 leaves, with the row sum 51 and a radius near 7.
    let path = (0..600).map(|i| ([i, i + 1], 1.0));
    let entries = path.chain((601..651).map(|leaf| ([600, leaf], 1.0))).chain([([0, 0], 10.0)]);
    let a = SparseTensor::from_entries(2, 651, entries).unwrap();
    let result = extreme(&a, &Kind::H, &Options::new()).unwrap();
    assert!((result.certificate.unwrap().bound() - 10.1).abs() < 1e-9);
}

#[test]
fn graded_entries_keep_the_digits_of_the_value() {
    // [-1e24 1e12; 1e12 -3] has the eigenvalue -2, to 24 digits.
    assert!((tight_height(2, &[-1e24, -3.0], &[1e12]) + 2.0).abs() < 1e-9);
    for (seed, order, dim) in (0..12).map(|k| (k, [3, 2, 4, 9][k % 4], [5, 40, 100][k / 4])) {
        let mut numbers = vec![0.0; 2 * dim - 1];
        beig_linalg::fill_uniform(seed as u64, 0, &mut numbers);
        numbers.iter_mut().for_each(|number| *number = 10f64.powf(12.0 * *number));
        let (diagonal, links) = numbers.split_at(dim);
        tight_height(order, diagonal, links);
        tight_height(order, &vec![0.0; dim], links);
        let dominant = |i: usize| {
            let beside = links[i.saturating_sub(1)..(i + 1).min(dim - 1)].iter().sum::<f64>();
            -diagonal[i] - 2.0 * order as f64 * beside
        };
        tight_height(order, &Vec::from_iter((0..dim).map(dominant)), links);
    }
}
