//! What all formats share: encodings, gzip, limits, progress and repeated keys.

use crate::{fails, seeded, source};
use ajar::Set;
use ajar::io::{Csv, Duplicates, EdgeList, Error, Header, MatrixMarket, Source, UaiModel};
use flate2::{Compression, write::GzEncoder};
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{ErrorKind, Read, Write, repeat};

fn edges(source: Source<'_>) -> Result<Vec<(String, String)>, Error> {
    EdgeList::new().read(source)?.collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_give_the_same_rows() {
    let (plain, marked) = ("Zoë €\n", "\u{feff}Zoë €\r\n");
    let expected = [("Zoë".to_owned(), "€".to_owned())];
    let (little, big) = (utf16(marked, u16::to_le_bytes), utf16(marked, u16::to_be_bytes));
    for bytes in [marked.as_bytes(), &little, &big, &gzip(&little)] {
        assert_eq!(edges(source(bytes)).unwrap(), expected);
        assert_eq!(edges(source(bytes).encoding("latin1")).unwrap(), expected);
    }
    assert_eq!(edges(source(b"Zo\xeb \x80").encoding("windows-1252")).unwrap(), expected);
    let unmarked = utf16(plain, u16::to_le_bytes);
    assert_eq!(edges(source(&unmarked).encoding("utf-16le")).unwrap(), expected);
    fails(edges(source(&unmarked)), "UTF-16 without a byte-order mark");
    fails(edges(source(b"a b\r\nZo\xeb c")), "input, line 2: character 3 is not valid UTF-8");
    fails(edges(source(b"a b\xc3")), "line 1: character 4");
    fails(edges(source("a b").encoding("ansi")), "unknown encoding");
    fails(edges(source(b"PK\x03\x04")), "zip archive");
}

#[test]
fn characters_and_line_ends_may_straddle_blocks() {
    for shift in 0..8 {
        let text = " ".repeat(shift) + &"é €\r\n".repeat(9000) + "alone";
        fails(edges(source(&text)), "line 9001: expected two ids");
    }
}

#[test]
fn gzip_is_read_to_its_last_member_and_never_in_part() {
    let members = [gzip(b"a b\nc"), gzip(b" d\n")].concat();
    assert_eq!(edges(source(&members)).unwrap().len(), 2);
    fails(edges(source(&members[..members.len() - 3])), "cannot read");
    let padded = [gzip(b"a b\n"), vec![0; 100_000], gzip(b"c d\n"), vec![0; 512]].concat();
    assert_eq!(edges(source(&padded)).unwrap().len(), 2);
    fails(edges(source(&[padded, b"and more text".to_vec()].concat())), "cannot read");
}

#[test]
fn a_comment_may_be_in_any_encoding() {
    let matrix = b"%%MatrixMarket matrix coordinate real general\n% caf\xe9\n2 2 1\n1 2 0.5\n";
    let entries = MatrixMarket::read(source(matrix)).unwrap().entries::<f64>();
    assert_eq!(entries.into_vec().unwrap(), [((0, 1), 0.5)]);
    let long = [&b"# caf\xe9\n".repeat(20_000)[..], b"a b\nZo\xeb c"].concat();
    fails(edges(source(&long)), "line 20002: character 3 is not valid UTF-8");
    assert_eq!(edges(source(b"c Erd\xf6s\np edge 2 1\nc Erd\xf6s\ne 1 2")).unwrap().len(), 1);
    fails(edges(source(b"c Erd\xf6s")), "not valid UTF-8");
    let table = |bytes: &[u8]| Csv::by_name(["a"]).read::<String>(source(bytes))?.into_vec();
    assert_eq!(table(b"# caf\xe9\na\nx").unwrap(), ["x"]);
    fails(table(b"a\n#caf\xe9"), "line 2: character 5");
    fails(table(b"a\n\"x\ncaf\xe9\""), "line 3: character 4");
}

#[test]
fn an_endless_file_streams_and_an_endless_line_is_refused() {
    let endless = || Source::reader("input", b"1 2\n".chain(repeat(b'7')));
    assert_eq!(EdgeList::new().read::<u8>(endless()).unwrap().next().unwrap().unwrap(), (1, 2));
    fails(edges(endless()), "line 2: the line is longer than the limit");
}

#[test]
fn files_are_packed_by_name_and_report_progress() {
    let path = format!("{}/edges.gz", env!("CARGO_TARGET_TMPDIR"));
    let graph: Set<(u32, u32)> = (0..100).map(|node| (node, node / 2)).collect();
    EdgeList::new().write(&path, &graph).unwrap();
    let stored = std::fs::read(&path).unwrap();
    assert_eq!(stored[..2], [0x1f, 0x8b]);
    let mut last = None;
    let watched = Source::from(&path).progress(|done, size| last = Some((done, size)));
    assert_eq!(EdgeList::new().read(watched).unwrap().into_set().unwrap(), graph);
    assert_eq!(last, Some((stored.len() as u64, Some(stored.len() as u64))));

    let missing = edges("no/such/file".into()).unwrap_err();
    assert_eq!((missing.file(), missing.io_kind()), ("no/such/file", Some(ErrorKind::NotFound)));
    let full = ajar::io::Destination::writer("disk", &mut [][..]);
    fails(EdgeList::new().write(full, &graph), "disk: cannot write");
}

#[test]
fn repeated_keys_follow_the_policy() {
    let read = |text, policy| {
        let rows = EdgeList::new().read_weighted::<u8, u8>(source(text))?;
        rows.into_relation(policy).map(|relation| relation.to_vec())
    };
    let text = "1 2 5\n0 0 1\n1 2 7\n1 2 6\n";
    for (policy, weight) in
        [(Duplicates::Add, 18), (Duplicates::KeepFirst, 5), (Duplicates::KeepLast, 6)]
    {
        assert_eq!(read(text, policy).unwrap(), [((0, 0), 1), ((1, 2), weight)]);
    }
    fails(read(text, Duplicates::Reject), "line 3: the key (1, 2) is also on line 1");
    fails(read("1 2 200\n1 2 200", Duplicates::Add), "overflow");
}

#[test]
fn long_files_are_merged_as_if_row_by_row() {
    let mut random = fastrand::Rng::with_seed(1);
    for keys in [3, 2000, 30_000] {
        let rows = Vec::from_iter((0..40_000).map(|_| ((random.u32(..keys), 0), random.f64())));
        let text = String::from_iter(rows.iter().map(|((a, b), w)| format!("{a} {b} {w}\n")));
        let read = || EdgeList::new().read_weighted::<u32, f64>(source(&text)).unwrap();
        type Merge = fn(f64, f64) -> f64;
        for (policy, merge) in [
            (Duplicates::Add, (|a, b| a + b) as Merge),
            (Duplicates::KeepFirst, |a, _| a),
            (Duplicates::KeepLast, |_, b| b),
        ] {
            let mut expected = BTreeMap::new();
            for &(key, next) in &rows {
                expected.entry(key).and_modify(|kept| *kept = merge(*kept, next)).or_insert(next);
            }
            assert!(read().into_relation(policy).unwrap().iter().eq(expected), "{policy:?}");
        }
        let mut seen = BTreeSet::new();
        let repeat = rows.iter().position(|(key, _)| !seen.insert(key)).unwrap() as u64;
        assert_eq!(read().into_relation(Duplicates::Reject).unwrap_err().line(), Some(repeat + 1));
        let set = EdgeList::new().read::<u32>(source(&text)).unwrap().into_set().unwrap();
        assert_eq!(set, rows.iter().map(|row| row.0).collect());
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn noise_gives_rows_or_an_error_in_the_file(noise in "[0-3ap,;\"#%. \t\r\né\u{feff}\u{a0}-]{0,40}") {
        let matrix = format!("%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 2\n{noise}");
        let table = Csv::by_position([0, 1], Header::Absent).read::<(String, f64)>(source(&noise));
        let errors = [
            edges(source(&noise)).err(),
            table.and_then(Iterator::collect::<Result<Vec<_>, _>>).err(),
            MatrixMarket::read(source(&matrix)).unwrap().entries::<f64>().find_map(Result::err),
            UaiModel::read(source(&format!("BAYES {noise}"))).err(),
        ];
        let lines = matrix.matches(['\r', '\n']).count() as u64 + 1;
        for error in errors.into_iter().flatten() {
            prop_assert!(error.line().is_some_and(|line| (1..=lines).contains(&line)), "{error}");
        }
    }
}
