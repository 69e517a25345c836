//! Relations and sets as sequences of rows, since JSON has no maps with tuple keys.

use crate::semiring::{Attained, Extremes};
use crate::{LogProb, MaxPlus, MinPlus, Modular, Relation, Set, Tuple};
use serde::de::{Deserialize, Deserializer, Error, Unexpected};
use serde::ser::{Serialize, Serializer};

/// A sequence of `(key, annotation)`, ascending.
impl<T: Tuple + Serialize, K: Clone + Serialize> Serialize for Relation<T, K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

/// The rows may come in any order. A repeated key is an error.
impl<'de, T: Tuple + Deserialize<'de>, K: Deserialize<'de>> Deserialize<'de> for Relation<T, K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_distinct(Vec::deserialize(deserializer)?).map_err(Error::custom)
    }
}

/// A sequence of rows, ascending.
impl<T: Tuple + Serialize> Serialize for Set<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

/// The rows may come in any order. A repeated row is an error.
impl<'de, T: Tuple + Deserialize<'de>> Deserialize<'de> for Set<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_distinct(Vec::deserialize(deserializer)?).map_err(Error::custom)
    }
}

/// The least and the greatest value, for a cluster's messages.
impl<K: Serialize> Serialize for Extremes<K, 0> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [&self.least.value, &self.greatest.value].serialize(serializer)
    }
}

impl<'de, K: Deserialize<'de>> Deserialize<'de> for Extremes<K, 0> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let values = <[K; 2]>::deserialize(deserializer)?;
        let [least, greatest] = values.map(|value| Attained { value, codes: [] });
        Ok(Self { least, greatest })
    }
}

/// Writes a wrapper as the value inside.
macro_rules! wrappers {
    ($($type:ty $(, $parameter:ident)?;)*) => {$(
        impl<$($parameter: Serialize)?> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.0.serialize(serializer)
            }
        }

        impl<'de, $($parameter: Deserialize<'de>)?> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                Deserialize::deserialize(deserializer).map(Self)
            }
        }
    )*};
}
wrappers! {
    MinPlus<T>, T;
    MaxPlus<T>, T;
    LogProb;
}

impl<const M: u64> Serialize for Modular<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.get().serialize(serializer)
    }
}

/// A number that is not below the modulus is an error: it was written with another.
impl<'de, const M: u64> Deserialize<'de> for Modular<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u64::deserialize(deserializer)? {
            value if value < M => Ok(Self::new(value)),
            value => Err(Error::invalid_value(
                Unexpected::Unsigned(value),
                &format!("a residue below {M}").as_str(),
            )),
        }
    }
}
