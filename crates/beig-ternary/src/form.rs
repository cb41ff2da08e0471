//! Forms in three variables, as coefficients in the lexicographic order of the sorted index.

/// A larger condition number, once the diagonal is scaled to 1, is left to the general solver.
const LARGEST_CONDITION: f64 = 1e8;

pub(crate) fn exponents(degree: usize) -> impl Iterator<Item = [usize; 3]> {
    (0..=degree).flat_map(move |rest| (0..=rest).map(move |z| [degree - rest, rest - z, z]))
}

pub(crate) fn position([_, y, z]: [usize; 3]) -> usize {
    (y + z) * (y + z + 1) / 2 + z
}

pub(crate) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The steps `c[to] += t * c[from]` that put xᵢ + t xⱼ in the place of xᵢ: Horner's shift on each line.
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
    pub scales: [f64; 3],
}

impl Whitening {
    pub const PAIRS: [(usize, usize); 3] = [(1, 2), (0, 2), (0, 1)];

    pub const NONE: Self = Self { shears: [0.0; 3], scales: [1.0; 3] };

    /// `None` unless D is symmetric and safely positive definite.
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

    pub fn to_own(self, u: [f64; 3]) -> [f64; 3] {
        let ([x, y, z], [yz, xz, xy]) = ([0, 1, 2].map(|i| u[i] * self.scales[i]), self.shears);
        [x + xy * y + xz * z, y + yz * z, z]
    }
}
