//! Perron vectors satisfy their equation in every component, however small that component is.

use beig_gen::strategies::*;

use super::*;

/// Checks (A x^(m-1))ᵢ = λ xᵢ^(m-1) relative to each side's own size. A residual in norm would pass
/// a small component that has no correct digit.
fn check_components(result: &Perron, ax: &[f64], order: usize) -> Result<(), TestCaseError> {
    prop_assert!(result.converged && (result.vector.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    for (i, (ax, &x)) in ax.iter().zip(&result.vector).enumerate() {
        let ratio = ax / x.powi(order as i32 - 1);
        prop_assert!(
            x > 0.0 && (ratio / result.value - 1.0).abs() < 1e-9,
            "component {i}: {ratio}, {result:?}"
        );
        prop_assert!(
            result.lower * (1.0 - 1e-13) <= ratio && ratio <= result.upper * (1.0 + 1e-13)
        );
    }
    Ok(())
}

proptest! {
    #[test]
    fn a_badly_scaled_positive_tensor(case in badly_scaled_problem(2..=5, 1..=6)) {
        let entries: Vec<f64> = case.a.values().map(|value| if value == 0.0 { 1.0 } else { value.abs() }).collect();
        let a = PackedTensor::from_unique(case.a.order(), case.a.dim(), entries)?;
        let result = perron(&a, &PerronOptions::new())?;
        check_components(&result, &Dense::new(&a).vector(&result.vector), a.order())?;
    }

    #[test]
    fn each_connected_part_of_a_hypergraph(graph in hypergraph(2..=5, 2..=60, 1..=50)) {
        let (found, adjacency) = (centrality(&graph, &PerronOptions::new())?, graph.adjacency()?);
        let mut x = vec![0.0; graph.node_count()];
        for part in &found.components {
            part.nodes.iter().zip(&part.result.vector).for_each(|(&node, &value)| x[node] = value);
        }
        // Each edge adds to a node its weight times the product over the edge's other nodes.
        let mut ax = vec![0.0; x.len()];
        for edge in adjacency.entries() {
            let weight = edge.value * edge.multiplicity / graph.order() as f64;
            for &node in &edge.index {
                let others = edge.index.iter().filter(|&&other| other != node);
                ax[node] += weight * others.map(|&other| x[other]).product::<f64>();
            }
        }
        for part in &found.components {
            let own: Vec<f64> = part.nodes.iter().map(|&node| ax[node]).collect();
            check_components(&part.result, &own, graph.order())?;
            prop_assert!(part.result.value <= found.whole.value);
        }
        prop_assert!(x.iter().zip(graph.degrees()).all(|(&x, degree)| (x > 0.0) == (degree > 0.0)));
    }
}
