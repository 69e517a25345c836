//! The queries that come between the edits, each beside plain loops over the model.

use super::World;
use ajar::{Key, Set, ajar};
use std::collections::BTreeMap;

pub const COUNT: u8 = 17;

fn totals<T: Ord>(rows: impl Iterator<Item = (T, u64)>) -> Vec<(T, u64)> {
    let mut totals = BTreeMap::new();
    rows.for_each(|(key, value)| *totals.entry(key).or_default() += value);
    totals.into_iter().collect()
}

impl<N: Key> World<N> {
    pub(super) fn query(&self, query: u8, u: &N, v: &N) {
        let Self { m: (m, pairs), t: (t, triples), s: (s, singles), fixed: (fixed, links) } = self;
        let at = |a: &N, b: &N| pairs.get(&(a.clone(), b.clone())).copied();
        let from = |a: &N| {
            let row = pairs.iter().filter(|(pair, _)| pair.0 == *a);
            Vec::from_iter(row.map(|(pair, value)| (pair.1.clone(), *value))).into_iter()
        };
        let hops = || from(u).flat_map(|(b, x)| from(&b).map(move |(c, y)| (b.clone(), c, x * y)));
        let linked = || links.iter().filter(|link| link.0 == *u).map(|link| link.1.clone());
        let has = |node: &N| singles.contains(&(node.clone(),));
        match query {
            0 => assert_eq!(
                ajar! { sum W : m(u, W), m(v, W) },
                from(u).filter_map(|(w, x)| Some(x * at(v, &w)?)).sum()
            ),
            1 => assert_eq!(
                ajar! { sum B : m(u, B), m(B, C) }.to_vec(),
                totals(hops().map(|(_, c, x)| ((c,), x)))
            ),
            2 => assert_eq!(
                ajar! { m(A, u) }.to_vec(),
                totals(pairs.iter().filter(|it| it.0.1 == *u).map(|it| ((it.0.0.clone(),), *it.1)))
            ),
            3 => assert_eq!(
                ajar! { (C, B) = m(u, B), m(B, C), !m(u, C), if B < C }.to_vec(),
                totals(
                    hops()
                        .filter(|(b, c, _)| b < c && at(u, c).is_none())
                        .map(|(b, c, x)| ((c, b), x))
                )
            ),
            4 => assert_eq!(
                ajar! { sum B, C : m(u, B), m(B, C), m(C, u) },
                hops().filter_map(|(_, c, x)| Some(x * at(&c, u)?)).sum()
            ),
            5 => {
                let frontier = Set::from([(u.clone(),), (v.clone(),)]);
                let reached = frontier.iter().flat_map(|(a,)| from(&a)).filter(|(b, _)| !has(b));
                assert_eq!(
                    ajar! { sum A : frontier(A), m(A, B), !s(B) }.to_vec(),
                    totals(reached.map(|(b, x)| ((b,), x)))
                );
            }
            6 => assert_eq!(
                ajar! { max B, C : fixed(u, B), m(B, C), s(C) },
                linked()
                    .flat_map(|b| from(&b))
                    .filter(|(c, _)| has(c))
                    .map(|it| it.1)
                    .max()
                    .unwrap_or(0)
            ),
            7 => assert_eq!(
                ajar! { m(u, B), !fixed(B, v) }.to_vec(),
                totals(
                    from(u)
                        .filter(|it| !links.contains(&(it.0.clone(), v.clone())))
                        .map(|(b, x)| ((b,), x))
                )
            ),
            8 => {
                let rows = triples.iter().filter(|row| row.1 == *u);
                assert_eq!(
                    ajar! { (C, A) = t(A, u, C) }.to_vec(),
                    totals(rows.map(|(a, _, c)| ((c.clone(), a.clone()), 1)))
                );
            }
            9 => {
                let rows = triples
                    .iter()
                    .filter_map(|(a, b, c)| Some(((a.clone(),), at(u, b)? * at(v, c)?)));
                assert_eq!(
                    ajar! { sum B, C : t(A, B, C), m(u, B), m(v, C) }.to_vec(),
                    totals(rows)
                );
            }
            10 => assert_eq!(
                ajar! { sum B : m(u, B), m(B, B), !t(u, B, B) },
                hops()
                    .filter(
                        |(b, c, _)| b == c && !triples.contains(&(u.clone(), b.clone(), c.clone()))
                    )
                    .map(|hop| hop.2)
                    .sum()
            ),
            11 => assert_eq!(
                ajar! { prod X in [u.clone(), v.clone()] : m(A, X) }.to_vec(),
                totals(pairs.iter().filter(|it| it.0.1 == *u).filter_map(|((a, _), x)| {
                    Some(((a.clone(),), if u == v { *x } else { x * at(a, v)? }))
                }))
            ),
            // Atoms of one relation that are alike, but whose excerpts differ.
            12 => assert_eq!(
                ajar! { sum B, C : m(u, B), m(u, C), m(B, C), if B != C },
                hops()
                    .filter(|(b, c, _)| b != c)
                    .filter_map(|(_, c, x)| Some(x * at(u, &c)?))
                    .sum()
            ),
            13 => {
                let start = Set::from([(u.clone(),)]);
                let closed = hops().flat_map(|(_, c, x)| {
                    from(&c).filter_map(move |(d, y)| Some(x * y * at(&d, u)?))
                });
                assert_eq!(
                    ajar! { sum A, B, C, D : start(A), m(A, B), m(B, C), m(C, D), m(D, A) },
                    closed.sum()
                );
            }
            14 => assert_eq!(
                ajar! { #[over(u64)] sum A, B : fixed(A, B), !s(A), !s(B) },
                links.iter().filter(|(a, b)| !has(a) && !has(b)).count() as u64
            ),
            15 => assert_eq!(
                ajar! { #[over(u64)] sum B : fixed(u, B), s(B), fixed(B, C), !s(C) }.to_vec(),
                totals(linked().filter(has).flat_map(|b| {
                    let onward = links.iter().filter(move |link| link.0 == b && !has(&link.1));
                    onward.map(|link| ((link.1.clone(),), 1))
                }))
            ),
            // Reading everything merges the edits, so it must be rare.
            _ if u < v && has(u) => {
                assert!(ajar! { m(A, B) }.iter().eq(pairs.clone()));
                assert!(
                    t.iter().eq(triples.iter().cloned()) && s.iter().eq(singles.iter().cloned())
                );
            }
            _ => assert_eq!(ajar! { m(u, v), !s(u) }, at(u, v).filter(|_| !has(u)).unwrap_or(0)),
        }
    }
}
