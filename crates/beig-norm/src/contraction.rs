//! Contracts a real array with a vector on every axis but one, for each axis and many sets of vectors
//! at once.
//!
//! The axes are cut into three runs, and the outer product of a run's vectors stands for them. The
//! array is then read once, slab by slab, with two small matrix products for each slab.

use beig_linalg::vectorized;
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

/// One component of `LANES` vectors: its real parts, and its imaginary parts if `PARTS` is 2.
pub(crate) type Component<const LANES: usize, const PARTS: usize> = [[f64; LANES]; PARTS];
pub(crate) type Batch<const LANES: usize, const PARTS: usize> = Vec<Component<LANES, PARTS>>;

pub(crate) fn zeros<const L: usize, const P: usize>(len: usize) -> Batch<L, P> {
    vec![[[0.0; L]; P]; len]
}

/// `sum` + a b.
#[inline(always)]
fn add_product<const L: usize, const P: usize>(
    sum: Component<L, P>,
    a: &Component<L, P>,
    b: &Component<L, P>,
) -> Component<L, P> {
    let (mut sum, im) = (sum, P - 1);
    for lane in 0..L {
        sum[0][lane] += a[0][lane] * b[0][lane];
        if P == 2 {
            sum[0][lane] -= a[im][lane] * b[im][lane];
            sum[im][lane] += a[0][lane] * b[im][lane] + a[im][lane] * b[0][lane];
        }
    }
    sum
}

#[inline(always)]
fn product<const L: usize, const P: usize>(
    a: &Component<L, P>,
    b: &Component<L, P>,
) -> Component<L, P> {
    add_product([[0.0; L]; P], a, b)
}

/// The chain rule through the outer product of `left` and `right`, whose gradient is `gradient`. It adds to
/// `right_gradient`, and returns the gradient for `left`.
///
/// It also overwrites `gradient` with the outer product, since a separate loop would compile to scatters.
#[inline(always)]
fn gather<const L: usize, const P: usize>(
    left: &Component<L, P>,
    right: &[Component<L, P>],
    gradient: &mut [Component<L, P>],
    right_gradient: &mut [Component<L, P>],
) -> Component<L, P> {
    let mut sum = [[0.0; L]; P];
    for ((gradient, right), total) in gradient.iter_mut().zip(right).zip(right_gradient) {
        sum = add_product(sum, gradient, right);
        *total = add_product(*total, gradient, left);
        *gradient = product(left, right);
    }
    sum
}

/// The outer products of the first 0, 1, 2, … vectors of a run.
struct Run<'a, const L: usize, const P: usize> {
    vectors: &'a [Batch<L, P>],
    products: Vec<Batch<L, P>>,
}

impl<'a, const L: usize, const P: usize> Run<'a, L, P> {
    fn new(vectors: &'a [Batch<L, P>]) -> Self {
        let mut products = vec![zeros(1)];
        products[0][0][0] = [1.0; L];
        for (done, vector) in vectors.iter().enumerate() {
            let mut next = zeros(products[done].len() * vector.len());
            for (left, row) in products[done].iter().zip(next.chunks_exact_mut(vector.len())) {
                row.iter_mut().zip(vector).for_each(|(entry, right)| *entry = product(left, right));
            }
            products.push(next);
        }
        Self { vectors, products }
    }

    fn product(&self) -> &[Component<L, P>] {
        &self.products[self.vectors.len()]
    }

    /// The gradient for each vector, from that for the whole product.
    fn gradients(&self, mut gradient: Batch<L, P>) -> Vec<Batch<L, P>> {
        let mut gradients: Vec<_> = self.vectors.iter().map(|vector| zeros(vector.len())).collect();
        for (axis, vector) in self.vectors.iter().enumerate().rev() {
            let rows = self.products[axis].iter().zip(gradient.chunks_exact_mut(vector.len()));
            gradient =
                rows.map(|(left, row)| gather(left, vector, row, &mut gradients[axis])).collect();
        }
        gradients
    }
}

/// The two cuts that make the three runs shortest. In a tie the first run is the short one, since the
/// other two are the sides of the matrix products.
fn cuts(sides: &[usize]) -> [usize; 2] {
    let len = |run: &[usize]| run.iter().product::<usize>();
    let all =
        (0..sides.len()).flat_map(|first| (first + 1..sides.len()).map(move |then| [first, then]));
    all.min_by_key(|&[first, then]| {
        len(&sides[..first]) + len(&sides[first..then]) + len(&sides[then..])
    })
    .unwrap_or([0, 0])
}

/// Multiplies `matrix` into a batch of vectors.
fn multiply<const L: usize, const P: usize>(
    matrix: MatRef<'_, f64>,
    vector: &[Component<L, P>],
    accumulate: Accum,
    out: &mut [Component<L, P>],
) {
    let (vector, out) = (vector.as_flattened(), out.as_flattened_mut());
    let vector = MatRef::from_column_major_slice(vector.as_flattened(), L * P, matrix.ncols());
    let out = MatMut::from_column_major_slice_mut(out.as_flattened_mut(), L * P, matrix.nrows());
    matmul(out, accumulate, vector, matrix.transpose(), 1.0, Par::Seq);
}

/// For each axis, the array contracted with the vectors of all the others.
pub(crate) fn gradients<const L: usize, const P: usize>(
    floats: &[f64],
    vectors: &[Batch<L, P>],
) -> Vec<Batch<L, P>> {
    let [first, then] = cuts(&vectors.iter().map(Vec::len).collect::<Vec<_>>());
    let runs = [&vectors[..first], &vectors[first..then], &vectors[then..]].map(Run::new);
    let [x, y, z] = runs.each_ref().map(Run::product);
    let [mut for_x, mut for_y, mut for_z, mut row] = [x, y, z, y].map(|run| zeros(run.len()));
    for ((slab, x), for_x) in floats.chunks_exact(y.len() * z.len()).zip(x).zip(&mut for_x) {
        let slab = MatRef::from_row_major_slice(slab, y.len(), z.len());
        multiply(slab, z, Accum::Replace, &mut row);
        *for_x = vectorized(
            y.len() * L,
            #[inline(always)]
            || gather(x, y, &mut row, &mut for_y),
        );
        multiply(slab.transpose(), &row, Accum::Add, &mut for_z);
    }
    runs.iter().zip([for_x, for_y, for_z]).flat_map(|(run, whole)| run.gradients(whole)).collect()
}
