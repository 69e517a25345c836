//! Gives one code space to columns of one type whose keys overlap, such as the two ends of a graph's
//! edges. A self-join then recodes nothing.
//!
//! Only integers and `String` take part. Safe Rust cannot tell that two other types are the same,
//! since they may differ in a lifetime.

use super::draft::{Draft, SortedKeys};
use castaway::cast;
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

        pub(crate) fn share_codes(columns: &mut [Option<Known<'_>>]) {
            $(let alike = columns.iter_mut().filter_map(|column| match column {
                Some(Known::$name(column)) => Some(column),
                _ => None,
            });
            share_among(alike.collect(), $from_code);)*
        }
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

fn share_among<T: Ord + Clone>(columns: Vec<&mut Candidate<'_, T>>, from_code: fn(u32) -> T) {
    // Keys that are their own codes agree already.
    if columns.len() < 2 || columns.iter().all(|column| column.keys.is_none()) {
        return;
    }
    let mut groups: Vec<(Arc<Vec<T>>, Vec<_>)> = Vec::new();
    for column in columns {
        let direct = if column.keys.is_none() { distinct(column.codes) } else { Vec::new() };
        let listed = || Arc::new(direct.iter().map(|&code| from_code(code)).collect());
        let own = column.keys.clone().unwrap_or_else(listed);
        match groups.iter_mut().find_map(|group| Some((union(&group.0, &own)?, group))) {
            Some((keys, group)) => {
                group.0 = keys;
                group.1.push((column, own, direct));
            }
            None => groups.push((own.clone(), vec![(column, own, direct)])),
        }
    }
    for (keys, members) in groups {
        if members.len() < 2 || members.iter().all(|member| member.0.keys.is_none()) {
            continue;
        }
        for (column, own, direct) in members {
            if column.keys.is_none() || own.len() < keys.len() {
                let places = own.iter().scan(0, |at, key| {
                    *at += keys[*at..].iter().take_while(|other| *other != key).count();
                    Some(*at as u32)
                });
                translate(column.codes, &direct, places.collect());
            }
            *column.keys = Some(keys.clone());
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
fn union<T: Ord + Clone>(left: &Arc<Vec<T>>, right: &Arc<Vec<T>>) -> Option<Arc<Vec<T>>> {
    let (mut keys, mut rest) = (Vec::with_capacity(left.len()), right.iter().peekable());
    for key in left.iter() {
        keys.extend(std::iter::from_fn(|| rest.next_if(|other| *other < key)));
        rest.next_if_eq(&key);
        keys.push(key);
    }
    keys.extend(rest);
    let common = left.len() + right.len() - keys.len();
    (OVERLAP * common >= keys.len()).then(|| {
        let whole = [left, right].into_iter().find(|own| own.len() == keys.len());
        whole.cloned().unwrap_or_else(|| Arc::new(keys.into_iter().cloned().collect()))
    })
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
