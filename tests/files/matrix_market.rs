use crate::{fails, seeded, source, written};
use ajar::Relation;
use ajar::io::{Duplicates, Error, Layout, MatrixMarket, Symmetry};
use proptest::prelude::*;
use proptest::{collection::vec, sample::select};

type Matrix = Relation<(u32, u32), i8>;

fn read(text: &str) -> Result<Matrix, Error> {
    MatrixMarket::read(source(text))?.entries().into_relation(Duplicates::Reject)
}

fn after_banner(text: &str) -> Result<Matrix, Error> {
    read(&format!("%%MatrixMarket matrix {text}"))
}

#[test]
fn each_kind_of_file_gives_its_matrix() {
    let kinds: [(&str, &[_]); 5] = [
        ("Coordinate Real General\n% note\n\n2 3 2\n2 3 -4.0\n1 1 0", &[((0, 0), 0), ((1, 2), -4)]),
        ("coordinate pattern symmetric\n2 2 2\n1 1\n2 1", &[((0, 0), 1), ((0, 1), 1), ((1, 0), 1)]),
        (
            "array integer general\n2 2\n1\n2\n3\n4",
            &[((0, 0), 1), ((0, 1), 3), ((1, 0), 2), ((1, 1), 4)],
        ),
        (
            "array integer symmetric\n2 2\n1\n2\n3",
            &[((0, 0), 1), ((0, 1), 2), ((1, 0), 2), ((1, 1), 3)],
        ),
        ("array integer skew-symmetric\n2 2\n+5", &[((0, 1), -5), ((1, 0), 5)]),
    ];
    for (text, expected) in kinds {
        assert_eq!(after_banner(text).unwrap().to_vec(), expected, "{text}");
    }
}

#[test]
fn bad_files_name_their_place_and_cause() {
    for (text, message) in [
        (
            "coordinate complex general",
            "line 1, column 4: cannot read a matrix that is \"complex\"",
        ),
        ("array pattern general\n1 1", "a pattern has no values"),
        ("array real symmetric\n1 2", "1 × 2 matrix cannot be symmetric"),
        ("array real general\n", "ends before the size"),
        (
            "array real general\n4000000000 4000000000\n1",
            "16000000000000000000 entries, but the file has 1",
        ),
        ("array real general\n0 4000000000\n1", "but the file has more"),
        (
            "coordinate real general\n2 2 1\n0 1 1",
            "line 3, column 1: the index 0 is not from 1 to 2",
        ),
        ("coordinate real general\n2 2 1\n1 3 1", "column 2: the index 3"),
        ("coordinate real general\n2 2 1\n1 1", "expected `row column value`"),
        ("coordinate real general\n2 2 1\n1 1 0.5", "column 3: \"0.5\" is not a whole number"),
        ("coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1", "also on line 3"),
        ("coordinate real skew-symmetric\n2 2 1\n1 1 1", "diagonal"),
        ("coordinate real skew-symmetric\n2 2 1\n2 1 -128", "mirrored entry \"128\" is outside"),
    ] {
        fails(after_banner(text), message);
    }
    fails(read("1 1 1"), "expected a line like");
}

#[test]
fn a_symmetric_file_may_use_either_triangle_but_lists_no_entry_in_both() {
    let file = |entries: &str| {
        format!("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n{entries}")
    };
    let added = |entries| {
        MatrixMarket::read(source(&file(entries)))?.entries::<u8>().into_relation(Duplicates::Add)
    };
    let lower = added("2 1 7\n3 2 5").unwrap();
    assert_eq!(added("1 2 7\n2 3 5").unwrap(), lower);
    assert_eq!(added("1 2 7\n3 2 5").unwrap(), lower);
    assert_eq!(added("2 1 7\n2 1 7").unwrap().get(&(0, 1)), Some(14));
    fails(added("2 1 7\n1 2 7"), "the entries `2 1` and `1 2` are both listed");
    let both = file("2 1 7\n1 2 7");
    assert_eq!(MatrixMarket::read(source(&both)).unwrap().pattern().into_set().unwrap().len(), 2);
}

#[test]
fn writing_states_the_kind_and_refuses_what_would_not_read_back() {
    let matrix = Relation::from([((1, 0), 2.0)]);
    let write =
        |format: MatrixMarket, shape| written(|output| format.write(output, shape, &matrix));
    let usual = MatrixMarket::new();
    let text = "%%MatrixMarket matrix coordinate real general\n2 1 1\n2 1 2.0\n";
    assert_eq!(write(usual, (2, 1)).unwrap(), text);
    fails(write(usual, (1, 1)), "(1, 0) is outside");
    fails(write(usual.symmetry(Symmetry::Symmetric), (2, 2)), "(0, 1) is not 2.0");
    fails(written(|output| usual.write(output, (2, 1), &matrix.map(|_| true))), "not numbers");
    let text = written(|output| usual.write_pattern(output, (2, 1), &matrix.keys())).unwrap();
    assert_eq!(text, "%%MatrixMarket matrix coordinate pattern general\n2 1 1\n2 1\n");
    assert_eq!(
        MatrixMarket::read(source(&text)).unwrap().pattern().into_set().unwrap(),
        matrix.keys()
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn written_matrices_read_back_and_shortened_ones_do_not(
        entries in vec(((0..4u32, 0..4u32), -9..9i8), 0..10),
        layout in select(&[Layout::Coordinate, Layout::Array][..]),
        (symmetry, sign) in select(&[(Symmetry::General, 0), (Symmetry::Symmetric, 1), (Symmetry::SkewSymmetric, -1)][..]),
    ) {
        let mut matrix = Matrix::new();
        for ((row, column), value) in entries.into_iter().filter(|((i, j), _)| sign >= 0 || i != j) {
            matrix.insert((row, column), value);
            if sign != 0 {
                matrix.insert((column, row), sign * value);
            }
        }
        let shape = (4, if sign == 0 { 5 } else { 4 });
        let format = MatrixMarket::new().layout(layout).symmetry(symmetry);
        let text = written(|output| format.write(output, shape, &matrix))?;
        if layout == Layout::Array {
            let places = (0..shape.0).flat_map(|row| (0..shape.1).map(move |column| (row, column)));
            matrix.extend(places.filter(|(i, j)| sign >= 0 || i != j).map(|place| (place, 0)));
        }
        prop_assert_eq!(read(&text)?, matrix);
        prop_assert!(read(text.trim_end().rsplit_once('\n').unwrap().0).is_err());
    }
}
