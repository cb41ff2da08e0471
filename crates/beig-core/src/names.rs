//! The names by which front ends spell the enums.

/// Gives an enum `ALL`, `name`, `Display`, `FromStr` and, with the feature `serde`, `Serialize` and `Deserialize`.
/// Parsing ignores case, and takes `_` for `-`.
macro_rules! names {
    ($enum:ident, $what:literal, { $($variant:ident => $name:literal),+ $(,)? }) => {
        impl $enum {
            /// Every value.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name that `Display` writes and `FromStr` reads.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        impl std::fmt::Display for $enum {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        #[cfg(feature = "serde")]
        impl serde::Serialize for $enum {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $enum {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }

        impl std::str::FromStr for $enum {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let plain = |name: &str| name.to_ascii_lowercase().replace('_', "-");
                let found = Self::ALL.iter().find(|value| plain(value.name()) == plain(text));
                found.copied().ok_or_else(|| $crate::error::Error::UnknownName {
                    what: $what,
                    given: text.into(),
                    known: &[$($name),+],
                })
            }
        }
    };
}

pub(crate) use names;
