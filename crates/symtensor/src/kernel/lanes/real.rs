//! A trait over `f32` and `f64`, so that each kernel is written once for both.

use bytemuck::Pod;
use pulp::Simd;

pub(crate) trait Real: Pod + Into<f64> + Sync {
    type Register<S: Simd>: Pod;

    fn narrow(number: f64) -> Self;
    fn splat<S: Simd>(self, simd: S) -> Self::Register<S>;
    fn add<S: Simd>(simd: S, a: Self::Register<S>, b: Self::Register<S>) -> Self::Register<S>;
    fn mul<S: Simd>(simd: S, a: Self::Register<S>, b: Self::Register<S>) -> Self::Register<S>;
    /// a b + c.
    fn mul_add<S: Simd>(
        simd: S,
        a: Self::Register<S>,
        b: Self::Register<S>,
        c: Self::Register<S>,
    ) -> Self::Register<S>;

    /// The number of lanes.
    #[inline(always)]
    fn width<S: Simd>() -> usize {
        size_of::<Self::Register<S>>() / size_of::<Self>()
    }
}

macro_rules! real {
    ($number:ty, $register:ident, $splat:ident, $add:ident, $mul:ident, $mul_add:ident) => {
        impl Real for $number {
            type Register<S: Simd> = S::$register;

            #[inline(always)]
            fn narrow(number: f64) -> Self {
                number as Self
            }
            #[inline(always)]
            fn splat<S: Simd>(self, simd: S) -> S::$register {
                simd.$splat(self)
            }
            #[inline(always)]
            fn add<S: Simd>(simd: S, a: S::$register, b: S::$register) -> S::$register {
                simd.$add(a, b)
            }
            #[inline(always)]
            fn mul<S: Simd>(simd: S, a: S::$register, b: S::$register) -> S::$register {
                simd.$mul(a, b)
            }
            #[inline(always)]
            fn mul_add<S: Simd>(
                simd: S,
                a: S::$register,
                b: S::$register,
                c: S::$register,
            ) -> S::$register {
                simd.$mul_add(a, b, c)
            }
        }
    };
}

real!(f64, f64s, splat_f64s, add_f64s, mul_f64s, mul_add_e_f64s);
real!(f32, f32s, splat_f32s, add_f32s, mul_f32s, mul_add_e_f32s);
