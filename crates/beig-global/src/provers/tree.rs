//! Solves a form whose terms couple only the two ends of a tree's edges, by eliminating its leaves.
//!
//! For a trial height h, a leaf x has the *slack* h - aₓ, times xᵐ, to cover the terms that it shares
//! with its parent y. What it cannot cover is a multiple of yᵐ, and comes out of the parent's slack. So
//! h bounds the H-eigenvalues exactly if every slack stays positive.

use std::collections::HashMap;

use beig_check::{Bounded, Clique, Cover, End, Evidence, Subdivision};
use beig_linalg::{max_abs, sign_changes};
use symtensor::SymmetricTensor;

/// Bisection ends at this share of the height, or after this many steps if the height is near zero.
const ACCURACY: f64 = 1e-13;
const MOST_STEPS: usize = 70;
/// An edge's proof takes a few dozen boxes.
const BOXES: usize = 2000;

struct Edge {
    child: usize,
    parent: usize,
    /// The coefficients of xᵏ y^(m-k) in ±A, from k = 0 to m. The first and the last are 0.
    terms: Vec<f64>,
}

pub(super) struct Tree {
    end: End,
    /// Children come before their parents.
    edges: Vec<Edge>,
    /// The diagonal of ±A.
    diagonal: Vec<f64>,
}

/// What eliminating an edge's child came to.
struct Step {
    slack: f64,
    /// What the parent must give.
    demand: f64,
    /// The x / y at which both are used up.
    ratio: f64,
}

/// An elimination, up to the variable whose slack ran out, if one did.
struct Elimination {
    steps: Vec<Step>,
    exhausted: Option<usize>,
}

impl Tree {
    /// `None` unless these pairs form one tree on all the variables.
    pub fn new(a: &dyn SymmetricTensor, end: End, pairs: &[Vec<usize>]) -> Option<Self> {
        let cover = Cover::new(a, &pairs.iter().map(Vec::as_slice).collect::<Vec<_>>()).ok()?;
        let mut pairs_of: HashMap<usize, Vec<usize>> = HashMap::new();
        for (at, pair) in pairs.iter().enumerate() {
            pair.iter().for_each(|&i| pairs_of.entry(i).or_default().push(at));
        }
        let (mut edges, mut open) = (Vec::new(), vec![0]);
        while let Some(parent) = open.pop() {
            for at in pairs_of.remove(&parent)? {
                let place = usize::from(pairs[at][0] == parent);
                let child = pairs[at][place];
                if pairs_of.contains_key(&child) {
                    let mut terms = vec![0.0; a.order() + 1];
                    for entry in cover.tensor(at, &[0.0; 2]).ok()?.entries() {
                        let power = entry.index.iter().filter(|&&i| i == place).count();
                        terms[power] = end.sign() * entry.value * entry.multiplicity;
                    }
                    edges.push(Edge { child, parent, terms });
                    open.push(child);
                }
            }
        }
        edges.reverse();
        let diagonal = a.diagonal_entries()?.iter().map(|entry| end.sign() * entry).collect();
        (edges.len() == pairs.len() && edges.len() + 1 == a.dim()).then_some(Self {
            end,
            edges,
            diagonal,
        })
    }

    /// Eliminates at this height. Each variable sets `reserve` aside, in equal parts for its edges.
    fn eliminate(&self, height: f64, reserve: f64) -> Elimination {
        let mut slacks: Vec<f64> =
            self.diagonal.iter().map(|entry| height - reserve - entry).collect();
        let (mut steps, mut roots) = (Vec::new(), Vec::new());
        for Edge { child, parent, terms } in &self.edges {
            let (slack, order) = (slacks[*child], terms.len() - 1);
            if slack.is_nan() || slack <= 0.0 {
                return Elimination { steps, exhausted: Some(*child) };
            }
            let coefficient = |k: usize| if k == order { -slack } else { terms[k] };
            let derivative: Vec<f64> = (1..=order).map(|k| k as f64 * coefficient(k)).collect();
            // Fujiwara's bound on the roots.
            let reach = (1..order)
                .map(|k| 2.0 * (terms[k].abs() / slack).powf(((order - k) as f64).recip()))
                .fold(0.0, f64::max);
            roots.clear();
            sign_changes(&derivative, reach, &mut roots);
            let at = |t: f64| ((0..=order).rev().fold(0.0, |sum, k| sum * t + coefficient(k)), t);
            let (demand, ratio) = roots
                .iter()
                .map(|&t| at(t))
                .fold((0.0, 0.0), |best, one| if one.0 > best.0 { one } else { best });
            slacks[*parent] -= demand;
            steps.push(Step { slack, demand, ratio });
        }
        Elimination { steps, exhausted: (slacks[0].is_nan() || slacks[0] <= 0.0).then_some(0) }
    }

    /// The greatest H-height, from above, and a vector that comes near it.
    pub fn extreme(&self) -> (f64, Vec<f64>) {
        let mut sums = self.diagonal.clone();
        for Edge { child, parent, terms } in &self.edges {
            [*child, *parent]
                .into_iter()
                .for_each(|i| sums[i] += terms.iter().map(|term| term.abs()).sum::<f64>());
        }
        let [mut low, mut high] =
            [&self.diagonal, &sums].map(|all| all.iter().copied().fold(f64::MIN, f64::max));
        for _ in 0..MOST_STEPS {
            if high - low <= ACCURACY * high.abs() {
                break;
            }
            let middle = 0.5 * (low + high);
            *(if self.eliminate(middle, 0.0).exhausted.is_some() { &mut low } else { &mut high }) =
                middle;
        }
        // Just below the extreme, the subtree whose slack runs out holds a vector that is higher.
        let (Elimination { steps, exhausted }, mut x) =
            (self.eliminate(low, 0.0), vec![0.0; sums.len()]);
        x[exhausted.unwrap_or(0)] = 1.0;
        for (edge, step) in self.edges.iter().zip(&steps).rev() {
            x[edge.child] = step.ratio * x[edge.parent];
        }
        let largest = max_abs(&x);
        (high, x.iter().map(|x| x / largest).collect())
    }

    /// The evidence that no H-height exceeds `height` + `gap`, where `height` is not below the extreme.
    pub fn evidence(&self, height: f64, gap: f64) -> Option<Evidence> {
        let Elimination { steps, exhausted: None } = self.eliminate(height + gap, 0.5 * gap) else {
            return None;
        };
        let mut degrees = vec![0.0; self.diagonal.len()];
        self.edges
            .iter()
            .flat_map(|edge| [edge.child, edge.parent])
            .for_each(|i| degrees[i] += 1.0);
        let clique = |(edge, step): (&Edge, &Step)| {
            let entry =
                |i: usize, share: f64| (i, -self.end.sign() * (share + 0.5 * gap / degrees[i]));
            let mut ends = [entry(edge.child, step.slack), entry(edge.parent, step.demand)];
            ends.sort_by_key(|end| end.0);
            let part = Bounded {
                height: 0.0,
                evidence: Evidence::Bernstein(Subdivision { transform: None, boxes: BOXES }),
            };
            Clique {
                variables: ends.map(|end| end.0).into(),
                diagonal: ends.map(|end| end.1).into(),
                part,
            }
        };
        Some(Evidence::Cliques { cliques: self.edges.iter().zip(&steps).map(clique).collect() })
    }
}
