//! The types that can cross the wire, and a hash of them that all processes agree on.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::hash::{Hash, Hasher};

/// The type of a column on a cluster: an [`ajar::Key`] that can be hashed and sent.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a column on a cluster",
    note = "it must also be `Hash + Serialize + DeserializeOwned`; use `String` for `&str`"
)]
pub trait Key: ajar::Key + Hash + Serialize + DeserializeOwned {}

#[diagnostic::do_not_recommend]
impl<T: ajar::Key + Hash + Serialize + DeserializeOwned> Key for T {}

/// The type of an annotation on a cluster: an [`ajar::Semiring`] that can be sent.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot annotate rows on a cluster",
    note = "it must be `Semiring + Serialize + DeserializeOwned`"
)]
pub trait Annotation: ajar::Semiring + Serialize + DeserializeOwned {}

#[diagnostic::do_not_recommend]
impl<K: ajar::Semiring + Serialize + DeserializeOwned> Annotation for K {}

/// A tuple of 0 to 12 [`Key`]s.
pub trait Row: ajar::Tuple + Serialize + DeserializeOwned {
    #[doc(hidden)]
    fn hash_column(&self, column: usize) -> u64;
}

impl Row for () {
    fn hash_column(&self, _: usize) -> u64 {
        unreachable!("an empty row has no column")
    }
}

macro_rules! rows {
    ([$($name:ident $place:tt)*]) => {};
    ([$($name:ident $place:tt)*] $next:ident $last:tt $($rest:tt)*) => {
        impl<$($name: Key,)* $next: Key> Row for ($($name,)* $next,) {
            #[inline]
            fn hash_column(&self, column: usize) -> u64 {
                match column {
                    $($place => hash(&self.$place),)*
                    _ => hash(&self.$last),
                }
            }
        }
        rows!([$($name $place)* $next $last] $($rest)*);
    };
}
rows!([] A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);

/// SplitMix64's output function.
#[inline]
pub fn mix(state: u64) -> u64 {
    let mixed = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ (mixed >> 31)
}

/// Has no seed and, unlike the standard hasher, cannot change with the compiler.
struct Fixed(u64);

impl Hasher for Fixed {
    fn finish(&self) -> u64 {
        self.0
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.0 = mix(self.0 ^ u64::from_le_bytes(word));
        }
    }
}

#[inline]
pub fn hash(value: &impl Hash) -> u64 {
    let mut hasher = Fixed(0);
    value.hash(&mut hasher);
    hasher.finish()
}

/// Differs between builds whose `Hash` feeds other bytes, as with another byte order or word size.
pub fn dialect() -> u64 {
    hash(&(1_u32, -1_isize, "text", Some('c'), [1_u16, 2].as_slice()))
}
