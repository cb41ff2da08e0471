//! Compile-time assertions on another crate's types, for the lists of released items in `tests`.

use std::panic::{RefUnwindSafe, UnwindSafe};

// Makes each Rust block of the README and the tutorial a doc test.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/tutorial.md")]
struct Tutorial;

/// Every stable auto trait. A new private field can take one away unseen.
pub trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}

/// Compiles only if the type has these traits.
///
/// ```
/// beig_guard::implements!(std::sync::Arc<u8>: beig_guard::AutoTraits, Clone);
/// ```
/// ```compile_fail
/// beig_guard::implements!(std::rc::Rc<u8>: beig_guard::AutoTraits, Clone);
/// ```
#[macro_export]
macro_rules! implements {
    ($type:ty: $($trait:path),+) => {{
        fn check<T: $($trait +)+>() {}
        check::<$type>();
    }};
}

/// Compiles only if the struct or variant has these public fields, of exactly these types.
///
/// ```
/// struct Pair { vector: Vec<f64> }
/// beig_guard::fields!(Pair { vector: Vec<f64> });
/// ```
/// ```compile_fail
/// struct Pair { vector: Vec<f32> }
/// beig_guard::fields!(Pair { vector: Vec<f64> });
/// ```
#[macro_export]
macro_rules! fields {
    ($type:ident $(<$argument:ty>)? $(::$variant:ident)? { $($field:ident: $expected:ty),+ $(,)? }) => {
        let _ = |item: Option<$type $(<$argument>)?>| {
            if let Some($type $(::$variant)? { $($field,)+ .. }) = item {
                // Inside a tuple that is already built, no field can be coerced.
                let found = ($($field,)+);
                let _: ($($expected,)+) = found;
            }
        };
    };
}

/// Compiles only if the enum starts with these variants, so that `as` gives the same numbers.
///
/// ```
/// enum Which { Largest, Smallest, Nearest }
/// beig_guard::unit_variants!(Which: Largest, Smallest);
/// ```
/// ```compile_fail
/// enum Which { Largest, Nearest, Smallest }
/// beig_guard::unit_variants!(Which: Largest, Smallest);
/// ```
#[macro_export]
macro_rules! unit_variants {
    ($type:ident: $($variant:ident),+) => {
        const _: () = {
            let numbers = [$($type::$variant as usize),+];
            let mut position = 0;
            while position < numbers.len() {
                assert!(numbers[position] == position, "a variant has moved");
                position += 1;
            }
        };
    };
}
