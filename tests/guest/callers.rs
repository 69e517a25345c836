//! Where a query may stand, and what it may be given.

use crate::path;
use ajar::{Key, Max, MinPlus, Operator, Relation, Semiring, Set, ajar};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, LazyLock, Mutex, RwLock};
use std::task::{Context, Poll, Waker};

#[test]
fn in_macro_rules() {
    macro_rules! scaled {
        ($operator:ident $attribute:ident, $relation:expr, $type:ty, $condition:expr, $by:expr) => {
            ajar! {
                #[over($type)] $operator $attribute, sum Own :
                $relation($attribute, Own), if $condition && $attribute < Own, weight $by * 2
            }
        };
    }
    assert_eq!(scaled!(max A, path(), u64, A == 1 || A == 2, 1 + 1), 12);
}

#[test]
fn in_generic_functions() {
    fn square<N: Key, K: Semiring>(r: &Relation<(N, N), K>) -> Relation<(N, N), K> {
        ajar! { sum B : r(A, B), r(B, C) }
    }
    fn heaviest_from<N: Key, K: Semiring>(r: &Relation<(N, N), K>, start: &N, skip: N) -> K
    where
        Max: Operator<K>,
    {
        ajar! { max B : r(start, B), if B != skip }
    }
    fn size<N: Key, K: Semiring>(set: &Set<(N,)>) -> K {
        ajar! { sum A : set(A) }
    }
    let words = Relation::from([(("a", "b"), MinPlus(1)), (("b", "c"), MinPlus(2))]);
    assert_eq!(square(&words).to_vec(), [(("a", "c"), MinPlus(3))]);
    assert_eq!(heaviest_from(&square(&path()), &2, 0), 15);
    assert_eq!(size::<_, u8>(&Set::from([('x',), ('y',)])), 2);
}

#[test]
fn in_methods_closures_and_statics() {
    struct Graph<K> {
        edges: Relation<(u32, u32), K>,
        floor: u32,
    }
    impl<K: Semiring> Graph<K> {
        const SKIPPED: u32 = 4;

        fn total(&self) -> K {
            ajar! { #[over(K)] sum A, B : self.edges(A, B), if A >= self.floor && B != Self::SKIPPED }
        }
    }
    static TOTAL: LazyLock<u64> = LazyLock::new(|| ajar! { sum A, B : { path() }(A, B) });
    let graph = Graph { edges: path(), floor: 2 };
    assert_eq!((graph.total(), *TOTAL), (3, 10));
    let leaving = (1..4).map(move |node| ajar! { sum B : graph.edges(node, B) });
    assert_eq!(leaving.collect::<Vec<_>>(), [2, 3, 5]);
}

#[test]
fn in_an_async_function_whose_future_is_send() {
    async fn leaving(r: &Relation<(u32, u32), u64>) -> u64 {
        let total = ajar! { sum B : r(std::future::ready(2).await, B) };
        total + std::future::ready(1).await
    }
    fn poll(future: impl Future<Output = u64> + Send) -> Poll<u64> {
        std::pin::pin!(future).poll(&mut Context::from_waker(Waker::noop()))
    }
    assert_eq!(poll(leaving(&path())), Poll::Ready(4));
}

#[test]
fn borrowed_keys_of_different_lifetimes_join() {
    fn kept(names: &Set<(&str,)>, wanted: &Set<(&str,)>) -> Vec<String> {
        let both = ajar! { #[over(bool)] names(A), wanted(A) };
        both.iter().map(|((name,), _)| name.to_owned()).collect()
    }
    fn friends<'a>(knows: &Set<(&'a str, &'a str)>, name: &str) -> Relation<(&'a str,), bool> {
        ajar! { knows(name, B) }
    }
    let text = String::from("bo cy");
    let wanted: Set<_> = text.split(' ').map(|name| (name,)).collect();
    assert_eq!(kept(&Set::from([("al",), ("bo",)]), &wanted), ["bo"]);
    let found = friends(&Set::from([("al", "bo")]), &String::from("al"));
    assert_eq!(found.to_vec(), [(("bo",), true)]);
}

#[test]
fn text_terms_need_no_conversion() {
    let (owned, name) = (Relation::from([((String::from("al"),), 2)]), String::from("al"));
    let borrowed = Relation::from([(("al",), 3)]);
    let product = ajar! {
        owned("al"), owned(name), owned(&name), owned(&"al"), borrowed(name), borrowed(&name)
    };
    assert_eq!((product, name.len()), (144, 2));
}

#[test]
fn references_pointers_and_guards_are_relations() {
    let (shared, unique, boxed) = (&&path(), &mut path(), Box::new(path()));
    let (counted, atomic) = (Rc::new(path()), Arc::new(path().keys()));
    let (cell, mutex, lock) = (RefCell::new(path()), Mutex::new(path()), RwLock::new(path()));
    let guard = lock.read().unwrap();
    let total = ajar! {
        sum B : shared(1, B), unique(1, B), boxed(1, B), counted(1, B), atomic(1, B), guard(1, B),
        { cell.borrow() }(1, B), { mutex.lock().unwrap() }(1, B)
    };
    assert_eq!(total, 128);
    assert!(cell.try_borrow_mut().is_ok() && mutex.try_lock().is_ok());
    assert_eq!(unique.remove(&(1, 2)), boxed.get(&(1, 2)));
}

#[test]
fn a_term_may_leave_the_callers_function() {
    fn leaving(node: &str) -> Result<u64, std::num::ParseIntError> {
        let r = path();
        Ok(ajar! { sum B in 0.."9".parse()? : r(node.parse::<u32>()?, B) })
    }
    assert_eq!(leaving("2"), Ok(3));
    assert!(leaving("two").is_err());
}

#[test]
fn expressions_outside_filters_run_once_in_order() {
    let (r, calls) = (path(), Cell::new(0));
    let next = || calls.replace(calls.get() + 1) + 1;
    let total = ajar! { { [&r][next() as usize - 1] }(next(), next()), r(next() - 1, 4) };
    assert_eq!((total, calls.get()), (15, 4));
}

#[test]
fn a_query_runs_inside_a_filter() {
    let r = path();
    let onward = |node: u32| ajar! { sum B, C : r(node, B), r(B, C), r(C, D) }.len();
    let found = ajar! { sum B : r(A, B), r(B, C), if onward(A) > 0 };
    assert_eq!(found.to_vec(), [((1, 3), 6)]);
    let nested = ajar! { sum A, B : r(A, B), weight ajar! { sum C : r({ B }, C) } };
    assert_eq!(nested, 21);
}

#[test]
fn threads_share_a_relation_and_its_first_use() {
    let mut ring: Relation<_, u64> = (0..300).map(|node| ((node, (node + 1) % 300), 2)).collect();
    ring.insert((0, 0), 1);
    let (shifted, start) =
        ((5..900).map(|node| (node,)).collect::<Set<_>>(), std::sync::Barrier::new(4));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                start.wait();
                let back = ajar! { (C, A) = sum B : ring(A, B), ring(B, C), shifted(B) };
                assert_eq!((back.len(), back.get(&(0, 298))), (295, Some(4)));
            });
        }
    });
}
