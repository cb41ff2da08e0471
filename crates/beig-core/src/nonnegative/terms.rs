//! A nonnegative form as a list of terms, evaluated in logarithms so that nothing underflows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{ControlFlow, Range};

use beig_linalg::{inverse_power_of_two, max_abs};
use symtensor::{MixedHypergraph, SymmetricTensor, multiplicity};

/// The most pairs of a term and one of its variables. Each takes about 200 bytes in a Newton step.
const MOST_MEMBERS: usize = 1 << 22;

/// A logarithm in two parts, so that the difference of two large ones keeps its digits.
#[derive(Clone, Copy, Default)]
pub(super) struct Log {
    whole: f64,
    fraction: f64,
}

impl Log {
    pub fn highest(logs: impl Iterator<Item = Self>) -> Self {
        logs.max_by(|a, b| a.minus(*b).total_cmp(&0.0)).unwrap_or_default()
    }

    pub fn plus(self, change: f64) -> Self {
        let fraction = self.fraction + (change - change.round());
        let carry = fraction.round();
        Self { whole: self.whole + change.round() + carry, fraction: fraction - carry }
    }

    pub fn measured_from(self, origin: Self) -> Self {
        Self { whole: self.whole - origin.whole, fraction: self.fraction - origin.fraction }
    }

    pub fn minus(self, other: Self) -> f64 {
        (self.whole - other.whole) + (self.fraction - other.fraction)
    }
}

/// A monomial off the diagonal, or an edge of a hypergraph.
pub(super) struct Term {
    /// Its place in [`Terms::members`].
    pub members: Range<usize>,
    weight: f64,
}

pub(super) struct Member {
    pub variable: usize,
    /// The highest power of the variable that divides the term.
    power: f64,
}

pub(super) struct Terms<'a> {
    pub order: usize,
    pub terms: Vec<Term>,
    pub members: Vec<Member>,
    pub diagonal: Vec<f64>,
    /// The terms are evaluated times this power of two, which keeps their logarithms small.
    pub scale: f64,
    graph: Option<&'a MixedHypergraph>,
}

/// What a term adds to the ratio (A x^(m-1))ᵢ / xᵢ^(m-1) of one of its members.
pub(super) struct Contribution {
    pub log: f64,
    /// The sum of the sizes of the parts of `log`, to which its rounding error is proportional.
    pub size: f64,
    /// The derivative of the term's logarithm by that of the member, divided by m. These sum to 1.
    pub elasticity: f64,
}

impl<'a> Terms<'a> {
    /// `None` if the entries are not listed, too many, not connected, or negative off the diagonal.
    pub fn of_tensor(a: &dyn SymmetricTensor) -> Option<Self> {
        let (mut list, mut is_usable) = (Self::empty(a, None), true);
        let is_listed = a.visit_entries(&mut |index, entry| {
            if index.first() == index.last() {
                list.diagonal[index[0]] = entry;
            } else {
                let runs = index.chunk_by(|i, j| i == j);
                let members = runs.map(|run| Member { variable: run[0], power: run.len() as f64 });
                is_usable = list.push(members, entry * (multiplicity(index) / index.len() as f64));
            }
            if is_usable { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        (is_listed && is_usable).then_some(list)?.finish()
    }

    /// `None` if the edges are too many or not connected.
    pub fn of_graph(graph: &'a MixedHypergraph) -> Option<Self> {
        let mut list = Self::empty(graph, Some(graph));
        let member = |&node: &u32| Member { variable: node as usize, power: 1.0 };
        let is_usable =
            graph.edges().all(|(nodes, weight)| list.push(nodes.iter().map(member), weight));
        is_usable.then_some(list)?.finish()
    }

    fn empty(a: &dyn SymmetricTensor, graph: Option<&'a MixedHypergraph>) -> Self {
        let (order, diagonal) = (a.order(), vec![0.0; a.dim()]);
        Self { order, terms: Vec::new(), members: Vec::new(), diagonal, scale: 1.0, graph }
    }

    /// Returns whether the list is still usable.
    fn push(&mut self, members: impl Iterator<Item = Member>, weight: f64) -> bool {
        let start = self.members.len();
        self.members.extend(members);
        self.terms.push(Term { members: start..self.members.len(), weight });
        weight > 0.0 && weight.is_finite() && self.members.len() <= MOST_MEMBERS
    }

    fn finish(mut self) -> Option<Self> {
        let edges = self.terms.iter().map(|term| {
            let members = &self.members[term.members.clone()];
            members.windows(2).map(|pair| ([pair[0].variable, pair[1].variable], 1.0))
        });
        let links = symtensor::Hypergraph::new(2, self.diagonal.len(), edges.flatten()).ok()?;
        let is_connected = links.components().first()?.nodes.len() == self.diagonal.len();
        let weights = Vec::from_iter(self.terms.iter().map(|term| term.weight));
        self.scale = inverse_power_of_two(max_abs(&weights));
        is_connected.then_some(self)
    }

    fn log_weight(&self, term: &Term) -> f64 {
        match term.weight * self.scale {
            scaled if scaled.is_normal() => scaled.ln(),
            _ => term.weight.ln() + self.scale.ln(),
        }
    }

    /// Raises the components that lie too far below a neighbour, if the logarithm of the i-th ratio is
    /// to be `log_ratio(i)`. A term gives its lowest variable a ratio of at least its weight times the
    /// highest over the lowest, which limits that quotient. This is Dijkstra's algorithm, from the top.
    pub fn raise_cliffs(&self, x: &mut [Log], log_ratio: impl Fn(usize) -> f64) {
        /// The ratios rest on an estimate of λ, so the limit is loosened by this logarithm.
        const LEEWAY: f64 = 1.0;
        let mut terms_of = vec![Vec::new(); x.len()];
        for (number, term) in self.terms.iter().enumerate() {
            self.members[term.members.clone()]
                .iter()
                .for_each(|at| terms_of[at.variable].push(number));
        }
        // The bits of nonnegative floats are ordered as the floats are.
        let top = Log::highest(x.iter().copied());
        let entry = |x: Log, i: usize| Reverse((top.minus(x).abs().to_bits(), i));
        let mut queue: BinaryHeap<_> = x.iter().enumerate().map(|(i, &x)| entry(x, i)).collect();
        let mut is_visited = vec![false; self.terms.len()];
        while let Some(Reverse((_, i))) = queue.pop() {
            for number in std::mem::take(&mut terms_of[i]) {
                if std::mem::replace(&mut is_visited[number], true) {
                    continue;
                }
                let term = &self.terms[number];
                let variables = self.members[term.members.clone()].iter().map(|at| at.variable);
                let ratio = variables.clone().map(&log_ratio).fold(f64::MIN, f64::max);
                let lowest = x[i].plus(-(ratio - self.log_weight(term)).max(0.0) - LEEWAY);
                for j in variables {
                    if x[j].minus(lowest) < 0.0 {
                        x[j] = lowest;
                        queue.push(entry(lowest, j));
                    }
                }
            }
        }
    }

    /// The contribution to each member, at the vector with the logarithms `x`.
    pub fn contributions(&self, x: &[Log]) -> Vec<Contribution> {
        // A term is homogeneous, so it is evaluated with its largest variable scaled to 1.
        let mut depths = Vec::with_capacity(self.members.len());
        for term in &self.terms {
            let logs = self.members[term.members.clone()].iter().map(|member| x[member.variable]);
            let top = Log::highest(logs.clone());
            depths.extend(logs.map(|log| top.minus(log)));
        }
        let cofactors: Vec<f64> = match self.graph {
            Some(graph) => graph.cofactors(depths.iter().map(|depth| (-depth).exp())),
            None => self.members.iter().map(|member| member.power).collect(),
        };
        let (order, mut all) = (self.order as f64, Vec::with_capacity(depths.len()));
        for term @ Term { members, .. } in &self.terms {
            let log_weight = self.log_weight(term);
            let depth: f64 = members.clone().map(|at| self.members[at].power * depths[at]).sum();
            let sum: f64 = cofactors[members.clone()].iter().sum();
            all.extend(members.clone().map(|at| {
                let (log_cofactor, own) = (cofactors[at].ln(), order * depths[at]);
                Contribution {
                    log: log_weight + log_cofactor + (own - depth),
                    size: order + log_weight.abs() + log_cofactor.abs() + own + depth,
                    elasticity: cofactors[at] / sum,
                }
            }));
        }
        all
    }
}
