//! Derivatives of a list of monomials, each given by its variables and its coefficient.

use crate::limits::MAX_ORDER;

/// Calls a kernel with the order as its constant M, so that its loops unroll. Orders above 6 share
/// M = [`MAX_ORDER`], which tells the kernel to read the order at run time.
macro_rules! with_order {
    ($order:expr, $kernel:ident $arguments:tt) => {
        match $order {
            2 => $kernel::<2> $arguments,
            3 => $kernel::<3> $arguments,
            4 => $kernel::<4> $arguments,
            5 => $kernel::<5> $arguments,
            6 => $kernel::<6> $arguments,
            _ => $kernel::<{ $crate::limits::MAX_ORDER }> $arguments,
        }
    };
}
pub(crate) use with_order;

pub(crate) struct Terms<'a> {
    pub order: usize,
    pub indices: &'a [u32],
    pub coefficients: &'a [f64],
}

impl<'a> Terms<'a> {
    #[inline(always)]
    fn iter<const M: usize>(self) -> impl Iterator<Item = (&'a [u32], &'a f64)> {
        let order = if M == MAX_ORDER { self.order } else { M };
        self.indices.chunks_exact(order).zip(self.coefficients)
    }
}

/// Adds the gradient. A monomial's derivative by one factor is the product of those before and
/// after it.
pub(crate) fn add_gradient<const M: usize>(terms: Terms<'_>, x: &[f64], out: &mut [f64]) {
    let mut before = [0.0; M];
    for (index, &coefficient) in terms.iter::<M>() {
        let mut product = coefficient;
        for (before, &i) in before.iter_mut().zip(index) {
            *before = product;
            product *= x[i as usize];
        }
        let mut after = 1.0;
        for (before, &i) in before.iter().zip(index).rev() {
            out[i as usize] += before * after;
            after *= x[i as usize];
        }
    }
}

/// Adds the Hessian times v. This is [`add_gradient`] on dual numbers: a value and its derivative
/// along v.
pub(crate) fn add_hessian_product<const M: usize>(
    terms: Terms<'_>,
    x: &[f64],
    v: &[f64],
    out: &mut [f64],
) {
    let times = |[value, slope]: [f64; 2], i: usize| [value * x[i], slope * x[i] + value * v[i]];
    let mut before = [[0.0; 2]; M];
    for (index, &coefficient) in terms.iter::<M>() {
        let mut product = [coefficient, 0.0];
        for (before, &i) in before.iter_mut().zip(index) {
            *before = product;
            product = times(product, i as usize);
        }
        let mut after = [1.0, 0.0];
        for (before, &i) in before.iter().zip(index).rev() {
            out[i as usize] += before[0] * after[1] + before[1] * after[0];
            after = times(after, i as usize);
        }
    }
}

/// Adds a matrix T with T + Tᵀ the Hessian.
pub(crate) fn add_half_hessian<const M: usize>(terms: Terms<'_>, x: &[f64], out: &mut [f64]) {
    let mut after = [0.0; M];
    for (index, &coefficient) in terms.iter::<M>() {
        let mut product = 1.0;
        for (after, &i) in after.iter_mut().zip(index).rev() {
            *after = product;
            product *= x[i as usize];
        }
        let mut before = coefficient;
        for (p, &i) in index.iter().enumerate() {
            let mut between = before;
            for (after, &j) in after.iter().zip(index).skip(p + 1) {
                out[i as usize * x.len() + j as usize] += between * after;
                between *= x[j as usize];
            }
            before *= x[i as usize];
        }
    }
}

/// Adds the coefficients of the polynomial in α that the terms give at x + αd, the constant one
/// first.
pub(crate) fn add_line<const M: usize>(terms: Terms<'_>, x: &[f64], d: &[f64], out: &mut [f64]) {
    let mut higher = [0.0; M];
    for (index, &coefficient) in terms.iter::<M>() {
        let mut constant = coefficient;
        for (degree, &i) in index.iter().enumerate() {
            let (x, d) = (x[i as usize], d[i as usize]);
            higher[degree] = 0.0;
            for k in (1..=degree).rev() {
                higher[k] = higher[k] * x + higher[k - 1] * d;
            }
            higher[0] = higher[0] * x + constant * d;
            constant *= x;
        }
        out[0] += constant;
        out[1..].iter_mut().zip(&higher).for_each(|(out, term)| *out += term);
    }
}

/// T ← T + Tᵀ.
pub(crate) fn add_transposed(dim: usize, out: &mut [f64]) {
    for i in 0..dim {
        for j in i..dim {
            let sum = out[i * dim + j] + out[j * dim + i];
            (out[i * dim + j], out[j * dim + i]) = (sum, sum);
        }
    }
}
