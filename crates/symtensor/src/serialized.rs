//! Tensors as serde sees them. Reading one checks it as its constructor does.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{CpTensor, DiagonalTensor, PackedTensor, SparseTensor, SymmetricTensor, TuckerTensor};

const VERSION: u32 = 1;

/// The field `version`. It is written as [`VERSION`], and any other number is refused.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version;

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        VERSION
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        let fault = || {
            format!("the tensor has version {version}, and this release reads version {VERSION}")
        };
        (version == VERSION).then_some(Self).ok_or_else(fault)
    }
}

/// Serializes a tensor as its version, order and dimension, followed by these fields.
macro_rules! serialize_as {
    (
        $tensor:ident($this:ident) { $($field:ident: $type:ty = $value:expr),+ $(,)? }
        |$order:ident, $dim:ident| $build:expr
    ) => {
        const _: () = {
            #[derive(Serialize, Deserialize)]
            #[serde(deny_unknown_fields)]
            struct Fields<'a> {
                version: Version,
                order: usize,
                dim: usize,
                $($field: Cow<'a, [$type]>),+
            }

            impl Serialize for $tensor {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    let ($this, order, dim) = (self, self.order(), self.dim());
                    Fields { version: Version, order, dim, $($field: $value),+ }.serialize(serializer)
                }
            }

            impl<'de> Deserialize<'de> for $tensor {
                fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    let Fields { order: $order, dim: $dim, $($field,)+ .. } = Fields::deserialize(deserializer)?;
                    $(let $field = $field.into_owned();)+
                    $build.map_err(serde::de::Error::custom)
                }
            }
        };
    };
}

serialize_as! {
    PackedTensor(a) { values: f64 = a.values().collect() }
    |order, dim| PackedTensor::from_unique(order, dim, values)
}

serialize_as! {
    SparseTensor(a) {
        entries: (Vec<usize>, f64) = a.entries().map(|entry| (entry.index, entry.value)).collect(),
    }
    |order, dim| SparseTensor::from_entries(order, dim, entries)
}

serialize_as! {
    CpTensor(a) { weights: f64 = a.weights().into(), factors: f64 = a.factors().into() }
    |order, dim| CpTensor::new(order, dim, weights, factors)
}

serialize_as! {
    TuckerTensor(a) { core: f64 = a.core().values().collect(), factors: f64 = a.factors().into() }
    |order, dim| PackedTensor::from_unique(order, factors.len() / dim.max(1), core)
        .and_then(|core| TuckerTensor::new(core, dim, factors))
}

serialize_as! {
    DiagonalTensor(a) { diagonal: f64 = a.diagonal_entries().unwrap_or_default().into() }
    |order, dim| crate::error::check_len("length of the diagonal", dim, diagonal.len())
        .and_then(|()| DiagonalTensor::new(order, diagonal))
}
