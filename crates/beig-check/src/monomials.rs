//! Monomials as ascending lists of variables, numbered in colexicographic order.

/// The numbering of the monomials in some variables, up to a highest degree.
///
/// The methods may panic, or give a meaningless number, for a monomial of a higher degree or in another variable.
#[derive(Debug, Clone)]
pub struct Monomials {
    variables: usize,
    /// `counts[k][v]` is the number of monomials of degree k in v variables.
    counts: Vec<Vec<usize>>,
}

impl Monomials {
    /// The monomials up to `degree`. Their number must fit a `usize`: see [`estimate`](Self::estimate).
    pub fn new(variables: usize, degree: usize) -> Self {
        let mut counts = vec![vec![1; variables + 1]];
        for k in 0..degree {
            let mut row = vec![0; variables + 1];
            (1..=variables).for_each(|v| row[v] = row[v - 1] + counts[k][v]);
            counts.push(row);
        }
        Self { variables, counts }
    }

    /// About the number of monomials of one degree. As a float, it cannot overflow.
    pub fn estimate(variables: usize, degree: usize) -> f64 {
        (0..degree).fold(1.0, |count, k| count * (variables + k) as f64 / (k + 1) as f64)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of monomials of one degree.
    pub fn count(&self, degree: usize) -> usize {
        self.counts[degree][self.variables]
    }

    /// The number of the product of two monomials.
    pub fn product(&self, left: &[usize], right: &[usize]) -> usize {
        let (mut i, mut j, mut number) = (0, 0, 0);
        for counts in &self.counts[1..=left.len() + right.len()] {
            if j == right.len() || i < left.len() && left[i] <= right[j] {
                (number, i) = (number + counts[left[i]], i + 1);
            } else {
                (number, j) = (number + counts[right[j]], j + 1);
            }
        }
        number
    }

    pub(crate) fn number(&self, monomial: &[usize]) -> usize {
        self.product(monomial, &[])
    }

    /// Visits the monomials of one degree in order, with their numbers.
    pub fn for_each(&self, degree: usize, mut visit: impl FnMut(usize, &[usize])) {
        let mut monomial = vec![0; degree];
        for number in 0..self.count(degree) {
            visit(number, &monomial);
            let can_rise = |&at: &usize| at + 1 == degree || monomial[at] < monomial[at + 1];
            if let Some(at) = (0..degree).find(can_rise) {
                monomial[at] += 1;
                monomial[..at].fill(0);
            }
        }
    }

    /// The monomials of one degree, in order.
    pub fn list(&self, degree: usize) -> Vec<Vec<usize>> {
        let mut list = Vec::with_capacity(self.count(degree));
        self.for_each(degree, |_, monomial| list.push(monomial.to_vec()));
        list
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_are_numbered_as_they_are_listed() {
        let monomials = Monomials::new(4, 5);
        let quintics = monomials.list(5);
        assert_eq!((quintics.len(), Monomials::estimate(4, 5)), (56, 56.0));
        for left in monomials.list(2) {
            for right in monomials.list(3) {
                let mut product = [&left[..], &right].concat();
                product.sort_unstable();
                assert_eq!(quintics[monomials.product(&left, &right)], product);
            }
        }
    }
}
