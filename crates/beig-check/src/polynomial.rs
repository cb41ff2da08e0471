//! Homogeneous polynomials whose coefficients are known to lie in intervals.

use std::ops::ControlFlow;

use symtensor::{SymmetricTensor, TuckerTensor};

use crate::entries::Entries;
use crate::interval::Interval;
use crate::monomials::Monomials;

#[derive(Debug, Clone)]
pub(crate) struct Polynomial {
    pub degree: usize,
    /// One for each monomial, by its number.
    pub coefficients: Vec<Interval>,
}

impl Polynomial {
    pub fn zero(monomials: &Monomials, degree: usize) -> Self {
        Self { degree, coefficients: vec![Interval::ZERO; monomials.count(degree)] }
    }

    pub fn term(monomials: &Monomials, monomial: &[usize], coefficient: Interval) -> Self {
        let mut term = Self::zero(monomials, monomial.len());
        term.coefficients[monomials.number(monomial)] = coefficient;
        term
    }

    /// ‖u‖^degree, for an even degree.
    pub fn sphere(monomials: &Monomials, degree: usize) -> Self {
        let mut sphere = Self::zero(monomials, degree);
        monomials.for_each(degree / 2, |_, half| {
            sphere.coefficients[monomials.product(half, half)] = Interval::multiplicity(half);
        });
        sphere
    }

    /// `factor` · A xᵐ, unless the tensor gives only contractions.
    pub fn of_tensor(
        monomials: &Monomials,
        a: &dyn SymmetricTensor,
        factor: Interval,
        entries: Entries,
    ) -> Option<Self> {
        if let Some(tucker) = a.tucker() {
            return Self::of_tucker(monomials, tucker, factor, entries);
        }
        let mut form = Self::zero(monomials, a.order());
        let is_listed = a.visit_entries(&mut |index, entry| {
            form.coefficients[monomials.number(index)] +=
                factor * entries.enclose(entry) * Interval::multiplicity(index);
            ControlFlow::Continue(())
        });
        if !is_listed {
            let (weights, vectors) = a.rank_one_terms()?;
            monomials.for_each(a.order(), |number, index| {
                // The lifted form's extra variable does not occur in A.
                if index[index.len() - 1] < a.dim() {
                    let terms = weights.iter().zip(vectors.chunks_exact(a.dim()));
                    let entry = terms.fold(Interval::ZERO, |sum, (&weight, u)| {
                        sum + index.iter().fold(factor * entries.enclose(weight), |term, &i| {
                            term * entries.enclose(u[i])
                        })
                    });
                    form.coefficients[number] = entry * Interval::multiplicity(index);
                }
            });
        }
        Some(form)
    }

    fn of_tucker(
        monomials: &Monomials,
        a: &TuckerTensor,
        factor: Interval,
        entries: Entries,
    ) -> Option<Self> {
        let of_core = &Monomials::new(a.core().dim(), a.order());
        let linear = |column: &[f64]| {
            column.iter().enumerate().map(|(i, &u)| (vec![i], entries.enclose(u))).collect()
        };
        let rows: Vec<_> = a.factors().chunks_exact(a.dim()).map(linear).collect();
        let core = Self::of_tensor(of_core, a.core(), factor, entries)?;
        Some(core.horner((of_core, monomials), &rows, &mut Vec::new()))
    }

    fn nonzero_terms(&self, monomials: &Monomials) -> Vec<(Vec<usize>, Interval)> {
        let mut terms = Vec::new();
        monomials.for_each(self.degree, |number, monomial| {
            if self.coefficients[number] != Interval::ZERO {
                terms.push((monomial.to_vec(), self.coefficients[number]));
            }
        });
        terms
    }

    pub fn add_scaled(&mut self, factor: Interval, other: &Self) {
        for (sum, &coefficient) in self.coefficients.iter_mut().zip(&other.coefficients) {
            *sum += factor * coefficient;
        }
    }

    fn add_product(
        &mut self,
        monomials: &Monomials,
        left: &Self,
        right: &[(Vec<usize>, Interval)],
    ) {
        monomials.for_each(left.degree, |number, monomial| {
            let coefficient = left.coefficients[number];
            if coefficient != Interval::ZERO {
                for (other, factor) in right {
                    self.coefficients[monomials.product(monomial, other)] += coefficient * *factor;
                }
            }
        });
    }

    pub fn times(&self, monomials: &Monomials, other: &Self) -> Self {
        let mut product = Self::zero(monomials, self.degree + other.degree);
        product.add_product(monomials, self, &other.nonzero_terms(monomials));
        product
    }

    /// A power of the polynomial. The exponent must be at least 1.
    pub fn pow(&self, monomials: &Monomials, exponent: usize) -> Self {
        (1..exponent).fold(self.clone(), |product, _| product.times(monomials, self))
    }

    /// The polynomial u ↦ p(T u), from the rows of T.
    pub fn substitute(&self, monomials: &Monomials, rows: &[Vec<f64>]) -> Self {
        let linear = |row: &Vec<f64>| {
            let nonzero = row.iter().enumerate().filter(|(_, entry)| **entry != 0.0);
            nonzero.map(|(j, &entry)| (vec![j], entry.into())).collect()
        };
        self.horner(
            (monomials, monomials),
            &rows.iter().map(linear).collect::<Vec<_>>(),
            &mut Vec::new(),
        )
    }

    /// Horner's rule in many variables: takes the terms whose monomials begin with `prefix`, divides
    /// them by it, and substitutes the linear forms `rows` for the variables. The polynomial's `own`
    /// monomials may differ from those of the result.
    fn horner(
        &self,
        (own, monomials): (&Monomials, &Monomials),
        rows: &[Vec<(Vec<usize>, Interval)>],
        prefix: &mut Vec<usize>,
    ) -> Self {
        let mut sum = Self::zero(monomials, self.degree - prefix.len());
        if prefix.len() == self.degree {
            sum.coefficients[0] = self.coefficients[own.number(prefix)];
            return sum;
        }
        for next in prefix.last().copied().unwrap_or(0)..own.variables() {
            prefix.push(next);
            sum.add_product(monomials, &self.horner((own, monomials), rows, prefix), &rows[next]);
            prefix.pop();
        }
        sum
    }

    /// An upper bound on the Bombieri norm, which is the Frobenius norm of the tensor. By Cauchy and
    /// Schwarz, |p(u)| is at most that times ‖u‖^degree.
    pub fn norm(&self, monomials: &Monomials) -> f64 {
        let mut square = Interval::ZERO;
        monomials.for_each(self.degree, |number, monomial| {
            let size = Interval::from(self.coefficients[number].magnitude());
            square += size * size * Interval::multiplicity(monomial).recip();
        });
        square.high.sqrt().next_up()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(monomials: &Monomials, p: &Polynomial, u: &[f64]) -> f64 {
        let terms = p.nonzero_terms(monomials).into_iter();
        terms.map(|(monomial, c)| monomial.iter().fold(c.middle(), |term, &i| term * u[i])).sum()
    }

    #[test]
    fn products_and_substitutions_have_the_right_values() {
        let (monomials, u) = (&Monomials::new(3, 8), [0.3, -0.7, 1.1]);
        let rows = [vec![1.0, 2.0, 0.0], vec![0.0, -1.0, 0.5], vec![0.0, 0.0, 3.0]];
        let x = rows.clone().map(|row| symtensor::arithmetic::dot(&row, &u));
        let cp = beig_gen::orthogonally_decomposable(3, 3, 1).unwrap();
        for a in [&cp as &dyn SymmetricTensor, &cp.to_packed().unwrap()] {
            let p = Polynomial::of_tensor(monomials, a, 2.0.into(), Entries::Exact).unwrap();
            // The factors are orthonormal, and the weights are 1, 2 and 3.
            assert!((p.norm(monomials) - 2.0 * 14f64.sqrt()).abs() < 1e-12);
            let q = p
                .substitute(monomials, &rows)
                .pow(monomials, 2)
                .times(monomials, &Polynomial::sphere(monomials, 2));
            let expected = (2.0 * a.scalar_at(&x).unwrap()).powi(2) * 1.79;
            assert!((value(monomials, &q, &u) / expected - 1.0).abs() < 1e-12);
        }
    }
}
