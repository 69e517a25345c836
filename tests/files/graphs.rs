//! One graph, saved in many ways, and files that only look like it.

use crate::{fails, seeded, source};
use ajar::io::{Error, Graph, GraphForm, GraphReader};
use proptest::prelude::*;
use proptest::{collection::vec, sample::select};
use std::collections::BTreeSet;

/// A 4-clique and one more edge.
const EDGES: [(usize, usize); 7] = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5)];

type Ids = [&'static str; 5];
const NUMBERS: Ids = ["1", "2", "3", "4", "5"];
const WORDS: Ids = ["ada", "bo", "cy", "di", "ed"];

/// `top`, and then `row` for each edge, with its ends for `A` and `B` and its number for `N`.
fn file(top: &str, row: &str, ids: Ids) -> String {
    let rows = EDGES.iter().zip(1..).map(|(&(a, b), number): (_, u8)| {
        let pieces = row.chars().map(|c| match c {
            'A' => ids[a - 1].to_owned(),
            'B' => ids[b - 1].to_owned(),
            'N' => number.to_string(),
            other => other.to_string(),
        });
        String::from_iter(pieces) + "\n"
    });
    top.to_owned() + &String::from_iter(rows)
}

fn named_edges(format: &GraphReader, text: &str) -> Result<Vec<[String; 2]>, Error> {
    let graph = format.read(source(text))?;
    Ok(graph.edges().map(|(a, b)| [graph.name(a), graph.name(b)]).collect())
}

fn expected(ids: Ids) -> Vec<[String; 2]> {
    EDGES.map(|(a, b)| [ids[a - 1].to_owned(), ids[b - 1].to_owned()]).into()
}

#[track_caller]
fn is_the_undirected_graph(format: &GraphReader, text: &str, ids: Ids) {
    let mut edges = named_edges(format, text).unwrap();
    edges.iter_mut().for_each(|ends| ends.sort());
    assert_eq!(Vec::from_iter(BTreeSet::from_iter(edges)), expected(ids), "{text}");
}

#[test]
fn lists_of_edges_need_no_option() {
    let with_any_ids = [
        ("", "A B"),
        ("# From\tTo\n\n", "A\tB\r"),
        ("", "A, B"),
        ("", "A|B"),
        ("", "A;B;0,5;"),
        ("", "A B 0,5"),
        ("", "\"A\" \"B\" # seen"),
        ("", "A B {}"),
        ("", "A,B,{'weight': N, 'colour': 'red'}"),
        ("% asym positive\n% 7 5 5\n", "A B\t1 108200856N"),
        ("5 7\n", "A B"),
        ("5 7\n", "A,B,0.5"),
        ("5\n7\n", "A B"),
        ("5 5 7\n", "A B 1"),
        ("source,target\n", "A,B"),
        ("Source,Target,Type,Id,Label,timeset,Weight\n", "A,B,Undirected,N,,,N"),
        ("weight;Target;Source\n", "0,5;B;A"),
        ("Friends of 2025,,\n,,\nfrom,to,since\n", "A,B,2020-01-0N 10:00"),
        ("node_1,node_2\n", "A,B"),
        ("person,friend\n", "A,B"),
        ("protein1 protein2 combined_score\n", "A B 90N"),
        ("Person.id|Person.id|creationDate\n", "A|B|2010-03-1Nt07:37"),
        (":START_ID,role,:END_ID\n", "A,knows,B"),
        ("id,who,whom,count\n", "N,A,B,9"),
        (",0,1\n", "N,A,B"),
        ("\"from\" \"to\"\n", "\"N\" A B"),
    ];
    let long = ["116374117927631468606", "2", "-3", "004", "18446744073709551616"];
    let lists = with_any_ids.into_iter().flat_map(|it| [(it, NUMBERS), (it, WORDS)]).chain([
        (("", "A B"), long),
        (("", "A B"), ["1", "2", "3", "4", "18446744073709551616"]),
        (("", "A,B"), ["Ada L", "Bo S", "Cy T", "Di U", "Ed V"]),
        (("", "A\tB"), ["1,001", "1,002", "1,003", "1,004", "1,005"]),
        (("", "A B"), ["n1", "n2", "n3", "n4", "n5"]),
        (("who whom\n", "A B"), NUMBERS),
        (("Roads of the north\n", "A.0 B.000e+00"), NUMBERS),
        (("c by someone\np edge 5 7\nn 1 2\nn 2 3\n", "e A B"), NUMBERS),
        (("p sp 5 7\n", "a A B N\nc"), NUMBERS),
        (("p tw 5 7\n", "A B"), NUMBERS),
        (("%MatrixMarket MATRIX coordinate real general\n5 5 7\n", "A B 0.5"), NUMBERS),
    ]);
    let outcomes = lists.map(|((top, row), ids)| (file(top, row, ids), ids));
    let wrong = outcomes.filter_map(|(text, ids)| match named_edges(&GraphReader::new(), &text) {
        Ok(edges) if edges == expected(ids) => None,
        outcome => Some(format!("{text}{outcome:?}\n")),
    });
    assert_eq!(String::from_iter(wrong), "");
}

#[test]
fn matrices_and_adjacency_lists_give_the_same_graph() {
    let usual = GraphReader::new();
    let rows = ["0 1 1 1 0", "1 0 1 1 0", "1 1 0 1 0", "1 1 1 0 1", "0 0 0 1 0"];
    let cells = rows.join(" ").replace(' ', "\n");
    let array = format!("%%MatrixMarket matrix array integer general\n5 5\n{cells}");
    is_the_undirected_graph(&usual, &array, NUMBERS);
    let banner = "%%MatrixMarket matrix coordinate pattern symmetric\n5 5 7\n";
    is_the_undirected_graph(&usual, &file(banner, "B A", NUMBERS), NUMBERS);
    is_the_undirected_graph(
        &usual,
        &rows.join("\n").replace('1', "0.5"),
        ["0", "1", "2", "3", "4"],
    );
    is_the_undirected_graph(&usual, &format!("{}\n{}", WORDS.join(" "), rows.join("\n")), WORDS);
    let labelled =
        String::from_iter(WORDS.iter().zip(rows).map(|(id, row)| format!("\n{id} {row}")));
    is_the_undirected_graph(&usual, &(WORDS.join(" ") + &labelled), WORDS);
    is_the_undirected_graph(
        &usual,
        &format!(" {}{labelled}", WORDS.join(" ")).replace(' ', ","),
        WORDS,
    );

    for (form, text) in [
        (GraphForm::AdjacencyList, "1 2 3 4\n2 3 4\n3 4\n4 5\n5"),
        (GraphForm::AdjacencyList, "1: 2 3 4\n2: 3 4\n3: 4\n4: 5"),
        (GraphForm::Metis, "% note\n6 7\n2 3 4\n1 3 4\n1 2 4\n1 2 3 5\n4\n\n"),
        (
            GraphForm::Metis,
            "5 7 11\n9 2 1 3 1 4 1\n9 1 1 3 1 4 1\n9 1 1 2 1 4 1\n9 1 1 2 1 3 1 5 1\n9 4 1",
        ),
        (GraphForm::EdgeList, "1 2 7 7\n1 3\n1 4 7\n2 3\n2 4\n3 4\n4 5"),
    ] {
        assert!(usual.read(source(text)).is_err(), "{text}");
        is_the_undirected_graph(&usual.clone().form(form), text, NUMBERS);
    }
}

#[test]
fn two_id_spaces_are_not_one() {
    let edges = "1 2\n1 3\n2 3\n2 2\n";
    for (format, top, first) in [
        (GraphReader::new(), "% bip unweighted\n% 4 2 3\n", ["source 1", "target 2"]),
        (
            GraphReader::new(),
            "%MatrixMarket matrix coordinate pattern general\n2 3 4\n",
            ["row 1", "column 2"],
        ),
        (GraphReader::new(), "2 3 4\n", ["row 1", "column 2"]),
        (GraphReader::new(), "userId movieId\n", ["userId 1", "movieId 2"]),
        (GraphReader::new().bipartite(true), "", ["source 1", "target 2"]),
    ] {
        let text = format!("{top}{edges}");
        assert_eq!(named_edges(&format, &text).unwrap()[0], first);
        let graph = format.read(source(&text)).unwrap();
        assert_eq!(Vec::from_iter(graph.edges()), [(0, 1), (0, 2), (3, 2), (3, 1)]);
        assert_eq!(named_edges(&format.bipartite(false), &text).unwrap()[0], ["1", "2"]);
    }
}

#[test]
fn a_first_row_that_fits_as_sizes_and_as_an_edge_is_not_guessed() {
    let count =
        |format: GraphReader| Ok(format.read(source("4 3\n1 3\n1 4\n1 2\n"))?.edges().len());
    fails(count(GraphReader::new()), "input, line 1: this row may be an edge, or the numbers");
    assert_eq!(count(GraphReader::new().size_line(true)).unwrap(), 3);
    assert_eq!(count(GraphReader::new().size_line(false)).unwrap(), 4);
}

#[test]
fn doubtful_files_name_their_place_and_cause() {
    for (text, message) in [
        ("# nothing\n", "the file has no edges"),
        ("1 2\n2 3\n3 x", "line 3, column 2: \"x\" is not a whole number"),
        ("NaN\t2\n2\t3\n3\t4", "line 1, column 1: \"NaN\" is not a whole number"),
        ("1,2\n1.23457E+11,3", "may have been rounded"),
        ("a,b\nb,c\nNA,c", "line 3, column 1: \"NA\" stands for a missing value"),
        ("1,2\n2,3\n#N/A,3", "line 3, column 1"),
        ("from,to,w\na,b,1\nTotal,,1", "line 3, column 2: an id is missing"),
        ("from,to,w\n,,km\na,b,1", "line 2, column 1: an id is missing"),
        ("a b\nb New York", "line 2: \"b New York\" has 3 fields, but the first row has 2"),
        ("from,to\nRome, Italy,Oslo", "but the header has 2"),
        ("1 2\n2 3\n3", "line 3: expected two ids"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}", "looks like a part of something else"),
        ("who,whom\na,b\nb,c", "line 1: this row may be a header"),
        ("source,target\nsource,a\na,target", "one of its names is also an id"),
        ("target,weight\na,1", "not clear which two"),
        ("user,friend,from,to\n1,2,2019,2020\n2,3,2019,2021", "not clear which two"),
        ("1 -> 2\n2 -> 3", "`GraphReader::"),
        ("2025-01-31,ada,bo\n2025-02-01,bo,cy", "the third column seems to hold one end"),
        ("1 2 3\n2 1 3\n3 1 2", "look like a matrix or an adjacency list"),
        ("0 1 0 1\n1 0 0 1\n1 1 0 1", "look like a matrix"),
        ("5 9\n1 2 0.5\n2 3 0.5", "line 1: this row is unlike the edges below it"),
        ("#rust,ada\nada,bo\nbo,cy", "line 1: \"#rust,ada\" may be an edge"),
        ("ada\tbo\n%C3%89ire\tada\nbo\tcy", "line 2: \"%C3%89ire\\tada\" may be an edge"),
        ("4 3\n01 03\n01 04\n01 02", "line 1: this row may be an edge, or the numbers"),
        ("p edge 5 7\ne 1 2\ne 1 3", "promises 7 edges, but the file has 2"),
        ("p cnf 3 1\n1 2 0", "not a graph"),
        ("graph [\n node [\n id 1", "this is GML"),
        ("digraph G {\n1 -> 2\n}", "this is Graphviz DOT"),
        ("*Vertices 2\n*Edges\n1 2", "this is a Pajek network"),
        ("<?xml version=\"1.0\"?>\n<graphml>", "this is GraphML"),
        ("[[1, 2], [2, 3]]", "this is JSON"),
    ] {
        fails(Graph::read(source(text)), message);
    }
}

#[test]
fn weights_are_found_by_place_name_or_key() {
    let weights = |format: GraphReader, text: &str| {
        let graph = format.read_weighted::<f64>(source(text))?;
        Ok(Vec::from_iter(graph.weighted_edges().iter().map(|edge| edge.1)))
    };
    for (top, row) in [
        ("", "A B N.5 1082008561"),
        ("", "A;B;N,5"),
        ("km,to,from\n", "N.5,B,A"),
        ("Source,Target,Type,Id,Weight\n", "A,B,x,N,N.5"),
        ("", "A B {'a': 1, 'weight': np.float64(N.5)}"),
        ("p sp 5 7\n", "a A B N.5"),
        ("%%MatrixMarket matrix coordinate real general\n5 5 7\n", "A B N.5"),
    ] {
        let found = weights(GraphReader::new(), &file(top, row, NUMBERS));
        assert_eq!(found.unwrap(), [1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5], "{row}");
    }
    fails(weights(GraphReader::new(), "1 2"), "the edges have no weights");
    fails(weights(GraphReader::new(), "1 2 {}"), "has no \"weight\"");
    fails(weights(GraphReader::new(), "1;2;1.250"), "`GraphReader::decimal_comma(false)`");
    fails(weights(GraphReader::new(), "from,to,km,toll\n1,2,3,4"), "`GraphReader::weight`");
    assert_eq!(
        weights(GraphReader::new().weight("Toll"), "from,to,km,toll\n1,2,3,4").unwrap(),
        [4.0]
    );
}

#[test]
fn accents_have_one_spelling_and_lookalikes_are_noted() {
    let graph = Graph::read(source("Zo\u{eb},bo\nZoe\u{308},Bo\nbo,Bo")).unwrap();
    assert_eq!(Vec::from_iter(graph.edges()), [(0, 1), (0, 2), (1, 2)]);
    assert_eq!((graph.node("Zoe\u{308}"), graph.node("cy")), (Some(0), None));
    assert_eq!(graph.notes(), ["\"bo\" and \"Bo\" look alike, but are different nodes"]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_plain_list_is_read_as_it_is_or_refused(
        edges in vec((0..30_u8, 0..30_u8), 5..300),
        prefix in select(&["", "n", "New "][..]),
        delimiter in select(&[",", "\t", ";", "|"][..]),
        more in select(&["", "0.5", "7"][..]),
    ) {
        let ids = Vec::from_iter(edges.iter().map(|(a, b)| [format!("{prefix}{a}"), format!("{prefix}{b}")]));
        let text = String::from_iter(ids.iter().map(|[a, b]| format!("{a}{delimiter}{b}{delimiter}{more}\n")));
        match named_edges(&GraphReader::new(), &text) {
            Ok(found) => prop_assert_eq!(found, ids),
            Err(error) => prop_assert!(edges.len() < 60 && error.to_string().contains("`GraphReader::"), "{}", error),
        }
    }

    #[test]
    fn noise_gives_a_graph_or_an_error(
        noise in "([0-3]|[ ,\t;]|[0-3] [0-3]|\n|\n|[ap\"#%{}é-]|from|to){0,40}",
        form in select(&[None, Some(GraphForm::AdjacencyList), Some(GraphForm::AdjacencyMatrix), Some(GraphForm::Metis)][..]),
    ) {
        let format = form.map_or_else(GraphReader::new, |form| GraphReader::new().form(form));
        let errors = [format.read(source(&noise)).err(), format.read_weighted::<f64>(source(&noise)).err()];
        prop_assert!(errors.iter().flatten().all(|error| error.file() == "input"));
    }
}
