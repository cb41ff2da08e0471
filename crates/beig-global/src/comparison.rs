//! Finds the positive vector for a Perron bound, where B is diagonal and of the order of A.
//!
//! The *comparison tensor* has the diagonal of ±A and the absolute values of its other entries. Its
//! largest eigenvalue bounds the heights, and is one of them if those entries had one sign.

use std::ops::ControlFlow;

use beig_check::{
    Certificate, End, Evidence, diagonal_weights, is_diagonal, is_one_signed, perron_height,
};
use beig_core::{BoundingVector, Control, PerronOptions, bounding_vector, perron_observed};
use beig_linalg::{max_abs, power, scale};
use symtensor::{EntryVisitor, Scratch, SparseTensor, SymmetricTensor};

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
/// The plain iteration gets this many contractions before logarithms are tried, which cost about as much.
const PLAIN_ITERATIONS: usize = 3000;
/// A shift this many times the size of the terms at the vector cancels too many digits of the bound.
const LARGEST_SHIFT: f64 = 100.0;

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
    /// False if the iteration limit or the deadline ended the iteration of some component.
    pub converged: bool,
}

/// The result for one connected component.
struct Block {
    value: f64,
    positive: Vec<f64>,
    eigenvector: Vec<f64>,
    converged: bool,
    /// Whether the bound is tight: the run converged, and lost nothing to underflow or to the shift.
    is_accurate: bool,
}

impl<'a> Comparison<'a> {
    /// `None` if B is of another kind, or A does not list its entries.
    pub fn new(a: &'a dyn SymmetricTensor, b: &'a dyn SymmetricTensor, end: End) -> Option<Self> {
        let weights = diagonal_weights(b, a.order())?;
        let is_listed = a.visit_entries(&mut |_, _| ControlFlow::Break(()));
        is_listed.then(|| Self { a, b, end, weights, is_one_signed: is_one_signed(a, end) })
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
        let (mut positive, mut converged) = (vec![1.0; self.a.dim()], true);
        let mut highest: Option<(Block, &[usize])> = None;
        for (number, variables) in components.iter().enumerate() {
            let weights = Vec::from_iter(variables.iter().map(|&i| self.weights[i]));
            let signed = match blocks.get(number) {
                Some(block) => Signed { a: block, sign: 1.0 },
                None => Signed { a: self.a, sign: self.end.sign() },
            };
            let block = match self.is_one_signed {
                true => signed.solve_tightly(&weights, iterations, deadline)?,
                false => signed.solve_shifted(&weights, iterations, deadline)?,
            };
            place(&block.positive, variables, &mut positive);
            converged &= block.converged;
            if highest.as_ref().is_none_or(|(best, _)| block.value > best.value) {
                highest = Some((block, variables));
            }
        }
        let mut leading = vec![0.0; positive.len()];
        if let Some((block, variables)) = highest {
            place(&block.eigenvector, variables, &mut leading);
        }
        Ok(Some(PerronVectors { positive, leading, converged }))
    }
}

/// Writes a component's vector, scaled to a largest entry of 1, at its variables.
fn place(vector: &[f64], variables: &[usize], whole: &mut [f64]) {
    let largest = max_abs(vector);
    variables.iter().zip(vector).for_each(|(&i, y)| whole[i] = y / largest);
}

/// ±A, with no negative entry off its diagonal.
struct Signed<'a> {
    a: &'a dyn SymmetricTensor,
    sign: f64,
}

impl Signed<'_> {
    /// Tries the plain iteration, which is cheap, and then logarithms, which suit any grading.
    fn solve_tightly(
        &self,
        weights: &[f64],
        iterations: usize,
        deadline: Deadline<'_>,
    ) -> Result<Block, Error> {
        let plain = self.solve_shifted(weights, iterations.min(PLAIN_ITERATIONS), deadline)?;
        if plain.is_accurate {
            return Ok(plain);
        }
        match bounding_vector(self, weights, &|| deadline.control()) {
            Some(BoundingVector { value, positive, eigenvector, .. }) => {
                Ok(Block { value, positive, eigenvector, converged: true, is_accurate: true })
            }
            None if plain.converged
                || iterations <= PLAIN_ITERATIONS
                || deadline.control() != Control::Continue =>
            {
                Ok(plain)
            }
            None => self.solve_shifted(weights, iterations, deadline),
        }
    }

    fn solve_shifted(
        &self,
        weights: &[f64],
        iterations: usize,
        deadline: Deadline<'_>,
    ) -> Result<Block, Error> {
        let options = PerronOptions::new().tolerance(TOLERANCE).max_iterations(iterations);
        let shifted = Shifted::new(self.a, self.sign, weights.iter().copied());
        let found = perron_observed(&shifted, &options, &|_| deadline.control())?;
        let (value, largest) = (found.value - shifted.shift, max_abs(&found.vector));
        let masses = found.vector.iter().map(|y| power(y / largest, self.a.order()));
        let diagonal = self.a.diagonal_entries().unwrap_or_default();
        let sizes = diagonal.iter().zip(weights).map(|(entry, weight)| entry.abs() / weight);
        let diagonal_size = sizes.zip(masses.clone()).map(|(size, mass)| size * mass).sum::<f64>()
            / masses.sum::<f64>();
        let is_accurate = found.converged
            && found.unresolved == 0
            && shifted.shift <= LARGEST_SHIFT * (value.abs() + diagonal_size);
        let positive = Vec::from_iter(found.vector.iter().zip(&shifted.units).map(|(y, u)| y * u));
        let (eigenvector, converged) = (positive.clone(), found.converged);
        Ok(Block { value, positive, eigenvector, converged, is_accurate })
    }
}

impl SymmetricTensor for Signed<'_> {
    fn order(&self) -> usize {
        self.a.order()
    }

    fn dim(&self) -> usize {
        self.a.dim()
    }

    fn contract_vector(&self, x: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        self.a.contract_vector(x, out, scratch);
        scale(self.sign, out);
    }

    fn visit_entries(&self, visit: &mut EntryVisitor<'_>) -> bool {
        self.a.visit_entries(&mut |index, entry| visit(index, self.sign * entry))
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
