//! What one edge of l nodes adds to A x^(m-1), from truncated power series.
//!
//! With φ(s) = (eˢ - 1) / s, node v gets a multiple of
//!
//! ```text
//! Π_{u ≠ v} x_u · [t^(m-l)] exp(x_v t) Π_{u ≠ v} φ(x_u t)
//! ```
//!
//! where `[tᵏ]` takes the coefficient of tᵏ. We call this the node's *share*. Since exp(x_v t) is 1 +
//! x_v t φ(x_v t), the prefix and suffix products of the φ give the shares of all the nodes, and
//! for x > 0 no term is negative.
#![allow(clippy::needless_range_loop)]

use pulp::Simd;

/// The arithmetic of the series: on [`Lanes`], with one edge in each, or on a [`Dual`] of those.
pub(super) trait Number: Copy {
    fn times(self, other: Self) -> Self;
    fn plus(self, other: Self) -> Self;
    /// self · other + sum.
    fn times_plus(self, other: Self, sum: Self) -> Self;
    fn scaled(self, factor: f64) -> Self;
}

#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd>(pub S, pub S::f64s);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    #[inline(always)]
    pub fn numbers(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.1))
    }
}

impl<S: Simd> Number for Lanes<S> {
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self(self.0, self.0.mul_f64s(self.1, other.1))
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0, self.0.add_f64s(self.1, other.1))
    }
    #[inline(always)]
    fn times_plus(self, other: Self, sum: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(self.1, other.1, sum.1))
    }
    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        self.times(Self::splat(self.0, factor))
    }
}

/// A dual number: a value and its directional derivative, which gives products with the Hessian.
#[derive(Clone, Copy)]
pub(super) struct Dual<T> {
    pub value: T,
    pub slope: T,
}

impl<T: Number> Number for Dual<T> {
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let slope = self.value.times_plus(other.slope, self.slope.times(other.value));
        Self { value: self.value.times(other.value), slope }
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self { value: self.value.plus(other.value), slope: self.slope.plus(other.slope) }
    }
    #[inline(always)]
    fn times_plus(self, other: Self, sum: Self) -> Self {
        self.times(other).plus(sum)
    }
    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        Self { value: self.value.scaled(factor), slope: self.slope.scaled(factor) }
    }
}

/// The workspace for edges of one size.
pub(super) struct Series<T> {
    /// The input: x at each node of the edge.
    pub x: Vec<T>,
    /// The output: each node's share.
    pub shares: Vec<T>,
    /// `ratios[k]` is c / (k + 1), so that term k of φ(c x t) is term k - 1 times x times
    /// `ratios[k]`. The scale c keeps the top coefficient near x^(m-l). Unscaled, it would be
    /// smaller by a factorial, and could underflow.
    ratios: Vec<f64>,
    /// For each node, the series of its φ.
    factors: Vec<T>,
    /// For each node, the product of the φ up to and including its own.
    prefixes: Vec<T>,
    /// The product of the φ after the current node.
    suffix: Vec<T>,
}

/// Term k of the product of two series.
#[inline(always)]
fn term<T: Number>(a: &[T], b: &[T], k: usize) -> T {
    let mut sum = a[k].plus(b[k]);
    // Every series here begins with 1.
    for (&a, &b) in a[1..k].iter().zip(b[1..k].iter().rev()) {
        sum = a.times_plus(b, sum);
    }
    sum
}

impl<T: Number> Series<T> {
    /// For edges with fewer nodes than the order.
    pub fn new(order: usize, size: usize, one: T) -> Self {
        let (len, ones) = (order - size + 1, |len| vec![one; len]);
        let unit = (len as f64 / (2 * size) as f64).max(1.0 / size as f64);
        let ratios = (0..len).map(|k| unit / (k + 1) as f64).collect();
        Self {
            x: ones(size),
            shares: ones(size),
            ratios,
            factors: ones(size * len),
            prefixes: ones(size * len),
            suffix: ones(len),
        }
    }

    /// Writes `factor` times each node's share.
    #[inline(always)]
    pub fn evaluate(&mut self, factor: f64) {
        let size = self.x.len();
        self.top_coefficients(factor);
        let (mut before, mut after) = (self.x[0], self.x[size - 1]);
        for v in 1..size {
            let mirror = size - 1 - v;
            self.shares[v] = self.shares[v].times(before);
            self.shares[mirror] = self.shares[mirror].times(after);
            (before, after) = (before.times(self.x[v]), after.times(self.x[mirror]));
        }
    }

    /// Writes each share without its factor Π x_u: `factor` times the coefficient of t^(m-l).
    #[inline(always)]
    pub fn top_coefficients(&mut self, factor: f64) {
        let Self { x, shares, ratios, factors, prefixes, suffix } = self;
        let (last, len, top) = (x.len() - 1, ratios.len(), ratios.len() - 1);
        for (&x, series) in x.iter().zip(factors.chunks_exact_mut(len)) {
            for k in 1..len {
                series[k] = series[k - 1].times(x.scaled(ratios[k]));
            }
        }
        let of = |v: usize| &factors[v * len..][..len];
        prefixes[..len].copy_from_slice(of(0));
        for v in 1..last {
            let (earlier, product) = prefixes[(v - 1) * len..].split_at_mut(len);
            for k in 1..len {
                product[k] = term(earlier, of(v), k);
            }
        }
        let before = |v: usize| &prefixes[(v - 1) * len..][..len];
        let of_all = if top == 1 { factors[0] } else { term(before(last), of(last), top - 1) };
        shares[last] = before(last)[top];
        suffix.copy_from_slice(of(last));
        for v in (1..last).rev() {
            shares[v] = term(before(v), suffix, top);
            for k in (1..len).rev() {
                suffix[k] = term(suffix, of(v), k);
            }
        }
        shares[0] = suffix[top];
        let of_all = of_all.scaled(ratios[0]);
        for (share, &x) in shares.iter_mut().zip(&*x) {
            *share = share.plus(x.times(of_all)).scaled(factor);
        }
    }
}
