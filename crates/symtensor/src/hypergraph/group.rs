//! The edges of one size, and what they add to the derivatives of A xᵐ / m.

use pulp::{Arch, Scalar, Simd, WithSimd};

use super::series::{Dual, Lanes, Series};
use crate::terms::{Terms, add_gradient, add_half_hessian, add_hessian_product, with_order};

#[derive(Clone, Copy)]
pub(super) enum Contraction<'a> {
    Vector,
    /// The Hessian times this vector.
    Product(&'a [f64]),
    /// A matrix T with T + Tᵀ the Hessian.
    HalfMatrix,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Group {
    pub size: usize,
    /// The sorted nodes of one distinct edge after another.
    pub members: Vec<u32>,
    pub weights: Vec<f64>,
    /// The factor that makes an edge of weight 1 add 1 to each of its nodes at x = (1, …, 1).
    ///
    /// It is found by evaluating the series there, which is a sum of positive terms. The closed
    /// formula for the α of [`MixedHypergraph`](super::MixedHypergraph) alternates in sign, and has
    /// no correct digit left for edges of 35 nodes.
    pub normaliser: f64,
}

impl Group {
    /// Adds up the weights of repeated edges.
    pub fn new(order: usize, size: usize, members: &[u32], weights: &[f64]) -> Self {
        let mut group = Self { size, members: Vec::new(), weights: Vec::new(), normaliser: 1.0 };
        if size < order {
            let mut ones = Series::new(order, size, Lanes::splat(Scalar::new(), 1.0));
            ones.evaluate(1.0);
            group.normaliser = ones.shares[0].1.recip();
        }
        let mut edges: Vec<(&[u32], f64)> =
            members.chunks_exact(size).zip(weights.iter().copied()).collect();
        edges.sort_by_key(|(nodes, _)| *nodes);
        for repeats in edges.chunk_by(|a, b| a.0 == b.0) {
            group.members.extend_from_slice(repeats[0].0);
            group.weights.push(repeats.iter().map(|(_, weight)| weight).sum());
        }
        group
    }

    /// Appends [`MixedHypergraph::cofactors`](super::MixedHypergraph::cofactors) for these edges.
    pub fn cofactors(&self, order: usize, x: &mut impl Iterator<Item = f64>, out: &mut Vec<f64>) {
        if self.size == order {
            return out.extend(x.take(self.members.len()).map(|_| 1.0));
        }
        let mut series = Series::new(order, self.size, Lanes::splat(Scalar::new(), 1.0));
        for _ in &self.weights {
            series.x.iter_mut().zip(&mut *x).for_each(|(lane, x)| lane.1 = x);
            series.top_coefficients(self.normaliser);
            out.extend(series.shares.iter().map(|share| share.1));
        }
    }

    /// Cuts the edges into `parts` equal parts, and adds the contraction of part number `part`.
    pub fn add(
        &self,
        order: usize,
        (part, parts): (usize, usize),
        x: &[f64],
        contraction: Contraction<'_>,
        out: &mut [f64],
    ) {
        let (start, end) =
            (self.weights.len() * part / parts, self.weights.len() * (part + 1) / parts);
        let indices = &self.members[start * self.size..end * self.size];
        let terms = Terms { order: self.size, indices, coefficients: &self.weights[start..end] };
        // An edge of the full size is one monomial.
        match contraction {
            _ if self.size < order => Arch::new().dispatch(SmallEdges {
                order,
                normaliser: self.normaliser,
                terms,
                x,
                contraction,
                out,
            }),
            Contraction::Vector => with_order!(order, add_gradient(terms, x, out)),
            Contraction::Product(v) => with_order!(order, add_hessian_product(terms, x, v, out)),
            Contraction::HalfMatrix => with_order!(order, add_half_hessian(terms, x, out)),
        }
    }
}

/// Edges with fewer nodes than the order, one in each lane.
struct SmallEdges<'a> {
    order: usize,
    normaliser: f64,
    terms: Terms<'a>,
    x: &'a [f64],
    contraction: Contraction<'a>,
    out: &'a mut [f64],
}

impl WithSimd for SmallEdges<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self {
            order,
            normaliser,
            terms: Terms { order: size, indices, coefficients },
            x,
            contraction,
            out,
        } = self;
        let chunks = indices.chunks(S::F64_LANES * size).zip(coefficients.chunks(S::F64_LANES));
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        if let Contraction::Vector = contraction {
            let mut series = Series::new(order, size, one);
            for (members, weights) in chunks {
                (0..size).for_each(|at| gather(&members[at..], size, x, &mut series.x[at]));
                series.evaluate(normaliser);
                (0..size).for_each(|at| {
                    scatter(&members[at..], size, weights, &mut series.shares[at], out)
                });
            }
            return;
        }
        let mut series = Series::new(order, size, Dual { value: one, slope: zero });
        for (members, weights) in chunks {
            (0..size).for_each(|at| gather(&members[at..], size, x, &mut series.x[at].value));
            let rows = if let Contraction::Product(v) = contraction {
                (0..size).for_each(|at| gather(&members[at..], size, v, &mut series.x[at].slope));
                1
            } else {
                size
            };
            for row in 0..rows {
                if let Contraction::HalfMatrix = contraction {
                    (0..size)
                        .for_each(|at| series.x[at].slope = if at == row { one } else { zero });
                }
                series.evaluate(normaliser);
                for (at, share) in series.shares.iter_mut().enumerate() {
                    if let Contraction::Product(_) = contraction {
                        scatter(&members[at..], size, weights, &mut share.slope, out);
                        continue;
                    }
                    for ((edge, weight), slope) in
                        members.chunks_exact(size).zip(weights).zip(share.slope.numbers())
                    {
                        out[edge[row] as usize * x.len() + edge[at] as usize] +=
                            0.5 * weight * *slope;
                    }
                }
            }
        }
    }
}

/// Reads `x` at one node of each edge, into one lane each. The nodes are every `size`-th of
/// `members`.
#[inline(always)]
fn gather<S: Simd>(members: &[u32], size: usize, x: &[f64], lanes: &mut Lanes<S>) {
    for (lane, &node) in lanes.numbers().iter_mut().zip(members.iter().step_by(size)) {
        *lane = x[node as usize];
    }
}

/// The reverse of [`gather`]: adds each lane's share, times its edge's weight, to `out` at that
/// node.
#[inline(always)]
fn scatter<S: Simd>(
    members: &[u32],
    size: usize,
    weights: &[f64],
    shares: &mut Lanes<S>,
    out: &mut [f64],
) {
    for ((&node, weight), share) in members.iter().step_by(size).zip(weights).zip(shares.numbers())
    {
        out[node as usize] += weight * *share;
    }
}
