use crate::{fails, seeded, source, written};
use ajar::io::{Duplicates, EdgeList, Error, FromField};
use ajar::{Relation, Set};
use proptest::prelude::*;
use proptest::{collection::vec, sample::select};

fn read<N: FromField>(text: &str) -> Result<Vec<(N, N)>, Error> {
    EdgeList::new().read(source(text))?.collect()
}

#[test]
fn pace_and_dimacs_files_are_known_by_their_problem_line() {
    assert_eq!(read("c 1 2\np tw 3 2\n1 2\nc\n2 3\n").unwrap(), [(1, 2), (2, 3)]);
    assert_eq!(read("p sp 2 1\na 1 2 9\n").unwrap(), [(1, 2)]);
    assert_eq!(read("p edge 2 2\ne 1 2\n").unwrap(), [(1, 2)]);
    assert_eq!(read("p edge 2 1\nn 1 5\nn 2 7\ne 1 2\n").unwrap(), [(1, 2)]);
    assert_eq!(read("c d\np q\n").unwrap(), [('c', 'd'), ('p', 'q')]);
    fails(read::<u8>("p tw 3 2\n1 2\n"), "promises 2 edges, but the file has 1");
}

#[test]
fn bad_lines_name_their_place_and_cause() {
    for (text, message) in [
        ("1 2\n\n3 x", "input, line 3, column 2: \"x\" is not a whole number"),
        ("1 256", "\"256\" is outside the range of `u8`"),
        ("-1 2", "\"-1\" is outside the range of `u8`"),
        ("1.000 2", "not a whole number"),
        ("1.55e+01 2", "not a whole number"),
        ("1.2E+02 2", "\"1.2E+02\" may have been rounded"),
        ("1 2\n3", "line 2: expected two ids"),
        ("1,,2", "column 2: an id is missing"),
        ("1 2\n1 2 3", "has 3 fields, but the first row has 2"),
        ("1 2 3 4", "at most a weight"),
        ("1 2 x", "column 3: \"x\" is not a weight"),
        ("1 2 0,5", "mixes separators"),
        ("\"1 2", "quote is not closed"),
        ("Source,Target\n1,2", "`EdgeList::header`"),
        ("%%MatrixMarket matrix coordinate real general\n1 1 1", "Matrix Market"),
    ] {
        fails(read::<u8>(text), message);
    }
    fails(
        read::<u8>("%matrixmarket matrix coordinate real general\n3 4 1\n1 1 1"),
        "Matrix Market",
    );
    fails(read::<String>("u,v\n1,2"), "`EdgeList::header`");
    fails(read::<String>("target,source\na,b"), "`EdgeList::header`");
    fails(read::<String>("Route 66\t12"), "mixes separators");
}

#[test]
fn a_spreadsheets_error_value_is_not_a_comment() {
    let values = "#N/A #VALUE! #REF! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #GETTING_DATA \
                  #NV #WERT! #¡VALOR! #¿NOMBRE? #N/D #Н/Д #ДЕЛ/0!";
    for (value, gap) in values.split(' ').flat_map(|it| [" ", "\t", ",", ";"].map(|gap| (it, gap)))
    {
        let cause = format!("\"{value}\" is a spreadsheet's error value");
        let (first, second) = (format!("1 2\n{value}{gap}3"), format!("3{gap}{value}"));
        fails(read::<u8>(&first), &format!("input, line 2, column 1: {cause}"));
        fails(read::<String>(&first), &format!("input, line 2, column 1: {cause}"));
        fails(read::<String>(&second), &format!("input, line 1, column 2: {cause}"));
        fails(read::<u8>(&format!("1{gap}2{gap}{value}")), "line 1, column 3");
    }
    fails(read::<u8>("1,2\n#####,3"), "line 2, column 1: \"#####\" is a spreadsheet's");
    let comments = "#\n#####\n#####,,\n### A ###\n# N/A\n#NODES 2\n#Why?\n#3 4\n1 2 #OK\n";
    assert_eq!(read::<u8>(comments).unwrap(), [(1, 2)]);
    assert_eq!(read::<String>("\"#N/A\" b").unwrap(), [("#N/A".into(), "b".into())]);
}

#[test]
fn exported_tables_are_edge_lists() {
    assert_eq!(read("1.400000000000000000e+03 -2E+00").unwrap(), [(1400, -2)]);
    for mark in [',', ';', '\t'] {
        let edges = read::<String>(&format!("a{mark}b\nNew York{mark}c d e")).unwrap();
        assert_eq!(edges[1], ("New York".into(), "c d e".into()));
    }
    fails(read::<String>("a,b\nNew York,c # note"), "mixes separators");
    fails(read::<String>("a b 1\nc d 0,5"), "mixes separators");
}

#[test]
fn a_title_is_named_as_one() {
    let titles =
        ["Roads, as of May 2024", "Roads", "Roads,,", "Road network", "Roads of the north"];
    for (title, rows) in titles.iter().flat_map(|it| ["1\t2\n2\t3", "a,b"].map(|rows| (it, rows))) {
        let text = format!("\n{title}\n\n{rows}");
        let message = format!("line 2: \"{title}\" is unlike the rows below it; if it is a title");
        fails(read::<u8>(&text), &message);
        fails(read::<String>(&text), &message);
        let skipping = EdgeList::new().skip_lines(2).read::<String>(source(&text)).unwrap();
        assert_eq!(skipping.into_set().unwrap(), read(rows).unwrap().into_iter().collect());
    }
    fails(read::<u8>("Road network\n1 2"), "`EdgeList::skip_lines`");
    let above_header =
        EdgeList::new().header(true).read::<String>(source("My roads\nfrom to\na b"));
    fails(above_header.unwrap().into_set(), "line 1: \"My roads\" is unlike");
    assert_eq!(read::<String>("s 1\n1 2\n2 t").unwrap().len(), 3);
}

#[test]
fn options_settle_what_is_ambiguous() {
    let weighted = |format: EdgeList, text| {
        format.read_weighted::<String, f64>(source(text))?.collect::<Result<Vec<_>, _>>()
    };
    let edge = |from: &str| [((from.to_owned(), "b".to_owned()), 0.5)];
    let usual = EdgeList::new();
    assert_eq!(weighted(usual.header(true), "x y w\na b .5").unwrap(), edge("a"));
    assert_eq!(weighted(usual.delimiter('\t'), "a, a\tb\t.5").unwrap(), edge("a, a"));
    assert_eq!(weighted(usual.decimal_comma(true), "a;b;0,5").unwrap(), edge("a"));
    assert_eq!(weighted(usual.ignore_extra_columns(true), "a b .5 {x, y}").unwrap(), edge("a"));
    fails(weighted(usual, "a;b;1\na;b;0,5"), "`EdgeList::decimal_comma`");
    fails(weighted(usual.header(true), "id,Source,Target\n1,2,3"), "column 2: an edge list starts");
    fails(weighted(usual.header(true), "to from w\na b 1"), "`Csv::by_name`");
    fails(weighted(usual, "a b"), "column 3: the weight is missing");
    fails(weighted(usual, "a b 1e999"), "outside the range");
    fails(weighted(usual, "a b 1e-999"), "outside the range");
}

#[test]
fn a_point_among_semicolons_may_set_off_thousands() {
    let weights = |format: EdgeList, text| {
        let rows = format.read_weighted::<u8, f64>(source(text))?.into_vec()?;
        Ok(Vec::from_iter(rows.into_iter().map(|row| row.1)))
    };
    let (usual, text) = (EdgeList::new(), "1;2;1.250\n2;3;60\n");
    fails(
        weights(usual, text),
        "line 1, column 3: the mark in \"1.250\" could set off decimals or",
    );
    assert_eq!(weights(usual.decimal_comma(false), text).unwrap(), [1.25, 60.0]);
    assert_eq!(weights(usual, "1;2;1.250\n2;3;0.5").unwrap(), [1.25, 0.5]);
    assert_eq!(weights(usual, "1 2 1.250").unwrap(), [1.25]);
}

#[test]
fn ids_may_start_as_comments_do() {
    let text = "ada,bo\n#rust,#cargo\n#rust,ada\nbo,cy\n";
    let count = |format: EdgeList| Ok(format.read::<String>(source(text))?.into_vec()?.len());
    fails(count(EdgeList::new()), "line 2: \"#rust,#cargo\" may be an edge");
    assert_eq!(count(EdgeList::new().comments(false)).unwrap(), 4);
    assert_eq!(count(EdgeList::new().comments(true)).unwrap(), 2);
    let blanks = EdgeList::new().comments(false).read::<String>(source("%a #b")).unwrap();
    assert_eq!(blanks.into_vec().unwrap(), [("%a".into(), "#b".into())]);
}

#[test]
fn an_id_with_a_line_break_is_refused_before_writing() {
    let mut bytes = Vec::new();
    let output = ajar::io::Destination::writer("output", &mut bytes);
    fails(EdgeList::new().write(output, &Set::from([("a", "b"), ("c\n", "d")])), "line break");
    assert!(bytes.is_empty());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_layout_gives_the_same_edges(
        lines in vec((
            any::<(i64, i64)>(),
            select(&[" ", "\t", " \t ", ",", " , ", ";"][..]),
            select(&["", " ", "\t", "\n", "# 1 2\n", " % 3 4\r\n"][..]),
            select(&["\n", "\r\n", "\r", " \n", " # note\n"][..]),
        ), 0..20),
        weights: bool,
    ) {
        let text: String = lines.iter().map(|((a, b), gap, before, after)| {
            let weight = if weights { format!("{gap}1.5") } else { String::new() };
            format!("{before}{a}{gap}{b}{weight}{after}")
        }).collect();
        prop_assert_eq!(read::<i64>(&text)?, lines.iter().map(|line| line.0).collect::<Vec<_>>());
    }

    #[test]
    fn written_edges_read_back(
        rows in vec((("[acp1#%\",;| \té]{0,4}", "[a1#\", \u{feff}]{0,3}"), -1e30..1e30), 0..8),
        format in select(vec![
            EdgeList::new(),
            EdgeList::new().header(true).delimiter(','),
            EdgeList::new().delimiter(' ').decimal_comma(true),
            EdgeList::new().delimiter(',').decimal_comma(true),
            EdgeList::new().delimiter('|'),
        ]),
    ) {
        let graph: Relation<(String, String), f64> = rows.into_iter().collect();
        let text = written(|output| format.write_weighted(output, &graph))?;
        prop_assert_eq!(&format.read_weighted(source(&text))?.into_relation(Duplicates::Reject)?, &graph);
        let text = written(|output| format.write(output, &graph.keys()))?;
        prop_assert_eq!(format.read(source(&text))?.into_set()?, graph.keys());
    }
}
