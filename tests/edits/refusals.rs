//! A query refuses an edited relation for the same annotations as a new one, wherever they are.

use crate::graph;
use ajar::{ErrorKind, Relation, try_ajar};

fn refusal(m: &Relation<(u32, u32), f64>) -> Option<ErrorKind> {
    try_ajar! { sum B, max C : m(7, B), m(B, C) }.err().map(|error| error.kind())
}

#[test]
fn annotations_that_a_query_does_not_reach_are_still_checked() {
    for nodes in [12, 500] {
        let mut m = graph(nodes, |node| node).annotate(|_| 1.0);
        let (stored, added) = ((0, 1), (900, 901));
        m.insert((800, 801), 1.0);
        assert_eq!(refusal(&m), None);
        for row in [added, stored, stored] {
            m.insert(row, -1.0);
            assert_eq!(refusal(&m), Some(ErrorKind::Negative));
            m.insert(row, f64::NAN);
            assert_eq!(refusal(&m), Some(ErrorKind::NotANumber));
            m.remove(&row);
            assert_eq!(refusal(&m), None);
        }
        m.extend([(added, -1.0), (stored, -1.0)]);
        m.insert(added, 2.0);
        assert_eq!(refusal(&m), Some(ErrorKind::Negative));
        m.update(|_, value| *value = value.abs());
        m.remove(&added);
        assert_eq!(refusal(&m), None);
    }
}
