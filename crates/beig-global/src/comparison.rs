//! Finds the positive vector for a Perron bound, where B is diagonal and of the order of A.
//!
//! The *comparison tensor* has the diagonal of ±A and the absolute values of its other entries. Its
//! largest eigenvalue bounds the heights, and is one of them if those entries had one sign.

use std::ops::ControlFlow;

use beig_check::{Certificate, End, Evidence, diagonal_weights, is_diagonal, perron_height};
use beig_core::{PerronOptions, perron_observed};
use beig_linalg::{max_abs, power};
use symtensor::{Scratch, SparseTensor, SymmetricTensor};

use crate::error::Error;
use crate::progress::Deadline;
use crate::search::cost::gradient_seconds;

/// The tolerance of the Perron iteration. It is near rounding, since a shift is subtracted from the
/// radius afterwards, which may cancel many digits.
const TOLERANCE: f64 = 1e-12;
/// The default work, in seconds on one core, where the entries have one sign and the bound is exact.
const ONE_SIGNED_SECONDS: f64 = 10.0;
/// The same with mixed signs, where the bound is rarely tight.
const MIXED_SECONDS: f64 = 0.2;
const FEWEST_ITERATIONS: f64 = 30.0;
/// With mixed signs the entries must be copied. The bound is not worth a copy of more than this.
const MOST_COPIED_ENTRIES: usize = 1 << 20;

pub(crate) struct Comparison<'a> {
    a: &'a dyn SymmetricTensor,
    b: &'a dyn SymmetricTensor,
    end: End,
    weights: Vec<f64>,
    /// Whether no entry of ±A off the diagonal is negative.
    pub is_one_signed: bool,
}

/// The Perron vectors of the connected components.
pub(crate) struct PerronVectors {
    /// Each variable's entry in the vector of its component, whose largest entry is about 1.
    pub positive: Vec<f64>,
    /// The vector of the component with the highest eigenvalue, and zero elsewhere.
    pub leading: Vec<f64>,
}

impl<'a> Comparison<'a> {
    /// `None` if B is of another kind, or A does not list its entries.
    pub fn new(a: &'a dyn SymmetricTensor, b: &'a dyn SymmetricTensor, end: End) -> Option<Self> {
        let (weights, mut is_one_signed) = (diagonal_weights(b, a.order())?, true);
        let is_listed = a.visit_entries(&mut |index, entry| {
            is_one_signed = end.sign() * entry > 0.0 || is_diagonal(index);
            if is_one_signed { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        is_listed.then_some(Self { a, b, end, weights, is_one_signed })
    }

    pub fn certify(&self, vector: Vec<f64>) -> Option<Certificate> {
        let height = perron_height(self.a, self.b, self.end, &vector).ok()?;
        Some(Certificate::new(self.end, self.end.sign() * height, Evidence::perron(vector)))
    }

    /// The variables of each connected component, unless there are too many entries to copy.
    fn components(&self) -> Option<Vec<Vec<usize>>> {
        fn root(parents: &mut [usize], mut i: usize) -> usize {
            while parents[i] != i {
                parents[i] = parents[parents[i]];
                i = parents[i];
            }
            i
        }
        let (mut parents, mut entries): (Vec<usize>, _) = ((0..self.a.dim()).collect(), 0);
        let limit = if self.is_one_signed { usize::MAX } else { MOST_COPIED_ENTRIES };
        self.a.visit_entries(&mut |index, _| {
            let first = root(&mut parents, index[0]);
            for &i in &index[1..] {
                let other = root(&mut parents, i);
                parents[other] = first;
            }
            entries += 1;
            if entries > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let mut components = vec![Vec::new(); parents.len()];
        (0..parents.len()).for_each(|i| components[root(&mut parents, i)].push(i));
        components.retain(|variables| !variables.is_empty());
        (entries <= limit).then_some(components)
    }

    /// The comparison tensor of each component, in its own variables.
    fn blocks(&self, components: &[Vec<usize>]) -> Result<Vec<SparseTensor>, symtensor::Error> {
        let (order, mut places) = (self.a.order(), vec![(0, 0); self.a.dim()]);
        for (component, variables) in components.iter().enumerate() {
            variables.iter().enumerate().for_each(|(place, &i)| places[i] = (component, place));
        }
        let mut lists = vec![(Vec::new(), Vec::new()); components.len()];
        self.a.visit_entries(&mut |index, entry| {
            let (indices, values) = &mut lists[places[index[0]].0];
            indices.extend(index.iter().map(|&i| places[i].1));
            values.push(if is_diagonal(index) { self.end.sign() * entry } else { entry.abs() });
            ControlFlow::Continue(())
        });
        let build = |((indices, values), variables): ((Vec<usize>, Vec<f64>), &Vec<usize>)| {
            SparseTensor::from_entries(order, variables.len(), indices.chunks(order).zip(values))
        };
        lists.into_iter().zip(components).map(build).collect()
    }

    pub fn vectors(&self, deadline: Deadline<'_>) -> Result<Option<PerronVectors>, Error> {
        let Some(components) = self.components() else { return Ok(None) };
        let is_itself = self.is_one_signed && components.len() == 1;
        let blocks = if is_itself { Vec::new() } else { self.blocks(&components)? };
        let seconds = match (self.is_one_signed, deadline.seconds_left()) {
            (true, Some(_)) => f64::INFINITY,
            (true, None) => ONE_SIGNED_SECONDS,
            (false, _) => MIXED_SECONDS,
        };
        let iterations = (seconds / gradient_seconds(self.a)).max(FEWEST_ITERATIONS) as usize;
        let options = PerronOptions::new().tolerance(TOLERANCE).max_iterations(iterations);
        let (mut positive, mut highest) = (vec![1.0; self.a.dim()], (f64::NEG_INFINITY, 0));
        for (number, variables) in components.iter().enumerate() {
            let weights = variables.iter().map(|&i| self.weights[i]);
            let block = match blocks.get(number) {
                Some(block) => Shifted::new(block, 1.0, weights),
                None => Shifted::new(self.a, self.end.sign(), weights),
            };
            let found = perron_observed(&block, &options, &|_| deadline.control())?;
            let y: Vec<f64> =
                found.vector.iter().zip(&block.units).map(|(y, unit)| y * unit).collect();
            let largest = max_abs(&y);
            variables.iter().zip(y).for_each(|(&i, y)| positive[i] = y / largest);
            if found.value - block.shift > highest.0 {
                highest = (found.value - block.shift, number);
            }
        }
        let mut leading = vec![0.0; positive.len()];
        components[highest.1].iter().for_each(|&i| leading[i] = positive[i]);
        Ok(Some(PerronVectors { positive, leading }))
    }
}

/// ±A in the units that make B the identity, with its diagonal raised until it is nonnegative.
struct Shifted<'a> {
    a: &'a dyn SymmetricTensor,
    sign: f64,
    units: Vec<f64>,
    shift: f64,
}

impl<'a> Shifted<'a> {
    fn new(
        a: &'a dyn SymmetricTensor,
        sign: f64,
        weights: impl Iterator<Item = f64> + Clone,
    ) -> Self {
        /// The shift is a little more than is needed, or rounding could leave an entry below zero.
        const EXCESS: f64 = 1.001;
        let diagonal = a.diagonal_entries().unwrap_or_default().into_iter().zip(weights.clone());
        let shift = EXCESS
            * diagonal.fold(0.0, |most, (entry, weight)| f64::max(most, -sign * entry / weight));
        let units = weights.map(|weight| weight.powf(-1.0 / a.order() as f64)).collect();
        Self { a, sign, units, shift }
    }

    fn in_own_units(&self, y: &[f64], x: &mut [f64]) {
        x.iter_mut().zip(y).zip(&self.units).for_each(|((x, y), unit)| *x = y * unit);
    }

    /// Turns (A x^(m-2)) w into the product of this tensor at y with v.
    fn complete(&self, y: &[f64], v: &[f64], out: &mut [f64]) {
        for (i, out) in out.iter_mut().enumerate() {
            *out = self.sign * self.units[i] * *out
                + self.shift * power(y[i], self.order() - 2) * v[i];
        }
    }
}

impl SymmetricTensor for Shifted<'_> {
    fn order(&self) -> usize {
        self.a.order()
    }

    fn dim(&self) -> usize {
        self.a.dim()
    }

    fn contract_vector(&self, y: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        scratch.with(y.len(), |x, scratch| {
            self.in_own_units(y, x);
            self.a.contract_vector(x, out, scratch);
        });
        self.complete(y, y, out);
    }

    fn contract_product(&self, y: &[f64], v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        scratch.with(2 * y.len(), |both, scratch| {
            let (x, w) = both.split_at_mut(y.len());
            self.in_own_units(y, x);
            self.in_own_units(v, w);
            self.a.contract_product(x, w, out, scratch);
        });
        self.complete(y, v, out);
    }
}
