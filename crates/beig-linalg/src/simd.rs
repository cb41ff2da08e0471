//! Compiles a plain loop for each SIMD instruction set, and chooses one at run time.

use pulp::{Arch, Simd, WithSimd};

/// Runs a plain loop over `len` numbers. A long loop runs as compiled for the widest registers that
/// the processor has. Products and sums are not fused, so every width gives the same bits.
///
/// Mark the closure `#[inline(always)]`, or it is compiled for the baseline processor only.
#[inline(always)]
pub fn vectorized<R>(len: usize, mut plain_loop: impl FnMut() -> R) -> R {
    // Pulp's own wrapper for closures calls through a shim, which is not inlined if the loop is large.
    struct Loop<F>(F);
    impl<R, F: FnMut() -> R> WithSimd for Loop<F> {
        type Output = R;
        #[inline(always)]
        fn with_simd<S: Simd>(mut self, _: S) -> R {
            self.0()
        }
    }
    /// A shorter loop is done before the dispatch would have begun.
    const LONG: usize = 32;
    if len < LONG { plain_loop() } else { Arch::new().dispatch(Loop(plain_loop)) }
}
