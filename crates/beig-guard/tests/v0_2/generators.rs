//! What the second release added to `beig-gen`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::str::FromStr;

use beig_gen::{Family, FamilyError, FamilyTensor};
use beig_guard::{AutoTraits, fields, implements, unit_variants};
use symtensor::{CpTensor, PackedTensor, SymmetricTensor};

fn family() {
    implements!(Family: AutoTraits, Copy, Debug, Display, Eq, FromStr<Err = FamilyError>, Hash);
    unit_variants!(Family:
        KoldaMayoCubic, KofidisRegalia, Sine, RandomUniform, Arctan, ArctanReciprocal, RandomSum,
        RandomPositiveDefinite, DiagonallyDominant, OrthogonallyDecomposable, AlternatingHarmonic
    );
    const _: &[Family] = Family::ALL;
    let _: fn(Family) -> &'static str = Family::name;
    let _: fn(Family) -> &'static [&'static str] = Family::aliases;
    let _: fn(Family) -> &'static str = Family::description;
    let _: fn(Family) -> usize = Family::default_order;
    let _: fn(Family) -> usize = Family::default_dim;
    let _: fn(Family, Option<usize>, Option<usize>) -> Result<(usize, usize), FamilyError> =
        Family::shape;
    let _: fn(Family, Option<usize>, Option<usize>, u64) -> Result<FamilyTensor, FamilyError> =
        Family::build;
}

fn family_tensor() {
    implements!(FamilyTensor: AutoTraits, Clone, Debug, PartialEq);
    let _: fn(PackedTensor) -> FamilyTensor = FamilyTensor::Packed;
    let _: fn(CpTensor) -> FamilyTensor = FamilyTensor::Cp;
    let _: fn(&FamilyTensor) -> &dyn SymmetricTensor = FamilyTensor::as_dyn;
    let _: fn(FamilyTensor) -> Result<PackedTensor, symtensor::Error> = FamilyTensor::into_packed;
}

fn family_error() {
    implements!(FamilyError: AutoTraits, Clone, From<symtensor::Error>, PartialEq, StdError);
    let _: fn(String) -> FamilyError = FamilyError::Unknown;
    let _: fn(usize) -> FamilyError = FamilyError::FixedOrder;
    let _: fn(usize) -> FamilyError = FamilyError::FixedDim;
    fields!(FamilyError::TooSlow { dim: usize, limit: usize });
    let _: fn(symtensor::Error) -> FamilyError = FamilyError::Tensor;
}
