//! What all formats share: encodings, gzip, limits, progress and repeated keys.

use crate::{fails, seeded, source};
use ajar::Set;
use ajar::io::{Csv, Duplicates, EdgeList, Error, Header, MatrixMarket, Source, UaiModel};
use flate2::{Compression, write::GzEncoder};
use proptest::prelude::*;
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
