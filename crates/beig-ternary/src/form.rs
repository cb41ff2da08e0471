//! Forms in three variables, as coefficients in the lexicographic order of the sorted index.

/// The largest condition number of D, once its diagonal is scaled to 1. Beyond it, whitening loses
/// half the digits, and the form is declined.
const LARGEST_CONDITION: f64 = 1e8;

/// The powers of x, y and z in each monomial of this degree, in the order of the coefficients.
pub(crate) fn exponents(degree: usize) -> impl Iterator<Item = [usize; 3]> {
    (0..=degree).flat_map(move |rest| (0..=rest).map(move |z| [degree - rest, rest - z, z]))
}

/// The place of a monomial among the [`exponents`] of its degree.
pub(crate) fn position([_, y, z]: [usize; 3]) -> usize {
    (y + z) * (y + z + 1) / 2 + z
}

pub(crate) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The pairs `(to, from)` whose updates `c[to] += t * c[from]`, in order, substitute xᵢ + t xⱼ for
/// xᵢ.
///
/// The monomials with the same power of the third variable are a polynomial in xᵢ / xⱼ, and each
/// such polynomial gets a Taylor shift by Horner's rule.
pub(crate) fn shear_steps(degree: usize, (i, j): (usize, usize)) -> Vec<(usize, usize)> {
    let mut steps = Vec::new();
    for line in 0..=degree {
        let at = |k: usize| {
            let mut powers = [degree - line; 3];
            (powers[i], powers[j]) = (k, line - k);
            position(powers)
        };
        (0..line).for_each(|done| steps.extend((done..line).rev().map(|k| (at(k), at(k + 1)))));
    }
    steps
}

/// The change of variables x = U S u that takes xᵀDx to uᵀu, with U unit upper triangular.
#[derive(Clone, Copy)]
pub(crate) struct Whitening {
    /// The entries of U at [`PAIRS`](Self::PAIRS), in the order in which they are substituted.
    pub shears: [f64; 3],
    /// The diagonal of S.
    pub scales: [f64; 3],
}

impl Whitening {
    pub const PAIRS: [(usize, usize); 3] = [(1, 2), (0, 2), (0, 1)];

    pub const NONE: Self = Self { shears: [0.0; 3], scales: [1.0; 3] };

    /// Factors D as L Δ Lᵀ, so that U = L⁻ᵀ and S = Δ^(-1/2). Returns `None` unless D is symmetric
    /// and safely positive definite.
    pub fn new(&[a, b, c, b_too, d, e, c_too, e_too, f]: &[f64; 9]) -> Option<Self> {
        let (l10, l20) = (b / a, c / a);
        let second = d - l10 * b;
        let l21 = (e - l10 * c) / second;
        let third = f - l20 * c - l21 * l21 * second;
        let shears = [-l21, l10 * l21 - l20, -l10];
        let condition = d / second + (a * shears[1] * shears[1] + d * l21 * l21 + f) / third;
        let is_safe = [b, c, e] == [b_too, c_too, e_too]
            && a > 0.0
            && second > 0.0
            && third > 0.0
            && condition < LARGEST_CONDITION;
        is_safe
            .then(|| Self { shears, scales: [a, second, third].map(|pivot| pivot.sqrt().recip()) })
    }

    /// The point x = U S u.
    pub fn unwhiten(self, u: [f64; 3]) -> [f64; 3] {
        let ([x, y, z], [yz, xz, xy]) = ([0, 1, 2].map(|i| u[i] * self.scales[i]), self.shears);
        [x + xy * y + xz * z, y + yz * z, z]
    }
}
