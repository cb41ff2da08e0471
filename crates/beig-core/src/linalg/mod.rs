//! Numerical building blocks that know nothing of tensors.

pub(crate) mod buffer;
pub(crate) mod conjugate_gradient;
pub(crate) mod fused;
pub(crate) mod lanczos;
pub(crate) mod roots;
