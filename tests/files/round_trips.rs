//! Whatever a writer writes, its reader reads: with ids that look like headers, comments and archives.

use crate::{fails, seeded, source, written};
use ajar::io::{Csv, Duplicates, EdgeList, Header, Layout, MatrixMarket};
use ajar::{Relation, Set};
use proptest::prelude::*;
use proptest::test_runner::Config;
use proptest::{collection::vec, sample::select};

const AWKWARD: &str = "source|target|from|to|p|c|e|n|edge|1|2|Total|a Total|NA|2,50|#N/A|#a|sep=;|\
                       %%MatrixMarket|BZh91AY|PK\x03\x04|\0|[ab1=+'\",;|#%{} \t.é\u{feff}-]{0,4}";

fn number() -> impl Strategy<Value = f64> {
    let specials = select(vec![f64::INFINITY, f64::MIN_POSITIVE, 1.125]);
    prop_oneof![any::<f64>(), specials, (-9999..9999).prop_map(|n| f64::from(n) / 1000.0)]
}

#[test]
fn a_quoted_first_edge_is_no_title() {
    let stored = "\"#a\"\t\"b c\"\nsource\ttarget\n";
    let edges = EdgeList::new().read::<String>(source(stored)).unwrap().into_set().unwrap();
    assert_eq!(edges.len(), 2);
    assert_eq!(written(|output| EdgeList::new().write(output, &edges)).unwrap(), stored);
}

#[test]
fn what_would_not_read_back_is_not_written() {
    fails(written(|output| Csv::by_name(["a", "a"]).write(output, [(1, 2)])), "two columns");
    fails(written(|output| Csv::by_name(["a"]).quoting(false).write(output, [1])), "always quoted");
    let quotes = EdgeList::new().delimiter('"');
    fails(written(|output| quotes.write(output, &Set::from([(1, 2)]))), "the delimiter must");
}

proptest! {
    #![proptest_config(Config { cases: 500, ..seeded() })]

    #[test]
    fn edge_lists(
        rows in vec(((AWKWARD, AWKWARD), number()), 0..4),
        delimiter in select(vec![None, Some(' '), Some(','), Some(';'), Some('|'), Some('#'), Some('-'), Some('e'), Some('→')]),
        (header, comma, comments) in any::<(Option<bool>, Option<bool>, Option<bool>)>(),
    ) {
        let format = EdgeList::new();
        let format = delimiter.map_or(format, |it| format.delimiter(it));
        let format = header.map_or(format, |it| format.header(it));
        let format = comma.map_or(format, |it| format.decimal_comma(it));
        let format = comments.map_or(format, |it| format.comments(it));
        let graph: Relation<(String, String), f64> = rows.into_iter().collect();
        let text = written(|output| format.write_weighted(output, &graph))?;
        let again = format.read_weighted(source(&text)).and_then(|it| it.into_relation(Duplicates::Reject));
        prop_assert_eq!(again.map_err(|it| it.to_string()), Ok(graph.clone()), "{:?}", text);
        let text = written(|output| format.write(output, &graph.keys()))?;
        let again = format.read(source(&text)).and_then(|it| it.into_set());
        prop_assert_eq!(again.map_err(|it| it.to_string()), Ok(graph.keys()), "{:?}", text);
    }

    #[test]
    fn tables(
        rows in vec((prop_oneof![AWKWARD, "a\t\t1\nb"], AWKWARD, number()), 0..4),
        names in proptest::option::of(proptest::collection::btree_set(AWKWARD, 3)),
        delimiter in select(vec![None, Some(b' '), Some(b';'), Some(b'\t'), Some(b'.'), Some(b'#')]),
        (comma, guard, formatted, skip) in any::<(Option<bool>, bool, bool, bool)>(),
    ) {
        let format = names.map_or(Csv::by_position(0..3, Header::Absent), Csv::by_name);
        let format = delimiter.into_iter().fold(format, Csv::delimiter);
        let format = comma.into_iter().fold(format, Csv::decimal_comma);
        let format = format.guard_formulas(guard).formatted_numbers(formatted).skip_incomplete(skip);
        let text = written(|output| format.write(output, rows.clone()))?;
        let again = format.read(source(&text)).and_then(|it| it.into_vec());
        prop_assert_eq!(again.map_err(|it| it.to_string()), Ok(rows), "{:?}", text);
    }

    #[test]
    fn real_matrices(cells in vec(number(), 6), layout in select(&[Layout::Coordinate, Layout::Array][..])) {
        let matrix: Relation<_, _> = (0..).zip(cells).map(|(at, cell)| ((at / 3, at % 3), cell)).collect();
        let text = written(|output| MatrixMarket::new().layout(layout).write(output, (2, 3), &matrix))?;
        prop_assert_eq!(MatrixMarket::read(source(&text))?.entries().into_relation(Duplicates::Reject)?, matrix);
    }
}
