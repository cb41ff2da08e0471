use beig_core::symtensor::Hypergraph;
use beig_core::*;

fn run(order: usize, nodes: usize, edges: &[(&[usize], f64)]) -> Centrality {
    let graph = Hypergraph::new(order, nodes, edges.iter().copied()).unwrap();
    centrality(&graph, &PerronOptions::new()).unwrap()
}

#[test]
fn a_bipartite_path_has_its_closed_form() {
    let path = Hypergraph::new(2, 30, (0..29).map(|i| ([i, i + 1], 1.0))).unwrap();
    let result = centrality(&path, &PerronOptions::new()).unwrap().whole;
    let exact = 2.0 * (std::f64::consts::PI / 31.0).cos();
    assert!(result.converged && result.lower <= exact && exact <= result.upper);
    let cut = centrality(&path, &PerronOptions::new().max_iterations(3)).unwrap().whole;
    assert!(!cut.converged && cut.lower <= exact && exact <= cut.upper);
}

#[test]
fn a_tail_that_underflows_still_converges() {
    let edges = (0..400).map(|i| ([i, i + 1], if i == 0 { 1000.0 } else { 1.0 }));
    let result =
        centrality(&Hypergraph::new(2, 401, edges).unwrap(), &PerronOptions::new()).unwrap().whole;
    // For an endless tail, λ = w² / √(w² - 1).
    assert!(result.converged && (result.value - 1e6 / (1e6f64 - 1.0).sqrt()).abs() < 1e-6);
}

#[test]
fn the_largest_component_wins_and_ties_share() {
    let result = run(3, 7, &[(&[0, 1, 2], 1.0), (&[3, 4, 5], 2.5)]);
    assert_eq!(result.components.len(), 2);
    assert!((result.whole.value - 2.5).abs() < 1e-12);
    assert_eq!(result.whole.vector, [0.0, 0.0, 0.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 3.0, 0.0]);
    assert_eq!(run(2, 4, &[(&[0, 1], 1.0), (&[2, 3], 1.0)]).whole.vector, [0.25; 4]);
}

#[test]
fn the_radius_is_the_largest_h_eigenvalue() {
    let edges = [([0, 1, 2, 3], 1.0), ([2, 3, 4, 5], 2.0), ([0, 4, 5, 6], 0.5)];
    let adjacency = Hypergraph::new(4, 7, edges).unwrap().adjacency().unwrap();
    let local = Problem::h(&adjacency).unwrap().solve(&Options::new()).unwrap();
    let radius = perron(&adjacency, &PerronOptions::new()).unwrap().value;
    assert!((local.eigenpairs[0].value - radius).abs() < 1e-9);
}

#[test]
fn empty_and_negative_inputs_are_errors() {
    let empty = Hypergraph::new(3, 3, [([0, 1, 2], 0.0)]).unwrap();
    assert_eq!(centrality(&empty, &PerronOptions::new()), Err(Error::EmptyHypergraph));
    let negative = PackedTensor::from_unique(2, 2, [1.0, -2.0, 3.0]).unwrap();
    assert_eq!(perron(&negative, &PerronOptions::new()), Err(Error::NotNonnegative(0)));
}

#[test]
fn auto_reaches_the_radius_of_a_sunflower() {
    // With d petals of size m, the radius is d^(1/m).
    let petals =
        (0..10).map(|k| ([0].into_iter().chain(15 * k + 1..15 * k + 16).collect::<Vec<_>>(), 1.0));
    let a = symtensor::Hypergraph::new(16, 151, petals).unwrap().adjacency().unwrap();
    let solution = Problem::h(&a).unwrap().solve(&Options::new()).unwrap();
    assert!((solution.eigenpairs[0].value - 10f64.powf(1.0 / 16.0)).abs() < 1e-9, "{solution}");
    assert_eq!(solution.runs.len(), 100);
}

#[test]
fn a_stopped_iteration_keeps_its_bracket() {
    // The path on 30 nodes has the radius 2 cos(π / 31).
    let a =
        symtensor::SparseTensor::from_entries(2, 30, (0..29).map(|i| ([i, i + 1], 1.0))).unwrap();
    let stop = |at: Bracket| if at.iterations < 2 { Control::Continue } else { Control::StopAll };
    let result = perron_observed(&a, &PerronOptions::new(), &stop).unwrap();
    assert_eq!((result.iterations, result.converged), (2, false));
    assert!((result.lower..=result.upper).contains(&(2.0 * (std::f64::consts::PI / 31.0).cos())));
}

fn path(order: usize, edges: usize) -> symtensor::Hypergraph {
    let edge = |k: usize| (Vec::from_iter(k * (order - 1)..=(k + 1) * (order - 1)), 1.0);
    symtensor::Hypergraph::new(order, edges * (order - 1) + 1, (0..edges).map(edge)).unwrap()
}

#[test]
fn a_long_loose_path_takes_a_linear_number_of_steps() {
    // A loose path is a power of the path graph, whose radius it has to the power 2/m.
    for order in [2, 3, 5] {
        let result = centrality(&path(order, 1000), &PerronOptions::new()).unwrap().whole;
        let exact = (2.0 * (std::f64::consts::PI / 1002.0).cos()).powf(2.0 / order as f64);
        assert!(
            result.converged && (result.lower..=result.upper).contains(&exact),
            "{order}: {}",
            result.value
        );
        assert!(
            result.iterations < 40_000 && result.vector_error < 1e-7,
            "{order}: {}",
            result.iterations
        );
    }
}

/// Two cliques of ten, joined by a path, with one edge of the first heavier by `excess`.
fn barbell(length: usize, excess: f64) -> PackedTensor {
    let last = 8 + length;
    PackedTensor::from_fn(2, last + 11, |at| match (at[0], at[1]) {
        (0, 1) => 1.0 + excess,
        (i, j) => f64::from(i != j && (j < 10 || i > last || j == i + 1)),
    })
    .unwrap()
}

#[test]
fn a_weak_link_gets_its_vector_or_says_that_it_cannot() {
    for (length, excess) in [(3, 1e-3), (6, 1e-6), (10, 1e-9), (16, 2e-10), (200, 1e-4), (40, 0.0)]
    {
        let a = barbell(length, excess);
        let result = perron(&a, &PerronOptions::new()).unwrap();
        assert!(result.converged && result.iterations < 20_000, "{length}: {}", result.iterations);
        if excess == 0.0 {
            assert!(result.vector_error > 0.1);
            continue;
        }
        let matrix = faer::Mat::from_fn(a.dim(), a.dim(), |i, j| a.get(&[i, j]).unwrap());
        let eigen = matrix.self_adjoint_eigen(faer::Side::Lower).unwrap();
        let exact = eigen.U().col(a.dim() - 1);
        let error =
            (0..a.dim()).map(|i| (result.vector[i] / result.vector[0] - exact[i] / exact[0]).abs());
        let error = error.fold(0.0, f64::max);
        assert!(
            error <= 3.0 * result.vector_error && result.vector_error < 1e-2,
            "{length}: {error}, {}",
            result.vector_error
        );
    }
}

#[test]
fn mixed_edges_have_a_closed_form() {
    // In a regular hypergraph the ones are the eigenvector, and the degree is the radius.
    let ring =
        |size: usize| (0..40).map(move |k| (Vec::from_iter((k..k + size).map(|i| i % 40)), 1.0));
    let lone_pair = [(vec![40, 41], 7.0)];
    let graph =
        symtensor::MixedHypergraph::new(42, ring(2).chain(ring(30)).chain(lone_pair)).unwrap();
    let result = mixed_centrality(&graph, &PerronOptions::new(), &|_| Control::Continue).unwrap();
    assert!(
        (result.whole.value - 32.0).abs() < 1e-9
            && (result.components[1].result.value - 7.0).abs() < 1e-9
    );
    assert!(
        (result.whole.vector[3] - 0.025).abs() < 1e-12
            && result.warnings()[0].contains("disconnected")
    );
}

#[test]
fn z_centrality_of_a_sunflower() {
    // With d petals of size 4, the equations d p³ = λc and c p² = λp give c = √d p, and λ = c p.
    let petals = (0..9).map(|k| (vec![0, 3 * k + 1, 3 * k + 2, 3 * k + 3], 1.0));
    let graph = symtensor::MixedHypergraph::new(28, petals).unwrap();
    let result = z_centrality(&graph, &PerronOptions::new(), &|_| Control::Continue).unwrap();
    assert!(
        result.converged && (result.vector[0] / result.vector[5] - 3.0).abs() < 1e-8,
        "{result:?}"
    );
    assert!((result.value - 1.0 / 12.0).abs() < 1e-10);
}

fn mixed(nodes: usize, edges: &[(Vec<usize>, f64)]) -> Centrality {
    let graph = symtensor::MixedHypergraph::new(nodes, edges.iter().cloned()).unwrap();
    mixed_centrality(&graph, &PerronOptions::new(), &|_| Control::Continue).unwrap()
}

/// Two edges of 100 nodes that share node 0. The light one's nodes have 1e-6 of its centrality.
fn two_long_edges() -> Vec<(Vec<usize>, f64)> {
    vec![(Vec::from_iter(0..100), 1e6), ([0].into_iter().chain(100..199).collect(), 1.0)]
}

#[test]
fn long_edges_keep_their_small_centralities() {
    let result = mixed(199, &two_long_edges());
    let Perron { ref vector, lower, upper, vector_error, converged, .. } = result.whole;
    assert!(converged && (lower..=upper).contains(&1e6) && result.warnings().is_empty());
    assert!((vector[150] / vector[0] / 1e-6 - 1.0).abs() < 1e-11 && vector_error < 1e-9);
}

#[test]
fn a_short_edge_beside_long_ones() {
    // The pair {u, v} adds w ((x_u + x_v)⁹⁹ - x_v⁹⁹) / (2⁹⁹ - 1) to node v.
    let mut edges = two_long_edges();
    edges.push((vec![150, 199], 3.0));
    let result = mixed(200, &edges).whole;
    let ratio = result.vector[150] / result.vector[199];
    let value = 3.0 * ((1.0 + ratio).powi(99) - 1.0) / (2f64.powi(99) - 1.0);
    assert!(result.converged && (value / result.value - 1.0).abs() < 1e-10, "{result:?}");
    assert!(result.vector[199] < 1e-7 && result.unresolved == 0);
}

#[test]
fn a_tensor_without_entries_says_what_it_floored() {
    let graph = symtensor::MixedHypergraph::new(199, two_long_edges()).unwrap();
    let result = perron(&graph, &PerronOptions::new()).unwrap();
    assert!(result.unresolved == 99 && result.warnings()[0].contains("not known"));
    assert!(result.vector[150] / result.vector[0] <= 1.01 * result.vector_error);
}

#[test]
fn a_tail_is_right_until_it_leaves_the_range() {
    // With d at the first node, each component is 1/d of the one before.
    let entries = (0..999).map(|i| ([i, i + 1], 1.0)).chain([([0, 0], 10.0)]);
    let a = symtensor::SparseTensor::from_entries(2, 1000, entries).unwrap();
    let result = perron(&a, &PerronOptions::new()).unwrap();
    for (i, x) in (0..307).zip(&result.vector) {
        assert!((x / (0.9 * 0.1f64.powi(i)) - 1.0).abs() < 1e-10, "{i}: {x}");
    }
    assert!(result.vector[330] == 0.0 && result.warnings()[0].contains("692 of the 1000"));
}

/// Checks the equation of each node whose neighbours are all in range, in logarithms.
fn assert_residuals(nodes: usize, edges: &[(Vec<usize>, f64)]) {
    let result = mixed(nodes, edges).whole;
    assert!(result.converged && result.unresolved == 0, "{}", result.iterations);
    assert!(result.vector_error < 1e-7, "{}", result.vector_error);
    let log =
        |i: usize| if result.vector[i].is_normal() { result.vector[i].ln() } else { f64::NAN };
    let mut ratios = vec![0.0; nodes];
    for (edge, weight) in edges {
        for &i in edge {
            ratios[i] += weight * edge.iter().map(|&j| log(j) - log(i)).sum::<f64>().exp();
        }
    }
    let errors = ratios.iter().map(|ratio| (ratio / result.value - 1.0).abs());
    let errors = Vec::from_iter(errors.filter(|error| !error.is_nan()));
    assert!(errors.len() > 10 && errors.iter().all(|&error| error < 1e-9), "{errors:?}");
}

#[test]
fn graded_paths_satisfy_their_equations() {
    for (order, count, decades) in [(2, 3000, 1.0), (3, 500, 12.0), (5, 500, 3.0), (100, 30, 2.0)] {
        let mut weights = vec![0.0; count];
        beig_linalg::fill_uniform(order as u64, 0, &mut weights);
        let edge = |k: usize| Vec::from_iter(k * (order - 1)..=(k + 1) * (order - 1));
        let edges = (0..count).map(|k| (edge(k), 10f64.powf(decades * weights[k])));
        assert_residuals(count * (order - 1) + 1, &Vec::from_iter(edges));
    }
}

#[test]
fn a_tail_on_a_cluster_too_dense_to_eliminate() {
    let jumps = [1, 7, 31, 211, 523].into_iter();
    let cluster = jumps.flat_map(|k| (0..1500).map(move |i| (vec![i, (k * i + 1) % 1500], 1.0)));
    let tail = (1499..2000).map(|i| (vec![i, i + 1], 1.0));
    assert_residuals(2001, &Vec::from_iter(cluster.chain(tail)));
}

#[test]
fn the_highest_of_nearly_equal_peaks_takes_all() {
    let weight = |i: usize| if i % 100 == 50 { 1e4 + 1e-2 * (i * 7 % 11) as f64 } else { 1.0 };
    let edges = (0..1100).map(|i| (Vec::from_iter(3 * i..=3 * i + 3), weight(i)));
    assert_residuals(3301, &Vec::from_iter(edges));
}

#[test]
fn equal_peaks_between_deep_valleys_are_not_determined() {
    let edges = (0..2000).map(|i| (vec![i, i + 1], if i % 200 == 100 { 1000.0 } else { 1.0 }));
    let result = mixed(2001, &Vec::from_iter(edges));
    assert!(result.whole.converged && result.whole.unresolved == 0);
    assert!(result.whole.vector_error == 1.0 && result.warnings()[0].contains("determined only"));
}
