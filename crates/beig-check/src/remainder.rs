//! Bounds, on the unit ball, what is left of A xᵐ once C (Vᵀx)ᵐ is taken from it.

use std::ops::ControlFlow;

use symtensor::{CpTensor, PackedTensor, SymmetricTensor};

use crate::certificate::{Rejection, require};
use crate::entries::Entries;
use crate::interval::Interval;
use crate::monomials::Monomials;
use crate::polynomial::Polynomial;

/// The most entries, zeros included, that are compared one by one.
pub const MOST_COMPARED_ENTRIES: f64 = 1e8;

/// The form C (Vᵀx)ᵐ.
pub(crate) struct Reduced<'a> {
    pub core: &'a PackedTensor,
    /// The columns of V, one after another.
    pub basis: &'a [f64],
    /// An upper bound on ‖V‖₂.
    pub reach: f64,
    /// A factor for both tensors, which keeps the squares of their entries in range.
    pub unit: Interval,
}

impl Reduced<'_> {
    /// An upper bound on `unit` · |A xᵐ - C (Vᵀx)ᵐ| for ‖x‖ ≤ 1.
    pub fn remainder(&self, a: &dyn SymmetricTensor, entries: Entries) -> Result<f64, Rejection> {
        let (order, rank) = (a.order(), self.core.dim());
        let invalid = Rejection::Malformed("the factors are too large");
        if let Some(tucker) = a.tucker() {
            let columns = self.project(tucker.factors(), a.dim(), entries);
            let variables = rank.max(columns.len());
            require(
                Monomials::estimate(variables, order) <= MOST_COMPARED_ENTRIES,
                "the core is too large",
            )?;
            let monomials = Monomials::new(variables, order);
            let mut rows: Vec<Vec<f64>> =
                columns.iter().map(|column| column.coordinates.clone()).collect();
            rows.resize(variables, Vec::new());
            let core = Polynomial::of_tensor(&monomials, tucker.core(), self.unit, entries)
                .ok_or(invalid)?;
            let mut outside = Interval::ZERO;
            monomials.for_each(order, |number, monomial| {
                let size = Interval::from(core.coefficients[number].magnitude());
                if size != Interval::ZERO {
                    outside += size * growth(monomial.iter().map(|&j| &columns[j]));
                }
            });
            return Ok(
                (outside + self.inside(&monomials, core.substitute(&monomials, &rows))?).high
            );
        }
        let Some((weights, factors)) = a.rank_one_terms() else {
            return self.entrywise(a, entries);
        };
        let (columns, monomials) =
            (self.project(factors, a.dim(), entries), Monomials::new(rank, order));
        let coordinates = columns.iter().flat_map(|column| column.coordinates.clone()).collect();
        let terms = CpTensor::new(order, rank, weights.into(), coordinates).map_err(|_| invalid)?;
        let outside = weights.iter().zip(&columns).map(|(weight, column)| {
            self.unit * entries.enclose(weight.abs()) * growth(std::iter::repeat_n(column, order))
        });
        let form = Polynomial::of_tensor(&monomials, &terms, self.unit, entries).ok_or(invalid)?;
        Ok((Interval::sum(outside) + self.inside(&monomials, form)?).high)
    }

    /// A bound on the difference between a form in z = Vᵀx and the core.
    fn inside(&self, monomials: &Monomials, mut form: Polynomial) -> Result<Interval, Rejection> {
        let core = Polynomial::of_tensor(monomials, self.core, self.unit, Entries::Exact);
        form.add_scaled(-Interval::ONE, &core.ok_or(Rejection::MatrixFree)?);
        Ok(Interval::from(form.norm(monomials)) * Interval::from(self.reach).pow(form.degree))
    }

    fn project(&self, factors: &[f64], dim: usize, entries: Entries) -> Vec<Column> {
        let project = |u: &[f64]| {
            let basis = || self.basis.chunks_exact(dim);
            // Any coordinates will do, but they must be the same on every processor.
            let along = |v: &[f64]| {
                let blocks = u.chunks(Interval::BLOCK).zip(v.chunks(Interval::BLOCK));
                blocks.map(|(u, v)| u.iter().zip(v).map(|(u, v)| u * v).sum::<f64>()).sum()
            };
            let coordinates: Vec<f64> = basis().map(along).collect();
            let rest = |i: usize| {
                let terms =
                    basis().zip(&coordinates).map(|(v, &c)| Interval::from(v[i]) * c.into());
                terms.fold(entries.enclose(u[i]), |rest, term| rest - term)
            };
            let inside =
                Interval::length(coordinates.iter().map(|&c| c.into())) * self.reach.into();
            Column { inside, outside: Interval::length((0..dim).map(rest)), coordinates }
        };
        factors.chunks_exact(dim).map(project).collect()
    }

    /// The Frobenius norm of the difference of the two tensors.
    fn entrywise(&self, a: &dyn SymmetricTensor, entries: Entries) -> Result<f64, Rejection> {
        let (order, dim, rank) = (a.order(), a.dim(), self.core.dim());
        require(
            Monomials::estimate(dim, order) <= MOST_COMPARED_ENTRIES,
            "the tensor is too large",
        )?;
        let (large, small) = (Monomials::new(dim, order), Monomials::new(rank, order));
        let stored = numbered_entries(a, &large)?;
        let raised = |degree: usize| {
            let mut numbers = Vec::new();
            small.for_each(degree, |_, monomial| {
                numbers.extend((0..rank).map(|j| small.product(monomial, &[j])))
            });
            numbers
        };
        let raised: Vec<Vec<usize>> = (0..order).map(raised).collect();
        // `stages[d]` holds the entries, of degree d, of the core contracted with the rows of V that
        // the places of `last` from d on name.
        let mut stages: Vec<_> =
            (0..order).map(|degree| vec![Interval::ZERO; small.count(degree)]).collect();
        stages
            .push(numbered_entries(self.core, &small)?.iter().map(|&entry| entry.into()).collect());
        let (mut last, mut square) = (vec![usize::MAX; order], Interval::ZERO);
        large.for_each(order, |number, index| {
            let changed =
                (0..order).rfind(|&place| index[place] != last[place]).map_or(0, |place| place + 1);
            for degree in (0..changed).rev() {
                let (lower, higher) = stages.split_at_mut(degree + 1);
                for (entry, numbers) in
                    lower[degree].iter_mut().zip(raised[degree].chunks_exact(rank))
                {
                    let row = self.basis[index[degree]..].iter().step_by(dim);
                    let terms = numbers.iter().zip(row).map(|(&at, &v)| higher[0][at] * v.into());
                    *entry = terms.fold(Interval::ZERO, |sum, term| sum + term);
                }
                last[degree] = index[degree];
            }
            let size = Interval::from(
                ((entries.enclose(stored[number]) - stages[0][0]) * self.unit).magnitude(),
            );
            square += size * size * Interval::multiplicity(index);
        });
        Ok(square.high.sqrt().next_up())
    }
}

fn numbered_entries(a: &dyn SymmetricTensor, monomials: &Monomials) -> Result<Vec<f64>, Rejection> {
    let (mut all, len) = (Vec::new(), monomials.count(a.order()));
    require(all.try_reserve_exact(len).is_ok(), "the entries do not fit in memory")?;
    all.resize(len, 0.0);
    let is_listed = a.visit_entries(&mut |index, entry| {
        all[monomials.number(index)] = entry;
        ControlFlow::Continue(())
    });
    is_listed.then_some(all).ok_or(Rejection::MatrixFree)
}

/// A factor u = V c + e of the tensor, with bounds on |cᵀVᵀx| and |eᵀx| for ‖x‖ ≤ 1.
struct Column {
    coordinates: Vec<f64>,
    inside: Interval,
    outside: Interval,
}

/// A bound on what the parts e change in a product of factors uᵀx.
fn growth<'a>(columns: impl Iterator<Item = &'a Column>) -> Interval {
    let step = |(product, change): (Interval, Interval), column: &Column| {
        (
            product * column.inside,
            change * (column.inside + column.outside) + product * column.outside,
        )
    };
    columns.fold((Interval::ONE, Interval::ZERO), step).1
}
