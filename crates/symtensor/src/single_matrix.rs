//! A x^(m-2) in single precision, in a quarter of the bytes of a full matrix of `f64`.

use beig_linalg::max_abs;
use pulp::{Simd, WithSimd};

use crate::error::Error;
use crate::isa::InstructionSet;
use crate::kernel::lanes::dot_and_add;
use crate::kernel::lanes::triangles::Triangles;
use crate::limits::MAX_DIM;
use crate::scratch::Scratch;

/// The number of `f32` in a cache line. Every row is padded with zeros to whole lines.
const LINE: usize = 16;
/// The number of rows that a product takes together. It divides [`LINE`], so those rows all have
/// the same padded length.
const BAND: usize = 8;

/// A symmetric matrix M in single precision, in about a quarter of the bytes of n² `f64`, so that
/// products with it read less memory.
///
/// The default has dimension 0. [`reserve`](Self::reserve) gives it a dimension n, and
/// [`SinglePrecision`](crate::SinglePrecision) fills it; that page has an example.
#[derive(Debug, Clone)]
pub struct SingleMatrix {
    pub(crate) dim: usize,
    factor: f64,
    instruction_set: InstructionSet,
    /// The rows of a lower triangle T, with M = `factor` (T + Tᵀ). The variables are numbered
    /// backwards, as in the kernels.
    lines: Vec<Line>,
}

#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
struct Line([f32; LINE]);

impl Default for SingleMatrix {
    fn default() -> Self {
        Self { dim: 0, factor: 0.0, instruction_set: InstructionSet::Portable, lines: Vec::new() }
    }
}

/// The number of lines in the rows before this one.
fn lines_before(row: usize) -> usize {
    let (blocks, rest) = (row / LINE, row % LINE);
    LINE * blocks * (blocks + 1) / 2 + rest * (blocks + 1)
}

impl SingleMatrix {
    /// Makes this a matrix of dimension `dim`. Its entries are kept if it already has that
    /// dimension, and are zero otherwise.
    ///
    /// # Errors
    /// If that does not fit in memory, or `dim` is past [`MAX_DIM`].
    pub fn reserve(&mut self, dim: usize) -> Result<(), Error> {
        if self.dim != dim {
            if dim > MAX_DIM {
                return Err(Error::Dim(dim));
            }
            let len = lines_before(dim.next_multiple_of(BAND));
            self.dim = 0;
            self.lines.clear();
            let too_large = |_| Error::TooLarge { order: 2, dim, entries: (len * LINE) as f64 };
            self.lines.try_reserve_exact(len).map_err(too_large)?;
            self.lines.resize(len, Line([0.0; LINE]));
            self.dim = dim;
        }
        Ok(())
    }

    /// Copies each lane's triangle to the matching one of `outs`, which must have its dimension.
    pub(crate) fn write(
        triangles: &Triangles<'_, f32>,
        unit: f64,
        instruction_set: InstructionSet,
        outs: &mut [&mut Self],
    ) {
        for out in &mut *outs {
            (out.factor, out.instruction_set) = (triangles.factor(unit), instruction_set);
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V4::try_new().filter(|_| triangles.width == LINE) {
            return Simd::vectorize(simd, Transposition { simd, triangles, outs });
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new().filter(|_| triangles.width == LINE / 2) {
            return Simd::vectorize(simd, HalfTransposition { simd, triangles, outs });
        }
        for row in 0..outs[0].dim {
            let (registers, start) = (triangles.row(row), lines_before(row));
            for (lane, out) in outs.iter_mut().enumerate() {
                let numbers: &mut [f32] = bytemuck::cast_slice_mut(&mut out.lines[start..]);
                for (to, register) in
                    numbers.iter_mut().zip(registers.chunks_exact(triangles.width))
                {
                    *to = register[lane];
                }
            }
        }
    }

    /// Writes the n components of `weight` · M v.
    ///
    /// # Panics
    /// It may panic if `v` or `out` does not have length n.
    pub fn multiply(&self, weight: f64, v: &[f64], out: &mut [f64], scratch: &mut Scratch) {
        // v is scaled to size 1, since a solver's step near a solution may underflow in `f32`.
        let (padded, size) = (self.dim.next_multiple_of(LINE), max_abs(v).max(f64::MIN_POSITIVE));
        scratch.with(padded, |work, _| {
            let (input, output) = bytemuck::cast_slice_mut(work).split_at_mut(padded);
            let factor = weight * self.factor * size;
            self.instruction_set.dispatch(Product {
                matrix: self,
                v,
                size,
                factor,
                input,
                output,
                out,
            });
        });
    }

    /// Writes the n² entries of `weight` · M.
    ///
    /// # Panics
    /// It may panic if `out` does not have length n².
    pub fn write_dense(&self, weight: f64, out: &mut [f64]) {
        let (dim, factor) = (self.dim, weight * self.factor);
        for (i, row) in out.chunks_exact_mut(dim.max(1)).enumerate() {
            let stored: &[f32] = bytemuck::cast_slice(&self.lines[lines_before(dim - 1 - i)..]);
            for (out, &entry) in row[i..].iter_mut().rev().zip(stored) {
                *out = f64::from(entry) * factor;
            }
        }
        crate::kernel::matrix::add_transpose(dim, out);
    }
}

/// [`SingleMatrix::write`] for AVX-512, where a register is a cache line. It transposes 16
/// registers of 16 lanes at a time.
#[cfg(target_arch = "x86_64")]
struct Transposition<'a, 'm> {
    simd: pulp::x86::V4,
    triangles: &'a Triangles<'a, f32>,
    outs: &'a mut [&'m mut SingleMatrix],
}

#[cfg(target_arch = "x86_64")]
impl WithSimd for Transposition<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        use bytemuck::cast;
        let Self { simd, triangles, outs } = self;
        let halves: [[u32; LINE]; 2] =
            [0, 8].map(|from| std::array::from_fn(|k| (from + k / 2 + k % 2 * LINE) as u32));
        for row in 0..outs[0].dim {
            let squares = triangles.row(row).as_chunks::<LINE>().0.chunks(LINE);
            for (line, registers) in (lines_before(row)..).zip(squares) {
                let mut square = [cast([0.0_f32; LINE]); LINE];
                for (k, to) in square.iter_mut().enumerate() {
                    *to = registers.get(k).map_or(*to, |&register| cast(register));
                }
                // Four perfect shuffles transpose it.
                for _ in 0..4 {
                    let from = square;
                    for k in 0..LINE {
                        let (a, b) = (from[k / 2], from[k / 2 + 8]);
                        square[k] = simd.avx512f._mm512_permutex2var_ps(a, cast(halves[k % 2]), b);
                    }
                }
                for (out, &register) in outs.iter_mut().zip(&square) {
                    out.lines[line] = Line(cast(register));
                }
            }
        }
    }
}

/// [`SingleMatrix::write`] for AVX2, where a register is half a cache line. It transposes 8 registers
/// of 8 lanes at a time.
#[cfg(target_arch = "x86_64")]
struct HalfTransposition<'a, 'm> {
    simd: pulp::x86::V3,
    triangles: &'a Triangles<'a, f32>,
    outs: &'a mut [&'m mut SingleMatrix],
}

#[cfg(target_arch = "x86_64")]
impl WithSimd for HalfTransposition<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        use bytemuck::{cast, cast_slice_mut};
        const HALF: usize = LINE / 2;
        let (avx, Self { triangles, outs, .. }) = (self.simd.avx, self);
        for row in 0..outs[0].dim {
            let squares = triangles.row(row).as_chunks::<HALF>().0.chunks(HALF);
            for (half, registers) in (2 * lines_before(row)..).zip(squares) {
                let mut square = [cast([0.0_f32; HALF]); HALF];
                for (k, to) in square.iter_mut().enumerate() {
                    *to = registers.get(k).map_or(*to, |&register| cast(register));
                }
                // Two perfect shuffles transpose each quarter, and the last step exchanges two of them.
                for _ in 0..2 {
                    let from = square;
                    for k in [0, 1, 4, 5] {
                        square[k + k % 2] = avx._mm256_unpacklo_ps(from[k], from[k + 2]);
                        square[k + k % 2 + 1] = avx._mm256_unpackhi_ps(from[k], from[k + 2]);
                    }
                }
                let from = square;
                for k in 0..4 {
                    square[k] = avx._mm256_permute2f128_ps::<0x20>(from[k], from[k + 4]);
                    square[k + 4] = avx._mm256_permute2f128_ps::<0x31>(from[k], from[k + 4]);
                }
                for (out, &register) in outs.iter_mut().zip(&square) {
                    cast_slice_mut::<Line, [f32; HALF]>(&mut out.lines)[half] = cast(register);
                }
            }
        }
    }
}

struct Product<'a> {
    matrix: &'a SingleMatrix,
    v: &'a [f64],
    /// The product is taken with v / `size`, and then multiplied by `factor`.
    size: f64,
    factor: f64,
    input: &'a mut [f32],
    output: &'a mut [f32],
    out: &'a mut [f64],
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { matrix, v, size, factor, input, output, out } = self;
        let inverse = size.recip();
        input[v.len()..].fill(0.0);
        input.iter_mut().zip(v.iter().rev()).for_each(|(to, from)| *to = (from * inverse) as f32);
        output.fill(0.0);
        let (zero, registers) = (simd.splat_f32s(0.0), S::as_simd_f32s(input).0);
        for first in (0..matrix.dim).step_by(BAND) {
            let band: &[S::f32s] = bytemuck::cast_slice(&matrix.lines[lines_before(first)..]);
            let len = (first / LINE + 1) * LINE / S::F32_LANES;
            let (mut rows, mut weights, mut dots) = ([band; BAND], [zero; BAND], [zero; BAND]);
            for r in 0..BAND {
                (rows[r], weights[r]) =
                    (&band[r * len..][..len], simd.splat_f32s(input[first + r]));
            }
            let sum = &mut S::as_mut_simd_f32s(output).0[..len];
            dot_and_add::<S, f32, S::f32s, BAND>(
                simd,
                rows,
                #[inline(always)]
                |register| register,
                weights,
                &registers[..len],
                sum,
                &mut dots,
            );
            for r in 0..BAND {
                output[first + r] += simd.reduce_sum_f32s(dots[r]);
            }
        }
        out.iter_mut().rev().zip(&*output).for_each(|(to, &from)| *to = f64::from(from) * factor);
    }
}
