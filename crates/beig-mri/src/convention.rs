//! The orders in which programs store the elements.

use std::fmt;
use std::str::FromStr;

use crate::axes::Axes;
use crate::error::Error;

/// Whose order of elements, and whose spherical harmonics, an image has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Convention {
    /// DIPY's `lower_triangular()` and `kt`, and its basis `descoteaux07` with `legacy=True`.
    /// It is also named `descoteaux07_legacy`.
    Dipy,
    /// MRtrix3 and PyDesigner; in DIPY, the basis `tournier07` with `legacy=False`. It is also
    /// named `tournier07`.
    Mrtrix,
    /// DIPY's command `dipy_fit_dki`, whose D is in FSL's order. The rest is as for DIPY.
    DipyCli,
    /// DIPY's basis `descoteaux07` with `legacy=False`. D and W are as for DIPY.
    Descoteaux07,
    /// DIPY's basis `tournier07` with `legacy=True`. D and W are as for DIPY.
    Tournier07Legacy,
}

impl Convention {
    /// Every convention.
    pub const ALL: &'static [Self] =
        &[Self::Dipy, Self::Mrtrix, Self::DipyCli, Self::Descoteaux07, Self::Tournier07Legacy];

    /// The name that `Display` writes and `FromStr` reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dipy => "dipy",
            Self::Mrtrix => "mrtrix",
            Self::DipyCli => "dipy-cli",
            Self::Descoteaux07 => "descoteaux07",
            Self::Tournier07Legacy => "tournier07_legacy",
        }
    }

    /// The name of the basis, for the two conventions that are named after a program.
    fn alias(self) -> Option<&'static str> {
        match self {
            Self::Dipy => Some("descoteaux07_legacy"),
            Self::Mrtrix => Some("tournier07"),
            _ => None,
        }
    }

    /// Which programs write it.
    pub fn writers(self) -> &'static str {
        match self {
            Self::Dipy => {
                "DIPY from Python: lower_triangular(), kt, and the basis descoteaux07 with legacy=True"
            }
            Self::Mrtrix => "MRtrix3 (dwi2tensor, dwi2fod) and PyDesigner",
            Self::DipyCli => "DIPY's command dipy_fit_dki, whose D is in FSL's order",
            Self::Descoteaux07 => "DIPY's basis descoteaux07 with legacy=False",
            Self::Tournier07Legacy => "DIPY's basis tournier07 with legacy=True",
        }
    }

    /// A sentence on which program writes which, for a user who has not chosen.
    pub fn guide() -> String {
        Self::ALL
            .iter()
            .map(|one| match one.alias() {
                Some(alias) => format!("`{one}` or `{alias}` for {}", one.writers()),
                None => format!("`{one}` for {}", one.writers()),
            })
            .collect::<Vec<_>>()
            .join("; ")
    }

    /// The axes in which its main program fits.
    pub(crate) fn axes(self) -> Axes {
        if self == Self::Mrtrix { Axes::Scanner } else { Axes::Bvec }
    }

    /// For each of D's nine entries, row by row, the volume of the image that holds it.
    pub(crate) fn diffusion(self) -> [usize; 9] {
        match self {
            Self::Dipy | Self::Descoteaux07 | Self::Tournier07Legacy => [0, 1, 3, 1, 2, 4, 3, 4, 5],
            Self::Mrtrix => [0, 3, 4, 3, 1, 5, 4, 5, 2],
            Self::DipyCli => [0, 1, 2, 1, 3, 4, 2, 4, 5],
        }
    }

    /// The volume of the image that holds each unique entry of W: 1111, 1112, 1113, 1122, 1123,
    /// 1133, 1222, 1223, 1233, 1333, 2222, 2223, 2233, 2333 and 3333.
    pub(crate) fn kurtosis(self) -> [usize; 15] {
        let (of_1333, of_2223) = if self == Self::Mrtrix { (6, 7) } else { (7, 6) };
        [0, 3, 4, 9, 12, 10, 5, 13, 14, of_1333, 1, of_2223, 11, 8, 2]
    }
}

impl fmt::Display for Convention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Convention {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let plain = |name: &str| name.replace('_', "-").to_ascii_lowercase();
        let found = Self::ALL.iter().find(|one| {
            [one.name()].into_iter().chain(one.alias()).any(|name| plain(name) == plain(text))
        });
        found.copied().ok_or_else(|| {
            Error::Option(format!("{text:?} is not a known convention; use {}", Self::guide()))
        })
    }
}
