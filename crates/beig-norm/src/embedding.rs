//! The array as a symmetric tensor, in the real components of all its vectors together.
//!
//! Say that the m axes fall into groups of k₁, k₂, … . The tensor's form is m! / Π kᵢ! times
//! Re Σ ā x y z, since its entries are then the array's own, with no rounding. On the unit sphere the
//! form is largest where the vector of group i has the squared length kᵢ / m.

use beig_global::{PackedTensor, Which};
use beig_linalg::normalize;
use num_complex::Complex64;

use crate::array::Field;
use crate::error::Error;
use crate::form::{Form, Group};

/// One real coordinate.
#[derive(Debug, Clone, Copy)]
struct Variable {
    group: usize,
    component: usize,
    /// 1 or i.
    unit: Complex64,
}

#[derive(Debug, Clone)]
pub(crate) struct Embedding {
    pub groups: Vec<Group>,
    /// The field of the vectors.
    pub field: Field,
    /// Group by group, component by component, and the real part first.
    variables: Vec<Variable>,
}

impl Embedding {
    pub fn new(groups: Vec<Group>, field: Field) -> Self {
        let mut variables = Vec::new();
        for (group, &Group { side, .. }) in groups.iter().enumerate() {
            for component in 0..side {
                let units = &[Complex64::ONE, Complex64::I][..field.parts()];
                variables.extend(units.iter().map(|&unit| Variable { group, component, unit }));
            }
        }
        Self { groups, field, variables }
    }

    /// Makes each vector after the first begin with a real number. The first can take over their
    /// phases, so the norm stays, and a proof has fewer variables and no circles of maxima.
    pub fn with_fixed_phases(mut self) -> Self {
        self.variables.retain(|v| v.group == 0 || v.component > 0 || v.unit == Complex64::ONE);
        self
    }

    pub fn order(&self) -> usize {
        self.groups.iter().map(|group| group.axes.len()).sum()
    }

    pub fn dim(&self) -> usize {
        self.variables.len()
    }

    /// A group whose vector can give the form either sign.
    pub fn signing_group(&self) -> Option<&Group> {
        self.groups.iter().find(|group| self.field == Field::Complex || group.axes.len() % 2 == 1)
    }

    /// The ends of the spectrum at which the norm may lie. With a signing group they mirror each other.
    pub fn ends(&self) -> &'static [Which] {
        match self.signing_group() {
            Some(_) => &[Which::Largest],
            None => &[Which::Largest, Which::Smallest],
        }
    }

    /// m! / Π kᵢ!, with at most 2m roundings.
    pub fn arrangements(&self) -> f64 {
        let places = self.groups.iter().flat_map(|group| 1..=group.axes.len());
        places
            .zip(1_u32..)
            .map(|(in_group, overall)| f64::from(overall) / in_group as f64)
            .product()
    }

    /// The norm divided by the largest |λ|, with at most 6m roundings.
    pub fn norm_per_eigenvalue(&self) -> f64 {
        let order = self.order() as f64;
        let stretch =
            |group: &Group| vec![(order / group.axes.len() as f64).sqrt(); group.axes.len()];
        self.groups.iter().flat_map(stretch).product::<f64>() / self.arrangements()
    }

    pub fn packed(&self, form: &dyn Form) -> Result<PackedTensor, Error> {
        let axes: Vec<(usize, usize)> = (self.groups.iter().enumerate())
            .flat_map(|(number, group)| group.axes.iter().map(move |&axis| (number, axis)))
            .collect();
        let mut index = vec![0; axes.len()];
        // The sorted variables of a term name the groups in order, each as often as it has axes.
        let entry = |variables: &[usize]| {
            let mut unit = Complex64::ONE;
            for (&variable, &(group, axis)) in variables.iter().zip(&axes) {
                let variable = self.variables[variable];
                if variable.group != group {
                    return 0.0;
                }
                (index[axis], unit) = (variable.component, unit * variable.unit);
            }
            (unit * form.entry(&index).conj()).re
        };
        Ok(PackedTensor::from_fn(self.order(), self.dim(), entry)?)
    }

    /// The vector of each group at a point of the embedding.
    pub fn split(&self, point: &[f64]) -> Vec<Vec<Complex64>> {
        let mut vectors: Vec<_> =
            self.groups.iter().map(|group| vec![Complex64::ZERO; group.side]).collect();
        for (variable, coordinate) in self.variables.iter().zip(point) {
            vectors[variable.group][variable.component] += variable.unit * coordinate;
        }
        vectors
    }

    /// Copies the item of each group to its axes.
    pub fn on_axes<T: Clone + Default>(&self, items: &[T]) -> Vec<T> {
        let mut spread = vec![T::default(); self.order()];
        for (group, item) in self.groups.iter().zip(items) {
            group.axes.iter().for_each(|&axis| spread[axis] = item.clone());
        }
        spread
    }

    /// A unit vector for each axis, whose first large component is real and positive.
    pub fn unit_vectors(&self, point: &[f64]) -> Vec<Vec<Complex64>> {
        let mut vectors = self.split(point);
        for vector in &mut vectors {
            if vector.iter().all(|&component| component == Complex64::ZERO) {
                vector[0] = Complex64::ONE;
            }
            normalize(bytemuck::cast_slice_mut(vector));
            let largest = vector.iter().map(|component| component.norm()).fold(0.0, f64::max);
            let lead = vector.iter().position(|component| component.norm() > 0.5 * largest);
            let (lead, size) = lead.map_or((0, 1.0), |lead| (lead, vector[lead].norm()));
            let turn = vector[lead].conj() / size;
            vector.iter_mut().for_each(|component| *component *= turn);
            vector[lead] = size.into();
        }
        self.on_axes(&vectors)
    }
}
