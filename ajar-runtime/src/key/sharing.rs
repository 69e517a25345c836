//! Gives one code space to columns of one type whose keys overlap, such as the two ends of a graph's
//! edges. A self-join then recodes nothing.
//!
//! Only integers and `String` take part. Safe Rust cannot tell that two other types are the same,
//! since they may differ in a lifetime.

use super::draft::{Draft, SortedKeys};
use castaway::cast;
use std::any::{Any, TypeId};
use std::cmp::Ordering;
use std::sync::Arc;

/// Columns share if at least one in this many of their keys is in both.
const OVERLAP: usize = 16;

pub(crate) struct Candidate<'a, T> {
    keys: &'a mut SortedKeys<T>,
    codes: &'a mut Vec<u32>,
}

macro_rules! shared_types {
    ($($name:ident($type:ty, $from_code:expr),)*) => {
        /// A column whose type is known by name.
        pub(crate) enum Known<'a> {
            $($name(Candidate<'a, $type>),)*
        }

        impl<T> Draft<T> {
            pub(crate) fn known(&mut self) -> Option<Known<'_>> {
                let (keys, codes) = (&mut self.keys, &mut self.codes);
                $(let keys = match cast!(keys, &mut SortedKeys<$type>) {
                    Ok(keys) => return Some(Known::$name(Candidate { keys, codes })),
                    Err(keys) => keys,
                };)*
                let _ = keys;
                None
            }
        }

        impl Known<'_> {
            fn column(&mut self) -> &mut dyn Column {
                match self {
                    $(Self::$name(column) => column,)*
                }
            }
        }

        $(impl Shared for $type {
            const FROM_CODE: fn(u32) -> Self = $from_code;
        })*
    };
    ($($name:ident $type:ty)*) => {
        shared_types! {
            Text(String, |_| unreachable!("only integers are their own codes")),
            $($name($type, |code| code as $type),)*
        }
    };
}
shared_types! {
    U8 u8 U16 u16 U32 u32 U64 u64 U128 u128 Usize usize
    I8 i8 I16 i16 I32 i32 I64 i64 I128 i128 Isize isize
}

trait Shared: Ord + Clone + Send + Sync + 'static {
    const FROM_CODE: fn(u32) -> Self;
}

/// The ascending keys of a column.
type Keys = Arc<dyn Any + Send + Sync>;

/// A `Candidate` without its type, so that most of the work is compiled once for all types. The keys
/// that a method gets are of that type.
trait Column {
    fn key_type(&self) -> TypeId;
    fn has_dictionary(&self) -> bool;
    fn codes(&mut self) -> &mut [u32];
    /// Its dictionary, or else the keys whose codes are `direct`.
    fn keys(&self, direct: &[u32]) -> Keys;
    fn set_keys(&mut self, keys: Keys);
    /// For each key of either list in turn: `Less` if only `left` has it, `Greater` if only `right` has.
    fn merge(&self, left: &Keys, right: &Keys) -> Vec<Ordering>;
    fn union(&self, left: &Keys, right: &Keys, merge: &[Ordering]) -> Keys;
}

const SAME_TYPE: &str = "only columns of one type meet";

fn typed<T: Shared>(keys: &Keys) -> &[T] {
    keys.downcast_ref::<Vec<T>>().expect(SAME_TYPE)
}

impl<T: Shared> Column for Candidate<'_, T> {
    fn key_type(&self) -> TypeId {
        TypeId::of::<T>()
    }

    fn has_dictionary(&self) -> bool {
        self.keys.is_some()
    }

    fn codes(&mut self) -> &mut [u32] {
        self.codes
    }

    fn keys(&self, direct: &[u32]) -> Keys {
        let listed = || Arc::new(direct.iter().map(|&code| T::FROM_CODE(code)).collect());
        self.keys.clone().unwrap_or_else(listed)
    }

    fn set_keys(&mut self, keys: Keys) {
        *self.keys = Some(keys.downcast().expect(SAME_TYPE));
    }

    fn merge(&self, left: &Keys, right: &Keys) -> Vec<Ordering> {
        let (mut left, mut right, mut merge) = (typed::<T>(left), typed::<T>(right), Vec::new());
        while let ([own, ..], [other, ..]) = (left, right) {
            let order = own.cmp(other);
            (left, right) = (&left[order.is_le().into()..], &right[order.is_ge().into()..]);
            merge.push(order);
        }
        let rest = if left.is_empty() { Ordering::Greater } else { Ordering::Less };
        merge.resize(merge.len() + left.len() + right.len(), rest);
        merge
    }

    fn union(&self, left: &Keys, right: &Keys, merge: &[Ordering]) -> Keys {
        let (mut left, mut right) = (typed::<T>(left).iter(), typed::<T>(right).iter());
        let mut keys = Vec::with_capacity(merge.len());
        for order in merge {
            let own = if order.is_le() { left.next() } else { None };
            let other = if order.is_ge() { right.next() } else { None };
            keys.extend(own.or(other).cloned());
        }
        Arc::new(keys)
    }
}

pub(crate) fn share_codes(columns: &mut [Option<Known<'_>>]) {
    // Keys that are their own codes agree already.
    if !columns.iter_mut().flatten().any(|known| known.column().has_dictionary())
        || columns.len() < 2
    {
        return;
    }
    let mut columns = Vec::from_iter(columns.iter_mut().flatten().map(Known::column));
    while let Some(listed) = columns.iter().find(|column| column.has_dictionary()) {
        let key_type = listed.key_type();
        share_among(columns.extract_if(.., |column| column.key_type() == key_type).collect());
    }
}

fn share_among(columns: Vec<&mut dyn Column>) {
    if columns.len() < 2 {
        return;
    }
    let mut groups: Vec<(Keys, Vec<_>)> = Vec::new();
    for column in columns {
        let direct = if column.has_dictionary() { Vec::new() } else { distinct(column.codes()) };
        let own = column.keys(&direct);
        match groups.iter_mut().find_map(|group| Some((union(column, &group.0, &own)?, group))) {
            Some((keys, group)) => {
                group.0 = keys;
                group.1.push((column, own, direct));
            }
            None => groups.push((own.clone(), vec![(column, own, direct)])),
        }
    }
    for (keys, members) in groups {
        if members.len() < 2 || !members.iter().any(|member| member.0.has_dictionary()) {
            continue;
        }
        for (column, own, direct) in members {
            let merge = column.merge(&own, &keys);
            if !column.has_dictionary() || merge.contains(&Ordering::Greater) {
                let places = (0..).zip(merge).filter_map(|(at, order)| order.is_eq().then_some(at));
                translate(column.codes(), &direct, places.collect());
            }
            column.set_keys(keys.clone());
        }
    }
}

/// The distinct codes of a column that is compact, ascending.
fn distinct(codes: &[u32]) -> Vec<u32> {
    let mut occurs = vec![false; codes.iter().max().map_or(0, |&most| most as usize + 1)];
    codes.iter().for_each(|&code| occurs[code as usize] = true);
    (0..).zip(occurs).filter_map(|(code, occurs)| occurs.then_some(code)).collect()
}

/// `places` has the new code of each old one: of each of `direct`, or if that is empty, of 0, 1, 2…
fn translate(codes: &mut [u32], direct: &[u32], mut places: Vec<u32>) {
    if let Some(&most) = direct.last() {
        let by_rank = std::mem::replace(&mut places, vec![0; most as usize + 1]);
        direct.iter().zip(by_rank).for_each(|(&code, place)| places[code as usize] = place);
    }
    codes.iter_mut().for_each(|code| *code = places[*code as usize]);
}

/// The keys of both, if they overlap enough.
fn union(column: &dyn Column, left: &Keys, right: &Keys) -> Option<Keys> {
    let merge = column.merge(left, right);
    if OVERLAP * merge.iter().filter(|order| order.is_eq()).count() < merge.len() {
        None
    } else if !merge.contains(&Ordering::Greater) {
        Some(left.clone())
    } else if !merge.contains(&Ordering::Less) {
        Some(right.clone())
    } else {
        Some(column.union(left, right, &merge))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Key, Set};

    fn shares<T: Key>(pairs: impl Iterator<Item = (T, T)>) -> bool {
        let pairs = std::collections::BTreeSet::from_iter(pairs);
        let set = Set::from_iter(pairs.iter().cloned());
        assert!(set.iter().eq(pairs));
        let (sources, targets) = &set.0.snapshot().domains;
        sources.agrees_with(targets)
    }

    #[test]
    fn the_ends_of_a_directed_graph_share_their_codes() {
        let edges = || (0..300_i64).map(|node| (node, node * 7 % 400 + 50));
        assert!(shares(edges().map(|(a, b)| (a.to_string(), b.to_string()))));
        assert!(shares(edges().map(|(a, b)| (a << 40, b << 40))));
        // Only one of the columns is compact.
        assert!(shares(edges().chain([(3, -1)])));
        assert!(shares(edges().chain([(1 << 40, 3)])));
    }

    #[test]
    fn columns_with_little_in_common_keep_their_own() {
        assert!(!shares((0..300).map(|id| (format!("user {id}"), format!("item {id}")))));
        assert!(!shares((0..300_u64).map(|id| (id % 3, id << 40))));
    }

    #[test]
    fn a_merge_keeps_the_codes_shared() {
        let name = |id: u32| id.to_string();
        let mut set = Set::from_iter((0..300).map(|id| (name(id), name(id + 1))));
        set.extend([(name(1000), name(7)), (name(8), name(2000))]);
        let (sources, targets) = &set.0.snapshot().domains;
        assert!(sources.agrees_with(targets) && sources.extent() == 303);
    }
}
