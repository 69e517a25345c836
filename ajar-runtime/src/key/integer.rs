//! Recognizes the primitive integers among generic keys. Each test folds to a constant when
//! optimized, so a key type needs no trait of ours to get the direct path.

use castaway::cast;

macro_rules! integer_keys {
    ($($type:ty)*) => {
        /// The key as a code, if it is an integer in the range of one.
        #[cfg_attr(optimized, inline(always))]
        pub fn to_code<T>(key: &T) -> Option<u32> {
            $(if let Ok(&key) = cast!(key, &$type) {
                return u32::try_from(key).ok();
            })*
            None
        }

        /// The integer that a direct code stands for.
        #[cfg_attr(optimized, inline(always))]
        pub fn from_code<T>(code: u32) -> T {
            let mut key = None::<T>;
            $(if let Ok(slot) = cast!(&mut key, &mut Option<$type>) {
                *slot = Some(code as $type);
            } else)* {}
            key.expect("only integer columns are coded directly")
        }

        /// The bits of an integer key.
        #[cfg_attr(optimized, inline(always))]
        pub fn bits<T>(key: &T) -> Option<u128> {
            $(if let Ok(&key) = cast!(key, &$type) {
                return Some(key as u128);
            })*
            None
        }

        /// The keys as codes with their extent, if all are integers in `0..limit`.
        pub fn into_codes<T>(keys: Vec<T>, limit: u32) -> Result<(Vec<u32>, u32), Vec<T>> {
            $(if let Ok(integers) = cast!(&keys, &Vec<$type>) {
                let least = integers.iter().copied().fold(0, <$type>::min);
                let most = integers.iter().copied().fold(0, <$type>::max);
                let Some(most) = u32::try_from(most).ok().filter(|&most| least == 0 && most < limit)
                else {
                    return Err(keys);
                };
                let convert = |keys: Vec<T>| keys.iter().filter_map(to_code).collect();
                return Ok((cast!(keys, Vec<u32>).unwrap_or_else(convert), most + 1));
            })*
            Err(keys)
        }
    };
}
integer_keys!(u32 i32 usize u64 i64 u16 u8 i16 i8 isize u128 i128);
