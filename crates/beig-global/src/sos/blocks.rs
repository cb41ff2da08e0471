//! Gram matrices in blocks, for polynomials that keep their values when some variables change sign.
//!
//! The mean of a Gram matrix over those changes is again one. It has zeros between any two monomials
//! that do not change sign together, so each class of monomials that do has a block of its own.

use std::collections::{BTreeMap, HashMap};

use beig_check::Monomials;

use super::dense::Matrix;
use super::gram::GramSpace;

/// The blocks of a block-diagonal matrix.
pub(crate) type Blocks = Vec<Matrix>;

/// A cell of a block, and its weight in its monomial's coefficient.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub row: usize,
    pub column: usize,
    pub weight: f64,
}

pub(crate) struct Block {
    /// The rows of the whole Gram matrix that it has.
    pub rows: Vec<usize>,
    /// The cells of each monomial that it reaches, by that monomial's place in [`BlockSpace::monomials`].
    pub cells: Vec<(usize, Vec<Cell>)>,
}

pub(crate) struct BlockSpace {
    pub blocks: Vec<Block>,
    /// The numbers of the monomials that the blocks reach. The polynomials have no others.
    pub monomials: Vec<usize>,
    /// For each of those, the sum of the squared weights of its cells.
    multiplicities: Vec<f64>,
}

/// The classes of monomials under the changes of sign that some polynomials ignore.
pub(crate) struct SignClasses {
    /// The rows of the Gram matrix in each class.
    classes: Vec<Vec<usize>>,
    /// How many coefficients the blocks reach.
    pub coefficient_count: usize,
}

/// The set of the variables that have an odd exponent, as bits.
fn parity(monomial: &[usize]) -> u64 {
    monomial.iter().fold(0, |bits, &variable| bits ^ (1 << variable))
}

impl SignClasses {
    /// Two monomials are in one class if their parities differ by a sum, modulo 2, of the parities of
    /// the polynomials' terms.
    pub fn new(space: &GramSpace, monomials: &Monomials, polynomials: [&[f64]; 2]) -> Self {
        if monomials.variables() > u64::BITS as usize {
            let classes = vec![(0..space.size()).collect()];
            return Self { classes, coefficient_count: space.coefficient_count() };
        }
        // No two vectors of this basis have the same highest bit, and they are in descending order.
        let mut basis: Vec<u64> = Vec::new();
        let reduce =
            |basis: &[u64], bits: u64| basis.iter().fold(bits, |bits, one| bits.min(bits ^ one));
        let degree = 2 * space.basis[0].len();
        monomials.for_each(degree, |number, monomial| {
            let rest = reduce(&basis, parity(monomial));
            if rest != 0 && polynomials.iter().any(|polynomial| polynomial[number] != 0.0) {
                basis.insert(basis.partition_point(|&one| one > rest), rest);
            }
        });
        let (mut classes, mut coefficient_count) = (BTreeMap::<u64, Vec<usize>>::new(), 0);
        for (row, monomial) in space.basis.iter().enumerate() {
            classes.entry(reduce(&basis, parity(monomial))).or_default().push(row);
        }
        monomials.for_each(degree, |_, monomial| {
            coefficient_count += usize::from(reduce(&basis, parity(monomial)) == 0);
        });
        Self { classes: classes.into_values().collect(), coefficient_count }
    }
}

impl BlockSpace {
    pub fn new(space: &GramSpace, classes: &SignClasses) -> Self {
        let (mut places, mut monomials, mut multiplicities) =
            (HashMap::new(), Vec::new(), Vec::new());
        let block = |rows: &Vec<usize>| {
            let mut cells = BTreeMap::<usize, Vec<Cell>>::new();
            for (column, &j) in rows.iter().enumerate() {
                let whole: Vec<_> = space.column(j).collect();
                for (row, (number, weight)) in rows.iter().map(|&i| whole[i]).enumerate() {
                    let place = *places.entry(number).or_insert_with(|| {
                        monomials.push(number);
                        multiplicities.push(0.0);
                        monomials.len() - 1
                    });
                    multiplicities[place] += weight * weight;
                    cells.entry(place).or_default().push(Cell { row, column, weight });
                }
            }
            Block { rows: rows.clone(), cells: cells.into_iter().collect() }
        };
        let blocks = classes.classes.iter().map(block).collect();
        Self { blocks, monomials, multiplicities }
    }

    /// The number of rows in all.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(|block| block.rows.len()).sum()
    }

    /// The coefficients of a polynomial at [`monomials`](Self::monomials).
    pub fn restrict(&self, polynomial: &[f64]) -> Vec<f64> {
        self.monomials.iter().map(|&number| polynomial[number]).collect()
    }

    pub fn split(&self, whole: &Matrix) -> Blocks {
        let part = |Block { rows, .. }: &Block| {
            Matrix::from_fn(rows.len(), rows.len(), |i, j| whole[(rows[i], rows[j])])
        };
        self.blocks.iter().map(part).collect()
    }

    pub fn join(&self, parts: &Blocks) -> Matrix {
        let mut whole = Matrix::zeros(self.size(), self.size());
        for (Block { rows, .. }, part) in self.blocks.iter().zip(parts) {
            for (j, &column) in rows.iter().enumerate() {
                rows.iter().enumerate().for_each(|(i, &row)| whole[(row, column)] = part[(i, j)]);
            }
        }
        whole
    }

    /// The coefficients of zᵀQz.
    pub fn coefficients(&self, q: &Blocks) -> Vec<f64> {
        let mut sums = vec![0.0; self.monomials.len()];
        self.blocks.iter().zip(q).for_each(|(block, part)| block.add_coefficients(part, &mut sums));
        sums
    }

    /// The adjoint of [`coefficients`](Self::coefficients): the moment matrix of `moments`.
    pub fn moment_matrix(&self, moments: &[f64]) -> Blocks {
        let part = |block: &Block| {
            let mut part = Matrix::zeros(block.rows.len(), block.rows.len());
            for (place, cells) in &block.cells {
                cells
                    .iter()
                    .for_each(|cell| part[(cell.row, cell.column)] = cell.weight * moments[*place]);
            }
            part
        };
        self.blocks.iter().map(part).collect()
    }

    /// Moves Q to the nearest Gram matrix of the polynomial.
    pub fn project(&self, polynomial: &[f64], q: &mut Blocks) {
        let mut gaps = self.coefficients(q);
        for ((gap, wanted), count) in gaps.iter_mut().zip(polynomial).zip(&self.multiplicities) {
            *gap = (wanted - *gap) / count;
        }
        q.iter_mut().zip(self.moment_matrix(&gaps)).for_each(|(part, change)| *part += change);
    }
}

impl Block {
    pub fn add_coefficients(&self, part: &Matrix, sums: &mut [f64]) {
        for (place, cells) in &self.cells {
            sums[*place] +=
                cells.iter().map(|cell| cell.weight * part[(cell.row, cell.column)]).sum::<f64>();
        }
    }
}
