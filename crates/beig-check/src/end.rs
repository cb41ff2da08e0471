//! The two ends of the spectrum.

/// An end of the spectrum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum End {
    /// The largest eigenvalue.
    Largest,
    /// The smallest eigenvalue.
    Smallest,
}

impl End {
    /// The factor that turns an eigenvalue into its height: 1 or -1.
    pub fn sign(self) -> f64 {
        if self == Self::Largest { 1.0 } else { -1.0 }
    }
}
