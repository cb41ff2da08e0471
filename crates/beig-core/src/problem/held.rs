//! A tensor that a problem borrows or owns.

use std::ops::Deref;
use std::sync::Arc;

use symtensor::SymmetricTensor;

#[derive(Clone)]
pub(crate) enum Held<'a> {
    Borrowed(&'a dyn SymmetricTensor),
    Owned(Arc<dyn SymmetricTensor + Send>),
}

impl<'a> Deref for Held<'a> {
    type Target = dyn SymmetricTensor + 'a;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Borrowed(tensor) => *tensor,
            Self::Owned(tensor) => &**tensor,
        }
    }
}
