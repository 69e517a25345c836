//! Recognizes integers and texts among values of any type, so that a condition can be a join.
//!
//! A trait could not do that: a condition must compile for every type, also for one that the
//! compiler infers only later. Each test here folds to a constant when optimized.

use super::hashing::Digest;
use castaway::cast;
use std::any::TypeId;
use std::borrow::Cow;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

/// A value's place among those of its type. Two values of one type compare as their ordinals do,
/// unless those are `Other`. An ordinal is its own ordinal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ordinal<'a> {
    /// An integer of up to 64 bits, a `bool` or a `char`.
    Narrow(i128),
    Wide(i128),
    Text(Cow<'a, str>),
    Other,
}

/// What equal digests say about two values of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Equal,
    Probable,
    /// Nothing, as all have one digest.
    Unknown,
}

/// A reference with its type as data, so that the tests are compiled once and not for each type.
#[derive(Clone, Copy)]
struct Erased<'a> {
    kind: TypeId,
    address: *const (),
    borrow: PhantomData<&'a ()>,
}

impl<'a> Erased<'a> {
    #[inline(always)]
    fn new<T: ?Sized>(value: &'a T) -> Self {
        let address = std::ptr::from_ref(value).cast();
        Self { kind: typeid::of::<T>(), address, borrow: PhantomData }
    }

    /// The value, if it is a `U` or a reference to one, whatever their lifetimes.
    #[cfg_attr(optimized, inline(always))]
    #[allow(unsafe_code)]
    fn get<U: 'static>(self) -> Option<&'a U> {
        // SAFETY: `address` comes from a reference that lives for `'a`, and equal ids mean that
        // the types differ in lifetimes at most. Those outlive `'a`, and the one caller, `ordinal`,
        // keeps only copies of integers and a `&'a str`, so no longer lifetime gets out.
        unsafe {
            if self.kind == TypeId::of::<U>() {
                Some(&*self.address.cast::<U>())
            } else if self.kind == TypeId::of::<&U>() {
                Some(*self.address.cast::<&'a U>())
            } else {
                None
            }
        }
    }
}

#[inline(always)]
fn is_or_refers_to<U: 'static>(kind: TypeId) -> bool {
    kind == TypeId::of::<U>() || kind == TypeId::of::<&U>()
}

macro_rules! known_types {
    (narrow: $($narrow:ty),*; text: $($text:ty),*) => {
        #[cfg_attr(optimized, inline(always))]
        fn ordinal(value: Erased<'_>) -> Ordinal<'_> {
            $(if let Some(&number) = value.get::<$narrow>() {
                return Ordinal::Narrow(number as i128);
            })*
            $(if let Some(text) = value.get::<$text>() {
                return Ordinal::Text(Cow::Borrowed(text));
            })*
            match value.get::<Ordinal<'static>>() {
                Some(Ordinal::Text(text)) => return Ordinal::Text(Cow::Borrowed(text)),
                Some(&Ordinal::Narrow(number)) => return Ordinal::Narrow(number),
                Some(&Ordinal::Wide(number)) => return Ordinal::Wide(number),
                Some(Ordinal::Other) | None => {}
            }
            match (value.get::<i128>(), value.get::<u128>()) {
                (Some(&signed), _) => Ordinal::Wide(signed),
                (_, Some(&unsigned)) => Ordinal::Wide(unsigned.cast_signed() ^ i128::MIN),
                _ => Ordinal::Other,
            }
        }

        fn likeness(kind: TypeId) -> Likeness {
            if $(is_or_refers_to::<$narrow>(kind))||* {
                Likeness::Equal
            } else if $(is_or_refers_to::<$text>(kind))||*
                || kind == TypeId::of::<str>()
                || is_or_refers_to::<i128>(kind)
                || is_or_refers_to::<u128>(kind)
            {
                Likeness::Probable
            } else {
                Likeness::Unknown
            }
        }

        #[cfg_attr(optimized, inline(always))]
        fn is_owned_narrow(kind: TypeId) -> bool {
            $(kind == TypeId::of::<$narrow>())||*
        }
    };
}
known_types! {
    narrow: u32, i32, usize, u64, i64, u8, u16, i16, i8, isize, bool, char;
    text: String, &'static str, Box<str>, Rc<str>, Arc<str>, Cow<'static, str>
}

impl<'a> Ordinal<'a> {
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn of<T: ?Sized>(value: &'a T) -> Self {
        match cast!(value, &str) {
            Ok(text) => Self::Text(Cow::Borrowed(text)),
            Err(value) => ordinal(Erased::new(value)),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn into_owned(self) -> Ordinal<'static> {
        match self {
            Self::Narrow(number) => Ordinal::Narrow(number),
            Self::Wide(number) => Ordinal::Wide(number),
            Self::Text(text) => Ordinal::Text(Cow::Owned(text.into_owned())),
            Self::Other => Ordinal::Other,
        }
    }

    /// A number that is equal for equal values. Neighbouring integers stay neighbours.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn digest(&self) -> i64 {
        match self {
            Self::Narrow(number) => *number as i64,
            Self::Wide(number) => Digest::of(number).map_or(0, Digest::hash).cast_signed(),
            Self::Text(text) => Digest::of_text(text).hash().cast_signed(),
            Self::Other => 0,
        }
    }
}

impl Likeness {
    #[inline]
    pub(crate) fn of<T: ?Sized>() -> Self {
        likeness(typeid::of::<T>())
    }
}

/// The digest of a key, if `from_digest` can give the key back.
#[inline(always)]
pub(crate) fn reversible_digest<T>(key: &T) -> Option<i64> {
    is_owned_narrow(typeid::of::<T>()).then(|| Ordinal::of(key).digest())
}

#[cfg_attr(optimized, inline(always))]
pub(crate) fn from_digest<T>(digest: i64) -> T {
    let mut key = None::<T>;
    macro_rules! integers {
        ($($type:ty)*) => {$(if let Ok(slot) = cast!(&mut key, &mut Option<$type>) {
            *slot = Some(digest as $type);
        })*};
    }
    integers!(u32 i32 usize u64 i64 u8 u16 i16 i8 isize);
    if let Ok(slot) = cast!(&mut key, &mut Option<bool>) {
        *slot = Some(digest != 0);
    }
    if let Ok(slot) = cast!(&mut key, &mut Option<char>) {
        *slot = char::from_u32(digest as u32);
    }
    key.expect("the digest of an integer, a `bool` or a `char`")
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fmt::Debug;

    /// The values' own comparison is the safe twin of the erased one.
    fn assert_same_order<T: Ord + Debug>(values: &[T], likeness: Likeness) {
        assert_eq!([Likeness::of::<T>(), Likeness::of::<&T>()], [likeness; 2]);
        for (left, right) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let ordinals = [Ordinal::of(left), Ordinal::of(&right)];
            assert_eq!(ordinals[0].cmp(&ordinals[1]), left.cmp(right), "{left:?}, {right:?}");
            assert_eq!(ordinals[0].digest() == ordinals[1].digest(), left == right);
        }
        for value in values.iter().filter(|_| likeness == Likeness::Equal) {
            assert_eq!(reversible_digest(value).map(from_digest::<T>).as_ref(), Some(value));
        }
    }

    #[test]
    fn integers_and_texts_keep_their_order() {
        macro_rules! extremes {
            ($likeness:ident: $($type:ty)*) => {
                $(assert_same_order(&[<$type>::MIN, 0, 1, <$type>::MAX], Likeness::$likeness);)*
            };
        }
        extremes!(Equal: u8 u16 u32 u64 usize i8 i16 i32 i64 isize);
        extremes!(Probable: u128 i128);
        assert_same_order(&[false, true], Likeness::Equal);
        assert_same_order(&['a', 'é', char::MAX], Likeness::Equal);
        let owned = ["", "a", "ab", "a text of more than sixteen bytes"].map(String::from);
        let borrowed = owned.each_ref().map(String::as_str);
        assert_same_order(&owned, Likeness::Probable);
        assert_same_order(&borrowed, Likeness::Probable);
        assert_same_order(&borrowed.map(Cow::from), Likeness::Probable);
        assert_same_order(&borrowed.map(Box::<str>::from), Likeness::Probable);
        assert_same_order(&borrowed.map(Rc::<str>::from), Likeness::Probable);
        assert_same_order(&borrowed.map(Arc::<str>::from), Likeness::Probable);
        assert_eq!(Ordinal::of(borrowed[2]), Ordinal::of(&owned[2]));
    }

    #[test]
    fn other_types_are_not_read() {
        let others = [Ordinal::of(&1.5), Ordinal::of(&(1_u32,)), Ordinal::of(&[1_u8, 2][..])];
        assert!(others.iter().all(|ordinal| *ordinal == Ordinal::Other));
        assert_eq!(Likeness::of::<Option<u32>>(), Likeness::Unknown);
        assert_eq!(reversible_digest(&&7_u32), None);
    }
}
